"""One depth grid from several surveys: on the port's datum, the newest on top, and only near the route."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.surveys.building.stacking import Mask, Patch, stacked
from service.formats.surveys.files.spot_grid import CELL_M
from service.formats.surveys.opening import whereabouts
from service.formats.surveys.placement import Placement
from service.formats.surveys.rasters import TILE, Progress, Raster, Spots, SurveyFile, leg_segments, tiles
from service.formats.surveys.resampling import Resampled, resampled, window_of
from service.formats.surveys.statements import SurveyOptions
from service.schemas.port.surveys import same_datum
from service.sea.bathymetry.grid import DepthGrid, Soundings, SurveySource
from service.sea.bathymetry.lattice import Indices, Lattice, Line
from ship_models.findings import Notice

CELLS_AIMED_AT = 500_000
FINEST_M = 1.0
FULL_GRID_M = 10.5
"""A grid of up to 10 m counts as a full survey (assumption). A coarser one may have averaged a rock away."""
_UNCERTAINTY_PERCENTILE = 95


class Layer(NamedTuple):
    name: str
    sha256: str
    survey: SurveyFile
    stated: SurveyOptions

    @property
    def date_s(self) -> float | None:
        return self.survey.issued_s if self.survey.surveyed_s is None else self.survey.surveyed_s

    def offset_m(self, raster: Raster, chart_datum: str) -> float:
        """A height of tide on one datum is never added to a depth on another."""
        offset_m = self.stated.datum_offset_m
        if raster.datum and same_datum(raster.datum, chart_datum):
            is_mixed = any(other.datum != raster.datum for other in self.survey.rasters)
            if offset_m and not is_mixed and (self.stated.alone or "datum_offset_m" in self.stated.overriding):
                raise UnreadableError(f"{self.name} is on {chart_datum} already, so leave out --datum-offset-m for it.")
            return 0.0
        if offset_m is None and raster.datum is None:
            message = (
                f"does not state its datum. If it is on {chart_datum}, give --datum {chart_datum}. Otherwise give "
                "--datum-offset-m"
            )
            raise UnreadableError(f"{self.name} {message}.")
        if offset_m is None:
            raise UnreadableError(
                f"{self.name} is on {raster.datum}, and the port is on {chart_datum}. Give --datum-offset-m, which is "
                f"added to the survey's depths. It is negative if {chart_datum} is below {raster.datum}."
            )
        return offset_m


class _Grid(NamedTuple):
    layer_number: int
    raster: Raster
    cell_m: float


def merged(
    layers: Sequence[Layer], legs: Sequence[Line], chart_datum: str, half_width_m: float, progress: Progress
) -> tuple[DepthGrid, list[Notice]]:
    notices = _checked(layers, chart_datum)
    grids = [
        _Grid(number, raster, raster.placement.window(legs, half_width_m)[2].cell_m)
        for number, layer in enumerate(layers)
        for raster in layer.survey.rasters
    ]
    fine, factor = _cells(grids, legs, half_width_m)
    first_column, first_row, lattice = fine.scaled(factor).window(legs, half_width_m)
    size = max(TILE // factor, 1)
    needed = tiles(leg_segments(lattice, legs), half_width_m, size)
    row, column = np.mgrid[:size, :size]
    keys, planes, used = [], [], np.zeros(len(layers), dtype=bool)
    for done, ((left, low), near) in enumerate(needed, 1):
        tile = fine.shifted((first_column + left) * factor, (first_row + low) * factor)
        worst, uses = _tile(layers, grids, chart_datum, tile, size * factor)
        worst = _pooled(worst, factor)
        inside = np.min([part.off_m(column + left, row + low) for part in near], axis=0) <= half_width_m
        kept = inside & ~np.isnan(worst[0])
        keys.append(lattice.keys(column[kept] + left, row[kept] + low))
        planes.append(worst[:, kept])
        used |= uses & kept.any()
        progress(done / len(needed))
    if not used.any():
        places = "; ".join(f"{layer.name} lies around {whereabouts(layer.survey.rasters[0])}" for layer in layers)
        raise UnreadableError(f"No survey has a depth within {half_width_m:g} m of the route: {places}.")
    unused = "is not used, because it is away from the route, or newer surveys cover all of it."
    notices += [
        Notice("survey_not_used", f"{layer.name} {unused}")
        for layer, each in zip(layers, used, strict=True)
        if not each
    ]
    depth_m, uncertainty_m, surveyed_s, kept_m = np.concatenate(planes, axis=1)
    notices += _older_shoals(lattice, np.concatenate(keys), -kept_m)
    uncertainty_m = _completed(-uncertainty_m, notices)
    newest_first = sorted(
        (layer for layer, each in zip(layers, used, strict=True) if each), key=lambda x: -(x.date_s or 0)
    )
    sources = tuple(_source(layer, chart_datum) for layer in newest_first)
    soundings = Soundings(depth_m, uncertainty_m, np.where(np.isinf(surveyed_s), np.nan, surveyed_s))
    return DepthGrid.of(lattice, np.concatenate(keys), soundings, chart_datum, sources), notices


def _checked(layers: Sequence[Layer], chart_datum: str) -> list[Notice]:
    shared = {
        raster.datum
        for layer in layers
        for raster in layer.survey.rasters
        if layer.offset_m(raster, chart_datum) and "datum_offset_m" not in layer.stated.overriding
    }
    if len(shared) > 1:
        raise UnreadableError("The surveys are on several datums. Give each its own --datum-offset-m FILE=METRES.")
    undated = [layer for layer in layers if layer.survey.surveyed_s is None and not layer.survey.dates_cells]
    if len(layers) == 1:
        return []
    for layer in undated:
        if layer.date_s is None:
            raise UnreadableError(
                "Where surveys overlap, the newest is used, so each needs a date. Give --surveyed "
                f"{layer.name}=YYYY-MM-DD."
            )
    message = (
        "does not state the date of the survey, so the date of the file is used to rank it. Give --surveyed FILE=DATE."
    )
    return [Notice("survey_date_assumed", f"{layer.name} {message}") for layer in undated]


def _source(layer: Layer, chart_datum: str) -> SurveySource:
    raster = max(layer.survey.rasters, key=lambda each: abs(layer.offset_m(each, chart_datum)))
    return SurveySource(layer.name, raster.datum, layer.offset_m(raster, chart_datum), layer.sha256)


def _cells(grids: Sequence[_Grid], legs: Sequence[Line], half_width_m: float) -> tuple[Placement, int]:
    """The cells of the finest survey, and how many of them go to the side of one in the grid."""
    raster = min(grids, key=lambda grid: grid.cell_m).raster
    lattice = raster.placement.window(legs, half_width_m)[2]
    length_m = sum(leg[-1].end_m for leg in leg_segments(lattice, legs))
    area_m2 = (2 * length_m + math.pi * half_width_m) * half_width_m
    wanted_m = max(math.sqrt(area_m2 / CELLS_AIMED_AT), FINEST_M)
    cell_m = math.sqrt(math.prod(lattice.cell_size_m(lattice.columns / 2, lattice.rows / 2)))
    # The two readings of an origin lie half a cell apart, and half cells hold both without widening a shoal further.
    if raster.other_placement and cell_m >= 2 * wanted_m:
        return raster.placement.scaled(0.5), 1
    return raster.placement, math.ceil(wanted_m / cell_m - 0.01)


def _tile(
    layers: Sequence[Layer], grids: Sequence[_Grid], chart_datum: str, tile: Placement, size: int
) -> tuple[Array, Mask]:
    """The planes of `stacked` for both readings of an origin; and which surveys went into them."""
    worst, known = np.full((4, size, size), np.nan), np.ones((size, size), dtype=bool)
    used = np.zeros(len(layers), dtype=bool)
    for reading in range(max(len(grid.raster.placements) for grid in grids)):
        patches, numbers, covered = [], [], np.zeros_like(known)
        for number, raster, cell_m in grids:
            placement = raster.placements[: reading + 1][-1]
            part = resampled(raster, placement, tile, size, cell_m if len(grids) > 1 else None)
            if not np.isnan(part.worst[0]).all():
                covered |= part.covered
                patches.append(_patch(part, layers[number], raster, chart_datum, tile))
                numbers.append(number)
        if patches:
            planes, uses = stacked(patches, size)
            np.fmin(worst, planes, out=worst)
            used[np.array(numbers)[uses]] = True
        known &= covered
    worst[:, ~known] = np.nan
    return worst, used


def _patch(part: Resampled, layer: Layer, raster: Raster, chart_datum: str, tile: Placement) -> Patch:
    rank_s = np.where(np.isnan(part.worst[2]), layer.date_s or 0.0, part.worst[2])
    planes = _as_stated(part.worst[:3], layer, layer.offset_m(raster, chart_datum))
    if len(part.worst) == len(planes):  # It is the only grid, so its coverage decides nothing.
        return Patch(planes, rank_s, part.whole, part.whole, np.zeros_like(rank_s), part.whole)
    measured, spacing_m, spots = part.worst[3] < 0, -part.worst[4], layer.survey.spots
    file_says = raster.coverage is not None and not spots
    stated = layer.stated.coverage if not file_says or "coverage" in layer.stated.overriding else None
    if stated == "full":
        return Patch(planes, rank_s, part.whole, part.covered | measured, spacing_m, part.whole)
    if stated == "partial":
        spacing_m[:] = np.inf
    full = spacing_m <= (CELL_M if spots else FULL_GRID_M)
    if spots:
        full |= _sounded(spots, raster.placement, tile, len(full))
    return Patch(planes, rank_s, part.whole, measured, spacing_m, full)


def _sounded(spots: Spots, placement: Placement, tile: Placement, size: int) -> Mask:
    """The cells of a tile that hold a sounding."""
    left, low, columns, rows = window_of(placement, tile, size)
    x, y, _ = spots.within(left, low, columns, rows)
    column, row = np.floor(tile.index(placement.point(x + left, y + low), placement.crs)).astype(int)
    inside = (np.minimum(column, row) >= 0) & (np.maximum(column, row) < size)
    sounded = np.zeros((size, size), dtype=bool)
    sounded[row[inside], column[inside]] = True
    return sounded


def _older_shoals(lattice: Lattice, keys: Indices, shallower_m: Array) -> list[Notice]:
    if not (count := int((shallower_m >= 0.01).sum())):
        return []
    row, column = divmod(keys[np.nanargmax(shallower_m)], lattice.columns)
    lat, lon = lattice.position(column + 0.5, row + 0.5)
    message = (
        f"{count:,} cells keep a shallower depth from an older survey, because the newer one has no sounding there or "
        f"is coarser. The largest difference is {np.nanmax(shallower_m):.2f} m, at {lat:.6f}, {lon:.6f}. If the newer "
        "survey did search the whole seabed, give --coverage FILE=full."
    )
    return [Notice("survey_older_shoal_kept", message)]


def _as_stated(planes: Array, layer: Layer, offset_m: float) -> Array:
    """A cell without a date counts as infinitely old, so that no dated neighbour lends it one."""
    planes[0] += offset_m
    if (uncertainty_m := layer.stated.uncertainty_m) is not None:
        planes[1, np.isnan(planes[1]) | ("uncertainty_m" in layer.stated.overriding)] = -uncertainty_m
    planes[2, np.isnan(planes[2])] = -np.inf if layer.survey.surveyed_s is None else layer.survey.surveyed_s
    return planes


def _pooled(planes: Array, factor: int) -> Array:
    """A gap anywhere in a cell makes all of it a gap."""
    size = planes.shape[1] // factor
    blocks = planes.reshape(-1, size, factor, size, factor)
    return np.array([blocks[0].min(axis=(1, 3)), *np.fmin.reduce(blocks[1:], axis=(2, 4))])


def _completed(uncertainty_m: Array, notices: list[Notice]) -> Array:
    """Beside cells that state an uncertainty, one that states none must not pass for the best surveyed."""
    unstated = np.isnan(uncertainty_m)
    if unstated.all() or not unstated.any():
        return uncertainty_m
    high_m = np.percentile(uncertainty_m[~unstated], _UNCERTAINTY_PERCENTILE)
    message = (
        f"{unstated.sum():,} cells state no uncertainty. They are given {high_m:.2f} m, which is one of the higher "
        "values of the other cells. If you know their uncertainty, give --uncertainty-m."
    )
    notices.append(Notice("survey_uncertainty_assumed", message))
    return np.where(unstated, high_m, uncertainty_m)
