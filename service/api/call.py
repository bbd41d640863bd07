"""One request, as a route sees it."""

from collections.abc import Mapping
from typing import Any

from flask import Request, Response
from werkzeug.datastructures import FileStorage

from service.desk.desk import Desk
from service.errors import TooLargeError, UnreadableError
from service.formats.documents import json_bytes, parse_json
from service.schemas.base import Document, Strict
from service.store.keys import Key
from ship_models.findings import invalid

MIB = 2**20


class Call:
    __slots__ = ("_limit_bytes", "desk", "key", "request")

    def __init__(self, desk: Desk, request: Request, key: Key | None, limit_bytes: int) -> None:
        self.desk, self.request, self.key, self._limit_bytes = desk, request, key, limit_bytes

    @property
    def key_name(self) -> str | None:
        return self.key.name if self.key else None

    def body(self) -> bytes:
        declared = self.request.content_length
        data = b"" if (declared or 0) > self._limit_bytes else self._read(declared or self._limit_bytes + 1)
        if max(declared or 0, len(data)) > self._limit_bytes:
            raise TooLargeError(f"The body is larger than this route's limit of {self._limit_bytes // MIB} MiB.")
        if len(data) < (declared or 0):  # gunicorn hands over what came before the connection broke
            raise UnreadableError("The body is shorter than its Content-Length: it was cut off on the way.")
        return data

    def _read(self, size: int) -> bytes:
        try:
            return self.request.stream.read(size)
        except OSError as error:
            raise UnreadableError(f"The body could not be read: {error}.") from None

    def json(self) -> Any:
        return parse_json(self.body())

    def file(self) -> bytes:
        """The body itself, or the one file of a form."""
        if self.request.mimetype != "multipart/form-data":
            return self.body()
        self.request.max_content_length = self._limit_bytes
        files: list[FileStorage] = [file for _, file in self.request.files.items(multi=True)]
        if len(files) != 1 or self.request.form:
            raise UnreadableError("A form must hold exactly one file and nothing else. Options go in the query.")
        return files[0].stream.read()

    def query(self, schema: Strict) -> Document:
        for name, values in self.request.args.lists():
            if len(values) > 1:
                raise invalid(name[:80], "This is given more than once.")
        query: Document = schema.read(self.request.args.to_dict())
        return query


def json_response(document: Mapping[str, Any], status: int = 200, content_type: str = "application/json") -> Response:
    return Response(json_bytes(document), status, content_type=content_type)
