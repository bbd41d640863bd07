"""The weather that a passage meets, and each limit beside it."""

import numpy as np
import pytest
from pytest import approx

from tests.support.bar import CARRIER, at, bar_port
from tests.support.ships import HOUR, plan_request, series, without


def zoned(**keys):
    port = bar_port(**keys)
    for leg, zone in zip(port["routes"][0]["legs"], ("outer", "inner"), strict=True):
        leg |= {"zone": zone, "depth_m": 20, "speed_kn": 6}  # half an hour each
    return port


@pytest.fixture
def passage(calculator):
    def planned(port, ship=CARRIER, keys=None, **forecast):
        request = plan_request(port, 1, ship, series(9, level_m=0), **forecast) | {"departure": at(0)} | (keys or {})
        reply = calculator.plan(request)["passage"]
        limits = {each.pop("code"): each for each in reply["limits"]}
        return reply | {"limits": limits, "weather": {each.pop("kind"): each for each in reply["weather"]}}

    return planned


def rising(hours=9):
    return series(hours, speed_m_s=lambda t: 10 + 4 * t / HOUR, from_deg=270)


def test_the_worst_wind_of_the_passage_stands_beside_its_limit(passage):
    met = passage(zoned(limits={"max_wind_m_s": 17, "max_loa_m": 315}), wind=rising())
    assert met["limits"] == {
        "max_loa_m": {"value": 300, "limit": 315, "verdict": "go"},
        "max_wind_m_s": {"value": approx(14, abs=0.02), "limit": 17, "verdict": "go"},
    }
    wind = {"sources": ["forecast"], "speed_m_s": approx(14, abs=0.02), "from_deg": 270, "time": met["arrival"]}
    assert met["weather"] == {"wind": wind, "waves": {"sources": ["none"]}, "current": {"sources": ["none"]}}


def test_a_zones_limit_is_held_against_the_wind_in_that_zone(passage):
    outer = {"name": "Outer", "zones": ["outer"], "limits": {"max_wind_m_s": 13}}
    tankers = {"name": "Tankers", "types": ["tanker"], "limits": {"max_wind_m_s": 5, "max_beam_m": 30}}
    met = passage(zoned(limits={"max_wind_m_s": 17}, rule_sets=[outer, tankers]), wind=rising())
    assert met["limits"] == {"max_wind_m_s": {"value": approx(12.05, abs=0.06), "limit": 13, "verdict": "go"}}
    met = passage(zoned(limits={"max_wind_m_s": 13.5}, rule_sets=[outer]), wind=rising())
    assert met["limits"] == {"max_wind_m_s": {"value": approx(14, abs=0.02), "limit": 13.5, "verdict": "no_go"}}


def test_a_limit_with_nothing_to_hold_against_it_has_no_value_and_is_not_go(passage):
    limits = {"max_wave_height_m": 2, "max_gust_m_s": 20, "min_visibility_m": 900}
    met = passage(zoned(limits=limits), wind=rising())
    assert met["limits"]["max_wave_height_m"] == {"limit": 2, "verdict": met["verdict"]}
    assert met["limits"]["min_visibility_m"] == {"limit": 900, "verdict": met["verdict"]}
    assert met["limits"]["max_gust_m_s"] == {"limit": 20, "verdict": "confirm"}
    assert met["weather"]["visibility"] == {"sources": ["none"]}


def test_a_forecast_that_ends_on_the_way_is_said_to(passage):
    met = passage(zoned(limits={"max_wind_m_s": 17}), wind=rising(0.5))
    assert met["limits"]["max_wind_m_s"] == {"value": approx(12, abs=0.1), "limit": 17, "verdict": "unknown"}
    assert met["weather"]["wind"]["sources"] == ["forecast", "none"]


def test_each_source_is_named(passage):
    port = zoned(assumed={"current": {"speed_m_s": 0.3}}, limits={"min_visibility_m": 900})
    keys = {
        "stated": {"waves": {"height_m": 0.3, "period_s": 6, "swell_height_m": 0.4, "swell_period_s": 9}},
        "observed": {"wind": series(0, speed_m_s=12, from_deg=270)},
    }
    fog = series(9, visibility_m=lambda t: 3000 if t == 1800 else 5000)
    weather = passage(port, keys=keys, wind=rising(), visibility=fog)["weather"]
    assert (weather["waves"]["sources"], weather["waves"]["height_m"]) == (["stated"], 0.5)
    assert (weather["current"]["sources"], weather["current"]["speed_m_s"]) == (["assumed"], 0.3)
    assert (weather["wind"]["sources"], weather["wind"]["last_reading"]) == (["forecast"], at(0))
    assert weather["wind"]["speed_m_s"] > 15.5
    assert weather["visibility"]["visibility_m"] == 3000


def test_an_estimate_that_reaches_a_limit_is_marked(calculator, passage):
    ship = without(CARRIER, "beam_m", "displacement_t")
    beam = calculator.estimate({"ship": ship})["ship"]["beam_m"]
    limit_m = round((beam["value"] + beam["high"]) / 2, 2)
    assert passage(zoned(limits={"max_beam_m": limit_m}), ship)["limits"] == {
        "max_beam_m": {"value": approx(beam["high"]), "limit": limit_m, "verdict": "confirm", "estimated": True}
    }


def test_daylight(passage):
    port = zoned(limits={"daylight_only": True})
    assert passage(port)["limits"] == {"daylight_only": {"value": False, "limit": True, "verdict": "no_go"}}


def test_in_deep_water_the_worst_limit_is_the_verdict(passage):
    random = np.random.default_rng(24)
    for _ in range(15):
        wind, waves, cross = random.uniform((9, 0.3, 0.3), (18, 1.2, 1.5)).tolist()
        inner = {"name": "Inner", "zones": ["inner"], "limits": {"max_cross_current_kn": cross}}
        port = zoned(limits={"max_wind_m_s": wind, "max_wave_height_m": waves}, rule_sets=[inner])
        sea, current = series(9, height_m=0.5, period_s=5, from_deg=0), series(9, speed_m_s=0.3, to_deg=90)
        met = passage(port, wind=rising(), waves=sea, current=current)
        assert met["limits"]["max_cross_current_kn"]["value"] == approx(0.3 * 3600 / 1852, abs=0.001)
        assert all((each["verdict"] == "go") == (each["value"] <= each["limit"]) for each in met["limits"].values())
        assert (met["verdict"] == "go") == all(each["verdict"] == "go" for each in met["limits"].values())
