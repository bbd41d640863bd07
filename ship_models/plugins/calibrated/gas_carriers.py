"""Gas carriers: first the capacity, then each missing dimension from it."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from ship_models.contract import Band, Range, Rule
from ship_models.plugins import dong, duru, giernalczyk
from ship_models.plugins.calibrated.corrections import Corrections
from ship_models.plugins.calibrated.sizing import SizeFinder
from ship_models.vocabulary import CONTAINMENTS, GAS_CARRIERS

REFERENCE_CAPACITY_M3 = 100_000
REFERENCE_BEAM_M = 40
SMALL_BEAM_M = 27
SMALL_CAPACITY_M3 = 20_000
"""Smaller gas carriers have pressure tanks, in hulls of very different depths."""
STEERING = 1 / 3
"""Assumption: of a surplus in beam, length gives back this share, and the other way round. Depth gives the rest."""
DEADWEIGHT_ADJUSTMENT = {"lng_carrier": (1.0, 0.65), "lpg_carrier": (1.2, 1.0)}
"""Assumptions: a factor on Duru's eq. 1, LPG being denser; and the most tonnes per m³, as it starts at 2,652 t."""
_LENGTHS = ("loa_m", "lpp_m")
_FROM_CAPACITY = (Range("capacity_m3", SMALL_CAPACITY_M3, 500_000, strict=True), duru.CAPACITIES)
_FROM_HULL = (Range("beam_m", SMALL_BEAM_M, 80, strict=True), duru.LENGTHS, duru.BEAMS)
_about = Band.either_way


def published_beam(capacity_m3: float) -> float:
    return duru.beam(capacity_m3, duru.deadweight(capacity_m3))


def smallness(capacity_m3: float) -> float:
    """Small LNG carriers are stubbier than Duru's mean ratio. Among the large ones the ratio has no trend."""
    return min(capacity_m3 / REFERENCE_CAPACITY_M3, 1.0)


def published_max_draught(loa_m: float, beam_m: float) -> float:
    return duru.max_draught(duru.design_draught(loa_m, beam_m))


def draught_for_displacement(loa_m: float, beam_m: float, widening: float) -> tuple[float, float]:
    """Duru's draught, and the size that its correction goes by, for a hull that was widened to take spheres.

    Such a ship is no heavier than a narrower ship of the same capacity, so its draught is less as its beam is more.
    """
    narrow_m = beam_m / widening
    return published_max_draught(loa_m, narrow_m) / widening, narrow_m / REFERENCE_BEAM_M


def service_speed(capacity_m3: float) -> float:
    """Assumption: a curve through 13.3 kn at 2,500 m³ and 19.5 kn at 150,000 m³, as built by Kawasaki."""
    return 19.5 * math.pow(min(capacity_m3, 150_000) / 150_000, 0.0935)


@dataclass(frozen=True)
class _TypicalShip:
    corrections: Corrections
    type: str
    containment: str | None

    def loa(self, capacity_m3: float) -> float:
        published_m = duru.LOA_PER_BEAM * published_beam(capacity_m3)
        return self.corrections[self.type, "loa_m"].apply(published_m, smallness(capacity_m3))

    def beam(self, capacity_m3: float) -> float:
        return self.corrections[self.type, "beam_m"].apply(published_beam(capacity_m3), 1.0, self.containment)

    def loa_for_beam(self, capacity_m3: float, beam_m: float) -> float:
        return self.loa(capacity_m3) * math.pow(self.beam(capacity_m3) / beam_m, STEERING)

    def beam_for_loa(self, capacity_m3: float, loa_m: float) -> float:
        return self.beam(capacity_m3) * math.pow(self.loa(capacity_m3) / loa_m, STEERING)

    def depth(self, loa_m: float, beam_m: float) -> float:
        return self.corrections[self.type, "depth_m"].apply(duru.depth(loa_m, beam_m))

    def max_draught(self, loa_m: float, beam_m: float) -> float:
        widening = self.corrections[self.type, "beam_m"].moss if self.containment == "moss" else 1.0
        return self.corrections[self.type, "max_draught_m"].apply(*draught_for_displacement(loa_m, beam_m, widening))

    def deadweight(self, capacity_m3: float) -> float:
        factor, most_t_m3 = DEADWEIGHT_ADJUSTMENT[self.type]
        return min(factor * duru.deadweight(capacity_m3), most_t_m3 * capacity_m3)


