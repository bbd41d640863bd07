"""Each tide of up to a year: how deep a ship may load, and when it may sail as it is."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.passage.advice.many_departures import (
    EARLY_S,
    LATE_S,
    best_departures_s,
    trials,
    usual_margins_m,
)
from service.passage.advice.notices import input_notices
from service.passage.request import PlanRequest
from service.passage.stay import call_scenarios
from service.passage.timing.scenarios import with_ship
from service.passage.timing.steady import thinned
from service.passage.timing.timetable import MOST_EXAMINED
from service.passage.timing.windows import Period, periods
from service.sea.levels import TIDE_STEP_S
from service.sea.series import WATER_LEVEL, WEATHER
from service.sea.tide.cycles import cycles, days, has_tides
from service.spot import clearance
from service.spot.doubts import Verdict, is_a_doubt
from service.spot.maxima import DraughtSearch, MaxDraught
from ship_models.findings import Notice, invalid
from ship_models.resolver import Resolver
from ship_models.units import DAY_S

LONGEST_SURVEYED_S = 31 * DAY_S
"""Siltation counts up to the end of the days that are assessed together."""


class TideSlot(NamedTuple):
    """A tide, and the departures that bring the ship to the route's controlling point on it."""

    high_water_s: float
    level_m: float
    start_s: float
    end_s: float


class TideRow(NamedTuple):
    """`periods` are at the ship's own draught. `departure_s` carries `deepest`, if any draught passes."""

    slot: TideSlot
    allowance_m: float
    periods: list[Period]
    departure_s: float
    deepest: MaxDraught | None


def best_period(found: list[Period]) -> Period:
    """The longest of those with the best verdict. A known no is a better answer than none."""
    order = (Verdict.GO, Verdict.CONFIRM, Verdict.NO_GO, Verdict.UNKNOWN)
    return min(found, key=lambda period: (order.index(period.verdict), period.start_s - period.end_s))


