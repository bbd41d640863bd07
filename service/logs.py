"""JSON logs, a line each, on standard error."""

import logging
import sys
from datetime import UTC, datetime

import orjson


def _line(level: str, message: str, fields: dict[str, object]) -> str:
    entry = {"time": datetime.now(UTC), "level": level, "message": message, **fields}
    return orjson.dumps(entry, option=orjson.OPT_UTC_Z).decode()


def write_line(level: str, message: str, **fields: object) -> None:
    """For the line of each request, where the logging module would take a fifth of a check's time."""
    sys.stderr.write(_line(level, message, fields) + "\n")


class JsonFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        fields: dict[str, object] = {"logger": record.name}
        if request_id := getattr(record, "request_id", None):
            fields["request_id"] = request_id
        if record.exc_info:
            fields["traceback"] = _printable(self.formatException(record.exc_info))
        return _line(record.levelname.lower(), _printable(record.getMessage()), fields)


def _printable(text: str) -> str:
    return text.encode(errors="replace").decode()


def log_as_json() -> None:
    """Keelroom's own messages, and gunicorn's."""
    own = logging.getLogger("keelroom")
    if not own.handlers:
        own.addHandler(logging.StreamHandler())
    for handler in (*own.handlers, *logging.getLogger("gunicorn.error").handlers):
        handler.setFormatter(JsonFormatter())
