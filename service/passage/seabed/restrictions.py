"""A restriction's area on the earth, and where a ship's path meets it."""

import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.passage.call import Area, Restriction
from service.passage.fairway import fairway_of, signed_angle
from service.passage.port import Port, Route
from service.passage.swept_path.lanes import USUAL_HULL, Lane, arc, corridor, half_channel_m
from service.passage.swept_path.path import SweptWater, swept_water
from service.sea.bathymetry.lattice import Points, Position, metres_per_degree, moved

_GRAZING_M = 0.5
"""An area that reaches less than this into a lane only borders on it."""


class Overlap(NamedTuple):
    """The part of the route whose water an area covers, for a ship with at least this crab angle."""

    start_m: float
    end_m: float
    crab_deg: float = 0.0


def placed(restriction: Restriction, port: Port) -> Restriction:
    """With the area that its route and distances have in this port; with none, if they are not the port's."""
    route = next((each for each in port.routes if each.id == restriction.route_id), None)
    if route is None or restriction.from_m > fairway_of(route).length_m:
        return restriction._replace(area=())
    return restriction._replace(area=_area_between(route, restriction.from_m, restriction.to_m, port.cross_track_m))


def relabelled(restriction: Restriction, port: Port) -> Restriction:
    """With the route and the distances that its area has in this port, which may have changed since it was posted."""
    if not restriction.area or placed(restriction, port) == restriction:
        return restriction
    for route in sorted(port.routes, key=lambda route: route.id != restriction.route_id):
        if found := overlaps(restriction.area, swept_water(fairway_of(route), USUAL_HULL, port.cross_track_m), False):
            return restriction._replace(route_id=route.id, from_m=found[0].start_m, to_m=found[-1].end_m)
    return restriction


@lru_cache(maxsize=512)
def _area_between(route: Route, from_m: float, to_m: float, cross_track_m: float | None) -> Area:
    """The route's channel between two distances; or a usual ship's corridor, where that is wider."""
    fairway, outlines = fairway_of(route), []
    lanes = corridor(fairway, USUAL_HULL, cross_track_m)
    halves_m = [max(lane.half_width_m(USUAL_HULL), half_channel_m(route.legs[lane.leg].channel)) for lane in lanes]
    chords = (chord for bend in fairway.bends if math.isfinite(bend.radius_m) for chord in arc(fairway, bend))
    for lane in (*lanes, *chords):
        first_m, last_m = max(lane.start_m, from_m), min(lane.end_m, to_m)
        if last_m > first_m or (from_m == to_m and last_m == first_m):
            # A restriction at one point still has an area.
            spare_m = max(_GRAZING_M - (to_m - from_m) / 2, 0.0) * 2
            span = _span(lane)
            course_deg = math.degrees(math.atan2(span.imag, span.real))
            first, last = (_along(lane, at_m) for at_m in (first_m - spare_m, last_m + spare_m))
            corners = ((first, -90), (last, -90), (last, 90), (first, 90))
            outlines.append(tuple(moved(at, course_deg + side, halves_m[lane.leg]) for at, side in corners))
    for bend in fairway.corners:  # the wedge that the two legs leave on the outer side
        if from_m < fairway.waypoint_m[bend.waypoint] < to_m:
            at, outward_deg = lanes[bend.waypoint].start, math.copysign(90, -bend.swing_deg)
            legs = bend.waypoint - 1, bend.waypoint
            outlines.append((at, *(moved(at, fairway.course_deg[leg] + outward_deg, halves_m[leg]) for leg in legs)))
    return tuple(
        tuple(Position(round(float(lat), 8), round(signed_angle(float(lon)), 8)) for lat, lon in outline)
        for outline in outlines
    )


