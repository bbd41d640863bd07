"""The verdict of every departure in a period.

A departure is as bad as the worst time that the ship would meet on any section. So the work grows with sections ×
times, and not with departures as well.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.explanation import ON_A_LEG
from service.passage.timing.closed_times import SectionTimes, first_pass, joined, refined
from service.passage.timing.scenarios import Scenario
from service.passage.timing.timetable import CURRENT_STEP_S
from service.spot.doubts import Verdict, reason_of, verdict_of
from service.spot.explanation import ALL_HOLDS
from ship_models.findings import Notice

ARRIVAL_STEP_S = 30.0
DRIFT_PAD_S = 15.0
"""Covers the error of timing a ship against a current."""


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


def periods(scenarios: list[Scenario], start_s: float, end_s: float, at_best: Notice | None = None) -> list[Period]:
    """From `start_s` to `end_s` without a gap. Edges lie on whole minutes, always on the safe side."""
    parts = []
    for scenario in scenarios:
        minutes = _Minutes(scenario, start_s, end_s)
        closed = _closed_times(scenario, minutes, scenario.timetable.times_for(start_s, end_s))
        legs = np.append(scenario.evaluator.sections.leg, -1)[closed.row]
        parts.append((*minutes.meeting(closed), closed.verdicts, closed.cause, legs))
    first, last, verdict, cause, leg = map(np.concatenate, zip(*parts, strict=True))
    verdicts = np.maximum(minutes.verdicts(first, last, verdict), verdict_of(at_best) if at_best else 0)
    waypoints, found = scenarios[0].evaluator.path.fairway.route.waypoints, []
    for begin, end in pairwise([0, *(np.flatnonzero(np.diff(verdicts)) + 1).tolist(), len(verdicts)]):
        period = Period(minutes.time_s(begin), minutes.time_s(end), Verdict(verdicts[begin]))
        if period.verdict > Verdict.GO:
            overlap = np.where(verdict == period.verdict, np.minimum(last, end) - np.maximum(first, begin), 0)
            chief = overlap.argmax()
            period = period._replace(cause=cause[chief] if overlap[chief] > 0 else at_best)
            if overlap[chief] > 0 and cause[chief].code in ON_A_LEG and leg[chief] >= 0:
                period = period._replace(between=(waypoints[leg[chief]].name, waypoints[leg[chief] + 1].name))
        found.append(period)
    return found


def _closed_times(scenario: Scenario, minutes: "_Minutes", times_s: Array) -> SectionTimes:
    closed, unsettled = first_pass(scenario.evaluator, times_s)
    closed = joined([closed, *_at_the_berth(scenario, minutes)])
    # Most edges of one section fall where another has closed the port anyway, and need no closer look.
    open_before = np.append(0, np.cumsum(minutes.verdicts(*minutes.meeting(closed), closed.verdicts) != Verdict.NO_GO))
    first, last = minutes.meeting(unsettled)
    return joined([closed, *refined(scenario.evaluator, unsettled.take(open_before[last] > open_before[first]))])


def _at_the_berth(scenario: Scenario, minutes: "_Minutes") -> Iterator[SectionTimes]:
    """The times at which the ship may not come alongside. The berth counts as one more section, of no length."""
    if scenario.stay is None:
        return
    first_s, last_s = minutes.at_berth_s
    edges_s = np.arange(first_s // ARRIVAL_STEP_S, last_s // ARRIVAL_STEP_S + 2) * ARRIVAL_STEP_S
    edges_s[0] = first_s
    stays = scenario.stay.verdicts(edges_s[:-1], edges_s[1:])
    starts = np.flatnonzero(np.diff(stays.verdicts, prepend=-1))
    closed = stays.verdicts[starts] > Verdict.GO
    starts, ends = starts[closed], np.append(starts[1:], len(stays.verdicts))[closed]
    causes = np.fromiter(map(stays.cause_of, (starts + ends - 1) // 2), dtype=object, count=len(starts))
    yield SectionTimes(np.full(len(starts), len(scenario.evaluator.sections)), edges_s[starts], edges_s[ends], causes)


class _Minutes:
    """The departures, as the clock's minutes that the period touches."""

    def __init__(self, scenario: Scenario, start_s: float, end_s: float) -> None:
        self._start_s, self._end_s, self._drifts = start_s, end_s, scenario.timetable.drifts
        self._origin = math.floor(start_s / 60)
        self._count = math.ceil(end_s / 60) - self._origin
        self._departures_s = np.append(np.arange(start_s, end_s, CURRENT_STEP_S) if self._drifts else start_s, end_s)
        berth_s = scenario.at_berth_s(self._departures_s)
        self.at_berth_s = berth_s[0], berth_s[-1]
        self._enters_s, self._leaves_s = (np.vstack([s, berth_s]) for s in scenario.on_sections_s(self._departures_s))

    def time_s(self, minute: int) -> float:
        return min(max((self._origin + minute) * 60.0, self._start_s), self._end_s)

    def meeting(self, spans: SectionTimes) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each span, the range of minutes in which a departure would put the ship on its section during it."""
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

    def _departures_meeting(self, spans: SectionTimes) -> tuple[Array, Array]:
        if not self._drifts:
            enters_s, leaves_s = (each[spans.row, 0] - self._start_s for each in (self._enters_s, self._leaves_s))
            return spans.start_s - leaves_s, spans.end_s - enters_s
        first_s, last_s = np.empty(len(spans.row)), np.empty(len(spans.row))
        for row in np.unique(spans.row):
            on = spans.row == row
            first_s[on] = np.interp(spans.start_s[on], self._leaves_s[row], self._departures_s, -np.inf, np.inf)
            last_s[on] = np.interp(spans.end_s[on], self._enters_s[row], self._departures_s, -np.inf, np.inf)
        return first_s - DRIFT_PAD_S, last_s + DRIFT_PAD_S
