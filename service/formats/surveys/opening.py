"""Opening a survey of any kind. What it is follows from its content, not its name."""

import gzip
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import IO

import h5py
import numpy as np

from service.errors import RefusedError, TooLargeError, UnreadableError
from service.formats.archives import is_zip
from service.formats.surveys.files import bag, s102
from service.formats.surveys.files.spot_grid import read_xyz
from service.formats.surveys.placement import crs_name
from service.formats.surveys.rasters import CACHE_BYTES, Progress, Raster, SurveyFile
from service.formats.surveys.statements import SurveyOptions, datum_named
from service.schemas.port.grid_file import CELL_SIZES_M
from service.sea.bathymetry.grid import Soundings
from service.sea.bathymetry.lattice import Line

LARGEST_FILE_BYTES = 16 * 2**30
LARGEST_EXPANSION_BYTES = 512 * 2**20
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_GZIP = b"\x1f\x8b"
_SUFFIXES = (".h5", ".bag", ".tif", ".tiff", ".xyz", ".csv", ".txt")


def open_survey(
    path: Path, stated: SurveyOptions, legs: Sequence[Line], half_width_m: float, progress: Progress, closing: ExitStack
) -> SurveyFile:
    """The file stays open until `closing` ends. Of soundings as text, only those near the route are kept."""
    with _named_refusals(path):
        stated = stated._replace(crs=stated.crs and crs_name(stated.crs), datum=datum_named(stated.datum))
        plain = _unpacked(path, closing)
        if h5py.is_hdf5(plain):
            survey = _read_hdf5(closing.enter_context(h5py.File(plain, rdcc_nbytes=CACHE_BYTES // 2)), stated)
        elif _head(plain) in _TIFF:
            from service.formats.surveys.files.geotiff import read_geotiff  # GDAL is slow to load

            survey = read_geotiff(plain, stated, closing)
        else:
            survey = read_xyz(plain, stated, legs, half_width_m, progress)
        for raster in survey.rasters:
            if (cell_m := raster.placement.window(legs, half_width_m)[2].cell_m) > CELL_SIZES_M[1]:
                raise UnreadableError(
                    f"The grid's cells are {cell_m:.0f} m across, and the limit is {CELL_SIZES_M[1]:g} m."
                )
    survey.surveyed_s = stated.settled("surveyed_s", survey.surveyed_s)
    survey.rasters = [_guarded(raster, path) for raster in survey.rasters]
    survey.notices = [notice._replace(message=f"{path.name}: {notice.message}") for notice in survey.notices]
    return survey


def whereabouts(raster: Raster) -> str:
    lat, lon = raster.placement.position(np.array([raster.columns / 2]), np.array([raster.rows / 2]))
    return f"{lat[0]:.3f}, {lon[0]:.3f}"


@contextmanager
def _named_refusals(path: Path) -> Iterator[None]:
    """HDF5 and GDAL report a damaged or unusual file by any of these errors, and only when that part is read."""
    try:
        yield
    except RefusedError as error:
        raise type(error)(f"{path.name}: {error}") from None
    except (FileNotFoundError, PermissionError, IsADirectoryError) as error:
        raise UnreadableError(f"{path} cannot be read: {error.strerror}.") from None
    except (OSError, LookupError, ValueError, TypeError, AttributeError, RuntimeError, ArithmeticError) as error:
        raise UnreadableError(f"{path.name} is damaged, cut short or incomplete: {error}") from None


def _guarded(raster: Raster, path: Path) -> Raster:
    def read(row: slice, column: slice) -> Soundings:
        with _named_refusals(path):
            return raster.read(row, column)

    return replace(raster, read=read)


def _read_hdf5(file: h5py.File, stated: SurveyOptions) -> SurveyFile:
    if bag.ROOT in file:
        return bag.read_bag(file, stated)
    if s102.COVERAGE in file:
        return s102.read_s102(file, stated)
    raise UnreadableError("This HDF5 file is neither S-102 nor a BAG.")


def _head(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _unpacked(path: Path, closing: ExitStack) -> Path:
    if path.stat().st_size > LARGEST_FILE_BYTES:
        raise TooLargeError(f"The file is larger than the limit of {LARGEST_FILE_BYTES // 2**30} GiB.")
    head = _head(path)
    if not is_zip(head) and not head.startswith(_GZIP):
        return path
    try:
        with ExitStack() as reading:
            source = _only_survey(path, reading) if is_zip(head) else reading.enter_context(_checked_gzip(path))
            plain = Path(closing.enter_context(tempfile.TemporaryDirectory())) / "survey"
            with plain.open("wb") as target:
                shutil.copyfileobj(source, target)
    except (zipfile.BadZipFile, zlib.error, EOFError) as error:
        raise UnreadableError(f"The archive is damaged or cut short: {error}.") from None
    return plain


def _checked_gzip(path: Path) -> gzip.GzipFile:
    """Measured first, since gzip's own record of the size wraps round."""
    with gzip.open(path) as file:
        _check_expansion(file.seek(LARGEST_EXPANSION_BYTES + 1))
    return gzip.GzipFile(path)


def _only_survey(path: Path, reading: ExitStack) -> IO[bytes]:
    archive = reading.enter_context(zipfile.ZipFile(path))
    entries = [
        entry
        for entry in archive.infolist()
        if entry.filename.lower().endswith(_SUFFIXES) and "__MACOSX" not in entry.filename
    ]
    if len(entries) != 1:
        raise UnreadableError(f"The archive holds {len(entries)} surveys. Unpack it, and name the file to read.")
    _check_expansion(entries[0].file_size)
    if entries[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableError("The archive uses an unusual compression. Unpack it first.")
    return reading.enter_context(archive.open(entries[0]))


def _check_expansion(size_bytes: int) -> None:
    if size_bytes > LARGEST_EXPANSION_BYTES:
        raise TooLargeError(
            f"When unpacked, the archive is larger than the limit of {LARGEST_EXPANSION_BYTES // 2**20} MiB. Unpack "
            "it first."
        )
