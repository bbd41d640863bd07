"""Every public file gives the values that are printed in it, or the right refusal."""

import json
import re

import pytest
from pytest import approx

from tests.support.shared import reference

UTC_METRES = ("--tz", "UTC", "--unit", "m")


@pytest.mark.parametrize(
    ("name", "options", "rows", "first", "last"),
    [
        (
            "noaa-seattle-observed.json",
            UTC_METRES,
            1680,
            ("2015-01-01T00:00:00Z", 1.798),
            ("2015-01-07T23:54:00Z", 2.654),
        ),
        (
            "noaa-honolulu-predictions.csv",
            UTC_METRES,
            480,
            ("2023-08-29T00:00:00Z", 0.761),
            ("2023-08-30T23:54:00Z", 0.592),
        ),
        ("noaa-mayport-web-download.csv", (), 720, ("2019-08-15T00:00:00Z", 0.751), ("2019-08-17T23:54:00Z", 0.028)),
        (
            "rws-scheveningen.csv",
            ("--tz", "Europe/Amsterdam"),
            144,
            ("2020-05-06T22:00:00Z", -0.69),
            ("2020-05-07T21:50:00Z", -0.72),
        ),
        (
            "imgw-swinoujscie.csv",
            ("--tz", "UTC", "--unit", "cm"),
            18,
            ("2026-10-04T22:20:00Z", 5.14),
            ("2026-10-09T05:20:00Z", 4.96),
        ),
        (
            "pegelonline-koeln.csv",
            ("--tz", "Europe/Berlin", "--unit", "cm"),
            8,
            ("2026-11-23T22:00:00Z", 3.46),
            ("2026-11-23T23:45:00Z", 3.45),
        ),
        ("open-meteo-sea-level.json", (), 48, ("2026-11-02T00:00:00Z", -0.76), ("2026-11-03T23:00:00Z", -1.3)),
    ],
)
def test_water_levels(keelroom, name, options, rows, first, last):
    read = json.loads(
        keelroom("read", "water-level", reference(f"water/{name}"), *options, "--datum-offset-m", 0).stdout
    )
    pairs = list(zip(read["time"], read["level_m"], strict=True))
    assert (len(pairs), pairs[0], pairs[-1], read["warnings"]) == (rows, first, last, [])


def test_a_high_and_low_table_follows_a_half_cosine(keelroom):
    path = reference("water/noaa-boston-high-low.json")
    read = json.loads(keelroom("read", "water-level", path, *UTC_METRES, "--datum-offset-m", 0).stdout)
    levels = dict(zip(read["time"], read["level_m"], strict=True))
    assert (levels["2026-10-23T01:09:00Z"], levels["2026-10-23T07:21:00Z"]) == (2.871, 0.281)
    # 90 of the 372 minutes: 1.576 + 1.295 cos(43.55°). A straight line would give 2.244.
    assert levels["2026-10-23T02:39:00Z"] == approx(2.5146, abs=1e-3)


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("noaa-error.json", UTC_METRES, "No data was found"),
        ("noaa-seattle-observed.json", ("--tz", "UTC"), "no unit"),
        ("noaa-honolulu-predictions.csv", ("--unit", "m"), "no time zone"),
        ("imgw-swinoujscie.csv", UTC_METRES, "Line 2.*Check the unit"),
        ("ndbc-44013.txt", (), "no value of water level"),
        ("open-meteo-waves-feet.json", (), "No column holds level_m"),
    ],
)
def test_refusals(keelroom, name, options, words):
    result = keelroom("read", "water-level", reference(f"water/{name}"), *options, "--datum-offset-m", 0)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(words, result.stderr)


def test_a_buoy(keelroom):
    wind, waves = (
        json.loads(keelroom("read", kind, reference("water/ndbc-44013.txt")).stdout) for kind in ("wind", "waves")
    )
    assert [wind[key][-1] for key in ("time", "speed_m_s", "from_deg")] == ["2022-06-05T13:00:00Z", 3, 280]
    assert [wind[key][0] for key in ("time", "speed_m_s", "from_deg")] == ["2022-06-02T12:40:00Z", 0, None]
    assert [waves[key][-1] for key in ("time", "height_m", "period_s", "from_deg")] == [
        "2022-06-05T12:50:00Z",
        0.5,
        7,
        100,
    ]


def test_waves_in_feet_and_local_time(keelroom):
    path = reference("water/open-meteo-waves-feet.json")
    raw, read = json.loads(path.read_text())["hourly"], json.loads(keelroom("read", "waves", path).stdout)
    assert read["time"][0] == "2026-07-01T07:00:00Z"
    assert read["height_m"] == approx([0.3048 * feet for feet in raw["wave_height"]], abs=1e-5)
    assert read["period_s"] == approx([1.2 * mean for mean in raw["wave_period"]])


