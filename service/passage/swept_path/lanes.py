"""The water that a ship may sweep, as straight lanes: a corridor along each leg, and the hull through each bend."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import RADIANS_PER_DEGREE, Real, sin, smaller
from service.allowances.squat import Channel, drift_in_bend_deg
from service.passage.fairway import Bend, Fairway
from service.passage.port import Leg
from service.sea.bathymetry.lattice import Lattice, Position, moved
from service.sea.bathymetry.segments import Segment, segments
from service.spot.budget import drift_of
from service.spot.conditions import Conditions

OPEN_WATER_CROSS_TRACK_M = 100.0
"""For a leg that has no channel to keep a ship in, where the port sets no allowance."""
WIDEST_HALF_M = 1000.0
_CHORD_DEG = 3.0


class HullSize(NamedTuple):
    length_m: float
    beam_m: float
    lpp_m: float

    def half_swept_m(self, angle_deg: Real) -> Real:
        """The most for any angle to the track up to this one."""
        angle = smaller(angle_deg * RADIANS_PER_DEGREE, math.atan2(self.length_m, self.beam_m))
        return (self.beam_m * sin(math.pi / 2 - angle) + self.length_m * sin(angle)) / 2

    @property
    def corner_m(self) -> float:
        """From midships. At an angle a corner reaches further ahead than the bow does."""
        return math.hypot(self.length_m, self.beam_m) / 2


USUAL_HULL = HullSize(300.0, 50.0, 288.0)
"""For showing a corridor without a ship. A plan uses the ship's own."""


class Lane(NamedTuple):
    """`start_m` and `end_m` are along the route. A round lane also has the water around its ends."""

    leg: int
    start: Position
    end: Position
    start_m: float
    end_m: float
    is_round: bool = True
    angle_deg: float = 0.0
    """Of the hull to the lane, before any crab angle."""
    allowance_m: float = 0.0
    """To each side of the swept width."""
    least_half_m: float = 0.0

    def half_width_m(self, hull: HullSize, crab_deg: float = 0.0) -> float:
        return max(float(hull.half_swept_m(self.angle_deg + crab_deg)) + self.allowance_m, self.least_half_m)

    def segments(self, lattice: Lattice) -> list[Segment]:
        return segments(lattice, self.start, self.end, self.start_m, self.end_m)


Lanes = tuple[Lane, ...]


def cross_track(channel: Channel, cross_track_m: float | None) -> tuple[float, float]:
    """The allowance to each side of the swept width, and the least half-width of the corridor."""
    if cross_track_m is not None:
        return cross_track_m, 0.0
    if math.isinf(channel.width_m):
        return OPEN_WATER_CROSS_TRACK_M, 0.0
    return 0.0, half_channel_m(channel)


def half_channel_m(channel: Channel) -> float:
    """Zero in open water."""
    return 0.0 if math.isinf(channel.width_m) else min(float(channel.width_m) / 2, WIDEST_HALF_M)


def half_width_m(channel: Channel, half_swept_m: float, cross_track_m: float | None) -> float:
    allowance_m, least_half_m = cross_track(channel, cross_track_m)
    return max(half_swept_m + allowance_m, least_half_m)


@lru_cache(maxsize=256)
def corridor(fairway: Fairway, hull: HullSize, cross_track_m: float | None) -> Lanes:
    """One lane for each leg."""
    places = [Position(point.lat, point.lon) for point in fairway.route.waypoints]
    marks_m = fairway.waypoint_m.tolist()
    lanes = []
    for n, leg in enumerate(fairway.route.legs):
        allowance_m, least_half_m = cross_track(leg.channel, cross_track_m)
        axis = Lane(n, places[n], places[n + 1], marks_m[n], marks_m[n + 1])
        lanes.append(axis._replace(angle_deg=_drift_deg(leg, hull), allowance_m=allowance_m, least_half_m=least_half_m))
    return tuple(lanes)


def arc(fairway: Fairway, bend: Bend) -> Iterator[Lane]:
    """The track through a bend, as chords of no width."""
    count = 2 * math.ceil(abs(bend.swing_deg) / _CHORD_DEG / 2)
    marks_m = np.linspace(*fairway.span_m(bend), count + 1)
    places = [Position(*each) for each in np.transpose(fairway.position(marks_m, (bend,))).tolist()]
    for n in range(count):
        yield Lane(bend.waypoint - (n < count / 2), places[n], places[n + 1], float(marks_m[n]), float(marks_m[n + 1]))


def through(
    fairway: Fairway, bend: Bend, hull: HullSize, cross_track_m: float | None, is_assumed: bool
) -> Iterator[Lane]:
    """The hull on each chord of a bend, with its ends swung out, and with the same allowance as on the legs."""
    chords, is_a_corner = list(arc(fairway, bend)), math.isinf(bend.radius_m)
    step_deg = bend.swing_deg / len(chords)
    sag_m, cut_m = (
        0.0 if is_a_corner else bend.radius_m * (1 / math.cos(math.radians(min(abs(angle_deg), 179) / 2)) - 1)
        for angle_deg in (step_deg, bend.swing_deg)
    )
    for n, chord in enumerate(chords):
        leg, course_deg = fairway.route.legs[chord.leg], fairway.course_deg[bend.waypoint - 1] + (n + 0.5) * step_deg
        drift_deg = max(_drift_deg(leg, hull), float(drift_in_bend_deg(hull.lpp_m, 1 / bend.radius_m)))
        allowance_m, least_half_m = cross_track(leg.channel, cross_track_m)
        stern, bow = moved(chord.start, course_deg, -hull.corner_m), moved(chord.end, course_deg, hull.corner_m)
        span_m = chord.start_m - hull.corner_m, chord.end_m + hull.corner_m
        swung = Lane(chord.leg, stern, bow, *span_m, False, drift_deg + abs(step_deg) / 2, allowance_m + sag_m)
        yield swung
        # Where the corridor is the whole channel, a ship that can round a corner inside it needs no other water.
        keeps_to_the_channel = is_assumed and cut_m + swung.half_width_m(hull) <= least_half_m
        if least_half_m and not is_a_corner and not keeps_to_the_channel:
            yield chord._replace(least_half_m=least_half_m)


def alongside(fairway: Fairway, hull: HullSize, is_outward: bool) -> Lanes:
    """The hull at the berth: along the last ship length at the route's inner end."""
    first_m = 0.0 if is_outward else max(fairway.length_m - hull.length_m, 0.0)
    last_m = min(first_m + hull.length_m, fairway.length_m)
    marks_m = np.unique(np.clip(fairway.waypoint_m, first_m, last_m))
    places = [Position(*each) for each in np.transpose(fairway.position(marks_m)).tolist()]
    legs = fairway.leg_at((marks_m[1:] + marks_m[:-1]) / 2).tolist()
    return tuple(
        Lane(leg, places[n], places[n + 1], float(marks_m[n]), float(marks_m[n + 1]), False)
        for n, leg in enumerate(legs)
    )


def _drift_deg(leg: Leg, hull: HullSize) -> float:
    return float(drift_of(Conditions(leg.speed_m_s, turn=leg.turn, drift_deg=leg.drift_deg), hull.lpp_m))
