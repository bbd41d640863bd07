"""The list reserve Δ7: the sum of five ways in which a heel lowers her bilge (eq. 23)."""

import math
from collections.abc import Iterable
from functools import reduce
from typing import NamedTuple

from service.allowances import heel
from service.allowances.elementary import (
    RADIANS_PER_DEGREE,
    Array,
    Flag,
    Real,
    anywhere,
    greatest,
    interpolate,
    larger,
    magnitude,
    smaller,
    where,
)
from service.spot.conditions import Conditions, Turn, not_given
from service.spot.uncertainty import Bands, Question, across_bands, at_best, estimated_among, questions
from ship_models.findings import Notice
from ship_models.ship import DeclaredParticulars, Ship
from ship_models.units import GRAVITY_M_S2

_RIGHT_ANGLE = math.pi / 2
_NOT_GIVEN = {name: not_given(name) for name in ("wind", "current", "turn", "tugs")}
_OF_EVERY_HEEL = frozenset(["beam_m", "draught_m", "gm_m"])
_OF_WIND = _OF_EVERY_HEEL | {"windage_area_m2", "windage_drag_coefficient", "windage_centre_m", "displacement_t"}
_OF_CURRENT = _OF_EVERY_HEEL | {"lpp_m", "kg_m", "displacement_t"}
_OF_TURNING = _OF_EVERY_HEEL | {"kg_m", "lpp_m"}
_OF_TUGS = _OF_EVERY_HEEL | {"towing_point_m", "displacement_t"}


class Component(NamedTuple):
    """One heel and its working. Without equilibrium the heel is 90°, and so the reserve half her beam."""

    reserve_m: Real
    heel_rad: Real = 0.0
    force_t: Real = 0.0
    lever_m: float = 0.0
    static_heel_rad: Real = 0.0


NO_HEEL = Component(0.0)


class ListReserve(NamedTuple):
    constant: Component
    wind: Component
    current: Component
    turning: Component
    tugs: Component
    total_m: Real
    capsizes: Flag

    @property
    def components(self) -> tuple[Component, ...]:
        return self.constant, self.wind, self.current, self.turning, self.tugs


def list_needs(declared: DeclaredParticulars, conditions: Conditions) -> frozenset[str]:
    """The particulars that these conditions bring into the equations."""
    needs: set[str] = set()
    if conditions.wind:
        needs |= _OF_WIND
    if conditions.current and anywhere(conditions.current.sudden):
        needs |= _OF_CURRENT
    if conditions.turn:
        needs |= _OF_TURNING - {"lpp_m"} if conditions.turn.rudder_deg is None else _OF_TURNING
    if conditions.tugs:
        needs |= _OF_TUGS
    if declared.gz_curve:
        needs.discard("gm_m")
    if conditions.constant_list.list_deg is not None:
        needs.add("beam_m")
    return frozenset(needs)


SHOWN_IF_KNOWN = frozenset(["displacement_t"])
"""Her weight cancels out of a turn's heel, but the working shows the force where it can."""


