"""The capacity of an LNG carrier and its cubic module, Lpp × beam × depth: Dong (2015)."""

import math
from collections.abc import Iterator
from functools import partial

from ship_models.contract import Band, Range, Rule, ShipModel

COEFFICIENTS = {"moss": (0.108, 1.105), "membrane": (0.044, 1.188)}
CAPACITIES = {"moss": Range("capacity_m3", 29_400, 177_700), "membrane": Range("capacity_m3", 40_000, 275_000)}
DIMENSIONS = ("lpp_m", "beam_m", "depth_m")


def capacity(containment: str, lpp_m: float, beam_m: float, depth_m: float) -> float:
    """W = a (LBH)^b, in m³."""
    factor, exponent = COEFFICIENTS[containment]
    return factor * math.pow(lpp_m * beam_m * depth_m, exponent)


def cubic_module(containment: str, capacity_m3: float) -> float:
    """LBH from the same equation, in m³."""
    factor, exponent = COEFFICIENTS[containment]
    return math.pow(capacity_m3 / factor, 1 / exponent)


def third_dimension(containment: str, capacity_m3: float, first_m: float, second_m: float) -> float:
    return cubic_module(containment, capacity_m3) / (first_m * second_m)


def _rules(containment: str) -> Iterator[Rule]:
    rule = partial(
        Rule,
        method=f"dong, {containment}",
        band=Band.either_way(0.08),
        types=("lng_carrier",),
        containments=(containment,),
    )
    ranges = (CAPACITIES[containment],)
    yield rule("capacity_m3", DIMENSIONS, partial(capacity, containment), band=Band.either_way(0.1))
    for gives in DIMENSIONS:
        others = tuple(name for name in DIMENSIONS if name != gives)
        yield rule(gives, ("capacity_m3", *others), partial(third_dimension, containment), ranges=ranges)
    yield rule("cubic_module_m3", ("capacity_m3",), partial(cubic_module, containment), ranges=ranges)


MODEL = ShipModel(
    id="dong",
    title="Capacity of Moss and membrane LNG carriers",
    source="Dong (2015), The dependencies for determining the cargo capacity of LNG carriers, doi:10.15589/jnn20150410",
    priority=30,
    rules=(*_rules("membrane"), *_rules("moss")),
)
