"""The cells around a route, with their depths: what a chart draws, and what a ship's closed water is made of."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.port import Port
from service.passage.seabed.bottom import Depths, SurveyedBed, bed_of, declared_depths
from service.passage.swept_path.lanes import Lane, arc, half_channel_m
from service.passage.swept_path.path import SweptWater
from service.sea.bathymetry.lattice import Indices, Lattice, Position

HALF_WIDTH_M = 250.0
"""Of a plan's area, unless the swept path is wider. Without a survey, only of a leg in open water."""
_FINEST_M = 10.0
_TYPED_CELLS = 40_000


class ChartArea(NamedTuple):
    lattice: Lattice
    column: Indices
    row: Indices
    along_m: Array
    """To the nearest point of the legs and the arcs."""
    depths: Depths


def area_of(
    port: Port, water: SweptWater, time_s: float, crab_deg: float = 0.0, half_width_m: float = 0.0
) -> ChartArea:
    """The cells of a plan's area, whether surveyed or not; and beyond it the surveyed ones, up to `half_width_m`."""
    bed = bed_of(port, time_s)
    if bed is None:
        return _typed(water, crab_deg, float(port.rules.sounding_m), float(port.rules.siltation_m))
    return _surveyed(bed, water, crab_deg, half_width_m)


class _Nearest(NamedTuple):
    column: Indices
    row: Indices
    along_m: Array
    leg: NDArray[np.intp]
    is_swept: NDArray[np.bool_]


def _axes(water: SweptWater) -> list[Lane]:
    fairway = water.fairway
    return [*water.corridor, *(c for bend in fairway.bends if math.isfinite(bend.radius_m) for c in arc(fairway, bend))]


def _nearest(lattice: Lattice, water: SweptWater, swept: list[tuple[Lane, float]], reaches_m: list[float]) -> _Nearest:
    """Each cell whose centre is within its leg's reach of the route, or that touches a swept lane, once."""
    parts = []
    for lane, half_m, is_swept in (*((a, reaches_m[a.leg], False) for a in _axes(water)), *((*s, True) for s in swept)):
        for segment in lane.segments(lattice):
            column, row = segment.touching(half_m)
            along_m, off_m = segment.abreast(column, row)
            kept = (off_m <= half_m) | is_swept
            if not lane.is_round:
                kept &= (along_m >= lane.start_m - segment.half_cell_m) & (along_m <= lane.end_m + segment.half_cell_m)
            along_m = np.clip(along_m, max(segment.start_m, 0), min(segment.end_m, water.fairway.length_m))
            # Only a cell that is near no leg or arc takes its distance from a swept lane.
            found = column, row, along_m, np.full(len(row), is_swept), off_m + 1e6 * is_swept
            parts.append([each[kept] for each in found])
    column, row, along_m, touches, off_m = (np.concatenate(each) for each in zip(*parts, strict=True))
    order = np.lexsort((off_m, column, row))
    firsts = np.flatnonzero(np.append(True, (np.diff(column[order]) != 0) | (np.diff(row[order]) != 0)))
    first, touches = order[firsts], np.logical_or.reduceat(touches[order], firsts)
    return _Nearest(column[first], row[first], along_m[first], water.fairway.leg_at(along_m[first]), touches)


@lru_cache(maxsize=4)
def _surveyed(bed: SurveyedBed, water: SweptWater, crab_deg: float, half_width_m: float) -> ChartArea:
    legs, swept = water.fairway.route.legs, [(lane, lane.half_width_m(water.hull, crab_deg)) for lane in water.lanes]
    reaches_m = [max(HALF_WIDTH_M, half_m) for _, half_m in swept[: len(legs)]]
    near = _nearest(bed.grid.lattice, water, swept, reaches_m)
    depths = bed.surveyed(near.column, near.row)
    for number, leg in enumerate(legs):
        if leg.maintained_depth_m is not None:
            depths = bed.filled(depths, leg.maintained_depth_m, near.is_swept & (near.leg == number))
    area = ChartArea(bed.grid.lattice, near.column, near.row, near.along_m, depths)
    return _widened(area, bed, water, half_width_m) if half_width_m else area


def _widened(area: ChartArea, bed: SurveyedBed, water: SweptWater, half_width_m: float) -> ChartArea:
    keys = np.setdiff1d(bed.grid.keys, area.lattice.keys(area.column, area.row))
    row, column = np.divmod(keys, area.lattice.columns)
    along_m, off_m = np.zeros(len(keys)), np.full(len(keys), half_width_m)
    for segment in (segment for lane in water.corridor for segment in lane.segments(area.lattice)):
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
    return ChartArea(area.lattice, *joined)


@lru_cache(maxsize=8)
def _typed(water: SweptWater, crab_deg: float, sounding_m: float, siltation_m: float) -> ChartArea:
    """The channel to scale, at its typed depths, and whatever the hull sweeps outside it."""
    route, hull = water.fairway.route, water.hull
    halves_m = [half_channel_m(leg.channel) or HALF_WIDTH_M for leg in route.legs]
    lengths_m = np.diff(water.fairway.waypoint_m).tolist()
    area_m2 = sum(2 * half_m * (length_m + half_m) for length_m, half_m in zip(lengths_m, halves_m, strict=True))
    places = [Position(point.lat, point.lon) for point in route.waypoints]
    lattice = Lattice.around(places, max(*halves_m, hull.corner_m), max(_FINEST_M, math.sqrt(area_m2 / _TYPED_CELLS)))
    swept = [(lane, float(hull.half_swept_m(lane.angle_deg + crab_deg))) for lane in water.lanes]
    near = _nearest(lattice, water, swept, halves_m)
    depth_m = np.array([leg.depth_m for leg in route.legs])[near.leg]
    depths = depth_m + declared_depths(0.0, sounding_m, siltation_m)[:, None]
    return ChartArea(lattice, near.column, near.row, near.along_m, depths)
