"""A window never opens early or closes late, and missing data never opens one."""

import random
from datetime import datetime
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from pytest import approx

from service.schemas.times import iso, unix_s
from tests.support.ships import HOUR, Q_FLEX, T0, codes, plan_request, series, sine, straight_port

KNOT = 1852 / 3600
LEG_M = 11_130.6
"""The meridian from 54.0° to 54.1° N on WGS 84."""
DEEP = straight_port({"depth_m": 16, "speed_kn": 8})
PASSAGE_S = LEG_M / (8 * KNOT)


def spans(periods, verdict=None):
    return [(unix_s(p["start"]) - T0, unix_s(p["end"]) - T0) for p in periods if verdict in (None, p["verdict"])]


def assert_safely_inside(windows, exact):
    assert len(windows) == len(exact)
    for (start_s, end_s), (exact_start_s, exact_end_s) in zip(windows, exact, strict=True):
        assert 0 <= start_s - exact_start_s < 120
        assert 0 <= exact_end_s - end_s < 120


def test_against_the_exact_answer_for_a_sine_tide(calculator):
    # Only the gross criterion binds: 1.2 × 12.5 m of water, which on 14 m is half the amplitude, from 30° to 150°.
    port = straight_port({"depth_m": 14, "speed_kn": 8}, rules={"min_gross_ratio": 0.2})
    reply = calculator.plan(plan_request(port, 36, level=series(40, 60, level_m=sine(2))))
    assert_safely_inside(
        spans(reply["windows"]), [((n + 1 / 12) * 44_714, (n + 5 / 12) * 44_714 - PASSAGE_S) for n in range(3)]
    )
    whole = sorted(spans(reply["windows"]) + spans(reply["closed"]))
    assert (whole[0][0], whole[-1][1]) == (0, 36 * HOUR)
    assert all(a[1] == b[0] for a, b in pairwise(whole))
    assert {(each["verdict"], each["code"]) for each in reply["closed"]} <= {
        ("no_go", code) for code in ("gross", "net", "aground")
    }
    assert reply["passage"]["departure"] == reply["windows"][0]["start"]


def sailed(calculator, request, departures_s):
    """A slow search that shares nothing with the planner: sail each departure in short steps, and check each step."""
    forecast, legs = request["forecast"], request["port"]["routes"][0]["legs"]

    def at(kind, name, time_s):
        values = forecast[kind][0] if kind == "water_level" else forecast[kind]
        return np.interp(time_s, [unix_s(t) - T0 for t in values["time"]], values[name])

    passes, time_s = np.ones(len(departures_s), dtype=bool), departures_s.astype(float)
    length_m, steps = request["ship"]["loa_m"], 450
    starts_m, speeds_kn = LEG_M * np.arange(len(legs)), np.array([leg["speed_kn"] for leg in legs])

    def speed_at(distance_m):
        """No faster than any leg under the hull, nor than lets it lose a knot in each length before one ahead."""
        to_go_m = np.maximum(starts_m - length_m / 2 - distance_m, 0)
        return float((speeds_kn + to_go_m / length_m)[distance_m < starts_m + LEG_M + length_m / 2].min() * KNOT)

    edges_m = np.concatenate([starts_m[1:] - length_m / 2 + 0.01, starts_m[1:] + length_m / 2 - 0.01])
    marks_m = np.union1d(np.linspace(0, LEG_M * len(legs), steps + 1), edges_m)
    for distance_m, step_m in zip(marks_m, np.diff(marks_m, append=marks_m[-1]), strict=True):
        speed_m_s, current_m_s = speed_at(distance_m), at("current", "speed_m_s", time_s)
        wind = at("wind", "speed_m_s", time_s) * np.exp(1j * np.radians(at("wind", "from_deg", time_s)))
        wind += speed_m_s + current_m_s
        is_under = np.abs(starts_m + LEG_M / 2 - distance_m) <= (LEG_M + length_m) / 2
        depth_m = min(leg["depth_m"] for leg, under in zip(legs, is_under, strict=True) if under)
        batch = {
            "ship": request["ship"],
            "speed_m_s": speed_m_s,
            "wind": {"speed_m_s": np.abs(wind).tolist(), "angle_deg": np.degrees(np.angle(wind)).tolist()},
            "site": {"depth_m": depth_m, "water_level_m": at("water_level", "level_m", time_s).tolist()},
        }
        passes &= np.array(calculator.clearance_batch(batch)["verdict"]) == "go"
        speed_m_s = speed_at(distance_m + step_m / 2)
        midway_s = time_s + step_m / (speed_m_s + current_m_s) / 2
        time_s = time_s + step_m / (speed_m_s + at("current", "speed_m_s", midway_s))
    return passes


