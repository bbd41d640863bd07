"""Surveyed depths, in the cells near a port's routes."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.bathymetry.lattice import Indices, Lattice
from ship_models.units import DAY_S

MOST_CELLS = 2_000_000
NOT_STATED = -(2**31)
_LATTICE_TEXT = "Lattice(columns={0.columns}, rows={0.rows}, lat_terms={0.lat_terms}, lon_terms={0.lon_terms})"
_SOURCE_TEXT = "Source(name={0.name!r}, datum={0.datum!r}, datum_offset_m={0.datum_offset_m!r}, sha256={0.sha256!r})"


class SurveySource(NamedTuple):
    """A survey that went into a grid."""

    name: str
    datum: str | None = None
    datum_offset_m: float = 0.0
    """What was added to its depths, to refer them to the grid's datum."""
    sha256: str | None = None


class Soundings(NamedTuple):
    """What is known of some cells. Whatever is not known is NaN."""

    depth_m: Array
    uncertainty_m: Array
    """At 95 %."""
    surveyed_s: Array


@dataclass(frozen=True, eq=False)
class DepthGrid:
    """Holds only the cells that have a depth, since a fairway fills little of the rectangle around it."""

    lattice: Lattice
    keys: Indices
    """Ascending, as from `Lattice.keys`."""
    values: NDArray[np.int32]
    """Three rows: depth and uncertainty in centimetres, and the day of the survey since 1970; or `NOT_STATED`."""
    datum: str
    sources: tuple[SurveySource, ...]
    """The newest first."""

    @classmethod
    def of(
        cls, lattice: Lattice, keys: Indices, soundings: Soundings, datum: str, sources: tuple[SurveySource, ...]
    ) -> "DepthGrid":
        """Rounds to the safe side, but forgives the error of a 32-bit float."""
        depth_m, uncertainty_m, surveyed_s = soundings
        whole = [np.floor(depth_m * 100 + 0.01), np.ceil(uncertainty_m * 100 - 0.01), np.floor(surveyed_s / DAY_S)]
        kept = np.flatnonzero(~np.isnan(depth_m))
        kept = kept[keys[kept].argsort()]
        values = np.nan_to_num(np.array(whole)[:, kept], nan=NOT_STATED).astype(np.int32)
        return cls(lattice, keys[kept], values, datum, sources)

    @cached_property
    def digest(self) -> str:
        """Names the grid's content. Records hold it, so the text that goes into it is part of format 1."""
        lattice = _LATTICE_TEXT.format(self.lattice)
        sources = ", ".join(map(_SOURCE_TEXT.format, self.sources)) + "," * (len(self.sources) == 1)
        content = hashlib.sha256(f"({lattice}, {self.datum!r}, ({sources}))".encode())
        content.update(self.keys.astype("<i8").tobytes() + self.values.astype("<i4").tobytes())
        return content.hexdigest()[:16]

    def __hash__(self) -> int:
        return hash(self.digest)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DepthGrid) and other.digest == self.digest

    def at(self, column: Indices, row: Indices) -> Soundings:
        keys = self.lattice.keys(column, row)
        nearest = np.minimum(self.keys.searchsorted(keys), len(self.keys) - 1)
        values = self.values[:, nearest]
        depth, uncertainty, day = np.where((self.keys[nearest] == keys) & (values != NOT_STATED), values, np.nan)
        return Soundings(depth / 100, uncertainty / 100, day * DAY_S)

    @cached_property
    def is_dated(self) -> bool:
        return bool((self.values[2] != NOT_STATED).all())

    @cached_property
    def states_uncertainty(self) -> bool:
        return bool((self.values[1] != NOT_STATED).all())
