"""The clock that a table's phases are for. It is a fixed offset: constants know no summer time."""

import re

from service.errors import UnreadableError

_NAMED_H = {"cet": 1, "met": 1, "mez": 1, "eet": 2, "est": -5, "mst": -7, "pst": -8, "akst": -9, "hst": -10}
_OFFSET = r"(?P<sign>[-+]|plus|minus) ?(?P<hours>\d{1,2}(?:\.\d+)?)(?::?(?P<minutes>[0-5]\d))?(?!\d)"
_GREENWICH = re.compile(rf"\b(?:utc|ut|gmt|greenwich)(?: ?{_OFFSET}|(?P<unsigned> ?\d)|\b)")


def zone_stated_h(text: str) -> float | None:
    """Hours east of Greenwich, from words such as `phase_gmt` or `phases are for UTC+1`. None unless they are clear."""
    words = re.sub("[−–]", "-", text.lower().replace("_", " "))
    found = {None if match["unsigned"] else _hours(match) for match in _GREENWICH.finditer(words)}
    found |= {float(zone_h) for name, zone_h in _NAMED_H.items() if re.search(rf"\b{name}\b", words)}
    return found.pop() if len(found) == 1 else None


def zone_given_h(option: str) -> float:
    text = option.strip().lower()
    match = re.fullmatch(rf"(?:utc?|gmt)? ?(?:{_OFFSET})?|z|0", text) if text else None
    zone_h = _hours(match) if match else _NAMED_H.get(text)
    if zone_h is None or abs(zone_h) > 14:
        raise UnreadableError(f"--phase-tz must be a fixed offset, such as UTC or +01:00, not {option!r}.", "phase_tz")
    return zone_h


def _hours(match: re.Match[str]) -> float:
    hours = float(match["hours"] or 0) + int(match["minutes"] or 0) / 60
    return -hours if match["sign"] in ("-", "minus") else hours
