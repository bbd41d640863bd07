"""One bad row is left out. A file that is wrong throughout is refused."""

import pytest

from service.errors import RefusedError
from tests.formats.series.support import PLAIN, hourly, read, read_file


@pytest.mark.parametrize(
    "row",
    [
        *("2027-07-14 01:00,E-12", "2027-07-14 01:00,655.35", "2027-07-14 01:00,1,2", "2027-07-14 25:00,1.2"),
        *("2027-02-30 01:00,1.2", "2027-07", "1899-12-30 00:00,1.2", "45.07.2027 01:00,1.2"),
    ],
)
def test_it_is_left_out_and_named(row):
    file = read_file(f"time,level\n2027-07-14 00:00,1.1\n{row}\n2027-07-14 02:00,1.3", **PLAIN)
    assert file.series.columns["level_m"].tolist() == [1.1, 1.3]
    assert [notice.message[:6] for notice in file.notices] == ["Line 3"]
    assert (file.understood.rows, file.understood.rows_missing) == (3, 1)


def test_a_bad_direction_does_not_cost_the_speed():
    series, _ = read(hourly("time,wind (m/s),direction", "9,200", "25,2O0", "9,200"), "wind", tz="UTC")
    assert (series["speed_m_s"], series["from_deg"]) == ([9, 25, 9], [200, None, 200])


def test_a_last_row_that_is_cut_short():
    text = "time,level\n2027-07-14T00:00Z,1.1\n2027-07-14T01:00Z,1.2\n2027-07-14T02:00"
    assert read(text, unit="m", datum_offset_m=0)[0]["level_m"] == [1.1, 1.2]
    ndbc = "#YY MM DD hh mm WDIR WSPD\n#yr mo dy hr mn degT m/s\n2027 07 14 02 00 90 5\n2027 07 14 01 00 90 6\n2027 07"
    assert read(ndbc, "wind")[0]["speed_m_s"] == [6, 5]


def test_a_date_without_its_time_is_not_midnight():
    text = "date,time,level\n2027-07-14,,\n,05:00,1.1\n2027-07-14,,1.2\n,07:00,1.3"
    assert read(text, **PLAIN)[0]["time"] == ["2027-07-14T05:00:00Z", "2027-07-14T07:00:00Z"]


@pytest.mark.parametrize(
    "cells", [(5, 10, 12, 8, 120), (24.5, 26.5, 28.5, 29.5, 30.5), (1.5, "a", "b", "c", 1.5, 1.5, 1.5, 1.5)]
)
def test_a_wrong_unit_or_many_bad_rows_still_stop_the_file(cells):
    with pytest.raises(RefusedError, match="Line"):
        read(hourly("time,level", *cells), **PLAIN)


def test_a_date_that_fits_only_the_other_order_is_no_bad_row():
    text = "time,level\n" + "\n".join(f"01/{day:02}/2027 06:00,1.5" for day in range(1, 14))
    with pytest.raises(RefusedError, match="01/13/2027"):
        read(text, date_order="dmy", **PLAIN)


def test_a_reading_in_the_repeated_hour_does_not_stop_a_long_series():
    rows = [f"2027-10-30 {hour}:00,1.5" for hour in range(12, 24)] + ["2027-10-31 02:00,1.5"]
    series, codes = read("\n".join(["time,level", *rows]), **PLAIN | {"tz": "Europe/Amsterdam"})
    assert (len(series["time"]), codes) == (12, {"line_skipped"})


@pytest.mark.parametrize("row", ["9,c#,good", "9,m,goo"])
def test_one_garbled_unit_or_flag(row):
    series, codes = read(hourly("time,level,unit,quality", *["1.5,m,good"] * 10, row), tz="UTC", datum_offset_m=0)
    assert series["level_m"] == [1.5] * 10
    assert codes & {"line_skipped", "rows_flagged"}
