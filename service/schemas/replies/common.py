"""What every reply shares."""

import math
from collections.abc import Iterable
from typing import Any, NotRequired, TypedDict

from service import __version__
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.terms import DoubtCode, Release, WarningCode
from service.schemas.times import iso
from service.spot.doubts import verdict_of
from service.spot.uncertainty import Question
from ship_models.findings import Notice

VERDICT_WORDS: tuple[VerdictWord, ...] = ("go", "confirm", "unknown", "no_go")
"""By `Verdict`."""


class WarningReply(TypedDict):
    """Something that the user should know about the result."""

    code: WarningCode
    message: str
    """The warning in words. The wording may change between releases."""
    field: NotRequired[str]
    """The field of the request or of the port file that the warning is about."""


class DoubtReply(TypedDict):
    """An open question: a reason to distrust an input, which limits the verdict."""

    code: DoubtCode
    message: str
    """What is uncertain, and how to answer it."""
    at_best: VerdictWord
    """The best verdict that is possible while the question is open."""
    start: NotRequired[Moment]
    """When it begins to apply. If this is left out, it has no start."""
    end: NotRequired[Moment]
    """When it ceases to apply. If this is left out, it has no end."""


class QuestionReply(TypedDict):
    """What to ask the master or the agent. A question that stands in the way of `go` comes first, and the rest are in
    order of their saving.
    """

    field: str
    """The particular to ask for, by its key in `ship`."""
    could_save_m: float
    """How much the worst case would improve if the answer were the best estimate. The savings overlap, so they do not
    add up.
    """


class Closing(TypedDict):
    warnings: list[WarningReply]
    """What the user should know about the result, such as a condition that was left out."""
    version: Release


def fixed(number: Any) -> float:
    """To four decimals, which for a length is 0.1 mm. NaN raises here, where the JSON writer would turn it to null."""
    return math.floor(float(number) * 1e4 + 0.5) / 1e4


def warnings_of(notices: Iterable[Notice]) -> list[WarningReply]:
    return [
        {"code": code, "message": message, "field": field} if field else {"code": code, "message": message}
        for code, message, field in dict.fromkeys(notice[:3] for notice in notices)
    ]


def doubts_of(doubts: Iterable[Notice]) -> list[DoubtReply]:
    """Each once, the most serious first."""
    replies: dict[tuple[str, str], DoubtReply] = {}
    for doubt in sorted(doubts, key=lambda doubt: -verdict_of(doubt)):
        reply: DoubtReply = {"code": doubt.code, "message": doubt.message, "at_best": VERDICT_WORDS[verdict_of(doubt)]}
        if math.isfinite(doubt.start_s):
            reply["start"] = iso(doubt.start_s)
        if math.isfinite(doubt.end_s):
            reply["end"] = iso(doubt.end_s)
        replies.setdefault((doubt.code, doubt.message), reply)
    return list(replies.values())


def closing(notices: Iterable[Notice]) -> Closing:
    return {"warnings": warnings_of(notices), "version": __version__}


def asked(questions: Iterable[Question]) -> list[QuestionReply]:
    return [{"field": field, "could_save_m": fixed(saving_m)} for field, saving_m in questions]
