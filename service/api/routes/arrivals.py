"""The endpoints of arrivals and of their recorded assessments."""

import re
from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import require
from service.api.call import ApiRequest, json_response
from service.api.endpoint import ANY_FILE, ARRIVAL_ID, NOT_MODIFIED, Endpoint, parameter
from service.api.routes import examples
from service.errors import UnreadableError
from service.formats.routes.rtz_out import rtz_route
from service.formats.s129.dataset import s129_dataset
from service.formats.s129.exchange_set import exchange_set
from service.schemas.replies.passage.plan import PlanReply
from service.schemas.replies.traffic.arrivals import (
    AlertListReply,
    ArrivalPageReply,
    ArrivalReply,
    AssessmentReply,
    HistoryReply,
)
from service.schemas.stored.arrivals import OPEN, AmendmentSchema, ApprovalRequestSchema, ArrivalRequestSchema
from service.schemas.stored.queries import ArrivalQuerySchema, AssessmentQuerySchema

blueprint = Blueprint("Arrivals", __name__, description="Expected ships, and the record of their assessments.")
endpoint = partial(Endpoint, blueprint, uses_store=True)

_RETRY = parameter("Idempotency-Key", "header", "Any text. A retry with the same key gets the same arrival.")
_IF_MATCH = parameter("If-Match", "header", "The ETag of the version that you saw, unless the body has `version`.")
_ASSESSMENT_ID = parameter("assessment_id", "path", "The assessment's id.", type="integer")
_ARRIVAL_QUERY, _ASSESSMENT_QUERY = ArrivalQuerySchema(), AssessmentQuerySchema()
_GML, _ZIP, _XML = "application/gml+xml", "application/zip", "application/xml"


def _versioned(arrival: ArrivalReply, status: int = 200) -> Response:
    response = json_response(arrival, status)
    response.set_etag(str(arrival["version"]))
    return response


@endpoint(
    "POST /v1/arrivals",
    ArrivalReply,
    ArrivalRequestSchema,
    examples.ARRIVAL,
    parameters=(_RETRY,),
    other_replies=((201, "The arrival is new. A retry gets 200."),),
    role="pilot",
)
def register_arrival(call: ApiRequest) -> Response:
    """Register an arrival

    Keelroom assesses the arrival at once, and again whenever its data changes. A retry gets the same arrival, with 200
    in place of 201. It is known by its Idempotency-Key, or else by its content while the arrival is open.
    """
    arrival, is_new = call.desk.arrivals.register(
        call.json(), call.request.headers.get("Idempotency-Key"), call.key_name
    )
    response = _versioned(arrival, 201 if is_new else 200)
    response.location = f"{call.request.script_root}/v1/arrivals/{arrival['id']}"
    return response


@endpoint("GET /v1/arrivals", ArrivalPageReply, query=ArrivalQuerySchema, other_replies=(NOT_MODIFIED,))
def list_arrivals(call: ApiRequest) -> Response:
    """List the arrivals

    They are in order of ETA, one page at a time. The reply has an ETag, for use with If-None-Match.
    """
    response = json_response(call.desk.arrivals.page(call.query(_ARRIVAL_QUERY), call.key_name))
    response.add_etag()
    response.make_conditional(call.request)
    return response


@endpoint("GET /v1/arrivals/<arrival_id>", ArrivalReply, parameters=(ARRIVAL_ID,))
def get_arrival(call: ApiRequest, arrival_id: str) -> Response:
    """Get an arrival

    The reply's own `verdict` is the one in force. Its ETag is the arrival's version.
    """
    return _versioned(call.desk.arrivals.get(arrival_id, call.key_name))


@endpoint(
    "PATCH /v1/arrivals/<arrival_id>",
    ArrivalReply,
    AmendmentSchema,
    examples.AMENDMENT,
    parameters=(ARRIVAL_ID, _IF_MATCH),
    role="pilot",
)
def amend_arrival(call: ApiRequest, arrival_id: str) -> Response:
    """Amend, cancel or close an arrival

    Send only what changes, with the version that you saw. If someone has amended the arrival since that version, the
    reply is 412 and nothing changes. Cancelling and closing need the role operator.
    """
    changes = call.json()
    if isinstance(changes, dict) and changes.get("status", OPEN) != OPEN:
        require(call.key, "operator")
    return _versioned(call.desk.arrivals.amend(arrival_id, changes, _seen_version(call), call.key_name))


