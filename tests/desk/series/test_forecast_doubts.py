"""What a stored forecast is worth: its age, its holes, what came before it, and the datum that it was read on."""

import math

import pytest
from pytest import approx

from service.formats.documents import json_bytes
from tests.support.bar import at
from tests.support.ships import HOUR, T0, codes, iso, series

CSV = "time,level\n" + "".join(f"2027-01-04 {hour:02}:00,1.0\n" for hour in range(24))


def test_age_is_that_of_the_rows_that_the_ship_meets(bar):
    bar.put(series(96, level_m=1), issued=at(-240))
    bar.put(series(6, level_m=1))
    assert (bar.verdict(1), bar.verdict(5.5), bar.verdict(30)) == (("go",), *[("confirm", "forecast_stale")] * 2)
    reply = bar.plan(1, to=at(30))
    assert [(each["verdict"], each.get("code")) for each in reply["windows"]] == [
        ("go", None),
        ("confirm", "forecast_stale"),
    ]
    assert [doubt["code"] for doubt in reply["doubts"]] == ["forecast_stale"]


def test_a_forecast_goes_stale_by_the_clock_and_fresh_only_by_an_upload(bar, clock):
    bar.put(series(96, level_m=1))
    before = bar.plan(30)["passage"]
    clock.now_s += 25 * HOUR
    after = bar.plan(30)["passage"]
    assert (before["verdict"], after["verdict"], after["max_draught_m"]) == ("go", "confirm", before["max_draught_m"])
    bar.put(series(96, level_m=1))
    assert bar.verdict(30) == ("go",)


def test_a_stale_wind_is_a_doubt_and_a_stale_no_go_stays_one(bar):
    bar.put(series(96, level_m=lambda t: 1 - t / 50 / HOUR))
    bar.put(series(96, speed_m_s=3, from_deg=0), "wind", issued=at(-48))
    assert (bar.verdict(1), bar.verdict(60)) == (("confirm", "forecast_stale"), ("no_go", "forecast_stale"))


def test_a_feed_that_fetches_the_same_forecast_again_does_not_make_it_fresh(bar, clock):
    for clock.now_s in (T0, T0 + 25 * HOUR):
        bar.desk.upload_forecast("bar", "water_level", json_bytes(series(96, level_m=1)), {}, "feed:agency")
    assert bar.verdict(30) == ("confirm", "forecast_stale")


def test_across_a_hole_the_older_rows_count_where_they_are_lower(bar):
    bar.put(series(24, level_m=lambda t: 1 - math.exp(-(((t / HOUR - 6) / 0.7) ** 2))))
    newer = series(24, level_m=1.1)
    bar.put({key: values[:25] + values[48:] for key, values in newer.items()})
    assert (bar.verdict(2), bar.verdict(5.4)) == (("go",), ("no_go",))
    assert min(bar.get()["level_m"]) == approx(0, abs=1e-6)


@pytest.mark.parametrize("starts_h", [0, 12, 24.5])
def test_an_upload_far_above_the_last_is_in_doubt_however_often_it_is_sent(bar, starts_h):
    bar.put(series(24, level_m=0))
    for _ in range(2):
        receipt = bar.put(series(48, start_s=T0 + starts_h * HOUR, level_m=5))
        assert [doubt["code"] for doubt in receipt["doubts"]] == ["level_disagrees"]
        assert bar.verdict(30) == ("confirm", "level_disagrees")


def test_a_gauge_that_bears_a_rise_out_settles_it(bar, clock):
    bar.put(series(24, level_m=-1))
    bar.put(series(24, level_m=1))
    clock.now_s += 600
    bar.measure(series(0, start_s=clock.now_s, level_m=0.95))
    assert bar.verdict() == ("go",)


@pytest.mark.parametrize("revision_m", [-0.4, 0.4])
def test_a_plausible_revision_counts_in_full(bar, revision_m):
    bar.put(series(24, level_m=0.7 - revision_m))
    assert bar.put(series(24, level_m=0.7))["warnings"] == []
    assert bar.verdict() == ("go",)


def test_a_surge_under_a_table_that_came_undated_still_counts(bar):
    bar.put(series(48, level_m=1))
    assert "upload_outranked" in codes(bar.put(series(12, level_m=-0.2), issued=at(-1)))
    assert (bar.verdict(), bar.verdict(20)) == (("no_go",), ("go",))


def test_an_upload_under_a_later_issue_says_that_it_has_no_effect(bar):
    bar.put(series(48, level_m=1), issued=at(-1))
    (warning,) = bar.put(series(12, level_m=-0.2), issued=at(-2))["warnings"]
    assert ("no effect" in warning["message"], bar.verdict()) == (True, ("go",))


