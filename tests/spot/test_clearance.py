import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, without

SITE = {"depth_m": 14.5, "water_level_m": 0}
REQUEST = Q_FLEX_REQUEST | {"site": SITE}
ESTIMATED = {"type": "lng_carrier", "containment": "membrane", "capacity_m3": 216_000}


def test_the_whole_budget_by_hand(calculator):
    ship = Q_FLEX | {"draught_density_kg_m3": 1025, "displacement_t": 148_830, "waterplane_coefficient": 0.88}
    rules = {"siltation_m": 0.2, "water_level_error_m": 0.05, "draught_error_m": 0.03}
    site = {"depth_m": 14.5, "water_level_m": 0.5, "water_density_kg_m3": 1000}
    reply = calculator.clearance(
        {"ship": ship, "speed_m_s": 5, "site": site, "rules": rules, "waves": {"allowance_m": 0.4}}
    )
    # Cb 0.7744: density 12.5 × 0.88 × 0.025; squat 2.4 × 1.61333 × 0.169895 / 0.911101
    expected = {"sounding": 0.1, "siltation": 0.2, "water_level_error": 0.05, "draught_error": 0.03}
    expected |= {"density": 0.275, "list": 0.05, "squat": 0.722, "waves": 0.4}
    assert {name: each["reserve_m"] for name, each in reply["allowances"].items()} == approx(expected, abs=1e-4)
    assert (reply["gross_ukc_m"], reply["net_ukc_m"], reply["verdict"]) == (2.5, approx(0.673, abs=1e-4), "go")
    criteria = {each["name"]: (each["required"], each["actual"]) for each in reply["criteria"]}
    assert criteria == {
        "net": approx((0.5, 0.673)),
        "gross": approx((1.25, 2.225)),
        "manoeuvring": approx((0.625, 1.073)),
    }


@pytest.mark.parametrize(
    ("rules", "failing"),
    [
        ({"min_net_ukc_m": 1.5}, "net"),
        ({"min_gross_ratio": 0.17}, "gross"),
        ({"min_manoeuvring_ratio": 0.12}, "manoeuvring"),
    ],
)
def test_each_criterion_alone_gives_no_go(calculator, rules, failing):
    reply = calculator.clearance(REQUEST | {"rules": rules})
    assert (reply["verdict"], [each["name"] for each in reply["criteria"] if not each["holds"]]) == ("no_go", [failing])


def test_a_criterion_that_is_met_exactly_holds(calculator):
    request = {"ship": Q_FLEX | {"draught_m": 12.3}, "speed_kn": 0, "site": {"depth_m": 13.53, "water_level_m": 0}}
    assert calculator.clearance(request)["verdict"] == "go"


def test_every_squat_method_is_reported_with_its_validity(calculator):
    squat = calculator.clearance(REQUEST | {"rules": {"squat_method": "envelope"}})["allowances"]["squat"]
    assert set(squat["methods"]) == {"icorels", "huuska", "barrass", "yoshimura", "eryuzlu", "roemisch"}
    assert squat["reserve_m"] == max(each["squat_m"] for each in squat["methods"].values())
    assert squat["methods"]["huuska"]["outside"] == ["B/T 4 is above 3.5", "L/T 24 is above 20.2"]
    assert squat["methods"]["barrass"]["in_range"]


def test_an_estimated_draught_never_gives_go(calculator):
    reply = calculator.clearance(
        REQUEST | {"ship": ESTIMATED | {"max_draught_m": 12.5}, "site": SITE | {"depth_m": 100}}
    )
    assert (reply["verdict"], reply["ask_for"][0]["field"]) == ("confirm", "draught_m")
    assert reply["reason"] == "The ship has not reported its draught"
    assert [(each["code"], each["at_best"]) for each in reply["doubts"]] == [("draught_not_given", "confirm")]
    assert (reply["max_speed_kn"] > 10, reply["max_draught_m"]) == (True, 12.5)


