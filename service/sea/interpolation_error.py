"""A straight line between two rows lies above a curve that sags. This takes off what their curvature implies."""

import math

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.series import SEAM_S, Series, merged

STRAIGHT_S = 900.0
"""Over this step a tide with a range of 7 m sags by 7 mm."""
NOISY_S = 1800.0
"""Over a step this short, a bend that shows at only one of its ends is a gauge's noise."""
TIDE_RAD_S = 2 * math.pi / (12 * 3600)
"""The sag is exact for a half-daily tide, and a little too large for any slower change."""
OVERTIDES = 0.1
"""Assumption: the share of the sag that is added for a curve that is no pure sine."""


def with_sag(levels: Series, max_gap_s: float) -> Series:
    """The same rows, and more between those that are far apart wherever the curve lies below the line."""
    time_s, level_m = levels.time_s, levels.columns["level_m"]
    step_s = np.diff(time_s)
    coarse = (step_s > STRAIGHT_S) & (step_s <= max_gap_s)
    if not coarse.any():
        return levels
    breaks = (step_s > max_gap_s) | (step_s <= SEAM_S)
    at_start_m, from_start = _sag_m(time_s, level_m, breaks)
    at_end_m, from_end = (each[::-1] for each in _sag_m(-time_s[::-1], level_m[::-1], breaks[::-1]))
    # At either end of the rows the curve may bend as hard as it does anywhere near.
    at_start_m, at_end_m = (
        np.where(np.isnan(at_start_m), _at_an_end(at_end_m, step_s), at_start_m),
        np.where(np.isnan(at_end_m), _at_an_end(at_start_m[::-1], step_s[::-1])[::-1], at_end_m),
    )
    agreed_m, is_short = np.minimum(at_start_m, at_end_m), step_s <= NOISY_S
    at_start_m, at_end_m = np.where(is_short, agreed_m, at_start_m), np.where(is_short, agreed_m, at_end_m)
    steps = np.flatnonzero(coarse & (np.maximum(at_start_m, at_end_m) > 1e-4))
    extra = np.ceil(step_s[steps] / STRAIGHT_S).astype(int) - 1
    step = np.repeat(steps, extra)
    nth = np.arange(len(step)) - np.repeat(extra.cumsum() - extra, extra) + 1
    added_s = np.round(time_s[step] + step_s[step] * nth / np.repeat(extra + 1, extra))
    share = (added_s - time_s[step]) / step_s[step]
    first_m, last_m = at_start_m[step], at_end_m[step]
    weight = ((1 + share) / 3 - from_start[step]) / (1 - from_start[step] - from_end[step])
    cubic_m = first_m + weight * (last_m - first_m) + OVERTIDES * np.maximum(first_m, last_m)
    sag_m = 4 * share * (1 - share) * np.maximum(cubic_m, 0)
    return merged(levels, Series(added_s, {"level_m": np.interp(added_s, time_s, level_m) - sag_m}))


def _sag_m(time_s: Array, level_m: Array, breaks: NDArray[np.bool_]) -> tuple[Array, Array]:
    """For each step, the sag at its middle that the bend at its start implies; NaN where nothing leads up to it.

    And the share of the step at which that bend applies, which is the mean of the three times that give it.
    """
    start_s, step_s = time_s[:-1], np.diff(time_s)
    unbroken_since_s = np.maximum.accumulate(np.where(np.append(True, breaks[:-1]), start_s, -np.inf))
    # A slope over much less than the step would be mostly the gauge's noise.
    back_s = np.minimum(np.maximum(np.append(0, step_s[:-1]), step_s / 4), start_s - unbroken_since_s)
    back_s = np.where(back_s >= step_s / 8, back_s, np.nan)
    bend_m_s = np.diff(level_m) / step_s - (level_m[:-1] - np.interp(start_s - back_s, time_s, level_m)) / back_s
    near = np.cos(np.minimum(TIDE_RAD_S * step_s / 2, math.radians(75)))
    far = np.cos(np.minimum(TIDE_RAD_S * (step_s / 2 + back_s), math.pi))
    sag_m: Array = bend_m_s * back_s * (1 - near) / np.maximum(near - far, 1e-12)
    return sag_m, np.fmax(1 - back_s / step_s, 0) / 3


def _at_an_end(inner_m: Array, step_s: Array) -> Array:
    """As large as at the next two rows, or as a sine through those would have it."""
    next_m = np.nan_to_num(inner_m)
    further_m = np.append(next_m[1:], next_m[-1])
    by_a_sine_m = 2 * np.cos(TIDE_RAD_S * step_s) * next_m - further_m
    largest_m: Array = np.maximum(np.maximum(np.abs(next_m), np.abs(further_m)), by_a_sine_m)
    return largest_m
