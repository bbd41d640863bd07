import subprocess

import pytest

from service.desk.ports import BUNDLED, Ports
from ship_models.findings import InvalidInputError
from tests.support.servers import KEELROOM, environment

TIDEWATER = (BUNDLED / "tidewater.toml").read_text()


def test_the_operators_port_replaces_a_bundled_one(tmp_path):
    (tmp_path / "ours.toml").write_text(TIDEWATER.replace('name = "Tidewater"', 'name = "Ours"'), encoding="utf-8-sig")
    assert [port.name for port in Ports(tmp_path)] == ["Ours", "Świnoujście"]


@pytest.mark.parametrize(("encoding", "warns"), [("utf-8", False), ("utf-16", False), ("cp1251", True)])
def test_a_port_file_in_a_code_page_opens_with_a_warning(tmp_path, caplog, encoding, warns):
    (tmp_path / "ours.toml").write_text(TIDEWATER.replace('name = "Tidewater"', 'name = "Варна"'), encoding=encoding)
    name = Ports(tmp_path)["tidewater"].name
    assert ("Save it as UTF-8" in caplog.text, name != "Варна") == (warns, warns)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("depth_m = 12.4", "depht_m = 12.4", "routes.0.legs.1.depht_m: Unknown field. Did you mean depth_m"),
        ("Europe/Amsterdam", "Europe/Amsterdm", "time_zone: .*Europe/Amsterdam"),
        ("speed_kn = 11", 'speed_kn = 11\ngauge = "pier"', "routes.0.legs.0.gauge"),
        ("illustration = true", "", "gauges: A sample tide is made up"),
        ("lat = 55.012, lon = 3.070", "lat = 55.0, lon = 3.0", "routes.0.waypoints.1: .*same place"),
        ("[[routes.legs]]\ndepth_m = 17.0\nspeed_kn = 11", "", "5 waypoints need 4 legs"),
        ("sounding_m = 0.15", "sounding_m = 0,15", "not TOML.*line 11"),
    ],
)
def test_a_wrong_file_is_refused_with_its_name_and_key(tmp_path, old, new, words):
    (tmp_path / "ours.toml").write_text(TIDEWATER.replace(old, new))
    with pytest.raises(InvalidInputError, match=f"ours.toml: .*{words}"):
        Ports(tmp_path)


@pytest.mark.parametrize(("text", "exit_code"), [(TIDEWATER, 0), ("id = 7", 2)], ids=["sound", "wrong"])
def test_the_files_can_be_checked_without_serving(tmp_path, text, exit_code):
    (tmp_path / "ours.toml").write_text(text)
    env = environment(KEELROOM_PORTS_DIR=str(tmp_path))
    assert (
        subprocess.run([*KEELROOM, "serve", "--check"], cwd=tmp_path, env=env, timeout=60, check=False).returncode
        == exit_code
    )
