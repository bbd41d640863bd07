"""One departure, followed along the route."""

from collections.abc import Callable, Sequence
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.allowances.waves import FASTEST_KN
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.explanation import along_a_route, at_a_point, of_a_stay
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.stay_verdicts import StayVerdicts
from service.passage.seabed.bottom import Bottom
from service.passage.seabed.seabed import DepthSource
from service.passage.swept_path.sections import Rows
from service.passage.timing.closed_times import FINE_STEP_S
from service.passage.timing.scenarios import Scenario, StayCheck
from service.passage.timing.timetable import visits
from service.spot.budget import UkcAssessment
from service.spot.doubts import Verdict
from service.spot.explanation import SHORTFALLS, Explanation
from service.spot.maxima import highest_speeds_kn
from service.spot.uncertainty import Question
from ship_models.findings import Notice
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

PROFILE_MARKS = 24
"""A profile has points at least this closely spaced, as a share of the route."""
_ONLY_IF_OPEN = ("turn_radius_needed", "cannot_leave")


class Passage:
    """The ship is examined at both ends of every section, and at every examined time in between.

    `points` are those on its track. Those on assumed arcs, `arcs`, have a say in the verdict alone. `shown` indexes the
    points of the profile: the waypoints, the controlling point of each leg, and regular marks.
    """

    def __init__(self, scenario: Scenario, departure_s: float) -> None:
        self.scenario, self.evaluator, self.departure_s = scenario, scenario.evaluator, departure_s
        rows, time_s, distance_m, marked = _points(scenario, departure_s)
        is_own = ~self.evaluator.sections.is_assumed[rows]
        self.row, self.time_s = rows[is_own], time_s[is_own]
        self.distance_m, self._marked = distance_m[is_own], marked[is_own]
        self._every, self.leg = (rows, time_s), self.evaluator.sections.leg[self.row]
        self.points = self.evaluator.at(self.row, self.time_s)
        self.arcs = None if is_own.all() else self.evaluator.at(rows[~is_own], time_s[~is_own])
        self.at_berth_s = float(scenario.at_berth_s(np.array([departure_s]))[0])
        self.stay = self._stay(scenario.stay)
        self.verdict = Verdict(max(each.verdicts.max() for each in (self.points, self.arcs, self.stay) if each))
        self.margin_m = np.where(self.points.known, self.points.assessment.best.margin_m, np.inf)

    @cached_property
    def _worst_first(self) -> Rows:
        points, marks_m = self.points, self.evaluator.path.fairway.waypoint_m
        # A doubt that only asks for confirmation does not make a point the controlling one.
        gravity = np.where(points.verdicts > Verdict.CONFIRM, points.verdicts, points.budget_verdicts)
        is_off_its_leg = (self.distance_m < marks_m[self.leg] - 1e-6) | (self.distance_m > marks_m[self.leg + 1] + 1e-6)
        net_m = np.asarray(points.assessment.best.net_ukc_m).round(9)
        # Where the hull spans two legs, the deeper one should not stand for the place if another point is as bad.
        _, place = np.unique(self.distance_m.round(3), return_inverse=True)
        least_m = np.full(len(net_m), np.inf)
        np.minimum.at(least_m, place, net_m)
        ties = is_off_its_leg, net_m > least_m[place], net_m
        return np.lexsort((*ties, self.margin_m.round(6), -points.budget_verdicts, -gravity))

    @property
    def controlling(self) -> int:
        return int(self._worst_first[0])

    @cached_property
    def controlling_of_legs(self) -> Rows:
        return self._worst_first[np.unique(self.leg[self._worst_first], return_index=True)[1]]

    @cached_property
    def shown(self) -> Rows:
        marked = self._marked.copy()
        marked[self.controlling_of_legs] = True
        candidates = self._worst_first[marked[self._worst_first]]
        # Where the hull spans two legs, the worse verdict stands for the place, and then the lesser net UKC.
        net_m = np.asarray(self.points.assessment.best.net_ukc_m).round(9)[candidates]
        ranks = net_m, -self.points.verdicts[candidates], candidates != self.controlling
        candidates = candidates[np.lexsort(ranks)]
        return candidates[np.unique(self.distance_m[candidates].round(3), return_index=True)[1]]

    @property
    def doubts(self) -> list[Notice]:
        """A bend's radius, or the way out again, is worth asking about only if the ship can come in."""
        found = [doubt for each in (self.points, self.arcs, self.stay) if each for doubt in each.doubts]
        return [doubt for doubt in found if self.verdict < Verdict.NO_GO or doubt.code not in _ONLY_IF_OPEN]

    @property
    def cause(self) -> Notice | None:
        if self.verdict == Verdict.GO:
            return None
        deciding, point = self._deciding
        return deciding.cause_of(point) if isinstance(deciding, StayVerdicts) else deciding.cause_at(point)

    def explanation(self, asked: Callable[[], Sequence[Question]]) -> Explanation:
        """Of a passage that is not go."""
        deciding, point = self._deciding
        if isinstance(deciding, StayVerdicts):
            return of_a_stay(deciding)
        if deciding is self.arcs:  # the doubt names its bend
            return at_a_point(deciding, (point,), "")
        fairway = self.evaluator.path.fairway
        words = along_a_route(deciding, point, fairway, self.distance_m, asked)
        if deciding.cause_at(point).code not in ("aground", *SHORTFALLS):
            return words
        if self.depth_source(point).basis == "restriction":
            depth_m = np.broadcast_to(deciding.assessment.site.depth_m, self.row.shape)[point]
            words = words.followed_by(f". A restriction reduces the depth there to {depth_m:g} m")
        # The worst place may lie well past the first, and the ship must stop before the first.
        first = fairway.place_name(self.distance_m[deciding.verdicts == Verdict.NO_GO].min())
        is_earlier = first != fairway.place_name(self.distance_m[point])
        return words._replace(danger=f"{words.danger}. The risk begins {first}") if is_earlier else words

    @cached_property
    def _deciding(self) -> tuple[PointVerdicts | StayVerdicts, int]:
        """The part of the call that gives the verdict, and the point of it."""
        verdicts = self.points.verdicts
        is_elsewhere = verdicts.max() < self.verdict
        if self.stay and self.stay.verdicts[0] == self.verdict and (is_elsewhere or self.evaluator.berth):
            return self.stay, 0
        if self.arcs and is_elsewhere:
            return self.arcs, int(self.arcs.verdicts.argmax())
        return self.points, self.controlling if verdicts[self.controlling] == self.verdict else int(verdicts.argmax())

    def is_closed_at(self, speed_m_s: float) -> bool:
        """Whether it is no_go even if the ship keeps to this speed on its present leg."""
        if self.stay and self.stay.verdicts[0] == Verdict.NO_GO:
            return True
        closed = np.flatnonzero(self.points.verdicts == Verdict.NO_GO)
        if not len(closed) or (self.leg[closed] > self.evaluator.path.leg).any():
            return bool(len(closed))
        slower_m_s = np.minimum(self.evaluator.sections.speed_m_s[self.row[closed]], speed_m_s)
        return bool(
            self.evaluator.at(self.row[closed], self.time_s[closed], slower_m_s).verdicts.max() == Verdict.NO_GO
        )

    def highest_speeds_kn(self) -> Array:
        return safe_speeds_kn(self.evaluator, self.row[self.shown], self.time_s[self.shown])

    @cached_property
    def at_controlling_point(self) -> PointVerdicts:
        return self.evaluator.at(self.row[self.controlling], self.time_s[self.controlling])

    def depth_source(self, point: int) -> DepthSource:
        crab_deg, depth_m = (
            float(np.broadcast_to(each, self.row.shape)[point])
            for each in (self.points.crab_deg, self.points.assessment.site.depth_m)
        )
        return self.evaluator.depths.source(int(self.row[point]), crab_deg, depth_m)

    def speed_curve(self) -> tuple[Array, UkcAssessment]:
        """The controlling point at speeds in knots from rest to well past the ship's, short of the critical speed."""
        assessment = self.at_controlling_point.assessment
        own_kn, critical_kn = (
            assessment.conditions.speed_m_s / KNOT_M_S,
            assessment.best.squatting.critical_speed_m_s / KNOT_M_S,
        )
        top_kn = min(max(own_kn + 1, min(own_kn + 8, 0.95 * critical_kn)), FASTEST_KN)
        speeds_kn = np.arange(0, float(top_kn), 0.25)
        point = self.row[self.controlling], self.time_s[self.controlling]
        return speeds_kn, self.evaluator.at(*point, speeds_kn * KNOT_M_S).assessment

    @property
    def is_known(self) -> bool:
        return bool(self.points.known.all() and not (self.stay and self.stay.budget_verdicts[0] == Verdict.UNKNOWN))

    def trial(self, ship: Ship | None = None) -> tuple[bool, float]:
        """Whether the budget gives go for this ship, or for its own; and about how much deeper it could be."""
        found, stay = [each for each in (self.points, self.arcs) if each], self.stay
        if ship:
            found = [self.evaluator.with_ship(ship).at(*self._every)]
        go = not any(each.budget_verdicts.any() for each in found)
        margin_m = min(float(np.min(each.draught_margin_m())) for each in found)
        if ship and self.scenario.stay:
            stay = self._stay(self.scenario.stay.with_ship(ship))
        return go and not (stay and stay.budget_verdicts[0]), min(margin_m, stay.margin_low_m[0] if stay else np.inf)

    def least_net_ukc_low_m(self, ship: Ship) -> float:
        """In the worst case, for this ship in place of its own."""
        points = (
            self.points if ship is self.evaluator.ship else self.evaluator.with_ship(ship).at(self.row, self.time_s)
        )
        return float(np.min(points.assessment.worst.net_ukc_m, where=self.points.known, initial=np.inf))

    def _stay(self, stay: StayCheck | None) -> StayVerdicts | None:
        return stay.verdicts(np.array([self.at_berth_s]), np.array([self.at_berth_s])) if stay else None


