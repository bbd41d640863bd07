"""The list-reserve paper's tables. It truncates as often as it rounds, so a printed value may be one unit low."""

import math

import pytest
from pytest import approx

from tests.support.ships import Q_FLEX_REQUEST

TABLE_4 = [
    # rudder, R, Fz, Mz, sin φ, φ, reserve; then the lower block's tan φ, φ, reserve
    (5, 5979, 264.46, 2843, 0.00369, 0.21, 0.09, 0.00037, 0.02, 0.00),
    (10, 2963, 533.65, 5737, 0.0074, 0.42, 0.18, 0.0007, 0.04, 0.01),
    (15, 2167, 729.68, 7844, 0.0101, 0.58, 0.25, 0.0010, 0.05, 0.02),
    (20, 1704, 927.95, 9975, 0.0129, 0.74, 0.32, 0.0013, 0.07, 0.03),
    (25, 1648, 959.48, 10314, 0.0134, 0.76, 0.33, 0.0013, 0.08, 0.03),
    (30, 1204, 1313.3, 14118, 0.0183, 1.05, 0.45, 0.0018, 0.10, 0.04),
    (35, 1065, 1484.7, 15960, 0.0207, 1.18, 0.51, 0.0021, 0.12, 0.05),
]


def truncates_to(value, printed, unit):
    return printed - unit / 2 <= value < printed + unit


def component(calculator, name, **changes):
    return calculator.list_reserve(Q_FLEX_REQUEST | changes)["components"][name]


@pytest.mark.parametrize(
    ("turn", "total_m"),
    [({}, 0.2166), ({"method": "published"}, 0.3839), ({"method": "published", "rudder_relief": True}, 0.3467)],
)
def test_totals_recomputed_from_the_papers_inputs(calculator, turn, total_m):
    reply = calculator.list_reserve(Q_FLEX_REQUEST | {"turn": {"rudder_deg": 10, **turn}})
    assert reply["total_m"] == reply["total_high_m"] == approx(total_m, abs=1e-4)
    assert reply["ask_for"] == []


def test_table_2_wind(calculator):
    wind = component(calculator, "wind")
    assert wind["force_n"] == approx(445_651, abs=0.5)
    assert wind["force_t"] == approx(45.4, abs=0.05)
    assert wind["lever_m"] == 19.25
    assert wind["moment_t_m"] == approx(874.493, abs=0.001)
    assert truncates_to(math.sin(math.radians(wind["static_heel_deg"])), 0.00113, 1e-5)
    assert (round(wind["static_heel_deg"], 2), round(wind["heel_deg"], 2), round(wind["reserve_m"], 2)) == (
        0.07,
        0.13,
        0.06,
    )


def test_a_storm_heels_the_ship_1_02_degrees(calculator):
    assert component(calculator, "wind", wind={"speed_m_s": 28})["heel_deg"] == approx(1.02, abs=0.005)


@pytest.mark.parametrize("row", TABLE_4, ids=lambda row: f"{row[0]}°")
def test_table_4_upper_block(calculator, row):
    rudder, radius, force, moment, sine, heel, reserve = row[:7]
    turning = component(calculator, "turning", turn={"rudder_deg": rudder, "method": "published"})
    assert (turning["radius_m"], turning["lever_m"]) == (approx(radius), 10.75)
    assert turning["force_t"] == approx(force, abs=0.05)
    assert turning["moment_t_m"] == approx(moment, abs=1)
    assert truncates_to(math.sin(math.radians(turning["heel_deg"])), sine, 1e-4)
    assert truncates_to(turning["heel_deg"], heel, 0.01)
    assert truncates_to(turning["reserve_m"], reserve, 0.01)


@pytest.mark.parametrize("row", TABLE_4, ids=lambda row: f"{row[0]}°")
def test_table_4_lower_block(calculator, row):
    tangent, heel, reserve = row[7:]
    turning = component(calculator, "turning", turn={"rudder_deg": row[0]})
    assert truncates_to(math.tan(math.radians(turning["heel_deg"])), tangent, 1e-4)
    assert truncates_to(turning["heel_deg"], heel, 0.01)
    assert truncates_to(turning["reserve_m"], reserve, 0.01)


def test_table_5_tugs(calculator):
    tugs = component(calculator, "tugs")
    assert (tugs["force_t"], tugs["lever_m"]) == (approx(141.42, abs=0.005), 19.75)
    assert tugs["moment_t_m"] == approx(2793.07, abs=0.005)
    assert round(math.sin(math.radians(tugs["heel_deg"])), 4) == 0.0036
    assert (round(tugs["heel_deg"], 2), round(tugs["reserve_m"], 2)) == (0.21, 0.09)
