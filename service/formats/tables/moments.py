"""Dates and times as people write them, turned into Unix seconds without a guess."""

import re
from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import groupby, pairwise
from zoneinfo import ZoneInfo

from service.errors import UnreadableError
from service.formats.tables.reader import Cell
from service.schemas.fields import zone_names
from service.schemas.times import LATEST_S

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_FIXED_HOURS = {"z": 0, "utc": 0, "gmt": 0, "cet": 1, "mez": 1, "cest": 2, "mesz": 2}
_OFFSET = re.compile(r"(?:utc|gmt)? ?([-+])([01]?\d)(?::?([0-5]\d))?")
_MOMENT = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>\d{1,4}|[a-z]{3,9})(?P<mark>[-./]| )\.? ?"
    r"(?P<b>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-./, ] ?(?P<c>\d{4}|\d{1,2})\.?"
    r"|(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d))"
    r"(?:(?:t|,? )(?P<hour>\d{1,2}?)[:.h]?(?P<minute>\d\d)"
    r"(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?(?: ?(?P<half>[ap])\.?m\.?)?)?"
    r" ?(?P<zone>[-+a-z][-+a-z0-9:]*)?",
    re.ASCII,
)


def zone_named(name: str) -> tzinfo | None:
    """An IANA name in any letter case, or a fixed offset such as UTC, CET or +01:00."""
    lowered = name.strip().lower()
    if lowered in _FIXED_HOURS:
        return timezone(timedelta(hours=_FIXED_HOURS[lowered]))
    if match := _OFFSET.fullmatch(lowered):
        return timezone(int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))
    if "/" not in lowered:
        return None
    return next((ZoneInfo(known) for known in zone_names() if known.lower() == lowered.replace(" ", "_")), None)


def moment_text(cells: Sequence[Cell]) -> str:
    """One text from a date-and-time cell, or from a date cell and a time cell."""
    texts = []
    for index, cell in enumerate(cells):
        if isinstance(cell, timedelta):
            cell = (
                (datetime.fromtimestamp(0, UTC) + cell).time() if timedelta() <= cell < timedelta(days=1) else str(cell)
            )
        if isinstance(cell, datetime):
            cell += timedelta(microseconds=500_000)  # a spreadsheet's 06:00 may be 05:59:59.999
            cell = cell if len(cells) == 1 else cell.time() if index else cell.date()
        if isinstance(cell, datetime | time):
            cell = cell.replace(microsecond=0)
        texts.append(
            cell.isoformat()
            if isinstance(cell, date | time)
            else f"{cell:.14g}"
            if isinstance(cell, float)
            else str(cell)
        )
    return " ".join(texts).strip().lower()


def unix_times(texts: Sequence[str], lines: Sequence[int], zone: tzinfo | None, order: str | None) -> list[float]:
    matches = [_MOMENT.fullmatch(text) if len(text) < 60 else None for text in texts]
    order = order or _order_settled_by([match for match in matches if match])
    if all(match and not match["hour"] for match in matches):
        raise UnreadableError(f"Line {lines[0]}: {texts[0]!r} has no time of day.")
    moments = []
    for text, match, line in zip(texts, matches, lines, strict=True):
        try:
            moment = _moment(text, match, order)
            if moment.tzinfo is None and zone is None:
                raise ValueError("the file states no time zone. Give one (--tz), such as UTC or Europe/Warsaw")
            if not 0 <= moment.replace(tzinfo=UTC).timestamp() < LATEST_S:
                raise ValueError("it is not between the years 1970 and 2200")
        except (ValueError, OverflowError) as error:
            raise UnreadableError(f"Line {line}: {text[:40]!r} cannot be read as a time: {error}.") from None
        moments.append(moment)
    return _in_zone(moments, lines, zone)


def lone_time_s(text: str, zone: tzinfo) -> float:
    """One time, in lower case and with no other rows to go by. A ValueError has words for the user."""
    match = _MOMENT.fullmatch(text)
    moment = _moment(text, match, _order_settled_by([match] if match else []))
    return moment.replace(tzinfo=moment.tzinfo or zone).timestamp()