def test_a_kg_above_the_metacentre_never_gives_go(calculator):
    reply = calculator.clearance(
        {"ship": without(Q_FLEX, "gm_m") | {"kg_m": 26}, "speed_kn": 6, "site": SITE | {"depth_m": 30}}
    )
    assert (reply["verdict"], reply["ask_for"][0]["field"], "may_be_unstable" in codes(reply)) == (
        "confirm",
        "gm_m",
        True,
    )


def test_estimates_that_hold_only_at_their_best_give_confirm(calculator):
    reply = calculator.clearance(REQUEST | {"ship": ESTIMATED | {"draught_m": 12.5}, "site": SITE | {"depth_m": 14}})
    assert (reply["verdict"], reply["ask_for"][0]["field"]) == ("confirm", "gm_m")
    assert reply["net_ukc_low_m"] < 0.625 < reply["net_ukc_m"]


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"site": SITE | {"depth_m": 12}}, "aground"),
        ({"site": {"depth_m": 1, "water_level_m": -1}, "waves": {"height_m": 1, "period_s": 8}}, "aground"),
        (
            {
                "site": SITE | {"depth_m": 30, "channel": {"width_m": 70}},
                "speed_m_s": 8,
                "rules": {"squat_method": "icorels"},
            },
            "critical_speed",
        ),
        ({"speed_m_s": 20}, "critical_speed"),
        ({"site": SITE | {"channel": {"width_m": 40}}}, "channel_too_narrow"),
        ({"site": SITE | {"depth_m": 200}, "ship": Q_FLEX | {"gm_m": 0.01}}, "no_equilibrium"),
    ],
)
def test_where_the_physics_has_no_answer_it_is_no_go_with_finite_numbers(calculator, change, code):
    reply = calculator.clearance(REQUEST | change)
    assert reply["verdict"] == "no_go"
    assert code in codes(reply)
    assert "null" not in json.dumps(reply, allow_nan=False)


def test_an_unstated_density_counts_as_sea_water_with_a_warning(calculator):
    for site, is_warned in ((SITE, True), (SITE | {"water_density_kg_m3": 1025}, False)):
        warnings = calculator.clearance(REQUEST | {"site": site})["warnings"]
        assert any(each.get("field") == "site.water_density_kg_m3" for each in warnings) == is_warned


@pytest.mark.parametrize(
    ("change", "drift_deg"),
    [
        ({}, 0),
        ({"turn": {"rudder_deg": 10}}, 0),
        ({"drift_deg": -4}, 4),
        ({"turn": {"radius_m": 1000}, "drift_deg": 4}, 5.7106),
        ({"turn": {"radius_m": 1000}, "drift_deg": 7}, 7),
        ({"turn": {"rate_deg_min": -17.1887}}, 5.7106),  # 1,000 m at 5 m/s
    ],
)
def test_squat_takes_the_larger_of_the_given_drift_and_that_of_the_ships_turn(calculator, change, drift_deg):
    straight = {"ship": Q_FLEX, "speed_m_s": 5, "site": SITE}
    before, after = (calculator.clearance(each)["allowances"]["squat"] for each in (straight, straight | change))
    factor = 1 + 12.5 / 14.5 * (6 * math.sin(math.radians(drift_deg))) ** 2
    assert (after["drift_deg"], after["reserve_m"]) == approx((drift_deg, before["reserve_m"] * factor), abs=2e-4)
    assert after["methods"]["huuska"]["squat_m"] == after["reserve_m"]


def test_a_master_is_asked_for_the_ships_displacement_and_not_its_block_coefficient(calculator):
    reply = calculator.clearance(REQUEST | {"ship": without(Q_FLEX, "displacement_t")})
    asked = {each["field"]: each["could_save_m"] for each in reply["ask_for"]}
    assert (asked["displacement_t"] > 0, "block_coefficient" in asked) == (True, False)


def test_an_unstable_ship_is_no_go_for_that_reason(calculator):
    ship = without(Q_FLEX, "gm_m") | {"kg_m": 32}
    waves = {"height_m": 1, "period_s": 12}
    reply = calculator.clearance(REQUEST | {"ship": ship, "waves": waves, "site": SITE | {"depth_m": 40}})
    assert (reply["verdict"], reply["doubts"][0]["code"]) == ("no_go", "unstable")
    assert reply["doubts"][0]["message"].startswith(reply["reason"])


