"""What the lines above a table's headings state about its figures. Only a plain statement counts."""

import re
from datetime import tzinfo

from service.formats.tables.headings import plain_words, unit_factor
from service.formats.tables.moments import zone_named

_ZONE_IS = r"\b(?:time ?zone|times)(?: (?:are|is|given|shown|in))*[ :=(]+"
_ZONE = re.compile(_ZONE_IS + r"((?:utc|gmt)(?: ?[-+]\d\d?(?::?\d\d)?)?(?![\w/:]| ?[-+] ?\d)|[a-z]+/[\w/-]+)")
_BARE_OFFSET = re.compile(_ZONE_IS + r"([-+] ?\d[\d:]*)")
_SUMMER_TIME = re.compile(r"\b(summer|daylight|dst|bst|local)\b")
_UNIT = re.compile(r"\b(?:(?:heights?|levels?|speeds?|values?)(?: (?:are|is|given|shown))* in|units?) ([a-z/]+)")


def stated_zone(titles: str) -> tzinfo | None:
    """None where summer time is spoken of: the table may or may not have been shifted for it."""
    lowered = titles.lower()
    zones = {zone_named(name) for name in _ZONE.findall(lowered)}
    return zones.pop() if len(zones) == 1 and not _SUMMER_TIME.search(lowered) else None


def bare_offset(titles: str) -> str | None:
    """Such as -0100, which is east of Greenwich in a tide table and west of it everywhere else."""
    match = _BARE_OFFSET.search(titles.lower())
    return match[1] if match else None


def stated_unit(titles: str, measures: str) -> str | None:
    units = {unit_factor(unit, measures): unit for unit in _UNIT.findall(plain_words(titles))}
    units.pop(None, None)
    return units.popitem()[1] if len(units) == 1 else None
