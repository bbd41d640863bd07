"""Cubic splines as weights on their nodes, so that a whole table is interpolated by one product."""

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Spline:
    """Its end pieces are parabolas. So three nodes give a parabola, and two a straight line."""

    def __init__(self, nodes: ArrayLike) -> None:
        self.nodes = np.asarray(nodes, dtype=float)
        count, steps = len(self.nodes), np.diff(self.nodes)
        values, bends, kinks = np.eye(count), np.eye(count), np.zeros((count, count))
        slopes = np.diff(values, axis=0) / steps[:, None]
        for at in range(1, count - 1):
            bends[at, at - 1 : at + 2] = steps[at - 1], 2 * (steps[at - 1] + steps[at]), steps[at]
            kinks[at] = 6 * (slopes[at] - slopes[at - 1])
        if count > 2:
            bends[0, 1] = bends[-1, -2] = -1
        second = np.linalg.solve(bends, kinks)
        first = slopes - steps[:, None] * (2 * second[:-1] + second[1:]) / 6
        third = np.diff(second, axis=0) / steps[:, None]
        self._pieces = np.array([values[:-1], first, second[:-1] / 2, third / 6], dtype=np.float32)

    def weights(self, at: ArrayLike) -> NDArray[np.float32]:
        """With a last axis for the nodes. Past an end, its piece goes on."""
        piece = self.nodes[1:-1].searchsorted(at)
        run = np.asarray(at - self.nodes[piece], dtype=np.float32)[..., None]
        a, b, c, d = self._pieces.take(piece, axis=1)
        weights: NDArray[np.float32] = a + run * (b + run * (c + run * d))
        return weights
