"""Jensen's method on the lattice, against a fine integration of the same formulas."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.allowances import waves
from service.allowances.motion import jensen
from service.allowances.motion.hull import Estimate, MotionHull

HULL = MotionHull(300, 50, 12, 0.75, 0.85)
FREQUENCIES = np.linspace(0.1, 4, 2000)


def moments(speed_m_s, angle_deg, period_s, roll_period_s=16.0):
    """m0 and m2, at the bow and at the bilge."""
    sea = jensen.encounter(FREQUENCIES, speed_m_s, math.radians(180 - angle_deg))
    heave, pitch = jensen.heave_and_pitch(HULL, sea)
    bilge = np.hypot(heave, pitch * 90) + 25 * jensen.roll(HULL, sea, 4.0, roll_period_s)
    spectra = np.array([np.hypot(heave, pitch * 150), bilge]) ** 2 * waves.jonswap(FREQUENCIES, period_s)
    return np.trapezoid([spectra, spectra * sea.frequency_rad_s**2], FREQUENCIES)


def reached_m(m0, m2):
    return np.sqrt(2 * m0 * np.log(3600 * np.sqrt(m2 / m0) / (2 * math.pi) / 1e-4)).max()


def on_the_lattice_m(speed_m_s, angle_deg, period_s, roll_periods_s=(16, 16, 16), swing_deg=0.0, spreading_deg=0):
    lattice = jensen.jensen_lattice(HULL, Estimate(4, 4, 4), Estimate(*roll_periods_s), 3.3).spread(spreading_deg)
    return reached_m(*lattice.roots(20.0, speed_m_s, angle_deg, swing_deg, period_s) ** 2)


@given(st.floats(0, 8), st.floats(0, 180), st.floats(4, 20))
def test_the_lattice_agrees_with_a_fine_integration(speed_m_s, angle_deg, period_s):
    direct_m = reached_m(*moments(speed_m_s, angle_deg, period_s))
    assert on_the_lattice_m(speed_m_s, angle_deg, period_s) == approx(direct_m, rel=0.03, abs=0.015)


def test_an_unknown_angle_is_the_worst():
    worst_m = max(reached_m(*moments(4.0, angle_deg, 10.0)) for angle_deg in range(0, 181, 2))
    assert on_the_lattice_m(4.0, waves.WORST_ANGLE, 10.0) == approx(worst_m, rel=0.02)


@pytest.mark.parametrize("swing_deg", [2.5, 5])
def test_in_a_bend_the_worst_heading_counts(swing_deg):
    worst_m = reached_m(*moments(4.0, 70 + swing_deg, 8.0))
    assert worst_m > 1.05 * reached_m(*moments(4.0, 70, 8.0))
    assert on_the_lattice_m(4.0, 70.0, 8.0, swing_deg=swing_deg) == approx(worst_m, rel=0.02)


@pytest.mark.parametrize("angle_deg", [0, 90, 160])
def test_a_short_crested_sea_is_the_mean_of_its_directions(angle_deg):
    offsets_deg = np.arange(-90, 91, 3)
    shares = np.exp(-((offsets_deg / 25) ** 2) / 2)
    mean = np.average([moments(4.0, angle_deg + offset, 9.0) for offset in offsets_deg], axis=0, weights=shares)
    assert on_the_lattice_m(4.0, angle_deg, 9.0, spreading_deg=25) == approx(reached_m(*mean), rel=0.02)


def test_resonance_inside_the_band_of_the_roll_period_is_found():
    at_ends_m = max(reached_m(*moments(0.0, 90, 14.0, period_s)) for period_s in (9.0, 20.0, 24.0))
    resonant_m = max(reached_m(*moments(0.0, 90, 14.0, period_s)) for period_s in np.arange(12, 16, 0.2))
    assert resonant_m > 1.1 * at_ends_m
    assert on_the_lattice_m(0.0, 90.0, 14.0, (20.0, 9.0, 24.0)) == approx(resonant_m, rel=0.02)
