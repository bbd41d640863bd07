"""A straight line held against the cells of a lattice: which of them touch the corridor around it."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.bathymetry.lattice import Indices, Lattice, Points, Position, wrapped

LONGEST_M = 2000.0
"""Over this length a leg is straight in any projection, to a few decimetres."""
_CELLS_ALONG = 128


class Segment(NamedTuple):
    """On the lattice's own plane, where a cell is `cell` (width + i height) metres large."""

    start: complex
    end: complex
    cell: complex
    start_m: float
    end_m: float
    """How far along the route its ends lie."""

    @property
    def is_found(self) -> bool:
        """Whether its ends could be placed on the lattice."""
        return self.start != self.end

    @property
    def half_cell_m(self) -> float:
        """How far a cell reaches along the segment from its centre."""
        heading = self._heading()
        return (self.cell.real * abs(heading.real) + self.cell.imag * abs(heading.imag)) / 2

    def off_m(self, column: Indices, row: Indices, size: int = 1) -> Array:
        """The distance to the nearest part of each cell's square; or of each block of `size` by `size` cells."""
        half = self.cell * size / 2
        centre = self._on_plane((column + 0.5) * size, (row + 0.5) * size)
        length_m, heading = abs(self.end - self.start), self._heading()
        ends = [_outside(centre - end, half) for end in (self.start, self.end)]
        turned = (centre - self.start) / heading
        # The corner nearest to the line is the nearest point of the square, if it lies abreast of the line.
        corner = complex(math.copysign(half.real, -heading.imag), math.copysign(half.imag, heading.real)) / heading
        share = np.clip(turned.imag / corner.imag, -1, 1)
        nearest = turned - share * corner
        abreast = (nearest.real >= 0) & (nearest.real <= length_m)
        off_m: Array = np.minimum(np.minimum(*ends), np.where(abreast, np.abs(nearest.imag), np.inf))
        return off_m

    def abreast(self, column: Array | Indices, row: Array | Indices) -> tuple[Array, Array]:
        """How far along the route each cell's centre lies, even past an end; and its distance from the segment."""
        length_m = max(abs(self.end - self.start), 1e-9)
        turned = (self._on_plane(column + 0.5, row + 0.5) - self.start) / self._heading()
        along_m = self.start_m + turned.real / length_m * (self.end_m - self.start_m)
        return along_m, np.abs(turned - np.clip(turned.real, 0, length_m))

    def touching(self, half_width_m: float, size: int = 1) -> tuple[Indices, Indices]:
        """The columns and rows of the cells, or blocks, that touch the corridor. Its ends are round."""
        spans = [
            np.arange(math.floor((min(a, b) - half_width_m) / step), math.floor((max(a, b) + half_width_m) / step) + 1)
            for a, b, step in (
                (self.start.real, self.end.real, self.cell.real * size),
                (self.start.imag, self.end.imag, self.cell.imag * size),
            )
        ]
        column, row = (each.ravel() for each in np.meshgrid(*spans))
        touches = self.off_m(column, row, size) <= half_width_m
        return column[touches], row[touches]

    def _heading(self) -> complex:
        return (self.end - self.start) / abs(self.end - self.start) if self.end != self.start else 1 + 0j

    def _on_plane(self, column: NDArray[np.floating], row: NDArray[np.floating]) -> Points:
        return column * self.cell.real + 1j * (row * self.cell.imag)


def _outside(offset: Points, half: complex) -> Array:
    return np.hypot(np.maximum(np.abs(offset.real) - half.real, 0), np.maximum(np.abs(offset.imag) - half.imag, 0))


def segments(lattice: Lattice, start: Position, end: Position, start_m: float, end_m: float) -> list[Segment]:
    """The line between two positions, which lie so far along a route, in parts that are short enough."""
    longest_m = min(max(_CELLS_ALONG * lattice.cell_m, LONGEST_M / 4), LONGEST_M)
    shares = np.linspace(0, 1, max(math.ceil(abs(end_m - start_m) / longest_m), 1) + 1)
    lon = start.lon + shares * wrapped(np.array(end.lon - start.lon))
    columns, rows = lattice.index(start.lat + shares * (end.lat - start.lat), lon)
    marks = zip(columns.tolist(), rows.tolist(), (start_m + shares * (end_m - start_m)).tolist(), strict=True)
    parts = []
    for (column_a, row_a, a_m), (column_b, row_b, b_m) in pairwise(marks):
        width_m, height_m = lattice.cell_size_m((column_a + column_b) / 2, (row_a + row_b) / 2)
        a, b = complex(column_a * width_m, row_a * height_m), complex(column_b * width_m, row_b * height_m)
        is_found = abs(b - a) < 2 * longest_m
        parts.append(Segment(a, b if is_found else a, complex(width_m, height_m), a_m, b_m))
    return parts