def _order_settled_by(matches: list[re.Match[str]]) -> str | None:
    """Slashed dates with the year last: a number above 12 can only be the day."""
    pairs = [(int(m["a"]), int(m["b"])) for m in matches if m["mark"] == "/" and len(m["a"]) < 3 and m["b"].isdigit()]
    day_first, month_first = any(a > 12 for a, _ in pairs), any(b > 12 for _, b in pairs)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def _moment(text: str, match: re.Match[str] | None, order: str | None) -> datetime:
    if re.fullmatch(r"[1-9][0-9]{9}(?:[0-9]{3})?", text) and not re.match(r"20[0-4]\d[01]\d[0-3]\d[0-2]\d$", text):
        return datetime.fromtimestamp(int(text[:10]), UTC)
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text):
        raise ValueError("it looks like a spreadsheet's day number. Format the column as a date and time")
    if match is None:
        raise ValueError("write it like 2027-01-04 06:00")
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("with AM or PM the hour runs from 1 to 12")
        hour = hour % 12 + 12 * (match["half"] == "p")
    zone = zone_named(match["zone"]) if match["zone"] else None
    if match["zone"] and zone is None:
        raise ValueError(f"{match['zone'].upper()} is no known zone; write an offset such as +01:00")
    if (hour, minute, second) == (24, 0, 0):
        return datetime.combine(_day(match, order) + timedelta(days=1), time(), zone)
    return datetime.combine(_day(match, order), time(hour, minute, second), zone)


def _day(match: re.Match[str], order: str | None) -> date:
    if match["year"]:
        return date(int(match["year"]), int(match["month"]), int(match["day"]))
    a, b, c = match["a"], match["b"], match["c"]
    if a.isalpha():
        order = "mdy"
    elif len(a) == 4:
        order = "ymd"
    elif b.isalpha() or (match["mark"] != "/" and order != "ymd" and (len(c) == 4 or match["mark"] == ".")):
        order = "dmy" if b.isalpha() else order or "dmy"
    if order is None:
        raise ValueError("the order of day and month is not clear. Give the date order (--date-order dmy, mdy or ymd)")
    parts = dict(zip(order, (a, b, c), strict=True))
    if (parts["m"].isalpha() and parts["m"][:3] not in _MONTHS) or not parts["d"].isdigit() or not parts["y"].isdigit():
        raise ValueError("write it like 2027-01-04 06:00")
    month = _MONTHS.index(parts["m"][:3]) + 1 if parts["m"].isalpha() else int(parts["m"])
    return date(int(parts["y"]) + (2000 if len(parts["y"]) < 3 else 0), month, int(parts["d"]))


def _in_zone(moments: list[datetime], lines: Sequence[int], zone: tzinfo | None) -> list[float]:
    """The hour that the clocks repeat is told apart by the order of the rows."""
    early = [(moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp() for moment in moments]
    late = [(moment if moment.tzinfo else moment.replace(tzinfo=zone, fold=1)).timestamp() for moment in moments]
    rows = list(range(len(moments)))
    if sum(b - a > 0 for a, b in pairwise(early)) < sum(b - a < 0 for a, b in pairwise(early)):
        rows.reverse()
    seconds = list(early)
    for doubtful, group in groupby(rows, key=lambda row: early[row] != late[row]):
        if not doubtful:
            continue
        run = list(group)
        where = f"Line {lines[run[0]]}: {moments[run[0]]:%Y-%m-%d %H:%M}"
        if late[run[0]] < early[run[0]]:
            raise UnreadableError(f"{where} does not exist in {zone}: the clocks skip it. Is the file in another zone?")
        steps_back = [index for index, (a, b) in enumerate(pairwise(run), 1) if early[b] <= early[a]]
        if len(steps_back) != 1:
            raise UnreadableError(
                f"{where} comes twice in {zone}, as the clocks go back, and the rows do not tell which. Add its offset."
            )
        for row in run[steps_back[0] :]:
            seconds[row] = late[row]
    return seconds
