"""What a grid shows of a leg: its channel, proposed from cross-sections, and how far to the sides the water holds."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.allowances.squat import OPEN_WATER, Channel
from service.formats.surveys.least_depths import Shoal
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.lattice import Position
from service.sea.bathymetry.segments import Segment

SECTIONS = 40
AXIS_HALF_WIDTH_M = 20.0
TOE_M = 1.0
"""A bank begins where the bed has risen this much above the floor."""
_BANK_WIDTH_M = 250.0
_SLOPE_TOP_SHARE = 0.8
_NARROWEST_M = 10.0


class _Bank(NamedTuple):
    toe_m: float
    slope: float
    height_m: float


def proposed_channel(grid: DepthGrid, leg: list[Segment], half_width_m: float) -> Channel:
    """The medians of the sections, so that a single shoal narrows nothing: it must count, not be steered round."""
    cell_m = grid.lattice.cell_m
    offset_m = np.arange(0, half_width_m, cell_m / 4)
    per_segment = math.ceil(SECTIONS / len(leg))
    surveyed, sections = 0, []
    for segment in leg:
        across = (segment.end - segment.start) / abs(segment.end - segment.start) * 1j
        for share in (np.arange(per_segment) + 0.5) / per_segment:
            places = segment.start + share * (segment.end - segment.start) + np.outer([1, -1], offset_m) * across
            column, row = np.floor([places.real / segment.cell.real, places.imag / segment.cell.imag]).astype(np.int64)
            sides_m = grid.at(column, row).depth_m
            axis_m = sides_m[:, offset_m <= AXIS_HALF_WIDTH_M]
            if not np.isnan(axis_m).all():
                surveyed += 1
                floor_m = float(np.nanmedian(axis_m))
                banks = [bank for side_m in sides_m if (bank := _bank(offset_m, side_m, floor_m, cell_m))]
                sections += [np.mean(banks, axis=0)] if len(banks) == 2 else []
    if 2 * len(sections) <= surveyed:
        return OPEN_WATER
    toe_m, slope, height_m = np.median(sections, axis=0).tolist()
    # A cell that only touches the corridor counts, so the width stops short of those that hold the banks.
    width_m = max(math.floor(2 * (toe_m - cell_m)), _NARROWEST_M)
    return Channel(width_m, min(round(slope, 1), 100.0), min(round(height_m, 1), 100.0))


def _bank(offset_m: Array, depth_m: Array, floor_m: float, cell_m: float) -> _Bank | None:
    """On one side. A rise with deep water behind it is a shoal, not the bank."""
    rise_m = np.minimum(floor_m - depth_m, floor_m)
    for start in np.flatnonzero(np.diff((rise_m > TOE_M).astype(int), prepend=0) == 1):
        behind = (offset_m >= offset_m[start]) & (offset_m <= offset_m[start] + _BANK_WIDTH_M) & ~np.isnan(rise_m)
        if np.mean(rise_m[behind] > TOE_M) < 2 / 3:
            continue
        height_m = float(np.percentile(rise_m[behind], 75))
        top = np.flatnonzero(behind & (rise_m >= _SLOPE_TOP_SHARE * height_m))[0]
        # From the centre of the last cell of the floor, whose own rise is followed back to the toe.
        low_m = float(np.clip(np.nan_to_num(rise_m[start - 1]), 0, TOE_M)) if start else 0.0
        slope = (offset_m[top] - offset_m[start] + cell_m) / max(rise_m[top] - low_m, TOE_M)
        return _Bank(offset_m[start] - cell_m / 2 - slope * low_m, slope, height_m)
    return None


class Corridor(NamedTuple):
    least: Shoal | None
    off_m: float
    """From the route to the least depth."""
    no_data_share: float
    axis_depth_m: float
    """The least within `AXIS_HALF_WIDTH_M`; infinite without one."""
    clear_m: float
    """Up to this far from the route, nothing is more than `TOE_M` shallower than that."""
    is_dry: bool


def corridor_of(grid: DepthGrid, leg: list[Segment], half_width_m: float) -> Corridor:
    column, row = np.unique(np.concatenate([segment.touching(half_width_m) for segment in leg], axis=1), axis=1)
    off_m = np.min([segment.off_m(column, row) for segment in leg], axis=0)
    depth_m = grid.at(column, row).depth_m
    known = ~np.isnan(depth_m)
    axis_m = depth_m[known & (off_m <= AXIS_HALF_WIDTH_M)]
    if not known.any():
        return Corridor(None, 0.0, 1.0, math.inf, half_width_m, False)
    least = np.nanargmin(depth_m)
    lat, lon = grid.lattice.position(column[least] + 0.5, row[least] + 0.5)
    axis_depth_m = float(axis_m.min(initial=np.inf))
    return Corridor(
        Shoal(float(depth_m[least]), Position(float(lat), float(lon))),
        float(off_m[least]),
        float(1 - known.mean()),
        axis_depth_m,
        float(off_m[depth_m < axis_depth_m - TOE_M].min(initial=half_width_m)),
        bool(2 * (axis_m <= 0).sum() > len(axis_m)),
    )
