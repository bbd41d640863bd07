"""What is not stated is taken at its worst, and a limit needs something to hold against it."""

import math

import pytest
from pytest import approx

from service.schemas.passage.plans import plan_document, read_plan
from service.schemas.times import unix_s
from tests.support.bar import CARRIER, at, bar_port, change_of_speed_s
from tests.support.ships import HOUR, T0, codes, series, sine, without
from tests.support.tides import CONSTANTS_ALONE

KNOT = 1852 / 3600
HALF_M = 5565.3


@pytest.fixture
def plan(calculator):
    def planned(port=None, level=1.0, hours=0, weather=(), **keys):
        levels = (
            {} if level is None else {"water_level": [level if isinstance(level, dict) else series(60, level_m=level)]}
        )
        period = {"from": at(0), "to": at(24), "departure": at(hours), "forecast": levels | dict(weather)}
        return calculator.plan({"ship": CARRIER, "port": port or bar_port(), **period, **keys})

    return planned


def verdict(reply):
    return reply["passage"]["verdict"], *sorted({doubt["code"] for doubt in reply["passage"]["doubts"]})


@pytest.mark.parametrize(
    ("limit", "assumed"),
    [
        ({"max_wind_m_s": 10}, {"wind": {"speed_m_s": 5}}),
        ({"max_gust_m_s": 15}, {"wind": {"speed_m_s": 5, "gust_m_s": 9}}),
        ({"max_wave_height_m": 2}, {"waves": {"height_m": 0.2, "period_s": 4}}),
        ({"max_cross_current_kn": 1}, {"current": {"speed_kn": 0.3}}),
        ({"min_visibility_m": 1000}, {"visibility": {"visibility_m": 4000}}),
    ],
)
def test_a_limit_without_data_asks_for_it_and_keeps_the_maxima(plan, limit, assumed):
    reply = plan(bar_port(limits=limit))
    assert verdict(reply) == ("confirm", "limit_without_data")
    assert [window["verdict"] for window in reply["windows"]] == ["confirm"]
    assert reply["passage"]["max_draught_m"] == plan()["passage"]["max_draught_m"]
    assert all("max_speed_kn" in point for point in reply["passage"]["points"])
    assert (
        verdict(plan(bar_port(limits=limit, assumed=assumed)))
        == verdict(plan(bar_port(limits=limit), stated=assumed))
        == ("go",)
    )


def test_a_wind_without_gusts_says_nothing_of_them_unless_it_is_past_their_limit_itself(plan):
    port = bar_port(limits={"max_gust_m_s": 12})
    verdicts = [verdict(plan(port, weather={"wind": series(60, speed_m_s=speed, from_deg=0)}))[0] for speed in (5, 13)]
    assert verdicts == ["confirm", "no_go"]


def test_a_density_that_is_not_stated_is_that_of_fresh_water(plan):
    port = without(bar_port(), "water_density_kg_m3")
    assert (verdict(plan(level=0.6)), verdict(plan(port, 0.6)), verdict(plan(port, 1))) == (
        ("go",),
        ("no_go", "property_unstated"),
        ("go",),
    )
    fresh = plan(bar_port(water_density_kg_m3=1000))["passage"]
    assert plan(port)["passage"]["least_net_ukc_m"] == fresh["least_net_ukc_m"]


