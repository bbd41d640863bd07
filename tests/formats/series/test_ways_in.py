"""Options that let any table in, and one refusal for all that are needed."""

import pytest

from service.errors import RefusedError
from tests.formats.series.support import PLAIN, hourly, read, workbook

TIMES = ["2027-07-14T00:00:00Z", "2027-07-14T01:00:00Z"]


@pytest.mark.parametrize(
    ("data", "time_column", "column"),
    [
        ("14.07.2027 00:00;1,1\n14.07.2027 01:00;1,2", "#1", "#2"),
        ("Gauge export\n# made 2027\n2027-07-14 00:00\t1.1\n2027-07-14 01:00\t1.2", "#1", "#2"),
        ("2027-07-14 00:00  1.1\n2027-07-14 01:00 1.2", "#1|#2", "#3"),
        ("2027 7 14 0 0 1.1\n2027 7 14 1 0 1.2", "#1|#2|#3|#4|#5", "#6"),
        ("A7,1.1,good,2027-07-14T00:00\nA7,1.2,good,2027-07-14T01:00", "#4", "#2"),
        ("時刻,潮位\n2027-07-14 00:00,1.1\n2027-07-14 01:00,1.2", "#1", "#2"),
        (workbook(["2027-07-14 00:00", 1.1], ["2027-07-14 01:00", 1.2]), "#1", "#2"),
        ("2027-07-13 23:00,NaN\n2027-07-14 00:00,1.1E+00\n2027-07-14 01:00,1.2E+00", "#1", "#2"),
    ],
    ids=range(8),
)
def test_columns_by_number_need_no_headings(data, time_column, column):
    series, _ = read(data, time_column=time_column, column=column, **PLAIN)
    assert (series["time"], series["level_m"]) == (TIMES, [1.1, 1.2])


def test_each_field_may_be_named():
    text = hourly("", "200,9,1.5", "210,8,1.6")
    series, _ = read(text, "waves", column="#4|period_s=#3|from_deg=#2", **PLAIN)
    assert (series["height_m"], series["period_s"], series["from_deg"]) == ([1.5, 1.6], [9, 8], [200, 210])
    with pytest.raises(RefusedError, match=r'"tp" is not a field.*period_s'):
        read(text, "waves", column="#4|tp=#3", **PLAIN)


@pytest.mark.parametrize(
    ("layout", "first", "second"),
    [
        ("%d%b%Y:%H%M", "14JUL2027:0000", "14JUL2027:0100"),
        ("%Y/%j %H", "2027/194 24", "2027/195 01"),
        ("%y%m%d_%H%M%z", "270714_0200+0200", "270714_0100Z"),
        ("days since 1899-12-30", "46582", "46582.0416667"),
        ("hours since 2027-07-01 02:00 +02:00", "312", "313"),
    ],
)
def test_a_time_format(layout, first, second):
    for head, columns in (("time,level\n", {}), ("", {"time_column": "#1", "column": "#2"})):
        assert read(f"{head}{first},1.1\n{second},1.2", time_format=layout, **columns, **PLAIN)[0]["time"] == TIMES


@pytest.mark.parametrize("layout", ["%d.%m. %H:%M", "%Y-%m-%d %I:%M", "%Y-%m-%d %H:%M %Z", "%Y-%m-%d %H:%m", "dd/mm"])
def test_a_format_that_would_lose_part_of_the_time_is_refused(layout):
    with pytest.raises(RefusedError, match="The time format"):
        read(hourly("time,level", 1.1), time_format=layout, **PLAIN)


def test_a_no_data_value_however_it_is_written():
    series, codes = read(hourly("time,level", 1.1, "0.000", "0", "dry", 1.2), no_data="0|DRY", **PLAIN)
    assert (series["level_m"], codes) == ([1.1, 1.2], set())


def test_one_refusal_names_all_that_is_missing():
    with pytest.raises(RefusedError, match=r"--date-order.*--tz.*--column.*--datum-offset-m.*--unit"):
        read("time,level 1,level 2\n03/04/2027 06:00,110,120\n03/04/2027 07:00,120,130")


def test_it_asks_for_nothing_that_the_file_states():
    with pytest.raises(RefusedError) as refusal:
        read(hourly("time,level (m CD)", 1.1))
    assert [word for word in ("--tz", "--unit", "--datum") if word in str(refusal.value)] == ["--tz"]


@pytest.mark.parametrize(
    ("text", "name"),
    [("[IDT;*DIF*;A;;20270105]\n[W3H]", "DIA"), ('{"t": 1}\n{"t": 2}', "JSON Lines"), ("ncols 2\nnrows 2", "ESRI")],
)
def test_a_refusal_names_the_format(text, name):
    with pytest.raises(RefusedError, match=name):
        read(text, **PLAIN)


def test_a_title_in_square_brackets_is_no_json():
    assert read(hourly("[Example harbour]\ntime,level", 1.1), **PLAIN)[0]["level_m"] == [1.1]


def test_a_date_an_hour_and_a_minute_need_their_format():
    text, options = "2027-07-14,0,0,1.1\n2027-07-14,1,0,1.2", {"time_column": "#1|#2|#3", "column": "#4", **PLAIN}
    with pytest.raises(RefusedError, match="--time-format"):
        read(text, **options)
    assert read(text, time_format="%Y-%m-%d %H %M", **options)[0]["time"] == TIMES