def _seen_version(call: ApiRequest) -> int | None:
    header = call.request.headers.get("If-Match", "").strip()
    match = re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', header)
    if header and not match:
        raise UnreadableError('If-Match must be the ETag of the arrival, such as "3".')
    return int(match[1]) if match else None


@endpoint(
    "POST /v1/arrivals/<arrival_id>/approval",
    ArrivalReply,
    ApprovalRequestSchema,
    {"assessment_id": 1, "name": "The duty pilot"},
    parameters=(ARRIVAL_ID,),
    role="pilot",
)
def approve_arrival(call: ApiRequest, arrival_id: str) -> Response:
    """Approve an assessment

    The reply is 409 if the assessment is no longer the arrival's latest, or if its verdict is neither `go` nor
    `confirm`. An approval cannot be changed.
    """
    return _versioned(call.desk.arrivals.approve(arrival_id, call.json(), call.key_name))


@endpoint("GET /v1/arrivals/<arrival_id>/plan", PlanReply, parameters=(ARRIVAL_ID,), lane="plans")
def get_arrival_plan(call: ApiRequest, arrival_id: str) -> PlanReply:
    """Get an arrival's plan

    This is the plan in force, with its working and its charts.
    """
    return call.desk.arrivals.plan_reply(arrival_id, call.key_name)


@endpoint("GET /v1/arrivals/<arrival_id>/alerts", AlertListReply, parameters=(ARRIVAL_ID,))
def list_arrival_alerts(call: ApiRequest, arrival_id: str) -> AlertListReply:
    """List an arrival's alerts

    The list has every alert that the arrival has had, with who acknowledged it and when.
    """
    call.desk.arrivals.get(arrival_id, call.key_name)
    return {"alerts": call.desk.alerts.ever_of(arrival_id)}


@endpoint(
    "GET /v1/arrivals/<arrival_id>/assessments", HistoryReply, query=AssessmentQuerySchema, parameters=(ARRIVAL_ID,)
)
def list_assessments(call: ApiRequest, arrival_id: str) -> HistoryReply:
    """List an arrival's assessments

    The newest is first. Each says what changed since the one before, and why.
    """
    return call.desk.arrivals.history(arrival_id, call.query(_ASSESSMENT_QUERY), call.key_name)


@endpoint("GET /v1/assessments/<int:assessment_id>", AssessmentReply, parameters=(_ASSESSMENT_ID,))
def get_assessment(call: ApiRequest, assessment_id: int) -> Response:
    """Get a recorded assessment

    The reply has the full inputs and the full result.
    """
    return json_response(call.desk.assessment(assessment_id))


@endpoint("GET /v1/arrivals/<arrival_id>/s129", _GML, parameters=(ARRIVAL_ID,))
def get_s129(call: ApiRequest, arrival_id: str) -> Response:
    """Download an arrival's S-129 dataset

    This is the plan in force, as an IHO S-129 2.0.0 dataset in GML.
    """
    plan, edition = call.desk.s129(arrival_id, call.key_name)
    return _download(call, edition.file_name, s129_dataset(plan, edition), _GML)


@endpoint("GET /v1/arrivals/<arrival_id>/s129/exchange-set", _ZIP, parameters=(ARRIVAL_ID,))
def get_s129_exchange_set(call: ApiRequest, arrival_id: str) -> Response:
    """Download an arrival's S-129 exchange set

    This is the S-129 dataset in an unsigned S-100 exchange set, as a ZIP file.
    """
    plan, edition = call.desk.s129(arrival_id, call.key_name)
    return _download(call, edition.archive_name, exchange_set(plan, edition), _ZIP)


@endpoint("GET /v1/arrivals/<arrival_id>/rtz", _XML, parameters=(ARRIVAL_ID,), lane="plans")
def get_rtz(call: ApiRequest, arrival_id: str) -> Response:
    """Download an arrival's route as RTZ

    This is the route as the ship sails it, with its schedule, as RTZ 1.2. Unless the verdict is `go`, the names of the
    route and of the schedule begin with the verdict.
    """
    plan = call.desk.arrivals.issue(arrival_id, call.key_name, "RTZ").plan
    return _download(call, f"{arrival_id}.rtz", rtz_route(plan), _XML)


def _download(call: ApiRequest, name: str, content: bytes, media_type: str) -> Response:
    media_type = call.request.accept_mimetypes.best_match((media_type, ANY_FILE), media_type)
    return Response(content, content_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
