from pytest import approx

from tests.calibration.heel_accuracy import turning_ratios, wind_ratios
from tests.support.shared import reference


def test_the_heel_in_a_turn_of_known_radius_is_at_least_what_marin_measured(calculator):
    ratios = turning_ratios(calculator, reference("heel"))
    assert [1 <= round(ratio, 2) <= 1.25 for ratio in ratios["KVLCC2 by radius"]] == [True] * 3
    assert all(1 <= ratio < 2 for ratio in ratios["S175 by radius, steady"])


def test_a_turn_by_rudder_angle_falls_as_short_of_deep_water_as_the_manual_says(calculator):
    ratios = turning_ratios(calculator, reference("heel"))["KVLCC2 by rudder"]
    assert (min(ratios), max(ratios)) == approx((0.43, 0.84), abs=0.01)


def test_the_wind_heel_against_the_is_codes_weather_criterion(calculator):
    # ½ × 1.226 × 26² Pa × a mean drag of 0.9693 is 401.7 Pa, for the code's 504. Doubled, it meets the code's 1.5.
    ratios = wind_ratios(calculator)
    assert (*ratios["IS Code, steady"], *ratios["IS Code, gust"]) == approx((0.797, 1.063), abs=0.002)
