"""What a master or an agent can say of a ship, and which estimates each answer settles."""

from collections.abc import Iterable
from dataclasses import replace

from ship_models.ship import DeclaredParticulars, Ship

IN_THEIR_WORDS = {
    "containment": "the tank type",
    "draught_m": "the deepest draught",
    "displacement_t": "the displacement",
    "gm_m": "GM",
    "kg_m": "KG",
    "roll_period_s": "the roll period",
    "loa_m": "the length overall",
    "lpp_m": "the length between perpendiculars",
    "beam_m": "the beam",
    "depth_m": "the moulded depth",
    "max_draught_m": "the summer draught",
    "windage_area_m2": "the side windage area",
}
"""The fields that may be asked for. Each is on the pilot card, in the ship's particulars or in its loading computer."""

_FOLLOWS_FROM = {
    "mean_draught_m": ("draught_m",),
    "block_coefficient": ("displacement_t", "draught_m", "beam_m", "lpp_m"),
    "waterplane_coefficient": ("displacement_t",),
    "roll_period_s": ("gm_m", "roll_period_s"),
    "windage_centre_m": ("windage_area_m2",),
    "towing_point_m": ("depth_m",),
}
"""The first of these that the ship has not reported is the one to ask for."""


def settled_by(ship: Ship, estimated: Iterable[str]) -> dict[str, list[str]]:
    """Each field to ask for, with those of `estimated` that it settles. What nobody aboard knows is left out."""
    settled: dict[str, list[str]] = {}
    for name in estimated:
        for field in _FOLLOWS_FROM.get(name, (name,)):
            known = ship.particulars.get(field)
            if field in IN_THEIR_WORDS and (known is None or known.source == "estimated"):
                settled.setdefault(field, []).append(name)
                break
    return settled


def askable(ship: Ship) -> list[str]:
    """The fields that bear on any of the ship's estimates, and that it has not given."""
    estimated = [name for name, particular in ship.particulars.items() if particular.source == "estimated"]
    fields = [*(name for name in estimated if name in IN_THEIR_WORDS), *settled_by(ship, estimated)]
    if len(ship.containments) > 1:
        fields.append("containment")
    return [field for field in dict.fromkeys(fields) if field not in ship.declared.values]


def with_answer(ship: Ship, field: str) -> DeclaredParticulars | None:
    """The ship's report with the best estimate of this field added; None if there is no estimate."""
    declared = ship.declared
    if field == "containment":
        return replace(declared, containment=ship.containments[0])
    return replace(declared, values={**declared.values, field: ship[field]}) if field in ship.particulars else None
