"""`keelroom serve --demo`: made-up arrivals, forecasts and positions around the present time."""

import math

import numpy as np

from service.desk.desk import Desk
from service.formats.documents import json_bytes
from service.passage.fairway import fairway_of
from service.schemas.base import Document
from service.schemas.times import iso, isos
from service.store.ais import AisReport, keep_reports, last_heard_s
from ship_models.units import KNOT_M_S

_LNG = {"type": "lng_carrier", "containment": "membrane"}
_Q_FLEX = _LNG | {"loa_m": 315, "lpp_m": 302, "beam_m": 50, "depth_m": 27, "gm_m": 5.3}
_MIDSIZE = {"type": "lpg_carrier", "capacity_m3": 38_000, "loa_m": 180, "beam_m": 28.4, "gm_m": 2.2}
_ARRIVALS: tuple[tuple[str, float, Document], ...] = (
    # port, hours from now, ship
    ("tidewater", -0.2, _MIDSIZE | {"name": "Demo Petrel", "mmsi": 999_000_001, "draught_m": 9.6}),
    ("tidewater", 2.5, _Q_FLEX | {"name": "Demo Albatross", "draught_m": 12.4}),
    ("tidewater", 5, _LNG | {"name": "Demo Fulmar", "capacity_m3": 80_000, "gm_m": 3}),
    ("tidewater", 8.7, _Q_FLEX | {"name": "Demo Gannet", "draught_m": 12.3}),
    ("tidewater", 14, {"name": "Demo Skua", "type": "tanker", "deadweight_t": 50_000, "draught_m": 9.8, "gm_m": 2.6}),
    ("swinoujscie", -1, _Q_FLEX | {"name": "Demo Cormorant", "mmsi": 999_000_002, "draught_m": 12.1}),
    ("swinoujscie", 9, _LNG | {"name": "Demo Eider", "loa_m": 295, "beam_m": 46.4, "draught_m": 11.5, "gm_m": 3.4}),
)
_UNDER_WAY = (("tidewater", 999_000_001, 8.0), ("swinoujscie", 999_000_002, 13.8))
_POSITION_EVERY_S = 10
_FORECAST_EVERY_S = 6 * 3600


def fill(desk: Desk) -> None:
    advance(desk)
    now_s = desk.clock() // 600 * 600
    for port_id, hours, ship in _ARRIVALS:
        arrival = {"ship": ship, "port": port_id, "eta": iso(now_s + hours * 3600), "note": "A made-up arrival."}
        desk.arrivals.register(arrival, None, None)


def advance(desk: Desk) -> None:
    """Stand in for the feeds. Everything is a function of the clock, so any worker may do it."""
    now_s = desk.clock()
    if now_s - (last_heard_s(desk.database) or 0) < _POSITION_EVERY_S:
        return
    for port_id, mmsi, speed_kn in _UNDER_WAY:
        port = desk.ports[port_id]
        if now_s - max((held.issued_s for held in desk.forecasts.holdings(port)), default=0) > _FORECAST_EVERY_S:
            for kind, series in _forecasts(desk, port_id, now_s).items():
                desk.forecasts.upload(port, kind, json_bytes(series), {}, None)
        fairway = fairway_of(port.route(None))
        distance_m = np.array([now_s * speed_kn * KNOT_M_S % (0.8 * fairway.length_m)])
        (lat,), (lon,) = fairway.position(distance_m)
        course_deg = fairway.heading_deg[fairway.stretch_at(distance_m)][0] % 360
        position = {"lat": float(lat), "lon": float(lon), "sog_kn": speed_kn, "cog_deg": round(float(course_deg), 1)}
        keep_reports(desk.database, [AisReport(mmsi, "position", None, int(now_s), position)])


def _forecasts(desk: Desk, port_id: str, now_s: float) -> dict[str, Document]:
    time_s = (now_s // 1200 + np.arange(-18, 5 * 72)) * 1200

    def swinging(mean: float, amplitude: float, period_h: float) -> list[float]:
        return [round(mean + amplitude * math.sin(2 * math.pi * t / 3600 / period_h), 2) for t in time_s]

    tide = desk.ports[port_id].gauge(None).sample_tide
    level_m = [round(tide.level_m(t), 3) for t in time_s] if tide else swinging(0.05, 0.3, 53)
    series = {
        "water_level": {"level_m": level_m},
        "wind": {"speed_m_s": swinging(7, 2, 31), "from_deg": swinging(250, 40, 47)},
        "waves": {
            "height_m": swinging(0.5, 0.2, 31),
            "period_s": swinging(5.5, 0.5, 37),
            "from_deg": swinging(290, 20, 47),
        },
    }
    return {kind: {"time": isos(time_s), **columns} for kind, columns in series.items()}
