import io
import json
import subprocess
from datetime import date, time

import pytest
from openpyxl import Workbook
from pytest import approx

from service.errors import RefusedError, TooLargeError
from service.passage.port import Gauge
from tests.formats.series.support import PLAIN, read, workbook
from tests.support.servers import KEELROOM, environment
from tests.support.shared import ROOT
from tests.support.ships import codes

EXPECTED = {"time": ["2027-01-14T06:00:00Z", "2027-01-14T18:30:00Z"], "level_m": [1.25, -0.5]}


@pytest.mark.parametrize(
    "data",
    [
        "time,level\n2027-01-14 06:00,1.25\n2027-01-14 18:30,-0.5",
        "Świna\r\n\r\nDATE;TIME;Level (cm)\r\n14.01.2027;18:30;−50\r\n\r\n14.01.2027;06:00:00;125,0".encode("utf-16"),
        "Mareograf Świnoujście\nczas;poziom\n14-01-2027 06:00;1,25\n14-01-2027 18:30;-0,5\nŹródło: port\n".encode(
            "cp1250"
        ),
        'sep=,\n"Date Time","Water Level"\n"1/14/2027 6:00 AM","1,25"\n"1/14/2027 6:30 PM","-,5"\n'.encode("utf-8-sig"),
        "Time (UTC+1)\tlevel_mm\n14/01/2027 07:00\t1 250\n14 Jan 2027 19:30\t-500\n",
        "# a remark\ntimestamp|value\n2027-01-14T08:00+02:00|1.25 m\n1799951400|-50 cm\n2027-01-15T00:00Z|-\n",
        "time;level\nUTC;cm\n2027-01-14 06:00;125\n2027-01-14 18:30;-50\nTotal;75",
        "date time level\n20270114 0600 1.25\n20270114 1830 -0.5\n",
        '[{"timestamp": "2027-01-14T07:00+01:00", "value": 1.25}, {"timestamp": "2027-01-14T18:30Z", "value": -0.5}]',
        json.dumps(EXPECTED),
        workbook(
            ["Tide"],
            [],
            ["Date", "Time", "Height (m)"],
            [date(2027, 1, 14), time(6), 1.25],
            ["14.1.2027", time(18, 30), "-0,5"],
        ),
    ],
    ids=range(11),
)
def test_one_series_however_it_was_saved(data):
    assert read(data, **PLAIN)[0] == EXPECTED


@pytest.mark.parametrize(
    ("rows", "options", "words"),
    [
        ("03/04/2027 06:00,1", {}, "Line 2.*date order"),
        ("27-03-04 06:00,1", {}, "Line 2.*date order"),
        ("2027-03-04,1", {}, "no time of day"),
        ("2027-02-30 06:00,1", {}, "Line 2.*day"),
        ("2027-03-04 06:00 IST,1", {}, "IST is not a known time zone"),
        ("2027-03-04 06:00,1\n2027-03-04 07:00,1,5", {}, "Line 3.*more values"),
        ("2027-03-04 06:00,high", {}, "Line 2.*not a number"),
        ('2027-03-04 06:00,"1,234"', {"unit": "cm"}, "thousands separator"),
        ('2027-03-04 06:00,"1\n2027-03-04 07:00,2\n', {}, "Line 2.*never closed"),
        ("2027-03-04 06:00,1", {"unit": None}, "no unit"),
        ("2027-03-04 06:00,1", {"unit": "kn"}, "not a unit of level_m"),
        ("2027-03-04 06:00,1", {"tz": None}, "no time zone"),
        ("2027-03-04 06:00,1", {"tz": "Europe/Atlantis"}, "not a known time zone"),
        ("2027-03-04 06:00,1", {"datum_offset_m": None}, "chart datum"),
        ("2027-03-28 02:30,1", {"tz": "Europe/Amsterdam"}, "does not exist"),
        ("2027-10-31 02:30,1", {"tz": "Europe/Amsterdam"}, "occurs twice"),
        ("", {}, "no value"),
    ],
)
def test_what_is_in_doubt_is_refused_with_its_cause(rows, options, words):
    with pytest.raises(RefusedError, match=words):
        read(f"time,level\n{rows}", **PLAIN | options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("time,level north,level south\n2027-03-04 06:00,1,2", "--column"),
        ("time,station,level\n2027-03-04 06:00,A,1\n2027-03-04 07:00,B,1", "one at a time"),
        ("time,wind speed\n2027-03-04 06:00,9", "No column holds level_m"),
        ('{"error": {"message": "Wrong Datum"}}', "Wrong Datum"),
        ('{"error": true, "reason": "Latitude must be in range"}', "Latitude must be"),
        ("Date Time, Water Level\nError: No data was found.", "No data was found"),
    ],
)
def test_a_file_that_is_not_one_series_of_levels_is_refused(text, words):
    with pytest.raises(RefusedError, match=words):
        read(text, **PLAIN)


