"""What every reader gives: grids that are read a window at a time, so that no survey is ever in memory whole."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from service.allowances.elementary import Array
from service.errors import TooLargeError, UnreadableError
from service.formats.surveys.placement import Placement
from service.formats.tables.choices import NoData
from service.passage.fairway import measure
from service.schemas.port.grid_file import DEPTHS_M
from service.sea.bathymetry.grid import Soundings
from service.sea.bathymetry.lattice import Lattice, Line
from service.sea.bathymetry.segments import Segment, segments
from ship_models.findings import Notice

MOST_GRID_CELLS = 2_000_000_000
MOST_READ_CELLS = 400_000_000
LARGEST_BLOCK_BYTES = 64 * 2**20
"""A compressed block is expanded whole, however little of it is wanted."""
CACHE_BYTES = 96 * 2**20
TILE = 256
AT_95_PERCENT = 1.96
"""Standard deviations."""
_USUAL_FILLS = (999, 9999, 99_999, 32_767, 32_768, 65_535)
_FAIRWAY_DEPTHS_M = (-5.0, 30.0)
"""Assumption: a usual fill value that makes such a depth may be a true one, as 999 cm is."""
_MANY_CELLS = 50

Progress = Callable[[float], None]
"""Is told the share that is done."""


class Coverage(NamedTuple):
    """How some cells were surveyed."""

    measured: NDArray[np.bool_]
    """The depth is a measurement, and not filled in between measurements."""
    spacing_m: Array
    """Between the measurements: 0 if the whole bed was searched, infinite with gaps, NaN for the grid's own cells."""


@dataclass(frozen=True)
class Raster:
    placement: Placement
    columns: int
    rows: int
    read: Callable[[slice, slice], Soundings]
    """Rows and columns, inside the grid."""
    datum: str | None
    other_placement: Placement | None = None
    """Where the file leaves room for a second reading of its origin."""
    coverage: Callable[[slice, slice], Coverage] | None = None
    """Where the file shows that not every cell was measured."""

    def __post_init__(self) -> None:
        if self.columns * self.rows > MOST_GRID_CELLS:
            raise TooLargeError(f"The grid has {self.columns * self.rows:,} cells; the limit is {MOST_GRID_CELLS:,}.")

    @property
    def placements(self) -> list[Placement]:
        return [self.placement, *filter(None, [self.other_placement])]

    def meets(self, column: int, row: int, columns: int, rows: int) -> bool:
        return -columns < column < self.columns and -rows < row < self.rows

    def patch(self, column: int, row: int, columns: int, rows: int, with_coverage: bool = False) -> Array:
        """The planes of `Soundings`, and if asked those of `Coverage`. The window may reach outside the grid."""
        planes = np.full((5 if with_coverage else 3, rows, columns), np.nan)
        if self.meets(column, row, columns, rows):
            left, right = max(column, 0), min(column + columns, self.columns)
            low, high = max(row, 0), min(row + rows, self.rows)
            window = planes[:, low - row : high - row, left - column : right - column]
            cells = slice(low, high), slice(left, right)
            found: list[ArrayLike] = [*self.read(*cells)]
            if with_coverage:
                found += self.coverage(*cells) if self.coverage else (True, np.nan)
            for plane, values in zip(window, found, strict=True):
                plane[:] = values
            window[:, ~((window[0] >= DEPTHS_M[0]) & (window[0] <= DEPTHS_M[1]))] = np.nan
            window[1, ~((window[1] > 0) & (window[1] < DEPTHS_M[1]))] = np.nan
        return planes


class Spots(NamedTuple):
    """Single soundings, in the columns and rows of their raster."""

    column: Array
    row: Array
    """Ascending."""
    depth_m: Array

    def within(self, column: int, row: int, columns: int, rows: int) -> "Spots":
        """Those in a window, counted from its corner."""
        first, end = self.row.searchsorted([row, row + rows])
        x, y, depth_m = (each[first:end] for each in self)
        inside = (x >= column) & (x < column + columns)
        return Spots(x[inside].astype(float) - column, y[inside].astype(float) - row, depth_m[inside])


