"""The ship's own speeds and tugs, the way out, the berth, the abort point and the speed plan."""

import random

import numpy as np
import pytest
from pytest import approx

from service.schemas.times import unix_s
from ship_models.findings import InvalidInputError
from tests.support.bar import CARRIER, at, bar_port, change_of_speed_s
from tests.support.ships import HOUR, T0, codes, series, sine

KNOT = 1852 / 3600
HALF_M = 5565.3
SEA_S, BAR_S = HALF_M / (10 * KNOT) + change_of_speed_s(10, 7), HALF_M / (7 * KNOT)
TIDE = series(140, 360, level_m=sine(1.5, mean=1))


def port_with(berth=None, sea=(), bar=()):
    port = bar_port()
    route = port["routes"][0]
    route["waypoints"][1]["abort"] = True
    route["legs"] = [route["legs"][0] | dict(sea), route["legs"][1] | dict(bar)]
    route |= {"berth": berth} if berth else {}
    return port


def request(port=None, level=TIDE, hours=24, **keys):
    return {
        "ship": CARRIER,
        "port": port or port_with(),
        "from": at(0),
        "to": at(hours),
        "forecast": {"water_level": [level]},
    } | keys


def seconds(time):
    return unix_s(time) - T0


def test_the_ships_own_speeds_tugs_and_list_are_those_of_a_single_check(calculator):
    own = {"speed_kn": 5, "tugs": [{"pull_t": 80}]}
    listed = {"constant_list": {"list_deg": 0.5}}
    passage = calculator.plan(request(level=series(30, level_m=2), legs=[{}, own], **listed))["passage"]
    single = calculator.clearance({"ship": CARRIER, **own, **listed, "site": {"depth_m": 12.8, "water_level_m": 2}})
    assert passage["least_net_ukc_m"] == single["net_ukc_m"]
    assert seconds(passage["arrival"]) == approx(
        HALF_M / (10 * KNOT) + change_of_speed_s(10, 5) + HALF_M / (5 * KNOT), abs=1
    )


@pytest.mark.parametrize(
    ("legs", "field", "words"), [([{}], "legs", "the 2 legs"), ([{"speed_kn": 13}, {}], "legs.0", "at most 12.0 kn")]
)
def test_legs_that_the_route_does_not_allow_are_refused(calculator, legs, field, words):
    with pytest.raises(InvalidInputError, match=words) as refusal:
        calculator.plan(request(port_with(sea={"max_speed_kn": 12}), legs=legs))
    assert refusal.value.problems[0].field == field


def test_outward_the_ship_sails_the_route_backwards_with_its_legs_in_the_routes_order(calculator):
    backwards = bar_port()
    route = backwards["routes"][0]
    route |= {"waypoints": route["waypoints"][::-1], "legs": [route["legs"][1] | {"speed_kn": 6}, route["legs"][0]]}
    wind = {"stated": {"wind": {"speed_m_s": 15, "from_deg": 40}}}
    outward = calculator.plan(request(direction="out", legs=[{}, {"speed_kn": 6}], **wind))
    assert outward["windows"] == calculator.plan(request(backwards, **wind))["windows"]
    assert [(leg["leg"], leg["start_name"]) for leg in outward["passage"]["legs"]] == [(1, "Heads"), (0, "Buoy")]


@pytest.mark.parametrize("seed", range(6))
def test_the_stay_against_a_brute_force_search(calculator, seed):
    chance = random.Random(seed)
    stay_s, after_m, depth_m = chance.uniform(3, 7) * HOUR, chance.uniform(9.5, 12.4), chance.uniform(12.9, 13.4)
    port = port_with({"depth_m": depth_m}, bar={"depth_m": 20})
    reply = calculator.plan(request(port, stay_s=stay_s, draught_after_m=after_m))
    # At rest only the gross criterion binds: a tenth of the ship's draught.
    departures_s, share = np.arange(0, 24 * HOUR + 1, 30), np.linspace(0, 1, 400)
    level_m = 1 + 1.5 * np.sin(2 * np.pi * (departures_s[:, None] + SEA_S + BAR_S + share * stay_s) / 44_714)
    # Loading ends two hours early, and discharge starts after four.
    hours_s = (0, stay_s - 2 * HOUR) if after_m > 12 else (4 * HOUR, stay_s)
    done = np.interp(share * stay_s, hours_s, (0, 1)) if stay_s > 4 * HOUR else after_m > 12
    margin_m = (depth_m + level_m - 1.1 * (12 + done * (after_m - 12))).min(axis=1)
    offered = np.zeros(len(departures_s), dtype=bool)
    for window in reply["windows"]:
        offered |= (departures_s >= seconds(window["start"])) & (departures_s <= seconds(window["end"]))
    assert offered.any()
    assert margin_m[offered].min() > -0.001
    assert margin_m[~offered].max() < 0.04
    assert {period["code"] for period in reply["closed"]} == {"berth"}


def test_a_stay_that_is_not_given_is_a_day_at_the_ships_draught_on_arrival(calculator):
    reply = calculator.plan(request(port_with({"depth_m": 13.5})))
    assert (reply["windows"], reply["passage"]["berth"]["verdict"]) == ([], "no_go")
    assert reply["passage"]["berth"]["water_level_m"] == approx(-0.5, abs=0.002)
    assert {"stay_s", "draught_after_m"} <= {warning.get("field") for warning in reply["warnings"]}
    own_rules = port_with({"depth_m": 13.5, "min_gross_ratio": 0.05})
    assert calculator.plan(request(own_rules))["passage"]["verdict"] == "go"


