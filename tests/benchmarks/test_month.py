"""A month with a gauge every six minutes and 20 open arrivals: how the database grows, and what that costs.

BENCH_DAYS in the environment shortens the month.
"""

import os
import shutil
import time
from statistics import median

import numpy as np
import pytest

from service.desk.desk import Desk
from service.formats.documents import json_bytes
from service.schemas.times import isos
from service.settings import Settings
from tests.support.ships import HOUR, Q_FLEX, T0, iso

DAYS = float(os.environ.get("BENCH_DAYS", 30))
STEP_S, OPEN_ARRIVALS, SPACING_S = 360, 20, 3 * HOUR
WATCHED_S = 12 * HOUR
"""For so long after the first day, and again at the end, each reading comes by itself. In between, to keep the run
short, six hours of them come at a time."""


def tide_m(time_s):
    return 2.2 + 1.8 * np.sin(2 * np.pi * time_s / 44_714)


class Port:
    """Tidewater. Every three hours a ship is closed and another registered, and every six there are new forecasts."""

    def __init__(self, path, now_s=T0):
        self.path, self.now_s = path, now_s
        self.desk = Desk(Settings(f"sqlite:///{path}"), lambda: self.now_s)
        self.noise = np.random.default_rng(1)

    def upload(self, kind, time_s, measured=False, **columns):
        rows = {"time": isos(time_s), **{name: values.round(3).tolist() for name, values in columns.items()}}
        self.desk.forecasts.upload(self.desk.ports["tidewater"], kind, json_bytes(rows), {}, None, measured)

    def read(self, count=1):
        """A surge of 0.2 m that comes and goes, and 2 cm of noise."""
        time_s = self.now_s + STEP_S * np.arange(1, count + 1)
        self.now_s = float(time_s[-1])
        surge_m = 0.2 * np.sin(time_s / (9 * HOUR)) + self.noise.normal(0, 0.02, count)
        self.upload("water_level", time_s, True, level_m=tide_m(time_s) + surge_m)
        self.desk.refresh()

    def forecast(self):
        fine_s, hourly_s = (self.now_s + np.arange(0, 120 * HOUR, step_s) for step_s in (600, HOUR))
        self.upload("water_level", fine_s, level_m=tide_m(fine_s) + self.noise.normal(0, 0.03))
        wind_m_s = 7 + 3 * np.sin(hourly_s / (7 * HOUR)) + self.noise.normal(0, 0.5)
        self.upload("wind", hourly_s, speed_m_s=wind_m_s, from_deg=250 + 40 * np.sin(hourly_s / (11 * HOUR)))

    def keep_the_book(self):
        arrivals = self.desk.arrivals.open_ones("tidewater")
        for arrival in (over := [each for each in arrivals if each.eta_s < self.now_s - 2 * HOUR]):
            self.desk.arrivals.amend(arrival.id, {"status": "closed"}, arrival.version, None)
        for number in range(1, OPEN_ARRIVALS - len(arrivals) + len(over) + 1):
            eta_s = (arrivals[-1].eta_s if arrivals else self.now_s) + number * SPACING_S
            ship = Q_FLEX | {"draught_m": 11.6 + eta_s // SPACING_S % 9 / 10}
            self.desk.arrivals.register({"ship": ship, "port": "tidewater", "eta": iso(eta_s)}, None, None)

    def run(self, until_s, at_once):
        forecast_s = -np.inf
        while self.now_s < until_s:
            if self.now_s - forecast_s >= 6 * HOUR:
                forecast_s = self.now_s
                self.forecast()
            self.read(at_once)
            self.keep_the_book()

    def growth_bytes(self):
        """For each reading, with all else that happens meanwhile."""
        before_bytes = self.size_bytes()
        self.run(self.now_s + WATCHED_S, 1)
        return (self.size_bytes() - before_bytes) * STEP_S / WATCHED_S

    def size_bytes(self):
        with self.desk.database.reading() as connection:
            pages, size = (
                connection.exec_driver_sql(f"PRAGMA {name}").scalar() for name in ("page_count", "page_size")
            )
        return pages * size

    def copy(self, path):
        self.desk.database.close()
        return Port(shutil.copy(self.path, path), self.now_s)


def cpu_seconds(work):
    started_s = time.process_time()
    work()
    return time.process_time() - started_s


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """The port on its second day and at the month's end, and its growth at each."""
    folder = tmp_path_factory.mktemp("month")
    port = Port(folder / "month.db")
    port.run(T0 + 24 * HOUR, 60)
    growth_bytes = {"on day 2": port.growth_bytes()}
    early = port.copy(folder / "early.db")
    port.run(T0 + DAYS * 24 * HOUR, 60)
    return early, port, growth_bytes | {"at the month's end": port.growth_bytes()}


def board_seconds(port):
    return median(cpu_seconds(lambda: json_bytes(port.desk.board("tidewater", None))) for _ in range(5))


def test_the_growth_and_an_upload(month, ratio, report):
    early, late, growth_bytes = month
    for when, each_bytes in growth_bytes.items():
        report(f"Database growth for each reading, {when}", each_bytes / 1000, " kB", at_most=12)
    slower = ratio(lambda: cpu_seconds(late.read), lambda: cpu_seconds(early.read))
    report("An upload at the month's end ÷ one on day 2", slower)


def test_a_board_read(month, ratio, report):
    early, late, _ = month
    slower = ratio(lambda: board_seconds(late), lambda: board_seconds(early))
    report("A board read at the month's end ÷ one on day 2", slower)