@dataclass
class SurveyFile:
    rasters: list[Raster]
    surveyed_s: float | None = None
    issued_s: float | None = None
    dates_cells: bool = False
    spots: Spots | None = None
    within_reach: Raster | None = None
    """For single soundings: the cells that have one near."""
    notices: list[Notice] = field(default_factory=list)


def check_block(size_bytes: int) -> None:
    if size_bytes > LARGEST_BLOCK_BYTES:
        limit = f"the limit is {LARGEST_BLOCK_BYTES // 2**20} MiB"
        raise TooLargeError(
            f"The grid is stored in blocks that expand to {size_bytes // 2**20} MiB, and {limit}. Save it as a "
            "tiled file."
        )


def without_fills(values: Array, *fills: float, depths: Sequence[float] = ()) -> Array:
    """Files hold the usual fill values without declaring them, and 9999 must never pass for deep water."""
    with np.errstate(invalid="ignore"):
        numbers = values.astype(float)
    is_usual = np.isin(np.abs(numbers), _USUAL_FILLS) & ~np.isin(numbers, depths)
    numbers[np.isin(numbers, fills) | is_usual | ~(np.abs(numbers) < 1e6)] = np.nan
    return numbers


class Fills:
    """Which numbers of a file stand for no data, where its unit or its scale may make a usual one a true depth."""

    def __init__(self, to_depth_m: Callable[[float], float], no_data: str | None, is_declared: bool = False) -> None:
        self._given = NoData(no_data).numbers
        self._is_settled = is_declared or no_data is not None
        low_m, high_m = _FAIRWAY_DEPTHS_M
        usual = [sign * fill for fill in _USUAL_FILLS for sign in (1, -1)]
        self._depths_m = {each: to_depth_m(each) for each in usual if low_m <= to_depth_m(each) <= high_m}

    def removed(self, values: Array) -> Array:
        """One that fills much of a block may stand for land, so the user must say."""
        given = np.array([*self._given]).astype(values.dtype if values.dtype.kind == "f" else float)
        for number, depth_m in () if self._is_settled else self._depths_m.items():
            if (values == number).sum() > max(_MANY_CELLS, values.size / 20):
                raise UnreadableError(
                    f"Many of the file's values are {number}, which may mean no data or a depth of {depth_m:g} m. "
                    f"Give --no-data={number}, or --no-data none if they are depths."
                )
        return without_fills(values, *given.tolist(), depths=[*self._depths_m])

    @property
    def notices(self) -> list[Notice]:
        numbers = " or ".join(map(str, self._depths_m))
        message = (
            f"In the file's unit, {numbers} can be a real depth, so it is read as a depth. If it means no data, give "
            "--no-data."
        )
        return [Notice("survey_columns_assumed", message)] * (bool(numbers) and not self._is_settled)


def leg_segments(lattice: Lattice, legs: Sequence[Line]) -> list[list[Segment]]:
    """Distances count from each leg's own start."""
    return [segments(lattice, a, b, 0.0, measure(*a, *b)[0]) for a, b in legs]


def tiles(legs: list[list[Segment]], half_width_m: float, size: int) -> list[tuple[tuple[int, int], list[Segment]]]:
    """The first column and row of each tile that touches the corridor, row by row, with the segments that it does."""
    parts = [segment for leg in legs for segment in leg]
    length_m, cell = sum(segment.end_m - segment.start_m for segment in parts), parts[0].cell
    cells = (2 * length_m + math.pi * half_width_m) * half_width_m / (cell.real * cell.imag)
    if cells > MOST_READ_CELLS:
        raise TooLargeError(
            f"The corridor holds {cells:,.0f} cells, and the limit is {MOST_READ_CELLS:,}. Make the corridor narrower."
        )
    found: dict[tuple[int, int], list[Segment]] = {}
    for segment in parts:
        for column, row in zip(*segment.touching(half_width_m, size), strict=True):
            found.setdefault((int(column) * size, int(row) * size), []).append(segment)
    return sorted(found.items(), key=lambda tile: tile[0][::-1])
