"""The gauge's correction of a tide or a forecast, with or without a fitted model, and the allowance for its error.

A residual that takes water away always counts. One that adds water counts only with evidence.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.excess import explained, present_excess, trough_m
from service.sea.series import Series
from service.sea.tide.gauge import nearest, nearest_rows, run_starts, stuck_rows
from service.sea.tide.harmonic import Tide
from service.sea.tide.surge import HOURS, LOW_PROBABILITY, MOST_LAGS, SurgeModel, default_allowance_m
from ship_models.units import DAY_S, HOUR_S

HISTORY_S = MOST_LAGS * HOUR_S + DAY_S
"""The readings that count: this far back from the last one, however old that is."""
FRESH_S = (1.25 * HOUR_S, 2 * HOUR_S)
"""A reading gets full credit up to the first age, and none from the second."""
CLOCK_ERROR_S = 600.0
FADE_S = DAY_S
"""Assumption: a shortfall that no model speaks for fades to 1/e in this time."""
SEAM_S = HOUR_S
MATTERS_S = 30 * DAY_S
"""A forecast's rows that lie further than this from the times that are asked for change nothing."""
JUMP_ERRORS = 5.0
JUMP_MEMORY_S = 3 * HOUR_S
"""A residual that leaps up by five of the model's usual errors adds no water until it has held for three hours."""
TROUGH_ALLOWANCE_SHARE = 0.75
"""Of an hour's allowance, below the troughs of a seiche. The two errors are independent, so they do not add in full."""
DISTRUST_S = 6 * HOUR_S
"""Assumption: a gauge adds no water for this long after a reading that no sea could give."""
STILL_RAISED_M = 0.25
IMPLAUSIBLE_M = 0.5
"""By this much a residual may pass the highest of the record, before the gauge or its datum is in doubt."""


class Levels(NamedTuple):
    """At each time: the level without the gauge, the best estimate, the level to plan on, and its allowance.

    `corrected_m` is `best_m`, but takes no gain from last readings that repeat themselves or follow a leap.

    `implausible` says that the gauge stands far higher above the tide than it ever did in its record.
    """

    expected_m: Array
    best_m: Array
    corrected_m: Array
    allowance_m: Array
    residuals: "Residuals | None" = None
    implausible: bool = False

    @property
    def residual_m(self) -> float | None:
        """Of the last reading that counts."""
        return float(self.residuals.residual_m[-1]) if self.residuals else None

    @property
    def read_at_s(self) -> float | None:
        return float(self.residuals.time_s[-1]) if self.residuals else None

    @property
    def credited(self) -> bool:
        """Whether a favourable residual counts."""
        return bool(self.residuals and self.residuals.credit > 0)

    @property
    def stuck_since_s(self) -> float | None:
        return self.residuals.stuck_since_s if self.residuals else None

    @property
    def low_m(self) -> Array:
        return self.corrected_m - self.allowance_m


class Residuals(NamedTuple):
    """The readings that count, less what was expected: a tide, or a forecast.

    `credit` is the share of a favourable correction that they have earned. From `repeats_after_s` on, the gauge has
    only repeated itself, so it may be starting to stick.
    """

    time_s: Array
    residual_m: Array
    credit: float
    repeats_after_s: float
    stuck_since_s: float | None
    forecast: Series | None = None
    """That which they are against, since a later run of it may have taken up their shortfall."""

    def take(self, rows: NDArray[np.bool_]) -> "Residuals":
        return self._replace(time_s=self.time_s[rows], residual_m=self.residual_m[rows])

    def until(self, end_s: float) -> "Residuals":
        """At least the first."""
        return self.take(self.time_s <= max(end_s, self.time_s[0]))

    @property
    def counted_m(self) -> float:
        """The residual that is carried forward: the worst of the last hour, and in a seiche that of its troughs."""
        present_m, (in_a_trough_m, share) = -present_excess(self.time_s, -self.residual_m), trough_m(*self[:2])
        return present_m + share * min(in_a_trough_m - present_m, 0.0)

    def fading_m(self, time_s: Array, present_m: float) -> Array:
        """As they were read, and fading on either side: after the last reading, from `present_m`."""
        last_s, ahead_m = self.time_s[-1], np.full(len(time_s), present_m)
        if self.forecast is not None:
            ahead_m = np.minimum(ahead_m + explained(self.forecast, "level_m", last_s, time_s), max(present_m, 0.0))
        beyond_s = np.abs(time_s - np.clip(time_s, self.time_s[0], last_s))
        read_m = np.where(time_s >= last_s, ahead_m, np.interp(time_s, self.time_s, self.residual_m))
        fading_m: Array = read_m * np.exp(-beyond_s / FADE_S)
        return fading_m

    def shortfall_m(self, time_s: Array) -> Array:
        """The correction at a gauge that has no fitted model: zero or less."""
        shortfall_m: Array = _correction_m(None, self, time_s, LOW_PROBABILITY)[1]
        return shortfall_m


