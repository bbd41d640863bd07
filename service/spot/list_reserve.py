"""The list reserve Δ7: the sum of the ways in which a heel lowers a ship's bilge (eq. 23)."""

import math
from dataclasses import dataclass
from functools import reduce

from service.allowances import heel
from service.allowances.elementary import Flag, Real, anywhere, greatest, interpolate, larger, magnitude, where
from service.spot.conditions import Conditions, not_given
from service.spot.list_parts import PARTS, Case, Component
from service.spot.uncertainty import Bands, Question, across_bands, at_best, estimated_among, questions
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import DeclaredParticulars, Ship

GM_NEEDED_PAST_M = 1.5
"""Assumption: a worst-case Δ7 past this, on an estimated GM, says more about the estimate than about the ship."""
SHOWN_IF_KNOWN = frozenset(["displacement_t"])
"""The ship's weight cancels out of a turn's heel, but the working shows the force where it can."""

_RIGHT_ANGLE = math.pi / 2
_NOT_GIVEN = {part.condition: not_given(part.condition) for part in PARTS.values()}


@dataclass(frozen=True, slots=True)
class ListReserve:
    components: dict[str, Component]
    total_m: Real
    capsizes: Flag


def list_needs(conditions: Conditions) -> frozenset[str]:
    """The particulars that these conditions bring into the equations."""
    return frozenset([name for part in PARTS.values() for name in part.needs(conditions)])


def list_reserve(ship: Ship, conditions: Conditions, bands: Bands, water_density_kg_m3: Real) -> ListReserve:
    """Δ7 with each particular at the worst end of its range."""
    curve = None
    if ship.declared.gz_curve:
        curve = heel.rising_part(ship.declared.gz_curve, kg_rise_m=ship["gm_m"] - bands["gm_m"][0])
    case = Case(conditions, bands, water_density_kg_m3, curve)
    components = {name: part.component(case) for name, part in PARTS.items()}

    # In reverse the wind comes late: in a plan it alone varies with time, and the others add up as short arrays.
    steepest_rad = reduce(larger, [each.balanced_rad for each in reversed(components.values())])
    capsizes: Flag = steepest_rad >= _RIGHT_ANGLE
    if curve and anywhere(steepest_rad > 0):
        lever_m = sum(interpolate(each.balanced_rad, curve.heel_rad, curve.gz_m) for each in components.values())
        overwhelmed = lever_m > float(curve.gz_m[-1])
        components |= _with_largest_on_its_side(bands, overwhelmed, components)
        capsizes = capsizes | overwhelmed
    return ListReserve(components, sum([each.reserve_m for each in reversed(components.values())]), capsizes)


def _with_largest_on_its_side(
    bands: Bands, overwhelmed: Flag, components: dict[str, Component]
) -> dict[str, Component]:
    """Where the moments have no equilibrium together, the largest takes half the beam, so that the total shows it."""
    moments = {name: each for name, each in components.items() if each.lever_m is not None}
    largest_m = reduce(larger, (each.reserve_m for each in moments.values()))
    tipped = {}
    for name, each in moments.items():
        here = overwhelmed & (each.reserve_m == largest_m)
        reserve_m = where(here, bands["beam_m"][1] / 2, each.reserve_m)
        tipped[name] = each._replace(reserve_m=reserve_m, heel_rad=where(here, _RIGHT_ANGLE, each.heel_rad))
    return tipped


def list_notices(ship: Ship, conditions: Conditions, best: ListReserve, worst: ListReserve) -> list[Notice]:
    notices = []
    heel_deg = math.degrees(greatest(sum([each.heel_rad for each in best.components.values()])))
    if anywhere(best.capsizes):
        message = "The heeling moment is too large for the ship's stability. That part of Δ7 is set to half the beam."
        notices.append(Notice("no_equilibrium", message))
    if heel_deg > heel.SMALL_HEEL_DEG and not ship.declared.gz_curve:
        message = (
            f"The ship heels {heel_deg:.1f}°, and GM is valid only up to {heel.SMALL_HEEL_DEG:g}°. Give the GZ curve."
        )
        notices.append(Notice("large_heel", message, "ship.gz_curve"))
    if _needs_gm(ship, worst) and all(notice.code != "gm_needed" for notice in ship.notices):
        message = f"GM is estimated, so Δ7 is over {GM_NEEDED_PAST_M:g} m in the worst case. Ask the master for GM."
        notices.append(Notice("gm_needed", message, "ship.gm_m"))
    if conditions.turn and (rudder_deg := conditions.turn.rudder_deg) is not None:
        if ship["lpp_m"] != heel.TRIAL_LPP_M:
            message = (
                "The turn radius is estimated from the rudder angle, with a Q-Flex's trials in shallow water scaled by "
                "length. Give the turn radius if it is known."
            )
            notices.append(Notice("turn_radius_scaled", message, "turn.rudder_deg"))
        if anywhere(magnitude(rudder_deg) > heel.LARGEST_TRIAL_RUDDER_DEG):
            message = f"The trials end at {heel.LARGEST_TRIAL_RUDDER_DEG}° of rudder, so the radius is extrapolated."
            notices.append(Notice("rudder_past_trials", message, "turn.rudder_deg"))
    return notices


def _needs_gm(ship: Ship, worst: ListReserve) -> bool:
    gm = ship.particulars.get("gm_m")
    if gm is None or gm.source != "estimated":
        return False
    whatever_gm_m = sum([each.reserve_m for each in worst.components.values() if each.lever_m is None])
    return anywhere((worst.total_m > GM_NEEDED_PAST_M) & (whatever_gm_m <= GM_NEEDED_PAST_M))


def conditions_not_given(conditions: Conditions) -> list[Notice]:
    return [notice for name, notice in _NOT_GIVEN.items() if getattr(conditions, name) is None]


class ListCheck:
    """Δ7 for a ship, at its best estimates and in the worst case."""

    def __init__(self, resolver: Resolver, declared: DeclaredParticulars, conditions: Conditions) -> None:
        self._resolver, self.conditions, self._needs = resolver, conditions, list_needs(conditions)
        shown = SHOWN_IF_KNOWN - self._needs if conditions.turn else frozenset()
        self.ship = ship = resolver.complete(declared, self._needs, shown)
        self.best = self._reserve(ship, at_best(ship))
        self._is_estimated = bool(estimated_among(ship, self._needs))
        worst = self._reserve(ship, across_bands(ship)) if self._is_estimated else self.best
        self.total_high_m = larger(worst.total_m, self.best.total_m)
        self.notices = [
            *ship.notices,
            *list_notices(ship, conditions, self.best, worst),
            *conditions_not_given(conditions),
        ]

    def ask_for(self) -> list[Question]:
        if not self._is_estimated:
            return []
        return questions(
            self._resolver,
            self.ship,
            self._needs,
            lambda ship: -greatest(self._reserve(ship, across_bands(ship)).total_m),
        )

    def _reserve(self, ship: Ship, bands: Bands) -> ListReserve:
        return list_reserve(ship, self.conditions, bands, ship["draught_density_kg_m3"])
