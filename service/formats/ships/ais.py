"""AIS sentences (NMEA 0183). pyais decodes the payloads; the checks and the joining of fragments are done here."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import reduce
from operator import xor
from typing import Any

import pyais
from pyais.exceptions import AISBaseException

from service.errors import TooLargeError
from service.formats.text import decoded
from service.schemas.base import Document
from service.schemas.times import LATEST_S

MOST_LINES = 200_000
FRAGMENT_REACH_LINES = 100
"""Message ids run from 0 to 9 and come round again, so a fragment further away belongs to another ship."""

_SENTENCE = re.compile(r"!(([A-Z]{2})VD[MO],(\d),(\d),(\d?),([A-Z0-9]?),([0-W`-w]+),([0-5]))\*([0-9A-Fa-f]{2})")
_TAG_BLOCK = re.compile(r"\\([^\\]*)\*([0-9A-Fa-f]{2})\\")
_GATEHOUSE = re.compile(r"\$(PGHP,1,(\d{4}),(\d+),(\d+),(\d+),(\d+),(\d+),[^*]*)\*([0-9A-Fa-f]{2})")
_FEWEST_BITS = {1: 168, 2: 168, 3: 168, 5: 420, 18: 168, 19: 312, 24: 160}
"""The message types that are read. pyais would decode one that is cut short into wrong numbers."""


@dataclass
class Heard:
    """The latest report of one kind from one ship. The time is None where the feed gives none."""

    values: Document
    time_s: float | None


@dataclass
class AisLog:
    particulars: dict[int, Heard] = field(default_factory=dict)
    positions: dict[int, Heard] = field(default_factory=dict)
    rejected: int = 0


@dataclass
class _Fragments:
    sentences: list[str]
    line: int
    time_s: float | None
    bits: int = 0


def read_ais(data: bytes) -> AisLog:
    text = decoded(data)
    if text.count("\n") > MOST_LINES:
        raise TooLargeError(f"The AIS log has more than {MOST_LINES:,} lines.")
    reader = _Reader()
    for number, line in enumerate(text.split("\n")):
        reader.take(number, line.strip()[:1000])
    reader.log.rejected += sum(len(fragments.sentences) for fragments in reader.pending.values())
    return reader.log


def _sums_to(body: str, checksum: str) -> bool:
    return reduce(xor, body.encode(), 0) == int(checksum, 16)


class _Reader:
    def __init__(self) -> None:
        self.log = AisLog()
        self.pending: dict[tuple[str, ...], _Fragments] = {}
        self._announced_s: float | None = None

    def take(self, number: int, line: str) -> None:
        if not line or line.startswith("#"):
            return
        if line.startswith("$"):
            self._announced_s = _gatehouse_time_s(line) or self._announced_s
            return
        match = _SENTENCE.search(line)
        time_s, self._announced_s = _tagged_time_s(line, match) or self._announced_s, None
        if not match or not _sums_to(match[1], match[9]) or not 1 <= int(match[4]) <= int(match[3]):
            self.log.rejected += 1
            return
        _, talker, count, nth, message_id, channel, payload, fill, _ = match.groups()
        key = talker, count, message_id, channel
        fragments = self.pending.pop(key, None)
        if fragments and (int(nth) != len(fragments.sentences) + 1 or number - fragments.line > FRAGMENT_REACH_LINES):
            self.log.rejected += len(fragments.sentences)
            fragments = None
        if fragments is None and nth != "1":
            self.log.rejected += 1
            return
        fragments = fragments or _Fragments([], number, time_s)
        fragments.sentences.append(match[0])
        fragments.bits += 6 * len(payload) - int(fill)
        if nth == count:
            self._decode(fragments)
        else:
            self.pending[key] = fragments

    def _decode(self, fragments: _Fragments) -> None:
        message_type = ord(fragments.sentences[0].split(",")[5][0]) - ord("0")
        if message_type not in _FEWEST_BITS:
            return
        try:
            whole = fragments.bits >= _FEWEST_BITS[message_type]
            message = pyais.decode(*fragments.sentences).asdict() if whole else {}
        except (AISBaseException, ValueError):
            message = {}
        mmsi = message.get("mmsi")
        if not isinstance(mmsi, int) or not 0 < mmsi < 10**9:
            self.log.rejected += len(fragments.sentences)
            return
        if message_type in (5, 19, 24):
            earlier = self.log.particulars.get(mmsi)
            # Type 24 comes in two halves, which add up. And a draught that is not available is no shallower.
            kept = (
                {k: v for k, v in earlier.values.items() if message_type == 24 or k == "draught_m"} if earlier else {}
            )
            _keep_latest(self.log.particulars, mmsi, Heard(kept | _particulars(message), fragments.time_s))
        if position := _position(message):
            _keep_latest(self.log.positions, mmsi, Heard(position, fragments.time_s))


def _keep_latest(reports: dict[int, Heard], mmsi: int, heard: Heard) -> None:
    earlier = reports.get(mmsi)
    if earlier is None or heard.time_s is None or heard.time_s >= (earlier.time_s or 0):
        reports[mmsi] = heard


def _particulars(message: dict[str, Any]) -> Document:
    """Zero means not available, and the largest value of a field means that much or more."""

    def span(first: str, second: str, saturated: int) -> int:
        parts = message.get(first) or 0, message.get(second) or 0
        return 0 if saturated in parts else sum(parts)

    imo = message.get("imo") or 0
    values = {
        "name": (message.get("shipname") or "").strip(" @"),
        "imo": imo if 1_000_000 <= imo <= 9_999_999 else 0,
        "loa_m": span("to_bow", "to_stern", 511),
        "beam_m": span("to_port", "to_starboard", 63),
        "draught_m": message.get("draught"),
        "ais_type": int(message.get("ship_type") or 0),
        "destination": (message.get("destination") or "").strip(" @"),
    }
    return {name: value for name, value in values.items() if value}


def _position(message: dict[str, Any]) -> Document:
    lat, lon = message.get("lat"), message.get("lon")
    if lat is None or lon is None or abs(lat) > 90 or abs(lon) > 180:
        return {}
    motion = (("sog_kn", "speed", 102.25), ("cog_deg", "course", 360), ("heading_deg", "heading", 360))
    return {"lat": lat, "lon": lon} | {
        name: message[key] for name, key, unavailable in motion if message[key] < unavailable
    }


def _tagged_time_s(line: str, sentence: re.Match[str] | None) -> float | None:
    """From a tag block before the sentence, or the Unix time that some receivers put after it."""
    tag = _TAG_BLOCK.match(line)
    stamp = re.search(r"(?:^|,)c:([0-9]{10})", tag[1]) if tag and _sums_to(tag[1], tag[2]) else None
    stamp = stamp or (re.search(r",([0-9]{10})$", line[sentence.end() :]) if sentence else None)
    return float(stamp[1]) if stamp and int(stamp[1]) < LATEST_S else None


def _gatehouse_time_s(line: str) -> float | None:
    match = _GATEHOUSE.match(line)
    if not match or not _sums_to(match[1], match[8]):
        return None
    year, month, day, hour, minute, second = map(int, match.groups()[1:7])
    try:
        return datetime(year, month, day, hour, minute, second, tzinfo=UTC).timestamp() if 1970 < year < 2200 else None
    except (ValueError, OverflowError):
        return None
