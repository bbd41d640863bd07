"""What a master or an agent can say of a ship, and which estimates each answer settles."""

from collections.abc import Iterable

from ship_models.ship import Ship

IN_THEIR_WORDS = {
    "draught_m": "her deepest draught",
    "displacement_t": "her displacement",
    "gm_m": "her GM",
    "kg_m": "her KG",
    "roll_period_s": "her roll period",
    "loa_m": "her length overall",
    "lpp_m": "her length between perpendiculars",
    "beam_m": "her beam",
    "depth_m": "her moulded depth",
    "max_draught_m": "her summer draught",
    "windage_area_m2": "her side windage area",
}
"""The fields that may be asked for. Each is on her pilot card, in her particulars or in her loading computer."""

_FOLLOWS_FROM = {
    "mean_draught_m": ("draught_m",),
    "block_coefficient": ("displacement_t", "draught_m", "beam_m", "lpp_m"),
    "waterplane_coefficient": ("displacement_t",),
    "roll_period_s": ("gm_m", "roll_period_s"),
    "windage_centre_m": ("windage_area_m2",),
    "towing_point_m": ("depth_m",),
}
"""The first of these that she has not reported is the one to ask for."""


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
