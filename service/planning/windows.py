"""The verdict of every departure in a period.

Each stretch is examined over time, wherever the ship may be. A departure is as bad as the worst moment at which she
would be on any stretch. So the work grows with stretches × times, and not with departures as well.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.planning.budget import Verdict
from service.planning.outlook import Cause, Outlook
from service.planning.timetable import CURRENT_STEP_S, Timetable
from service.planning.voyage import Stretches, Voyage

FINE_STEP_S = 40.0
NEAR_M = 0.02
NEAR_SHARE = 0.1
"""Between two examined times the weather's allowances bend by less than this share of themselves, plus 2 cm. A wider
margin cannot hide a failure."""
DRIFT_PAD_S = 15.0
"""Covers the error of timing her against a current."""
POINTS_AT_ONCE = 8192
"""Small enough to stay in the processor's cache, and to keep memory flat over any horizon."""

_OUTLASTS_SEARCH = Cause("passage_too_long", "The passage would take more than two days", Verdict.UNKNOWN, True)


class Period(NamedTuple):
    start_s: float
    end_s: float
    verdict: Verdict
    cause: Cause | None = None
    leg: int = 0


class _Spells(NamedTuple):
    """Times during which a stretch is anything but go."""

    stretch: Stretches
    start_s: Array
    end_s: Array
    verdict: NDArray[np.int8]
    cause: NDArray[np.int8]


def periods(voyage: Voyage, timetable: Timetable, start_s: float, end_s: float) -> list[Period]:
    """From `start_s` to `end_s` without a gap. Edges lie on whole minutes, always on the safe side."""
    examined_causes, found = _spells(voyage, timetable.times_s)
    spells = _Spells(*_joined(found))
    first_s, last_s = _departures_meeting(spells, timetable, start_s, end_s)

    origin = math.floor(start_s / 60)
    minutes = math.ceil(end_s / 60) - origin
    met = (last_s > start_s) & (first_s < end_s)
    first = np.clip(np.floor(first_s / 60) - origin, 0, minutes).astype(np.intp)
    last = np.clip(np.ceil(last_s / 60) - origin, 0, minutes).astype(np.intp)
    verdicts = np.zeros(minutes, dtype=np.int8)
    for verdict in (Verdict.CONFIRM, Verdict.UNKNOWN, Verdict.NO_GO):
        these = met & (spells.verdict == verdict)
        opened = np.bincount(first[these], minlength=minutes + 1) - np.bincount(last[these], minlength=minutes + 1)
        verdicts[opened.cumsum()[:-1] > 0] = verdict

    causes = [*examined_causes, _OUTLASTS_SEARCH]
    edges = [0, *(np.flatnonzero(np.diff(verdicts)) + 1).tolist(), minutes]
    result = []
    for begin, end in pairwise(edges):
        period = Period(
            max((origin + begin) * 60.0, start_s), min((origin + end) * 60.0, end_s), Verdict(verdicts[begin])
        )
        if period.verdict >= Verdict.UNKNOWN:
            overlap = np.where(
                met & (spells.verdict == period.verdict), np.minimum(last, end) - np.maximum(first, begin), 0
            )
            chief = overlap.argmax()
            leg = int(voyage.fairway.stretch_leg[spells.stretch[chief]])
            period = period._replace(cause=causes[spells.cause[chief]], leg=leg)
        result.append(period)
    return result


