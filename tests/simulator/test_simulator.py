"""The simulator against cases that are worked out on paper. Only the spot check of the product takes part."""

import numpy as np
import pytest
from pytest import approx

from tests.simulator.plain_port import plain_port
from tests.simulator.product import running
from tests.simulator.scenario import FIRST_S
from tests.simulator.simulator import Simulator
from tests.simulator.stay import draught_alongside_m
from tests.simulator.track import lay_track, speeds_along
from tests.simulator.units import HOUR, iso

BERTH = {"depth_m": 14}
AT_BERTH = {"route": "main", "start_m": 3600, "end_m": 3750}
CANAL = {"channel": {"width_m": 120}}
WIDE_ARC = {"turn_deg": 40, "bend": {"turn_radius_m": 2500}}
CHANNEL = {"channel": {"width_m": 160}}
CORNER = {"rock": (-20, 2140), "turn_deg": 40, "legs": (CHANNEL, CHANNEL)}
ZONES = {"legs": ({"depth_m": 13.5, "zone": "bar"}, {"zone": "basin"})}
STRICT = {"name": "Strict", "rules": {"min_gross_ratio": 0.15}}
FRESH = {"water_density_kg_m3": 1000}
SWELL = {"height_m": 1.5, "period_s": 12, "from_deg": 0}
CASES = {
    # The side of the hull is 24 m off the axis, and 39 m with the cross-track allowance.
    "a rock outside the corridor": ({"rock": (40, 1000)}, None),
    "a rock inside the corridor": ({"rock": (30, 1000)}, "survey on a leg"),
    # 2 kn across at 6 kn is 19.5°, so the hull sweeps 300 sin + 48 cos = 145 m.
    "a rock that the crab angle reaches": ({"rock": (80, 1000), "current_kn": 2}, "survey on a leg"),
    "a rock that it does not reach": ({"rock": (90, 1000), "current_kn": 2}, None),
    "a canal that is too narrow for it": ({"legs": (CANAL, {}), "current_kn": 2}, "wider than the channel"),
    "a rock past the route's end": ({"rock": (0, 4000)}, None),
    "a rock under the bow at a corner": ({"rock": (0, 2130), "turn_deg": 40}, "survey in a bend with no radius"),
    "the same rock, outside an arc": ({"rock": (0, 2130)} | WIDE_ARC, None),
    # The middle of the arc is 2,500 (1 / cos 20° − 1) = 160 m from the waypoint, on a bearing of 110°.
    "a rock on that arc": ({"rock": (150, 1940)} | WIDE_ARC, "survey in a bend"),
    "a closure that the arc cuts past": (
        {"restrictions": [{"route": "main", "start_m": 1970, "end_m": 2030, "closed": True}]} | WIDE_ARC,
        "closure",
    ),
    "a rock beside the berth": ({"rock": (30, 3800), "berth": BERTH}, "survey on a leg"),
    "a restriction that comes during the stay": (
        {"berth": BERTH, "restrictions": [AT_BERTH | {"depth_m": 13, "from": iso(FIRST_S + 5 * HOUR)}]},
        "restriction at the berth",
    ),
    "cargo that the berth has water for": ({"berth": BERTH, "call": {"draught_after_m": 12.7}}, None),
    "cargo that it has not": ({"berth": BERTH, "call": {"draught_after_m": 12.8}}, "typed depth at the berth"),
    "a closure that comes during the stay": (
        {"berth": BERTH, "restrictions": [AT_BERTH | {"closed": True, "from": iso(FIRST_S + 5 * HOUR)}]},
        "closure at the berth",
    ),
    # The rock is 98 m from the second leg, and the channel reaches 80 m.
    "a rock under the bow, outside the channel": (CORNER | {"cross_track_m": None}, None),
    "the same, where the corridor is not the channel": (CORNER, "survey in a bend with no radius"),
    # 15 % of the draught asks for 13.8 m.
    "a rule set on the shallow leg": (ZONES | {"rule_sets": [STRICT | {"zones": ["bar"]}]}, "typed depth on a leg"),
    "a rule set on the deep leg": (ZONES | {"rule_sets": [STRICT | {"zones": ["basin"]}]}, None),
    "a rule set for the way out": (ZONES | {"rule_sets": [STRICT | {"direction": "out"}]}, None),
    "a rule set that cargo brings in": (
        {"berth": BERTH, "call": {"draught_after_m": 12.5}, "rule_sets": [STRICT | {"min_draught_m": 12.4}]},
        "typed depth at the berth",
    ),
    "a passage before midnight, local time": (
        {"rule_sets": [{"name": "Day", "limits": {"daylight_only": True}}]},
        "daylight_only",
    ),
    # In fresh water the ship sinks about 0.26 m.
    "fresh water on the shallow leg": ({"legs": ({"depth_m": 13.3} | FRESH, {})}, "typed depth on a leg"),
    "fresh water on the next leg": ({"legs": ({"depth_m": 13.3}, FRESH)}, None),
    "a swell that does not reach the berth": ({"berth": BERTH, "waves": SWELL}, None),
    "a swell that does": ({"berth": BERTH | {"wave_factor": 1}, "waves": SWELL}, "typed depth at the berth"),
}