def residuals_of(observed: Series, residual_m: Array, expected_m: Array, now_s: float | None = None) -> Residuals:
    """`expected_m` is NaN where nothing was expected. With no `now_s`, they add no water."""
    moving, last_s = ~stuck_rows(observed, expected_m), observed.time_s[-1]
    changed_s = float(observed.time_s[run_starts(observed)[-1]])
    was_implausible = _last_implausible_s(observed, residual_m) > last_s - DISTRUST_S
    credit = 0.0
    if now_s is not None and moving[-1] and last_s <= now_s + CLOCK_ERROR_S and not was_implausible:
        credit = float(np.interp(now_s - last_s, FRESH_S, (1, 0)))
    return Residuals(observed.time_s, residual_m, credit, changed_s, None if moving[-1] else changed_s).take(moving)


def _last_implausible_s(observed: Series, residual_m: Array) -> float:
    """A jump that no drop has undone stays on the series. For the gauge it is over once the residual is back."""
    time_s, ends_s = observed.time_s, [-np.inf]
    for each in (each for each in observed.caveats if each.code == "level_implausible"):
        if each.start_s < time_s[-1] <= each.end_s:
            is_raised = ~(residual_m <= np.interp(each.start_s, time_s, residual_m) + STILL_RAISED_M)
            ends_s.append(time_s[is_raised].max(initial=each.start_s))
        else:
            ends_s.append(each.end_s)
    return max(ends_s)


def corrected_levels(
    tide: Tide,
    time_s: Array,
    observed: Series | None = None,
    now_s: float | None = None,
    probability: float = LOW_PROBABILITY,
    forecast: Series | None = None,
    max_gap_s: float = 4 * HOUR_S,
) -> Levels:
    """The sea falls below `low_m` with this probability. All levels are on one datum.

    `forecast` has weather in it, and stands in for the tide wherever its rows are at most `max_gap_s` apart. With no
    `now_s`, no reading is fresh. The forecast horizon counts from the last reading, so waiting never raises a level.
    """
    time_s, residuals = np.asarray(time_s, dtype=float), None
    tide_m = expected_m = tide.level_m(time_s)
    if observed:
        observed = observed.take(slice(observed.time_s.searchsorted(observed.time_s[-1] - HISTORY_S), None))
        then_m = tide.level_m(observed.time_s)
        residuals = residuals_of(observed, observed.columns["level_m"] - then_m, then_m, now_s if tide.surge else None)
    added_m = _correction_m(tide.surge, residuals, time_s, probability)
    present = residuals
    if forecast is not None and len(time_s):
        forecast = forecast.take(
            np.abs(forecast.time_s - np.clip(forecast.time_s, time_s.min(), time_s.max())) < MATTERS_S
        )
    if forecast is not None and len(forecast) > 1:
        weather = _Weather(tide, forecast, max_gap_s)
        against = weather.taken_from(residuals)._replace(forecast=forecast) if residuals else None
        own_m = weather.level_m(time_s) + _correction_m(tide.surge, against, time_s, probability)
        added_m = weather.in_place_of(added_m, own_m, time_s)
        expected_m = tide_m + weather.in_place_of(np.zeros_like(tide_m), weather.level_m(time_s), time_s)
        if against and weather.reaches(against.time_s[-1]):
            present = against
    best_m, corrected_m, low_m = tide_m + added_m
    levels = Levels(expected_m, best_m, corrected_m, np.maximum(corrected_m - low_m, 0), present)
    if not (residuals and present and tide.surge):
        return levels
    # The crest of a seiche says nothing against the gauge, so its troughs are asked.
    unexplained_m = min(_in_the_troughs_m(residuals), _in_the_troughs_m(present))
    return levels._replace(implausible=unexplained_m > tide.surge.highest_m + IMPLAUSIBLE_M)


def _in_the_troughs_m(residuals: Residuals) -> float:
    last_m, (in_a_trough_m, share) = float(residuals.residual_m[-1]), trough_m(*residuals[:2])
    return last_m + share * min(in_a_trough_m - last_m, 0.0)


def _correction_m(model: SurgeModel | None, residuals: Residuals | None, time_s: Array, probability: float) -> Array:
    """What to add to the expected level, in three rows: for the best estimate, the corrected level and the low one.

    Readings that are not yet trusted may lower the last two, but not raise them.
    """
    added_m = _as_read_m(model, residuals, time_s, probability)
    if residuals:
        before_repeats = residuals.until(residuals.repeats_after_s)
        ends_s = {before_repeats.time_s[-1], *(_before_leap_s(model, each) for each in (residuals, before_repeats))}
        for end_s in ends_s - {residuals.time_s[-1]}:
            added_m[1:] = np.minimum(added_m, _as_read_m(model, residuals.until(end_s), time_s, probability))[1:]
    return added_m


