"""The archives that pruning writes.

An archive is gzipped JSON Lines: a head with the format's number, then `{"table", "row"}` for each row.
"""

import gzip
import os
import zlib
from collections.abc import Iterable
from pathlib import Path

import orjson

from service import __version__
from service.errors import NotFoundError
from service.formats.documents import json_bytes
from service.schemas.base import Document
from service.store.audit.assessments import AssessmentRecord, summary_of
from service.store.audit.inputs import joined
from ship_models.findings import invalid

ARCHIVE_FORMAT = 1


class Archive:
    """The file is begun with the first rows. It is whole and on disk each time that `keep` returns."""

    def __init__(self, path: Path, about: Document) -> None:
        self.path, self.is_begun = path, False
        self._head = {"keelroom_archive": ARCHIVE_FORMAT, "version": __version__, **about}

    def keep(self, rows: Iterable[tuple[str, Document]]) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("ab" if self.is_begun else "xb") as file:
                with gzip.GzipFile(fileobj=file, mode="wb", compresslevel=6) as packed:
                    packed.write(b"" if self.is_begun else json_bytes(self._head) + b"\n")
                    packed.writelines(_line(table, row) for table, row in rows)
                file.flush()
                os.fsync(file.fileno())
            _sync_folder(self.path.parent)
        except OSError as error:
            raise invalid(str(self.path), f"This cannot be written, so its rows are not removed: {error}.") from None
        self.is_begun = True


def archived_assessment(path: Path, assessment_id: int) -> AssessmentRecord:
    parts: dict[str, bytes] = {}
    try:
        with gzip.open(path) as lines:
            number = orjson.loads(lines.readline(10_000))["keelroom_archive"]
            if number != ARCHIVE_FORMAT:
                raise invalid(str(path), f"This archive has the format {number}, from a newer Keelroom.")
            for line in map(orjson.loads, lines):
                table, row = line["table"], line["row"]
                if table == "inputs":
                    parts[row["digest"]] = zlib.compress(orjson.dumps(row["content"]), 1)
                elif table == "assessments" and row["id"] == assessment_id:
                    record = row["record"]
                    inputs = joined(record["inputs"], lambda digest: orjson.loads(zlib.decompress(parts[digest])))
                    return AssessmentRecord(
                        row["arrival_id"], summary_of(row["id"], row["summary"]), inputs, record["result"]
                    )
    except (OSError, EOFError, zlib.error, ValueError, KeyError, TypeError) as error:
        raise invalid(str(path), f"This is not a whole archive of `keelroom prune`: {error}.") from None
    raise NotFoundError(f"There is no assessment {assessment_id} in {path}.")


def _line(table: str, row: Document) -> bytes:
    """SQLAlchemy's names are of a subclass of str, which the JSON writer does not take as keys."""
    return json_bytes({"table": table, "row": {str(name): value for name, value in row.items()}}) + b"\n"


def _sync_folder(folder: Path) -> None:
    if hasattr(os, "O_DIRECTORY"):  # Windows has no such thing
        descriptor = os.open(folder, os.O_DIRECTORY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
