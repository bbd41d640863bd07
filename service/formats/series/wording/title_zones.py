"""What one line of a title says of the zone of the times below it."""

import re

from service.formats.series.wording.meanings import words_of
from service.formats.tables.zones import ZoneWords, zone_in, zone_of_city

_STAMP = re.compile(
    r"(?:(?<![-+\d:])(?<![-+] )\d\d?:\d\d(?::\d\d)?|\b\d{4}-\d{4})(?: ?[ap]m)?"
    r" ?\(?(?:local(?: time)?|z|[a-z]{2,3}[tcz])?(?:[-+][\d:]+)?\b",
    re.IGNORECASE,
)
_ZONE_KEY = re.compile(
    r"\b(time[ _]?zone|tz|zeitzone|tijdzone|fuseau|[fh]uso|zona horaria|strefa|utc[ _]offset)|^\W*zone\W+[-+]|^hora de",
    re.IGNORECASE,
)
_SHIFTED = re.compile(
    r"(?i)^(?!.*(summer|daylight|dst|bst)).*\b(ahead|behind|add|subtract|plus|minus|later|earlier|not)\b"
)
_TIMES_ARE = re.compile(
    r"\b(?:times|time ?stamps|dates|time(?= (?:is|in)\b))(?: (?:are|is|given|shown|in)\b|:)+ *(\w+)"
)
_NO_ZONE = re.compile(
    "yy|dd|hh|approx|jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|bold|order|[ad]e?scending|chronolog"
)
_ORDINARY_WORDS = ("WEST", "WET", "MET", "UT", "TU", "LT", "LOC", "ZULU")


def zone_in_title(line: str) -> ZoneWords | None:
    text = _STAMP.sub(
        " ", line.replace("−", "-").replace("–", "-")
    )  # the zone of the time at which it was printed is not that of its rows
    said, rest = zone_in(text)
    if said and said.says == "zone" and _SHIFTED.search(text):
        return ZoneWords(line, "unclear")
    times_are = _TIMES_ARE.search(text.lower())
    if _ZONE_KEY.search(text) or times_are:
        if said:
            is_whole = not re.search(r"[-+] ?\d", rest) or said.says != "zone" or "add" in rest.lower()
            return said if is_whole else ZoneWords(line, "unclear")
        if times_are and not _ZONE_KEY.search(text):
            word = words_of(times_are[1])
            if not word or word[0].tags is not None or word[0].is_number or _NO_ZONE.match(times_are[1]):
                return None
            if zone := zone_of_city(times_are[1]):
                return ZoneWords(line, "zone", zone)
        return ZoneWords(line, "unclear")
    if said is None or "/" in str(said.zone) or all(word.tags == {} for word in words_of(rest)):
        return said
    is_of_times = any(word.has("time") and not word.has("issue") for word in words_of(text))
    capitals = [word for word in re.findall(r"\b[A-Z]{2,4}\b", text) if zone_in(word)[0]]
    # West, Met and Wet are ordinary words too.
    is_sure = re.search(r"(?i)\b(utc|gmt|local time|standard time)\b", text) or set(capitals) - set(_ORDINARY_WORDS)
    return said if is_sure or (is_of_times and (said.says != "zone" or (capitals and not text.isupper()))) else None
