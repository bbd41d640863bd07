"""The calculations. Only a plan may need anything that is stored."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, TypeAlias

from service.desk.ports import Ports
from service.passage.plan import Plan
from service.passage.request import PlanRequest
from service.schemas.passage.plans import ParsedPlan, read_plan
from service.schemas.replies.passage.plan import PlanReply, plan_reply
from service.schemas.replies.spot.batches import (
    ClearanceBatchReply,
    ListReserveBatchReply,
    clearance_batch_reply,
    list_reserve_batch_reply,
)
from service.schemas.replies.spot.clearance import ClearanceReply, clearance_reply
from service.schemas.replies.spot.list_reserve import ListReserveReply, list_reserve_reply
from service.schemas.replies.spot.ship_models import EstimateReply, ShipModelsReply, estimate_reply, ship_models_reply
from service.schemas.spot.batches import BatchClearanceRequestSchema, BatchListReserveRequestSchema, batch_size
from service.schemas.spot.checks import ClearanceRequest, ClearanceRequestSchema, ListRequest, ListReserveRequestSchema
from service.schemas.spot.ships import EstimateRequestSchema
from service.spot import clearance
from service.spot.budget import UkcAssessment
from service.spot.list_reserve import ListCheck
from ship_models.contract import ShipModel
from ship_models.findings import invalid
from ship_models.register import FleetRegister
from ship_models.resolver import Resolver

WithStored: TypeAlias = Callable[[PlanRequest], PlanRequest]
"""Completes a request for a port that is named by its id with what is stored for that port."""

_ESTIMATE = EstimateRequestSchema()
_LIST_RESERVE, _LIST_RESERVE_BATCH = ListReserveRequestSchema(), BatchListReserveRequestSchema()
_CLEARANCE, _CLEARANCE_BATCH = ClearanceRequestSchema(), BatchClearanceRequestSchema()


class Calculator:
    def __init__(self, models: Sequence[ShipModel], register: FleetRegister, ports: Ports) -> None:
        self.resolver, self.register, self.ports = Resolver(models), register, ports
        self._as_published = lru_cache(maxsize=32)(self._resolver_of)

    def ship_models(self) -> ShipModelsReply:
        return ship_models_reply(self.resolver.models)

    def estimate(self, document: Any) -> EstimateReply:
        request = _ESTIMATE.read(document)
        resolver = self._as_published(frozenset(request["models"])) if "models" in request else self.resolver
        return estimate_reply(resolver.describe(self.register.fill(request["ship"])))

    def list_reserve(self, document: Any) -> ListReserveReply:
        return list_reserve_reply(self._list_check(_LIST_RESERVE.read(document)))

    def list_reserve_batch(self, document: Any) -> ListReserveBatchReply:
        request, size = _LIST_RESERVE_BATCH.read(document), batch_size(document)
        del document  # its lists take several times the memory of the arrays
        return list_reserve_batch_reply(self._list_check(request), size)

    def clearance(self, document: Any) -> ClearanceReply:
        assessment = self._assess(_CLEARANCE.read(document))
        return clearance_reply(
            assessment,
            clearance.deepest(self.resolver, assessment),
            clearance.highest_speed_kn(assessment),
            clearance.ask_for(self.resolver, assessment),
        )

    def clearance_batch(self, document: Any) -> ClearanceBatchReply:
        request, size = _CLEARANCE_BATCH.read(document), batch_size(document)
        del document
        return clearance_batch_reply(self._assess(request), size)

    def plan(self, document: Any, stored: WithStored | None = None) -> PlanReply:
        order = self._order(document, stored)
        return plan_reply(Plan(self.resolver, order.request), order.notices, order.charts)

    def planned(self, document: Any, stored: WithStored | None = None) -> Plan:
        return Plan(self.resolver, self._order(document, stored).request)

    def _order(self, document: Any, stored: WithStored | None) -> ParsedPlan:
        order = read_plan(document, self.ports.__getitem__)
        request = replace(order.request, declared=self.register.fill(order.request.declared))
        return order._replace(request=stored(request) if stored and order.port_is_stored else request)

    def _list_check(self, request: ListRequest) -> ListCheck:
        return ListCheck(self.resolver, self.register.fill(request.declared), request.conditions)

    def _assess(self, request: ClearanceRequest) -> UkcAssessment:
        declared = self.register.fill(request.declared)
        return clearance.assess_spot(self.resolver, declared, request.conditions, request.site, request.rules)

    def _resolver_of(self, model_ids: frozenset[str]) -> Resolver:
        models = {model.id: model for model in self.resolver.models}
        if unknown := sorted(model_ids - models.keys()):
            raise invalid("models", f"There is no model {unknown[0]!r}. The models are {', '.join(models)}.")
        return Resolver([models[model_id] for model_id in model_ids], coherent=False)
