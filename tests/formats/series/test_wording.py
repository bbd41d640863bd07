"""Every word of a used heading, of a title and of a qualifying column is understood, or stops the file."""

import re

import pytest
from pytest import approx

from service.errors import RefusedError
from service.passage.port import Gauge
from tests.formats.series.support import PLAIN, hourly, read, read_file

ODN_GAUGE = Gauge("land", "m", "UTC", 3.0, "ODN")


def level(head, row="2", **options):
    return read(hourly(head, row), **options)[0]["level_m"][0]


@pytest.mark.parametrize(
    ("head", "row"),
    [
        *(
            (f"time,{heading}", "2")
            for heading in ("Tide ft CD", "Height [feet MLLW]", "ftLAT level", "levelFeet", "WL_FT")
        ),
        ("time,Height in feet above chart datum", "2"),
        ("time,Gage height (ft)", "2"),
        ("time,level,UoM", "2,feet"),
        ("time,level,anything", "2,ft"),
        ("time,level,Notes", "2,feet above MLLW"),
        ("time,level\nUTC,ft MLLW", "2"),
        *((f"{title}\ntime,level", "2") for title in ("Units: Feet", "Unit,ft", "Tide heights (ft)", "Units: English")),
        ("All levels are given in decimal feet\ntime,level", "2"),
        ("Wave heights in metres; tide in feet\ntime,level", "2"),
        ("Station,Unit,Datum\nNorth,ft,MLLW\ntime,level", "2"),
        ("time,level", "2\nNote: heights are in feet"),
        ("time,level (in)", "24"),
    ],
)
def test_feet_are_feet_wherever_the_file_says_so(head, row):
    assert level(head, row, **PLAIN) == 0.6096


@pytest.mark.parametrize(
    "head",
    [
        *(
            f"time,{each}"
            for each in ("Water level 1", "Observed tide", "Wasserstand [m ü. NHN]", "WaterLevel_m", "m CD")
        ),
        *(
            f"time,{each}"
            for each in ("Current water level (m)", "Radar level (m)", "Tide gauge (m)", "Hauteur (m)", "H")
        ),
        *(f"time,{each}" for each in ("Water level at Dover (m)", "Cuxhaven water level (m)", "6 min water level")),
        "West Pier, Foot of Ferry Road\nLatitude 51.1 N, 300 ft from the light\nPrinted 09:00 CET\ntime,level",
        "Layout: DD/MM/YYYY\nHorizontal datum: WGS84\nMHWS 5.2 m\ntime,level",
        "Water levels in Rotterdam\nHigh water times in January\nDatum: 14.07.2027\ntime,level",
    ],
)
def test_words_that_change_nothing_change_nothing(head):
    series = read(hourly(head, "2"), **PLAIN)[0]
    assert (series["time"], series["level_m"]) == (["2027-07-14T00:00:00Z"], [2])


@pytest.mark.parametrize(
    ("head", "row", "quoted"),
    [
        ("time,Level (codos)", "2", "codos"),
        ("time,Level (0.1 m)", "2", "0.1"),
        ("time,level x100 (m)", "2", "x100"),
        ("time,Level (m) (ft)", "2", "ft"),
        ("time,Reservoir level (m)", "2", "Reservoir"),
        ("time,water level wobble (m)", "2", "wobble"),
        ("time,Tidal range (m)", "2", "Tidal range"),
        ("time,Observed - predicted (m)", "2", "Observed"),
        ("time,Water depth (m)", "12", "Water depth"),
        ("time,Max level (m)", "2", "Max level"),
        ("time,swell_wave_height (m)", "2", "swell_wave_height"),
        ("time,Height (m),Period (s)", "2,8", "Height"),
        ("time,Parameter,Value", "Water temperature,12", "Value"),
        ("Air gap at the bridge\ntime,Height (m)", "2", "Air gap"),
        ("Significant wave height\ntime,value", "2", "wave height"),
        ("Units: ells\ntime,level", "2", "ells"),
        ("Heights in tenths of a foot\ntime,level", "2", "tenths"),
        ("Levels in metres below the quay\ntime,level", "2", "below"),
        ("time (XYT),level", "2", "XYT"),
        ("Time zone: ship's\ntime,level", "2", "ship's"),
        ("time,level,Quality", "2,K\n2027-07-14 01:00,2,J", '"K", "J"'),
        ("time,level (m)", "2\ntime,level (ft)\n2027-07-14 01:00,6", "table"),
    ],
)
def test_what_is_not_understood_stops_the_file_and_is_quoted(head, row, quoted):
    with pytest.raises(RefusedError, match=re.escape(quoted)):
        level(head, row, **PLAIN)


