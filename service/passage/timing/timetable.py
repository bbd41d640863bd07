"""When she is where: the times at which her way is examined, and her progress against the current."""

import math

import numpy as np

from service.allowances.elementary import Array
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.stretch_table import Stretches
from service.sea.series import BEARINGS, SEAM_S, Series
from ship_models.findings import invalid

MOST_EXAMINED = 20_000_000
"""Stretches × times in one plan."""
STEP_S = 1800.0
CURRENT_STEP_S = 150.0
VEER_PER_STEP_DEG = 10.0
WAVE_CHANGES_PER_STEP = {"from_deg": 2.5, "period_s": 0.25, "swell_from_deg": 2.5, "swell_period_s": 0.25}
"""Her motion peaks sharply in beam seas and at resonance."""


class Timetable:
    """For departures between two times."""

    def __init__(self, evaluator: RouteEvaluator, start_s: float, end_s: float) -> None:
        self._lengths_m: Array = np.diff(evaluator.fairway.boundary_m)
        self._speeds_m_s = evaluator.speed_m_s
        last_s = end_s + evaluator.longest_passage_s + STEP_S
        self.times_s = _examined_times_s(evaluator, start_s, last_s)
        if len(self.times_s) * len(self._lengths_m) > MOST_EXAMINED:
            raise invalid("to", "The route and the forecast are too detailed for so long a search. Shorten it.")
        self.drifts = "current" in evaluator.kinds
        if self.drifts:
            # How far a ship would get on each leg's course and speed, from the first time to each other.
            clock_s = _regular_s(start_s, last_s, CURRENT_STEP_S)
            for series in evaluator.metocean.weather["current"].series:
                clock_s = np.union1d(clock_s, _turning_points_s(evaluator, series, start_s, last_s))
            self._clock_s = np.append(clock_s, last_s + 1e8)
            _, firsts, self._leg = np.unique(evaluator.fairway.stretch_leg, return_index=True, return_inverse=True)
            speeds_m_s = evaluator.over_ground_m_s(firsts[:, None], self._clock_s)
            steps_m = (speeds_m_s[:, 1:] + speeds_m_s[:, :-1]) / 2 * np.diff(self._clock_s)
            self._run_m = np.concatenate([np.zeros((len(firsts), 1)), steps_m.cumsum(axis=1)], axis=1)

    def passing_s(self, departures_s: Array) -> Array:
        """When she passes each boundary between stretches: a row per boundary, a column per departure."""
        if not self.drifts:
            after_s: Array = np.append(0.0, np.cumsum(self._lengths_m / self._speeds_m_s))
            return after_s[:, None] + departures_s
        rows = [departures_s]
        for leg, length_m in zip(self._leg, self._lengths_m, strict=True):
            run_m = self._run_m[leg]
            rows.append(np.interp(np.interp(rows[-1], self._clock_s, run_m) + length_m, run_m, self._clock_s))
        return np.array(rows)

    def after(self, stretch: Stretches, entered_s: Array, run_m: Array) -> Array:
        """When she has run this far into each stretch."""
        if not self.drifts:
            return entered_s + run_m / self._speeds_m_s[stretch]
        reached_m = self._logged_m(stretch, entered_s) + run_m
        return np.array(
            [
                np.interp(x, self._run_m[leg], self._clock_s)
                for leg, x in zip(self._leg[stretch], reached_m, strict=True)
            ]
        )

    def run_m(self, stretch: Stretches, entered_s: Array, time_s: Array) -> Array:
        """How far into each stretch she is by then."""
        if not self.drifts:
            return (time_s - entered_s) * self._speeds_m_s[stretch]
        return self._logged_m(stretch, time_s) - self._logged_m(stretch, entered_s)

    def _logged_m(self, stretch: Stretches, time_s: Array) -> Array:
        leg, cell = self._leg[stretch], self._clock_s.searchsorted(time_s, side="right") - 1
        share = (time_s - self._clock_s[cell]) / (self._clock_s[cell + 1] - self._clock_s[cell])
        logged_m: Array = self._run_m[leg, cell] * (1 - share) + self._run_m[leg, cell + 1] * share
        return logged_m


def _regular_s(start_s: float, end_s: float, step_s: float) -> Array:
    """On the clock's own marks, so that a result does not depend on when the search begins."""
    return np.concatenate(
        [[start_s], np.arange(math.floor(start_s / step_s) + 1, math.ceil(end_s / step_s)) * step_s, [end_s]]
    )


def _examined_times_s(evaluator: RouteEvaluator, start_s: float, end_s: float) -> Array:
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
