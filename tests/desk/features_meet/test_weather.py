"""Where forecasts, readings, feeds and limits meet."""

import json
import math

import pytest

from service.schemas.port.feeds import Feed
from service.store.feeds import enrol
from tests.support.calls import (
    MAST,
    SURVEYED,
    come_alongside,
    passage,
    put,
    restrict,
)
from tests.support.harbour import MMSI, codes_of
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series


@pytest.mark.parametrize("limits", ["", ", max_gust_m_s = 20"])
def test_a_measured_gust_counts_though_the_forecast_has_none(port, limits):
    """A forecast that says nothing of gusts cannot be better than one that says there are none."""
    harbour = port(limits=limits)
    harbour.level(1)
    put(harbour, "wind", series(1, 600, T0 - HOUR, speed_m_s=10, from_deg=90, gust_m_s=30), "observations")
    put(harbour, "wind", series(24, HOUR, T0 - 2 * HOUR, speed_m_s=10, from_deg=90))
    silent = passage(harbour, 0)
    put(harbour, "wind", series(24, HOUR, T0 - 2 * HOUR, speed_m_s=10, from_deg=90, gust_m_s=10))
    assert silent["least_net_ukc_m"] <= passage(harbour, 0)["least_net_ukc_m"] + 0.01
    assert silent["verdict"] == "no_go" or not limits


def test_wind_over_the_passage_limit_is_no_grounding_risk_for_a_moored_ship(port):
    """It has 16 + 1 - 12 = 5 m gross."""
    harbour = port(limits=", max_wind_m_s = 15")
    harbour.level(1, 72)
    put(harbour, "wind", series(48, HOUR, speed_m_s=5, from_deg=0))
    path = harbour.register(0)
    come_alongside(harbour)
    put(harbour, "wind", series(48, HOUR, speed_m_s=16, from_deg=0))
    assert codes_of(harbour.get(path)["alerts"]) == []


@pytest.mark.parametrize("from_hours", [0, 8])
def test_the_readings_of_a_station_count_wherever_the_search_begins(port, from_hours):
    harbour = port(MAST, ", max_wind_m_s = 15")
    harbour.level(1, 72)
    put(harbour, "wind", series(72, HOUR, T0 - 2 * HOUR, speed_m_s=lambda t: 13 if t > 16 * HOUR else 8, from_deg=0))
    put(harbour, "wind", series(1, 600, T0 - HOUR, speed_m_s=24, from_deg=0), "observations", station="mast")
    found = passage(harbour, 8, from_hours)
    assert found["weather"][0]["speed_m_s"] == pytest.approx(8 + 16 * math.exp(-8 / 12), abs=0.01)
    assert found["verdict"] == "no_go"


def test_renaming_a_station_does_not_calm_the_sea(port):
    harbour = port(MAST)
    harbour.level(0.8)
    put(harbour, "waves", series(24, HOUR, height_m=3, period_s=12, from_deg=90), station="mast")
    path = harbour.register(1)
    assert harbour.get(path)["verdict"] == "no_go"
    assert port(MAST.replace("mast", "buoy")).get(path)["verdict"] != "go"


def test_an_assumed_gust_stands_in_where_the_forecast_has_none(port):
    harbour = port("assumed = { wind = { speed_m_s = 12, gust_m_s = 18 } }", ", max_gust_m_s = 20")
    harbour.level(1)
    assert passage(harbour, 1)["verdict"] == "go"
    put(harbour, "wind", series(24, HOUR, T0 - 2 * HOUR, speed_m_s=3, from_deg=90))
    assert passage(harbour, 1)["verdict"] == "go"


@pytest.mark.parametrize(("to_port", "verdict"), [(26, "go"), (27, "no_go")])
def test_the_rounding_of_ais_does_not_put_a_ship_over_a_limit(port, to_port, verdict):
    """The limit is 51 m. AIS gives a beam of 50.6 m as 26 + 26 m."""
    harbour = port()
    harbour.level(1)
    path = harbour.register(1, {"beam_m": 50.6})
    harbour.hear(*particulars(MMSI, draught=12.0, to_bow=240, to_stern=60, to_port=to_port, to_starboard=26))
    assert harbour.get(path)["verdict"] == verdict


