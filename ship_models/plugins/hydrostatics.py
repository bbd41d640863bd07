"""Weights, form coefficients and how they follow the draught."""

import math
import operator
from collections.abc import Iterator
from functools import partial

from ship_models.contract import Band, Rule, ShipModel
from ship_models.plugins import kristensen
from ship_models.plugins.kristensen import block_coefficient as block_coefficient
from ship_models.units import SEA_WATER_KG_M3
from ship_models.vocabulary import DEADWEIGHT_CARRIERS, GAS_CARRIERS, SHIP_TYPES

TYPICAL_BLOCK = {"lng_carrier": (0.76, 0.07), "lpg_carrier": (0.76, 0.08), "container_ship": (0.68, 0.07)}
"""Cb and its spread among PIANC's typical ships."""
LOA_PER_LPP = 1.035
"""Assumption, for the types whose paper gives only one of the lengths."""


def displacement(
    block: float, lpp_m: float, beam_m: float, draught_m: float, density_kg_m3: float = SEA_WATER_KG_M3
) -> float:
    return block * lpp_m * beam_m * draught_m * density_kg_m3 / 1000


def quarter_mean(fore_m: float, aft_m: float, mid_m: float) -> float:
    """The mean draught of a draught survey, which allows for hog and sag."""
    return (fore_m + 6 * mid_m + aft_m) / 8


def volume_ratio(draught_m: float, reference_draught_m: float, block: float, waterplane: float) -> float:
    """The volume at one draught over that at another, where the ship has the given coefficients.

    d∇/dT is the waterplane's area, so ∇ grows as T^(Cw/Cb) while that ratio holds.
    """
    return math.pow(draught_m / reference_draught_m, waterplane / block)


def _ratio_from(block: float, draught_m: float, reference_draught_m: float) -> float:
    return volume_ratio(draught_m, reference_draught_m, block, kristensen.waterplane_coefficient(block))


def block_at_draught(block: float, draught_m: float, reference_draught_m: float) -> float:
    return block * _ratio_from(block, draught_m, reference_draught_m) * reference_draught_m / draught_m


def waterplane_at_draught(design_block: float, draught_m: float, max_draught_m: float) -> float:
    loaded_share = _ratio_from(design_block, draught_m, max_draught_m)
    return kristensen.waterplane_at_loading(kristensen.waterplane_coefficient(design_block), loaded_share)


def draught_at_displacement(
    displacement_t: float, density_kg_m3: float, block: float, lpp_m: float, beam_m: float, max_draught_m: float
) -> float:
    """`volume_ratio` solved for draught. `block` is Cb at the load line."""
    loaded_share = displacement_t / displacement(block, lpp_m, beam_m, max_draught_m, density_kg_m3)
    return max_draught_m * math.pow(loaded_share, block / kristensen.waterplane_coefficient(block))


def _load_line_displacement(block: float, draught_m: float, lpp_m: float, beam_m: float, max_draught_m: float) -> float:
    return displacement(block_at_draught(block, max_draught_m, draught_m), lpp_m, beam_m, max_draught_m)


_about = Band.either_way
_ENDS = ("draught_fore_m", "draught_aft_m")
_AFLOAT = ("lpp_m", "beam_m", "mean_draught_m", "draught_density_kg_m3")
_LOAD_LINE = ("lpp_m", "beam_m", "max_draught_m")
_LOADING = ("design_block_coefficient", "mean_draught_m", "max_draught_m")
_WEIGHED = ("displacement_t", "block_coefficient")
_ALL_HULLS = _about(0.095)

