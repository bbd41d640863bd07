"""Many departures tried at once, as the calendar needs: for 700 tides, one at a time is mostly the cost of asking."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.stay_verdicts import CANNOT_WAIT
from service.passage.swept_path.sections import Rows
from service.passage.timing.closed_times import POINTS_AT_ONCE
from service.passage.timing.scenarios import Scenario
from service.passage.timing.timetable import visits
from ship_models.findings import Notice
from ship_models.units import HOUR_S

EARLY_S, LATE_S = 60.0, 120.0
"""A departure must hold for this long before and after, since a plan's windows are whole minutes on the safe side."""
CANDIDATES = 13
BARRED_M = 100.0
"""Taken off the margin for each thing that no lighter draught would fix, such as darkness."""


class Trials(NamedTuple):
    """Of each departure: whether the budget gives go, about how much deeper the ship could be, and how much bars it."""

    go: NDArray[np.bool_]
    margin_m: Array
    bars: Array
    doubts: list[Notice]


def trials(scenarios: list[Scenario], departures_s: Array, only: Rows | None = None) -> Trials:
    """In the worst way that the ship may sail; on every section, or only on some."""
    go, margin_m = np.ones(len(departures_s), dtype=bool), np.full(len(departures_s), np.inf)
    bars, doubts = np.zeros(len(departures_s)), []
    for scenario in scenarios:
        rows = scenario.evaluator.sections.every if only is None else only
        enters_s, leaves_s = (each[rows].T for each in scenario.on_sections_s(departures_s))
        at_once = max(POINTS_AT_ONCE // (3 * len(rows)), 1)
        for some in (slice(first, first + at_once) for first in range(0, len(departures_s), at_once)):
            spans_s = enters_s[some].ravel() - EARLY_S, leaves_s[some].ravel() + LATE_S
            visit, time_s, firsts = visits(*spans_s, scenario.timetable.times_s)
            points, firsts = scenario.evaluator.at(rows[visit % len(rows)], time_s), firsts[:: len(rows)]
            go[some] &= np.maximum.reduceat(points.budget_verdicts, firsts) == 0
            margin_m[some] = np.fmin(margin_m[some], np.fmin.reduceat(points.draught_margin_m(), firsts))
            for bar in points.barred:
                bars[some] += np.logical_or.reduceat(np.broadcast_to(bar.where, time_s.shape), firsts)
            doubts += points.doubts
        if scenario.stay:
            at_berth_s = scenario.at_berth_s(departures_s)
            stays = scenario.stay.verdicts(at_berth_s - EARLY_S, at_berth_s + LATE_S)
            go &= stays.budget_verdicts == 0
            margin_m = np.fmin(margin_m, stays.margin_low_m)
            bars += sum(cause.where for cause in stays.causes if cause.code == CANNOT_WAIT)
            doubts += stays.doubts
    return Trials(go, margin_m, bars, doubts)


def usual_margins_m(evaluator: RouteEvaluator) -> Array:
    """Of each section, over a day."""
    a_day = evaluator.at(evaluator.sections.every[:, None], evaluator.request.start_s + HOUR_S * np.arange(25))
    margins_m: Array = np.mean(a_day.assessment.margin_low_m, axis=1)
    return margins_m


def _deciding(evaluator: RouteEvaluator) -> Rows:
    """Near high water, no section controls if one before it and one after it on its gauge have less room."""
    margin_m, gauge = usual_margins_m(evaluator), evaluator.metocean.levels.of_leg[evaluator.places]
    may_be_barred = evaluator.depths.restrictions or any(
        each.sections is not None for each in evaluator.ship_rules.limits
    )
    deciding, along = np.full(len(margin_m), bool(may_be_barred)), evaluator.sections.start_m.argsort()
    for on_gauge in (along[gauge[along] == each] for each in np.unique(gauge)):
        for order in (on_gauge, on_gauge[::-1]):
            deciding[order] |= margin_m[order] < np.append(np.inf, np.minimum.accumulate(margin_m[order])[:-1]) - 0.001
    return np.flatnonzero(deciding)


def best_departures_s(scenarios: list[Scenario], first_s: Array, last_s: Array, likely_s: Array) -> Array:
    """In each period, the whole minute with the most margin of those least barred. `likely_s` is tried too."""
    deciding = np.unique(np.concatenate([_deciding(scenario.evaluator) for scenario in scenarios]))

    def best_of(candidates_s: Array) -> tuple[Array, Array]:
        candidates_s = np.clip((candidates_s / 60).round() * 60, first_s, last_s)
        found = trials(scenarios, candidates_s.ravel(), only=deciding)
        merits = (found.margin_m - BARRED_M * found.bars).reshape(candidates_s.shape)
        return np.take_along_axis(candidates_s, merits.argmax(axis=0)[None], 0)[0], merits.max(axis=0)

    best_s, merit = best_of(np.vstack([likely_s, np.linspace(first_s, last_s, CANDIDATES)]))
    step_s = (last_s - first_s) / (CANDIDATES - 1)
    while (step_s := step_s / 2).max() >= 45:
        other_s, other_merit = best_of(best_s + np.outer((-1, 1), step_s))
        best_s, merit = np.where(other_merit > merit, other_s, best_s), np.maximum(merit, other_merit)
    return best_s
