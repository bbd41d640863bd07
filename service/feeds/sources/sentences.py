"""Puts whole AIS messages together from a stream, which may be cut anywhere. Each keeps the line that dates it."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from service.formats.ships.ais_lines import UnreadableTimeError, announced_time_s, gps_time_s

LONGEST_LINE = 1024
ECHO_S = 5.0
"""Within this time the same message is the same transmission, heard by another receiver. Its parts come closer."""
LINE_END_S = 0.2
"""How long a datagram's last sentence waits for the rest of its line, which may hold its time."""
_FORGOTTEN_S = 60.0
_PART = re.compile(rb"[!$][A-Z]{2}VD[MO],([1-9]),([1-9]),([0-9]?),(\w?),")
_SOURCE = re.compile(rb"[\\,]s:([^,*]*)")
_BEGUN = re.compile(rb"[!$]")
_ENDED = re.compile(rb"[!$][^*]*\*[0-9A-Fa-f]{2}")
_BEGINS_ANOTHER = re.compile(rb"[^\r\n]*[!$\\]")


class _Group(NamedTuple):
    """What the parts of one message share. Receivers number their messages alike, and may share a stream."""

    host: str
    numbering: tuple[bytes, ...]
    receiver: bytes | None


@dataclass
class _Sender:
    """What carries over from one block to the next."""

    host: str = ""
    heard_s: float = 0.0
    blocks: int = 0
    rest: bytes = b""
    time_line: bytes = b""
    """Such as $PGHP. It dates the next sentence."""
    clock_ahead_s: float | None = None
    """How far the time in its last $GPZDA or $GPRMC is ahead of the stream's own clock."""


class Sentences:
    def __init__(self) -> None:
        self._stream = _Sender()
        self._senders: dict[tuple[str, int], _Sender] = {}
        self._latest: dict[str, _Sender] = {}
        self._parts: dict[_Group, tuple[float, list[tuple[bytes, bytes]]]] = {}
        self._heard: dict[bytes, float] = {}
        self._whole: list[bytes] = []
        self.size = 0

    def add(self, block: bytes, now_s: float) -> None:
        self._add(self._stream, block, now_s)

    def add_datagram(self, block: bytes, now_s: float, host: str, port: int) -> None:
        """Some senders put a line in each datagram, with no line ending. Others cut their stream anywhere."""
        sender = self._senders.get((host, port)) or self._new_sender(host, block, now_s)
        self._senders[host, port] = self._latest[host] = sender
        if _BEGUN.search(sender.rest) and _BEGINS_ANOTHER.match(block):
            block = b"\n" + block
        self._add(sender, block, now_s)
        sender.heard_s, sender.blocks = now_s, sender.blocks + 1

    def take(self, now_s: float) -> bytes:
        """The whole messages so far. One whose last part is still to come stays behind."""
        for sender in self._senders.values():
            if now_s - sender.heard_s >= LINE_END_S and _ENDED.search(sender.rest):
                self._add(sender, b"\n", now_s)
        whole, self._whole, self.size = self._whole, [], 0
        self._heard = {message: at_s for message, at_s in self._heard.items() if now_s - at_s < ECHO_S}
        self._parts = {key: begun for key, begun in self._parts.items() if now_s - begun[0] < ECHO_S}
        self._senders = {key: each for key, each in self._senders.items() if now_s - each.heard_s < _FORGOTTEN_S}
        self._latest = {host: each for host, each in self._latest.items() if now_s - each.heard_s < _FORGOTTEN_S}
        return b"".join(whole)

    def _new_sender(self, host: str, block: bytes, now_s: float) -> _Sender:
        """A program that opens a socket for each datagram has a new port each time, so it goes on from the last."""
        last = self._latest.get(host)
        if last is None or last.blocks > 1:
            return _Sender(host)
        if _ENDED.search(last.rest) and _BEGINS_ANOTHER.match(block):
            self._add(last, b"\n", now_s)
        is_another = _BEGUN.search(last.rest) and _BEGINS_ANOTHER.match(block)
        return _Sender(host) if is_another else replace(last, blocks=0)

    def _add(self, sender: _Sender, block: bytes, now_s: float) -> None:
        *lines, rest = re.split(rb"[\r\n]+", sender.rest + block)
        sender.rest = rest[-LONGEST_LINE:]
        for line in (line for line in lines if line):
            if b"!" in line or _PART.search(line):
                time_line, sender.time_line = sender.time_line, b""
                if not time_line and sender.clock_ahead_s is not None:
                    time_line = b"%d\n" % (now_s + sender.clock_ahead_s)
                if len(line) <= LONGEST_LINE and (part := _PART.search(line)):
                    self._add_part(time_line, part, now_s, sender.host)
            elif len(line) <= LONGEST_LINE and not line.startswith(b"#"):
                _note_the_time(sender, line, now_s)

    def _add_part(self, time_line: bytes, part: re.Match[bytes], now_s: float, host: str) -> None:
        line = part.string
        source, (count, number) = _SOURCE.search(line[: part.start()]), map(int, part.group(1, 2))
        key = _Group(host, part.group(1, 3, 4), source[1] if source else None)
        if number == 1:
            self._parts[key] = now_s, []
        elif source is None:  # often only the first part names its receiver
            key = next((begun for begun in self._parts if begun._replace(receiver=None) == key), key)
        if key not in self._parts or len(lines := self._parts[key][1]) != number - 1:
            return
        lines.append((time_line, line + b"\n"))
        if number == count:
            del self._parts[key]
            message, undated = b"".join(map(b"".join, lines)), b"".join(each for _, each in lines)
            # A late echo would be dated anew, and put the ship back where it was.
            if now_s - self._heard.get(message, -ECHO_S) >= ECHO_S:
                self._heard[message] = self._heard[undated] = now_s
                self._whole.append(message)
                self.size += len(message)


def _note_the_time(sender: _Sender, line: bytes, now_s: float) -> None:
    text = line.decode("latin-1").strip()
    if (gps_s := gps_time_s(text)) is not None:
        sender.clock_ahead_s = gps_s + 0.5 - now_s
    try:
        if announced_time_s(text, "") is not None:
            sender.time_line = line + b"\n"
    except UnreadableTimeError:  # the reader then leaves the next sentence out, and says so
        sender.time_line = line + b"\n"
