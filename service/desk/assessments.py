"""Assessing an arrival, so that the result can be had again from what is recorded with it."""

import hashlib
from dataclasses import replace
from typing import Any, NamedTuple

import orjson

from service import __version__
from service.desk.calculator import Calculator
from service.desk.forecasts import Forecasts
from service.desk.sightings import Sighting, with_ais
from service.errors import NotFoundError
from service.passage.fairway import fairway_of
from service.passage.plan import Plan, PlanRequest
from service.schemas.base import Document
from service.schemas.forecasts import series_document
from service.schemas.plans import read_plan
from service.schemas.replies.plan import plan_reply
from service.schemas.ships import ShipSchema, ship_document
from service.schemas.times import iso, unix_s
from service.sea.series import WATER_LEVEL
from service.store.arrivals import Arrival, Assessment
from service.store.forecasts import Holding
from ship_models.findings import InvalidInputError, Notice, TooLittleKnownError

SEARCH_BEFORE_S = 24 * 3600
SEARCH_AFTER_S = 48 * 3600
REASSESS_S = 300
"""Once she is due or under way, the present moment is an input too."""
_NEAR_THE_END_M = 50
_SHIP = ShipSchema()
_AIS_MISFIT = Notice("ais_ignored", "Her AIS length or beam does not fit her other particulars, and is not used.")


def digest(value: Any) -> str:
    return hashlib.sha256(orjson.dumps(value, option=orjson.OPT_SORT_KEYS)).hexdigest()


class Situation(NamedTuple):
    """What an assessment rests on, besides the arrival herself and the clock."""

    register: dict[str, float]
    ship: Document
    ais: dict[str, float]
    distance_m: float | None
    basis: str


class Assessor:
    def __init__(self, calculator: Calculator, forecasts: Forecasts) -> None:
        self._calculator, self._forecasts = calculator, forecasts
        ports = calculator.ports
        models = [model.id for model in calculator.resolver.models]
        self._setups = {port.id: digest([__version__, models, ports.document(port.id)]) for port in ports}

    def situation(self, arrival: Arrival, held: list[Holding], sighting: Sighting, now_s: float) -> Situation:
        """`held` must be read before the forecasts are, so that an upload in between shows as a change."""
        ship, register, distance_m = arrival.document["ship"], {}, None
        try:
            report = self._calculator.register.fill(_SHIP.read(ship))
            ship, register = ship_document(report), {name: report.values[name] for name in report.sources}
            fairway = fairway_of(self._calculator.ports[arrival.port].route(arrival.document["route"]))
            if sighting.is_fresh(now_s) and (fix := sighting.on_route(arrival, fairway)):
                distance_m = round(max(min(fix.distance_m, fairway.length_m - _NEAR_THE_END_M), 0))
        except (InvalidInputError, NotFoundError):
            pass  # the assessment meets the same fault, and records it
        ais = sighting.figures(arrival, now_s)
        uploads = sum(holding.uploads for holding in held)
        basis = digest(
            [arrival.version, self._setups.get(arrival.port), uploads, ship, register, ais, distance_m is None]
        )
        return Situation(register, ship, ais, distance_m, basis)

    def assess(
        self,
        arrival: Arrival,
        situation: Situation,
        now_s: float,
        cause: str,
        key_name: str | None,
        refuse: bool = False,
    ) -> tuple[Assessment, Document]:
        """With `refuse`, an impossible arrival raises. Otherwise whatever cannot be computed is `unknown`."""
        now_s = now_s // 1
        departure_s = max(arrival.eta_s, now_s) if situation.distance_m is None else now_s
        inputs: Document = {"arrival": arrival.document, "register": situation.register, "ais": situation.ais}
        try:
            inputs["request"] = self._request(arrival, situation, now_s, departure_s)
            inputs["forecasts"] = self._forecasts.status(self._calculator.ports[arrival.port])
            result = self.compute(inputs)
        except (InvalidInputError, NotFoundError) as error:
            if refuse and not ("request" in inputs and self._may_wait(inputs, error)):
                raise
            result = {"error": str(error)}
        summary = {
            "time": iso(now_s),
            "cause": cause,
            "arrival_version": arrival.version,
            **({"key": key_name} if key_name else {}),
            "version": __version__,
            "departure": iso(departure_s),
            **_outcome(result),
        }
        valid_until_s = departure_s if departure_s > now_s else min(now_s + REASSESS_S, _next_change_s(result, now_s))
        return Assessment(situation.basis, int(valid_until_s), summary), {"inputs": inputs, "result": result}

    def _request(self, arrival: Arrival, situation: Situation, now_s: float, departure_s: float) -> Document:
        """A plan request that stands alone: the port and the forecast are written out in it."""
        ports, route_id = self._calculator.ports, arrival.document["route"]
        port, start_s, end_s = (
            ports[arrival.port],
            max(now_s, departure_s - SEARCH_BEFORE_S),
            departure_s + SEARCH_AFTER_S,
        )
        forecast = self._forecasts.completing(PlanRequest(_SHIP.read(situation.ship), port, start_s, end_s))
        levels = [{"gauge": gauge, **series_document(series)} for gauge, series in forecast.levels.items()]
        return {
            "ship": situation.ship,
            "port": ports.document(port.id),
            "route": route_id,
            "from": iso(start_s),
            "to": iso(end_s),
            "departure": iso(departure_s),
            "forecast": {
                WATER_LEVEL: levels,
                **{kind: series_document(each) for kind, each in forecast.weather.items()},
            },
            **({"start_distance_m": situation.distance_m} if situation.distance_m else {}),
        }

    def compute(self, inputs: Document) -> Document:
        """From recorded inputs alone."""
        order = read_plan(inputs["request"], self._calculator.ports.__getitem__)
        report = order.request.report.filled_from(inputs["register"], "register")

        def planned(figures: dict[str, float], *notices: Notice) -> Document:
            plan = Plan(self._calculator.resolver, replace(order.request, report=with_ais(report, figures)))
            return plan_reply(plan, [*order.notices, *notices], charts=False)

        try:
            return planned(inputs["ais"])
        except InvalidInputError:
            if inputs["ais"].keys() <= {"draught_m"}:
                raise
            return planned({name: value for name, value in inputs["ais"].items() if name == "draught_m"}, _AIS_MISFIT)

    def _may_wait(self, inputs: Document, error: Exception) -> bool:
        """Whether AIS may yet mend the fault: it caused it, or it may bring what is missing."""
        if isinstance(error, TooLittleKnownError):
            return not inputs["arrival"]["ship"].keys().isdisjoint(("imo", "mmsi"))
        return bool(inputs["ais"]) and bool(self.compute(inputs | {"ais": {}}))


def _outcome(result: Document) -> Document:
    if "error" in result:
        return {
            "verdict": "unknown",
            "reason": result["error"],
            "windows": [],
            "closed": [],
            "ask_for": [],
            "warnings": [],
        }
    passage = result["passage"]
    outcome = {key: passage[key] for key in ("verdict", "reason", "least_net_ukc_m", "max_draught_m") if key in passage}
    return outcome | {
        "draught_m": result["ship"]["draught_m"],
        "windows": result["windows"],
        "closed": [{key: period[key] for key in ("start", "end", "verdict")} for period in result["closed"]],
        "ask_for": [question["field"] for question in result["ask_for"][:3]],
        "warnings": sorted({warning["code"] for warning in result["warnings"]}),
    }


def _next_change_s(result: Document, now_s: float) -> float:
    ends_s = [unix_s(period["end"]) for period in (*result.get("windows", ()), *result.get("closed", ()))]
    return min(ends_s, default=now_s + REASSESS_S)
