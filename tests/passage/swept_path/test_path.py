"""The water that the hull covers: crab angle, bends and slowing. Each case has a neighbour that must stay go."""

import math

import numpy as np
import pytest
from pytest import approx

from service.passage.swept_path.speeds import speed_profile
from service.schemas.times import unix_s
from tests.support.bar import CARRIER, at
from tests.support.beds import grid, metres, patch, place, surveyed_port
from tests.support.ships import HOUR, T0, codes, plan_request, series, sine, without

KNOT = 1852 / 3600
WIDE = (-1600, -600, 2400, 3600)
RIGHT_ANGLE = ((-1000, 0), (-1000, 3000), (2000, 3000))


@pytest.fixture
def plan(calculator):
    def planned(port, level=0, hours=1, ship=CARRIER, **keys):
        request = plan_request(port, hours, ship, series(hours + 12, level_m=level))
        return calculator.plan(request | {"departure": at(0)} | keys)

    return planned


def verdict(reply):
    return reply["passage"]["verdict"], *sorted({doubt["code"] for doubt in reply["passage"]["doubts"]})


def typed(track=((0, 0), (0, 3000)), leg=None, radius_m=None, **port):
    document = surveyed_port(grid(15, cell_m=200), track, {"depth_m": 16, "proposed": []} | (leg or {}), None, radius_m)
    return without(document, "survey") | port


def across(knots, to_deg=90):
    return {"stated": {"current": {"speed_kn": knots, "to_deg": to_deg}}}


def test_the_swept_width_follows_the_crab_angle(plan):
    """2 kn across at 6 kn is 19.5°, and half the swept width 24 cos + 150 sin = 72.6 m. At 0.5 kn it is 36.4 m."""
    port = surveyed_port(grid(patch(50, 1500, 9, 16)), survey={"cross_track_m": 10})
    assert [verdict(plan(port, **across(knots))) for knots in (0, 0.5, 2)] == [("go",), ("go",), ("no_go",)]
    shoal = plan(port, **across(2))["passage"]["controlling_point"]["shoal"]
    assert metres(**shoal) == approx((55, 1505), abs=0.1)


def test_a_rock_beside_the_track_closes_the_port_only_while_the_stream_runs(plan):
    """The hull reaches the rock at a crab angle of 6.2°, which is 0.65 kn across."""
    port = surveyed_port(grid(patch(50, 1500, 9, 16)), survey={"cross_track_m": 10})
    forecast = {
        "current": series(24, speed_kn=lambda t: abs(sine(2)(t)), to_deg=90),
        "water_level": [series(24, level_m=0)],
    }
    (window,) = plan(port, hours=12, forecast=forecast, **{"from": at(2), "to": at(10)})["windows"]
    slack_s, half_s = 44_714 / 2, math.asin(0.65 / 2) * 44_714 / (2 * math.pi)
    opens_s, closes_s = slack_s - half_s - 1350 / (6 * KNOT), slack_s + half_s - 1660 / (6 * KNOT)
    assert 0 <= unix_s(window["start"]) - T0 - opens_s < 240
    assert 0 <= closes_s - (unix_s(window["end"]) - T0) < 240


@pytest.mark.parametrize(("width_m", "expected"), [(120, "no_go"), (140, "no_go"), (150, "go"), (400, "go")])
def test_a_ship_that_sweeps_145_m_needs_a_channel_of_that_width(plan, width_m, expected):
    reply = plan(typed(leg={"channel": {"width_m": width_m}, "depth_m": 22}), **across(2))
    assert verdict(reply) == (expected,)
    assert {period["code"] for period in reply["closed"]} <= {"channel_too_narrow"}


def test_where_the_corridor_is_the_whole_channel_it_stays_the_channel(plan):
    banks = grid(lambda x, y: np.where(abs(x) > 160, 3, 16))
    assert verdict(plan(surveyed_port(banks, leg={"channel": {"width_m": 300}}), **across(2))) == ("go",)


@pytest.mark.parametrize("leg", [{}, {"channel": {"width_m": 260}}])
def test_an_arc_has_the_cross_track_allowance_of_the_legs(plan, leg):
    """The arc of 1,500 m has its centre at (500, 1500). One rock is 100 m inside its middle, and one 200 m."""
    found = [
        verdict(plan(surveyed_port(grid(patch(*rock, 9, 17), box=WIDE), RIGHT_ANGLE, leg, radius_m=1500)))
        for rock in ((-490, 2480), (-420, 2410))
    ]
    assert found == [("no_go",), ("go",)]


def test_a_bend_with_no_radius_is_checked_at_its_corner_and_on_an_arc_of_five_lengths(plan):
    def with_a_rock_at(*rock):
        return plan(surveyed_port(grid(patch(*rock, 9, 17), box=WIDE), RIGHT_ANGLE, survey={"cross_track_m": 10}))

    assert verdict(with_a_rock_at(-1000, 3130)) == ("no_go",)  # under the bow
    assert verdict(with_a_rock_at(-1100, 2890)) == ("no_go",)  # under the stern, as the hull swings
    on_the_arc = with_a_rock_at(-560, 2560)
    assert verdict(on_the_arc) == ("confirm", "turn_radius_needed")
    assert [window["code"] for window in on_the_arc["windows"]] == ["turn_radius_needed"]
    assert verdict(with_a_rock_at(-1000, 3200)) == ("go",)


