"""A ship's state. Without a new AIS report, it can change only to `lost`."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from service.passage.call import MANOEUVRING_M, CargoTimes, is_manoeuvring
from service.passage.fairway import Fairway, signed_angle
from service.passage.under_way.fixes import (
    CLOCKS_AGREE_S,
    FROZEN_S,
    POSITION_OLD_AT_REST_S,
    POSITION_OLD_S,
    USUAL_DELAY_S,
    Fix,
    is_a_leap,
    is_within_reach,
    unmoved_since,
)
from service.passage.under_way.placing import FairwayPosition, place_of
from ship_models.units import KNOT_M_S

State = Literal["expected", "under_way", "lost", "off_fairway", "stopped", "turned_back", "aground", "arrived"]

NEAR_ROUTE_M = 1000.0
ASTRAY_M = 3000.0
"""Once it is due, a ship that holds the route's course this far beside it is taken to be making its passage."""
UNDER_WAY_KN = 1.0
SWINGING_KN = 3.0
"""A ship that says it is at anchor is believed up to this speed."""
ALONG_THE_ROUTE_DEG = 60.0
TURNED_BACK_DEG = 120.0
FALLEN_BACK_M = 100.0
"""Without a course, this much lost ground shows that the ship has turned."""
AT_A_WAYPOINT_M = 50.0
BERTHING_M = 300.0
"""About a ship's length. So near the berth it stops and swings as a matter of course."""

ALONGSIDE_S = 600.0
"""A ship that has been at its berth for this long has arrived, until two fixes in a row are far from the berth."""

# Navigational status, ITU-R M.1371 messages 1 to 3.
AT_ANCHOR, NOT_UNDER_COMMAND, MOORED, AGROUND = 1, 2, 5, 6


@dataclass(frozen=True)
class Track:
    """What must be remembered of the ship's reports."""

    seen_as: State = "expected"
    """By the ship's last fix alone, so never lost or aground."""
    fix: Fix | None = None
    status: int | None = None
    status_s: float = 0.0
    entered_s: float | None = None
    """When the ship was first seen in the fairway. From then on it is never expected again."""
    reached_m: float = 0.0
    is_off_course: bool = False
    """In the fairway, and making way across it or, while the ship is still expected, the other way."""
    unmoved_since: Fix | None = None
    has_leapt: bool = False
    """Whether the fix that is set aside is far past what a late report explains."""
    berthed_s: float | None = None
    """When the ship was first seen at the end of its route."""
    set_aside: Fix | None = None
    """One that the ship cannot have reached, until a second confirms it."""
    cargo: CargoTimes = field(default_factory=CargoTimes)

    @property
    def is_frozen(self) -> bool:
        return bool(self.fix and self.unmoved_since and self.fix.time_s - self.unmoved_since.time_s >= FROZEN_S)

    @property
    def fresh_until_s(self) -> float:
        if self.fix is None:
            return -math.inf
        is_lying = self.status in (AT_ANCHOR, MOORED) and self.fix.sog_kn is not None and self.fix.sog_kn < SWINGING_KN
        return self.fix.time_s + (POSITION_OLD_AT_REST_S if is_lying else POSITION_OLD_S)

    def is_fresh(self, now_s: float) -> bool:
        return now_s <= self.fresh_until_s

    def put_back(self, now_s: float) -> "Track":
        """What a fast clock dated in the future must neither look fresh, nor hold back the true reports after it."""

        def past_s(time_s: float) -> float:
            return time_s if time_s <= now_s + CLOCKS_AGREE_S else now_s - max(time_s - now_s, USUAL_DELAY_S)

        track = self
        if self.fix and past_s(self.fix.time_s) != self.fix.time_s:
            fix = replace(self.fix, time_s=past_s(self.fix.time_s))
            track = replace(track, fix=fix, set_aside=self.fix, unmoved_since=None)
        entered_s, berthed_s = (each and past_s(each) for each in (self.entered_s, self.berthed_s))
        return replace(track, status_s=past_s(self.status_s), entered_s=entered_s, berthed_s=berthed_s)

    def state(self, now_s: float) -> State:
        if self.status == AGROUND:
            return "aground"
        return self.seen_as if self.seen_as in ("expected", "arrived") or self.is_fresh(now_s) else "lost"

    def with_status(self, status: int, time_s: float) -> "Track":
        return replace(self, status=status, status_s=time_s) if time_s >= self.status_s else self


