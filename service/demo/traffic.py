"""The demonstration's arrivals, and a stand-in for its feeds."""

from contextlib import suppress

import numpy as np

from service.demo.sea import SURGE_RISES_S, TIDAL_PORT, forecasts, readings
from service.desk.desk import Desk
from service.errors import ChangedMeanwhileError, ConflictError
from service.formats.documents import json_bytes
from service.passage.fairway import fairway_of
from service.schemas.base import Document
from service.schemas.times import iso, unix_s
from service.sea.series import WATER_LEVEL
from service.store.ais import POSITION, AisReport, keep_reports, last_heard_s
from service.store.arrivals import Arrival
from ship_models.units import HOUR_S, KNOT_M_S

_BALTIC_PORT = "swinoujscie"
_LNG = {"type": "lng_carrier", "containment": "membrane"}
_Q_FLEX = _LNG | {"loa_m": 315, "lpp_m": 302, "beam_m": 50, "depth_m": 27, "gm_m": 5.3}
_STANDARD = _LNG | {"loa_m": 295, "beam_m": 46.4, "gm_m": 3.4}
_MIDSIZE = {"type": "lpg_carrier", "capacity_m3": 38_000, "loa_m": 180, "beam_m": 28.4, "gm_m": 2.2}
_TANKER = {"type": "tanker", "deadweight_t": 50_000, "gm_m": 2.6}
_PETREL, _CORMORANT, _SKUA = 999_000_001, 999_000_002, 999_000_003
_SPEED_SHARES = {_PETREL: 1.0, _CORMORANT: 1.38}
"""Of each leg's speed, for the ships that sail."""
_POSITION_EVERY_S, _READING_EVERY_S, _FORECAST_EVERY_S = 10, 360, 6 * HOUR_S
_READINGS_SINCE_S = 8 * 24 * HOUR_S
_ALONGSIDE_S = 120


