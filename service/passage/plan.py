"""When she may sail: the windows of a period, and one passage in full. An arrival's verdict is that of her plan."""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.passage.advice.abort_point import AbortPoint, abort_point
from service.passage.advice.live_clearance import LiveUkc, live_clearance
from service.passage.advice.notices import input_notices, unstated_properties
from service.passage.advice.speed_search import better_speeds_m_s, has_a_range
from service.passage.call import Call, OwnLeg
from service.passage.evaluation.alongside import BerthStay
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.one_departure import Passage
from service.passage.port import Limits
from service.passage.request import NEXT_DEPARTURE_SEARCH_S, PlanRequest
from service.passage.timing.scenarios import Scenario, scenarios_of
from service.passage.timing.windows import Period, periods
from service.spot import clearance
from service.spot.doubts import Verdict, reason_of, verdict_of
from service.spot.maxima import DraughtTrial, MaxDraught, deepest_draught
from ship_models.findings import Notice
from ship_models.loading import LOADING_NEEDS, loaded_to
from ship_models.resolver import Resolver
from ship_models.ship import Ship

_CANDIDATE_DEPARTURES = 145
_BARS_HER_WHATEVER_IS_STATED = {*Limits._fields, "closed"} - {"max_cross_current_kn"}


class NextDeparture(NamedTuple):
    """The first outward window after her stay, if the search found one, and whether she stays afloat until then."""

    window: Period | None
    afloat_until_then: Verdict = Verdict.GO

    def notices(self) -> list[Notice]:
        if self.window is None:
            hours = NEXT_DEPARTURE_SEARCH_S / 3600
            return [Notice("no_next_departure", f"No outward window was found in the {hours:g} hours after her stay.")]
        if self.afloat_until_then > Verdict.CONFIRM:
            message = "She cannot leave as soon as her stay ends, and may lack clearance at the berth while she waits."
            return [Notice("berth_unsafe_after_stay", message, "stay_s")]
        return []


