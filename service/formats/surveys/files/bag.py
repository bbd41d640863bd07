"""Bathymetric Attributed Grids. Rows start in the south, and the numbers are heights in metres."""

import re
from xml.etree.ElementTree import Element, ParseError

import h5py
import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from service.errors import TooLargeError, UnreadableError
from service.formats.surveys.files.hdf5 import plane
from service.formats.surveys.placement import Placement, crs_from, crs_name
from service.formats.surveys.rasters import AT_95_PERCENT, Raster, SurveyFile, without_fills
from service.formats.surveys.statements import SurveyOptions, datum_named, day_in, to_depth_m, unit_named
from service.formats.text import decoded
from service.sea.bathymetry.grid import Soundings

ROOT = "BAG_root"
LARGEST_METADATA_BYTES = 8 * 2**20
_OLD_DATUMS = {"wgs84": "WGS84", "nad83": "NAD83"}


def read_bag(file: h5py.File, stated: SurveyOptions) -> SurveyFile:
    root = file[ROOT]
    if "varres_refinements" in root and root["varres_refinements"].size:
        raise UnreadableError(
            "This BAG has variable resolution, and its plain grid may hide shoals. Resample it, keeping them: "
            "gdal_translate -oo MODE=RESAMPLED_GRID -oo VALUE_POPULATION=MAX in.bag out.bag"
        )
    metadata, elevation = _metadata(root["metadata"]), plane(root["elevation"])
    uncertainty = plane(root["uncertainty"]) if "uncertainty" in root else None
    rows, columns = elevation.shape
    if uncertainty is not None and uncertainty.shape != elevation.shape:
        raise UnreadableError("The uncertainty grid and the elevation grid have different sizes.")
    in_file, datum = _systems(metadata)
    crs, positive, unit = stated.required(crs=in_file, positive="up", unit=_unit(metadata))
    factor = to_depth_m(positive, unit)
    kind = " ".join(
        [_words(metadata, "verticalUncertaintyType"), _words(metadata, "verticalUncertaintyType/*", "codeListValue")]
    )
    spread = abs(factor) * (AT_95_PERCENT if re.search("std.?dev", kind.lower()) else 1)

    def read(row: slice, column: slice) -> Soundings:
        unknown = np.array(np.nan)
        uncertainty_m = unknown if uncertainty is None else without_fills(uncertainty[row, column]) * spread
        return Soundings(without_fills(elevation[row, column]) * factor, uncertainty_m, unknown)

    raster = Raster(_placement(metadata, crs, columns, rows), columns, rows, read, stated.settled("datum", datum))
    ended = _words(metadata, "endPosition") or _words(metadata, "TimePeriod/end")
    return SurveyFile([raster], day_in(ended), day_in(_words(metadata, "dateStamp")))


def _metadata(dataset: h5py.Dataset) -> Element:
    """With its namespaces taken off, as they differ between versions."""
    if dataset.nbytes > LARGEST_METADATA_BYTES:
        raise TooLargeError(f"The file's metadata is larger than the limit of {LARGEST_METADATA_BYTES // 2**20} MiB.")
    stored = np.asarray(dataset[()])
    data = b"".join(stored.ravel().tolist()) if stored.dtype.kind in "OS" else stored.tobytes()
    try:
        root: Element = fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", decoded(data.partition(b"\x00")[0])))
    except (ParseError, DefusedXmlException) as error:
        raise UnreadableError(f"The file's metadata is not plain, well-formed XML: {error}.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _words(parent: Element, path: str, attribute: str | None = None) -> str:
    element = parent.find(f".//{path}")
    if element is None:
        return ""
    return element.get(attribute, "") if attribute else " ".join("".join(element.itertext()).split())


def _placement(metadata: Element, crs: str, columns: int, rows: int) -> Placement:
    """From the south-west centre and the spacing, since older writers put the north-east one a cell out."""
    steps = {
        _words(axis, "dimensionName") or _words(axis, "dimensionName/*", "codeListValue"): float(
            _words(axis, "resolution//value") or _words(axis, "resolution")
        )
        for axis in metadata.iterfind(".//MD_Dimension")
    }
    corners = [
        complex(*map(float, pair.split(",")[:2]))
        for pair in re.sub(r"\s*,\s*", ",", _words(metadata, "cornerPoints//coordinates")).split()
    ]
    if len(corners) != 2 or not steps.keys() >= {"row", "column"}:
        raise UnreadableError("The file's metadata lacks the corners or the spacing of the grid.")
    span = corners[1] - corners[0]
    if max(abs(span.real / steps["column"] - columns + 1), abs(span.imag / steps["row"] - rows + 1)) > 1.5:
        raise UnreadableError("The grid's corners, spacing and number of cells do not agree.")
    return Placement(crs_from(crs), corners[0], steps["column"], 1j * steps["row"]).shifted(-0.5, -0.5)


def _systems(metadata: Element) -> tuple[str | None, str | None]:
    """The horizontal system and the vertical datum."""
    crs = datum = None
    for system in metadata.iterfind(".//referenceSystemInfo"):
        code = _words(system, "code")
        if system.find(".//MD_CRS") is not None:
            is_horizontal = bool(_words(system, "projection") or _words(system, "ellipsoid"))
            crs = _from_parameters(system) if is_horizontal else crs
            named = _words(system, "verticalDatum") or ("" if is_horizontal else _words(system, "datum"))
            datum = datum_named(named) or datum
            continue
        names = re.findall(r'(?:VERT_CS|VERTCRS|VERTCS|VERT_DATUM|VDATUM)\s*\[\s*"([^"]*)"', code)
        datum = next(filter(None, map(datum_named, reversed(names))), datum)
        if code and crs is None and not code.startswith("VERT"):
            crs = _known(f"EPSG:{code}" if code.isdigit() else code)
    return crs, datum


def _unit(metadata: Element) -> str:
    """Metres by the standard, unless its vertical system says otherwise."""
    codes = (_words(system, "code") for system in metadata.iterfind(".//referenceSystemInfo"))
    vertical = " ".join(code[code.index("VERT") :] for code in codes if "VERT" in code)
    return unit_named(*re.findall(r'UNIT\s*\[\s*"([^"]*)"', vertical)) or "m"


def _known(words: str) -> str | None:
    """A system that cannot be understood counts as none, so that it is asked for."""
    try:
        return crs_name(words)
    except UnreadableError:
        return None


def _from_parameters(system: Element) -> str | None:
    """Before version 1.5. Only UTM and plain degrees are put together; any other projection is asked for."""
    datum = _OLD_DATUMS.get(re.sub("[^a-z0-9]", "", _words(system, "datum").lower()))
    projection, zone = _words(system, "projection").lower(), _words(system, "zone")
    if datum and projection.startswith("geo"):
        return _known(f"+proj=longlat +datum={datum}")
    if not datum or projection != "utm" or not re.fullmatch(r"-?\d\d?", zone):
        return None
    false_northing = _words(system, "falseNorthing")
    is_south = float(false_northing) > 0 if false_northing else int(zone) < 0
    if int(zone) < 0 and not is_south:
        return None
    return _known(f"+proj=utm +zone={abs(int(zone))} +datum={datum}" + " +south" * is_south)
