"""Polygons from whole cells. A contour drawn between the cells' centres would cut into the shoals."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.sea.bathymetry.lattice import Indices

OUTSIDE = -1
Corner = tuple[int, int]
Ring = list[Corner]
Kinds = NDArray[np.int8]

_SIDES = (((0, -1), (0, 0), (1, 0)), ((1, 0), (1, 0), (0, 1)), ((0, 1), (1, 1), (-1, 0)), ((-1, 0), (0, 1), (0, -1)))
"""Round a cell with the cell on the left: the neighbour beyond each side, the corner where it starts, its direction."""


class Polygon(NamedTuple):
    """With rows counted upwards, the outer ring runs anticlockwise and the holes clockwise. No ring is closed."""

    outer: Ring
    holes: list[Ring]
    cells: NDArray[np.intp]


class Mosaic:
    """Cells of several kinds. Polygons that border each other share every corner there, so that no map projection
    and no rounding can make them overlap."""

    def __init__(self, column: Indices, row: Indices, kinds: Kinds) -> None:
        self.column, self.row, self.kinds = column, row, kinds
        self._left, self._width = int(column.min()) - 2, int(np.ptp(column)) + 5
        self._order = self._key(column, row).argsort()
        self._keys = self._key(column, row)[self._order]

    def corner_count(self) -> int:
        """Of the polygons of all kinds together, without tracing them."""
        sides = (self._sides(self.kinds == kind, *side[:2]) for kind in np.unique(self.kinds) for side in _SIDES)
        return sum(int(is_corner.sum()) for _, is_corner in sides)

    def polygons(self, chosen: NDArray[np.bool_]) -> list[Polygon]:
        """One for each group of chosen cells that hang together by their sides."""
        group = self._groups(chosen)
        following: dict[tuple[int, Corner], list[tuple[Corner, bool]]] = defaultdict(list)
        for beyond, start, step in _SIDES:
            cells, is_corner = self._sides(chosen, beyond, start)
            columns, rows = (self.column[cells] + start[0]).tolist(), (self.row[cells] + start[1]).tolist()
            for number, x, y, kept in zip(group[cells].tolist(), columns, rows, is_corner.tolist(), strict=True):
                following[number, (x, y)].append(((x + step[0], y + step[1]), kept))
        rings: dict[int, list[Ring]] = defaultdict(list)
        for number, corner in list(following):
            rings[number] += _loops(following, number, corner)
        members = np.flatnonzero(chosen)
        members = members[group[members].argsort()]
        numbers, firsts = np.unique(group[members], return_index=True)
        polygons = []
        for number, cells in zip(numbers.tolist(), np.split(members, firsts[1:]), strict=False):
            outer, *holes = sorted(rings[number], key=_twice_area, reverse=True)
            polygons.append(Polygon(outer, holes, cells))
        return polygons

    def _key(self, column: Indices, row: Indices) -> Indices:
        return row * self._width + column - self._left

    def _find(self, column: Indices, row: Indices) -> NDArray[np.intp]:
        keys = self._key(column, row)
        nearest = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        return np.where(self._keys[nearest] == keys, self._order[nearest], OUTSIDE)

    def _sides(
        self, chosen: NDArray[np.bool_], beyond: Corner, start: Corner
    ) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """The chosen cells that have this side on their border, and whether any border turns or forks at its start."""
        cells = np.flatnonzero(chosen)
        cells = cells[
            ~np.append(chosen, False)[self._find(self.column[cells] + beyond[0], self.row[cells] + beyond[1])]
        ]
        x, y, kinds = self.column[cells] + start[0], self.row[cells] + start[1], np.append(self.kinds, OUTSIDE)
        a, b, c, d = (kinds[self._find(x - i, y - j)] for j in (0, 1) for i in (0, 1))
        return cells, ~(((a == b) & (c == d)) | ((a == c) & (b == d)))

    def _groups(self, chosen: NDArray[np.bool_]) -> NDArray[np.intp]:
        """Numbers the runs along the rows, then joins those that lie on one another."""
        joins_last = np.append(False, (np.diff(self._keys) == 1) & (np.diff(chosen[self._order].astype(int)) == 0))
        run = np.empty(len(chosen), dtype=np.intp)
        run[self._order] = np.cumsum(~joins_last) - 1
        above = self._find(self.column, self.row + 1)
        stacked = chosen & np.append(chosen, False)[above]
        count = int(run.max()) + 1
        parent = list(range(count))

        def root(number: int) -> int:
            while parent[number] != number:
                parent[number] = number = parent[parent[number]]
            return number

        for pair in np.unique(run[stacked] * count + run[above[stacked]]).tolist():
            parent[root(pair // count)] = root(pair % count)
        return np.array([root(number) for number in range(count)])[run]


def _loops(following: dict[tuple[int, Corner], list[tuple[Corner, bool]]], number: int, corner: Corner) -> list[Ring]:
    """Walks a border until it is used up, and cuts off a ring whenever the walk meets itself."""
    loops: list[Ring] = []
    path: list[tuple[Corner, bool]] = []
    seen: dict[Corner, int] = {}
    while onward := following[number, corner]:
        seen[corner] = len(path)
        after, kept = onward.pop()
        path.append((corner, kept))
        if after in seen:
            loop, path = path[seen[after] :], path[: seen[after]]
            loops.append([place for place, is_corner in loop if is_corner])
            for place, _ in loop:
                del seen[place]
        corner = after
    return loops


def _twice_area(ring: Ring) -> int:
    return sum(x * next_y - next_x * y for (x, y), (next_x, next_y) in zip(ring, [*ring[1:], ring[0]], strict=True))
