"""Squat against the towing tank."""

from service.allowances.squat import METHODS
from tests.calibration import squat_tank
from tests.support.shared import ROOT, reference


def test_huuska_is_the_safest_single_method_on_a_central_course_but_can_fall_short_near_a_bank():
    by_method, central = squat_tank.ratios(reference("ships/squat-near-banks.csv"))
    assert max(METHODS, key=lambda name: by_method[name][central].min()) == "huuska"
    assert 0.8 < by_method["huuska"][~central].min() < 1


def test_with_drift_the_default_is_never_under_the_measured_squat_nor_far_over():
    ratios = squat_tank.ratios(reference("ships/squat-with-drift.csv"))[0]["huuska"]
    assert ratios.min() >= 1
    assert ratios.mean() <= 1.6


def test_the_docs_show_todays_squat_table():
    runs = squat_tank.groups(reference("ships/squat-near-banks.csv"), reference("ships/squat-with-drift.csv"))
    assert squat_tank.table(runs) in (ROOT / "docs/methods/measurements.md").read_text()
