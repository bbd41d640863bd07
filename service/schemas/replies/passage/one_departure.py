"""One passage, point by point."""

import math
from collections.abc import Mapping
from typing import NotRequired, TypedDict, cast

import numpy as np

from service.allowances.elementary import Real
from service.passage.advice.abort_point import AbortPoint
from service.passage.advice.conditions_met import conditions_met
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.timing.windows import Period
from service.schemas.base import Document
from service.schemas.passage.calls import own_leg_document
from service.schemas.replies.common import VERDICT_WORDS, DoubtReply, doubts_of, fixed
from service.schemas.replies.passage.conditions import ConditionsReply, conditions_reply
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.spot.allowances import AllowancesReply, ReserveReply
from service.schemas.replies.spot.batches import column
from service.schemas.replies.spot.clearance import CriterionReply, DeepestReply, budget_working, deepest_fields
from service.schemas.replies.terms import (
    CauseCode,
    Decision,
    Departure,
    DistanceSailed,
    GrossUkc,
    HeightOfTide,
    Latitude,
    LeastNetUkc,
    Longitude,
    Margin,
    NetUkc,
    PeriodEnd,
    PeriodStart,
    Reason,
    ReasonUnlessGo,
    SafeSpeed,
    SpeedLimit,
    WaterSpeed,
    WaypointName,
    WorstNetUkc,
)
from service.schemas.times import iso, isos
from service.spot.budget import Allowances
from service.spot.doubts import Verdict, reason_of
from ship_models.units import KNOT_M_S


class PeriodReply(TypedDict):
    """A period of departures with one verdict. A tidal window's times are rounded to whole minutes on the safe side."""

    start: PeriodStart
    end: PeriodEnd
    verdict: Decision
    code: NotRequired[CauseCode]
    reason: NotRequired[ReasonUnlessGo]


class _PointFigures(TypedDict):
    time: Moment
    """When midships passes this point."""
    lat: Latitude
    lon: Longitude
    distance_m: DistanceSailed
    leg: int
    """The index in the port's route, from 0, of the leg whose water counts. Where the hull spans two legs, it is the
    worse one.
    """
    speed_kn: WaterSpeed
    depth_m: float
    """The least depth under the hull, below chart datum."""
    verdict: Decision
    name: NotRequired[str]
    """The waypoint's name, if the point is a waypoint."""
    water_level_m: NotRequired[HeightOfTide]
    gross_ukc_m: NotRequired[GrossUkc]
    net_ukc_m: NotRequired[NetUkc]
    net_ukc_low_m: NotRequired[WorstNetUkc]
    margin_m: NotRequired[Margin]
    max_speed_kn: NotRequired[SafeSpeed]


class PointReply(_PointFigures):
    """One point of the passage. A number that cannot be calculated is left out."""

    reason: NotRequired[ReasonUnlessGo]
    allowances: NotRequired[dict[str, ReserveReply]]
    """The allowances, under the same names as at the controlling point."""
    list_parts_m: NotRequired[dict[str, float]]
    """The five parts of Δ7, by name. Only a waypoint has them."""


class ShoalReply(TypedDict):
    """The surveyed cell that gives the depth."""

    lat: Latitude
    lon: Longitude


class ControllingPointReply(_PointFigures):
    """The controlling point, with its full working. It has the worst verdict, and the least UKC to spare over the
    port's criteria.
    """

    depth_basis: str
    """Where the depth is from: the `survey`, the `maintained` depth, the depth that is `typed` in the port file, or a
    `restriction`.
    """
    shoal: NotRequired[ShoalReply]
    allowances: NotRequired[AllowancesReply]
    criteria: NotRequired[list[CriterionReply]]
    """The port's three criteria at this point."""
    doubts: list[DoubtReply]
    """The open questions at this point."""


class PlaceReply(TypedDict):
    """Where the net UKC is least. This need not be the controlling point."""

    lat: Latitude
    lon: Longitude
    distance_m: DistanceSailed


class TugReply(TypedDict):
    """One tug that pulls on the leg."""

    pull_t: float
    """The tug's pull."""
    angle_deg: float
    """The angle of the towline from the bow, where 90 is abeam."""


