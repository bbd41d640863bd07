"""One decorator that routes, guards and documents a view."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import wraps
from typing import Any, TypeAlias

from flask import Request, Response, request
from flask_smorest import Blueprint
from marshmallow import Schema

from service.api.access import admit
from service.api.call import MIB, ApiRequest, json_response
from service.api.envelope import Runtime
from service.api.problems import PROBLEM_JSON
from service.api.routes.examples import reply_examples
from service.api.scope import owner_in, require_path
from service.schemas.base import Document
from service.schemas.replies.operations import ProblemReply
from service.schemas.replies.shapes import reference_to

View: TypeAlias = Callable[..., Mapping[str, Any] | Response]
ANY_FILE = "application/octet-stream"
NOT_MODIFIED = 304, "Nothing has changed since the ETag that you sent in If-None-Match."
FILE = {"type": "string", "format": "binary"}
REPLIES: list[type] = [ProblemReply]
"""Every shape that an endpoint answers with."""


@dataclass(frozen=True)
class Endpoint:
    """`reply` is a TypedDict, or the media type of a reply that is not JSON. `body` is a schema, or `FILE`."""

    blueprint: Blueprint
    route: str
    reply: type | str
    body: type[Schema] | Document | None = None
    example: Document | None = None
    query: type[Schema] | None = None
    parameters: tuple[Document, ...] = ()
    other_replies: tuple[tuple[int, str], ...] = ()
    other_types: tuple[str, ...] = ()
    role: str | None = "read"
    uses_store: bool = False
    is_probe: bool = False
    lane: str | None = None
    limit_mib: int = 1

    def __call__(self, view: View) -> View:
        @wraps(view)
        def guarded(**path: Any) -> Response:
            incoming: Request = request._get_current_object()  # type: ignore[attr-defined]
            environ = incoming.environ
            environ["keelroom.route"] = rule
            runtime: Runtime = environ["keelroom.runtime"]
            key = environ["keelroom.key"] = (
                None if self.is_probe else admit(runtime.desk, environ, self.role, self.uses_store)
            )
            require_path(runtime.desk.database, key, owner, path)
            call = ApiRequest(runtime.desk, incoming, key, self.limit_mib * MIB)
            if self.lane is None:
                return _response(view(call, **path), environ)
            with call.received():
                return runtime.lanes[self.lane].run(lambda: _response(view(call, **path), environ))

        method, rule = self.route.split()
        owner = owner_in(rule)
        in_path = [dict(each) for each in self.parameters if each["in"] == "path"]
        documented = self.blueprint.doc(**self._operation(view))(guarded)
        self.blueprint.route(rule, methods=[method], parameters=in_path)(documented)
        return view

    def _operation(self, view: View) -> Document:
        example = reply_examples().get(view.__name__)
        if isinstance(self.reply, str):
            description, content = "The file.", _file(self.reply, example)
        else:
            REPLIES.append(self.reply)
            description, content = inspect.getdoc(self.reply) or "", _content(reference_to(self.reply), example)
        for media_type in self.other_types:
            content |= _file(media_type, reply_examples().get(f"{view.__name__} as {media_type}"))
        responses = {"200": {"description": description, "content": content}}
        for status, meaning in self.other_replies:
            responses[str(status)] = {"description": meaning} | ({} if status == 304 else {"content": content})
        responses["default"] = {
            "description": "An error. The table at the top of this page explains each status.",
            "content": _content(reference_to(ProblemReply), reply_examples().get("error"), PROBLEM_JSON),
        }
        operation: Document = {"operationId": view.__name__, "responses": responses}
        headers = [each for each in self.parameters if each["in"] == "header"]
        operation["parameters"] = [*headers, *([{"in": "query", "schema": self.query}] if self.query else [])]
        summary, _, details = (inspect.getdoc(view) or "").partition("\n\n")
        operation |= {"summary": summary, "description": " ".join(details.split())}
        if self.role:
            operation |= {"security": [{"key": []}, {}], "x-role": self.role}
            operation["description"] += f"\n\nThe key needs at least the role `{self.role}`."
        if self.body:
            body = {ANY_FILE: {"schema": FILE}} if self.body is FILE else _content(self.body, self.example)
            operation["requestBody"] = {"required": True, "content": body}
        return operation


def _content(schema: type[Schema] | Document, example: object, media_type: str = "application/json") -> Document:
    return {media_type: {"schema": schema} | ({"example": example} if example else {})}


def _file(media_type: str, example: object) -> Document:
    """A download is also offered as plain bytes, which is the only kind of file that some client generators know."""
    if media_type.startswith("text/"):
        return _content({"type": "string"}, example, media_type)
    return _content({"type": "string"} if example else FILE, example, media_type) | {ANY_FILE: {"schema": FILE}}


def _response(reply: Mapping[str, Any] | Response, environ: Document) -> Response:
    if isinstance(reply, Response):
        return reply
    environ["keelroom.verdict"] = reply.get("passage", reply).get("verdict")
    return json_response(reply)


def parameter(name: str, place: str, description: str, example: object = None, **schema: Any) -> Document:
    document = {"name": name, "in": place, "description": description, "schema": {"type": "string", **schema}}
    return document | ({"required": True} if place == "path" else {}) | ({"example": example} if example else {})


PORT_ID = parameter("port_id", "path", "The port's id.", "tidewater")
ARRIVAL_ID = parameter("arrival_id", "path", "The arrival's id.")
