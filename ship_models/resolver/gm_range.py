"""Evidence that widens or lowers the range of GM: slack tanks, a roll period, and a stated error of KG."""

import math
from typing import TypeAlias

from ship_models.plugins import stability, weights
from ship_models.ship import DeclaredParticulars, Particular
from ship_models.vocabulary import LOWEST_GM_M

Known: TypeAlias = dict[str, Particular]

ROLL_PERIOD_HOLDS_TO = 0.15
"""Assumption: a reported roll period stands while GM is known to within this share."""


def gives_only_kg(declared: DeclaredParticulars) -> bool:
    return "kg_m" in declared.values and "gm_m" not in declared.values and not declared.gz_curve


def with_free_surface(declared: DeclaredParticulars, containment: str | None, known: Known) -> Known:
    """A reported KG is taken as solid, so the free surface of slack tanks may take more off GM."""
    if not gives_only_kg(declared) or not {"gm_m", "beam_m", "mean_draught_m"} <= known.keys():
        return known
    gm, draught, load_line = known["gm_m"], known["mean_draught_m"], known.get("max_draught_m")
    laden_share = draught.value / load_line.value if load_line else 0.0
    layout = weights.layout_of(declared.type, containment)
    loss_m = weights.free_surface_loss_m(layout, known["beam_m"].value, draught.value, laden_share)
    method = f"{gm.method}, less up to {loss_m:.2f} m for free surface"
    return _with_gm(known, gm._replace(low=_lawful(gm.low - loss_m, gm.low), method=method))


def with_kg_error(declared: DeclaredParticulars, known: Known) -> Known:
    """The ship's KG and GM are known only to within `kg_error_m`, so both count as estimates."""
    if not (error_m := declared.values.get("kg_error_m")):
        return known
    known = dict(known)
    if kg := known.get("kg_m"):
        known["kg_m"] = _estimate(kg, max(kg.low - error_m, kg.low / 2), kg.high + error_m)
    if gm := known.get("gm_m"):
        if "roll_period_s" in declared.values and error_m > ROLL_PERIOD_HOLDS_TO * gm.value:
            period = known["roll_period_s"]
            known["roll_period_s"] = _estimate(period, period.low, period.high)
        return _with_gm(known, _estimate(gm, _lawful(gm.low - error_m, gm.low), gm.high + error_m))
    return known


def within_roll_period(declared: DeclaredParticulars, known: Known) -> Known:
    """A slow roll lowers an estimated GM. A quick one proves nothing, because it may be the period of the waves."""
    period_s, gm, beam = declared.values.get("roll_period_s"), known.get("gm_m"), known.get("beam_m")
    if not (period_s and gm and beam) or "gm_m" in declared.values or declared.gz_curve:
        return known
    low_m, value_m, high_m = (
        max(stability.gm_from_roll_period(period_s, beam_m, coefficient), LOWEST_GM_M)
        for beam_m, coefficient in zip((beam.low, beam.value, beam.value), stability.ROLL_COEFFICIENTS, strict=True)
    )
    lowered = min(gm.value, value_m), min(gm.low, low_m), min(gm.high, high_m)
    if lowered == gm[:3]:
        return known
    known = known | {"gm_m": Particular(*lowered, "estimated", f"{gm.method}, bounded by the roll period")}
    if (kg := known.get("kg_m")) and (km := known.get("km_m")) and "kg_m" not in declared.values:
        raised_m, highest_m = max(kg.value, km.value - value_m), max(kg.high, km.high - value_m)
        known["kg_m"] = kg._replace(value=raised_m, high=highest_m)
    return known


def _lawful(gm_m: float, before_m: float) -> float:
    return max(gm_m, min(before_m, LOWEST_GM_M))


def _estimate(particular: Particular, low: float, high: float) -> Particular:
    return Particular(
        particular.value, low, high, "estimated", f"{particular.method}, to within the stated error of KG"
    )


def _with_gm(known: Known, gm: Particular) -> Known:
    """An estimated roll period follows, as 1/√GM."""
    before, period = known["gm_m"], known.get("roll_period_s")
    if period is None or period.source != "estimated":
        return known | {"gm_m": gm}
    low_s, high_s = period.low * math.sqrt(before.high / gm.high), period.high * math.sqrt(before.low / gm.low)
    return known | {"gm_m": gm, "roll_period_s": period._replace(low=low_s, high=high_s)}