def test_an_option_settles_the_date_order():
    assert read("time,level\n03/04/2027 06:00,1", **PLAIN, date_order="mdy")[0]["time"] == ["2027-03-04T06:00:00Z"]


def test_a_level_above_mean_sea_level_needs_its_own_link_to_chart_datum(calculator):
    hourly = {"time": ["2027-01-04T00:00"], "sea_level_height_msl": [0.5]}
    text = json.dumps({"utc_offset_seconds": 0, "hourly_units": {"sea_level_height_msl": "m"}, "hourly": hourly})
    with pytest.raises(RefusedError, match="above MSL"):
        read(text, gauge=Gauge("own-zero", datum_offset_m=-5))
    (level_m,) = read(text, gauge=Gauge("model", datum_offset_m=2.02, datum="MSL"))[0]["level_m"]
    check = {
        "ship": {"type": "tanker", "beam_m": 32, "draught_m": 10},
        "speed_kn": 0,
        "site": {"depth_m": 12, "water_level_m": level_m},
    }
    assert calculator.clearance(check)["gross_ukc_m"] + 10 == approx(14.52)


def test_summer_time():
    read_times = read("time,level\n2027-01-15 12:00,1\n2027-07-15 12:00,1", **PLAIN | {"tz": "Europe/Amsterdam"})[0][
        "time"
    ]
    assert read_times == ["2027-01-15T11:00:00Z", "2027-07-15T10:00:00Z"]


@pytest.mark.parametrize("direction", [1, -1])
def test_the_repeated_autumn_hour_is_told_by_the_order_of_the_rows(direction):
    rows = [
        f"2027-10-31 {clock},{n / 10}" for n, clock in enumerate(["01:30", "02:00", "02:30", "02:00", "02:30", "03:00"])
    ]
    series = read("\n".join(["time,level", *rows[::direction]]), **PLAIN | {"tz": "Europe/Amsterdam"})[0]
    assert [each[11:16] for each in series["time"]] == ["23:30", "00:00", "00:30", "01:00", "01:30", "02:00"]
    assert series["level_m"] == [0, 0.1, 0.2, 0.3, 0.4, 0.5]


def test_the_zone_of_the_server_changes_nothing(tmp_path):
    (tmp_path / "levels.csv").write_text("time,level (m)\n2027-07-15 12:00,1")
    command = [
        *KEELROOM,
        "read",
        "water-level",
        tmp_path / "levels.csv",
        "--tz",
        "Europe/Amsterdam",
        "--datum-offset-m",
        "0",
    ]
    for zone in ("Pacific/Auckland", "America/Los_Angeles"):
        assert json.loads(subprocess.check_output(command, env=environment(TZ=zone)))["time"] == [
            "2027-07-15T10:00:00Z"
        ]


def test_one_series_in_three_units_gives_the_same_windows(calculator):
    def windows(unit, per_metre):
        rows = [
            f"2027-01-04 {hour:02}:00,{level_m * per_metre}"
            for hour, level_m in enumerate([0, 1, 2, 3, 4, 4, 3, 2, 1, 0])
        ]
        levels = read("\n".join([f"time,level ({unit})", *rows]), tz="UTC", datum_offset_m=0)[0]
        ship = {"type": "tanker", "deadweight_t": 110_000, "draught_m": 13}
        period = {"from": "2027-01-04T00:00Z", "to": "2027-01-04T08:00Z"}
        return calculator.plan({"ship": ship, "port": "tidewater", **period, "forecast": {"water_level": [levels]}})[
            "windows"
        ]

    assert windows("m", 1) == windows("cm", 100) == windows("ft", 1 / 0.3048) != []


