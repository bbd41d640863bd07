import math

import numpy as np
import pytest
from pytest import approx

from service.allowances import squat, waves
from service.allowances.motion import jensen
from service.allowances.motion.hull import MotionHull
from service.allowances.squat import Channel, Flow

KNOT = 1852 / 3600


def test_serban_and_panaitescu_2016():
    assert squat.squat_icorels(Flow(118, 17.1, 7.76, 0.667, 8 * KNOT, 10)) == approx(0.342, abs=0.001)
    assert squat.squat_huuska(Flow(118, 17.1, 7.76, 0.667, 8 * KNOT, 10, Channel(123))) == approx(0.529, abs=0.001)


def test_the_finnish_calculator():
    """It shows 1.37 m, which is ours rounded up to the centimetre."""
    assert 1.36 < squat.squat_huuska(Flow(189.9, 32.26, 12.04, 0.75, 12 * KNOT, 12.6)) <= 1.37


@pytest.mark.parametrize(
    ("heading_deg", "frequency", "expected"),
    [
        (180, 0.3, (0.754536, 0.00799086, 0)),
        (180, 0.5, (0.195408, 0.00380026, 0)),
        (135, 0.3, (0.886431, 0.00614964, 0.00312808)),
        (135, 0.5, (0.177955, 0.00890456, 0.00841648)),
        (135, 0.7, (0.050434, 0.00085921, 0.00022027)),
        (90, 0.5, (1.006665, 0, 0.02312701)),
        (90, 0.7, (0.686985, 0, 0.01742308)),
    ],
)
def test_heave_pitch_and_roll_of_netsse(heading_deg, frequency, expected):
    hull = MotionHull(300, 50, 12, 0.75, 0.85)
    sea = jensen.encounter(np.array([frequency]), 4.0, math.radians(heading_deg))
    motions = (*jensen.heave_and_pitch(hull, sea), jensen.roll(hull, sea, 4.0, 16.0))
    assert [motion[0] for motion in motions] == approx(expected, rel=2e-5, abs=2e-8)


def test_the_probability_of_touching_bottom():
    assert waves.touch_probability(1.0, 0.04, 10.0, 3600.0) == approx(1.3407e-3, rel=1e-4)
    assert waves.depth_reached_m(0.04, 10.0, 3600.0, 1.3407e-3) == approx(1.0, abs=1e-5)
