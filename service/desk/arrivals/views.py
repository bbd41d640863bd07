"""An arrival's reply, from what is stored of her."""

from typing import cast

from service.desk.arrivals.news import APPROVAL_NOT_MET
from service.desk.arrivals.watch import Watched
from service.desk.setups import UNREADABLE
from service.passage.under_way.outcome import Outcome, outcome_without_a_plan
from service.schemas.replies.common import VERDICT_WORDS, doubts_of
from service.schemas.replies.traffic.arrivals import (
    AlertReply,
    ApprovalReply,
    ArrivalReply,
    AssessmentSummaryReply,
    outcome_reply,
    position_reply,
)
from service.schemas.times import iso
from service.spot.doubts import Doubt
from service.store.arrivals import Finding
from service.store.audit.assessments import Approval

_OPTIONAL_FIGURES = ("draught_m", "least_net_ukc_m", "max_draught_m", "abort_point")


def arrival_reply(watched: Watched, alerts: list[AlertReply], now_s: float) -> ArrivalReply:
    arrival, situation, is_current = watched
    standing = arrival.standing
    assert arrival.assessment
    # The stored document has passed the arrival's schema, whose keys the reply repeats.
    reply = cast(
        ArrivalReply, {"id": arrival.id, "version": arrival.version, "status": arrival.status} | arrival.document
    )
    reply["state"] = standing.found.state if standing else "expected"
    reply["assessment"] = _as_checked(arrival.assessment, standing.found) if standing else arrival.assessment.copy()
    reply["assessment"]["current"] = is_current
    if standing and standing.approved:
        reply["approval"] = approval_reply(standing.approved.approval)
    if situation is None:
        reply["alerts"] = alerts
        return reply

    outcome = standing.found.outcome if standing and is_current else _not_yet(situation.setup.is_unreadable, now_s)
    if standing:
        at_s = standing.found.time_s if is_current else now_s
        reply["state"] = standing.track.state(at_s)
        if position := position_reply(standing.track, standing.place, outcome, at_s):
            reply["position"] = position
    if "approval" in reply:
        is_met = not any(alert["code"] == APPROVAL_NOT_MET and alert["active"] for alert in alerts)
        reply["approval"]["holds"] = is_current and is_met
    if twins := [call.id for call in situation.other_calls if call.is_twin]:
        reply["twins"] = twins
    reply["doubts"] = doubts_of(kept.doubt for kept in outcome.doubts)
    reply["alerts"] = alerts
    reply["verdict"], reply["reason"] = VERDICT_WORDS[outcome.verdict], outcome.reason
    return reply


def approval_reply(approval: Approval) -> ApprovalReply:
    reply: ApprovalReply = {
        "assessment_id": approval.assessment_id,
        "name": approval.name,
        "time": iso(approval.time_s),
    }
    if approval.key_name:
        reply["key"] = approval.key_name
    return reply


def _as_checked(recorded: AssessmentSummaryReply, found: Finding) -> AssessmentSummaryReply:
    """Her latest assessment, with the figures of the latest check. They may have moved by less than is recorded."""
    head = {key: value for key, value in recorded.items() if key not in _OPTIONAL_FIGURES}
    return cast(AssessmentSummaryReply, head | {"checked": iso(found.time_s), **outcome_reply(found.outcome)})


def _not_yet(is_unreadable: bool, now_s: float) -> Outcome:
    waiting = Doubt("cannot_assess", "Her data has changed, and she is being assessed again")
    return outcome_without_a_plan(now_s, Doubt("port_files_differ", UNREADABLE) if is_unreadable else waiting, ())
