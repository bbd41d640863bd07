"""By how much the latest readings are worse than was expected: one rule for the height of tide and for the weather."""

import numpy as np

from service.allowances.elementary import Array, least_between
from service.sea.series import SEAM_S, WORSE, Series
from ship_models.units import HOUR_S

RECENT_S = HOUR_S
SEAM_FADE_S = 6 * HOUR_S
SWING_SIDE_S = 1.25 * HOUR_S
"""A crest or a trough stands out from the readings this far to each side. That finds periods of up to four hours."""
SWING_MEMORY_S = (5 * HOUR_S, 8 * HOUR_S)
LONE_SWING_MEMORY_S = (2 * HOUR_S, 3 * HOUR_S)
"""A swing counts in full up to the first age, and not at all from the second. One that goes only one way, less long."""
SWING_M = (0.08, 0.16)
"""Assumption: a lower swing is an ordinary gauge's, and a higher one counts in full."""
TROUGH_DEVIATIONS = 1.9
"""An irregular swing is this many standard deviations below its trend 3 % of the time. A regular one never is."""


def present_excess(time_s: Array, worse: Array) -> float:
    """One good reading does not outweigh the hour before it, and a lull does not outweigh a swing within that hour."""
    worse = worse[time_s >= time_s[-1] - RECENT_S]
    swings = worse[np.minimum.accumulate(worse) < (worse + worse[-1]) / 2]
    return float(max(worse[-1], np.median(worse), *swings))


def explained(expected: Series, name: str, last_s: float, time_s: Array) -> Array:
    """How much of an excess at `last_s` the forecast of each later time has taken up.

    A later run that has come down to the gauge must not be lowered again. One that has leapt away from it must.
    """
    seams = np.flatnonzero((np.diff(expected.time_s) <= SEAM_S) & (expected.time_s[:-1] >= last_s))
    worsens = WORSE.get(name, 1) * np.nan_to_num(np.diff(expected.continuous[name])[seams])
    seams_s = expected.time_s[seams + 1]
    worsens *= np.where(worsens > 0, 1, np.exp(-(seams_s - last_s) / SEAM_FADE_S))
    taken_up: Array = np.append(0, worsens.cumsum())[seams_s.searchsorted(time_s, side="right")]
    return taken_up


def trough_m(time_s: Array, residual_m: Array) -> tuple[float, float]:
    """Where the readings swing about their trend, as in a seiche: the residual in a trough, and its weight."""
    recent = time_s > time_s[-1] - SWING_MEMORY_S[1]
    age_s, residual_m, time_s = time_s[-1] - time_s[recent], residual_m[recent], time_s[recent]
    if len(time_s) < 3 or np.ptp(residual_m) <= SWING_M[0]:
        return float(residual_m[-1]), 0.0
    crests_m, dips_m = _standing_out_m(time_s, residual_m), _standing_out_m(time_s, -residual_m)
    held, lone = (np.interp(age_s, each, (1, 0)) for each in (SWING_MEMORY_S, LONE_SWING_MEMORY_S))
    height_m = max(min((crests_m * held).max(), (dips_m * held).max()), (np.maximum(crests_m, dips_m) * lone).max())
    slope, now_m = np.polyfit(-age_s / HOUR_S, residual_m, 1)
    below_m = now_m - slope * age_s / HOUR_S - residual_m
    under_m = min((below_m * held).max(), TROUGH_DEVIATIONS * np.sqrt(np.average(below_m**2, weights=held)))
    # A few swings can tilt the trend by themselves, so only a rise beyond that is believed.
    tilt_m = min(max(slope * age_s.mean() / HOUR_S, 0.0), height_m / 2)
    return float(now_m - tilt_m - under_m), float(np.interp(height_m, SWING_M, (0, 1)))


def _standing_out_m(time_s: Array, values_m: Array) -> Array:
    """How far each value is above the lowest before it and the lowest after it, whichever is less."""
    rows = np.arange(len(time_s))
    before_m = least_between(values_m, time_s.searchsorted(time_s - SWING_SIDE_S), rows + 1)
    after_m = least_between(values_m, rows, time_s.searchsorted(time_s + SWING_SIDE_S, side="right"))
    heights_m: Array = values_m - np.maximum(before_m, after_m)
    return heights_m