def test_a_gentle_bend_with_no_radius_between_banks_stays_go(plan):
    def depth_m(x, y):
        aside_m = np.where(y < 1500, x, (x - (y - 1500) * 0.17) / math.hypot(1, 0.17))
        return np.where(abs(aside_m) > 110, 3, 16)

    port = surveyed_port(grid(depth_m), ((0, 0), (0, 1500), (255, 3000)), {"channel": {"width_m": 200}})
    assert verdict(plan(port)) == ("go",)


def test_a_radius_that_does_not_fit_gives_way_to_the_one_that_the_ship_must_sail(plan):
    """Two bends of 45°, 600 m apart, have room for 300 / tan 22.5° = 724 m."""
    track = ((0, 0), (0, 3000), (424.3, 3424.3), (3000, 3424.3))
    typed_in, fitting = (plan(typed(track, {"speed_kn": 9}, radius_m)) for radius_m in (3000, 724))
    assert typed_in["passage"]["least_net_ukc_m"] == approx(fitting["passage"]["least_net_ukc_m"], abs=0.002)
    assert ["turn_radius_does_not_fit" in codes(reply) for reply in (typed_in, fitting)] == [True, False]


@pytest.mark.parametrize("radius_m", [1500, None])
def test_a_limit_holds_at_every_course_of_a_bend(plan, radius_m):
    """A current that sets to 135° is 1.41 kn across both legs, and 2 kn across in mid-bend."""
    ports = [typed(RIGHT_ANGLE, radius_m=radius_m, limits={"max_cross_current_kn": kn}) for kn in (1.95, 2.05)]
    assert [verdict(plan(port, **across(2, 135))) for port in ports] == [("no_go",), ("go",)]


def bar_after(sea_m):
    port = typed(((0, 0), (0, sea_m), (0, sea_m + 2000)))
    port["routes"][0]["legs"] = [{"depth_m": 25, "speed_kn": 14}, {"depth_m": 13.6, "speed_kn": 6}]
    return port


def test_a_plan_slows_before_the_waypoint_and_says_so_where_it_cannot(plan):
    """Eight knots take 2,400 m, and the bow is 150 m ahead."""
    roomy, short = plan(bar_after(2600)), plan(bar_after(750))
    assert (verdict(roomy), "speed_change_does_not_fit" in codes(roomy)) == (("go",), False)
    assert (verdict(short), "speed_change_does_not_fit" in codes(short)) == (("no_go",), True)
    assert short["passage"]["controlling_point"]["speed_kn"] == approx(12, abs=0.01)
    assert verdict(plan(bar_after(750) | {"slowing_kn_per_length": 5})) == ("go",)
    assert verdict(plan(bar_after(750), direction="out")) == ("go",)


@pytest.mark.parametrize(("at_m", "knots", "expected"), [(2000, 14, "go"), (5900, 14, "no_go"), (5250, 8, "go")])
def test_a_ship_under_way_needs_room_to_slow(plan, at_m, knots, expected):
    fix = {"distance_m": at_m, **place(0, at_m)._asdict(), "over_ground_m_s": knots * KNOT}
    assert verdict(plan(bar_after(6000), under_way=fix)) == (expected,)


def test_a_speed_plan_offers_only_changes_that_fit(plan):
    port = bar_after(750)
    port["routes"][0]["legs"][0] |= {"min_speed_kn": 6}
    offered = plan(port)["passage"]["speed_plan"]["legs"]
    assert offered[0]["speed_kn"] <= 8
    assert (verdict(reply := plan(port, legs=offered)), "speed_change_does_not_fit" in codes(reply)) == (("go",), False)


@pytest.mark.parametrize("seed", range(20))
def test_no_profile_slows_faster_than_a_ship_can_or_hides_that_it_is_too_fast(seed):
    random = np.random.default_rng(seed)
    marks_m, speeds = np.append(0, random.uniform(100, 3000, 6).cumsum()), random.choice([3, 4, 6, 7.5], 6)
    profile = speed_profile(marks_m, speeds.tolist(), 300, 0.002)
    at_m = np.arange(0.5, marks_m[-1], 5)
    made = profile.over(at_m, at_m)[0]
    allowed = np.array([speeds[(marks_m[:-1] - 150 < m) & (m < marks_m[1:] + 150)].min() for m in at_m])
    assert np.diff(made).min() >= -0.002 * 5 - 1e-9
    assert (made > allowed + 0.04).any() <= bool(profile.late)
    assert made.max() <= speeds.max() + 1e-9


