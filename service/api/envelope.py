"""What goes around every request: its id, the security headers, a log line and the metrics."""

import random
import re
import time
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from service.api.lanes import RequestQueue
from service.api.metrics import count_request
from service.desk.desk import Desk
from service.logs import write_line

_REQUEST_ID = re.compile(r"(?!kr_)[A-Za-z0-9._-]{1,64}")
_METHODS = frozenset(["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"])
_NO_SNIFFING = ("X-Content-Type-Options", "nosniff")
_NO_CACHE = ("Cache-Control", "no-store")


class Runtime(NamedTuple):
    desk: Desk
    lanes: dict[str, RequestQueue]


class RequestMiddleware:
    """WSGI middleware, which costs a fraction of what Flask's own hooks do."""

    def __init__(self, app: WSGIApplication, runtime: Runtime) -> None:
        self._app, self._runtime = app, runtime

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        started = time.perf_counter()
        given_id = environ.get("HTTP_X_REQUEST_ID")
        request_id = given_id if given_id and _REQUEST_ID.fullmatch(given_id) else random.randbytes(8).hex()
        environ["keelroom.request_id"], environ["keelroom.runtime"] = request_id, self._runtime

        def start(status: str, headers: list[tuple[str, str]], exc_info: Any = None) -> Callable[[bytes], object]:
            headers += ("X-Request-Id", request_id), _NO_SNIFFING
            if environ["REQUEST_METHOD"] == "GET" and "keelroom.page" not in environ:
                headers.append(_NO_CACHE)
            self._record(environ, status[:3], time.perf_counter() - started)
            return start_response(status, headers, exc_info)

        return self._app(environ, start)

    def _record(self, environ: WSGIEnvironment, status: str, seconds: float) -> None:
        """Only the endpoint's pattern is logged: a path or a query is the caller's text, and could hold a key."""
        method = environ["REQUEST_METHOD"] if environ["REQUEST_METHOD"] in _METHODS else "other"
        route = environ.get("keelroom.route", "other")
        count_request(method, route, status, seconds, environ.get("keelroom.verdict"))
        if self._runtime.desk.settings.access_log:
            key = environ.get("keelroom.key")
            write_line(
                "info",
                "request",
                request_id=environ["keelroom.request_id"],
                method=method,
                route=route,
                status=int(status),
                duration_ms=seconds * 1e5 // 1 / 100,
                client=environ.get("REMOTE_ADDR"),
                key_name=key.name if key else None,
            )
