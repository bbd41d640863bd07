"""A port's own rules: sets that tighten, for some ships in some zones, and a leg's own water."""

import numpy as np
import pytest
from pytest import approx

from ship_models.findings import InvalidInputError
from tests.support.bar import CARRIER, at, bar_port
from tests.support.beds import grid, surveyed_port
from tests.support.ships import plan_request, series, without

OUTER = {"name": "Outer", "zones": ["outer"], "rules": {"min_gross_ratio": 0.15}}


def zoned(*rule_sets, depths_m=(13.9, 13.3), port=None, **keys):
    port = port or bar_port()
    for leg, zone, depth_m in zip(port["routes"][0]["legs"], ("outer", "inner"), depths_m, strict=True):
        leg |= {"zone": zone, "depth_m": depth_m, "speed_kn": 5}
    return port | {"rule_sets": list(rule_sets)} | keys


@pytest.fixture
def passage(calculator):
    def planned(port, ship=CARRIER, **keys):
        return calculator.plan(plan_request(port, 1, ship, series(90, level_m=0)) | {"departure": at(0)} | keys)[
            "passage"
        ]

    return planned


def test_15_per_cent_outside_and_10_inside(passage):
    assert [leg["margin_m"] for leg in passage(zoned(OUTER))["legs"]] == approx([13.9 - 13.8, 13.3 - 13.2])
    closed = passage(zoned(OUTER, depths_m=(13.7, 13.3)))
    assert (closed["verdict"], '"Outer"' in closed["reason"]) == ("no_go", True)
    assert closed["max_draught_m"] == approx(13.7 / 1.15, abs=0.011)
    assert "Outer" not in passage(zoned(OUTER, depths_m=(13.9, 13.1)))["reason"]


def test_a_zones_rules_hold_for_its_own_water_while_the_hull_spans_two(passage):
    step = surveyed_port(grid(lambda x, y: np.where(y < 1500, 13.9, 13.3)), ((0, 0), (0, 1500), (0, 3000)))
    assert [passage(zoned(OUTER, port=step), direction=each)["verdict"] for each in ("in", "out")] == ["go", "go"]


def test_a_set_never_loosens(passage):
    lenient = {"name": "Lenient", "rules": {"min_gross_ratio": 0.01}, "limits": {"max_loa_m": 400}}
    assert passage(zoned(lenient, depths_m=(13.1, 20)))["verdict"] == "no_go"
    assert passage(zoned(lenient, limits={"max_loa_m": 250}))["verdict"] == "no_go"


@pytest.mark.parametrize(
    ("condition", "applies"),
    [
        ({"types": ["lng_carrier"]}, True),
        ({"types": ["tanker"]}, False),
        ({"min_loa_m": 300}, True),
        ({"min_loa_m": 301}, False),
        ({"min_draught_m": 12.1}, False),
        ({"direction": "in"}, True),
        ({"direction": "out"}, False),
    ],
)
def test_gas_carriers_by_daylight_only(passage, condition, applies):
    at_night = passage(zoned({"name": "By day", "limits": {"daylight_only": True}, **condition}))
    assert (at_night["verdict"], '"By day"' in at_night["reason"]) == (("no_go", True) if applies else ("go", False))


def test_a_ship_that_may_belong_to_a_set_meets_it_in_its_worst_case(calculator):
    ship = without(CARRIER, "loa_m", "lpp_m", "displacement_t") | {"capacity_m3": 174_000}
    length = calculator.estimate({"ship": ship})["ship"]["loa_m"]
    large = {"name": "Large", "min_loa_m": (length["value"] + length["high"]) / 2, "rules": {"min_gross_ratio": 0.3}}
    reply = calculator.plan(plan_request(zoned(large, depths_m=(15, 15)), 1, ship, series(9, level_m=0)))
    assert (reply["passage"]["verdict"], '"Large"' in reply["passage"]["reason"]) == ("confirm", True)
    assert reply["ask_for"][0]["field"] == "loa_m"


def test_the_maximum_draught_stops_where_a_set_begins(passage):
    deep = {"name": "Deep", "min_draught_m": 12.3, "rules": {"min_gross_ratio": 0.3}}
    assert passage(zoned(deep, depths_m=(15, 15)))["max_draught_m"] == 12.29


def test_a_limit_of_a_zone_needs_data_and_meets_that_zones_weather(passage):
    calm = {"name": "Calm", "zones": ["inner"], "limits": {"max_wave_height_m": 1}}
    port = zoned(calm, depths_m=(25, 25))
    assert [doubt["code"] for doubt in passage(port)["doubts"]] == ["limit_without_data"]
    sea = {"stated": {"waves": {"height_m": 0.8, "period_s": 6, "swell_height_m": 0.8, "swell_period_s": 10}}}
    assert passage(port, **sea)["verdict"] == "no_go"  # together they are 1.13 m
    port["routes"][0]["legs"][1]["wave_factor"] = 0.5
    assert passage(port, **sea)["verdict"] == "go"


def test_a_leg_has_its_own_water(passage, calculator):
    port = zoned(depths_m=(15, 15))
    port["routes"][0]["legs"][1]["water_density_kg_m3"] = 1000
    single = {"ship": CARRIER, "speed_kn": 5, "site": {"depth_m": 15, "water_level_m": 0, "water_density_kg_m3": 1000}}
    found = passage(port)
    assert found["least_net_ukc_m"] == calculator.clearance(single)["net_ukc_m"]
    assert found["points"][0]["allowances"]["density"]["reserve_m"] == 0


@pytest.mark.parametrize(
    ("rule_set", "field"),
    [
        ({"zones": ["middle"]}, "zones"),
        ({"types": ["submarine"]}, "types"),
        ({"rules": {"squat_method": "barrass"}}, "rules.squat_method"),
    ],
)
def test_a_set_that_names_what_the_port_does_not_have_is_refused(passage, rule_set, field):
    with pytest.raises(InvalidInputError) as refusal:
        passage(zoned({"name": "Wrong"} | rule_set))
    assert f"rule_sets.0.{field}" in refusal.value.problems[0].field
