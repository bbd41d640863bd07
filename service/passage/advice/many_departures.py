"""The best departure of each of many periods, and the deepest draught at each, all sought at once.

A plan's search asks the judge a few times for one departure. For 700 tides that is mostly the cost of asking.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.alongside import BerthStay
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.stretch_table import Stretches
from service.passage.timing.closed_spells import POINTS_AT_ONCE
from service.passage.timing.scenarios import Scenario
from service.spot.maxima import DraughtRange
from ship_models.findings import Notice
from ship_models.ship import Ship
from ship_models.units import HOUR_S

EARLY_S, LATE_S = 60.0, 120.0
"""A departure must hold for this long before and after, since a plan's windows are whole minutes on the safe side."""
CANDIDATES = 13
BARRED_M = 100.0
"""Taken off the margin for each thing that no lighter draught would mend, such as darkness."""
MARGIN_PER_CM = 0.0108
"""A first guess at what a centimetre of draught costs, with its squat."""
COARSE_CM = 25

Indexes = NDArray[np.intp]


class Trials(NamedTuple):
    """Of each departure: whether the budget gives go, about how much deeper she could be, and how much bars her."""

    go: NDArray[np.bool_]
    margin_m: Array
    bars: Array
    doubts: list[Notice]


def trials(
    scenarios: list[Scenario], departures_s: Array, ship: Ship | None = None, only: Stretches | None = None
) -> Trials:
    """For this ship or for herself, in the worst way that she may sail; on every stretch, or only on some."""
    go, margin_m = np.ones(len(departures_s), dtype=bool), np.full(len(departures_s), np.inf)
    bars, doubts = np.zeros(len(departures_s)), []
    for scenario in scenarios:
        evaluator = scenario.evaluator.with_ship(ship) if ship else scenario.evaluator
        passing_s = scenario.timetable.passing_s(departures_s)
        stretches = np.arange(len(passing_s) - 1) if only is None else only
        at_once = max(POINTS_AT_ONCE // (3 * len(stretches)), 1)
        for some in (slice(first, first + at_once) for first in range(0, len(departures_s), at_once)):
            stretch, time_s, firsts = _points(stretches, passing_s[:, some], scenario.timetable.times_s)
            points = evaluator.at(stretch, time_s)
            go[some] &= np.maximum.reduceat(points.budget_verdicts, firsts) == 0
            margin_m[some] = np.fmin(margin_m[some], np.fmin.reduceat(points.draught_margin_m(), firsts))
            for bar in points.barred:
                bars[some] += np.logical_or.reduceat(np.broadcast_to(bar.where, time_s.shape), firsts)
            doubts += [] if ship else points.doubts
        if scenario.alongside:
            alongside = BerthStay(evaluator, scenario.alongside.berth) if ship else scenario.alongside
            stays = alongside.stays(scenario.at_berth_s(passing_s) - EARLY_S, scenario.at_berth_s(passing_s) + LATE_S)
            go &= stays.budget_verdicts == 0
            margin_m = np.fmin(margin_m, stays.margin_low_m)
            doubts += stays.doubts
    return Trials(go, margin_m, bars, doubts)


def _points(stretches: Stretches, passing_s: Array, examined_s: Array) -> tuple[Stretches, Array, Indexes]:
    """Each stretch as she enters and leaves it, and at each examined time between; and where each departure's begin."""
    enters_s, leaves_s = (passing_s[stretches].T - EARLY_S).ravel(), (passing_s[stretches + 1].T + LATE_S).ravel()
    before = examined_s.searchsorted(enters_s, side="right") - 1
    counts = examined_s.searchsorted(leaves_s) - before + 1
    firsts = counts.cumsum() - counts
    visit = np.repeat(np.arange(len(counts)), counts)
    time_s = examined_s.take(before[visit] + np.arange(len(visit)) - firsts[visit], mode="clip")
    time_s[firsts], time_s[firsts + counts - 1] = enters_s, leaves_s
    return stretches[visit % len(stretches)], time_s, firsts[:: len(stretches)]


def usual_margins_m(evaluator: RouteEvaluator) -> Array:
    """Of each stretch, over a day."""
    a_day = evaluator.at(
        np.arange(len(evaluator.speed_m_s))[:, None], evaluator.request.start_s + HOUR_S * np.arange(25)
    )
    margins_m: Array = np.mean(a_day.assessment.margin_low_m, axis=1)
    return margins_m


def _deciding(evaluator: RouteEvaluator) -> Stretches:
    """Near high water, no stretch is the tightest if one before it and one after it on its gauge have less room."""
    margin_m, gauge = usual_margins_m(evaluator), evaluator.metocean.levels.of_leg[evaluator.fairway.stretch_leg]
    deciding = np.full(len(margin_m), bool(evaluator.restrictions))
    for on_gauge in (np.flatnonzero(gauge == each) for each in np.unique(gauge)):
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


def deepest_draughts_cm(
    scenarios: list[Scenario],
    departures_s: Array,
    own: Trials,
    bounds: DraughtRange,
    loaded: Callable[[int], Ship | None],
) -> Indexes:
    """The deepest whose budget gives go at each departure, or `too_light_cm`. `loaded` gives her at a draught in cm.

    The deepest draught that any departure waits for is tried next, for all that wait for it. Each aims a centimetre
    too deep, so the search moves down through the draughts about once.
    """
    passed_cm, failed_cm = (np.full(len(departures_s), cm) for cm in (bounds.too_light_cm, bounds.deepest_cm + 1))
    guess_cm = (100 * bounds.ship["draught_m"] + own.margin_m / MARGIN_PER_CM) / COARSE_CM
    guess_cm, attempts = np.ceil(guess_cm) * COARSE_CM, np.zeros(len(departures_s))
    while (open_ := failed_cm - passed_cm > 1).any():
        halfway = (attempts >= 5) | ~np.isfinite(guess_cm)
        next_cm = np.clip(np.where(halfway, (passed_cm + failed_cm) // 2, guess_cm), passed_cm + 1, failed_cm - 1)
        draught_cm = int(next_cm[open_].max())
        these = np.flatnonzero(open_ & (next_cm == draught_cm))
        go, margin_m = np.zeros(len(these), dtype=bool), np.full(len(these), np.nan)
        if ship := loaded(draught_cm):
            go, margin_m, *_ = trials(scenarios, departures_s[these], ship)
        passed_cm[these[go]], failed_cm[these[~go]] = draught_cm, draught_cm
        guess_cm[these] = np.ceil(draught_cm + margin_m / MARGIN_PER_CM)
        attempts[these] += 1
    return passed_cm
