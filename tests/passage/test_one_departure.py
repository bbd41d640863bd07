import math
from itertools import pairwise

import pytest
from pytest import approx

from service.passage.fairway import fairway_of
from service.schemas.times import iso, unix_s
from ship_models.findings import InvalidInputError
from tests.support.ships import HOUR, Q_FLEX, T0, codes, plan_request, series, sine, straight_port, without

KNOT = 1852 / 3600
LEG = {"depth_m": 16, "speed_kn": 8}
LEVEL = series(30, level_m=0)


def list_reserves(reply):
    return [point["allowances"]["list"]["reserve_m"] for point in reply["passage"]["points"]]


@pytest.mark.parametrize("from_deg", range(0, 360, 45))
@pytest.mark.parametrize(("level_m", "verdict"), [(0, "go"), (-1, "no_go")])
def test_the_q_flex_at_swinoujscie(calculator, from_deg, level_m, verdict):
    forecast = {"level": series(12, level_m=level_m), "wind": series(12, speed_m_s=10, from_deg=from_deg)}
    reply = calculator.plan(plan_request("swinoujscie", 6, **forecast) | {"route": "lng-terminal"})
    assert [period["verdict"] for period in reply["windows"] + reply["closed"]] == [verdict]
    assert "illustration" in codes(reply)


def test_the_swinoujscie_fairway_is_that_of_the_regulation(calculator):
    fairway = fairway_of(calculator.ports["swinoujscie"].route("lng-terminal"))
    assert fairway.waypoint_m == approx([0, 17_593, 25_184, 25_184 + 8800, 59_690, 61_068], abs=5)
    assert fairway.course_deg == approx([181.8, 124.0, 170.0, 170.0, 138.7], abs=0.1)


def test_the_sample_port_shows_windows_at_once_and_says_that_they_are_made_up(calculator):
    reply = calculator.plan(plan_request("tidewater"))
    assert len(reply["windows"]) >= 2
    assert "sample_forecast" in codes(reply)


def test_a_point_is_the_single_check_with_the_apparent_wind(calculator):
    leg = LEG | {
        "channel": {"width_m": 300, "trench_height_m": 6},
        "tugs": [{"pull_t": 60, "angle_deg": 30}],
        "turn": {"rudder_deg": 5},
    }
    weather = {"wind": series(30, speed_m_s=12, from_deg=90), "waves": series(30, height_m=1, period_s=9, from_deg=320)}
    passage = calculator.plan(plan_request(straight_port(leg), level=LEVEL, **weather))["passage"]
    single = calculator.clearance(
        {
            "ship": Q_FLEX,
            **without(leg, "depth_m", "channel"),
            "wind": {"speed_m_s": math.hypot(12, 8 * KNOT), "angle_deg": math.degrees(math.atan2(12, 8 * KNOT))},
            "waves": {"height_m": 1, "period_s": 9, "angle_deg": 40},
            "site": {"depth_m": 16, "water_level_m": 0, "channel": leg["channel"]},
            "rules": {"exposure_s": unix_s(passage["arrival"]) - unix_s(passage["departure"])},
        }
    )
    point = passage["controlling_point"]
    assert (point["net_ukc_m"], point["net_ukc_low_m"]) == approx(
        (single["net_ukc_m"], single["net_ukc_low_m"]), abs=2e-4
    )
    assert passage["max_draught_m"] == single["max_draught_m"]


def test_a_later_departure_moves_every_time_and_level(calculator):
    request = plan_request(straight_port(LEG, LEG), level=series(30, level_m=lambda t: t / 100_000))
    early, late = (
        calculator.plan(request | {"departure": iso(T0 + hours * HOUR)})["passage"]["points"] for hours in (1, 3)
    )
    for before, after in zip(early, late, strict=True):
        assert unix_s(after["time"]) - unix_s(before["time"]) == 2 * HOUR
        assert after["water_level_m"] - before["water_level_m"] == approx(0.072, abs=1e-4)


def test_a_bend_heels_the_ship_only_around_its_waypoint(calculator):
    port = straight_port(LEG, LEG)
    port["routes"][0]["waypoints"][2]["lon"] = 14.1
    unrounded = calculator.plan(plan_request(port, level=LEVEL))
    assert set(list_reserves(unrounded)) == {0.05}
    assert {"turn_radius_m", "water_density_kg_m3"} <= {warning.get("field") for warning in unrounded["warnings"]}
    port["routes"][0]["waypoints"][1]["turn_radius_m"] = 1000
    points = calculator.plan(plan_request(port, level=LEVEL))["passage"]["points"]
    heeled = {point["name"]: point["allowances"]["list"]["reserve_m"] for point in points if "name" in point}
    assert heeled == {
        "A": 0.05,
        "B": approx(0.05 + 25 * (8 * KNOT) ** 2 * 10.75 / (1000 * 5.3 * 9.81), abs=1e-4),
        "C": 0.05,
    }


