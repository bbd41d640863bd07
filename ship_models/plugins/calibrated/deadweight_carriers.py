"""Tankers and bulk carriers: first the deadweight, then each missing dimension from it.

Kristensen's values stand, because fitted factors do worse on unseen ships. Only the ranges are fitted.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ship_models.contract import Band, Range, Rule
from ship_models.plugins import hydrostatics, kristensen
from ship_models.plugins.calibrated.corrections import Corrections
from ship_models.plugins.calibrated.sizing import SizeFinder
from ship_models.vocabulary import DEADWEIGHT_CARRIERS

FAMILY = "deadweight_carrier"
STEERING = 2 / 3
"""Assumption: of a surplus in length × beam, draught and depth give back this share, and the block coefficient the
rest.
"""
_HULL_SPREADS = ((("loa_m", "beam_m"), 0.18), (("loa_m",), 0.3), (("beam_m",), 0.35))
_LARGE = Range("deadweight_t", 35_000, 600_000, strict=True)
DEADWEIGHT_T_M3 = {"tanker": 0.9, "bulk_carrier": 0.82}
"""Assumption: deadweight per m³ of tanks or holds."""


def published(ship_type: str, name: str, deadweight_t: float) -> float:
    if name == "loa_m":
        return hydrostatics.LOA_PER_LPP * kristensen.dimension(ship_type, "lpp_m", deadweight_t)
    return kristensen.dimension(ship_type, name, deadweight_t)


def _displacement(ship_type: str, deadweight_t: float) -> float:
    hull = kristensen.dimensions(ship_type, deadweight_t)
    return deadweight_t + kristensen.lightweight(ship_type, deadweight_t, hull.lpp_m, hull.beam_m, hull.depth_m)


def height_for_footprint(ship_type: str, name: str, deadweight_t: float, loa_m: float, beam_m: float) -> float:
    typical_m2 = published(ship_type, "loa_m", deadweight_t) * published(ship_type, "beam_m", deadweight_t)
    return published(ship_type, name, deadweight_t) * math.pow(typical_m2 / (loa_m * beam_m), STEERING)


def _wider_when_small(rule: Rule) -> Iterator[Rule]:
    """The rule for large ships, and again for the rest with a range that covers the small classes' jump."""
    if rule.types == ("tanker",) and rule.band:
        yield replace(rule, ranges=(_LARGE, *rule.ranges))
        rule = replace(rule, band=Band(*map(max, rule.band, _small_tanker_band(rule.gives))))
    yield rule


def _small_tanker_band(name: str) -> Band:
    """Two ships of one deadweight differ at least as much as two classes do where they meet."""
    ratios = [
        published("tanker", name, border) / published("tanker", name, border - 1)
        for border in kristensen.BORDERS["tanker"]
        if border < _LARGE.low
    ]
    return Band(1 - min(ratios), max(ratios) - 1)


def _rules(ship_type: str, corrections: Corrections) -> Iterator[Rule]:
    rule = partial(Rule, types=(ship_type,))
    density_t_m3 = DEADWEIGHT_T_M3[ship_type]
    yield rule(
        "deadweight_t", ("capacity_m3",), lambda m3: density_t_m3 * m3, "typical cargo density", Band(0.12, 0.12)
    )
    curves = {name: partial(published, ship_type, name) for name in ("loa_m", "beam_m", "max_draught_m")}
    curves |= {"mean_draught_m": curves["max_draught_m"], "design_displacement_t": partial(_displacement, ship_type)}
    for needs, spread in (
        (("design_displacement_t",), 0.05),
        (("loa_m", "beam_m", "max_draught_m"), 0.1),
        *(((*hull, *draught), spread) for hull, spread in _HULL_SPREADS for draught in (("mean_draught_m",), ())),
    ):
        finder = SizeFinder("deadweight_t", [curves[name] for name in needs], last_is_least="mean_draught_m" in needs)
        yield rule("deadweight_t", needs, finder, f"kristensen, from {' and '.join(needs)}", Band.either_way(spread))

    for name in ("loa_m", "beam_m", "depth_m", "max_draught_m"):
        sized = partial(
            rule,
            name,
            method="kristensen, class regression",
            band=corrections[FAMILY, name].band(),
            ranges=(kristensen.DEADWEIGHTS,),
            steps=kristensen.BORDERS[ship_type],
        )
        typical = sized(("deadweight_t",), partial(published, ship_type, name))
        if name in ("depth_m", "max_draught_m"):
            # A deadweight that was estimated from the length and beam cannot tell how they differ from the typical
            # ship's.
            unsteered = replace(typical, unless_reported=("deadweight_t", "capacity_m3", "design_displacement_t"))
            steered = sized(
                ("deadweight_t", "loa_m", "beam_m"),
                partial(height_for_footprint, ship_type, name),
                method="kristensen, adjusted to the length and beam",
                if_reported=("loa_m", "lpp_m", "beam_m"),
                band_covers=("loa_m", "beam_m"),
            )
            yield from _wider_when_small(unsteered)
            yield from _wider_when_small(steered)
        yield from _wider_when_small(typical)


def deadweight_carrier_rules(corrections: Corrections) -> Iterator[Rule]:
    yield from hydrostatics.LENGTH_RULES
    for ship_type in DEADWEIGHT_CARRIERS:
        yield from _rules(ship_type, corrections)
    yield from kristensen.LIGHTWEIGHT_RULES
    yield kristensen.DESIGN_DRAUGHT_RULE
