"""Measurements are stored apart from forecasts, and correct them on the unfavourable side."""

import math

import pytest
from pytest import approx

from service.sea.tide.correction import HISTORY_S
from tests.support.bar import at
from tests.support.ships import HOUR, T0, codes, series

FORECAST = series(96, start_s=T0 - 2 * HOUR, level_m=1.0)


def last_hour(**columns):
    return series(1, 360, T0 - HOUR - 60, **columns)


@pytest.mark.parametrize("route", ["forecasts", "observations"])
@pytest.mark.parametrize("forecast_starts_s", [T0 - 2 * HOUR, T0, T0 + HOUR])
def test_a_low_gauge_closes_the_bar_and_no_later_forecast_opens_it(bar, route, forecast_starts_s):
    forecast = series(96, start_s=forecast_starts_s, level_m=1.0)
    bar.put(forecast)
    assert bar.verdict() == ("go",)
    assert bar.put(last_hour(level_m=-0.9), to=route)["stored_as"] == ["observations"]
    bar.put(forecast)
    assert bar.verdict() == ("no_go",)
    assert (set(bar.get(of="observations")["level_m"]), set(bar.get()["level_m"])) == ({-0.9}, {1.0})


def test_the_shortfall_fades_with_the_lead_and_not_with_the_clock(open_bar, database_url, clock):
    bar = open_bar(database_url, keys="stale_after_s = 400000")
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=-0.9))
    for clock.now_s in (T0, T0 + 20 * HOUR):
        reply = bar.plan(24)
        assert reply["passage"]["points"][0]["water_level_m"] == approx(1 - 1.9 / math.e, abs=0.002)
        assert "corrected_by_measurement" in codes(reply)
    assert bar.verdict(48) == ("go",)


def test_a_new_reading_ends_it(bar, clock):
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=-0.9))
    clock.now_s = T0 + 2 * HOUR
    bar.measure(series(0, start_s=clock.now_s, level_m=0.98))
    assert bar.verdict(3) == ("go",)


def test_a_high_gauge_earns_nothing_and_one_a_little_off_costs_little(bar):
    bar.put(series(96, start_s=T0 - 2 * HOUR, level_m=0.2))
    bar.measure(last_hour(level_m=1.5))
    assert bar.verdict() == ("no_go",)
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=0.97))
    assert bar.verdict() == ("go",)


@pytest.mark.parametrize(("later_m", "expected_m"), [(-0.9, -0.9), (2.4, -0.6)])
def test_a_later_forecast_neither_counts_a_surge_twice_nor_leaps_clear_of_it(bar, later_m, expected_m):
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=-0.9))
    bar.put(series(48, level_m=later_m))
    assert bar.plan(2)["passage"]["points"][0]["water_level_m"] == approx(expected_m, abs=0.04)


def test_readings_correct_a_forecast_that_the_request_brings_or_states(bar):
    bar.measure(last_hour(level_m=-0.9))
    assert bar.verdict(forecast={"water_level": [FORECAST]}) == ("no_go",)
    assert bar.verdict(stated={"water_level": {"level_m": 1}}) == ("no_go",)


def test_an_old_table_without_a_label_does_not_overwrite_a_lower_reading(bar):
    bar.measure(last_hour(level_m=-0.9))
    bar.put(last_hour(level_m=1.0))
    assert set(bar.get(of="observations")["level_m"]) == {-0.9}
    bar.measure(last_hour(level_m=-0.8))
    assert set(bar.get(of="observations")["level_m"]) == {-0.8}


def test_a_measurement_cannot_lie_in_the_future(bar):
    assert "future" in bar.measure(series(2, start_s=T0 - HOUR, level_m=1), status=422)["detail"]
    assert bar.get(of="observations")["time"] == []


def test_a_spike_that_comes_alone_hides_no_shortfall(bar):
    bar.put(FORECAST)
    bar.measure(series(1, 360, T0 - HOUR - 360, level_m=-0.9))
    bar.measure(series(0, level_m=1.0))
    assert bar.verdict() == ("no_go",)


