import gzip
import json
import subprocess
import sys
import zipfile

import h5py
import numpy as np
import pytest
import rasterio
from pytest import approx

from service.formats.surveys import opening
from tests.support import survey_files as files
from tests.support.shared import reference

XYZ = ("--crs", "EPSG:32633", "--positive", "down", "--unit", "m")


@pytest.fixture
def depths(keelroom, tmp_path):
    """The one leg's reply, or the words of the refusal."""
    route = files.write_route(tmp_path / "route.gpx")

    def run(path, *words, half_width_m=40):
        result = keelroom("survey", "depths", path, "--route", route, "--half-width-m", half_width_m, "--json", *words)
        return json.loads(result.stdout)["legs"][0] if result.exit_code == 0 else result.stderr

    return run


def degrees(rows):
    return np.array([*files.TO_DEGREES.transform(*rows[:, :2].T), rows[:, 2]]).T


def gzipped(path):
    path.write_bytes(gzip.compress(path.read_bytes(), 1))
    return path


def zipped(path):
    with zipfile.ZipFile(path.with_suffix(".zip"), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, "survey.h5")
    return path.with_suffix(".zip")


TURNED = rasterio.Affine(0, 10, files.WEST, 10, 0, files.SOUTH)
WRITERS = {
    "S-102 2.1": (lambda p: files.write_s102(p, edition="2.1", bounds="centres"), ()),
    "S-102 2.2": (lambda p: files.write_s102(p, edition="2.2", horizontalCRS=[32633]), ()),
    "S-102 in two instances, without uncertainty": (lambda p: files.write_s102(p, parts=2, uncertainty_m=None), ()),
    "S-102 in a zip": (lambda p: zipped(files.write_s102(p)), ()),
    "BAG": (files.write_bag, ()),
    "old BAG": (lambda p: files.write_bag(p, old=True), ()),
    "PixelIsArea": (files.write_geotiff, ()),
    "PixelIsPoint": (lambda p: files.write_geotiff(p, point=True, tiled=True, compress="deflate"), ()),
    "scaled feet": (
        lambda p: files.write_geotiff(p, np.round(files.depths()[::-1] / 0.003048).astype("i2"), "Depth", "ft", 0.01),
        (),
    ),
    "rows that run east": (lambda p: files.write_geotiff(p, -files.depths().T, transform=TURNED), ()),
    "a vertical system": (lambda p: files.write_geotiff(p, name="", unit="", crs="EPSG:32633+5714"), ()),
    "XYZ": (files.write_xyz, XYZ),
    "XYZ, gzipped": (lambda p: gzipped(files.write_xyz(p)), XYZ),
    "decimal commas": (
        lambda p: files.write_xyz(
            p, line="{};{};{}\r\n", head="Peilung 2026\r\n", change=lambda t: t.replace(".", ","), encoding="utf-16"
        ),
        XYZ,
    ),
    "headings in another order": (
        lambda p: files.write_xyz(p, degrees(files.soundings()), "7, {1}, {0}, {2}\n", "id,Lat,Lon,Depth (m)\n"),
        ("--crs", "EPSG:4326"),
    ),
}


@pytest.mark.parametrize("kind", WRITERS)
def test_every_format_puts_the_shoal_where_it_was_written(depths, tmp_path, kind):
    write, words = WRITERS[kind]
    path = write(tmp_path / "survey")
    leg, (lon, lat) = depths(path, *words), files.TO_DEGREES.transform(*files.SHOAL)
    assert leg == {
        "least_depth_m": approx(11, abs=0.002),
        "lat": approx(lat, abs=2e-6),
        "lon": approx(lon, abs=2e-6),
        "no_data_share": 0,
    }
    assert depths(path, *words, half_width_m=29)["least_depth_m"] == approx(15, abs=0.002)


def test_a_cell_counts_by_its_square_and_a_sounding_by_its_point(depths, tmp_path):
    assert depths(files.write_bag(tmp_path / "a"), half_width_m=31)["least_depth_m"] == 11
    assert depths(files.write_xyz(tmp_path / "b"), *XYZ, half_width_m=34)["least_depth_m"] == 15


def test_an_origin_that_may_be_a_corner_is_read_both_ways(depths, tmp_path):
    # As a corner, the origin moves the western shoal from 120 m off the route to 115 m.
    path = files.write_s102(tmp_path / "a", bounds="corner")
    least = [depths(path, *words, half_width_m=117)["least_depth_m"] for words in ((), ("--origin", "centre"))]
    assert least == [7, 11]
    assert depths(path, half_width_m=31)["least_depth_m"] == 11


@pytest.mark.parametrize("fill", [9999, -9999, np.nan, 1e6, -3.4e38])
def test_a_fill_value_is_no_data_even_if_undeclared(depths, tmp_path, fill):
    values = -files.depths()[::-1]
    values[:100] = fill
    leg = depths(files.write_geotiff(tmp_path / "a", values))
    assert (leg["least_depth_m"], leg["no_data_share"]) == (11, approx(0.5, abs=0.01))