@pytest.mark.parametrize(
    "text",
    [
        hourly("time,water level wobble (m)", "2"),
        hourly("time,Level north quay (m) as logged by the second of the two loggers,Level south quay (m)", "2,3"),
        hourly("time,level,level", "2,3"),
        hourly("Units: ells\ntime,level", "2"),
        hourly("time,level,Sensor", "2,radar", "3,pressure"),
        hourly("time,level,Messpunkt", "2,A", "3,B", "2,A"),
        hourly("time,level,QC", "2,0", "3,1"),
        hourly("start,level,end", "2,2027-07-15 00:00"),
    ],
)
def test_what_a_refusal_offers_can_be_pasted_into_its_option(text):
    with pytest.raises(RefusedError) as refusal:
        read(text, **PLAIN)
    option, value = re.search(r'--(column|time-column|where|ignore)[^"]*"([^"]+)"', str(refusal.value)).groups()
    assert read(text, **PLAIN, **{option.replace("-", "_"): value})[0]["level_m"][0] == 2


@pytest.mark.parametrize(
    ("head", "tz", "utc"),
    [
        ("Time (LST),level", "America/New_York", "14T05"),
        ("Time (LST/LDT),level", "America/New_York", "14T04"),
        ("Tijd (NL tijd),level", "UTC", "13T22"),
        ("time_pst,level", "UTC", "14T08"),
        ("Time (PST),level", "Asia/Manila", "13T16"),
        ("Zeit MEZ,level", "UTC", "13T23"),
        ("Local time (UTC+10),level", "UTC", "13T14"),
        ("Date/time GMT/BST,level", "UTC", "13T23"),
        ("Sydney time,level", "UTC", "13T14"),
        ("timestamp [+02:00],level", "UTC", "13T22"),
        ("Zeitzone;MESZ\ntime,level", "UTC", "13T22"),
        ("All times AEST\ntime,level", "UTC", "13T14"),
        ("Tide table (EST)\ntime,level", "UTC", "14T05"),
        ("Times are in local standard time\ntime,level", "Europe/Dublin", "14T00"),
        ("Times are UT; add one hour for summer time\ntime,level", "Europe/London", "14T00"),
        ("Time zone: Central\ntime,level", "America/Chicago", "14T05"),
    ],
)
def test_the_zone_is_the_files_own(head, tz, utc):
    assert read(hourly(head, "2"), **PLAIN | {"tz": tz})[0]["time"][0][8:13] == utc


@pytest.mark.parametrize(
    "head", ["Time (LST/LDT),level", "Time (LST),level", "local_time,level", "Times are local\ntime,level"]
)
def test_local_time_is_never_utc(head):
    with pytest.raises(RefusedError, match="local time, not UTC"):
        read(hourly(head, "2"), gauge=ODN_GAUGE)


@pytest.mark.parametrize(
    ("head", "row", "level_m"),
    [
        *(
            (f"time,{each}", "2", 2)
            for each in ("Level mACD", "level_mcd", "Height (m above Chart Datum)", "Pegel (m SKN)")
        ),
        *((f"time,{each}", "2", 5) for each in ("Level (mAOD)", "Level (m OD)", "Level (m above datum)", "Level")),
        ("Vertical datum = CD\ntime,level", "2", 2),
        ("Tide heights (m CD)\ntime,level", "2", 2),
        ("Levels relative to Ordnance Datum, which is 3 m above chart datum\ntime,level", "2", 5),
        ("Chart datum is 3 m below ODN\ntime,level", "2", 5),
        ("time,level,Datum", "2,CD", 2),
        ("time,level,measure", "2,E1-level-15_min-mACD", 2),
    ],
)
def test_the_gauges_offset_is_for_its_own_datum(head, row, level_m):
    assert level(head, row, gauge=ODN_GAUGE) == level_m


