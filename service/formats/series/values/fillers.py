"""Numbers that stand for a missing value."""

import re

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array

_SURE = re.compile(r"-9{3,}(\.9*0*)?|9{4,}(\.9*0*)?|-?99\.99+0*|999\.9+0*|-3276[78](\.0*)?")
_USUAL = re.compile(
    r"-?(9+(\.9*0*)?|8{3,}(\.8*0*)?|7{3,}(\.7*0*)?|3276[678](\.0*)?|6553[56](\.0*)?|214748364[78](\.0*)?)|-1(\.0*)?"
)
_APART_M = 0.5
_APART_M_PER_S = 0.5 / 3600
"""Assumption: a level that could be a filler is one if it lies this far from both its neighbours, at the least."""


def is_sure_filler(text: str) -> bool:
    """So seldom a value, in any unit, that it never counts as one."""
    return bool(_SURE.fullmatch(text))


def is_usual_filler(text: str) -> bool:
    """A filler wherever it cannot be a value: all nines, the end of an integer's range, or a huge power of ten."""
    return bool(_USUAL.fullmatch(text) or re.fullmatch(r"-?[\d.]+e\+?(1\d|[2-9]\d)", text.lower()))


def could_be_either(text: str) -> bool:
    """Such as -99, which is a filler in one file and a low water, in centimetres, in the next."""
    return is_usual_filler(text) and (text.startswith("-9") or sum(map(str.isdigit, text.rstrip("0"))) > 1)


def levels_apart(time_s: Array, level_m: Array, suspect: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The suspects that the sea could not have reached, at twice the pace that the rest of the series shows."""
    real = np.flatnonzero(~suspect & ~np.isnan(level_m))
    real = real[time_s[real].argsort()]
    apart = suspect.copy()
    if not len(real):
        return apart & (np.abs(level_m) > 9)
    rates = np.abs(np.diff(level_m[real])) / np.maximum(np.diff(time_s[real]), 1)
    rate = max(_APART_M_PER_S, 2 * float(np.quantile(rates, 0.9)) if len(rates) else 0)
    following = time_s[real].searchsorted(time_s[suspect])
    for neighbour in (real[np.maximum(following - 1, 0)], real[np.minimum(following, len(real) - 1)]):
        reach_m = _APART_M + rate * np.minimum(np.abs(time_s[suspect] - time_s[neighbour]), 6 * 3600)
        apart[suspect] &= np.abs(level_m[suspect] - level_m[neighbour]) > reach_m
    return apart


def weather_apart(values: Array, suspect: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The suspects that are more than three times the largest of the rest."""
    real = values[~suspect & ~np.isnan(values)]
    return suspect & (values > 3 * real.max()) if len(real) else np.zeros_like(suspect)
