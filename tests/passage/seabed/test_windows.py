"""Windows on a grid, against a ship that is moved along it a few metres at a time."""

import numpy as np
import pytest

from service.schemas.times import unix_s
from ship_models.units import KNOT_M_S
from tests.support.beds import grid, surveyed_port
from tests.support.ships import Q_FLEX, T0, plan_request, series, sine

LENGTH_M, HALF_WIDTH_M, CELL_M, SPEED_M_S = 12_000, 100, 40, 3 * KNOT_M_S
NEEDED_M = 12.5 * 1.2
"""By the gross criterion, which at this speed is the one that binds."""


@pytest.mark.parametrize(("seed", "direction"), [(1, "in"), (2, "out"), (3, "in"), (4, "out")])
def test_no_window_opens_early_or_closes_late_and_little_time_is_lost(calculator, seed, direction):
    random, tide = np.random.default_rng(seed), sine(2.0)
    shoals = random.uniform((-150, 0, 1, 60), (150, LENGTH_M, 4, 500), (8, 4))

    def depth_m(x, y):
        rises_m = [height * np.exp(-((x - a) ** 2 + (y - b) ** 2) / size**2) for a, b, height, size in shoals]
        return 18 - np.max(rises_m, axis=0) - 0.1 * random.random(len(x))

    bed = grid(depth_m, cell_m=CELL_M, box=(-400, -400, 400, LENGTH_M + 400))
    leg = {"speed_kn": 3, "channel": {"width_m": 2 * HALF_WIDTH_M}}
    port = surveyed_port(bed, ((0, 0), (0, LENGTH_M)), leg, rules={"min_gross_ratio": 0.2})
    level, ship = series(30, level_m=tide), Q_FLEX | {"loa_m": 315}
    windows = calculator.plan(plan_request(port, 24, ship, level) | {"direction": direction})["windows"]

    row, column = np.divmod(bed.keys, bed.lattice.columns)
    east_m, north_m = (column + 0.5) * CELL_M - 400, (row + 0.5) * CELL_M - 400
    across = np.abs(east_m) - CELL_M / 2 <= HALF_WIDTH_M
    run_m = np.arange(0, LENGTH_M + 1, 10)
    under = np.abs(north_m[across] - (run_m if direction == "in" else LENGTH_M - run_m)[:, None]) <= (315 + CELL_M) / 2
    least_m = np.where(under, bed.values[0, across] / 100, np.inf).min(axis=1)
    departures_s = np.arange(0, 24 * 3600, 30)
    level_m = np.interp(
        departures_s[:, None] + run_m / SPEED_M_S, np.arange(len(level["time"])) * 600, level["level_m"]
    )
    is_safe = (least_m + level_m >= NEEDED_M - 1e-9).all(axis=1)

    is_go = np.zeros(len(departures_s), dtype=bool)
    for window in windows:
        within = (departures_s >= unix_s(window["start"]) - T0) & (departures_s <= unix_s(window["end"]) - T0)
        is_go |= within & (window["verdict"] == "go")
    assert 0.1 < is_safe.mean() < 0.95
    assert not (is_go & ~is_safe).any()
    assert is_go.sum() > 0.95 * is_safe.sum()
