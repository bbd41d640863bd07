"""What a file says beside its figures: in titles, in further columns and in headings' remarks."""

import io

import pytest
from openpyxl import Workbook

from service.errors import RefusedError
from service.formats.ships.lists import ShipList
from service.passage.port import Gauge
from tests.formats.series.support import PLAIN, read, workbook

WARSAW = PLAIN | {"tz": "Europe/Warsaw"}
MSL_GAUGE = Gauge("model", datum_offset_m=2, datum="MSL")


@pytest.mark.parametrize(
    ("text", "utc"),
    [
        ("Time zone: UTC\ntime,level\n2027-07-14 13:00,1", "13:00"),
        ("All times are GMT\ntime,level\n2027-07-14 13:00,1", "13:00"),
        ("Time zone,UTC+3\ntime,level\n2027-07-14 13:00,1", "10:00"),
        ("Times in Europe/London\ntime,level\n2027-07-14 13:00,1", "12:00"),
        ("Times are GMT, adjusted for summer time\ntime,level\n2027-07-14 13:00,1", "11:00"),
        ("Printed 09:00 UTC\ntime,level\n2027-07-14 13:00,1", "11:00"),
        ("time,zone,level\n2027-07-14 13:00,UTC,1", "13:00"),
        ("time,zone,level\n2027-07-14T13:00+01:00,UTC+1,1", "12:00"),
        ("date,time,AM/PM,level\n14/07/2027,1:00,PM,1", "11:00"),
    ],
)
def test_the_time_is_read_as_the_file_states_it(text, utc):
    assert read(text, **WARSAW)[0]["time"] == [f"2027-07-14T{utc}:00Z"]


def test_each_row_may_have_its_own_zone():
    series = read("time,zone,level\n2027-10-31 02:30,CEST,1\n2027-10-31 02:30,CET,1", **PLAIN)[0]
    assert series["time"] == ["2027-10-31T00:30:00Z", "2027-10-31T01:30:00Z"]


def test_a_tide_tables_zone_number_has_no_sure_sign():
    text = "Time Zone -0100\ntime,level (m)\n2027-07-14 13:00,1"
    assert read(text, **PLAIN)[1] == {"zone_unclear"}
    with pytest.raises(RefusedError, match="east or west"):
        read(text, gauge=Gauge("a", time_zone="UTC", datum_offset_m=0))


def test_a_date_that_is_printed_once_holds_for_the_rows_below_it():
    series = read("date,time,level\n2027-07-14,22:00,1\n,23:00,1\n2027-07-15,00:00,1\n,01:00,1", **PLAIN)[0]
    assert [each[8:13] for each in series["time"]] == ["14T22", "14T23", "15T00", "15T01"]


def test_a_unit_in_the_title_overrules_the_option():
    series, noticed = read("Heights in feet\ntime,height\n2027-07-14 13:00,10", **PLAIN)
    assert (series["level_m"], noticed) == ([3.048], {"option_overruled"})


@pytest.mark.parametrize(
    ("head", "level_m"),
    [
        ("time,Height above chart datum (m)", 0.3),
        ("time,Height (m CD)", 0.3),
        ("Datum: Chart Datum\ntime,Height (m)", 0.3),
        ("Heights in metres above Chart Datum\ntime,Height", 0.3),
        ("Mean sea level is 2.0 m above chart datum\ntime,Height (m)", 2.3),
        ("Lat 53.9 N\ntime,Height (m MSL)", 2.3),
    ],
)
def test_the_gauges_offset_is_added_only_to_levels_on_its_datum(head, level_m):
    assert read(f"{head}\n2027-07-14 13:00,0.3", tz="UTC", gauge=MSL_GAUGE)[0]["level_m"] == [level_m]


@pytest.mark.parametrize(
    ("kind", "heading", "words"),
    [
        ("water_level", "Height (m LAT)", "above LAT"),
        ("water_level", "Level (m ODN)", "above ODN"),
        ("water_level", "Level (m below CD)", "heights above their datum"),
        ("current", "Current (Bft)", "not a unit of speed"),
    ],
)
def test_a_scale_that_cannot_be_used_is_refused(kind, heading, words):
    with pytest.raises(RefusedError, match=words):
        read(f"time,{heading}\n2027-07-14 13:00,3", kind, tz="UTC", gauge=MSL_GAUGE)


def test_tide_and_surge_together_go_before_the_tide():
    assert read("time,Tide (m),Surge (m),Total (m)\n2027-07-14 13:00,2,-0.5,1.5", **PLAIN)[0]["level_m"] == [1.5]


@pytest.mark.parametrize("heading", ["Event", "Tide", "What"])
def test_high_and_low_waters_are_known_under_any_heading(heading):
    series = read(f"time,Height (m),{heading}\n2027-07-14 00:00,4,High Tide\n2027-07-14 06:00,0,Low Tide", **PLAIN)[0]
    assert series["level_m"][series["time"].index("2027-07-14T02:00:00Z")] == 3


@pytest.mark.parametrize(
    ("kind", "head", "row", "bearing"),
    [
        ("current", "Wind speed (kn),Direction,Current speed (kn),Set", "20,90,1.5,270", 270),
        ("current", "Wind speed (kn),Direction,Current speed (kn),Direction", "20,90,1.5,270", 270),
        ("current", "Wind speed (kn),Direction,Current speed (kn)", "20,90,1.5", None),
        ("current", "Speed (kn),Direction (from)", "1,90", 270),
        ("wind", "Wind (kn),Wind direction (deg to)", "1,270", 90),
        ("wind", "Wind (kn),Direction (degrees relative to north)", "1,270", 270),
        ("wind", "Wind (kn),Direction", "0,calm", None),
    ],
)
def test_a_bearing_is_that_of_its_own_quantity_and_sense(kind, head, row, bearing):
    series = read(f"time,{head}\n2027-07-14 13:00,{row}", kind, tz="UTC")[0]
    assert series.get("to_deg" if kind == "current" else "from_deg", [None]) == [bearing]


def test_a_second_sheet_of_readings_is_not_passed_over_in_silence():
    book, file = Workbook(), io.BytesIO()
    for month, sheet in enumerate([book.active, book.create_sheet()], 1):
        sheet.append(["time", "level"])
        sheet.append([f"2027-0{month}-14 06:00", 1])
    book.save(file)
    assert read(file.getvalue(), **PLAIN)[1] == {"sheet_ignored"}


def test_a_formula_without_a_result_is_not_passed_over_in_silence():
    ships = ShipList(workbook(["name", "beam", "draft"], ["A", 32, "=6*2"]))
    assert [(notice.code, "C2" in notice.message) for notice in ships.notices] == [("formula_not_calculated", True)]


def test_a_ship_may_be_called_total_and_give_its_draught_in_feet_and_inches():
    text = "Name;Type;Draft (ft);Channel depth;Tide height (m)\nTOTAL;Tanker;39' 6\";12.5;-1.5\nTotal;;39.5;;"
    (row,) = ShipList(text.encode())
    assert row.request == {
        "ship": {"name": "TOTAL", "type": "tanker", "draught_m": 12.0396},
        "site": {"depth_m": 12.5, "water_level_m": -1.5},
    }
