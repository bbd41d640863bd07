"""IHO S-102, editions 2.1 to 3.0. Rows start in the south, and depths are metres, positive down."""

import re
from collections.abc import Callable
from typing import Any

import h5py
import numpy as np

from service.errors import UnreadableError
from service.formats.surveys.files.hdf5 import attributes, plane, text
from service.formats.surveys.files.s102_quality import Quality, quality_of
from service.formats.surveys.placement import Placement, crs_from
from service.formats.surveys.rasters import Coverage, Raster, SurveyFile, without_fills
from service.formats.surveys.statements import S100_DATUMS, SurveyOptions, datum_named, day_in, to_depth_m
from service.sea.bathymetry.grid import Soundings
from ship_models.findings import Notice

COVERAGE = "BathymetryCoverage"
_QUALITY = ("QualityOfBathymetryCoverage", "QualityOfSurvey")
_HEIGHTS_UP = 6499
_MOST_INSTANCES = 100
_MOST_SURVEYS = 1_000_000


def read_s102(file: h5py.File, stated: SurveyOptions) -> SurveyFile:
    edition = re.search(r"S-?102\D*(\d+)\.(\d+)", text(attributes(file).get("productSpecification")))
    if edition and not (2, 1) <= (int(edition[1]), int(edition[2])) < (4, 0):
        raise UnreadableError(f"This is S-102 edition {edition[1]}.{edition[2]}. Editions 2.1 to 3.0 can be read.")
    if "-" in text(attributes(file[COVERAGE]).get("sequencingRule.scanDirection")):
        raise UnreadableError("The grid's scan direction is reversed, which S-102 does not allow.")
    instances = _members(file[COVERAGE], rf"{COVERAGE}[._]\d+")
    if not 0 < len(instances) <= _MOST_INSTANCES:
        raise UnreadableError(
            f"The file has {len(instances)} grids of depths, and Keelroom can read 1 to {_MOST_INSTANCES}."
        )
    qualities = [_quality(file, each) for each in instances]
    rasters = [_raster(file, each, quality, stated) for each, quality in zip(instances, qualities, strict=True)]
    is_dated = all(each and not np.isnan(each.surveyed_s).any() for each in qualities)
    dates_cells = is_dated and "surveyed_s" not in stated.overriding
    survey = SurveyFile(rasters, None, day_in(text(attributes(file).get("issueDate"))), dates_cells)
    if any(raster.other_placement for raster in rasters):
        message = (
            "The standard says that the grid's origin is the centre of a cell, but the file's own bounds suggest a "
            "corner. The shallower depth of the two is used. If the producer can tell you which is right, give "
            "--origin centre or --origin corner."
        )
        survey.notices.append(Notice("survey_origin_ambiguous", message))
    return survey


def _members(group: h5py.Group, pattern: str) -> list[Any]:
    return [group[name] for name in sorted(group) if re.fullmatch(pattern, name)]


def _values(instance: h5py.Group) -> h5py.Dataset:
    groups = _members(instance, r"Group[._]\d+")
    if len(groups) != 1:
        raise UnreadableError(f"{instance.name} has {len(groups)} groups of values, and S-102 has one.")
    return plane(groups[0]["values"])