def safe_speeds_kn(evaluator: RouteEvaluator, rows: Rows, time_s: Array, bottom: Bottom | None = None) -> Array:
    """The highest speed through the water whose budget gives go at each place and time; NaN where none does."""

    def is_go(by: RouteEvaluator, speeds_m_s: Array) -> NDArray[np.bool_]:
        return np.logical_not(by.at(rows, time_s, speeds_m_s, bottom).budget_verdicts)

    in_calm = partial(is_go, evaluator.without_waves()) if "waves" in evaluator.kinds else None
    return highest_speeds_kn(partial(is_go, evaluator), evaluator.sections.speed_m_s[rows], in_calm)


def _points(scenario: Scenario, departure_s: float) -> tuple[Rows, Array, Array, NDArray[np.bool_]]:
    """Section, time and distance of each point, and whether the profile shows it in any case."""
    evaluator, timetable = scenario.evaluator, scenario.timetable
    sections, path = evaluator.sections, evaluator.path
    (enters_s, leaves_s), examined_s = (
        (s[:, 0] for s in scenario.on_sections_s(np.array([departure_s]))),
        timetable.times_s,
    )
    if evaluator.depths.follows_the_crab:
        examined_s = np.union1d(examined_s, np.arange(departure_s, leaves_s.max(), FINE_STEP_S))
    rows, time_s, firsts = visits(enters_s, leaves_s, examined_s)
    distance_m = timetable.distance_m(departure_s, time_s)
    distance_m[firsts], distance_m[np.append(firsts[1:], len(rows)) - 1] = sections.start_m, sections.end_m

    legs_m = np.unique(np.maximum(path.fairway.waypoint_m, path.start_m)).tolist()
    parts = np.ceil(np.diff(legs_m) * PROFILE_MARKS / (legs_m[-1] - legs_m[0]) / 2).astype(int) * 2
    marks_m = np.array(
        [
            *(a + (b - a) * k / n for a, b, n in zip(legs_m, legs_m[1:], parts, strict=False) for k in range(n)),
            legs_m[-1],
        ]
    )
    mark, marked = np.nonzero(
        (sections.start_m <= marks_m[:, None] + 1e-6) & (marks_m[:, None] <= sections.end_m + 1e-6)
    )
    return (
        np.concatenate([marked, rows]),
        np.concatenate([scenario.passing_s(departure_s, marks_m)[mark], time_s]),
        np.concatenate([marks_m[mark], distance_m]),
        np.arange(len(marked) + len(rows)) < len(marked),
    )
