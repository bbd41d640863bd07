"""Any ship from its length, beam and draught, as a typical ship of its type.

It uses nothing but the public plugin interface. The ratios of the lengths, the load lines, the block coefficients and
the side areas span the typical ships of PIANC Report 121, appendix C (second-hand), and are widened for the wider
and higher ships built since. Moulded depth, KM and GM are assumptions.
"""

import operator
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ship_models import Band, Rule, ShipModel


class Spread(NamedTuple):
    low: float
    typical: float
    high: float

    @property
    def band(self) -> Band:
        return Band(1 - self.low / self.typical, self.high / self.typical - 1)


class TypicalShip(NamedTuple):
    """None leaves a figure to the other models."""

    depth_per_beam: Spread
    load_line_per_beam: Spread
    loa_per_lpp: Spread | None = None
    block: Spread | None = None
    height_per_beam: Spread | None = None
    """The mean height of the side above the keel, with everything on deck."""
    flare: Spread | None = None
    """KM over KB + BM. A wide stern lifts the metacentre above what the formulas for a plain hull give."""
    gm_per_beam: Spread | None = None


_FLARED = Spread(0.95, 1.08, 1.3)
_ANY_DEPTH, _ANY_LOAD_LINE = Spread(0.35, 0.52, 0.75), Spread(0.2, 0.35, 0.54)
_FULL_HULL = TypicalShip(_ANY_DEPTH, _ANY_LOAD_LINE, block=Spread(0.72, 0.82, 0.92))
TYPICAL = {
    "container_ship": TypicalShip(
        depth_per_beam=Spread(0.48, 0.57, 0.68),
        load_line_per_beam=Spread(0.25, 0.33, 0.45),
        loa_per_lpp=Spread(1.02, 1.05, 1.09),
        flare=_FLARED,
        gm_per_beam=Spread(0.008, 0.04, 0.2),
    ),
    "ro_ro": TypicalShip(
        depth_per_beam=Spread(0.36, 0.55, 0.77),
        load_line_per_beam=Spread(0.2, 0.29, 0.4),
        loa_per_lpp=Spread(1.03, 1.07, 1.12),
        block=Spread(0.52, 0.64, 0.79),
        height_per_beam=Spread(0.66, 1.0, 1.3),
        flare=_FLARED,
        gm_per_beam=Spread(0.015, 0.06, 0.15),
    ),
    "cruise_ship": TypicalShip(
        depth_per_beam=Spread(0.36, 0.45, 0.65),
        load_line_per_beam=Spread(0.16, 0.24, 0.35),
        loa_per_lpp=Spread(1.05, 1.11, 1.19),
        block=Spread(0.58, 0.66, 0.75),
        height_per_beam=Spread(0.95, 1.22, 1.45),
        flare=_FLARED,
        gm_per_beam=Spread(0.025, 0.065, 0.13),
    ),
    "general_cargo": TypicalShip(
        depth_per_beam=Spread(0.42, 0.54, 0.66),
        load_line_per_beam=Spread(0.29, 0.39, 0.49),
        loa_per_lpp=Spread(1.02, 1.05, 1.09),
        block=Spread(0.66, 0.75, 0.87),
        height_per_beam=Spread(0.7, 0.93, 1.15),
        gm_per_beam=Spread(0.008, 0.05, 0.2),
    ),
    "other": TypicalShip(
        depth_per_beam=_ANY_DEPTH,
        load_line_per_beam=_ANY_LOAD_LINE,
        loa_per_lpp=Spread(1.02, 1.08, 1.19),
        block=Spread(0.45, 0.68, 0.9),
        height_per_beam=Spread(0.55, 0.95, 1.45),
        flare=_FLARED,
        gm_per_beam=Spread(0.006, 0.06, 0.25),
    ),
    # The papers size these. What follows serves a hull that resembles none of theirs.
    "tanker": _FULL_HULL,
    "bulk_carrier": _FULL_HULL,
    "lng_carrier": TypicalShip(_ANY_DEPTH, _ANY_LOAD_LINE),
    "lpg_carrier": TypicalShip(_ANY_DEPTH, _ANY_LOAD_LINE),
}
USUAL_DRAUGHT_PER_BEAM = 0.3
LOWEST_SIDE_PER_BEAM = 0.25


def side_area(height_per_beam: float, loa_m: float, beam_m: float, draught_m: float) -> float:
    """LOA × (c B − T), in m²."""
    return loa_m * max(height_per_beam * beam_m - draught_m, LOWEST_SIDE_PER_BEAM * beam_m)


def _times(factor: float, first: float, *_: float) -> float:
    """The other inputs only make the rule wait until they are known."""
    return factor * first


def _rules(ship_type: str, ship: TypicalShip) -> Iterator[Rule]:
    rule = partial(Rule, types=(ship_type,))
    usual = f"typical of a ship of type {ship_type}"
    if ratio := ship.loa_per_lpp:
        method = f"LOA / Lpp of {ratio.typical}, {usual}"
        inverse = Spread(1 / ratio.high, 1 / ratio.typical, 1 / ratio.low)
        yield rule("loa_m", ("lpp_m",), partial(operator.mul, ratio.typical), method, ratio.band)
        yield rule("lpp_m", ("loa_m",), partial(operator.mul, inverse.typical), method, inverse.band)
    for gives, share in (("depth_m", ship.depth_per_beam), ("max_draught_m", ship.load_line_per_beam)):
        formula, method = partial(_times, share.typical), f"{share.typical} B, {usual}"
        yield rule(gives, ("beam_m", "lpp_m"), formula, method, share.band, band_covers=("lpp_m",))
    if block := ship.block:
        hull = ("lpp_m", "beam_m")
        yield rule("block_coefficient", hull, lambda *_: block.typical, usual, block.band, band_covers=hull)
    if height := ship.height_per_beam:
        above_water = Spread(*(each - USUAL_DRAUGHT_PER_BEAM for each in height))
        formula, method = partial(side_area, height.typical), f"LOA × ({height.typical} B − T), {usual}"
        yield rule("windage_area_m2", ("loa_m", "beam_m", "mean_draught_m"), formula, method, above_water.band)
    if flare := ship.flare:
        method = f"{flare.typical} × (KB + BM), for a flared hull"
        yield rule("km_m", ("kb_m", "bm_m"), lambda kb_m, bm_m: flare.typical * (kb_m + bm_m), method, flare.band)
    if gm := ship.gm_per_beam:
        formula, method = partial(_times, gm.typical), f"{gm.typical} B, {usual}"
        yield rule("gm_m", ("beam_m", "km_m"), formula, method, gm.band, unless_reported=("kg_m",))


MODEL = ShipModel(
    id="typical",
    title="Any ship, from its length, beam and draught",
    source="The typical ships of PIANC Report 121 (second-hand); depth, KM and GM are this project's assumptions",
    priority=65,
    rules=tuple(rule for ship_type, ship in TYPICAL.items() for rule in _rules(ship_type, ship)),
)
