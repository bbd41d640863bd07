"""The endpoints that calculate."""

from functools import partial

from flask_smorest import Blueprint

from service.api.access import admit
from service.api.call import ApiRequest
from service.api.endpoint import Endpoint
from service.api.routes import examples
from service.schemas.passage.plans import PlanRequestSchema
from service.schemas.replies.passage.plan import PlanReply
from service.schemas.replies.spot.batches import ClearanceBatchReply, ListReserveBatchReply
from service.schemas.replies.spot.clearance import ClearanceReply
from service.schemas.replies.spot.list_reserve import ListReserveReply
from service.schemas.replies.spot.ship_models import EstimateReply, ShipModelsReply
from service.schemas.spot.batches import BatchClearanceRequestSchema, BatchListReserveRequestSchema
from service.schemas.spot.checks import ClearanceRequestSchema, ListReserveRequestSchema
from service.schemas.spot.ships import EstimateRequestSchema

blueprint = Blueprint(
    "Calculations", __name__, description="The list reserve, the UKC and passage plans. Nothing is stored."
)
endpoint = partial(Endpoint, blueprint)
batch = partial(endpoint, lane="batches", limit_mib=32)


@endpoint("POST /v1/list-reserve", ListReserveReply, ListReserveRequestSchema, examples.LIST_RESERVE)
def list_reserve(call: ApiRequest) -> ListReserveReply:
    """Calculate the list reserve Δ7

    A ship that heels needs more water, because its bilge drops. Δ7 is the sum of that drop for a constant list, the
    wind, the current, a turn and tugs. A condition that is left out counts as none, with a warning.
    """
    return call.desk.calculator.list_reserve(call.json())


@batch("POST /v1/list-reserve/batch", ListReserveBatchReply, BatchListReserveRequestSchema, examples.LIST_RESERVES)
def list_reserve_batch(call: ApiRequest) -> ListReserveBatchReply:
    """Calculate Δ7 for many cases

    This takes up to 100,000 cases of one ship. Any number outside `ship` may be a list, and all lists must have the
    same length. Each case equals the single call, without its working.
    """
    return call.desk.calculator.list_reserve_batch(call.json())


@endpoint("POST /v1/clearance", ClearanceReply, ClearanceRequestSchema, examples.CLEARANCE)
def clearance(call: ApiRequest) -> ClearanceReply:
    """Assess the UKC at one place and one moment

    The reply has the UKC budget, the verdict, the maximum draught and the highest safe speed. A condition that is left
    out counts as none, with a warning.
    """
    return call.desk.calculator.clearance(call.json())


@batch("POST /v1/clearance/batch", ClearanceBatchReply, BatchClearanceRequestSchema, examples.CLEARANCES)
def clearance_batch(call: ApiRequest) -> ClearanceBatchReply:
    """Assess the UKC for many cases

    This takes up to 100,000 cases of one ship. Any number outside `ship` may be a list, except `roll_damping`,
    `wave_peak_factor` and the two spreadings. All lists must have the same length. Each case equals the single call,
    without its working and its maxima.
    """
    return call.desk.calculator.clearance_batch(call.json())


@endpoint("POST /v1/passages/plan", PlanReply, PlanRequestSchema, examples.PLAN, lane="plans", limit_mib=16)
def plan_passage(call: ApiRequest) -> PlanReply:
    """Plan a passage

    The reply has the tidal windows between `from` and `to`, and one departure in full. If the port is named by its id,
    its stored forecasts, readings and restrictions are used too.
    """
    # Before a plan reads stored forecasts, its key is checked against the database.
    return call.desk.plan(
        call.json(), before_reading=lambda: admit(call.desk, call.request.environ, "read", uses_store=True)
    )


@endpoint("POST /v1/ships/estimate", EstimateReply, EstimateRequestSchema, examples.ESTIMATE)
def estimate_ship(call: ApiRequest) -> EstimateReply:
    """Estimate a ship's particulars

    The ship models fill in what the request leaves out. Each particular has its source and its range.
    """
    return call.desk.calculator.estimate(call.json())


@endpoint("GET /v1/ship-models", ShipModelsReply)
def list_ship_models(call: ApiRequest) -> ShipModelsReply:
    """List the ship models

    Each model has its source, its rules and the ranges in which they are valid.
    """
    return call.desk.calculator.ship_models()
