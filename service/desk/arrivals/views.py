"""An arrival's reply, from its stored state."""

from dataclasses import replace
from typing import cast

from service.desk.arrivals.events import short_of_approval
from service.desk.arrivals.reassessor import CheckedArrival
from service.desk.port_configs import UNREADABLE
from service.passage.under_way.plan_summary import PlanSummary, summary_without_a_plan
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
from service.spot.doubts import Verdict
from service.store.arrival_state import AssessmentResult
from service.store.audit.assessments import Approval
from ship_models.findings import Notice

_OPTIONAL_FIGURES = ("draught_m", "least_net_ukc_m", "max_draught_m", "abort_point")
NOT_STORED = Notice(
    "writes_fail",
    "The database cannot store anything new, so readings and AIS reports may have been lost. Make room on its disk.",
)


def arrival_reply(checked: CheckedArrival, alerts: list[AlertReply], now_s: float, writes_fail: bool) -> ArrivalReply:
    arrival, given, is_current = checked
    assessed = arrival.assessed
    assert arrival.assessment
    # The stored document has passed the arrival's schema, whose keys the reply repeats.
    reply = cast(
        ArrivalReply, {"id": arrival.id, "version": arrival.version, "status": arrival.status} | arrival.document
    )
    if "direction" in reply:
        reply["direction"] = "out" if arrival.is_outward else "in"
    reply["state"] = assessed.found.state if assessed else "expected"
    reply["assessment"] = _as_checked(arrival.assessment, assessed.found) if assessed else arrival.assessment.copy()
    reply["assessment"]["current"] = is_current
    if assessed and assessed.carried:
        reply["assessment"]["advice_from"] = iso(assessed.carried.time_s)
    if assessed and assessed.approved:
        reply["approval"] = approval_reply(assessed.approved.approval)
    if given is None:
        reply["alerts"] = alerts
        return reply

    outcome = assessed.found.outcome if assessed and is_current else _not_yet(given.config.is_unreadable, now_s)
    if writes_fail:
        doubted = summary_without_a_plan(now_s, NOT_STORED, outcome.doubts if is_current else ())
        outcome = replace(outcome, doubts=doubted.doubts) if outcome.verdict == Verdict.NO_GO else doubted
        reply["assessment"]["current"] = False
    if assessed:
        at_s = assessed.found.time_s if is_current else now_s
        reply["state"] = assessed.track.state(at_s)
        if position := position_reply(assessed.track, assessed.place, outcome, at_s):
            reply["position"] = position
    if "approval" in reply:
        reply["approval"]["holds"] = is_current and not writes_fail and not short_of_approval(arrival)
    if twins := [call.id for call in given.other_calls if call.is_twin]:
        reply["twins"] = twins
    reply["doubts"] = doubts_of(outcome.doubts)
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


def _as_checked(recorded: AssessmentSummaryReply, found: AssessmentResult) -> AssessmentSummaryReply:
    """The latest assessment, with the figures of the latest check. They may have moved by less than is recorded."""
    head = {key: value for key, value in recorded.items() if key not in _OPTIONAL_FIGURES}
    return cast(AssessmentSummaryReply, head | {"checked": iso(found.time_s), **outcome_reply(found.outcome)})


def _not_yet(is_unreadable: bool, now_s: float) -> PlanSummary:
    waiting = Notice("cannot_assess", "The arrival's data has changed, and Keelroom is assessing it again")
    return summary_without_a_plan(now_s, Notice("port_files_differ", UNREADABLE) if is_unreadable else waiting, ())
