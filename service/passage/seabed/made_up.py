"""A bed for a port that is an illustration: a channel through sandbanks, shaped from the routes. None of it is real.

Along its middle each leg just reaches its typed depth, so a plan gives what the typed depths give.
"""

import math
from functools import lru_cache

import numpy as np

from service.allowances.elementary import Array
from service.passage.fairway import fairway_of
from service.passage.port import Route
from service.passage.swept_path.lanes import arc
from service.sea.bathymetry.grid import DepthGrid, Soundings, SurveySource
from service.sea.bathymetry.lattice import Indices, Lattice, Position
from service.sea.bathymetry.segments import segments

MADE_UP = "A made-up bed, not a survey"
HALF_WIDTH_M = 900.0
_FINEST_M = 20.0
_CELLS = 80_000
_OPEN_HALF_M = 170.0
_CLEAR_OF_WAYPOINTS_M = 330.0
"""This far to each side of a waypoint the bed has the deeper leg's depth, since a ship lies on both legs there."""
_BANK_SLOPE = 25.0


@lru_cache(maxsize=8)
def made_up_grid(routes: tuple[Route, ...]) -> DepthGrid:
    places = [Position(point.lat, point.lon) for route in routes for point in route.waypoints]
    area_m2 = sum((fairway_of(route).length_m + 2 * HALF_WIDTH_M) * 2 * HALF_WIDTH_M for route in routes)
    lattice = Lattice.around(places, HALF_WIDTH_M, max(_FINEST_M, math.sqrt(area_m2 / _CELLS)))
    keys, depth_m = (np.concatenate(each) for each in zip(*(_dredged(lattice, r) for r in routes), strict=True))
    deepest_first = np.argsort(-depth_m)
    keys, first = np.unique(keys[deepest_first], return_index=True)
    unknown = np.full(len(keys), np.nan)
    soundings = Soundings(depth_m[deepest_first][first], unknown, unknown)
    return DepthGrid.of(lattice, keys, soundings, "chart datum", (SurveySource(MADE_UP),))


def _dredged(lattice: Lattice, route: Route) -> tuple[Indices, Array]:
    """The cells near a route, some of them several times, with the depth that each part of the route gives them."""
    fairway = fairway_of(route)
    marks_m = fairway.waypoint_m.tolist()
    chords = [chord for bend in fairway.bends if math.isfinite(bend.radius_m) for chord in arc(fairway, bend)]
    keys, depths_m = [], []
    for number, leg in enumerate(route.legs):
        start, end = (Position(point.lat, point.lon) for point in route.waypoints[number : number + 2])
        floor_m = min(float(leg.channel.width_m) / 2, HALF_WIDTH_M) if leg.channel.width_m < np.inf else _OPEN_HALF_M
        parts = segments(lattice, start, end, marks_m[number], marks_m[number + 1])
        for segment in (*parts, *(part for chord in chords if chord.leg == number for part in chord.segments(lattice))):
            column, row = segment.touching(HALF_WIDTH_M if segment in parts else min(2 * floor_m, HALF_WIDTH_M))
            along_m, off_m = segment.abreast(column, row)
            x_m, y_m = np.array([column, row]) * lattice.cell_m
            axis_m = _axis_depth_m(route, marks_m, np.clip(along_m, segment.start_m, segment.end_m))
            channel_m = axis_m + np.maximum(_ripples(x_m, y_m, 110) - 0.4, 0)
            slope_m = np.maximum(off_m - floor_m - 2 * lattice.cell_m, 0) / _BANK_SLOPE
            keys.append(lattice.keys(column, row))
            depths_m.append(np.maximum(channel_m - slope_m, _banks_m(route, x_m, y_m, lattice)))
    every = np.concatenate(keys)
    return every[every >= 0], np.concatenate(depths_m)[every >= 0]


def _axis_depth_m(route: Route, marks_m: list[float], along_m: Array) -> Array:
    knots = []
    for number, leg in enumerate(route.legs):
        start_m, end_m = marks_m[number : number + 2]
        clear_m, middle_m = min(_CLEAR_OF_WAYPOINTS_M, (end_m - start_m) / 3), (start_m + end_m) / 2
        crest_m = max((end_m - start_m) / 2 - 2 * clear_m, (end_m - start_m) / 12)
        before_m, after_m = (
            max(leg.depth_m, route.legs[min(max(other, 0), len(route.legs) - 1)].depth_m) + 0.8
            for other in (number - 1, number + 1)
        )
        knots += [(start_m + clear_m, before_m), (middle_m - crest_m, leg.depth_m)]
        knots += [(middle_m + crest_m, leg.depth_m), (end_m - clear_m, after_m)]
    knots_m, depths_m = np.array(knots).T
    depth_m: Array = np.interp(along_m, knots_m, depths_m)
    return depth_m


def _banks_m(route: Route, x_m: Array, y_m: Array, lattice: Lattice) -> Array:
    """The natural bed: as deep as the first leg at the seaward end, and drying in places towards the other."""
    lat, lon = np.array([(point.lat, point.lon) for point in (route.waypoints[0], route.waypoints[-1])]).T
    column, row = lattice.index(lat, lon)
    sea, land = (column + 1j * row) * lattice.cell_m
    inland = np.clip(((x_m + 1j * y_m - sea) / (land - sea or 1)).real, 0, 1)
    natural_m: Array = route.legs[0].depth_m * (1.1 - inland) ** 1.8 + 5 * (_ripples(x_m, y_m, 420) - 0.7)
    return natural_m


def _ripples(x_m: Array, y_m: Array, size_m: float) -> Array:
    """Between 0 and 1."""
    x, y = x_m / size_m, y_m / size_m
    waves: Array = np.sin(0.9 * x + 1.4 * np.sin(0.8 * y)) + np.sin(1.3 * y + 0.4 * x) + np.sin(0.37 * x - y)
    return 0.5 + waves / 6
