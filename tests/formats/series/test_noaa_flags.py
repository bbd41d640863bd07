"""The flags' order and meanings are those of the CO-OPS API's response help."""

import json
import re

import pytest

from tests.formats.series.support import hourly, read

KINDS = {"water_level": ("level_m", "m"), "wind": ("speed_m_s", "m/s"), "visibility": ("visibility_m", "m")}


def kept(kind, values, flags):
    """Only the second reading has the flags, if there are several."""
    clear = ",".join("0" * len(flags.split(",")))
    rows = [
        {"t": f"2027-01-04 0{hour}:00", "f": flags if hour == 1 or len(values) == 1 else clear}
        | ({"s": value, "d": 250, "dr": "WSW", "g": value} if kind == "wind" else {"v": value})
        for hour, value in enumerate(values)
    ]
    column, unit = KINDS[kind]
    series, codes = read(
        json.dumps({"data": rows}), kind, tz="UTC", unit=unit, **{"datum_offset_m": 0} if kind == "water_level" else {}
    )
    assert "rows_flagged" in codes
    return series[column]


@pytest.mark.parametrize(
    ("kind", "flags", "usual", "worse", "better"),
    [
        *(("water_level", flags, 1, 0.2, 1.8) for flags in ("0,0,1,0", "3,0,0,1", "0,0,1,1", "0,1")),
        *(("wind", flags, 8, 24, 1) for flags in ("1,0", "0,1")),
        *(("visibility", flags, 8000, 200, 10_000) for flags in ("0,1,0", "0,0,1")),
    ],
)
def test_a_fast_or_extreme_reading_counts_on_the_dangerous_side_only(kind, flags, usual, worse, better):
    assert kept(kind, [usual, worse, usual], flags) == [usual, worse, usual]
    assert kept(kind, [usual, worse], flags) == [usual, worse]
    assert kept(kind, [usual, better, usual], flags) == [usual, usual]


def test_a_flat_line_stays_out_and_fog_that_fills_the_file_counts():
    assert kept("water_level", [1, 0.2, 1], "0,1,1,0") == [1, 1]
    assert kept("visibility", [100], "0,1,0") == [100]


def test_the_csv_has_a_column_for_each_flag_and_a_gust_alone_may_be_the_danger():
    head = "Date Time, Water Level, Sigma, O or I (for verified), F, R, L, Quality"
    rows = ("1,0.1,0,0,0,0,p", "0.5,0.1,0,0,1,0,p", "0.4,0.1,0,1,0,1,p", "1.6,0.1,0,0,0,1,p", "1,0.1,0,0,0,0,p")
    text = hourly(head, *rows)
    for saved in (text, text.lower(), re.sub(r"(?<=,)([01])(?=,)", r"\1.0", text)):
        assert read(saved, tz="UTC", unit="m", datum_offset_m=0)[0]["level_m"] == [1, 0.5, 1]
    squall = hourly("Date Time, Speed, Direction, Direction, Gust, X, R", "8,250,WSW,9,0,0", "7,300,WNW,25,0,1")
    series = read(squall, "wind", tz="UTC", unit="m/s")[0]
    assert (series["gust_m_s"], series["from_deg"]) == ([9, 25], [250, 300])
