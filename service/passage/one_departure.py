"""One departure, followed along the route."""

from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.passage.judging.point_verdicts import LIMITED_PARTICULARS, PointVerdicts
from service.passage.judging.route_judge import RouteJudge, Stretches
from service.passage.timing.timetable import Timetable
from service.spot import clearance
from service.spot.budget import ROUNDING, Judgement
from service.spot.doubts import Verdict
from service.spot.maxima import Deepest, Trial, deepest_draught, highest_speeds_kn
from service.spot.uncertainty import Question, estimated_among, put_first
from ship_models.resolver import Resolver
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

PROFILE_MARKS = 24
"""A profile has points at least this closely spaced, as a share of the route."""


class Passage:
    """She is examined at both ends of every stretch, and at every examined time in between.

    `shown` indexes the points of the profile: the waypoints, the tightest point of each leg, and regular marks.
    """

    def __init__(self, voyage: RouteJudge, timetable: Timetable, departure_s: float) -> None:
        self.voyage, self.departure_s = voyage, departure_s
        self.stretch, self.time_s, self.distance_m, marked = _points(voyage, timetable, departure_s)
        self.leg = voyage.fairway.stretch_leg[self.stretch]
        self.outlook = voyage.outlook(self.stretch, self.time_s)
        self.verdict = Verdict(self.outlook.verdicts.max())
        self.margin_m = np.where(self.outlook.known, self.outlook.judgement.best.margin_m, np.inf)

        worst_first = np.lexsort(
            (np.asarray(self.outlook.judgement.best.net_ukc_m), self.margin_m.round(6), -self.outlook.verdicts)
        )
        self.controlling = int(worst_first[0])
        self.tightest_of_legs = worst_first[np.unique(self.leg[worst_first], return_index=True)[1]]
        marked[self.tightest_of_legs] = True
        # A waypoint ends one leg and starts the next: the worse of the two stands for it.
        candidates = worst_first[marked[worst_first]]
        self.shown = candidates[np.unique(self.distance_m[candidates].round(3), return_index=True)[1]]

    @property
    def reason(self) -> str:
        if self.verdict >= Verdict.UNKNOWN:
            return self.outlook.causes[int(self.outlook.first_causes(self.controlling))].words
        return clearance.reason_if_passable(self.voyage.ship, self.verdict)

    def highest_speeds_kn(self) -> Array:
        return safe_speeds_kn(self.voyage, self.stretch[self.shown], self.time_s[self.shown])

    @cached_property
    def at_controlling_point(self) -> PointVerdicts:
        return self.voyage.outlook(self.stretch[self.controlling], self.time_s[self.controlling])

    def speed_curve(self) -> tuple[Array, Judgement]:
        """The controlling point at speeds in knots from rest to well past her own, short of the critical speed."""
        judgement = self.at_controlling_point.judgement
        own_kn, critical_kn = (
            judgement.conditions.speed_m_s / KNOT_M_S,
            judgement.best.squatting.critical_speed_m_s / KNOT_M_S,
        )
        top_kn = min(max(own_kn + 1, min(own_kn + 8, 0.95 * critical_kn)), FASTEST_KN)
        speeds_kn = np.arange(0, float(top_kn), 0.25)
        point = self.stretch[self.controlling], self.time_s[self.controlling]
        return speeds_kn, self.voyage.outlook(*point, speeds_kn * KNOT_M_S).judgement

    def deepest(self, resolver: Resolver) -> Deepest | None:
        if not self.outlook.known.all():
            return None

        def judge(ship: Ship) -> Trial:
            return _trial(self.voyage.with_ship(ship).outlook(self.stretch, self.time_s))

        return deepest_draught(resolver, self.voyage.ship.report, self.voyage.needs, judge, _trial(self.outlook))

    def ask_for(self) -> list[Question]:
        """For the controlling point; and before those, any estimate whose band reaches past a port limit."""
        outlook = self.at_controlling_point
        urgent = [
            name
            for limit, (allowed, _, worst) in outlook.limits.items()
            if limit in LIMITED_PARTICULARS and worst > allowed + ROUNDING
            for name in estimated_among(self.voyage.ship, LIMITED_PARTICULARS[limit])
        ]
        savings = clearance.ask_for(outlook.judgement) if outlook.known else []
        return put_first([*self.voyage.ship.unconfirmed, *urgent], savings)


def safe_speeds_kn(voyage: RouteJudge, stretch: Stretches, time_s: Array) -> Array:
    """The highest speed through the water that gives go at each place and time; NaN where none does."""

    def is_go(sailing: RouteJudge, speeds_m_s: Array) -> NDArray[np.bool_]:
        return np.logical_not(sailing.outlook(stretch, time_s, speeds_m_s).verdicts)

    in_calm = partial(is_go, voyage.without_waves()) if "waves" in voyage.kinds else None
    return highest_speeds_kn(partial(is_go, voyage), voyage.speed_m_s[stretch], in_calm)


def _trial(outlook: PointVerdicts) -> Trial:
    return Trial(not outlook.verdicts.any(), float(np.min(outlook.draught_margin_m())))


def _points(
    voyage: RouteJudge, timetable: Timetable, departure_s: float
) -> tuple[Stretches, Array, Array, NDArray[np.bool_]]:
    """Stretch, time and distance of each point, and whether the profile shows it in any case."""
    fairway = voyage.fairway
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
