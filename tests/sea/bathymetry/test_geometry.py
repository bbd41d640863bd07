"""Against pyproj and shapely, which the server does without."""

import numpy as np
import pytest
import shapely
from pyproj import Transformer
from pytest import approx

from service.sea.bathymetry.lattice import Lattice, Position
from service.sea.bathymetry.outlines import Mosaic
from service.sea.bathymetry.segments import Segment, segments


@pytest.mark.parametrize(("epsg", "west", "south"), [(32633, 250e3, 7.7e6), (32760, 780e3, 8.1e6), (3857, 1e6, 7e6)])
def test_a_lattice_of_100_km_follows_its_projection_even_over_the_date_line(epsg, west, south):
    def degrees(column, row):
        return Transformer.from_crs(epsg, 4326, always_xy=True).transform(west + 10 * column, south + 10 * row)[::-1]

    lattice = Lattice.fitted(10_000, 10_000, *degrees(*Lattice.fitting_points(10_000, 10_000)))
    cells = np.random.default_rng(1).uniform(0, 10_000, (2, 200))
    assert np.array(lattice.index(*degrees(*cells))) == approx(cells, abs=0.02)
    assert np.array(lattice.position(*cells)) == approx(np.array(degrees(*cells)), abs=5e-6)


def test_a_line_on_the_other_side_of_the_earth_touches_no_cell_of_the_lattice():
    lattice = Lattice.around([Position(54, 14)], 500, 10)
    for segment in segments(lattice, Position(-33, 151), Position(-33.02, 151), 0, 2200):
        assert (lattice.keys(*segment.touching(100)) == -1).all()


def test_the_distance_to_a_cell_is_that_to_its_square():
    random = np.random.default_rng(2)
    row, column = (each.ravel() for each in np.mgrid[-15:15, -15:15])
    squares = shapely.box(column * 7, row * 11, column * 7 + 7, row * 11 + 11)
    for ends in [*random.uniform(-60, 60, (30, 2, 2)), [[0, 0], [0, 50]], [[3, 3], [40, 3]], [[5, 5], [5, 5]]]:
        segment = Segment(complex(*ends[0]), complex(*ends[1]), 7 + 11j, 0, 1)
        right_m = shapely.distance(squares, shapely.LineString(ends))
        assert segment.off_m(column, row) == approx(right_m, abs=1e-9)
        near = right_m <= 20.5
        assert set(zip(*segment.touching(20.5), strict=True)) == set(zip(column[near], row[near], strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_outlines_are_valid_polygons_of_exactly_their_cells(seed):
    random = np.random.default_rng(seed)
    row, column = (each.ravel() for each in np.mgrid[-9:9, -9:9])
    kinds = random.choice(4, len(row), p=[0.1, 0.62, 0.18, 0.1]).astype(np.int8)
    there = random.permutation(np.flatnonzero(kinds < 3))
    row, column, kinds = row[there], column[there], kinds[there]
    mosaic, corners = Mosaic(column, row, kinds), 0
    for chosen in (kinds == 0, kinds == 1, kinds == 2, kinds < 3):
        polygons = mosaic.polygons(chosen)
        assert sorted(np.concatenate([polygon.cells for polygon in polygons])) == list(np.flatnonzero(chosen))
        for outer, holes, cells in polygons:
            shape = shapely.Polygon(outer, holes)
            assert shape.is_valid
            assert shape.exterior.is_ccw
            assert shape.equals(shapely.union_all(shapely.box(column, row, column + 1, row + 1)[cells]))
            corners += 0 if chosen.all() else sum(map(len, [outer, *holes]))
    assert mosaic.corner_count() == corners
