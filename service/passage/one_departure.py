"""One departure, followed along the route."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.passage.corridor.bottom import Bottom
from service.passage.evaluation.alongside import BerthStay, StayVerdicts
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.limits import LIMITED_PARTICULARS
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.stretch_table import Stretches
from service.passage.timing.scenarios import Scenario
from service.passage.timing.timetable import Timetable
from service.spot import clearance
from service.spot.budget import UkcAssessment
from service.spot.doubts import Verdict
from service.spot.maxima import DraughtTrial, highest_speeds_kn
from service.spot.uncertainty import Question, estimated_among, put_first
from ship_models.answers import settled_by
from ship_models.findings import Notice
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

PROFILE_MARKS = 24
"""A profile has points at least this closely spaced, as a share of the route."""


class Passage:
    """She is examined at both ends of every stretch, and at every examined time in between.

    `shown` indexes the points of the profile: the waypoints, the tightest point of each leg, and regular marks.
    """

    def __init__(self, scenario: Scenario, departure_s: float) -> None:
        self.scenario, self.evaluator, self.departure_s = scenario, scenario.evaluator, departure_s
        self.stretch, self.time_s, self.distance_m, marked = _points(self.evaluator, scenario.timetable, departure_s)
        self.leg = self.evaluator.fairway.stretch_leg[self.stretch]
        self.points = self.evaluator.at(self.stretch, self.time_s)
        self.at_berth_s = float(scenario.at_berth_s(np.array([departure_s, self.time_s.max()])))
        self.stay = self._stay(scenario.alongside) if scenario.alongside else None
        self.verdict = Verdict(max(self.points.verdicts.max(), self.stay.verdicts[0] if self.stay else 0))
        self.margin_m = np.where(self.points.known, self.points.assessment.best.margin_m, np.inf)

        net_m = np.asarray(self.points.assessment.best.net_ukc_m)
        # A doubt that only asks for confirmation does not make a point the tightest.
        gravity = np.where(self.points.verdicts > Verdict.CONFIRM, self.points.verdicts, self.points.budget_verdicts)
        worst_first = np.lexsort((net_m, self.margin_m.round(6), -self.points.budget_verdicts, -gravity))
        self.controlling = int(worst_first[0])
        self.tightest_of_legs = worst_first[np.unique(self.leg[worst_first], return_index=True)[1]]
        marked[self.tightest_of_legs] = True
        # A waypoint ends one leg and starts the next: the worse of the two stands for it.
        candidates = worst_first[marked[worst_first]]
        self.shown = candidates[np.unique(self.distance_m[candidates].round(3), return_index=True)[1]]

    @property
    def doubts(self) -> list[Notice]:
        return [*self.points.doubts, *(self.stay.doubts if self.stay else ())]

    @property
    def cause(self) -> Notice | None:
        verdicts = self.points.verdicts
        if self.verdict == Verdict.GO:
            return None
        if self.stay and verdicts.max() < self.verdict:
            return self.stay.causes[int(self.stay.cause[0])]
        is_controlling = verdicts[self.controlling] == self.verdict
        return self.points.cause_at(self.controlling if is_controlling else int(verdicts.argmax()))

    def highest_speeds_kn(self) -> Array:
        return safe_speeds_kn(self.evaluator, self.stretch[self.shown], self.time_s[self.shown])

    @cached_property
    def at_controlling_point(self) -> PointVerdicts:
        return self.evaluator.at(self.stretch[self.controlling], self.time_s[self.controlling])

    def speed_curve(self) -> tuple[Array, UkcAssessment]:
        """The controlling point at speeds in knots from rest to well past her own, short of the critical speed."""
        assessment = self.at_controlling_point.assessment
        own_kn, critical_kn = (
            assessment.conditions.speed_m_s / KNOT_M_S,
            assessment.best.squatting.critical_speed_m_s / KNOT_M_S,
        )
        top_kn = min(max(own_kn + 1, min(own_kn + 8, 0.95 * critical_kn)), FASTEST_KN)
        speeds_kn = np.arange(0, float(top_kn), 0.25)
        point = self.stretch[self.controlling], self.time_s[self.controlling]
        return speeds_kn, self.evaluator.at(*point, speeds_kn * KNOT_M_S).assessment

    @property
    def is_known(self) -> bool:
        return bool(self.points.known.all() and not (self.stay and self.stay.budget_verdicts[0] == Verdict.UNKNOWN))

    def trial(self, ship: Ship | None = None) -> DraughtTrial:
        """Whether the budget gives go for this ship, or for herself."""
        points, stay = self.points, self.stay
        if ship:
            evaluator, alongside = self.evaluator.with_ship(ship), self.scenario.alongside
            points = evaluator.at(self.stretch, self.time_s)
            stay = self._stay(BerthStay(evaluator, alongside.berth)) if alongside else None
        go = not points.budget_verdicts.any() and not (stay and stay.budget_verdicts[0])
        return DraughtTrial(go, min(float(np.min(points.draught_margin_m())), stay.margin_low_m[0] if stay else np.inf))

    def ask_for(self) -> list[Question]:
        """For the controlling point; and before those, any estimate whose band reaches past a port limit."""
        point = self.at_controlling_point
        urgent = [
            name
            for limit, held in point.limits.items()
            if limit in LIMITED_PARTICULARS and held.may_fail
            for name in estimated_among(self.evaluator.ship, LIMITED_PARTICULARS[limit])
        ]
        savings = clearance.ask_for(self.evaluator.resolver, point.assessment) if point.known else []
        return put_first([*self.evaluator.ship.unconfirmed, *settled_by(self.evaluator.ship, urgent)], savings)

    def _stay(self, alongside: BerthStay) -> StayVerdicts:
        return alongside.stays(np.array([self.at_berth_s]), np.array([self.at_berth_s]))


def safe_speeds_kn(evaluator: RouteEvaluator, stretch: Stretches, time_s: Array, bottom: Bottom | None = None) -> Array:
    """The highest speed through the water whose budget gives go at each place and time; NaN where none does."""

    def is_go(by: RouteEvaluator, speeds_m_s: Array) -> NDArray[np.bool_]:
        return np.logical_not(by.at(stretch, time_s, speeds_m_s, bottom).budget_verdicts)

    in_calm = partial(is_go, evaluator.without_waves()) if "waves" in evaluator.kinds else None
    return highest_speeds_kn(partial(is_go, evaluator), evaluator.speed_m_s[stretch], in_calm)


def _points(
    evaluator: RouteEvaluator, timetable: Timetable, departure_s: float
) -> tuple[Stretches, Array, Array, NDArray[np.bool_]]:
    """Stretch, time and distance of each point, and whether the profile shows it in any case."""
    fairway = evaluator.fairway
    boundary_m, passing_s = fairway.boundary_m, timetable.passing_s(np.array([departure_s]))[:, 0]
    stretches = np.arange(len(boundary_m) - 1)
    new_leg = np.diff(fairway.stretch_leg, prepend=-1, append=-1) != 0

    times_s = timetable.times_s[(timetable.times_s > passing_s[0]) & (timetable.times_s < passing_s[-1])]
    timed = passing_s.searchsorted(times_s, side="right") - 1
    timed_m = boundary_m[timed] + timetable.run_m(timed, passing_s[timed], times_s)

    legs_m = boundary_m[new_leg]
    parts = np.ceil(np.diff(legs_m) * PROFILE_MARKS / (legs_m[-1] - legs_m[0]) / 2).astype(int) * 2
    marks_m = np.array(
        [a + (b - a) * k / n for a, b, n in zip(legs_m, legs_m[1:], parts, strict=False) for k in range(1, n)]
    )
    marked = fairway.stretch_at(marks_m)
    marks_s = timetable.after(marked, passing_s[marked], marks_m - boundary_m[marked])
    return (
        np.concatenate([stretches, stretches, timed, marked]),
        np.concatenate([passing_s[:-1], passing_s[1:], times_s, marks_s]),
        np.concatenate([boundary_m[:-1], boundary_m[1:], timed_m, marks_m]),
        np.concatenate([new_leg[:-1], new_leg[1:], np.zeros(len(timed), dtype=bool), np.ones(len(marked), dtype=bool)]),
    )
