"""The level to plan on at one gauge, from its tide, its forecast and its readings, and what is in doubt about it."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.sea.interpolation_error import with_sag
from service.sea.measured import excess_beyond_a_gap
from service.sea.plausibility import excess, rises_above
from service.sea.series import Series, moment
from service.sea.tide.correction import FADE_S, FRESH_S, Levels, Residuals, corrected_levels, residuals_of
from service.sea.tide.harmonic import Tide
from ship_models.findings import Notice

TIDE_STEP_S = 360.0
BEARS_OUT_M = 0.5
"""A reading this close to a forecast shows that its datum and unit are right."""
DEEPEST_SURGE_M = 2.5
"""Assumption: a larger shortfall is an error, which will not fade as weather does."""
_THE_TIDE_STANDS_IN = ("forecast_stale", "level_indicative")


class LevelInputs(NamedTuple):
    """What is known of the level at one gauge. A series that is missing is empty."""

    tide: Tide | None
    forecast: Series
    readings: Series
    max_gap_s: float
    low_probability: float
    now_s: float
    others: "Callable[[], list[LevelInputs]]" = list
    """Gives the inputs of the port's other gauges that have readings."""


class GaugeLevels(NamedTuple):
    """`series` has `level_m`, and from a tide also `error_m`. `expected` is the level before the gauge has its say."""

    series: Series
    expected: Series
    evidence: LevelInputs
    residuals: Residuals | None = None
    borrowed_m: float = 0.0
    """The shortfall of another gauge, where that counts in place of its own."""

    @property
    def residual_m(self) -> float | None:
        return float(self.residuals.residual_m[-1]) if self.residuals else None


def levels_in_force(evidence: LevelInputs, start_s: float, end_s: float) -> GaugeLevels:
    readings, levels = evidence.readings, _by_its_own_gauge(evidence, start_s, end_s)
    if levels.residuals is None or evidence.now_s - levels.residuals.time_s[-1] > FRESH_S[0]:
        levels = _with_the_others_shortfall(levels, start_s)
    # Readings that are too high raise nothing, so that caveat of theirs does not pass to the level.
    caveats = [caveat for caveat in readings.caveats if caveat.code != "level_implausible"]
    if levels.residual_m is not None and levels.residual_m < -DEEPEST_SURGE_M:
        message = (
            f"The tide gauge reads {-levels.residual_m:.1f} m less than expected, and weather cannot cause that. "
            "Check the datum and unit of the readings and of the forecast, and upload them again."
        )
        caveats.append(Notice("level_disagrees", message, None, float(readings.time_s[-1])))
    return levels._replace(series=levels.series.doubted(*caveats).around(start_s, end_s))


def _by_its_own_gauge(evidence: LevelInputs, start_s: float, end_s: float) -> GaugeLevels:
    return _from_forecast(evidence) if evidence.tide is None else _from_tide(evidence, evidence.tide, start_s, end_s)


def _with_the_others_shortfall(levels: GaugeLevels, start_s: float) -> GaugeLevels:
    """The weather that takes water from one gauge of a port takes it from the others too."""
    series, evidence = levels.series, levels.evidence
    since_s = levels.residuals.time_s[-1] if levels.residuals else -math.inf
    for other in evidence.others() if len(series) and len(levels.expected) else ():
        if not (residuals := _by_its_own_gauge(other, start_s, start_s + 1).residuals):
            continue
        # Rows at the other's readings, so that its dips are not passed over.
        rows_s = residuals.time_s[(residuals.time_s >= start_s) & series.covers(residuals.time_s, evidence.max_gap_s)]
        series = series.resampled(np.union1d(series.time_s, rows_s))
        shortfall_m = residuals._replace(forecast=None).shortfall_m(series.time_s) * (series.time_s > since_s)
        lowered_m = levels.expected.resampled(series.time_s).columns["level_m"] + shortfall_m
        is_lower = (shortfall_m < 0) & (lowered_m < series.columns["level_m"])
        is_lower &= levels.expected.covers(series.time_s, evidence.max_gap_s)
        if is_lower.any():
            series = replace(
                series, columns={**series.columns, "level_m": np.where(is_lower, lowered_m, series.columns["level_m"])}
            )
            levels = levels._replace(series=series, borrowed_m=min(levels.borrowed_m, residuals.counted_m))
    return levels


