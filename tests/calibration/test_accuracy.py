"""The estimates against real ships."""

from statistics import mean

import pytest

from ship_models.plugins.calibrated.corrections import FITTED
from tests.calibration.check_data import draught_checks, stability_checks
from tests.calibration.fit import fit
from tests.calibration.leave_one_out import leave_one_out
from tests.calibration.real_ships import real_ships
from tests.support.shared import reference


@pytest.fixture(scope="module")
def ships():
    return real_ships(reference("ships/real-ships.csv"))


@pytest.fixture(scope="module")
def trials(ships):
    return [trial for trial in leave_one_out(ships) if trial.start == "size" and trial.name != "depth_m"]


def test_the_shipped_coefficients_are_those_of_the_fit(ships):
    assert fit(ships) == FITTED


@pytest.mark.parametrize(
    ("family", "name", "limit"),
    [
        ("lng_carrier", "loa_m", 0.04),
        ("lng_carrier", "beam_m", 0.03),
        ("lng_carrier", "max_draught_m", 0.06),
        *(("deadweight_carrier", name, 0.05) for name in ("loa_m", "beam_m", "max_draught_m")),
    ],
)
def test_mean_error_on_unseen_ships(trials, family, name, limit):
    assert mean(trial.error for trial in trials if (trial.family, trial.name) == (family, name)) <= limit


def test_the_ranges_hold_nine_real_values_in_ten_and_stay_narrow(trials):
    assert mean(trial.held for trial in trials) >= 0.9
    assert mean(trial.half_width for trial in trials) <= 0.12


@pytest.mark.parametrize("containment", ["moss", "membrane"])
def test_lng_carriers_load_lines_that_the_fit_never_saw(containment):
    checks = [check for check in draught_checks(reference("ships/lng-draughts.csv")) if check.kind == containment]
    assert max(abs(check.error) for check in checks) <= 0.06


def test_the_ranges_of_kg_and_gm_hold_the_few_figures_that_there_are():
    checks = stability_checks(reference("ships/stability.csv"))
    assert len(checks) == 10
    assert [check for check in checks if not check.held] == []
