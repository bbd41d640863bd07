"""A made-up station: plain cosines, and weather that fades by a tenth each hour."""

from functools import cache

import numpy as np

from service.sea.series import Series
from service.sea.tide.fitting import fit_tide
from tests.support.ships import HOUR, T0

DAY = 24 * HOUR
MEAN_M = 2.0
WAVES = {"M2": (28.9841042, 1.2), "S2": (30.0, 0.35), "N2": (28.4397295, 0.2), "K1": (15.0410686, 0.15)}
"""Degrees an hour, and metres."""
KEEPS, HOURLY_M = 0.9, 0.05
CONSTANTS_ALONE = {
    "format": 1,
    "mean_m": MEAN_M,
    "constants": [
        {"name": "M2", "amplitude_m": 1.2, "phase_deg": 110},
        {"name": "S2", "amplitude_m": 0.35, "phase_deg": 150},
        {"name": "K1", "amplitude_m": 0.15, "phase_deg": 200},
    ],
}


def levels(time_s, level_m):
    time_s = np.asarray(time_s, dtype=float)
    return Series(time_s, {"level_m": level_m + np.zeros_like(time_s)})


def true_tide_m(time_s):
    return MEAN_M + sum(size_m * np.cos(np.radians(speed * (time_s - T0) / HOUR)) for speed, size_m in WAVES.values())


def record(days, start_s=T0, step_s=HOUR, seed=1, tide_m=true_tide_m):
    weather_m = np.random.default_rng(seed).normal(0, HOURLY_M, days * 24 + 1)
    for hour in range(1, len(weather_m)):
        weather_m[hour] += KEEPS * weather_m[hour - 1]
    time_s = start_s + np.arange(0, days * DAY, step_s)
    return levels(
        time_s, (tide_m(time_s) + np.interp((time_s - start_s) / HOUR, range(len(weather_m)), weather_m)).round(3)
    )


@cache
def fitted_tide():
    """To the year before T0."""
    return fit_tide(record(366, T0 - 366 * DAY))[0]
