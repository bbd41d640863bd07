"""Against the sine that the rows were taken from."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.sea.interpolation_error import with_sag
from service.sea.series import Series

HOUR = 3600.0
FINE_S = np.arange(0, 36 * HOUR, 60)


def tide_m(time_s, phase):
    return 3.5 * np.cos(2 * np.pi * time_s / 44_714 + phase)


def read_between(rows_s, phase):
    curve = with_sag(Series(rows_s, {"level_m": tide_m(rows_s, phase)}), 4 * HOUR)
    return np.interp(FINE_S, curve.time_s, curve.columns["level_m"])


@given(st.sampled_from([0.5, 1, 2, 3, 4]), st.floats(0, 2 * np.pi))
def test_it_never_has_more_water_than_the_tide(step_h, phase):
    assert (read_between(np.arange(0, 36.1, step_h) * HOUR, phase) - tide_m(FINE_S, phase)).max() < 0.03


@given(st.floats(0, 2 * np.pi))
def test_nor_across_four_empty_hours(phase):
    rows_s = np.arange(0, 36.1 * HOUR, 600)
    rows_s = rows_s[(rows_s <= 16 * HOUR) | (rows_s >= 20 * HOUR)]
    assert (read_between(rows_s, phase) - tide_m(FINE_S, phase)).max() < 0.03


@pytest.mark.parametrize(("step_h", "most_m"), [(1, 0.02), (3, 0.2)])
def test_it_gives_little_away_at_low_water(step_h, most_m):
    low = np.abs(FINE_S - 18.5 * HOUR) < 1800
    phase = np.pi - 2 * np.pi * 18.5 * HOUR / 44_714
    assert (tide_m(FINE_S, phase) - read_between(np.arange(0, 36.1, step_h) * HOUR, phase))[low].max() < most_m


def test_a_straight_line_stays_as_it_is():
    line = Series(np.arange(10) * 3 * HOUR, {"level_m": np.arange(10) * 0.2})
    assert len(with_sag(line, 4 * HOUR)) == 10
