"""The zone of the times that state none of their own: from the file, else the option, else the gauge."""

import re
from datetime import UTC, datetime, timezone, tzinfo

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.series.sheet import Column, Sheet
from service.formats.series.wording.meanings import Word, words_of
from service.formats.tables.grids import text_of
from service.formats.tables.zones import (
    StandardTime,
    ZoneWords,
    is_utc,
    winter_and_summer,
    zone_in,
    zone_named,
    zone_of_city,
)
from service.schemas.replies.port.understood import Fact, Origin

_LAYOUT = re.compile(
    r"(?<![a-z])(?:(?:y{2,4}|j{4}|m{1,3}|d{1,2}|h{1,2}|mi|ss?|tt?)[-./: ]?){1,8}+(?![a-z])|\b(24|12) ?(h|hr|hour)?\b",
    re.IGNORECASE,
)
_SIGNED = re.compile(r"[(\[] ?([-+]\d\d?(?::?\d\d|[.,]\d\d?)?) ?[)\]]")


def zone_of_heading(heading: str) -> tuple[ZoneWords | None, list[Word]]:
    """What a time's heading says of its zone, and its words that are not known."""
    said, rest = zone_in(_SIGNED.sub(r"(UTC\1)", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading)))
    unknown = [word for word in words_of(_LAYOUT.sub(" ", rest)) if word.tags is None]
    for word in unknown:
        if (said is None or said.says == "local") and (zone := zone_of_city(word.text)):
            return ZoneWords(heading, "zone", zone), [other for other in unknown if other != word]
    return said and said._replace(text=heading), unknown


def settled_zone(
    sheet: Sheet, when: list[Column], zones: Column | None, clock_s: Array, first_bare: str
) -> tuple[tzinfo, Fact]:
    gauge = sheet.options.gauge
    name = sheet.options.tz or (gauge.time_zone if gauge else None)
    origin: Origin = "option" if sheet.options.tz else "gauge"
    given = zone_named(name) if name else None
    if name and given is None:
        raise UnreadableError(f"{name!r} is not a known time zone. Give one such as UTC or Europe/Warsaw.", "tz")
    said, where = _stated(sheet, when, zones)
    if said and said.says in ("zone", "unclear") and (zone := _as_the_place_means_it(said, given) or said.zone):
        is_worth_saying = given and (origin == "option" or _is_its_winter_time(zone, given, clock_s))
        if given and is_worth_saying and _differ(zone, given, clock_s):
            sheet.warn("option_overruled", f'The file states its time zone, "{said.text}", so {name} is not used.')
        return zone, Fact(str(zone), where)
    if said and said.says == "unclear":
        _accept_unclear(sheet, said, given if origin == "option" else None)
    elif said:
        given = said.zone or given
        if given is None or is_utc(given):
            example = "such as Europe/Warsaw or America/New_York"
            raise _zone_needed(f'"{said.text}" means local time, not UTC. Give its time zone with --tz, {example}.')
        given = StandardTime(given) if said.says == "standard" else given
    if given is None:
        message = "the file states no time zone. Give one with --tz, such as UTC or Europe/Warsaw"
        raise _zone_needed(f"{first_bare} cannot be read as a time: {message}.")
    return given, Fact(str(given), origin)


def _zone_needed(message: str) -> OptionNeededError:
    return OptionNeededError(message, "tz", "+01:00")


def _stated(sheet: Sheet, when: list[Column], zones: Column | None) -> tuple[ZoneWords | None, Origin]:
    """The nearest statement that names a zone. Failing that, the nearest that speaks of one."""
    if sheet.source.zone:
        return ZoneWords(str(sheet.source.zone), "zone", sheet.source.zone), "format"
    found: list[tuple[ZoneWords, Origin]] = [(said, "heading") for each in when if (said := _in_heading(sheet, each))]
    if zones and zones.labels:
        found.append((_in_column(zones), "column"))
    nearest = found[0][0] if found else None
    if nearest and nearest.says != "local":
        return found[0]
    # "Local time" over the column is never the UTC that a title speaks of.
    found += [(said, "title") for said in _in_titles(sheet) if not (nearest and said.zone and is_utc(said.zone))]
    return next(iter([each for each in found if each[0].says == "zone"] or found), (None, "title"))


