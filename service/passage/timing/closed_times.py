"""The times during which a section is anything but go, wherever the ship may be then."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.swept_path.sections import Rows
from service.spot.doubts import Verdict, verdict_of
from ship_models.findings import Notice

FINE_STEP_S = 40.0
NEAR_M = 0.02
NEAR_SHARE = 0.1
"""Between two examined times the weather's allowances bend by less than this share of themselves, plus 2 cm. A wider
margin cannot hide a failure."""
POINTS_AT_ONCE = 15_000
"""Keeps memory flat over any horizon."""
_CRAB_BENDS_BY = 0.02
"""Between two examined times the crab angle passes those at both ends by less than this share."""

_OUTLASTS_SEARCH = Notice("passage_too_long", "The passage would take more than two days")


class SectionTimes(NamedTuple):
    """Spans of time, each on one section, with the cause that closes it. That is None while it is not yet settled."""

    row: Rows
    start_s: Array
    end_s: Array
    cause: NDArray[np.object_]

    @property
    def verdicts(self) -> NDArray[np.int8]:
        return np.fromiter(map(verdict_of, self.cause), np.int8, len(self.cause))

    def take(self, which: NDArray[np.bool_] | slice) -> "SectionTimes":
        return SectionTimes._make(column[which] for column in self)


def joined(parts: Sequence[SectionTimes]) -> SectionTimes:
    columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
    return SectionTimes(*columns)


def causes_at(places: NDArray[np.intp], causes: list[Notice]) -> NDArray[np.object_]:
    return np.fromiter(causes, dtype=object)[places]


def first_pass(evaluator: RouteEvaluator, times_s: Array) -> tuple[SectionTimes, SectionTimes]:
    """The closed times that these times settle, and the steps between them that they do not."""
    rows, count = evaluator.sections.every, len(evaluator.sections)
    beyond = np.full(count, times_s[-1]), np.full(count, np.inf), causes_at(0 * rows, [_OUTLASTS_SEARCH])
    closed, doubtful = [SectionTimes(rows, *beyond)], []
    columns = max(POINTS_AT_ONCE // count, 16)
    for first in range(0, len(times_s) - 1, columns):
        some_s = times_s[first : first + columns + 1]
        points = evaluator.at(rows[:, None], some_s)
        settled, unsettled = _sorted_out(evaluator, points, rows, np.broadcast_to(some_s, (count, len(some_s))), 1)
        closed.append(settled)
        doubtful.append(unsettled)
    return joined(closed), joined(doubtful)


def refined(evaluator: RouteEvaluator, steps: SectionTimes) -> Iterator[SectionTimes]:
    """Cut each step into equal parts, and those parts again that are still unsettled."""
    fineness = 1
    while len(steps.row):
        widest = (steps.end_s - steps.start_s).max() / FINE_STEP_S
        parts = math.ceil(widest if widest <= 16 else math.sqrt(widest))
        fineness *= parts
        shares = np.linspace(0, 1, parts + 1)
        at_once = max(POINTS_AT_ONCE // len(shares), 1)
        doubtful = []
        for first in range(0, len(steps.row), at_once):
            rows, start_s, end_s, _ = steps.take(slice(first, first + at_once))
            times_s = start_s[:, None] + (end_s - start_s)[:, None] * shares
            times_s[:, -1] = end_s
            settled, unsettled = _sorted_out(evaluator, evaluator.at(rows[:, None], times_s), rows, times_s, fineness)
            doubtful.append(unsettled)
            yield settled
        steps = joined(doubtful)


def _sorted_out(
    evaluator: RouteEvaluator, points: PointVerdicts, rows: Rows, times_s: Array, fineness: float
) -> tuple[SectionTimes, SectionTimes]:
    # A current that veers through the beam can have the same effect at both ends of a step, and more in between.
    veers = "current" in evaluator.kinds and evaluator.current_veers(rows[:, None], times_s)
    unsettled = _unsettled(points, fineness, veers)
    if "current" in evaluator.kinds:
        unsettled |= _hidden_by_the_crab(evaluator, points, rows, veers)
    unsettled &= times_s[..., 1:] - times_s[..., :-1] > FINE_STEP_S + 1e-3
    row, step = np.divmod(np.flatnonzero(unsettled), unsettled.shape[1])
    doubtful = SectionTimes(rows[row], times_s[row, step], times_s[row, step + 1], np.empty(len(row), dtype=object))
    return _runs(points, rows, times_s, unsettled), doubtful


def _unsettled(points: PointVerdicts, fineness: float, veers: Flag) -> NDArray[np.bool_]:
    """The steps between two times in which the verdict changes, or might. A finer step can hide less."""
    verdicts = points.verdicts
    unsettled: NDArray[np.bool_] = verdicts[:, 1:] != verdicts[:, :-1]
    # The level alone cannot hide a failure between two times: it runs straight, and squat only bends it upwards.
    weather = np.broadcast_to(points.weather_effect(), verdicts.shape)
    if (changing := (weather[:, 1:] != weather[:, :-1]) | veers).any():
        near = points.is_within((NEAR_M + NEAR_SHARE * weather) / fineness) & (verdicts < Verdict.UNKNOWN)
        unsettled |= changing & (near[:, 1:] | near[:, :-1])
    return unsettled


def _hidden_by_the_crab(evaluator: RouteEvaluator, points: PointVerdicts, rows: Rows, veers: Flag) -> NDArray[np.bool_]:
    """The steps in which the hull may swing over a shoal, or out of its channel, at a tide that neither end has."""
    shape = points.verdicts.shape
    crab_deg, is_open = np.broadcast_to(points.crab_deg, shape), points.verdicts < Verdict.UNKNOWN
    near = np.broadcast_to(points.is_nearly_too_wide(_CRAB_BENDS_BY), shape)
    hidden: NDArray[np.bool_] = near[:, 1:] | near[:, :-1]
    if evaluator.depths.follows_the_crab:
        least_deg = np.minimum(crab_deg[:, 1:], crab_deg[:, :-1])
        most_deg = np.maximum(crab_deg[:, 1:], crab_deg[:, :-1]) * (1 + _CRAB_BENDS_BY)
        margin_m = np.broadcast_to(points.assessment.margin_low_m, shape)
        lost_m = evaluator.depths.lost_m(rows[:, None], least_deg, most_deg)
        hidden |= (lost_m > 0) & (np.minimum(margin_m[:, 1:], margin_m[:, :-1]) < (1 + 2 * NEAR_SHARE) * lost_m)
    hidden &= ((crab_deg[:, 1:] != crab_deg[:, :-1]) | veers) & (is_open[:, 1:] | is_open[:, :-1])
    return hidden


def _runs(points: PointVerdicts, rows: Rows, times_s: Array, unsettled: NDArray[np.bool_]) -> SectionTimes:
    """Join the settled steps of each section. A step is as bad as the worse of its ends."""
    verdicts = points.verdicts
    steps = np.zeros((verdicts.shape[0], verdicts.shape[1] + 1), dtype=np.int8)
    steps[:, 1:-1] = np.maximum(verdicts[:, 1:], verdicts[:, :-1]) * ~unsettled
    row, edge = np.divmod(np.flatnonzero(steps[:, 1:] != steps[:, :-1]), verdicts.shape[1])
    verdict = steps[row, edge + 1]
    opens = np.flatnonzero(verdict)
    row, verdict, first, last = row[opens], verdict[opens], edge[opens], edge[opens + 1]
    middle = (first + last) // 2
    cause = causes_at(*points.causes((row, middle + (verdicts[row, middle] != verdict))))
    return SectionTimes(rows[row], times_s[row, first], times_s[row, last], cause)
