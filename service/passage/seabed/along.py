"""The surveyed bed under one ship along its route, in few pieces. A shoal counts while any of the hull is over it."""

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.seabed.bottom import CHARTED, SILTED, Depths, SurveyedBed
from service.passage.seabed.cells import Cells, cells_by_lane, joined, reaching
from service.passage.seabed.pieces import cuts
from service.passage.swept_path.lanes import Lanes
from service.passage.swept_path.path import Reach, SweptWater
from service.sea.bathymetry.lattice import Indices

SLICE_M = 10.0
MOST_SLICES = 5000
CRAB_STEPS_DEG = np.array([0, 0.5, *range(1, 21), *range(22, 31, 2), 35, 40, 45, 60, 90], dtype=float)
"""A crab angle counts as the next of these."""
_CUT_FOR_CRAB_DEG = 20
"""The pieces also follow the bed that the hull covers at this crab angle."""


class BedProfile(NamedTuple):
    """Pieces of the path's reaches. The last two axes of each figure count the pieces and the crab steps."""

    starts_m: tuple[tuple[float, ...], ...]
    """For each reach, where its pieces start."""
    least: Depths
    no_data: NDArray[np.bool_]
    cell: Indices
    """The column and row of the cell with the least charted depth."""
    is_typed: NDArray[np.bool_]
    """Whether the leg's own depth counts in its place."""

    def piece_at(self, reach: NDArray[np.intp], distance_m: Array) -> NDArray[np.intp]:
        far_m = 2 * (distance_m.max() + max(map(max, self.starts_m)) + 1)
        starts_m = np.array([number * far_m + m for number, each in enumerate(self.starts_m) for m in each])
        piece: NDArray[np.intp] = starts_m.searchsorted(reach * far_m + distance_m, side="right") - 1
        return piece


class _Swept(NamedTuple):
    cells: Cells
    leg: NDArray[np.intp]
    """Whose water each cell is."""
    crab: NDArray[np.intp]
    """The first crab step at which the hull may touch it."""


@lru_cache(maxsize=1024)
def bed_along(bed: SurveyedBed, water: SweptWater, may_crab: bool) -> BedProfile:
    steps_deg = CRAB_STEPS_DEG if may_crab else CRAB_STEPS_DEG[:1]
    swept = {False: _swept(bed, water, water.corridor + water.bend_lanes, steps_deg)}
    if water.assumed_lanes:
        # The ship heels on the arc wherever in the corridor it is.
        swept[True] = _swept(bed, water, water.corridor + water.assumed_lanes, steps_deg)
    starts_m, *figures = zip(
        *(_pieces(bed, water, reach, swept[reach.is_assumed], len(steps_deg)) for reach in water.reaches), strict=True
    )
    least, no_data, cell, is_typed = (np.concatenate(each, axis=-2) for each in figures)
    return BedProfile(starts_m, least, no_data, cell, is_typed)


def _swept(bed: SurveyedBed, water: SweptWater, lanes: Lanes, steps_deg: Array) -> _Swept:
    fairway = water.fairway
    widths_m = [
        np.maximum(water.hull.half_swept_m(lane.angle_deg + steps_deg) + lane.allowance_m, lane.least_half_m)
        for lane in lanes
    ]
    parts, legs, crabs = [], [], []
    found = cells_by_lane(bed, fairway, lanes, [float(each[-1]) for each in widths_m])
    for lane, half_m, cells in zip(lanes, widths_m, found, strict=True):
        legs.append(fairway.leg_at(cells.along_m))
        crabs.append(half_m.searchsorted(cells.off_m))
        parts.append(cells._replace(along_m=np.clip(cells.along_m, lane.start_m, lane.end_m)))
    return _Swept(joined(parts), np.concatenate(legs), np.concatenate(crabs))


