import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, codes, without

BY_CAPACITY = {"type": "lng_carrier", "capacity_m3": 216_000}
CURVE = [{"heel_deg": heel, "gz_m": gz} for heel, gz in ((0, 0), (10, 1.0), (20, 1.5), (30, 1.2))]


def test_from_capacity_alone(calculator):
    reply = calculator.list_reserve(Q_FLEX_REQUEST | {"ship": BY_CAPACITY})
    assert reply["total_m"] == approx(0.2166, abs=0.05)
    assert reply["total_m"] < reply["total_high_m"] < 1
    assert reply["ask_for"][0]["field"] == "gm_m"
    savings = [question["could_save_m"] for question in reply["ask_for"]]
    assert savings == sorted(savings, reverse=True)
    assert all(reply["ship"][question["field"]]["source"] == "estimated" for question in reply["ask_for"])


def test_the_high_total_is_the_total_at_the_unfavourable_end(calculator):
    reply = calculator.list_reserve(Q_FLEX_REQUEST | {"ship": without(Q_FLEX, "gm_m")})
    at_low_gm = calculator.list_reserve(Q_FLEX_REQUEST | {"ship": Q_FLEX | {"gm_m": reply["ship"]["gm_m"]["low"]}})
    assert reply["total_high_m"] == approx(at_low_gm["total_m"], abs=1e-4)
    assert reply["ask_for"] == [
        {"field": "gm_m", "could_save_m": approx(reply["total_high_m"] - reply["total_m"], abs=2e-4)}
    ]


def test_a_current_heels_the_ship_only_when_it_is_sudden(calculator):
    def current(**more):
        return calculator.list_reserve({"ship": Q_FLEX, "current": {"speed_m_s": 1, "angle_deg": 30, **more}})[
            "components"
        ]["current"]

    assert current()["reserve_m"] == 0
    # ½ × 1000 × 3 × 300 × 12.5 × 0.5² N; × 10.75 m; over 145,200 t × 5.3 m; × 25 m
    assert (current(sudden=True)["force_n"], current(sudden=True)["reserve_m"]) == (
        approx(1_406_250),
        approx(0.0501, abs=1e-4),
    )


def test_a_known_list_adds_to_the_constant_reserve(calculator):
    reply = calculator.list_reserve({"ship": Q_FLEX, "constant_list": {"reserve_m": 0.03, "list_deg": -0.5}})
    assert reply["total_m"] == approx(0.03 + 25 * math.sin(math.radians(0.5)), abs=1e-4)
    assert {w["field"] for w in reply["warnings"] if w["code"] == "condition_not_given"} == {
        "wind",
        "current",
        "turn",
        "tugs",
    }


@pytest.mark.parametrize(
    "turn", [{"rudder_deg": -10}, {"radius_m": 2963}, {"rate_deg_min": -math.degrees(3.3 / 2963) * 60}]
)
def test_one_turn_in_three_ways_and_to_either_side(calculator, turn):
    mirrored = {
        "turn": turn,
        "wind": {"speed_kn": 10 * 3600 / 1852, "angle_deg": 270},
        "tugs": [{"pull_t": 100, "angle_deg": a} for a in (-45, 135)],
    }
    assert calculator.list_reserve(Q_FLEX_REQUEST | mirrored)["total_m"] == 0.2166


def test_another_ships_radius_is_interpolated_in_curvature_and_scaled(calculator):
    ship = without(Q_FLEX, "displacement_t") | {"lpp_m": 270}
    reply = calculator.list_reserve({"ship": ship, "speed_kn": 6, "turn": {"rudder_deg": 7.5}})
    assert reply["components"]["turning"]["radius_m"] == approx(0.9 * 2 / (1 / 5979 + 1 / 2963))
    assert "turn_radius_scaled" in codes(reply)


def test_a_low_centre_of_gravity_still_drops_a_bilge(calculator):
    reply = calculator.list_reserve({"ship": Q_FLEX | {"kg_m": 4.25}, "speed_kn": 12, "turn": {"radius_m": 500}})
    assert reply["components"]["turning"]["lever_m"] == 2
    assert "stability_does_not_fit_hull" in codes(reply)


def pulled(levers_m, **ship):
    """With tugs whose heeling levers are as given, on a ship of 10,000 t whose towing point is 10 m above KF."""
    hull = {"type": "ro_ro", "beam_m": 20, "draught_m": 6, "displacement_t": 10_000, "towing_point_m": 13, **ship}
    return {"ship": hull, "tugs": [{"pull_t": 1000 * lever_m} for lever_m in levers_m]}


def test_a_gz_curve_is_solved_on_its_rising_part(calculator):
    reply = calculator.list_reserve(pulled([0.65, 0.6], gz_curve=CURVE))
    assert reply["components"]["tugs"]["heel_deg"] == approx(15)
    assert "large_heel" not in codes(reply)
    assert "large_heel" in codes(calculator.list_reserve(pulled([0.2], gm_m=1)))


@pytest.mark.parametrize("stability", [{"gz_curve": CURVE}, {"gm_m": 1.5}])
def test_without_equilibrium_the_component_is_half_the_beam(calculator, stability):
    reply = calculator.list_reserve(pulled([0.8, 0.8], **stability))
    assert reply["components"]["tugs"]["reserve_m"] == 10
    assert "no_equilibrium" in codes(reply)


def test_moments_that_the_ship_can_right_singly_may_overwhelm_it_together(calculator):
    request = pulled([0.7, 0.7], gz_curve=CURVE, kg_m=9)
    assert "no_equilibrium" not in codes(calculator.list_reserve(request))
    reply = calculator.list_reserve(request | {"speed_m_s": 10, "turn": {"radius_m": 300}})  # a lever of 0.204 m more
    assert "no_equilibrium" in codes(reply)
    assert reply["total_m"] == approx(sum(part["reserve_m"] for part in reply["components"].values()), abs=3e-4)
    assert reply["total_m"] > 10


LOADS = st.fixed_dictionaries(
    {
        "wind": st.floats(0, 40),
        "pull": st.floats(0, 400),
        "speed": st.floats(0, 20),
        "rudder": st.floats(0, 35),
        "gm": st.floats(0.3, 9),
    }
)
SHIPS = st.sampled_from(
    [Q_FLEX, BY_CAPACITY, Q_FLEX | {"gz_curve": CURVE}, {"type": "lpg_carrier", "capacity_m3": 9000}]
)


@given(
    SHIPS,
    LOADS,
    st.sampled_from(["wind", "pull", "speed", "rudder", "gm"]),
    st.floats(1, 1.25),
    st.floats(-360, 360),
    st.booleans(),
)
def test_more_load_or_less_gm_never_lowers_the_reserve(calculator, ship, loads, which, factor, angle_deg, published):
    def reply(wind, pull, speed, rudder, gm):
        turn = {"rudder_deg": rudder, "method": "published" if published else "consistent"}
        acting = {
            "wind": {"speed_m_s": wind, "angle_deg": angle_deg},
            "tugs": [{"pull_t": pull, "angle_deg": angle_deg}],
        }
        return calculator.list_reserve({"ship": ship | {"gm_m": gm}, "speed_kn": speed, "turn": turn, **acting})

    before, after = reply(**loads), reply(**loads | {which: loads[which] * (1 / factor if which == "gm" else factor)})
    assert after["total_m"] >= before["total_m"]
    assert after["total_high_m"] >= before["total_high_m"] >= before["total_m"]