class TrackedRoute(NamedTuple):
    """The fairway as the ship sails it, and what may count as the start of this passage and not of another call."""

    fairway: Fairway
    beam_m: float = 0.0
    is_outward: bool = False
    may_begin_moving: bool = True
    may_begin_at_rest: bool = True
    is_due: bool = True

    @property
    def berthing_m(self) -> float:
        return min(BERTHING_M, self.fairway.length_m / 10)

    def place(self, fix: Fix) -> FairwayPosition:
        return place_of(self.fairway, fix.lat, fix.lon, self.beam_m)


class _Motion(NamedTuple):
    """Without a speed the ship is not at rest, and without a course it holds the route's."""

    is_at_rest: bool
    off_course_deg: float


def advanced(track: Track, fix: Fix, way: TrackedRoute) -> Track:
    """The track after one more fix. An earlier fix changes nothing, and nor does the same one again."""
    if fix == track.set_aside or (track.fix and fix.time_s < track.fix.time_s):
        return track
    if fix == track.fix and fix.cog_deg is fix.heading_deg is None and track.entered_s is not None:
        return track  # the ship's direction came from the fix before, which is gone
    place = way.place(fix)
    if track.fix and fix != track.fix:
        if not _is_believed(track.fix, track.set_aside, fix, place):
            return _with_its_status(replace(track, set_aside=fix, has_leapt=is_a_leap(track.fix, fix)), fix)
        since = unmoved_since(track.unmoved_since or track.fix, track.fix, fix)
        track = replace(track, unmoved_since=since, has_leapt=False, set_aside=None)
    motion = _motion(track, fix, place, way)
    if track.entered_s is None:
        seen_as = _before_entering(track, fix, place, motion, way)
    else:
        seen_as = _after_entering(track, place, motion, way)
    is_off_course = seen_as in ("expected", "under_way") and _is_off_course(place, motion, way)
    is_off_course &= seen_as == "under_way" or way.may_begin_at_rest
    if seen_as in ("under_way", "stopped", "turned_back") and _is_manoeuvring(fix, place, way):
        seen_as, is_off_course = "under_way", False
    cargo = _after_a_silence(track, fix, way) if seen_as == "arrived" else track.cargo
    if track.seen_as == "arrived" and seen_as != "arrived" and track.fix:
        since_s = berthing_time_s(track, way)
        if track.fix.time_s - since_s >= ALONGSIDE_S:
            if fix != track.fix and min(place.to_go_m, way.place(track.fix).to_go_m) > MANOEUVRING_M:
                cargo = CargoTimes(loading_from_s=cargo.loading_from_s or since_s)
            else:
                seen_as, is_off_course = "arrived", False
    is_on_its_way = seen_as in ("under_way", "stopped") and not is_off_course and _is_past_the_start(place, way)
    has_entered = is_on_its_way or seen_as == "arrived"
    track = replace(
        track,
        seen_as=seen_as,
        fix=fix,
        entered_s=fix.time_s if has_entered and track.entered_s is None else track.entered_s,
        reached_m=_reached_m(track, place, motion),
        is_off_course=is_off_course,
        berthed_s=_berthed_s(track, fix, seen_as, way),
        cargo=cargo,
    )
    return _with_its_status(track, fix)


def _is_believed(last: Fix, set_aside: Fix | None, fix: Fix, place: FairwayPosition) -> bool:
    """Reports of one second may have come with no times of their own. Of those, one near the route is believed."""
    if is_within_reach(last, fix) or (fix.time_s == last.time_s and place.off_track_m <= ASTRAY_M):
        return True
    return set_aside is not None and set_aside.time_s <= fix.time_s and is_within_reach(set_aside, fix)