def fill(desk: Desk) -> None:
    """Two plans are approved on the tide, and then the gauge shows less water, which closes the tighter one."""
    now_s = desk.clock() // _READING_EVERY_S * _READING_EVERY_S
    _forecast(desk)
    _read_the_gauge(desk, now_s - _READINGS_SINCE_S, now_s - SURGE_RISES_S, now_s)
    shoal = {"start_m": 12_000, "end_m": 13_000, "depth_m": 13.2, "note": "Made up: silt on the approach to the jetty."}
    works = {"start_waypoint": "Narrows", "closed": True, "note": "Made up: a dredger at work."}
    desk.restrict(TIDAL_PORT, shoal, None)
    desk.restrict(_BALTIC_PORT, works | {"from": iso(now_s + 16 * HOUR_S), "to": iso(now_s + 19 * HOUR_S)}, None)

    gannet, albatross = (_Q_FLEX | {"name": name, "draught_m": 12.2} for name in ("Demo Gannet", "Demo Albatross"))
    (opens_s, closes_s), later = _windows(desk, gannet, now_s + HOUR_S)[:2]
    tight_s = opens_s + 60 if opens_s > now_s + HOUR_S else closes_s - 60
    for ship, eta_s in ((gannet, tight_s), (albatross, sum(later) / 2 // 600 * 600)):
        _register(desk, TIDAL_PORT, eta_s, ship, approve=True, stay_s=20 * HOUR_S, draught_after_m=9.5)
    _read_the_gauge(desk, now_s - SURGE_RISES_S, now_s, now_s)

    keep_reports(desk.database, [AisReport(_SKUA, "draught_m", None, int(now_s) - 60, {"draught_m": 10.2})], now_s)
    others: tuple[tuple[str, float, str, Document, Document], ...] = (
        (TIDAL_PORT, -0.2, "Petrel", _MIDSIZE | {"mmsi": _PETREL, "draught_m": 9.2}, {}),
        (TIDAL_PORT, 4, "Tern", _STANDARD | {"draught_m": 9.4}, {"direction": "out"}),
        (TIDAL_PORT, 6, "Fulmar", _LNG | {"capacity_m3": 80_000, "gm_m": 3}, {}),
        (TIDAL_PORT, 14, "Skua", _TANKER | {"mmsi": _SKUA, "draught_m": 9.8}, {}),
        (_BALTIC_PORT, -0.6, "Cormorant", _Q_FLEX | {"mmsi": _CORMORANT, "draught_m": 12.1}, {}),
        (_BALTIC_PORT, 9, "Eider", _STANDARD | {"draught_m": 11.5}, {}),
    )
    for port_id, hours, name, ship, call in others:
        _register(desk, port_id, now_s + hours * HOUR_S, ship | {"name": f"Demo {name}"}, False, **call)
    advance(desk)


def advance(desk: Desk) -> None:
    """Everything follows from the clock and from what is stored, so any worker may do it."""
    now_s, gauges = desk.clock(), desk.forecasts.holdings(desk.ports[TIDAL_PORT], is_measured=True)
    if not gauges or now_s - (last_heard_s(desk.database, now_s) or 0) < _POSITION_EVERY_S:
        return
    _forecast(desk)
    if now_s - gauges[0].last_s >= _READING_EVERY_S:
        _read_the_gauge(desk, gauges[0].last_s, now_s, gauges[0].first_s + _READINGS_SINCE_S)
    sailing = [each for each in desk.arrivals.open_ones(None) if each.document["ship"].get("mmsi") in _SPEED_SHARES]
    keep_reports(desk.database, [report for arrival in sailing if (report := _sailed(desk, arrival, now_s))], now_s)


def _register(desk: Desk, port_id: str, eta_s: float, ship: Document, approve: bool, **call: object) -> None:
    body = {"ship": ship, "port": port_id, "eta": iso(eta_s), "note": "A made-up arrival.", **call}
    arrival, _ = desk.arrivals.register(body, None, None)
    if approve:
        desk.arrivals.approve(arrival["id"], {"assessment_id": arrival["assessment"]["id"], "name": "Demo pilot"}, None)


def _windows(desk: Desk, ship: Document, from_s: float) -> list[tuple[float, float]]:
    plan = desk.plan({"ship": ship, "port": TIDAL_PORT, "from": iso(from_s), "to": iso(from_s + 48 * HOUR_S)})
    windows = [(unix_s(each["start"]), unix_s(each["end"])) for each in plan["windows"] if each["verdict"] == "go"]
    return [(start_s, end_s) for start_s, end_s in windows if end_s - start_s > 300]


def _forecast(desk: Desk) -> None:
    for port in (desk.ports[TIDAL_PORT], desk.ports[_BALTIC_PORT]):
        if desk.clock() - max((held.issued_s for held in desk.forecasts.holdings(port)), default=0) > _FORECAST_EVERY_S:
            for kind, series in forecasts(port.id, desk.clock()).items():
                desk.forecasts.upload(port, kind, json_bytes(series), {}, None)


def _read_the_gauge(desk: Desk, from_s: float, to_s: float, started_s: float) -> None:
    rows = readings(np.arange(from_s, to_s + 0.5, _READING_EVERY_S), started_s)
    desk.upload_forecast(TIDAL_PORT, WATER_LEVEL, json_bytes(rows), {}, None, measured=True)


def _sailed(desk: Desk, arrival: Arrival, now_s: float) -> AisReport | None:
    """Where the ship's ETA puts it by now. Soon after it has berthed it is closed, and calls again."""
    ship = arrival.document["ship"]
    fairway = fairway_of(desk.ports[arrival.port].route(arrival.document["route"]))
    speeds_m_s = _SPEED_SHARES[ship["mmsi"]] * np.array([leg.speed_m_s for leg in fairway.route.legs])
    passing_s = arrival.eta_s + np.append(0, np.cumsum(np.diff(fairway.waypoint_m) / speeds_m_s))
    if now_s > passing_s[-1] + _ALONGSIDE_S:
        with suppress(ChangedMeanwhileError, ConflictError):  # another worker has done it
            desk.arrivals.amend(arrival.id, {"status": "closed"}, arrival.version, None)
            keep_reports(desk.database, [_report(ship["mmsi"], now_s, *fairway.route.waypoints[0][1:3], 0, 0)], now_s)
            _register(desk, arrival.port, now_s // 1, ship, False)
        return None
    if now_s < arrival.eta_s:
        return None
    distance_m = np.interp([now_s], passing_s, fairway.waypoint_m)
    (lat,), (lon,), (leg,) = *fairway.position(distance_m, fairway.bends), fairway.leg_at(distance_m)
    speed_kn = speeds_m_s[leg] / KNOT_M_S if now_s < passing_s[-1] else 0.0
    return _report(ship["mmsi"], now_s, lat, lon, speed_kn, fairway.course_at(distance_m, fairway.bends)[0] % 360)


def _report(mmsi: int, now_s: float, lat: float, lon: float, speed_kn: float, course_deg: float) -> AisReport:
    motion = {"sog_kn": round(float(speed_kn), 1), "cog_deg": round(float(course_deg), 1)}
    return AisReport(mmsi, POSITION, None, int(now_s), {"lat": float(lat), "lon": float(lon), **motion})