def _raster(file: h5py.File, instance: h5py.Group, quality: Quality | None, stated: SurveyOptions) -> Raster:
    code = int(attributes(file).get("horizontalCRS", attributes(file).get("horizontalDatumValue", 0)))
    sign = "up" if attributes(file).get("verticalCS") == _HEIGHTS_UP else "down"
    crs, positive, unit = stated.required(crs=f"EPSG:{code}" if code > 0 else None, positive=sign, unit="m")
    values, attrs = _values(instance), attributes(instance)
    rows, columns = values.shape
    if (attrs.get("numPointsLatitudinal", rows), attrs.get("numPointsLongitudinal", columns)) != (rows, columns):
        raise UnreadableError(f"The grid has {rows} rows and {columns} columns, but the file states another size.")
    names = {name.lower(): name for name in values.dtype.names or ()}
    if names and "depth" not in names:
        raise UnreadableError(f"The grid's values are {', '.join(names)}, and none of them is a depth.")
    fills, factor = _fills(file), to_depth_m(positive, unit)
    # Edition 3.0 may leave out an uncertainty that is the same everywhere.
    uniform_m = np.array([attributes(values.parent).get("maximumUncertainty", np.nan)])

    def read(row: slice, column: slice) -> Soundings:
        block = values[row, column]
        depth = without_fills(block[names["depth"]] if names else block, *fills)
        uncertainty = without_fills(block[names["uncertainty"]] if "uncertainty" in names else uniform_m, *fills)
        if not quality:
            return Soundings(depth * factor, uncertainty * abs(factor), np.array(np.nan))
        entries = quality.entries(row, column)
        surveyed_s = np.array(np.nan) if "surveyed_s" in stated.overriding else quality.surveyed_s[entries]
        return Soundings(depth * factor, uncertainty * abs(factor) * quality.to_95_percent[entries], surveyed_s)

    origin = complex(attrs["gridOriginLongitude"], attrs["gridOriginLatitude"])
    steps = complex(attrs["gridSpacingLongitudinal"]), 1j * float(attrs["gridSpacingLatitudinal"])
    as_corner = Placement(crs_from(crs), origin, *steps)
    as_centre = as_corner.shifted(-0.5, -0.5)
    datum = stated.settled("datum", _datum(attrs if "verticalDatum" in attrs else attributes(file)))
    other = as_corner if stated.origin is None and _bounds_say_corner(attrs, columns) else None
    placement = as_corner if stated.origin == "corner" else as_centre
    return Raster(placement, columns, rows, read, datum, other, _coverage(quality))


def _coverage(quality: Quality | None) -> Callable[[slice, slice], Coverage] | None:
    if quality is None or quality.is_interpolated is None:
        return None
    measured = ~quality.is_interpolated
    spacing_m = np.select([quality.is_interpolated, quality.is_full], [np.inf, 0.0], np.nan)

    def coverage(row: slice, column: slice) -> Coverage:
        entries = quality.entries(row, column)
        return Coverage(measured[entries], spacing_m[entries])

    return coverage


def _bounds_say_corner(attrs: dict[str, Any], columns: int) -> bool:
    """Bounds that run from the first centre to the last agree with the standard, though they start at the origin."""
    origin, step = float(attrs["gridOriginLongitude"]), float(attrs["gridSpacingLongitudinal"])
    west, east = (float(attrs.get(f"{side}BoundLongitude", np.nan)) for side in ("west", "east"))
    rounding = float(np.spacing(np.float32(abs(origin))))
    starts_at_origin = abs(west - origin) <= max(step / 4, rounding)
    return starts_at_origin and not abs(east - origin - (columns - 1) * step) + rounding < step / 2


def _datum(attrs: dict[str, Any]) -> str | None:
    code = text(attrs.get("verticalDatum"))
    if not code.isdigit():
        return datum_named(code)
    if attrs.get("verticalDatumReference") == 2:
        return f"EPSG:{code}"
    return S100_DATUMS.get(int(code), f"S-100 datum {code}") if int(code) else None


def _fills(file: h5py.File) -> list[float]:
    table = file.get(f"Group_F/{COVERAGE}")
    if table is None or "fillValue" not in (table.dtype.names or ()):
        return []
    words = [text(row["fillValue"]) for row in table[:2]]
    return [float(np.float32(word)) for word in words if re.fullmatch(r"[-+]?\d+\.?\d*([eE][-+]?\d)?", word)]


def _quality(file: h5py.File, instance: h5py.Group) -> Quality | None:
    name = next((name for name in _QUALITY if f"{name}/featureAttributeTable" in file), None)
    if name is None:
        return None
    table = file[name]["featureAttributeTable"]
    alike = [
        _values(each)
        for each in _members(file[name], rf"{name}[._]\d+")
        if _values(each).shape == _values(instance).shape
        and all(
            attributes(each).get(key, value) == value
            for key, value in attributes(instance).items()
            if "gridOrigin" in key
        )
    ]
    if not alike or not 0 < len(table) <= _MOST_SURVEYS or "id" not in (table.dtype.names or ()):
        return None
    return quality_of(table[:], alike[0])
