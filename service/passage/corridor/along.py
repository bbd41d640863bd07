"""The bed along a route for one ship, in few pieces. A shoal counts while any of her length is over it."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.corridor.bottom import CHARTED, SILTED, Bed, Bottom, Depths, bed_of
from service.passage.corridor.lanes import Footprint, Lane, arcs, corridor
from service.passage.corridor.pieces import cuts
from service.passage.fairway import Fairway, fairway_of
from service.passage.port import Port, Route
from service.sea.bathymetry.grid import MOST_CELLS
from service.sea.bathymetry.lattice import Indices
from ship_models.findings import invalid

SLICE_M = 10.0
MOST_SLICES = 5000
_SHARED_M = 50.0


class BedProfile(NamedTuple):
    boundary_m: Array
    """Where each piece starts, and where the last one ends. Every waypoint is among these."""
    pieces: tuple[Bottom, ...]
    half_width_m: tuple[float, ...]
    """Of her corridor on each leg."""

    def piece_at(self, distance_m: Array) -> NDArray[np.intp]:
        return np.clip(self.boundary_m.searchsorted(distance_m, side="right") - 1, 0, len(self.pieces) - 1)


def bed_along(fairway: Fairway, port: Port, footprint: Footprint, time_s: float) -> BedProfile | None:
    """For the whole route, with the silt up to this time. None for a port without a survey."""
    bed = bed_of(port, time_s)
    return None if bed is None else _profile(bed, fairway.route, footprint)


class _Slices:
    """The corridor cut across into thin slices, with the least depths of the cells whose centres lie in each."""

    def __init__(self, length_m: float, reach_m: float) -> None:
        self.step_m = max(SLICE_M, length_m / MOST_SLICES)
        self.reach = math.ceil(reach_m / self.step_m)
        count = math.floor(length_m / self.step_m) + 1 + 2 * self.reach
        self.least: Depths = np.full((3, count), np.inf)
        self.no_data = np.zeros(count, dtype=bool)
        self.cell = np.zeros((2, count), dtype=np.int64)

    def add(self, along_m: Array, depths: Depths, column: Indices, row: Indices) -> None:
        which = np.clip(np.floor(along_m / self.step_m).astype(np.intp) + self.reach, 0, len(self.no_data) - 1)
        for least, depth_m in zip(self.least, depths, strict=True):
            np.minimum.at(least, which, depth_m)
        self.no_data[which[np.isinf(depths[CHARTED])]] = True
        is_least = depths[CHARTED] == self.least[CHARTED, which]
        self.cell[:, which[is_least]] = column[is_least], row[is_least]

    def under_her(self) -> tuple[Depths, NDArray[np.bool_]]:
        """With her midship in each slice of the route."""
        window = 2 * self.reach + 1
        least = sliding_window_view(self.least, window, axis=1).min(axis=2)
        return least, sliding_window_view(self.no_data, window).any(axis=1) | np.isinf(least[CHARTED])

    def shallowest_cell(self, first: int, end: int) -> tuple[int, int]:
        column, row = self.cell[:, first + self.least[CHARTED, first : end + 2 * self.reach].argmin()].tolist()
        return column, row


@lru_cache(maxsize=256)
def _profile(bed: Bed, route: Route, footprint: Footprint) -> BedProfile:
    fairway = fairway_of(route)
    lanes = corridor(fairway, footprint, bed.survey.cross_track_m)
    slices = _sliced(bed, fairway, footprint, lanes)
    least, no_data = slices.under_her()
    boundary_m, pieces = [], []
    for leg, lane in zip(route.legs, lanes, strict=True):
        first, end = math.floor(lane.start_m / slices.step_m), math.ceil(lane.end_m / slices.step_m)
        counted = np.minimum(least[:, first:end], bed.ceiling(leg)[:, None])
        edges = first + cuts(counted[SILTED], no_data[first:end], lane.end_m - lane.start_m)
        for a, b in pairwise(edges.tolist()):
            boundary_m.append(max(a * slices.step_m, lane.start_m))
            cell = slices.shallowest_cell(a, b)
            pieces.append(bed.bottom(least[:, a:b].min(axis=1), bool(no_data[a:b].any()), leg, *cell))
    widths_m = tuple(lane.half_width_m for lane in lanes)
    return BedProfile(np.array([*boundary_m, fairway.length_m]), tuple(pieces), widths_m)


def _sliced(bed: Bed, fairway: Fairway, footprint: Footprint, lanes: list[Lane]) -> _Slices:
    # At a drift angle a corner of her reaches further ahead than her bow does.
    half_length_m = math.hypot(footprint.length_m, footprint.beam_m if any(footprint.drift_deg) else 0) / 2
    reach_m = half_length_m + bed.grid.lattice.cell_m / math.sqrt(2)
    slices = _Slices(fairway.length_m, reach_m)
    # Ships of about one size share the costly part: finding the cells, and their depths.
    lanes = [*lanes, *arcs(fairway, footprint, bed.survey.cross_track_m)]
    widened = tuple(lane._replace(half_width_m=math.ceil(lane.half_width_m / _SHARED_M) * _SHARED_M) for lane in lanes)
    for lane, strip in zip(lanes, _strips(bed, fairway.route, widened), strict=True):
        along_m, depths, column, row = strip.within(lane.half_width_m)
        slices.add(np.clip(along_m, lane.start_m, lane.end_m), depths, column, row)
    return slices


class _Strip(NamedTuple):
    """The cells that touch a lane, the nearest to its axis first."""

    off_m: Array
    cells: list[NDArray[Any]]
    """As `_Slices.add` takes them."""

    def within(self, half_width_m: float) -> list[NDArray[Any]]:
        count = self.off_m.searchsorted(half_width_m, side="right")
        return [each[..., :count] for each in self.cells]


@lru_cache(maxsize=8)
def _strips(bed: Bed, route: Route, lanes: tuple[Lane, ...]) -> list[_Strip]:
    width_m, height_m = bed.grid.lattice.cell_size_m(0, 0)
    area_m2 = sum(2 * lane.half_width_m * (lane.end_m - lane.start_m + 2 * lane.half_width_m) for lane in lanes)
    if area_m2 > 2 * MOST_CELLS * width_m * height_m:
        raise invalid("survey", f"Her corridor is too large for cells of {width_m:.1f} m. Build a coarser grid.")
    strips = []
    for lane in lanes:
        parts = []
        for segment in lane.segments(bed.grid.lattice):
            column, row = segment.touching(lane.half_width_m)
            parts.append((segment.off_m(column, row), segment.abreast(column, row)[0], column, row))
        off_m, along_m, column, row = (np.concatenate(each) for each in zip(*parts, strict=True))
        depths, order = bed.filled(bed.surveyed(column, row), route.legs[lane.leg]), off_m.argsort()
        strips.append(_Strip(off_m[order], [each[..., order] for each in (along_m, depths, column, row)]))
    return strips
