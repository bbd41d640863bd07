import json
from pathlib import Path

import numpy as np
import pytest
from marshmallow import ValidationError
from pytest import approx

from service.errors import UnreadableError
from service.formats.tides.constants import ImportOptions, read_constants
from service.schemas.port.tides import TideSchema, on_chart_datum, tide_document
from service.sea.tide.harmonic import Tide
from ship_models.findings import InvalidInputError
from tests.calibration.tide_skill import seconds
from tests.support.shared import ROOT, reference
from tests.support.tides import CONSTANTS_ALONE, fitted_tide

EXAMPLES = ROOT / "docs/examples/tides"
HARCON, DATUMS = (EXAMPLES / "harcon.json").read_text(), (EXAMPLES / "datums.json").read_bytes()
PLAIN = "name,amplitude_m,phase_gmt_deg\nS2,0.3048,40\n"


def read(text, **options):
    return read_constants(text.encode(), ImportOptions(**options))[0]


def test_noaas_files_in_metres_or_feet():
    tide = read(HARCON, datums=DATUMS, datum="mllw")
    assert (tide.mean_m, tide.datum, tide.constants[0]) == (1.5, "MLLW", ("M2", 1.2, 110))
    in_feet = read(HARCON.replace("meters", "feet"), datums=DATUMS.replace(b"meters", b"feet"), datum="MLLW")
    assert (in_feet.mean_m, in_feet.constants[0].amplitude_m) == approx((0.4572, 0.36576))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (PLAIN, {}),
        (PLAIN, {"phase_tz": "UTC"}),
        ("Constituent;Amplitude (cm);Phase (UTC+1)\ns2;30,48;70\n", {}),
        ("name,amplitude_m,phase_utc_minus_5_deg\nS2,0.3048,250\n", {}),
        ("name,amplitude_m,phase\nS2,0.3048,205\n", {"phase_tz": "+05:30"}),
        ("name,amplitude,phase\nS2,1,70\n", {"phase_tz": "CET", "unit": "ft"}),
        ("name,amplitude_m,phase_local,phase_gmt\nS2,0.3048,250,40\n", {}),
        (
            "Amplitudes are in feet. Phases are in degrees, referenced to GMT.\n"
            "Constituent #\tName\tAmplitude\tPhase\tSpeed\tDescription\n2\tS2\t1.0\t40.0\t30.0\tPrincipal solar\n",
            {},
        ),
    ],
)
def test_one_constant_however_it_is_written(text, options):
    """S2 turns 30° an hour, so each hour east of Greenwich adds 30° to its phase."""
    tide = read(text, mean_m=1, **options)
    assert (tide.constants, tide.datum) == ((("S2", 0.3048, 40),), "chart datum")


@pytest.mark.parametrize(
    ("text", "options", "mean_m", "datum"),
    [
        ("# metres above station datum: MSL 8.5, MLLW 8.2, LAT 7.7\n" + PLAIN, {"datum": "LAT"}, 0.8, "LAT"),
        ("# mean level +0.09 m NAP\n" + PLAIN, {}, 0.09, "NAP"),
        (PLAIN + "Z0,-0.2,\n", {"datum": "NAP"}, -0.2, "NAP"),
    ],
)
def test_a_mean_level_that_the_table_states(text, options, mean_m, datum):
    tide = read(text, **options)
    assert (tide.mean_m, tide.datum) == (mean_m, datum)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (PLAIN + "XX2,0.1,0\nYY4,0.1,0\n", {}, "'XX2', 'YY4'"),
        (PLAIN.replace("_gmt", ""), {}, "--phase-tz"),
        (PLAIN.replace("gmt", "utc_1"), {}, "--phase-tz"),
        ("Printed 12:00 UTC\n" + PLAIN.replace("_gmt", ""), {}, "--phase-tz"),
        (HARCON.replace("phase_GMT", "phase_local"), {}, "--phase-tz"),
        ("Phases are for UTC+1\n" + PLAIN, {}, "different time zones"),
        (PLAIN, {"phase_tz": "+01:00"}, "phases are for UTC"),
        (PLAIN.replace("_gmt", ""), {"phase_tz": "Europe/Amsterdam"}, "fixed offset"),
        (PLAIN, {"mean_m": None}, "mean level"),
        (HARCON, {"mean_m": None, "datums": DATUMS}, "Give --datum"),
        (HARCON, {"mean_m": None, "datums": DATUMS, "datum": "LAT"}, "no datum 'LAT'"),
        (HARCON, {"mean_m": None, "datums": HARCON.encode()}, "not NOAA's datums.json"),
        (HARCON, {"datums": DATUMS}, "not both"),
        (DATUMS.decode(), {}, "not NOAA's harcon.json"),
        ('{"units": "meters", "HarmonicConstituents": []}', {}, "no constituents"),
        (HARCON.replace("1.2,", "null,"), {}, r"\(M2\): amplitude"),
        (HARCON.replace("28.984104", "28.43973"), {}, r"\(M2\): its speed"),
        ("name,speed,amplitude_m,phase_gmt\nSA,0.0410667,0.1,0\n", {}, "another convention"),
        (PLAIN.replace("amplitude_m", "amplitude"), {}, "--unit"),
        (PLAIN, {"unit": "ft"}, "--unit says"),
        (PLAIN.replace("0.3048", "30.48"), {}, "Check the unit"),
        (PLAIN.replace("deg", "rad"), {}, "radians"),
        (PLAIN + "S2,0.1,0\n", {}, "S2 is listed twice"),
        (PLAIN + "M2,1.0,\n", {}, "Line 3"),
        ("name,amplitude_m\nM2,1\n", {}, "no column for the phase"),
    ],
)
def test_what_is_not_known_is_refused_by_name(text, options, cause):
    with pytest.raises(UnreadableError, match=cause):
        read(text, **{"mean_m": 1} | options)