def test_what_is_not_stated_is_asked_for(depths, tmp_path):
    words = depths(files.write_xyz(tmp_path / "a"))
    assert all(flag in words for flag in ("--crs", "--positive", "--unit"))
    plain = files.write_geotiff(tmp_path / "b", name="", unit="")
    assert "--positive" in depths(plain, "--unit", "m")
    assert "--unit" in depths(plain, "--positive", "up")
    assert depths(plain, "--positive", "up", "--unit", "m")["least_depth_m"] == 11


def test_a_file_is_overruled_only_by_name(depths, tmp_path):
    path = files.write_geotiff(tmp_path / "a.tif", name="depth")
    assert "--positive FILE=up" in depths(path, "--positive", "up")
    assert depths(path, "--positive", "a.tif=up")["least_depth_m"] == 11


def test_a_bad_line_is_named(depths, tmp_path):
    for bad in ("500000 5990400 deep", "500000 5990400", "500 000 5990400 3"):
        path = files.write_xyz(tmp_path / "a", files.soundings()[:5], change=lambda text, bad=bad: f"{text}\n{bad}\n")
        assert "Line 7 " in depths(path, *XYZ)
    assert "Line 1 " in depths(files.write_xyz(tmp_path / "a", head="500000 5990400 ?\n"), *XYZ)


def test_a_survey_elsewhere_is_refused(depths, tmp_path):
    assert "no depth within 40 m" in depths(files.write_s102(tmp_path / "a", horizontalCRS=32632))
    assert "easting or longitude first" in depths(files.write_xyz(tmp_path / "b", line="{1} {0} {2}\n"), *XYZ)


@pytest.mark.parametrize("write", [files.write_s102, files.write_bag, files.write_geotiff])
def test_a_file_cut_short_is_refused(depths, tmp_path, write):
    path = write(tmp_path / "cut")
    path.write_bytes(path.read_bytes()[:20_000])
    assert depths(path).startswith("Error: cut")


def test_the_limits(depths, tmp_path, monkeypatch):
    for shape, chunks, words in (((10**5, 10**5), (100, 100), "cells"), ((10**4, 10**4), (10**4, 10**4), "blocks")):
        with h5py.File(files.write_s102(tmp_path / "a"), "a") as file:
            group = file["BathymetryCoverage/BathymetryCoverage.01/Group_001"]
            del group["values"]
            group.create_dataset("values", shape, "f4", chunks=chunks, compression="gzip")
        assert f"{words}" in depths(tmp_path / "a")
        assert "the limit is" in depths(tmp_path / "a")
    monkeypatch.setattr(opening, "LARGEST_EXPANSION_BYTES", 10_000)
    for pack in (zipped, gzipped):
        assert "When unpacked, the archive is larger than the limit" in depths(pack(files.write_s102(tmp_path / "b")))


