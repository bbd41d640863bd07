"""Reported figures that no ship has together."""

from ship_models.findings import InvalidInputError, Problem
from ship_models.ship import DeclaredParticulars
from ship_models.units import unit_hint
from ship_models.vocabulary import ARRIVAL_DRAUGHTS, TERMS

_DRAUGHTS = (*ARRIVAL_DRAUGHTS, "design_draught_m", "max_draught_m")
_AT_MOST = (
    # particular, other, the largest ratio of the two, what is wrong past it
    *((draught, "depth_m", 0.999, "is deeper than the hull allows") for draught in _DRAUGHTS),
    *((draught, "beam_m", 0.8, "is too deep for the beam") for draught in _DRAUGHTS),
    ("lpp_m", "loa_m", 1, "is more than the length overall"),
    ("loa_m", "lpp_m", 1.3, "is too far above the length between perpendiculars"),
    *(("beam_m", length, 0.4, "is too wide for the length") for length in ("loa_m", "lpp_m")),
    *((length, "beam_m", 14, "is too long for the beam") for length in ("loa_m", "lpp_m")),
    ("depth_m", "beam_m", 1.4, "is too deep for the beam"),
    ("design_draught_m", "max_draught_m", 1, "is deeper than the load line"),
    ("deadweight_t", "design_displacement_t", 0.97, "leaves no lightweight"),
    ("lightweight_t", "design_displacement_t", 0.97, "leaves no deadweight"),
    ("lightweight_t", "displacement_t", 1, "is more than the displacement"),
    ("block_coefficient", "waterplane_coefficient", 1.05, "is above the waterplane coefficient"),
)


def refuse_impossible(declared: DeclaredParticulars) -> None:
    values = declared.values
    problems = []
    for name, other, ratio, fault in _AT_MOST:
        if name in values and other in values and values[name] > ratio * values[other]:
            hint = unit_hint(values[name], TERMS[name].unit, 0.2 * ratio * values[other], ratio * values[other])
            problems.append(Problem(f"ship.{name}", f"{values[name]:g} {fault} ({other} is {values[other]:g}).{hint}"))
    if problems:
        raise InvalidInputError(*problems)
