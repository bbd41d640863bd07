"""Registers the endpoints, and describes them in OpenAPI 3.1."""

from typing import Any

from flask import Flask
from flask_smorest import Api

from service import __version__
from service.api.endpoint import REPLIES
from service.api.routes import arrivals, calculations, charts, events, health, ports, restrictions, session, tides
from service.schemas.fields import OneOrSeveral
from service.schemas.passage.plans import PortOrId
from service.schemas.replies.shapes import json_schemas

_DESCRIPTION = """Keelroom tells a port how much under-keel clearance (UKC) a ship needs, why, and when it may sail.
It supports decisions, and is not type-approved.

- The unit of a field is in its name. A speed in a request may be given as `…_kn` or as `…_m_s`.
- A time in a request needs its offset, such as `Z` or `+01:00`. A time in a reply is in UTC.
- An unknown field is refused. Leave out what is not known. Null is refused too, unless the field's description
  allows it.
- A reply leaves out a field that has no value. Later releases may add fields and codes, and may reword messages.
- The example replies are real, but their lists are shortened.

An error is an RFC 9457 problem, whose `errors` name the fields.

| Status | Cause |
|---|---|
| 400 | The body or the file cannot be read |
| 401, 403 | The key is missing, or does not have the role or the port |
| 404 | There is no such port, arrival or other record |
| 408 | The body arrived too slowly |
| 409 | The arrival's state does not allow the request |
| 412, 428 | The arrival's version is out of date, or was not given |
| 413 | The body is too large |
| 422 | A value is invalid or impossible, or a particular is needed that no ship model can estimate |
| 503 | The database is not available, or too many long calculations are waiting |"""
_KEY = "An access key from `keelroom keys create`. While there are no keys, only the server's own machine is answered."


def register_routes(app: Flask) -> None:
    app.config.update(API_TITLE="Keelroom", API_VERSION=__version__, OPENAPI_VERSION="3.1.0", OPENAPI_URL_PREFIX="/")
    api = Api(app, spec_kwargs={"info": {"description": _DESCRIPTION}})
    api.ma_plugin.converter.add_attribute_function(_port_or_id)
    api.ma_plugin.converter.add_attribute_function(_one_or_several)
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer", "description": _KEY})
    api.spec.components.schemas.clear()  # flask-smorest's own, which no endpoint uses
    for name, schema in json_schemas(tuple(REPLIES)).items():
        api.spec.components.schema(name, schema)
    for routes in (calculations, tides, ports, charts, restrictions, arrivals, events, session, health):
        api.register_blueprint(routes.blueprint)


def _one_or_several(_converter: object, field: object, ret: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(field, OneOrSeveral):
        return {}
    several = {key: ret.pop(key) for key in ("type", "items", "minItems", "maxItems") if key in ret}
    return {"oneOf": [several["items"], several]}


def _port_or_id(_converter: object, field: object, ret: dict[str, Any]) -> dict[str, Any]:
    if not isinstance(field, PortOrId):
        return {}
    return {"oneOf": [{"type": "string", "description": "A port's id."}, {"$ref": ret.pop("$ref")}]}