def _is_manoeuvring(fix: Fix, place: FairwayPosition, way: TrackedRoute) -> bool:
    speed_m_s = None if fix.sog_kn is None else fix.sog_kn * KNOT_M_S
    is_in_the_fairway = place.is_within_width and abs(place.beyond_m) <= way.berthing_m
    return is_in_the_fairway and is_manoeuvring(speed_m_s, place.distance_m if way.is_outward else place.to_go_m)


def _with_its_status(track: Track, fix: Fix) -> Track:
    """A missing status erases nothing, but a ship that moves is not aground."""
    if fix.status is not None:
        return track.with_status(fix.status, fix.time_s)
    is_afloat = track.status == AGROUND and fix.time_s > track.status_s and (fix.sog_kn or 0) >= UNDER_WAY_KN
    is_afloat &= fix != track.set_aside
    return replace(track, status=None, status_s=fix.time_s) if is_afloat else track


def _berthed_s(track: Track, fix: Fix, seen_as: State, way: TrackedRoute) -> float | None:
    """A stray fix does not start the stay again. Two in a row show that the ship had not berthed after all."""
    if track.seen_as == "arrived":
        return berthing_time_s(track, way)
    if seen_as == "arrived":
        return track.berthed_s or fix.time_s
    return track.berthed_s if fix == track.fix else None


