"""The parts of the list reserve Δ7. `PARTS` declares each once; the total, the needs and the replies follow from it."""

import math
from collections.abc import Callable
from typing import NamedTuple

from service.allowances import heel
from service.allowances.elementary import RADIANS_PER_DEGREE, Real, anywhere, larger, magnitude, smaller, where
from service.spot.conditions import Conditions
from service.spot.uncertainty import Bands
from ship_models.units import GRAVITY_M_S2


class Component(NamedTuple):
    """One part's reserve and its working. Without equilibrium the heel is 90°, and the reserve is half the beam."""

    reserve_m: Real
    equation: str
    heel_rad: Real = 0.0
    balanced_rad: Real = 0.0
    """The heel at which the righting moment equals this part's largest moment."""
    force_t: Real | None = None
    lever_m: float | None = None
    """None where no moment acts."""
    shown_rad: tuple[tuple[str, Real], ...] = ()
    """Further angles for the working, by name."""
    acceleration_m_s2: Real = 0.0


NONE_ACTS = Component(0.0, "none acts")


class Case(NamedTuple):
    """Some conditions, and one reading of a ship's ranges. Each part takes the worst end of what it uses."""

    conditions: Conditions
    bands: Bands
    water_density_kg_m3: Real
    curve: heel.RisingCurve | None

    @property
    def righting(self) -> str:
        return "GZ curve" if self.curve else "GM"

    def heel_rad(self, heeling_lever_m: Real) -> Real:
        if self.curve:
            return heel.heel_from_curve_rad(heeling_lever_m, self.curve)
        return heel.heel_from_gm_rad(heeling_lever_m, self.bands["gm_m"][0])

    def heel_by_force_rad(self, force_t: Real, lever_m: float) -> Real:
        return self.heel_rad(force_t * (lever_m / self.bands["displacement_t"][0]))

    def drop_m(self, heel_rad: Real) -> Real:
        return heel.bilge_drop_m(self.bands["beam_m"][1], heel_rad)

    def longest_lever_m(self, height: str) -> float:
        (low_m, high_m), (shallow_m, deep_m) = self.bands[height], self.bands["draught_m"]
        return max(heel.lever_about_buoyancy_m(high_m, shallow_m), heel.lever_about_buoyancy_m(low_m, deep_m))

    def pushed(self, force_t: Real, height: str, equation: str) -> Component:
        lever_m = self.longest_lever_m(height)
        heel_rad = self.heel_by_force_rad(force_t, lever_m)
        return Component(self.drop_m(heel_rad), f"{equation}, by {self.righting}", heel_rad, heel_rad, force_t, lever_m)


def _constant(case: Case) -> Component:
    reserve_m, list_deg = case.conditions.constant_list
    if list_deg is None:
        return Component(reserve_m, "draught sensors' error")
    list_rad = magnitude(list_deg) * RADIANS_PER_DEGREE
    shown = (("heel", list_rad),)
    return Component(reserve_m + case.drop_m(list_rad), "sensors' error + B/2 sin φ", list_rad, shown_rad=shown)


def _wind(case: Case) -> Component:
    """The paper doubles the mean wind's heel for a gust (eq. 7). A known gust counts where it heels the ship more."""
    if not (wind := case.conditions.wind):
        return NONE_ACTS
    bands = case.bands
    area_m2 = bands["windage_area_m2"][1] * bands["windage_drag_coefficient"][1]
    lever_m = heel.wind_lever_m(bands["draught_m"][1], bands["windage_centre_m"][1])
    force_t = heel.wind_pressure_pa(wind.speed_m_s, wind.angle_deg) * heel.tonnes(area_m2)
    balanced_rad = static_rad = case.heel_by_force_rad(force_t, lever_m)
    heel_rad = smaller(2 * static_rad, math.pi / 2)
    equation, others = "eq. 1, 4 to 8", [("static_heel", static_rad)]
    if anywhere(gusting := wind.gust_m_s > wind.speed_m_s):
        gust_pa = heel.wind_pressure_pa(where(gusting, wind.gust_m_s, wind.speed_m_s), wind.angle_deg)
        balanced_rad = case.heel_by_force_rad(gust_pa * heel.tonnes(area_m2), lever_m)
        heel_rad = larger(heel_rad, balanced_rad)
        equation, others = f"{equation}, or the gust's static heel if larger", [*others, ("gust_heel", balanced_rad)]
    equation = f"{equation}, by {case.righting}"
    return Component(case.drop_m(heel_rad), equation, heel_rad, balanced_rad, force_t, lever_m, tuple(others))


