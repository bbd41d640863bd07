"""The forecast in force, from all that were issued: for each time the latest, unless its rows cannot be relied on."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.sea.interpolation_error import with_sag
from service.sea.plausibility import leaps_back
from service.sea.series import COLUMNS, WATER_LEVEL, WORSE, Series, merged

COARSE_S = 1.5 * 3600
HOLE = 1.5
"""A step that is this many times a series' usual one is a hole."""


class ForecastRun(NamedTuple):
    """`received` counts the uploads. Without `is_dated`, nobody said when it was issued."""

    series: Series
    received: int
    is_dated: bool = True
    is_astronomical: bool = False

    def outranks(self, received: int, is_astronomical: bool) -> bool:
        """Else the worse of the two counts: which is really the later is not known, or only the older has a surge."""
        return (self.is_dated or received < self.received) and (is_astronomical or not self.is_astronomical)


class Cover:
    """The periods in which the issues seen so far, the newest first, leave an older one nothing to say."""

    def __init__(self, max_gap_s: float) -> None:
        self._max_gap_s = max_gap_s
        self._periods: list[tuple[float, float, float, ForecastRun]] = []

    def add(self, issue: ForecastRun) -> None:
        """Where its rows are far apart, it takes two issues to hide a third."""
        series = issue.series
        close_s = min(HOLE * np.median(np.diff(series.time_s)), COARSE_S, self._max_gap_s) if len(series) > 1 else 0.0
        for share, (starts_s, ends_s) in ((1.0, series.spans(float(close_s))), (0.5, series.claims(self._max_gap_s))):
            self._periods += [(a, b, share, issue) for a, b in zip(starts_s.tolist(), ends_s.tolist(), strict=True)]

    def hides(self, received: int, is_astronomical: bool, start_s: float, end_s: float) -> bool:
        over = ((share, issue) for a, b, share, issue in self._periods if a <= start_s and end_s <= b)
        return sum(share for share, issue in over if issue.outranks(received, is_astronomical)) >= 1


def in_force(kind: str, oldest_first: Sequence[ForecastRun], max_gap_s: float) -> Series:
    result = Series.empty(kind)
    for place, issue in enumerate(oldest_first):
        newer = issue.series
        if len(result):
            newer = _between_its_rows(kind, newer, result, max_gap_s)
            for rival in oldest_first[:place]:
                if not issue.outranks(rival.received, rival.is_astronomical):
                    newer = _worse_of(kind, newer, rival.series, max_gap_s)
        starts_s, ends_s = newer.claims(max_gap_s)
        older = _cut_on_its_curve(kind, result, starts_s, ends_s, max_gap_s)
        result = merged(older.doubted(*leaps_back(newer, ends_s, older)) if kind == WATER_LEVEL else older, newer)
    return result


def _curve(kind: str, series: Series, max_gap_s: float) -> Series:
    return with_sag(series, max_gap_s) if kind == WATER_LEVEL else series


def _cut_on_its_curve(kind: str, older: Series, starts_s: Array, ends_s: Array, max_gap_s: float) -> Series:
    """A seam hides the rows beyond it, so the older rows next to it keep the sag that those imply."""
    steps = older.time_s.searchsorted(np.concatenate([starts_s, ends_s]))
    curve = _curve(kind, older, max_gap_s)
    keep = np.isin(curve.time_s, older.time_s) | np.isin(older.time_s.searchsorted(curve.time_s), steps)
    return curve.take(keep).outside(starts_s, ends_s, max_gap_s)


def _between_its_rows(kind: str, newer: Series, older: Series, max_gap_s: float) -> Series:
    """In a hole the older rows count where they are worse. Between rows that are all far apart, their shape does."""
    step_s = np.diff(newer.time_s)
    readable = step_s <= max_gap_s
    if not readable.any():
        return newer
    is_hole = readable & (step_s > HOLE * np.median(step_s))
    is_wide = is_hole | (readable & (step_s > COARSE_S))
    if not is_wide.any():
        return newer
    name = COLUMNS[kind][0]
    sign, older = WORSE.get(name, 1), _curve(kind, older, max_gap_s)
    inner = older.take((older.time_s > newer.time_s[0]) & (older.time_s < newer.time_s[-1]))
    inner = inner.take(is_wide[newer.time_s.searchsorted(inner.time_s) - 1] & ~np.isin(inner.time_s, newer.time_s))
    step = newer.time_s.searchsorted(inner.time_s) - 1
    known, at_rows = older.at(newer.time_s, max_gap_s)
    revision = np.interp(inner.time_s, newer.time_s, np.where(known, newer.columns[name] - at_rows[name], 0))
    revision = np.where(is_hole[step] & (sign * revision < 0), 0, revision)
    return _held_to(kind, newer, inner.time_s, inner.columns[name] + revision, max_gap_s)


def _worse_of(kind: str, series: Series, rival: Series, max_gap_s: float) -> Series:
    time_s = np.union1d(series.time_s, rival.time_s)
    time_s = time_s[series.covers(time_s, max_gap_s) & rival.covers(time_s, max_gap_s)]
    values = _curve(kind, rival, max_gap_s).at(time_s, max_gap_s).columns[COLUMNS[kind][0]]
    return _held_to(kind, series, time_s, values, max_gap_s)


def _held_to(kind: str, series: Series, time_s: Array, values: Array, max_gap_s: float) -> Series:
    """The series, with its leading column no better than these values."""
    name = COLUMNS[kind][0]
    sign, curve = WORSE.get(name, 1), _curve(kind, series, max_gap_s)
    if not (sign * (values - np.interp(time_s, curve.time_s, curve.columns[name])) > 1e-6).any():
        return series
    result = curve.resampled(np.union1d(curve.time_s, time_s))
    rows, held = result.time_s.searchsorted(time_s), result.columns[name].copy()
    held[rows] = sign * np.maximum(sign * held[rows], sign * values)
    # The rows of its own sag must not lift the line between two that were held.
    keep = np.isin(result.time_s, np.union1d(series.time_s, time_s))
    keep |= sign * held >= sign * np.interp(result.time_s, result.time_s[keep], held[keep])
    return Series(result.time_s, {**result.columns, name: held}, series.caveats).take(keep)
