"""Where two features of the desk meet. The harbour's ship draws 12 m, and the survey tolerance is 0.1 m."""

import math

import numpy as np
import pytest

from service.schemas.port.grid_file import grid_bytes
from tests.support import beds
from tests.support.harbour import LENGTH_M, MMSI, SHIP, Harbour, codes_of
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series

LIMITS = "max_beam_m = 51"
MAST = 'stations = [{ id = "mast" }]'
MOORED = {"kn": 0, "status": 5}


@pytest.fixture
def port(tmp_path, clock):
    """Opens the harbour with more in its file. Opening it again is a restart."""
    started = []

    def start(keys="", limits="", gauges="", berth="", bar_m=12.8, whole=""):
        def edit(text):
            if whole:
                return whole
            text = text.replace(LIMITS, LIMITS + limits).replace(
                "datum_offset_m = 0 }", "datum_offset_m = 0 }" + gauges
            )
            return f"{keys}\n{text}\n" + (f"berth = {{ {berth} }}" if berth else "")

        started.append(Harbour(tmp_path, f"sqlite:///{tmp_path}/keelroom.db", clock, bar_m, edit))
        return started[-1]

    yield start
    for each in started:
        each.desk.database.close()


def put(harbour, kind, rows, to="forecasts", **query):
    reply = harbour.client.put(f"/v1/ports/bar/{to}/{kind}", json=rows, query_string=query)
    assert reply.status_code == 200, reply.json


def passage(harbour, hours, from_hours=None, **more):
    first_s, departure_s = (T0 + each * HOUR for each in (hours if from_hours is None else from_hours, hours))
    period = {"from": iso(first_s), "to": iso(departure_s + HOUR), "departure": iso(departure_s)}
    reply = harbour.client.post("/v1/passages/plan", json={"ship": SHIP, "port": "bar", **period, **more})
    assert reply.status_code == 200, reply.json
    return reply.json["passage"]


def come_alongside(harbour):
    harbour.sail(500)
    harbour.sail(LENGTH_M - 400, after_s=2600, kn=2)
    harbour.sail(LENGTH_M, after_s=170, **MOORED)


def low_water(harbour, hour, level_m, usual_m, metres_an_hour=0.8):
    def level(since_s):
        return min(usual_m, level_m + abs(since_s / HOUR - hour) * metres_an_hour)

    put(harbour, "water_level", series(120, 1800, level_m=level))


def loading_ship(port):
    """From 9.4 m to 10.7 m in a stay of 20 hours, so loaded by the 19th hour. The berth has 12 m."""
    harbour = port(berth="depth_m = 12.0", bar_m=16)
    harbour.level(0, 120)
    return harbour, harbour.register(0, {"draught_m": 9.4}, stay_s=20 * HOUR, draught_after_m=10.7)


def at_its_low_water(harbour):
    """12 - 0.9 - 10.7 = 0.4 m gross, where a tenth of the draught is required. At 9.4 m it would have 1.7 m."""
    harbour.clock.now_s = T0 + 19 * HOUR
    low_water(harbour, 19, -0.9, 0, 0.3)
    harbour.sail(LENGTH_M, **MOORED)


def test_a_dropout_before_the_berth_does_not_start_the_stay_again(port):
    harbour, path = loading_ship(port)
    harbour.sail(500)
    harbour.sail(LENGTH_M - 1400, after_s=2400, kn=6)
    at_its_low_water(harbour)
    assert harbour.get(path)["verdict"] != "go"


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


def test_the_next_departure_of_an_overdue_discharge_is_at_the_draught_that_is_left(port):
    """The bar has 12.8 - 0.5 - 11.9 = 0.4 m gross throughout, where 1.19 m is required."""
    harbour = port(berth="depth_m = 16.0")
    harbour.level(1, 120)
    path = harbour.register(0, stay_s=10 * HOUR, draught_after_m=9.5)
    come_alongside(harbour)
    harbour.clock.now_s += 11 * HOUR
    harbour.level(-0.5, 120)
    harbour.sail(LENGTH_M, **MOORED)
    assert harbour.amend(path, ship={"draught_m": 11.9}).status_code == 200
    assert (harbour.get(f"{path}/plan")["passage"].get("next_departure") or {}).get("verdict") != "go"


def test_the_maximum_draught_on_the_board_follows_the_gauge_at_the_berth(port):
    """The shortfall of 0.55 m is still over 0.5 m on arrival, so a tenth of the draught allows (13.2 + 0.5) / 1.1."""
    dock = ', { id = "dock", unit = "m", time_zone = "UTC", datum_offset_m = 0 }'
    harbour = port(gauges=dock, berth='depth_m = 13.2, gauge = "dock"', bar_m=15)
    for gauge in ("pier", "dock"):
        put(harbour, "water_level", series(120, 1800, T0 - HOUR, level_m=1), gauge=gauge)
        put(harbour, "water_level", series(0.5, 600, T0 - 1800, level_m=1), "observations", gauge=gauge)
    harbour.register(1, {"max_draught_m": 13.5}, stay_s=6 * HOUR)
    for level_m in (0.9, 0.75, 0.6, 0.45):
        harbour.clock.now_s += 600
        for gauge, read_m in (("pier", 1), ("dock", level_m)):
            put(
                harbour,
                "water_level",
                {"time": [iso(harbour.clock())], "level_m": [read_m]},
                "observations",
                gauge=gauge,
            )
    assert harbour.board()["arrivals"][0]["assessment"]["max_draught_m"] <= 13.7 / 1.1 + 0.05


