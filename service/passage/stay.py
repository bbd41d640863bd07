"""The part of a call at the route's inner end: the stay, the wait for an outward tidal window, and the way out."""

import copy
import math
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.call import Call
from service.passage.evaluation.berth import BerthStay
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.stay_verdicts import StayVerdicts
from service.passage.request import NEXT_DEPARTURE_SEARCH_S, PlanRequest
from service.passage.timing.scenarios import Scenario, scenarios_of, with_ship
from service.passage.timing.timetable import STEP_S, examined_times_s
from service.passage.timing.windows import Period, periods
from service.spot.doubts import Verdict
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import Ship
from ship_models.units import HOUR_S

_CANNOT_WAIT = Notice(
    "cannot_wait_afloat",
    "The ship will have too little UKC at the berth before it can leave. Change the stay, the draught or the tide.",
)
_CANNOT_WAIT_TO_SAIL = Notice(
    "cannot_wait_afloat",
    "The ship will have too little UKC at the berth before it sails. Sail earlier, or reduce the draught.",
)
_CANNOT_LEAVE = Notice(
    "cannot_leave",
    "The ship cannot leave after its stay, even on the highest tide and in calm weather. Check its draught after the "
    "stay against the port's depths, limits and restrictions.",
)


def call_scenarios(resolver: Resolver, request: PlanRequest) -> tuple[list[Scenario], "Stay | None"]:
    """The ways of sailing a request's passage, each followed or preceded by its stay."""
    evaluator, berth = RouteEvaluator(resolver, request), request.route.berth
    # The berth is the route's last ship length, and counts until the stern has cleared it.
    has_left = request.call.direction == "out" and evaluator.path.start_m >= 1.5 * evaluator.path.hull.length_m
    stay = Stay(evaluator) if (berth and not has_left) or request.has_a_next_departure else None
    return scenarios_of(evaluator.alongside(berth) if request.has_berthed else evaluator, stay), stay


def another_passage(
    evaluator: RouteEvaluator, ship: Ship, start_s: float, end_s: float, **changes: Any
) -> RouteEvaluator:
    """Of the same call, in the other direction and at the port's speeds."""
    request = evaluator.request
    call = Call("out" if request.call.direction == "in" else "in", constant_list=request.call.constant_list, stay_s=0.0)
    times = {"start_s": start_s, "end_s": end_s, "departure_s": None, "now_s": request.present_s, "berthed_s": None}
    fresh: dict[str, Any] = times | {"under_way": None, "start_distance_m": 0.0, "doubts": ()} | changes
    other = replace(request, declared=ship.declared, call=call, **fresh)
    return RouteEvaluator(evaluator.resolver, other, evaluator.metocean)


def _may_open(period: Period) -> bool:
    """A forecast that ends will be renewed. A hole in the survey will still be there."""
    return period.verdict < Verdict.NO_GO and not (period.cause and period.cause.code == "bed_not_surveyed")