def test_a_gauge_that_stands_still_while_the_tide_moves_is_stuck_until_it_moves(bar, clock):
    bar.put(series(96, start_s=T0 - 2 * HOUR, level_m=lambda t: 1.2 + 0.3 * t / HOUR if t < 3 * HOUR else 2.1))
    bar.measure(last_hour(level_m=1.7))
    assert bar.verdict() == ("confirm", "gauge_stuck")
    clock.now_s += 600
    bar.measure(series(0, start_s=clock.now_s, level_m=1.84))
    assert bar.verdict() == ("go",)


@pytest.mark.parametrize(
    ("kind", "limit", "foreseen", "measured"),
    [
        ("wind", "max_wind_m_s = 10", {"speed_m_s": 5}, {"speed_m_s": 18}),
        ("wind", "max_gust_m_s = 14", {"speed_m_s": 5, "gust_m_s": 8}, {"speed_m_s": 5, "gust_m_s": 20}),
        ("waves", "max_wave_height_m = 0.5", {"height_m": 0.2, "period_s": 4}, {"height_m": 0.9, "period_s": 4}),
        ("visibility", "min_visibility_m = 1800", {"visibility_m": 5000}, {"visibility_m": 100}),
        ("current", "max_cross_current_kn = 1", {"speed_kn": 0.2, "to_deg": 0}, {"speed_kn": 2, "to_deg": 90}),
    ],
)
def test_weather_that_is_measured_worse_carries_forward(open_bar, kind, limit, foreseen, measured):
    bar = open_bar(keys=f"limits = {{ {limit} }}")
    bar.put(series(96, level_m=2.0))
    bar.put(series(96, start_s=T0 - 2 * HOUR, **foreseen), kind)
    assert bar.verdict() == ("go",)
    bar.measure(last_hour(**measured), kind)
    assert (bar.plan()["closed"][0]["code"], bar.verdict(60)) == (limit.split()[0], ("go",))


def test_a_swell_that_was_not_foreseen_counts(bar):
    bar.put(FORECAST)
    sea = {"height_m": 0.2, "period_s": 4, "from_deg": 0}
    bar.put(series(96, start_s=T0 - 2 * HOUR, **sea), "waves")
    assert bar.verdict() == ("go",)
    bar.measure(last_hour(**sea, swell_height_m=1.5, swell_period_s=16, swell_from_deg=90), "waves")
    assert bar.verdict()[0] == "no_go"


def test_weather_that_has_been_measured_never_counts_as_none_again(bar, clock):
    bar.measure(last_hour(speed_m_s=3), "wind")
    clock.now_s += 100 * 24 * HOUR
    bar.put(series(24, start_s=clock.now_s, level_m=1))
    assert bar.plan(100 * 24 + 1)["closed"][0]["code"] == "no_wind"


def test_a_measured_wind_corrects_the_assumed_one(open_bar):
    bar = open_bar(keys="limits = { max_wind_m_s = 10 }\nassumed = { wind = { speed_m_s = 8 } }")
    bar.put(FORECAST)
    assert bar.verdict() == ("go",)
    bar.measure(last_hour(speed_m_s=15), "wind")
    assert bar.plan()["closed"][0]["code"] == "max_wind_m_s"


def test_the_levels_route_shows_the_forecast_the_gauge_and_the_result(bar):
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=0.6))
    levels = bar.client.get("/v1/ports/bar/levels").json
    assert (levels["residual_m"], set(levels["expected_m"]), min(levels["level_m"])) == (-0.4, {1.0}, 0.6)


def test_pruning_keeps_what_it_removes_and_the_readings_that_still_count(open_bar, database_url, clock):
    bar, kept = open_bar(database_url), []
    bar.put(series(2, level_m=1))
    bar.measure(series(20 * 24, HOUR, T0 - 20 * 24 * HOUR, level_m=lambda t: t / 1e7))
    clock.now_s += 100 * 24 * HOUR
    assert bar.desk.forecasts.prune(bar.desk.ports["bar"], clock.now_s, kept.extend) == len(kept)
    assert len(kept) == 1 + 20 * 24 - HISTORY_S / HOUR
    assert bar.get(of="observations", **{"from": at(-20 * 24)})["time"][0] == at(-HISTORY_S / HOUR)


def test_a_forecast_on_the_wrong_datum_does_not_come_right_as_the_shortfall_fades(bar):
    bar.put(series(96, start_s=T0 - 2 * HOUR, level_m=5))
    bar.measure(last_hour(level_m=0))
    assert bar.verdict(60) == ("confirm", "level_disagrees")


