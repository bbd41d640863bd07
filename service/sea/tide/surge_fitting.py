"""The surge model of a record: its autoregression, and the allowances that its own errors call for."""

import math
from collections.abc import Callable

import numpy as np

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.astronomy import YEAR_S
from service.sea.tide.harmonic import Tide
from service.sea.tide.hindcast import Hours, hindcast, hours_of, later
from service.sea.tide.record import ENOUGH_DAYS, days_read, step_s
from service.sea.tide.surge import (
    DEFAULT_ALLOWANCE_M,
    LEADS_H,
    LOW_PROBABILITY,
    MONTHS,
    MOST_LAGS,
    PROBABILITIES,
    STRONGEST_PARTIAL,
    SurgeModel,
    Table,
    autoregression,
    exponential_tail,
    month_of,
)
from ship_models.findings import Notice
from ship_models.units import DAY_S, HOUR_S

HOURS_PER_LAG = 30
GAUGE_NOISE_M = 0.005
SEASON_MONTHS = 2.0
"""A month's allowance comes from the hours within this much of its middle, in every year."""
MARGIN_AT_ONE_YEAR = 0.15
"""A record understates the errors of other years. This share is added for one year of readings, and less for more."""
UNSEEN_SEASON = 1.5
"""Assumption: a season that the record lacks is this much worse than the worst that it has."""
LEAST_ALLOWANCE_M = 0.02
FEWEST_IN_TAIL = 30


def fit_surge(tide: Tide, record: Series, progress: Callable[[float], None]) -> tuple[SurgeModel, list[Notice]]:
    step_h, notices = max(round(step_s(record) / HOUR_S), 1), []
    if step_h > 1:
        message = (
            f"The readings are {step_h} hours apart, so they miss short tidal constituents. "
            "The error at shorter forecast horizons is not measured."
        )
        notices.append(Notice("coarse_record", message))
    hours = hours_of(tide, record)
    partials = _partial_autocorrelations(hours.residual_m, step_h)
    ahead_m, widening = hindcast(autoregression(partials), hours.residual_m, LEADS_H, progress)
    shortfalls_m = [
        (ahead_m[:, column] - later(hours.residual_m, lead_h)) / widening[:, column]
        for column, lead_h in enumerate(LEADS_H)
    ]
    allowances_m, ratios = _allowances(hours, shortfalls_m, days_read(record) * DAY_S / YEAR_S)
    model = SurgeModel(
        partials,
        _table(allowances_m),
        _table(ratios),
        max(round(math.sqrt(np.nanmean(hours.residual_m**2)), 4), 0.001),
        max(round(float(np.nanmax(hours.residual_m)), 3), 0.0),
        float(record.time_s[0]),
        float(record.time_s[-1]),
    )
    return model, notices


def _partial_autocorrelations(residual_m: Array, step_h: int) -> tuple[float, ...]:
    """By Burg's method, on the stretches without a gap."""
    forward = _bridged(residual_m, step_h + 2)
    backward, partials, unexplained = forward, [], 1.0
    for lag in range(1, MOST_LAGS + 1):
        forward, backward = forward[1:], backward[:-1]
        both = ~np.isnan(forward + backward)
        power = (forward[both] ** 2 + backward[both] ** 2).sum()
        if both.sum() < HOURS_PER_LAG * lag or power < 1e-12:
            break
        partial = float(np.clip(2 * forward[both] @ backward[both] / power, -STRONGEST_PARTIAL, STRONGEST_PARTIAL))
        if (unexplained := unexplained * (1 - partial**2)) < 1e-4:
            break
        partials.append(round(partial, 4))
        forward, backward = forward - partial * backward, backward - partial * forward
    return tuple(partials) or (0.0,)


