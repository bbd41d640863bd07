"""The berth uses the same seabed as the passage, and the loading runs on to the next departure.

At rest only the gross criterion binds, so a ship needs 1.1 times its draught.
"""

import math

import pytest
from pytest import approx

from service.schemas.times import unix_s
from tests.support.bar import CARRIER, at, bar_port
from tests.support.beds import grid, patch, surveyed_port
from tests.support.ships import HOUR, T0, codes, plan_request, series, sine

BALLAST = {key: CARRIER[key] for key in ("type", "containment", "loa_m", "lpp_m", "beam_m")} | {
    "draught_m": 9.4,
    "gm_m": 8,
}


def with_a_berth(depth_m=15, bar_m=20, port=None, **keys):
    port = port or bar_port()
    port["routes"][0]["legs"][-1]["depth_m"] = bar_m
    port["routes"][0]["berth"] = {"depth_m": depth_m}
    return port | keys


@pytest.fixture
def plan(calculator):
    def planned(port, level=0, ship=CARRIER, levels_h=100, **keys):
        request = plan_request(port, 1, ship, series(levels_h, level_m=level))
        return calculator.plan(request | {"departure": at(0), "stay_s": 20 * HOUR} | keys)

    return planned


def verdict(reply):
    return reply["passage"]["verdict"], *sorted({doubt["code"] for doubt in reply["passage"]["doubts"]})


def restricted(from_m, to_m, from_h=5, to_h=6, **depth):
    return [{"route": "in", "from_m": from_m, "to_m": to_m, "from": at(from_h), "to": at(to_h), **depth}]


def test_a_restriction_counts_at_the_berth_over_the_whole_stay(plan):
    reply = plan(with_a_berth(), restrictions=restricted(11_000, 11_100, depth_m=11.5))
    berth = reply["passage"]["berth"]
    assert (verdict(reply), berth["depth_m"], berth["least_net_ukc_m"]) == (("no_go",), 11.5, approx(-0.65))
    assert verdict(plan(with_a_berth(), restrictions=restricted(11_000, 11_100))) == ("no_go",)
    for harmless in (restricted(9000, 10_800, depth_m=11.5), restricted(11_000, 11_100, 30, 31, depth_m=11.5)):
        assert verdict(plan(with_a_berth(), restrictions=harmless)) == ("go",)


def test_a_restriction_that_is_deeper_than_the_seabed_changes_nothing(plan):
    deep = restricted(0, 11_100, 0, 90, depth_m=25)
    assert [verdict(plan(port, restrictions=deep))[0] for port in (with_a_berth(13), with_a_berth(bar_m=13))] == [
        "no_go"
    ] * 2


@pytest.mark.parametrize(
    ("rock", "expected"), [((0, 2750), "no_go"), ((0, 2650), "go"), ((30, 2850), "go"), ((0, 3000), "go")]
)
def test_the_survey_counts_under_the_last_ship_length(plan, rock, expected):
    """The ship comes in on 1.5 m of tide, and lies through low water."""
    port = with_a_berth(port=surveyed_port(grid(patch(*rock, 13, 16)), survey={"cross_track_m": 20}))
    reply = plan(port, lambda t: 1.5 * math.cos(2 * math.pi * t / 44_714), stay_s=12 * HOUR)
    assert verdict(reply) == (expected,)


def test_the_berths_own_depth_replaces_that_of_the_last_leg(plan):
    port = with_a_berth(16, bar_m=12.8)
    assert verdict(plan(port, lambda t: 1.5 * math.cos(2 * math.pi * t / 44_714), stay_s=12 * HOUR)) == ("go",)


def test_a_doubt_about_the_level_during_the_stay_counts(plan):
    doubt = {"code": "forecast_stale", "message": "Old.", "start": at(10), "end": at(11)}
    forecast = {"water_level": [series(100, level_m=0) | {"doubts": [doubt]}]}
    assert verdict(plan(with_a_berth(), forecast=forecast)) == ("confirm", "forecast_stale")
    assert verdict(plan(with_a_berth(), forecast=forecast, stay_s=5 * HOUR)) == ("go",)


