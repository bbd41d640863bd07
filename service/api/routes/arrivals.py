"""The routes of arrivals and their audit trail."""

import re
from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import require
from service.api.call import ApiRequest, json_response
from service.api.endpoint import ARRIVAL_ID, Endpoint, parameter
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

_RETRY = parameter("Idempotency-Key", "header", "Any text. A request with the same key makes no second arrival")
_IF_MATCH = parameter("If-Match", "header", "The ETag of the version that you saw")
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
    other_replies=((201, "Registered; a retry gets 200"),),
    role="pilot",
)
def register_arrival(call: ApiRequest) -> Response:
    """Register an arrival"""
    arrival, is_new = call.desk.arrivals.register(
        call.json(), call.request.headers.get("Idempotency-Key"), call.key_name
    )
    response = _versioned(arrival, 201 if is_new else 200)
    response.location = f"{call.request.script_root}/v1/arrivals/{arrival['id']}"
    return response


@endpoint("GET /v1/arrivals", ArrivalPageReply, query=ArrivalQuerySchema, other_replies=((304, "As your ETag has it"),))
def list_arrivals(call: ApiRequest) -> Response:
    """Arrivals by ETA, a page at a time"""
    response = json_response(call.desk.arrivals.page(call.query(_ARRIVAL_QUERY), call.key_name))
    response.add_etag()
    response.make_conditional(call.request)
    return response


@endpoint("GET /v1/arrivals/<arrival_id>", ArrivalReply, parameters=(ARRIVAL_ID,))
def get_arrival(call: ApiRequest, arrival_id: str) -> Response:
    """An arrival, with her present verdict"""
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

    Cancelling and closing need the role operator. If someone has amended her since the version that you name, the
    answer is 412 and nothing changes.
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
    """Approve her assessment

    The answer is 409 if it is no longer her latest, or if she is neither go nor confirm.
    """
    return _versioned(call.desk.arrivals.approve(arrival_id, call.json(), call.key_name))


@endpoint("GET /v1/arrivals/<arrival_id>/plan", PlanReply, parameters=(ARRIVAL_ID,), lane="plans")
def get_arrival_plan(call: ApiRequest, arrival_id: str) -> PlanReply:
    """Her plan in force, with its working and its charts"""
    return call.desk.arrivals.plan_reply(arrival_id, call.key_name)


@endpoint("GET /v1/arrivals/<arrival_id>/alerts", AlertListReply, parameters=(ARRIVAL_ID,))
def list_arrival_alerts(call: ApiRequest, arrival_id: str) -> AlertListReply:
    """Every alert that she has had, with who acknowledged it and when"""
    call.desk.arrivals.get(arrival_id, call.key_name)
    return {"alerts": call.desk.alerts.ever_of(arrival_id)}


@endpoint(
    "GET /v1/arrivals/<arrival_id>/assessments", HistoryReply, query=AssessmentQuerySchema, parameters=(ARRIVAL_ID,)
)
def list_assessments(call: ApiRequest, arrival_id: str) -> HistoryReply:
    """An arrival's assessments, the newest first"""
    return call.desk.arrivals.history(arrival_id, call.query(_ASSESSMENT_QUERY), call.key_name)


@endpoint("GET /v1/assessments/<int:assessment_id>", AssessmentReply)
def get_assessment(call: ApiRequest, assessment_id: int) -> Response:
    """One assessment, with its full inputs and result"""
    return json_response(call.desk.assessment(assessment_id))


@endpoint("GET /v1/arrivals/<arrival_id>/s129", _GML, parameters=(ARRIVAL_ID,))
def get_s129(call: ApiRequest, arrival_id: str) -> Response:
    """Her plan as an IHO S-129 2.0.0 dataset"""
    plan, edition = call.desk.s129(arrival_id, call.key_name)
    return _download(edition.file_name, s129_dataset(plan, edition), _GML)


@endpoint("GET /v1/arrivals/<arrival_id>/s129/exchange-set", _ZIP, parameters=(ARRIVAL_ID,))
def get_s129_exchange_set(call: ApiRequest, arrival_id: str) -> Response:
    """The same in an S-100 exchange set, unsigned"""
    plan, edition = call.desk.s129(arrival_id, call.key_name)
    return _download(edition.archive_name, exchange_set(plan, edition), _ZIP)


@endpoint("GET /v1/arrivals/<arrival_id>/rtz", _XML, parameters=(ARRIVAL_ID,), lane="plans")
def get_rtz(call: ApiRequest, arrival_id: str) -> Response:
    """The route as it is sailed, with its schedule, as RTZ 1.2

    Unless the verdict is go, the names of the route and of the schedule begin with it.
    """
    plan = call.desk.arrivals.issue(arrival_id, call.key_name, "RTZ").plan
    return _download(f"{arrival_id}.rtz", rtz_route(plan), _XML)


def _download(name: str, content: bytes, media_type: str) -> Response:
    return Response(content, content_type=media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'})
