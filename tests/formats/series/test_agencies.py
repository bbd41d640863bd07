"""Agencies' layouts, with made-up figures."""
# ruff: noqa: E501 - each line stands as its agency writes it

import gzip
import json

import pytest
from openpyxl import Workbook
from pytest import approx

from service.errors import RefusedError
from service.formats.series.reader import read_series
from service.passage.port import Gauge
from service.schemas.stored.uploads import SeriesOptions
from service.schemas.times import isos
from tests.formats.series.support import PLAIN, hourly, read, read_file

T0, T1, T2 = (f"2027-01-04 00:{minute}0" for minute in range(3))
ABOVE_NAP = "in Oppervlaktewater t.o.v. Normaal Amsterdams Peil in cm"


def noaa(*rows, key="data"):
    return json.dumps({"metadata": {"id": "1", "name": "West Pier", "lat": "42.3", "lon": "-71"}, key: rows})


def rijkswaterstaat(*series):
    def one(quantity, unit, process, readings):
        about = {
            "Grootheid": {"Code": quantity},
            "Eenheid": {"Code": unit},
            "Hoedanigheid": {"Code": "NAP"},
            "ProcesType": process,
        }
        rows = [
            {
                "Tijdstip": f"2027-01-04T01:{n}0:00.000+01:00",
                "Meetwaarde": {"Waarde_Numeriek": value},
                "WaarnemingMetadata": {"Kwaliteitswaardecode": code},
            }
            for n, (value, code) in enumerate(readings)
        ]
        return {"Locatie": {"Code": "voorbeeld"}, "AquoMetadata": about, "MetingenLijst": rows}

    return json.dumps({"Succesvol": True, "WaarnemingenLijst": [one(*each) for each in series]})


LEVELS = {
    "NOAA": (
        noaa(
            *(
                {"t": t, "v": v, "s": "0.01", "f": f, "q": "p"}
                for t, v, f in [(T0, "1.1", "1,0,0,0"), (T1, "1.5", "0,0,1,0"), (T2, "1.3", "0,0,0,0")]
            )
        ),
        {"tz": "UTC", "unit": "m", "datum": "MLLW"},
        "MLLW",
    ),
    "NOAA's CSV": (
        f"Date Time, Water Level, Sigma, O or I (for verified), F, R, L, Quality\n{T0},1.1,0.1,1,0,0,0,p\n{T1},1.5,0.1,0,0,1,0,p\n{T2},1.3,0.1,0,0,0,0,v",
        {"tz": "UTC", "unit": "m", "datum": "MLLW"},
        "MLLW",
    ),
    "NDBC": (
        "#YY MM DD hh mm PRES TIDE\n#yr mo dy hr mn hPa ft\n2027 01 04 00 20 1013 4.2651\n2027 01 04 00 10 1013 99.00\n2027 01 04 00 00 MM 3.6089",
        {},
        "MLLW",
    ),
    "Rijkswaterstaat": (rijkswaterstaat(("WATHTE", "cm", "meting", [(110, "00"), (0, "99"), (130, "00")])), {}, "NAP"),
    "Rijkswaterstaat's chart": (
        f"Datum;Tijd (NL tijd);Locatie;Waterhoogte {ABOVE_NAP};Waterhoogte verwachting {ABOVE_NAP};Extremen\n"
        "4-1-2027;01:00;Voorbeeld;110;;\n4-1-2027;01:20;Voorbeeld;130;125;HW\n4-1-2027;01:30;Voorbeeld;;135;",
        {},
        "NAP",
    ),
    "Rijkswaterstaat's bulk": (
        "MONSTER_IDENTIFICATIE;MEETPUNT_IDENTIFICATIE;GROOTHEID_OMSCHRIJVING;GROOTHEID_ CODE;PARAMETER_OMSCHRIJVING;EENHEID_CODE;"
        "HOEDANIGHEID_OMSCHRIJVING;HOEDANIGHEID_CODE;COMPARTIMENT_CODE;WAARDEBEPALINGSMETHODE_OMSCHRIJVING;WAARNEMINGDATUM;"
        "WAARNEMINGTIJD (MET/CET);LIMIETSYMBOOL;NUMERIEKEWAARDE;ALFANUMERIEKEWAARDE;KWALITEITSOORDEEL_CODE;STATUSWAARDE;"
        "BEMONSTERINGSHOOGTE;REFERENTIEVLAK;EPSG;X;Y\n"
        + "\n".join(
            f";Voorbeeld;Waterhoogte;WATHTE;;cm;t.o.v. Normaal Amsterdams Peil;NAP;OW;Rekenkundig gemiddelde waarde over vorige 5 en volgende 5 minuten;04-01-2027;01:{n}0:00;;{value};{value};{word};Ongecontroleerd;-999999999;NVT;25831;576917,6;5759136,1"
            for n, (value, word) in enumerate(
                [(110, "Normale waarde"), (999999999, "Hiaat waarde"), (130, "Normale waarde")]
            )
        ),
        {},
        "NAP",
    ),
    "NOOS": (
        "#-----\n# Created at Mon Jan 4 10:37:58 CET 2027\n# Location : voorbeeld\n# Position : (4.1,52.0)\n# Source : observed\n"
        "# Unit : waterlevel\n# Analyse time: most recent\n# Timezone : MET\n#-----\n202701040100   1.1000\n202701040120   1.3000\n",
        {"datum": "NAP"},
        "NAP",
    ),
    "BODC": (
        "Port: P000\nSite: Example\nDatum information: The data refer to Admiralty Chart Datum (ACD)\n"
        "Parameter code: ASLVBG02 = Surface elevation (unspecified datum)\n  Cycle    Date      Time    ASLVBG02   Residual\n"
        " Number yyyy mm dd hh mi ssf         f          f\n     1) 2027/01/04 00:00:00     1.100     -0.265\n"
        "     2) 2027/01/04 00:10:00     1.500M     0.265M\n     3) 2027/01/04 00:20:00     1.300      0.2\n",
        {},
        "chart datum",
    ),
    "REFMAR": (
        "# Station : EXEMPLE\n# Longitude : -4.49\n# Organisme fournisseur de données : Shom\n# Fuseau horaire : UTC\n"
        "# Référence verticale : zero_hydrographique\n# Unité : m\n# Source 1 : Données brutes temps réel\n"
        "# Source 4 : Données horaires validées\n# Date;Valeur;Source\n04/01/2027 00:00:00;1.1;1\n04/01/2027 00:20:00;1.3;4\n",
        {},
        "chart datum",
    ),
}


