"""A route measured, and cut into stretches along which nothing changes but the time."""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from geographiclib.geodesic import Geodesic
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.port import Route, Waypoint

Angle = TypeVar("Angle", float, Array)

METRES_PER_DEGREE = 111_320.0
SLIGHT_BEND_DEG = 1.0
SWING_PER_STRETCH_DEG = 10.0
"""Through a bend her heading is followed in steps of at most this, since wind and waves may come abeam on the way."""


@lru_cache(maxsize=4096)
def measure(lat_a: float, lon_a: float, lat_b: float, lon_b: float) -> tuple[float, float]:
    """The length in metres and the mean true course of a leg, on WGS 84."""
    line = Geodesic.WGS84.Inverse(lat_a, lon_a, lat_b, lon_b, Geodesic.DISTANCE | Geodesic.AZIMUTH)
    return line["s12"], (line["azi1"] + signed_angle(line["azi2"] - line["azi1"]) / 2) % 360


def signed_angle(angle_deg: Angle) -> Angle:
    return (angle_deg + 180) % 360 - 180


class Stretch(NamedTuple):
    leg: int
    start_m: float
    heading_deg: float
    radius_m: float = math.inf
    swing_deg: float = 0.0
    """How far her heading sweeps to either side of `heading_deg`."""


class RoutePoint(NamedTuple):
    """A position held against the route."""

    distance_m: float
    off_track_m: float
    leg: int


@dataclass(frozen=True)
class Fairway:
    route: Route
    waypoint_m: Array
    course_deg: Array
    stretch_leg: NDArray[np.intp]
    boundary_m: Array
    """Where each stretch starts, and where the last one ends."""
    heading_deg: Array
    radius_m: Array
    swing_deg: Array
    bends_without_radius: tuple[str, ...]

    @property
    def length_m(self) -> float:
        return float(self.waypoint_m[-1])

    @property
    def still_water_time_s(self) -> float:
        return float(np.sum(np.diff(self.waypoint_m) / [leg.speed_m_s for leg in self.route.legs]))

    def position(self, distance_m: Array) -> tuple[Array, Array]:
        lat, lon = self._track()
        east = np.interp(distance_m, self.waypoint_m, lon)
        return np.interp(distance_m, self.waypoint_m, lat), np.where(np.abs(east) > 180, signed_angle(east), east)

    def stretch_at(self, distance_m: Array) -> NDArray[np.intp]:
        return np.clip(self.boundary_m.searchsorted(distance_m, side="right") - 1, 0, len(self.stretch_leg) - 1)

    def locate(self, lat: float, lon: float) -> RoutePoint:
        """The nearest point of the route, on a flat chart centred on the position."""
        track_lat, track_lon = self._track()
        east = ((track_lon - track_lon[0]) + signed_angle(track_lon[0] - lon)) * math.cos(math.radians(lat))
        points = METRES_PER_DEGREE * (east + 1j * (track_lat - lat))
        legs = np.diff(points)
        shares = np.clip((-points[:-1] / legs).real, 0, 1)
        off_track_m = np.abs(points[:-1] + shares * legs)
        leg = int(off_track_m.argmin())
        distance_m = self.waypoint_m[leg] + shares[leg] * (self.waypoint_m[leg + 1] - self.waypoint_m[leg])
        return RoutePoint(float(distance_m), float(off_track_m[leg]), leg)

    def onward_from(self, distance_m: float) -> "Fairway":
        """What is left for a ship that has come this far. Distances still count from the route's first waypoint."""
        return self._with_boundaries(np.append(distance_m, self.boundary_m[self.boundary_m > distance_m]))

    def cut_at(self, distances_m: Array) -> "Fairway":
        """With stretches that also end at these distances."""
        inside = (distances_m > self.boundary_m[0]) & (distances_m < self.boundary_m[-1])
        return self._with_boundaries(np.union1d(self.boundary_m, distances_m[inside]))

    @property
    def middle_m(self) -> Array:
        """Of each stretch."""
        return (self.boundary_m[1:] + self.boundary_m[:-1]) / 2

    def _with_boundaries(self, boundary_m: Array) -> "Fairway":
        old = self.stretch_at(boundary_m[:-1])
        kept = {name: getattr(self, name)[old] for name in ("stretch_leg", "heading_deg", "radius_m", "swing_deg")}
        return replace(self, boundary_m=boundary_m, **kept)

    def _track(self) -> tuple[Array, Array]:
        lat, lon = np.array([(point.lat, point.lon) for point in self.route.waypoints]).T
        return lat, np.unwrap(lon, period=360)


@lru_cache(maxsize=64)
def fairway_of(route: Route) -> Fairway:
    lengths_m, courses_deg = zip(
        *(measure(a.lat, a.lon, b.lat, b.lon) for a, b in pairwise(route.waypoints)), strict=True
    )
    waypoint_m = np.concatenate([[0], np.cumsum(lengths_m)])
    swings_deg = [0.0, *(signed_angle(b - a) for a, b in pairwise(courses_deg)), 0.0]
    stretches: list[Stretch] = []
    for leg, (start, end) in enumerate(pairwise(route.waypoints)):
        start_m, end_m, course_deg = waypoint_m[leg], waypoint_m[leg + 1], courses_deg[leg]
        leaving = _half_bend(start, swings_deg[leg], lengths_m[leg])
        nearing = _half_bend(end, swings_deg[leg + 1], lengths_m[leg])
        for step in range(leaving.steps):
            heading_deg = course_deg - (leaving.steps - step - 0.5) * leaving.step_deg
            stretches.append(leaving.stretch(leg, start_m, step, heading_deg))
        if leaving.length_m + nearing.length_m < lengths_m[leg]:
            stretches.append(Stretch(leg, start_m + leaving.length_m, course_deg))
        for step in range(nearing.steps):
            heading_deg = course_deg + (step + 0.5) * nearing.step_deg
            stretches.append(nearing.stretch(leg, end_m - nearing.length_m, step, heading_deg))
    legs, starts_m, headings_deg, radii_m, sweeps_deg = map(np.array, zip(*stretches, strict=True))
    unrounded = tuple(
        point.name
        for point, swing_deg in zip(route.waypoints, swings_deg, strict=True)
        if abs(swing_deg) > SLIGHT_BEND_DEG and not point.turn_radius_m
    )
    boundary_m = np.append(starts_m, waypoint_m[-1])
    return Fairway(
        route, waypoint_m, np.array(courses_deg), legs, boundary_m, headings_deg, radii_m, sweeps_deg, unrounded
    )


class _HalfBend(NamedTuple):
    """The part of a bend that lies on one leg."""

    length_m: float = 0.0
    steps: int = 0
    step_deg: float = 0.0
    radius_m: float = math.inf

    def stretch(self, leg: int, start_m: float, step: int, heading_deg: float) -> Stretch:
        return Stretch(
            leg, start_m + self.length_m * step / self.steps, heading_deg, self.radius_m, abs(self.step_deg) / 2
        )


def _half_bend(waypoint: Waypoint, swing_deg: float, leg_length_m: float) -> _HalfBend:
    if not waypoint.turn_radius_m or abs(swing_deg) < 0.1:
        return _HalfBend()
    tangent_m = waypoint.turn_radius_m * math.tan(math.radians(min(abs(swing_deg), 179) / 2))
    steps = math.ceil(abs(swing_deg) / 2 / SWING_PER_STRETCH_DEG)
    return _HalfBend(min(tangent_m, leg_length_m / 2), steps, swing_deg / 2 / steps, waypoint.turn_radius_m)
