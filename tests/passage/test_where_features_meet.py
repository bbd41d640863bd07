"""Cases in which two features of a call gave a wrong answer together."""

import math

import pytest
from pytest import approx

from tests.support.bar import CARRIER, at
from tests.support.beds import grid, patch, place, surveyed_port
from tests.support.ships import HOUR, T0, codes, plan_request, series, without


def typed_port(track=((0, 0), (0, 3000)), depth_m=20, berth_m=None, radius_m=None, **more):
    port = without(
        surveyed_port(grid(15, cell_m=200), track, {"depth_m": depth_m, "proposed": []}, None, radius_m), "survey"
    )
    if berth_m:
        port["routes"][0]["berth"] = {"depth_m": berth_m}
    return port | more


@pytest.fixture
def plan(calculator):
    def planned(port, level_m=0, weather=(), **keys):
        request = plan_request(port, 1, CARRIER, series(101, level_m=level_m)) | {"departure": at(0)} | keys
        request["forecast"].update(weather)
        return calculator.plan(request)

    return planned


@pytest.mark.parametrize(("dip_m", "verdict"), [(2.3, "no_go"), (1.6, "go")])
def test_a_rule_set_holds_in_full_until_the_discharge_has_passed_its_draught(plan, dip_m, verdict):
    """Nine hours in, the ship draws 11.06 m and needs 13.27 m. It has 12.7 m or 13.4 m."""
    port = typed_port(berth_m=15, rule_sets=[{"name": "deep", "min_draught_m": 11, "rules": {"min_gross_ratio": 0.2}}])
    reply = plan(
        port, lambda t: -dip_m * max(1 - abs(t - 972 - 9 * HOUR) / 1800, 0), stay_s=20 * HOUR, draught_after_m=9
    )
    assert reply["passage"]["verdict"] == verdict


@pytest.mark.parametrize("north_m", [1645, 1648, 1651, 1653])
def test_a_shoal_far_astern_does_not_count_as_the_stern_leaves_its_leg(plan, north_m):
    port = surveyed_port(grid(patch(0, 100, 11, 16), cell_m=10), ((0, 0), (0, 1502), (0, 3000)), {"depth_m": 11})
    port["routes"][0]["legs"][1]["depth_m"] = 16
    fix = {"distance_m": north_m, **place(0, north_m)._asdict(), "over_ground_m_s": 3, "heading_deg": 0}
    assert plan(port, under_way=fix)["passage"]["verdict"] == "go"


def test_the_way_back_of_an_outward_ship_ends_at_its_berth(plan):
    """The berth has the 13.2 m that the ship needs for the first half hour only, and the way back takes longer."""
    port = typed_port(((0, 0), (0, 6000), (0, 12_000)), berth_m=13.2)
    port["routes"][0]["waypoints"][1]["abort"] = True
    reply = plan(port, lambda t: max(0.2 - 0.4 * t / HOUR, -2.2), direction="out")
    assert (reply["passage"]["verdict"], "no_way_back" in codes(reply)) == ("go", True)


@pytest.mark.parametrize("across_kn", [0.3, 0.5, 1.0, 1.3, 2.0])
@pytest.mark.parametrize("from_deg", [0, 62, 117])
def test_waves_count_at_the_worst_angle_between_the_course_and_the_heading(plan, calculator, across_kn, from_deg):
    sea = {"height_m": 1.0, "period_s": 11}
    weather = {"waves": series(101, from_deg=from_deg, **sea), "current": series(101, speed_kn=across_kn, to_deg=90)}
    crab_deg = math.degrees(math.asin(across_kn / 6))

    def waves_m(angle_deg, current=()):
        turned = {"waves": series(101, from_deg=angle_deg, **sea), "current": series(101, speed_kn=1e-6, to_deg=90)}
        return plan(typed_port(), weather=current or turned)["passage"]["points"][0]["allowances"]["waves"]["reserve_m"]

    each_m = [waves_m(from_deg + crab_deg * step / 4) for step in range(5)]
    assert max(each_m) - 0.02 <= waves_m(0, weather) <= max(each_m) * 1.25 + 0.02


def test_a_rule_sets_siltation_is_added_to_the_silt_since_the_survey(plan):
    sets = [{"name": "all", "rules": {"siltation_m": 0.3}}]
    port = surveyed_port(grid(16, 0.1, T0 - 365 * 24 * HOUR), survey={"siltation_m_per_year": 0.2}, rule_sets=sets)
    assert plan(port)["passage"]["points"][0]["allowances"]["siltation"]["reserve_m"] == approx(0.5, abs=0.005)
