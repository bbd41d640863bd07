"""Time zones, as people name them in headings, titles and cells."""

import re
import unicodedata
from collections.abc import Callable
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import cache, lru_cache
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from service.schemas.fields import zone_names

_HOURS = {
    0: "z, zulu, ut, tu, utc, gmt, wet, greenwich mean time, coordinated universal time, universal time",
    1: "cet, mez, met, bst, west, british summer time, central european time, central european standard time",
    2: "cest, mesz, mest, eet, sast, central european summer time",
    3: "eest, msk",
    8: "awst, sgt, hkt",
    9: "jst, kst",
    9.5: "acst",
    10: "aest",
    10.5: "acdt",
    11: "aedt",
    12: "nzst",
    13: "nzdt",
    -4: "edt, eastern daylight time",
    -5: "est, cdt, eastern standard time",
    -6: "mdt",
    -7: "mst, pdt, pacific daylight time",
    -8: "pst, akdt, pacific standard time",
    -9: "akst",
    -10: "hst",
}
_FIXED = {name: timezone(timedelta(hours=hours)) for hours, names in _HOURS.items() for name in names.split(", ")}
_LEGAL_NAMES = {
    "Europe/Amsterdam": "nl tijd, nederlandse tijd, dutch time",
    "Europe/Berlin": "cet/cest, mez/mesz, met/mest, gesetzliche zeit",
    "Europe/London": "gmt/bst, utc/bst, uk time, uk local time",
    "America/New_York": "est/edt",
    "America/Los_Angeles": "pst/pdt",
}
_LEGAL = {name: zone for zone, names in _LEGAL_NAMES.items() for name in names.split(", ")}
_NAMED = re.compile(rf"\b({'|'.join(sorted((*_FIXED, *_LEGAL), key=len, reverse=True))})\b")
_AMOUNT = r"([01]?\d)((?:[:h]| ?h(?:rs?|ours?)? ?)?[0-5]\d|[.,](?:00?|25|30|45|50?|75)|, 5(?! ?\w)| ?½| 1/2)?"
_FRACTIONS_MIN = {".25": 15, ".5": 30, ".50": 30, ".75": 45, "½": 30, "1/2": 30}
"""Any other figures after the hours are minutes, as in +5.30."""
_OFFSET = re.compile(rf"(?:utc|gmt|ut)? ?([-+]|plus|minus) ?{_AMOUNT}(?::00)?(?: ?(?:h|hrs?|hours?|min)\b)?", re.ASCII)
_OFFSET_IN_TEXT = re.compile(rf"\b(?=utc?|gmt){_OFFSET.pattern}(?![.,:]?\d|[ -]?minute)")
_FIGURE_AFTER_A_NAME = re.compile(
    rf"\b({'|'.join(_FIXED)})( ?\(?[+±] ?\d[\d:.]*|-\d\d?(?![\d-])[\d:.]*| ?[1-9]([.,]\d+)?"
    r"(?![\w:/.-]| (h|min|\w{4})))"
)
"""Such as UTC+9.7, CET+1 or UTC 2. It must never pass for the zone alone, unless it is that zone's offset."""
_IANA = re.compile(r"[a-z]+/[a-z_/+0-9-]+")
_STANDARD = re.compile(
    r"\b(lst(?! ?/ ?ldt)|(local )?standard time|local standard|winter ?(time|zeit|tijd)|normalzeit|ora solare)\b"
)
_LOCAL = re.compile(
    r"\b(lst ?/ ?ldt|lst ldt|ldt|lt|local(e|ly)?|lokale?|lokalny|legal|legale|civil|oficial|ortszeit|loc)\b"
)
_SUMMER = re.compile(r"\b(summer|daylight|dst|bst|sommerzeit|zomertijd)\b")
_NOT_SHIFTED = re.compile(r"\b(add|not (been )?(adjusted|corrected)|no (summer|daylight|dst|allowance))\b")


class ZoneWords(NamedTuple):
    """What a file says of its zone. Local and standard time need a place; unclear words need the user."""

    text: str
    says: Literal["zone", "local", "standard", "unclear"]
    zone: tzinfo | None = None


