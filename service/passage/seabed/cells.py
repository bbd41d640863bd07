"""The cells of a survey that some lanes touch. Nothing past the route's ends counts."""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.fairway import Fairway
from service.passage.seabed.bottom import CHARTED, Depths, SurveyedBed
from service.passage.swept_path.lanes import Lane, Lanes
from service.sea.bathymetry.grid import MOST_CELLS
from service.sea.bathymetry.lattice import Indices
from ship_models.findings import invalid

_SHARED_M = 50.0
_GRAZING_M = 0.5
"""A cell that reaches less than this over the end of a lane only borders on it."""


class Cells(NamedTuple):
    """A cell comes once for each lane that touches it."""

    off_m: Array
    """From the lane's axis to the nearest part of the cell."""
    along_m: Array
    """Of its centre, along the route, even past an end of the lane."""
    depths: Depths
    column: Indices
    row: Indices

    def take(self, which: NDArray[np.bool_] | NDArray[np.intp] | slice) -> "Cells":
        return Cells._make(each[..., which] for each in self)

    @property
    def is_a_gap(self) -> NDArray[np.bool_]:
        is_a_gap: NDArray[np.bool_] = np.isinf(self.depths[CHARTED])
        return is_a_gap


def joined(parts: Sequence[Cells]) -> Cells:
    columns: list[Any] = [np.concatenate(each, axis=-1) for each in zip(*parts, strict=True)]
    return Cells(*columns)


def cells_of(bed: SurveyedBed, lane: Lane, half_width_m: float, route_m: float) -> Cells:
    """The nearest to its axis first. `route_m` is the length of the whole route."""
    parts = []
    for segment in lane.segments(bed.grid.lattice):
        column, row = segment.touching(half_width_m)
        along_m, reach_m = segment.abreast(column, row)[0], segment.half_cell_m - _GRAZING_M
        cells = Cells(segment.off_m(column, row), along_m, bed.surveyed(column, row), column, row)
        first_m, last_m = max(lane.start_m, 0.0), min(lane.end_m, route_m)
        if lane.is_round:  # round a bend, the water beyond a lane's end is still the route's
            first_m, last_m = -math.inf if lane.start_m > 0 else 0.0, math.inf if lane.end_m < route_m else route_m
        beyond_m = np.maximum(first_m - along_m, along_m - last_m)
        # A survey need not reach past the ends, so a gap there counts only by its centre.
        parts.append(cells.take(beyond_m <= np.where(cells.is_a_gap, 0.0, reach_m)) if segment.is_found else cells)
    cells = joined(parts)
    return cells.take(cells.off_m.argsort())


def reaching(bed: SurveyedBed, cells: Cells, start_m: float, end_m: float) -> NDArray[np.bool_]:
    """The cells that reach into a part of the route, though their centres may lie outside it."""
    reach_m = bed.grid.lattice.cell_m / math.sqrt(2)
    return (cells.along_m >= start_m - reach_m) & (cells.along_m <= end_m + reach_m)


def cells_by_lane(bed: SurveyedBed, fairway: Fairway, lanes: Lanes, half_widths_m: Sequence[float]) -> list[Cells]:
    """Ships of about one size share the costly part: finding the cells of the round lanes, and their depths."""
    shared = tuple(
        (Lane(*lane[:6]), math.ceil(half_m / _SHARED_M) * _SHARED_M)
        for lane, half_m in zip(lanes, half_widths_m, strict=True)
        if lane.is_round
    )
    strips = iter(_strips(bed, shared, fairway.length_m) if shared else ())
    found = []
    for lane, half_m in zip(lanes, half_widths_m, strict=True):
        cells = next(strips) if lane.is_round else cells_of(bed, lane, half_m, fairway.length_m)
        found.append(cells.take(slice(cells.off_m.searchsorted(half_m, side="right"))))
    return found


@lru_cache(maxsize=8)
def _strips(bed: SurveyedBed, lanes: tuple[tuple[Lane, float], ...], route_m: float) -> list[Cells]:
    width_m, height_m = bed.grid.lattice.cell_size_m(0, 0)
    area_m2 = (
        sum(2 * half_m * (lane.end_m - lane.start_m) for lane, half_m in lanes) + 4 * max(m for _, m in lanes) ** 2
    )
    if area_m2 > 2 * MOST_CELLS * width_m * height_m:
        raise invalid("survey", f"The ship's corridor is too large for cells of {width_m:.1f} m. Build a coarser grid.")
    return [cells_of(bed, lane, half_m, route_m) for lane, half_m in lanes]
