"""Moving a survey's depths to other cells. A cell takes the worst of all that it overlaps, so no shoal is lost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.formats.surveys.placement import Placement
from service.formats.surveys.rasters import Raster

_SLIVER = 1e-3
"""An overlap of less than this share of a cell is an error of rounding."""


class Resampled(NamedTuple):
    worst: Array
    """The least depth, minus the greatest uncertainty, and the oldest date.

    With its coverage also: -1 if any of it was measured, and minus the widest spacing.
    """
    covered: NDArray[np.bool_]
    """There is a depth at the cell's centre."""
    whole: NDArray[np.bool_]
    """There is one everywhere in it."""


def resampled(raster: Raster, reading: Placement, tile: Placement, size: int, cell_m: float | None = None) -> Resampled:
    """For a square tile whose cells are no larger than the raster's. Give the raster's `cell_m` for its coverage."""
    worst, nowhere = np.full((3 if cell_m is None else 5, size, size), np.nan), np.zeros((size, size), dtype=bool)
    window = window_of(reading, tile, size)
    left, low = window[:2]
    if not raster.meets(*window):
        return Resampled(worst, nowhere, nowhere)
    planes = raster.patch(*window, with_coverage=cell_m is not None)
    planes[1] *= -1
    if cell_m is not None:
        planes[4, np.isnan(planes[4]) & ~np.isnan(planes[0])] = cell_m
        planes[3:] *= -1
    row, column = np.mgrid[: size + 1, : size + 1].astype(float)
    x, y = reading.index(tile.point(column, row), tile.crs)
    (first_x, last_x, middle_x), (first_y, last_y, middle_y) = _spans(x - left, window[2]), _spans(y - low, window[3])
    whole = ~nowhere
    for i in range((last_y - first_y).max() + 1):
        for j in range((last_x - first_x).max() + 1):
            there = planes[:, np.minimum(first_y + i, last_y), np.minimum(first_x + j, last_x)]
            np.fmin(worst, there, out=worst)
            whole &= ~np.isnan(there[0])
    return Resampled(worst, ~np.isnan(planes[0, middle_y, middle_x]), whole)


def window_of(reading: Placement, tile: Placement, size: int) -> tuple[int, int, int, int]:
    """The first column and row of a survey's cells around a tile, and how many there are of each."""
    outline = reading.index(tile.point(*np.array([[0.0, size, 0, size], [0, 0, size, size]])), tile.crs)
    (left, low), (right, high) = np.floor(np.min(outline, axis=1)) - 1, np.ceil(np.max(outline, axis=1)) + 1
    return int(left), int(low), int(right - left), int(high - low)


def _spans(index: Array, count: int) -> NDArray[np.intp]:
    """From the index of every corner: the first, the last and the middle index that each cell overlaps."""
    corners = np.array([index[:-1, :-1], index[:-1, 1:], index[1:, :-1], index[1:, 1:]])
    spans = [corners.min(axis=0) + _SLIVER, corners.max(axis=0) - _SLIVER, corners.mean(axis=0) + _SLIVER]
    return np.clip(np.floor(spans), 0, count - 1).astype(np.intp)
