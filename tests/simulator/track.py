"""Where the midship goes, and how fast through the water. Everything here is in the order of sailing."""

from dataclasses import dataclass

import numpy as np
import shapely

from tests.simulator.units import ahead, bearing_of, signed, starboard

STEP_M = 15
"""From two to seven seconds."""
SWING_STEP = np.radians(2)
ASSUMED_RADIUS_LENGTHS = 5


@dataclass
class Track:
    """Each array but the first has one row for each step."""

    waypoint_m: np.ndarray
    along_m: np.ndarray
    """Along the straight legs."""
    leg: np.ndarray
    leg_course: np.ndarray
    midship: np.ndarray
    course: np.ndarray
    curvature: np.ndarray
    """One over the radius, and positive in a turn to starboard."""

    def line(self, beyond_m):
        """The midship's path, drawn on straight past both ends."""
        first = self.midship[0] - ahead(self.course[0]) * beyond_m
        last = self.midship[-1] + ahead(self.course[-1]) * beyond_m
        return shapely.LineString([first, *self.midship, last]).simplify(0.1)


def arc_radii_m(waypoints, loa_m):
    return [each.get("turn_radius_m", ASSUMED_RADIUS_LENGTHS * loa_m) for each in waypoints]


def lay_track(points, radii_m, loa_m):
    """Each waypoint has a radius, which is cut to what fits. At a radius of nil the ship swings on the waypoint."""
    vectors = np.diff(points, axis=0)
    lengths_m, courses = np.hypot(*vectors.T), bearing_of(vectors)
    waypoint_m = np.r_[0, np.cumsum(lengths_m)]
    turns = dict(enumerate(signed(np.diff(courses)), 1))

    # Besides the even steps: both sides of each waypoint, and where the bow and the stern are just over it.
    edges_m = np.add.outer(waypoint_m[1:-1], [1 - loa_m / 2, -0.1, 0.1, loa_m / 2 - 1]).ravel()
    swings_m = [np.full(int(abs(turn) / SWING_STEP) + 2, waypoint_m[n]) for n, turn in turns.items() if not radii_m[n]]
    even_m = np.linspace(0, waypoint_m[-1], int(waypoint_m[-1] / STEP_M) + 2)
    along_m = np.sort(np.concatenate([even_m, edges_m, *swings_m]))

    leg = np.searchsorted(waypoint_m[1:-1], along_m)
    course, curvature = courses[leg], np.zeros_like(along_m)
    midship = points[leg] + ahead(course) * (along_m - waypoint_m[leg])[:, None]
    for n, turn in turns.items():
        if not radii_m[n]:
            swinging = along_m == waypoint_m[n]
            course[swinging] = courses[n - 1] + np.linspace(0, turn, swinging.sum())
        elif turn:
            tangent_m = min(radii_m[n] * np.tan(abs(turn) / 2), lengths_m[n - 1] / 2, lengths_m[n] / 2)
            radius_m = tangent_m / np.tan(turn / 2)
            centre = points[n] - ahead(courses[n - 1]) * tangent_m + starboard(courses[n - 1]) * radius_m
            on_arc = abs(along_m - waypoint_m[n]) < tangent_m
            course[on_arc] = courses[n - 1] + turn * (along_m[on_arc] - waypoint_m[n] + tangent_m) / (2 * tangent_m)
            midship[on_arc] = centre - starboard(course[on_arc]) * radius_m
            curvature[on_arc] = 1 / radius_m
    return Track(waypoint_m, along_m, leg, courses[leg], midship, course, curvature)


def speeds_along(track, legs_kn, loa_m, slowing_kn_per_length=1.0):
    """The speed at each step, and whether every change fits.

    The ship is down to a leg's speed when its bow gets there. If there is no room for that, it starts at the first
    leg's speed all the same, and slows as fast as it can.
    """
    rate = slowing_kn_per_length / loa_m
    speed_kn = np.array(legs_kn, dtype=float)[track.leg]
    for leg, leg_kn in enumerate(legs_kn):
        room_m = np.maximum(track.waypoint_m[leg] - loa_m / 2 - track.along_m, 0)
        speed_kn = np.where(track.leg < leg, np.minimum(speed_kn, leg_kn + rate * room_m), speed_kn)
    return np.maximum(speed_kn, legs_kn[0] - rate * track.along_m), bool(speed_kn[0] > legs_kn[0] - 0.01)
