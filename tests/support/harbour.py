"""A small port with an operator at its API, for the tests of arrivals.

Its route runs due north along 14° E: a bar of 12.8 m in a channel 300 m wide, then open water. The ship draws 12 m,
so it is go on a level of +1 m and no_go on −0.5 m.
"""

import math

from service.app import app_for
from service.desk.desk import Desk
from service.settings import Settings
from tests.support.nmea import position
from tests.support.ships import HOUR, T0, iso, series

MMSI, IMO = 538_000_001, 9_307_839
SHIP = {"type": "lng_carrier", "name": "Example", "loa_m": 300, "lpp_m": 288, "beam_m": 48, "draught_m": 12, "gm_m": 4}
LENGTH_M = 11_131
PORT_FILE = """
id = "bar"
water_density_kg_m3 = 1025
retention_days = 30
limits = {{ max_loa_m = 320, max_beam_m = 51 }}
gauges = [{{ id = "pier", unit = "m", time_zone = "UTC", datum_offset_m = 0 }}]

[[routes]]
id = "in"
waypoints = [
  {{ name = "Sea", lat = 54.0, lon = 14.0 }},
  {{ name = "Buoy", lat = 54.05, lon = 14.0, abort = true }},
  {{ name = "Berth", lat = 54.1, lon = 14.0 }},
]
legs = [
  {{ depth_m = {bar_m}, speed_kn = 8, channel = {{ width_m = 300, side_slope = 5, trench_height_m = 2 }} }},
  {{ depth_m = 16, speed_kn = 8, max_speed_kn = 9 }},
]
"""


class Harbour:
    """One replica. Another on the same database is a second `Harbour`, and so is a restart."""

    def __init__(self, folder, database_url, clock, bar_m=12.8, edit=str):
        """`edit` changes the text of the port file."""
        self.folder, self.database_url, self.clock = folder, database_url, clock
        self.ports_dir = folder / f"ports-{bar_m}"
        self.ports_dir.mkdir(exist_ok=True)
        (self.ports_dir / "bar.toml").write_text(edit(PORT_FILE.format(bar_m=bar_m)))
        settings = Settings(database_url, self.ports_dir, access_log=False, bundled_ports=False)
        self.desk = Desk(settings, clock)
        self.client = app_for(self.desk).test_client()

    def level(self, level_m, hours=24):
        rows = series(hours, 1800, self.clock() // 1800 * 1800, level_m=level_m)
        reply = self.client.put("/v1/ports/bar/forecasts/water_level", json=rows)
        assert reply.status_code == 200, reply.json

    def register(self, hours=1, ship=None, **more):
        body = {"ship": SHIP | {"mmsi": MMSI} | (ship or {}), "port": "bar", "eta": iso(T0 + hours * HOUR), **more}
        reply = self.client.post("/v1/arrivals", json=body)
        assert reply.status_code == 201, reply.json
        return reply.location

    def get(self, path):
        reply = self.client.get(path)
        assert reply.status_code == 200, reply.json
        return reply.json

    def amend(self, path, **changes):
        return self.client.patch(path, json={"version": self.get(path)["version"], **changes})

    def hear(self, *sentences):
        reply = self.client.post("/v1/ais", data="\n".join(sentences))
        assert reply.status_code == 200, reply.json
        return reply.json

    def sail(self, along_m, aside_m=0, kn=8, course=0, after_s=10, **more):
        self.clock.now_s += after_s
        return self.hear(*fix(along_m, aside_m, kn, course, **more))

    def board(self):
        return self.get("/v1/ports/bar/board")

    def history(self, path):
        """The oldest first."""
        return self.get(f"{path}/assessments")["assessments"][::-1]

    def events(self, kind=None):
        return [each for each in self.get("/v1/events?limit=500")["events"] if kind in (None, each["type"])]


def fix(along_m, aside_m=0, kn=8, course=0, mmsi=MMSI, status=0, **more):
    lat = 54 + 0.1 * along_m / LENGTH_M
    return position(
        mmsi, lat, 14 + aside_m / (111_320 * math.cos(math.radians(lat))), kn, course, status=status, **more
    )


def codes_of(findings):
    return [each["code"] for each in findings]
