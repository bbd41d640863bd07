"""Any ship from its length, beam and draught."""

import ast
from pathlib import Path

import pytest

import ship_models
from ship_models.plugins import typical
from ship_models.vocabulary import SHIP_TYPES
from tests.support.ships import codes

ORDINARY = {  # length overall, beam, draught, GM
    "lng_carrier": (295, 46.4, 11.5, 4),
    "lpg_carrier": (226, 36.6, 11, 4),
    "tanker": (250, 44, 14.5, 6),
    "bulk_carrier": (229, 32.3, 14, 3),
    "container_ship": (366, 48.2, 14.5, 1.5),
    "ro_ro": (200, 32.3, 9.5, 1.8),
    "cruise_ship": (330, 38.4, 8.5, 2.2),
    "general_cargo": (90, 12.5, 5.3, 0.6),
    "other": (90, 19, 6, 2),
}
DEEP = {
    "speed_kn": 10,
    "wind": {"speed_m_s": 12},
    "current": {"speed_kn": 0.5, "sudden": True},
    "turn": {"rudder_deg": 10},
    "tugs": [{"pull_t": 30}],
    "site": {"depth_m": 40, "water_level_m": 0, "water_density_kg_m3": 1005},
}
PIANC = [
    # PIANC Report 121, appendix C (second-hand): type, LOA, Lpp, beam, laden draught, Cb, side area when laden
    ("ro_ro", 121, 115, 19.3, 6.0, 0.70, 2200),
    ("ro_ro", 245, 233, 32.2, 10.8, 0.76, 5600),
    ("ro_ro", 190, 175, 32.2, 9.0, 0.55, 3850),
    ("ro_ro", 182, 169, 27.6, 6.5, 0.61, 2350),
    ("cruise_ship", 134, 123, 18.5, 5.8, 0.59, 2350),
    ("cruise_ship", 265, 225, 32.2, 7.8, 0.66, 8500),
    ("cruise_ship", 339, 314, 43.7, 9.0, 0.66, 13_800),
    ("general_cargo", 85, 80, 13.0, 5.0, 0.75, 620),
    ("general_cargo", 188, 179, 27.7, 11.3, 0.71, 2700),
]


@pytest.mark.parametrize("ship_type", SHIP_TYPES)
def test_every_type_gets_an_answer_and_with_its_gm_is_go_in_deep_water(calculator, ship_type):
    loa_m, beam_m, draught_m, gm_m = ORDINARY[ship_type]
    ship = {"type": ship_type, "loa_m": loa_m, "beam_m": beam_m, "draught_m": draught_m}
    reply = calculator.clearance(DEEP | {"ship": ship})
    assert reply["ship"]["gm_m"]["low"] < gm_m < reply["ship"]["gm_m"]["high"]
    assert reply["ask_for"][0]["field"] == "gm_m"
    assert all(each["method"] for each in reply["ship"].values())
    assert calculator.clearance(DEEP | {"ship": ship | {"gm_m": gm_m}})["verdict"] == "go"


@pytest.mark.parametrize(("ship_type", "loa_m", "lpp_m", "beam_m", "draught_m", "block", "area_m2"), PIANC)
def test_the_ranges_hold_piancs_ships(calculator, ship_type, loa_m, lpp_m, beam_m, draught_m, block, area_m2):
    reply = calculator.estimate({"ship": {"type": ship_type, "loa_m": loa_m, "beam_m": beam_m, "draught_m": draught_m}})
    real = {"lpp_m": lpp_m, "max_draught_m": draught_m, "block_coefficient": block, "windage_area_m2": area_m2}
    ship = reply["ship"]
    assert [name for name, value in real.items() if not ship[name]["low"] <= value <= ship[name]["high"]] == []
    assert codes(reply) <= {"gm_needed"}


def test_the_plugin_uses_only_the_public_interface():
    imports = [
        node for node in ast.walk(ast.parse(Path(typical.__file__).read_text())) if isinstance(node, ast.ImportFrom)
    ]
    ours = [node for node in imports if node.module.startswith(("ship_models", "service"))]
    assert [node.module for node in ours] == ["ship_models"]
    assert {alias.name for alias in ours[0].names} <= set(ship_models.__all__)
