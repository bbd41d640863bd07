import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ship_models import Band, Range, Rule, ShipModel
from ship_models.discovery import BUILT_IN
from ship_models.findings import InvalidInputError
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars
from tests.support.ships import codes

RESOLVER = Resolver(BUILT_IN)
SIZED_TYPES = ("lng_carrier", "lpg_carrier", "tanker", "bulk_carrier")


def described(ship_type, containment=None, **values):
    return RESOLVER.describe(DeclaredParticulars(ship_type, values, containment))


def logarithmic(low, high):
    return st.floats(math.log(low), math.log(high)).map(math.exp)


SIZES = st.one_of(
    st.fixed_dictionaries({"capacity_m3": logarithmic(1000, 270_000)}),
    st.fixed_dictionaries({"deadweight_t": logarithmic(1500, 130_000)}),
    st.fixed_dictionaries({"loa_m": st.floats(65, 345)}),
    st.fixed_dictionaries({"lpp_m": st.floats(62, 330)}),
    st.fixed_dictionaries({"beam_m": st.floats(12, 55)}),
    st.builds(lambda b, ratio: {"beam_m": b, "loa_m": b * ratio}, st.floats(13, 52), st.floats(5.3, 6.8)),
)


@given(st.sampled_from(SIZED_TYPES), SIZES)
def test_a_completed_ship_hangs_together(ship_type, size):
    ship = described(ship_type, **size)
    assert all(ship[name] == value and ship.particulars[name].source == "given" for name, value in size.items())
    assert all(0 < each.low <= each.value <= each.high for each in ship.particulars.values())
    assert ship["lpp_m"] < ship["loa_m"]
    assert ship["design_draught_m"] <= ship["max_draught_m"] < ship["depth_m"]
    assert 0.55 < ship["block_coefficient"] < ship["waterplane_coefficient"] < 1
    assert ship["design_displacement_t"] == approx(ship["lightweight_t"] + ship["deadweight_t"])
    assert ship["displacement_t"] == approx(
        1.025 * ship["block_coefficient"] * ship["lpp_m"] * ship["beam_m"] * ship["draught_m"]
    )
    assert ship["gm_m"] >= 0.02 * ship["beam_m"] - 1e-9
    assert ship.particulars["gm_m"].low >= 0.15


@given(st.sampled_from(SIZED_TYPES), SIZES, st.sampled_from(["gm_m", "windage_centre_m", "depth_m", "displacement_t"]))
def test_a_value_depends_neither_on_what_else_is_wanted_nor_on_the_order_of_the_models(ship_type, size, name):
    alone = Resolver(BUILT_IN[::-1]).complete(DeclaredParticulars(ship_type, size), frozenset([name]))
    assert alone.particulars[name] == described(ship_type, **size).particulars[name]


@given(st.sampled_from(["membrane", "moss"]), logarithmic(1000, 400_000), st.floats(1, 1.2))
def test_a_larger_lng_carrier_never_draws_less(containment, capacity_m3, factor):
    smaller, larger = (
        described("lng_carrier", containment, capacity_m3=m3) for m3 in (capacity_m3, capacity_m3 * factor)
    )
    assert larger["max_draught_m"] >= smaller["max_draught_m"] - 1e-9


@pytest.mark.parametrize(
    ("ship_type", "values"),
    [
        (
            "tanker",
            {"loa_m": 144, "beam_m": 24.2, "depth_m": 12.8, "max_draught_m": 9.6, "design_displacement_t": 25_100},
        ),
        ("bulk_carrier", {"lpp_m": 222, "design_displacement_t": 108_600}),
        ("tanker", {"beam_m": 32.24, "displacement_t": 87_500, "draught_m": 14.3}),
        ("tanker", {"loa_m": 228, "beam_m": 32.2, "draught_m": 14.3}),
        ("lpg_carrier", {"loa_m": 160, "beam_m": 25.6, "draught_m": 10.9}),
        ("lng_carrier", {"capacity_m3": 266_000}),
    ],
)
def test_an_ordinary_laden_ship_fits_its_own_figures(ship_type, values):
    ship = described(ship_type, "membrane" if ship_type == "lng_carrier" else None, **values)
    assert {notice.code for notice in ship.notices} <= {"gm_needed"}
    assert ship["design_displacement_t"] == approx(ship["lightweight_t"] + ship["deadweight_t"])
    assert ship["displacement_t"] <= 1.03 * ship["design_displacement_t"]
    assert ship["block_coefficient"] < 0.92


def test_an_exact_derivation_beats_an_estimate():
    ship = described("tanker", deadweight_t=100_000, lpp_m=240, beam_m=42, draught_m=10, displacement_t=82_656)
    assert ship.particulars["block_coefficient"][:4] == (approx(0.8), approx(0.8), approx(0.8), "derived")