def _from_forecast(evidence: LevelInputs) -> GaugeLevels:
    """Where nothing is expected, the readings stand for their own times and no others."""
    readings, max_gap_s = evidence.readings, evidence.max_gap_s
    expected = with_sag(evidence.forecast, max_gap_s)
    if not len(readings) or not len(expected):
        alone = with_sag(readings, max_gap_s).doubted(*expected.caveats) if len(readings) else expected
        return GaugeLevels(alone, expected, evidence)
    known, at_readings = expected.at(readings.time_s, max_gap_s)
    residual_m = -excess_beyond_a_gap(expected, readings, "level_m", max_gap_s)
    residuals = residuals_of(readings, residual_m, np.where(known, at_readings["level_m"], np.nan))._replace(
        forecast=expected
    )
    time_s = np.union1d(expected.time_s, readings.time_s)
    foreseen_m, read_m = (each.resampled(time_s).columns["level_m"] for each in (expected, readings))
    level_m = np.where(expected.covers(time_s, max_gap_s), foreseen_m + residuals.shortfall_m(time_s), read_m)
    level_m = np.where(readings.covers(time_s, max_gap_s), np.minimum(level_m, read_m), level_m)
    caveats = (*_borne_out(expected, evidence, residuals.stuck_since_s).caveats, *_stuck(residuals.stuck_since_s))
    return GaugeLevels(Series(time_s, {"level_m": level_m}, caveats), expected, evidence, residuals)


def _from_tide(evidence: LevelInputs, tide: Tide, start_s: float, end_s: float) -> GaugeLevels:
    forecast, readings, max_gap_s = evidence.forecast, evidence.readings, evidence.max_gap_s
    step_s = min(TIDE_STEP_S, max_gap_s // 1)
    time_s: Array = np.arange(start_s // step_s, end_s // step_s + 2) * step_s
    # No row may be passed over: a dip of one minute closes the passages that would meet it.
    rows_s = np.concatenate([forecast.time_s, readings.time_s])
    time_s = np.union1d(time_s, rows_s[(rows_s > time_s[0]) & (rows_s < time_s[-1])])

    def levels_with(weather: Series | None) -> Levels:
        probability = evidence.low_probability
        return corrected_levels(tide, time_s, readings, evidence.now_s, probability, weather, max_gap_s)

    levels = levels_with(forecast)
    level_m, low_m = levels.corrected_m, levels.low_m
    caveats = _stuck(levels.stuck_since_s)
    if len(forecast):
        table = Series(forecast.time_s, {"level_m": tide.level_m(forecast.time_s)})
        forecast = forecast.doubted(*rises_above(forecast, table, math.inf, "the predicted tide"))
        caveats += _borne_out(forecast, evidence, levels.stuck_since_s).caveats
    # A forecast that cannot give go may still take water away from the tide, which needs no forecast.
    weak = [caveat for caveat in caveats if caveat.code in _THE_TIDE_STANDS_IN]
    if weak:
        alone = levels_with(None)
        there = np.any([(time_s >= c.start_s - step_s) & (time_s <= c.end_s + step_s) for c in weak], axis=0)
        level_m = np.where(there, np.minimum(level_m, alone.corrected_m), level_m)
        low_m = np.where(there, np.minimum(low_m, alone.low_m), low_m)
    if levels.implausible and levels.read_at_s is not None:
        message = "The tide gauge reads higher above the predicted tide than ever before. Check its datum and unit."
        caveats.append(Notice("level_implausible", message, None, levels.read_at_s, levels.read_at_s + 3 * FADE_S))
    series = Series(time_s, {"level_m": level_m, "error_m": level_m - low_m})
    series = series.doubted(*(caveat for caveat in caveats if caveat not in weak))
    return GaugeLevels(series, Series(time_s, {"level_m": levels.expected_m}), evidence, levels.residuals)


def _stuck(since_s: float | None) -> list[Notice]:
    if since_s is None:
        return []
    message = f"The tide gauge seems stuck: its reading has not changed since {moment(since_s)}. Check the gauge."
    return [Notice("gauge_stuck", message, None, since_s)]


def _borne_out(forecast: Series, evidence: LevelInputs, stuck_since_s: float | None) -> Series:
    """Without its disagreement with earlier levels, if a sound gauge has read as it said."""
    readings = evidence.readings
    if not len(readings) or stuck_since_s is not None:
        return forecast
    last = readings.take(slice(-1, None))
    (short_m,), _ = excess(forecast, "level_m", last.time_s, last.columns["level_m"], evidence.max_gap_s)
    if abs(short_m) > BEARS_OUT_M or any(c.end_s >= last.time_s[0] for c in readings.caveats):
        return forecast
    caveats = (c for c in forecast.caveats if c.code != "level_disagrees" or not c.start_s <= last.time_s[0] <= c.end_s)
    return replace(forecast, caveats=tuple(caveats))
