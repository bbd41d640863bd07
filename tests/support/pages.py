"""A port for each test of the pages, on a server that they share.

The route runs due north along 14° E, in two legs of 3.0 NM: a bar of 12.8 m in a channel 300 m wide, then 16 m. The
ship draws 12 m, so it is go on a level of +1 m and no_go on −0.5 m.
"""

import time
from urllib.parse import urlencode

from tests.support.harbour import SHIP, fix
from tests.support.ships import HOUR, iso, series

REFUSAL = "Failed to load resource"
PORT_FILE = """
id = "{id}"
name = "Port <i>{id}</i>"
time_zone = "Europe/Warsaw"
water_density_kg_m3 = 1025
stations = [{{ id = "buoy" }}]
gauges = [{{ id = "pier", unit = "m", time_zone = "UTC", datum_offset_m = 0 }}]

[[routes]]
id = "in"
berth = {{ depth_m = 15, gauge = "pier" }}
waypoints = [
  {{ name = "Sea", lat = 54.0, lon = 14.0 }},
  {{ name = "Buoy", lat = 54.05, lon = 14.0, abort = true }},
  {{ name = "Berth", lat = 54.1, lon = 14.0 }},
]
legs = [
  {{ depth_m = 12.8, speed_kn = 8, min_speed_kn = 4, max_speed_kn = 10, channel = {{ width_m = 300, side_slope = 5, trench_height_m = 2 }} }},
  {{ depth_m = 16, speed_kn = 8, channel = {{ width_m = 300, side_slope = 5, trench_height_m = 2 }} }},
]
"""  # noqa: E501 (a TOML inline table cannot be broken)


def long_port_file(waypoints):
    """Its waypoints are 0.3 NM apart, with names that do not all fit on a chart."""
    points = [f'{{ name = "Leading light no. {n}", lat = {54 + n / 200}, lon = 14.0 }}' for n in range(waypoints)]
    legs = ["{ depth_m = 15, speed_kn = 8 }"] * (waypoints - 1)
    route = f'[[routes]]\nid = "in"\nwaypoints = [{", ".join(points)}]\nlegs = [{", ".join(legs)}]'
    return f'id = "long-{waypoints}"\nwater_density_kg_m3 = 1025\n{route}\n'


def ruled_port_file(port_id):
    """With limits. The outer leg is the deeper, but its rule set leaves it the least margin."""
    rules = """
limits = { max_wind_m_s = 17, max_beam_m = 49 }
rules = { water_level_error_m = 0.4 }
rule_sets = [{ name = "Outer", zones = ["outer"], rules = { min_gross_ratio = 0.2 } }]
"""
    text = PORT_FILE.format(id=port_id).replace("depth_m = 12.8", 'zone = "outer", depth_m = 14.5')
    return rules + text.replace("depth_m = 16", "depth_m = 14.2")


def tidal_port_file(port_id):
    tide = "datum_offset_m = 0, sample_tide = { mean_m = 2, amplitude_m = 1.5 }"
    return "illustration = true" + PORT_FILE.format(id=port_id).replace("datum_offset_m = 0", tide)


def in_hours(hours):
    """On a whole minute."""
    return iso((time.time() + hours * HOUR) // 60 * 60)


def results(page, module, function, cases):
    """What a function of the pages' own returns for each list of arguments."""
    script = """async ([module, name, cases]) => {
        const found = (await import(`/static/${module}.js`))[name];
        return JSON.parse(JSON.stringify(cases.map((each) => found(...each))));
    }"""
    return page.evaluate(script, [module, function, [list(case) for case in cases]])


class ServedPort:
    def __init__(self, server, port_id, mmsi=538_000_001):
        self.server, self.id, self.mmsi = server, port_id, mmsi
        self.board_url = f"{server.url}/board#{port_id}"

    def call(self, method, path, **options):
        reply = self.server.call(method, path, **options)
        assert reply.ok, reply.text
        return reply.json()

    def level(self, level_m, **query):
        """A number, or a function of the seconds since it begins, from an hour ago for four days."""
        rows = series(96, 1800, time.time() // 60 * 60 - HOUR, level_m=level_m)
        self.call("PUT", f"/v1/ports/{self.id}/forecasts/water_level", json=rows, params=query)

    def expect(self, hours=2, call=None, **ship):
        arrival = {"ship": SHIP | ship, "port": self.id, "eta": in_hours(hours), **(call or {})}
        return self.call("POST", "/v1/arrivals", json=arrival)

    def arrivals(self):
        return self.call("GET", "/v1/arrivals", params={"port": self.id})["arrivals"]

    def hear(self, along_m, aside_m=0, kn=8):
        self.call("POST", "/v1/ais", data="\n".join(fix(along_m, aside_m, kn, mmsi=self.mmsi, heading=0)))

    def link(self, ship=SHIP, **values):
        """To the pilot's page."""
        inputs = {"port": self.id, "departure": in_hours(2)} | {f"ship.{name}": value for name, value in ship.items()}
        return f"{self.server.url}/#{urlencode(inputs | values)}"