class PassageLegReply(TypedDict):
    """One leg of the passage."""

    leg: int
    """The leg's index in the port's route, from 0."""
    start_name: str
    """The name of the waypoint where the ship enters the leg."""
    end_name: str
    """The name of the waypoint where the ship leaves the leg."""
    start_m: DistanceSailed
    """Where the leg begins."""
    end_m: DistanceSailed
    """Where the leg ends."""
    depth_m: float
    """The least depth on the leg, below chart datum."""
    speed_kn: WaterSpeed
    speed_limit_kn: NotRequired[SpeedLimit]
    tugs: list[TugReply]
    """The tugs that pull on the leg."""
    verdict: VerdictWord
    """The worst verdict on the leg."""
    margin_m: NotRequired[Margin]


class AbortPointReply(TypedDict):
    """The abort point: the last place where the ship can turn back."""

    name: WaypointName
    distance_m: DistanceSailed
    passed: bool
    """Whether the ship is already past it."""
    time: NotRequired[Moment]
    """When the ship passes it."""
    latest: NotRequired[Moment]
    """The latest time to pass it at which both the way on and the way back keep the verdict. It allows no time for the
    turn. It is left out if the way back is closed.
    """
    window_outlasts_search: NotRequired[bool]
    """True if the tidal window is still open where the search ends, so that `latest` is only the end of the search."""


class BerthReply(TypedDict):
    """The stay at the berth, and its moment with the least net UKC."""

    verdict: VerdictWord
    """The verdict of the stay."""
    reason: NotRequired[ReasonUnlessGo]
    start: Moment
    """When the stay begins."""
    end: Moment
    """When the stay ends."""
    depth_m: float
    """The depth at the berth, below chart datum."""
    time: NotRequired[Moment]
    """The moment with the least net UKC."""
    water_level_m: NotRequired[HeightOfTide]
    draught_m: NotRequired[float]
    """The draught at that moment."""
    least_net_ukc_m: NotRequired[float]
    """The net UKC at that moment."""
    margin_m: NotRequired[Margin]


class SpeedPlanReply(DeepestReply):
    """Other speeds that open this departure, or allow more draught. It is offered only where the port gives legs a
    range of speeds.
    """

    legs: list[Document]
    """The speeds and tugs, ready to post as `legs`."""
    verdict: VerdictWord
    """The verdict at these speeds."""
    reason: Reason
    arrival: Moment
    """When the passage ends at these speeds."""


class PassageReply(DeepestReply, ConditionsReply):
    """One departure, in full."""

    verdict: Decision
    reason: Reason
    doubts: list[DoubtReply]
    """The open questions of this passage, the most serious first."""
    departure: Departure
    arrival: Moment
    """When the ship reaches the end of the route."""
    least_net_ukc_m: NotRequired[LeastNetUkc]
    least_net_ukc_at: NotRequired[PlaceReply]
    margin_low_m: NotRequired[float]
    """By how much every criterion is met in the worst case, where that is least along the route. Negative if short."""
    margin_low_place: NotRequired[str]
    """Where that is, in words, such as "at The Bar". It need not be the controlling point."""
    controlling_point: ControllingPointReply
    legs: list[PassageLegReply]
    """The legs, in the order in which the ship sails them."""
    points: list[PointReply]
    """The waypoints, each leg's controlling point, and points at regular distances."""
    abort_point: NotRequired[AbortPointReply]
    berth: NotRequired[BerthReply]
    next_departure: NotRequired[PeriodReply]
    """The first outward tidal window in the 48 hours after the stay, at the port's speeds."""
    speed_plan: NotRequired[SpeedPlanReply]


def period_reply(period: Period) -> PeriodReply:
    reply: PeriodReply = {
        "start": iso(period.start_s),
        "end": iso(period.end_s),
        "verdict": VERDICT_WORDS[period.verdict],
    }
    if period.cause:
        reply["code"], reply["reason"] = period.cause.code, period.reason
    return reply