@pytest.mark.parametrize(
    ("name", "expected_name", "keys", "rejected"),
    [
        ("large-ships.nmea", "large-ships.expected.jsonl", ("name", "draught_m", "sog_kn"), 0),
        ("gpsd-sample.aivdm", "gpsd-sample.expected.jsonl", ("shipname", "draught", "speed"), 2),
    ],
)
def test_ais_agrees_with_other_decoders(keelroom, name, expected_name, keys, rejected):
    read = json.loads(keelroom("read", "ais", reference(f"ais/{name}")).stdout)
    ships = {ship["mmsi"]: ship for ship in read["ships"]}
    messages = [json.loads(line) for line in reference(f"ais/{expected_name}").read_text().splitlines()]
    statics = {each["mmsi"]: each for each in messages if each["type"] == 5}
    positions = {each["mmsi"]: each for each in messages if each["type"] in (1, 2, 3, 18) and abs(each["lat"]) <= 90}
    assert statics
    assert positions
    for mmsi, each in statics.items():
        expected = (
            each[keys[0]],
            each["to_bow"] + each["to_stern"],
            each["to_port"] + each["to_starboard"],
            each[keys[1]],
        )
        assert tuple(ships[mmsi].get(key, 0) for key in ("name", "loa_m", "beam_m", "draught_m")) == expected
    for mmsi, each in positions.items():
        assert (ships[mmsi]["lat"], ships[mmsi]["lon"]) == approx((each["lat"], each["lon"]), abs=2e-6)
        assert ships[mmsi].get("sog_kn", "nan") == each[keys[2]]
        assert ships[mmsi].get("heading_deg", 511) == each["heading"]
    assert read["rejected"] == rejected


def test_tag_blocks_order_the_reports(keelroom):
    read = json.loads(keelroom("read", "ais", reference("ais/tag-blocks.nmea")).stdout)
    assert [(ship.get("name"), ship["time"]) for ship in read["ships"]] == [
        ("ROSINANTE", "2014-12-10T00:00:01Z"),
        (None, "2014-12-10T00:41:53Z"),
    ]


@pytest.mark.parametrize(
    ("name", "count", "second"),
    [
        ("stavanger.rtz", 10, ("Feistein pilot boarding", 58.85413962, 5.51533482, 555.6)),
        ("DefaultWaypoint.rtz", 12, ("WP 2", 47.5662666667, -52.6892666667, 1111.2)),
        ("defaultwaypoint.rtzp", 12, ("WP 2", 47.5662666667, -52.6892666667, 1111.2)),
        ("RTZ1.1AllOptionalElementsAndAttributes.rtz", 6, ("Pilots", 36.4667, 140.6500833333, 555.6)),
        ("RTZ1.2AllOptionalElementsAndAttributes.rtz", 6, ("Pilots", 36.4667, 140.6500833333, 555.6)),
    ],
)
def test_routes(keelroom, name, count, second):
    waypoints = json.loads(keelroom("read", "route", reference(f"routes/{name}")).stdout)["waypoints"]
    assert (len(waypoints), tuple(waypoints[1].values())) == (count, second)


def test_duplicate_waypoint_ids_are_refused(keelroom):
    result = keelroom("read", "route", reference("routes/DuplicateWaypointIdError.rtz"))
    assert (result.exit_code, "id 11" in result.stderr) == (2, True)


def test_a_route_becomes_a_port_once_its_depths_are_filled_in(keelroom, tmp_path):
    skeleton = keelroom("read", "route", reference("routes/stavanger.rtz"), "--port-file", "stavanger").stdout
    ship = tmp_path / "ship.json"
    ship.write_text('{"ship": {"type": "tanker", "deadweight_t": 20000, "draught_m": 8}}')
    filled = skeleton.replace("# depth_m =", "depth_m = 20").replace("# speed_kn =", "speed_kn = 9")
    results = []
    for text in (skeleton, filled):
        (tmp_path / "stavanger.toml").write_text(text)
        results.append(keelroom("plan", ship, "--port", "stavanger", "--verbose", KEELROOM_PORTS_DIR=str(tmp_path)))
    assert re.search(
        r"stavanger.toml: Leg 1 \(.+ to .+\) of the route \S+ needs depth_m.*\n.*Leg 2 ", results[0].stderr
    )
    assert "Dalhaugflua" in results[1].stdout


def test_the_real_ships_are_all_read(keelroom):
    result = keelroom("read", "ships", reference("ships/real-ships.csv"))
    assert (result.exit_code, len(json.loads(result.stdout))) == (0, 39)