@pytest.mark.parametrize(("facts", "cause"), CASES.values(), ids=CASES)
def test_it_finds_what_is_in_the_way(facts, cause):
    scenario = plain_port(**facts)
    with running(scenario) as product:
        causes = {each.cause for each in Simulator(scenario, product).call(FIRST_S).failures()}
    assert causes == ({cause} if cause else set())


def test_it_measures_the_water_to_spare():
    scenario = plain_port(legs=({"depth_m": 13.5}, {}))
    with running(scenario) as product:
        voyage = Simulator(scenario, product).call(FIRST_S)
        assert voyage.spare_m() == approx(13.5 - 13.2, abs=0.011)
    assert voyage.passages[0].time_at(4000) - FIRST_S == approx(4000 / 1852 / 6 * HOUR)


def test_the_ship_has_slowed_when_its_bow_reaches_the_slower_leg():
    track = lay_track(np.array([[0, 0], [0, 2000], [0, 4000]]), [{}] * 3, 300)
    speed_kn, fits = speeds_along(track, [10, 6], 300)
    assert fits
    assert np.interp([600, 1250, 1860], track.along_m, speed_kn) == approx([10, 8, 6])
    assert not speeds_along(track, [14, 6], 300)[1]


def test_the_ship_gains_speed_when_its_stern_is_clear_even_with_no_room_to_lose_it():
    track = lay_track(np.array([[0, 0], [0, 2000], [0, 2900], [0, 5000]]), [{}] * 4, 300)
    speed_kn, fits = speeds_along(track, [6, 12, 6], 300)
    assert not fits
    assert np.interp([2140, 2450, 2750, 4000], track.along_m, speed_kn) == approx([6, 11, 10, 6])


@pytest.mark.parametrize(("other_m", "sailed_m"), [(100, 700), (600, 500)])
def test_an_arc_takes_over_half_a_leg_only_where_the_other_end_leaves_room(other_m, sailed_m):
    """In a right angle, an arc takes its radius from each leg."""
    waypoints = [{}, {"turn_radius_m": 700}, {"turn_radius_m": other_m}, {}]
    track = lay_track(np.array([[0, 0], [0, 2000], [1000, 2000], [1000, 0]]), waypoints, 300)
    assert 1 / np.interp(2000, track.along_m, track.curvature) == approx(sailed_m)


@pytest.mark.parametrize(
    ("after_m", "stay_h", "draughts_m"),
    [(12, 10, [10, 10.5, 11, 12]), (7, 10, [10, 10, 10, 8]), (12, 4, [12] * 4), (7, 4, [10] * 4)],
)
def test_cargo_work_is_taken_on_the_deep_side(after_m, stay_h, draughts_m):
    assert draught_alongside_m(10, after_m, stay_h * HOUR, np.array([0.0, 2, 4, 8]) * HOUR) == approx(draughts_m)
