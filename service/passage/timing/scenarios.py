"""The ways in which the ship may really sail one departure. The worst of them counts."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.passage.call import is_manoeuvring
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.stay_verdicts import StayVerdicts
from service.passage.swept_path.speeds import SAME_SPEED_M_S
from service.passage.timing.timetable import Timetable
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

AHEAD_DEG, ASTERN_DEG = 180.0, 0.0
VEER_STEP_DEG = 23.0
MAKING_WAY_M_S = 1 * KNOT_M_S
OFF_ITS_TIMETABLE = 0.8
"""Assumption: under this share of the planned speed a ship has been slowed, and may stay so on faster legs too."""


class StayCheck(Protocol):
    """The part of a call that the ship spends at the route's inner end."""

    def verdicts(self, earliest_s: Array, latest_s: Array) -> StayVerdicts:
        """For a ship that comes there, or leaves, at any time between these."""

    def with_ship(self, ship: Ship) -> "StayCheck": ...


class Scenario(NamedTuple):
    evaluator: RouteEvaluator
    timetable: Timetable
    stay: StayCheck | None
    at_actual_speed: bool = False

    def at_berth_s(self, departures_s: Array) -> Array:
        if self.evaluator.request.call.direction == "out" or self.evaluator.request.has_berthed:
            return departures_s
        times_s: Array = self.timetable.passing_s(np.array([self.evaluator.path.fairway.length_m]), departures_s)[0]
        return times_s

    def passing_s(self, departure_s: float, distance_m: Array) -> Array:
        return self.timetable.passing_s(distance_m, np.array([departure_s]))[:, 0]

    def on_sections_s(self, departures_s: Array) -> tuple[Array, Array]:
        """When the ship enters each section and when it leaves: a row for each, and a column for each departure."""
        sections = self.evaluator.sections
        passing_s = self.timetable.passing_s(np.append(sections.start_m, sections.end_m), departures_s)
        return passing_s[: len(sections)], passing_s[len(sections) :]


def with_ship(scenarios: list[Scenario], ship: Ship) -> list[Scenario]:
    stay = scenarios[0].stay and scenarios[0].stay.with_ship(ship)
    return [each._replace(evaluator=each.evaluator.with_ship(ship), stay=stay) for each in scenarios]


def scenarios_of(evaluator: RouteEvaluator, stay: StayCheck | None) -> list[Scenario]:
    """As planned, first. Then with a current of unknown direction ahead and astern, with the weather from where it was
    measured, and each of those at the ship's actual speed.
    """
    request, evaluators = evaluator.request, [evaluator]
    if "current" in evaluator.kinds and "current" in evaluator.metocean.lacking_a_bearing:
        evaluators += [evaluator.with_unstated_set(angle_deg) for angle_deg in (AHEAD_DEG, ASTERN_DEG)]
    steps = math.ceil(evaluator.metocean.veer_deg / VEER_STEP_DEG)
    evaluators += [each.with_veer(step / steps) for each in evaluators for step in range(1, steps + 1)]
    actual = [each for each in map(_at_actual_speed, evaluators) if each]
    return [
        Scenario(each, Timetable(each, *request.departures_s), stay, each in actual) for each in evaluators + actual
    ]


def actual_speed_m_s(evaluator: RouteEvaluator) -> float | None:
    """Through the water, where the ship is."""
    request, fix, path = evaluator.request, evaluator.request.under_way, evaluator.path
    if fix is None or fix.over_ground_m_s is None:
        return None
    time_s = request.start_s if request.departure_s is None else request.departure_s
    course_deg = (
        path.fairway.course_at(np.array(path.start_m), path.fairway.bends) if fix.course_deg is None else fix.course_deg
    )
    return min(evaluator.through_water_m_s(time_s, fix.over_ground_m_s, float(course_deg)), FASTEST_KN * KNOT_M_S)


def _at_actual_speed(evaluator: RouteEvaluator) -> RouteEvaluator | None:
    """If the ship goes on as it does. On later legs it is as much faster or slower than planned, within reason."""
    own_m_s, path, fix = actual_speed_m_s(evaluator), evaluator.path, evaluator.request.under_way
    if own_m_s is None or fix is None or min(own_m_s, fix.over_ground_m_s or 0) < MAKING_WAY_M_S:
        return None
    if evaluator.request.call.direction == "out" and is_manoeuvring(fix.over_ground_m_s, path.start_m):
        return None  # leaving the berth says nothing of its speed on the passage
    here_m = np.array(path.start_m)
    due_m_s, planned_m_s = (
        float(path.speeds.over(here_m, here_m)[0]),
        np.array([leg.speed_m_s for leg in path.fairway.route.legs]),
    )
    if evaluator.request.has_berthed or abs(own_m_s - due_m_s) <= SAME_SPEED_M_S:
        return None
    # Where the plan changes its speed, a ship that does so a little early or late has the same later speeds in mind.
    share = own_m_s / min(max(own_m_s, path.speeds.slowing_to_m_s(path.start_m)), max(due_m_s, planned_m_s[path.leg]))
    speeds_m_s = np.minimum(planned_m_s * share, np.maximum(planned_m_s, own_m_s))
    if share < OFF_ITS_TIMETABLE:
        speeds_m_s = np.minimum(planned_m_s, own_m_s)
    elif share == 1 and own_m_s < due_m_s:
        speeds_m_s[path.leg] = own_m_s
    return evaluator.with_speeds(speeds_m_s.tolist(), own_m_s)
