"""A period cut into its tides, each from one low water to the next."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.sea.tide.harmonic import extremes_of
from ship_models.units import DAY_S, HOUR_S

LEAST_RANGE_M = 0.2
"""Where the level usually moves less than this in a day, its turns are no tides to plan on."""
SAME_TIDE_S = 8 * HOUR_S
"""A lesser high water this near a greater one is a part of it, as is the rise in a double low water."""
_LONGEST_TIDE_S = 3 * DAY_S
_STEP_S = 600.0


class Cycle(NamedTuple):
    start_s: float
    high_water_s: float
    end_s: float
    level_m: float


def has_tides(level_m_at: Callable[[Array], Array], start_s: float) -> bool:
    """Decided on a fortnight, which holds springs and neaps."""
    return bool(np.median(np.ptp(level_m_at(_days_s(start_s, start_s + 15 * DAY_S)), axis=1)) >= LEAST_RANGE_M)


def days(level_m_at: Callable[[Array], Array], start_s: float, end_s: float) -> list[Cycle]:
    """Each 24 hours, for a port with no tide."""
    days_s = _days_s(start_s, end_s)
    days_m = np.where(days_s < end_s, level_m_at(days_s), -np.inf)
    return [Cycle(s[0], s[m.argmax()], s[0] + DAY_S, m.max()) for s, m in zip(days_s, days_m, strict=True)]


def _days_s(start_s: float, end_s: float) -> Array:
    return np.arange(start_s, end_s, DAY_S)[:, None] + np.arange(0, DAY_S, _STEP_S)


def cycles(level_m_at: Callable[[Array], Array], start_s: float, end_s: float) -> list[Cycle]:
    """Those whose high water lies in the period, without a gap between them."""
    turns = extremes_of(level_m_at, start_s - _LONGEST_TIDE_S, end_s + _LONGEST_TIDE_S)
    time_s, level_m = turns.time_s.tolist(), turns.columns["level_m"].tolist()
    highs: list[int] = []
    for turn in np.flatnonzero(turns.columns["extreme"] > 0).tolist():
        if not highs or time_s[turn] - time_s[highs[-1]] > SAME_TIDE_S:
            highs.append(turn)
        elif level_m[turn] > level_m[highs[-1]]:
            highs[-1] = turn
    lows_s = [time_s[min(range(a, b), key=level_m.__getitem__)] for a, b in pairwise(highs)]
    edges_s = pairwise([start_s - _LONGEST_TIDE_S, *lows_s, end_s + _LONGEST_TIDE_S])
    found = [Cycle(a, time_s[high], b, level_m[high]) for high, (a, b) in zip(highs, edges_s, strict=False)]
    return [cycle for cycle in found if start_s <= cycle.high_water_s < end_s]
