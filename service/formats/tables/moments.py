"""Dates and times as people write them, turned into Unix seconds without a guess."""

import math
import re
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.tables.grids import Cell
from service.formats.tables.zones import zone_named
from service.schemas.times import LATEST_S
from ship_models.units import DAY_S

_EPOCH = datetime.fromtimestamp(0, UTC)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?:(?P<a>\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?P<mark>[-./]| )\.? ?"
    r"(?P<b>\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?[-./, ] ?(?P<c>\d{4}|\d{1,2})\.?"
    r"|(?P<year>(?:19|2[01])\d\d)(?P<month>[01]\d)(?P<day>[0-3]\d))",
    re.ASCII,
)
_CLOCK = r"(?P<hour>\d{1,2}?)[:.h]?(?P<minute>\d\d)(?:[:.]?(?P<second>\d\d)(?:[.,]\d+)?)?(?: ?(?P<half>[ap])\.?m\.?)?"
_MOMENT = re.compile(
    rf"(?P<date>{_DATE.pattern})(?P<clock>(?:(?:t|,? |(?<=^\d{{8}})(?=\d{{4}})){_CLOCK})?"
    r" ?(?P<zone>[-+a-z][-+a-z0-9:.]*)?)",
    re.ASCII,
)
_LONE_CLOCK = re.compile(r"\d\d?[:h]\d\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\.?)?( ?[-+a-z][-+a-z0-9:.]*)?", re.ASCII)
_UNIX = re.compile(r"(?!20[0-4]\d[01]\d[0-3]\d[0-2]\d$)[1-9]\d{9}(?:\d{3}|\.\d+)?", re.ASCII)
_DAY_NUMBER = re.compile(r"[0-9]{5}([.,][0-9]+)?")
_OUT_OF_RANGE = "it is not between the years 1970 and 2200"
_ASK_FOR_ORDER = "Give the date order with --date-order dmy, mdy or ymd"


def shape_of(cell: Cell) -> str | None:
    """A moment, a date or a clock, if the cell looks like one."""
    text = moment_text([cell])
    if len(text) >= 60:
        return None
    if _UNIX.fullmatch(text):
        return "moment"
    if match := _MOMENT.fullmatch(text):
        words = [part for part in (match["a"], match["b"]) if part and part.isalpha()]
        is_a_date = len(words) < 2 and all(word[:3] in _MONTHS for word in words)
        return None if not is_a_date else "moment" if match["hour"] else "date"
    return "clock" if _LONE_CLOCK.fullmatch(text) else None


def moment_text(cells: Sequence[Cell]) -> str:
    """One text from a date-and-time cell, or from a date cell and a time cell."""
    texts = []
    for index, cell in enumerate(cells):
        if isinstance(cell, str):
            texts.append(cell)
            continue
        if isinstance(cell, timedelta):
            cell = (_EPOCH + cell).time() if timedelta() <= cell < timedelta(days=1) else str(cell)
        if isinstance(cell, datetime):
            cell += timedelta(microseconds=500_000)  # a spreadsheet's 06:00 may be 05:59:59.999
            cell = cell if len(cells) == 1 else cell.time() if index else cell.date()
        if isinstance(cell, datetime | time):
            cell = cell.replace(microsecond=0)
        texts.append(
            cell.isoformat() if isinstance(cell, date | time) else cell if isinstance(cell, str) else f"{cell:.14g}"
        )
    return " ".join(texts).strip().lower()


class Moments(NamedTuple):
    """Times as the clock showed them, in seconds since 1970, and each one's own offset or NaN."""

    clock_s: Array
    offset_s: Array
    faults: dict[int, str]
    """For each row that has no time, why."""
    order_assumed: bool = False
    """Dashed dates were taken as day-first, and nothing in them confirms that."""


