"""Elementary functions for numbers and arrays alike, so that each formula is written once.

numpy is several times slower than `math` on a single number, and a single check is mostly single numbers.
"""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array
Flag: TypeAlias = bool | np.bool_ | NDArray[np.bool_]

RADIANS_PER_DEGREE = math.pi / 180
_ndarray = np.ndarray


def _either(for_number: Callable[[float], float], for_array: Callable[[Array], Any]) -> Callable[[Real], Real]:
    return lambda x: for_array(x) if isinstance(x, _ndarray) else for_number(x)


sin = _either(math.sin, np.sin)
cos = _either(math.cos, np.cos)
asin = _either(math.asin, np.arcsin)
atan = _either(math.atan, np.arctan)
sqrt = _either(math.sqrt, np.sqrt)
log = _either(math.log, np.log)
exp = _either(math.exp, np.exp)
magnitude = _either(abs, np.abs)


def smaller(a: Real, b: Real) -> Real:
    if isinstance(a, _ndarray) or isinstance(b, _ndarray):
        return np.minimum(a, b)
    return a if a < b else b


def larger(a: Real, b: Real) -> Real:
    if isinstance(a, _ndarray) or isinstance(b, _ndarray):
        return np.maximum(a, b)
    return a if a > b else b


def where(condition: Flag, if_true: Real, if_false: Real) -> Real:
    if isinstance(condition, _ndarray):
        return np.where(condition, if_true, if_false)
    return if_true if condition else if_false


def anywhere(condition: Flag) -> bool:
    return bool(condition.any() if isinstance(condition, _ndarray) else condition)


def greatest(x: Real) -> float:
    return float(x.max()) if isinstance(x, _ndarray) else x


def interpolate(x: Real, known_x: Array, known_y: Array) -> Real:
    y = np.interp(x, known_x, known_y)
    return y if isinstance(x, _ndarray) else float(y)


def least_between(values: Array, first: NDArray[np.intp], end: NDArray[np.intp]) -> Array:
    """The least of each slice, from the least of every run of 1, 2, 4 and so on."""
    least, run = np.full(len(first), np.inf), 1
    while (long_enough := end - first >= run).any():
        least[long_enough] = np.minimum(values[first[long_enough]], values[end[long_enough] - run])
        values, run = np.minimum(values[:-run], values[run:]), 2 * run
    return least
