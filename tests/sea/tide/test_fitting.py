import math

import numpy as np
import pytest
from pytest import approx

from service.sea.tide.fitting import fit_tide
from service.sea.tide.skill import skill_on
from ship_models.findings import InvalidInputError
from tests.calibration import tide_skill
from tests.support.ships import HOUR, T0
from tests.support.tides import DAY, HOURLY_M, KEEPS, fitted_tide, levels, record, true_tide_m

NEXT_MONTH_S = T0 + np.arange(0, 30 * DAY, HOUR)


def fit(series):
    tide, notices = fit_tide(series)
    return tide, {notice.code for notice in notices}


def rms_off_m(tide, time_s=NEXT_MONTH_S):
    return math.sqrt(np.mean((tide.level_m(time_s) - true_tide_m(time_s)) ** 2))


def test_a_year_gives_the_tide_and_the_weather_that_made_it():
    tide = fitted_tide()
    assert rms_off_m(tide) < 0.05
    assert tide.surge.partial_autocorrelations[0] == approx(KEEPS, abs=0.03)
    # The weather is Gaussian, so 1 % lies 2.33 σ out. A year's record adds 15 %.
    first_m, *_, alone_m = np.mean(tide.surge.allowances_m, axis=0)
    assert first_m == approx(1.15 * 2.33 * HOURLY_M, rel=0.1)
    assert alone_m == approx(1.15 * 2.33 * HOURLY_M / math.sqrt(1 - KEEPS**2), rel=0.15)


@pytest.mark.parametrize("probability", [0.01, 0.1])
def test_the_low_level_is_missed_as_seldom_as_the_port_chose(probability):
    skill = skill_on(fitted_tide(), record(45, seed=2), probability)
    assert probability / 10 < skill.by_lead_h[1].score().missed_share < 1.5 * probability


def test_gaps_spikes_and_a_stuck_spell_leave_the_fit_as_it_was():
    clean = record(120, T0 - 120 * DAY, step_s=360)
    level_m = clean.columns["level_m"].copy()
    level_m[500::701] += 4
    level_m[900::907] -= 3
    level_m[5000:5800] = level_m[5000]
    kept = np.random.default_rng(3).random(len(clean)) > 0.2
    kept[9000:10_000] = False
    tide, codes = fit(levels(clean.time_s, level_m).take(kept))
    assert codes == {"spike_dropped", "stuck_readings_dropped", "short_record"}
    expected = fit(clean)[0]
    assert rms_off_m(tide) == approx(rms_off_m(expected), abs=0.02)
    assert tide.surge.hourly_error_m == approx(expected.surge.hourly_error_m, rel=0.1)


def test_a_month_gets_fewer_constituents_and_wider_allowances():
    tide, codes = fit(record(30, T0 - 30 * DAY))
    assert "short_record" in codes
    assert not {"K2", "P1", "SA"} & {constant.name for constant in tide.constants}
    assert rms_off_m(tide, NEXT_MONTH_S + 200 * DAY) < 0.2
    assert (np.array(tide.surge.allowances_m) > fitted_tide().surge.allowances_m).all()


def test_two_short_spells_far_apart_are_not_taken_for_a_long_record():
    whole = record(420, T0 - 420 * DAY)
    tide, codes = fit(whole.take((whole.time_s - whole.time_s[0]) % (400 * DAY) < 16 * DAY))
    assert "short_record" in codes
    assert rms_off_m(tide) < 0.25


def test_a_model_from_a_coarse_record_is_safe_on_a_finer_gauge():
    tide, codes = fit(record(366, T0 - 366 * DAY, step_s=3 * HOUR))
    assert "coarse_record" in codes
    score = skill_on(tide, record(15, seed=2), 0.01).by_lead_h[1].score()
    assert score.rms_m < 1.5 * HOURLY_M
    assert score.missed_share < 0.02


def test_a_port_with_no_tide_is_corrected_about_its_mean_level():
    tide, _ = fit(record(366, T0 - 366 * DAY, tide_m=lambda time_s: 0.05))
    assert tide.mean_m == approx(0.05, abs=0.02)
    assert tide.level_m(NEXT_MONTH_S).std() < 0.05
    skill = skill_on(tide, record(15, seed=2, tide_m=lambda time_s: 0.05), 0.01)
    assert skill.by_lead_h[1].score().rms_m == approx(HOURLY_M, rel=0.2)


def test_a_prediction_is_no_record_of_errors():
    time_s = T0 + np.arange(0, 60 * DAY, HOUR)
    tide, codes = fit(levels(time_s, true_tide_m(time_s)))
    assert "record_without_weather" in codes
    assert tide.surge is None


def test_a_change_of_datum_within_the_record_is_named():
    whole = record(200)
    assert (
        "mean_level_shifts" in fit(levels(whole.time_s, whole.columns["level_m"] + (whole.time_s > T0 + 91 * DAY)))[1]
    )


@pytest.mark.parametrize(
    ("series", "cause"),
    [
        (record(14), "too short"),
        (record(1).take(slice(1)), "too short"),
        (levels(record(90).time_s, 1.0), "too short"),
        (record(400, step_s=DAY), "24 hours apart"),
    ],
    ids=["a fortnight", "one reading", "stuck throughout", "daily"],
)
def test_what_cannot_be_fitted(series, cause):
    with pytest.raises(InvalidInputError, match=cause):
        fit_tide(series)


@pytest.mark.parametrize(
    ("station", "rms_mm", "allowances_m"),
    [
        ("Hoek van Holland", (71, 114, 147, 200, 236), (0.18, 0.27)),
        ("Providence", (55, 84, 94, 119, 136), (0.14, 0.23)),
    ],
)
def test_against_a_regression_for_each_lead_on_real_records(station, rms_mm, allowances_m):
    """From one hour in thirteen, so with room for chance. `tide_skill` tries them all."""
    trials = list(tide_skill.later_skill(station, 2000).by_lead_h.values())
    for trial, regression_mm in zip(trials, rms_mm, strict=True):
        assert 1000 * trial.score().rms_m < 1.1 * regression_mm
    for trial, allowance_m in zip(trials, allowances_m, strict=False):
        assert trial.score().allowance_m < 1.2 * allowance_m
        assert max(tide_skill.missed_shares(trial)) < 0.02
