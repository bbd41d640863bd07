"""The verdict of every departure in a period.

A departure is as bad as the worst spell that she would meet on any stretch. So the work grows with stretches × times,
and not with departures as well.
"""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.judging.point_verdicts import Cause
from service.passage.judging.route_judge import RouteJudge
from service.passage.timing.closed_spells import Cells, Spells, joined, refined, survey
from service.passage.timing.timetable import CURRENT_STEP_S, Timetable
from service.spot.doubts import Verdict

DRIFT_PAD_S = 15.0
"""Covers the error of timing her against a current."""


class Period(NamedTuple):
    start_s: float
    end_s: float
    verdict: Verdict
    cause: Cause | None = None
    leg: int = 0


def periods(voyage: RouteJudge, timetable: Timetable, start_s: float, end_s: float) -> list[Period]:
    """From `start_s` to `end_s` without a gap. Edges lie on whole minutes, always on the safe side."""
    minutes = _Minutes(timetable, start_s, end_s)
    spells, doubtful, causes = survey(voyage, timetable.times_s)
    # Most edges of one stretch fall where another has closed the port anyway, and need no closer look.
    open_before = np.append(0, np.cumsum(minutes.verdicts(spells) != Verdict.NO_GO))
    first, last = minutes.meeting(doubtful)
    matters = open_before[last] > open_before[first]
    spells = joined([spells, *refined(voyage, Cells._make(column[matters] for column in doubtful))])

    verdicts, (first, last) = minutes.verdicts(spells), minutes.meeting(spells)
    found = []
    for begin, end in pairwise([0, *(np.flatnonzero(np.diff(verdicts)) + 1).tolist(), len(verdicts)]):
        period = Period(minutes.time_s(begin), minutes.time_s(end), Verdict(verdicts[begin]))
        if period.verdict >= Verdict.UNKNOWN:
            overlap = np.minimum(last, end) - np.maximum(first, begin)
            chief = np.where(spells.verdict == period.verdict, overlap, 0).argmax()
            leg = int(voyage.fairway.stretch_leg[spells.stretch[chief]])
            period = period._replace(cause=causes[spells.cause[chief]], leg=leg)
        found.append(period)
    return found


class _Minutes:
    """The departures, as the clock's minutes that the period touches."""

    def __init__(self, timetable: Timetable, start_s: float, end_s: float) -> None:
        self._start_s, self._end_s, self._drifts = start_s, end_s, timetable.drifts
        self._origin = math.floor(start_s / 60)
        self._count = math.ceil(end_s / 60) - self._origin
        self._departures_s = (
            np.append(np.arange(start_s, end_s, CURRENT_STEP_S), end_s) if self._drifts else np.zeros(1)
        )
        self._passing_s = timetable.passing_s(self._departures_s)

    def time_s(self, minute: int) -> float:
        return min(max((self._origin + minute) * 60.0, self._start_s), self._end_s)

    def meeting(self, spans: Cells | Spells) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """For each span, the range of minutes in which a departure would put her on its stretch during it."""
        first_s, last_s = self._departures_meeting(spans)
        first = np.clip(np.floor(first_s / 60) - self._origin, 0, self._count).astype(np.intp)
        last = np.clip(np.ceil(last_s / 60) - self._origin, 0, self._count).astype(np.intp)
        return first, np.where((last_s > self._start_s) & (first_s < self._end_s), last, first)

    def verdicts(self, spells: Spells) -> NDArray[np.int8]:
        first, last = self.meeting(spells)
        verdicts = np.zeros(self._count, dtype=np.int8)
        for verdict in np.unique(spells.verdict):
            these = spells.verdict == verdict
            begun, ended = (np.bincount(edges[these], minlength=self._count + 1) for edges in (first, last))
            verdicts[(begun - ended).cumsum()[:-1] > 0] = verdict
        return verdicts

    def _departures_meeting(self, spans: Cells | Spells) -> tuple[Array, Array]:
        passing_s = self._passing_s
        if not self._drifts:
            return spans.start_s - passing_s[spans.stretch + 1, 0], spans.end_s - passing_s[spans.stretch, 0]
        first_s, last_s = np.empty(len(spans.stretch)), np.empty(len(spans.stretch))
        for stretch in np.unique(spans.stretch):
            on = spans.stretch == stretch
            first_s[on] = np.interp(spans.start_s[on], passing_s[stretch + 1], self._departures_s, -np.inf, np.inf)
            last_s[on] = np.interp(spans.end_s[on], passing_s[stretch], self._departures_s, -np.inf, np.inf)
        return first_s - DRIFT_PAD_S, last_s + DRIFT_PAD_S