def _as_read_m(model: SurgeModel | None, residuals: Residuals | None, time_s: Array, probability: float) -> Array:
    alone_m = model.allowance_m(time_s, np.inf, probability) if model else default_allowance_m(probability)
    counted_m = residuals.fading_m(time_s, residuals.counted_m) if residuals else np.zeros_like(time_s)
    if model is None or residuals is None:
        shortfall_m = np.minimum(counted_m, 0)
        return np.stack([shortfall_m, shortfall_m, shortfall_m - alone_m])
    best_m, low_m = _modelled_m(model, residuals, time_s, probability)
    best_m = best_m - (1 - residuals.credit) * np.maximum(best_m, 0)
    # A lone reading can pass no check.
    credit = residuals.credit if len(residuals.time_s) > 1 else 0.0
    low_m = low_m - (1 - credit) * np.maximum(low_m + alone_m, 0)
    # The model knows whole hours only. In a seiche the level is that of the troughs.
    in_a_trough_m, share = trough_m(*residuals[:2])
    swing_m = (
        share * np.minimum(residuals.fading_m(time_s, in_a_trough_m) - best_m, 0) * (time_s >= residuals.time_s[-1])
    )
    beyond_m = share * TROUGH_ALLOWANCE_SHARE * model.allowance_m(time_s, 0.0, probability)
    low_m = np.minimum(low_m, best_m + swing_m - beyond_m)
    # Whatever the model expects, the low level is not above the present residual, fading.
    return np.stack([best_m, best_m + swing_m, np.minimum.reduce([low_m, best_m, counted_m])])


def _modelled_m(model: SurgeModel, residuals: Residuals, time_s: Array, probability: float) -> Array:
    """The best and the low row, with full credit."""
    last_s = residuals.time_s[-1]
    past_m = nearest(residuals.time_s, residuals.residual_m, last_s - HOUR_S * np.arange(model.process.lags))
    prediction = model.process.predict(past_m)
    lead_s = time_s - last_s
    ahead_m, widening = (np.interp(lead_s / HOUR_S, HOURS, each) for each in prediction)
    best_m = np.where(lead_s > 0, ahead_m, residuals.fading_m(time_s, residuals.residual_m[-1]))
    # No credit for a rise beyond what the gauge has shown in the last day, or ever did in its record.
    shown_m = np.clip(residuals.residual_m[residuals.time_s >= last_s - DAY_S - HOUR_S].max(), 0, model.highest_m)
    # Before the last reading, the lead is the distance from the nearest one.
    away_s = np.abs(time_s - residuals.time_s[nearest_rows(residuals.time_s, time_s)])
    return np.stack([best_m, np.minimum(best_m, shown_m) - widening * model.allowance_m(time_s, away_s, probability)])


def _before_leap_s(model: SurgeModel | None, residuals: Residuals) -> float:
    """The time of the reading before a recent leap; without one, that of the last reading."""
    recent = slice(max(residuals.time_s.searchsorted(residuals.time_s[-1] - JUMP_MEMORY_S, "right") - 1, 0), None)
    time_s, residual_m = residuals.time_s[recent], residuals.residual_m[recent]
    usual_m = (model.hourly_error_m if model else np.inf) * np.sqrt(np.maximum(np.diff(time_s) / HOUR_S, 0.25))
    return float(time_s[:-1][np.diff(residual_m) > JUMP_ERRORS * usual_m].min(initial=time_s[-1]))


class _Weather:
    """What a forecast adds to the tide. Between its rows it follows the tide's curve, which a straight line cuts."""

    def __init__(self, tide: Tide, forecast: Series, max_gap_s: float) -> None:
        self._time_s, self._level_m = forecast.time_s, forecast.columns["level_m"] - tide.level_m(forecast.time_s)
        starts_s, ends_s = forecast.spans(max_gap_s)
        self._starts_s, self._ends_s = np.append(starts_s, np.inf), np.append(-np.inf, ends_s)

    def level_m(self, time_s: Array) -> Array:
        return np.interp(time_s, self._time_s, self._level_m)

    def reaches(self, time_s: Array) -> NDArray[np.bool_]:
        return np.minimum(*self._distances_s(time_s)) <= SEAM_S

    def taken_from(self, residuals: Residuals) -> Residuals:
        """Residuals against the forecast, so that a surge which both it and the gauge show counts once."""
        reached = self.reaches(residuals.time_s)
        against = residuals._replace(residual_m=residuals.residual_m - self.level_m(residuals.time_s))
        return against.take(reached) if reached[-1] else against._replace(credit=0.0)

    def in_place_of(self, without_m: Array, own_m: Array, time_s: Array) -> Array:
        """The forecast's levels where it covers the time, with no step at its ends. A shortfall outlasts it."""
        since_s, until_s = self._distances_s(time_s)
        share = np.maximum(1 - np.minimum(since_s, until_s) / SEAM_S, 0)
        share = np.where(own_m < without_m, np.maximum(share, np.exp(-since_s / FADE_S)), share)
        return without_m + share * (own_m - without_m)

    def _distances_s(self, time_s: Array) -> tuple[Array, Array]:
        """Since it last covered a time, and until it next begins."""
        begun = self._starts_s.searchsorted(time_s, "right")
        return np.maximum(time_s - self._ends_s[begun], 0), self._starts_s[begun] - time_s
