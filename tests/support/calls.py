"""Steps of a call at the harbour. Its ship draws 12 m, and its survey tolerance is 0.1 m."""

import re

from service.schemas.port.grid_file import grid_bytes
from tests.support import beds
from tests.support.harbour import LENGTH_M, SHIP
from tests.support.ships import HOUR, T0, iso, series

MAST = 'stations = [{ id = "mast" }]'


MOORED = {"kn": 0, "status": 5}


SURVEYED = """
id = "bar"
water_density_kg_m3 = 1025
chart_datum = "LAT"
survey = { grid = "../strip.grid", cross_track_m = 30 }
gauges = [{ id = "pier", unit = "m", time_zone = "UTC", datum_offset_m = 0 }]

[[routes]]
id = "in"
waypoints = [{ name = "Sea", lat = 54.0, lon = 14.0 }, { name = "Berth", lat = 54.027, lon = 14.0 }]
legs = [{ depth_m = 15, speed_kn = 6 }]
"""


def put(harbour, kind, rows, to="forecasts", **query):
    reply = harbour.client.put(f"/v1/ports/bar/{to}/{kind}", json=rows, query_string=query)
    assert reply.status_code == 200, reply.json


def passage(harbour, hours, from_hours=None, **more):
    first_s, departure_s = (T0 + each * HOUR for each in (hours if from_hours is None else from_hours, hours))
    period = {"from": iso(first_s), "to": iso(departure_s + HOUR), "departure": iso(departure_s)}
    reply = harbour.client.post("/v1/passages/plan", json={"ship": SHIP, "port": "bar", **period, **more})
    assert reply.status_code == 200, reply.json
    return reply.json["passage"]


def come_alongside(harbour):
    harbour.sail(500)
    harbour.sail(LENGTH_M - 400, after_s=2600, kn=2)
    harbour.sail(LENGTH_M, after_s=170, **MOORED)


def low_water(harbour, hour, level_m, usual_m, metres_an_hour=0.8):
    def level(since_s):
        return min(usual_m, level_m + abs(since_s / HOUR - hour) * metres_an_hour)

    put(harbour, "water_level", series(120, 1800, level_m=level))


def loading_ship(port):
    """From 9.4 m to 10.7 m in a stay of 20 hours, so loaded by the 19th hour. The berth has 12 m."""
    harbour = port(berth="depth_m = 12.0", bar_m=16)
    harbour.level(0, 120)
    return harbour, harbour.register(0, {"draught_m": 9.4}, stay_s=20 * HOUR, draught_after_m=10.7)


def at_its_low_water(harbour):
    """12 - 0.9 - 10.7 = 0.4 m gross, where a tenth of the draught is required. At 9.4 m it would have 1.7 m."""
    harbour.clock.now_s = T0 + 19 * HOUR
    low_water(harbour, 19, -0.9, 0, 0.3)
    harbour.sail(LENGTH_M, **MOORED)


def restrict(harbour, **terms):
    reply = harbour.client.post("/v1/ports/bar/restrictions", json={"route": "in", **terms})
    assert reply.status_code == 201, reply.json


def closed_areas(harbour, path):
    reply = harbour.client.get(f"{path}/s129")
    assert reply.status_code == 200, reply.json
    return len(re.findall("<UnderKeelClearanceNonNavigableArea", reply.text))


def surveyed(port, tmp_path, depth, text=SURVEYED):
    (tmp_path / "strip.grid").write_bytes(grid_bytes(beds.grid(depth, 0.1)))
    harbour = port(whole=text)
    harbour.level(1, 96)
    return harbour