def _pieces(
    bed: SurveyedBed, water: SweptWater, reach: Reach, swept: _Swept, steps: int
) -> tuple[tuple[float, ...], Depths, NDArray[np.bool_], Indices, NDArray[np.bool_]]:
    """The reach is cut across into thin slices, each with the least depths of the cells whose centres lie in it."""
    leg, step_m = water.fairway.route.legs[reach.leg], max(SLICE_M, water.fairway.length_m / MOST_SLICES)
    beyond = math.ceil((water.hull.corner_m + bed.grid.lattice.cell_m / math.sqrt(2)) / step_m)
    first = math.floor(reach.start_m / step_m)
    count = math.ceil(reach.end_m / step_m) - first + 2 * beyond
    slices = np.floor(swept.cells.along_m / step_m).astype(np.intp) - first + beyond
    own = swept.leg == reach.leg
    if not own.any():  # the leg is shorter than a cell
        own = reaching(bed, swept.cells, *water.fairway.waypoint_m[reach.leg : reach.leg + 2])
    these = np.flatnonzero(own & (slices >= 0) & (slices < count))
    cells = swept.cells.take(these)
    cells = cells._replace(depths=bed.filled(cells.depths, leg.maintained_depth_m))
    least, no_data, cell = _binned(cells, slices[these] * steps + swept.crab[these], (count, steps))

    edges: list[int] = []
    for crab in {1, min(int(CRAB_STEPS_DEG.searchsorted(_CUT_FOR_CRAB_DEG)) + 1, steps)}:
        depth_m, gaps = least[SILTED, :, :crab].min(axis=1), no_data[:, :crab].any(axis=1)
        under_m, any_gap = (sliding_window_view(each, 2 * beyond + 1) for each in (depth_m, gaps))
        counted_m = bed.under_typed(np.broadcast_to(under_m.min(axis=1), (3, len(under_m))), leg)[SILTED]
        edges += cuts(counted_m, np.asarray(any_gap.any(axis=1)), reach.end_m - reach.start_m).tolist()
    spans = [slice(a, b + 2 * beyond) for a, b in pairwise(sorted(set(edges)))]

    deepest = np.minimum.accumulate(np.stack([least[:, span].min(axis=1) for span in spans], axis=1), axis=-1)
    gaps = np.logical_or.accumulate([no_data[span].any(axis=0) for span in spans], axis=-1)
    shoals = np.stack([_shoals(least[CHARTED, span], cell[:, span]) for span in spans], axis=1)
    counted = bed.under_typed(deepest, leg)
    starts_m = tuple(max((first + span.start) * step_m, reach.start_m) for span in spans)
    return starts_m, counted, gaps, shoals, counted[CHARTED] != deepest[CHARTED]


def _binned(cells: Cells, bins: NDArray[np.intp], shape: tuple[int, int]) -> tuple[Depths, NDArray[np.bool_], Indices]:
    """For each slice and crab step: the least depths, whether there is a gap, and the shallowest cell."""
    count = math.prod(shape)
    least, no_data = np.full((3, count), np.inf), np.full(count, len(bins) > 0 and cells.is_a_gap.all())
    for each, depth_m in zip(least, cells.depths, strict=True):
        np.minimum.at(each, bins, depth_m)
    no_data[bins[cells.is_a_gap]] = True
    cell, is_least = np.zeros((2, count), dtype=np.int64), cells.depths[CHARTED] == least[CHARTED, bins]
    cell[:, bins[is_least]] = cells.column[is_least], cells.row[is_least]
    return least.reshape(3, *shape), no_data.reshape(shape), cell.reshape(2, *shape)


def _shoals(depth_m: Array, cell: Indices) -> Indices:
    """For each crab step, the shallowest cell that the hull may touch at that step or a smaller one."""
    steps = np.arange(depth_m.shape[1])
    shallowest = depth_m.argmin(axis=0)
    least_m = depth_m[shallowest, steps]
    step = np.maximum.accumulate(np.where(least_m < np.append(np.inf, np.minimum.accumulate(least_m)[:-1]), steps, 0))
    return cell[:, shallowest[step], step]
