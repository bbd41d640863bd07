"""One request, as an endpoint sees it."""

import io
import socket
import ssl
import struct
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from flask import Request, Response
from werkzeug.datastructures import FileStorage

from service.api.scope import require_port
from service.desk.desk import Desk
from service.errors import StalledError, TooLargeError, UnavailableError, UnreadableError
from service.formats.documents import json_bytes, parse_json
from service.schemas.base import Document, Strict
from service.store.keys import Key
from ship_models.findings import invalid

MIB = 2**20
SILENCE_S = 15
"""How long a body may pause."""
SLOWEST_BODY_S = 300
_BLOCK_BYTES = 2**16


class ApiRequest:
    __slots__ = ("_limit_bytes", "_received", "desk", "key", "request")

    def __init__(self, desk: Desk, request: Request, key: Key | None, limit_bytes: int) -> None:
        self.desk, self.request, self.key, self._limit_bytes = desk, request, key, limit_bytes
        self._received: IO[bytes] | None = None

    @property
    def key_name(self) -> str | None:
        return self.key.name if self.key else None

    @property
    def only_port(self) -> str | None:
        """The port that the caller's key is limited to."""
        return self.key.port if self.key else None

    @contextmanager
    def received(self) -> Iterator[None]:
        """Reads the whole body first, so that a slow sender blocks no queue. A large body waits on disk."""
        with SpooledTemporaryFile(2 * _BLOCK_BYTES) as self._received:
            try:
                for block in self._blocks():
                    self._received.write(block)
            except OSError as error:
                raise UnavailableError(
                    f"The server has no room to store the request's body: {error.strerror}."
                ) from None
            yield

    def body(self) -> bytes:
        if self._received is None:
            return b"".join(self._blocks())
        self._received.seek(0)
        return self._received.read()

    def _blocks(self) -> Iterator[bytes]:
        declared, size, deadline = self.request.content_length, 0, time.monotonic() + SLOWEST_BODY_S
        _limit_silence(self.request.environ.get("gunicorn.socket"))
        while max(declared or 0, size) <= self._limit_bytes:
            if size == declared or not (block := self._block(deadline)):
                if size < (declared or 0):  # gunicorn hands over what came before the connection broke
                    raise UnreadableError("The body is shorter than its Content-Length: it was cut off on the way.")
                return
            size += len(block)
            yield block
        raise TooLargeError(f"The body is larger than this endpoint's limit of {self._limit_bytes // MIB} MiB.")

    def _block(self, deadline: float) -> bytes:
        if time.monotonic() > deadline:
            raise StalledError(f"The body took longer than {SLOWEST_BODY_S} s to arrive.")
        try:
            return self.request.stream.read(_BLOCK_BYTES)
        except (TimeoutError, BlockingIOError):
            raise StalledError(f"The body stopped arriving for {SILENCE_S} s.") from None
        except OSError as error:
            raise UnreadableError(f"The body could not be read: {error}.") from None

    def json(self) -> Any:
        document = parse_json(self.body())
        if isinstance(document, dict) and isinstance(document.get("port"), str):
            require_port(self.key, document["port"])
        return document

    def file(self) -> bytes:
        """The body itself, or the one file of a form."""
        if self.request.mimetype != "multipart/form-data":
            return self.body()
        self.request.stream = io.BytesIO(self.body())
        files: list[FileStorage] = [file for _, file in self.request.files.items(multi=True)]
        if len(files) != 1 or self.request.form:
            raise UnreadableError("A form must hold exactly one file and nothing else. Options go in the query.")
        return files[0].stream.read()

    def query(self, schema: Strict) -> Document:
        for name, values in self.request.args.lists():
            if len(values) > 1:
                raise invalid(name[:80], "This parameter is given more than once.")
        query: Document = schema.read(self.request.args.to_dict())
        if self.only_port and "port" in schema.fields:
            require_port(self.key, query.setdefault("port", self.only_port))
        return query


def _limit_silence(connection: socket.socket | None) -> None:
    """gunicorn's threads have no read timeout. The kernel's timeout is faster than Python's, but TLS ignores it."""
    if isinstance(connection, ssl.SSLSocket):
        connection.settimeout(SILENCE_S)
    elif connection:
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVTIMEO, struct.pack("ll", SILENCE_S, 0))


def json_response(document: Mapping[str, Any], status: int = 200, content_type: str = "application/json") -> Response:
    return Response(json_bytes(document), status, content_type=content_type)