def read_moments(
    texts: Sequence[str], line_of: Callable[[int], int], order: str | None, progress: Callable[[float], None]
) -> Moments:
    """Each distinct date and time of day is worked out once."""
    dates: dict[str, int] = {}
    clocks: dict[str, tuple[float, float]] = {}
    date_of_row, of_day = np.full(len(texts), -1), np.empty((len(texts), 2))
    has_clock = False

    faults: dict[int, str] = {}

    def fault(row: int, error: object) -> str:
        return f"Line {line_of(row)}: {texts[row][:40]!r} cannot be read as a time: {error}."

    for row, text in enumerate(texts):
        if row % 50_000 == 0:
            progress(row / len(texts))
        try:
            match = _matched(text)
            if match is None:
                of_day[row], has_clock = (int(text[:10]), 0), True
                continue
            day, clock = match.group("date", "clock")
            if clock not in clocks:
                clocks[clock], has_clock = _clock(match), has_clock or bool(match["hour"])
        except ValueError as error:
            faults[row], of_day[row] = fault(row, error), math.nan
            continue
        date_of_row[row], of_day[row] = dates.setdefault(day, len(dates)), clocks[clock]
    if not has_clock:
        raise UnreadableError(faults.get(0) or f"Line {line_of(0)}: {texts[0]!r} has no time of day.", "time_format")
    matches = [match for day in dates if (match := _DATE.fullmatch(day))]
    order = order or _order_settled_by(matches)
    days_s = []
    for index, match in enumerate(matches):
        try:
            days_s.append(_day_s(match, order))
        except (ValueError, OverflowError) as error:
            rows = np.flatnonzero(date_of_row == index).tolist()
            if _ASK_FOR_ORDER in str(error) or _is_a_date_the_other_way(match, order):
                raise OptionNeededError(
                    fault(rows[0], error), "date_order", "mdy" if order == "dmy" else "dmy"
                ) from None
            faults |= {row: fault(row, error) for row in rows}
            days_s.append(math.nan)
    clock_s = np.array([*days_s, 0])[date_of_row] + of_day[:, 0]
    faults |= {row: fault(row, _OUT_OF_RANGE) for row in np.flatnonzero((clock_s < 0) | (clock_s >= LATEST_S)).tolist()}
    days = [(match, day_s) for match, day_s in zip(matches, days_s, strict=True) if not math.isnan(day_s)]
    if order or not days or not all(_is_either_way(match) for match, _ in days):
        return Moments(clock_s, of_day[:, 1], faults)
    if np.ptp([_day_s(match, "mdy") for match, _ in days]) * 4 < np.ptp([day_s for _, day_s in days]):
        reason = "the dates are months apart if the day is first, but follow one another if the month is first"
        raise OptionNeededError(fault(0, f"{reason}. {_ASK_FOR_ORDER}"), "date_order", "mdy")
    return Moments(clock_s, of_day[:, 1], faults, len({day_s for _, day_s in days}) == 1 and days[0][0]["mark"] == "-")


def _is_a_date_the_other_way(match: re.Match[str], order: str | None) -> bool:
    """Then the order is in doubt, and so is every other date of the file."""
    if not _year_last(match):
        return False
    month, day = (match["b"], match["a"]) if order == "mdy" else (match["a"], match["b"])
    return 1 <= int(month) <= 12 < int(day) <= 31


def lone_time_s(text: str) -> float:
    """One time, in lower case and in UTC unless it says otherwise. Raises ValueError."""
    if (match := _matched(text)) is None:
        return float(text[:10])
    of_day_s, offset_s = _clock(match)
    time_s = _day_s(match, _order_settled_by([match])) + of_day_s - (0 if math.isnan(offset_s) else offset_s)
    if not 0 < time_s < LATEST_S:
        raise ValueError(_OUT_OF_RANGE)
    return time_s


def _matched(text: str) -> re.Match[str] | None:
    """None for a Unix time."""
    if text[4:5].isdigit() and _UNIX.fullmatch(text):
        return None
    if match := _MOMENT.fullmatch(text) if len(text) < 60 else None:
        return match
    if _DAY_NUMBER.fullmatch(text):
        raise ValueError('it looks like a spreadsheet\'s day number. If so, give --time-format "days since 1899-12-30"')
    raise ValueError("write it like 2027-01-04 06:00, or give its format with --time-format")


def _year_last(match: re.Match[str]) -> bool:
    return bool(match["a"]) and len(match["a"]) < 3 and match["b"].isdigit()


def _is_either_way(match: re.Match[str]) -> bool:
    return _year_last(match) and int(match["a"]) <= 12 and int(match["b"]) <= 12


def _order_settled_by(matches: list[re.Match[str]]) -> str | None:
    """With the year last, a number above 12 can only be the day."""
    pairs = [(int(m["a"]), int(m["b"])) for m in matches if _year_last(m) and (m["mark"] == "/" or len(m["c"]) == 4)]
    day_first, month_first = any(b <= 12 < a <= 31 for a, b in pairs), any(a <= 12 < b <= 31 for a, b in pairs)
    return None if day_first == month_first else "dmy" if day_first else "mdy"


