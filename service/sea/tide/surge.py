"""How a station's residual, the reading less the tide, goes on; and how far the sea may fall short of that.

The hourly residual is an autoregression. It is held as its partial autocorrelations, since any numbers between −1 and 1
make a stable one. A missing reading takes its expected value, given all the others.
"""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.tide.astronomy import YEAR_S
from ship_models.units import HOUR_S

MOST_LAGS = 168
STRONGEST_PARTIAL = 0.9999
LEADS_H = (1, 2, 3, 4, 6, 9, 12, 18, 24, 48, 168)
"""Allowances are held for these. The correction fades out between the last two, so the last is the tide alone."""
HOURS = np.arange(LEADS_H[-1] + 1)
MONTHS = 12

LOW_PROBABILITY = 0.01
PROBABILITIES = (0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.25, 0.5)
DEFAULT_ALLOWANCE_M = 0.6
"""Assumption, for 1 % with no record. The tide alone needs 0.52 m at Hoek van Holland, and 0.39 m at Providence."""

Table = tuple[tuple[float, ...], ...]


def exponential_tail(probability: float) -> float:
    """An allowance as a multiple of that for 1 %, where errors follow Laplace's distribution."""
    return math.log(2 * probability) / math.log(2 * LOW_PROBABILITY)


def default_allowance_m(probability: float) -> float:
    return DEFAULT_ALLOWANCE_M * exponential_tail(probability)


class Prediction(NamedTuple):
    """By `HOURS` of lead. `widening` is what missing readings multiply the error by."""

    residual_m: Array
    widening: Array


class Autoregression:
    """Its arrays run from the newest hour back, and its variances are shares of the residual's."""

    def __init__(self, partial_autocorrelations: tuple[float, ...]) -> None:
        self.lags = lags = len(partial_autocorrelations)
        # Levinson's recursion. Each order whitens one more hour, which gives the inverse of the correlation matrix.
        coefficients, variance = np.empty(0), 1.0
        whitening = np.zeros((lags, lags))
        for order, partial in enumerate(partial_autocorrelations):
            whitening[order, : order + 1] = np.append(-coefficients[::-1], 1) / math.sqrt(variance)
            coefficients = np.append(coefficients - partial * coefficients[::-1], partial)
            variance *= 1 - partial**2
        self._precision = whitening.T @ whitening
        weights = np.vstack([np.eye(lags)[::-1], np.zeros((LEADS_H[-1], lags))])
        for row in range(lags, len(weights)):
            weights[row] = coefficients[::-1] @ weights[row - lags : row]
        weights = weights[lags - 1 :]
        self.hourly_variance = variance
        self._error_variance = variance * np.cumsum(weights[:, 0] ** 2)[np.maximum(HOURS - 1, 0)]
        self._weights: Array = weights * np.interp(HOURS, LEADS_H[-2:], (1, 0))[:, None]

    def weights_without(self, missing: NDArray[np.bool_], leads_h: NDArray[np.intp]) -> tuple[Array, Array]:
        """Of the past hours, in a row for each lead; and the widening. The newest hour is not missing."""
        weights, widening = self._weights[leads_h], np.ones(len(leads_h))
        if missing.any():
            of_missing, rows = weights[:, missing], self._precision[missing]
            spread = np.linalg.solve(rows[:, missing], of_missing.T).T
            weights = (weights - spread @ rows) * ~missing
            widening = np.sqrt(1 + np.abs((spread * of_missing).sum(axis=1)) / self._error_variance[leads_h])
        # Lowering all readings alike must never raise the forecast.
        weights[:, 0] -= np.minimum(weights.sum(axis=1), 0)
        return weights, widening

    def predict(self, past_m: Array) -> Prediction:
        """From the hourly residuals, with NaN for those that are missing."""
        weights, widening = self.weights_without(np.isnan(past_m), HOURS)
        return Prediction(weights @ np.nan_to_num(past_m), widening)


autoregression = lru_cache(maxsize=32)(Autoregression)


@dataclass(frozen=True)
class SurgeModel:
    """What a record has taught. Both tables have a column for each of `LEADS_H`.

    `allowances_m` are for 1 %, in a row for each month. `tail_ratios` take them to each of `PROBABILITIES`.
    """

    partial_autocorrelations: tuple[float, ...]
    allowances_m: Table
    tail_ratios: Table
    rms_m: float
    highest_m: float
    record_start_s: float
    record_end_s: float

    @cached_property
    def process(self) -> Autoregression:
        return autoregression(self.partial_autocorrelations)

    @property
    def hourly_error_m(self) -> float:
        return self.rms_m * math.sqrt(self.process.hourly_variance)

    def allowance_m(self, time_s: Array, lead_s: Array | float, probability: float) -> Array:
        """A lead of less than an hour gets the allowance of one hour, as none shorter was measured."""
        table_m = _allowances_m(self, probability)
        month, later = np.divmod(month_of(time_s) % MONTHS, 1)
        column, longer = np.divmod(np.interp(lead_s / HOUR_S, LEADS_H, np.arange(len(LEADS_H))), 1)
        row, at = month.astype(np.intp), column.astype(np.intp)
        this_m, next_m = ((1 - longer) * table_m[r, at] + longer * table_m[r, at + 1] for r in (row, row + 1))
        allowance_m: Array = this_m + later * (next_m - this_m)
        return allowance_m


@lru_cache(maxsize=32)
def _allowances_m(model: SurgeModel, probability: float) -> Array:
    """With January again after December, and the last lead twice, so that every cell has a next."""
    ratios = [np.interp(math.log(probability), np.log(PROBABILITIES), each) for each in np.array(model.tail_ratios).T]
    table_m = np.pad(np.array(model.allowances_m) * ratios, ((0, 2), (0, 0)), mode="wrap")
    return np.pad(table_m, ((0, 0), (0, 1)), mode="edge")


def month_of(time_s: Array) -> Array:
    """The time of year: 0 in the middle of January, and 11 in the middle of December."""
    return time_s / YEAR_S % 1 * MONTHS - 0.5
