from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from service.sea.tide.correction import corrected_levels, residuals_of
from service.sea.tide.harmonic import Tide
from service.sea.tide.surge import Autoregression
from tests.support.ships import HOUR, T0
from tests.support.tides import DAY, fitted_tide, levels, record

AHEAD_S = T0 + np.arange(0, 3 * DAY, 360)
PAST_S = T0 - np.arange(0, 8 * DAY, 360)[::-1]


@pytest.fixture(scope="module")
def tide():
    return fitted_tide()


def off_tide(tide, residual_m, time_s=PAST_S):
    return levels(time_s, tide.level_m(time_s) + residual_m)


def low_m(tide, observed=None, now_s=T0, **options):
    return corrected_levels(tide, AHEAD_S, observed, now_s, **options).low_m


def odd_gauge(tide, seed):
    """Weather, an offset, holes and a leap, at one of three steps."""
    rng = np.random.default_rng(seed)
    whole = record(9, T0 - 9 * DAY + HOUR, rng.choice([360, 600, HOUR]), seed, tide.level_m)
    leap_m = rng.normal(0, 0.5) * (whole.time_s > T0 - rng.uniform(0, 6) * HOUR)
    whole = levels(whole.time_s, whole.columns["level_m"] + rng.normal(0, 0.4) + leap_m)
    return whole.take(
        ((rng.random(len(whole)) < rng.choice([0.05, 0.6, 1])) & (whole.time_s < T0)) | (whole.time_s == T0)
    )


def test_a_second_order_process_by_hand():
    """Partials 0.8 and −0.5 are x = 1.2 x₁ − 0.5 x₂. With x₂ missing, the best guess is the correlation, 0.8."""
    process = Autoregression((0.8, -0.5))
    assert process.predict(np.array([1.0, 0.4])).residual_m[:3] == approx([1, 1.0, 0.7])
    alone = process.predict(np.array([1.0, np.nan]))
    assert alone.residual_m[1] == approx(0.8)
    assert alone.widening[1] == approx((1 - 0.5**2) ** -0.5)


def test_a_fresh_gauge_wins_water_and_the_gain_fades(tide):
    time_s = T0 + HOUR * np.array([1, 6, 200])
    found, alone = corrected_levels(tide, time_s, off_tide(tide, 0.2), T0), corrected_levels(tide, time_s)
    assert (found.residual_m, found.credited) == (approx(0.2), True)
    assert found.corrected_m[0] - found.expected_m[0] == approx(0.18, abs=0.03)
    assert found.allowance_m[0] < found.allowance_m[1]
    assert found.low_m[2] == approx(alone.low_m[2])


@pytest.mark.parametrize("fault", ["constants alone", "old", "no clock", "from the future", "a lone reading", "stuck"])
def test_a_favourable_residual_must_earn_its_credit(tide, fault):
    tide = replace(tide, surge=None) if fault == "constants alone" else tide
    observed = off_tide(tide, 0.3, PAST_S[-1:] if fault == "a lone reading" else PAST_S)
    if fault == "stuck":
        observed.columns["level_m"][-30:] = observed.columns["level_m"][-30]
    now_s = {"old": T0 + 2 * HOUR, "no clock": None, "from the future": T0 - HOUR}.get(fault, T0)
    assert (low_m(tide, observed, now_s) <= low_m(tide) + 1e-9).all()


@pytest.mark.parametrize("fitted", [True, False])
def test_an_unfavourable_residual_always_counts(tide, fitted):
    tide = tide if fitted else replace(tide, surge=None)
    observed = off_tide(tide, np.where(PAST_S >= T0 - HOUR, -1.9, 0))
    shortfall_m = tide.level_m(AHEAD_S) - low_m(tide, observed, T0 + 5 * HOUR)
    assert (shortfall_m[AHEAD_S <= T0 + 6 * HOUR] > 1.4).all()


def test_readings_say_nothing_of_a_time_long_before_them(tide):
    long_before_s = AHEAD_S - 30 * DAY
    found = corrected_levels(tide, long_before_s, off_tide(tide, 0.2), T0)
    assert found.low_m == approx(corrected_levels(tide, long_before_s).low_m, abs=1e-6)


def test_constants_alone_get_the_stated_default():
    assert corrected_levels(Tide(1.0), AHEAD_S).low_m == approx(0.4)
    assert (corrected_levels(Tide(1.0), AHEAD_S, probability=0.001).low_m < 0.1).all()


def test_a_leap_or_a_spike_earns_nothing(tide):
    before_m = low_m(tide, off_tide(tide, 0, PAST_S[:-10]), T0)
    for readings in (1, 10):
        leapt = off_tide(tide, np.where(np.arange(len(PAST_S))[::-1] < readings, 0.3, 0))
        assert (low_m(tide, leapt) <= np.maximum(before_m, low_m(tide, off_tide(tide, 0))) + 0.005).all()


