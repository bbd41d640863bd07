"""What AIS says of the ship's hull, its draught and who it is, held against what it declared."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace

from service.passage.call import Hull
from service.passage.loading import declared_at
from service.passage.plan import Plan
from service.passage.request import PlanRequest
from ship_models.findings import InvalidInputError, Notice
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

DRAUGHT_STEP_M = 0.1
"""AIS gives the draught in decimetres, so less than this above the declared one is rounding."""
ANOTHER_SIZE = 1.15
"""Assumption: a length or beam on AIS that is less than this many times the declared one may be the same hull."""
SIZE_ROUNDING_M = 2.0
"""AIS rounds up to whole metres on each side of the antenna."""
AIS_IGNORED = Notice(
    "ais_ignored",
    "The length or beam on AIS does not agree with the ship's other particulars, so it is not used. "
    "Check that this is the same ship.",
)


def is_deeper_than_declared(declared: DeclaredParticulars, heard: Mapping[str, float]) -> bool:
    return declared.draught_m is not None and heard.get("draught_m", 0) >= declared.draught_m + DRAUGHT_STEP_M - 1e-6


def with_ais(declared: DeclaredParticulars, heard: Mapping[str, float]) -> DeclaredParticulars:
    """AIS fills gaps. It replaces a declared draught only with a deeper one, which then counts as not given."""
    if is_deeper_than_declared(declared, heard):
        declared = replace(
            declared, values={name: v for name, v in declared.values.items() if name not in ARRIVAL_DRAUGHTS}
        )
    elif declared.draught_m is not None:
        heard = {name: value for name, value in heard.items() if name != "draught_m"}
    return declared.filled_from(heard, "ais")


def hull_heard(declared: DeclaredParticulars, heard: Mapping[str, float]) -> Hull:
    """A size that only rounding makes larger than the declared one must not put the ship over a limit."""
    sizes_m = ((heard.get(name, 0.0), declared.values.get(name, -math.inf)) for name in Hull._fields)
    return Hull(*(heard_m if heard_m >= own_m + SIZE_ROUNDING_M else 0.0 for heard_m, own_m in sizes_m))


def planned_with_ais(resolver: Resolver, request: PlanRequest, heard: Mapping[str, float]) -> tuple[Plan, list[Notice]]:
    """A length or beam that cannot be the ship's fills no gap, so that the ship still gets a plan."""
    if (loaded_m := _draught_of_its_cargo(request, heard)) is not None:
        heard = {name: value for name, value in heard.items() if name != "draught_m"}
        request = replace(request, declared=declared_at(resolver, request.declared, loaded_m))
    draught = {name: value for name, value in heard.items() if name == "draught_m"}
    try:
        return Plan(resolver, replace(request, declared=with_ais(request.declared, heard))), []
    except InvalidInputError:
        if heard == draught:
            raise
    return Plan(resolver, replace(request, declared=with_ais(request.declared, draught))), [AIS_IGNORED]


def _draught_of_its_cargo(request: PlanRequest, heard: Mapping[str, float]) -> float | None:
    """A deeper draught on AIS is no surprise in a ship that has been loading to it."""
    after_m, has_loaded = request.call.draught_after_m, request.has_berthed or request.call.direction == "out"
    if after_m is None or not has_loaded or not is_deeper_than_declared(request.declared, heard):
        return None
    return min(heard["draught_m"], after_m) if heard["draught_m"] < after_m + DRAUGHT_STEP_M - 1e-6 else None


def doubts_of_its_size(request: PlanRequest, heard: Mapping[str, float]) -> Iterator[Notice]:
    declared = request.declared
    if is_deeper_than_declared(declared, heard) and _draught_of_its_cargo(request, heard) is None:
        message = (
            f"The ship may be deeper than declared: AIS reports a draught of {heard['draught_m']:.1f} m, and "
            f"{declared.draught_m:.2f} m was declared. "
            "Ask the master, then amend the draught or have the AIS corrected."
        )
        yield Notice("deeper_than_declared", message)
    larger = [
        f"a {words} of {heard[name]:.0f} m ({declared.values[name]:g} m was declared)"
        for name, words in (("loa_m", "length"), ("beam_m", "beam"))
        if heard.get(name, 0) > ANOTHER_SIZE * declared.values.get(name, math.inf)
    ]
    if larger:
        yield Notice(
            "larger_than_declared",
            f"The ship may be larger than declared: AIS reports {' and '.join(larger)}. "
            "Check that this is the same ship, then amend the arrival or have the AIS corrected.",
        )
