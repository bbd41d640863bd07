"""Puts whole AIS messages together from a stream, which may be cut anywhere."""

import re
from typing import NamedTuple

LONGEST_LINE = 1024
ECHO_S = 5.0
"""Within this time the same message is the same transmission, heard by another receiver. Its parts come closer."""
_PART = re.compile(rb"[!$][A-Z]{2}VD[MO],([1-9]),([1-9]),([0-9]?),(\w?),")
_SOURCE = re.compile(rb"[\\,]s:([^,*]*)")


class _Group(NamedTuple):
    """What the parts of one message share. Receivers number their messages alike, and may share a stream."""

    sender: str
    numbering: tuple[bytes, ...]
    receiver: bytes | None


class Sentences:
    def __init__(self) -> None:
        self._rest = b""
        self._parts: dict[_Group, tuple[float, list[bytes]]] = {}
        self._heard: dict[bytes, float] = {}
        self._whole: list[bytes] = []
        self.size = 0

    def add(self, block: bytes, now_s: float, sender: str = "") -> None:
        *lines, rest = re.split(rb"[\r\n]+", self._rest + block)
        self._rest = rest[-LONGEST_LINE:]
        for line in lines:
            if len(line) <= LONGEST_LINE and (part := _PART.search(line)):
                self._add_part(line, part, now_s, sender)

    def take(self, now_s: float) -> bytes:
        """The whole messages so far. One whose last part is still to come stays behind."""
        whole, self._whole, self.size = self._whole, [], 0
        self._heard = {message: at_s for message, at_s in self._heard.items() if now_s - at_s < ECHO_S}
        self._parts = {key: begun for key, begun in self._parts.items() if now_s - begun[0] < ECHO_S}
        return b"".join(whole)

    def _add_part(self, line: bytes, part: re.Match[bytes], now_s: float, sender: str) -> None:
        source, (count, number) = _SOURCE.search(line[: part.start()]), map(int, part.group(1, 2))
        key = _Group(sender, part.group(1, 3, 4), source[1] if source else None)
        if number == 1:
            self._parts[key] = now_s, []
        elif source is None:  # often only the first part names its receiver
            key = next((begun for begun in self._parts if begun._replace(receiver=None) == key), key)
        if key not in self._parts or len(lines := self._parts[key][1]) != number - 1:
            return
        lines.append(line)
        if number == count:
            del self._parts[key]
            message = b"\n".join([*lines, b""])
            # A late echo would be dated anew, and put her back where she was.
            if now_s - self._heard.get(message, -ECHO_S) >= ECHO_S:
                self._heard[message] = now_s
                self._whole.append(message)
                self.size += len(message)
