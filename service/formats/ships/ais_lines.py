"""What stands round an AIS sentence on its line: when it was heard, by which receiver, and in which group."""

import re
from datetime import UTC, datetime, timezone
from functools import reduce
from operator import xor
from typing import NamedTuple

from service.formats.tables.moments import lone_time_s
from service.formats.tables.zones import zone_in
from service.schemas.times import LATEST_S

_TAG_BLOCK = re.compile(r"\\([^\\:]*:[^\\]*)\\")
_GATEHOUSE = re.compile(r"\$(PGHP,1,(\d{4}),(\d+),(\d+),(\d+),(\d+),(\d+),[^*]*)\*([0-9A-Fa-f]{2})", re.ASCII)
_GPS_CLOCK = re.compile(
    r"\$(G[A-Z](?:ZDA,(\d{6})[\d.]*,(\d\d),(\d\d),(\d{4})"
    r"|RMC,(\d{6})[\d.]*,A,(?:[^,]*,){6}(\d\d)(\d\d)(\d\d)),[^*]*)\*(\w\w)",
    re.ASCII,
)
_GROUP = re.compile(r"(?:^|,)(?:g:\d+-\d+-|\d+G\d+:)(\w+)")
_UNIX = re.compile(r"(?<![\w.])(\d{10})(?:\d{3}|\d{6}|\d{9})?(?:\.\d+)?(?![\w.])", re.ASCII)
_DATE = r"\d{1,4}[-./ ](?:\d{1,2}|[a-z]{3,9})[-./ ]\d{1,4}|[a-z]{3,9} \d{1,2},? \d{4}|(?:19|2[01])\d{6}"
_WRITTEN = re.compile(
    rf"(?<![\w.])({_DATE})[ t_,;\t-]{{0,2}}(\d{{1,2}}[:.]\d\d(?:[:.]\d\d)?|\d{{6}}|\d{{4}})(?:[.,]\d+)?"
    r"( ?[ap]m\b)?( ?(?:z|[a-z]{1,3}[stz]|utc)?(?:[-+]\d\d?(?::?\d\d)?)?)(?![\w.:])",
    re.ASCII,
)
_YEAR_LAST = re.compile(r"([a-z]{3} \d\d?) (\d\d:\d\d:\d\d(?: [a-z]{3,4})?) (\d{4})")
_LIKE_A_TIME = re.compile(
    r"(?<![\d.])\d{1,2}:\d\d(?!\d)|(?<![\d.])\d{1,4}([-/.])\d\d\1\d{2,4}(?![\d.])|\d{10}"
    r"|\b\d{6}[ T_]\d{6}\b|\b[3-6]\d{4}\.\d{3}|\b20[0-4]\d[01]\d[0-3]\d\b"
)
"""A clock or a date alone, either without its century, or a spreadsheet's day number."""


class UnreadableTimeError(ValueError):
    """The line has a time, but not one that can be read. It must not count as heard now."""


class LinePrefix(NamedTuple):
    time_s: float | None = None
    source: str = ""
    group: str = ""


def sums_to(body: str, checksum: str) -> bool:
    return f"{reduce(xor, body.encode(), 0):02X}" == checksum.upper()


def envelope(before: str, after: str, zone: str) -> LinePrefix:
    """A tag block's time goes before a logger's, as it is nearer to the antenna."""
    if not before and not after:
        return LinePrefix()
    tags: dict[str, str] = {}
    group = ""
    for block in _TAG_BLOCK.findall(before):
        body, _, checksum = block.partition("*")
        if checksum and not sums_to(body, checksum):
            if re.search(r"(?:^|,)[cC]:", body):
                raise UnreadableTimeError
            continue
        tags |= {key: value for key, _, value in (tag.partition(":") for tag in body.split(","))}
        group = found[1] if (found := _GROUP.search(body)) else group
    if (stamp := tags.get("c", tags.get("C"))) is not None:
        time_s = time_in(stamp, zone)
        if time_s is None:
            raise UnreadableTimeError
    else:
        time_s = time_in(f"{_TAG_BLOCK.sub(' ', before)} | {after} | {tags.get('T', '')}", zone)
    return LinePrefix(time_s, tags.get("s", ""), group)


def time_in(text: str, of_the_log: str) -> float | None:
    """A Unix time or a written one, which is in UTC unless it or its log says otherwise."""
    if (unix := _UNIX.search(text)) and int(unix[1]) < LATEST_S:
        return float(unix[1])
    if written := _WRITTEN.search(_YEAR_LAST.sub(r"\1 \3 \2", text.lower())):
        day, clock, half, zone = written.groups("")
        try:
            return lone_time_s(f"{day} {clock}{half} {zone.strip() or of_the_log}".strip())
        except ValueError:
            raise UnreadableTimeError from None
    if _LIKE_A_TIME.search(text):
        raise UnreadableTimeError
    return None


def zone_in_comment(line: str) -> str | None:
    """As an offset, from such as `# times are UTC+2`. Local time has none, so its times cannot be read."""
    said = zone_in(line[:200])[0] if re.search(r"(?i)\b(times|time ?stamps|time ?zone)\b", line) else None
    offset = said.zone.utcoffset(None) if said and said.zone else None
    if offset is None:
        return "local" if said else None
    return datetime.fromtimestamp(0, timezone(offset)).strftime("%z")


def gps_time_s(line: str) -> float | None:
    """From the $GPZDA or $GPRMC that a receiver's log has between its AIS sentences."""
    match = _GPS_CLOCK.match(line)
    if not match or not sums_to(match[1], match[10]):
        return None
    clock, day, month, year = filter(None, match.groups()[1:9])
    try:
        return lone_time_s(f"{year.rjust(3, '0').rjust(4, '2')}-{month}-{day} {clock}")
    except ValueError:
        return None


def announced_time_s(line: str, zone: str) -> float | None:
    """From a line of its own before the sentence: Gatehouse's $PGHP, a tag block, or a bare time."""
    if not line.startswith("$PGHP,1,"):
        return None if line.startswith("$") else envelope(line, "", zone).time_s
    match = _GATEHOUSE.match(line)
    if not match or not sums_to(match[1], match[8]):
        raise UnreadableTimeError
    year, month, day, hour, minute, second = map(int, match.groups()[1:7])
    try:
        time_s = datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp()
    except (ValueError, OverflowError):
        raise UnreadableTimeError from None
    if not 0 < time_s < LATEST_S:
        raise UnreadableTimeError
    return time_s