@lru_cache(maxsize=256)
def zone_named(name: str) -> tzinfo | None:
    """An IANA name in any letter case, or a fixed offset such as UTC, CET or +01:00."""
    lowered = name.strip().lower().replace("−", "-")
    if lowered in _FIXED:
        return _FIXED[lowered]
    if match := _OFFSET.fullmatch(lowered):
        rest = (match[3] or "").replace(",", ".").replace(" ", "")
        offset = timedelta(hours=int(match[2]), minutes=_FRACTIONS_MIN.get(rest) or int(re.sub(r"\D", "", rest) or 0))
        return timezone(-offset if match[1] in ("-", "minus") else offset)
    known = _by_lower_name().get(lowered.replace(" ", "_")) if "/" in lowered else None
    return ZoneInfo(known) if known else None


def zone_of_city(word: str) -> tzinfo | None:
    ending = f"/{word.lower()}"
    return next((ZoneInfo(name) for lowered, name in _by_lower_name().items() if lowered.endswith(ending)), None)


@cache
def _by_lower_name() -> dict[str, str]:
    return {name.lower(): name for name in sorted(zone_names())}


def zone_in(text: str) -> tuple[ZoneWords | None, str]:
    """What the text says of a zone, and the rest of it."""
    zones: list[tzinfo | None] = []
    rest = text.replace("−", "-").replace("–", "-")

    def take(pattern: re.Pattern[str], zone_of: Callable[[re.Match[str]], tzinfo | None] | None = None) -> bool:
        nonlocal rest
        # Letter by letter, so that each match keeps its place.
        lowered = "".join(unicodedata.normalize("NFD", letter).lower()[0] for letter in rest)
        found = False
        for match in pattern.finditer(lowered if pattern is _IANA else lowered.replace("_", " ")):
            if zone_of is None or (zone := zone_of(match)):
                zones.extend([zone] if zone_of else [])
                rest, found = rest[: match.start()] + " " * len(match[0]) + rest[match.end() :], True
        return found

    is_a_place = take(_IANA, lambda match: zone_named(match[0]))
    take(_OFFSET_IN_TEXT, lambda match: zone_named(match[0]))
    is_odd = any(
        zone_named(figure.strip("(. ")) != _FIXED[name]
        for name, figure, *_ in _FIGURE_AFTER_A_NAME.findall(rest.lower().replace("_", " "))
    )
    take(_NAMED, lambda match: _FIXED.get(match[0]) or ZoneInfo(_LEGAL[match[0]]))
    is_standard, is_local = take(_STANDARD), take(_LOCAL)
    lowered = text.lower()
    if is_odd and not is_a_place:
        return ZoneWords(text, "unclear"), rest
    if is_a_place and not is_standard:
        return ZoneWords(text, "zone", zones[0]), rest
    if len(zones) > 1 and _NOT_SHIFTED.search(lowered):
        del zones[1:]
    is_shifted = _SUMMER.search(rest.lower()) and not _NOT_SHIFTED.search(lowered)
    if len(set(zones)) == 1 and not is_shifted and not is_a_place:
        return ZoneWords(text, "zone", zones[0]), rest
    if is_standard and not is_shifted:
        return ZoneWords(text, "standard", zones[0] if is_a_place else None), rest
    if is_local or (zones and is_shifted):
        return ZoneWords(text, "local"), rest
    return (ZoneWords(text, "unclear") if zones else None), rest


def fixed_offset_h(zone: tzinfo | None) -> float | None:
    """East of Greenwich. None for a zone that has summer time."""
    offset = zone.utcoffset(None) if zone else None
    return None if offset is None else offset / timedelta(hours=1)


def is_utc(zone: tzinfo) -> bool:
    return zone == UTC or getattr(zone, "key", "").rpartition("/")[2] in ("UTC", "GMT", "UCT", "Universal", "Zulu")


def winter_and_summer(zone: tzinfo, year: int) -> list[datetime]:
    days = [datetime(year, month, 15, tzinfo=zone) for month in (1, 7)]
    return sorted(days, key=lambda day: day.utcoffset() or timedelta())


class StandardTime(tzinfo):
    """A place's clock without its summer time."""

    def __init__(self, zone: tzinfo) -> None:
        self._zone = zone

    def utcoffset(self, moment: datetime | None) -> timedelta | None:
        return winter_and_summer(self._zone, moment.year)[0].utcoffset() if moment else None

    def dst(self, _: datetime | None) -> timedelta:
        return timedelta()

    def tzname(self, _: datetime | None) -> str:
        return str(self)

    def __str__(self) -> str:
        return f"{self._zone}, without summer time"
