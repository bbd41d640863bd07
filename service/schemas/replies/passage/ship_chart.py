"""What a page needs to shade the water that is closed to one ship, over the tiles of her route's chart."""

import math
from typing import Any, TypedDict

import numpy as np

from service.allowances.elementary import Array
from service.passage.call import Direction
from service.passage.corridor.lanes import corridor
from service.passage.corridor.needs import RequiredDepths, hull_of, needs_by_time, needs_in_passing, passing_s
from service.passage.corridor.notices import survey_notices
from service.passage.plan import Plan
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of, fixed
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.times import iso, isos

EVERYWHERE_M = 99_999.0
SLIDER_REACH_S = 6 * 3600.0
SLIDER_STEP_S = 600.0
_MOST_SLIDER_POINTS = 12_000
_TRACK_POINTS = 120


class TrackReply(TypedDict):
    time: list[Moment]
    distance_m: list[float]
    lat: list[float]
    lon: list[float]
    heading_deg: list[float]


class WaterInPassingReply(TypedDict):
    """For the parts between the boundaries, which count from the route's first waypoint whichever way she sails.

    Take off a cell's depth what its allowance has over `allowance_m`, and hold the rest against the two depths. 99999
    stands for all the water of that part.
    """

    boundary_m: list[float]
    allowance_m: list[float]
    no_go_below_m: list[float]
    almost_below_m: list[float]


class WaterByTimeReply(TypedDict):
    """The same, with a row for each time. The level is 0 where it is not known, and then all water is closed."""

    time: list[Moment]
    boundary_m: list[float]
    allowance_m: list[float]
    level_m: list[list[float]]
    no_go_below_m: list[list[float]]
    almost_below_m: list[list[float]]


class BedAlongReply(TypedDict):
    """The bed that counts for her, with distances as she sails."""

    boundary_m: list[float]
    depth_m: list[float]
    no_data: list[bool]


class ShipChartReply(Closing):
    port: str
    route: str
    direction: Direction
    verdict: VerdictWord
    doubts: list[DoubtReply]
    departure: Moment
    length_m: float
    beam_m: float
    almost_m: float
    corridor_half_width_m: list[float]
    track: TrackReply
    passing: WaterInPassingReply
    by_time: WaterByTimeReply
    bed: BedAlongReply


def ship_chart_reply(plan: Plan) -> ShipChartReply:
    request, fairway, hull, passing = plan.request, plan.evaluator.fairway, hull_of(plan), needs_in_passing(plan)
    order = 1 if request.call.direction == "in" else -1
    lanes = corridor(fairway, hull, request.port.survey.cross_track_m if request.port.survey else None)

    def from_first_waypoint(needs: RequiredDepths) -> list[float]:
        """Her stern is still over the water just behind her."""
        boundary_m = np.append(max(needs.boundary_m[0] - hull.length_m / 2, 0), needs.boundary_m[1:])
        return _rounded(boundary_m if order == 1 else fairway.length_m - boundary_m[::-1])

    def below_m(needs: RequiredDepths, spare_m: float) -> list[Any]:
        return _rounded(np.minimum(needs.below_m(spare_m), EVERYWHERE_M)[..., ::order])

    times_s = _slider_s(plan)
    by_time, levels = (
        needs_by_time(plan, times_s),
        plan.evaluator.metocean.levels.at(fairway.stretch_leg, times_s[:, None]),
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
        "corridor_half_width_m": [fixed(lane.half_width_m) for lane in lanes[::order]],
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


def _slider_s(plan: Plan) -> Array:
    """Within the times that the plan has data for."""
    first_s = max(plan.passage.departure_s - SLIDER_REACH_S, plan.request.data_span_s[0])
    last_s = max(plan.passage.time_s.max() + SLIDER_REACH_S, first_s + 2 * SLIDER_REACH_S)
    points = (last_s - first_s) / SLIDER_STEP_S * len(plan.evaluator.speed_m_s)
    step_s = SLIDER_STEP_S * math.ceil(points / _MOST_SLIDER_POINTS)
    return np.arange(math.ceil(first_s / step_s), math.floor(last_s / step_s) + 1) * step_s


def _track(plan: Plan) -> TrackReply:
    fairway = plan.evaluator.fairway
    distance_m = np.union1d(fairway.boundary_m, np.linspace(fairway.boundary_m[0], fairway.length_m, _TRACK_POINTS))
    lat, lon = fairway.position(distance_m)
    return {
        "time": isos(passing_s(plan.passage.scenario, plan.passage.departure_s, distance_m)),
        "distance_m": _rounded(distance_m),
        "lat": _rounded(lat, 6),
        "lon": _rounded(lon, 6),
        "heading_deg": _rounded(fairway.heading_deg[fairway.stretch_at(distance_m)] % 360, 1),
    }


def _bed(plan: Plan) -> BedAlongReply:
    table = plan.evaluator.table
    return {
        "boundary_m": _rounded(table.fairway.boundary_m),
        "depth_m": _rounded(table.depth_m),
        "no_data": table.no_data.tolist(),
    }


def _rounded(numbers: Array, places: int = 3) -> list[Any]:
    rounded: list[Any] = numbers.round(places).tolist()
    return rounded