@pytest.mark.parametrize("name", LEVELS)
def test_measured_levels(name):
    text, options, datum = LEVELS[name]
    file = read_file(text, gauge=Gauge("ours", datum_offset_m=0, datum=datum), **options)
    series = file.series if name == "Rijkswaterstaat's bulk" else file.observed
    assert isos(series.time_s) == ["2027-01-04T00:00:00Z", "2027-01-04T00:20:00Z"]
    assert (series.columns["level_m"], file.understood.datum.value) == (approx([1.1, 1.3], abs=1e-4), datum)
    if datum != "chart datum":
        with pytest.raises(RefusedError, match=f"above {datum}"):
            read_file(text, gauge=Gauge("ours", datum_offset_m=2, datum="MSL"), **options)


@pytest.mark.parametrize(
    "text",
    [
        noaa({"t": T0, "v": "1.1"}, key="predictions"),
        noaa({"t": T0, "v": "1.1"}),
        rijkswaterstaat(("WATHTE", "cm", "verwachting", [(110, "00")]), ("WATHTE", "cm", "astronomisch", [(90, "00")])),
        json.dumps({"unit": "cm", "timezone": "CET", "values": [{"date": "2027-01-04 01:00", "height": 110}]}),
        gzip.compress(f"time,level\n{T0},1.1".encode()),
    ],
    ids=range(5),
)
def test_levels_that_are_not_said_to_be_measured(text):
    file = read_file(text, **PLAIN)
    assert (file.observed, isos(file.predicted.time_s), file.predicted.columns["level_m"]) == (
        None,
        ["2027-01-04T00:00:00Z"],
        [1.1],
    )


NOAA_WIND = noaa(
    {"t": T0, "s": "5.0", "d": "250", "dr": "WSW", "g": "7.5", "f": "0,0"},
    {"t": T1, "s": "0", "d": "250", "dr": "WSW", "g": "0", "f": "0,1"},
)
NOAA_CURRENT = noaa({"t": T0, "s": "50.0", "d": "120", "b": "4"})
STREAM = {
    "Type": "ebb",
    "meanFloodDir": 210,
    "Bin": "1",
    "meanEbbDir": 40,
    "Time": T0,
    "Depth": "4",
    "Velocity_Major": -50,
}


def open_meteo(**columns):
    units = {name: unit for name, (unit, _) in columns.items()}
    values = {name: [value] for name, (_, value) in columns.items()}
    return json.dumps(
        {
            "utc_offset_seconds": 0,
            "hourly_units": {"time": "unixtime", **units},
            "hourly": {"time": [1799020800], **values},
        }
    )


