"""Where the midship goes, and how fast through the water. Everything here is in the order of sailing."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from tests.simulator.units import ahead, bearing_of, signed, starboard

STEP_M = 15
"""From two to seven seconds."""
SWING_STEP = np.radians(2)
ASSUMED_RADIUS_LENGTHS = 5


@dataclass
class Track:
    """Each array but the first two has one row for each step."""

    points: np.ndarray
    waypoint_m: np.ndarray
    along_m: np.ndarray
    """Along the straight legs."""
    leg: np.ndarray
    leg_course: np.ndarray
    midship: np.ndarray
    course: np.ndarray
    curvature: np.ndarray
    """One over the radius, and positive in a turn to starboard."""
    no_radius: np.ndarray
    """Whether the step is in a bend for which the port gives no radius."""

    def at(self, steps):
        rows = {name: each[steps] for name, each in vars(self).items() if name not in ("points", "waypoint_m")}
        return replace(self, **rows)

    def line(self, beyond_m):
        """The midship's path, drawn on straight past both ends."""
        first = self.midship[0] - ahead(self.course[0]) * beyond_m
        last = self.midship[-1] + ahead(self.course[-1]) * beyond_m
        return shapely.LineString([first, *self.midship, last]).simplify(0.1)


def lay_track(points, waypoints, loa_m, assume_arcs=True):
    """At a bend with no radius the ship takes an assumed arc, or else swings on the waypoint."""
    vectors = np.diff(points, axis=0)
    lengths_m, courses = np.hypot(*vectors.T), bearing_of(vectors)
    waypoint_m = np.r_[0, np.cumsum(lengths_m)]
    turns = dict(enumerate(signed(np.diff(courses)), 1))
    typed_m = [each.get("turn_radius_m", 0) for each in waypoints]
    swings = [n for n in turns if not typed_m[n] and not assume_arcs]
    wanted_m = np.zeros(len(points))
    for n, turn in turns.items():
        wanted_m[n] = (typed_m[n] or ASSUMED_RADIUS_LENGTHS * loa_m) * np.tan(abs(turn) / 2)

    # Besides the even steps: both sides of each waypoint, and where the bow and the stern are just over it.
    edges_m = np.add.outer(waypoint_m[1:-1], [1 - loa_m / 2, -0.1, 0.1, loa_m / 2 - 1, loa_m / 2 + 1]).ravel()
    swings_m = [np.full(int(abs(turn) / SWING_STEP) + 2, waypoint_m[n]) for n, turn in turns.items() if n in swings]
    even_m = np.linspace(0, waypoint_m[-1], int(waypoint_m[-1] / STEP_M) + 2)
    along_m = np.sort(np.concatenate([even_m, edges_m, *swings_m]))

    leg = np.searchsorted(waypoint_m[1:-1], along_m)
    course, curvature = courses[leg], np.zeros_like(along_m)
    midship = points[leg] + ahead(course) * (along_m - waypoint_m[leg])[:, None]
    no_radius = np.zeros(len(along_m), dtype=bool)
    for n, turn in turns.items():
        tangent_m = (
            0 if n in swings else _tangent_m(_kept_m(wanted_m, typed_m, n), lengths_m[n - 1 : n + 1], typed_m[n])
        )
        if not typed_m[n]:
            no_radius |= abs(along_m - waypoint_m[n]) < max(tangent_m, loa_m / 2)
        if n in swings:
            swinging = along_m == waypoint_m[n]
            course[swinging] = courses[n - 1] + np.linspace(0, turn, swinging.sum())
        elif turn:
            radius_m = tangent_m / np.tan(turn / 2)
            centre = points[n] - ahead(courses[n - 1]) * tangent_m + starboard(courses[n - 1]) * radius_m
            on_arc = abs(along_m - waypoint_m[n]) < tangent_m
            course[on_arc] = courses[n - 1] + turn * (along_m[on_arc] - waypoint_m[n] + tangent_m) / (2 * tangent_m)
            midship[on_arc] = centre - starboard(course[on_arc]) * radius_m
            curvature[on_arc] = 1 / radius_m
    return Track(points, waypoint_m, along_m, leg, courses[leg], midship, course, curvature, no_radius)


def _kept_m(wanted_m, typed_m, n):
    """Beside a typed arc, a bend with no radius keeps half of the leg."""
    return [np.inf if typed_m[n] and not typed_m[k] and wanted_m[k] > 1 else wanted_m[k] for k in (n - 1, n, n + 1)]


def _tangent_m(wanted_m, legs_m, typed):
    """How much of each of its two legs an arc takes: over half only where the bend at the other end leaves room."""
    before_m, own_m, after_m = wanted_m
    room_m = np.maximum(legs_m / 2, legs_m - [before_m, after_m]).min()
    return legs_m.min() / 2 if typed and own_m > room_m else min(own_m, room_m)


def speeds_along(track, legs_kn, loa_m, slowing_kn_per_length=1.0):
    """The speed at each step, and whether every change fits.

    A run of one speed begins when the bow reaches a slower leg, or when the stern leaves one. The ship begins each
    run at that speed, or at what it has not been able to lose.
    """
    rate, runs = slowing_kn_per_length / loa_m, [(0.0, legs_kn[0])]
    for waypoint_m, before_kn, leg_kn in zip(track.waypoint_m[1:], legs_kn, legs_kn[1:], strict=False):
        if leg_kn != before_kn:
            runs.append((waypoint_m + np.sign(leg_kn - before_kn) * loa_m / 2, leg_kn))
    speed_kn, least_kn, fits = np.zeros_like(track.along_m), np.zeros_like(track.along_m), True
    for (start_m, run_kn), (end_m, next_kn) in zip(runs, [*runs[1:], (np.inf, 0)], strict=True):
        begun = track.along_m >= start_m
        speed_kn[begun] = np.minimum(run_kn, next_kn + rate * (end_m - track.along_m[begun]))
        least_kn[begun] = np.maximum(least_kn, run_kn - rate * (track.along_m - start_m))[begun]
        fits &= bool(run_kn - next_kn < rate * (end_m - start_m) + 0.01)
    return np.maximum(speed_kn, least_kn), fits
