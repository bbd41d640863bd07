"""When the ship is where: the times at which its path is examined, and its progress against the current."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.evaluator import RouteEvaluator
from service.sea.series import BEARINGS, SEAM_S, Series
from ship_models.findings import invalid

MOST_EXAMINED = 20_000_000
"""Sections × times in one plan."""
STEP_S = 1800.0
CURRENT_STEP_S = 150.0
VEER_PER_STEP_DEG = 10.0
WAVE_CHANGES_PER_STEP = {"from_deg": 2.5, "period_s": 0.25, "swell_from_deg": 2.5, "swell_period_s": 0.25}
"""A ship's motion peaks sharply in beam seas and at resonance."""


class Timetable:
    """For departures between two times. The route is sailed in runs, each on one leg and at one mean speed."""

    def __init__(self, evaluator: RouteEvaluator, start_s: float, end_s: float) -> None:
        self._evaluator, path = evaluator, evaluator.path
        self._span_s = start_s, end_s + evaluator.longest_passage_s + STEP_S
        self._boundary_m = np.unique(
            np.maximum(np.append(path.speeds.boundary_m, path.fairway.waypoint_m), path.start_m)
        )
        self._lengths_m: Array = np.diff(self._boundary_m)
        entry_m_s, exit_m_s = path.speeds.over(self._boundary_m[:-1], self._boundary_m[1:])
        self._speeds_m_s = (entry_m_s + exit_m_s + 4 * np.sqrt(entry_m_s * exit_m_s)) / 6  # near their logarithmic mean
        self._after_s = np.append(0.0, np.cumsum(self._lengths_m / self._speeds_m_s))
        self.drifts = "current" in evaluator.kinds

    @cached_property
    def times_s(self) -> Array:
        """Those at which the sections are examined."""
        times_s = examined_times_s(self._evaluator, *self._span_s)
        if len(times_s) * len(self._evaluator.sections) > MOST_EXAMINED:
            raise invalid("to", "The route and the forecast are too detailed for so long a search. Shorten it.")
        return times_s

    def times_for(self, start_s: float, end_s: float) -> Array:
        """The examined times that departures between these meet."""
        first, last = self.times_s.searchsorted([start_s, end_s + self._evaluator.longest_passage_s + STEP_S])
        return self.times_s[max(first - 1, 0) : last + 1]

    def passing_s(self, distance_m: Array, departures_s: Array) -> Array:
        """When midships passes each distance: a row for each, and a column for each departure."""
        if not self.drifts:
            after_s: Array = np.interp(distance_m, self._boundary_m, self._after_s)
            return after_s[:, None] + departures_s
        clock_s, logs_m = self._log
        run = np.clip(self._boundary_m.searchsorted(distance_m, side="right") - 1, 0, len(self._lengths_m) - 1)
        into_m = np.maximum(distance_m - self._boundary_m[run], 0)
        passing_s, entered_s = np.empty((len(distance_m), len(departures_s))), departures_s
        for number in range(run.max() + 1):
            log_m, here = logs_m[number], run == number
            logged_m = np.interp(entered_s, clock_s, log_m)
            passing_s[here] = np.interp(logged_m + into_m[here, None], log_m, clock_s)
            entered_s = np.interp(logged_m + self._lengths_m[number], log_m, clock_s)
        return passing_s

    def distance_m(self, departure_s: float, time_s: Array) -> Array:
        """Where midships is at these times."""
        passing_s = self.passing_s(self._boundary_m, np.array([departure_s]))[:, 0]
        distance_m: Array = np.interp(time_s, passing_s, self._boundary_m)
        if self.drifts:
            (clock_s, logs_m), run = self._log, passing_s[:-1].searchsorted(time_s, side="right") - 1
            for number in np.unique(run[run >= 0]).tolist():
                entered_m, *reached_m = np.interp([passing_s[number], *time_s[run == number]], clock_s, logs_m[number])
                distance_m[run == number] = self._boundary_m[number] + (np.array(reached_m) - entered_m)
        return distance_m

    @cached_property
    def _log(self) -> tuple[Array, Array]:
        """How far a ship would get on each run's course and speed, from the first time of a clock to each other."""
        evaluator, (start_s, last_s) = self._evaluator, self._span_s
        clock_s = _regular_s(start_s, last_s, CURRENT_STEP_S)
        for series in evaluator.metocean.weather["current"].series:
            clock_s = np.union1d(clock_s, _turning_points_s(evaluator, series, start_s, last_s))
        clock_s = np.append(clock_s, last_s + 1e8)
        legs = evaluator.path.fairway.leg_at(self._boundary_m[:-1] + self._lengths_m / 2)
        speeds_m_s = evaluator.over_ground_m_s(legs[:, None], clock_s, self._speeds_m_s[:, None])
        steps_m = (speeds_m_s[:, 1:] + speeds_m_s[:, :-1]) / 2 * np.diff(clock_s)
        return clock_s, np.concatenate([np.zeros((len(legs), 1)), steps_m.cumsum(axis=1)], axis=1)