def test_stored_levels_follow_a_corrected_offset(open_bar, database_url):
    bar = open_bar(database_url)
    bar.put(CSV)
    bar.measure("time,level\n2027-01-03 23:50,1.0")
    bar = open_bar(database_url, offset_m=-1)
    assert (set(bar.get()["level_m"]), bar.get(of="observations")["level_m"], bar.verdict()) == ({0}, [0], ("no_go",))


def test_levels_with_an_offset_of_their_own_are_in_doubt_once_the_gauges_changes(open_bar):
    open_bar().put(CSV, datum_offset_m=0)
    bar = open_bar(offset_m=-1)
    assert bar.verdict() == ("confirm", "datum_changed")
    bar.put(CSV, datum_offset_m=0)
    assert bar.verdict() == ("go",)


def test_a_dry_run_shows_the_file_over_the_series_in_force_and_stores_nothing(bar):
    bar.put(series(24, level_m=0.8))
    reply = bar.put(CSV, dry_run="true")
    assert (set(reply["series"]["level_m"]), set(reply["in_force"]["level_m"])) == ({1.0}, {0.8})
    assert (reply["dry_run"], set(bar.get()["level_m"])) == (True, {0.8})


def test_each_leg_has_the_weather_of_its_station(open_bar):
    bar = open_bar(
        keys='stations = [{ id = "inner" }, { id = "buoy" }]\nlimits = { max_wave_height_m = 1 }',
        sea=', station = "buoy"',
    )
    bar.put(series(24, level_m=2))
    bar.put(series(24, height_m=0.2, period_s=4), "waves", station="inner")
    assert bar.plan()["closed"][0]["code"] == "no_waves"
    bar.put(series(24, height_m=1.2, period_s=4), "waves", station="buoy")
    assert [leg["verdict"] for leg in bar.plan()["passage"]["legs"]] == ["no_go", "go"]
    assert "no station" in bar.put(series(24, height_m=1, period_s=4), "waves", status=422, station="pier")["detail"]
    assert bar.get("waves", station="buoy", **{"from": iso(T0)})["height_m"][0] == 1.2


def test_a_stale_forecast_still_casts_doubt_on_a_leap_until_two_issues_half_a_day_apart_agree(bar, clock):
    bar.put(series(96, level_m=-1), issued=at(-100))
    for hours, verdict in (
        (0, ("confirm", "level_disagrees")),
        (6, ("confirm", "level_disagrees")),
        (12, ("go",)),
        (13, ("go",)),
    ):
        clock.now_s = T0 + hours * HOUR
        bar.put(series(96, start_s=clock.now_s, level_m=1))
        assert bar.verdict(20) == verdict


def test_small_steps_in_a_row_are_one_leap(bar):
    for level_m in (-2, -0.7, 0.6):
        bar.put(series(24, level_m=level_m))
    assert bar.verdict() == ("confirm", "level_disagrees")


def test_the_sea_does_not_leap_back_where_a_lower_forecast_ends(bar):
    bar.put(series(30, level_m=1))
    bar.put(series(1, level_m=-0.9))
    assert (bar.verdict(1.1), bar.verdict(9)) == (("confirm", "level_implausible"), ("go",))


def test_a_tide_table_does_not_wipe_out_a_surge(bar):
    bar.put(series(12, level_m=-0.2), issued=at(-1))
    for _ in range(3):
        bar.put(CSV.replace("level", "astronomical tide (m)"))
    assert (bar.verdict(), bar.verdict(20)) == (("no_go",), ("go",))


@pytest.mark.parametrize(
    "storm", [series(24, 6 * HOUR, speed_m_s=25), series(2, speed_m_s=25)], ids=["coarse", "ended"]
)
def test_an_assumed_calm_does_not_fill_a_storm(open_bar, clock, storm):
    bar = open_bar(
        keys="stale_after_s = 900000\nlimits = { max_wind_m_s = 12 }\nassumed = { wind = { speed_m_s = 5 } }"
    )
    bar.put(series(96, level_m=2))
    bar.put(storm, "wind")
    for clock.now_s in (T0, T0 + 13 * HOUR):
        assert (bar.plan(13.5)["closed"][0]["code"], bar.verdict(60)) == ("max_wind_m_s", ("go",))


def test_a_wind_sea_alone_does_not_erase_a_swell(bar):
    bar.put(series(24, level_m=1.5))
    sea = {"height_m": 0.3, "period_s": 4, "from_deg": 0}
    bar.put(series(24, **sea, swell_height_m=3, swell_period_s=14), "waves")
    assert ("swell_kept" in codes(bar.put(series(24, **sea), "waves")), bar.verdict()[0]) == (True, "no_go")
    bar.put(series(24, **sea, swell_height_m=0, swell_period_s=14), "waves")
    assert bar.verdict() == ("go",)
