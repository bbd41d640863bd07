"""The routes that calculate."""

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

blueprint = Blueprint("Calculations", __name__, description="They store nothing.")
endpoint = partial(Endpoint, blueprint)
batch = partial(endpoint, lane="batches", limit_mib=32)


@endpoint("POST /v1/list-reserve", ListReserveReply, ListReserveRequestSchema, examples.LIST_RESERVE)
def list_reserve(call: ApiRequest) -> ListReserveReply:
    """The list reserve Δ7"""
    return call.desk.calculator.list_reserve(call.json())


@batch("POST /v1/list-reserve/batch", ListReserveBatchReply, BatchListReserveRequestSchema, examples.LIST_RESERVES)
def list_reserve_batch(call: ApiRequest) -> ListReserveBatchReply:
    """Δ7 for up to 100,000 cases of one ship"""
    return call.desk.calculator.list_reserve_batch(call.json())


@endpoint("POST /v1/clearance", ClearanceReply, ClearanceRequestSchema, examples.CLEARANCE)
def clearance(call: ApiRequest) -> ClearanceReply:
    """The whole clearance at one spot, with a verdict"""
    return call.desk.calculator.clearance(call.json())


@batch("POST /v1/clearance/batch", ClearanceBatchReply, BatchClearanceRequestSchema, examples.CLEARANCES)
def clearance_batch(call: ApiRequest) -> ClearanceBatchReply:
    """The clearance for up to 100,000 cases of one ship"""
    return call.desk.calculator.clearance_batch(call.json())


@endpoint("POST /v1/passages/plan", PlanReply, PlanRequestSchema, examples.PLAN, lane="plans", limit_mib=16)
def plan_passage(call: ApiRequest) -> PlanReply:
    """When she may come in"""
    # A plan that turns to the stored forecasts is admitted again, as a stored route is.
    return call.desk.plan(
        call.json(), before_reading=lambda: admit(call.desk, call.request.environ, "read", uses_store=True)
    )


@endpoint("POST /v1/ships/estimate", EstimateReply, EstimateRequestSchema, examples.ESTIMATE)
def estimate_ship(call: ApiRequest) -> EstimateReply:
    """Fill in a ship's particulars"""
    return call.desk.calculator.estimate(call.json())


@endpoint("GET /v1/ship-models", ShipModelsReply)
def list_ship_models(call: ApiRequest) -> ShipModelsReply:
    """The ship models and their rules"""
    return call.desk.calculator.ship_models()