_IDENTITIES = (
    Rule("draught_m", _ENDS, max, "the deeper end", None),
    Rule("mean_draught_m", (*_ENDS, "draught_mid_m"), quarter_mean, "(forward + 6 × midships + aft) / 8", None),
    Rule("mean_draught_m", _ENDS, lambda fore_m, aft_m: (fore_m + aft_m) / 2, "mean of the ends", None),
    Rule(
        "mean_draught_m",
        ("draught_m", "draught_mid_m"),
        lambda deepest_m, mid_m: quarter_mean(deepest_m, deepest_m, mid_m),
        "(deepest + 3 × midships) / 4",
        None,
    ),
    Rule("mean_draught_m", ("draught_m",), float, "even keel", None),
    Rule("design_displacement_t", ("lightweight_t", "deadweight_t"), operator.add, "lightweight + deadweight", None),
    Rule(
        "lightweight_t",
        ("design_displacement_t", "deadweight_t"),
        operator.sub,
        "displacement − deadweight",
        None,
        widest_band=_about(0.4),
    ),
    Rule("deadweight_t", ("design_displacement_t", "lightweight_t"), operator.sub, "displacement − lightweight", None),
    Rule("displacement_t", ("block_coefficient", *_AFLOAT), displacement, "Cb ρ L B T", None),
    Rule(
        "block_coefficient",
        ("displacement_t", *_AFLOAT),
        block_coefficient,
        "Δ / (ρ L B T)",
        None,
        widest_band=_ALL_HULLS,
    ),
    Rule(
        "design_block_coefficient",
        ("design_displacement_t", *_LOAD_LINE),
        block_coefficient,
        "Δ / (ρ L B T) at the load line",
        None,
        widest_band=_ALL_HULLS,
    ),
    Rule("cubic_module_m3", ("lpp_m", "beam_m", "depth_m"), lambda *sides: math.prod(sides), "L B D", None),
)

LENGTH_RULES = tuple(
    Rule(
        gives,
        (needs,),
        partial(operator.mul, factor),
        "usual ratio of the lengths",
        _about(0.025),
        types=DEADWEIGHT_CARRIERS,
    )
    for gives, needs, factor in (("loa_m", "lpp_m", LOA_PER_LPP), ("lpp_m", "loa_m", 1 / LOA_PER_LPP))
)


def _whatever_its_size(block: float, *_: float) -> float:
    return block


def _typical_hulls() -> Iterator[Rule]:
    for ship_type, (block, spread) in TYPICAL_BLOCK.items():
        rule = partial(Rule, method=f"typical Cb of {block}", band=_about(spread / block), types=(ship_type,))
        # Straight from the type: by way of the displacement, the errors of the dimensions would come in and cancel.
        yield rule(
            "design_block_coefficient",
            _LOAD_LINE,
            partial(_whatever_its_size, block),
            unless_reported=(*_WEIGHED, "deadweight_t", "lightweight_t"),
            band_covers=_LOAD_LINE,
        )
        yield rule("design_displacement_t", _LOAD_LINE, partial(displacement, block))
        if ship_type not in GAS_CARRIERS:
            yield rule("block_coefficient", (), partial(float, block), unless_reported=(*_WEIGHED, "max_draught_m"))


MODEL = ShipModel(
    id="hydrostatics",
    title="Weights, form coefficients and the arrival condition",
    source="Archimedes; Kristensen (2012), appendix O; block coefficients of PIANC's typical ships",
    priority=70,
    rules=(
        *_IDENTITIES,
        *LENGTH_RULES,
        Rule(
            "design_displacement_t",
            ("block_coefficient", "mean_draught_m", *_LOAD_LINE),
            _load_line_displacement,
            "the arrival condition, loaded to the load line",
            _about(0.02),
            if_reported=_WEIGHED,
        ),
        *_typical_hulls(),
        Rule(
            "draught_m",
            ("displacement_t", "draught_density_kg_m3", "design_block_coefficient", *_LOAD_LINE),
            draught_at_displacement,
            "from the displacement",
            _about(0.02),
        ),
        # LNG is light: full tanks bring the ship to its design draught, not to its load line.
        Rule(
            "draught_m",
            ("design_draught_m",),
            float,
            "laden, at its design draught",
            Band(0.04, 0.07),
            types=("lng_carrier",),
            unless_reported=("displacement_t",),
        ),
        Rule(
            "draught_m",
            ("max_draught_m",),
            float,
            "laden, at its load line",
            Band(0.1, 0.0),
            types=tuple(ship_type for ship_type in SHIP_TYPES if ship_type != "lng_carrier"),
        ),
        Rule(
            "block_coefficient",
            _LOADING,
            block_at_draught,
            "Cb at the load line, followed to its draught",
            _about(0.01),
        ),
        Rule(
            "waterplane_coefficient",
            _LOADING,
            waterplane_at_draught,
            "kristensen app. O, at its loading",
            _about(0.04),
            unless_reported=_WEIGHED,
        ),
        Rule(
            "waterplane_coefficient",
            ("block_coefficient",),
            kristensen.waterplane_coefficient,
            "kristensen app. O",
            _about(0.04),
        ),
    ),
)