def _clock(match: re.Match[str]) -> tuple[float, float]:
    hour, minute, second = (int(match[name] or 0) for name in ("hour", "minute", "second"))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError("with AM or PM the hour runs from 1 to 12")
        hour = hour % 12 + 12 * (match["half"] == "p")
    if (hour, minute, second) != (24, 0, 0):
        time(hour, minute, second)
    zone = zone_named(match["zone"]) if match["zone"] else None
    if match["zone"] and zone is None:
        raise ValueError(f"{match['zone'].upper()} is not a known time zone; write an offset such as +01:00")
    offset = zone.utcoffset(None) if zone else None
    return 3600 * hour + 60 * minute + second, math.nan if offset is None else offset.total_seconds()


def _day_s(match: re.Match[str], order: str | None) -> float:
    if match["year"]:
        return datetime(int(match["year"]), int(match["month"]), int(match["day"]), tzinfo=UTC).timestamp()
    a, b, c = match["a"], match["b"], match["c"]
    if a.isalpha():
        order = "mdy"
    elif len(a) == 4:
        order = "ymd"
    elif b.isalpha() or (match["mark"] != "/" and order != "ymd" and (len(c) == 4 or match["mark"] == ".")):
        order = "dmy" if b.isalpha() else order or "dmy"
    if order is None:
        raise ValueError(f"the order of day and month is not clear. {_ASK_FOR_ORDER}")
    parts = dict(zip(order, (a, b, c), strict=True))
    if (parts["m"].isalpha() and parts["m"][:3] not in _MONTHS) or not parts["d"].isdigit() or not parts["y"].isdigit():
        raise ValueError("write it like 2027-01-04 06:00")
    month = _MONTHS.index(parts["m"][:3]) + 1 if parts["m"].isalpha() else int(parts["m"])
    return datetime(int(parts["y"]) + 2000 * (len(parts["y"]) < 3), month, int(parts["d"]), tzinfo=UTC).timestamp()


def in_zone(moments: Moments, zone: tzinfo, line_of: Callable[[int], int]) -> tuple[Array, Array]:
    """The earliest and the latest Unix time of each row.

    They differ only in the hour that the clocks repeat, where the order of the rows does not tell which is meant.
    """
    clock_s = moments.clock_s

    def shown(seconds: float) -> datetime:
        return (_EPOCH + timedelta(seconds=seconds)).replace(tzinfo=zone)

    def offset_s(seconds: float, fold: int = 0) -> float:
        return (shown(seconds).replace(fold=fold).utcoffset() or timedelta()).total_seconds()

    days, day_of_row = np.unique(clock_s // DAY_S, return_inverse=True)
    at_dawn = np.array([offset_s(day * DAY_S) for day in days.tolist()])
    changing = at_dawn != [offset_s((day + 1) * DAY_S, fold=1) for day in days.tolist()]
    is_bare = np.isnan(moments.offset_s)
    early: Array = clock_s - np.where(is_bare, at_dawn[day_of_row], moments.offset_s)
    late = early.copy()
    for row in np.flatnonzero(changing[day_of_row] & is_bare):
        early[row], late[row] = (clock_s[row] - offset_s(clock_s[row], fold) for fold in (0, 1))
    step = -1 if (np.diff(early) > 0).sum() < (np.diff(early) < 0).sum() else 1
    doubtful = np.flatnonzero(early != late)[::step].tolist()
    for _, group in groupby(enumerate(doubtful), key=lambda each: each[1] - step * each[0]):
        run = [row for _, row in group]
        where = f"Line {line_of(run[0])}: {shown(clock_s[run[0]]):%Y-%m-%d %H:%M}"
        if late[run[0]] < early[run[0]]:
            raise UnreadableError(
                f"{where} does not exist in {zone}, because the clocks go forward then. Check the time zone of the "
                "file."
            )
        steps_back = [index for index, (a, b) in enumerate(pairwise(run), 1) if early[b] <= early[a]]
        if len(steps_back) == 1:
            early[run[steps_back[0] :]] = late[run[steps_back[0] :]]
            late[run] = early[run]
    return early, late
