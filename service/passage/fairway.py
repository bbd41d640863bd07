"""A route measured: its legs, its bends, and the track through them. Distances count along the straight legs."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np
from geographiclib.geodesic import Geodesic
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.port import Route
from service.sea.bathymetry.lattice import Position, metres_per_degree

Angle = TypeVar("Angle", float, Array)

METRES_PER_DEGREE = 111_320.0
STRAIGHT_DEG = 0.1
SLIGHT_BEND_DEG = 1.0
"""A smaller change of course is ordinary steering, and needs no radius."""
_CORNER_M = 0.5
"""At a corner the ship changes course within this distance of the waypoint."""
_NEAR_M, _NEAR_STEP_M = 1000.0, 5.0
_AT_A_WAYPOINT_M = 300.0


@lru_cache(maxsize=4096)
def measure(lat_a: float, lon_a: float, lat_b: float, lon_b: float) -> tuple[float, float]:
    """The length in metres and the mean true course of a leg, on WGS 84."""
    line = Geodesic.WGS84.Inverse(lat_a, lon_a, lat_b, lon_b, Geodesic.DISTANCE | Geodesic.AZIMUTH)
    return line["s12"], (line["azi1"] + signed_angle(line["azi2"] - line["azi1"]) / 2) % 360


def signed_angle(angle_deg: Angle) -> Angle:
    return (angle_deg + 180) % 360 - 180


class Bend(NamedTuple):
    """`swing_deg` is positive to starboard. It begins and ends `tangent_m` from its waypoint."""

    waypoint: int
    swing_deg: float
    radius_m: float = math.inf
    """Infinite at a corner."""
    tangent_m: float = _CORNER_M

    def rounded(self, radius_m: float, room_m: float = math.inf) -> "Bend":
        """With this radius, or the largest that takes no more than `room_m` of a leg."""
        slope = math.tan(math.radians(min(abs(self.swing_deg), 179) / 2))
        radius_m = min(radius_m, room_m / slope)
        return self._replace(radius_m=radius_m, tangent_m=radius_m * slope)


Bends = tuple[Bend, ...]


class RoutePoint(NamedTuple):
    """A position held against the legs."""

    distance_m: float
    off_track_m: float
    leg: int


class TrackPoint(NamedTuple):
    """A position held against the track through some bends."""

    distance_m: float
    to_starboard_m: float
    course_deg: float


@dataclass(frozen=True, eq=False)
class Fairway:
    route: Route
    waypoint_m: Array
    course_deg: Array

    @property
    def length_m(self) -> float:
        return float(self.waypoint_m[-1])

    @property
    def still_water_time_s(self) -> float:
        return float(np.sum(np.diff(self.waypoint_m) / [leg.speed_m_s for leg in self.route.legs]))

    @cached_property
    def corners(self) -> Bends:
        swings_deg = (signed_angle(after - before) for before, after in pairwise(self.course_deg.tolist()))
        return tuple(Bend(n, swing) for n, swing in enumerate(swings_deg, 1) if abs(swing) >= STRAIGHT_DEG)

    @cached_property
    def bends(self) -> Bends:
        """As the port has typed them. A radius that does not fit gives way to one that takes half of each leg."""
        radii_m = {bend: self.route.waypoints[bend.waypoint].turn_radius_m for bend in self.corners}
        typed = {bend.waypoint: bend.rounded(radius_m) for bend, radius_m in radii_m.items() if radius_m}

        def fits(bend: Bend, other: int) -> bool:
            """The other end of a leg keeps what it needs of its own half."""
            length_m = abs(float(self.waypoint_m[other] - self.waypoint_m[bend.waypoint]))
            is_a_corner = any(each.waypoint == other for each in self.corners)
            needed_m = typed[other].tangent_m if other in typed else math.inf if is_a_corner else 0.0
            return bend.tangent_m <= length_m - min(needed_m, length_m / 2) + 1e-6

        def sailed(bend: Bend) -> Bend:
            if math.isinf(bend.radius_m) or (fits(bend, bend.waypoint - 1) and fits(bend, bend.waypoint + 1)):
                return bend
            return bend.rounded(bend.radius_m, self._half_a_leg_m(bend))

        return tuple(sailed(typed.get(bend.waypoint, bend)) for bend in self.corners)

    def assumed_bends(self, radius_m: float) -> Bends:
        """Those that have no radius, with this one or the largest that fits."""
        return tuple(
            bend.rounded(radius_m, self._half_a_leg_m(bend))
            for bend in self.bends
            if math.isinf(bend.radius_m) and abs(bend.swing_deg) > SLIGHT_BEND_DEG
        )

    def span_m(self, bend: Bend) -> tuple[float, float]:
        at_m = float(self.waypoint_m[bend.waypoint])
        return at_m - bend.tangent_m, at_m + bend.tangent_m

    def leg_at(self, distance_m: Array) -> NDArray[np.intp]:
        return np.clip(self.waypoint_m.searchsorted(distance_m, side="right") - 1, 0, len(self.course_deg) - 1)

    def place_name(self, distance_m: float) -> str:
        """For a message: "at The Bar", or "between Pilot and The Bar"."""
        names, away_m = [point.name for point in self.route.waypoints], np.abs(self.waypoint_m - distance_m)
        if away_m.min() <= _AT_A_WAYPOINT_M:
            return f"at {names[away_m.argmin()]}"
        leg = int(self.leg_at(np.array(distance_m)))
        return f"between {names[leg]} and {names[leg + 1]}"

    def position(self, distance_m: Array, bends: Bends = ()) -> tuple[Array, Array]:
        """On the arcs of these bends, and elsewhere on the legs."""
        lat, lon = (np.interp(distance_m, self.waypoint_m, each) for each in self._waypoints)
        for bend, inside, share in self._within(distance_m, bends):
            if math.isfinite(bend.radius_m):
                start = Position(*map(float, self.position(np.array(self.span_m(bend)[0]))))
                half_turn = np.radians(bend.swing_deg * share / 2)
                bearing = math.radians(self.course_deg[bend.waypoint - 1]) + half_turn
                chord_m = 2 * bend.radius_m * np.abs(np.sin(half_turn))
                north_m, east_m = metres_per_degree(start.lat)
                lat = np.where(inside, start.lat + chord_m * np.cos(bearing) / north_m, lat)
                lon = np.where(inside, start.lon + chord_m * np.sin(bearing) / east_m, lon)
        return lat, np.where(np.abs(lon) > 180, signed_angle(lon), lon)

    def course_at(self, distance_m: Array, bends: Bends) -> Array:
        """Over the ground. Through a bend it runs on past 0 or 360."""
        course_deg = self.course_deg[self.leg_at(distance_m)]
        for bend, inside, share in self._within(distance_m, bends):
            course_deg = np.where(inside, self.course_deg[bend.waypoint - 1] + bend.swing_deg * share, course_deg)
        return course_deg

    def locate(self, lat: float, lon: float) -> RoutePoint:
        """The nearest point of the legs, on a flat chart centred on the position."""
        track_lat, track_lon = self._waypoints
        east = ((track_lon - track_lon[0]) + signed_angle(track_lon[0] - lon)) * math.cos(math.radians(lat))
        points = METRES_PER_DEGREE * (east + 1j * (track_lat - lat))
        legs = np.diff(points)
        shares = np.clip((-points[:-1] / legs).real, 0, 1)
        off_track_m = np.abs(points[:-1] + shares * legs)
        leg = int(off_track_m.argmin())
        distance_m = self.waypoint_m[leg] + shares[leg] * (self.waypoint_m[leg + 1] - self.waypoint_m[leg])
        return RoutePoint(float(distance_m), float(off_track_m[leg]), leg)

    def abreast(self, position: Position, about_m: float, bends: Bends) -> TrackPoint:
        """The nearest point of the track within a kilometre of `about_m`; that place itself, if there is none."""
        distance_m = np.clip(about_m + np.arange(-_NEAR_M, _NEAR_M + 1, _NEAR_STEP_M), 0, self.length_m)
        (lat, lon), (north_m, east_m) = self.position(distance_m, bends), metres_per_degree(position.lat)
        away = (position.lat - lat) * north_m + 1j * signed_angle(position.lon - lon) * east_m
        nearest = int(np.abs(away).argmin())
        is_found = abs(distance_m[nearest] - about_m) < _NEAR_M - _NEAR_STEP_M
        nearest = nearest if is_found else len(away) // 2
        course_deg = float(self.course_at(distance_m[nearest], bends))
        turned = complex(away[nearest] * np.exp(-1j * math.radians(course_deg)))
        ahead_m = turned.real if abs(turned.real) <= _NEAR_STEP_M else 0.0
        return TrackPoint(min(max(float(distance_m[nearest]) + ahead_m, 0), self.length_m), turned.imag, course_deg)

    def _within(self, distance_m: Array, bends: Bends) -> list[tuple[Bend, NDArray[np.bool_], Array]]:
        """Each bend that holds any of the distances, which those are, and how far through it they lie."""
        first_m, last_m, found = np.min(distance_m), np.max(distance_m), []
        for bend in bends:
            start_m, end_m = self.span_m(bend)
            if start_m <= last_m and end_m >= first_m:
                share = (distance_m - start_m) / (end_m - start_m)
                found.append((bend, (share >= 0) & (share <= 1), share))
        return found

    def _half_a_leg_m(self, bend: Bend) -> float:
        return float(np.diff(self.waypoint_m[bend.waypoint - 1 : bend.waypoint + 2]).min()) / 2

    @cached_property
    def _waypoints(self) -> tuple[Array, Array]:
        lat, lon = np.array([(point.lat, point.lon) for point in self.route.waypoints]).T
        return lat, np.unwrap(lon, period=360)


@lru_cache(maxsize=64)
def fairway_of(route: Route) -> Fairway:
    lengths_m, courses_deg = zip(
        *(measure(a.lat, a.lon, b.lat, b.lon) for a, b in pairwise(route.waypoints)), strict=True
    )
    return Fairway(route, np.concatenate([[0], np.cumsum(lengths_m)]), np.array(courses_deg))
