"""The endpoints of temporary restrictions."""

from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.call import ApiRequest, json_response
from service.api.endpoint import PORT_ID, Endpoint, parameter
from service.desk.restriction_preview import preview_restriction
from service.schemas.replies.traffic.restrictions import RestrictionListReply, RestrictionReceiptReply, RestrictionReply
from service.schemas.stored.restrictions import (
    RestrictionPostQuerySchema,
    RestrictionQuerySchema,
    RestrictionRequestSchema,
)

blueprint = Blueprint("Restrictions", __name__, description="A reduced depth or a closure, for a stretch and a period.")
endpoint = partial(Endpoint, blueprint, uses_store=True)

_ID = parameter("restriction_id", "path", "The restriction's id.")
_PATH = "/v1/ports/<port_id>/restrictions"
_EXAMPLE = {"start_waypoint": "The Bar", "end_waypoint": "Middle Ground", "depth_m": 12.8, "note": "A shoal"}
_QUERY, _POST_QUERY = RestrictionQuerySchema(), RestrictionPostQuerySchema()


@endpoint(f"GET {_PATH}", RestrictionListReply, query=RestrictionQuerySchema, parameters=(PORT_ID,))
def list_restrictions(call: ApiRequest, port_id: str) -> RestrictionListReply:
    """List a port's restrictions

    Without `status`, the list has those that are in force or yet to begin.
    """
    past_too = call.query(_QUERY).get("status") == "all"
    return {"restrictions": call.desk.restrictions.listed(call.desk.port_in_force(port_id), past_too)}


@endpoint(
    f"POST {_PATH}",
    RestrictionReceiptReply,
    RestrictionRequestSchema,
    _EXAMPLE,
    query=RestrictionPostQuerySchema,
    parameters=(PORT_ID,),
    other_replies=((201, "The restriction is new. A retry or a dry run gets 200."),),
    role="operator",
)
def post_restriction(call: ApiRequest, port_id: str) -> Response:
    """Post a restriction

    It applies at once to every arrival at this port, and to every plan that names the port by its id. A dry run stores
    nothing, and lists the arrivals whose verdict would be worse.
    """
    if call.query(_POST_QUERY).get("dry_run"):
        return json_response(preview_restriction(call.desk, port_id, call.json(), call.key_name))
    restriction, is_new = call.desk.restrict(port_id, call.json(), call.key_name)
    return json_response(restriction, 201 if is_new else 200)


@endpoint(f"DELETE {_PATH}/<restriction_id>", RestrictionReply, parameters=(PORT_ID, _ID), role="operator")
def withdraw_restriction(call: ApiRequest, port_id: str, restriction_id: str) -> RestrictionReply:
    """Withdraw a restriction

    The restriction stays on record, with who withdrew it and when.
    """
    return call.desk.withdraw_restriction(port_id, restriction_id, call.key_name)
