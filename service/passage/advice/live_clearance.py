"""A ship under way, assessed where it is: at its actual speed, over the seabed that it is over and is heading for."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.passage.call import UnderWay, is_manoeuvring
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.explanation import at_a_point
from service.passage.fairway import Bends, TrackPoint, signed_angle
from service.passage.one_departure import safe_speeds_kn
from service.passage.seabed.bottom import Bottom
from service.passage.swept_path.lanes import OPEN_WATER_CROSS_TRACK_M, Lane, half_channel_m
from service.passage.swept_path.sections import Rows
from service.passage.timing.scenarios import MAKING_WAY_M_S, actual_speed_m_s
from service.sea.bathymetry.lattice import Position, moved
from service.spot.budget import drift_of
from service.spot.doubts import Verdict, reason_of, verdict_of
from service.spot.explanation import ALL_HOLDS, Explanation
from ship_models.findings import Notice

POSITION_ERROR_M = 10.0
"""What AIS calls high accuracy."""
LOOK_AHEAD_S = 180.0
REGAINING_DEG = 20.0
"""Assumption: a ship that closes the track at less than this angle will follow it, and not cross it."""
_AHEAD_STEPS = 6
_ON_ITS_TRACK_M = 3.0
"""AIS gives the heading in whole degrees, which moves the ends of a large ship by up to this."""

_NO_SPEED = Notice("speed_unknown", "The ship's AIS reports give no speed. Ask the pilot for the speed.")


class LiveUkc(NamedTuple):
    """`speed_m_s` is through the water. The safe speed follows the budget, whatever the doubts."""

    verdict: Verdict
    budget_verdict: Verdict
    cause: Notice | None
    doubts: list[Notice]
    speed_m_s: float | None
    net_ukc_m: float | None
    max_speed_kn: float | None
    place: str
    explanation: Explanation
    ahead: Notice | None = None
    """Why the water on its present course is closed, for a ship outside the corridor that was checked."""


class _Pose(NamedTuple):
    """The hull against the track that it follows."""

    on_track: TrackPoint
    bends: Bends
    heading_deg: float
    half_width_m: float
    """Across that heading: the half beam, or where the heading is not known, the most that the plan allows for."""
    spare_m: float
    """Between the hull and the edge of the corridor that was checked."""


def live_clearance(evaluators: list[RouteEvaluator], fix: UnderWay, time_s: float) -> LiveUkc:
    """By the worst of these evaluators."""
    found = [_here(evaluator, fix, time_s) for evaluator in evaluators]
    worst = max(found, key=lambda here: (here.verdict, here.budget_verdict, here.speed_m_s or 0))
    return worst._replace(ahead=max((here.ahead for here in found if here.ahead), key=verdict_of, default=None))


def _here(evaluator: RouteEvaluator, fix: UnderWay, time_s: float) -> LiveUkc:
    sections, own_m_s = evaluator.sections, actual_speed_m_s(evaluator)
    rows = np.flatnonzero((sections.start_m <= evaluator.path.start_m + 1e-6) & ~sections.is_assumed)
    times_s, speed_m_s = np.full(len(rows), time_s), None if own_m_s is None else np.array([own_m_s])
    bottom = ahead = None
    evaluator = _as_seen(evaluator, fix)
    if evaluator.seabed.survey or evaluator.seabed.placed:
        pose = _pose(evaluator, fix, rows, times_s, speed_m_s)
        if pose.spare_m < -_ON_ITS_TRACK_M and speed_m_s is not None and not evaluator.berth:
            ahead = _closed_ahead(evaluator, fix, pose, time_s, speed_m_s)
        evaluator, bottom = _under_the_hull(evaluator, fix, pose, rows)
    points = evaluator.at(rows, times_s, speed_m_s, bottom)
    worst = int(points.verdicts.argmax())
    verdict, cause, doubts = Verdict(points.verdicts[worst]), points.cause_at(worst), points.doubts
    if own_m_s is None and all(doubt.code != _NO_SPEED.code for doubt in doubts):
        doubts, cause = [*doubts, _NO_SPEED], cause if verdict >= verdict_of(_NO_SPEED) else _NO_SPEED
        verdict = max(verdict, verdict_of(_NO_SPEED))
    place = evaluator.path.fairway.place_name(evaluator.path.start_m)
    if verdict == Verdict.GO or cause is _NO_SPEED:
        explanation = Explanation.of(reason_of(cause) if verdict else ALL_HOLDS)
    else:
        explanation = at_a_point(points, (worst,), place)
    safe_kn = float(safe_speeds_kn(evaluator, rows, times_s, bottom).min())
    return LiveUkc(
        verdict,
        Verdict(points.budget_verdicts.max()),
        cause if verdict > Verdict.GO else None,
        doubts,
        own_m_s,
        float(np.min(points.assessment.best.net_ukc_m)) if points.known.all() and own_m_s is not None else None,
        None if math.isnan(safe_kn) else safe_kn,
        place,
        explanation,
        ahead,
    )


def _as_seen(evaluator: RouteEvaluator, fix: UnderWay) -> RouteEvaluator:
    """Near a bend the ship may be at any stage of its turn, so there its heading tells little."""
    fairway, at_m, near_m = evaluator.path.fairway, evaluator.path.start_m, 2 * evaluator.path.hull.length_m
    askew_deg = None
    if fix.heading_deg is not None and all(
        abs(at_m - fairway.waypoint_m[bend.waypoint]) > bend.tangent_m + near_m for bend in fairway.bends
    ):
        askew_deg = abs(signed_angle(2 * (fix.heading_deg - float(fairway.course_deg[evaluator.path.leg])))) / 2
    from_inner_end_m = at_m if evaluator.request.call.direction == "out" else fairway.length_m - at_m
    return evaluator.as_seen(askew_deg, is_manoeuvring(fix.over_ground_m_s, from_inner_end_m))


def _pose(evaluator: RouteEvaluator, fix: UnderWay, rows: Rows, times_s: Array, speed_m_s: Array | None) -> _Pose:
    path, hull = evaluator.path, evaluator.path.hull
    on_track, bends = path.water.nearest_track(Position(fix.lat, fix.lon), min(fix.distance_m, path.fairway.length_m))
    planned = evaluator.at(rows, times_s, speed_m_s)
    due_deg = float(np.max(planned.crab_deg + drift_of(planned.assessment.conditions, hull.lpp_m)))
    lane = path.water.corridor[path.leg]
    corridor_m = lane.half_width_m(hull, max(due_deg - lane.angle_deg, 0.0))
    if fix.heading_deg is None:
        heading_deg = on_track.course_deg if fix.course_deg is None or not fix.over_ground_m_s else fix.course_deg
        half_m = float(hull.half_swept_m(due_deg))
    else:
        heading_deg, half_m, due_deg = fix.heading_deg, hull.beam_m / 2, 0.0
    askew_deg = abs(signed_angle(2 * (heading_deg - on_track.course_deg))) / 2
    reach_m = abs(on_track.to_starboard_m) + float(hull.half_swept_m(askew_deg + due_deg))
    return _Pose(on_track, bends, heading_deg, half_m, corridor_m - reach_m)


def _under_the_hull(
    evaluator: RouteEvaluator, fix: UnderWay, pose: _Pose, rows: Rows
) -> tuple[RouteEvaluator, Bottom | None]:
    """The error of a fix is added all round, but inside the corridor only as far as the corridor reaches."""
    path, midship = evaluator.path, Position(fix.lat, fix.lon)
    beside_m = beyond_m = POSITION_ERROR_M
    if evaluator.berth and (fix.over_ground_m_s or 0) < MAKING_WAY_M_S:
        beside_m = beyond_m = -min(POSITION_ERROR_M, pose.half_width_m / 2)  # the quay is that near, and is no shoal
    elif pose.spare_m >= -_ON_ITS_TRACK_M:
        beside_m, beyond_m = min(POSITION_ERROR_M, pose.spare_m), 0.0
    half_m, at_m = path.hull.length_m / 2 + beyond_m, pose.on_track.distance_m
    is_ahead = abs(signed_angle(pose.heading_deg - pose.on_track.course_deg)) <= 90
    first, last = (moved(midship, pose.heading_deg, side * half_m * (1 if is_ahead else -1)) for side in (-1, 1))
    hull = Lane(path.leg, first, last, at_m - half_m, at_m + half_m, is_round=False)
    legs = evaluator.sections.leg[rows]
    half_width_m = pose.half_width_m + beside_m
    bottom = evaluator.seabed.under(
        [hull], half_width_m, legs, _is_in_the_fairway(evaluator, pose.on_track.to_starboard_m)
    )
    return evaluator.also_in([hull], half_width_m) if pose.spare_m < -_ON_ITS_TRACK_M else evaluator, bottom


def _is_in_the_fairway(evaluator: RouteEvaluator, aside_m: float) -> bool:
    """Only there does a maintained depth fill the gaps of a survey."""
    path = evaluator.path
    lane, channel = path.water.corridor[path.leg], path.fairway.route.legs[path.leg].channel
    half_m = max(lane.half_width_m(path.hull), half_channel_m(channel) or OPEN_WATER_CROSS_TRACK_M)
    return abs(aside_m) + path.hull.beam_m / 2 <= half_m + POSITION_ERROR_M


def _closed_ahead(
    evaluator: RouteEvaluator, fix: UnderWay, pose: _Pose, time_s: float, speed_m_s: Array
) -> Notice | None:
    """The ship holds its course against the track: straight on along a leg, and turning where the track turns."""
    path, sections, (at_m, aside_m, course_deg) = evaluator.path, evaluator.sections, pose.on_track
    off_course_deg = signed_angle((pose.heading_deg if fix.course_deg is None else fix.course_deg) - course_deg)
    if (fix.over_ground_m_s or 0) < MAKING_WAY_M_S:
        return None
    run_m = np.linspace(0, (fix.over_ground_m_s or 0) * LOOK_AHEAD_S, _AHEAD_STEPS + 1)
    along_m = at_m + run_m * math.cos(math.radians(off_course_deg))
    off_m = aside_m + run_m * math.sin(math.radians(off_course_deg))
    if abs(off_course_deg) < REGAINING_DEG:
        off_m = np.where(off_m * aside_m < 0, 0.0, off_m)
    on_route_m = np.clip(along_m, 0, path.fairway.length_m)
    courses_deg = path.fairway.course_at(on_route_m, pose.bends).tolist()
    places = [
        moved(moved(Position(lat, lon), course, past_m), course + 90, off)
        for lat, lon, course, off, past_m in zip(
            *path.fairway.position(on_route_m, pose.bends), courses_deg, off_m, along_m - on_route_m, strict=True
        )
    ]
    half_length_m, forward = path.hull.length_m / 2, 1 if abs(off_course_deg) <= 90 else -1
    places.append(moved(places[-1], courses_deg[-1] + off_course_deg * (off_m[-1] != 0), half_length_m))
    marks_m = np.append(along_m, along_m[-1] + forward * half_length_m)[::forward].tolist()
    marks_m = [mark_m + 0.01 * n for n, mark_m in enumerate(marks_m)]  # even a ship that heads straight across has some
    places = places[::forward]
    lanes = [Lane(path.leg, places[n], places[n + 1], marks_m[n], marks_m[n + 1]) for n in range(len(places) - 1)]
    crab_deg = abs(signed_angle(pose.heading_deg - course_deg - off_course_deg))
    half_m = max(pose.half_width_m, float(path.hull.half_swept_m(min(crab_deg, 180 - crab_deg))))

    rows = np.flatnonzero((sections.start_m <= max(along_m.max(), path.start_m) + 1e-6) & ~sections.is_assumed)
    bottom = evaluator.seabed.under(
        lanes, half_m + POSITION_ERROR_M, sections.leg[rows], _is_in_the_fairway(evaluator, np.abs(off_m).max())
    )
    # The ship slows for a leg ahead as it is planned to.
    speeds_m_s = np.where(sections.leg[rows] > path.leg, np.minimum(speed_m_s, sections.speed_m_s[rows]), speed_m_s)
    evaluator = evaluator.also_in(lanes, half_m + POSITION_ERROR_M)
    points = evaluator.at(rows, time_s + np.array([[0.0], [LOOK_AHEAD_S]]), speeds_m_s, bottom)
    verdicts = np.where(points.no_data, np.maximum(points.budget_verdicts, Verdict.UNKNOWN), points.budget_verdicts)
    worst = np.unravel_index(verdicts.argmax(), verdicts.shape)
    if verdicts[worst] < Verdict.UNKNOWN or not points.known.all():
        return None
    aside = f"{abs(aside_m):.0f} m off the planned track"
    if verdicts[worst] == Verdict.UNKNOWN:
        message = f"The ship is {aside}, and is heading for water that has no surveyed depth. Call the pilot."
        return Notice("bed_not_surveyed", message)
    words = at_a_point(points, tuple(map(int, worst)), "within three minutes on the ship's present course")
    return Notice("shoal_ahead", f"{words.danger}. The ship is {aside}")