@pytest.mark.parametrize("seed", range(5))
def test_against_a_brute_force_search(calculator, seed):
    chance = random.Random(seed)
    legs = [{"depth_m": chance.uniform(13.9, 14.6), "speed_kn": chance.uniform(6, 10)} for _ in range(3)]
    request = plan_request(
        straight_port(*legs, water_density_kg_m3=1025),
        24,
        Q_FLEX | {"loa_m": 315}
        if seed % 2
        else {"type": "lng_carrier", "capacity_m3": 216_000, "loa_m": 315, "draught_m": 12.3},
        series(30, 1800, level_m=lambda t: sine(1.6)(t) + chance.uniform(-0.1, 0.1)),
        wind=series(30, HOUR, speed_m_s=lambda _: chance.uniform(2, 22), from_deg=lambda _: chance.uniform(10, 170)),
        current=series(30, 1800, speed_m_s=sine(0.5, mean=0.5), to_deg=0),
    )
    departures_s = np.arange(0, 24 * HOUR + 1, 15)
    edges = np.flatnonzero(np.diff(sailed(calculator, request, departures_s), prepend=False, append=False)).reshape(
        -1, 2
    )
    # The true edge lies between a departure that fails and one that passes.
    exact = [(departures_s[max(first - 1, 0)], departures_s[min(end, len(departures_s) - 1)]) for first, end in edges]
    exact = [(start_s, end_s) for start_s, end_s in exact if end_s - start_s > 120]  # else no whole minute need fit
    assert exact
    assert_safely_inside(spans(calculator.plan(request)["windows"], "go"), exact)


def test_a_one_minute_dip_closes_the_passages_that_would_meet_it(calculator):
    level = series(12, HOUR, level_m=0.0)
    level["time"] += [iso(T0 + 5.5 * HOUR + t) for t in (0, 30, 60)]
    level["level_m"] += [0, -3, 0]
    reply = calculator.plan(plan_request(DEEP, 10, level=level) | {"departure": iso(T0 + 5 * HOUR)})
    ((start_s, end_s),) = spans(reply["closed"])
    assert (start_s, end_s) == (approx(5.5 * HOUR - PASSAGE_S, abs=110), approx(5.5 * HOUR + 60, abs=110))
    controlling = reply["passage"]["controlling_point"]
    assert (controlling["verdict"], controlling["water_level_m"], controlling["time"]) == (
        "no_go",
        -3,
        iso(T0 + 5.5 * HOUR + 30),
    )
    assert controlling["distance_m"] == approx(1830 * 8 * KNOT)


def test_a_wind_that_veers_through_the_beam_between_two_rows_is_met(calculator):
    port = straight_port({"depth_m": 14.0, "speed_kn": 8})
    wind = {
        "time": [iso(T0 + t) for t in (0, 2 * HOUR, 2 * HOUR + 600, 6 * HOUR)],
        "speed_m_s": [30] * 4,
        "from_deg": [2, 2, 178, 178],
    }
    reply = calculator.plan(plan_request(port, 4, level=series(6, HOUR, level_m=0), wind=wind))
    assert [each["verdict"] for each in reply["closed"]] == ["no_go"]
    assert len(reply["windows"]) == 2


def test_a_level_is_never_held_extrapolated_or_carried_over_a_long_gap(calculator):
    level = {"time": [iso(T0 + hours * HOUR) for hours in (1, 5, 9.01, 13)], "level_m": [0] * 4}
    reply = calculator.plan(plan_request(DEEP, 16, level=level))
    assert_safely_inside(spans(reply["windows"]), [(HOUR, 5 * HOUR - PASSAGE_S), (9.01 * HOUR, 13 * HOUR - PASSAGE_S)])
    assert {each["verdict"] for each in reply["closed"]} == {"unknown"}
    assert len(calculator.plan(plan_request(DEEP | {"max_gap_s": 5 * HOUR}, 16, level=level))["windows"]) == 1


@pytest.mark.parametrize("level", [None, series(6, start_s=T0 - 24 * HOUR, level_m=3)], ids=["none", "yesterday's"])
def test_without_a_level_nothing_is_computed(calculator, level):
    reply = calculator.plan(plan_request(DEEP, level=level))
    passage = reply["passage"]
    assert (reply["windows"], passage["verdict"], "max_draught_m" in passage) == ([], "unknown", False)
    assert all(point.keys().isdisjoint(["net_ukc_m", "allowances", "max_speed_kn"]) for point in passage["points"])


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        ("wind", {"speed_m_s": 5, "from_deg": 90}),
        ("waves", {"height_m": 0.3, "period_s": 6, "from_deg": 0}),
        ("current", {"speed_kn": 0, "to_deg": 0}),
    ],
)
def test_weather_that_runs_out_is_unknown_unless_the_port_assumes_a_value(calculator, kind, values):
    forecast = {"level": series(20, level_m=0), kind: series(6, **values)}
    reply = calculator.plan(plan_request(DEEP, 12, **forecast))
    assert_safely_inside(spans(reply["windows"]), [(0, 6 * HOUR - PASSAGE_S)])
    assert [(each["verdict"], each["code"]) for each in reply["closed"]] == [("unknown", f"no_{kind}")]
    assumed = calculator.plan(plan_request(DEEP | {"assumed": {kind: values}}, 12, **forecast))
    assert spans(assumed["windows"]) == [(0, 12 * HOUR)]
    assert "condition_assumed" in codes(assumed)


