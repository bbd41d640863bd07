"""What every reply shares."""

import math
from collections.abc import Iterable
from typing import Any

from service import __version__
from service.schemas.base import Document
from service.spot.uncertainty import Question
from ship_models.findings import Notice


def fixed(number: Any) -> float:
    """To four decimals, which for a length is 0.1 mm. NaN raises here, where the JSON writer would turn it to null."""
    return math.floor(float(number) * 1e4 + 0.5) / 1e4


def warnings_of(notices: Iterable[Notice]) -> list[Document]:
    return [
        {"code": code, "message": message, "field": field} if field else {"code": code, "message": message}
        for code, message, field in dict.fromkeys(notices)
    ]


def closing(notices: Iterable[Notice]) -> Document:
    return {"warnings": warnings_of(notices), "version": __version__}


def asked(questions: Iterable[Question]) -> list[Document]:
    return [{"field": field, "could_save_m": fixed(saving_m)} for field, saving_m in questions]