class Heeling:
    """The loads of some conditions on one ship. They are worked out once, and applied to any reading of her bands."""

    def __init__(self, ship: Ship, conditions: Conditions, water_density_kg_m3: Real | None = None) -> None:
        self.conditions = conditions
        self.curve: tuple[Array, Array] | None = (
            heel.rising_part(ship.declared.gz_curve) if ship.declared.gz_curve else None
        )
        wind, current, turn, tugs = conditions.wind, conditions.current, conditions.turn, conditions.tugs
        self._wind_t_m2 = heel.tonnes(heel.wind_pressure_pa(*wind)) if wind else None
        self._current_t_m2 = None
        if current and anywhere(current.sudden):
            density = ship["draught_density_kg_m3"] if water_density_kg_m3 is None else water_density_kg_m3
            pressure_pa = heel.current_pressure_pa(
                current.speed_m_s, current.angle_deg, current.drag_coefficient, density
            )
            self._current_t_m2 = where(current.sudden, heel.tonnes(pressure_pa), 0.0)
        self._trial_curvature = (
            None if not turn or turn.rudder_deg is None else heel.trial_curvature_per_m(turn.rudder_deg)
        )
        self._turn_scale = _turn_scale(turn) if turn else 0.0
        self._tug_force_t = sum(heel.tug_force_t(*tug) for tug in tugs) if tugs else None

    def reserve(self, bands: Bands) -> ListReserve:
        """Δ7 with each particular at the unfavourable end of its band."""
        reserve_m, list_deg = self.conditions.constant_list
        constant = Component(reserve_m)
        if list_deg is not None:
            list_rad = magnitude(list_deg) * RADIANS_PER_DEGREE
            constant = Component(reserve_m + heel.bilge_drop_m(bands["beam_m"][1], list_rad), list_rad)
        wind, current, turning, tugs = self._wind(bands), self._current(bands), self._turning(bands), self._tugs(bands)

        # The wind comes last: in a plan it alone varies with time, and the others then add up as short arrays.
        steepest_rad = larger(
            larger(larger(turning.static_heel_rad, tugs.static_heel_rad), current.static_heel_rad), wind.static_heel_rad
        )
        capsizes: Flag = steepest_rad >= _RIGHT_ANGLE
        if self.curve and anywhere(steepest_rad > 0):
            overwhelmed = self._overwhelmed(self.curve, (wind, current, turning, tugs))
            wind, current, turning, tugs = _with_largest_on_her_side(bands, overwhelmed, wind, current, turning, tugs)
            capsizes = capsizes | overwhelmed
        total_m = constant.reserve_m + turning.reserve_m + tugs.reserve_m + current.reserve_m + wind.reserve_m
        return ListReserve(constant, wind, current, turning, tugs, total_m, capsizes)

    def saving_m(self, reserve: ListReserve, bands: Bands, changed: Iterable[str]) -> Real:
        """What these bands take off a reserve, where they differ from its own in the `changed` particulars alone."""
        if self.curve or self.conditions.constant_list.list_deg is not None:
            return reserve.total_m - self.reserve(bands).total_m
        saving_m: Real = 0.0
        for before, component, particulars in (
            (reserve.wind, self._wind, _OF_WIND),
            (reserve.current, self._current, _OF_CURRENT),
            (reserve.turning, self._turning, _OF_TURNING),
            (reserve.tugs, self._tugs, _OF_TUGS),
        ):
            if before is not NO_HEEL and not particulars.isdisjoint(changed):
                saving_m = saving_m + before.reserve_m - component(bands).reserve_m
        return saving_m

    def acceleration_m_s2(self, bands: Bands, turn: Turn) -> Real:
        """v²/R."""
        speed_m_s = self.conditions.speed_m_s
        rate_rad_s: Real = 0.0
        if self._trial_curvature is not None:
            rate_rad_s = speed_m_s * self._trial_curvature * (heel.TRIAL_LPP_M / bands["lpp_m"][0])
        if turn.radius_m is not None:
            rate_rad_s = larger(rate_rad_s, speed_m_s / turn.radius_m)
        if turn.rate_deg_min is not None:
            rate_rad_s = larger(rate_rad_s, magnitude(turn.rate_deg_min) * RADIANS_PER_DEGREE / 60)
        return speed_m_s * rate_rad_s

    def _heel_rad(self, bands: Bands, heeling_lever_m: Real) -> Real:
        if self.curve is None:
            return heel.heel_from_gm_rad(heeling_lever_m, bands["gm_m"][0])
        gz_m, heel_rad = self.curve
        return where(heeling_lever_m > gz_m[-1], _RIGHT_ANGLE, interpolate(heeling_lever_m, gz_m, heel_rad))

    def _pushed(self, bands: Bands, force_t: Real, lever_m: float, gusting: bool = False) -> Component:
        static_rad = self._heel_rad(bands, force_t * (lever_m / bands["displacement_t"][0]))
        heel_rad = smaller(2 * static_rad, _RIGHT_ANGLE) if gusting else static_rad  # eq. 7
        return Component(heel.bilge_drop_m(bands["beam_m"][1], heel_rad), heel_rad, force_t, lever_m, static_rad)

    def _wind(self, bands: Bands) -> Component:
        if self._wind_t_m2 is None:
            return NO_HEEL
        force_t = self._wind_t_m2 * (bands["windage_area_m2"][1] * bands["windage_drag_coefficient"][1])
        lever_m = heel.wind_lever_m(bands["draught_m"][1], bands["windage_centre_m"][1])
        return self._pushed(bands, force_t, lever_m, gusting=True)

    def _current(self, bands: Bands) -> Component:
        if self._current_t_m2 is None:
            return NO_HEEL
        force_t = self._current_t_m2 * (bands["lpp_m"][1] * bands["draught_m"][1])
        return self._pushed(bands, force_t, _longest_lever_m(bands, "kg_m"))

    def _tugs(self, bands: Bands) -> Component:
        if self._tug_force_t is None:
            return NO_HEEL
        return self._pushed(bands, self._tug_force_t, _longest_lever_m(bands, "towing_point_m"))

    def _turning(self, bands: Bands) -> Component:
        """Her weight cancels out of the heel, so the force is per tonne of displacement."""
        if not (turn := self.conditions.turn):
            return NO_HEEL
        force_per_t = self.acceleration_m_s2(bands, turn) * self._turn_scale
        lever_m = _longest_lever_m(bands, "kg_m")
        heeling_lever_m = force_per_t * lever_m
        heel_rad = self._heel_rad(bands, heeling_lever_m)
        if self.curve is None:
            # Eq. 16 has an answer for any lever, but one that is longer than GM is past all that it was made for.
            by_eq_16 = heel.heel_in_turn_rad(heeling_lever_m, bands["gm_m"][0])
            heel_rad = where(turn.published | (heel_rad >= _RIGHT_ANGLE), heel_rad, by_eq_16)
        return Component(heel.bilge_drop_m(bands["beam_m"][1], heel_rad), heel_rad, force_per_t, lever_m, heel_rad)

    @staticmethod
    def _overwhelmed(curve: tuple[Array, Array], components: tuple[Component, ...]) -> Flag:
        gz_m, heel_rad = curve
        return sum(interpolate(each.static_heel_rad, heel_rad, gz_m) for each in components) > float(gz_m[-1])


