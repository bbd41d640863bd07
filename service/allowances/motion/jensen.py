"""Heave, pitch and roll per metre of wave amplitude: Jensen, Mansour and Olsen (2004), second-hand.

The method is for deep water. `heading_rad` is π in head seas.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array, Real
from service.allowances.motion.hull import BILGE_FROM_MIDSHIPS, Estimate, MotionHull, roll_samples
from service.allowances.motion.lattice import Axes, Indices, ResponseLattice, Roots, nodes_of, spectrum_weights
from service.allowances.waves import FASTEST_KN
from ship_models.units import GRAVITY_M_S2, KNOT_M_S, SEA_WATER_KG_M3

FULL_BEAM_SHARE = 0.6
"""Assumption: d, the share of the ship's length that has its full beam. It is kept below Cw."""
SECTION_RATIOS = (1.0, 6.0)
"""The range of beam / draught that the roll damping was fitted for."""
_LEAST_DOPPLER = 0.05
"""A following wave that keeps pace with the ship would have no encounter frequency at all."""
_FITS_MEET = (2.65, 3.0)
"""The two fits of roll damping are far apart at B/T 3. Between these ratios the one gives way to the other."""
_AXES = Axes(np.zeros(1), np.arange(FASTEST_KN + 1.0), angles=73, periods=92)
_FREQUENCIES_RAD_S = np.geomspace(0.13, 2.6, 112)
_ROLL_STEP = 0.06


def full_beam_share(hull: MotionHull) -> float:
    return min(FULL_BEAM_SHARE, hull.waterplane - 0.1)


def narrow_beam_ratio(hull: MotionHull) -> float:
    """γ, from Cw = d + γ (1 − d)."""
    return (hull.waterplane - full_beam_share(hull)) / (1 - full_beam_share(hull))


def section_ratios(hull: MotionHull) -> tuple[float, float]:
    return hull.beam_m / hull.draught_m, narrow_beam_ratio(hull) * hull.beam_m / hull.draught_m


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
    share = float(np.interp(x, _FITS_MEET, (0, 1)))
    fits = (
        (share, 0.256 * x - 0.286, -0.11 * x - 2.55, 0.033 * x - 1.419),
        (1 - share, -3.94 * x + 13.69, -2.12 * x - 1.89, 1.16 * x - 7.97),
    )
    # The exciting moment goes as the root of the damping, so it is the roots that are blended.
    root = sum(
        w * math.sqrt(p) * np.exp(np.maximum(q * decay + r * log_frequency, -200) / 2) for w, p, q, r in fits if w
    )
    damping: Array = SEA_WATER_KG_M3 * area_m2 * beam_m**2 * math.sqrt(2 * GRAVITY_M_S2 / beam_m) * np.square(root)
    return damping


def roll(hull: MotionHull, sea: Encounter, gm_m: Real, roll_period_s: Real) -> Array:
    """In radians. The hull is two prisms; `gm_m` and `roll_period_s` may add a leading axis."""
    d, gamma, frequency = full_beam_share(hull), narrow_beam_ratio(hull), sea.frequency_rad_s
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


@lru_cache(maxsize=8)
def _weights(peak_factor: float) -> Array:
    return spectrum_weights(_FREQUENCIES_RAD_S, _AXES.periods, peak_factor)


@lru_cache(maxsize=6)
def jensen_lattice(hull: MotionHull, gm_m: Estimate, roll_period_s: Estimate, peak_factor: float) -> ResponseLattice:
    """The method has no phases: pitch is taken at right angles to heave, and roll in phase with both (assumption)."""
    gms_m, periods_s = (each.reshape(-1, 1, 1) for each in roll_samples(gm_m, roll_period_s, 1.0, _ROLL_STEP))

    def integrate(_: Indices, speeds: Indices, columns: Indices) -> Roots:
        heading_rad = np.radians(180 - _AXES.angles_deg[columns, None])
        sea = encounter(_FREQUENCIES_RAD_S, _AXES.speeds_kn[speeds, None] * KNOT_M_S, heading_rad)
        heave, pitch = heave_and_pitch(hull, sea)
        bow = heave**2 + (pitch * (hull.lpp_m / 2)) ** 2
        shoulder = np.sqrt(heave**2 + (pitch * (BILGE_FROM_MIDSHIPS * hull.lpp_m)) ** 2)
        bilge = (shoulder + roll(hull, sea, gms_m, periods_s) * (hull.beam_m / 2)) ** 2
        return nodes_of(np.array([bow, bow, *bilge]), 1, sea.frequency_rad_s, _weights(peak_factor))

    return ResponseLattice(_AXES, integrate)
