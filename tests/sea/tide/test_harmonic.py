import numpy as np
import pytest
from pytest import approx

from service.schemas.times import unix_s
from service.sea.tide.astronomy import NODAL_KINDS, nodal_terms
from service.sea.tide.constituents import CONSTITUENTS
from service.sea.tide.harmonic import Constant, Tide
from tests.calibration import tide_skill
from tests.support.ships import HOUR, T0

SUN_ALONE = Tide(2.0, (Constant("S2", 1.0, 60.0),))


@pytest.mark.parametrize("station", tide_skill.NOAA_STATIONS)
def test_against_noaas_own_predictions(station):
    worst_m, worst_s = tide_skill.noaa_errors(station)
    assert worst_m <= 0.002
    assert worst_s <= 120


def test_against_rijkswaterstaats_own_predictions():
    errors_m = tide_skill.rijkswaterstaat_errors_m()
    assert errors_m.std() < 0.005  # their table is to the centimetre, which alone makes 2.9 mm
    assert np.abs(errors_m).max() < 0.02


def test_the_suns_tide_by_hand():
    """S2 turns 30° an hour from midnight, so a lag of 60° puts high water at 02:00."""
    assert SUN_ALONE.level_m(T0 + HOUR * np.array([0, 2, 5, 8, 2.01])) == approx([2.5, 3, 2, 1, 3], abs=1e-4)
    extremes = SUN_ALONE.extremes(T0, T0 + 15 * HOUR)
    assert (extremes.time_s - T0).tolist() == [2 * HOUR, 8 * HOUR, 14 * HOUR]
    assert extremes.columns["extreme"].tolist() == [1, -1, 1]


def test_the_nodal_factors_keep_to_their_known_ranges():
    factors, _ = nodal_terms(T0 + np.linspace(0, 18.61 * 365.25 * 24 * HOUR, 400))
    for kind, known in {"M2": (0.963, 1.038), "K1": (0.882, 1.113), "O1": (0.806, 1.183), "K2": (0.748, 1.317)}.items():
        column = factors[:, NODAL_KINDS.index(kind)]
        assert (column.min(), column.max()) == approx(known, abs=0.003)


def test_a_names_last_number_is_its_cycles_a_day():
    for name, constituent in CONSTITUENTS.items():
        if name[-1].isdigit():
            assert name.endswith(str(round(constituent.speed_deg_h / 14.6))), name


def test_new_year_makes_no_step_in_a_fitted_tide_and_no_turn_in_any():
    new_year_s = unix_s("2030-01-01T00:00Z")
    time_s = new_year_s + np.arange(-600, 600, 120)
    constants = (Constant("M2", 2.0, 0.0), Constant("K1", 1.0, 0.0), Constant("O1", 1.0, 0.0))
    assert np.abs(np.diff(Tide(0, constants).level_m(time_s), 2)).max() < 0.002
    for phase_deg in range(0, 360, 15):
        tide = Tide(0, (Constant("M2", 2.0, phase_deg),), "mid_year")
        assert np.diff(tide.extremes(new_year_s - 15 * HOUR, new_year_s + 15 * HOUR).time_s).min() > 6 * HOUR


def test_a_port_with_no_tide():
    assert Tide(0.1).level_m(np.array([[T0], [T0 + 1]])).tolist() == [[0.1], [0.1]]
    assert not Tide(0.1).extremes(T0, T0 + 24 * HOUR)
