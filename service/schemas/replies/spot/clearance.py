"""The clearance at one spot, with its working."""

from typing import NotRequired, TypedDict

from service.schemas.base import Document
from service.schemas.replies.common import (
    VERDICT_WORDS,
    Closing,
    DoubtReply,
    QuestionReply,
    asked,
    closing,
    doubts_of,
    fixed,
)
from service.schemas.replies.spot.allowances import AllowancesReply, allowances_reply
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.replies.terms import (
    Decision,
    DraughtLimitedBy,
    GrossUkc,
    MaximumDraught,
    NetUkc,
    Reason,
    SafeSpeed,
    WorstNetUkc,
)
from service.schemas.spot.ships import ship_document
from service.spot import clearance
from service.spot.budget import UkcAssessment
from service.spot.maxima import MaxDraught
from service.spot.uncertainty import Question
from ship_models.findings import Notice


class CriterionReply(TypedDict):
    """One of the port's three criteria."""

    name: str
    """`net` is the net UKC. `gross` is the gross UKC less the fresh water allowance. `manoeuvring` is the
    manoeuvrability margin: the gross UKC less all allowances except that for waves.
    """
    required: float
    """What the port requires. Unit: m."""
    actual: float
    """What the ship has, on best estimates. Unit: m."""
    holds: bool
    """Whether the criterion is met on best estimates."""
    holds_at_worst: bool
    """Whether the criterion is also met in the worst case."""


class BudgetReply(TypedDict):
    gross_ukc_m: GrossUkc
    net_ukc_m: NetUkc
    net_ukc_low_m: WorstNetUkc
    allowances: AllowancesReply
    criteria: list[CriterionReply]
    """The port's three criteria."""


class DeepestReply(TypedDict):
    max_draught_m: NotRequired[MaximumDraught]
    max_draught_limited_by: NotRequired[DraughtLimitedBy]
    ship_at_max_draught: NotRequired[Document]
    """The ship loaded to the maximum draught, ready to post as `ship`. It is left out if any particular is from AIS."""


class FastestReply(TypedDict):
    max_speed_kn: NotRequired[SafeSpeed]


class ClearanceReply(BudgetReply, DeepestReply, FastestReply, Closing):
    """The UKC budget and the verdict, for one place and one moment."""

    verdict: Decision
    reason: Reason
    doubts: list[DoubtReply]
    """The open questions, the most serious first."""
    ship: Particulars
    ask_for: list[QuestionReply]
    """The particulars to ask the master for, to increase the worst-case net UKC."""


def clearance_reply(
    assessment: UkcAssessment, deepest: MaxDraught | None, speed_kn: float | None, questions: list[Question]
) -> ClearanceReply:
    notices = [*clearance.spot_notices(assessment), *clearance.search_notices(deepest)]
    if speed_kn is None:
        notices.append(Notice("no_max_speed", "No speed gives go in these conditions."))
    fastest: FastestReply = {} if speed_kn is None else {"max_speed_kn": speed_kn}
    return {
        "verdict": VERDICT_WORDS[int(assessment.verdicts)],
        "reason": clearance.reason(assessment, questions),
        "doubts": doubts_of(assessment.doubts),
        **budget_working(assessment),
        **deepest_fields(deepest),
        **fastest,
        "ship": described(assessment.ship),
        "ask_for": asked(questions),
        **closing(notices),
    }


def deepest_fields(deepest: MaxDraught | None) -> DeepestReply:
    if deepest is None:
        return {}
    fields: DeepestReply = {"max_draught_m": deepest.draught_m, "max_draught_limited_by": deepest.limited_by}
    # Posted again, the values from AIS would either be missing or be taken as the ship's own report.
    if "ais" not in deepest.declared.sources.values():
        fields["ship_at_max_draught"] = ship_document(deepest.declared)
    return fields


def budget_working(assessment: UkcAssessment) -> BudgetReply:
    """For an assessment of a single point."""
    best, worst = assessment.best, assessment.worst
    return {
        "gross_ukc_m": fixed(best.gross_ukc_m),
        "net_ukc_m": fixed(best.net_ukc_m),
        "net_ukc_low_m": fixed(assessment.net_ukc_low_m),
        "allowances": allowances_reply(assessment),
        "criteria": [
            {
                "name": at_best.name,
                "required": fixed(at_best.required),
                "actual": fixed(at_best.actual),
                "holds": bool(at_best.holds),
                "holds_at_worst": bool(at_best.holds and at_worst.holds),
            }
            for at_best, at_worst in zip(best.criteria, worst.criteria, strict=True)
        ],
    }
