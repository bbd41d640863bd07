"""The least depth of each leg: of every cell whose square touches the corridor, or every sounding within it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.formats.surveys.placement import Placement
from service.formats.surveys.rasters import TILE, Progress, Raster, Spots, SurveyFile, leg_segments, tiles
from service.formats.surveys.resampling import resampled
from service.sea.bathymetry.lattice import Line, Position

_SPOTS_AT_ONCE = 500_000


class Shoal(NamedTuple):
    depth_m: float
    position: Position


class LegDepth(NamedTuple):
    least: Shoal | None
    no_data_share: float
    dry_share: float
    """Of the cells that have a depth. Where most are dry, the sign is probably wrong."""
    interpolated_share: float
    """Of the corridor: the cells that the file itself marks as interpolated."""


class _Tally(NamedTuple):
    least: Shoal | None
    cells: int
    known: int
    dry: int
    interpolated: int


def least_depths(survey: SurveyFile, legs: Sequence[Line], half_width_m: float, progress: Progress) -> list[LegDepth]:
    readings = [(raster, placement) for raster in survey.rasters for placement in raster.placements]
    found = []
    for number, leg in enumerate(legs):
        tallies: list[list[_Tally]] = []
        for raster, placement in readings:
            tallies.append([])
            for share, tally in _tallies(survey, raster, placement, leg, half_width_m):
                tallies[-1].append(tally)
                progress((number + (len(tallies) - 1 + share) / len(readings)) / len(legs))
        shoals = [tally.least for reading in tallies for tally in reading if tally.least]
        if survey.spots:
            shoals = list(_shoalest_spots(survey.spots, survey.rasters[0].placement, leg, half_width_m))
        cells, known, dry, interpolated = (sum(column) for column in list(zip(*tallies[0], strict=True))[1:])
        least = min(shoals, key=lambda shoal: shoal.depth_m, default=None)
        found.append(LegDepth(least, 1 - known / cells, dry / max(known, 1), interpolated / cells))
    return found


def _tallies(
    survey: SurveyFile, raster: Raster, placement: Placement, leg: Line, half_width_m: float
) -> Iterator[tuple[float, _Tally]]:
    first_column, first_row, lattice = placement.window([leg], half_width_m)
    size = min(TILE, max(lattice.columns, lattice.rows))
    needed = tiles(leg_segments(lattice, [leg]), half_width_m, size)
    row, column = np.mgrid[:size, :size]
    for done, ((left, low), near) in enumerate(needed, 1):
        # A sounding is a point, so its grid is only a way to measure the corridor: by the centres of its cells.
        off_m = [
            part.abreast(column + left, row + low)[1] if survey.spots else part.off_m(column + left, row + low)
            for part in near
        ]
        inside = np.min(off_m, axis=0) <= max(half_width_m, lattice.cell_m if survey.spots else 0)
        tile = placement.shifted(first_column + left, first_row + low)
        is_marked = raster.coverage is not None and not survey.spots
        planes = (survey.within_reach or raster).patch(first_column + left, first_row + low, size, size, is_marked)
        depth_m, known = planes[0], ~np.isnan(planes[0])
        interpolated = planes[3] == 0 if is_marked else np.zeros_like(known)
        for other in survey.rasters:
            if other is not raster:
                part = resampled(other, other.placement, tile, size, lattice.cell_m if other.coverage else None)
                if other.coverage:
                    interpolated |= ~known & part.covered & (part.worst[3] == 0)
                known |= part.covered
        least = _shoalest(tile, column[inside] + 0.5, row[inside] + 0.5, depth_m[inside])
        counts = (int(mask[inside].sum()) for mask in (inside, known, depth_m < 0, interpolated))
        yield done / len(needed), _Tally(least, *counts)


def _shoalest_spots(spots: Spots, placement: Placement, leg: Line, half_width_m: float) -> Iterator[Shoal]:
    first_column, first_row, lattice = placement.window([leg], half_width_m)
    for segment in leg_segments(lattice, [leg])[0]:
        low, high = sorted((segment.start.imag, segment.end.imag))
        rows = first_row + np.array([low - half_width_m, high + half_width_m]) / segment.cell.imag
        first, end = spots.row.searchsorted(rows).tolist()
        for start in range(first, end, _SPOTS_AT_ONCE):
            column, row, depth_m = (each[start : min(start + _SPOTS_AT_ONCE, end)].astype(float) for each in spots)
            inside = segment.abreast(column - first_column - 0.5, row - first_row - 0.5)[1] <= half_width_m
            if shoal := _shoalest(placement, column[inside], row[inside], depth_m[inside]):
                yield shoal


def _shoalest(placement: Placement, column: Array, row: Array, depth_m: Array) -> Shoal | None:
    if np.isnan(depth_m).all():
        return None
    least = [np.nanargmin(depth_m)]
    lat, lon = placement.position(column[least], row[least])
    return Shoal(depth_m[least].item(), Position(lat.item(), lon.item()))
