"""The cells around a route, with their depths: what a chart draws, and what her no-go water is made of."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.corridor.bottom import Bed, Depths, bed_of
from service.passage.corridor.lanes import Footprint, Lane, corridor
from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.sea.bathymetry.lattice import Indices, Lattice, Position

HALF_WIDTH_M = 250.0
"""Of a plan's area, unless her corridor is wider. Without a survey, only of a leg in open water."""
_FINEST_M = 10.0
_TYPED_CELLS = 40_000


class Area(NamedTuple):
    lattice: Lattice
    column: Indices
    row: Indices
    along_m: Array
    """To the nearest point of the route."""
    depths: Depths


def area_of(port: Port, route: Route, footprint: Footprint, time_s: float, half_width_m: float = 0.0) -> Area:
    """The cells of a plan's area, whether surveyed or not; and beyond it the surveyed ones, up to `half_width_m`."""
    bed = bed_of(port, time_s)
    if bed is None:
        return _typed(route, float(port.rules.sounding_m), float(port.rules.siltation_m))
    return _surveyed(bed, route, footprint, half_width_m)


class _Nearest(NamedTuple):
    column: Indices
    row: Indices
    along_m: Array
    leg: NDArray[np.intp]
    inside: NDArray[np.bool_]
    """Whether the cell touches a lane itself."""


def _nearest(lattice: Lattice, lanes: list[Lane], reaches_m: list[float]) -> _Nearest:
    """Each cell whose centre is within a lane's reach, or that touches the lane, once."""
    parts = []
    for lane, reach_m in zip(lanes, reaches_m, strict=True):
        for segment in lane.segments(lattice):
            column, row = segment.touching(max(reach_m, lane.half_width_m))
            along_m, off_m = segment.abreast(column, row)
            inside = segment.off_m(column, row) <= lane.half_width_m
            along_m, leg = np.clip(along_m, segment.start_m, segment.end_m), np.full(len(row), lane.leg)
            parts.append([each[inside | (off_m <= reach_m)] for each in (column, row, along_m, leg, inside, off_m)])
    column, row, along_m, leg, inside, off_m = (np.concatenate(each) for each in zip(*parts, strict=True))
    order = np.lexsort((off_m, ~inside, column, row))
    first = order[np.append(True, (np.diff(column[order]) != 0) | (np.diff(row[order]) != 0))]
    return _Nearest(column[first], row[first], along_m[first], leg[first], inside[first])


@lru_cache(maxsize=4)
def _surveyed(bed: Bed, route: Route, footprint: Footprint, half_width_m: float) -> Area:
    lattice, lanes = bed.grid.lattice, corridor(fairway_of(route), footprint, bed.survey.cross_track_m)
    near = _nearest(lattice, lanes, [HALF_WIDTH_M] * len(lanes))
    depths = bed.surveyed(near.column, near.row)
    for number, leg in enumerate(route.legs):
        if leg.maintained_depth_m is not None:
            depths = bed.filled(depths, leg, near.inside & (near.leg == number))
    area = Area(lattice, near.column, near.row, near.along_m, depths)
    return _widened(area, bed, lanes, half_width_m) if half_width_m else area


def _widened(area: Area, bed: Bed, lanes: list[Lane], half_width_m: float) -> Area:
    keys = np.setdiff1d(bed.grid.keys, area.lattice.keys(area.column, area.row))
    row, column = np.divmod(keys, area.lattice.columns)
    along_m, off_m = np.zeros(len(keys)), np.full(len(keys), half_width_m)
    for segment in (segment for lane in lanes for segment in lane.segments(area.lattice)):
        middle, reach_m = (segment.start + segment.end) / 2, half_width_m + abs(segment.end - segment.start) / 2
        first, end = row.searchsorted((middle.imag + np.array([-reach_m, reach_m])) / segment.cell.imag)
        near = first + np.flatnonzero(np.abs(column[first:end] * segment.cell.real - middle.real) < reach_m)
        there_m, away_m = segment.abreast(column[near], row[near])
        nearer = away_m < off_m[near]
        off_m[near[nearer]] = away_m[nearer]
        along_m[near[nearer]] = np.clip(there_m[nearer], segment.start_m, segment.end_m)
    kept = off_m < half_width_m
    more = column[kept], row[kept], along_m[kept], bed.surveyed(column[kept], row[kept])
    joined: list[Any] = [np.concatenate(pair, axis=-1) for pair in zip(area[1:], more, strict=True)]
    return Area(area.lattice, *joined)


@lru_cache(maxsize=8)
def _typed(route: Route, sounding_m: float, siltation_m: float) -> Area:
    """The channel to scale, at its typed depths."""
    lanes = corridor(fairway_of(route), Footprint(0.0, 0.0), None)
    halves_m = [
        HALF_WIDTH_M if math.isinf(leg.channel.width_m) else lane.half_width_m
        for leg, lane in zip(route.legs, lanes, strict=True)
    ]
    area_m2 = sum(
        2 * half_m * (lane.end_m - lane.start_m + half_m) for lane, half_m in zip(lanes, halves_m, strict=True)
    )
    places = [Position(point.lat, point.lon) for point in route.waypoints]
    lattice = Lattice.around(places, max(halves_m), max(_FINEST_M, math.sqrt(area_m2 / _TYPED_CELLS)))
    near = _nearest(lattice, [lane._replace(half_width_m=0.0) for lane in lanes], halves_m)
    depth_m = np.array([leg.depth_m for leg in route.legs])[near.leg]
    depths = depth_m - np.array([[0], [sounding_m], [sounding_m + siltation_m]])
    return Area(lattice, near.column, near.row, near.along_m, depths)
