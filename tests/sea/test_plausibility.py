import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from service.sea.plausibility import sudden_rises
from service.sea.series import Series


def doubted_hours(step_h, level_m):
    hours = np.arange(0, 24.01, step_h).round(6)
    found = sudden_rises(Series(hours * 3600, {"level_m": np.array([level_m(h) for h in hours], dtype=float)}))
    return [(round(each.start_s / 3600, 3), round(each.end_s / 3600, 3)) for each in found]


@pytest.mark.parametrize(
    ("step_h", "level_m", "hours"),
    [
        (0.1, lambda h: 2 * (5 <= h <= 5.7), [(4.9, 5.8)]),
        (0.1, lambda h: 2 * (h == 0), [(0, 0.1)]),
        (1, lambda h: 2 * (h == 0), [(0, 1)]),
        (1, lambda h: 2 * (h == 5), [(4, 6)]),
        (1, lambda h: 2 * (h == 24), [(23, 24)]),
        (0.1, lambda h: 2 * (h > 8), [(8, 24)]),
        (0.1, lambda h: -2 * (h > 8), []),
        (0.1, lambda h: -2 * (1 <= h <= 1.5), []),
    ],
    ids=["hump", "first row", "first hour", "one hour", "last hour", "step up", "step down", "dip"],
)
def test_a_rise_that_no_sea_makes(step_h, level_m, hours):
    assert doubted_hours(step_h, level_m) == hours


@given(st.sampled_from([0.1, 0.5, 1, 3]), st.floats(0.1, 7.5), st.floats(0, 7))
def test_no_tide_up_to_a_range_of_15_m_is_doubted(step_h, amplitude_m, phase):
    assert doubted_hours(step_h, lambda h: amplitude_m * (np.sin(h * 0.506 + phase) + 0.1 * np.sin(h * 1.012))) == []