def _spells(voyage: Voyage, times_s: Array) -> tuple[list[Cause], list[_Spells]]:
    count = len(voyage.speed_m_s)
    stretches = np.arange(count)[:, None]
    beyond = np.full(count, times_s[-1]), np.full(count, np.inf), np.full(count, Verdict.UNKNOWN, dtype=np.int8)
    spells = [_Spells(stretches[:, 0], *beyond, np.full(count, -1, dtype=np.int8))]
    doubtful: list[tuple[Stretches, Array, Array]] = []
    columns = max(POINTS_AT_ONCE // count, 16)
    for first in range(0, len(times_s) - 1, columns):
        some_s = times_s[first : first + columns + 1]
        outlook = voyage.outlook(stretches, some_s)
        unsettled = _unsettled(outlook, some_s, 1)
        spells.append(_runs(outlook, stretches[:, 0], np.broadcast_to(some_s, (count, len(some_s))), unsettled))
        stretch, cell = np.nonzero(unsettled)
        doubtful.append((stretch, some_s[cell], some_s[cell + 1]))
    return outlook.causes, [*spells, *_refined(voyage, *_joined(doubtful))]


def _joined(parts: Sequence[Sequence[Any]]) -> list[Any]:
    return [np.concatenate(column) for column in zip(*parts, strict=True)]


def _unsettled(outlook: Outlook, times_s: Array, fineness: float) -> NDArray[np.bool_]:
    """The cells between two times in which the verdict changes, or might. A finer cell can hide less."""
    verdicts = outlook.verdicts
    unsettled: NDArray[np.bool_] = verdicts[:, 1:] != verdicts[:, :-1]
    # The level alone cannot hide a failure between two times: it runs straight, and squat only bends it upwards.
    weather = np.broadcast_to(outlook.weather_effect(), verdicts.shape)
    if (changing := weather[:, 1:] != weather[:, :-1]).any():
        near = outlook.is_within((NEAR_M + NEAR_SHARE * weather) / fineness) & (verdicts < Verdict.UNKNOWN)
        unsettled |= changing & (near[:, 1:] | near[:, :-1])
    unsettled &= times_s[..., 1:] - times_s[..., :-1] > FINE_STEP_S + 1e-3
    return unsettled


def _refined(voyage: Voyage, stretch: Stretches, start_s: Array, end_s: Array) -> Iterator[_Spells]:
    """Cut each cell into equal parts, and those parts again that are still unsettled."""
    fineness = 1
    while len(stretch):
        widest = (end_s - start_s).max() / FINE_STEP_S
        parts = math.ceil(widest if widest <= 8 else math.sqrt(widest))
        fineness *= parts
        shares = np.linspace(0, 1, parts + 1)
        rows = max(POINTS_AT_ONCE // len(shares), 1)
        doubtful = []
        for first in range(0, len(stretch), rows):
            some = slice(first, first + rows)
            times_s = start_s[some, None] + (end_s - start_s)[some, None] * shares
            times_s[:, -1] = end_s[some]
            outlook = voyage.outlook(stretch[some, None], times_s)
            unsettled = _unsettled(outlook, times_s, fineness)
            yield _runs(outlook, stretch[some], times_s, unsettled)
            row, cell = np.nonzero(unsettled)
            doubtful.append((stretch[some][row], times_s[row, cell], times_s[row, cell + 1]))
        stretch, start_s, end_s = _joined(doubtful)


def _runs(outlook: Outlook, stretch: Stretches, times_s: Array, unsettled: NDArray[np.bool_]) -> _Spells:
    """Join the settled cells of each row into spells. A cell is as bad as the worse of its ends."""
    ranked = outlook.verdicts.astype(np.int16) * 64 + (outlook.first_causes() + 1)
    cells = np.zeros((ranked.shape[0], ranked.shape[1] + 1), dtype=np.int16)
    cells[:, 1:-1] = np.where(unsettled, 0, np.maximum(ranked[:, 1:], ranked[:, :-1]))
    row, edge = np.nonzero(np.diff(cells))
    code = cells[row, edge + 1]
    opens = np.flatnonzero(code)
    row, code = row[opens], code[opens]
    verdict, cause = (code // 64).astype(np.int8), (code % 64 - 1).astype(np.int8)
    return _Spells(stretch[row], times_s[row, edge[opens]], times_s[row, edge[opens + 1]], verdict, cause)


def _departures_meeting(spells: _Spells, timetable: Timetable, start_s: float, end_s: float) -> tuple[Array, Array]:
    """The first and last departure that would be on each spell's stretch during it."""
    if not timetable.drifts:
        after_s = timetable.passing_s(np.zeros(1))[:, 0]
        return spells.start_s - after_s[spells.stretch + 1], spells.end_s - after_s[spells.stretch]
    departures_s = np.append(np.arange(start_s, end_s, CURRENT_STEP_S), end_s)
    passing_s = timetable.passing_s(departures_s)
    first_s, last_s = np.empty(len(spells.stretch)), np.empty(len(spells.stretch))
    for stretch in range(len(passing_s) - 1):
        on = spells.stretch == stretch
        first_s[on] = np.interp(spells.start_s[on], passing_s[stretch + 1], departures_s, -np.inf, np.inf)
        last_s[on] = np.interp(spells.end_s[on], passing_s[stretch], departures_s, -np.inf, np.inf)
    return first_s - DRIFT_PAD_S, last_s + DRIFT_PAD_S
