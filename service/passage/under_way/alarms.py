"""The doubts that her state raises, and the alerts that the VTS is given."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Literal

from service.passage.evaluation.stay_verdicts import CANNOT_WAIT
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.plan_summary import PlanSummary
from service.passage.under_way.states import BERTHING_M, NOT_UNDER_COMMAND, State, Track
from service.sea.series import moment
from service.spot.doubts import Verdict, verdict_of
from ship_models.findings import Notice

ETA_LONG_PAST_S = 12 * 3600
"""Assumption: about a tide."""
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


def doubts_of_her_state(
    track: Track, place: FairwayPosition | None, eta_s: float, now_s: float, was_unsafe: bool
) -> Iterator[Notice]:
    """`was_unsafe` is whether she was no_go at her last fix, which silence must not mend."""
    if track.state(now_s) == "aground":
        yield Notice("reported_aground", "Her AIS says that she is aground. A report with another status ends this.")
    if track.is_off_course:
        way = "the other way" if track.seen_as == "expected" else "across it"
        yield Notice("off_course", f"She is in the fairway, heading {way}. This ends when she follows it, or has left.")
    if track.seen_as == "expected":
        if now_s >= eta_s + ETA_LONG_PAST_S:
            message = (
                f"Her ETA is more than {ETA_LONG_PAST_S // 3600} hours past, and she has not been seen on her route. "
                "Amend it, or close the arrival."
            )
            yield Notice("eta_long_past", message)
    elif track.seen_as == "arrived":
        if not track.is_fresh(now_s) or place is None or max(place.off_track_m, place.to_go_m) > BERTHING_M:
            yield Notice(
                "passage_over", "She has reached the end of her route, and is no longer judged. Close the arrival."
            )
    else:
        yield from _doubts_on_passage(track, place, now_s, was_unsafe)


def _doubts_on_passage(track: Track, place: FairwayPosition | None, now_s: float, was_unsafe: bool) -> Iterator[Notice]:
    if not track.is_fresh(now_s):
        yield Notice(
            "position_lost", "She was on her route, and AIS has gone quiet. Call her: a new position ends this."
        )
        if was_unsafe:
            yield Notice("unsafe_when_last_seen", "She was no go when last heard. Only a new position ends this.")
    if track.seen_as == "off_fairway":
        how_far = f", {place.off_track_m:.0f} m from its axis" if place else ""
        yield Notice("off_fairway", f"She is outside the fairway{how_far}. This ends when she is in it.")
    elif track.seen_as == "stopped":
        yield Notice("stopped", "She has stopped in the fairway. This ends when she is under way again.")
    elif track.seen_as == "turned_back":
        yield Notice(
            "turned_back", "She has turned back. If she is to try later, cancel this arrival and register anew."
        )
    if track.is_frozen:
        yield Notice("position_implausible", "She reports speed, and her position has frozen. This ends when it moves.")
    if track.status == NOT_UNDER_COMMAND:
        yield Notice("not_under_command", "Her AIS says that she is not under command. Another status ends this.")


def alerts_of(outcome: PlanSummary, state: State, is_at_the_berth: bool) -> list[Notice]:
    """Each code once, the gravest first."""
    messages = {doubt.code: doubt.message for doubt in outcome.doubts}
    if state == "expected":  # she is most likely leaving from her last call
        messages.pop("off_course", None)
    alerts = [Notice(alert, messages[doubt]) for doubt, alert in _ALERT_OF_DOUBT.items() if doubt in messages]
    if state in ("under_way", "stopped") or (
        state == "off_fairway" and outcome.here and outcome.here.net_ukc_m is not None
    ):
        alerts += _alerts_of_her_clearance(outcome)
    if is_at_the_berth and (words := _unsafe_at_the_berth(outcome, state)):
        alerts.append(Notice("unsafe_at_berth", words))
    here = outcome.here
    if state == "under_way" and here and here.limit_kn and (here.speed_kn or 0) > here.limit_kn + SPEED_TOLERANCE_KN:
        message = f"She makes {here.speed_kn:.1f} kn, and the port allows {here.limit_kn:.1f} kn on this leg."
        alerts.append(Notice("over_speed_limit", message))
    if "ais_ignored" in outcome.warnings and "larger_than_declared" not in messages:
        alerts.append(Notice("ais_ignored", "Her AIS length or beam does not fit her. Is this the same ship?"))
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
    return Notice(NO_LONGER_GO, f"The ship is due soon, and is no longer go. {outcome.reason.rstrip('.')}.{window}")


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
    )


def _unsafe_at_the_berth(outcome: PlanSummary, state: State) -> str | None:
    if state == "arrived" and outcome.verdict == Verdict.NO_GO:
        return f"Grounding risk at the berth. {outcome.reason.rstrip('.')}. Call the terminal and the master."
    waits = (doubt.message for doubt in outcome.doubts if doubt.code == CANNOT_WAIT)
    return next((f"Grounding risk at the berth. {message}" for message in waits), None)


def _alerts_of_her_clearance(outcome: PlanSummary) -> Iterator[Notice]:
    here = outcome.here
    if here is None or here.speed_kn is None or here.budget_verdict == Verdict.UNKNOWN:
        yield Notice("clearance_unknown", "She is on her route, and her speed or the present conditions are not known.")
    elif here.max_speed_kn is not None and here.speed_kn > here.max_speed_kn:
        safe_kn = math.floor(here.max_speed_kn * 10) / 10
        yield Notice("too_fast", f"She makes {here.speed_kn:.1f} kn, and {safe_kn} kn is safe here.")
    elif here.budget_verdict == Verdict.NO_GO:
        yield Notice("unsafe_here", "She is on her route where the verdict is no go.")
    elif outcome.verdict == Verdict.NO_GO:
        abort = outcome.abort
        way_out = f" She can turn back until {abort.name}." if abort and abort.time_s is not None else ""
        yield Notice("unsafe_ahead", f"The rest of her passage is no go. {outcome.reason.rstrip('.')}.{way_out}")
