"""Where the cells of a survey lie, in its own coordinate system."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import CRSError, ProjError
from pyproj.network import set_network_enabled  # type: ignore[attr-defined]

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.sea.bathymetry.lattice import Lattice, Line, Points, Position, metres_per_degree, moved, wrapped

WGS84 = CRS.from_epsg(4326)
WORST_FIT_M = 0.5
_MOST_SKEW_DEG = 2.0


def crs_from(words: object) -> CRS:
    try:
        crs = CRS.from_user_input(words)
    except CRSError:
        raise UnreadableError(
            f"{str(words)[:60]!r} is not a known coordinate system. Give one such as EPSG:32617."
        ) from None
    crs = crs.sub_crs_list[0] if crs.is_compound else crs
    if not (crs.is_projected or crs.is_geographic) or crs.is_geocentric:
        raise UnreadableError(
            f"The coordinate system {crs.name} has no position on the Earth. Give --crs FILE=EPSG:code."
        )
    return crs


def crs_name(words: object) -> str:
    """The code of a system where it has one, so that two spellings of it compare equal."""
    crs = crs_from(words)
    authority = (crs.source_crs or crs if crs.is_bound else crs).to_authority(min_confidence=90)
    return ":".join(authority) if authority else crs.to_wkt()


@lru_cache(maxsize=64)
def _transformer(source: CRS, target: CRS) -> Transformer:
    set_network_enabled(False)
    try:
        return Transformer.from_crs(source, target, always_xy=True)
    except ProjError as error:
        raise UnreadableError(f"Positions cannot be converted from {source.name} to {target.name}: {error}.") from None


def converted(points: Points, source: CRS, target: CRS) -> Points:
    if source is target:
        return points
    x, y = _transformer(source, target).transform(points.real, points.imag)
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise UnreadableError(f"The route is outside the area that {target.name} covers. Check the coordinate system.")
    return np.asarray(x + 1j * y, dtype=complex)


@dataclass(frozen=True)
class Placement:
    """The corner of cell (column, row) is at `corner + column * per_column + row * per_row`, as x + iy."""

    crs: CRS
    corner: complex
    per_column: complex
    per_row: complex

    def __post_init__(self) -> None:
        area = (self.per_column.conjugate() * self.per_row).imag
        if not (math.isfinite(abs(self.corner)) and 0 < abs(area) < math.inf):
            raise UnreadableError("The grid has no proper origin or spacing.")
        if abs(area) < abs(self.per_column) * abs(self.per_row) * math.cos(math.radians(_MOST_SKEW_DEG)):
            raise UnreadableError("The grid's rows and columns are not at right angles.")

    @classmethod
    def around(cls, crs: CRS, place: Position, cell_m: float) -> "Placement":
        """Square cells along the system's own axes."""
        here, north = converted(_as_points([place, moved(place, 0, cell_m)]), WGS84, crs).tolist()
        north_m, east_m = metres_per_degree(place.lat)
        step = abs(north - here)
        return cls(crs, here, step * (north_m / east_m if crs.is_geographic else 1), step * 1j)

    def shifted(self, columns: float, rows: float) -> "Placement":
        return replace(self, corner=self.corner + columns * self.per_column + rows * self.per_row)

    def scaled(self, factor: float) -> "Placement":
        return replace(self, per_column=self.per_column * factor, per_row=self.per_row * factor)

    def point(self, column: Array, row: Array) -> Points:
        return np.asarray(self.corner + column * self.per_column + row * self.per_row, dtype=complex)

    def index(self, points: Points, crs: CRS) -> tuple[Array, Array]:
        offset = converted(points, crs, self.crs) - self.corner
        if self.crs.is_geographic:
            offset = wrapped(offset.real) + 1j * offset.imag
        area = (self.per_column.conjugate() * self.per_row).imag
        return (offset.conjugate() * self.per_row).imag / area, (self.per_column.conjugate() * offset).imag / area

    def position(self, column: Array, row: Array) -> tuple[Array, Array]:
        place = converted(self.point(column, row), self.crs, WGS84)
        return place.imag, wrapped(place.real)

    def window(self, legs: Sequence[Line], half_width_m: float) -> tuple[int, int, Lattice]:
        """The first column and row of the cells that the route's corridor needs, and a lattice of those cells."""
        along = [
            Position(a.lat + share * (b.lat - a.lat), a.lon + share * float(wrapped(np.array(b.lon - a.lon))))
            for a, b in legs
            for share in (0, 0.25, 0.5, 0.75, 1)
        ]
        around = [moved(place, bearing, 1.5 * half_width_m + 10) for place in along for bearing in (0, 90, 180, 270)]
        column, row = self.index(_as_points(around), WGS84)
        first_column, first_row = math.floor(column.min()) - 2, math.floor(row.min()) - 2
        columns, rows = math.ceil(column.max()) + 2 - first_column, math.ceil(row.max()) + 2 - first_row
        part, points = self.shifted(first_column, first_row), Lattice.fitting_points(columns, rows)
        lat, lon = part.position(*points)
        lattice = Lattice.fitted(columns, rows, lat, lon)
        fitted_lat, fitted_lon = lattice.position(*points)
        north_m, east_m = metres_per_degree(legs[0][0].lat)
        if not np.hypot((fitted_lat - lat) * north_m, wrapped(fitted_lon - lon) * east_m).max() <= WORST_FIT_M:
            raise UnreadableError(f"The route is too long, or too far from the area that {self.crs.name} is meant for.")
        return first_column, first_row, lattice


def _as_points(places: Sequence[Position]) -> Points:
    return np.array([complex(place.lon, place.lat) for place in places])
