"""The routes of arrivals and their audit trail."""

import re
from functools import partial

from flask import Response
from flask_smorest import Blueprint

from service.api.access import require
from service.api.call import Call, json_response
from service.api.endpoint import Endpoint, parameter
from service.api.routes import examples
from service.errors import UnreadableError
from service.schemas.arrivals import OPEN, AmendmentSchema, ArrivalRequestSchema
from service.schemas.base import Document
from service.schemas.queries import ArrivalQuerySchema, AssessmentQuerySchema
from service.schemas.replies import contract
from service.store.arrivals import find_assessment

blueprint = Blueprint("Arrivals", __name__, description="Expected ships. Every assessment of them is kept.")
endpoint = partial(Endpoint, blueprint, uses_store=True)

_ID = parameter("arrival_id", "path", "The arrival's id")
_RETRY = parameter("Idempotency-Key", "header", "Any text. A request with the same key makes no second arrival")
_IF_MATCH = parameter("If-Match", "header", "The ETag of the version that you saw")
_ARRIVAL_QUERY, _ASSESSMENT_QUERY = ArrivalQuerySchema(), AssessmentQuerySchema()
_GML = "application/gml+xml"


def _versioned(arrival: Document, status: int = 200) -> Response:
    response = json_response(arrival, status)
    response.set_etag(str(arrival["version"]))
    return response


@endpoint(
    "POST /v1/arrivals",
    contract.Arrival,
    ArrivalRequestSchema,
    examples.ARRIVAL,
    parameters=(_RETRY,),
    other_replies=((201, "Registered; a retry gets 200"),),
    role="pilot",
)
def register_arrival(call: Call) -> Response:
    """Register an arrival"""
    arrival, is_new = call.desk.arrivals.register(
        call.json(), call.request.headers.get("Idempotency-Key"), call.key_name
    )
    response = _versioned(arrival, 201 if is_new else 200)
    response.location = f"{call.request.script_root}/v1/arrivals/{arrival['id']}"
    return response


@endpoint(
    "GET /v1/arrivals", contract.ArrivalPage, query=ArrivalQuerySchema, other_replies=((304, "As your ETag has it"),)
)
def list_arrivals(call: Call) -> Response:
    """Arrivals by ETA, a page at a time"""
    response = json_response(call.desk.arrivals.page(call.query(_ARRIVAL_QUERY), call.key_name))
    response.add_etag()
    response.make_conditional(call.request)
    return response


@endpoint("GET /v1/arrivals/<arrival_id>", contract.Arrival, parameters=(_ID,))
def get_arrival(call: Call, arrival_id: str) -> Response:
    """An arrival, with her present verdict"""
    return _versioned(call.desk.arrivals.get(arrival_id, call.key_name))


@endpoint(
    "PATCH /v1/arrivals/<arrival_id>",
    contract.Arrival,
    AmendmentSchema,
    examples.AMENDMENT,
    parameters=(_ID, _IF_MATCH),
    role="pilot",
)
def amend_arrival(call: Call, arrival_id: str) -> Response:
    """Amend, cancel or close an arrival

    Cancelling and closing need the role operator. If someone has amended her since the version that you name, the
    answer is 412 and nothing changes.
    """
    changes = call.json()
    if isinstance(changes, dict) and changes.get("status", OPEN) != OPEN:
        require(call.key, "operator")
    return _versioned(call.desk.arrivals.amend(arrival_id, changes, _seen_version(call), call.key_name))


def _seen_version(call: Call) -> int | None:
    header = call.request.headers.get("If-Match", "").strip()
    match = re.fullmatch(r'(?:W/)?"?([0-9]{1,9})"?', header)
    if header and not match:
        raise UnreadableError('If-Match must be the ETag of the arrival, such as "3".')
    return int(match[1]) if match else None


@endpoint("GET /v1/arrivals/<arrival_id>/assessments", contract.History, query=AssessmentQuerySchema, parameters=(_ID,))
def list_assessments(call: Call, arrival_id: str) -> Document:
    """An arrival's assessments, the newest first"""
    return call.desk.arrivals.history(arrival_id, call.query(_ASSESSMENT_QUERY), call.key_name)


@endpoint("GET /v1/assessments/<int:assessment_id>", contract.Assessment)
def get_assessment(call: Call, assessment_id: int) -> Response:
    """One assessment, with its full inputs and result"""
    return json_response(find_assessment(call.desk.database, assessment_id))


@endpoint("GET /v1/arrivals/<arrival_id>/s129", _GML, parameters=(_ID,))
def get_s129(call: Call, arrival_id: str) -> Response:
    """Her plan as an IHO S-129 2.0.0 dataset"""
    file_name, dataset = call.desk.s129(arrival_id, call.key_name)
    return Response(dataset, content_type=_GML, headers={"Content-Disposition": f'attachment; filename="{file_name}"'})
