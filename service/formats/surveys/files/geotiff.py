"""GeoTIFF. GDAL gives the corner of the first cell, for PixelIsPoint and PixelIsArea alike."""

import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.errors import NotGeoreferencedWarning
from rasterio.windows import Window

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.surveys.placement import Placement, crs_from, crs_name
from service.formats.surveys.rasters import CACHE_BYTES, Fills, Raster, SurveyFile, check_block
from service.formats.surveys.statements import SurveyOptions, datum_named, day_in, sign_named, to_depth_m, unit_named
from service.sea.bathymetry.grid import Soundings
from ship_models.findings import Notice


def read_geotiff(path: Path, stated: SurveyOptions, closing: ExitStack) -> SurveyFile:
    closing.enter_context(rasterio.Env(GDAL_CACHEMAX=CACHE_BYTES, GTIFF_REPORT_COMPD_CS=True))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)  # refused below, in our own words
        file = closing.enter_context(rasterio.open(path.resolve(), driver="GTiff"))
    if file.transform.is_identity:
        raise UnreadableError("This TIFF has no georeferencing. Export the survey as a GeoTIFF.")
    rows, columns = file.block_shapes[0]
    check_block(rows * columns * np.dtype(file.dtypes[0]).itemsize * file.count)
    depth_band, uncertainty_band, notices = _bands(file)
    system = CRS.from_user_input(file.crs.to_wkt()) if file.crs else None
    vertical = next((each for each in (system.sub_crs_list if system else []) if each.is_vertical), None)
    axis = vertical.axis_info[0] if vertical else None
    is_from_bag = "BagVersion" in file.tags()
    crs, positive, unit = stated.required(
        crs=crs_name(system) if system and not system.is_engineering else None,
        positive=_agreed(sign_named(file.descriptions[depth_band - 1]), axis.direction if axis else None),
        unit=_agreed(_unit_of_band(file, depth_band), unit_named(axis.unit_name) if axis else None)
        or ("m" if is_from_bag else None),
    )
    factor = to_depth_m(positive, unit)

    def fills_of(number: int, unit_m: float) -> Fills:
        scale, offset = file.scales[number - 1], file.offsets[number - 1]
        return Fills(lambda raw: (raw * scale + offset) * unit_m, stated.no_data, file.nodata is not None)

    fills = {depth_band: fills_of(depth_band, factor)}
    fills |= {uncertainty_band: fills_of(uncertainty_band, abs(factor))} if uncertainty_band else {}
    notices += fills[depth_band].notices

    def band(number: int | None, window: Window) -> Array:
        if number is None:
            return np.array(np.nan)
        block = file.read(number, window=window, masked=True)
        values = np.where(np.ma.getmaskarray(block), np.nan, fills[number].removed(block.data))
        scaled: Array = values * file.scales[number - 1] + file.offsets[number - 1]
        return scaled

    def read(row: slice, column: slice) -> Soundings:
        window = Window.from_slices(row, column)
        return Soundings(
            band(depth_band, window) * factor, band(uncertainty_band, window) * abs(factor), band(None, window)
        )

    a, b, c, d, e, f = file.transform[:6]
    placement = Placement(crs_from(crs), complex(c, f), complex(a, d), complex(b, e))
    datum = stated.settled("datum", datum_named(vertical.name) if vertical else None)
    issued = file.tags().get("BAG_DATETIME") or file.tags().get("TIFFTAG_DATETIME", "").replace(":", "-")
    return SurveyFile(
        [Raster(placement, file.width, file.height, read, datum)], issued_s=day_in(issued), notices=notices
    )


def _bands(file: Any) -> tuple[int, int | None, list[Notice]]:
    """Those of the depth and of its uncertainty, counting from one."""
    names = [(name or "").lower() for name in file.descriptions]
    if file.colorinterp[0].name in ("red", "palette") or (file.dtypes[0] == "uint8" and file.count >= 3):
        raise UnreadableError("This TIFF is a picture, not a grid of depths.")
    uncertain = [number for number, name in enumerate(names, 1) if "uncert" in name]
    named = [number for number, name in enumerate(names, 1) if sign_named(name) and number not in uncertain]
    depth_band = named[0] if named else 1
    if depth_band in uncertain:
        raise UnreadableError("This TIFF holds uncertainties, but no band of it is named as depth or elevation.")
    others = [name for number, name in enumerate(names, 1) if number not in uncertain]
    if len(named) > 1 or (not named and len(others) > 1 and any(others)):
        listed = ", ".join(f"{number} ({name or 'no name'})" for number, name in enumerate(file.descriptions, 1))
        raise UnreadableError(
            f"Any of the bands {listed} could be the depth. Keep only the band with the shallowest depths: "
            "gdal_translate -b N in.tif out.tif"
        )
    message = f"The file has {file.count} bands without names. The first is taken as the depth."
    notices = [Notice("survey_columns_assumed", message)] * (not named and len(others) > 1)
    return depth_band, uncertain[0] if uncertain else None, notices


def _unit_of_band(file: Any, band: int) -> str | None:
    tags = [value for key, value in file.tags(band).items() if "unit" in key.lower()]
    return unit_named(file.units[band - 1], file.descriptions[band - 1], *tags)


def _agreed(one: str | None, other: str | None) -> str | None:
    """A file that contradicts itself has stated nothing."""
    return None if one and other and one != other else one or other
