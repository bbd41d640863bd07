import tomllib

import numpy as np
import pytest
import rasterio
from pytest import approx

from service.formats.surveys.building import merging
from service.schemas.port.grid_file import read_grid
from service.schemas.times import unix_s
from tests.support import survey_files as files
from tests.support.survey_files import ROUTE_EAST, SOUTH

XYZ = ("--crs", "EPSG:32633", "--positive", "down", "--unit", "m", "--datum", "LAT")


@pytest.fixture
def build(keelroom, tmp_path):
    route = files.write_route(tmp_path / "route.gpx")

    def run(*words, datum="LAT"):
        (tmp_path / "ours.toml").unlink(missing_ok=True)
        fixed = ("--route", route, "--id", "ours", "--chart-datum", datum, "--speed-kn", 8, "--output", tmp_path)
        return keelroom("survey", "build", *words, *fixed).output

    return run


@pytest.fixture
def at(tmp_path):
    """What the built grid has at a place in UTM."""

    def read(east, north):
        grid, (lon, lat) = read_grid((tmp_path / "ours.grid").read_bytes()), files.TO_DEGREES.transform(east, north)
        cell = np.floor(grid.lattice.index(np.array([lat]), np.array([lon]))).astype(int)
        return [each.item() for each in grid.at(*cell)]

    return read


def day(text):
    return unix_s(f"{text}T00:00Z")


def test_a_grid_keeps_the_cells_of_its_survey_with_their_uncertainty_and_date(build, at, tmp_path):
    numbers = np.where(np.arange(200)[:, None] < 100, 5, np.arange(60) % 2 + 8)
    dates = numbers, {5: b"2024-02-03", 8: b"20190101", 9: b"N/A"}
    build(files.write_s102(tmp_path / "a", dates=dates, edition="2.2"))
    east, north = files.SHOAL
    for step in (-4.9, 4.9):
        assert at(east + step, north + step) == [11, 0.4, day("2024-02-03")]
        assert at(east + step * 1.05, north)[0] == 15
    assert at(east, SOUTH + 1500)[2] == at(east + 10, SOUTH + 1500)[2] == day("2019-01-01")


def test_a_standard_deviation_becomes_95_percent(build, at, tmp_path):
    build(files.write_bag(tmp_path / "a", old=True, kind="Raw Std Dev"))
    assert at(*files.SHOAL) == [11, approx(0.25 * 1.96), day("2024-05-06")]


def test_a_survey_must_reach_the_ports_datum(build, at, tmp_path):
    path = files.write_s102(tmp_path / "a", verticalDatum=3)
    assert "is on MSL, and the port is on LAT. Give --datum-offset-m" in build(path)
    assert "--datum FILE=LAT" in build(path, "--datum", "LAT")
    assert "does not state its datum" in build(files.write_geotiff(tmp_path / "b"))
    assert "leave out --datum-offset-m" in build(path, "--datum-offset-m", -1.2, datum="mean sea level")
    build(path, "--datum-offset-m", -1.2)
    assert at(*files.SHOAL)[0] == 9.8


def test_the_newest_is_on_top_whatever_the_order_and_the_older_fills_its_gaps(build, at, tmp_path):
    dredged = files.soundings(np.where(np.arange(200)[:, None] < 80, np.full((200, 60), 16.0), np.nan))
    dredged = dredged[(abs(dredged[:, 0] - ROUTE_EAST) < 100) & (dredged[:, 1] > SOUTH + 100)]
    old, new = files.write_bag(tmp_path / "old.bag"), files.write_xyz(tmp_path / "new.xyz", dredged)
    assert "--surveyed new.xyz=" in build(old, new, *XYZ)
    for paths in ((old, new), (new, old)):
        assert "cells state no uncertainty" in build(*paths, *XYZ, "--surveyed", "2025-01-01")
        assert at(*files.SHOAL) == [16, 0.25, day("2025-01-01")]
        assert at(ROUTE_EAST, SOUTH + 1500) == [15, 0.25, day("2024-05-06")]
        assert [at(ROUTE_EAST + east, SOUTH + 500)[0] for east in (80, 110)] == [16, 15]
    assert "new.xyz is not used" in build(old, new, *XYZ, "--surveyed", "2020-01-01")
    assert at(*files.SHOAL)[0] == 11


def flat(east_step_m, north_step_m, turned_deg=0, depth_m=15.2):
    """Soundings on a pattern around the shoal of 11 m, with none on the line through its middle."""
    east, north = np.meshgrid(np.arange(-120, 120, east_step_m) + east_step_m / 2, np.arange(-120, 120, north_step_m))
    places = complex(*files.SHOAL) + (east + 1j * north).ravel() * np.exp(1j * np.radians(turned_deg))
    return np.array([places.real, places.imag, np.full(len(places), depth_m)]).T