def visits(enters_s: Array, leaves_s: Array, examined_s: Array) -> tuple[NDArray[np.intp], Array, NDArray[np.intp]]:
    """Points for some visits to sections: as each begins and ends, and at each examined time between.

    Returns the visit and the time of each point, and where the points of each visit begin.
    """
    before = examined_s.searchsorted(enters_s, side="right") - 1
    counts = np.maximum(examined_s.searchsorted(leaves_s) - before + 1, 2)
    firsts = counts.cumsum() - counts
    visit = np.repeat(np.arange(len(counts)), counts)
    time_s = examined_s.take(before[visit] + np.arange(len(visit)) - firsts[visit], mode="clip")
    time_s[firsts], time_s[firsts + counts - 1] = enters_s, leaves_s
    return visit, time_s, firsts


def _regular_s(start_s: float, end_s: float, step_s: float) -> Array:
    """On the clock's own marks, so that a result does not depend on when the search begins."""
    return np.concatenate(
        [[start_s], np.arange(math.floor(start_s / step_s) + 1, math.ceil(end_s / step_s)) * step_s, [end_s]]
    )


def examined_times_s(evaluator: RouteEvaluator, start_s: float, end_s: float) -> Array:
    """Between two of these times every value runs straight, and no direction or period moves far."""
    changes_s = (np.array(evaluator.changes_s())[:, None] + (-SEAM_S / 2, 0, SEAM_S / 2)).ravel()
    parts = [_regular_s(start_s, end_s, STEP_S), changes_s[(changes_s > start_s) & (changes_s < end_s)]]
    parts += [_turning_points_s(evaluator, series, start_s, end_s) for series in evaluator.metocean.all_series()]
    return np.unique(np.concatenate(parts))


def _turning_points_s(evaluator: RouteEvaluator, whole: Series, start_s: float, end_s: float) -> Array:
    series = whole.around(start_s, end_s)
    starts_s, ends_s = series.spans(evaluator.port.max_gap_s)
    parts = [series.time_s, starts_s - SEAM_S / 2, ends_s + SEAM_S / 2]
    for name, values in series.continuous.items():
        if name in BEARINGS or name in WAVE_CHANGES_PER_STEP:
            step = WAVE_CHANGES_PER_STEP[name] if "period_s" in series.columns else VEER_PER_STEP_DEG
            extra = np.maximum(np.ceil(np.nan_to_num(np.abs(np.diff(values))) / step).astype(int) - 1, 0)
            row = np.repeat(np.arange(len(extra)), extra)
            nth = np.arange(len(row)) - np.repeat(extra.cumsum() - extra, extra) + 1
            parts.append(series.time_s[row] + np.diff(series.time_s)[row] * nth / (extra[row] + 1))
    times_s = np.concatenate(parts)
    return times_s[(times_s >= start_s) & (times_s <= end_s)]
