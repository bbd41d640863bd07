"""The same ship, loaded to another draught."""

import math
from dataclasses import replace

from ship_models.plugins import hydrostatics, kristensen, stability
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

LOADING_NEEDS = frozenset(["lpp_m", "loa_m", "beam_m", "mean_draught_m", "block_coefficient", "waterplane_coefficient"])


def loaded_to(ship: Ship, draught_m: float) -> DeclaredParticulars | None:
    """Her report at another deepest draught, with the same trim and KG; None if she cannot float upright there.

    What she reported follows the draught. What she did not report stays out, so no estimate turns into a fact.
    """
    declared = ship.declared
    if any(notice.code == "unstable" for notice in ship.notices):
        return None
    sinkage_m = draught_m - ship["draught_m"]
    old_mean_m = ship["mean_draught_m"]
    new_mean_m = old_mean_m + sinkage_m
    if new_mean_m < TERMS["mean_draught_m"].low:
        return None
    block, waterplane = ship["block_coefficient"], ship["waterplane_coefficient"]
    volume_ratio = hydrostatics.volume_ratio(new_mean_m, old_mean_m, block, waterplane)
    new_block = block * volume_ratio * old_mean_m / new_mean_m
    new_waterplane = min(max(kristensen.waterplane_at_loading(waterplane, volume_ratio), new_block), 1.0)
    old_km_m = stability.metacentre_height(ship["beam_m"], old_mean_m, block, waterplane)
    gm_gain_m = stability.metacentre_height(ship["beam_m"], new_mean_m, new_block, new_waterplane) - old_km_m

    values = dict(declared.values)
    area_m2 = sum(area for area, _ in declared.windage) or values.get("windage_area_m2")
    area_ratio = max(1 - ship["loa_m"] * sinkage_m / area_m2, 0.1) if area_m2 else 1.0
    gm_m = ship["gm_m"] if "gm_m" in ship.particulars else math.inf
    curve = tuple((heel, round(gz + gm_gain_m * math.sin(math.radians(heel)), 4)) for heel, gz in declared.gz_curve)
    if curve and curve[1][1] <= 0:
        return None
    changes = {  # name: (factor, shift)
        **dict.fromkeys(ARRIVAL_DRAUGHTS, (1.0, sinkage_m)),
        "displacement_t": (volume_ratio, 0.0),
        "block_coefficient": (new_block / block, 0.0),
        "waterplane_coefficient": (new_waterplane / waterplane, 0.0),
        "gm_m": (1.0, gm_gain_m),
        "roll_period_s": (1 / math.sqrt(max(1 + gm_gain_m / gm_m, 0.01)), 0.0),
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
