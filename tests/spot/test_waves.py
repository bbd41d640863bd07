import math

import numpy as np
import pytest
from pytest import approx

from service.allowances.motion.panel import LATTICES
from tests.support.ships import codes

TANKER = {"type": "tanker", "lpp_m": 239, "beam_m": 42, "draught_m": 13, "block_coefficient": 0.82, "gm_m": 5}
BARGE = TANKER | {"beam_m": 64, "draught_m": 7, "gm_m": 30}
SWELL = {"height_m": 1, "period_s": 13, "angle_deg": 90}


def request(waves=SWELL, ship=TANKER, depth_m=20, speed_kn=6, **rules):
    site = {"depth_m": depth_m, "water_level_m": 0}
    return {"ship": ship, "speed_kn": speed_kn, "site": site, "waves": waves, "rules": rules}


@pytest.fixture
def allowances_m(calculator):
    return lambda *a, **k: calculator.clearance_batch(request(*a, **k))["allowances"]["waves"]["reserve_m"]


def doubted(reply):
    return [each["code"] for each in reply["doubts"]]


def test_in_a_very_long_wave_the_ship_moves_with_the_water(calculator):
    """The significant amplitude is then half the significant height, and the ends add 3 % by following the slope."""
    coaster = {"type": "tanker", "lpp_m": 60, "beam_m": 11, "draught_m": 4, "block_coefficient": 0.75, "gm_m": 1}
    waves = {"height_m": 2, "period_s": 28, "angle_deg": 0}
    working = calculator.clearance(request(waves, coaster, 500, 0))["allowances"]["waves"]
    assert [working[place]["significant_m"] for place in ("bow", "stern", "bilge")] == approx(
        [1.03, 1.03, 1.01], abs=0.02
    )


def test_an_estimated_response_has_a_band_even_for_a_ship_that_reported_everything(calculator):
    ship = TANKER | {"waterplane_coefficient": 0.9, "roll_period_s": 14}
    reply = calculator.clearance(request(ship=ship))
    working = reply["allowances"]["waves"]
    assert working["reserve_high_m"] == approx(1.3 * working["reserve_m"], abs=2e-4)
    assert reply["net_ukc_m"] - reply["net_ukc_low_m"] == approx(0.3 * working["reserve_m"], abs=2e-4)
    assert (reply["verdict"], reply["doubts"], "waves_deep_water_method" in codes(reply)) == ("go", [], False)


@pytest.mark.parametrize("roll_period_s", [11, 17])
def test_in_deep_water_the_ship_rolls_most_near_its_reported_period(allowances_m, roll_period_s):
    periods_s = np.arange(8, 22, 0.25)
    found_m = allowances_m(SWELL | {"period_s": periods_s.tolist()}, TANKER | {"roll_period_s": roll_period_s}, 900, 0)
    assert periods_s[found_m.argmax()] == approx(roll_period_s, rel=0.08)


@pytest.mark.parametrize("roll_period_s", [5, 40])
def test_a_roll_period_that_contradicts_the_ships_gm_does_not_hide_its_resonance(calculator, roll_period_s):
    usual, odd = (
        calculator.clearance(request(SWELL | {"period_s": 15}, ship))
        for ship in (TANKER, TANKER | {"roll_period_s": roll_period_s})
    )
    assert odd["allowances"]["waves"]["reserve_m"] < 0.9 * usual["allowances"]["waves"]["reserve_m"]
    assert odd["net_ukc_low_m"] <= usual["net_ukc_low_m"]
    assert ("particulars_disagree" in codes(odd), "particulars_disagree" in codes(usual)) == (True, False)


def test_the_unfavourable_end_covers_every_gm_of_the_ships_band(calculator):
    unknown = {key: value for key, value in TANKER.items() if key != "gm_m"}
    reply = calculator.clearance(request(ship=unknown))
    band = reply["ship"]["gm_m"]
    for gm_m in np.linspace(band["low"], band["high"], 7).tolist():
        known = calculator.clearance(request(ship=TANKER | {"gm_m": gm_m}))["allowances"]["waves"]
        assert known["reserve_high_m"] <= 1.04 * reply["allowances"]["waves"]["reserve_high_m"]


@pytest.mark.parametrize("method", ["panel", "jensen"])
def test_the_energies_of_a_sea_and_a_swell_add(calculator, method):
    sea = {"height_m": 2, "period_s": 8, "angle_deg": 70}
    swell = {"swell_height_m": 0.7, "swell_period_s": 15, "swell_angle_deg": -120}
    one, other, both = (
        calculator.clearance(request(waves, wave_method=method))["allowances"]["waves"]
        for waves in (sea, swell, sea | swell)
    )
    for place in ("bow", "stern", "bilge"):
        expected_m = math.hypot(one[place]["significant_m"], other[place]["significant_m"])
        assert both[place]["significant_m"] == approx(expected_m, abs=2e-4)
    assert max(one["reserve_m"], other["reserve_m"]) < both["reserve_m"] < one["reserve_m"] + other["reserve_m"]


