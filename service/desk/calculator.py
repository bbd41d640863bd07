"""The calculations. Only a plan may need anything that is stored."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from service.desk.ports import Ports
from service.passage.plan import Plan, PlanRequest
from service.schemas.base import Document
from service.schemas.batches import BatchClearanceRequestSchema, BatchListReserveRequestSchema, batch_size
from service.schemas.checks import ClearanceRequest, ClearanceRequestSchema, ListRequest, ListReserveRequestSchema
from service.schemas.plans import read_plan
from service.schemas.replies.batches import clearance_batch_reply, list_reserve_batch_reply
from service.schemas.replies.clearance import clearance_reply
from service.schemas.replies.common import closing
from service.schemas.replies.list_reserve import list_reserve_reply
from service.schemas.replies.plan import plan_reply
from service.schemas.replies.ship_models import model_reply
from service.schemas.ships import EstimateRequestSchema, described
from service.sea.series import Forecast
from service.spot import clearance
from service.spot.budget import Judgement
from service.spot.list_reserve import SHOWN_IF_KNOWN, ListCheck, list_needs
from ship_models.contract import ShipModel
from ship_models.findings import invalid
from ship_models.register import FleetRegister
from ship_models.resolver import Resolver

_ESTIMATE = EstimateRequestSchema()
_LIST_RESERVE, _LIST_RESERVE_BATCH = ListReserveRequestSchema(), BatchListReserveRequestSchema()
_CLEARANCE, _CLEARANCE_BATCH = ClearanceRequestSchema(), BatchClearanceRequestSchema()


class Calculator:
    def __init__(self, models: Sequence[ShipModel], register: FleetRegister, ports: Ports) -> None:
        self.resolver, self.register, self.ports = Resolver(models), register, ports
        self._as_published = lru_cache(maxsize=32)(self._resolver_of)

    def ship_models(self) -> Document:
        return {"models": [model_reply(model) for model in self.resolver.models], **closing([])}

    def estimate(self, document: Any) -> Document:
        request = _ESTIMATE.read(document)
        resolver = self._as_published(frozenset(request["models"])) if "models" in request else self.resolver
        ship = resolver.describe(self.register.fill(request["ship"]))
        return {"ship": described(ship), **closing(ship.notices)}

    def list_reserve(self, document: Any) -> Document:
        return list_reserve_reply(self._list_check(_LIST_RESERVE.read(document)))

    def list_reserve_batch(self, document: Any) -> Document:
        request, size = _LIST_RESERVE_BATCH.read(document), batch_size(document)
        return list_reserve_batch_reply(self._list_check(request), size)

    def clearance(self, document: Any) -> Document:
        judgement = self._judge(_CLEARANCE.read(document))
        return clearance_reply(
            judgement, clearance.deepest(self.resolver, judgement), clearance.highest_speed_kn(judgement)
        )

    def clearance_batch(self, document: Any) -> Document:
        request, size = _CLEARANCE_BATCH.read(document), batch_size(document)
        return clearance_batch_reply(self._judge(request), size)

    def plan(self, document: Any, with_stored: Callable[[PlanRequest], Forecast] | None = None) -> Document:
        """`with_stored` gives the request's forecast with each series that it leaves out taken from the store."""
        order = read_plan(document, self.ports.__getitem__)
        request = replace(order.request, report=self.register.fill(order.request.report))
        if with_stored and order.port_is_stored:
            request = replace(request, forecast=with_stored(request))
        return plan_reply(Plan(self.resolver, request), order.notices, order.charts)

    def _list_check(self, request: ListRequest) -> ListCheck:
        report, conditions = self.register.fill(request.report), request.conditions
        optional = SHOWN_IF_KNOWN if conditions.turn else frozenset()
        return ListCheck(self.resolver.complete(report, list_needs(report, conditions), optional), conditions)

    def _judge(self, request: ClearanceRequest) -> Judgement:
        report = self.register.fill(request.report)
        return clearance.judge_spot(self.resolver, report, request.conditions, request.site, request.rules)

    def _resolver_of(self, model_ids: frozenset[str]) -> Resolver:
        models = {model.id: model for model in self.resolver.models}
        if unknown := sorted(model_ids - models.keys()):
            raise invalid("models", f"There is no model {unknown[0]!r}. The models are {', '.join(models)}.")
        return Resolver([models[model_id] for model_id in model_ids], coherent=False)