def test_wind_over_the_passage_limit_is_no_grounding_risk_for_a_moored_ship(port):
    """It has 16 + 1 - 12 = 5 m gross."""
    harbour = port(limits=", max_wind_m_s = 15")
    harbour.level(1, 72)
    put(harbour, "wind", series(48, HOUR, speed_m_s=5, from_deg=0))
    path = harbour.register(0)
    come_alongside(harbour)
    put(harbour, "wind", series(48, HOUR, speed_m_s=16, from_deg=0))
    assert codes_of(harbour.get(path)["alerts"]) == []


def test_low_water_at_the_berth_is_no_risk_to_a_ship_that_has_sailed(port):
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    harbour.level(1, 96)
    path = harbour.register(0, stay_s=6 * HOUR)
    come_alongside(harbour)
    for along_m, after_s in ((LENGTH_M - 1000, 6 * HOUR), (3000, 1800), (-8000, 2500)):
        harbour.sail(along_m, course=180, after_s=after_s)
    harbour.level(-0.5, 96)
    assert "unsafe_at_berth" not in codes_of(harbour.get(path)["alerts"])


@pytest.mark.parametrize("from_hours", [0, 8])
def test_the_readings_of_a_station_count_wherever_the_search_begins(port, from_hours):
    harbour = port(MAST, ", max_wind_m_s = 15")
    harbour.level(1, 72)
    put(harbour, "wind", series(72, HOUR, T0 - 2 * HOUR, speed_m_s=lambda t: 13 if t > 16 * HOUR else 8, from_deg=0))
    put(harbour, "wind", series(1, 600, T0 - HOUR, speed_m_s=24, from_deg=0), "observations", station="mast")
    found = passage(harbour, 8, from_hours)
    assert found["weather"][0]["speed_m_s"] == pytest.approx(8 + 16 * math.exp(-8 / 12), abs=0.01)
    assert found["verdict"] == "no_go"


def test_one_stray_fix_does_not_start_the_stay_again(port):
    harbour, path = loading_ship(port)
    come_alongside(harbour)
    at_its_low_water(harbour)
    assert harbour.get(path)["verdict"] == "no_go"
    harbour.sail(LENGTH_M - 400, kn=1.5)
    harbour.sail(LENGTH_M, **MOORED)
    arrival = harbour.get(path)
    assert (arrival["verdict"], arrival["assessment"]["draught_m"]["value"]) == ("no_go", 10.7)


def test_a_ship_alongside_keeps_its_alert_when_it_is_amended_to_sail_the_day_after_tomorrow(port):
    """In three hours the berth has 13 - 1.5 = 11.5 m."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    harbour.level(1, 96)
    path = harbour.register(0, stay_s=6 * HOUR)
    come_alongside(harbour)
    low_water(harbour, 4, -1.5, 1)
    assert codes_of(harbour.get(path)["alerts"]) == ["unsafe_at_berth"]
    assert harbour.amend(path, direction="out", eta=iso(T0 + 32 * HOUR)).status_code == 200
    harbour.sail(LENGTH_M, **MOORED)
    arrival = harbour.get(path)
    assert arrival["verdict"] != "go"
    assert "unsafe_at_berth" in codes_of(arrival["alerts"])


def test_an_outward_arrival_does_not_meet_a_low_water_before_its_stay(port):
    """It lies there from the 11th hour to the 17th, with 2 m gross."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    low_water(harbour, 4, -1.5, 1)
    arrival = harbour.get(harbour.register(17, direction="out", stay_s=6 * HOUR))
    assert (arrival["verdict"], arrival["alerts"]) == ("go", [])


def test_renaming_a_station_does_not_calm_the_sea(port):
    harbour = port(MAST)
    harbour.level(0.8)
    put(harbour, "waves", series(24, HOUR, height_m=3, period_s=12, from_deg=90), station="mast")
    path = harbour.register(1)
    assert harbour.get(path)["verdict"] == "no_go"
    assert port(MAST.replace("mast", "buoy")).get(path)["verdict"] != "go"


@pytest.mark.parametrize("kn", [8, 12, 102.3], ids=["as planned", "too fast", "no speed"])
def test_a_closure_ahead_raises_its_alert_whatever_other_alert_holds(port, kn):
    harbour = port()
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500, kn=kn)
    closure = {"route": "in", "start_m": 8000, "end_m": 9000, "closed": True}
    assert harbour.client.post("/v1/ports/bar/restrictions", json=closure).status_code == 201
    assert "unsafe_ahead" in codes_of(harbour.get(path)["alerts"])


