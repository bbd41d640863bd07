"""Figures that contradict each other: the impossible is refused, the unusual gets a warning."""

import math
from collections.abc import Iterator, Mapping

from ship_models.findings import InvalidInputError, Notice, Problem, invalid
from ship_models.plugins import hydrostatics, kristensen, stability
from ship_models.ship import MAY_BE_UNSTABLE, Particular, Report
from ship_models.units import SEA_WATER_KG_M3, unit_hint
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

_DRAUGHTS = (*ARRIVAL_DRAUGHTS, "design_draught_m", "max_draught_m")
_AT_MOST = (
    # particular, other, the largest ratio of the two, what is wrong past it
    *((draught, "depth_m", 0.999, "is deeper than the hull allows") for draught in _DRAUGHTS),
    *((draught, "beam_m", 0.8, "is too deep for her beam") for draught in _DRAUGHTS),
    ("lpp_m", "loa_m", 1, "is more than her length overall"),
    ("loa_m", "lpp_m", 1.3, "is too far above her length between perpendiculars"),
    *(("beam_m", length, 0.4, "is too wide for her length") for length in ("loa_m", "lpp_m")),
    *((length, "beam_m", 14, "is too long for her beam") for length in ("loa_m", "lpp_m")),
    ("depth_m", "beam_m", 1.4, "is too deep for her beam"),
    ("design_draught_m", "max_draught_m", 1, "is deeper than her load line"),
    ("deadweight_t", "design_displacement_t", 0.97, "leaves no weight for the ship herself"),
    ("lightweight_t", "design_displacement_t", 0.97, "leaves no deadweight"),
    ("lightweight_t", "displacement_t", 1, "is more than her displacement"),
    ("block_coefficient", "waterplane_coefficient", 1.05, "is above her waterplane coefficient"),
)
EMPTY_SHIP_SHARE = 0.14
"""Of her load line. The emptiest of ships, a very large tanker, draws about this much."""
KM_MISFIT = 0.15
"""Morrish's and Munro-Smith's formulas are good to some 7 %; twice that is no longer their error."""


def refuse_impossible(report: Report) -> None:
    values = report.values
    problems = []
    for name, other, ratio, fault in _AT_MOST:
        if name in values and other in values and values[name] > ratio * values[other]:
            hint = unit_hint(values[name], TERMS[name].unit, 0.2 * ratio * values[other], ratio * values[other])
            problems.append(Problem(f"ship.{name}", f"{values[name]:g} {fault} ({other} is {values[other]:g}).{hint}"))
    if problems:
        raise InvalidInputError(*problems)


def review(report: Report, known: Mapping[str, Particular]) -> Iterator[Notice]:
    """Hold the reported figures against the hull, as far as it has been worked out."""
    values = report.values
    draught_m = report.draught_m
    if draught_m and draught_m > values.get("max_draught_m", math.inf):
        message = f"A draught of {draught_m:g} m is past her load line of {values['max_draught_m']:g} m. Check both."
        yield Notice("past_load_line", message, "ship.draught_m")
    if {"lightweight_t", "deadweight_t", "design_displacement_t"} <= values.keys():
        total_t = values["lightweight_t"] + values["deadweight_t"]
        if abs(total_t / values["design_displacement_t"] - 1) > 0.02:
            yield _disagreement("design_displacement_t", f"is not lightweight plus deadweight, {total_t:g} t")
    if report.gz_curve and "gm_m" in values:
        slope_m = stability.gm_from_curve(report.gz_curve)
        if not 0.7 < slope_m / values["gm_m"] < 1.3:
            yield _disagreement("gz_curve", f"starts as for a GM of {slope_m:.2f} m, not {values['gm_m']:g} m")
    if draught_m and "max_draught_m" in known and draught_m < EMPTY_SHIP_SHARE * known["max_draught_m"].low:
        yield _disagreement("draught_m", f"of {draught_m:g} m is less than she would draw empty")
    if "beam_m" in known and "draught_m" in known:
        yield from _review_hull(report, known)


def _review_hull(report: Report, known: Mapping[str, Particular]) -> Iterator[Notice]:
    values = report.values
    beam, draught = known["beam_m"], known.get("mean_draught_m", known["draught_m"])
    block = values.get("block_coefficient", 0.76)
    if "displacement_t" in values and (length := known.get("lpp_m") or known.get("loa_m")):
        displacement_t, density = values["displacement_t"], values.get("draught_density_kg_m3", SEA_WATER_KG_M3)
        block, least, most = (
            hydrostatics.block_coefficient(displacement_t, *dimensions, density)
            for dimensions in (
                (length.value, beam.value, draught.value),
                (length.high, beam.high, draught.high),
                (length.low, beam.low, draught.low),
            )
        )
        fault = f"gives her hull a block coefficient of {block:.2f}"
        if least > 1 or most < 0.2:
            hint = unit_hint(displacement_t, "t", 0.2 * displacement_t / block, displacement_t / block)
            raise invalid("ship.displacement_t", f"{displacement_t:g} t {fault}, which no ship has.{hint}")
        if least > 0.92 or most < 0.5 or not least - 0.03 < values.get("block_coefficient", block) < most + 0.03:
            yield _disagreement("displacement_t", fault)
    if "kg_m" in values or "gm_m" in values:
        block = min(max(block, 0.45), 0.92)
        waterplane = values.get("waterplane_coefficient", kristensen.waterplane_coefficient(block))
        km_m = stability.metacentre_height(beam.value, draught.value, block, waterplane)
        reported_m = values.get("kg_m", 0) + values.get("gm_m", 0)
        both = "kg_m" in values and "gm_m" in values
        if "gm_m" not in values and reported_m >= km_m and not report.gz_curve:
            message = f"A KG of {reported_m:g} m is above her metacentre of about {km_m:.1f} m. Get her GM."
            yield Notice(MAY_BE_UNSTABLE, message, "ship.kg_m")
        slack = KM_MISFIT + (beam.high - beam.low) / beam.value
        if abs(reported_m / km_m - 1) > slack if both else reported_m > km_m * (1 if "kg_m" in values else 0.85):
            message = (
                f"KG and GM do not fit the hull: what was given adds up to {reported_m:.1f} m, "
                f"and her metacentre is about {km_m:.1f} m above the keel. Check them with the master."
            )
            yield Notice("stability_does_not_fit_hull", message, "ship.gm_m" if "gm_m" in values else "ship.kg_m")


def _disagreement(name: str, fault: str) -> Notice:
    return Notice("particulars_disagree", f"{name} {fault}. Check it with the master.", f"ship.{name}")
