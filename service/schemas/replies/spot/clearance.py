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
from service.schemas.replies.shapes import VerdictWord
from service.schemas.replies.spot.allowances import AllowancesReply, allowances_reply
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.spot.ships import ship_document
from service.spot import clearance
from service.spot.budget import UkcAssessment
from service.spot.maxima import DraughtLimit, MaxDraught
from service.spot.uncertainty import Question
from ship_models.findings import Notice


class CriterionReply(TypedDict):
    name: str
    required: float
    actual: float
    holds: bool
    holds_at_worst: bool


class BudgetReply(TypedDict):
    gross_ukc_m: float
    net_ukc_m: float
    net_ukc_low_m: float
    allowances: AllowancesReply
    criteria: list[CriterionReply]


class DeepestReply(TypedDict):
    max_draught_m: NotRequired[float]
    max_draught_limited_by: NotRequired[DraughtLimit]
    ship_at_max_draught: NotRequired[Document]


class FastestReply(TypedDict):
    max_speed_kn: NotRequired[float]


class ClearanceReply(BudgetReply, DeepestReply, FastestReply, Closing):
    """The maxima follow the budget, and stay when a doubt caps the verdict."""

    verdict: VerdictWord
    reason: str
    doubts: list[DoubtReply]
    ship: Particulars
    ask_for: list[QuestionReply]


def clearance_reply(
    assessment: UkcAssessment, deepest: MaxDraught | None, speed_kn: float | None, questions: list[Question]
) -> ClearanceReply:
    notices = [*clearance.spot_notices(assessment), *clearance.search_notices(deepest)]
    if speed_kn is None:
        notices.append(Notice("no_max_speed", "No speed gives go in these conditions."))
    fastest: FastestReply = {} if speed_kn is None else {"max_speed_kn": speed_kn}
    return {
        "verdict": VERDICT_WORDS[int(assessment.verdicts)],
        "reason": clearance.reason(assessment),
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
    # Posted again, what AIS said of her would either be missing or pass for her own word.
    if "ais" not in deepest.declared.sources.values():
        fields["ship_at_max_draught"] = ship_document(deepest.declared)
    return fields


def budget_working(assessment: UkcAssessment) -> BudgetReply:
    """For a judgement of a single point."""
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
