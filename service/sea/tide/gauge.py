"""What a gauge's readings are worth: whether it sticks or jumps, and its residuals hour by hour."""

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.series import Series
from ship_models.units import HOUR_S

STUCK_MOVE_M = 0.1
STUCK_PAIR_MOVE_M = 0.3
"""Two readings in a row are often equal by chance, on either side of a high or low water that comes early."""
STUCK_FOR_S = 12 * HOUR_S
SAME_M = 1e-6


def stuck_rows(observed: Series, expected_m: Array | None) -> NDArray[np.bool_]:
    """The readings that only repeat an earlier one, while the expected level moved or for too long.

    `expected_m` is the level that was expected at each reading: NaN, or None, where none was.
    """
    firsts = run_starts(observed)
    counts = np.diff(firsts, append=len(observed))
    stuck_runs = observed.time_s[firsts + counts - 1] - observed.time_s[firsts] > STUCK_FOR_S
    if expected_m is not None:
        moved_m = np.fmax.reduceat(expected_m, firsts) - np.fmin.reduceat(expected_m, firsts)
        stuck_runs |= moved_m > np.where(counts > 2, STUCK_MOVE_M, STUCK_PAIR_MOVE_M)
    rows = np.repeat(stuck_runs, counts)
    rows[firsts] = False
    return rows


def run_starts(observed: Series) -> NDArray[np.intp]:
    """The rows whose level differs from the one before."""
    return np.flatnonzero(np.abs(np.diff(observed.columns["level_m"], prepend=np.inf)) > SAME_M)


def nearest_rows(time_s: Array, wanted_s: Array) -> NDArray[np.intp]:
    """Of two that are as near, the earlier."""
    return ((time_s[1:] + time_s[:-1]) / 2).searchsorted(wanted_s)


def nearest(time_s: Array, values: Array, wanted_s: Array) -> Array:
    """The value nearest to each wanted time; NaN where there is none within half an hour."""
    rows = nearest_rows(time_s, wanted_s)
    return np.where(np.abs(time_s[rows] - wanted_s) <= HOUR_S / 2, values[rows], np.nan)
