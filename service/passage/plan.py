"""When a ship may sail: the tidal windows of a period, and one passage in full. An arrival's verdict is its plan's."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from service.allowances.elementary import Array
from service.passage.advice.abort_point import AbortPoint, abort_point
from service.passage.advice.bank import bank_notices
from service.passage.advice.live_clearance import LiveUkc, live_clearance
from service.passage.advice.notices import input_notices, unstated_properties
from service.passage.advice.questions import questions_about
from service.passage.advice.speed_search import better_speeds_m_s, has_a_range
from service.passage.call import OwnLeg
from service.passage.one_departure import Passage
from service.passage.port import Limits
from service.passage.request import PlanRequest
from service.passage.stay import call_scenarios
from service.passage.timing.scenarios import Scenario
from service.passage.timing.windows import Period, periods
from service.spot import clearance
from service.spot.doubts import Verdict, reason_of, verdict_of
from service.spot.explanation import ALL_HOLDS, Explanation
from service.spot.maxima import MaxDraught, deepest_draught
from service.spot.uncertainty import Question
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

_CANDIDATE_DEPARTURES = 145
_BARRED_WHATEVER_IS_STATED = {*Limits._fields, "closed"} - {"max_cross_current_kn"}


class Plan:
    """`passage` is the worst way in which the ship may sail the departure. `here` is for a ship under way.

    The verdict is found at once. The tidal windows and the advice are worked out when they are asked for.
    """

    def __init__(self, resolver: Resolver, request: PlanRequest) -> None:
        if request.under_way and request.departure_s is None:
            request = replace(request, departure_s=request.start_s)
        self.request, self._resolver = request, resolver
        self.scenarios, self.stay = call_scenarios(resolver, request)
        self.evaluator = self.scenarios[0].evaluator
        self.here: LiveUkc | None = None
        self._off_the_path: Notice | None = None
        departure_s = request.departure_s
        if departure_s is None:
            departure_s = _default_departure_s(self.scenarios[0], self.periods)
        self.passages = [Passage(each, departure_s) for each in self.scenarios]
        if request.under_way:
            as_planned = [each.evaluator for each in self.scenarios if not each.at_actual_speed]
            self.here = live_clearance(as_planned, request.under_way, departure_s)
            # What is wrong where the ship is, and not on its planned path, is wrong for every departure from there.
            causes = [each for each in (self.here.cause, self.here.ahead) if each]
            worse = [each for each in causes if all(passage.verdict < verdict_of(each) for passage in self.passages)]
            self._off_the_path = max(worse, key=verdict_of, default=None)
        self.passage = max(self.passages, key=_gravity)
        self.cause: Notice | None = self._off_the_path or self.passage.cause
        self.verdict = verdict_of(self.cause) if self.cause else Verdict.GO

    @cached_property
    def periods(self) -> list[Period]:
        return periods(self.scenarios, self.request.start_s, self.request.end_s, self._off_the_path)

    @cached_property
    def explanation(self) -> Explanation:
        if self.cause is None:
            return Explanation.of(ALL_HOLDS)
        if self.here and self._off_the_path:
            is_here = self._off_the_path is self.here.cause
            return self.here.explanation if is_here else Explanation.of(reason_of(self._off_the_path))
        words = self.passage.explanation(lambda: self.questions)
        as_planned = max(each.verdict for each in self.passages if not each.scenario.at_actual_speed)
        return (
            words.followed_by(". This is at the ship's present speed") if as_planned < self.passage.verdict else words
        )

    @property
    def closed_ahead(self) -> Explanation | None:
        """For a ship under way: why the way on is no_go, unless slowing to the safe speed on this leg would open it."""
        if self.here is None:
            return None
        if (shoal := self.here.ahead) and verdict_of(shoal) == Verdict.NO_GO:
            return Explanation.of(shoal.message)
        planned = (each for each in self.passages if not each.scenario.at_actual_speed)
        closed = (each for each in planned if each.is_closed_at((self.here.max_speed_kn or math.inf) * KNOT_M_S))
        return next((each.explanation(list) for each in closed), None)

    @property
    def reason(self) -> str:
        return self.explanation.reason

    @property
    def holds_until_s(self) -> float:
        """The first time at which an input goes stale."""
        return self.request.forecast.fresh_until_s

    @cached_property
    def doubts(self) -> list[Notice]:
        """About this departure, each once."""
        found = [doubt for passage in self.passages for doubt in passage.doubts]
        found += self.here.doubts if self.here else []
        is_barred = self.cause and self.cause.code in _BARRED_WHATEVER_IS_STATED
        if self.passage.is_known and not self.passage.trial()[0] and not is_barred:
            found += unstated_properties(self.passage)
        return list({(doubt.code, doubt.message): doubt._replace(where=True) for doubt in found}.values())

    @property
    def _has_a_maximum(self) -> bool:
        """A draught means nothing to a ship that is in danger off its planned path, or is working cargo."""
        is_working_cargo = self.request.has_berthed and self.request.call.draught_after_m is not None
        is_in_danger = self._off_the_path and verdict_of(self._off_the_path) == Verdict.NO_GO
        return not (is_working_cargo or is_in_danger) and all(passage.is_known for passage in self.passages)

    @cached_property
    def deepest(self) -> MaxDraught | None:
        if not self._has_a_maximum:
            return None

        def trial(ship: Ship | None = None) -> tuple[bool, float]:
            passes, margins_m = zip(*(passage.trial(ship) for passage in self.passages), strict=True)
            return all(passes), min(margins_m)

        return deepest_draught(self._resolver, self.evaluator.ship.declared, self.evaluator.needs, trial, trial()[1])

    @cached_property
    def questions(self) -> list[Question]:
        return questions_about(self.passage)

    @property
    def abort_point(self) -> AbortPoint | None:
        return self._abort[0]

    @property
    def next_departure(self) -> Period | None:
        return self._next_departure[0]

    @cached_property
    def speed_plan(self) -> "Plan | None":
        """The plan of this departure at other speeds, if they open it or allow more draught."""
        request, departure_s = self.request, self.passage.departure_s
        if request.under_way or request.has_berthed or not any(map(has_a_range, request.route.legs)):
            return None
        own = request.call.legs or (OwnLeg(),) * len(request.route.legs)
        for speeds_m_s in better_speeds_m_s(self.passage.scenario, departure_s):
            legs = tuple(leg._replace(speed_m_s=float(speeds_m_s[request.route_leg(n)])) for n, leg in enumerate(own))
            alone = replace(request, start_s=departure_s, end_s=departure_s + 60, departure_s=departure_s)
            other = Plan(self._resolver, replace(alone, call=request.call._replace(legs=legs), now_s=request.present_s))
            fits = not other.evaluator.path.speeds.late
            if fits and other.verdict <= Verdict.CONFIRM and other._merit() > self._merit():
                return other
        return None

    def notices(self) -> list[Notice]:
        """With those about the advice, which is worked out for them."""
        of_the_search = clearance.search_notices(self.deepest) if self._has_a_maximum else []
        of_the_search += bank_notices(self.evaluator, self.periods)
        return [*self.verdict_notices(), *self._next_departure[1], *self._abort[1], *of_the_search]

    def verdict_notices(self) -> list[Notice]:
        known, ship = self.passage.is_known, self.evaluator.ship
        of_methods = clearance.method_notices(self.passage.points.assessment) if known else ship.notices
        return [*of_methods, *input_notices(self.evaluator)]

    @cached_property
    def _abort(self) -> tuple[AbortPoint | None, list[Notice]]:
        return abort_point(self.passage, self.scenarios, lambda: self.periods)

    @cached_property
    def _next_departure(self) -> tuple[Period | None, list[Notice]]:
        if self.stay is None or not self.request.has_a_next_departure:
            return None, []
        return self.stay.next_departure(self.passage.at_berth_s)

    def _merit(self) -> tuple[int, float]:
        return -self.verdict, self.deepest.draught_m if self.deepest else 0.0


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
    rows = scenario.evaluator.sections.on_the_track
    passing_s = scenario.timetable.passing_s(scenario.evaluator.sections.middle_m[rows], departures_s)
    points = scenario.evaluator.at(rows[:, None], passing_s)
    margin_m: Array = np.where(points.known, points.assessment.best.margin_m, -np.inf).min(axis=0)
    return float(departures_s[margin_m.round(2).argmax()])
