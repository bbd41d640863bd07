"""A GM or KG that a ship cannot have, or cannot float upright with."""

import math
from collections.abc import Iterator, Mapping

from ship_models.findings import Notice
from ship_models.plausibility.hull import DEEPEST_TRIM, disagreement
from ship_models.plugins import kristensen, stability
from ship_models.ship import DeclaredParticulars, Particular
from ship_models.vocabulary import DEADWEIGHT_CARRIERS, GAS_CARRIERS, LOWEST_GM_M

KM_MISFIT = 0.15
"""Morrish's and Munro-Smith's formulas are good to some 7 %; twice that is no longer their error."""
FLARED_KM_MISFIT = 0.35
"""Assumption: the wide stern of a container ship, ro-ro or cruise ship lifts its metacentre by up to this much."""
LOWEST_KG_PER_DRAUGHT = 0.3
GAS_LOWEST_KG_PER_DRAUGHT = 0.7
"""Assumptions. Ore or steel brings G down to about 0.45 of the draught. Gas is light, and leaves it near the water."""
LIGHT_PER_BEAM = 0.27
"""A tanker or bulk carrier that draws less is in ballast, and trimmed: the mean draught is less than the deepest."""
ROLL_PERIOD_MISFIT = 2.0


def review_stability(declared: DeclaredParticulars, known: Mapping[str, Particular]) -> Iterator[Notice]:
    values, gm = declared.values, known.get("gm_m")
    if declared.is_unstable:
        message = (
            f"With a GM of {values['gm_m']:.3g} m, the ship cannot stay upright. The figures shown use a substitute "
            "GM, and are not valid. The master must restore stability and report a new GM."
        )
        yield Notice("unstable", message, "ship.gm_m")
        return
    if gm and gm.source == "estimated" and gm.low <= LOWEST_GM_M:
        message = "GM is estimated, and the ship is unstable in the worst case. Ask the master for GM."
        yield Notice("gm_needed", message, "ship.gm_m")
    if "roll_period_s" in values and gm and gm.value <= LOWEST_GM_M and "gm_m" not in values and not declared.gz_curve:
        message = (
            f"A roll period of {values['roll_period_s']:g} s means that the ship has almost no GM. Ask the master for "
            "GM."
        )
        yield Notice("may_be_unstable", message, "ship.gm_m")
    elif gm and gm.value < LOWEST_GM_M:
        message = f"A GM of {gm.value:.3g} m is below the IMO minimum of {LOWEST_GM_M:g} m. Check it with the master."
        yield Notice("implausible_gm", message, "ship.gm_m")
    if declared.gz_curve and "gm_m" in values:
        slope_m = stability.gm_from_curve(declared.gz_curve)
        if not 0.7 < slope_m / values["gm_m"] < 1.3:
            yield from _review_curve(declared, slope_m)
    if "beam_m" in known and "draught_m" in known and (declared.gz_curve or "kg_m" in values or "gm_m" in values):
        yield from _review_against_hull(declared, known)


def _review_curve(declared: DeclaredParticulars, slope_m: float) -> Iterator[Notice]:
    fault = f"has the initial slope of a GM of {slope_m:.2f} m, but the reported GM is {declared.values['gm_m']:g} m"
    yield disagreement("gz_curve", f"The GZ curve {fault}")
    # A tender ship's curve bends upward, so a first point at a large heel overstates its slope by the wall-sided term.
    if not 0.7 < slope_m / declared.values["gm_m"] < 1.3 + _wall_sided_gain(declared):
        message = f"The GZ curve {fault}. Ask the master for both, for the condition on arrival."
        yield Notice("implausible_gm", message, "ship.gm_m")


def _wall_sided_gain(declared: DeclaredParticulars) -> float:
    """½ BM tan² φ over GM, at the curve's first heel. BM is taken as half the beam, and that as 30 m if not given."""
    bm_m = declared.values.get("beam_m", 30.0) / 2
    return bm_m / 2 * math.tan(math.radians(min(declared.gz_curve[1][0], 15))) ** 2 / declared.values["gm_m"]


def _review_against_hull(declared: DeclaredParticulars, known: Mapping[str, Particular]) -> Iterator[Notice]:
    values = declared.values
    beam, draught_m = known["beam_m"], known.get("mean_draught_m", known["draught_m"]).value
    block = min(max(known["block_coefficient"].value, 0.45), 0.92) if "block_coefficient" in known else 0.76
    waterplane = values.get("waterplane_coefficient", kristensen.waterplane_coefficient(block))
    km_m = stability.metacentre_height(beam.value, draught_m, block, waterplane)
    doubt_of_beam = (beam.high - beam.low) / beam.value
    is_full = declared.type in GAS_CARRIERS or declared.type in DEADWEIGHT_CARRIERS
    lowest_km_m = km_m * (1 - KM_MISFIT - doubt_of_beam)
    highest_km_m = km_m
    if (
        declared.type in DEADWEIGHT_CARRIERS
        and "draught_fore_m" not in values
        and draught_m < LIGHT_PER_BEAM * beam.value
    ):
        highest_km_m = stability.metacentre_height(beam.value, DEEPEST_TRIM * draught_m, block, waterplane)
    highest_km_m *= 1 + (KM_MISFIT if is_full else FLARED_KM_MISFIT) + doubt_of_beam
    lowest_kg_m = draught_m * (GAS_LOWEST_KG_PER_DRAUGHT if declared.type in GAS_CARRIERS else LOWEST_KG_PER_DRAUGHT)

    kg_m = values.get("kg_m")
    gm_m = known["gm_m"].value if declared.gz_curve or "gm_m" in values else None
    if kg_m is not None:
        metacentre = f"the metacentre of about {km_m:.1f} m"
        if kg_m > highest_km_m and declared.draught_m:
            message = (
                f"A KG of {kg_m:g} m is well above {metacentre}, so the ship is unstable. Ask the master for the "
                "correct KG and GM."
            )
            yield Notice("unstable", message, "ship.kg_m")
        if gm_m is None and kg_m > km_m - LOWEST_GM_M:
            message = f"A KG of {kg_m:g} m leaves the ship little or no GM, with {metacentre}. Ask the master for GM."
            yield Notice("may_be_unstable", message, "ship.gm_m")
    total_m = (kg_m or 0) + (gm_m or 0)
    if kg_m is None:
        fits = total_m <= min(0.85 * km_m, highest_km_m - lowest_kg_m)
    elif gm_m is None:
        fits = lowest_kg_m <= kg_m <= km_m
    else:
        fits = lowest_km_m <= total_m <= highest_km_m
    if not fits:
        given = " and ".join(f"a {word} of {m:.3g} m" for word, m in (("KG", kg_m), ("GM", gm_m)) if m is not None)
        message = (
            f"The hull does not fit {given}: the metacentre is about {km_m:.1f} m above the keel. "
            "Check the KG, GM and draught with the master."
        )
        yield Notice("stability_does_not_fit_hull", message, "ship.kg_m" if gm_m is None else "ship.gm_m")
    if gm_m and "roll_period_s" in values and "lpp_m" in known:
        period_s = stability.roll_period_imo(gm_m, beam.value, draught_m, known["lpp_m"].value)
        if not 1 / ROLL_PERIOD_MISFIT < period_s / values["roll_period_s"] < ROLL_PERIOD_MISFIT:
            message = (
                f"A GM of {gm_m:.3g} m gives a roll period of about {period_s:.0f} s, but {values['roll_period_s']:g} "
                "s was reported. Check both with the master."
            )
            yield Notice("implausible_gm", message, "ship.roll_period_s")