def test_an_identity_on_an_estimate_is_an_estimate():
    assert described("tanker", deadweight_t=100_000).particulars["design_displacement_t"].source == "estimated"


def test_a_known_beam_and_capacity_fix_length_times_depth_by_dongs_module():
    for beam_m in (44, 48):
        ship = described("lng_carrier", "membrane", capacity_m3=174_000, beam_m=beam_m)
        assert ship["lpp_m"] * ship["depth_m"] * beam_m == approx((174_000 / 0.044) ** (1 / 1.188))


def test_a_wide_bulk_carrier_draws_less():
    usual, wide = (described("bulk_carrier", deadweight_t=90_000, beam_m=beam_m) for beam_m in (38, 43))
    assert wide["max_draught_m"] < usual["max_draught_m"] - 0.5


def test_a_ship_in_ballast_is_lighter_finer_stiffer_and_higher_out_of_the_water():
    laden, ballast = (described("tanker", deadweight_t=100_000, draught_m=draught_m) for draught_m in (14.3, 7.5))
    # Archimedes: 6.8 m of a waterplane of 231 × 41.7 m, with a Cw between 0.87 and 0.92
    assert 58_000 < laden["displacement_t"] - ballast["displacement_t"] < 62_000
    assert all(ballast[name] < laden[name] for name in ("block_coefficient", "waterplane_coefficient", "kb_m"))
    assert ballast["gm_m"] > laden["gm_m"]
    assert ballast["windage_area_m2"] - laden["windage_area_m2"] == approx(6.8 * laden["loa_m"], rel=1e-3)


def test_trim_deepens_a_ship_but_does_not_make_it_heavier():
    trimmed = described("tanker", deadweight_t=100_000, draught_fore_m=6, draught_aft_m=9)
    assert trimmed["draught_m"] == 9
    assert trimmed["displacement_t"] == approx(
        described("tanker", deadweight_t=100_000, draught_m=7.5)["displacement_t"]
    )


def test_without_containment_the_bands_reach_a_moss_ship():
    unknown, membrane, moss = (
        described("lng_carrier", kind, capacity_m3=145_000) for kind in (None, "membrane", "moss")
    )
    for name in ("beam_m", "kg_m", "windage_area_m2"):
        assert unknown[name] == membrane[name]
        assert unknown.particulars[name].high > moss[name]
    assert described("lng_carrier", capacity_m3=20_000).particulars["kg_m"].method.count("independent tanks")


def test_a_ship_larger_than_any_moss_ship_is_a_membrane_ship():
    unknown, membrane = (described("lng_carrier", kind, capacity_m3=216_000) for kind in (None, "membrane"))
    assert unknown.particulars == membrane.particulars
    assert [notice.code for notice in unknown.notices] == ["containment_assumed"]


@pytest.mark.parametrize(
    ("ship_type", "size", "usual", "outlandish"),
    [
        ("lng_carrier", "capacity_m3", 174_000, 450_000),
        ("tanker", "deadweight_t", 300_000, 550_000),
        ("bulk_carrier", "deadweight_t", 5000, 300),
    ],
)
def test_a_size_past_the_papers_gets_a_warning_and_a_wider_band(calculator, ship_type, size, usual, outlandish):
    def estimate(value):
        reply = calculator.estimate({"ship": {"type": ship_type, size: value}})
        loa = reply["ship"]["loa_m"]
        return "outside_model_range" in codes(reply), (loa["high"] - loa["low"]) / loa["value"]

    (usual_warns, usual_width), (warns, width) = estimate(usual), estimate(outlandish)
    assert (usual_warns, warns) == (False, True)
    assert width > 1.3 * usual_width


def test_a_particular_is_required_only_when_it_is_needed():
    declared = DeclaredParticulars("cruise_ship", {"beam_m": 38.0})
    assert RESOLVER.complete(declared, frozenset(["beam_m"]))["beam_m"] == 38
    with pytest.raises(InvalidInputError, match=r"ship\.gm_m"):
        RESOLVER.complete(declared, frozenset(["gm_m"]))


def test_bands_add_as_a_root_sum_of_squares_and_a_strict_range_passes_to_the_next_rule():
    rules = (
        Rule(
            "beam_m",
            ("loa_m",),
            lambda loa_m: loa_m / 4,
            "short",
            Band(0.03, 0.03),
            ranges=(Range("loa_m", 50, 99, True),),
        ),
        Rule("beam_m", ("loa_m",), lambda loa_m: loa_m / 5, "long", Band(0.03, 0.03)),
        Rule("depth_m", ("beam_m",), lambda beam_m: beam_m / 2, "half", Band(0.04, 0.04)),
    )
    ship = Resolver([ShipModel("test", "Test", "Made up", rules)]).describe(
        DeclaredParticulars("ro_ro", {"loa_m": 200.0})
    )
    assert ship.particulars["beam_m"].method == "long"
    assert ship.particulars["depth_m"][:3] == approx((20, 19, 21))
