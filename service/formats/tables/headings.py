"""What a column's heading says: its name, its unit, and any remark."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from ship_models.units import FOOT_M, KNOT_M_S, NAUTICAL_MILE_M

UNITS = {
    # spelling: (the unit that it measures, in the project's terms; how many of those it is)
    **dict.fromkeys(
        ("m", "metre", "metres", "meter", "meters", "mtr", "mtrs", "metern", "metros", "metri"), ("m", 1.0)
    ),
    **dict.fromkeys(
        ("cm", "centimetre", "centimetres", "centimeter", "centimeters", "zentimeter", "zentimetern"), ("m", 0.01)
    ),
    **dict.fromkeys(("ft", "feet", "foot", "fuss", "pieds", "voet"), ("m", FOOT_M)),
    **dict.fromkeys(("dm", "decimetres", "decimeters"), ("m", 0.1)),
    **dict.fromkeys(("mm", "millimetre", "millimetres", "millimeter", "millimeters"), ("m", 0.001)),
    **dict.fromkeys(("inch", "inches"), ("m", FOOT_M / 12)),
    **dict.fromkeys(("fathom", "fathoms"), ("m", 6 * FOOT_M)),
    **dict.fromkeys(("yd", "yards"), ("m", 3 * FOOT_M)),
    **dict.fromkeys(("km", "kilometres", "kilometers"), ("m", 1000.0)),
    **dict.fromkeys(("nm", "nmi", "nautical miles", "nautical mile"), ("m", NAUTICAL_MILE_M)),
    **dict.fromkeys(("mi", "miles", "statute miles"), ("m", 5280 * FOOT_M)),
    **dict.fromkeys(("m/s", "m s", "mps", "ms", "ms 1", "m s 1", "m/sec"), ("m/s", 1.0)),
    **dict.fromkeys(("metres per second", "meters per second", "metres/second", "meters/second"), ("m/s", 1.0)),
    **dict.fromkeys(("ft/s", "fps", "feet per second"), ("m/s", FOOT_M)),
    "mm/s": ("m/s", 0.001),
    **dict.fromkeys(("kn", "kt", "kts", "knot", "knots", "knoten", "knopen", "noeuds", "nudos"), ("m/s", KNOT_M_S)),
    **dict.fromkeys(("km/h", "km h", "kmh", "kph", "km/hr", "kmph"), ("m/s", 1 / 3.6)),
    **dict.fromkeys(("cm/s", "cm s", "cm/sec", "cm s 1"), ("m/s", 0.01)),
    **dict.fromkeys(("mph", "mp/h", "miles per hour"), ("m/s", 0.44704)),
    **dict.fromkeys(("t", "mt", "tonne", "tonnes", "metric tons"), ("t", 1.0)),
    **dict.fromkeys(("lt", "long tons"), ("t", 1.0160469)),
    **dict.fromkeys(("m3", "cbm", "cu m"), ("m³", 1.0)),
    **dict.fromkeys(("m2", "sqm"), ("m²", 1.0)),
    **dict.fromkeys(("kg/m3", "kg m3"), ("kg/m³", 1.0)),
    **dict.fromkeys(("t/m3", "t m3"), ("kg/m³", 1000.0)),
    **dict.fromkeys(("kg/h", "kg h"), ("kg/h", 1.0)),
    "kw": ("kW", 1.0),
    "mw": ("kW", 1000.0),
    **dict.fromkeys(("s", "sec", "secs", "seconds"), ("s", 1.0)),
    **dict.fromkeys(("deg", "°", "degt", "degree", "degrees", "degrees true", "graad", "graden", "grad"), ("deg", 1.0)),
}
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
