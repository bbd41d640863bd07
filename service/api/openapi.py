"""Registers the routes, and describes them in OpenAPI 3.1."""

from typing import Any

from flask import Flask
from flask_smorest import Api

from service import __version__
from service.api.endpoint import REPLIES
from service.api.routes import arrivals, calculations, charts, events, health, ports, restrictions, session, tides
from service.schemas.fields import OneOrSeveral
from service.schemas.passage.plans import PortOrId
from service.schemas.replies.shapes import json_schemas

_DESCRIPTION = """Under-keel clearance for ports. Decision support only: it is not type-approved.

The unit is in each name, and every speed may be given as `…_kn` or as `…_m_s`. Times carry an offset.
An unknown field is refused. Errors are RFC 9457 problems that name the field."""


def register_routes(app: Flask) -> None:
    app.config.update(API_TITLE="Keelroom", API_VERSION=__version__, OPENAPI_VERSION="3.1.0", OPENAPI_URL_PREFIX="/")
    api = Api(app, spec_kwargs={"info": {"description": _DESCRIPTION}})
    api.ma_plugin.converter.add_attribute_function(_port_or_id)
    api.ma_plugin.converter.add_attribute_function(_one_or_several)
    api.spec.components.security_scheme("key", {"type": "http", "scheme": "bearer"})
    for name, schema in json_schemas(REPLIES).items():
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
    return {"oneOf": [{"type": "string", "description": "A port's id"}, {"$ref": ret.pop("$ref")}]}
