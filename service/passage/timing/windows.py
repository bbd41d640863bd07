"""The verdict of every departure in a period.

A departure is as bad as the worst spell that she would meet on any stretch. So the work grows with stretches × times,
and not with departures as well.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.timing.closed_spells import Cells, Spells, causes_at, first_pass, joined, refined
from service.passage.timing.scenarios import Scenario
from service.passage.timing.timetable import CURRENT_STEP_S
from service.spot.clearance import ALL_HOLDS, BREAKDOWNS, SHORTFALLS
from service.spot.doubts import Verdict, reason_of, verdict_of
from ship_models.findings import Notice

_ON_A_LEG = {*BREAKDOWNS, *SHORTFALLS, "closed", "bed_not_surveyed"}
"""The causes for which it helps to name the leg."""
ARRIVAL_STEP_S = 30.0
DRIFT_PAD_S = 15.0
"""Covers the error of timing her against a current."""


class Period(NamedTuple):
    start_s: float
    end_s: float
    verdict: Verdict
    cause: Notice | None = None
    between: tuple[str, str] | None = None
    """The waypoints of the leg, for a cause that lies on one."""

    @property
    def reason(self) -> str:
        place = " between {} and {}".format(*self.between) if self.between else ""
        return reason_of(self.cause) + place if self.cause else ALL_HOLDS


class _Closures(NamedTuple):
    """Ranges of the minutes of departure, each with the verdict that it gets at best."""

    first: NDArray[np.intp]
    last: NDArray[np.intp]
    verdict: NDArray[np.int8]
    cause: NDArray[np.object_]
    leg: NDArray[np.intp]


def periods(scenarios: list[Scenario], start_s: float, end_s: float, at_best: Notice | None = None) -> list[Period]:
    """From `start_s` to `end_s` without a gap. Edges lie on whole minutes, always on the safe side."""
    parts = []
    for scenario in scenarios:
        minutes = _Minutes(scenario, start_s, end_s)
        spells = _spells(scenario, minutes)
        legs = np.append(scenario.evaluator.fairway.stretch_leg, 0)[spells.stretch]
        parts.append((*minutes.meeting(spells), spells.verdict, spells.cause, legs))
    first, last, verdict, cause, leg = _Closures(*map(np.concatenate, zip(*parts, strict=True)))
    verdicts = np.maximum(minutes.verdicts(first, last, verdict), verdict_of(at_best) if at_best else 0)
    found = []
    for begin, end in pairwise([0, *(np.flatnonzero(np.diff(verdicts)) + 1).tolist(), len(verdicts)]):
        period = Period(minutes.time_s(begin), minutes.time_s(end), Verdict(verdicts[begin]))
        if period.verdict > Verdict.GO:
            overlap = np.where(verdict == period.verdict, np.minimum(last, end) - np.maximum(first, begin), 0)
            chief = overlap.argmax()
            period = period._replace(cause=cause[chief] if overlap[chief] > 0 else at_best)
            if overlap[chief] > 0 and cause[chief].code in _ON_A_LEG:
                waypoints = scenarios[0].evaluator.fairway.route.waypoints
                period = period._replace(between=(waypoints[leg[chief]].name, waypoints[leg[chief] + 1].name))
        found.append(period)
    return found


def _spells(scenario: Scenario, minutes: "_Minutes") -> Spells:
    spells, unsettled = first_pass(scenario.evaluator, scenario.timetable.times_s)
    spells = joined([spells, *_at_the_berth(scenario, minutes)])
    # Most edges of one stretch fall where another has closed the port anyway, and need no closer look.
    open_before = np.append(0, np.cumsum(minutes.verdicts(*minutes.meeting(spells), spells.verdict) != Verdict.NO_GO))
    first, last = minutes.meeting(unsettled)
    matters = open_before[last] > open_before[first]
    return joined([spells, *refined(scenario.evaluator, Cells._make(column[matters] for column in unsettled))])


def _at_the_berth(scenario: Scenario, minutes: "_Minutes") -> Iterator[Spells]:
    """The times at which she may not come alongside. The berth counts as one more stretch, of no length."""
    if scenario.alongside is None:
        return
    first_s, last_s = minutes.at_berth_s
    edges_s = np.arange(first_s // ARRIVAL_STEP_S - 1, last_s // ARRIVAL_STEP_S + 3) * ARRIVAL_STEP_S
    stays = scenario.alongside.stays(edges_s[:-1], edges_s[1:])
    starts = np.flatnonzero(np.diff(stays.verdicts, prepend=-1))
    closed = stays.verdicts[starts] > Verdict.GO
    starts, ends = starts[closed], np.append(starts[1:], len(stays.verdicts))[closed]
    berth = np.full(len(starts), len(scenario.evaluator.speed_m_s))
    yield Spells(
        berth, edges_s[starts], edges_s[ends], stays.verdicts[starts], causes_at(stays.cause[starts], stays.causes)
    )


class _Minutes:
    """The departures, as the clock's minutes that the period touches."""

    def __init__(self, scenario: Scenario, start_s: float, end_s: float) -> None:
        self._start_s, self._end_s, self._drifts = start_s, end_s, scenario.timetable.drifts
        self._origin = math.floor(start_s / 60)
        self._count = math.ceil(end_s / 60) - self._origin
        self._departures_s = np.append(np.arange(start_s, end_s, CURRENT_STEP_S) if self._drifts else start_s, end_s)
        passing_s = scenario.timetable.passing_s(self._departures_s)
        berth_s = scenario.at_berth_s(passing_s)
        self.at_berth_s = berth_s[0], berth_s[-1]
        self._enters_s, self._leaves_s = np.vstack([passing_s[:-1], berth_s]), np.vstack([passing_s[1:], berth_s])

    def time_s(self, minute: int) -> float:
        return min(max((self._origin + minute) * 60.0, self._start_s), self._end_s)

    def meeting(self, spans: Cells | Spells) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each span, the range of minutes in which a departure would put her on its stretch during it."""
        first_s, last_s = self._departures_meeting(spans)
        first = np.clip(np.floor(first_s / 60) - self._origin, 0, self._count).astype(np.intp)
        last = np.clip(np.ceil(last_s / 60) - self._origin, 0, self._count).astype(np.intp)
        return first, np.where((last_s > self._start_s) & (first_s < self._end_s), last, first)

    def verdicts(self, first: NDArray[np.intp], last: NDArray[np.intp], at_best: NDArray[np.int8]) -> NDArray[np.int8]:
        """Of each minute, from ranges of them."""
        verdicts = np.zeros(self._count, dtype=np.int8)
        for verdict in np.unique(at_best):
            these = at_best == verdict
            begun, ended = (np.bincount(edges[these], minlength=self._count + 1) for edges in (first, last))
            verdicts[(begun - ended).cumsum()[:-1] > 0] = verdict
        return verdicts

    def _departures_meeting(self, spans: Cells | Spells) -> tuple[Array, Array]:
        if not self._drifts:
            enters_s, leaves_s = (each[spans.stretch, 0] - self._start_s for each in (self._enters_s, self._leaves_s))
            return spans.start_s - leaves_s, spans.end_s - enters_s
        first_s, last_s = np.empty(len(spans.stretch)), np.empty(len(spans.stretch))
        for stretch in np.unique(spans.stretch):
            on = spans.stretch == stretch
            first_s[on] = np.interp(spans.start_s[on], self._leaves_s[stretch], self._departures_s, -np.inf, np.inf)
            last_s[on] = np.interp(spans.end_s[on], self._enters_s[stretch], self._departures_s, -np.inf, np.inf)
        return first_s - DRIFT_PAD_S, last_s + DRIFT_PAD_S