def _bridged(residual_m: Array, longest_h: int) -> Array:
    """With short holes filled, or no stretch would be long enough, and a gauge's noise throughout.

    A model that learns from straight lines, or from a smoothed record, takes a live gauge's every ripple for a trend.
    So the filling scatters as a random walk between its ends would. The seed is fixed, so that a fit can be repeated.
    """
    hours = np.arange(len(residual_m))
    read = hours[~np.isnan(residual_m)]
    since_h = hours - read[np.maximum(read.searchsorted(hours, "right") - 1, 0)]
    until_h = read[np.minimum(read.searchsorted(hours), len(read) - 1)] - hours
    walk_m2_h = np.mean(np.diff(residual_m[read]) ** 2 / np.diff(read))
    variance_m2 = GAUGE_NOISE_M**2 + walk_m2_h * np.abs(since_h * until_h) / np.maximum(since_h + until_h, 1)
    bridged_m = np.random.default_rng(0).normal(np.interp(hours, read, residual_m[read]), np.sqrt(variance_m2))
    return np.where(since_h + until_h <= longest_h, bridged_m, np.nan)


def _allowances(hours: Hours, shortfalls_m: list[Array], years: float) -> tuple[Array, Array]:
    """For 1 % by month and lead, and the tail ratios by probability and lead."""
    allowances_m, ratios = np.empty((MONTHS, len(LEADS_H))), np.empty((len(PROBABILITIES), len(LEADS_H)))
    for column in reversed(range(len(LEADS_H))):
        shortfall_m = -hours.residual_m if column == len(LEADS_H) - 1 else shortfalls_m[column]
        known = ~np.isnan(shortfall_m)
        if known.sum() < 0.2 * np.count_nonzero(~np.isnan(hours.residual_m)):  # no readings lie this far apart
            allowances_m[:, column], ratios[:, column] = allowances_m[:, column + 1], ratios[:, column + 1]
            continue
        months = month_of(hours.time_s[known])
        allowances_m[:, column] = _by_month_m(months, shortfall_m[known])
        seasonal_m = np.interp(months, np.arange(MONTHS), allowances_m[:, column], period=MONTHS)
        ratios[:, column] = _tail_ratios(shortfall_m[known] / seasonal_m)
    allowances_m *= 1 + MARGIN_AT_ONE_YEAR / math.sqrt(years)
    if years * YEAR_S < ENOUGH_DAYS * DAY_S:
        # The other seasons' mean level is not known, and the tides that are not told apart drift out of step.
        alone_m = allowances_m[:, -1] = np.maximum(allowances_m[:, -1], DEFAULT_ALLOWANCE_M)
        allowances_m = np.minimum(allowances_m * (1 + MARGIN_AT_ONE_YEAR * (1 / years - 1) / 2), alone_m[:, None])
    return np.maximum.accumulate(allowances_m, axis=1), ratios


def _by_month_m(months: Array, shortfall_m: Array) -> Array:
    allowances_m = np.full(MONTHS, np.nan)
    for month in range(MONTHS):
        away = np.abs((months - month + MONTHS / 2) % MONTHS - MONTHS / 2)
        if np.count_nonzero(away <= 0.5) >= 40:
            allowances_m[month] = np.quantile(shortfall_m[away <= SEASON_MONTHS], 1 - LOW_PROBABILITY)
    worst_m = np.nanmax(allowances_m, initial=np.quantile(shortfall_m, 1 - LOW_PROBABILITY))
    allowances_m[np.isnan(allowances_m)] = UNSEEN_SEASON * worst_m
    return allowances_m.clip(LEAST_ALLOWANCE_M)


def _tail_ratios(shortfall: Array) -> Array:
    """Measured where the record holds enough such cases. Rarer ones are not below an exponential tail from there."""
    probabilities = np.array(PROBABILITIES)
    quantiles = np.maximum(np.quantile(shortfall, 1 - probabilities), 0)
    at_one_percent = quantiles[PROBABILITIES.index(LOW_PROBABILITY)]
    tail = np.array([exponential_tail(each) for each in PROBABILITIES])
    if at_one_percent < 0.1:  # a record with next to no error has no tail to measure
        return tail
    ratios: Array = quantiles / at_one_percent
    rarest = np.argmax(probabilities >= min(FEWEST_IN_TAIL / len(shortfall), LOW_PROBABILITY))
    ratios[:rarest] = np.maximum(ratios[:rarest], ratios[rarest] * tail[:rarest] / tail[rarest])
    return np.minimum(ratios, 20)


def _table(values: Array) -> Table:
    return tuple(map(tuple, values.round(3).tolist()))