@pytest.mark.parametrize(
    ("centimetres", "kept", "warnings"),
    [
        ([41, 999, 43], [41, 43], {"spike_dropped"}),
        ([41, 999, 998, 43], [41, 43], {"spike_dropped"}),
        ([41, 43, 999], [41, 43], {"spike_dropped"}),
        ([41, -200, 43], [41, -200, 43], {"sudden_drop", "sudden_rise"}),
        ([41, -999, 43], [41, 43], {"filler_skipped"}),
        ([41, 80, 120], [41, 80, 120], set()),
    ],
)
def test_a_spike_is_dropped_and_a_sudden_drop_is_kept(centimetres, kept, warnings):
    rows = [f"2027-01-04 06:{10 * n:02},{value}" for n, value in enumerate(centimetres)]
    series, noticed = read("\n".join(["time,level", *rows]), **PLAIN | {"unit": "cm"})
    assert (series["level_m"], noticed) == ([value / 100 for value in kept], warnings)


def test_of_two_values_for_one_time_the_worse_is_used():
    rows = "\n2027-01-04 06:00,1.2\n2027-01-04 06:00,1.1\n2027-01-04 06:00,1.3"
    series, noticed = read(f"time,level{rows}", **PLAIN)
    assert (series["level_m"], noticed) == ([1.1], {"conflicting_duplicates"})
    waves = read("time,Hs (m),Tp,dir\n2027-01-04 06:00,1,4,0\n2027-01-04 06:00,0.9,14,90", "waves", tz="UTC")[0]
    assert (waves["height_m"], waves["period_s"], waves["from_deg"]) == ([1], [14], [None])


def test_measured_levels_go_before_forecast_and_astronomical_ones():
    head = "Datum;Tijd;Meting;Verwachting;Astronomisch getijden;Eenheid\n"
    rows = "7-5-2027;00:00;10;11;12;cm\n7-5-2027;00:10;-999999999;21;22;cm\n7-5-2027;00:20;;;32;cm"
    series, noticed = read(head + rows, tz="UTC", datum_offset_m=0)
    assert (series["level_m"], "columns_mixed" in noticed) == ([0.1, 0.21, 0.32], True)


def test_a_missing_low_water_leaves_a_gap():
    text = "Date Time,Prediction,Type\n2027-01-04 00:00,3,H\n2027-01-04 12:30,3.1,H\n2027-01-04 18:40,0.2,L"
    assert read(text, **PLAIN)[0]["time"][:2] == ["2027-01-04T00:00:00Z", "2027-01-04T12:30:00Z"]


def test_a_current_in_knots_with_compass_points():
    series = read("time;Current speed [kts];Set\n2027-01-04 06:00;1,8;NNE", "current", tz="UTC")[0]
    assert (series["speed_m_s"], series["to_deg"]) == ([0.926], [22.5])


def test_the_file_overrules_an_option_and_says_so(keelroom, tmp_path):
    (tmp_path / "levels.csv").write_text("Time (GMT),Level (cm)\n2027-01-04 06:00,120")
    result = keelroom("read", "water-level", tmp_path / "levels.csv", "--unit", "m", "--datum-offset-m", -0.2)
    assert (json.loads(result.stdout)["level_m"], codes(json.loads(result.stdout))) == ([1.0], {"option_overruled"})


def test_too_many_rows_are_refused():
    with pytest.raises(TooLargeError, match="100,000 rows"):
        read("time,level\n" + "2027-01-04 06:00,1\n" * 100_001, **PLAIN)


def test_a_sheet_with_a_cell_in_its_far_corner_is_refused():
    book, file = Workbook(), io.BytesIO()
    book.active["A1"], book.active["XFD90000"] = "time", 1
    book.save(file)
    with pytest.raises(TooLargeError, match="cells"):
        read(file.getvalue(), **PLAIN)


def test_the_command_takes_a_ports_gauge_as_an_upload_does(keelroom, tmp_path):
    port = (ROOT / "service/ports/tidewater.toml").read_text()
    gauge = '\n[[gauges]]\nid = "quay"\nunit = "cm"\ntime_zone = "Europe/Warsaw"\ndatum_offset_m = -5\n'
    (tmp_path / "tidewater.toml").write_text(port + gauge)
    (tmp_path / "levels.csv").write_text("time,level\n2027-01-04 06:00,620")
    arguments = tmp_path / "levels.csv", "--port", "tidewater", "--gauge", "quay"
    result = keelroom("read", "water-level", *arguments, KEELROOM_PORTS_DIR=str(tmp_path))
    assert json.loads(result.stdout) == {"time": ["2027-01-04T05:00:00Z"], "level_m": [1.2], "warnings": []}
    assert "Added to each height: -5 m (from the gauge)." in result.stderr
