import json
from xml.etree import ElementTree

import pytest
from pytest import approx

from tests.support.shared import ROOT

EXAMPLES = ROOT / "docs/examples/tides"
DAY = ("--from", "2027-01-04T00:00Z", "--to", "2027-01-05T00:00Z")


@pytest.fixture
def sun_alone(keelroom, tmp_path):
    """High water of 3 m at 02:00 and 14:00."""
    table, path = tmp_path / "constants.csv", tmp_path / "tide.json"
    table.write_text("name,amplitude_m,phase\nS2,1,90\n")
    assert keelroom("tide", "import", table, "--mean-m", 2, "--phase-tz", "+01:00", "--output", path).exit_code == 0
    return path


def test_predict(keelroom, sun_alone):
    levels = json.loads(keelroom("tide", "predict", sun_alone, *DAY, "--step-s", 7200, "--json").stdout)
    assert (len(levels["time"]), levels["time"][-1]) == (13, "2027-01-05T00:00:00Z")
    assert levels["level_m"][:3] == [2.5, 3, 2.5]
    assert keelroom("tide", "predict", sun_alone, *DAY, "--extremes").stdout.split()[:3] == [
        "time,level_m,type",
        "2027-01-04T02:00:00Z,3.0,high",
        "2027-01-04T08:00:00Z,1.0,low",
    ]


def test_fit_then_verify_with_a_picture(keelroom, tmp_path):
    tide, picture = tmp_path / "a <b> & c.json", tmp_path / "skill.svg"
    fit = keelroom("tide", "fit", EXAMPLES / "record.csv", "--datum-offset-m", 0.5, "--output", tide)
    assert "Fitting" in fit.stderr
    assert "The record is short" in fit.stderr
    assert json.loads(tide.read_text())["mean_m"] == approx(2.0, abs=0.05)
    # The record takes the offset that the tide was fitted with.
    skill = json.loads(keelroom("tide", "verify", tide, EXAMPLES / "later.csv", "--json", "--svg", picture).stdout)
    assert [each["lead_h"] for each in skill["leads"]] == [1, 3, 6, 12, 24]
    assert skill["leads"][0]["rms_m"] < 0.6 * skill["tide_alone"]["rms_m"]
    assert skill["warnings"] == []
    assert tide.name in ElementTree.parse(picture).getroot()[0].text
    again = keelroom("tide", "verify", tide, EXAMPLES / "record.csv", "--datum-offset-m", 0).stdout
    assert "were used to fit the tide" in again
    assert "have the same datum" in again


def test_a_refusal_leaves_the_old_file(keelroom, sun_alone, tmp_path):
    before = sun_alone.read_bytes()
    for words, cause in [
        (("fit", EXAMPLES / "later.csv", "--output", sun_alone), "too short"),
        (("import", EXAMPLES / "harcon.json", "--output", sun_alone), "mean level"),
        (("import", sun_alone, "--output", sun_alone), "is an input of this command"),
        (("fit", EXAMPLES / "record.csv", "--output", tmp_path / "no" / "tide.json"), "no folder"),
        (("predict", sun_alone, "--from", "2027-01-04", "--to", "2027-01-05"), "needs its offset"),
        (("predict", sun_alone, "--from", DAY[3], "--to", DAY[1]), "earlier"),
        (("predict", sun_alone, *DAY[:3], "2028-01-01T00:00Z", "--step-s", 1), "longer step"),
        (("predict", EXAMPLES / "harcon.json", *DAY), "format"),
    ]:
        result = keelroom("tide", *words)
        assert (result.exit_code, cause in result.stderr) == (2, True), result.stderr
    assert sun_alone.read_bytes() == before
