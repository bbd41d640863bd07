"""The alerts that the VTS is given. Each says what is wrong, where, by how much and what to do."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from service.passage.evaluation.stay_verdicts import CANNOT_WAIT
from service.passage.under_way.particulars import AIS_IGNORED
from service.passage.under_way.plan_summary import PlanSummary
from service.passage.under_way.states import State
from service.sea.series import moment
from service.spot.doubts import Verdict, verdict_of
from ship_models.findings import Notice

SPEED_TOLERANCE_KN = 0.5
"""Assumption: the error of a speed through the water that is worked out from one over the ground."""
SAME_ALERT_S = 30 * 60
"""A cause that returns within this time of clearing is the same alert, unless it is a risk of grounding."""
GROUNDING_RISKS = frozenset({"aground", "too_fast", "unsafe_here", "unsafe_ahead", "unsafe_at_berth"})
NEAR_ITS_ETA_S = 6 * 3600
NO_LONGER_GO = "no_longer_go"

Prospect = Literal["was_go", "closed_late"] | None
"""Of an expected ship: it has been go since it was last no_go; or it went from go to no_go near its ETA."""

_ALERT_OF_DOUBT = {
    "reported_aground": "aground",
    "position_lost": "position_old",
    "off_fairway": "off_fairway",
    "off_course": "off_course",
    "position_implausible": "position_implausible",
    "stopped": "stopped",
    "turned_back": "turned_back",
    "not_under_command": "not_under_command",
    "larger_than_declared": "larger_than_declared",
    "identity_conflict": "identity_conflict",
    "deeper_than_declared": "deeper_than_declared",
    "eta_long_past": "eta_long_past",
    "internal_error": "internal_error",
}
ALERTS_OF_NOTICES = frozenset({*_ALERT_OF_DOUBT.values(), "ais_ignored"})
"""The alerts that repeat a doubt or a warning. `warning_codes.ALERTS` has the rest."""
_SAID_BY = {
    "unsafe_when_last_seen": "position_old",
    "speed_unknown": "clearance_unknown",
    CANNOT_WAIT: "unsafe_at_berth",
}


def alerts_of(outcome: PlanSummary, state: State, is_at_the_berth: bool) -> list[Notice]:
    """Each code once, the gravest first."""
    messages = {doubt.code: doubt.message for doubt in outcome.doubts}
    if state == "expected":  # the ship is most likely leaving from its last call
        messages.pop("off_course", None)
    alerts = [Notice(alert, messages[doubt]) for doubt, alert in _ALERT_OF_DOUBT.items() if doubt in messages]
    if state in ("under_way", "stopped") or (
        state == "off_fairway" and outcome.here and outcome.here.net_ukc_m is not None
    ):
        alerts += _alerts_of_its_ukc(outcome)
    if is_at_the_berth and (words := _unsafe_at_the_berth(outcome, state)):
        alerts.append(Notice("unsafe_at_berth", words))
    here = outcome.here
    if state == "under_way" and here and here.limit_kn and (here.speed_kn or 0) > here.limit_kn + SPEED_TOLERANCE_KN:
        message = (
            f"The ship is over the speed limit {here.place}: it makes {here.speed_kn:.1f} kn, and the port allows "
            f"{here.limit_kn:.1f} kn. Ask the pilot to slow down."
        )
        alerts.append(Notice("over_speed_limit", message))
    if "ais_ignored" in outcome.warnings and "larger_than_declared" not in messages:
        alerts.append(AIS_IGNORED)
    return alerts


def prospect_after(before: Prospect, was: Verdict, verdict: Verdict, to_eta_s: float) -> Prospect:
    before = "was_go" if was == Verdict.GO else before
    if verdict == Verdict.GO or (verdict == Verdict.CONFIRM and before):
        return "was_go"
    if verdict == Verdict.NO_GO and before == "was_go":
        return "closed_late" if abs(to_eta_s) <= NEAR_ITS_ETA_S else None
    return before if to_eta_s <= NEAR_ITS_ETA_S or before == "was_go" else None


def no_longer_go(outcome: PlanSummary) -> Notice:
    window = f" The next tidal window opens at {moment(outcome.window[0])}." if outcome.window else ""
    what = f"The ship is due soon, and its verdict has become NO GO. {outcome.reason.rstrip('.')}."
    return Notice(NO_LONGER_GO, f"{what}{window} Tell the pilot.")


def beyond_its_alerts(outcome: PlanSummary, approved: PlanSummary, alerts: Sequence[Notice]) -> PlanSummary:
    """The outcome, with all that these alerts already say put back to what was approved."""
    codes = {alert.code for alert in alerts}
    said = [doubt for doubt in outcome.doubts if (_ALERT_OF_DOUBT | _SAID_BY).get(doubt.code) in codes]
    alerted = max(map(verdict_of, said), default=Verdict.GO)
    if codes & GROUNDING_RISKS:
        alerted = Verdict.NO_GO
    elif "clearance_unknown" in codes:
        alerted = max(alerted, Verdict.UNKNOWN)
        said += [doubt for doubt in outcome.doubts if verdict_of(doubt) == Verdict.UNKNOWN]
    is_deeper = "deeper_than_declared" in codes
    has_less_water = is_deeper or codes & {*GROUNDING_RISKS, "off_fairway", "over_speed_limit"}
    return replace(
        outcome,
        verdict=approved.verdict if outcome.verdict <= alerted else outcome.verdict,
        doubts=tuple(doubt for doubt in outcome.doubts if doubt not in said),
        draught=None if is_deeper else outcome.draught,
        least_net_ukc_m=None if has_less_water else outcome.least_net_ukc_m,
        berth_margin_m=None if is_deeper or codes & GROUNDING_RISKS else outcome.berth_margin_m,
    )


def _unsafe_at_the_berth(outcome: PlanSummary, state: State) -> str | None:
    if state == "arrived" and outcome.verdict == Verdict.NO_GO:
        return f"{outcome.danger}. Call the terminal and the master."
    waits = (doubt.message for doubt in outcome.doubts if doubt.code == CANNOT_WAIT)
    return next((f"Grounding risk at the berth. {message}" for message in waits), None)


def _has_its_own_alert(outcome: PlanSummary) -> bool:
    return any(doubt.code in _ALERT_OF_DOUBT and verdict_of(doubt) == outcome.verdict for doubt in outcome.doubts)


def _alerts_of_its_ukc(outcome: PlanSummary) -> Iterator[Notice]:
    here, ahead = outcome.here, outcome.danger if outcome.verdict == Verdict.NO_GO else ""
    if here is None or here.speed_kn is None or here.budget_verdict == Verdict.UNKNOWN:
        where = f" {here.place}" if here else ""
        why = here.danger if here and here.danger else outcome.danger
        yield Notice("clearance_unknown", f"The ship's UKC is not known{where}. {why}. Tell the pilot.")
    elif here.max_speed_kn is not None and here.speed_kn > here.max_speed_kn:
        safe_kn, ahead = math.floor(here.max_speed_kn * 10) / 10, outcome.closed_ahead
        message = (
            f"The ship is too fast for the depth {here.place}: it makes {here.speed_kn:.1f} kn, and the safe speed is "
            f"{safe_kn} kn. Ask the pilot to slow down."
        )
        yield Notice("too_fast", message)
    elif here.budget_verdict == Verdict.NO_GO:
        ahead = ""
        yield Notice("unsafe_here", f"{here.danger or outcome.danger}. Call the pilot.")
    elif outcome.verdict == Verdict.UNKNOWN and not _has_its_own_alert(outcome):
        yield Notice(
            "clearance_unknown", f"The UKC is not known for all of the passage. {outcome.danger}. Tell the pilot."
        )
    if ahead:
        abort = outcome.abort
        way_out = f" The last place to turn back is {abort.name}." if abort and abort.time_s is not None else ""
        yield Notice("unsafe_ahead", f"The rest of the passage is NO GO. {ahead}. Call the pilot.{way_out}")