def _current(case: Case) -> Component:
    if not (current := case.conditions.current):
        return NONE_ACTS
    if not anywhere(current.sudden):
        return Component(0.0, "a steady current acts at the axis of heel")
    pressure_pa = heel.current_pressure_pa(
        current.speed_m_s, current.angle_deg, current.drag_coefficient, case.water_density_kg_m3
    )
    area_m2 = case.bands["lpp_m"][1] * case.bands["draught_m"][1]
    force_t = where(current.sudden, pressure_pa * heel.tonnes(area_m2), 0.0)
    return case.pushed(force_t, "kg_m", "½ ρ C L T (v sin γ)² × |KG − T/2|")


def _turning(case: Case) -> Component:
    """The ship's weight cancels out of the heel. The working shows the force only where the weight is known."""
    if not (turn := case.conditions.turn):
        return NONE_ACTS
    bands, speed_m_s = case.bands, case.conditions.speed_m_s
    rate_rad_s: Real = 0.0
    if turn.rudder_deg is not None:
        rate_rad_s = speed_m_s * heel.trial_curvature_per_m(turn.rudder_deg) * (heel.TRIAL_LPP_M / bands["lpp_m"][0])
    if turn.radius_m is not None:
        rate_rad_s = larger(rate_rad_s, speed_m_s / turn.radius_m)
    if turn.rate_deg_min is not None:
        rate_rad_s = larger(rate_rad_s, magnitude(turn.rate_deg_min) * RADIANS_PER_DEGREE / 60)
    acceleration_m_s2 = speed_m_s * rate_rad_s
    # The upper block of table 4 takes M v²/R in kilonewtons for tonnes, which is g times too much.
    scale = where(turn.published, 1.0, 1 / GRAVITY_M_S2) * where(turn.rudder_relief, heel.RUDDER_RELIEF, 1.0)
    force_per_t, lever_m = acceleration_m_s2 * scale, case.longest_lever_m("kg_m")
    heeling_lever_m = force_per_t * lever_m
    heel_rad = case.heel_rad(heeling_lever_m)
    if not case.curve:
        # Eq. 16 has an answer for any lever, but one that is longer than GM is past all that it was made for.
        by_eq_16 = heel.heel_in_turn_rad(heeling_lever_m, bands["gm_m"][0])
        heel_rad = where(turn.published | (heel_rad >= math.pi / 2), heel_rad, by_eq_16)
    force_t = force_per_t * bands["displacement_t"][1] if "displacement_t" in bands else None
    equation = f"{'eq. 12, 14, 15, 17 as tabulated' if anywhere(turn.published) else 'eq. 16, 17'}, by {case.righting}"
    return Component(case.drop_m(heel_rad), equation, heel_rad, heel_rad, force_t, lever_m, (), acceleration_m_s2)


def _tugs(case: Case) -> Component:
    if not (tugs := case.conditions.tugs):
        return NONE_ACTS
    return case.pushed(sum(heel.tug_force_t(*tug) for tug in tugs), "towing_point_m", "eq. 18 to 22")


class ListPart(NamedTuple):
    """`condition` is the field of `Conditions` that drives it. `needs` gives the particulars that it then reads."""

    condition: str
    component: Callable[[Case], Component]
    needs: Callable[[Conditions], tuple[str, ...]]


_BY_LEVER = ("beam_m", "draught_m", "gm_m")
_BY_FORCE = (*_BY_LEVER, "displacement_t")
_WINDAGE = ("windage_area_m2", "windage_drag_coefficient", "windage_centre_m")

PARTS = {
    "constant": ListPart("constant_list", _constant, lambda c: () if c.constant_list.list_deg is None else ("beam_m",)),
    "wind": ListPart("wind", _wind, lambda c: (*_BY_FORCE, *_WINDAGE) if c.wind else ()),
    "current": ListPart(
        "current",
        _current,
        lambda c: (*_BY_FORCE, "lpp_m", "kg_m") if c.current and anywhere(c.current.sudden) else (),
    ),
    "turning": ListPart(
        "turn",
        _turning,
        lambda c: (*_BY_LEVER, "kg_m", *(() if c.turn.rudder_deg is None else ("lpp_m",))) if c.turn else (),
    ),
    "tugs": ListPart("tugs", _tugs, lambda c: (*_BY_FORCE, "towing_point_m") if c.tugs else ()),
}