@pytest.mark.parametrize(
    ("head", "row", "datum"),
    [
        *((f"Datum: {name}\ntime,level", "2", name) for name in ("STND", "MHHW", "MTL", "IGLD", "XYZ")),
        ("Heights above Kronstadt\ntime,level", "2", "KRONSTADT"),
        ("Reference level,Amsterdam\ntime,level", "2", "AMSTERDAM"),
        ("time,Level (m BHS77)", "2", "BHS77"),
        ("time,Level above Poolbeg (m)", "2", "POOLBEG"),
        ("time,level,Referentievlak", "2,NAP", "NAP"),
    ],
)
def test_another_datum_is_refused_until_the_gauge_has_it(head, row, datum):
    with pytest.raises(RefusedError, match=f"above {datum}"):
        level(head, row, gauge=ODN_GAUGE)
    assert level(head, row, gauge=ODN_GAUGE._replace(datum=datum.title())) == 5


def test_the_datum_that_was_asked_for_is_held_against_the_gauge():
    with pytest.raises(RefusedError, match="above MLLW"):
        level("time,level", gauge=ODN_GAUGE, datum="mllw")


@pytest.mark.parametrize(
    ("heading", "good", "bad"),
    [
        ("Quality", "Good", "Suspect"),
        ("status", "OK", "sensor fault"),
        ("QC", "1", "4"),
        ("qc_flag", "0", "9"),
        ("Flag", "0", "1"),
        ("Flag", "", "X"),
        ("valid", "true", "false"),
        ("Valid", "1", "0"),
        ("Remarks", "", "Gauge faulty"),
        ("Güte", "gut", "schlecht"),
        ("KWALITEITSOORDEEL_CODE", "Normale waarde", "Hiaat waarde"),
        ("f", '"1,0,0,0"', '"0,1,1,1"'),
    ],
)
def test_a_flagged_row_is_missing_and_counted(heading, good, bad):
    file = read_file(hourly(f"time,level,{heading}", f"1,{good}", f"1.9,{bad}", f"1.2,{good}"), **PLAIN)
    assert file.series.columns["level_m"].tolist() == [1, 1.2]
    assert (file.understood.rows_missing, "flags 1 of" in file.notices[0].message) == (1, True)


def test_a_title_may_say_what_the_codes_mean():
    assert read(hourly("QC: 1 = bad, 2 = good\ntime,level,QC", "1.9,1", "1,2"), **PLAIN)[0]["level_m"] == [1]


def test_a_quality_column_is_about_its_own_quantity():
    text = hourly("time,Level,Level QC,Temperature,Temperature QC", "1,1,12,4", "1.1,4,12,1")
    assert read(text, **PLAIN)[0]["level_m"] == [1]


@pytest.mark.parametrize("cell", ["1.9M", "1.9T", "1.9*", "1.9 E"])
def test_a_letter_on_a_number_flags_it(cell):
    series, noticed = read(hourly("time,level", "1", cell, "1.2"), **PLAIN)
    assert (series["level_m"], noticed) == ([1, 1.2], {"rows_flagged"})


@pytest.mark.parametrize("unit", ["m", "cm", "mm", "ft"])
@pytest.mark.parametrize(
    "filler", ["-99", "-99.0", "-999.9", "9999", "-32768", "1e20", "9.96921e+36", "N/A", "***", "NaN", "missing"]
)
def test_fillers_are_missing_even_several_in_a_row(unit, filler):
    real = {"m": "2", "cm": "200", "mm": "2000", "ft": "7"}[unit]
    assert len(read(hourly(f"time,level ({unit})", real, filler, filler, real), **PLAIN)[0]["time"]) == 2


def test_a_low_water_of_minus_99_centimetres_is_no_filler():
    assert read(hourly("time,level (cm)", -20, -75, -99, -80), **PLAIN)[0]["level_m"] == [-0.2, -0.75, -0.99, -0.8]


def test_a_surge_counts_where_it_lowers_the_tide():
    series, noticed = read(hourly("time,Predicted,Surge", "2,0.3", "2,-0.4"), **PLAIN)
    assert (series["level_m"], noticed) == ([2, 1.6], {"surge_beside_tide"})
    assert read(hourly("time,Observed,Residual", "2,-0.4"), **PLAIN)[0]["level_m"] == [2]


def test_measured_rows_are_handed_over_apart():
    wide = hourly("time,Observed,Predicted", "1.1,1", "1.3,1.2", ",1.4")
    long = "time,level,type\n" + "\n".join(
        f"2027-07-14 0{hour}:00,{value},{word}"
        for hour, value, word in [
            (0, 1, "forecast"),
            (0, 1.1, "obs"),
            (1, 1.2, "forecast"),
            (1, 1.3, "obs"),
            (2, 1.4, "forecast"),
        ]
    )
    for file in (read_file(wide, **PLAIN), read_file(long, **PLAIN)):
        levels = [each.columns["level_m"].tolist() for each in (file.series, file.observed, file.predicted)]
        assert levels == [[1.1, 1.3, 1.4], [1.1, 1.3], [1, 1.2, 1.4]]


