"""Single soundings as a grid. A cell has its shoalest sounding; an empty one borrows from those nearby, or has none."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from service.allowances.elementary import Array
from service.errors import TooLargeError, UnreadableError
from service.formats.surveys.files.spot_coverage import spot_coverage
from service.formats.surveys.files.xyz import layout_of, rows_of
from service.formats.surveys.placement import Placement, crs_from
from service.formats.surveys.rasters import Fills, Progress, Raster, Spots, SurveyFile, leg_segments, tiles
from service.formats.surveys.statements import SurveyOptions, to_depth_m
from service.sea.bathymetry.grid import Soundings
from service.sea.bathymetry.lattice import Line
from ship_models.findings import Notice

CELL_M = 5.0
DEFAULT_REACH_M = 25.0
MOST_SOUNDINGS = 8_000_000
"""Near the route."""
_NEAR_CELLS = 16


def read_xyz(
    path: Path, stated: SurveyOptions, legs: Sequence[Line], half_width_m: float, progress: Progress
) -> SurveyFile:
    layout = layout_of(path, stated)
    crs, positive, unit = stated.required(layout.question, crs=None, positive=layout.positive, unit=layout.unit)
    fills = Fills(lambda number: number * to_depth_m(positive, unit), stated.no_data)
    reach_m = DEFAULT_REACH_M if stated.reach_m is None else stated.reach_m
    anywhere = Placement.around(crs_from(crs), legs[0][0], CELL_M)
    column, row, lattice = anywhere.window(legs, half_width_m + reach_m)
    placement = anywhere.shifted(column, row)
    near = np.array([corner for corner, _ in tiles(leg_segments(lattice, legs), half_width_m + reach_m, _NEAR_CELLS)])
    near_keys = np.unique(lattice.keys(*near.T))

    def chunks() -> Iterator[Array]:
        count = 0
        for x, y, z in (rows.T for rows in rows_of(path, layout, fills, progress)):
            index = np.clip(placement.index(x + 1j * y, placement.crs), -1e9, 1e9)
            keys = lattice.keys(*(index // _NEAR_CELLS * _NEAR_CELLS).astype(np.int64))
            kept = np.isin(keys, near_keys) & (keys >= 0)
            if (count := count + int(kept.sum())) > MOST_SOUNDINGS:
                raise TooLargeError(f"More than {MOST_SOUNDINGS:,} soundings lie near the route. Grid them first.")
            yield np.array([*index[:, kept], z[kept] * to_depth_m(positive, unit)], dtype=np.float32)

    found = np.concatenate([np.empty((3, 0), dtype=np.float32), *chunks()], axis=1)
    if not found.size:
        raise UnreadableError(
            f"None of the soundings lies near the route in {placement.crs.name}. Check --crs, and that each line has "
            "the easting or longitude first."
        )
    order = found[1].argsort()
    for values in found:
        values[:] = values[order]
    spots = Spots(*found)

    reach = max(reach_m / CELL_M - 0.2, 0)  # a little short, as distances are taken between the centres of cells

    def raster(depths: Callable[[Spots, slice, slice, float], Array]) -> Raster:
        def read(row: slice, column: slice) -> Soundings:
            return Soundings(depths(spots, row, column, reach), np.array(np.nan), np.array(np.nan))

        coverage = partial(spot_coverage, spots, CELL_M)
        return Raster(placement, lattice.columns, lattice.rows, read, stated.datum, coverage=coverage)

    message = f"The seabed is known only between soundings, and within {reach_m:g} m of a sounding (--reach-m)."
    notices = [Notice("survey_between_soundings", message), *fills.notices, *layout.notices]
    return SurveyFile([raster(_between)], spots=spots, within_reach=raster(_gridded), notices=notices)


def _steps(reach: float) -> list[tuple[float, int, int]]:
    """The distance, rows and columns to each cell within reach, the nearest first."""
    span = range(-math.floor(reach), math.floor(reach) + 1)
    return sorted((math.hypot(i, j), i, j) for i in span for j in span if math.hypot(i, j) <= reach)


def _between(spots: Spots, row: slice, column: slice, reach: float) -> Array:
    """Past the outermost soundings there may be a bank, so their depths are not carried outwards."""
    pad, rows, columns = math.floor(reach), row.stop - row.start, column.stop - column.start
    wider_row, wider_column = (slice(each.start - pad, each.stop + pad) for each in (row, column))
    padded = _gridded(spots, wider_row, wider_column, reach)
    unknown, outer = np.isnan(padded), np.zeros((rows, columns), dtype=bool)
    for _, i, j in _steps(reach):
        outer |= unknown[pad + i : pad + i + rows, pad + j : pad + j + columns]
    return np.where(outer, np.nan, padded[pad : pad + rows, pad : pad + columns])


def _gridded(spots: Spots, row: slice, column: slice, reach: float) -> Array:
    """An empty cell takes the shoalest within twice the distance to the nearest: so of the lines on both its sides."""
    pad, rows, columns = math.floor(reach), row.stop - row.start, column.stop - column.start
    padded = np.full((rows + 2 * pad, columns + 2 * pad), np.nan)
    x, y, depth_m = spots.within(column.start - pad, row.start - pad, columns + 2 * pad, rows + 2 * pad)
    np.fmin.at(padded, (y.astype(int), x.astype(int)), depth_m)
    least_m, nearest = np.full((rows, columns), np.nan), np.full((rows, columns), np.inf)
    for distance, i, j in _steps(reach) if len(x) else []:
        if distance > 2 * nearest.max():
            break
        there_m = padded[pad + i : pad + i + rows, pad + j : pad + j + columns]
        nearest[np.isinf(nearest) & ~np.isnan(there_m)] = distance
        np.fmin(least_m, there_m, out=least_m, where=distance <= 2 * nearest)
    return least_m