def _turn_scale(turn: Turn) -> Real:
    """The upper block of table 4 takes M v²/R in kilonewtons for tonnes, which is g times too much."""
    return where(turn.published, 1.0, 1 / GRAVITY_M_S2) * where(turn.rudder_relief, heel.RUDDER_RELIEF, 1.0)


def _longest_lever_m(bands: Bands, height: str) -> float:
    (low_m, high_m), (shallow_m, deep_m) = bands[height], bands["draught_m"]
    return max(heel.lever_about_buoyancy_m(high_m, shallow_m), heel.lever_about_buoyancy_m(low_m, deep_m))


def _with_largest_on_her_side(bands: Bands, overwhelmed: Flag, *components: Component) -> list[Component]:
    """Where the moments have no equilibrium together, the largest takes half her beam, so that the total shows it."""
    largest_m = reduce(larger, (each.reserve_m for each in components))
    tipped = []
    for each in components:
        here = overwhelmed & (each.reserve_m == largest_m)
        reserve_m = where(here, bands["beam_m"][1] / 2, each.reserve_m)
        tipped.append(each._replace(reserve_m=reserve_m, heel_rad=where(here, _RIGHT_ANGLE, each.heel_rad)))
    return tipped


def list_notices(ship: Ship, conditions: Conditions, reserve: ListReserve) -> list[Notice]:
    notices = []
    heel_deg = math.degrees(greatest(sum(component.heel_rad for component in reserve.components)))
    if anywhere(reserve.capsizes):
        message = "The heeling moment is more than she can right. Half her beam stands in for that part of the reserve."
        notices.append(Notice("no_equilibrium", message))
    if heel_deg > heel.SMALL_HEEL_DEG and not ship.declared.gz_curve:
        message = f"She heels {heel_deg:.1f}°, and GM holds only to {heel.SMALL_HEEL_DEG:g}°. Give her GZ curve."
        notices.append(Notice("large_heel", message, "ship.gz_curve"))
    if conditions.turn and (rudder_deg := conditions.turn.rudder_deg) is not None:
        if ship["lpp_m"] != heel.TRIAL_LPP_M:
            message = (
                "The turning radius is a Q-Flex's in shallow water, scaled by length. Give radius_m if it is known."
            )
            notices.append(Notice("turn_radius_scaled", message, "turn.rudder_deg"))
        if anywhere(magnitude(rudder_deg) > heel.LARGEST_TRIAL_RUDDER_DEG):
            message = f"The trials end at {heel.LARGEST_TRIAL_RUDDER_DEG}° of rudder, so the radius is extrapolated."
            notices.append(Notice("rudder_past_trials", message, "turn.rudder_deg"))
    return notices


def conditions_not_given(conditions: Conditions) -> list[Notice]:
    return [notice for name, notice in _NOT_GIVEN.items() if getattr(conditions, name) is None]


class ListCheck:
    """Δ7 for a completed ship, at her best estimates and at their unfavourable ends."""

    def __init__(self, ship: Ship, conditions: Conditions) -> None:
        self.ship = ship
        self.heeling = Heeling(ship, conditions)
        self.best = self.heeling.reserve(at_best(ship))
        self._estimated = estimated_among(ship, list_needs(ship.declared, conditions))
        self._worst = self.heeling.reserve(across_bands(ship)) if self._estimated else self.best
        self.total_high_m = larger(self._worst.total_m, self.best.total_m)
        self.notices = [*ship.notices, *list_notices(ship, conditions, self.best), *conditions_not_given(conditions)]

    def ask_for(self) -> list[Question]:
        def saving_m(bands: Bands, settled: list[str]) -> float:
            return greatest(self.heeling.saving_m(self._worst, bands, settled))

        return questions(self.ship, self._estimated, saving_m) if self._estimated else []