def test_without_the_extra_it_says_how_to_install_it_and_the_server_runs():
    script = (
        "import sys; sys.modules.update(dict.fromkeys(['h5py', 'pyproj', 'rasterio', 'shapely'])); import service.app;"
        "from service.cli import main; main('survey depths a --route b --half-width-m 9'.split())"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert (result.returncode, "pip install 'keelroom[surveys]'" in result.stderr) == (2, True)


def test_the_agencies_files_give_the_reference_answers(keelroom):
    folder = reference("surveys")
    expected = json.loads((folder / "expected.json").read_text())
    for case in expected["grids"] + expected["soundings"]:
        words = ("--crs", "ESRI:102726", "--positive", "down", "--unit", "us-ft") if "crs" in case else ()
        route = ("--route", folder / case["route"], "--half-width-m", case["half_width_m"])
        legs = json.loads(keelroom("survey", "depths", folder / case["file"], *route, "--json", *words).stdout)["legs"]
        for leg, right in zip(legs, case["legs"], strict=True):
            least_m = right.get("least_of_both_origins_m", right["least_depth_m"])
            assert leg["least_depth_m"] == approx(least_m, abs=0.01)
            if words:
                assert leg["no_data_share"] == approx(right["share_over_25_m_from_a_sounding"], abs=0.02)
                assert [leg["lat"], leg["lon"]] == approx(right["at"], abs=2e-6)
            else:
                assert leg["no_data_share"] == approx(right["no_data_share"], abs=0.001)
    coarse = keelroom("survey", "depths", folder / "BlueTopo_BC25M26L_20221102b.tiff", *route)
    assert "the limit is 250 m" in coarse.stderr


@pytest.mark.parametrize(
    "head",
    ["# Depths in feet below MLLW\n", "X Y Z\nm m ft\n", "X Y Profondeur(pieds)\n", "Units: US survey feet\n"],
)
def test_feet_that_soundings_state_anywhere_are_not_overruled(depths, tmp_path, head):
    assert "ft, not m" in depths(files.write_xyz(tmp_path / "a.xyz", head=head), *XYZ)


def test_the_feet_of_the_positions_say_nothing_of_the_depths(depths, tmp_path):
    plain = depths(files.write_xyz(tmp_path / "a.xyz"), *XYZ)
    head = "# Horizontal units: feet; depths in metres\n# 5 ft grid, dd/mm/yyyy\n"
    assert depths(files.write_xyz(tmp_path / "b.xyz", head=head), *XYZ) == plain


def test_of_several_columns_or_bands_none_is_guessed_to_be_the_depth(depths, tmp_path):
    text = files.write_xyz(tmp_path / "a.xyz", head="x,y,max,min\n", line="{0},{1},{2},{2}\n")
    assert '"max", "min"' in depths(text, *XYZ)
    with rasterio.open(files.write_geotiff(tmp_path / "one.tif")) as one:
        for names in (("Density", "Shoal"), ("Deep depth", "Shoal depth")):
            with rasterio.open(tmp_path / "two.tif", "w", **one.profile | {"count": 2}) as two:
                two.write(np.stack([one.read(1)] * 2))
                two.descriptions = names
            assert f"1 ({names[0]}), 2 ({names[1]})" in depths(tmp_path / "two.tif", *XYZ)


def test_a_band_that_is_named_in_feet_is_not_read_in_metres(depths, tmp_path):
    assert "ft, not m" in depths(files.write_geotiff(tmp_path / "a.tif", name="Elevation (ft)", unit=""), "--unit", "m")


@pytest.mark.parametrize("parts", [1, 2])
def test_the_share_of_the_corridor_that_s102_marks_as_interpolated_is_given(depths, tmp_path, parts):
    """The route runs from row 30 to row 170, and its corridor four rows further each way. So 54 rows of 148."""
    numbers = np.tile(np.where(np.arange(200)[:, None] < 120, 1, 2), 60)
    dates = numbers, {1: b"20240101", 2: b"20240101"}
    path = files.write_s102(tmp_path / "a", parts=parts, dates=dates, quality={"bathyCoverage": [1, 0]})
    assert depths(path)["interpolated_share"] == approx(54 / 148, abs=0.005)
    assert "interpolated_share" not in depths(files.write_s102(tmp_path / "a", dates=dates))


@pytest.mark.parametrize(
    ("raw", "per_metre", "name"), [(999, 100, "depth"), (-999, -100, "elevation"), (9999, 1000, "depth")]
)
def test_a_scaled_depth_of_all_nines_is_no_filler(depths, tmp_path, raw, per_metre, name):
    values = (files.depths()[::-1] * per_metre).astype("i2")
    values[values == 11 * per_metre] = raw
    path = files.write_geotiff(tmp_path / "a", values, name, scale=1 / abs(per_metre))
    assert depths(path)["least_depth_m"] == approx(raw / per_metre, abs=0.001)
    assert depths(path, f"--no-data={raw}")["least_depth_m"] == 15
    values[:100] = raw
    path = files.write_geotiff(tmp_path / "b", values, name, scale=1 / abs(per_metre))
    assert f"--no-data={raw}" in depths(path)
    assert depths(path, "--no-data", "none")["no_data_share"] == 0


@pytest.mark.parametrize(
    "head",
    [
        *("X,Y,Depth,Reduced depth", "E,N,Z,Z_corr", "East,North,RawDepth,Corrected", "A,B,Depth,Shoalest"),
        *("X Y Depth Corrected depth", "X  Y  Depth  Min depth"),
    ],
)
def test_of_two_depths_the_user_chooses(depths, tmp_path, head):
    line = "{0:.2f} {1:.2f} 20 {2:.2f}\n".replace(" ", "," if "," in head else " ")
    path = files.write_xyz(tmp_path / "a.csv", line=line, head=f"{head}\n")
    assert all(flag in depths(path) for flag in ("--column", "--crs"))
    assert depths(path, *XYZ, "--column", "#4")["least_depth_m"] == 11


def test_the_options_for_columns(depths, tmp_path):
    rows = "7,{2:.2f},{1:.2f},{0:.2f},ok\n7,3,{1:.2f},{0:.2f},rejected\n7,dry,{1:.2f},{0:.2f},ok\n"
    path = files.write_xyz(tmp_path / "a.csv", line=rows)
    words = ("--column", "a.csv=x=#4|y=#3", "--column", "a.csv=depth=#2", "--where", "#5=ok", "--no-data", "dry")
    assert depths(path, *XYZ, *words)["least_depth_m"] == 11
    assert "Line 3 is not a sounding" in depths(path, *XYZ, *words[:-2])
