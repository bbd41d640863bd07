"""The four papers on ships, each through `models`, and the hydrostatic formulas."""

import pytest
from pytest import approx

from ship_models.plugins import duru, stability


@pytest.fixture
def published(calculator):
    def values(model, ship_type, **ship):
        reply = calculator.estimate({"ship": {"type": ship_type, **ship}, "models": [model]})
        return {name: particular["value"] for name, particular in reply["ship"].items()}

    return values


def test_duru_table_3(published):
    ship = published("duru", "lpg_carrier", capacity_m3=3500, service_speed_kn=14)
    printed = {
        "deadweight_t": 4357.850, "beam_m": 16.595, "main_power_kw": 3675.147, "loa_m": 102.390, "depth_m": 9.134,
        "design_draught_m": 6.075, "lpp_m": 96.038, "max_draught_m": 6.578, "capacity_m3": 3500, "service_speed_kn": 14,
    }  # fmt: skip
    assert ship == approx(printed, abs=0.001)


def test_duru_table_3_intermediates():
    assert (duru.beam_from_capacity(3500), duru.beam_from_deadweight(4357.85)) == approx((15.487, 17.702), abs=0.001)
    assert (duru.power_from_deadweight(14, 4357.85), duru.power_from_speed(14)) == approx(
        (3627.566, 3722.728), abs=0.001
    )
    assert (duru.draught_from_beam(16.595), duru.draught_from_length(102.39)) == approx((5.991, 6.158), abs=0.001)


def test_duru_is_not_used_where_he_is_not_physical(published):
    assert "main_power_kw" not in published("duru", "lpg_carrier", capacity_m3=3500, service_speed_kn=10)
    draughts = [published("duru", "lng_carrier", capacity_m3=m3)["max_draught_m"] for m3 in (130_000, 180_000, 266_000)]
    assert draughts == sorted(draughts)


@pytest.mark.parametrize(
    ("containment", "hull", "capacity_m3"), [("membrane", (303, 50, 27), 204_288), ("moss", (277, 49, 27), 151_945)]
)
def test_dong_in_both_directions(published, containment, hull, capacity_m3):
    lpp_m, beam_m, depth_m = hull
    given = {"containment": containment, "lpp_m": lpp_m, "beam_m": beam_m}
    assert published("dong", "lng_carrier", depth_m=depth_m, **given)["capacity_m3"] == approx(capacity_m3, abs=1)
    back = published("dong", "lng_carrier", capacity_m3=capacity_m3, **given)
    assert (back["depth_m"], back["cubic_module_m3"]) == approx((depth_m, lpp_m * beam_m * depth_m), rel=1e-5)


def test_kristensen_aframax_by_hand(published):
    ship = published("kristensen", "tanker", deadweight_t=100_000)
    assert [ship[name] for name in ("lpp_m", "beam_m", "depth_m", "max_draught_m")] == approx(
        [231.02, 41.66, 20.67, 14.30], abs=0.005
    )
    # 1.05 × 0.08355 × 231.02 × 41.66 × 20.67; then Cb, Cw, and 10,000 t over a waterplane of 0.9110 × L × B
    assert ship["lightweight_t"] == approx(17_452, rel=2e-4)
    assert (ship["block_coefficient"], ship["waterplane_coefficient"]) == approx((0.8326, 0.9144), abs=3e-4)
    assert ship["design_draught_m"] == approx(14.30 - 1.1127, abs=0.005)


@pytest.mark.parametrize(
    ("ship_type", "deadweight_t", "knots"),
    [
        ("tanker", 10_000, 14.116),
        ("tanker", 100_000, 15),
        ("tanker", 300_000, 15.45),
        ("bulk_carrier", 50_000, 14.373),
        ("bulk_carrier", 200_000, 15),
    ],
)
def test_kristensen_service_speed_by_hand(published, ship_type, deadweight_t, knots):
    assert published("kristensen", ship_type, deadweight_t=deadweight_t)["service_speed_kn"] == approx(knots, abs=0.001)


