"""Where the cells of a grid lie on the Earth, whatever projection they were surveyed in.

A survey keeps its own cells, since moving depths to other cells widens every shoal. A cubic stands in for the
projection: over a port's waters it is true to centimetres, and it needs no library.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from geographiclib.constants import Constants
from numpy.typing import NDArray

from service.allowances.elementary import Array

Indices = NDArray[np.int64]
Points = NDArray[np.complex128]
"""Places on a plane, as x + iy."""

POWERS = tuple((i, j) for i in range(4) for j in range(4 - i))
_ECCENTRICITY_SQUARED = Constants.WGS84_f * (2 - Constants.WGS84_f)
_INVERSE_STEPS = 8
_FIT_POINTS = 9


class Position(NamedTuple):
    lat: float
    lon: float


Line = tuple[Position, Position]


def metres_per_degree(lat: float) -> tuple[float, float]:
    """Northwards and eastwards, on WGS 84."""
    w_squared = 1 - _ECCENTRICITY_SQUARED * math.sin(math.radians(lat)) ** 2
    prime_vertical_m = Constants.WGS84_a / math.sqrt(w_squared)
    meridian_m = prime_vertical_m * (1 - _ECCENTRICITY_SQUARED) / w_squared
    return math.radians(meridian_m), math.radians(prime_vertical_m) * math.cos(math.radians(lat))


def wrapped(lon: Array) -> Array:
    return (lon + 180) % 360 - 180


def moved(position: Position, bearing_deg: float, distance_m: float) -> Position:
    """For the few kilometres over which the chart is flat."""
    north_m, east_m = metres_per_degree(position.lat)
    bearing = math.radians(bearing_deg)
    return Position(
        position.lat + distance_m * math.cos(bearing) / north_m, position.lon + distance_m * math.sin(bearing) / east_m
    )


@dataclass(frozen=True)
class Lattice:
    """Cell (column, row) covers column to column + 1 and row to row + 1. Columns and rows meet at right angles."""

    columns: int
    rows: int
    lat_terms: tuple[float, ...]
    lon_terms: tuple[float, ...]
    """The coefficients of `POWERS`, in coordinates that run from −1 to 1 across the lattice."""

    @staticmethod
    def fitting_points(columns: int, rows: int) -> tuple[Array, Array]:
        column, row = np.meshgrid(np.linspace(0, columns, _FIT_POINTS), np.linspace(0, rows, _FIT_POINTS))
        return column.ravel(), row.ravel()

    @classmethod
    def fitted(cls, columns: int, rows: int, lat: Array, lon: Array) -> "Lattice":
        """From the positions of `fitting_points`."""
        column, row = cls.fitting_points(columns, rows)
        x, y = 2 * column / columns - 1, 2 * row / rows - 1
        design = np.stack([x**i * y**j for i, j in POWERS], axis=1)
        terms = np.linalg.lstsq(design, np.stack([lat, lon[0] + wrapped(lon - lon[0])], axis=1))[0]
        return cls(columns, rows, tuple(terms[:, 0].tolist()), tuple(terms[:, 1].tolist()))

    @classmethod
    def around(cls, places: Sequence[Position], margin_m: float, cell_m: float) -> "Lattice":
        """With north up."""
        lats, lons = np.array(places).T
        lons = np.unwrap(lons, period=360)
        south_west = moved(Position(lats.min(), lons.min()), 225, 2 * (margin_m + cell_m))
        north_east = moved(Position(lats.max(), lons.max()), 45, 2 * (margin_m + cell_m))
        north_m, east_m = metres_per_degree((south_west.lat + north_east.lat) / 2)
        columns = math.ceil((north_east.lon - south_west.lon) * east_m / cell_m)
        rows = math.ceil((north_east.lat - south_west.lat) * north_m / cell_m)
        column, row = cls.fitting_points(columns, rows)
        lat, lon = south_west.lat + row * cell_m / north_m, south_west.lon + column * cell_m / east_m
        return cls.fitted(columns, rows, lat, lon)

    def position(self, column: Array, row: Array) -> tuple[Array, Array]:
        place = self._place(column, row)
        return place.imag, wrapped(place.real)

    def index(self, lat: Array, lon: Array) -> tuple[Array, Array]:
        """The inverse of `position`. A place too far away to be found is put well outside."""
        middle = self._terms[0, 0].real
        wanted = middle + wrapped(lon - middle) + 1j * lat
        per_column, per_row = 2 * self._terms[1, 0] / self.columns, 2 * self._terms[0, 1] / self.rows
        area = (per_column.conjugate() * per_row).imag
        column, row = np.full(np.shape(wanted), self.columns / 2), np.full(np.shape(wanted), self.rows / 2)
        reach = 2 * (self.columns + self.rows) + 20_000
        for _ in range(_INVERSE_STEPS):
            miss = wanted - self._place(column, row)
            column = np.clip(column + (miss.conjugate() * per_row).imag / area, -reach, reach)
            row = np.clip(row + (per_column.conjugate() * miss).imag / area, -reach, reach)
            if np.abs(miss).max(initial=0) < 1e-7:
                break
        found = np.abs(miss) < 1e-4
        return np.where(found, column, -reach), np.where(found, row, -reach)

    def cell_size_m(self, column: float, row: float) -> tuple[float, float]:
        """The width and height of a cell thereabouts."""
        column, row = min(max(column, 0), self.columns), min(max(row, 0), self.rows)
        here, right, up = self._place(column + np.array([0.0, 1, 0]), row + np.array([0.0, 0, 1]))
        north_m, east_m = metres_per_degree(here.imag)
        width_m, height_m = (math.hypot(step.real * east_m, step.imag * north_m) for step in (right - here, up - here))
        return width_m, height_m

    @cached_property
    def cell_m(self) -> float:
        return max(self.cell_size_m(self.columns / 2, self.rows / 2))

    @property
    def is_mirrored(self) -> bool:
        """Whether what turns left on the lattice turns right on a chart, as where rows start in the north."""
        return bool((self._terms[1, 0].conjugate() * self._terms[0, 1]).imag < 0)

    def keys(self, column: Indices, row: Indices) -> Indices:
        """One number for each cell, counting along the rows; −1 outside the lattice."""
        inside = (column >= 0) & (column < self.columns) & (row >= 0) & (row < self.rows)
        return np.where(inside, row * self.columns + column, -1)

    @cached_property
    def _terms(self) -> Points:
        terms = np.zeros((4, 4), dtype=complex)
        terms[tuple(zip(*POWERS, strict=True))] = np.array(self.lon_terms) + 1j * np.array(self.lat_terms)
        return terms

    def _place(self, column: Array, row: Array) -> Points:
        x, y, c = 2 * column / self.columns - 1, 2 * row / self.rows - 1, self._terms
        level = c[0, 0] + y * (c[0, 1] + y * (c[0, 2] + y * c[0, 3]))
        place: Points = level + x * (c[1, 0] + y * (c[1, 1] + y * c[1, 2]) + x * (c[2, 0] + y * c[2, 1] + x * c[3, 0]))
        return place
