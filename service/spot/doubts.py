"""The verdict is the worse of the budget's and the best that the evidence allows.

Each reason to distrust an input is a doubt. One table holds them all, and `capped` alone applies them.
"""

import math
from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag, anywhere
from ship_models.findings import Notice


class Verdict(IntEnum):
    """From best to worst, so that the verdict of several points is the largest of theirs."""

    GO = 0
    CONFIRM = 1
    UNKNOWN = 2
    NO_GO = 3

    def __str__(self) -> str:
        return self.name.lower()


AT_BEST = {
    # The ship
    "draught_not_given": Verdict.CONFIRM,
    "may_be_unstable": Verdict.CONFIRM,
    "implausible_draught": Verdict.CONFIRM,
    "implausible_gm": Verdict.CONFIRM,
    "implausible_hull": Verdict.CONFIRM,
    "past_load_line": Verdict.CONFIRM,
    "stability_does_not_fit_hull": Verdict.CONFIRM,
    "unstable": Verdict.NO_GO,
    # The methods
    "waves_outside_tables": Verdict.CONFIRM,
    "wave_method_unsafe": Verdict.CONFIRM,
    # The water and the weather
    "forecast_stale": Verdict.CONFIRM,
    "limit_without_data": Verdict.CONFIRM,
    "property_unstated": Verdict.CONFIRM,
    "level_implausible": Verdict.CONFIRM,
    "level_disagrees": Verdict.CONFIRM,
    "level_indicative": Verdict.CONFIRM,
    "datum_changed": Verdict.CONFIRM,
    "gauge_stuck": Verdict.CONFIRM,
    "measurements_stale": Verdict.CONFIRM,
    "bed_not_surveyed": Verdict.UNKNOWN,
    # Her arrival
    "larger_than_declared": Verdict.CONFIRM,
    "deeper_than_declared": Verdict.CONFIRM,
    "identity_conflict": Verdict.CONFIRM,
    "eta_long_past": Verdict.CONFIRM,
    "position_lost": Verdict.UNKNOWN,
    "off_fairway": Verdict.UNKNOWN,
    "off_course": Verdict.UNKNOWN,
    "position_implausible": Verdict.UNKNOWN,
    "stopped": Verdict.UNKNOWN,
    "turned_back": Verdict.UNKNOWN,
    "passage_over": Verdict.UNKNOWN,
    "speed_unknown": Verdict.UNKNOWN,
    "not_under_command": Verdict.UNKNOWN,
    "reported_aground": Verdict.NO_GO,
    "unsafe_when_last_seen": Verdict.NO_GO,
    # Keelroom itself
    "restrictions_unread": Verdict.CONFIRM,
    "cannot_assess": Verdict.UNKNOWN,
    "port_files_differ": Verdict.UNKNOWN,
    "internal_error": Verdict.UNKNOWN,
}
"""The best verdict that each doubt allows. A warning with one of these codes is a doubt too."""


class Doubt(NamedTuple):
    """`message` says what would settle it. `where` picks the cases or points of a judgement that it affects."""

    code: str
    message: str
    where: Flag = True
    start_s: float = -math.inf
    end_s: float = math.inf

    @property
    def at_best(self) -> Verdict:
        return AT_BEST[self.code]

    def at(self, time_s: Array) -> "Doubt":
        """This doubt, for points at these times."""
        if self.start_s == -math.inf and self.end_s == math.inf:
            return self
        return self._replace(where=self.where & (time_s >= self.start_s) & (time_s <= self.end_s))


def doubts_among(notices: Iterable[Notice]) -> list[Doubt]:
    return [Doubt(notice.code, notice.message) for notice in notices if notice.code in AT_BEST]


def capped(verdicts: NDArray[np.int8] | Verdict, doubts: Iterable[Doubt]) -> NDArray[np.int8]:
    """The verdicts, each no better than the doubts about it allow."""
    result = np.asarray(verdicts, dtype=np.int8)
    for doubt in doubts:
        if anywhere(doubt.where):
            result = np.maximum(result, np.multiply(doubt.where, doubt.at_best.value, dtype=np.int8))
    return result
