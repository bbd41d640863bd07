"""The same kinds of statement, in other languages and other places."""

import io
import json

import pytest
from openpyxl import Workbook
from pytest import approx

from service.errors import RefusedError
from service.passage.port import Gauge
from tests.formats.series.support import PLAIN, hourly, read, read_file

GAUGE = Gauge("land", "m", "UTC", 3.0, "ODN")


@pytest.mark.parametrize(
    ("title", "time", "level_m"),
    [
        ("Hauteurs par rapport au zéro des cartes", "14T00:00", 2),
        ("GMT + 5:30", "13T18:30", 5),
        ("UTC−03:00", "14T03:00", 5),
        ("Office hours 0800-1600 EST", "14T00:00", 5),
        ("Downloaded 15/07/2027 09:12 local time", "14T00:00", 5),
        ("Heights in metres (1 m = 3.28 ft)", "14T00:00", 5),
    ],
)
def test_a_title_that_is_understood(title, time, level_m):
    series = read(hourly(f"{title}\ntime,level", 2), gauge=GAUGE)[0]
    assert (series["time"][0][8:16], series["level_m"]) == (time, [level_m])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (hourly("Heights above the dock sill\ntime,level", 2), "DOCK SILL"),
        (hourly("Alturas sobre el cero del puerto\ntime,level", 2), "PUERTO"),
        (hourly("Alturas en codos\ntime,level", 2), "codos"),
        (hourly("Times are one hour ahead of GMT\ntime,level", 2), "ahead"),
        (hourly("Times are NOT UTC\ntime,level", 2), "NOT UTC"),
        (hourly("(all local)\ntime,level", 2), "local time"),
        (hourly("time,Tide (m) Chart", 2), "Chart"),
        (hourly("time,Water level error (m)", 0.2), "error"),
        (hourly("Wave height at the bar buoy\ntime,value", 2), "bar buoy"),
        (hourly("Station: North\ntime,level", 2, "2\nStation: South\ntime,level", 3), "South"),
        ("Date,Time,level\n2027-07-14,23:00,1\n,00:00,1", "Line 3.*new day"),
        ("Date,Time,Height (m),Time,Height (ft)\n2027-07-14,03:12,5.1,09:30,0.4", "the same headings"),
        ('{"errors": {"key": "The key is invalid"}}', "The key is invalid"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(RefusedError, match=words):
        read(text, gauge=GAUGE)


@pytest.mark.parametrize(("name", "note"), [("Levels (ft)", "Issued weekly"), ("Levels", "Heights are in feet")])
def test_a_sheets_name_and_a_sheet_of_notes_are_titles(name, note):
    book, file = Workbook(), io.BytesIO()
    book.active.title = name
    book.active.append(["time", "level"])
    book.active.append(["2027-07-14 00:00", 10])
    book.create_sheet("Notes").append([note])
    book.save(file)
    assert read(file.getvalue(), **PLAIN)[0]["level_m"] == [3.048]


def test_what_json_nests_is_read_too():
    rows = [
        {"time": f"2027-07-14 0{n}:00", "level": 10 + n, "qc": {"flag": flag}} for n, flag in enumerate(["good", "bad"])
    ]
    assert read(json.dumps({"station": {"unit": {"name": "feet"}}, "data": rows}), **PLAIN)[0]["level_m"] == [3.048]


@pytest.mark.parametrize(
    ("head", "row", "to_deg"),
    [
        ("Ebb is positive. Flood sets 220, ebb sets 040\ntime,Current (m/s)", "1", 40),
        ("Flood sets 220\ntime,Current (m/s),Phase", "1,ebb", 40),
        ("time,East velocity (m/s),North velocity (m/s)", "0.6,0.8", 36.87),
    ],
)
def test_which_way_a_current_sets(head, row, to_deg):
    series = read(hourly(head, row), "current", tz="UTC")[0]
    assert (series["speed_m_s"], series["to_deg"]) == ([1], [approx(to_deg, abs=0.01)])


def test_a_title_may_give_gusts_a_unit_of_their_own():
    series = read(hourly("Wind in m/s; gusts in km/h\ntime,Wind,Gust", "5,36"), "wind", tz="UTC")[0]
    assert (series["speed_m_s"], series["gust_m_s"]) == ([5], [10])


def test_a_title_in_which_no_word_is_known_is_said_to_be_unused():
    assert read_file(hourly("Время московское\ntime,level", 2), **PLAIN).understood.unused == ("Время московское",)
