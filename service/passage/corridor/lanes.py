"""The water that a ship may sweep: a corridor with round ends along each leg, and the arc of each bend."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from service.allowances.squat import Channel
from service.passage.fairway import Fairway, signed_angle
from service.sea.bathymetry.lattice import Lattice, Position, moved
from service.sea.bathymetry.segments import Segment, segments

OPEN_WATER_CROSS_TRACK_M = 100.0
"""For a leg that has no channel to keep her in, where the port sets no allowance."""
WIDEST_HALF_M = 1000.0
_CHORD_DEG = 6.0


class Footprint(NamedTuple):
    length_m: float
    beam_m: float
    drift_deg: tuple[float, ...] = ()
    """The most on each leg, in the order sailed; or nothing."""

    def half_swept_m(self, leg: int) -> float:
        """The most for any drift up to the leg's."""
        drift = math.radians(abs(self.drift_deg[leg])) if self.drift_deg else 0.0
        drift = min(drift, math.atan2(self.length_m, self.beam_m))
        return (self.beam_m * math.cos(drift) + self.length_m * math.sin(drift)) / 2


USUAL_HULL = Footprint(300.0, 50.0)
"""For showing a corridor without a ship. A plan uses her own."""


class Lane(NamedTuple):
    leg: int
    start: Position
    end: Position
    start_m: float
    end_m: float
    half_width_m: float

    def segments(self, lattice: Lattice) -> list[Segment]:
        return segments(lattice, self.start, self.end, self.start_m, self.end_m)


def half_width_m(channel: Channel, half_swept_m: float, cross_track_m: float | None) -> float:
    if cross_track_m is not None:
        return half_swept_m + cross_track_m
    if math.isinf(channel.width_m):
        return half_swept_m + OPEN_WATER_CROSS_TRACK_M
    return max(half_swept_m, min(float(channel.width_m) / 2, WIDEST_HALF_M))


def corridor(fairway: Fairway, footprint: Footprint, cross_track_m: float | None) -> list[Lane]:
    """One lane for each leg."""
    places, marks_m = _places(fairway), fairway.waypoint_m.tolist()
    return [
        Lane(
            number,
            places[number],
            places[number + 1],
            marks_m[number],
            marks_m[number + 1],
            half_width_m(leg.channel, footprint.half_swept_m(number), cross_track_m),
        )
        for number, leg in enumerate(fairway.route.legs)
    ]


def arcs(fairway: Fairway, footprint: Footprint, cross_track_m: float | None) -> Iterator[Lane]:
    """A bend with a radius takes her inside the corner that the legs make, and swings her ends out."""
    places, marks_m = _places(fairway), fairway.waypoint_m.tolist()
    for number, (before_deg, after_deg) in enumerate(pairwise(fairway.course_deg.tolist()), 1):
        swing_deg, radius_m = signed_angle(after_deg - before_deg), fairway.route.waypoints[number].turn_radius_m
        if not radius_m or abs(swing_deg) < 0.1:
            continue
        slope = math.tan(math.radians(min(abs(swing_deg), 179) / 2))
        room_m = min(marks_m[number] - marks_m[number - 1], marks_m[number + 1] - marks_m[number]) / 2
        tangent_m = min(radius_m * slope, room_m)
        radius_m, chords = tangent_m / slope, 2 * math.ceil(abs(swing_deg) / _CHORD_DEG / 2)
        chord_m = 2 * radius_m * math.sin(math.radians(abs(swing_deg) / chords / 2))
        # Her ends lie outside the arc, and the arc outside its chords.
        swung_m = math.hypot(radius_m, footprint.length_m / 2) - radius_m + chord_m**2 / (8 * radius_m)
        start, step_m = moved(places[number], before_deg + 180, tangent_m), 2 * tangent_m / chords
        for chord in range(chords):
            leg = number - (chord < chords / 2)
            end = moved(start, before_deg + swing_deg * (chord + 0.5) / chords, chord_m)
            start_m = marks_m[number] - tangent_m + chord * step_m
            half_m = footprint.half_swept_m(leg) + swung_m + (cross_track_m or 0.0)
            yield Lane(leg, start, end, start_m, start_m + step_m, half_m)
            start = end


def _places(fairway: Fairway) -> list[Position]:
    return [Position(point.lat, point.lon) for point in fairway.route.waypoints]
