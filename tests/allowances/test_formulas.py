"""Formulas without a published value, against hand calculations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from service.allowances import heel, squat, waves
from service.allowances.density import density_allowance_m
from service.allowances.motion.spline import Spline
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


@pytest.mark.parametrize("depth_m", [3, 15, 200, 11_000])
def test_wave_numbers_satisfy_the_dispersion_relation(depth_m):
    frequencies = np.geomspace(0.01, 4, 50)
    k = waves.wave_number_per_m(frequencies, depth_m)
    assert 9.81 * k * np.tanh(k * depth_m) == approx(frequencies**2, rel=1e-6)


def test_drift_by_hand():
    """L sin β / B = 0.62717 at 6°, and T/h = 0.8."""
    drifting = Flow(300, 50, 12, 0.75, 5.0, 15.0, drift_deg=6.0)
    assert squat.squat_m("huuska", drifting) == approx(0.6713 * 1.31467, rel=1e-3)
    assert squat.drift_in_bend_deg(300, 1 / 1000) == approx(5.7106, abs=1e-4)


def test_a_spline_is_exact_for_a_parabola_also_past_its_ends():
    nodes, at = np.array([0, 1, 2.5, 3, 7]), np.array([-0.5, 0.3, 2.5, 5, 8])
    assert Spline(nodes).weights(at) @ (nodes**2 - nodes) == approx(at**2 - at, abs=1e-4)