@pytest.mark.parametrize(
    ("kind", "text", "unit", "expected"),
    [
        ("wind", NOAA_WIND, "m/s", {"speed_m_s": 5, "from_deg": 250, "gust_m_s": 7.5}),
        (
            "wind",
            f"Date Time, Speed, Direction, Direction, Gust, X, R\n{T0},5,250,WSW,7.5,0,0",
            "m/s",
            {"speed_m_s": 5, "from_deg": 250, "gust_m_s": 7.5},
        ),
        ("current", NOAA_CURRENT, "cm/s", {"speed_m_s": 0.5, "to_deg": 120}),
        (
            "current",
            json.dumps({"current_predictions": {"units": "meters, cm/s", "cp": [STREAM]}}),
            None,
            {"speed_m_s": 0.5, "to_deg": 40},
        ),
        ("visibility", noaa({"t": T0, "v": "4.5", "f": "0,0,0"}), "km", {"visibility_m": 4500}),
        ("visibility", "#YY MM DD hh mm VIS\n#yr mo dy hr mn nmi\n2027 01 04 00 00 0.5", None, {"visibility_m": 926}),
        ("visibility", open_meteo(visibility=("m", 24140)), None, {"visibility_m": 24140}),
        (
            "wind",
            rijkswaterstaat(("WINDSHD", "m/s", "meting", [(5, "00")]), ("WINDRTG", "graad", "meting", [(250, "00")])),
            None,
            {"speed_m_s": 5, "from_deg": 250},
        ),
        (
            "wind",
            open_meteo(wind_speed_10m=("km/h", 18), wind_direction_10m=("°", 250), wind_gusts_10m=("km/h", 27)),
            None,
            {"speed_m_s": 5, "from_deg": 250, "gust_m_s": 7.5},
        ),
        (
            "current",
            open_meteo(ocean_current_velocity=("km/h", 1.8), ocean_current_direction=("°", 120)),
            None,
            {"speed_m_s": 0.5, "to_deg": 120},
        ),
        (
            "waves",
            open_meteo(
                wave_height=("m", 2),
                wave_period=("s", 8),
                wave_peak_period=("undefined", None),
                wind_wave_height=("m", 1.2),
                wind_wave_period=("s", 5),
                wind_wave_direction=("°", 10),
                swell_wave_height=("m", 1.6),
                swell_wave_period=("s", 9),
                swell_wave_peak_period=("s", 12),
                swell_wave_direction=("°", 270),
            ),
            None,
            {
                "height_m": 1.2,
                "period_s": 6,
                "from_deg": 10,
                "swell_height_m": 1.6,
                "swell_period_s": 12,
                "swell_from_deg": 270,
            },
        ),
    ],
    ids=range(11),
)
def test_weather(kind, text, unit, expected):
    series = read_file(text, kind, tz="UTC", unit=unit).series
    assert isos(series.time_s) == ["2027-01-04T00:00:00Z"]
    assert {name: values[0] for name, values in series.columns.items()} == approx(expected)


def test_open_meteos_level_is_only_indicative():
    assert read_file(open_meteo(sea_level_height_msl=("m", 0.5)), datum_offset_m=2).indicative
    assert not read_file(hourly("time,level", 1), **PLAIN).indicative


@pytest.mark.parametrize(
    ("kind", "data", "words"),
    [
        ("current", NOAA_WIND, "No column holds"),
        ("wind", NOAA_CURRENT, "No column holds"),
        ("water_level", noaa({"t": T0, "v": "12.5", "f": "0,0,0"}), "weather sensor"),
        ("water_level", open_meteo(swell_wave_height=("m", 2)), "No column holds"),
        ("water_level", LEVELS["NOOS"][0].replace("waterlevel", "waterlevel_surge"), "No column holds"),
        ("water_level", LEVELS["NOOS"][0] * 2, "second series"),
        ("water_level", '{"Succesvol": false, "Foutmelding": "Onbekende locatie"}', "Onbekende locatie"),
        ("water_level", b"%PDF-1.7", "PDF"),
        ("water_level", b"CDF\x01\x00\x00", "NetCDF"),
        ("water_level", "<!DOCTYPE html><html><title>502</title>", "web page"),
        ("water_level", "<levels><row t='1'/></levels>".encode("utf-16"), "XML"),
    ],
    ids=range(11),
)
def test_another_thing_is_named(kind, data, words):
    with pytest.raises(RefusedError, match=words):
        read(data, kind, tz="UTC", datum_offset_m=0, unit="m" if kind == "water_level" else "m/s")


def test_a_sheet_is_chosen_by_name_or_number(tmp_path):
    book = Workbook()
    for level_m, sheet in enumerate([book.active, book.create_sheet("Outer")], 1):
        sheet.append(["time", "level"])
        sheet.append([T0, level_m])
    book.save(tmp_path / "book.xlsx")
    data = (tmp_path / "book.xlsx").read_bytes()
    assert [read(data, **PLAIN, sheet=name)[0]["level_m"] for name in (None, "outer", "2")] == [[1], [2], [2]]
    with pytest.raises(RefusedError, match='"Sheet", "Outer"'):
        read(data, **PLAIN, sheet="Inner")


def test_the_limit_on_rows_can_be_raised_for_one_call_with_progress():
    data, shares = hourly("time,level", *[1] * 20).encode(), []
    with pytest.raises(RefusedError, match="more than 10 rows"):
        read_series("water_level", data, SeriesOptions(**PLAIN), most_rows=10)
    assert len(read_series("water_level", data, SeriesOptions(**PLAIN), 20, shares.append).series) == 20
    assert (shares == sorted(shares), shares[-1]) == (True, 1)
