"""A route that no tide opens. With only the gross rule of 20 %, a draught of 12.5 m needs 15 m of water."""

import json

import pytest

from tests.support.beds import grid, patch, place, surveyed_port
from tests.support.ships import Q_FLEX, plan_request, series, sine, straight_port

RULES = {"min_gross_ratio": 0.2, "sounding_m": 0, "water_level_error_m": 0}
CONSTANTS = [{"name": name, "amplitude_m": size_m, "phase_deg": 0} for name, size_m in (("M2", 0.9), ("S2", 0.6))]
TIDE = {"format": 1, "mean_m": 2, "constants": CONSTANTS}
SALT = {"water_density_kg_m3": 1025, "rules": RULES}


def banks(calculator, request):
    reply = calculator.plan(request)
    assert not reply["windows"]
    return [each["message"] for each in reply["warnings"] if each["code"] == "too_shallow_at_every_tide"]


def typed(depth_m, **keys):
    return straight_port({"depth_m": 18, "speed_kn": 6}, {"depth_m": depth_m, "speed_kn": 6}) | SALT | keys


def test_the_leg_its_depth_and_the_shortfall_at_high_water(calculator, keelroom, tmp_path):
    request = plan_request(typed(13.2), 24, Q_FLEX, series(30, level_m=sine(1.0)))
    (message,) = banks(calculator, request)
    assert "depth is 13.20 m between B and C" in message
    assert "0.80 m short" in message or "0.81 m short" in message  # a level sags between its rows
    (tmp_path / "plan.json").write_text(json.dumps(request))
    printed = keelroom("plan", tmp_path / "plan.json").stdout
    assert (printed.count(message), "other days" in printed) == (1, False)


def test_a_surveyed_bank_has_its_position(calculator):
    port = surveyed_port(grid(patch(20, 1500, 9, 18))) | SALT
    (message,) = banks(calculator, plan_request(port, 6, Q_FLEX, series(12, level_m=1.0)))
    lat, lon = map(float, message.partition(", at ")[2].partition(". ")[0].split(", "))
    assert (lat, lon) == pytest.approx(place(25, 1505), abs=1e-4)
    assert "surveyed depth is 9.00 m" in message
    assert "5.00 m short" in message


@pytest.mark.parametrize(("depth_m", "is_a_bank"), [(12.0, False), (11.0, True)])
def test_a_neap_tide_is_no_bank_if_a_spring_tide_would_serve(calculator, depth_m, is_a_bank):
    """M2 and S2 give 2 ± 1.5 m at springs and 2 ± 0.3 m at neaps, such as that of 7 January 2040."""
    port = typed(depth_m, gauges=[{"id": "pier", "tide": TIDE}])
    request = {"ship": Q_FLEX, "port": port, "from": "2040-01-07T00:00Z", "to": "2040-01-07T13:00Z"}
    assert bool(banks(calculator, request)) == is_a_bank


def test_neither_a_limit_nor_a_missing_tide_is_a_bank(calculator):
    assert not banks(calculator, plan_request(typed(18, limits={"max_beam_m": 30}), 6, Q_FLEX, series(12, level_m=0.0)))
    assert not banks(calculator, {key: value for key, value in plan_request(typed(5), 6).items() if key != "forecast"})
