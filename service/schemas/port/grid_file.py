"""The file of a depth grid: a line that names the format, a line of JSON, and the cells, compressed.

The cells are four columns of little-endian 64-bit integers: key, depth, uncertainty and day, as in `DepthGrid`. Each
holds the differences between neighbours, zigzag-coded and stored byte plane by byte plane, which zlib packs well.
"""

import zlib

import numpy as np
import orjson
from marshmallow import ValidationError

from service.schemas.base import Document, Strict
from service.schemas.fields import Number, Numbers, Several, Text, Whole
from service.sea.bathymetry.grid import MOST_CELLS, NOT_STATED, DepthGrid, SurveySource
from service.sea.bathymetry.lattice import POWERS, Lattice

FORMAT = 1
MOST_SOURCES = 50
CELL_SIZES_M = (0.2, 250.0)
DEPTHS_M = (-9000.0, 11_000.0)
_NAME = b"Keelroom depth grid, format "
_LONGEST_SIDE = 10_000_000
_BYTES_PER_CELL = 4 * 8


class _SourceSchema(Strict):
    name = Text(required=True)
    datum = Text(80)
    datum_offset_m = Number(-5000, 5000, "m")
    sha256 = Text(64)

    def build(self, values: Document) -> SurveySource:
        return SurveySource(**values)


class _HeaderSchema(Strict):
    columns = Whole(1, _LONGEST_SIDE, "The size of the lattice", required=True)
    rows = Whole(1, _LONGEST_SIDE, "The size of the lattice", required=True)
    lat_terms = Numbers(-90, 90, required=True)
    lon_terms = Numbers(-360, 360, required=True)
    cells = Whole(1, MOST_CELLS, "The number of cells that have a depth", required=True)
    datum = Text(80, required=True)
    sources = Several(_SourceSchema, 1, MOST_SOURCES, required=True)


def grid_bytes(grid: DepthGrid) -> bytes:
    lattice = grid.lattice
    header = {
        "columns": lattice.columns,
        "rows": lattice.rows,
        "lat_terms": lattice.lat_terms,
        "lon_terms": lattice.lon_terms,
        "cells": len(grid.keys),
        "datum": grid.datum,
        "sources": [{key: value for key, value in each._asdict().items() if value} for each in grid.sources],
    }
    steps = np.diff(np.vstack([grid.keys, grid.values]), prepend=0)
    zigzag = ((steps << 1) ^ (steps >> 63)).astype("<i8", order="C")
    planes = zigzag.view(np.uint8).reshape(4, -1, 8).transpose(0, 2, 1)
    return b"%s%d\n%s\n%s" % (_NAME, FORMAT, orjson.dumps(header), zlib.compress(planes.tobytes()))


def read_grid(data: bytes) -> DepthGrid:
    name, _, rest = data.partition(b"\n")
    if not name.startswith(_NAME):
        raise ValidationError("This is not a depth grid. Make one from the survey with `keelroom survey build`.")
    if name != b"%s%d" % (_NAME, FORMAT):
        raise ValidationError(f"This depth grid is damaged, or has a later format. This release reads format {FORMAT}.")
    line, _, body = rest.partition(b"\n")
    try:
        return _decoded(_HeaderSchema().load(orjson.loads(line)), body)
    except (ValidationError, ValueError, zlib.error) as error:
        raise ValidationError(f"This depth grid is damaged ({error}). Build it again.") from None


def _decoded(header: Document, body: bytes) -> DepthGrid:
    size = header["cells"] * _BYTES_PER_CELL
    stream = zlib.decompressobj()
    planes = stream.decompress(body, size + 1)
    if len(planes) != size or not stream.eof:
        raise ValueError("the number of cells differs from its header")
    zigzag = np.frombuffer(planes, np.uint8).reshape(4, 8, -1).transpose(0, 2, 1).copy().view("<i8")[..., 0]
    keys, *values = ((zigzag >> 1) ^ -(zigzag & 1)).cumsum(axis=1)
    lattice = _lattice(header)
    if keys[0] < 0 or keys[-1] >= lattice.columns * lattice.rows or (np.diff(keys) <= 0).any():
        raise ValueError("its cells are out of order")
    depth_cm, uncertainty_cm, _ = values
    if depth_cm.min() < 100 * DEPTHS_M[0] or depth_cm.max() > 100 * DEPTHS_M[1]:
        raise ValueError("it contains an impossible depth")
    if ((uncertainty_cm < 0) & (uncertainty_cm != NOT_STATED)).any():
        raise ValueError("it contains a negative uncertainty")
    return DepthGrid(lattice, keys.copy(), np.array(values, dtype=np.int32), header["datum"], header["sources"])


def _lattice(header: Document) -> Lattice:
    lat_terms, lon_terms = (tuple(header[key].tolist()) for key in ("lat_terms", "lon_terms"))
    if not len(lat_terms) == len(lon_terms) == len(POWERS):
        raise ValueError("its position is incomplete")
    lattice = Lattice(header["columns"], header["rows"], lat_terms, lon_terms)
    sizes_m = lattice.cell_size_m(lattice.columns / 2, lattice.rows / 2)
    if not all(CELL_SIZES_M[0] <= size_m <= CELL_SIZES_M[1] for size_m in sizes_m):
        raise ValueError(f"its cells are not between {CELL_SIZES_M[0]:g} and {CELL_SIZES_M[1]:g} m across")
    return lattice