def test_removing_the_draught_after_the_stay_takes_no_cargo_off(port):
    harbour, path = loading_ship(port)
    come_alongside(harbour)
    at_its_low_water(harbour)
    assert harbour.amend(path, draught_after_m=None).status_code == 422
    assert harbour.get(path)["verdict"] == "no_go"


def test_an_approval_does_not_hold_when_the_berth_loses_water(port):
    """The berth has the least UKC of the call. Its gross UKC falls from 2 m to 1.25 m."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    harbour.level(1, 96)
    path = harbour.register(2, stay_s=10 * HOUR)
    approval = {"assessment_id": harbour.get(path)["assessment"]["id"], "name": "A pilot"}
    assert harbour.client.post(f"{path}/approval", json=approval).json["approval"]["holds"]
    low_water(harbour, 8, 0.25, 1, 0.3)
    assert not harbour.get(path)["approval"]["holds"]


def test_an_assumed_gust_stands_in_where_the_forecast_has_none(port):
    harbour = port("assumed = { wind = { speed_m_s = 12, gust_m_s = 18 } }", ", max_gust_m_s = 20")
    harbour.level(1)
    assert passage(harbour, 1)["verdict"] == "go"
    put(harbour, "wind", series(24, HOUR, T0 - 2 * HOUR, speed_m_s=3, from_deg=90))
    assert passage(harbour, 1)["verdict"] == "go"


SURVEYED = """
id = "bar"
water_density_kg_m3 = 1025
chart_datum = "LAT"
survey = { grid = "../strip.grid", cross_track_m = 30 }
gauges = [{ id = "pier", unit = "m", time_zone = "UTC", datum_offset_m = 0 }]

[[routes]]
id = "in"
waypoints = [{ name = "Sea", lat = 54.0, lon = 14.0 }, { name = "Berth", lat = 54.027, lon = 14.0 }]
legs = [{ depth_m = 15, speed_kn = 6 }]
"""


@pytest.mark.parametrize(("aside_m", "course"), [(50, 15), (180, 0)], ids=["heading for it", "over it"])
def test_a_ship_under_way_in_unsurveyed_water_gets_an_alert(port, tmp_path, aside_m, course):
    """The survey reaches 100 m to each side. In three minutes at 6 kn and 15° the ship is 144 m further aside."""
    strip = beds.grid(lambda east_m, _: np.where(abs(east_m) < 100, 16, np.nan), 0.1)
    (tmp_path / "strip.grid").write_bytes(grid_bytes(strip))
    harbour = port(whole=SURVEYED)
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500, kn=6)
    harbour.sail(900, aside_m, kn=6, course=course, after_s=130)
    arrival = harbour.get(path)
    assert arrival["verdict"] == "unknown"
    assert codes_of(arrival["alerts"]) == ["clearance_unknown"]


def test_the_draught_on_arrival_raises_no_alert_on_the_departure_of_the_same_call(port):
    """AIS says 12 m, as the inward arrival has declared. The ship discharges to 9.5 m."""
    harbour = port(berth="depth_m = 15.0")
    harbour.level(1, 120)
    harbour.register(0, stay_s=20 * HOUR, draught_after_m=9.5)
    outward = harbour.register(21, {"draught_m": 9.5}, direction="out", stay_s=20 * HOUR)
    harbour.hear(*particulars(MMSI, draught=12.0, to_bow=240, to_stern=60, to_port=24, to_starboard=24))
    harbour.sail(500)
    assert harbour.get(outward)["alerts"] == []


@pytest.mark.parametrize(("to_port", "verdict"), [(26, "go"), (27, "no_go")])
def test_the_rounding_of_ais_does_not_put_a_ship_over_a_limit(port, to_port, verdict):
    """The limit is 51 m. AIS gives a beam of 50.6 m as 26 + 26 m."""
    harbour = port()
    harbour.level(1)
    path = harbour.register(1, {"beam_m": 50.6})
    harbour.hear(*particulars(MMSI, draught=12.0, to_bow=240, to_stern=60, to_port=to_port, to_starboard=26))
    assert harbour.get(path)["verdict"] == verdict


@pytest.mark.parametrize(("after_m", "codes"), [(9.4, []), (12.0, ["waves_outside_tables"])])
def test_the_wave_tables_must_cover_the_loaded_ship_at_its_berth(port, after_m, codes):
    """Loaded, the ship has a depth of 12.5 / 12 = 1.04 times its draught, and the tables begin at 1.05."""
    harbour = port(berth="depth_m = 12.5, wave_factor = 1, min_net_ukc_m = 0, min_gross_ratio = 0", bar_m=16)
    harbour.level(0, 120)
    put(harbour, "waves", series(120, HOUR, height_m=0.3, period_s=10, from_deg=0))
    assert codes_of(passage(harbour, 1, ship=SHIP | {"draught_m": 9.4}, draught_after_m=after_m)["doubts"]) == codes