class Plan:
    """`passage` is the worst way in which she may sail the departure. `here` is for a ship under way."""

    def __init__(self, resolver: Resolver, request: PlanRequest) -> None:
        if request.under_way and request.departure_s is None:
            request = replace(request, departure_s=request.start_s)
        self.request, self._resolver, self.evaluator = request, resolver, RouteEvaluator(resolver, request)
        self.scenarios = scenarios_of(self.evaluator)
        self.here: LiveUkc | None = None
        if request.under_way and request.departure_s is not None:
            evaluators = [scenario.evaluator for scenario in self.scenarios if not scenario.at_actual_speed]
            self.here = live_clearance(evaluators, request.under_way, request.departure_s)
        departure_s = request.departure_s
        self._passages = [] if departure_s is None else [Passage(each, departure_s) for each in self.scenarios]
        # What is wrong where she is, and not on the fairway's axis, is wrong for every departure from there.
        is_worse_here = self.here and all(passage.verdict < self.here.verdict for passage in self._passages)
        off_her_way = self.here.cause if self.here and is_worse_here else None
        self.periods = periods(self.scenarios, request.start_s, request.end_s, off_her_way)
        if departure_s is None:
            departure_s = _default_departure_s(self.scenarios[0], self.periods)
            self._passages = [Passage(each, departure_s) for each in self.scenarios]
        self.passage = max(self._passages, key=_gravity)
        self.cause: Notice | None = off_her_way or self.passage.cause
        self.verdict = verdict_of(self.cause) if self.cause else Verdict.GO
        self.deepest = self._deepest()

    @property
    def reason(self) -> str:
        if self.cause is None:
            return clearance.ALL_HOLDS
        as_planned = max(each.verdict for each in self._passages if not each.scenario.at_actual_speed)
        return reason_of(self.cause) + (", at her present speed" if as_planned < self.passage.verdict else "")

    @property
    def holds_until_s(self) -> float:
        """The first time at which an input goes stale."""
        return self.request.forecast.fresh_until_s

    @cached_property
    def doubts(self) -> list[Notice]:
        """About this departure, each once."""
        found = [doubt for passage in self._passages for doubt in passage.doubts]
        found += self.here.doubts if self.here else []
        is_barred = self.cause and self.cause.code in _BARS_HER_WHATEVER_IS_STATED
        if self.passage.is_known and not self.passage.trial().go and not is_barred:
            found += unstated_properties(self.evaluator)
        return list({(doubt.code, doubt.message): doubt._replace(where=True) for doubt in found}.values())

    @cached_property
    def abort_point(self) -> AbortPoint | None:
        return abort_point(self.passage, self.scenarios, self.periods)

    @cached_property
    def next_departure(self) -> NextDeparture | None:
        """Outward, at the port's speeds and her draught after the stay."""
        request = self.request
        if not request.stay_s:
            return None
        declared, after_m = request.declared, request.call.draught_after_m
        if after_m is not None:
            loaded = loaded_to(self._resolver.complete(declared, self.evaluator.needs | LOADING_NEEDS), after_m)
            if loaded is None:
                return NextDeparture(None)
            declared = loaded
        ready_s = math.ceil((self.passage.at_berth_s + request.stay_s) / 60) * 60
        outward = PlanRequest(declared, request.port, ready_s, ready_s + NEXT_DEPARTURE_SEARCH_S, request.route_id)
        carried = {name: getattr(request, name) for name in ("forecast", "stated", "restrictions", "heard_hull")}
        outward = replace(
            outward, call=Call("out", constant_list=request.call.constant_list), now_s=request.present_s, **carried
        )
        found = periods(scenarios_of(RouteEvaluator(self._resolver, outward)), outward.start_s, outward.end_s)
        window = next((period for period in found if period.verdict <= Verdict.CONFIRM), None)
        if window is None or window.start_s == ready_s or request.route.berth is None:
            return NextDeparture(window)
        waiting = replace(outward, end_s=ready_s + 60, call=Call(stay_s=window.start_s - ready_s))
        alongside = BerthStay(RouteEvaluator(self._resolver, waiting), request.route.berth)
        return NextDeparture(window, Verdict(alongside.stays(*np.full((2, 1), float(ready_s))).verdicts[0]))

    @cached_property
    def speed_plan(self) -> "Plan | None":
        """The plan of this departure at other speeds, if they open it or allow more draught."""
        request, departure_s = self.request, self.passage.departure_s
        if request.under_way or not any(map(has_a_range, request.route.legs)):
            return None
        own = request.call.legs or (OwnLeg(),) * len(request.route.legs)
        for speeds_m_s in better_speeds_m_s(self.passage.scenario, departure_s):
            legs = tuple(leg._replace(speed_m_s=float(speeds_m_s[request.route_leg(n)])) for n, leg in enumerate(own))
            alone = replace(request, start_s=departure_s, end_s=departure_s + 60, departure_s=departure_s)
            other = Plan(self._resolver, replace(alone, call=request.call._replace(legs=legs), now_s=request.present_s))
            if other.verdict <= Verdict.CONFIRM and other._merit() > self._merit():
                return other
        return None

    def notices(self) -> list[Notice]:
        known = self.passage.is_known
        notices = (
            clearance.method_notices(self.passage.points.assessment) if known else list(self.evaluator.ship.notices)
        )
        if self.next_departure:
            notices += self.next_departure.notices()
        return [*notices, *input_notices(self.evaluator), *(clearance.search_notices(self.deepest) if known else [])]

    def _merit(self) -> tuple[int, float]:
        return -self.verdict, self.deepest.draught_m if self.deepest else 0.0

    def _deepest(self) -> MaxDraught | None:
        if not all(passage.is_known for passage in self._passages):
            return None

        def trial(ship: Ship | None = None) -> DraughtTrial:
            trials = [passage.trial(ship) for passage in self._passages]
            return DraughtTrial(all(each.go for each in trials), min(each.margin_m for each in trials))

        return deepest_draught(self._resolver, self.evaluator.ship.declared, self.evaluator.needs, trial, trial())


def _gravity(passage: Passage) -> tuple[Verdict, bool, float]:
    """Of two with the same verdict, the planned one is shown; and of those, the one with less water."""
    return (
        passage.verdict,
        not passage.scenario.at_actual_speed,
        -round(float(passage.margin_m.min()), 3) if passage.is_known else 0.0,
    )


def _default_departure_s(scenario: Scenario, found: list[Period]) -> float:
    """The first go; else the departure with the most water among those with the best verdict."""
    verdicts = {period.verdict for period in found}
    best = next(each for each in (Verdict.GO, Verdict.CONFIRM, Verdict.NO_GO, Verdict.UNKNOWN) if each in verdicts)
    eligible = [period for period in found if period.verdict == best]
    if best in (Verdict.GO, Verdict.UNKNOWN):
        return eligible[0].start_s
    step_s = 60 * math.ceil(sum(period.end_s - period.start_s for period in eligible) / _CANDIDATE_DEPARTURES / 60)
    departures_s = np.concatenate([np.arange(period.start_s, period.end_s, step_s) for period in eligible])
    passing_s = scenario.timetable.passing_s(departures_s)
    points = scenario.evaluator.at(np.arange(len(passing_s) - 1)[:, None], (passing_s[1:] + passing_s[:-1]) / 2)
    margin_m = np.where(points.known, points.assessment.best.margin_m, -np.inf).min(axis=0)
    return float(departures_s[margin_m.round(2).argmax()])