def off_the_axis(east_m, north_m=1000, course_deg=0):
    fix = {"distance_m": north_m, **place(east_m, north_m)._asdict(), "over_ground_m_s": 6 * KNOT}
    return {"under_way": fix | {"heading_deg": course_deg, "course_deg": course_deg}}


def test_a_ship_outside_its_corridor_looks_three_minutes_ahead(plan):
    """Three minutes are 556 m, and the bow is 150 m further."""
    port = surveyed_port(grid(patch(90, 1500, 9, 16)), leg={"channel": {"width_m": 400}}, survey={"cross_track_m": 10})
    heading_for_it = plan(port, **off_the_axis(90))
    assert (verdict(heading_for_it), [each["code"] for each in heading_for_it["closed"]]) == (
        ("no_go",),
        ["shoal_ahead"],
    )
    assert verdict(plan(port, **off_the_axis(30, course_deg=7))) == ("no_go",)
    for fix in (off_the_axis(15), off_the_axis(-90), off_the_axis(90, 500), off_the_axis(90, course_deg=350)):
        assert verdict(plan(port, **fix)) == ("go",)


def test_the_way_back_ends_the_abort_time(plan):
    """The bar behind the abort point needs 13.2 m of water, and the tide falls through that after two hours."""
    port = typed(((0, 0), (0, 3000), (0, 6000), (0, 9000)))
    port["routes"][0]["legs"] = [{"depth_m": depth_m, "speed_kn": 4} for depth_m in (13.2, 20, 20)]
    port["routes"][0]["waypoints"][2]["abort"] = True

    def falling(**keys):
        return plan(port, level=lambda t: 1 - t / (2 * HOUR), hours=3, **keys)

    latest_s = unix_s(falling()["passage"]["abort_point"]["latest"]) - T0
    assert 0 <= 2 * HOUR - 6000 / (4 * KNOT) - latest_s < 120
    late = falling(departure=at(1))
    assert (verdict(late), "no_way_back" in codes(late)) == (("go",), True)
    assert "latest" not in late["passage"]["abort_point"]
    assert "no_way_back" not in codes(falling())


def test_the_look_ahead_runs_on_past_a_waypoint(plan):
    def with_a_rock_at(*rock):
        track, leg = ((0, 0), (0, 1300), (0, 3000)), {"channel": {"width_m": 400}}
        return surveyed_port(grid(patch(*rock, 9, 16)), track, leg, {"cross_track_m": 10})

    found = [verdict(plan(with_a_rock_at(90, north_m), **off_the_axis(90))) for north_m in (1650, 1800)]
    assert found == [("no_go",), ("go",)]


def test_a_ship_that_regains_the_track_is_not_taken_to_cross_it(plan):
    """From 90 m off at 15°, it is on the track after 336 m. Holding that course would put its bow 40 m past it."""
    port = surveyed_port(grid(patch(-70, 1680, 9, 16)), leg={"channel": {"width_m": 400}}, survey={"cross_track_m": 10})
    assert verdict(plan(port, **off_the_axis(90, course_deg=345))) == ("go",)


def test_a_bend_with_no_radius_that_can_be_rounded_inside_its_channel_stays_go(plan):
    """An arc of 1,500 m through 20° passes 23 m inside the corner, and the channel has 100 m to each side."""
    sin, cos = math.sin(math.radians(20)), math.cos(math.radians(20))

    def depth_m(x, y):
        aside_m = np.minimum(x, x * cos - (y - 1500) * sin)
        return np.where(aside_m > 110, 3, 16)

    track = ((0, 0), (0, 1500), (1400 * sin, 1500 + 1400 * cos))
    assert verdict(plan(surveyed_port(grid(depth_m), track, {"channel": {"width_m": 200}}))) == ("go",)


@pytest.mark.parametrize(
    ("port", "knots"),
    [
        (typed(leg={"channel": {"width_m": 145.1}, "depth_m": 22}), 2),
        (surveyed_port(grid(patch(80, 1500, 9, 16)), survey={"cross_track_m": 7.5}), 1.957),
    ],
    ids=["a channel", "a rock"],
)
def test_a_current_that_veers_through_the_beam_between_two_rows_closes_the_window(plan, port, knots):
    """At 5° off the beam and on it, 2 kn sweeps 144.9 m and 145.3 m; and 1.957 kn gives 18.96° and 19.04°."""
    current = series(6, 1800, speed_kn=knots, to_deg=lambda t: 85 if t <= 2 * HOUR else 94.9)
    forecast = {"current": current, "water_level": [series(6, HOUR, level_m=0)]}
    reply = plan(port, hours=4, forecast=forecast, departure=at(2.1))
    assert (verdict(reply), [each["verdict"] for each in reply["closed"]]) == (("no_go",), ["no_go"])


def test_a_ship_on_the_axis_that_heads_across_it_is_outside_its_corridor(plan):
    port = surveyed_port(grid(patch(300, 1000, 9, 16), box=WIDE), survey={"cross_track_m": 10})
    assert [verdict(plan(port, **off_the_axis(0, course_deg=each))) for each in (90, 270)] == [("no_go",), ("go",)]
