"""What every reply shares."""

import math
from collections.abc import Iterable
from typing import Any, NotRequired, TypedDict

from service import __version__
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.times import iso
from service.spot.doubts import verdict_of
from service.spot.uncertainty import Question
from ship_models.findings import Notice

VERDICT_WORDS: tuple[VerdictWord, ...] = ("go", "confirm", "unknown", "no_go")
"""By `Verdict`."""


class WarningReply(TypedDict):
    code: str
    message: str
    field: NotRequired[str]


class DoubtReply(TypedDict):
    """A reason to distrust an input, and the best verdict that it allows. Without times it holds at every time."""

    code: str
    message: str
    at_best: VerdictWord
    start: NotRequired[Moment]
    end: NotRequired[Moment]


class QuestionReply(TypedDict):
    field: str
    could_save_m: float


class Closing(TypedDict):
    warnings: list[WarningReply]
    version: str


def fixed(number: Any) -> float:
    """To four decimals, which for a length is 0.1 mm. NaN raises here, where the JSON writer would turn it to null."""
    return math.floor(float(number) * 1e4 + 0.5) / 1e4


def warnings_of(notices: Iterable[Notice]) -> list[WarningReply]:
    return [
        {"code": code, "message": message, "field": field} if field else {"code": code, "message": message}
        for code, message, field in dict.fromkeys(notice[:3] for notice in notices)
    ]


def doubts_of(doubts: Iterable[Notice]) -> list[DoubtReply]:
    """The gravest first, and each once."""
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
