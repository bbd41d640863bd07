"""When the advice of the last full plan still stands: its tidal windows, maximum draught, questions and abort point.

The verdict is never carried over. The thresholds are assumptions.
"""

from dataclasses import replace
from typing import NamedTuple

from service.passage.under_way.plan_summary import PlanSummary

SAME_UKC_M = 0.05
LONGEST_CARRIED_S = (300, 3600)
"""For a ship that is due or under way, and for one that is expected later."""
EDGE_NEAR_S = 1800
"""So near a change of verdict, the time of that change must be exact."""


class Advised(NamedTuple):
    """When the advice was worked out, and the figures of that plan."""

    time_s: float
    margins_m: tuple[float, ...]
    max_draught_m: float | None


def with_advice(
    present: PlanSummary, before: PlanSummary, advised: Advised, now_s: float, distance_m: float
) -> PlanSummary | None:
    """`present` has no advice of its own. None if that of `before` may no longer hold for it.

    Only the ship's position, the readings of a tide gauge and the time may differ between the two.
    """
    departure_s, is_due = present.departure_s, present.departure_s <= now_s
    period = next((each for each in before.periods if each.start_s <= departure_s < each.end_s), None)
    if period is None or not present.leg_margins_m or len(present.margins_m) != len(advised.margins_m):
        return None
    # Each leg and the berth may have a gauge of its own, and any of them may set the maximum draught.
    lost_m = [was_m - is_m for was_m, is_m in zip(advised.margins_m, present.margins_m, strict=True)]
    abort = before.abort
    is_the_same = period.verdict == before.verdict == present.verdict and before.doubt_codes == present.doubt_codes
    is_recent = 0 <= now_s - advised.time_s < LONGEST_CARRIED_S[not is_due]
    is_near_an_edge = is_due and period.end_s < now_s + EDGE_NEAR_S
    if not (is_the_same and is_recent) or is_near_an_edge or max(map(abs, lost_m)) >= SAME_UKC_M:
        return None
    if abort and abort.time_s is not None and (distance_m >= abort.distance_m or abort.time_s <= now_s):
        return None
    periods = [each._replace(start_s=max(each.start_s, now_s)) for each in before.periods if each.end_s > now_s]
    return replace(
        present,
        periods=tuple(periods),
        max_draught_m=advised.max_draught_m and advised.max_draught_m - max(*lost_m, 0.0),
        ask_for=before.ask_for,
        warnings=tuple(sorted({*present.warnings, *before.warnings})),
        abort=abort,
    )