@lru_cache(maxsize=4096)
def overlaps(area: Area, water: SweptWater, may_crab: bool) -> tuple[Overlap, ...]:
    """Where the area lies in the ship's corridor or in its channel."""
    found, hull, legs = [], water.hull, water.fairway.route.legs
    corners = _corners(area)
    for lane in water.lanes:
        half_m = max(lane.half_width_m(hull), half_channel_m(legs[lane.leg].channel) * lane.is_round)
        widest_m = max(half_m, lane.half_width_m(hull, 90.0 * may_crab))
        span = _span(lane)
        points = _plane(lane, corners[..., 0], corners[..., 1]) / (span / abs(span))
        is_near = (points.real.max(axis=1) > 0) & (points.real.min(axis=1) < abs(span))
        is_near &= (points.imag.max(axis=1) > -widest_m) & (points.imag.min(axis=1) < widest_m)
        for outline in points[is_near].tolist():
            inside = _clipped(outline, abs(span), half_m)
            crab_deg = 0.0
            if not inside and (inside := _clipped(outline, abs(span), widest_m)):
                off_m = min(abs(point.imag) for point in inside)
                crab_deg = next(each - 1.0 for each in range(1, 91) if lane.half_width_m(hull, each) >= off_m - 1e-6)
            if inside:
                along_m = [lane.start_m + point.real / abs(span) * (lane.end_m - lane.start_m) for point in inside]
                found.append(Overlap(max(min(along_m), 0.0), min(max(along_m), water.fairway.length_m), crab_deg))
    return tuple(_merged(sorted(each for each in found if each.end_m - each.start_m > _GRAZING_M)))


def reaches_into(area: Area, lane: Lane, half_width_m: float) -> bool:
    corners, span = _corners(area), _span(lane)
    if abs(span) < _GRAZING_M:
        return False
    points = _plane(lane, corners[..., 0], corners[..., 1]) / (span / abs(span))
    return any(_clipped(outline, abs(span), half_width_m) for outline in points.tolist())


def _corners(area: Area) -> Array:
    """By [outline, corner, latitude or longitude]."""
    return np.array([outline + outline[-1:] * (max(map(len, area)) - len(outline)) for outline in area])


def _merged(found: list[Overlap]) -> Iterator[Overlap]:
    for at_any_angle in (True, False):
        run: Overlap | None = None
        for each in (each for each in found if (each.crab_deg == 0) == at_any_angle):
            if run and each.start_m <= run.end_m + _GRAZING_M:
                run = Overlap(run.start_m, max(run.end_m, each.end_m), min(run.crab_deg, each.crab_deg))
                continue
            yield from [run] if run else []
            run = each
        yield from [run] if run else []


def _clipped(outline: list[complex], length_m: float, half_m: float) -> list[complex]:
    """The part of a convex outline that lies in a lane along the real axis (Sutherland and Hodgman)."""
    for normal, limit_m in ((-1, 0.0), (1, length_m), (1j, half_m - _GRAZING_M), (-1j, half_m - _GRAZING_M)):
        kept = []
        for a, b in pairwise([*outline, *outline[:1]]):
            a_m, b_m = (limit_m - (point / normal).real for point in (a, b))
            kept += [a] if a_m >= 0 else []
            kept += [a + (b - a) * a_m / (a_m - b_m)] if a_m * b_m < 0 else []
        outline = kept
    return outline


def _along(lane: Lane, distance_m: float) -> Position:
    share = (distance_m - lane.start_m) / (lane.end_m - lane.start_m)
    lat, lon = lane.start
    return Position(lat + share * (lane.end.lat - lat), lon + share * signed_angle(lane.end.lon - lon))


def _span(lane: Lane) -> complex:
    return complex(_plane(lane, *np.array(lane.end)))


def _plane(lane: Lane, lat: Array, lon: Array) -> Points:
    """Metres north and east of the lane's start."""
    north_m, east_m = metres_per_degree((lane.start.lat + lane.end.lat) / 2)
    east: Array = signed_angle(lon - lane.start.lon) * east_m
    return np.asarray((lat - lane.start.lat) * north_m + 1j * east, dtype=complex)
