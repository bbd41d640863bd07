"""A ship on her route: her present speed and clearance, and what the VTS should be told."""

import math
from dataclasses import replace

import numpy as np

from service.allowances.waves import FASTEST_KN
from service.desk.assessments import Situation
from service.desk.calculator import Calculator
from service.desk.forecasts import Forecasts
from service.desk.sightings import Sighting, is_deeper_than_declared, with_ais
from service.errors import NotFoundError
from service.passage.fairway import fairway_of
from service.passage.one_departure import safe_speeds_kn
from service.passage.plan import PlanRequest, voyage_of
from service.schemas.base import Document
from service.schemas.replies.common import fixed
from service.schemas.ships import ShipSchema
from service.schemas.times import iso
from service.spot.doubts import Verdict
from service.store.ais import AisReport
from service.store.arrivals import Arrival
from ship_models.findings import InvalidInputError
from ship_models.units import KNOT_M_S
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

ANOTHER_SIZE = 1.15
"""AIS rounds up to whole metres on each side of the antenna, so less than this may be the same hull."""
_SHIP = ShipSchema()


class Tracker:
    def __init__(self, calculator: Calculator, forecasts: Forecasts) -> None:
        self._calculator, self._forecasts = calculator, forecasts

    def track(self, arrival: Arrival, situation: Situation, sighting: Sighting, now_s: float) -> Document:
        """`alerts`, and `position` if she has one. An old position carries no clearance."""
        alerts = _particulars_alerts(arrival.document["ship"], situation.ais)
        if sighting.position is None:
            return {"alerts": alerts}
        position = sighting.position.document | {
            "time": iso(sighting.position.time_s),
            "old": not sighting.is_fresh(now_s),
        }
        try:
            fairway = fairway_of(self._calculator.ports[arrival.port].route(arrival.document["route"]))
            if fix := sighting.on_route(arrival, fairway):
                position |= {"distance_m": round(fix.distance_m), "off_track_m": round(fix.off_track_m)}
                if position["old"]:
                    alerts.append({"code": "position_old", "message": "She was on her route, and AIS has gone quiet."})
                elif "sog_kn" in position:
                    position |= self._clearance(arrival, situation, sighting.position, fix.distance_m)
                else:
                    position["verdict"] = str(Verdict.UNKNOWN)
        except (InvalidInputError, NotFoundError):
            pass  # her assessment is unknown, and says why
        return {"position": position, "alerts": alerts + _motion_alerts(position)}

    def _clearance(self, arrival: Arrival, situation: Situation, heard: AisReport, distance_m: float) -> Document:
        report = with_ais(_SHIP.read(situation.ship).filled_from(situation.register, "register"), situation.ais)
        at_best = Verdict.GO if report.draught_is_given else Verdict.CONFIRM
        # The safe speed is a matter of physics, which does not ask who told us her draught.
        report = replace(
            report, sources={name: source for name, source in report.sources.items() if name != "draught_m"}
        )
        port = self._calculator.ports[arrival.port]
        request = PlanRequest(report, port, heard.time_s, heard.time_s, arrival.document["route"])
        voyage, _ = voyage_of(self._calculator.resolver, replace(request, forecast=self._forecasts.completing(request)))
        stretch, time_s = voyage.fairway.stretch_at(np.array([distance_m])), np.array([float(heard.time_s)])
        speed_m_s = np.minimum(
            voyage.through_water_m_s(stretch, time_s, heard.document["sog_kn"] * KNOT_M_S), FASTEST_KN * KNOT_M_S
        )
        outlook = voyage.outlook(stretch, time_s, speed_m_s)
        verdict = max(Verdict(outlook.verdicts[0]), at_best)
        clearance: Document = {"speed_kn": round(float(speed_m_s[0]) / KNOT_M_S, 1), "verdict": str(verdict)}
        if outlook.known[0]:
            clearance["net_ukc_m"] = fixed(np.min(outlook.judgement.best.net_ukc_m))
        if not math.isnan(safe_kn := float(safe_speeds_kn(voyage, stretch, time_s)[0])):
            clearance["max_speed_kn"] = safe_kn
        return clearance


def _particulars_alerts(ship: Document, heard: dict[str, float]) -> list[Document]:
    alerts = []
    declared_m = max((ship[name] for name in ARRIVAL_DRAUGHTS if name in ship), default=None)
    if is_deeper_than_declared(declared_m, heard):
        message = f"AIS reports {heard['draught_m']:.1f} m, and she declared {declared_m:.2f} m."
        alerts.append({"code": "deeper_than_declared", "message": message})
    larger = [
        f"{words} {heard[name]:.0f} m against {ship[name]:g} m declared"
        for name, words in (("loa_m", "length"), ("beam_m", "beam"))
        if heard.get(name, 0) > ANOTHER_SIZE * ship.get(name, math.inf)
    ]
    if larger:
        message = f"AIS reports {', and '.join(larger)}. Is this the same ship?"
        alerts.append({"code": "larger_than_declared", "message": message})
    return alerts


def _motion_alerts(position: Document) -> list[Document]:
    if position.get("speed_kn", 0) > position.get("max_speed_kn", math.inf):
        safe_kn = math.floor(position["max_speed_kn"] * 10) / 10
        return [
            {"code": "too_fast", "message": f"She makes {position['speed_kn']:.1f} kn, and {safe_kn} kn is safe here."}
        ]
    if position.get("verdict") == "no_go":
        return [{"code": "unsafe_here", "message": "She is on her route where the verdict is no go."}]
    if position.get("verdict") == "unknown":
        return [
            {
                "code": "clearance_unknown",
                "message": "She is on her route, and her speed or the present conditions are not known.",
            }
        ]
    return []
