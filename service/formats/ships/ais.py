"""AIS sentences (NMEA 0183), with the meanings of ITU-R M.1371.

pyais decodes the payloads; the checks and the joining of fragments are done here.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, NamedTuple

import pyais
from pyais.exceptions import AISBaseException

from service.errors import TooLargeError
from service.formats.archives import gunzipped
from service.formats.ships.ais_lines import (
    LinePrefix,
    UnreadableTimeError,
    announced_time_s,
    envelope,
    gps_time_s,
    sums_to,
    zone_in_comment,
)
from service.formats.text import decoded
from service.schemas.base import Document
from ship_models.findings import Notice

MOST_LINES = 200_000
FRAGMENT_REACH_LINES = 100
"""Message ids run from 0 to 9 and come round again, so a fragment further away belongs to another ship."""

_SENTENCE = re.compile(
    r"!(([A-Z]{2})VD[MO],(\d),(\d),(\d?),([A-Z0-9]?),([0-W`-w]+),([0-5]))\*([0-9A-Fa-f]{2})", re.ASCII
)
_FEWEST_BITS = {1: 168, 2: 168, 3: 168, 5: 420, 18: 168, 19: 312, 24: 160}
"""The message types that are read. pyais would decode one that is cut short into wrong numbers."""
_NO_FIX = (61, 62, 63)
"""Time stamps: typed in by hand, dead reckoning, out of order. 60 says only that the second is not known."""
_STATUS_UNDEFINED = 15


class AisMessage(NamedTuple):
    """One report. The time is None where the feed gives none. A position has `lat` and `lon` only if it is a fix."""

    mmsi: int
    part: Literal["particulars", "position"]
    values: Document
    time_s: float | None


@dataclass
class AisLog:
    reports: list[AisMessage] = field(default_factory=list)
    """All of them, in the order of the file."""
    rejected: int = 0
    sentences: int = 0
    """Those with a right checksum, of any type."""
    untimely: int = 0
    """Sentences, among the rejected, with a time that cannot be read."""

    @cached_property
    def particulars(self) -> dict[int, AisMessage]:
        """The latest of each of a ship's particulars: type 24 comes in halves, and a missing value erases nothing."""
        latest: dict[int, AisMessage] = {}
        for report in self._by_time("particulars"):
            known = latest[report.mmsi].values if report.mmsi in latest else {}
            latest[report.mmsi] = report._replace(values=known | report.values)
        return latest

    @cached_property
    def positions(self) -> dict[int, AisMessage]:
        """Each ship's latest fix."""
        return {report.mmsi: report for report in self._by_time("position") if "lat" in report.values}

    def _by_time(self, part: str) -> list[AisMessage]:
        """Ship by ship, as they were first heard. A report with no time counts as heard now."""
        reports = [report for report in self.reports if report.part == part]
        place = {mmsi: index for index, mmsi in enumerate(dict.fromkeys(report.mmsi for report in reports))}
        return sorted(reports, key=lambda each: (place[each.mmsi], math.inf if each.time_s is None else each.time_s))

    @property
    def notices(self) -> list[Notice]:
        message = (
            f"{self.untimely} AIS sentences have a time that cannot be read, and are left out. "
            "Write it as Unix seconds, or like 2027-01-04T06:00:00Z."
        )
        return [Notice("ais_time_unreadable", message)] if self.untimely else []


@dataclass
class _Fragments:
    sentences: list[str]
    line: int
    time_s: float | None
    bits: int = 0


def read_ais(data: bytes) -> AisLog:
    text = decoded(gunzipped(data))
    if text.count("\n") > MOST_LINES:
        raise TooLargeError(f"The AIS log has more than {MOST_LINES:,} lines.")
    reader = _Reader()
    for number, line in enumerate(text.split("\n")):
        reader.take(number, line.strip()[:1000])
    reader.log.rejected += sum(len(fragments.sentences) for fragments in reader.pending.values())
    return reader.log


def by_line(lines: Iterable[str]) -> Iterator[tuple[AisLog, list[str]]]:
    """For a log of any length: what each line adds to it, and the sentences of the message that the line completes."""
    reader = _Reader()
    for number, line in enumerate(lines):
        reader.log, reader.completed = AisLog(), []
        reader.take(number, line.strip()[:1000])
        yield reader.log, reader.completed


