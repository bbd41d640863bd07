"""The verdict is the worse of the budget's and the best that the evidence allows.

Each reason to distrust an input is a doubt. One table holds them all, and `capped` alone applies them.
"""

import math
import re
from collections.abc import Iterable
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, anywhere
from ship_models.findings import Notice


class Verdict(IntEnum):
    """From best to worst, so that the verdict of several points is the largest of theirs."""

    GO = 0
    CONFIRM = 1
    UNKNOWN = 2
    NO_GO = 3

    def __str__(self) -> str:
        return self.name.lower()

    @property
    def label(self) -> str:
        """As a person reads it. CONFIRM alone would read as "confirmed"."""
        return "TO CONFIRM" if self is Verdict.CONFIRM else self.name.replace("_", " ")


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
    # The port and the call
    "turn_radius_needed": Verdict.CONFIRM,
    "restriction_not_placed": Verdict.CONFIRM,
    "cannot_wait_afloat": Verdict.CONFIRM,
    "cannot_leave": Verdict.CONFIRM,
    # The arrival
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
    "writes_fail": Verdict.UNKNOWN,
    "port_files_differ": Verdict.UNKNOWN,
    "internal_error": Verdict.UNKNOWN,
}
"""The best verdict that each doubt allows. A warning with one of these codes is a doubt too."""


CAUSES = {
    "estimates": Verdict.CONFIRM,
    **dict.fromkeys(["no_water_level", "no_wind", "no_waves", "no_current", "passage_too_long"], Verdict.UNKNOWN),
}
"""The causes of a verdict that are no doubts, and yet do not give no_go as every other does."""


_SENTENCE_END = re.compile(r"(?<!\b[A-Z][a-z])\. (?=[A-Z])")
"""Not the full stop in a place name, such as St. Mary or No. 4."""


def verdict_of(notice: Notice) -> Verdict:
    """The best that a doubt allows, or that which a cause gives."""
    return AT_BEST.get(notice.code) or CAUSES.get(notice.code, Verdict.NO_GO)


def is_a_doubt(notice: Notice) -> bool:
    return notice.code in AT_BEST


def reason_of(cause: Notice) -> str:
    """A doubt goes on to say what would settle it, so its first sentence stands for it."""
    return _SENTENCE_END.split(cause.message)[0].removesuffix(".") if is_a_doubt(cause) else cause.message


def at_times(notice: Notice, time_s: Array) -> Notice:
    """The notice, for points at these times."""
    if notice.start_s == -math.inf and notice.end_s == math.inf:
        return notice
    return notice._replace(where=notice.where & (time_s >= notice.start_s) & (time_s <= notice.end_s))


def doubts_among(notices: Iterable[Notice]) -> list[Notice]:
    return list(filter(is_a_doubt, notices))


def capped(verdicts: NDArray[np.int8] | Verdict, doubts: Iterable[Notice]) -> NDArray[np.int8]:
    """The verdicts, each no better than the doubts about it allow."""
    result = np.asarray(verdicts, dtype=np.int8)
    for doubt in doubts:
        if anywhere(doubt.where):
            result = np.maximum(result, np.multiply(doubt.where, verdict_of(doubt).value, dtype=np.int8))
    return result