class Stay:
    """The wait is part of the stay. What the data shows of it caps the verdict; where the data ends, it does not."""

    def __init__(self, evaluator: RouteEvaluator) -> None:
        request = evaluator.request
        self._evaluator, self._request, self._loading = evaluator, request, evaluator.loading
        self._own: Stay | None = None
        """In the stay of a ship at another draught: that of the ship as it is."""
        self._span_s = request.data_span_s[0] - STEP_S, request.departures_s[1] + evaluator.longest_passage_s + STEP_S
        self.berth = None
        if berth := request.route.berth:
            alongside = evaluator.alongside(berth)
            end_s = self._span_s[1] + request.stay_s + NEXT_DEPARTURE_SEARCH_S * request.has_a_next_departure
            self.berth = BerthStay(alongside, self._loading, examined_times_s(alongside, request.data_span_s[0], end_s))

    def with_ship(self, ship: Ship) -> "Stay":
        other = copy.copy(self)
        other._own, other._loading = self._own or self, self._loading.arriving_as(ship)
        other.berth = self.berth and self.berth.with_loading(other._loading)
        vars(other).pop("_way_out", None)
        return other

    def verdicts(self, earliest_s: Array, latest_s: Array) -> StayVerdicts:
        request, nothing_m = self._request, np.full(len(earliest_s), np.inf)
        found = self.berth.verdicts(earliest_s, latest_s) if self.berth else StayVerdicts([], nothing_m, nothing_m)
        if request.has_a_next_departure:
            ready_s, is_open = self.ready_s(latest_s), found.budget_verdicts < Verdict.UNKNOWN
            found = found.and_also(_CANNOT_WAIT._replace(where=self._cannot_wait(ready_s, is_open)))
            return found if self._own else found.and_also(_CANNOT_LEAVE._replace(where=self._cannot_leave(ready_s)))
        if self.berth and request.berthed_s is not None and request.call.direction == "out":
            until_s = self.berth.afloat_until_s(np.array([max(request.berthed_s, request.present_s)]))
            return found.and_also(
                _CANNOT_WAIT_TO_SAIL._replace(where=(until_s < earliest_s) & (found.verdicts < Verdict.NO_GO))
            )
        return found

    def ready_s(self, at_berth_s: Array) -> Array:
        """The first whole minute at which the ship may leave again."""
        request = self._request
        ends_s = at_berth_s + request.stay_s
        if request.berthed_s is not None:
            ends_s = np.maximum(request.berthed_s + request.stay_s, at_berth_s)
        return np.ceil(ends_s / 60) * 60

    def next_departure(self, at_berth_s: float) -> tuple[Period | None, list[Notice]]:
        """The first outward tidal window after the stay, and what is to be said of it."""
        ready_s = float(self.ready_s(np.array(at_berth_s)))
        found = periods(self._way_out, ready_s, ready_s + NEXT_DEPARTURE_SEARCH_S)
        window = next((period for period in found if period.verdict <= Verdict.CONFIRM), None)
        if window is None:
            message = (
                f"No outward tidal window was found in the {NEXT_DEPARTURE_SEARCH_S / HOUR_S:g} hours after the stay."
            )
            return None, [Notice("no_next_departure", message)]
        if self.berth and not self.berth.is_safe_between(ready_s, window.start_s):
            message = "The ship cannot leave as soon as its stay ends, and may have too little UKC while it waits."
            return window, [Notice("berth_unsafe_after_stay", message, "stay_s")]
        return window, []

    @cached_property
    def _way_out(self) -> list[Scenario]:
        """At the port's speeds, and the loading after the stay."""
        if self._own:
            is_the_same = self._loading.afterwards is self._own._loading.afterwards
            return self._own._way_out if is_the_same else with_ship(self._own._way_out, self._leaving)
        first_s, last_s = self.ready_s(np.array([self._request.departures_s[0], self._span_s[1]])).tolist()
        evaluator = another_passage(
            self._evaluator, self._loading.afterwards, first_s, last_s + NEXT_DEPARTURE_SEARCH_S
        )
        return scenarios_of(evaluator, Stay(evaluator) if self.berth else None)

    @property
    def _leaving(self) -> Ship:
        """With the particulars that the outward passage needs."""
        assert self._own
        outward = self._own._way_out[0].evaluator
        return outward.resolver.complete(self._loading.afterwards.declared, outward.needs)

    def _cannot_wait(self, ready_s: Array, is_open: NDArray[np.bool_]) -> NDArray[np.bool_]:
        if self.berth is None:
            return np.zeros(len(ready_s), dtype=bool)
        until_s = self.berth.afloat_until_s(ready_s)
        return self._is_shut_in(ready_s, until_s, is_open & (until_s < ready_s + NEXT_DEPARTURE_SEARCH_S))

    def _cannot_leave(self, ready_s: Array) -> NDArray[np.bool_]:
        """Each section is tried at the highest tide that its gauge has from the inward passage to the search's end."""
        evaluator = self._way_out[0].evaluator
        levels, before_s = evaluator.metocean.levels, self._request.stay_s + evaluator.path.fairway.still_water_time_s
        hours_s, hour = np.unique(ready_s // HOUR_S * HOUR_S, return_inverse=True)
        highest_s = np.tile(hours_s, (len(levels.series), 1))
        for gauge, series in enumerate(levels.series):
            counted_m = series.columns["level_m"] - series.columns.get("error_m", 0.0)
            spans = series.time_s.searchsorted([hours_s - before_s, hours_s + NEXT_DEPARTURE_SEARCH_S]).T.tolist()
            for number, (first, last) in enumerate(spans):
                if last > first:
                    highest_s[gauge, number] = series.time_s[first + counted_m[first:last].argmax()]
        rows = evaluator.sections.on_the_track
        points = evaluator.at_its_best().at(rows[:, None], highest_s[levels.of_leg[evaluator.places[rows]]])
        never = (points.budget_verdicts == Verdict.NO_GO).any(axis=0)[hour]
        return self._is_shut_in(ready_s, ready_s + NEXT_DEPARTURE_SEARCH_S, never)

    def _is_shut_in(self, from_s: Array, until_s: Array, asked: NDArray[np.bool_]) -> NDArray[np.bool_]:
        """For those that are asked, whether every outward departure between the two times is closed."""
        shut_in = np.zeros(len(from_s), dtype=bool)
        order = np.flatnonzero(asked)[from_s[asked].argsort()]
        apart = np.flatnonzero(from_s[order[1:]] > np.maximum.accumulate(until_s[order])[:-1] + 6 * HOUR_S) + 1
        for these in np.split(order, apart) if len(order) else ():
            end_s = math.ceil(until_s[these].max() / 60) * 60 + 60
            found = [each for each in periods(self._way_out, from_s[these[0]], end_s) if _may_open(each)]
            starts_s, ends_s = np.array([*(each[:2] for each in found), (math.inf, math.inf)]).T
            shut_in[these] = starts_s[ends_s.searchsorted(from_s[these], side="right")] >= np.maximum(
                until_s[these], from_s[these] + 1
            )
        return shut_in
