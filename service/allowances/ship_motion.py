"""Heave, pitch and roll per metre of wave amplitude: Jensen, Mansour and Olsen (2004), second-hand.

The method is for deep water. `heading_rad` is π in head seas.
"""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array, Real
from ship_models.units import GRAVITY_M_S2, SEA_WATER_KG_M3

VISCOUS_ROLL_DAMPING = 0.05
"""Assumption: μ, as a share of critical damping."""
FULL_BEAM_SHARE = 0.6
"""Assumption: d, the share of her length that has her full beam. It is kept below Cw."""
SECTION_RATIOS = (1.0, 6.0)
"""The range of beam / draught that the roll damping was fitted for."""
_LEAST_DOPPLER = 0.05
"""A following wave that keeps pace with her would have no encounter frequency at all."""


class MotionHull(NamedTuple):
    lpp_m: float
    beam_m: float
    draught_m: float
    block: float
    waterplane: float
    roll_damping: float = VISCOUS_ROLL_DAMPING

    @property
    def full_beam_share(self) -> float:
        return min(FULL_BEAM_SHARE, self.waterplane - 0.1)

    @property
    def narrow_beam_ratio(self) -> float:
        """γ, from Cw = d + γ (1 − d)."""
        return (self.waterplane - self.full_beam_share) / (1 - self.full_beam_share)

    @property
    def section_ratios(self) -> tuple[float, float]:
        return self.beam_m / self.draught_m, self.narrow_beam_ratio * self.beam_m / self.draught_m


class Encounter(NamedTuple):
    wave_number: Array
    wave_number_along: Array
    doppler: Array
    frequency_rad_s: Array
    across: Real


def encounter(wave_frequency_rad_s: Array, speed_m_s: Real, heading_rad: Real) -> Encounter:
    wave_number = wave_frequency_rad_s**2 / GRAVITY_M_S2
    along = np.cos(heading_rad)
    doppler = np.maximum(np.abs(1 - speed_m_s * along / GRAVITY_M_S2 * wave_frequency_rad_s), _LEAST_DOPPLER)
    # The floor stands in for the limits of sin(s)/s and its kin in beam seas.
    wave_number_along = np.maximum(np.abs(along) * wave_number, 1e-8)
    return Encounter(
        wave_number, wave_number_along, doppler, doppler * wave_frequency_rad_s, np.abs(np.sin(heading_rad))
    )


def heave_and_pitch(hull: MotionHull, sea: Encounter) -> tuple[Array, Array]:
    """In metres and radians."""
    k, a = sea.wave_number, sea.doppler
    kt, kba2 = k * hull.draught_m, k * hull.block * hull.beam_m * a**2
    kta2 = kt * a**2
    damping = (2 * np.sin(kba2 / 2) * np.exp(-kta2)) ** 2 / kba2
    forcing_squared = (1 - kt) ** 2 + (damping / a) ** 2
    response = np.exp(-kt) * np.sqrt(forcing_squared / ((1 - 2 * kta2) ** 2 + damping**2))
    s = sea.wave_number_along * (hull.lpp_m / 2)
    sinc = np.sin(s) / s
    return response * np.abs(sinc), response * (6 / hull.lpp_m) * np.abs(sinc - np.cos(s)) / s


def _sectional_damping(beam_m: float, area_m2: float, draught_m: float, log_frequency: Array, decay: Array) -> Array:
    """b44 of one prism. `decay` is ωe^−1.3."""
    x = min(max(beam_m / draught_m, SECTION_RATIOS[0]), SECTION_RATIOS[1])
    if x >= 3:
        p, q, r = 0.256 * x - 0.286, -0.11 * x - 2.55, 0.033 * x - 1.419
    else:
        p, q, r = -3.94 * x + 13.69, -2.12 * x - 1.89, 1.16 * x - 7.97
    scale = SEA_WATER_KG_M3 * area_m2 * beam_m**2 * math.sqrt(2 * GRAVITY_M_S2 / beam_m)
    damping: Array = scale * p * np.exp(np.maximum(q * decay + r * log_frequency, -200))
    return damping


def roll(hull: MotionHull, sea: Encounter, gm_m: Real, roll_period_s: Real) -> Array:
    """In radians. The hull is two prisms; `gm_m` and `roll_period_s` may add a leading axis."""
    d, gamma, frequency = hull.full_beam_share, hull.narrow_beam_ratio, sea.frequency_rad_s
    area_m2 = hull.block * hull.beam_m * hull.draught_m / hull.waterplane
    log_frequency = np.log(frequency)
    decay = np.exp(-1.3 * log_frequency)
    wide = _sectional_damping(hull.beam_m, area_m2, hull.draught_m, log_frequency, decay)
    narrow = _sectional_damping(gamma * hull.beam_m, gamma * area_m2, hull.draught_m, log_frequency, decay)

    phase = hull.lpp_m / 2 * sea.wave_number_along
    u, cv = np.sqrt(wide) * np.sin(d * phase), np.sqrt(narrow) * np.sin((1 - d) * phase)
    prisms = np.abs(u**2 + cv**2 + 2 * u * cv * np.cos(phase))
    moment = sea.across * np.sqrt(SEA_WATER_KG_M3 * GRAVITY_M_S2**2 * prisms / frequency) * 2 / sea.wave_number_along

    mass_kg = SEA_WATER_KG_M3 * hull.block * hull.lpp_m * hull.beam_m * hull.draught_m
    stiffness = GRAVITY_M_S2 * mass_kg * gm_m
    damping = hull.lpp_m * (d * wide + (1 - d) * narrow) + hull.roll_damping * stiffness * roll_period_s / math.pi
    restoring = stiffness - frequency**2 * (stiffness * (roll_period_s / (2 * math.pi)) ** 2)
    angle: Array = moment / np.sqrt(restoring**2 + (frequency * damping) ** 2)
    return angle
