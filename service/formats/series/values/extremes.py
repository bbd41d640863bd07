"""Tables of high and low waters: known by their marks or by their shape, and filled in along a half cosine."""

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.errors import TooLargeError
from service.sea.series import Series

SHORTEST_HALF_TIDE_S = 2 * 3600.0
LONGEST_HALF_TIDE_S = 17 * 3600.0
"""A diurnal tide may take this long to fall."""
LONGEST_STAND_S = 4.5 * 3600
"""Assumption: the two of a double high or low water lie no further apart."""
HALF_COSINE_STEP_S = 360.0
ROWS_PER_EXTREME = 66
"""About as many as each is filled in to."""
_TIDE_S = 44_714.0
"""The period of M2."""
_ON_THE_BEAT_S = 1200.0
"""Assumption: how near a tide must be to the time that the tides around it suggest."""


def by_rhythm(others_s: Array, early_s: float, late_s: float) -> float | None:
    """Which of two times is that of a high or low water. None if the other rows keep no rhythm that tells.

    The tides a lunar day away tell best, as the two tides of one day may be unlike.
    """
    before_s, after_s = np.unique(others_s[others_s < early_s])[-9:], np.unique(others_s[others_s > late_s])[:9]
    time_s, here = np.concatenate([before_s, [np.nan], after_s]), len(before_s)
    if len(time_s) < 3 or np.median(np.diff(np.delete(time_s, here))) < SHORTEST_HALF_TIDE_S:
        return None
    rows = 4 if max(len(before_s), len(after_s)) > 4 else 2
    periods_s = time_s[rows:] - time_s[:-rows]
    periods_s = periods_s[~np.isnan(periods_s)]
    period_s = np.median(periods_s) if len(periods_s) > 1 else rows / 2 * _TIDE_S
    sides = [side for side in (-1, 1) if 0 <= here + side * rows < len(time_s)]
    # Between two tides, a period that drifts does less harm than beyond the last one.
    steadiness_s = _ON_THE_BEAT_S * (1.3 if rows == 2 else 2 if len(sides) == 2 else 0.7)
    if (np.abs(periods_s - period_s) > steadiness_s).any():
        return None
    expected_s = np.nanmean([time_s[here + side * rows] - side * period_s for side in sides] or time_s)
    return next((each for each in (early_s, late_s) if abs(each - expected_s) < _ON_THE_BEAT_S), None)


def looks_like_extremes(series: Series, is_broken: NDArray[np.bool_] | np.bool_ = np.False_) -> bool:
    """Rows at irregular times, a tide apart, that rise and fall in turn, apart from double and missing tides."""
    step_s, change_m = np.diff(series.time_s), np.diff(series.columns["level_m"])
    if len(series) < 3 or np.abs(change_m).max() < 0.2 or _keeps_a_timetable(step_s):
        return False
    is_small = np.abs(change_m) < 0.35 * np.abs(change_m).max()
    is_pause = is_small & ((step_s <= LONGEST_STAND_S) | (step_s > 9 * 3600)) & ~is_broken
    # Nothing is known of a step that has lost a row, so it contradicts nothing.
    rise = np.where(is_broken, np.nan, change_m)
    turns = not (rise[:-1] * rise[1:] >= 0).any()
    limbs_turn = not (rise[~is_pause][:-1] * rise[~is_pause][1:] >= 0).any()
    limbs_s = step_s[~is_pause & ~is_broken]
    if len(limbs_s) < 2 or limbs_s.min() < SHORTEST_HALF_TIDE_S or not 3 * 3600 <= np.median(limbs_s) <= 14 * 3600:
        return False
    return bool(turns or (limbs_turn and is_pause.mean() <= 0.6))


def _keeps_a_timetable(step_s: Array) -> bool:
    """Such as every six hours, or at 07:00, 13:00 and 19:00."""
    is_even = step_s.min() == step_s.max() and not step_s[0] % 1800
    return bool(is_even or (not (step_s % 3600).any() and not 5 * 3600 <= step_s.min() <= step_s.max() <= 8 * 3600))


def through_extremes(extremes: Series, is_high: Array | None, is_broken: NDArray[np.bool_], most_rows: int) -> Series:
    """Where a high or low water is missing, nothing is filled in, so that the gap stays a gap.

    `is_broken` marks the steps that are known to have lost one.
    """
    if len(extremes) > most_rows // ROWS_PER_EXTREME:
        raise TooLargeError(f"A table of high and low waters may have at most {most_rows // ROWS_PER_EXTREME:,} rows.")
    time_s, level_m = extremes.time_s, extremes.columns["level_m"]
    step_s, change_m = np.diff(time_s), np.diff(level_m)
    if is_high is None:
        is_small = np.abs(change_m) < 0.35 * np.abs(change_m).max()
        is_a_limb = ~is_small | (step_s < 9 * 3600)
    else:
        is_a_limb = np.diff(is_high) * change_m > 0
    fillable = ((is_a_limb & (step_s <= LONGEST_HALF_TIDE_S)) | (step_s <= LONGEST_STAND_S)) & ~is_broken
    steps = [
        np.arange(start, end, HALF_COSINE_STEP_S)
        for start, end in zip(time_s[:-1][fillable], time_s[1:][fillable], strict=True)
    ]
    filled_s = np.union1d(time_s, np.concatenate([[], *steps]))
    position = np.interp(filled_s, time_s, np.arange(len(time_s)))
    eased = np.floor(position) + (1 - np.cos(np.pi * (position % 1))) / 2
    return Series(filled_s, {"level_m": np.interp(eased, np.arange(len(time_s)), level_m).round(4)})