@pytest.mark.parametrize(
    "text",
    [
        "Mätning,level\n2027-07-14 06:30,2",
        ",level\n2027-07-14 06:30,2",
        "Dag,Klockan,level\n14.07.2027,06:30,2",
        "Year,Month,Day,Hour,Minute,level\n2027,7,14,6,30,2",
        "Issued,Valid,level\n2027-07-13 12:00,2027-07-14 06:30,2",
        "Time (local),Time (UTC),level\n2027-07-14 08:30,2027-07-14 06:30,2",
        "Date (mm/dd/yyyy),Time,level\n07/14/2027,0630,2",
        "Station,Start,Latitude\nNorth,2027-07-01,54.1\n\nwhen,level\n202707140630,2",
    ],
)
def test_the_time_is_found_by_its_content(text):
    assert read(text, **PLAIN)[0] == {"time": ["2027-07-14T06:30:00Z"], "level_m": [2]}


@pytest.mark.parametrize("marks", [[""] * 6, [",HW", ",HW", ",LW", ",HW", ",HW", ",LW"]])
def test_double_high_waters_are_filled_in_with_marks_or_without(marks):
    rows = ["00:10,4.4", "02:14,4.2", "06:14,0.6", "12:38,4.5", "14:41,4.3", "18:44,0.7"]
    text = "\n".join(
        [
            f"time,height{marks[0] and ',event'}",
            *(f"2027-07-14 {row}{mark}" for row, mark in zip(rows, marks, strict=True)),
        ]
    )
    series = read(text, **PLAIN)[0]
    levels = dict(zip(series["time"], series["level_m"], strict=True))
    # A quarter of the way down: 2.4 + 1.8 cos 45°. A straight line would give 3.3.
    assert (levels["2027-07-14T03:14:00Z"], "2027-07-14T01:10:00Z" in levels) == (approx(3.6728), True)


def test_high_and_low_waters_may_be_marked_in_any_language():
    text = "time,height,k\n2027-07-14 00:00,5.1,Flo\n2027-07-14 06:00,0.4,Fjære\n2027-07-14 12:30,5.3,Flo"
    assert "half_cosine" in read(text, **PLAIN)[1]


def test_whole_hours_may_stand_beside_a_date():
    assert read("Date,Hour,level\n2027-07-14,6,2", **PLAIN)[0]["time"] == ["2027-07-14T06:00:00Z"]


def test_readings_every_six_hours_are_no_high_and_low_waters():
    text = "\n".join(["time,level", *(f"2027-07-14 {6 * n:02}:00,{value}" for n, value in enumerate([3, 1, 3.2, 0.9]))])
    assert len(read(text, **PLAIN)[0]["time"]) == 4


def test_it_says_what_it_understood():
    text = hourly("Time zone: CET\ntime,Observed level,Air temperature,QC", "120,4,1", "130,4,4")
    file = read_file(text, gauge=Gauge("a", "cm", datum_offset_m=-1))
    assert list(file.understood.sentences()) == [
        "Read as a table: 2 rows, 1 of them without a usable value.",
        '"time" holds time.',
        '"Observed level" holds the height of tide, observed, in cm (from the gauge).',
        '"QC" holds quality.',
        "Time zone: UTC+01:00 (from a title).",
        "Added to each height: -1 m (from the gauge).",
        'Not used: "Air temperature".',
    ]
    assert (file.gauge_offset_m, file.predicted) == (-1, None)


@pytest.mark.parametrize(
    ("kind", "head", "row"),
    [
        ("water_level", "Predicted (m),Pressure correction (m)", "2,-0.3"),
        ("water_level", "Tide (m),Wind effect (cm)", "2,-30"),
        ("water_level", "Tide (m),Setdown (m)", "2,0.3"),
        ("waves", "height_m,period_s,Secondary swell height (m)", "1,5,1"),
    ],
)
def test_a_column_that_may_add_to_the_values_is_named(kind, head, row):
    (notice,) = read_file(hourly(f"time,{head}", row), kind, **PLAIN).notices
    assert head.rpartition(",")[2] in notice.message
