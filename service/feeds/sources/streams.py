"""AIS from a TCP server, or in UDP datagrams. A dead link is silent, so silence is a failure."""

import ipaddress
import socket
import time
from abc import abstractmethod
from contextlib import suppress

from service.desk.desk import Desk
from service.errors import UnreadableError
from service.feeds.http import OutsideError
from service.feeds.lease import Lease
from service.feeds.sources.sentences import Sentences
from service.feeds.sources.source import FeedBatch, FeedSource
from service.schemas.port.feeds import Feed

CONNECTING_S = 10
LARGEST_BATCH_BYTES = 2**20
_GLANCE_S = 0.25
_BLOCK_BYTES = 2**16


class _Stream(FeedSource):
    def __init__(self, feed: Feed, desk: Desk) -> None:
        super().__init__(feed, desk)
        self._socket: socket.socket | None = None
        self._sentences = Sentences()
        self._hint = ""

    @abstractmethod
    def _open(self) -> socket.socket: ...

    @abstractmethod
    def _receive(self, link: socket.socket) -> None: ...

    def pause_s(self) -> float:
        return 0

    def close(self) -> None:
        """What waits in a socket has no date, so none stays open while nothing reads it."""
        if self._socket:
            self._socket.close()
        self._socket, self._sentences = None, Sentences()

    def fetch(self, shift: Lease) -> FeedBatch | None:
        """Listens until an AIS report arrives."""
        try:
            return self._listen(shift)
        except BaseException as error:
            self.close()
            if isinstance(error, OSError | UnicodeError):
                host, port = self.feed.address
                raise OutsideError(f"{host}, port {port}: {getattr(error, 'strerror', None) or error}.") from None
            raise

    def _listen(self, shift: Lease) -> FeedBatch | None:
        self._socket = self._socket or self._open()
        self._socket.settimeout(_GLANCE_S)
        self._hint, deadline = "", time.monotonic() + self.feed.timeout_s
        while shift.is_on():
            try:
                self._gather(self._socket, shift)
            except (EOFError, ConnectionResetError):
                self._sentences.add(b"\n", time.monotonic())
                if haul := self._hand_on():  # the next try finds the end again
                    return haul
                raise OutsideError("The server closed the connection.") from None
            if haul := self._hand_on():
                return haul
            if time.monotonic() > deadline:
                raise OutsideError(f"No AIS report has arrived for {self.feed.timeout_s:g} s. {self._hint}".strip())
        return None

    def _gather(self, link: socket.socket, shift: Lease) -> None:
        until = time.monotonic() + self.feed.every_s
        while shift.is_on() and time.monotonic() < until and self._sentences.size < LARGEST_BATCH_BYTES:
            with suppress(TimeoutError):
                self._receive(link)

    def _hand_on(self) -> FeedBatch | None:
        if not (data := self._sentences.take(time.monotonic())):
            return None
        try:
            receipt = self.desk.receive_ais(data, self._key_name)
        except (
            UnreadableError
        ) as error:  # radio corrupts a line now and then; it is a failure only if no good line arrives
            self._hint = str(error)
            return None
        warnings, now_s = tuple(warning["message"] for warning in receipt["warnings"]), self.desk.clock()
        self._hint = " ".join(warnings)
        return FeedBatch(now_s, now_s + self.feed.stale_after_s, warnings) if receipt["ships"] else None


class AisTcp(_Stream):
    def _open(self) -> socket.socket:
        return socket.create_connection(self.feed.address, min(CONNECTING_S, self.feed.timeout_s))

    def _receive(self, link: socket.socket) -> None:
        if not (block := link.recv(_BLOCK_BYTES)):
            raise EOFError
        self._sentences.add(block, time.monotonic())


class AisUdp(_Stream):
    def retry_s(self) -> float:
        """No back-off: a pause saves the sender nothing, and what is sent meanwhile is lost."""
        return 1

    def _open(self) -> socket.socket:
        family, kind, _, _, address = socket.getaddrinfo(*self.feed.address, type=socket.SOCK_DGRAM)[0]
        self._socket = socket.socket(family, kind)  # so that it is closed if it cannot be bound
        self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, LARGEST_BATCH_BYTES)
        self._socket.bind(address)
        return self._socket

    def _receive(self, link: socket.socket) -> None:
        block, (host, port, *_) = link.recvfrom(_BLOCK_BYTES)
        sender = ipaddress.ip_address(host)
        sender = getattr(sender, "ipv4_mapped", None) or sender
        if any(sender in network for network in self.feed.senders):
            self._sentences.add_datagram(block, time.monotonic(), host, port)
        else:
            self._hint = f"Datagrams came from {sender}, which is not listed under `senders`."
