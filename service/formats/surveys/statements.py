"""What the numbers of a survey mean, as its file or its user states it. Nothing here is guessed."""

import re
from datetime import UTC, datetime
from typing import Any, NamedTuple, TypeVar

from service.errors import UnreadableError
from service.formats.units import DEPTH_UNITS_M, lengths_named
from service.schemas.fields import UNPRINTABLE

_QUESTIONS = {
    "crs": "its coordinate system. Give --crs, such as --crs EPSG:32617",
    "positive": "whether its numbers are depths or heights. Give --positive down or --positive up",
    "unit": f"the unit of its depths. Give --unit, one of {', '.join(DEPTH_UNITS_M)}",
}
S100_DATUMS = {
    1: "MLWS", 2: "mean lower low water springs", 3: "MSL", 4: "lowest low water", 5: "MLW",
    6: "lowest low water springs", 7: "approximate MLWS", 8: "ISLW", 9: "low water springs", 10: "approximate LAT",
    11: "nearly lowest low water", 12: "MLLW", 13: "low water", 14: "approximate MLW", 15: "approximate MLLW",
    16: "MHW", 17: "MHWS", 18: "high water", 19: "approximate MSL", 20: "high water springs", 21: "MHHW",
    22: "equinoctial spring low water", 23: "LAT", 24: "local datum", 25: "IGLD85", 26: "mean water level",
    27: "LLWLT", 28: "HHWLT", 29: "nearly highest high water", 30: "HAT", 44: "BSCD2000", 46: "IGLD2020",
}  # fmt: skip
"""S-100 Part 10c, the table of vertical and sounding datums."""
_SPELLED_OUT = {
    "meanlowerlowwater": "MLLW",
    "meanlowwater": "MLW",
    "meanlowwatersprings": "MLWS",
    "meansealevel": "MSL",
    "lowestastronomicaltide": "LAT",
    "balticseachartdatum2000": "BSCD2000",
    "northamericanverticaldatum1988": "NAVD88",
    "navd88": "NAVD88",
    "normaalamsterdamspeil": "NAP",
    "nap": "NAP",
} | {name.replace(" ", "").lower(): name for name in S100_DATUMS.values()}

Value = TypeVar("Value")


class SurveyOptions(NamedTuple):
    """What the user says of one file. It fills in what the file leaves out."""

    crs: str | None = None
    positive: str | None = None
    unit: str | None = None
    datum: str | None = None
    surveyed_s: float | None = None
    datum_offset_m: float | None = None
    uncertainty_m: float | None = None
    origin: str | None = None
    reach_m: float | None = None
    coverage: str | None = None
    column: str | None = None
    where: str | None = None
    ignore: str | None = None
    no_data: str | None = None
    overriding: frozenset[str] = frozenset()
    """The keys that were given for this file by name, and so count even against the file's own word."""
    alone: bool = True
    """With other files beside it, a statement that this one contradicts was meant for those."""

    def settled(self, key: str, in_file: Value | None) -> Value | None:
        given: Value | None = getattr(self, key)
        if in_file is None or key in self.overriding:
            return given
        if {given, in_file} == {"ft", "us-ft"}:
            return given
        if self.alone and given is not None and key != "surveyed_s" and given != in_file:
            message = f"The file's {key} is {in_file}, not {given}. If the file is wrong, give --{key} FILE={given}."
            raise UnreadableError(message)
        return in_file

    def required(self, also: str = "", **in_file: Any) -> list[Any]:
        """Asks for all that is missing at once. `also` is a further refusal, to go with them."""
        values = {key: self.settled(key, value) for key, value in in_file.items()}
        missing = [f"The file does not state {_QUESTIONS[key]}." for key, value in values.items() if value is None]
        if missing or also:
            raise UnreadableError(" ".join([also, *missing]).strip())
        return list(values.values())


def to_depth_m(positive: str, unit: str) -> float:
    """The factor from a file's numbers to metres below its datum."""
    return DEPTH_UNITS_M[unit] * (1 if positive == "down" else -1)


def unit_named(*texts: str | None) -> str | None:
    """The one unit that these labels of the depths name. The two kinds of foot differ by two parts in a million."""
    named = {unit for text in texts for unit in lengths_named(text or "")}
    if len(named := named - {"ft"} if "us-ft" in named else named) > 1:
        raise UnreadableError(f"The file gives its depths in {' and in '.join(sorted(named))}. Correct it.")
    return named.pop() if named else None


def sign_named(words: str | None) -> str | None:
    down, up = (bool(re.search(pattern, (words or "").lower())) for pattern in ("depth", "elev|height"))
    return None if down == up else "down" if down else "up"


def datum_named(words: str | None) -> str | None:
    """One name for a datum, however it is spelled. None for the words that mean that it is not known."""
    words = " ".join(UNPRINTABLE.sub(" ", words or "").split())[:80]
    letters = re.sub("(depth|height)?(ftus|ft|m)?$", "", re.sub("[^a-z0-9]", "", words.lower()))
    if not letters or letters.startswith(("unknown", "unnamed", "unspecified", "none")):
        return None
    return _SPELLED_OUT.get(letters) or _SPELLED_OUT.get(re.sub("[^a-z0-9]", "", words.lower())) or words


def day_in(words: str | None) -> float | None:
    """From 2025-06-16 or 20250616. A date that is cut short, as S-100 allows, is the first day that it could be."""
    match = re.match(r"([12]\d{3})(?:-?(\d\d)(?:-?(\d\d))?)?", (words or "").strip())
    if match is None:
        return None
    try:
        return datetime(int(match[1]), int(match[2] or 1), int(match[3] or 1), tzinfo=UTC).timestamp()
    except ValueError:
        return None