def test_a_current_without_a_direction_opens_only_what_every_direction_would(plan):
    def open_minutes(**current):
        reply = plan(level=series(60, level_m=sine(2)), weather={"current": series(60, speed_kn=3, **current)})
        return {m for w in reply["windows"] for m in range(int(unix_s(w["start"])) // 60, int(unix_s(w["end"])) // 60)}

    each = [open_minutes(to_deg=bearing) for bearing in (0, 90, 180)]
    assert open_minutes() == set.intersection(*each) != each[1]


def test_without_a_direction_the_current_is_against_the_ship_where_it_is(plan):
    fix = {"distance_m": 7000, "lat": 54.0629, "lon": 14, "over_ground_m_s": 7 * KNOT}
    following, unknown = (
        plan(level=0.7, under_way=fix, stated={"current": {"speed_kn": 4, **way}}) for way in ({"to_deg": 0}, {})
    )
    assert (verdict(following)[0], verdict(unknown)[0]) == ("go", "no_go")


def test_a_slow_ship_meets_the_ebb_that_its_timetable_would_not(plan):
    def under_way(knots):
        fix = {"distance_m": 500, "lat": 54.0045, "lon": 14, "over_ground_m_s": knots * KNOT}
        return plan(level=series(60, level_m=lambda t: max(1.3 - 0.7 * t / HOUR, -1)), under_way=fix)

    slow = under_way(4)
    assert (verdict(under_way(10)), verdict(under_way(9.5)), verdict(slow)) == (("go",), ("go",), ("no_go",))
    assert (slow["passage"]["reason"].endswith("at the ship's present speed"), slow["windows"]) == (True, [])


def test_a_speeding_ship_has_no_window(plan):
    fix = {"distance_m": 7000, "lat": 54.0629, "lon": 14, "over_ground_m_s": 14 * KNOT}
    assert plan(under_way=fix)["windows"] == []


def test_the_larger_hull_is_held_against_the_limits(plan):
    port = bar_port(limits={"max_loa_m": 320, "max_beam_m": 51})
    assert verdict(plan(port, heard_hull={"loa_m": 301, "beam_m": 49})) == ("go",)
    assert plan(port, heard_hull={"loa_m": 345, "beam_m": 48})["passage"]["reason"].endswith(
        "320 m, according to AIS: it is 345 m"
    )


def test_shelter_scales_both_sea_and_swell(plan):
    def waves_m(factor, height_m):
        port = bar_port()
        port["routes"][0]["legs"][1]["wave_factor"] = factor
        sea = {
            "height_m": height_m,
            "period_s": 7,
            "swell_height_m": height_m,
            "swell_period_s": 14,
            "swell_from_deg": 70,
        }
        return plan(port, 3, weather={"waves": series(60, **sea)})["passage"]["points"][-1]["allowances"]["waves"][
            "reserve_m"
        ]

    assert waves_m(0.25, 2) == waves_m(1, 0.5) > 0.1


def test_daylight_is_for_the_whole_passage(plan):
    (window,) = plan(bar_port(limits={"daylight_only": True}))["windows"]
    # At 54° N, 14° E on 4 January the sun rises at 07:23 and sets at 14:55 UTC.
    assert unix_s(window["start"]) == approx(T0 + 7 * HOUR + 23 * 60, abs=150)
    assert unix_s(window["end"]) + HALF_M / KNOT * (1 / 10 + 1 / 7) == approx(T0 + 14 * HOUR + 55 * 60, abs=150)


@pytest.mark.parametrize("direction", ["in", "out"])
@pytest.mark.parametrize("depth", [{}, {"depth_m": 11}])
def test_a_restriction_counts_while_any_of_the_ship_is_in_it(plan, direction, depth):
    restriction = {"route": "in", "from_m": 1000, "to_m": 2000, "from": at(5), "to": at(6), **depth}
    (closed,) = plan(direction=direction, restrictions=[restriction])["closed"]
    enters_s, leaves_s = (
        m / (10 * KNOT) for m in ((850, 2150) if direction == "in" else (HALF_M - 2150, HALF_M - 850))
    )
    before_s = 0 if direction == "in" else HALF_M / (7 * KNOT) + change_of_speed_s(7, 10)
    assert 0 <= T0 + 5 * HOUR - before_s - leaves_s - unix_s(closed["start"]) < 120
    assert 0 <= unix_s(closed["end"]) - (T0 + 6 * HOUR - before_s - enters_s) < 120


def test_a_closure_holds_for_another_route_through_the_same_water(plan):
    port = bar_port()
    (route,) = port["routes"]
    port["routes"] += [route | {"id": "short", "waypoints": route["waypoints"][1:], "legs": route["legs"][1:]}]
    closures = [[{"route": "in", "from_m": m, "to_m": m + 500, "from": at(0)}] for m in (1000, 8000)]
    assert [verdict(plan(port, route="short", restrictions=each))[0] for each in closures] == ["go", "no_go"]


def tidal_port(**keys):
    tide = CONSTANTS_ALONE | {"mean_m": 2, "constants": [{"name": "S2", "amplitude_m": 1.5, "phase_deg": 0}]}
    return bar_port(gauges=[{"id": "pier", "tide": tide}], **keys)


def test_a_gauge_with_a_tide_needs_no_upload_and_brings_its_own_allowance(plan):
    reply = plan(tidal_port(), None, hours=1)
    point = reply["passage"]["points"][0]
    assert point["water_level_m"] == approx(2 + 1.5 * math.cos(math.radians(30)), abs=0.003)
    assert (verdict(reply), point["allowances"]["water_level_error"]["reserve_m"]) == (("go",), 0.6)
    assert "tide_not_fitted" in codes(reply)
    larger = plan(tidal_port(rules={"water_level_error_m": 0.8}), None)["passage"]["points"][0]
    assert larger["allowances"]["water_level_error"]["reserve_m"] == 0.8


@pytest.mark.parametrize(("surge_m", "counted_m"), [(1, 0), (-1, -1)])
def test_a_stale_forecast_may_lower_the_tide_but_not_raise_it(plan, surge_m, counted_m):
    forecast = series(60, level_m=lambda t: 2 + surge_m + 1.5 * math.cos(t * math.pi / 6 / HOUR))
    reply = plan(tidal_port(), forecast | {"doubts": [{"code": "forecast_stale", "message": "It is old."}]}, hours=12)
    assert (verdict(reply), reply["passage"]["points"][0]["water_level_m"]) == (
        ("go",),
        approx(3.5 + counted_m, abs=0.003),
    )


def test_a_request_that_is_written_out_plans_the_same(calculator):
    port = tidal_port(stations=[{"id": "buoy"}], limits={"max_gust_m_s": 20})
    request = {
        "ship": CARRIER,
        "port": port,
        "from": at(0),
        "to": at(9),
        "now": at(0),
        "direction": "out",
        "legs": [{"speed_kn": 9.3}, {"tugs": [{"pull_t": 50}]}],
        "constant_list": {"list_deg": 0.5},
        "forecast": {"wind": series(20, speed_kn=9, gust_kn=lambda t: 14 if t < 9000 else None) | {"station": "buoy"}},
        "observed": {"water_level": [series(1, start_s=T0 - HOUR, level_m=lambda t: 3 + t / 2e4)]},
        "restrictions": [{"route": "in", "from_m": 0, "to_m": 900, "from": at(2), "depth_m": 13}],
        "under_way": {"distance_m": 500, "lat": 54.0955, "lon": 14, "over_ground_m_s": 3},
        "doubts": [{"code": "eta_long_past", "message": "The ship is late.", "start": at(7)}],
    }
    written = plan_document(read_plan(request, None).request, port)
    assert calculator.plan(written) == calculator.plan(request)


@pytest.mark.parametrize(("port", "level"), [(bar_port(), 3.4), (tidal_port(), None)], ids=["forecast", "tide"])
def test_a_doubt_about_the_readings_is_one_about_the_level(plan, port, level):
    readings = series(0, level_m=3.45) | {"doubts": [{"code": "measurements_stale", "message": "It is silent."}]}
    assert verdict(plan(port, level, observed={"water_level": [readings]})) == ("confirm", "measurements_stale")