SHIPS = st.sampled_from(
    [
        Q_FLEX,
        ESTIMATED | {"draught_m": 11.0},
        without(Q_FLEX, "draught_m") | {"draught_fore_m": 12.0, "draught_aft_m": 12.9, "roll_period_s": 16},
        {"type": "tanker", "deadweight_t": 110_000, "draught_m": 13.0, "gm_m": 5.5},
    ]
)
SITES = st.fixed_dictionaries(
    {"depth_m": st.floats(13, 17), "water_level_m": st.floats(-0.5, 0.5), "water_density_kg_m3": st.floats(1000, 1025)},
    optional={"channel": st.just({"width_m": 260, "side_slope": 4, "trench_height_m": 6})},
)


@settings(max_examples=24)
@given(SHIPS, SITES, st.sampled_from([{}, {"waves": {"height_m": 0.8, "period_s": 8, "angle_deg": 40}}]))
def test_the_maxima_give_go_and_a_little_more_does_not(calculator, ship, site, waves):
    request = REQUEST | {"ship": ship, "site": site, **waves}
    reply = calculator.clearance(request)
    deepest = reply["ship_at_max_draught"]
    assert deepest.keys() - {"kg_error_m"} == ship.keys()
    at_maximum = calculator.clearance(request | {"ship": deepest})
    assert (at_maximum["verdict"], at_maximum["ship"]["draught_m"]["value"]) == ("go", reply["max_draught_m"])
    deeper = deepest | {
        key: deepest[key] + 0.02 for key in ("draught_m", "draught_fore_m", "draught_aft_m") if key in ship
    }
    if reply["max_draught_limited_by"] == "clearance":
        assert calculator.clearance(request | {"ship": deeper})["verdict"] != "go"
    if "max_speed_kn" in reply:
        verdicts = [
            calculator.clearance(without(request, "speed_m_s") | {"speed_kn": reply["max_speed_kn"] + more})["verdict"]
            for more in (0, 0.01)
        ]
        assert verdicts[0] == "go" != verdicts[1]
    else:
        assert reply["verdict"] != "go"


def test_loading_the_ship_deeper_adds_its_waterplane_to_its_weight(calculator):
    reply = calculator.clearance(REQUEST | {"site": SITE | {"depth_m": 15.5}})
    sinkage_m, ship = reply["max_draught_m"] - 12.5, reply["ship_at_max_draught"]
    assert sinkage_m > 1
    assert ship["displacement_t"] - 145_200 == approx(0.87 * 300 * 50 * sinkage_m, rel=0.01)
    assert (ship["kg_m"], ship["gm_m"] < 5.3, ship["windage"][0]["area_m2"] < 4300) == (17, True, True)


@pytest.mark.parametrize(
    ("known", "draught_m", "limit"), [({"max_draught_m": 13.007}, 13.0, "load_line"), ({"depth_m": 15}, 12.75, "hull")]
)
def test_in_deep_water_the_ship_sets_the_maximum_draught(calculator, known, draught_m, limit):
    reply = calculator.clearance(REQUEST | {"ship": Q_FLEX | known, "site": SITE | {"depth_m": 60}})
    assert (reply["max_draught_m"], reply["max_draught_limited_by"]) == (draught_m, limit)
    assert ("load_line_not_given" in codes(reply)) == (limit == "hull")


def test_the_maximum_draught_stops_at_the_top_of_the_ships_estimated_load_line(calculator):
    load_line = calculator.estimate({"ship": ESTIMATED})["ship"]["max_draught_m"]
    reply = calculator.clearance(REQUEST | {"ship": ESTIMATED | {"draught_m": 11}, "site": SITE | {"depth_m": 60}})
    assert load_line["high"] - 0.01 < reply["max_draught_m"] <= load_line["high"]


def test_where_no_draught_gives_go_none_is_named(calculator):
    reply = calculator.clearance(REQUEST | {"site": SITE | {"depth_m": 2}})
    assert reply.keys().isdisjoint(["max_draught_m", "ship_at_max_draught"])
    assert "no_max_draught" in codes(reply)
