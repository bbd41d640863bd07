"""The ways in which she may really sail one departure. She is judged by the worst of them."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.passage.evaluation.alongside import BerthStay
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.timing.timetable import Timetable
from ship_models.units import KNOT_M_S

AHEAD_DEG, ASTERN_DEG = 180.0, 0.0
VEER_STEP_DEG = 23.0
MAKING_WAY_M_S = 1 * KNOT_M_S
OFF_HER_TIMETABLE = 0.8
"""Assumption: under this share of the leg's speed she has been slowed, and may stay so on faster legs too."""


class Scenario(NamedTuple):
    evaluator: RouteEvaluator
    timetable: Timetable
    alongside: BerthStay | None
    at_actual_speed: bool = False

    def at_berth_s(self, passing_s: Array) -> Array:
        """From the times at which she passes each boundary."""
        times_s: Array = passing_s[0 if self.evaluator.request.call.direction == "out" else -1]
        return times_s


def scenarios_of(evaluator: RouteEvaluator) -> list[Scenario]:
    """As planned, first. Then with a current of unknown direction ahead and astern, with the weather from where it was
    measured, and each of those at her real speed.
    """
    request, evaluators = evaluator.request, [evaluator]
    if "current" in evaluator.metocean.lacking_a_bearing:
        evaluators += [evaluator.with_unstated_set(angle_deg) for angle_deg in (AHEAD_DEG, ASTERN_DEG)]
    steps = math.ceil(evaluator.metocean.veer_deg / VEER_STEP_DEG)
    evaluators += [each.with_veer(step / steps) for each in evaluators for step in range(1, steps + 1)]
    berth = request.route.berth
    has_left = request.call.direction == "out" and evaluator.fairway.boundary_m[0] > 0
    alongside = BerthStay(evaluator, berth) if berth and not has_left else None
    real = [each.with_speeds(speeds_m_s) for each in evaluators if (speeds_m_s := _real_speeds_m_s(each)) is not None]
    return [
        Scenario(each, Timetable(each, *request.departures_s), alongside, each in real) for each in evaluators + real
    ]


def actual_speed_m_s(evaluator: RouteEvaluator) -> float | None:
    """Through the water, where she is."""
    request = evaluator.request
    if request.under_way is None or request.under_way.over_ground_m_s is None:
        return None
    time_s = np.array([request.start_s if request.departure_s is None else request.departure_s])
    (speed_m_s,) = evaluator.through_water_m_s(np.zeros(1, dtype=np.intp), time_s, request.under_way.over_ground_m_s)
    return min(float(speed_m_s), FASTEST_KN * KNOT_M_S)


def _real_speeds_m_s(evaluator: RouteEvaluator) -> Array | None:
    """If she goes on as she does. On later legs she is as much faster or slower than planned, within reason."""
    own_m_s, planned_m_s, fix = actual_speed_m_s(evaluator), evaluator.speed_m_s, evaluator.request.under_way
    if own_m_s is None or fix is None or min(own_m_s, fix.over_ground_m_s or 0) < MAKING_WAY_M_S:
        return None
    share = own_m_s / planned_m_s[0]
    if abs(share - 1) < 0.002:
        return None
    if share < OFF_HER_TIMETABLE:
        return np.minimum(planned_m_s, own_m_s)
    speeds_m_s: Array = np.minimum(planned_m_s * share, np.maximum(planned_m_s, own_m_s))
    return speeds_m_s
