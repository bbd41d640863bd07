"""Times in a layout that the user states, rewritten as the ordinary reader takes them."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime, timedelta

from service.errors import UnreadableError
from service.formats.tables.choices import plain_number
from service.formats.tables.moments import lone_time_s

_COUNT = re.compile(r"(?i)(millisecond|second|minute|hour|day)s? since (\d{4})-(\d\d?)-(\d\d?)(.*)")
_NEEDED = {"the year": "Yy", "the month": "mbBj", "the day": "dj", "the hour": "HI"}


def rewriter(layout: str) -> Callable[[str], str]:
    """The function gives an ISO time. It raises ValueError for a text that does not fit the layout."""
    if count := _COUNT.fullmatch(layout.strip()):
        return _counter(count)
    codes = re.findall("%(.)", layout)
    lacking = [part for part, letters in _NEEDED.items() if not set(letters) & set(codes)]
    lacking += ["AM or PM"] * ("I" in codes and "p" not in codes)
    if lacking or not set(codes) <= set("YymbBjdHIpMSfzaA") or len(set(codes)) < len(codes):
        cause = f"lacks {', '.join(lacking)}" if lacking else "repeats a code, or has a code that is not supported"
        raise _refusal(layout, cause)

    def rewrite(text: str) -> str:
        with suppress(ValueError):
            return _parsed(text, layout).isoformat().lower()
        # Some agencies count the hours from 1 to 24.
        return (_parsed(text, layout.replace("%H", "24")) + timedelta(days=1)).isoformat().lower()

    return rewrite


def _parsed(text: str, layout: str) -> datetime:
    return datetime.strptime(text.upper(), layout)  # noqa: DTZ007  the zone is settled later


def _counter(count: re.Match[str]) -> Callable[[str], str]:
    """A zone after the origin, as in CF's `hours since 1950-01-01 00:00 UTC`, holds for every row."""
    rest = count[5].strip().lower().removeprefix("t")
    try:
        origin = datetime(int(count[2]), int(count[3]), int(count[4]), tzinfo=UTC)
        clock = rest if rest[:1].isdigit() else f"00:00 {rest}".strip()
        origin += timedelta(seconds=lone_time_s(f"2000-01-01 {clock}") - lone_time_s("2000-01-01 00:00"))
    except (ValueError, OverflowError):
        raise _refusal(count[0], "has no origin that can be read") from None
    zone = "z" if re.search("[-+a-z]", rest) else ""

    def rewrite(text: str) -> str:
        if (number := plain_number(text)) is None:
            raise ValueError(text)
        span = timedelta(**{f"{count[1].lower()}s": number})
        return f"{origin + timedelta(seconds=round(span.total_seconds())):%Y-%m-%d %H:%M:%S}{zone}"

    return rewrite


def _refusal(layout: str, cause: str) -> UnreadableError:
    examples = '"%d.%m.%Y %H:%M" or "hours since 1950-01-01 00:00"'
    return UnreadableError(f'The time format "{layout}" {cause}. Write it like {examples}.', "time_format")
