"""A carrier that draws 12 m, and a port whose bar of 12.8 m leaves its short until the level is about +0.55 m."""

import tomllib

from service.app import app_for
from service.desk.desk import Desk
from service.schemas.times import iso
from service.settings import Settings
from tests.support.ships import HOUR, T0

CARRIER = {
    "type": "lng_carrier",
    "containment": "membrane",
    "loa_m": 300,
    "lpp_m": 288,
    "beam_m": 48,
    "depth_m": 26.5,
    "draught_m": 12,
    "displacement_t": 129_000,
    "gm_m": 4.5,
}
BAR_TOML = """
id = "bar"
water_density_kg_m3 = 1025
{keys}
[[gauges]]
id = "pier"
unit = "m"
time_zone = "UTC"
datum_offset_m = {offset_m}

[[routes]]
id = "in"
waypoints = [
  {{ name = "Sea", lat = 54.0, lon = 14.0 }},
  {{ name = "Buoy", lat = 54.05, lon = 14.0 }},
  {{ name = "Heads", lat = 54.1, lon = 14.0 }},
]
legs = [{{ depth_m = 20, speed_kn = 10 {sea} }}, {{ depth_m = 12.8, speed_kn = 7 }}]
"""


def change_of_speed_s(before_kn, after_kn, length_m=300):
    """How much later a ship is for a change of speed, summed metre by metre.

    It holds the lower speed while any of its length is on that leg, and slows by a knot in each ship length.
    """
    slower_kn, faster_kn = sorted((before_kn, after_kn))
    slowing_m = (faster_kn - slower_kn) * length_m if before_kn > after_kn else 0
    speeds_kn = [slower_kn] * (length_m // 2) + [slower_kn + (m + 0.5) / length_m for m in range(round(slowing_m))]
    return sum(1 / each - 1 / faster_kn for each in speeds_kn) * 3600 / 1852


def bar_toml(keys="", offset_m=0, sea=""):
    return BAR_TOML.format(keys=keys, offset_m=offset_m, sea=sea)


def bar_port(**keys):
    return tomllib.loads(bar_toml()) | keys


def at(hours):
    return iso(T0 + hours * HOUR)


class Bar:
    """The port, served from a folder and a database of its own. Opening it again is a restart."""

    def __init__(self, folder, database_url, clock, **port):
        (folder / "bar.toml").write_text(bar_toml(**port))
        self.desk = Desk(Settings(database_url, ports_dir=folder, access_log=False), clock)
        self.client = app_for(self.desk).test_client()

    def put(self, body, kind="water_level", to="forecasts", status=200, **query):
        content = {"data": body} if isinstance(body, str) else {"json": body}
        reply = self.client.put(f"/v1/ports/bar/{to}/{kind}", query_string=query, **content)
        assert reply.status_code == status, reply.json
        return reply.json

    def measure(self, body, kind="water_level", **query):
        return self.put(body, kind, "observations", **query)

    def get(self, kind="water_level", of="forecasts", **query):
        return self.client.get(f"/v1/ports/bar/{of}/{kind}", query_string=query).json

    def plan(self, hours=1, **keys):
        period = {"from": at(hours), "to": at(hours + 1), "departure": at(hours)}
        reply = self.client.post("/v1/passages/plan", json={"ship": CARRIER, "port": "bar", **period, **keys})
        assert reply.status_code == 200, reply.json
        return reply.json

    def verdict(self, hours=1, **keys):
        """With the codes of its doubts."""
        passage = self.plan(hours, **keys)["passage"]
        return passage["verdict"], *sorted({doubt["code"] for doubt in passage["doubts"]})
