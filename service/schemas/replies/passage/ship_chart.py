"""What a page needs to shade the water that is closed to one ship, over the tiles of its route's chart."""

import math
from typing import Annotated, Any, TypedDict

import numpy as np

from service.allowances.elementary import Array
from service.passage.advice.required_depths import RequiredDepths, needs_by_time, needs_in_passing
from service.passage.plan import Plan
from service.passage.seabed.notices import survey_notices
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of, fixed
from service.schemas.replies.shapes import Moment, about
from service.schemas.replies.terms import Decision, Departure, PortId, RouteId, RowTimes, Way
from service.schemas.times import iso, isos

EVERYWHERE_M = 99_999.0
SLIDER_REACH_S = 6 * 3600.0
SLIDER_STEP_S = 600.0
_MOST_SLIDER_POINTS = 12_000
_TRACK_POINTS = 120


class TrackReply(TypedDict):
    """The track of midships."""

    time: RowTimes
    distance_m: list[float]
    """The distance from where the route begins as the ship sails it."""
    lat: list[float]
    """The latitude. Unit: degrees north."""
    lon: list[float]
    """The longitude. Unit: degrees east."""
    heading_deg: list[float]
    """The true course along the track."""


class _Stretches(TypedDict):
    boundary_m: list[float]
    """The ends of the route's stretches, from its first waypoint whichever way the ship sails."""
    allowance_m: list[float]
    """The survey tolerance and siltation that each stretch's required depths include. If a cell's own allowance is
    larger, take the difference off the cell's depth before comparing.
    """


_NO_GO_BELOW = about("The charted depth that the ship needs in each stretch. 99999 closes all of its water.")
_ALMOST_BELOW = about("The charted depth below which the ship has less than `almost_m` to spare, in each stretch.")


class WaterInPassingReply(_Stretches):
    """The depth that the ship needs in each stretch, at the time when it passes."""

    no_go_below_m: Annotated[list[float], _NO_GO_BELOW]
    almost_below_m: Annotated[list[float], _ALMOST_BELOW]


class WaterByTimeReply(_Stretches):
    """The depth that the ship would need in each stretch, with a row for each time."""

    time: list[Moment]
    """The time of each row."""
    level_m: list[list[float]]
    """The height of tide in each stretch. Where it is not known it is 0, and all the water is closed."""
    no_go_below_m: Annotated[list[list[float]], _NO_GO_BELOW]
    almost_below_m: Annotated[list[list[float]], _ALMOST_BELOW]


class BedAlongReply(TypedDict):
    """The seabed that counts for this ship, stretch by stretch."""

    boundary_m: list[float]
    """The ends of the stretches, from where the route begins as the ship sails it."""
    depth_m: list[float]
    """The least depth under the hull in each stretch, below chart datum."""
    no_data: list[bool]
    """Whether the survey has a gap in each stretch."""


class ShipChartReply(Closing):
    """The water that is closed to one ship, to draw over the route's chart."""

    port: PortId
    route: RouteId
    direction: Way
    verdict: Decision
    doubts: list[DoubtReply]
    """The open questions of the passage."""
    departure: Departure
    length_m: float
    """The length of the ship's hull."""
    beam_m: float
    """The ship's beam."""
    almost_m: float
    """The port's `almost_non_navigable_m`: water with less UKC to spare than this is marked."""
    corridor_half_width_m: list[float]
    """Half the width of the swept path with its cross-track allowance, on each leg in the route's order."""
    track: TrackReply
    passing: WaterInPassingReply
    by_time: WaterByTimeReply
    bed: BedAlongReply