class Calendar:
    """The request has no forecast and no reading, so it has the tide alone. `evaluator` is that of the first day."""

    def __init__(self, resolver: Resolver, request: PlanRequest, progress: Callable[[float], None]) -> None:
        self.request, self._resolver = request, resolver
        (self._first_day, *_), _ = call_scenarios(resolver, replace(request, end_s=request.start_s + DAY_S))
        self.evaluator = evaluator = self._first_day.evaluator
        self._search = DraughtSearch(resolver, evaluator.ship.declared, evaluator.needs)
        self._controlling = int(usual_margins_m(evaluator)[evaluator.sections.on_the_track].argmin())
        self.rows: list[TideRow] = []
        self.doubts: list[Notice] = []
        slots = self._slots()
        for some in self._in_batches(slots):
            self._add_rows(some)
            progress(len(self.rows) / len(slots))

    @property
    def basis(self) -> Notice:
        request, kinds = self.request, self.evaluator.kinds
        level = (
            "the height of tide that you entered"
            if WATER_LEVEL in request.stated
            else "the lower bound of the predicted tide"
        )
        weather = {kind: f"no {kind}" for kind in WEATHER} | {kind: f"{kind} not known" for kind in kinds}
        weather |= {kind: f"{kind} as the port assumes it" for kind in kinds if kind in request.port.assumed}
        weather |= {kind: f"{kind} as you entered it" for kind in kinds if kind in request.stated}
        message = (
            f"The calendar uses {level}, and steady weather: {', '.join(weather.values())}. "
            "It uses no forecast and no reading, so make a passage plan in the last days before the call."
        )
        if lacking := " and the ".join(self._unknown_weather):
            message += f" No tide can be GO without the {lacking}. Enter what you expect, or ask the port to assume it."
        return Notice("tide_alone", message)

    @property
    def _unknown_weather(self) -> list[str]:
        """The port has had it, so it cannot count as none."""
        given = {*self.request.stated, *self.request.port.assumed}
        return [kind for kind in WEATHER if kind in self.evaluator.kinds and kind not in given]

    def notices(self) -> list[Notice]:
        evaluator = self.evaluator
        on_the_way = evaluator.at(evaluator.sections.on_the_track, np.array([self.request.start_s])).assessment
        notices = [self.basis, *clearance.method_notices(on_the_way), *input_notices(evaluator)]
        notices += map(_not_stated, self._unknown_weather)
        deepest = max((row.deepest for row in self.rows if row.deepest), key=lambda each: each.draught_m, default=None)
        return notices + (clearance.search_notices(deepest) if deepest else [])

    def _slots(self) -> list[TideSlot]:
        evaluator, start_s, end_s = self.evaluator, self.request.start_s, self.request.end_s
        levels, by_gauge = (
            evaluator.metocean.levels,
            {g: _level_function(self.request, g) for g in evaluator.metocean.gauges},
        )
        level_m_at = by_gauge[levels.places[levels.of_leg[evaluator.places[self._controlling]]]]
        if has_tides(level_m_at, start_s):
            passing_s = self._first_day.passing_s(start_s, evaluator.sections.middle_m[[self._controlling]])
            found, run_s = cycles(level_m_at, start_s, end_s), float(passing_s[0]) - start_s
        else:
            found, run_s = days(level_m_at, start_s, end_s), 0.0

        def departure_s(time_s: float) -> float:
            return min(max((time_s - run_s) // 60 * 60, start_s), end_s)

        slots = [TideSlot(c.high_water_s, c.level_m, departure_s(c.start_s), departure_s(c.end_s)) for c in found]
        return [slot for slot in slots if slot.end_s - slot.start_s >= 120]

    def _in_batches(self, slots: list[TideSlot]) -> Iterator[list[TideSlot]]:
        port = self.request.port
        longest_s = MOST_EXAMINED / 2 / len(self.evaluator.sections) * min(TIDE_STEP_S, port.max_gap_s)
        longest_s = min(longest_s, LONGEST_SURVEYED_S) if port.survey else longest_s
        batches = min(math.ceil((self.request.end_s - self.request.start_s) / longest_s), len(slots))
        for batch in range(batches):
            yield slots[batch * len(slots) // batches : (batch + 1) * len(slots) // batches]

    def _add_rows(self, slots: list[TideSlot]) -> None:
        start_s, end_s = slots[0].start_s, slots[-1].end_s
        request = replace(self.request, start_s=start_s - EARLY_S, end_s=end_s + LATE_S)
        scenarios = [thinned(scenario) for scenario in call_scenarios(self._resolver, request)[0]]
        evaluator = scenarios[0].evaluator
        found = [_reworded(period) for period in periods(scenarios, start_s, end_s)]
        by_slot = [_within(found, slot) for slot in slots]
        high_water_s, _, starts_s, ends_s = np.array(slots).T
        likely_s = np.array([(best.start_s + best.end_s - 60) / 2 for best in map(best_period, by_slot)])
        departures_s = best_departures_s(scenarios, np.ceil(starts_s / 60) * 60, ends_s // 60 * 60 - 60, likely_s)
        own = trials(scenarios, departures_s)
        deepest = self._search.deepest(
            lambda ship, these: trials(with_ship(scenarios, ship), departures_s[these])[:2], own.margin_m
        )
        levels = evaluator.metocean.levels.at(self.evaluator.places[[self._controlling]], high_water_s)
        allowances_m = np.broadcast_to(evaluator.rules_at(levels).water_level_error_m, len(slots))
        self.rows += map(TideRow, slots, allowances_m.tolist(), by_slot, departures_s.tolist(), deepest)
        deciding = [period.cause for period in found if period.cause and is_a_doubt(period.cause)]
        self.doubts += [doubt._replace(where=True) for doubt in (*own.doubts, *deciding)]


def _not_stated(kind: str) -> Notice:
    keys = "height_m and period_s" if kind == "waves" else "speed_kn"
    message = (
        f"A calendar uses no forecast of the {kind}. Give {keys} under stated.{kind} in the request, or under "
        f"assumed.{kind} in the port file."
    )
    return Notice("weather_not_stated", message, f"stated.{kind}")


def _reworded(period: Period) -> Period:
    """A plan asks for a forecast, which would not help a calendar."""
    if period.cause and (kind := period.cause.code.removeprefix("no_")) in WEATHER:
        return period._replace(
            cause=period.cause._replace(message=f"No value for the {kind} has been entered or assumed")
        )
    return period


def _within(found: list[Period], slot: TideSlot) -> list[Period]:
    first = bisect_right(found, slot.start_s, key=lambda period: period.end_s)
    last = bisect_left(found, slot.end_s, key=lambda period: period.start_s)
    return [p._replace(start_s=max(p.start_s, slot.start_s), end_s=min(p.end_s, slot.end_s)) for p in found[first:last]]


def _level_function(request: PlanRequest, gauge_id: str) -> Callable[[Array], Array]:
    gauge = request.port.gauge(gauge_id)
    if stated := request.stated.get(WATER_LEVEL):
        return lambda time_s: np.full(time_s.shape, stated["level_m"])
    if gauge.tide:
        return gauge.tide.level_m
    if gauge.sample_tide:
        return np.vectorize(gauge.sample_tide.level_m, otypes=[float])
    raise invalid(
        "port",
        f"A calendar needs a predicted tide, and the gauge {gauge.id} has none. Give it a tide file from "
        "`keelroom tide import` or `keelroom tide fit`, or give a height under stated.water_level.",
    )