@pytest.mark.parametrize(
    ("ship", "after_m", "stay_h", "dip_h", "draught_m"),
    [
        (CARRIER, 9, 14, 3, 12),  # discharge has not begun
        (CARRIER, 9, 14, 9, 10.5),
        (BALLAST, 12, 14, 6, 10.7),
        (BALLAST, 12, 14, 12.5, 12),  # loading has ended
        (BALLAST, 12, 4, 1, 12),
        (CARRIER, 9, 4, 3.5, 12),
    ],
)
def test_cargo_work(plan, ship, after_m, stay_h, dip_h, draught_m):
    levels = {"water_level": [series(100, 60, level_m=lambda t: -3 * max(1 - abs(t - 2673 - dip_h * HOUR) / 1800, 0))]}
    reply = plan(with_a_berth(20), ship=ship, stay_s=stay_h * HOUR, draught_after_m=after_m, forecast=levels)
    berth = reply["passage"]["berth"]
    assert unix_s(berth["time"]) - T0 == approx(2673 + dip_h * HOUR, abs=60)
    assert (berth["draught_m"], berth["margin_m"]) == approx((draught_m, 17 - 1.1 * draught_m), abs=0.06)


def test_an_outward_passage_uses_the_deeper_of_the_two_draughts(plan):
    port = with_a_berth(bar_m=12.8)
    loaded = plan(port, ship=BALLAST, direction="out", draught_after_m=12.2)
    assert (verdict(loaded)[0], loaded["ship"]["draught_m"]["value"]) == ("no_go", 12.2)
    assert "departure_draught_used" in codes(loaded)
    assert verdict(plan(port, direction="out", draught_after_m=9.4)) == ("no_go",)
    assert verdict(plan(port, ship=BALLAST, direction="out")) == ("go",)


def test_a_ship_that_waits_afloat_for_the_next_tide_is_go_and_one_that_cannot_is_not(plan):
    """The stay ends on the ebb, after the bar has closed. Low water leaves the berth 1.5 m less than its depth."""
    keys = {"level": sine(1.5), "departure": at(1.5), "stay_s": 3.2 * HOUR}
    afloat, aground = (plan(with_a_berth(depth_m, 12.8), **keys) for depth_m in (14.8, 14.6))
    assert (verdict(afloat), verdict(aground)) == (("go",), ("confirm", "cannot_wait_afloat"))
    assert aground["passage"]["max_draught_m"] == approx((14.6 - 1.5) / 1.1, abs=0.011)
    assert verdict(plan(with_a_berth(14.6, 12.8), levels_h=7, **keys)) == ("go",)


def test_the_tidal_windows_know_of_the_wait(calculator):
    request = plan_request(with_a_berth(14.6, 12.8), 12, CARRIER, series(100, level_m=sine(1.5))) | {"stay_s": 2 * HOUR}
    windows = calculator.plan(request)["windows"]
    assert [(each["verdict"], each.get("code")) for each in windows] == [
        ("go", None),
        ("confirm", "cannot_wait_afloat"),
    ]
    for window in windows:
        assert calculator.plan(request | {"departure": window["start"]})["passage"]["verdict"] in (
            window["verdict"],
            "go",
        )


@pytest.mark.parametrize("port", [with_a_berth(bar_m=12), with_a_berth(limits={"max_fresh_water_draught_m": 12})])
def test_a_ship_that_loads_past_what_the_port_allows_cannot_leave(plan, port):
    assert verdict(plan(port, sine(0.5), BALLAST, draught_after_m=12.2)) == ("confirm", "cannot_leave")
    assert verdict(plan(port, sine(0.5), BALLAST, draught_after_m=10)) == ("go",)


def test_a_long_gale_or_the_end_of_the_forecast_after_the_stay_is_only_a_warning(plan):
    gale = series(100, HOUR, speed_m_s=lambda t: 5 if t < 10 * HOUR else 25, from_deg=0)
    forecast = {"wind": gale, "water_level": [series(100, level_m=0)]}
    for reply in (
        plan(with_a_berth(limits={"max_wind_m_s": 15}), forecast=forecast),
        plan(with_a_berth(bar_m=12), ship=BALLAST, draught_after_m=12.2, levels_h=22),
    ):
        assert (verdict(reply), "no_next_departure" in codes(reply)) == (("go",), True)


def test_swell_reaches_an_exposed_berth(plan):
    sheltered, exposed = with_a_berth(13.6, 40), with_a_berth(13.6, 40)
    exposed["routes"][0]["berth"]["wave_factor"] = 0.6
    for port in (sheltered, exposed):
        port["routes"][0]["legs"][0]["depth_m"] = 40
    swell = {"stated": {"waves": {"height_m": 2, "period_s": 14, "from_deg": 0}}}
    assert [plan(port, **swell)["passage"]["berth"]["verdict"] for port in (sheltered, exposed)] == ["go", "no_go"]


def test_an_outward_plan_for_a_ship_that_is_not_yet_alongside_ignores_the_low_water_before_it(plan):
    reply = plan(with_a_berth(13), lambda t: min(t / HOUR - 1, 1), direction="out", stay_s=0, departure=at(3))
    assert verdict(reply) == ("go",)
