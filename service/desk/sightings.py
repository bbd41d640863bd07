"""What AIS knows of an arrival's ship, and what of it may be used."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from service.passage.fairway import Fairway, Fix, signed_angle
from service.schemas.base import Document
from service.store.ais import AisReport, reports_of
from service.store.arrivals import Arrival
from service.store.database import Database
from ship_models.ship import Report
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

POSITION_OLD_S = 180
"""A ship under way reports every few seconds, and one at anchor every three minutes."""
THIS_VOYAGE_S = 48 * 3600
"""A draught or position further from her ETA, or older than this, may belong to another voyage."""
DRAUGHT_STEP_M = 0.1
"""AIS gives the draught in decimetres, so less than this above the declared one is rounding."""
ON_ROUTE_M = 1000.0
OUTBOUND_DEG = 120.0
UNDER_WAY_KN = 1.0
STOPPED_IN_FAIRWAY_M = 200.0
"""A ship that lies further off, or short of the route, is waiting for her time."""


class Sighting(NamedTuple):
    particulars: AisReport | None = None
    position: AisReport | None = None

    def figures(self, arrival: Arrival, now_s: float) -> dict[str, float]:
        """Her length, beam and draught, as far as they are possible and of this voyage."""
        if self.particulars is None:
            return {}
        is_current = max(arrival.eta_s, now_s) - self.particulars.time_s <= THIS_VOYAGE_S
        names = ("loa_m", "beam_m", "draught_m") if is_current else ("loa_m", "beam_m")
        heard = self.particulars.document
        return {name: float(heard[name]) for name in names if TERMS[name].low <= heard.get(name, 0) <= TERMS[name].high}

    def is_fresh(self, now_s: float) -> bool:
        return self.position is not None and now_s - self.position.time_s <= POSITION_OLD_S

    def on_route(self, arrival: Arrival, fairway: Fairway) -> Fix | None:
        """Where she was on her route; None if she was beside it, waiting, or bound the other way."""
        if self.position is None or arrival.eta_s - self.position.time_s > THIS_VOYAGE_S:
            return None
        heard = self.position.document
        fix = fairway.locate(heard["lat"], heard["lon"])
        off_course_deg = abs(
            signed_angle(heard.get("cog_deg", fairway.course_deg[fix.leg]) - fairway.course_deg[fix.leg])
        )
        if heard.get("sog_kn", 0) < UNDER_WAY_KN:
            return fix if fix.distance_m > 0 and fix.off_track_m <= STOPPED_IN_FAIRWAY_M else None
        return fix if fix.off_track_m <= ON_ROUTE_M and off_course_deg <= OUTBOUND_DEG else None


def sightings(database: Database, arrivals: Iterable[Arrival]) -> dict[str, Sighting]:
    """By arrival. A ship is found by her MMSI, or else by the IMO number in her AIS particulars."""
    ships: dict[str, Document] = {arrival.id: arrival.document["ship"] for arrival in arrivals}
    mmsis, imos = ({ship[key] for ship in ships.values() if key in ship} for key in ("mmsi", "imo"))
    reports = reports_of(database, mmsis, imos)
    latest = {(report.mmsi, report.part): report for report in reports}
    mmsi_of = {report.imo: report.mmsi for report in reports if report.imo}
    found = {}
    for arrival_id, ship in ships.items():
        mmsi = ship.get("mmsi") or mmsi_of.get(ship.get("imo", 0), 0)
        found[arrival_id] = Sighting(latest.get((mmsi, "particulars")), latest.get((mmsi, "position")))
    return found


def is_deeper_than_declared(declared_m: float | None, figures: dict[str, float]) -> bool:
    return declared_m is not None and figures.get("draught_m", 0) >= declared_m + DRAUGHT_STEP_M - 1e-6


def with_ais(report: Report, figures: dict[str, float]) -> Report:
    """AIS fills gaps. It replaces a declared draught only with a deeper one, which then counts as not given."""
    if is_deeper_than_declared(report.draught_m, figures):
        report = replace(report, values={name: v for name, v in report.values.items() if name not in ARRIVAL_DRAUGHTS})
    elif report.draught_m is not None:
        figures = {name: value for name, value in figures.items() if name != "draught_m"}
    return report.filled_from(figures, "ais")
