"""How closely single soundings cover the bed. Lines leave gaps between them, however dense each line is."""

import math

import numpy as np
from numpy.typing import NDArray

from service.formats.surveys.rasters import Coverage, Spots

Mask = NDArray[np.bool_]
_FINE = 5
"""Gaps are measured in this many parts to a cell's side."""
_SPACINGS = (2, 1)
"""In cells, the widest first. Soundings that are further apart cover nothing between them."""
_PAD = 3 * _SPACINGS[0]


def spot_coverage(spots: Spots, cell_m: float, row: slice, column: slice) -> Coverage:
    rows, columns = row.stop - row.start + 2 * _PAD, column.stop - column.start + 2 * _PAD
    x, y, _ = spots.within(column.start - _PAD, row.start - _PAD, columns, rows)
    sounded = np.zeros((rows * _FINE, columns * _FINE), dtype=bool)
    sounded[(y * _FINE).astype(int), (x * _FINE).astype(int)] = True
    spacing_m = np.full((rows, columns), np.inf)
    for cells in _SPACINGS if len(x) else ():
        # On a square pattern, no place is further from a sounding than half the diagonal.
        near = _grown(sounded, _disc((cells * _FINE + 1) / math.sqrt(2)))
        covered = near.reshape(rows, _FINE, columns, _FINE).min(axis=(1, 3))
        # The strip along a single line is narrower than this square, so it drops out.
        square = [(i, j) for i in range(-cells, cells + 1) for j in range(-cells, cells + 1)]
        spacing_m[_grown(~_grown(~covered, square), square)] = cells * cell_m
    measured = sounded.reshape(rows, _FINE, columns, _FINE).max(axis=(1, 3))
    return Coverage(measured[_PAD:-_PAD, _PAD:-_PAD], spacing_m[_PAD:-_PAD, _PAD:-_PAD])


def _disc(radius: float) -> list[tuple[int, int]]:
    span = range(-math.floor(radius), math.floor(radius) + 1)
    return [(i, j) for i in span for j in span if math.hypot(i, j) <= radius + 1e-9]


def _grown(mask: Mask, steps: list[tuple[int, int]]) -> Mask:
    pad, (rows, columns) = max(steps)[0], mask.shape
    padded, grown = np.pad(mask, pad), np.zeros_like(mask)
    for i, j in steps:
        grown |= padded[pad + i : pad + i + rows, pad + j : pad + j + columns]
    return grown