def rock(tmp_path, cell_m=2):
    """Last year's multibeam survey: a bed of 15 m, and a rock of 11 m in the middle."""
    count = 1 + 2 * round(150 / cell_m)
    values = np.full((count, count), -15, dtype="f4")
    values[count // 2, count // 2] = -11
    return grid_around_the_shoal(tmp_path / "old.tif", values, cell_m)


def grid_around_the_shoal(path, values, cell_m):
    half_m, (east, north) = len(values) * cell_m / 2, files.SHOAL
    return files.write_geotiff(
        path, values, transform=rasterio.Affine(cell_m, 0, east - half_m, 0, -cell_m, north + half_m)
    )


def dated(*paths):
    days = (word for year, path in enumerate(paths, 2022) for word in ("--surveyed", f"{path.name}={year}-01-01"))
    return (*paths, *days, *XYZ)


@pytest.mark.parametrize(
    ("steps_m", "old_cell_m", "depth_m"),
    [
        ((40, 1), 2, 11),
        ((40, 1, 30), 10, 11),
        ((20, 1), 10, 11),
        ((10, 1), 2, 11),
        ((20, 20), 4, 11),
        ((10, 10), 2, 11),
        ((10, 10, 30), 10, 15.2),
        ((5, 5), 2, 15.2),
        ((5, 5, 45), 2, 15.2),
        ((2, 2, 10), 2, 15.2),
    ],
)
def test_soundings_replace_a_rock_only_if_they_could_not_have_missed_it(
    build, at, tmp_path, steps_m, old_cell_m, depth_m
):
    said = build(*dated(rock(tmp_path, old_cell_m), files.write_xyz(tmp_path / "new.xyz", flat(*steps_m))))
    assert at(*files.SHOAL)[::2] == [depth_m, day("2022-01-01" if depth_m == 11 else "2023-01-01")]
    assert ("The largest difference is 4.20 m" in " ".join(said.split())) == (depth_m == 11)


def test_sparse_soundings_count_where_they_are_shallower_or_were_taken_or_are_said_to_be_full(build, at, tmp_path):
    old, (east, north) = rock(tmp_path, 4), files.SHOAL
    build(*dated(old, files.write_xyz(tmp_path / "new.xyz", flat(40, 1, depth_m=14))))
    assert (at(east, north)[0], at(east, north + 30)[::2]) == (11, [14, day("2023-01-01")])
    lines = files.write_xyz(tmp_path / "new.xyz", flat(40, 1))
    build(*dated(old, lines))
    assert [at(east + step, north)[0] for step in (20, 10)] == [15.2, 15]
    build(*dated(old, lines), "--coverage", "new.xyz=full")
    assert at(east, north)[0] == 15.2


def test_a_rock_that_a_full_survey_disproved_does_not_come_back(build, at, tmp_path):
    full, lines = files.write_xyz(tmp_path / "full.xyz", flat(3, 3)), flat(40, 1, depth_m=15.5)
    build(*dated(rock(tmp_path), full, files.write_xyz(tmp_path / "new.xyz", lines)))
    assert at(*files.SHOAL)[0] == 15.2


def test_the_same_lines_sounded_again_replace_the_old_ones_and_what_lay_between(build, at, tmp_path):
    old = files.write_xyz(tmp_path / "old.xyz", flat(40, 1, depth_m=12))
    assert "old.xyz is not used" in build(*dated(old, files.write_xyz(tmp_path / "new.xyz", flat(40, 1))))
    assert [at(files.SHOAL[0] + step, files.SHOAL[1])[0] for step in (0, 20)] == [15.2, 15.2]


@pytest.mark.parametrize(
    ("old_cell_m", "cell_m", "options", "depth_m"),
    [(2, 8, (), 16), (2, 25, (), 11), (25, 25, (), 16), (2, 2, ("--coverage", "new.tif=partial"), 11)],
)
def test_a_coarse_grid_replaces_no_rock_of_a_finer_one(build, at, tmp_path, old_cell_m, cell_m, options, depth_m):
    new = grid_around_the_shoal(tmp_path / "new.tif", np.full((21, 21), -16, dtype="f4"), cell_m)
    build(*dated(rock(tmp_path, old_cell_m), new), *options)
    assert at(*files.SHOAL)[0] == depth_m


@pytest.mark.parametrize(("bathy_coverage", "depth_m"), [(0, 11), (1, 16)])
def test_a_cell_that_s102_marks_as_interpolated_replaces_no_shoal(build, at, tmp_path, bathy_coverage, depth_m):
    dates, quality = (np.full((200, 60), 7), {7: b"20250101"}), {"bathyCoverage": [bathy_coverage]}
    new = files.write_s102(tmp_path / "new.h5", np.full((200, 60), 16.0), dates=dates, quality=quality)
    said = build(files.write_bag(tmp_path / "old.bag"), new, "--coverage", "full")
    assert ("new.h5 marks 100 % of the corridor as interpolated" in said) == (bathy_coverage == 0)
    assert at(*files.SHOAL)[0] == depth_m


@pytest.mark.parametrize(
    ("edition", "name"), [("2.2", "bathymetricUncertaintyType"), ("3.0.0", "typeOfBathymetricEstimationUncertainty")]
)
def test_an_s102_standard_deviation_becomes_95_percent_cell_by_cell(build, at, tmp_path, edition, name):
    """The types are unknown, raw deviation, CUBE deviation, product uncertainty and historical deviation."""
    dates = np.tile(np.arange(60) % 5 + 1, (200, 1)), dict.fromkeys(range(1, 6), b"")
    path = files.write_s102(tmp_path / "a", edition=edition, dates=dates, quality={name: range(5)})
    build(path, "--surveyed", "a=2025-01-01")
    assert [at(ROUTE_EAST + 5 + 10 * kind, SOUTH + 900)[1] for kind in range(5)] == [0.4, 0.79, 0.79, 0.4, 0.79]


def test_coarser_cells_lose_no_shoal_and_no_gap_and_two_tiles_leave_no_seam(build, at, tmp_path, monkeypatch):
    monkeypatch.setattr(merging, "CELLS_AIMED_AT", 3000)
    depth_m = files.depths()
    depth_m[120, 29] = np.nan
    assert "cells of 30 m" in build(files.write_s102(tmp_path / "a", depth_m, parts=2, bounds="corner"))
    assert at(*files.SHOAL)[0] == 11
    assert np.isnan(at(ROUTE_EAST - 5, SOUTH + 1205)[0])
    assert [at(ROUTE_EAST, SOUTH + north)[0] for north in (990, 1000, 1010)] == [15, 15, 15]


def test_a_survey_in_another_system_loses_no_shoal(build, at, tmp_path):
    lon, lat = files.TO_DEGREES.transform(ROUTE_EAST, SOUTH + 1000)
    values = np.full((9, 9), -14, dtype="f4")
    values[4, 4] = -9
    transform = rasterio.Affine(4e-4, 0, lon - 18e-4, 0, -2e-4, lat + 9e-4)
    other = files.write_geotiff(tmp_path / "b", values, crs="EPSG:4326", transform=transform)
    build(files.write_bag(tmp_path / "a"), other, "--datum", "LAT", "--surveyed", "2025-01-01")
    # That cell is 26 m wide and 22 m high.
    assert [at(ROUTE_EAST + x, SOUTH + 1000 + y)[0] for x, y in ((12, 10), (-12, -10), (40, 0))] == [9, 9, 14]


def test_the_proposal_is_the_trench_that_was_dredged_and_a_shoal_in_it_counts(build, tmp_path):
    off_m = np.abs(np.arange(60) * 10 - 295.0)
    depth_m = np.tile(15 - np.clip((off_m - 100) / 5, 0, 6), (200, 1))
    build(files.write_s102(tmp_path / "a", depth_m))
    leg = tomllib.loads((tmp_path / "ours.toml").read_text())["routes"][0]["legs"][0]
    assert leg["channel"] == {"width_m": approx(190, abs=10), "side_slope": approx(5, abs=1), "trench_height_m": 6}
    assert (leg["depth_m"], leg["proposed"]) == (15, ["depth_m", "width_m", "side_slope", "trench_height_m"])
    depth_m[60:64, 36] = 9
    assert "set cross_track_m = 34 " in build(files.write_s102(tmp_path / "a", depth_m))  # 60 m off, less half the beam
    assert "plans will use a depth of 9.00 m for a large ship, although the route itself has 15.00 m" in build(
        files.write_s102(tmp_path / "a", depth_m)
    )


def test_a_wrong_sign_builds_no_port(build, tmp_path):
    path = files.write_geotiff(tmp_path / "a", name="depth")
    assert "would lie on dry land" in build(path, "--datum", "LAT")
    assert not (tmp_path / "ours.grid").exists()


def test_a_port_file_is_never_overwritten(keelroom, build, at, tmp_path):
    build(files.write_s102(tmp_path / "a"))
    (tmp_path / "ours.toml").write_text("edited")
    again = ("survey", "build", files.write_s102(tmp_path / "a", files.depths(14)), "--route", tmp_path / "route.gpx")
    again += ("--id", "ours", "--chart-datum", "LAT", "--output", tmp_path)
    assert "exists already" in keelroom(*again).stderr
    assert keelroom(*again, "--grid-only").exit_code == 0
    assert ((tmp_path / "ours.toml").read_text(), at(ROUTE_EAST, SOUTH + 900)[0]) == ("edited", 14)