def test_in_a_bend_the_ship_meets_the_beam_sea_between_its_two_courses(calculator):
    port = straight_port(LEG, LEG)
    port["routes"][0]["waypoints"][1:] = [
        {"lat": 54.05, "lon": 14, "turn_radius_m": 3000},
        {"lat": 54.075, "lon": 14.0735},
    ]
    sea = {"height_m": 2.5, "period_s": 6}
    point = calculator.plan(plan_request(port, level=LEVEL, waves=series(30, from_deg=120, **sea)))["passage"][
        "controlling_point"
    ]
    spot = {"ship": Q_FLEX, "speed_kn": 8, "site": {"depth_m": 16, "water_level_m": 0}, "waves": sea}
    worst = calculator.clearance(spot | {"rules": {"exposure_s": point["allowances"]["waves"]["exposure_s"]}})
    assert point["allowances"]["waves"]["reserve_m"] == approx(worst["allowances"]["waves"]["reserve_m"], abs=0.005)


def test_against_a_current_the_ship_is_in_the_waves_for_longer_and_few_speeds_will_do(calculator):
    port = straight_port({"depth_m": 14, "speed_kn": 5}, rules={"min_net_ukc_m": 1.13})
    weather = {"current": series(30, speed_kn=4, to_deg=180), "waves": series(30, height_m=0.1, period_s=4, from_deg=0)}
    point = calculator.plan(plan_request(port, 2, level=LEVEL, **weather))["passage"]["controlling_point"]
    assert point["allowances"]["waves"]["exposure_s"] == approx(11_130.6 / KNOT, abs=1)
    assert 5 <= point["max_speed_kn"] < 6


def test_a_cross_current_slows_the_ship_and_heels_it_only_at_a_junction(calculator):
    port = straight_port(LEG, LEG | {"sudden_current": True})
    reply = calculator.plan(plan_request(port, level=LEVEL, current=series(30, speed_m_s=1, to_deg=90)))
    # ½ × 1025 × 3 × 300 × 12.5 N × 10.75 m, over 145,200 t × 5.3 m, × 25 m
    assert (list_reserves(reply)[0], list_reserves(reply)[-1]) == (0.05, approx(0.05 + 0.20525, abs=1e-4))
    assert unix_s(reply["passage"]["arrival"]) - T0 == approx(22_261.4 / math.sqrt((8 * KNOT) ** 2 - 1), abs=2)


def test_each_leg_reads_its_own_gauge(calculator):
    port = straight_port(LEG, LEG | {"gauge": "inner"}, gauges=[{"id": "outer"}, {"id": "inner"}])
    request = plan_request(port, level=LEVEL)
    assert "gauge inner" in calculator.plan(request)["closed"][0]["reason"]
    request["forecast"]["water_level"].append(series(30, level_m=-0.5) | {"gauge": "inner"})
    points = calculator.plan(request)["passage"]["points"]
    assert (points[0]["water_level_m"], points[-1]["water_level_m"]) == (0, -0.5)


@pytest.mark.parametrize(
    ("limits", "weather", "code"),
    [
        ({"max_beam_m": 49.9}, {}, "max_beam_m"),
        ({"max_loa_m": 300}, {}, "max_loa_m"),
        ({"max_fresh_water_draught_m": 12.49}, {}, "max_fresh_water_draught_m"),
        ({"max_wind_kn": 20}, {"wind": series(30, speed_kn=20.1, from_deg=0)}, "max_wind_m_s"),
        ({"max_wave_height_m": 0.4}, {"waves": series(30, height_m=0.5, period_s=4, from_deg=0)}, "max_wave_height_m"),
        ({"max_cross_current_kn": 0.9}, {"current": series(30, speed_kn=2, to_deg=30)}, "max_cross_current_kn"),
        ({}, {"current": series(60, speed_kn=9, to_deg=180)}, "no_headway"),
    ],
)
def test_a_port_limit_closes_the_port(calculator, limits, weather, code):
    reply = calculator.plan(plan_request(straight_port(LEG, limits=limits), level=LEVEL, **weather))
    assert (reply["windows"], [(each["verdict"], each["code"]) for each in reply["closed"]]) == ([], [("no_go", code)])
    assert reply["passage"]["verdict"] == "no_go"


def test_an_estimate_whose_band_passes_a_limit_has_to_be_confirmed(calculator):
    reply = calculator.plan(plan_request(straight_port(LEG, limits={"max_loa_m": 315}), level=LEVEL))
    assert (reply["passage"]["verdict"], reply["ask_for"][0]["field"]) == ("confirm", "loa_m")


