"""Tables of high and low waters: known by their marks or by their shape, and filled in along a half cosine."""

import numpy as np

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


def looks_like_extremes(series: Series) -> bool:
    """Rows that keep no timetable, lie a tide apart, and turn at each one, but for double waters and missing ones."""
    step_s, change_m = np.diff(series.time_s), np.diff(series.columns["level_m"])
    if len(series) < 3 or np.abs(change_m).max() < 0.2 or _keeps_a_timetable(step_s):
        return False
    is_small = np.abs(change_m) < 0.35 * np.abs(change_m).max()
    is_pause = is_small & ((step_s <= LONGEST_STAND_S) | (step_s > 9 * 3600))
    turns = change_m[:-1] * change_m[1:] < 0
    limbs_s = step_s[~is_pause]
    is_tidal = limbs_s.min() >= SHORTEST_HALF_TIDE_S and 3 * 3600 <= np.median(limbs_s) <= 14 * 3600
    limbs_turn = change_m[~is_pause][:-1] * change_m[~is_pause][1:] < 0
    return bool(is_tidal and len(limbs_s) > 1 and (turns.all() or (limbs_turn.all() and is_pause.mean() <= 0.6)))


def _keeps_a_timetable(step_s: Array) -> bool:
    """Such as every six hours, or at 07:00, 13:00 and 19:00."""
    is_even = step_s.min() == step_s.max() and not step_s[0] % 1800
    return bool(is_even or (not (step_s % 3600).any() and not 5 * 3600 <= step_s.min() <= step_s.max() <= 8 * 3600))


def through_extremes(extremes: Series, is_high: Array | None, most_rows: int) -> Series:
    """Where a high or low water is missing, nothing is filled in, so that the gap stays a gap."""
    if len(extremes) > most_rows // ROWS_PER_EXTREME:
        raise TooLargeError(f"A table of high and low waters may have at most {most_rows // ROWS_PER_EXTREME:,} rows.")
    time_s, level_m = extremes.time_s, extremes.columns["level_m"]
    step_s, change_m = np.diff(time_s), np.diff(level_m)
    if is_high is None:
        is_small = np.abs(change_m) < 0.35 * np.abs(change_m).max()
        is_a_limb = ~is_small | (step_s < 9 * 3600)
    else:
        is_a_limb = np.diff(is_high) * change_m > 0
    fillable = (is_a_limb & (step_s <= LONGEST_HALF_TIDE_S)) | (step_s <= LONGEST_STAND_S)
    steps = [
        np.arange(start, end, HALF_COSINE_STEP_S)
        for start, end in zip(time_s[:-1][fillable], time_s[1:][fillable], strict=True)
    ]
    filled_s = np.union1d(time_s, np.concatenate([[], *steps]))
    position = np.interp(filled_s, time_s, np.arange(len(time_s)))
    eased = np.floor(position) + (1 - np.cos(np.pi * (position % 1))) / 2
    return Series(filled_s, {"level_m": np.interp(eased, np.arange(len(time_s)), level_m).round(4)})
