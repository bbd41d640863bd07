"""The times during which a stretch is anything but go, wherever the ship may be then."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.stretch_table import Stretches
from service.spot.doubts import Verdict
from ship_models.findings import Notice

FINE_STEP_S = 40.0
NEAR_M = 0.02
NEAR_SHARE = 0.1
"""Between two examined times the weather's allowances bend by less than this share of themselves, plus 2 cm. A wider
margin cannot hide a failure."""
POINTS_AT_ONCE = 15_000
"""Keeps memory flat over any horizon."""

_OUTLASTS_SEARCH = Notice("passage_too_long", "The passage would take more than two days")


class Cells(NamedTuple):
    """Spans of time, each on one stretch."""

    stretch: Stretches
    start_s: Array
    end_s: Array


class Spells(NamedTuple):
    stretch: Stretches
    start_s: Array
    end_s: Array
    verdict: NDArray[np.int8]
    cause: NDArray[np.object_]


Columns = TypeVar("Columns", Cells, Spells)


def joined(parts: Sequence[Columns]) -> Columns:
    columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return type(parts[0])(*columns)


def causes_at(places: NDArray[np.intp], causes: list[Notice]) -> NDArray[np.object_]:
    return np.fromiter(causes, dtype=object)[places]


def first_pass(evaluator: RouteEvaluator, times_s: Array) -> tuple[Spells, Cells]:
    """The spells that these times settle, and the cells that they do not."""
    count = len(evaluator.speed_m_s)
    stretches = np.arange(count)
    beyond = np.full(count, times_s[-1]), np.full(count, np.inf), np.full(count, Verdict.UNKNOWN, dtype=np.int8)
    spells, doubtful = [Spells(stretches, *beyond, causes_at(0 * stretches, [_OUTLASTS_SEARCH]))], []
    columns = max(POINTS_AT_ONCE // count, 16)
    for first in range(0, len(times_s) - 1, columns):
        some_s = times_s[first : first + columns + 1]
        points = evaluator.at(stretches[:, None], some_s)
        settled, unsettled = _sorted_out(points, stretches, np.broadcast_to(some_s, (count, len(some_s))), 1)
        spells.append(settled)
        doubtful.append(unsettled)
    return joined(spells), joined(doubtful)


def refined(evaluator: RouteEvaluator, cells: Cells) -> Iterator[Spells]:
    """Cut each cell into equal parts, and those parts again that are still unsettled."""
    fineness = 1
    while len(cells.stretch):
        widest = (cells.end_s - cells.start_s).max() / FINE_STEP_S
        parts = math.ceil(widest if widest <= 16 else math.sqrt(widest))
        fineness *= parts
        shares = np.linspace(0, 1, parts + 1)
        rows = max(POINTS_AT_ONCE // len(shares), 1)
        doubtful = []
        for first in range(0, len(cells.stretch), rows):
            stretch, start_s, end_s = Cells._make(column[first : first + rows] for column in cells)
            times_s = start_s[:, None] + (end_s - start_s)[:, None] * shares
            times_s[:, -1] = end_s
            settled, unsettled = _sorted_out(evaluator.at(stretch[:, None], times_s), stretch, times_s, fineness)
            doubtful.append(unsettled)
            yield settled
        cells = joined(doubtful)


def _sorted_out(points: PointVerdicts, stretch: Stretches, times_s: Array, fineness: float) -> tuple[Spells, Cells]:
    unsettled = _unsettled(points, times_s, fineness)
    row, cell = np.divmod(np.flatnonzero(unsettled), unsettled.shape[1])
    return _runs(points, stretch, times_s, unsettled), Cells(stretch[row], times_s[row, cell], times_s[row, cell + 1])


def _unsettled(points: PointVerdicts, times_s: Array, fineness: float) -> NDArray[np.bool_]:
    """The cells between two times in which the verdict changes, or might. A finer cell can hide less."""
    verdicts = points.verdicts
    unsettled: NDArray[np.bool_] = verdicts[:, 1:] != verdicts[:, :-1]
    # The level alone cannot hide a failure between two times: it runs straight, and squat only bends it upwards.
    weather = np.broadcast_to(points.weather_effect(), verdicts.shape)
    if (changing := weather[:, 1:] != weather[:, :-1]).any():
        near = points.is_within((NEAR_M + NEAR_SHARE * weather) / fineness) & (verdicts < Verdict.UNKNOWN)
        unsettled |= changing & (near[:, 1:] | near[:, :-1])
    unsettled &= times_s[..., 1:] - times_s[..., :-1] > FINE_STEP_S + 1e-3
    return unsettled


def _runs(points: PointVerdicts, stretch: Stretches, times_s: Array, unsettled: NDArray[np.bool_]) -> Spells:
    """Join the settled cells of each row into spells. A cell is as bad as the worse of its ends."""
    verdicts = points.verdicts
    cells = np.zeros((verdicts.shape[0], verdicts.shape[1] + 1), dtype=np.int8)
    cells[:, 1:-1] = np.maximum(verdicts[:, 1:], verdicts[:, :-1]) * ~unsettled
    row, edge = np.divmod(np.flatnonzero(cells[:, 1:] != cells[:, :-1]), verdicts.shape[1])
    verdict = cells[row, edge + 1]
    opens = np.flatnonzero(verdict)
    row, verdict, first, last = row[opens], verdict[opens], edge[opens], edge[opens + 1]
    middle = (first + last) // 2
    cause = causes_at(*points.causes((row, middle + (verdicts[row, middle] != verdict))))
    return Spells(stretch[row], times_s[row, first], times_s[row, last], verdict, cause)