class _Reader:
    def __init__(self) -> None:
        self.log = AisLog()
        self.completed: list[str] = []
        self.pending: dict[tuple[str, ...], _Fragments] = {}
        self._announced_s: float | None = None
        """From a line of its own, for the next sentence. NaN if it could not be read."""
        self._gps_s: float | None = None
        """The receiver's own clock, which holds until it is given again."""
        self._zone = ""
        self._begun: dict[tuple[str, ...], list[tuple[str, ...]]] = {}

    def take(self, number: int, line: str) -> None:
        if not line or line.startswith("#"):
            self._zone = (line and zone_in_comment(line)) or self._zone
            return
        if (match := _SENTENCE.search(line)) is None:
            self._take_other(line)
            return
        announced_s, self._announced_s = self._announced_s or self._gps_s, None
        if not sums_to(match[1], match[9]) or not 1 <= int(match[4]) <= int(match[3]):
            self.log.rejected += 1
            return
        self.log.sentences += 1
        try:
            around = envelope(line[: match.start()], line[match.end() :], self._zone)
        except UnreadableTimeError:
            around = LinePrefix(math.nan)
        self._join(number, match, around._replace(time_s=announced_s) if around.time_s is None else around)

    def _take_other(self, line: str) -> None:
        if "!" in line:
            self._announced_s = None
            self.log.rejected += 1
            return
        self._gps_s = gps_time_s(line) or self._gps_s
        try:
            time_s = announced_time_s(line, self._zone)
        except UnreadableTimeError:
            time_s = math.nan
        if time_s is not None:
            self._announced_s = time_s
        self.log.rejected += time_s is None and not line.startswith(("$", "\\"))

    def _join(self, number: int, match: re.Match[str], around: LinePrefix) -> None:
        _, talker, count, nth, message_id, channel, payload, fill, _ = match.groups()
        slot = talker, count, message_id, channel
        key = self._key(slot, around, number, nth == "1") if count != "1" else slot
        fragments = self.pending.pop(key, None)
        if fragments and (int(nth) != len(fragments.sentences) + 1 or number - fragments.line > FRAGMENT_REACH_LINES):
            self.log.rejected += len(fragments.sentences)
            fragments = None
        if fragments is None and nth != "1":
            self.log.rejected += 1
            return
        fragments = fragments or _Fragments([], number, around.time_s)
        fragments.time_s = around.time_s if fragments.time_s is None else fragments.time_s
        fragments.sentences.append(match[0])
        fragments.bits += 6 * len(payload) - int(fill)
        if nth == count:
            self.completed = fragments.sentences
            self._decode(fragments)
        else:
            self.pending[key] = fragments

    def _key(self, slot: tuple[str, ...], around: LinePrefix, number: int, is_first: bool) -> tuple[str, ...]:
        """Often only the first fragment names its receiver. A later one follows it, if only one is waiting."""
        key = (*slot, around.group, around.source)
        waiting = [
            each
            for each in self._begun.get(slot, ())
            if each in self.pending and number - self.pending[each].line <= FRAGMENT_REACH_LINES
        ]
        self._begun[slot] = [*dict.fromkeys([*waiting, key])] if is_first else waiting
        fitting = [each for each in waiting if around.group in ("", each[-2]) and around.source in ("", each[-1])]
        return fitting[0] if not is_first and key not in self.pending and len(fitting) == 1 else key

    def _decode(self, fragments: _Fragments) -> None:
        message_type = ord(fragments.sentences[0].split(",")[5][0]) - ord("0")
        if message_type not in _FEWEST_BITS:
            return
        try:
            whole = fragments.bits >= _FEWEST_BITS[message_type]
            message = pyais.decode(*fragments.sentences).asdict() if whole else {}
        except (AISBaseException, ValueError):
            message = {}
        mmsi, time_s = message.get("mmsi"), fragments.time_s
        is_untimely = time_s is not None and math.isnan(time_s)
        if is_untimely or not isinstance(mmsi, int) or not 0 < mmsi < 10**9:
            self.log.rejected += len(fragments.sentences)
            self.log.untimely += len(fragments.sentences) * is_untimely
            return
        if message_type in (5, 19, 24):
            self.log.reports.append(AisMessage(mmsi, "particulars", _particulars(message), time_s))
        if "lat" in message and (position := _position(message)):
            self.log.reports.append(AisMessage(mmsi, "position", position, time_s))


def _particulars(message: dict[str, Any]) -> Document:
    """Zero means not available, and the largest value of a field means that much or more."""

    def span(first: str, second: str, saturated: int) -> int:
        parts = message.get(first) or 0, message.get(second) or 0
        return 0 if saturated in parts else sum(parts)

    def off_centre(first: str, second: str, saturated: int) -> float:
        """From the antenna. With no distance to the bow, or to port, its place is not available."""
        return (message[first] - message[second]) / 2 if span(first, second, saturated) and message[first] else 0

    imo = message.get("imo") or 0
    values = {
        "name": (message.get("shipname") or "").strip(" @"),
        "imo": imo if 1_000_000 <= imo <= 9_999_999 else 0,
        "loa_m": span("to_bow", "to_stern", 511),
        "beam_m": span("to_port", "to_starboard", 63),
        "midship_ahead_m": off_centre("to_bow", "to_stern", 511),
        "midship_to_starboard_m": -off_centre("to_port", "to_starboard", 63),
        "draught_m": message.get("draught"),
        "ais_type": int(message.get("ship_type") or 0),
        "destination": (message.get("destination") or "").strip(" @"),
    }
    return {name: value for name, value in values.items() if value}


def _position(message: dict[str, Any]) -> Document:
    status = message.get("status")
    said = {} if status is None or int(status) == _STATUS_UNDEFINED else {"status": int(status)}
    lat, lon = message["lat"], message["lon"]
    if abs(lat) > 90 or abs(lon) > 180 or message["second"] in _NO_FIX:
        return said
    motion = (("sog_kn", "speed", 102.25), ("cog_deg", "course", 360), ("heading_deg", "heading", 360))
    available = {name: message[key] for name, key, unavailable in motion if message[key] < unavailable}
    return {"lat": lat, "lon": lon} | available | said
