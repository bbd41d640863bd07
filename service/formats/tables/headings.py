"""What a column's heading says: its name, its unit, and any remark."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from service.formats.units import UNITS
from ship_models.units import KNOT_M_S

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


class Heading(NamedTuple):
    """`name` is in plain lower-case words, without the unit and without what stood in brackets."""

    text: str
    name: str
    unit: str | None = None
    remark: str = ""


@lru_cache(maxsize=256)
def plain_words(text: str) -> str:
    text = unicodedata.normalize("NFKD", text.replace("ł", "l").replace("Ł", "L").replace("ß", "ss")).lower()
    return " ".join(re.sub(r"[^a-z0-9/°+]+", " ", re.sub("[\u0300-\u036f]", "", text)).split())


def heading_of(text: str) -> Heading:
    text = text[:200].strip()
    name, unit = _split_unit(plain_words(_BRACKETS.sub(" ", text)))
    remarks = []
    for inside in _BRACKETS.findall(text):
        words = plain_words(inside).removeprefix("in ").split()
        length = next((n for n in (3, 2, 1) if " ".join(words[:n]) in UNITS), 0)
        if length:
            unit = " ".join(words[:length])
        remarks.append(" ".join(words[length:]) if length else inside.strip())
    return Heading(text, name, unit, " ".join(remarks).strip())


def _split_unit(name: str) -> tuple[str, str | None]:
    words = name.split()
    for length in (3, 2, 1):
        if len(words) > length and (unit := " ".join(words[-length:])) in UNITS:
            return " ".join(words[:-length]).removesuffix(" in"), unit
    return name, None


def unit_factor(spelling: str, measures: str) -> float | None:
    """How many of the project's unit one of these is; None if it measures something else."""
    measure, factor = UNITS.get(plain_words(spelling), ("", 0.0))
    if measures == "kn" and measure == "m/s":
        return factor / KNOT_M_S
    return factor if measure == measures else None


def quoted(texts: Iterable[str]) -> str:
    """Each whole, so that it can be pasted into an option."""
    first = [*islice(texts, 13)]
    return ", ".join(f"'{text}'" if '"' in text else f'"{text}"' for text in first[:12]) + ", …" * (len(first) > 12)