def test_the_limit_in_a_reason_is_the_ports_own(port):
    harbour = port(
        whole=SURVEYED.replace(
            'survey = { grid = "../strip.grid", cross_track_m = 30 }', "limits = { max_beam_m = 32.26 }"
        )
    )
    harbour.level(1)
    found = passage(harbour, 1, ship={"type": "tanker", "beam_m": 32.28, "loa_m": 228, "draught_m": 11})
    assert "32.26" in found["reason"]


def test_fog_is_the_reason_though_the_forecast_ends_on_the_way(port):
    """500 m against a limit of 1,000 m, until the forecast ends 20 minutes into a passage of 45."""
    harbour = port(limits=", min_visibility_m = 1000")
    harbour.level(1)
    put(harbour, "visibility", series(4 / 3, 600, T0, visibility_m=500))
    found = passage(harbour, 1)
    assert found["verdict"] == "no_go"
    assert "500" in found["reason"]


def test_wind_is_the_reason_though_the_forecast_ends_on_the_way(port):
    harbour = port(limits=", max_wind_m_s = 15")
    harbour.level(1)
    put(harbour, "wind", series(4 / 3, 600, T0, speed_m_s=18, from_deg=0))
    found = passage(harbour, 1)
    assert found["verdict"] == "no_go"
    assert "18" in found["reason"]


def test_a_feed_that_brings_an_old_forecast_again_does_not_undo_a_newer_one(port):
    """Two runs for the same day: +1 m, then -0.5 m. A cache then serves the first again."""
    harbour = port()

    def fetch(level_m):
        harbour.clock.now_s += 600
        rows = series(24, 1800, T0 + HOUR, level_m=level_m)
        harbour.desk.upload_forecast("bar", "water_level", json.dumps(rows).encode(), {}, "feed:levels")

    fetch(1)
    path = harbour.register(3)
    fetch(-0.5)
    assert harbour.get(path)["verdict"] == "no_go"
    fetch(1)
    assert harbour.get(path)["verdict"] == "no_go"


def test_gusts_that_close_the_port_are_in_the_weather(port):
    harbour = port(limits=", max_gust_m_s = 20")
    harbour.level(1)
    put(harbour, "wind", series(1, 600, T0 - HOUR, speed_m_s=10, from_deg=90, gust_m_s=30), "observations")
    put(harbour, "wind", series(24, HOUR, T0 - 2 * HOUR, speed_m_s=10, from_deg=90))
    found = passage(harbour, 0)
    assert found["weather"][0].get("gust_m_s") == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize(("read_at_h", "later_h"), [(-72, 0), (2, 6)], ids=["old readings", "present readings"])
def test_an_upload_by_hand_does_not_end_the_watch_on_a_silent_feed(port, read_at_h, later_h):
    harbour = port()
    enrol(harbour.desk.database, Feed("url", "wind", "mast", "bar"))
    harbour.level(1, 48)
    put(harbour, "wind", series(48, HOUR, T0 - 2 * HOUR, speed_m_s=5, from_deg=0))
    rows = series(1, 600, T0 - HOUR, speed_m_s=5, from_deg=0)
    harbour.desk.upload_forecast("bar", "wind", json.dumps(rows).encode(), {}, "feed:mast", measured=True)
    path = harbour.register(10)
    harbour.clock.now_s += 3 * HOUR
    put(harbour, "wind", series(1, 600, T0 + read_at_h * HOUR, speed_m_s=5, from_deg=0), "observations")
    harbour.clock.now_s += later_h * HOUR
    assert codes_of(harbour.get(path)["doubts"]) == ["measurements_stale"]


def test_a_tide_table_may_be_old_while_a_wind_forecast_may_not(port):
    harbour = port("water_level_stale_after_s = 2592000")
    long_ago = iso(T0 - 240 * HOUR)
    put(harbour, "water_level", series(24, 1800, level_m=1), issued=long_ago)
    assert passage(harbour, 1)["verdict"] == "go"
    put(harbour, "wind", series(24, HOUR, speed_m_s=5, from_deg=0), issued=long_ago)
    assert codes_of(passage(harbour, 1)["doubts"]) == ["forecast_stale"]


def test_a_direction_that_is_missing_only_later_is_no_open_question(port):
    harbour = port("assumed = { wind = { speed_m_s = 10 } }")
    harbour.level(1)
    put(harbour, "wind", series(6, HOUR, speed_m_s=5, from_deg=270))
    restrict(harbour, start_m=8000, end_m=9000, depth_m=11.5)
    found = passage(harbour, 1)
    assert (found["doubts"], found["reason"].endswith("A restriction reduces the depth there to 11.5 m")) == ([], True)
