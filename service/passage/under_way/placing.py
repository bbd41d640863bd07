"""A position held against the fairway: how far along, how far aside, and whether the ship is in it."""

import math
from typing import NamedTuple

import numpy as np

from service.passage.fairway import METRES_PER_DEGREE, Fairway, signed_angle

OPEN_WATER_HALF_WIDTH_M = 250.0
"""Assumption: how far to each side a leg with no channel has its depth."""


class FairwayPosition(NamedTuple):
    distance_m: float
    to_go_m: float
    off_track_m: float
    """To the nearest point of the route, which may be one of its ends."""
    leg: int
    aside_m: float
    """From the line of the ship's leg, positive to starboard."""
    beyond_m: float
    """Negative short of the route's start, positive past its end, and otherwise zero."""
    is_within_width: bool


def place_of(fairway: Fairway, lat: float, lon: float, beam_m: float) -> FairwayPosition:
    fix = fairway.locate(lat, lon)
    (axis_lat,), (axis_lon,) = fairway.position(np.array([fix.distance_m]))
    north_m = METRES_PER_DEGREE * (lat - float(axis_lat))
    east_m = METRES_PER_DEGREE * signed_angle(lon - float(axis_lon)) * math.cos(math.radians(lat))
    course = math.radians(fairway.course_deg[fix.leg])
    ahead_m = north_m * math.cos(course) + east_m * math.sin(course)
    aside_m = east_m * math.cos(course) - north_m * math.sin(course)
    to_go_m = fairway.length_m - fix.distance_m
    is_at_an_end = min(fix.distance_m, to_go_m) < 1e-6
    if not is_at_an_end:  # outside a bend the nearest point is the waypoint, which is not abeam
        aside_m = math.copysign(fix.off_track_m, aside_m)
    room_m = _room_m(fairway, fix.leg, beam_m) + _corner_cut_m(fairway, fix.leg, fix.distance_m, aside_m)
    beyond_m = ahead_m if is_at_an_end else 0.0
    return FairwayPosition(fix.distance_m, to_go_m, fix.off_track_m, fix.leg, aside_m, beyond_m, abs(aside_m) <= room_m)


def _room_m(fairway: Fairway, leg: int, beam_m: float) -> float:
    """Until the ship's side is over the channel's edge. A quarter of the width at least, for the error of a fix."""
    half_m = float(fairway.route.legs[leg].channel.width_m) / 2
    return OPEN_WATER_HALF_WIDTH_M if math.isinf(half_m) else max(half_m - beam_m / 2, half_m / 2)


def _corner_cut_m(fairway: Fairway, leg: int, distance_m: float, aside_m: float) -> float:
    """How far a bend's arc has left the leg here, if it has done so on the ship's side."""
    for bend in (bend for bend in fairway.bends if bend.waypoint in (leg, leg + 1) and math.isfinite(bend.radius_m)):
        radius_m, half_swing = bend.radius_m, math.radians(min(abs(bend.swing_deg), 179) / 2)
        into_bend_m = bend.tangent_m - abs(distance_m - float(fairway.waypoint_m[bend.waypoint]))
        if into_bend_m > 0 and bend.swing_deg * aside_m > 0:
            return radius_m - math.sqrt(radius_m**2 - min(into_bend_m, radius_m * math.sin(half_swing)) ** 2)
    return 0.0