@pytest.mark.parametrize(("to_deg", "verdict"), [(3, "go"), (15, "go"), (44, "no_go"), (320, "no_go")])
def test_the_worse_of_the_measured_and_the_foreseen_direction_counts(open_bar, to_deg, verdict):
    bar = open_bar(keys="limits = { max_cross_current_kn = 1 }")
    bar.put(FORECAST)
    bar.put(series(96, start_s=T0 - 2 * HOUR, speed_kn=2.5, to_deg=0), "current")
    bar.measure(last_hour(speed_kn=2.5, to_deg=to_deg), "current")
    assert bar.verdict()[0] == verdict


@pytest.mark.parametrize("foreseen_m", [5000, 50_000])
def test_fog_stays_for_hours_however_clear_the_forecast(open_bar, foreseen_m):
    bar = open_bar(keys="limits = { min_visibility_m = 1000 }")
    bar.put(FORECAST)
    bar.put(series(96, start_s=T0 - 2 * HOUR, visibility_m=foreseen_m), "visibility")
    bar.measure(last_hour(visibility_m=100), "visibility")
    assert (bar.verdict(5), bar.verdict(12)) == (("no_go",), ("go",))


def test_a_stations_old_calm_does_not_hide_the_ports_storm(open_bar):
    bar = open_bar(
        keys='stations = [{ id = "pier" }, { id = "buoy" }]\nlimits = { max_wind_m_s = 12 }', sea=', station = "buoy"'
    )
    bar.put(FORECAST)
    bar.put(series(96, start_s=T0 - 4 * HOUR, speed_m_s=5), "wind")
    bar.measure(last_hour(speed_m_s=22), "wind")
    bar.measure(series(0.5, start_s=T0 - 3 * HOUR, speed_m_s=3), "wind", station="buoy")
    assert [leg["verdict"] for leg in bar.plan()["passage"]["legs"]] == ["no_go", "no_go"]


def test_a_requests_own_readings_add_to_the_stored_ones(bar):
    bar.put(FORECAST)
    bar.measure(last_hour(level_m=-0.9))
    assert bar.verdict(observed={"water_level": [series(0.5, start_s=T0 - 2 * HOUR, level_m=1)]}) == ("no_go",)


def test_a_gauge_whose_clock_is_a_little_ahead_still_gives_measurements(bar):
    assert bar.put(series(1, 360, T0 - HOUR + 72, level_m=-0.9))["stored_as"] == ["observations"]


@pytest.mark.parametrize(("height_m", "verdict"), [(1.05, "no_go"), (0.1, "go")])
def test_a_low_long_sea_counts_under_a_high_short_forecast(bar, height_m, verdict):
    bar.put(series(96, level_m=1.5))
    bar.put(series(96, start_s=T0 - 2 * HOUR, height_m=2.2, period_s=5, from_deg=90), "waves")
    bar.measure(last_hour(height_m=height_m, period_s=15, from_deg=90), "waves")
    assert bar.verdict()[0] == verdict


def test_gusts_count_after_their_sensor_goes_silent_and_rise_with_the_wind(open_bar, clock):
    bar = open_bar(keys="limits = { max_gust_m_s = 16 }")
    bar.put(FORECAST)
    bar.put(series(96, start_s=T0 - 2 * HOUR, speed_m_s=5, gust_m_s=8), "wind")
    bar.measure(last_hour(speed_m_s=5, gust_m_s=22), "wind")
    clock.now_s += 3 * HOUR
    bar.measure(series(3, speed_m_s=5), "wind")
    assert (bar.verdict(4), bar.verdict(12)) == (("no_go",), ("go",))
    clock.now_s += 9 * HOUR
    bar.measure(series(0, start_s=clock.now_s, speed_m_s=15.5), "wind")
    assert bar.verdict(12) == ("no_go",)


def test_the_crest_of_a_seiche_does_not_hide_its_trough(bar):
    bar.put(series(96, start_s=T0 - 2 * HOUR, level_m=0.8))
    bar.measure(series(3, 360, T0 - 3 * HOUR, level_m=lambda t: 0.8 + 0.5 * math.cos(t * math.pi / 1080)))
    assert bar.verdict(0) == ("no_go",)
