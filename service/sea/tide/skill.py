"""How well a tide foretells a record: the levels that plans would have used, against what was then read."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.correction import corrected_levels
from service.sea.tide.gauge import nearest_rows
from service.sea.tide.harmonic import Tide
from service.sea.tide.record import hourly
from ship_models.units import HOUR_S

LEADS_H = (1, 3, 6, 12, 24)
MOST_ORIGINS = 10_000
"""A year is tried from every hour, and a longer record from hours drawn evenly."""


class Score(NamedTuple):
    """`missed_share` of the readings fell below the low level, and the worst by `worst_miss_m`."""

    cases: int
    rms_m: float
    bias_m: float
    allowance_m: float
    missed_share: float
    worst_miss_m: float


class SkillTrial(NamedTuple):
    """Readings, and what had been foretold for them."""

    time_s: Array
    read_m: Array
    best_m: Array
    low_m: Array

    def take(self, rows: NDArray[np.bool_]) -> "SkillTrial":
        return SkillTrial(*(column[rows] for column in self))

    def score(self) -> Score:
        error_m, miss_m = self.read_m - self.best_m, self.low_m - self.read_m
        return Score(
            len(error_m),
            math.sqrt(np.mean(error_m**2)),
            float(error_m.mean()),
            float(np.mean(self.best_m - self.low_m)),
            float(np.mean(miss_m > 0)),
            float(miss_m.max(initial=0)),
        )


class Skill(NamedTuple):
    """A lead that no two readings lie apart by is left out."""

    alone: SkillTrial
    by_lead_h: dict[int, SkillTrial]


def skill_on(
    tide: Tide,
    record: Series,
    probability: float,
    progress: Callable[[float], None] = lambda share: None,
    most_origins: int = MOST_ORIGINS,
) -> Skill:
    """From each hour, with the readings up to it, by the function that plans call: its checks count too."""
    hours = hourly(record)
    time_s, read_m = hours.time_s, hours.columns["level_m"]
    origins = np.unique(np.linspace(0, len(hours) - 1, min(len(hours), most_origins)).astype(np.intp))
    wanted_s = time_s[origins, None] + HOUR_S * np.array(LEADS_H)
    targets = nearest_rows(time_s, wanted_s)
    best_m, low_m = np.empty((2, *targets.shape))
    for row, now_s in enumerate(time_s[origins].tolist()):
        so_far = record.take(slice(record.time_s.searchsorted(now_s, "right")))
        levels = corrected_levels(tide, time_s[targets[row]], so_far, now_s, probability)
        best_m[row], low_m[row] = levels.best_m, levels.low_m
        progress(row / len(origins))
    by_lead_h = {}
    for column, lead_h in enumerate(LEADS_H):
        at = targets[:, column]
        if (found := np.abs(time_s[at] - wanted_s[:, column]) <= HOUR_S / 2).any():
            by_lead_h[lead_h] = SkillTrial(time_s[at], read_m[at], best_m[:, column], low_m[:, column]).take(found)
    alone = corrected_levels(tide, time_s, probability=probability)
    return Skill(SkillTrial(time_s, read_m, alone.best_m, alone.low_m), by_lead_h)
