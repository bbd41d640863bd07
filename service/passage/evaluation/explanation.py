"""The words for the verdict at a point of a route, or for that of a stay."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from service.allowances.elementary import Array, Flag, Real
from service.passage.evaluation.limits import LIMITS, TOO_NARROW
from service.passage.evaluation.point_verdicts import ESTIMATES, PointVerdicts
from service.passage.evaluation.stay_verdicts import StayVerdicts
from service.passage.fairway import Fairway
from service.spot.doubts import is_a_doubt, reason_of
from service.spot.explanation import (
    BREAKDOWNS,
    SHORTFALLS,
    Explanation,
    of_a_failure,
    of_the_worst_case,
    shortfall,
)
from service.spot.uncertainty import Question

ON_A_LEG = frozenset([*BREAKDOWNS, *SHORTFALLS, "closed", "bed_not_surveyed", "no_headway"])
"""The causes for which it helps to name the place."""


def at_a_point(
    points: PointVerdicts, point: tuple[int, ...], place: str, asked: Callable[[], Sequence[Question]] = list
) -> Explanation:
    """Of one that is not go. The questions take much work, so they are called for only if the words need them."""

    def pick(figure: Real | Flag) -> float:
        return float(np.broadcast_to(figure, points.verdicts.shape)[point])

    cause = points.cause_at(*point)
    what = reason_of(cause)
    if cause == ESTIMATES:
        return of_the_worst_case(points.assessment, asked(), place, pick)
    for check in points.limits:
        if check.code == cause.code and pick(check.fails):
            if check.code == TOO_NARROW:
                figures = f"it sweeps {pick(check.value):.0f} m, and the channel is {pick(check.limit):.0f} m wide"
                return Explanation.of(what, place, figures)
            if about := LIMITS.get(check.code):
                away = math.floor if check.code.startswith("min_") else math.ceil
                figures = f"it is {about.amount(away(round(100 * pick(check.value), 6)) / 100)}"
                return Explanation.of(what, place if about.kind else "", figures)
    if is_a_doubt(cause) or cause.code not in ON_A_LEG:
        return Explanation.of(what, place if cause.code in ON_A_LEG else "")
    return of_a_failure(points.assessment, cause.code, what, place, pick)


def along_a_route(
    points: PointVerdicts, point: int, fairway: Fairway, distance_m: Array, asked: Callable[[], Sequence[Question]]
) -> Explanation:
    """A limit is told where it is passed by most, so that the figure is the passage's worst."""
    code = points.cause_at(point).code
    for check in points.limits:
        if check.code == code and code in LIMITS and np.any(check.fails):
            point = int(np.broadcast_to(np.where(check.fails, check.room, np.inf), distance_m.shape).argmin())
            break
    return at_a_point(points, (point,), fairway.place_name(float(distance_m[point])), asked)


def of_a_stay(stay: StayVerdicts) -> Explanation:
    cause = stay.cause_of(0)
    if cause.code == "berth":
        figures = f"UKC is {shortfall(float(stay.margin_m[0]))}"
        return Explanation(f"{cause.message}: {figures}", f"Grounding risk at the berth: {figures}")
    figures = f"UKC is {shortfall(float(stay.margin_low_m[0]))}" if cause.code == ESTIMATES.code else ""
    return Explanation.of(reason_of(cause), figures=figures)