def test_a_limit_that_fails_on_an_estimate_says_so_and_asks_for_the_figure(calculator):
    reply = calculator.plan(plan_request(straight_port(LEG, limits={"max_loa_m": 310}), level=LEVEL))
    assert (reply["passage"]["verdict"], reply["ask_for"][0]["field"]) == ("no_go", "loa_m")
    assert "by an estimate" in reply["passage"]["reason"]


def test_the_maxima_of_a_passage_give_go_and_a_little_more_does_not(calculator):
    port = straight_port(LEG, LEG | {"depth_m": 14})
    request = plan_request(port, level=series(30, level_m=sine(1))) | {"departure": iso(T0 + HOUR)}
    passage = calculator.plan(request)["passage"]
    deepest = passage["ship_at_max_draught"]
    verdicts = [
        calculator.plan(request | {"ship": deepest | {"draught_m": deepest["draught_m"] + more}})["passage"]["verdict"]
        for more in (0, 0.02)
    ]
    assert verdicts == ["go", "no_go"]
    last = passage["points"][-1]
    site = {"depth_m": 14, "water_level_m": last["water_level_m"]}
    assert calculator.clearance({"ship": Q_FLEX, "speed_kn": 8, "site": site})["max_speed_kn"] == approx(
        last["max_speed_kn"], abs=0.011
    )


def test_a_ship_under_way_has_the_shoal_behind_it(calculator):
    request = plan_request(straight_port(LEG | {"depth_m": 12}, LEG), level=LEVEL)
    assert calculator.plan(request)["passage"]["verdict"] == "no_go"
    onward = calculator.plan(request | {"start_distance_m": 12_000})["passage"]
    assert (onward["verdict"], onward["points"][0]["distance_m"]) == ("go", 12_000)


def test_a_stated_wind_without_a_direction_is_as_bad_as_any(calculator):
    def reserve_m(**wind):
        stated = {"water_level": {"level_m": 0}, "wind": {"speed_m_s": 15, **wind}}
        return max(list_reserves(calculator.plan(plan_request(straight_port(LEG), 2) | {"stated": stated})))

    assert reserve_m() == approx(max(reserve_m(from_deg=bearing) for bearing in range(0, 181, 5)), abs=1e-3)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"to": iso(T0 + 32 * 24 * HOUR)}, "to"),
        ({"to": iso(T0)}, "to"),
        ({"from": "2027-01-04T00:00:00"}, "from"),
        ({"route": "out"}, "route"),
        ({"port": straight_port(*[LEG] * 201)}, "port.routes.0.waypoints"),
        ({"port": straight_port(*[LEG | {"speed_kn": 0.5}] * 5)}, "port.routes.0.legs"),
        ({"forecast": {"wind": {"time": [iso(T0)] * 100_001, "speed_kn": []}}}, "forecast.wind.time"),
        ({"forecast": {"wind": {"time": [iso(T0)], "speed_kn": [1, 2]}}}, "forecast.wind.time"),
        ({"forecast": {"water_level": [series(1, level_m=514)]}}, "forecast.water_level.0.level_m"),
        (
            {"port": "tidewater", "forecast": {"water_level": [LEVEL | {"gauge": "bat"}]}},
            "forecast.water_level.0.gauge",
        ),
    ],
)
def test_a_request_past_a_limit_is_refused_by_field(calculator, change, field):
    with pytest.raises(InvalidInputError) as refusal:
        calculator.plan(plan_request(straight_port(LEG)) | change)
    assert refusal.value.problems[0].field == field


def test_the_profile_has_points_all_along_the_route(calculator):
    points = calculator.plan(plan_request(straight_port(LEG, LEG), level=LEVEL))["passage"]["points"]
    distances_m = [point["distance_m"] for point in points]
    assert max(b - a for a, b in pairwise(distances_m)) <= distances_m[-1] / 24 + 1


@pytest.mark.parametrize("turn", [{"radius_m": 900}, {"rate_deg_min": 15}])
def test_a_legs_own_turn_heels_the_ship_as_in_a_single_check(calculator, turn):
    passage = calculator.plan(plan_request(straight_port(LEG | {"turn": turn}), level=LEVEL))["passage"]
    spot = {"ship": Q_FLEX, "speed_kn": 8, "site": {"depth_m": 16, "water_level_m": 0}}
    turning_m, straight_m = (calculator.clearance(spot | keys)["net_ukc_m"] for keys in ({"turn": turn}, {}))
    assert passage["least_net_ukc_m"] == approx(turning_m, abs=2e-4)
    assert turning_m < straight_m - 0.1