def test_a_gauge_on_the_wrong_datum_is_implausible(tide):
    found = corrected_levels(tide, AHEAD_S, off_tide(tide, 5.0), T0)
    assert found.implausible
    assert (found.low_m - found.expected_m <= tide.surge.highest_m).all()


@pytest.mark.parametrize("seed", range(25))
def test_neither_lower_readings_nor_waiting_raise_the_low_level(tide, seed):
    observed, rng = odd_gauge(tide, seed), np.random.default_rng(seed)
    rows_s = T0 + HOUR * (rng.integers(-30, 10) + np.arange(40))
    forecast = off_tide(tide, rng.normal(0, 0.5), rows_s) if seed % 2 else None
    by_age = [low_m(tide, observed, T0 + hours * HOUR, forecast=forecast) for hours in (0, 1.4, 1.8, 3, 300)]
    lowered = [levels(observed.time_s, observed.columns["level_m"] - by_m) for by_m in (0, 0.01, 0.2, 1, 3)]
    assert np.diff(by_age, axis=0).max() < 1e-9
    assert np.diff([low_m(tide, each, forecast=forecast) for each in lowered], axis=0).max() < 1e-9


@pytest.mark.parametrize("seed", range(10))
def test_a_gauge_that_starts_to_stick_raises_nothing(tide, seed):
    observed = odd_gauge(tide, seed)
    before = corrected_levels(tide, AHEAD_S, observed, T0)
    for count in (1, 2, 5, 40):
        time_s = np.append(observed.time_s, T0 + 360 * np.arange(1, count + 1))
        repeated = levels(time_s, np.pad(observed.columns["level_m"], (0, count), "edge"))
        after = corrected_levels(tide, AHEAD_S, repeated, time_s[-1])
        assert (after.low_m <= before.low_m + 1e-9).all()
        assert (after.corrected_m <= before.corrected_m + 1e-9).all()


@pytest.mark.parametrize("surge_m", [0.6, -0.6])
def test_the_levels_have_no_step(tide, surge_m):
    time_s = T0 + np.arange(-DAY, 2 * DAY, 20)
    forecast = off_tide(tide, surge_m, T0 + HOUR * np.r_[3:12, 20:30])
    found = corrected_levels(tide, time_s, odd_gauge(tide, 4).take(slice(-8, None)), T0, forecast=forecast)
    for level_m in (found.expected_m, found.corrected_m, found.low_m):
        assert np.abs(np.diff(level_m - tide.level_m(time_s))).max() < 0.02


@pytest.mark.parametrize("first_hour", [-48, 0, 0.5])
@pytest.mark.parametrize("surge_m", [0.4, -0.4])
def test_a_surge_that_both_forecast_and_gauge_show_counts_once(tide, first_hour, surge_m):
    forecast = off_tide(tide, surge_m, T0 + HOUR * np.arange(first_hour, 80))
    found = corrected_levels(tide, AHEAD_S[10:], off_tide(tide, surge_m), T0, forecast=forecast)
    assert found.corrected_m - tide.level_m(AHEAD_S[10:]) == approx(surge_m)
    assert found.residual_m == approx(0, abs=1e-9)


def test_a_forecast_is_corrected_as_the_tide_is(tide):
    forecast = off_tide(tide, 0.5, T0 + HOUR * np.arange(-200, 80))
    assert low_m(tide, off_tide(tide, 0.2), forecast=forecast) == approx(low_m(tide, off_tide(tide, -0.3)) + 0.5)


@pytest.mark.parametrize(
    ("hours", "expected_m", "since_h"),
    [
        ([0, 1, 2], [0, 0.05, 0.11], 0),
        ([0, 1, 2], [0, 0.05, 0.09], None),
        ([0, 1, 2], [0, 0.2, 0], 0),
        ([0, 1], [0, 0.2], None),
        ([0, 1], [0, 0.4], 0),
        ([0, 6, 12], None, None),
        ([0, 6, 12.1], None, 0),
        ([0, 1, 2], [np.nan, 0, 0.05], None),
    ],
)
def test_when_a_gauge_is_stuck(hours, expected_m, since_h):
    expected_m = None if expected_m is None else np.array(expected_m, dtype=float)
    assert stuck(levels(np.array(hours) * HOUR, 1.0), expected_m) == since_h


def test_a_reading_that_differs_ends_it():
    assert stuck(levels(HOUR * np.arange(20), np.append(np.ones(19), 1.01))) is None


def stuck(observed, expected_m=None):
    return residuals_of(observed, observed.columns["level_m"], expected_m).stuck_since_s