def ship_chart_reply(plan: Plan) -> ShipChartReply:
    request, path, passing = plan.request, plan.evaluator.path, needs_in_passing(plan)
    fairway, hull, order = path.fairway, path.hull, 1 if request.call.direction == "in" else -1

    def from_first_waypoint(needs: RequiredDepths) -> list[float]:
        return _rounded(needs.boundary_m if order == 1 else fairway.length_m - needs.boundary_m[::-1])

    def below_m(needs: RequiredDepths, spare_m: float) -> list[Any]:
        return _rounded(np.minimum(needs.below_m(spare_m), EVERYWHERE_M)[..., ::order])

    times_s = _slider_s(plan)
    by_time = needs_by_time(plan, times_s)
    legs = fairway.leg_at((by_time.boundary_m[1:] + by_time.boundary_m[:-1]) / 2)
    levels = plan.evaluator.metocean.levels.at(
        legs if order == 1 else len(fairway.course_deg) - 1 - legs, times_s[:, None]
    )
    level_m = np.broadcast_to(np.where(levels.known, levels.columns["level_m"], 0), by_time.depth_m.shape)
    return {
        "port": request.port.id,
        "route": request.route.id,
        "direction": request.call.direction,
        "verdict": VERDICT_WORDS[plan.verdict],
        "doubts": doubts_of(plan.doubts),
        "departure": iso(plan.passage.departure_s),
        "length_m": fixed(hull.length_m),
        "beam_m": fixed(hull.beam_m),
        "almost_m": request.port.almost_non_navigable_m,
        "corridor_half_width_m": [
            fixed(lane.half_width_m(hull, _crab_deg(plan, lane.leg))) for lane in path.water.corridor[::order]
        ],
        "track": _track(plan),
        "passing": {
            "boundary_m": from_first_waypoint(passing),
            "allowance_m": _rounded(passing.allowance_m[::order]),
            "no_go_below_m": below_m(passing, 0),
            "almost_below_m": below_m(passing, request.port.almost_non_navigable_m),
        },
        "by_time": {
            "time": isos(times_s),
            "boundary_m": from_first_waypoint(by_time),
            "allowance_m": _rounded(by_time.allowance_m[::order]),
            "level_m": _rounded(level_m[:, ::order]),
            "no_go_below_m": below_m(by_time, 0),
            "almost_below_m": below_m(by_time, request.port.almost_non_navigable_m),
        },
        "bed": _bed(plan),
        **closing(survey_notices(request.port, request.route)),
    }


def _crab_deg(plan: Plan, leg: int) -> float:
    passage = plan.passage
    return float(
        np.max(np.broadcast_to(passage.points.crab_deg, passage.leg.shape), where=passage.leg == leg, initial=0.0)
    )


def _slider_s(plan: Plan) -> Array:
    """Within the times that the plan has data for."""
    first_s = max(plan.passage.departure_s - SLIDER_REACH_S, plan.request.data_span_s[0])
    last_s = max(plan.passage.time_s.max() + SLIDER_REACH_S, first_s + 2 * SLIDER_REACH_S)
    points = (last_s - first_s) / SLIDER_STEP_S * len(plan.evaluator.sections)
    step_s = SLIDER_STEP_S * math.ceil(points / _MOST_SLIDER_POINTS)
    return np.arange(math.ceil(first_s / step_s), math.floor(last_s / step_s) + 1) * step_s


def _track(plan: Plan) -> TrackReply:
    path, sections = plan.evaluator.path, plan.evaluator.sections
    fairway = path.fairway
    distance_m = np.concatenate(
        [sections.start_m, sections.end_m, np.linspace(path.start_m, fairway.length_m, _TRACK_POINTS)]
    )
    distance_m = np.unique(distance_m.round(3))
    lat, lon = fairway.position(distance_m, fairway.bends)
    return {
        "time": isos(plan.passage.scenario.passing_s(plan.passage.departure_s, distance_m)),
        "distance_m": _rounded(distance_m),
        "lat": _rounded(lat, 6),
        "lon": _rounded(lon, 6),
        "heading_deg": _rounded(fairway.course_at(distance_m, fairway.bends) % 360, 1),
    }


def _bed(plan: Plan) -> BedAlongReply:
    """The least under the hull, wherever midships is, at the largest crab angle of the passage on each section."""
    passage, rows = plan.passage, plan.passage.evaluator.sections.on_the_track
    sections, crab_deg = passage.evaluator.sections, np.zeros(len(rows))
    np.maximum.at(crab_deg, passage.row, passage.points.crab_deg)
    bottom, boundary_m = (
        passage.evaluator.depths.bottom(rows, crab_deg),
        np.union1d(sections.start_m[rows], sections.end_m[rows]),
    )
    middle_m = (boundary_m[1:, None] + boundary_m[:-1, None]) / 2
    holds = (sections.start_m[rows] < middle_m) & (middle_m < sections.end_m[rows])
    return {
        "boundary_m": _rounded(boundary_m),
        "depth_m": _rounded(np.where(holds, bottom.depth_m, EVERYWHERE_M).min(axis=1)),
        "no_data": (holds & bottom.no_data).any(axis=1).tolist(),
    }


def _rounded(numbers: Array, places: int = 3) -> list[Any]:
    rounded: list[Any] = numbers.round(places).tolist()
    return rounded
