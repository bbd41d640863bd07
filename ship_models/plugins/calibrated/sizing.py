"""A ship's size from its dimensions: the size of the typical ship that it resembles most."""

from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ship_models.vocabulary import TERMS

SCATTER = 0.03
"""How far a dimension strays from the typical ship's, as a standard deviation of its logarithm."""
NO_RESEMBLANCE = 0.3
DEEPEST_STEERING = 0.2
"""A draught that differs more than this from a size's draught is reported as a fault, and gets no more weight."""


class SizeFinder:
    """Inverts curves of dimension against size.

    It takes a weighted mean rather than a root, because the curves have plateaus and steps: every tanker from 46,000
    to 75,000 t is 32.2 m wide.
    """

    def __init__(self, size: str, curves: Sequence[Callable[[float], float]], last_is_least: bool = False) -> None:
        """With `last_is_least`, the last dimension is only a lower bound on the size, as an arrival draught is."""
        self._last_is_least = last_is_least
        self._log_sizes = np.linspace(np.log(TERMS[size].low), np.log(TERMS[size].high), 400)
        self._curves = curves

    @cached_property
    def _log_dimensions(self) -> NDArray[np.float64]:
        return np.log([[curve(size) for curve in self._curves] for size in np.exp(self._log_sizes).tolist()])

    def __call__(self, *dimensions: float) -> float | None:
        surplus = self._log_dimensions - np.log(dimensions)
        if self._last_is_least:
            surplus[:, -1] = np.clip(surplus[:, -1], -DEEPEST_STEERING, 0)
        misfits = np.square(surplus).sum(axis=1)
        if misfits.min() > len(dimensions) * NO_RESEMBLANCE**2:
            return None
        weights = np.exp((misfits.min() - misfits) / (2 * SCATTER**2))
        return float(np.exp(weights @ self._log_sizes / weights.sum()))
