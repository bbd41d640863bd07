"""What the command touches, what it refuses, and what it writes."""

import re
import socket
import tempfile
from pathlib import Path

import numpy as np
import pytest

from service.store.database import Database
from tests.support.harbour import MMSI, SHIP, fix
from tests.support.ships import HOUR, T0, iso

HOURS = T0 + HOUR * np.arange(-2, 60)


@pytest.fixture
def study(study):
    study.calls({"ship": SHIP | {"name": "<script>One", "mmsi": MMSI}, "eta": iso(T0 + 3 * HOUR)})
    study.ais([*fix(100, time_s=T0 + 3 * HOUR), *fix(300, time_s=T0 + 3 * HOUR + 50)])
    study.observe(HOURS[:6], [1.2, 1.3, 1.2, 1.3, 1.2, 0.85])
    study.forecast(T0 - HOUR, HOURS, 1.2)
    study.write(T0, T0 + 3.1 * HOUR)
    return study


def test_it_opens_no_connection_and_leaves_nothing_behind(study, keelroom, tmp_path, monkeypatch):
    live, scratch, feeds = tmp_path / "live.db", tmp_path / "scratch", tmp_path / "feeds.toml"
    settings = {"KEELROOM_DATABASE_URL": f"sqlite:///{live}", "KEELROOM_PORTS_DIR": str(study.ports_dir)}
    database = Database(settings["KEELROOM_DATABASE_URL"])
    database.prepare()
    database.close()
    feeds.write_text("If this were read, it would be refused.")
    scratch.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    for name in ("socket", "getaddrinfo"):
        monkeypatch.setattr(socket, name, lambda *_, **__: pytest.fail("It reached for the network."))

    def files():
        return {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}

    before = files()
    more = {"KEELROOM_FEEDS_FILE": str(feeds), "KEELROOM_MIGRATE": "false", "KEELROOM_DEMO": "true"}
    assert keelroom("hindcast", study.path, **settings, **more).exit_code == 0
    assert files() == before
    assert not list(scratch.iterdir())


def test_the_result_fits_one_screen_and_progress_goes_elsewhere(study, hindcast):
    result = hindcast(study)
    assert len(result.stdout.splitlines()) <= 24
    assert "in 100.0 % of the cases, at a forecast horizon of 3 h" in result.stdout
    assert "Replaying" in result.stderr


def test_the_report_stands_alone_and_keeps_text_as_text(study, hindcast, tmp_path):
    assert hindcast(study, "--html", tmp_path / "report.html").exit_code == 0
    page = (tmp_path / "report.html").read_text()
    assert "&lt;script&gt;One" in page
    assert not re.search(r'<script|<link|src=|href="[^#]|url\(|\bnan\b', page)
    assert page.count("<svg") == 2
    assert "the sea was 0.25 m below the lower bound" in page


def test_the_report_does_not_replace_a_record(study, hindcast):
    result = hindcast(study, "--html", study.folder / "calls.json")
    assert (result.exit_code, "is an input of this command" in result.stderr) == (2, True)


@pytest.mark.parametrize(
    ("file", "old", "new", "said"),
    [
        ("study.toml", "format = 1", "format = 2", "study.toml, line 1: format"),
        ("study.toml", '"ours"', '"theirs"', "study.toml, line 2: There is no port"),
        ("study.toml", 'Z"\nto', '"\nto', "study.toml, line 3: from: A time needs its offset"),
        ("study.toml", "to = 2", "to = 1", "study.toml, line 4: to"),
        ("study.toml", "calls = ", "calls ", "line 5"),
        ("study.toml", "calls.json", "none.json", "study.toml, line 5: .*cannot be read"),
        ("study.toml", "ais.nmea", "none.nmea", "study.toml, line 6: .*cannot be read"),
        ("study.toml", "observations-0", "none", "study.toml, line 8: .*cannot be read"),
        ("study.toml", '"water_level"', '"tide"', "study.toml, line 9: .*must be one of"),
        ("study.toml", '"pier"', '"quay"', "study.toml, line 10: .*no gauge 'quay'"),
        ("study.toml", "gauge =", "station =", "study.toml, line 10: .*belongs to a gauge"),
        ("study.toml", "issued =", "isued =", "study.toml, line 15: .*Did you mean issued"),
        ("study.toml", "issued =", "# issued =", "study.toml, line 11: forecasts.0.issued: This is required"),
        ("study.toml", "issued = 20", "issued = 21", "study.toml, line 15: .*not after its time of issue"),
        ("observations-0.csv", "0.850", "low", "observations-0.csv.*[Ll]ine 7(?!.*left out)"),
        ("observations-0.csv", "0.850", "850", "observations-0.csv.*[Ll]ine 7(?!.*left out)"),
        ("observations-0.csv", "T03:00", "T99:00", r"[Ll]ine 7(?!.*left out).* Correct the file"),
        ("observations-0.csv", "level_m", "predicted (m)", "observations-0.csv.*predicted, not measured"),
        ("forecasts-1.csv", "level_m", "observed (m)", "forecasts-1.csv.*were not known"),
        ("calls.json", '"beam_m": 48', '"beam_m": "wide"', "calls.json, line 8: ship.beam_m"),
        ("calls.json", '"lpp_m": 288', '"lpp_m": 388', r"calls.json, line \d+: .*lpp_m"),
        ("calls.json", '"eta"', '"port": "theirs", "eta"', "calls.json, line 13: port"),
        ("calls.json", '"eta":', '"eta"', "calls.json: .*line 13"),
        ("ais.nmea", "\n\\c:", "\n\\c:1", "ais.nmea, line 2: .*no readable time"),
        ("ais.nmea", "\n", "\n" + fix(200)[0] + "\n", "ais.nmea, line 2: .*no readable time"),
    ],
)
def test_a_fault_is_refused_with_its_line(study, hindcast, file, old, new, said):
    path = study.folder / file
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))
    result = hindcast(study)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(said, result.stderr), result.stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_on_windows_give_the_same(study, hindcast, encoding):
    expected = hindcast(study, "--json").stdout
    for path in filter(Path.is_file, study.folder.iterdir()):
        path.write_text(path.read_text(), encoding, newline="\r\n")
    assert hindcast(study, "--json").stdout == expected != ""
