"""A plan on Miami's grid against one on typed depths; and the memory that a very large survey takes."""

import itertools
import os
import subprocess
import sys
import time
import tomllib

import h5py
import numpy as np
import pytest
import rasterio

from service.desk.configured import calculator_for
from service.settings import Settings
from tests.support import survey_files as files
from tests.support.shared import reference
from tests.support.ships import plan_request, series, sine

SIDE = 10_000
COASTER = {"type": "tanker", "beam_m": 20, "draught_m": 9.2, "gm_m": 2}
"""The route has no turn radii and runs close to a bank, so a large ship gets no tidal window."""


@pytest.mark.parametrize("ships", ["one ship", "another ship each time"])
def test_a_plan_on_miamis_grid(keelroom, tmp_path, ratio, report, ships):
    survey, route = (reference(f"surveys/{name}") for name in ("102US004FL2AI252277.h5", "miami.gpx"))
    order = ("--id", "miami", "--chart-datum", "MLLW", "--speed-kn", 6, "--cross-track-m", 5, "--output", tmp_path)
    keelroom("survey", "build", survey, "--route", route, *order)
    text = (tmp_path / "miami.toml").read_text().replace('"miami"', '"typed"', 1)
    settings = text[text.index("[survey]") : text.index("[[routes]]")]
    (tmp_path / "typed.toml").write_text(text.replace(settings, "[rules]\nsounding_m = 1.3\n"))
    assert "survey" not in tomllib.loads((tmp_path / "typed.toml").read_text())
    calculator, level = calculator_for(Settings(ports_dir=tmp_path)), series(78, level_m=sine(0.4, mean=0.4))
    step_m, turns = 0.01 * (ships != "one ship"), {"miami": itertools.count(), "typed": itertools.count()}

    def seconds(port):
        started_s = time.process_time()
        for turn in itertools.islice(turns[port], 10):
            ship = COASTER | {"loa_m": 120 + step_m * turn}
            assert calculator.plan(plan_request(port, 72, ship, level))["windows"]
        return time.process_time() - started_s

    times = ratio(lambda: seconds("miami"), lambda: seconds("typed"))
    report(f"A plan on Miami's grid ÷ one on typed depths, {ships}", times)


def large_s102(path):
    with h5py.File(files.write_s102(path), "a") as file:
        instance = file["BathymetryCoverage/BathymetryCoverage.01"]
        instance.attrs.update(gridSpacingLongitudinal=1.0, gridSpacingLatitudinal=1.0)
        block = np.full((500, SIDE), 15, dtype=instance["Group_001/values"].dtype)
        block["uncertainty"] = 0.3
        del instance["Group_001/values"]
        values = instance.create_dataset(
            "Group_001/values", (SIDE, SIDE), block.dtype, chunks=(250, 250), compression="lzf"
        )
        for row in range(0, SIDE, len(block)):
            values[row : row + len(block)] = block
    return ()


def large_geotiff(path):
    transform = rasterio.Affine(1, 0, files.WEST, 0, -1, files.SOUTH + SIDE)
    profile = {"crs": f"EPSG:{files.EPSG}", "transform": transform, "dtype": "float32", "compress": "deflate"}
    with rasterio.open(path, "w", "GTiff", SIDE, SIDE, 1, zlevel=1, **profile) as file:
        for row in range(0, SIDE, 500):
            file.write(np.full((500, SIDE), 15, dtype="f4"), 1, window=((row, row + 500), (0, SIDE)))
    return "--positive", "down", "--unit", "m", "--datum", "LAT"


@pytest.mark.parametrize("write", [large_s102, large_geotiff])
def test_a_port_from_100_million_cells(tmp_path, report, write):
    words = write(tmp_path / "survey")
    corners = [(files.WEST + along_m, files.SOUTH + along_m) for along_m in (600, SIDE - 600)]
    order = ("--route", files.write_route(tmp_path / "route.gpx", corners), "--id", "large", "--chart-datum", "LAT")
    # A process of its own, whose peak is read after it has left this one's memory behind.
    script = (
        "import atexit, re, sys; from service.cli import main;"
        "atexit.register(lambda: print(re.search(r'VmHWM:\\s*(\\d+)', open('/proc/self/status').read())[1])); main()"
    )
    command = [sys.executable, "-c", script, "survey", "build", tmp_path / "survey", *order, *words, "--speed-kn", "8"]
    before_s = os.times().children_user
    result = subprocess.run([*command, "--output", tmp_path], capture_output=True, text=True, check=True)
    assert "Building the grid: 100%" in result.stderr
    kind = write.__name__.removeprefix("large_")
    peak_mb = int(result.stdout.split()[-1]) / 1024
    report(f"Peak memory to build a port from 100 million cells, {kind}", peak_mb, " MB", at_most=500)
    report(f"CPU time to build a port from 100 million cells, {kind}", os.times().children_user - before_s, unit=" s")