def _after_a_silence(track: Track, fix: Fix, way: TrackedRoute) -> CargoTimes:
    """A ship that went silent on its passage and is next heard alongside may have been loading for hours."""
    last = track.fix
    if last is None or track.seen_as in ("expected", "arrived") or track.is_fresh(fix.time_s):
        return track.cargo
    due_s = last.time_s + way.fairway.still_water_time_s * way.place(last).to_go_m / way.fairway.length_m
    return track.cargo._replace(loading_from_s=min(due_s // 1, track.cargo.loading_from_s or fix.time_s))


def berthing_time_s(track: Track, way: TrackedRoute) -> float:
    """Of a ship that has arrived. An earlier release kept no such time, so there it follows from the passage."""
    if track.berthed_s is not None:
        return track.berthed_s
    assert track.fix
    return min((track.entered_s or track.fix.time_s) + way.fairway.still_water_time_s // 1, track.fix.time_s)


def _motion(track: Track, fix: Fix, place: FairwayPosition, way: TrackedRoute) -> _Motion:
    slowest_kn = min(UNDER_WAY_KN, way.fairway.route.legs[place.leg].speed_m_s / KNOT_M_S / 2)
    if track.entered_s is None and fix.status in (AT_ANCHOR, MOORED):
        slowest_kn = SWINGING_KN
    is_at_rest = fix.sog_kn is not None and fix.sog_kn < slowest_kn
    course_deg = fix.heading_deg if fix.cog_deg is None else fix.cog_deg
    if course_deg is not None:
        return _Motion(is_at_rest, min(abs(signed_angle(course_deg - each)) for each in _courses_deg(place, way)))
    gained_m = place.distance_m - track.reached_m
    is_going_back = gained_m < FALLEN_BACK_M if track.seen_as == "turned_back" else gained_m < -FALLEN_BACK_M
    return _Motion(is_at_rest, 180.0 if is_going_back and track.entered_s is not None else 0.0)


def _courses_deg(place: FairwayPosition, way: TrackedRoute) -> Iterator[float]:
    """Those that are the route's here: that of the leg, that of a bend's arc, and near a waypoint the next leg's."""
    fairway = way.fairway
    yield float(fairway.course_at(np.array(place.distance_m), fairway.bends))
    for leg in range(max(place.leg - 1, 0), min(place.leg + 2, len(fairway.course_deg))):
        if fairway.waypoint_m[leg] - BERTHING_M <= place.distance_m <= fairway.waypoint_m[leg + 1] + BERTHING_M:
            yield float(fairway.course_deg[leg])


def _is_off_course(place: FairwayPosition, motion: _Motion, way: TrackedRoute) -> bool:
    is_in_it = place.is_within_width and _is_past_the_start(place, way) and not _is_at_the_end(place, way)
    return is_in_it and not motion.is_at_rest and motion.off_course_deg > ALONG_THE_ROUTE_DEG


def _reached_m(track: Track, place: FairwayPosition, motion: _Motion) -> float:
    """The furthest that the ship has come, or the furthest back while it is going back."""
    if track.entered_s is None:
        return place.distance_m
    return (min if motion.off_course_deg > TURNED_BACK_DEG else max)(track.reached_m, place.distance_m)


def _is_past_the_start(place: FairwayPosition, way: TrackedRoute) -> bool:
    return place.distance_m > way.berthing_m if way.is_outward else place.beyond_m > -AT_A_WAYPOINT_M


def _is_at_the_end(place: FairwayPosition, way: TrackedRoute) -> bool:
    return place.to_go_m <= way.berthing_m


def _before_entering(track: Track, fix: Fix, place: FairwayPosition, motion: _Motion, way: TrackedRoute) -> State:
    is_past_the_start = _is_past_the_start(place, way)
    if motion.is_at_rest and (not is_past_the_start or place.distance_m < AT_A_WAYPOINT_M):
        return "expected"  # waiting for its time
    reach_m = ASTRAY_M if way.is_due and is_past_the_start else NEAR_ROUTE_M
    if _is_at_the_end(place, way):
        is_there = place.off_track_m <= way.berthing_m and way.may_begin_at_rest and way.is_due and not way.is_outward
        if is_there and (motion.is_at_rest or motion.off_course_deg <= ALONG_THE_ROUTE_DEG):
            return _after_entering(track, place, motion, way)
    elif motion.is_at_rest:
        if place.is_within_width and way.may_begin_at_rest:
            return "stopped"
    elif way.may_begin_moving and place.off_track_m <= reach_m and motion.off_course_deg <= ALONG_THE_ROUTE_DEG:
        if place.is_within_width:
            return "under_way"
        return "off_fairway" if is_past_the_start else "expected"
    elif way.may_begin_at_rest and _is_off_course(place, motion, way) and motion.off_course_deg <= TURNED_BACK_DEG:
        return "under_way"  # though the ship may only be crossing it
    # Seen beside the fairway, the ship may have been making for an anchorage. Only its lying there shows it.
    is_lying = motion.is_at_rest and fix.status in (AT_ANCHOR, MOORED)
    return "off_fairway" if track.seen_as != "expected" and is_past_the_start and not is_lying else "expected"


def _after_entering(track: Track, place: FairwayPosition, motion: _Motion, way: TrackedRoute) -> State:
    is_going_back = not motion.is_at_rest and motion.off_course_deg > TURNED_BACK_DEG
    is_sailing_on = place.is_within_width and not (motion.is_at_rest or is_going_back)
    if _is_at_the_end(place, way):
        is_past_the_end = place.beyond_m > 0 and place.is_within_width
        if track.seen_as == "arrived" or is_past_the_end:
            return "arrived"
        if place.off_track_m > way.berthing_m and not place.is_within_width:
            return "off_fairway"
        is_short = place.to_go_m > AT_A_WAYPOINT_M
        return "under_way" if is_sailing_on and is_short else "arrived"
    is_on_the_route = place.beyond_m > -AT_A_WAYPOINT_M
    if is_sailing_on and place.off_track_m <= NEAR_ROUTE_M and (is_on_the_route or track.seen_as == "turned_back"):
        # This also undoes an arrival that a stray fix had made, unless it is here for its next call.
        return "under_way" if track.seen_as != "arrived" or way.may_begin_moving else "arrived"
    if track.seen_as == "arrived":
        return "arrived"
    if is_sailing_on and track.seen_as == "under_way" and place.off_track_m <= NEAR_ROUTE_M:
        return "under_way"
    if is_going_back or (track.seen_as == "turned_back" and (motion.is_at_rest or not is_on_the_route)):
        return "turned_back"
    return "stopped" if place.is_within_width and is_on_the_route else "off_fairway"