def test_a_swell_without_an_angle_comes_from_the_worst(allowances_m):
    swell = {"swell_height_m": 1, "swell_period_s": 13}
    assert allowances_m(swell)[0] == approx(max(allowances_m(SWELL | {"angle_deg": list(range(0, 181, 5))})), rel=0.01)


@pytest.mark.parametrize(
    ("waves", "field"),
    [
        (SWELL | {"swell_height_m": 1}, "waves.swell_period_s"),
        ({"angle_deg": 3, "swell_height_m": 1, "swell_period_s": 9}, "waves.height_m"),
        ({"allowance_m": 1, "swell_height_m": 1}, "waves.allowance_m"),
    ],
)
def test_half_a_train_of_waves_is_refused(api, waves, field):
    assert api.post("/v1/clearance", json=request(waves)).json["errors"][0]["field"] == field


def test_spreading_evens_out_the_angles_of_the_train_that_it_is_for(allowances_m):
    waves = SWELL | {"angle_deg": [0, 90]}
    long_m, short_m = allowances_m(waves), allowances_m(waves, wave_spreading_deg=30)
    assert long_m[0] < short_m[0] < short_m[1] < long_m[1]
    assert allowances_m(waves, swell_spreading_deg=30).tolist() == long_m.tolist()


@pytest.mark.parametrize("method", ["panel", "jensen"])
@pytest.mark.parametrize(
    ("name", "values"), [("draught_m", np.arange(13.5, 16, 0.02)), ("beam_m", np.arange(34, 44, 0.1))]
)
def test_no_jump_along_draught_or_beam(allowances_m, method, name, values):
    waves = SWELL | {"angle_deg": [30, 90, 140]}
    found_m = np.array([allowances_m(waves, TANKER | {name: each}, wave_method=method) for each in values.tolist()])
    assert np.abs(np.diff(np.log(found_m), axis=0)).max() < 0.03


@pytest.mark.parametrize(
    "along", [{"depth_m": np.geomspace(13.1, 900, 4000).tolist()}, {"speed_kn": np.arange(0, 22, 0.02).tolist()}]
)
@pytest.mark.parametrize("angle_deg", [20, 90, 140])
def test_no_jump_along_depth_or_speed(allowances_m, along, angle_deg):
    assert np.abs(np.diff(allowances_m(SWELL | {"angle_deg": angle_deg}, **along))).max() < 0.015


def test_a_result_does_not_depend_on_what_was_asked_before(allowances_m):
    chance = np.random.default_rng(2)
    depths_m, angles_deg = chance.uniform(14, 30, 60).tolist(), chance.uniform(0, 180, 60).tolist()
    together = allowances_m(SWELL | {"angle_deg": angles_deg, "height_m": 25}, depth_m=depths_m)
    for depth_m, angle_deg, expected_m in zip(depths_m, angles_deg, together, strict=True):
        LATTICES.clear()
        assert allowances_m(SWELL | {"angle_deg": angle_deg, "height_m": 25}, depth_m=depth_m)[0] == expected_m


@pytest.mark.parametrize(
    ("waves", "depth_m", "verdict"),
    [(SWELL, 16, "confirm"), (SWELL | {"height_m": 0.02}, 9, "go"), (SWELL, 200, "go")],
)
def test_a_hull_outside_the_tables_is_in_doubt_where_waves_matter(calculator, waves, depth_m, verdict):
    reply = calculator.clearance(request(waves, BARGE, depth_m))
    assert (reply["verdict"], doubted(reply)) == (verdict, ["waves_outside_tables"] * (verdict == "confirm"))
    assert reply["reason"].startswith("The wave tables do not cover this hull") == (verdict == "confirm")
    assert ("waves_nearest_hull" in codes(reply), "max_speed_kn" in reply) == (True, True)


def test_less_water_than_the_tables_hold_is_in_doubt(calculator):
    rules = {"min_gross_ratio": 0, "min_manoeuvring_m": 0, "min_manoeuvring_ratio": 0, "min_net_ukc_m": 0}
    waves = SWELL | {"height_m": 0.3}
    reply = calculator.clearance_batch(request(waves, depth_m=[13.6, 13.7], speed_kn=0, **rules))
    assert (reply["verdict"], doubted(reply)) == (["confirm", "go"], ["waves_outside_tables"])


def test_jensen_is_in_doubt_in_beam_or_quartering_swell(calculator):
    waves = {"height_m": 0.5, "period_s": [13, 13, 13, 13, 13, 6], "angle_deg": [0, 45, 90, 135, 180, 90]}
    reply = calculator.clearance_batch(request(waves, depth_m=17, wave_method="jensen"))
    assert reply["verdict"] == ["go", "confirm", "confirm", "confirm", "go", "go"]
    assert (doubted(reply), "waves_deep_water_method" in codes(reply)) == (["wave_method_unsafe"], True)
