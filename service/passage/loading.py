"""The loading: how the ship floats on arrival, during cargo work, while it waits, and when it leaves."""

import copy
import math
from collections.abc import Iterator

from service.passage.request import PlanRequest
from service.spot.doubts import doubts_among
from ship_models.findings import InvalidInputError, Notice, TooLittleKnownError, invalid
from ship_models.loading import LOADING_NEEDS, loaded_to
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.units import HOUR_S

DISCHARGE_STARTS_S = 4 * HOUR_S
LOADING_ENDS_EARLY_S = 2 * HOUR_S
"""Assumptions, each on the side that keeps the ship deep for longer."""

_WHATEVER_ITS_LOADING = ("loa_m", "lpp_m", "beam_m", "depth_m", "max_draught_m", "capacity_m3", "deadweight_t")
_OF_A_DRAUGHT = ("implausible_draught", "past_load_line")
_IF_KNOWN = frozenset(["loa_m"])


class Loading:
    """`ship` is as it is now: on its passage, or so far through its stay. `afterwards` is as it will leave."""

    def __init__(self, resolver: Resolver, request: PlanRequest, needs: frozenset[str]) -> None:
        self._resolver, self._needs, self._stay_s = resolver, needs, request.stay_s
        self._known_s, self._paced_s, self._unseen_s = 0.0, request.stay_s, 0.0
        if request.berthed_s is not None and request.has_berthed:
            self._known_s = max((request.cargo.draught_at_s or 0.0) - request.berthed_s, 0.0)
            self._paced_s = min((request.cargo.loaded_by_s or math.inf) - request.berthed_s, request.stay_s)
            self._unseen_s = max(request.berthed_s - (request.cargo.loading_from_s or math.inf), 0.0)
        self.ship = self.on_arrival = self.afterwards = resolver.complete(request.declared, needs, _IF_KNOWN)
        self.doubts: list[Notice] = []
        self.notices: list[Notice] = []
        after_m, is_outward = request.call.draught_after_m, request.call.direction == "out"
        if after_m is not None and after_m < self.ship["draught_m"] and 0 < self._known_s >= self._stay_s:
            after_m = None  # the discharge is overdue, and has no end that is known
        self._has_cargo_work = after_m is not None and not is_outward
        if after_m is None or (is_outward and after_m <= self.ship["draught_m"]):
            return
        self.doubts = list(_doubts_of(resolver, request.declared, after_m))
        self.afterwards = self._at(after_m)
        if is_outward:
            message = (
                f"The outward passage uses the draught after the stay, {after_m:g} m, because it is deeper than "
                f"{self.ship['draught_m']:g} m. Give the ship's draught and GM for the departure, and remove the "
                "draught after the stay."
            )
            self.notices.append(Notice("departure_draught_used", message, "draught_after_m"))
            self.ship = self.on_arrival = self.afterwards
        elif request.berthed_s is not None:
            draught_m = self.draught_m(request.present_s - request.berthed_s)
            if draught_m != self.ship["draught_m"]:
                self.ship = self._at(math.ceil(draught_m * 100 - 1e-6) / 100)

    def arriving_as(self, ship: Ship) -> "Loading":
        """The same call at another draught. Without cargo work the ship leaves at that draught too."""
        other = copy.copy(self)
        other.ship = other.on_arrival = ship
        other.afterwards = self.afterwards if self._has_cargo_work else ship
        return other

    @property
    def is_loading(self) -> bool:
        return self.afterwards["draught_m"] > self.on_arrival["draught_m"]

    @property
    def cargo_work_s(self) -> tuple[float, float]:
        """From berthing until the draught begins to change, and until it has changed."""
        if self.is_loading:
            ends_s = self._paced_s - LOADING_ENDS_EARLY_S if self._paced_s > DISCHARGE_STARTS_S else 0.0
            ends_s -= self._unseen_s
            return min(self._known_s or -self._unseen_s, ends_s), ends_s
        return max(min(DISCHARGE_STARTS_S, self._stay_s), self._known_s), self._stay_s

    def share_done(self, since_berthing_s: float) -> float:
        begins_s, ends_s = self.cargo_work_s
        if begins_s == ends_s:
            return float(self.is_loading or since_berthing_s > ends_s)
        return min(max((since_berthing_s - begins_s) / (ends_s - begins_s), 0.0), 1.0)

    def draught_m(self, since_berthing_s: float) -> float:
        before_m, after_m = self.on_arrival["draught_m"], self.afterwards["draught_m"]
        return before_m + self.share_done(since_berthing_s) * (after_m - before_m)

    def _at(self, draught_m: float) -> Ship:
        declared = declared_at(self._resolver, self.on_arrival.declared, draught_m, self._needs)
        return self._resolver.complete(declared, self._needs, _IF_KNOWN)


def declared_at(
    resolver: Resolver, declared: DeclaredParticulars, draught_m: float, needs: frozenset[str] = frozenset()
) -> DeclaredParticulars:
    """Where the ship's weights cannot be carried to this draught, its hull alone is kept and the rest estimated."""
    loaded = loaded_to(resolver.complete(declared, needs | LOADING_NEEDS), draught_m)
    if loaded is None:
        return _hull_at(declared, draught_m)
    try:
        resolver.complete(loaded, needs)
    except TooLittleKnownError:
        raise
    except InvalidInputError:  # its figures contradict each other at this draught
        return _hull_at(declared, draught_m)
    return loaded


def _hull_at(declared: DeclaredParticulars, draught_m: float) -> DeclaredParticulars:
    hull = {name: declared.values[name] for name in _WHATEVER_ITS_LOADING if name in declared.values}
    return DeclaredParticulars(declared.type, hull | {"draught_m": draught_m}, declared.containment)


def _doubts_of(resolver: Resolver, declared: DeclaredParticulars, after_m: float) -> Iterator[Notice]:
    """The draught after the stay gets the same checks as the draught on arrival."""
    try:
        ship = resolver.complete(
            _hull_at(declared, after_m), frozenset(["draught_m"]), frozenset(["beam_m", "lpp_m", "max_draught_m"])
        )
    except TooLittleKnownError:
        raise
    except InvalidInputError as error:
        raise invalid("draught_after_m", error.problems[0].message) from None
    for doubt in doubts_among(ship.notices):
        if doubt.code in _OF_A_DRAUGHT:
            yield Notice(doubt.code, f"The draught after the stay needs a check. {doubt.message}")
