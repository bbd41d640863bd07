"""Her draught after the stay gets the same checks as her draught on arrival."""

from collections.abc import Iterator

from service.passage.request import PlanRequest
from service.spot.doubts import doubts_among
from ship_models.findings import InvalidInputError, Notice, TooLittleKnownError, invalid
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars

_WHATEVER_HER_LOADING = ("loa_m", "lpp_m", "beam_m", "depth_m", "max_draught_m", "capacity_m3", "deadweight_t")
_OF_A_DRAUGHT = ("implausible_draught", "past_load_line")


def doubts_of_her_stay(resolver: Resolver, request: PlanRequest) -> Iterator[Notice]:
    declared, after_m = request.declared, request.call.draught_after_m
    if after_m is None or not request.stay_s:
        return
    hull = {name: declared.values[name] for name in _WHATEVER_HER_LOADING if name in declared.values}
    afterwards = DeclaredParticulars(declared.type, hull | {"draught_m": after_m}, declared.containment)
    try:
        ship = resolver.complete(afterwards, frozenset(["draught_m"]), frozenset(["beam_m", "lpp_m", "max_draught_m"]))
    except TooLittleKnownError:
        raise
    except InvalidInputError as error:
        raise invalid("draught_after_m", error.problems[0].message) from None
    for code, message, *_ in doubts_among(ship.notices):
        if code in _OF_A_DRAUGHT:
            yield Notice(code, f"Her draught after the stay is in doubt. {message}")
