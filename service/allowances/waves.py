"""The sea, and the depth that a moving keel reaches in it with a stated probability."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array, Real, exp, larger, log, sqrt
from ship_models.units import GRAVITY_M_S2

PEAK_FACTOR = 3.3
"""Assumption: the mean JONSWAP sea."""
PERIODS_S = (2.0, 30.0)
FASTEST_KN = 40
WORST_ANGLE = -1.0
"""Stands for an angle that is not known."""


class Motion(NamedTuple):
    """Of some points of the keel."""

    variance_m2: Array
    mean_period_s: Array


def wave_number_per_m(frequency_rad_s: Real, depth_m: Real) -> Real:
    """k from ω² = g k tanh(k h), by Newton's method from Eckart's estimate."""
    deep = frequency_rad_s**2 * depth_m / GRAVITY_M_S2
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(2):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    number: Real = kh / depth_m
    return number


def jonswap(frequency_rad_s: Array, peak_period_s: Real, peak_factor: float = PEAK_FACTOR) -> Array:
    """Spectral density in m²s for a significant height of 1 m."""

    def shape(x: Array) -> Array:
        peak = np.exp(-((x - 1) ** 2) / (2 * np.where(x <= 1, 0.07, 0.09) ** 2))
        density: Array = x**-5 * np.exp(-1.25 * x**-4) * peak_factor**peak
        return density

    everywhere = np.geomspace(0.3, 30, 2000)
    area = float(np.trapezoid(shape(everywhere), everywhere))
    peak_rad_s = 2 * math.pi / peak_period_s
    return shape(frequency_rad_s / peak_rad_s) / (16 * area * peak_rad_s)


def touch_probability(depth_m: Real, variance_m2: Real, mean_period_s: Real, exposure_s: Real) -> Real:
    """Touches of the bottom as a Poisson process, as in PROTIDE's published method."""
    return 1 - exp(-exposure_s / mean_period_s * exp(-(depth_m**2) / (2 * variance_m2)))


def depth_reached_m(variance_m2: Real, mean_period_s: Real, exposure_s: Real, probability: Real) -> Real:
    """`touch_probability` solved for depth."""
    waves_per_touch = exposure_s / mean_period_s / -log(1 - probability)
    return sqrt(2 * variance_m2 * log(larger(waves_per_touch, 1.0)))
