"""A busy port, driven through the HTTP API: ships that all differ, ten under way, waves, a survey and three boards.

`python -m tests.benchmarks.busy_port 40` measures one case, in a process of its own.
"""

import json
import random
import re
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

from service.app import app_for
from service.desk.desk import Desk
from service.passage.fairway import fairway_of
from service.schemas.times import isos
from service.settings import Settings
from ship_models.units import KNOT_M_S
from tests.support.nmea import position
from tests.support.ships import HOUR, Q_FLEX_REQUEST, T0, iso

PORT = "/v1/ports/tidewater"
UNDER_WAY, BOARDS = 10, 3
READING_EVERY_S, REPORT_EVERY_S = 360, 10
BOOKED_S = 7 * 24 * HOUR
"""The ships that are not under way are expected within this time."""
_FIRST_MMSI = 538_000_000
_TYPES = ("lng_carrier", "tanker", "bulk_carrier", "container_ship")


def cpu_seconds(work):
    started_s = time.process_time()
    work()
    return time.process_time() - started_s


def tide_m(time_s):
    """T0 is two hours before high water."""
    return 2.2 + 1.8 * np.cos(2 * np.pi * (time_s - T0 - 2 * HOUR) / 44_714)


def ship(number):
    chance = random.Random(number)
    lpp_m = chance.uniform(220, 290)
    hull = {"lpp_m": lpp_m, "loa_m": 1.04 * lpp_m, "beam_m": lpp_m / chance.uniform(6, 6.6)}
    loading = {"draught_m": chance.uniform(10.2, 12.0), "gm_m": chance.uniform(2.5, 5)}
    figures = {name: round(value, 2) for name, value in (hull | loading).items()}
    return {"type": _TYPES[number % len(_TYPES)], "name": f"Ship {number}", "mmsi": _FIRST_MMSI + number, **figures}


class BusyPort:
    """Tidewater, with every verdict current. The ten ships stay under way for five readings."""

    def __init__(self, database_url, open_arrivals):
        self.now_s = T0
        self.desk = Desk(Settings(database_url, access_log=False), lambda: self.now_s)
        self.client = app_for(self.desk).test_client()
        self._noise = np.random.default_rng(1)
        self._fairway = fairway_of(self.desk.ports["tidewater"].route(None))
        self._forecast()
        self._put_readings(T0 + np.arange(-24 * HOUR, 1, READING_EVERY_S))
        expected = np.linspace(T0 + HOUR, T0 + BOOKED_S, open_arrivals - UNDER_WAY) // 60 * 60
        self._etas_s = [T0 - 60 - 120 * number for number in range(UNDER_WAY)] + expected.tolist()
        for number, eta_s in enumerate(self._etas_s):
            self.call("POST", "/v1/arrivals", json={"ship": ship(number), "port": "tidewater", "eta": iso(eta_s)})
        self.sail(0)

    def call(self, method, path, **options):
        reply = self.client.open(path, method=method, **options)
        assert reply.status_code < 300, reply.text
        return reply

    def list_reserve_s(self):
        """The yardstick."""
        return median(
            cpu_seconds(lambda: self.call("POST", "/v1/list-reserve", json=Q_FLEX_REQUEST)) for _ in range(100)
        )

    def ais_report_s(self):
        """The mean over one report from each ship under way."""
        self.now_s += REPORT_EVERY_S
        reports = [self.sentence(number) for number in range(UNDER_WAY)]
        return cpu_seconds(lambda: [self.call("POST", "/v1/ais", data=each) for each in reports]) / UNDER_WAY

    def reading_s(self):
        """From the upload until every board shows every arrival as current."""
        self.sail(READING_EVERY_S)
        return cpu_seconds(self.read_the_gauge)

    def sail(self, seconds):
        self.now_s += seconds
        self.call("POST", "/v1/ais", data="\n".join(map(self.sentence, range(UNDER_WAY))))
        self.desk.refresh()

    def read_the_gauge(self):
        self._put_readings(np.array([self.now_s]))
        self.desk.refresh()
        for _ in range(BOARDS):
            arrivals = self.call("GET", f"{PORT}/board").json["arrivals"]
            assert all(each["assessment"]["current"] for each in arrivals)
            assert sum(each["state"] == "under_way" for each in arrivals) == UNDER_WAY

    def sentence(self, number):
        """The ship's AIS report from where its ETA puts it now."""
        fairway = self._fairway
        speeds_m_s = np.array([leg.speed_m_s for leg in fairway.route.legs])
        passing_s = self._etas_s[number] + np.append(0, np.cumsum(np.diff(fairway.waypoint_m) / speeds_m_s))
        distance_m = np.interp([self.now_s], passing_s, fairway.waypoint_m)
        (lat,), (lon,) = fairway.position(distance_m, fairway.bends)
        (speed_m_s,), (course_deg,) = (
            speeds_m_s[fairway.leg_at(distance_m)],
            fairway.course_at(distance_m, fairway.bends),
        )
        return position(_FIRST_MMSI + number, lat, lon, speed_m_s / KNOT_M_S, course_deg % 360)[0]

    def _forecast(self):
        fine_s, hourly_s = (T0 + np.arange(-24 * HOUR, BOOKED_S + 72 * HOUR, step_s) for step_s in (600, HOUR))

        def swinging(mean, amplitude, period_h):
            return mean + amplitude * np.sin(2 * np.pi * hourly_s / HOUR / period_h)

        self._put("forecasts/water_level", fine_s, level_m=tide_m(fine_s))
        self._put("forecasts/wind", hourly_s, speed_m_s=swinging(7, 3, 43), from_deg=swinging(250, 40, 67))
        sea = {"height_m": swinging(0.8, 0.3, 43), "period_s": swinging(7, 1, 53), "from_deg": swinging(290, 30, 67)}
        self._put("forecasts/waves", hourly_s, **sea)

    def _put_readings(self, time_s):
        self._put("observations/water_level", time_s, level_m=tide_m(time_s) + self._noise.normal(0, 0.02, len(time_s)))

    def _put(self, path, time_s, **columns):
        rows = {"time": isos(time_s), **{name: values.round(3).tolist() for name, values in columns.items()}}
        self.call("PUT", f"{PORT}/{path}", json=rows)


def measure(open_arrivals, rounds):
    """Times are in list-reserve requests."""
    with tempfile.TemporaryDirectory() as folder:
        port = BusyPort(f"sqlite:///{folder}/keelroom.db", open_arrivals)
        return {
            "ais_report": median(port.ais_report_s() / port.list_reserve_s() for _ in range(rounds)),
            "reading": median(port.reading_s() / port.list_reserve_s() for _ in range(rounds)),
            "peak_mb": int(re.search(r"VmHWM:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1000,
        }


if __name__ == "__main__":
    print(json.dumps(measure(int(sys.argv[1]), rounds=int(sys.argv[2]) if sys.argv[2:] else 1)))
