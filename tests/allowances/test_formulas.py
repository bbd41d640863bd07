"""Formulas without a published value, against hand calculations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.allowances import heel, ship_motion, squat, waves
from service.allowances.density import density_allowance_m
from service.allowances.squat import OPEN_WATER, Channel, Flow


def flow(channel=OPEN_WATER, speed_m_s=5.0, depth_m=15.0):
    return Flow(300, 50, 12, 0.75, speed_m_s, depth_m, channel)


@pytest.mark.parametrize(
    ("angle_deg", "factor"),
    [(0, 0), (30, 0.5 / 0.85), (45, math.sqrt(0.5) / 0.8), (60, 1), (90, 1), (-150, 0.5 / 0.85)],
)
def test_oblique_wind(angle_deg, factor):
    assert heel.oblique_wind_factor(angle_deg) == approx(factor)


def test_density():
    assert density_allowance_m(12, 0.75, 0.9, 1025, 1000) == approx(0.25)
    assert density_allowance_m(12, 0.75, 0.9, 1000, 1025) == 0


@pytest.mark.parametrize(
    ("method", "in_open_water", "in_a_canal"),
    [
        # Fn² = 0.169895, c = 0.125; in the canal S = 588 / 3000 = 0.196 and Vcr = 5.817 m/s
        ("icorels", 0.6713, 0.6713),
        ("huuska", 0.6713, 0.6713 * 2.2202),
        ("barrass", 0.7085, 0.7085 * 1.6635),
        ("yoshimura", 0.6650, 0.6650 / 0.804**2),
        ("eryuzlu", 0.4887, 0.4887 * 1.55),
        ("roemisch", 0.4959, 1.5213),
    ],
)
def test_squat(method, in_open_water, in_a_canal):
    assert squat.squat_m(method, flow()) == approx(in_open_water, rel=1e-3)
    assert squat.squat_m(method, flow(Channel(200))) == approx(in_a_canal, rel=1e-3)
    assert squat.squat_m("envelope", flow(Channel(200))) >= in_a_canal * 0.999


@pytest.mark.parametrize(("trench_m", "k1"), [(4.5, 5.4710), (7.5, 4.3570), (10.5, 3.3116), (14, 2.1332), (15, 1)])
def test_huuska_in_a_trench(trench_m, k1):
    assert squat.huuska_channel_factor(flow(Channel(200, 0, trench_m))) == approx(7.45 * 0.196 / k1 + 0.76, abs=1e-4)


def test_the_critical_speed_in_a_trench_is_a_blend():
    assert squat.critical_speed_m_s(flow()) == approx(9.051, abs=0.001)
    assert squat.critical_speed_m_s(flow(Channel(200, 0, 7.5))) == approx((9.051 + 5.817) / 2, abs=0.002)


@given(
    st.sampled_from([*squat.METHODS, "envelope"]),
    st.floats(0, 20),
    st.floats(-5, 60),
    st.floats(20, 2000),
    st.floats(0, 30),
)
def test_squat_is_finite_grows_with_speed_and_is_the_same_in_an_array(method, speed_m_s, depth_m, width_m, trench_m):
    channel = Channel(width_m, 3.0, trench_m)
    slower, faster = squat.squat_m(method, flow(channel, np.array([speed_m_s, speed_m_s + 0.5]), depth_m))
    assert 0 <= slower <= faster < math.inf
    assert squat.squat_m(method, flow(channel, speed_m_s, depth_m)) == approx(slower)


def test_the_spectrum_holds_a_sixteenth_of_the_height_squared():
    frequencies = np.linspace(0.1, 15, 20_000)
    assert np.trapezoid(waves.jonswap(frequencies, 9.0), frequencies) == approx(1 / 16, rel=1e-3)


HULL = ship_motion.MotionHull(300, 50, 12, 0.75, 0.85)


def integrated_directly_m(speed_m_s, angle_deg, period_s, gm_m=4.0, roll_period_s=16.0):
    frequencies = np.linspace(0.1, 4, 4000)
    sea = ship_motion.encounter(frequencies, speed_m_s, math.radians(180 - angle_deg))
    heave, pitch = ship_motion.heave_and_pitch(HULL, sea)
    bilge = np.hypot(heave, pitch * 90) + 25 * ship_motion.roll(HULL, sea, gm_m, roll_period_s)
    depths_m = []
    for response in (np.hypot(heave, pitch * 150), bilge):
        spectrum = response**2 * waves.jonswap(frequencies, period_s)
        m0, m2 = np.trapezoid(spectrum, frequencies), np.trapezoid(spectrum * sea.frequency_rad_s**2, frequencies)
        depths_m.append(math.sqrt(2 * m0 * math.log(3600 * math.sqrt(m2 / m0) / (2 * math.pi) / 1e-4)))
    return max(depths_m)


def on_the_lattice_m(speed_m_s, angle_deg, period_s, rolling=(16.0, 16.0, 4.0, 4.0)):
    motions = waves.seakeeping(HULL, waves.Rolling(*rolling), 3.3).motion(speed_m_s, angle_deg, 1.0, period_s)
    return max(waves.depth_reached_m(*motion, 3600.0, 1e-4) for motion in motions)


@given(st.floats(0, 8), st.floats(0, 180), st.floats(4, 20))
def test_the_lattice_agrees_with_a_fine_integration(speed_m_s, angle_deg, period_s):
    direct_m = integrated_directly_m(speed_m_s, angle_deg, period_s)
    assert on_the_lattice_m(speed_m_s, angle_deg, period_s) == approx(direct_m, rel=0.03, abs=0.015)


def test_an_unknown_angle_is_the_worst():
    worst_m = max(integrated_directly_m(4.0, angle_deg, 10.0) for angle_deg in range(0, 181, 2))
    assert on_the_lattice_m(4.0, waves.WORST_ANGLE, 10.0) == approx(worst_m, rel=0.02)


def test_resonance_inside_the_band_of_the_roll_period_is_found():
    at_ends_m = max(integrated_directly_m(0.0, 90, 14.0, 4.0, period_s) for period_s in (9.0, 24.0))
    resonant_m = max(integrated_directly_m(0.0, 90, 14.0, 4.0, period_s) for period_s in np.arange(12, 16, 0.2))
    assert resonant_m > 1.1 * at_ends_m
    assert on_the_lattice_m(0.0, 90.0, 14.0, (9.0, 24.0, 4.0, 4.0)) == approx(resonant_m, rel=0.02)
