"""Which differences between two outcomes matter. The thresholds are assumptions."""

from collections.abc import Iterator

from service.passage.under_way.plan_summary import PlanSummary
from service.spot.doubts import reason_of

CLEARANCE_STEP_M = 0.10
CLEARANCE_STEP_SHARE = 0.10
"""Of the clearance, where that is more: a decimetre means little under five metres of water."""
BERTH_STEP_SHARE = 0.25
"""Of what the ship has to spare at its berth, over the required UKC."""
WINDOW_STEP_S = 15 * 60


def differs_materially(recorded: PlanSummary, present: PlanSummary) -> bool:
    """Held against the last record and not the last look, so that small steps add up."""
    lost_m = (
        _lost_m(recorded.least_net_ukc_m, present.least_net_ukc_m),
        _lost_m(recorded.berth_margin_m, present.berth_margin_m, BERTH_STEP_SHARE),
    )
    return (
        _in_words(recorded) != _in_words(present)
        or _has_window_moved(recorded, present)
        # A departure that moves with the clock meets another tide each minute, which is no news.
        or (recorded.departure_s == present.departure_s and any(lost_m))
    )


def shortfalls(approved: PlanSummary, present: PlanSummary) -> Iterator[str]:
    """How what is in force falls short of what was approved."""
    if present.verdict > approved.verdict:
        yield f"{approved.verdict.label} has become {present.verdict.label}"
    if (lost_m := _lost_m(approved.least_net_ukc_m, present.least_net_ukc_m)) > 0:
        yield f"the least net UKC has fallen by {lost_m:.2f} m"
    elif (lost_m := _lost_m(approved.berth_margin_m, present.berth_margin_m, BERTH_STEP_SHARE)) > 0:
        yield f"the UKC at the berth has fallen by {lost_m:.2f} m"
    if approved.draught and present.draught and present.draught.value > approved.draught.value + 0.005:
        yield f"the draught has risen from {approved.draught.value:.2f} m to {present.draught.value:.2f} m"
    for doubt in {each.code: each for each in present.doubts if each.code not in approved.doubt_codes}.values():
        yield f"there is a new open question ({reason_of(doubt)})"


def has_left_the_window(approved: PlanSummary, departure_s: float) -> bool:
    window = approved.window
    return window is not None and departure_s != approved.departure_s and not window[0] <= departure_s <= window[1]


def _in_words(outcome: PlanSummary) -> tuple[object, ...]:
    draught = outcome.draught and (round(outcome.draught.value, 2), outcome.draught.source)
    return outcome.verdict, outcome.doubt_codes, draught, bool(outcome.periods)


def _lost_m(before_m: float | None, after_m: float | None, share: float = CLEARANCE_STEP_SHARE) -> float:
    """Zero if it is less than a step either way."""
    if before_m is None or after_m is None:
        return 0.0
    step_m = max(CLEARANCE_STEP_M, share * abs(before_m))
    return before_m - after_m if abs(before_m - after_m) >= step_m - 1e-6 else 0.0


def _has_window_moved(before: PlanSummary, after: PlanSummary) -> bool:
    """Only within the time that both searched, since a window is cut off where the search ends."""
    if not before.periods or not after.periods:
        return False
    first_s = max(before.periods[0].start_s, after.periods[0].start_s)
    last_s = min(before.periods[-1].end_s, after.periods[-1].end_s)
    edges = [
        [min(max(time_s, first_s), last_s) for time_s in outcome.window or (last_s, last_s)]
        for outcome in (before, after)
    ]
    return any(abs(was_s - is_s) >= WINDOW_STEP_S for was_s, is_s in zip(*edges, strict=True))