def abort_point_reply(point: AbortPoint) -> AbortPointReply:
    reply: AbortPointReply = {"name": point.name, "distance_m": fixed(point.distance_m), "passed": point.time_s is None}
    if point.time_s is not None:
        reply["time"] = iso(point.time_s // 1)
    if point.latest_s is not None:
        reply["latest"], reply["window_outlasts_search"] = iso(point.latest_s // 1), point.window_outlasts_search
    return reply


def passage_reply(plan: Plan) -> PassageReply:
    passage, points = plan.passage, _points(plan.passage)
    met = conditions_reply(conditions_met(plan))
    reply: PassageReply = {
        "verdict": VERDICT_WORDS[plan.verdict],
        "reason": plan.reason,
        "doubts": doubts_of(plan.doubts),
        "departure": iso(passage.departure_s),
        "arrival": iso(passage.time_s.max()),
        "controlling_point": _controlling_point(passage, points),
        "legs": _legs(passage),
        "points": points,
        "limits": met["limits"],
        "weather": met["weather"],
    }
    deepest: DeepestReply = reply
    deepest.update(deepest_fields(plan.deepest))
    if passage.points.known.all():
        reply["least_net_ukc_m"] = fixed(np.min(passage.points.assessment.best.net_ukc_m))
        reply["least_net_ukc_at"] = _place_of_least_net_ukc(passage)
        low_m = np.broadcast_to(passage.points.assessment.margin_low_m, passage.row.shape)
        reply["margin_low_m"] = fixed(low_m.min())
        reply["margin_low_place"] = passage.evaluator.path.fairway.place_name(passage.distance_m[low_m.argmin()])
    if plan.abort_point:
        reply["abort_point"] = abort_point_reply(plan.abort_point)
    if berth := _berth(plan):
        reply["berth"] = berth
    if plan.next_departure:
        reply["next_departure"] = period_reply(plan.next_departure)
    if other := plan.speed_plan:
        reply["speed_plan"] = {
            "legs": [own_leg_document(leg) for leg in other.request.call.legs],
            "verdict": VERDICT_WORDS[other.verdict],
            "reason": other.reason,
            "arrival": iso(other.passage.time_s.max()),
            **deepest_fields(other.deepest),
        }
    return reply


def _place_of_least_net_ukc(passage: Passage) -> PlaceReply:
    """The controlling point, unless another has less."""
    net_m = np.broadcast_to(passage.points.assessment.best.net_ukc_m, passage.row.shape)
    point = passage.controlling if fixed(net_m[passage.controlling]) == fixed(net_m.min()) else int(net_m.argmin())
    lat, lon = (
        round(float(each[0]), 7) for each in passage.evaluator.path.fairway.position(passage.distance_m[[point]])
    )
    return {"lat": lat, "lon": lon, "distance_m": fixed(passage.distance_m[point])}


def _points(passage: Passage) -> list[PointReply]:
    shown, assessment, fairway = passage.shown, passage.points.assessment, passage.evaluator.path.fairway
    best = assessment.best

    def listed(values: Real) -> list[float]:
        numbers: list[float] = column(values[shown] if isinstance(values, np.ndarray) else values, len(shown)).tolist()
        return numbers

    lat, lon = (each.round(7).tolist() for each in fairway.position(passage.distance_m[shown]))
    times, distance_m, depth_m = (
        isos(passage.time_s[shown]),
        listed(passage.distance_m),
        listed(assessment.site.depth_m),
    )
    legs = [passage.evaluator.request.route_leg(leg) for leg in passage.leg[shown].tolist()]
    speed_kn, safe_kn = listed(assessment.conditions.speed_m_s / KNOT_M_S), passage.highest_speeds_kn().tolist()
    verdicts, known = passage.points.verdicts[shown].tolist(), passage.points.known[shown].tolist()
    level_m, gross_m, net_m, low_m, margin_m = map(
        listed,
        (assessment.site.water_level_m, best.gross_ukc_m, best.net_ukc_m, assessment.net_ukc_low_m, best.margin_m),
    )
    reserves_m = list(zip(*map(listed, best.allowances), strict=True))
    parts_m = list(zip(*(listed(part.reserve_m) for part in best.heels.components.values()), strict=True))
    names = {fixed(at_m): point.name for at_m, point in zip(fairway.waypoint_m, fairway.route.waypoints, strict=True)}
    cause_of, causes = passage.points.causes((shown,)) if any(verdicts) else ((), [])
    points = []
    for n in range(len(shown)):
        point: PointReply = {
            "time": times[n],
            "lat": lat[n],
            "lon": lon[n],
            "distance_m": distance_m[n],
            "leg": legs[n],
            "speed_kn": speed_kn[n],
            "depth_m": depth_m[n],
            "verdict": VERDICT_WORDS[verdicts[n]],
        }
        if name := names.get(distance_m[n]):
            point["name"] = name
        if verdicts[n] != Verdict.GO:
            point["reason"] = reason_of(causes[cause_of[n]])
        if known[n]:
            point["water_level_m"], point["gross_ukc_m"], point["net_ukc_m"] = level_m[n], gross_m[n], net_m[n]
            point["net_ukc_low_m"], point["margin_m"] = low_m[n], margin_m[n]
            point["allowances"] = {
                key: {"reserve_m": m} for key, m in zip(Allowances._fields, reserves_m[n], strict=True)
            }
            if name:
                point["list_parts_m"] = dict(zip(best.heels.components, parts_m[n], strict=True))
        if not math.isnan(safe_kn[n]):
            point["max_speed_kn"] = safe_kn[n]
        points.append(point)
    return points


def _controlling_point(passage: Passage, points: list[PointReply]) -> ControllingPointReply:
    at_m, there = passage.distance_m[passage.controlling], passage.at_controlling_point
    shown = min(points, key=lambda point: abs(point["distance_m"] - at_m))
    basis, shoal = passage.depth_source(passage.controlling)
    figures = {key: value for key, value in shown.items() if key in _PointFigures.__annotations__}
    working: Mapping[str, object] = budget_working(there.assessment) if "net_ukc_m" in shown else {}
    point = cast(ControllingPointReply, {**figures, **working})
    point["depth_basis"], point["doubts"] = basis, doubts_of(there.doubts)
    if shoal:
        point["shoal"] = {"lat": round(shoal.lat, 7), "lon": round(shoal.lon, 7)}
    return point


def _legs(passage: Passage) -> list[PassageLegReply]:
    evaluator, fairway, points = passage.evaluator, passage.evaluator.path.fairway, passage.points
    depth_m = np.broadcast_to(points.assessment.site.depth_m, passage.leg.shape)
    legs = []
    for point in passage.controlling_of_legs.tolist():
        index = int(passage.leg[point])
        on_it = passage.leg == index
        leg: PassageLegReply = {
            "leg": evaluator.request.route_leg(index),
            "start_name": fairway.route.waypoints[index].name,
            "end_name": fairway.route.waypoints[index + 1].name,
            "start_m": fixed(np.clip(evaluator.path.start_m, *fairway.waypoint_m[index : index + 2])),
            "end_m": fixed(fairway.waypoint_m[index + 1]),
            "depth_m": fixed(depth_m[on_it].min()),
            "speed_kn": fixed(fairway.route.legs[index].speed_m_s / KNOT_M_S),
            "tugs": [
                {"pull_t": fixed(pull_t), "angle_deg": fixed(angle_deg)}
                for pull_t, angle_deg in fairway.route.legs[index].tugs
            ],
            "verdict": VERDICT_WORDS[points.verdicts[on_it].max()],
        }
        if points.known[point]:
            leg["margin_m"] = fixed(passage.margin_m[point])
        if limit_m_s := fairway.route.legs[index].max_speed_m_s:
            leg["speed_limit_kn"] = fixed(limit_m_s / KNOT_M_S)
        legs.append(leg)
    return legs


def _berth(plan: Plan) -> BerthReply | None:
    berth, stay, at_berth_s = plan.stay.berth if plan.stay else None, plan.passage.stay, plan.passage.at_berth_s
    if berth is None or stay is None:
        return None
    reply: BerthReply = {
        "verdict": VERDICT_WORDS[stay.verdicts[0]],
        "start": iso(plan.request.berthed_s or at_berth_s if plan.request.has_berthed else at_berth_s),
        "end": iso(float(berth.end_s(np.array(at_berth_s)))),
        "depth_m": fixed(berth.depth_m),
    }
    if stay.verdicts[0] != Verdict.GO:
        reply["reason"] = reason_of(stay.cause_of(0))
    if stay.budget_verdicts[0] != Verdict.UNKNOWN and (moment := berth.controlling_moment(at_berth_s)):
        reply["time"], reply["water_level_m"] = iso(moment.time_s), fixed(moment.level_m)
        reply["draught_m"], reply["least_net_ukc_m"] = fixed(moment.draught_m), fixed(moment.net_ukc_m)
        reply["depth_m"], reply["margin_m"] = fixed(moment.depth_m), fixed(stay.margin_m[0])
    return reply
