import json
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

import ship_models
from ship_models import Band, PluginError, Range, Rule, ShipModel, check_model
from ship_models.discovery import BUILT_IN
from tests.support.servers import KEELROOM, environment
from tests.support.shared import ROOT

EXAMPLE = ROOT / "docs/examples/plugin"
SOUND = Rule("beam_m", ("loa_m",), lambda loa_m: loa_m / 6, "a sixth", Band(0.1, 0.1))


def test_the_public_surface():
    assert ship_models.__all__ == ["Band", "PluginError", "Range", "Rule", "ShipModel", "check_model"]


@pytest.mark.parametrize("model", BUILT_IN, ids=lambda model: model.id)
def test_the_built_in_models_conform(model):
    check_model(model)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"gives": "breadth"}, "'breadth' is not a known particular"),
        ({"types": ("barge",)}, "'barge' is not a known ship type"),
        ({"needs": ("beam_m",)}, "in `needs` and in `gives`"),
        ({"band": 0.1}, "must be a Band"),
        ({"formula": lambda loa_m: 1 / 0}, "ZeroDivisionError"),
        ({"formula": lambda: 30}, "TypeError"),
        ({"formula": lambda loa_m: loa_m - 100, "ranges": (Range("loa_m", 50, 300),)}, "-50.0 for loa_m=50"),
        ({"formula": lambda loa_m: 100 * loa_m}, "which no ship has"),
    ],
)
def test_a_broken_rule_is_refused_with_its_reason(change, reason):
    with pytest.raises(PluginError, match=reason):
        check_model(ShipModel("test", "Test", "Made up", (replace(SOUND, **change),)))


def run_with_plugin(folder, *words):
    """As if the folder's ferries.py had been installed."""
    info = folder / "ferries-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Metadata-Version: 2.1\nName: ferries\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[keelroom.ship_models]\nferries = ferries:MODEL\n")
    env = environment(PYTHONPATH=f"{ROOT}:{folder}")
    return subprocess.run(
        [*KEELROOM, *words], cwd=folder, env=env, capture_output=True, text=True, timeout=60, check=False
    )


def test_an_installed_plugin_is_used(tmp_path):
    shutil.copy(EXAMPLE / "ferries.py", tmp_path)
    beam = json.loads(run_with_plugin(tmp_path, "ship", "ro_ro", "loa_m=200", "--json").stdout)["ship"]["beam_m"]
    assert beam == {"value": 28, "low": 25.76, "high": 30.8, "source": "estimated", "method": "ferries, beam line"}


def test_a_broken_plugin_stops_the_start_with_its_name_and_the_reason(tmp_path):
    (tmp_path / "ferries.py").write_text("raise RuntimeError('no table of ferries')")
    result = run_with_plugin(tmp_path, "serve", "--port", "0")
    assert result.returncode == 2
    assert "'ferries'" in result.stderr
    assert "no table of ferries" in result.stderr
    assert "Traceback" not in result.stderr


def test_the_example_passes_its_own_tests(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "plugin")
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q"],
        cwd=folder,
        env=environment(),
        capture_output=True,
        text=True,
        check=False,
    )
    assert "2 passed" in result.stdout
