"""The parts of the list reserve Δ7. Equation numbers are those of Drwięga, Gucma and Gralak."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import (
    RADIANS_PER_DEGREE,
    Array,
    Real,
    asin,
    atan,
    interpolate,
    magnitude,
    sin,
    smaller,
    where,
)
from ship_models.ship import GzCurve
from ship_models.units import GRAVITY_M_S2

AIR_DENSITY_KG_M3 = 1.226
"""Table 2."""
CONSTANT_RESERVE_M = 0.05
"""The error of the draught sensors."""
SHALLOW_WATER_DRAG = 3.0
"""Assumption: the drag coefficient of a hull broadside to a current, with little water under it."""
RUDDER_RELIEF = 0.8
"""The rudder's own force takes back about 20 % of the heel in a turn."""
SMALL_HEEL_DEG = 6.0
"""GZ = GM sin φ holds up to here."""

TRIAL_LPP_M = 300.0
TRIAL_RADII_M = {5: 5979, 10: 2963, 15: 2167, 20: 1704, 25: 1648, 30: 1204, 35: 1065}
"""Table 4, by rudder angle."""
LARGEST_TRIAL_RUDDER_DEG = max(TRIAL_RADII_M)
HARD_OVER_DEG = 45
_RUDDERS_DEG = np.array([0.0, *TRIAL_RADII_M, HARD_OVER_DEG])
_CURVATURES_PER_M = np.array([0, *(1 / radius for radius in TRIAL_RADII_M.values()), 0])
_CURVATURES_PER_M[-1] = _CURVATURES_PER_M[-2] * HARD_OVER_DEG / LARGEST_TRIAL_RUDDER_DEG


def wind_lever_m(draught_m: float, windage_centre_m: float) -> float:
    """Eq. 1, about KF = T/2."""
    return draught_m / 2 + windage_centre_m


def lever_about_buoyancy_m(height_m: float, draught_m: float) -> float:
    """Eq. 2 (as corrected, KG − KF) and eq. 19. A force below KF heels the other way, and a bilge still drops."""
    return abs(height_m - draught_m / 2)


def oblique_wind_factor(angle_deg: Real) -> Real:
    """The shape of Blendermann's (1994) side force on LNG carriers (second-hand), capped at the beam wind's."""
    across = magnitude(sin(angle_deg * RADIANS_PER_DEGREE))
    sin_double_angle_squared = 4 * across**2 * (1 - across**2)
    return smaller(across / (1 - 0.2 * sin_double_angle_squared), 1.0)


def wind_pressure_pa(speed_m_s: Real, angle_deg: Real) -> Real:
    """Eq. 4 per square metre of area × drag coefficient."""
    return 0.5 * AIR_DENSITY_KG_M3 * speed_m_s**2 * oblique_wind_factor(angle_deg)


def current_pressure_pa(speed_m_s: Real, angle_deg: Real, drag_coefficient: Real, density_kg_m3: Real) -> Real:
    """The push of a sudden current on each square metre of L × T."""
    return 0.5 * density_kg_m3 * drag_coefficient * (speed_m_s * sin(angle_deg * RADIANS_PER_DEGREE)) ** 2


def tug_force_t(pull_t: Real, angle_deg: Real) -> Real:
    """Eq. 18, from either side."""
    return pull_t * magnitude(sin(angle_deg * RADIANS_PER_DEGREE))


def trial_curvature_per_m(rudder_deg: Real) -> Real:
    """1/R of the paper's ship, between the rudder angles of table 4 and in proportion past them."""
    return interpolate(magnitude(rudder_deg), _RUDDERS_DEG, _CURVATURES_PER_M)


def tonnes(force_n: Real) -> Real:
    return force_n / (1000 * GRAVITY_M_S2)


def heel_from_gm_rad(heeling_lever_m: Real, gm_m: float) -> Real:
    """Eq. 6, 15 and 21, with the lever M/Δ; 90° where the ship has no equilibrium."""
    return asin(smaller(heeling_lever_m / gm_m, 1.0))


def heel_in_turn_rad(heeling_lever_m: Real, gm_m: float) -> Real:
    """Eq. 16, with the lever v² d_z / (g R)."""
    return atan(heeling_lever_m / gm_m)


class RisingCurve(NamedTuple):
    gz_m: Array
    heel_rad: Array


def rising_part(curve: GzCurve, kg_rise_m: float = 0.0) -> RisingCurve:
    """A GZ curve up to its first peak. A rise of G takes that rise × sin φ off every lever."""
    heel_deg, gz_m = np.array(curve).T
    heel_rad = heel_deg * RADIANS_PER_DEGREE
    gz_m = gz_m - kg_rise_m * np.sin(heel_rad)
    falling = np.flatnonzero(np.diff(gz_m) <= 0)
    end = falling[0] + 1 if falling.size else len(gz_m)
    return RisingCurve(gz_m[:end], heel_rad[:end])


def heel_from_curve_rad(heeling_lever_m: Real, curve: RisingCurve) -> Real:
    """The paper's accurate method; 90° where the ship has no equilibrium."""
    return where(heeling_lever_m > curve.gz_m[-1], math.pi / 2, interpolate(heeling_lever_m, *curve))


def bilge_drop_m(beam_m: float, heel_rad: Real) -> Real:
    """Eq. 8, 17 and 22."""
    return beam_m / 2 * sin(heel_rad)
