"""Which column of a table holds what, told by its heading."""

import re
from typing import NamedTuple

from service.formats.tables.headings import Heading, plain_words
from service.schemas.checks import HIGHEST_WAVES_M, LEVELS_M, STRONGEST_CURRENT_KN, STRONGEST_WIND_KN
from ship_models.units import KNOT_M_S


class Quantity(NamedTuple):
    """`names` are patterns for a heading's whole name, the best first."""

    column: str
    measures: str
    low: float
    high: float
    names: tuple[str, ...]

    def rank(self, heading: Heading) -> int | None:
        return next((rank for rank, pattern in enumerate(self.names) if re.fullmatch(pattern, heading.name)), None)


def _bearing(column: str, *names: str) -> Quantity:
    return Quantity(column, "deg", -360, 360, names)


_LEVEL_WORDS = "level|tide|tidal|height|gauge|stage|elevation|wasserstand|pegel|waterstand|waterhoogte|stan wody|poziom"
MEAN_PERIOD = "wave period"
"""Open-Meteo's name for the mean period."""

QUANTITIES = {
    "water_level": (
        Quantity(
            "level_m",
            "m",
            *LEVELS_M,
            (
                r".*\bverified\b.*",
                r".*\b(preliminary|observed|measured|meting)\b.*",
                r"total( (water |sea )?level| height| tide)?",
                rf"(?!.*\b(wave|waves|swell|predict\w*|forecast|astronom\w*|error|sigma)\b).*\b({_LEVEL_WORDS})\b.*|waterlevel|wl|value|wert",
                r".*\b(forecast|verwachting|vorhersage|prognoza)\b.*",
                r".*\b(predicted|predictions?|pred|astronomical|astronomisch)\b.*",
            ),
        ),
    ),
    "wind": (
        Quantity(
            "speed_m_s",
            "m/s",
            0,
            STRONGEST_WIND_KN * KNOT_M_S,
            (r"wind ?speed( 10 ?m)?|wspd|windsnelheid", "wind|speed"),
        ),
        _bearing("from_deg", r"wind ?(direction|dir|from)( 10 ?m)?|wdir|windrichting", "direction|dir|from"),
    ),
    "waves": (
        Quantity("height_m", "m", 0, HIGHEST_WAVES_M, ("(significant )?wave ?height|wvht|hs|hm0|swh", "height")),
        Quantity("period_s", "s", 0, 30, ("(wave )?peak (wave )?period|dpd|tp", "period", MEAN_PERIOD)),
        _bearing("from_deg", "(mean )?wave ?(direction|dir|from)|mwd", "direction|dir|from"),
    ),
    "current": (
        Quantity(
            "speed_m_s",
            "m/s",
            0,
            STRONGEST_CURRENT_KN * KNOT_M_S,
            ("(ocean )?current (speed|velocity|rate)", "current|speed|rate|drift"),
        ),
        _bearing("to_deg", "(ocean )?current (direction|dir|to|set)|set", "direction|dir|to"),
    ),
}
_MOMENT_WORDS = "date ?(?:/|and )? ?time|time ?stamp|valid ?time|t|zeitpunkt|datum/tijd|.*data pomiaru"
_ZONE_WORDS = r"(?: (?:utc|gmt|cet|cest|local|lst/ldt|lst))?"
OTHER_COLUMNS = {
    "moment": rf"(?:{_MOMENT_WORDS}){_ZONE_WORDS}|utc",
    "date": rf"(?:date|day|datum|data){_ZONE_WORDS}",
    "time": rf"(?:time|hour|tijd|zeit|uhrzeit|czas|godzina){_ZONE_WORDS}",
    "half": "am/pm|am pm",
    "zone": "(?:time ?)?zone|tz",
    "unit": "units?|eenheid|einheit",
    "extreme": "type|event|high/low|high low|h/l|hw/lw",
    "station": "station(?: id| name)?|locatie|location|stacja",
    "parameter": "parameter",
}


def role_of(heading: Heading) -> str | None:
    return next((role for role, pattern in OTHER_COLUMNS.items() if re.fullmatch(pattern, heading.name)), None)


def is_series_heading(heading: Heading) -> bool:
    return bool(role_of(heading)) or any(q.rank(heading) is not None for group in QUANTITIES.values() for q in group)


def is_for_another_kind(kind: str, headings: list[Heading], index: int) -> bool:
    """In a table of wind and current, a bare "Direction" belongs to the column before it."""
    if headings[index].name not in ("direction", "dir"):
        return False
    before = headings[max(index - 1, 0)]
    others = (q for other, group in QUANTITIES.items() if other not in (kind, "water_level") for q in group)
    return all(q.rank(before) is None for q in QUANTITIES[kind]) and any(q.rank(before) is not None for q in others)


def is_reversed(quantity: Quantity, heading: Heading) -> bool:
    """Whether the heading says that its bearings point the other way than is usual for the quantity."""
    opposite = {"from_deg": "(going |blowing )?(to|towards?)", "to_deg": "(coming )?from"}.get(quantity.column)
    return bool(opposite and re.fullmatch(opposite, plain_words(heading.remark)))