def test_a_table_that_was_cut_short_gets_a_warning():
    assert "M2, N2, K1, O1" in read_constants(PLAIN.encode(), ImportOptions(mean_m=1))[1][0].message


def test_a_real_table_with_its_datums_in_the_title():
    tide = read(reference("tides/constants_only/providence_8454000.csv").read_text(), datum="MLLW")
    assert (len(tide.constants), tide.mean_m) == (37, approx(1.749 - 1.064))


def test_a_stored_file_of_format_1_still_gives_its_record():
    tide = TideSchema().read(json.loads(Path(__file__).with_name("format_1.json").read_text()))
    times, values = zip(*(line.split(",") for line in (EXAMPLES / "record.csv").read_text().split()[1:]), strict=True)
    residual_m = np.array(values, dtype=float) - tide.level_m(seconds(times))
    assert np.sqrt(np.mean(residual_m**2)) == approx(tide.surge.rms_m, abs=0.001)


def test_a_tide_reads_back_as_it_was_written():
    assert TideSchema().read(json.loads(json.dumps(tide_document(fitted_tide())))) == fitted_tide()


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2, "more": 1}, "later Keelroom"),
        ({"constants": [{"name": "XX2", "amplitude_m": 1, "phase_deg": 0}]}, "XX2"),
        ({"constants": CONSTANTS_ALONE["constants"] * 2}, "twice"),
        ({"surge": {"partial_autocorrelations": [0.9999] * 9}}, "without error"),
        ({"surge": {"partial_autocorrelations": []}}, "1 to 168"),
        ({"surge": {"allowances_m": [[0.1]] * 12}}, "one for each forecast horizon"),
    ],
)
def test_a_damaged_tide_file(change, cause):
    whole = tide_document(fitted_tide())
    with pytest.raises(InvalidInputError, match=cause):
        TideSchema().read(whole | change | {"surge": whole["surge"] | change.get("surge", {})})


@pytest.mark.parametrize(
    ("datum", "added_m", "gauge", "mean_m"),
    [
        ("MLLW", None, (None, None), 1),
        ("MLLW", None, (None, 0.0), 1),
        ("MLLW", None, ("mllw", -0.2), 0.8),
        ("MLLW", None, (None, 0.9), None),
        ("MLLW", None, ("NAP", 0.0), None),
        ("NAP", None, (None, None), None),
        ("NAP", None, ("NAP", 0.9), 1.9),
        ("NAP", 0.9, ("NAP", 1.0), 1.1),
        ("chart datum", None, ("NAP", 0.9), 1),
        (None, None, (None, -5.0), -4),
        (None, 0.9, (None, 0.9), 1),
        (None, 0.9, (None, -0.1), 0),
        (None, 0.0, (None, 0.9), None),
    ],
)
def test_a_tide_reaches_chart_datum_once_or_is_refused(datum, added_m, gauge, mean_m):
    tide = Tide(1.0, datum=datum, datum_offset_m=added_m)
    if mean_m is None:
        with pytest.raises(ValidationError):
            on_chart_datum(tide, *gauge)
    else:
        assert on_chart_datum(on_chart_datum(tide, *gauge), *gauge).mean_m == approx(mean_m)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Units: feet\nname,amplitude,phase\nM2,1,0", "are in ft"),
        ("name,amplitude,phase,unit\nM2,1,0,ft", "are in ft"),
        ("Time zone: -0100\nname,amplitude,phase\nM2,1,0", "not for UTC"),
        ("Phasen bezogen auf MEZ\nname,amplitude,phase\nM2,1,0", r"UTC\+1"),
        ("name,amplitude,local phase\nM2,1,0", "not for UTC"),
        ("Phases are local epochs (kappa)\nname,amplitude,phase\nM2,1,0", "local epochs"),
    ],
)
def test_an_option_does_not_overrule_the_file_in_silence(text, words):
    with pytest.raises(UnreadableError, match=words):
        read(text, unit="m", phase_tz="UTC", mean_m=2)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("M2 40 120\nXX9 10 1", {"column": "name=#1|phase=#2|amplitude=#3", "drop": "xx9"}),
        ("Tide,Amp 1990,Amp 2020,Lag\nM2,110,120,40", {"column": "name=Tide|Amp 2020|phase=Lag"}),
        ("port,name,amplitude,phase\nA,M2,120,40\nA,SA,?,?\nB,M2,1,1", {"where": "port=A", "drop": "Sa"}),
    ],
)
def test_the_options_for_columns_and_a_dropped_constituent(text, options):
    tide, _ = read_constants(text.encode(), ImportOptions(unit="cm", phase_tz="UTC", mean_m=1, **options))
    assert tide.constants == (("M2", 1.2, 40),)


def test_one_refusal_names_all_that_is_missing():
    with pytest.raises(UnreadableError, match=r'--unit.*--drop "XX9".*--phase-tz.*--mean-m'):
        read_constants(b"name,amplitude,phase\nM2,120,40\nXX9,1,1", ImportOptions())
    with pytest.raises(UnreadableError, match=r"Line 2.*no data"):
        read_constants(b"name,amplitude_m,phase\nM2,1,-99", ImportOptions(no_data="-99"))
    with pytest.raises(UnreadableError, match="no constituent SA"):
        read_constants(b"name,amplitude_m,phase\nM2,1,40", ImportOptions(drop="SA"))