def test_directions_interpolate_through_north(calculator):
    wind = {"time": [iso(T0), iso(T0 + 2 * HOUR)], "speed_m_s": [20, 20], "from_deg": [350, 10]}
    current = {"time": wind["time"], "speed_kn": [2, 2], "to_deg": [359, 1]}
    passage = calculator.plan(plan_request(DEEP, 1, level=series(4, level_m=0), wind=wind, current=current))["passage"]
    assert unix_s(passage["arrival"]) - unix_s(passage["departure"]) == approx(LEG_M / (10 * KNOT), abs=2)
    assert max(point["allowances"]["list"]["reserve_m"] for point in passage["points"]) < 0.11


def test_a_change_of_clocks_changes_nothing(calculator):
    start_s = unix_s("2027-03-27T18:00:00Z")
    port = straight_port({"depth_m": 14, "speed_kn": 8}, time_zone="Europe/Warsaw")
    in_utc = plan_request(port, level=series(30, start_s=start_s, level_m=sine(2))) | {
        "from": iso(start_s),
        "to": iso(start_s + 24 * HOUR),
    }
    level = in_utc["forecast"]["water_level"][0]
    local = [datetime.fromisoformat(time).astimezone(ZoneInfo("Europe/Warsaw")).isoformat() for time in level["time"]]
    assert {time[-6:] for time in local} == {"+01:00", "+02:00"}
    assert calculator.plan(in_utc | {"forecast": {"water_level": [level | {"time": local}]}}) == calculator.plan(in_utc)


def test_an_estimated_draught_opens_only_windows_to_confirm(calculator):
    ship = {"type": "lng_carrier", "capacity_m3": 216_000}
    reply = calculator.plan(
        plan_request(straight_port({"depth_m": 30, "speed_kn": 8}), ship=ship, level=series(30, level_m=0))
    )
    assert [window["verdict"] for window in reply["windows"]] == ["confirm"]


def test_a_spike_opens_no_window(calculator):
    port = straight_port({"depth_m": 12, "speed_kn": 5})
    port["routes"][0]["waypoints"][1]["lat"] = 54.001
    reply = calculator.plan(plan_request(port, 2, level=series(4, level_m=lambda t: 9.99 if t == HOUR else 0.41)))
    assert (reply["windows"], "spike_dropped" in codes(reply)) == ([], True)


def test_where_no_time_will_do_the_passage_is_at_the_best_one(calculator):
    reply = calculator.plan(
        plan_request(straight_port({"depth_m": 12, "speed_kn": 8}), 12, level=series(20, level_m=sine(1)))
    )
    assert unix_s(reply["passage"]["departure"]) - T0 == approx(44_714 / 4 - PASSAGE_S / 2, abs=900)


@pytest.mark.parametrize("short_m", [0.005, 0.02])
def test_waves_that_veer_through_the_beam_between_two_rows_are_met(calculator, short_m):
    ship = Q_FLEX | {"waterplane_coefficient": 0.86, "roll_period_s": 15}
    sea = {"height_m": 2.5, "period_s": 8}
    spot = {
        "ship": ship,
        "speed_kn": 8,
        "site": {"depth_m": 16, "water_level_m": 0},
        "rules": {"exposure_s": PASSAGE_S},
    }
    net_m = calculator.clearance_batch(spot | {"waves": sea | {"angle_deg": list(range(30, 151))}})["net_ukc_low_m"]
    rules = {"min_net_ukc_m": float(min(net_m)) + short_m}
    assert min(net_m[0], net_m[-1]) > rules["min_net_ukc_m"]
    port = straight_port({"depth_m": 16, "speed_kn": 8}, rules=rules, water_density_kg_m3=1025)
    waves = series(6, HOUR, **sea) | {"from_deg": [30, 30, 30, 150, 150, 150, 150]}
    request = plan_request(port, 4, ship, series(6, level_m=0), waves=waves)
    reply = calculator.plan(request)
    assert len(spans(reply["windows"], "go")) == 2
    for departure_s in (edge_s for window in spans(reply["windows"], "go") for edge_s in window):
        assert calculator.plan(request | {"departure": iso(T0 + departure_s)})["passage"]["verdict"] == "go"
