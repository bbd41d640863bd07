"""Where the stay meets AIS, amendments, approval and the other calls of the ship."""

import pytest

from tests.support.calls import MOORED, at_its_low_water, come_alongside, loading_ship, low_water, passage, put
from tests.support.harbour import LENGTH_M, MMSI, SHIP, codes_of
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series


def test_a_dropout_before_the_berth_does_not_start_the_stay_again(port):
    harbour, path = loading_ship(port)
    harbour.sail(500)
    harbour.sail(LENGTH_M - 1400, after_s=2400, kn=6)
    at_its_low_water(harbour)
    assert harbour.get(path)["verdict"] != "go"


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


def test_low_water_at_the_berth_is_no_risk_to_a_ship_that_has_sailed(port):
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    harbour.level(1, 96)
    path = harbour.register(0, stay_s=6 * HOUR)
    come_alongside(harbour)
    for along_m, after_s in ((LENGTH_M - 1000, 6 * HOUR), (3000, 1800), (-8000, 2500)):
        harbour.sail(along_m, course=180, after_s=after_s)
    harbour.level(-0.5, 96)
    assert "unsafe_at_berth" not in codes_of(harbour.get(path)["alerts"])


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


def test_the_draught_on_arrival_raises_no_alert_on_the_departure_of_the_same_call(port):
    """AIS says 12 m, as the inward arrival has declared. The ship discharges to 9.5 m."""
    harbour = port(berth="depth_m = 15.0")
    harbour.level(1, 120)
    harbour.register(0, stay_s=20 * HOUR, draught_after_m=9.5)
    outward = harbour.register(21, {"draught_m": 9.5}, direction="out", stay_s=20 * HOUR)
    harbour.hear(*particulars(MMSI, draught=12.0, to_bow=240, to_stern=60, to_port=24, to_starboard=24))
    harbour.sail(500)
    assert harbour.get(outward)["alerts"] == []


@pytest.mark.parametrize(("after_m", "codes"), [(9.4, []), (12.0, ["waves_outside_tables"])])
def test_the_wave_tables_must_cover_the_loaded_ship_at_its_berth(port, after_m, codes):
    """Loaded, the ship has a depth of 12.5 / 12 = 1.04 times its draught, and the tables begin at 1.05."""
    harbour = port(berth="depth_m = 12.5, wave_factor = 1, min_net_ukc_m = 0, min_gross_ratio = 0", bar_m=16)
    harbour.level(0, 120)
    put(harbour, "waves", series(120, HOUR, height_m=0.3, period_s=10, from_deg=0))
    assert codes_of(passage(harbour, 1, ship=SHIP | {"draught_m": 9.4}, draught_after_m=after_m)["doubts"]) == codes


def test_next_weeks_call_does_not_hide_the_wait_of_a_ship_alongside(port):
    """AIS shows it moored. In three hours the berth has 13 - 1.5 = 11.5 m, and it draws 12 m."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    low_water(harbour, 4, -1.5, 1)
    path = harbour.register(32, direction="out")
    harbour.sail(LENGTH_M, **MOORED)
    assert "unsafe_at_berth" in codes_of(harbour.get(path)["alerts"])
    harbour.register(24 * 7)
    harbour.sail(LENGTH_M, **MOORED)
    assert harbour.get(path)["verdict"] != "go"


def test_the_hours_between_the_inward_stay_and_the_outward_one_are_checked(port):
    """It lies there until hour 40. At hour 12 the berth has 11.5 m, and it draws 12 m."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    low_water(harbour, 12, -1.5, 1)
    inward, outward = harbour.register(0, stay_s=6 * HOUR), harbour.register(40, direction="out")
    come_alongside(harbour)
    both = [harbour.get(inward), harbour.get(outward)]
    assert any(each["verdict"] != "go" for each in both)


def test_the_departure_of_a_loaded_ship_alerts_on_its_draught(port):
    """Loading is over, it sails in ten minutes, and AIS says 10.7 m where 10.0 m was declared."""
    harbour, _ = loading_ship(port)
    harbour.register(21, {"draught_m": 10.0}, direction="out", stay_s=20 * HOUR)
    come_alongside(harbour)
    harbour.clock.now_s = T0 + 21 * HOUR - 600
    harbour.level(0, 120)
    harbour.hear(*particulars(MMSI, draught=10.7, to_bow=240, to_stern=60, to_port=24, to_starboard=24))
    harbour.sail(LENGTH_M, **MOORED)
    assert "deeper_than_declared" in codes_of(harbour.board()["alerts"])


def test_loading_that_is_called_off_can_be_removed_as_the_message_says(port):
    harbour, path = loading_ship(port)
    come_alongside(harbour)
    reply = harbour.amend(path, draught_after_m=None, ship={"draught_m": 9.4})
    assert reply.status_code == 200, reply.json


def test_an_outward_arrival_does_not_meet_a_low_water_before_the_ship_has_come(port):
    """The ship is due at hour 10. The low water is at hour 4."""
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    low_water(harbour, 4, -1.5, 1)
    harbour.register(10, stay_s=6 * HOUR)
    arrival = harbour.get(harbour.register(17, direction="out"))
    assert (arrival["verdict"], arrival["alerts"]) == ("go", [])


def test_restating_the_draught_of_a_discharge_that_has_not_begun_counts(port):
    """At hour 9 of 10 the master says that it still draws 12 m. The berth has 13 - 0.9 = 12.1 m."""
    verdicts = {}
    harbour = port(berth="depth_m = 13.0", bar_m=16)
    harbour.level(1, 120)
    path = harbour.register(0, stay_s=10 * HOUR, draught_after_m=9.5)
    come_alongside(harbour)
    harbour.clock.now_s += 9 * HOUR
    harbour.level(-0.9, 120)
    harbour.sail(LENGTH_M, **MOORED)
    for draught_m in (12.0, 11.99):
        reply = harbour.amend(path, ship={"draught_m": draught_m}).json
        verdicts[draught_m] = reply["verdict"], reply["assessment"]["draught_m"]["value"]
    assert verdicts[12.0][0] == "no_go"


def test_a_ship_that_comes_in_again_after_loading_is_asked_for_its_draught(port):
    harbour, path = loading_ship(port)
    come_alongside(harbour)
    harbour.sail(LENGTH_M, after_s=10 * HOUR, **MOORED)
    harbour.level(0, 120)
    harbour.sail(3000, course=180, after_s=HOUR)
    harbour.sail(3500, after_s=900)
    arrival = harbour.get(path)
    assert (arrival["state"], codes_of(arrival["doubts"])) == ("under_way", ["draught_not_given"])
