"""Where to cut a leg, so that a few pieces, each as shallow as its shallowest part, give away little water."""

import math

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array

BANDS_M = np.array([0.03, 0.1, 0.2, 0.35, 0.5, 0.75, 1, 1.5, 2, 3, 4.5, 7, 10])
"""Below the leg's least depth. The nearer to it, the likelier a part is to decide a window, and the finer it is cut."""
PIECE_M = 400.0
PIECES_OF_A_LEG = (3, 10)
_WORTH_HALVES_M = 1.0
_HIDING_DATA = 10.0
"""Losing a surveyed slice to a piece without data weighs as much as this many slices' whole worth."""


def cuts(depth_m: Array, no_data: NDArray[np.bool_], length_m: float) -> NDArray[np.intp]:
    """The first slice of each piece, and the number of slices."""
    known = np.isfinite(depth_m)
    deeper_m = np.where(known, depth_m - depth_m[known].min(initial=1e6), BANDS_M[-1])
    band = BANDS_M.searchsorted(deeper_m) + no_data * (len(BANDS_M) + 1)
    starts = np.flatnonzero(np.diff(band, prepend=-1))
    worth = np.minimum.reduceat(deeper_m / (deeper_m + _WORTH_HALVES_M) - _HIDING_DATA * no_data, starts)
    edges = np.append(starts, len(depth_m))
    most = min(max(math.ceil(length_m / PIECE_M), PIECES_OF_A_LEG[0]), PIECES_OF_A_LEG[1])
    while len(worth) > most:
        slices, joined = np.diff(edges), np.minimum(worth[:-1], worth[1:])
        cheapest = ((worth[:-1] - joined) * slices[:-1] + (worth[1:] - joined) * slices[1:]).argmin()
        worth[cheapest] = joined[cheapest]
        worth, edges = np.delete(worth, cheapest + 1), np.delete(edges, cheapest + 1)
    return edges