def _in_heading(sheet: Sheet, column: Column) -> ZoneWords | None:
    """An unknown word is a zone if it stands in brackets or in capitals. Another may be a language's word for time."""
    said, unknown = zone_of_heading(column.wording)
    is_named = column.meaning.has("time") or said is not None
    has_capitals = is_named and not column.heading.isupper() and any(word.text.isupper() for word in unknown)
    if any(word.is_number for word in unknown):
        return ZoneWords(column.heading, "unclear")
    if has_capitals or any(word.in_brackets for word in unknown):
        return said if said and said.says == "zone" else ZoneWords(column.heading, "unclear")
    if unknown and is_named and not said and not sheet.options.time_column:
        message = f'"{column.heading}" is read as the time, and "{unknown[0].text}" is assumed not to be a time zone.'
        sheet.warn("words_not_understood", message)
    return said


def _in_column(zones: Column) -> ZoneWords:
    """A bare number of hours may count east or west."""
    text = text_of(zones.labels[0])
    if len(zones.labels) == 1 and not text.lstrip("-").isdigit():
        said = ZoneWords(text, "zone", zone) if (zone := zone_named(text)) else zone_in(text)[0]
        if said:
            return said
    return ZoneWords(f"{zones.heading}: {text}", "unclear")


def _in_titles(sheet: Sheet) -> list[ZoneWords]:
    found = sheet.titles.zones()
    if len({(said.says, said.zone) for said in found if said.says != "local"}) > 1:
        return [ZoneWords(" / ".join(said.text for said in found), "unclear")]
    if any(said.says == "local" and re.search(r"(?i)summer|daylight|dst", said.text) for said in found):
        return [said for said in found if said.says == "local" or "/" in str(said.zone)]
    return found


def _accept_unclear(sheet: Sheet, said: ZoneWords, option: tzinfo | None) -> None:
    """Only the user can say what it means. UTC is what people give without looking, so it settles nothing."""
    is_signed = re.search(r"[-+] ?\d", said.text) and not zone_in(said.text)[0]
    message = f'"{said.text}" ' + ("may be east or west of Greenwich." if is_signed else "is not a known time zone.")
    if option is None or (is_utc(option) and not is_signed and sheet.options.tz != "+00:00"):
        raise _zone_needed(f"{message} Give the time zone with --tz, such as UTC+1, or +00:00 if it is UTC.")
    sheet.warn("zone_unclear", f"{message} The times are read as {sheet.options.tz}.")


def _as_the_place_means_it(said: ZoneWords, given: tzinfo | None) -> tzinfo | None:
    """PST is the Philippines' too, and EST was Australia's."""
    words = set(re.findall("[A-Z]+", said.text.upper()))
    if given is None or "/" in said.text or words & {"UTC", "GMT"}:
        return None
    for day in winter_and_summer(given, 2025):
        if {day.tzname(), (day.tzname() or "").removeprefix("A")} & words and (offset := day.utcoffset()) is not None:
            return timezone(offset)
    return None


def _differ(zone: tzinfo, other: tzinfo, clock_s: Array) -> bool:
    days = [datetime.fromtimestamp(each, UTC) for each in (clock_s.min(), clock_s.mean(), clock_s.max())]
    return any(day.replace(tzinfo=zone) != day.replace(tzinfo=other) for day in days)


def _is_its_winter_time(zone: tzinfo, place: tzinfo, clock_s: Array) -> bool:
    """People write CET all the year round, so that is worth a warning even where only the gauge says otherwise."""
    return not is_utc(zone) and not _differ(zone, StandardTime(place), clock_s)