BORDERS = [
    # Worked out from the report's appendices with bc: Lpp, beam, depth, draught and lightweight per L B D,
    # just below the border and at it.
    ("tanker", 10_000, (112.79, 19.41, 11.21, 7.77, 0.1372), (117.65, 17.73, 9.96, 7.52, 0.1439)),
    ("tanker", 25_000, (164.89, 30.84, 13.57, 8.31, 0.1221), (160.14, 24.27, 14.39, 10.06, 0.1394)),
    ("tanker", 55_000, (177.85, 32.2, 20.03, 13.24, 0.0843), (212.68, 32.19, 16.92, 11.34, 0.1019)),
    ("tanker", 75_000, (219.74, 32.23, 20.84, 14.46, 0.1036), (220.25, 38.38, 19.0, 12.58, 0.0883)),
    ("tanker", 120_000, (239.64, 43.88, 22.01, 15.51, 0.0872), (253.97, 42.31, 23.17, 15.37, 0.0973)),
    ("tanker", 170_000, (267.12, 49.96, 23.4, 17.38, 0.0811), (267.12, 49.96, 23.4, 17.38, 0.0811)),
    ("tanker", 250_000, (314.92, 57.34, 30.0, 19.1, 0.0678), (314.92, 57.34, 30.0, 19.1, 0.0679)),
    ("bulk_carrier", 10_000, (115.56, 19.32, 10.07, 7.3, 0.1317), (112.57, 19.36, 10.16, 7.61, 0.1441)),
    ("bulk_carrier", 25_000, (152.11, 26.11, 13.64, 9.72, 0.1192), (160.92, 25.73, 13.27, 9.37, 0.1252)),
    ("bulk_carrier", 55_000, (185.65, 32.2, 18.01, 12.39, 0.0852), (184.0, 32.23, 17.74, 12.47, 0.0829)),
    ("bulk_carrier", 85_000, (223.0, 32.23, 20.07, 14.68, 0.0829), (220.56, 38.0, 20.23, 13.58, 0.0814)),
    ("bulk_carrier", 200_000, (290.53, 47.75, 25.16, 18.82, 0.0756), (294.0, 50.0, 24.0, 17.95, 0.0743)),
    ("bulk_carrier", 60_000, (191.0, 32.23, 18.13, 12.84, 0.0829), (191.2, 32.23, 18.13, 12.84, 0.0829)),
    ("bulk_carrier", 69_001, (215.0, 32.23, 18.83, 13.5, 0.0829), (215.0, 32.23, 18.83, 13.5, 0.0829)),
    ("bulk_carrier", 110_000, (239.65, 41.0, 21.61, 14.98, 0.0802), (239.65, 41.0, 21.61, 14.98, 0.0802)),
    ("bulk_carrier", 230_000, (303.6, 54.5, 26.57, 18.4, 0.0735), (303.6, 54.5, 26.57, 18.4, 0.0735)),
    ("bulk_carrier", 250_000, (310.0, 57.5, 28.28, 19.32, 0.0729), (310.0, 57.5, 28.29, 19.32, 0.0729)),
]  # fmt: skip


@pytest.mark.parametrize(
    ("ship_type", "border_t", "below", "at"), BORDERS, ids=lambda x: x if isinstance(x, int | str) else ""
)
def test_kristensen_on_both_sides_of_each_border(calculator, ship_type, border_t, below, at):
    names = ("lpp_m", "beam_m", "depth_m", "max_draught_m")
    for deadweight_t, expected, across in ((border_t - 0.01, below, at), (border_t, at, below)):
        request = {"ship": {"type": ship_type, "deadweight_t": deadweight_t}}
        ship = calculator.estimate(request | {"models": ["kristensen"]})["ship"]
        lpp_m, beam_m, depth_m, draught_m = (ship[name]["value"] for name in names)
        assert (lpp_m, beam_m, depth_m, draught_m) == approx(expected[:4], abs=0.006)
        assert ship["lightweight_t"]["value"] / (lpp_m * beam_m * depth_m) == approx(expected[4], abs=1e-4)
        default = calculator.estimate(request)["ship"]
        assert all(
            default[name]["low"] <= value <= default[name]["high"] for name, value in zip(names, across, strict=False)
        )


@pytest.mark.parametrize(
    ("ship_type", "weight", "knots", "expected"),
    [
        ("lng_carrier", {"deadweight_t": 107_000}, 19.5, (34_502, 14_058, 15_416)),
        ("tanker", {"deadweight_t": 100_000}, 15, (7497 + 5804, 2215, 57_292)),  # the paper's eq. 8, then by hand
        ("bulk_carrier", {"deadweight_t": 50_000}, 10, (2520, 1037.3, 887.1)),
        ("ro_ro", {"deadweight_t": 10_000}, 20, (15_033.8, 4678.6, 3676.9)),
        ("container_ship", {"design_displacement_t": 100_000}, 20, (34_639.2, 6550, 4812.8)),
        ("cruise_ship", {"design_displacement_t": 50_000}, 20, (17_720.8, 15_068, 15_649.8)),
    ],
)
def test_giernalczyk(published, ship_type, weight, knots, expected):
    ship = published("giernalczyk", ship_type, service_speed_kn=knots, **weight)
    assert (ship["main_power_kw"], ship["electric_power_kw"], ship["boiler_capacity_kg_h"]) == approx(
        expected, rel=2e-4
    )
    assert published("giernalczyk", ship_type, main_power_kw=expected[0], **weight)["service_speed_kn"] == approx(
        knots, abs=0.01
    )


def test_giernalczyk_is_silent_below_5000_kw(published):
    assert "electric_power_kw" not in published("giernalczyk", "lng_carrier", main_power_kw=4999)


def test_morrish_and_munro_smith_worked_example():
    assert stability.kb_morrish(6, 0.75, 0.85) == approx(3.2353, abs=1e-4)
    assert stability.bm_munro_smith(21, 6, 0.75, 0.85) == approx(6.0244, abs=1e-4)


def test_the_q_flex_has_the_ships_true_kg_and_gm_in_their_bands(calculator):
    hull = {
        "lpp_m": 300,
        "beam_m": 50,
        "depth_m": 27,
        "draught_m": 12.5,
        "displacement_t": 145_200,
        "draught_density_kg_m3": 1000,
    }
    ship = calculator.estimate({"ship": {"type": "lng_carrier", "containment": "membrane", **hull}})["ship"]
    assert ship["kg_m"]["low"] < 17 < ship["kg_m"]["high"]
    assert ship["gm_m"]["low"] < 5.3 < ship["gm_m"]["high"]
    assert ship["windage_area_m2"]["value"] == approx(7500, rel=0.01)
