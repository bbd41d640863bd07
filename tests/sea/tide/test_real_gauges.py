"""Seiches, a faulty gauge and a silent one. The hindcast measures the same on real records."""

import numpy as np
import pytest
from pytest import approx

from service.sea.tide.correction import corrected_levels
from ship_models.findings import Notice
from tests.support.harbour import SHIP, Harbour, codes_of
from tests.support.ships import HOUR, T0, iso, series
from tests.support.tides import DAY, fitted_tide, levels

MINUTES_S = T0 + np.arange(-DAY, DAY, 60)


@pytest.fixture(scope="module")
def tide():
    return fitted_tide()


def spare_in_an_hour_m(tide, residual_m):
    sea_m, spare_m = tide.level_m(MINUTES_S) + residual_m, []
    for now in range(1440, 2800, 23):
        found = corrected_levels(
            tide, MINUTES_S[[now + 60]], levels(MINUTES_S[: now + 1], sea_m[: now + 1]), MINUTES_S[now]
        )
        assert not found.implausible
        spare_m.append(sea_m[now + 60] - found.low_m[0])
    return np.array(spare_m)


@pytest.mark.parametrize("period_min", [8, 45, 110, 220])
def test_a_seiche_is_counted_at_its_troughs(tide, period_min):
    turns = 2 * np.pi * MINUTES_S / 60 / period_min
    spare_m = spare_in_an_hour_m(tide, 0.2 * np.sin(turns) + 0.08 * np.sin(1.7 * turns))
    assert (spare_m < 0).mean() <= 0.03
    assert spare_m.mean() <= 0.40


def test_a_steady_surge_keeps_its_credit(tide):
    assert spare_in_an_hour_m(tide, 0.3).mean() < 0.2


@pytest.mark.parametrize(("hours_ago", "is_credited"), [(5, False), (7, True)])
def test_a_gauge_that_has_lately_been_implausible_earns_nothing(tide, hours_ago, is_credited):
    past_s, then_s = MINUTES_S[:1441], T0 - hours_ago * HOUR
    observed = levels(past_s, tide.level_m(past_s) + 0.3).doubted(Notice("level_implausible", "", None, then_s, then_s))
    with_it, alone = (corrected_levels(tide, np.array([T0 + HOUR]), each, T0).low_m[0] for each in (observed, None))
    assert (with_it > alone + 1e-9) == is_credited


@pytest.mark.parametrize(("back_hours_ago", "is_credited"), [(0, False), (5, False), (7, True)])
def test_a_jump_that_ebbs_away_is_over_once_the_residual_is_back(tide, back_hours_ago, is_credited):
    past_s, jump_s = MINUTES_S[:1441], T0 - 20 * HOUR
    residual_m = 0.1 + 0.6 * ((past_s > jump_s) & (past_s <= T0 - back_hours_ago * HOUR))
    observed = levels(past_s, tide.level_m(past_s) + residual_m).doubted(
        Notice("level_implausible", "", None, jump_s, T0)
    )
    assert corrected_levels(tide, np.array([T0 + HOUR]), observed, T0).credited == is_credited


def test_a_gauge_without_fresh_readings_takes_the_shortfall_of_another(tmp_path, clock):
    def with_a_second_gauge(text):
        return text.replace("datum_offset_m = 0 }", 'datum_offset_m = 0 }, { id = "quay", datum_offset_m = 0 }')

    harbour = Harbour(tmp_path, f"sqlite:///{tmp_path}/keelroom.db", clock, edit=with_a_second_gauge)

    def put(what, gauge, rows):
        assert harbour.client.put(f"/v1/ports/bar/{what}/water_level?gauge={gauge}", json=rows).status_code == 200

    def passage():
        body = {"ship": SHIP, "port": "bar", "from": iso(T0), "to": iso(T0 + HOUR), "departure": iso(T0)}
        reply = harbour.client.post("/v1/passages/plan", json=body).json
        assert "tide_not_fitted" in codes_of(reply["warnings"])
        return reply["passage"]["verdict"], reply["passage"]["points"][0]["water_level_m"]

    for gauge in ("pier", "quay"):
        put("forecasts", gauge, series(24, 1800, T0 - 2 * HOUR, level_m=1))
    put("observations", "quay", {"time": [iso(T0)], "level_m": [-0.5]})
    assert passage() == ("no_go", approx(-0.5))
    put("observations", "pier", {"time": [iso(T0)], "level_m": [1.0]})
    assert passage() == ("go", approx(1))
    harbour.desk.database.close()
