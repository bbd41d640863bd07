"""High and low waters: a day's in one row, one that is lost, and one in the repeated hour."""

import json
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from service.errors import RefusedError
from service.formats.series.values.extremes import by_rhythm
from tests.formats.series.support import PLAIN, read, read_file, workbook
from tests.support.shared import reference

TIDES = [
    *(("04", "05:10", 3.0), ("04", "11:22", 0.8), ("04", "17:35", 3.1), ("04", "23:47", 0.7)),
    *(("05", "06:00", 2.9), ("05", "12:12", 0.9), ("05", "18:25", 3.0)),
]
ONE_A_ROW = "Date,Time,Height\n" + "\n".join(f"2040-01-{day},{clock},{level}" for day, clock, level in TIDES)
IN_PAIRS = "2040-01-04,05:10,3.0,11:22,0.8,17:35,3.1,23:47,0.7\n2040-01-05,06:00,2.9,12:12,0.9,18:25,3.0,,"


@pytest.mark.parametrize(
    "data",
    [
        f"Date,Time 1,Height 1 (m),Time 2,Height 2 (m),Time 3,Height 3 (m),Time 4,Height 4 (m)\n{IN_PAIRS}",
        f"Date,HW1 time,HW1 m,LW1 time,LW1 m,HW2 time,HW2 m,LW2 time,LW2 m\n{IN_PAIRS}",
        f"Date,High water,m,Low water,m,High water,m,Low water,m\n{IN_PAIRS}",
        f"date,time1,height1,time2,height2,time3,height3,time4,height4\n{IN_PAIRS.replace(':', '')}",
        f"Datum;Zeit;Höhe;Zeit;Höhe;Zeit;Höhe;Zeit;Höhe\n{IN_PAIRS.replace(',', ';').replace('.', ',')}",
        "Date,1st high tide,Height,2nd high tide,Height,1st low tide,Height,2nd low tide,Height,Sunrise,Moonset\n"
        "2040-01-04,05:10,3.0,17:35,3.1,11:22,0.8,23:47,0.7,08:01,03:00\n"
        "2040-01-05,06:00,2.9,18:25,3.0,12:12,0.9,--:--,-,08:01,04:00",
        "Date,High AM,Height,High PM,Height,Low AM,Height,Low PM,Height\n"
        "2040-01-04,5:10,3.0,5:35,3.1,11:22,0.8,11:47,0.7\n2040-01-05,6:00,2.9,6:25,3.0,,,12:12,0.9",
        "Date,Tide 1,Tide 2,Tide 3,Tide 4\n"
        "2040-01-04,05:10 3.0m,11:22 0.8m,17:35 3.1m,23:47 0.7m\n2040-01-05,06:00 2.9m,12:12 0.9m,18:25 3.0m,",
        "Date,Type,Time,Height,Type,Time,Height,Type,Time,Height,Type,Time,Height\n"
        "2040-01-04,H,05:10,3.0,L,11:22,0.8,H,17:35,3.1,L,23:47,0.7\n2040-01-05,H,06:00,2.9,L,12:12,0.9,H,18:25,3.0",
        workbook(
            ["Date", *["Time", "Height"] * 4],
            [date(2040, 1, 4), time(5, 10), 3.0, time(11, 22), 0.8, time(17, 35), 3.1, time(23, 47), 0.7],
            [date(2040, 1, 5), time(6), 2.9, time(12, 12), 0.9, time(18, 25), 3.0],
        ),
    ],
    ids=range(10),
)
def test_a_days_tides_in_one_row_read_as_one_a_row_does(data):
    assert read(data, **PLAIN)[0] == read(ONE_A_ROW, **PLAIN)[0]


def test_such_a_table_needs_no_headings_either():
    assert read(IN_PAIRS, time_column="#1|#2", column="#3", **PLAIN)[0] == read(ONE_A_ROW, **PLAIN)[0]


def test_the_tides_of_two_places_are_not_mixed():
    with pytest.raises(RefusedError):
        read("Date,Time,Dover (m),Time,Calais (m)\n2040-01-04,05:10,6.0,05:58,7.1", **PLAIN)


@pytest.mark.parametrize("bad", ["11:22,0.8x!", "11:22,", "11:22,-99.9", "11:72,0.8", ",0.8"])
@pytest.mark.parametrize("table", [ONE_A_ROW, f"Date{',Time,Height' * 4}\n{IN_PAIRS}"], ids=["long", "wide"])
def test_nothing_is_filled_in_across_a_lost_low_water(table, bad):
    # The high waters on its two sides differ as much as a high and a low water do.
    time_s = read_file(table.replace("11:22,0.8", bad).replace("05:10,3.0", "05:10,1.9"), **PLAIN).series.time_s
    assert np.diff(time_s)[0] == (12 * 60 + 25) * 60
    assert np.diff(time_s)[1:].max() == 360


def test_a_sunrise_is_no_lost_tide():
    text = ONE_A_ROW.replace("Height", "Height,Event") + "\n2040-01-04,08:01,,Sunrise"
    assert read(text, **PLAIN)[0] == read(ONE_A_ROW, **PLAIN)[0]


@pytest.mark.parametrize("hour", [0, 1])
@pytest.mark.parametrize("first", [-3, 0, -6])
def test_the_rhythm_places_a_tide_in_the_repeated_hour(hour, first):
    steps = range(first, first + 7)
    times = [datetime(2027, 10, 31, hour, 30, tzinfo=UTC) + timedelta(minutes=372 * n + 50 * (n % 2)) for n in steps]
    rows = [
        f"{each.astimezone(ZoneInfo('Europe/Amsterdam')):%Y-%m-%d %H:%M},{0.5 + 2 * (n % 2)}"
        for n, each in enumerate(times)
    ]
    series = read_file("\n".join(["time,level", *rows]), **PLAIN | {"tz": "Europe/Amsterdam"}).series
    assert {each.timestamp() for each in times} <= set(series.time_s)
    assert np.interp(times[-first].timestamp(), series.time_s, series.columns["level_m"]) == 0.5 + 2 * (-first % 2)


@pytest.mark.parametrize(("station", "is_regular"), [("boston_8443970", True), ("seattle_9447130", False)])
def test_the_rhythm_never_misplaces_one_of_noaas_tides(station, is_regular):
    rows = json.loads(reference(f"tides/{station}/hilo_2026-08-15_2026-08-21.json").read_text())["predictions"]
    time_s = np.array([datetime.fromisoformat(f"{row['t']}Z").timestamp() for row in rows])
    placed = [
        (by_rhythm(np.delete(time_s, row), true_s - before_s, true_s - before_s + 3600), true_s)
        for row, true_s in enumerate(time_s)
        for before_s in (0, 3600)
    ]
    assert all(found in (None, true_s) for found, true_s in placed)
    assert (all if is_regular else any)(found for found, _ in placed)
