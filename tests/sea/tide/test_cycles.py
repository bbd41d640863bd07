from itertools import pairwise

import numpy as np
from pytest import approx

from service.sea.tide.cycles import cycles, days, has_tides
from tests.support.ships import HOUR, T0
from tests.support.tides import DAY


def waves(*parts):
    """Each is an amplitude and a period in hours, and is at its highest at T0."""
    return lambda time_s: sum(size_m * np.cos(2 * np.pi * (time_s - T0) / (hours * HOUR)) for size_m, hours in parts)


def hours_of(found):
    return [(cycle.high_water_s - T0) / HOUR for cycle in found]


def test_the_rise_in_a_double_low_water_is_no_tide():
    found = cycles(waves((1, 12), (0.4, 6)), T0 - HOUR, T0 + 2 * DAY - HOUR)
    assert hours_of(found) == approx([0, 12, 24, 36], abs=0.01)
    assert all(a.end_s == b.start_s for a, b in pairwise(found))


def test_a_lesser_high_water_half_a_day_on_is_one():
    assert hours_of(cycles(waves((1, 12), (0.9, 24)), T0 - HOUR, T0 + DAY - HOUR)) == approx([0, 12], abs=0.01)


def test_a_diurnal_tide_runs_from_low_water_to_low_water():
    (cycle,) = cycles(waves((0.5, 24)), T0 - HOUR, T0 + HOUR)
    assert cycle == approx((T0 - 12 * HOUR, T0, T0 + 12 * HOUR, 0.5), abs=1)


def test_a_few_centimetres_are_no_tide():
    assert (has_tides(waves((0.05, 12)), T0), has_tides(waves((0.15, 24)), T0)) == (False, True)
    assert [cycle.start_s for cycle in days(waves((0.05, 12)), T0, T0 + 2 * DAY)] == [T0, T0 + DAY]
