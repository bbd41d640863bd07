"""The same ship, loaded to another draught."""

import math
from dataclasses import replace

from ship_models.plugins import hydrostatics, kristensen, stability, weights
from ship_models.resolver.coherence import LEAST_GM_PER_BEAM
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

_FORM = ("mean_draught_m", "block_coefficient", "waterplane_coefficient")
LOADING_NEEDS = frozenset(["lpp_m", "loa_m", "beam_m", "depth_m", "max_draught_m", *_FORM])
NEW_LOADING_PER_DRAUGHT = 0.12
"""Assumption: when the draught changes by this share, the reported KG keeps only a quarter of its weight in the
estimate. For a small change, the error is then about that of the added weight lying half the moulded depth from
where it was expected.
"""
LADEN_GM_PER_BEAM = 0.04
"""Assumption, for a ship whose weights no model knows."""


def loaded_to(ship: Ship, draught_m: float) -> DeclaredParticulars | None:
    """The ship's report at another deepest draught, with the same trim; None if it cannot float upright there.

    What the ship reported follows the draught, and what it did not report stays out. Its KG follows the weights.
    `kg_error_m` says how far off that may be, so that no estimate turns into a fact. The ship has `LOADING_NEEDS`.
    """
    declared = ship.declared
    if any(notice.code == "unstable" for notice in ship.notices):
        return None
    sinkage_m = draught_m - ship["draught_m"]
    old_mean_m, block, waterplane = (ship[name] for name in _FORM)
    new_mean_m = old_mean_m + sinkage_m
    if new_mean_m < TERMS["mean_draught_m"].low:
        return None
    volume_ratio = hydrostatics.volume_ratio(new_mean_m, old_mean_m, block, waterplane)
    new_block = block * volume_ratio * old_mean_m / new_mean_m
    new_waterplane = min(max(kristensen.waterplane_at_loading(waterplane, volume_ratio), new_block), 1.0)
    old_km_m = stability.metacentre_height(ship["beam_m"], old_mean_m, block, waterplane)
    new_km_m = stability.metacentre_height(ship["beam_m"], new_mean_m, new_block, new_waterplane)

    values = dict(declared.values)
    gm_m = _known_gm_m(ship, old_km_m)
    rise_m, error_m = (0.0, 0.0) if gm_m is None else _kg_rise_m(ship, new_mean_m, old_km_m, new_km_m, gm_m)
    gm_gain_m = new_km_m - old_km_m - rise_m
    gm_ratio = max(1 + gm_gain_m / gm_m, 0.01) if gm_m and gm_m > 0 else 1.0
    if round(error_m, 4) and (declared.gz_curve or values.keys() & {"kg_m", "gm_m"}):
        values["kg_error_m"] = min(round(values.get("kg_error_m", 0.0) + error_m, 4), TERMS["kg_error_m"].high)

    area_m2 = sum(area for area, _ in declared.windage) or values.get("windage_area_m2")
    area_ratio = max(1 - ship["loa_m"] * sinkage_m / area_m2, 0.1) if area_m2 else 1.0
    curve = tuple((heel, round(gz + gm_gain_m * math.sin(math.radians(heel)), 4)) for heel, gz in declared.gz_curve)
    if curve and curve[1][1] <= 0:
        return None
    changes = {  # name: (factor, shift)
        **dict.fromkeys(ARRIVAL_DRAUGHTS, (1.0, sinkage_m)),
        "displacement_t": (volume_ratio, 0.0),
        "block_coefficient": (new_block / block, 0.0),
        "waterplane_coefficient": (new_waterplane / waterplane, 0.0),
        "kg_m": (1.0, rise_m),
        "gm_m": (1.0, gm_gain_m),
        "roll_period_s": (1 / math.sqrt(gm_ratio), 0.0),
        "windage_area_m2": (area_ratio, 0.0),
        "windage_centre_m": (1.0, -sinkage_m / 2),
    }
    for name in changes.keys() & values.keys():
        factor, shift = changes[name]
        values[name] = round(values[name] * factor + shift, 4)
        if not TERMS[name].low <= values[name] <= TERMS[name].high:
            return None
    if declared.draught_m is None:
        values["draught_m"] = draught_m
    return replace(
        declared,
        values=values,
        windage=tuple((round(area * area_ratio, 4), drag) for area, drag in declared.windage),
        gz_curve=curve,
        sources={name: source for name, source in declared.sources.items() if name != "draught_m"},
    )


def _known_gm_m(ship: Ship, km_m: float) -> float | None:
    """None where the ship reported nothing of its stability. The models then estimate it at each draught."""
    values = ship.declared.values
    if "gm_m" in values or ship.declared.gz_curve:
        return ship["gm_m"]
    if "kg_m" in values:
        return km_m - values["kg_m"]
    return ship["gm_m"] if "roll_period_s" in values and "gm_m" in ship.particulars else None


def _kg_rise_m(ship: Ship, new_mean_m: float, old_km_m: float, new_km_m: float, gm_m: float) -> tuple[float, float]:
    """How far G rises, and how far off that may be.

    A ship that is stiffer than the usual one becomes the usual one as its loading is replaced. A ship that is more
    tender gets no credit for that: its G falls only as the usual ship's does.
    """
    old_mean_m, beam_m, kg_m = ship["mean_draught_m"], ship["beam_m"], old_km_m - gm_m
    replaced = math.tanh(abs(new_mean_m - old_mean_m) / (NEW_LOADING_PER_DRAUGHT * max(new_mean_m, old_mean_m)))
    followed_m = []
    for containment in ship.containments:
        if layout := weights.layout_of(ship.declared.type, containment):
            usual_m, new_usual_m = (
                layout.kg_at_share_of_draught_m(ship["depth_m"], beam_m, mean_m / ship["max_draught_m"])
                for mean_m in (old_mean_m, new_mean_m)
            )
        else:
            usual_m = new_usual_m = new_km_m - LADEN_GM_PER_BEAM * beam_m if new_mean_m > old_mean_m else kg_m
        if kg_m < usual_m:
            followed_m.append(new_usual_m - (usual_m - kg_m) * (1 - replaced))
        else:
            followed_m.append(max(new_usual_m, kg_m + min(new_usual_m - usual_m, 0.0)))
    if new_mean_m > old_mean_m:  # what is added may be cargo, where the usual ship takes ballast
        followed_m = [max(each, kg_m) for each in followed_m]
    # No ship is loaded until it is unstable. What that takes off the estimate goes into its error.
    new_kg_m = min(followed_m[0], new_km_m - min(gm_m, LEAST_GM_PER_BEAM * beam_m))
    error_m = replaced * math.hypot(weights.KG_ERROR * new_kg_m, stability.KM_ERROR * new_km_m)
    error_m += max(followed_m) - new_kg_m
    if new_mean_m < old_mean_m:  # assumption: a master who lightens a tender ship keeps at least half of its GM
        error_m = min(error_m, new_km_m - new_kg_m - min(gm_m / 2, LEAST_GM_PER_BEAM * beam_m))
    return new_kg_m - kg_m, max(error_m, 0.0)