def test_levels_that_end_during_the_ships_stay_give_no_window(calculator):
    reply = calculator.plan(request(port_with({"depth_m": 20}), series(20, level_m=2), 12, stay_s=12 * HOUR))
    assert seconds(reply["windows"][0]["end"]) == approx(8 * HOUR - SEA_S - BAR_S, abs=120)
    assert [(period["verdict"], period["code"]) for period in reply["closed"]] == [("unknown", "no_water_level")]


def test_the_berth_limits_the_ships_maximum_draught(calculator):
    reply = calculator.plan(request(port_with({"depth_m": 13.8}), departure=at(2), stay_s=13 * HOUR))
    assert reply["passage"]["max_draught_m"] == approx((13.8 - 0.5) / 1.1, abs=0.011)


def test_the_ship_could_next_leave_at_the_first_outward_window_after_its_stay(calculator):
    passage = calculator.plan(request(port_with({"depth_m": 20}), departure=at(2), stay_s=6 * HOUR))["passage"]
    outward = calculator.plan(request(direction="out", **{"from": passage["berth"]["end"]}))
    assert passage["next_departure"]["start"] == outward["windows"][0]["start"] > passage["berth"]["end"]
    light = calculator.plan(request(port_with({"depth_m": 20}), departure=at(2), stay_s=6 * HOUR, draught_after_m=9.5))
    assert 0 <= unix_s(light["passage"]["next_departure"]["start"]) - unix_s(passage["berth"]["end"]) <= 60


def test_a_wait_for_the_way_out_through_a_low_water_is_part_of_the_stay(calculator):
    reply = calculator.plan(request(port_with({"depth_m": 13.3}), departure=at(2), stay_s=4.2 * HOUR))
    assert (reply["passage"]["verdict"], "berth_unsafe_after_stay" in codes(reply)) == ("confirm", True)
    assert [doubt["code"] for doubt in reply["passage"]["doubts"]] == ["cannot_wait_afloat"]


def test_the_abort_point_has_the_ships_time_and_that_of_the_windows_last_departure(calculator):
    reply = calculator.plan(request(departure=at(2)))
    point = reply["passage"]["abort_point"]
    assert (point["name"], seconds(point["time"])) == ("Buoy", approx(2 * HOUR + SEA_S, abs=1))
    assert seconds(point["latest"]) == approx(seconds(reply["windows"][0]["end"]) + SEA_S, abs=1)
    assert "latest" not in calculator.plan(request(departure=at(9)))["passage"]["abort_point"]
    assert calculator.plan(request(start_distance_m=7000))["passage"]["abort_point"]["passed"]


@pytest.mark.parametrize("side", ["start", "end"])
def test_a_speed_plan_opens_a_departure_just_outside_a_window_and_passes_the_ordinary_check(calculator, side):
    port = port_with(sea={"min_speed_kn": 5, "max_speed_kn": 15}, bar={"min_speed_kn": 5, "max_speed_kn": 9})
    edge_h = seconds(calculator.plan(request(port))["windows"][1][side]) / HOUR
    closed = request(port, departure=at(round(edge_h + (-0.25 if side == "start" else 0.07), 2)))
    passage = calculator.plan(closed)["passage"]
    offered = passage["speed_plan"]
    checked = calculator.plan(closed | {"legs": offered["legs"]})["passage"]
    assert (passage["verdict"], checked["verdict"], checked["max_draught_m"]) == (
        "no_go",
        "go",
        offered["max_draught_m"],
    )


def test_a_speed_plan_slows_the_ship_only_where_that_wins_draught(calculator):
    port = port_with(sea={"min_speed_kn": 5}, bar={"speed_kn": 10, "min_speed_kn": 6})
    passage = calculator.plan(request(port, series(30, level_m=1), ship=CARRIER | {"max_draught_m": 13}))["passage"]
    sea, bar = passage["speed_plan"]["legs"]
    assert (sea["speed_kn"], bar["speed_kn"] < 10) == (10, True)
    assert passage["speed_plan"]["max_draught_m"] > passage["max_draught_m"]


def test_no_speed_plan_is_offered_where_none_would_pass(calculator):
    reply = calculator.plan(request(port_with(bar={"min_speed_kn": 4}), series(30, level_m=0)))
    assert "speed_plan" not in reply["passage"]


@pytest.mark.parametrize(
    ("after_m", "codes"), [(9.3, []), (1.12, ["implausible_draught"]), (16, ["implausible_draught", "cannot_leave"])]
)
def test_the_ships_draught_after_the_stay_must_be_one_that_it_can_have(calculator, after_m, codes):
    call = {"departure": at(2), "stay_s": 20 * HOUR, "draught_after_m": after_m}
    passage = calculator.plan(request(port_with({"depth_m": 25}), **call))["passage"]
    assert (passage["verdict"], [doubt["code"] for doubt in passage["doubts"]]) == ("confirm" if codes else "go", codes)


def test_on_a_falling_tide_a_speed_plan_uses_the_top_of_a_deep_legs_range(calculator):
    ebb, ship = series(6, level_m=lambda t: 1.8 - t / HOUR * 0.9), CARRIER | {"max_draught_m": 14}
    reply = calculator.plan(request(port_with(sea={"max_speed_kn": 13}), ebb, 1, ship=ship, departure=at(0)))
    assert reply["passage"]["speed_plan"]["legs"][0]["speed_kn"] > 12
