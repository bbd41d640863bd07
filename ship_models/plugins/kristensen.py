"""Tankers and bulk carriers from their deadweight: Kristensen (2012)."""

import math
from collections.abc import Iterator
from functools import partial

from ship_models.contract import Band, Range, Rule, ShipModel
from ship_models.plugins.kristensen_classes import CLASSES, Dimensions
from ship_models.units import SEA_WATER_KG_M3
from ship_models.vocabulary import DEADWEIGHT_CARRIERS

DEADWEIGHTS = Range("deadweight_t", 1000, 330_000)
DESIGN_DEADWEIGHT_SHARE = 0.9
BORDERS = {ship_type: tuple(classes)[1:] for ship_type, classes in CLASSES.items()}
_SEA_WATER_T_M3 = SEA_WATER_KG_M3 / 1000


def dimensions(ship_type: str, deadweight_t: float) -> Dimensions:
    """The class's regressions. Past the report's range, its last ship is scaled, as the lines fail there."""
    within_t = min(max(deadweight_t, DEADWEIGHTS.low), DEADWEIGHTS.high)
    classes = CLASSES[ship_type]
    lpp_m, beam_m, depth_m, draught_m, weight = classes[max(start for start in classes if start <= within_t)](within_t)
    scale = math.cbrt(deadweight_t / within_t)
    return Dimensions(lpp_m * scale, beam_m * scale, depth_m * scale, draught_m * scale, weight)


def dimension(ship_type: str, name: str, deadweight_t: float) -> float:
    return float(getattr(dimensions(ship_type, deadweight_t), name))


def lightweight(ship_type: str, deadweight_t: float, lpp_m: float, beam_m: float, depth_m: float) -> float:
    return dimensions(ship_type, deadweight_t).lightweight_t_m3 * lpp_m * beam_m * depth_m


def block_coefficient(
    displacement_t: float, lpp_m: float, beam_m: float, draught_m: float, density_kg_m3: float = SEA_WATER_KG_M3
) -> float:
    return 1000 * displacement_t / (density_kg_m3 * lpp_m * beam_m * draught_m)


def waterplane_coefficient(block: float) -> float:
    """Appendix O."""
    return 0.24 + 0.81 * block


def waterplane_at_loading(waterplane: float, displacement_ratio: float) -> float:
    """Appendix O: Cw at `displacement_ratio` times the displacement at which it was `waterplane`."""
    return waterplane - 0.08 * (1 - displacement_ratio)


def design_draught(
    max_draught_m: float, deadweight_t: float, displacement_t: float, lpp_m: float, beam_m: float
) -> float:
    """Appendix O, in metres. Erratum: the printed displacement ratio is upside down."""
    unloaded_t = (1 - DESIGN_DEADWEIGHT_SHARE) * deadweight_t
    at_load_line = waterplane_coefficient(block_coefficient(displacement_t, lpp_m, beam_m, max_draught_m))
    mean_waterplane = at_load_line - 0.04 * (1 - (displacement_t - unloaded_t) / displacement_t)
    return max_draught_m - unloaded_t / (mean_waterplane * lpp_m * beam_m * _SEA_WATER_T_M3)


def tanker_speed(deadweight_t: float) -> float:
    """Appendix P, in knots."""
    if deadweight_t <= 150_000:
        return min(9.5 * math.pow(deadweight_t, 0.043), 15)
    return 15 + (deadweight_t - 150_000) * 0.000003


def bulk_carrier_speed(deadweight_t: float) -> float:
    """Appendix P, in knots."""
    return min(0.613 * math.log(deadweight_t) + 7.74, 15)


_about = Band.either_way
_HULL = ("lpp_m", "beam_m", "depth_m")
_rule = partial(Rule, types=DEADWEIGHT_CARRIERS)

LIGHTWEIGHT_RULES = tuple(
    Rule(
        "lightweight_t",
        ("deadweight_t", *_HULL),
        partial(lightweight, ship_type),
        "kristensen, lightweight coefficient",
        _about(0.2),
        types=(ship_type,),
        steps=BORDERS[ship_type],
    )
    for ship_type in DEADWEIGHT_CARRIERS
)
DESIGN_DRAUGHT_RULE = _rule(
    "design_draught_m",
    ("max_draught_m", "deadweight_t", "design_displacement_t", "lpp_m", "beam_m"),
    design_draught,
    "kristensen app. O",
    Band(0.1, 0.06),
)


def _dimension_rules(ship_type: str) -> Iterator[Rule]:
    for name in (*_HULL, "max_draught_m"):
        yield Rule(
            name,
            ("deadweight_t",),
            partial(dimension, ship_type, name),
            "kristensen, class regression",
            _about(0.1),
            types=(ship_type,),
            ranges=(DEADWEIGHTS,),
            steps=BORDERS[ship_type],
        )


MODEL = ShipModel(
    id="kristensen",
    title="Main dimensions of tankers and bulk carriers",
    source="Kristensen (2012), Determination of Regression Formulas for Main Dimensions of Tankers and Bulk Carriers "
    "based on IHS Fairplay data, Technical University of Denmark",
    priority=10,
    rules=(
        *_dimension_rules("tanker"),
        *_dimension_rules("bulk_carrier"),
        *LIGHTWEIGHT_RULES,
        _rule(
            "design_displacement_t",
            ("lightweight_t", "deadweight_t"),
            lambda lightweight_t, deadweight_t: lightweight_t + deadweight_t,
            "lightweight + deadweight",
            None,
        ),
        DESIGN_DRAUGHT_RULE,
        _rule("service_speed_kn", ("deadweight_t",), tanker_speed, "kristensen app. P", _about(0.1), types=("tanker",)),
        _rule(
            "service_speed_kn",
            ("deadweight_t",),
            bulk_carrier_speed,
            "kristensen app. P",
            _about(0.1),
            types=("bulk_carrier",),
        ),
        _rule(
            "block_coefficient",
            ("design_displacement_t", "lpp_m", "beam_m", "max_draught_m"),
            block_coefficient,
            "kristensen, at the load line",
            _about(0.02),
            widest_band=_about(0.07),
        ),
        _rule(
            "waterplane_coefficient", ("block_coefficient",), waterplane_coefficient, "kristensen app. O", _about(0.04)
        ),
    ),
)
