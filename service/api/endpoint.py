"""One decorator that routes, guards and documents a view."""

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
from service.api.scope import owner_in, require_path
from service.schemas.base import Document
from service.schemas.replies.operations import ProblemReply
from service.schemas.replies.shapes import reference_to

View: TypeAlias = Callable[..., Mapping[str, Any] | Response]
FILE = {"type": "string", "format": "binary"}
REPLIES: list[type] = [ProblemReply]
"""Every shape that a route answers with."""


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
        self.blueprint.route(rule, methods=[method])(self.blueprint.doc(**self._operation(view))(guarded))
        return view

    def _operation(self, view: View) -> Document:
        if isinstance(self.reply, str):
            content: Document = {self.reply: {"schema": {"type": "string"}}}
        else:
            REPLIES.append(self.reply)
            content = _json(reference_to(self.reply))
        responses = {"200": {"description": "The answer", "content": content}}
        for status, meaning in self.other_replies:
            responses[str(status)] = {"description": meaning} | ({} if status == 304 else {"content": content})
        responses["default"] = {
            "description": "A refusal, by field",
            "content": {PROBLEM_JSON: {"schema": reference_to(ProblemReply)}},
        }
        operation: Document = {"operationId": view.__name__, "responses": responses}
        operation["parameters"] = [*self.parameters, *([{"in": "query", "schema": self.query}] if self.query else [])]
        if self.role:
            operation |= {"security": [{"key": []}, {}], "x-role": self.role}
        if self.body:
            body = (
                {"application/octet-stream": {"schema": FILE}} if self.body is FILE else _json(self.body, self.example)
            )
            operation["requestBody"] = {"required": True, "content": body}
        return operation


def _json(schema: type[Schema] | Document, example: Document | None = None) -> Document:
    return {"application/json": {"schema": schema} | ({"example": example} if example else {})}


def _response(reply: Mapping[str, Any] | Response, environ: Document) -> Response:
    if isinstance(reply, Response):
        return reply
    environ["keelroom.verdict"] = reply.get("passage", reply).get("verdict")
    return json_response(reply)


def parameter(name: str, place: str, description: str, example: object = None, **schema: Any) -> Document:
    document = {"name": name, "in": place, "description": description, "schema": {"type": "string", **schema}}
    return document | ({"required": True} if place == "path" else {}) | ({"example": example} if example else {})


PORT_ID = parameter("port_id", "path", "The port's id", "tidewater")
ARRIVAL_ID = parameter("arrival_id", "path", "The arrival's id")