def _dong_rules(containment: str | None, gives: str, if_reported: tuple[str, ...] = ()) -> Iterator[Rule]:
    """Dong's rule for one particular, used only for ships as large as those in the paper."""
    for rule in dong.MODEL.rules:
        if rule.gives == gives and rule.containments == (containment,):
            large = Range("capacity_m3", 40_000, 500_000, True) if rule.ranges else Range("beam_m", 29, 80, True)
            # Dong's range covers real ships' depths from capacity alone, so an estimated length or beam adds nothing.
            covered = ("lpp_m", "beam_m") if gives == "depth_m" else ()
            yield replace(rule, ranges=(large,), if_reported=if_reported, band_covers=covered)


def _rules(ship: _TypicalShip) -> Iterator[Rule]:
    rule = partial(Rule, types=(ship.type,), containments=(ship.containment,) if ship.containment else None)

    def by_size(
        name: str, needs: tuple[str, ...], formula: Callable[..., float], method: str, **options: Any
    ) -> list[Rule]:
        """One formula twice: with the range of the large ships, and for the rest with that of the small ships."""
        large, *ranges = _FROM_CAPACITY if "capacity_m3" in needs else _FROM_HULL
        correction = ship.corrections[ship.type, name]
        return [
            rule(name, needs, formula, method, correction.band(), ranges=(large, *ranges), **options),
            rule(name, needs, formula, method, correction.band(small=True), ranges=tuple(ranges), **options),
        ]

    yield from _dong_rules(ship.containment, "capacity_m3")
    for needs, curves, spread in (
        (("deadweight_t",), (ship.deadweight,), 0.15 if ship.type == "lng_carrier" else 0.25),
        (("loa_m", "beam_m"), (ship.loa, ship.beam), 0.18),
        (("beam_m",), (ship.beam,), 0.25),
        (("loa_m",), (ship.loa,), 0.25),
    ):
        method = f"duru, calibrated, from {' and '.join(needs)}"
        yield rule("capacity_m3", needs, SizeFinder("capacity_m3", curves), method, _about(spread))

    yield from _dong_rules(ship.containment, "beam_m", _LENGTHS)
    yield from _dong_rules(ship.containment, "lpp_m", ("beam_m",))
    beam_method, loa_method = "duru eq. 2, 3, calibrated", "duru L/B, calibrated"
    yield from by_size("beam_m", ("capacity_m3", "loa_m"), ship.beam_for_loa, beam_method, if_reported=_LENGTHS)
    yield from by_size("loa_m", ("capacity_m3", "beam_m"), ship.loa_for_beam, loa_method, if_reported=("beam_m",))
    yield from by_size("beam_m", ("capacity_m3",), ship.beam, beam_method)
    yield from by_size("loa_m", ("capacity_m3",), ship.loa, loa_method)

    yield from _dong_rules(ship.containment, "depth_m")
    yield from by_size("depth_m", ("loa_m", "beam_m"), ship.depth, "duru L/D, B/D, calibrated")
    yield from by_size("max_draught_m", ("loa_m", "beam_m"), ship.max_draught, "duru eq. 5, 6, 8, calibrated")

    # With the displacement known first, the deadweight can be held in proportion to it.
    yield rule(
        "deadweight_t",
        ("capacity_m3", "design_displacement_t"),
        lambda capacity_m3, _: ship.deadweight(capacity_m3),
        "duru eq. 1, adjusted",
        _about(0.15)
        if ship.type == "lng_carrier"
        else Band(0.25, 0.5),  # some LPG carriers are built for dense cargoes
    )


def gas_carrier_rules(corrections: Corrections) -> Iterator[Rule]:
    yield from duru.CONVERSIONS
    for containment in CONTAINMENTS:
        yield from _rules(_TypicalShip(corrections, "lng_carrier", containment))
    yield from _rules(_TypicalShip(corrections, "lpg_carrier", None))
    yield Rule(
        "service_speed_kn",
        ("capacity_m3",),
        service_speed,
        "typical for the capacity",
        Band(0.2, 0.1),
        types=GAS_CARRIERS,
        unless_reported=("main_power_kw",),
    )
    # Duru's power is not physical, and Giernalczyk has no LPG carriers: his LNG carriers are the nearest.
    for lng_rule in giernalczyk.MODEL.rules:
        if lng_rule.types == ("lng_carrier",) and lng_rule.gives in ("main_power_kw", "service_speed_kn"):
            yield replace(lng_rule, types=("lpg_carrier",), method=f"{lng_rule.method}, as for an LNG carrier")
