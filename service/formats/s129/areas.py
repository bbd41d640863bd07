"""A plan's areas. Each cell is in at most one of them, so they cannot overlap, and the plan area is all the cells."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.advice.required_depths import needs_in_passing, plan_area
from service.passage.plan import Plan
from service.sea.bathymetry.lattice import Indices, Lattice
from service.sea.bathymetry.outlines import Mosaic, Polygon
from service.spot.budget import ROUNDING
from service.spot.doubts import Verdict

MOST_CORNERS = 60_000
"""Keeps a dataset under S-129's 20 MB, even if every four corners make a feature."""


class Water(IntEnum):
    OPEN = 0
    ALMOST_NON_NAVIGABLE = 1
    NON_NAVIGABLE = 2


class Surface(NamedTuple):
    """Closed rings of latitude and longitude: the outer one first and clockwise, as S-100 has it."""

    rings: list[Array]
    spare_m: float


class Areas(NamedTuple):
    whole: list[Surface]
    non_navigable: list[Surface]
    almost_non_navigable: list[Surface]


def areas_of(plan: Plan, with_waters: bool) -> Areas:
    """Without `with_waters`, only the plan area."""
    path, area = plan.evaluator.path, plan_area(plan)
    ahead = area.along_m >= path.start_m - path.hull.length_m / 2
    along_m, column, row = area.along_m[ahead], area.column[ahead], area.row[ahead]
    spare_m, waters = np.full(len(row), np.inf), np.zeros(len(row), dtype=np.int8)
    if with_waters:
        needs = needs_in_passing(plan)
        spare_m, at_best = needs.spare_m(along_m, area.depths[:, ahead]), needs.at_best[needs.part_at(along_m)]
        # Where there is a doubt, nothing says that the ship may pass.
        waters[(spare_m < plan.request.port.almost_non_navigable_m) | (at_best == Verdict.CONFIRM)] = (
            Water.ALMOST_NON_NAVIGABLE
        )
        waters[(spare_m < -ROUNDING) | (at_best >= Verdict.UNKNOWN)] = Water.NON_NAVIGABLE
    size = 1
    while (mosaic := Mosaic(column, row, waters)).corner_count() > MOST_CORNERS:
        size *= 2
        column, row, waters, spare_m = _halved(column, row, waters, spare_m)

    def surfaces(chosen: NDArray[np.bool_]) -> list[Surface]:
        return [_surface(each, area.lattice, size, spare_m) for each in mosaic.polygons(chosen)]

    chosen = waters >= Water.OPEN, waters == Water.NON_NAVIGABLE, waters == Water.ALMOST_NON_NAVIGABLE
    return Areas(*map(surfaces, chosen))


def _halved(
    column: Indices, row: Indices, waters: NDArray[np.int8], spare_m: Array
) -> tuple[Indices, Indices, NDArray[np.int8], Array]:
    """Four cells become one, as bad as the worst of them."""
    cells, which = np.unique([column // 2, row // 2], axis=1, return_inverse=True)
    worst, least_m = np.zeros(cells.shape[1], dtype=np.int8), np.full(cells.shape[1], np.inf)
    np.maximum.at(worst, which.ravel(), waters)
    np.minimum.at(least_m, which.ravel(), spare_m)
    return cells[0], cells[1], worst, least_m


def _surface(polygon: Polygon, lattice: Lattice, size: int, spare_m: Array) -> Surface:
    order = 1 if lattice.is_mirrored else -1
    corners = [np.array([*ring, ring[0]][::order], dtype=float) * size for ring in (polygon.outer, *polygon.holes)]
    rings = [np.array(lattice.position(*ring.T)).T for ring in corners]
    return Surface(rings, float(spare_m[polygon.cells].min()))
