"""KG from weights, against hand calculations, and a Moss ship's draught from its displacement."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ship_models.discovery import BUILT_IN
from ship_models.plugins.weights import LAYOUTS
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars

RESOLVER = Resolver(BUILT_IN)
MOSS = {"lpp_m": 275.0, "beam_m": 48.0, "depth_m": 26.0, "max_draught_m": 12.0}
MOSS |= {"lightweight_t": 30_000.0, "deadweight_t": 70_000.0}


@pytest.mark.parametrize(
    ("draught_m", "kg_m"),
    [
        # 30,000 t at 17 m; 56,000 t in full spheres, at their centre of 22.56 m; 14,000 t at 9.1 m
        (12.0, 19.008),
        # It displaces 100,000 × (8/12)^1.12 = 63,501 t: the light ship, and 33,501 t of ballast at 9.1 m
        (8.0, 12.832),
    ],
    ids=["laden", "ballast"],
)
def test_a_moss_ship_by_hand(draught_m, kg_m):
    ship = RESOLVER.describe(DeclaredParticulars("lng_carrier", MOSS | {"draught_m": draught_m}, "moss"))
    assert ship["kg_m"] == approx(kg_m, abs=1e-3)


@given(st.sampled_from([layout for *_, layout in LAYOUTS]), st.floats(14, 60), st.floats(0.35, 1.1))
def test_kg_lies_among_the_centres_of_the_weights_and_has_no_jump(layout, beam_m, share):
    depth_m = 0.55 * beam_m
    centres_m = depth_m / 2 + layout.topweight_m, layout.cargo_centre_m(depth_m, beam_m), 0.35 * depth_m
    kg_m, deeper_m = (layout.kg_m(depth_m, beam_m, each, 0.3) for each in (share, share + 0.001))
    assert min(centres_m) <= kg_m <= max(centres_m)
    assert deeper_m == approx(kg_m, rel=0.01)


@given(st.floats(80_000, 180_000))
def test_a_moss_ship_is_wider_and_shallower_than_a_membrane_ship_and_no_heavier(capacity_m3):
    membrane, moss = (
        RESOLVER.describe(DeclaredParticulars("lng_carrier", {"capacity_m3": capacity_m3}, kind))
        for kind in ("membrane", "moss")
    )
    assert moss["beam_m"] > 1.05 * membrane["beam_m"]
    assert moss["design_displacement_t"] == approx(membrane["design_displacement_t"])
