"""Runs the feeds and the webhooks, and keeps the verdicts current. Of all processes, one at a time does each duty."""

import logging
import secrets
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from service.desk.desk import Desk
from service.errors import NotFoundError, UnavailableError
from service.feeds.lease import Lease
from service.feeds.sources.folder import Folder
from service.feeds.sources.polled import Polled
from service.feeds.sources.source import FeedSource
from service.feeds.sources.streams import AisTcp, AisUdp
from service.feeds.webhooks import WebhookSender
from service.schemas.port.feeds import Feed, FeedsFile
from service.store import feeds, leases, webhooks

LEASE_S = 10.0
RENEW_EVERY_S = 2.0
REFRESH_EVERY_S = 2.0
TIDY_EVERY_S = 60
RETIRED_AFTER_S = 600
"""A feed or webhook that is not in our file, and that no process has run for this long, has been removed."""
_STOPPING_S = 3.0
_SOURCES: dict[str, Callable[[Feed, Desk], FeedSource]] = {"folder": Folder, "ais-tcp": AisTcp, "ais-udp": AisUdp}
_log = logging.getLogger("keelroom")


def source_for(feed: Feed, desk: Desk) -> FeedSource:
    return _SOURCES.get(feed.source, Polled)(feed, desk)


class Runner:
    """Each duty has a thread of its own, so that one which hangs delays no other."""

    def __init__(self, desk: Desk, file: FeedsFile) -> None:
        self._desk = desk
        self._duties: dict[str, Callable[[Lease], None]] = {"verdicts": self._keep_verdicts_current}
        self._duties |= {feeds.duty_of(feed.id): source_for(feed, desk).run for feed in file.feeds}
        self._duties |= {webhooks.duty_of(hook.id): WebhookSender(hook, desk).run for hook in file.webhooks}
        self._holder = ""
        self._held: set[str] = set()
        self._held_until = self._tidy_at = 0.0
        self._unclaimed = [port.id for port in desk.ports]
        self._threads: dict[str, threading.Thread] = {}
        self._stopping = threading.Event()

    def start(self) -> None:
        if not self._holder:
            self._holder = secrets.token_hex(16)  # only now, so that forked workers differ
            self._spawn("leases", self._keep_leases)
            if not self._desk.database.is_sqlite:
                self._spawn("assessing", self._share_the_assessing)

    def stop(self) -> None:
        """Hands the duties back, so that another process need not wait for the leases to run out."""
        self._stopping.set()
        deadline = time.monotonic() + _STOPPING_S
        for thread in list(self._threads.values()):
            thread.join(max(deadline - time.monotonic(), 0))
        if self._held:
            with suppress(UnavailableError):  # it is logged, and the leases run out by themselves
                leases.release(self._desk.database, self._holder)

    def _spawn(self, name: str, work: Callable[[], None]) -> None:
        thread = threading.Thread(target=_logging_faults, args=(name, work), name=name, daemon=True)
        thread.start()
        self._threads[name] = thread

    def _keep_leases(self) -> None:
        while not self._stopping.is_set():
            _logging_faults("leases", self._take_duties)
            _logging_faults("ports", self._claim_ports)
            self._stopping.wait(RENEW_EVERY_S)

    def _claim_ports(self) -> None:
        """At the start, because a claim from a fast clock can be recognised only while its time is in the future."""
        while self._unclaimed:
            with suppress(NotFoundError):  # a replica that started later has no such port
                self._desk.port_in_force(self._unclaimed[-1])
            self._unclaimed.pop()

    def _take_duties(self) -> None:
        database, began = self._desk.database, time.monotonic()
        if self._held or leases.any_free(database, self._duties):
            self._held = leases.claim(database, self._holder, self._duties, LEASE_S)
            self._held_until = began + LEASE_S
        for duty in self._held:
            if duty not in self._threads or not self._threads[duty].is_alive():
                self._spawn(duty, partial(self._duties[duty], Lease(partial(self._holds, duty))))
        # A process with no file cannot tell what has been retired from a `keelroom feeds run` that has died.
        if self._desk.settings.feeds_file and began >= self._tidy_at:
            self._tidy_at = began + TIDY_EVERY_S
            self._forget_the_retired()

    def _holds(self, duty: str) -> bool:
        """Cut off from the database, a process stops by its own clock, before another may begin."""
        return duty in self._held and time.monotonic() < self._held_until and not self._is_ending()

    def _is_ending(self) -> bool:
        return self._stopping.is_set() or not threading.main_thread().is_alive()

    def _share_the_assessing(self) -> None:
        """PostgreSQL tells each process which arrivals the others have in hand, so all can take part."""
        while not self._stopping.wait(REFRESH_EVERY_S) and not self._is_ending():
            if not self._holds("verdicts"):
                _logging_faults("assessing", self._desk.refresh)

    def _keep_verdicts_current(self, lease: Lease) -> None:
        while lease.is_on():
            self._desk.refresh()
            lease.rest(REFRESH_EVERY_S)

    def _forget_the_retired(self) -> None:
        database = self._desk.database
        for feed in feeds.feed_records(database):
            if feed.unattended_s > RETIRED_AFTER_S and feeds.duty_of(feed.id) not in self._duties:
                feeds.forget(database, feed.id)
        for receiver_id, waiting, _, unattended_s in webhooks.backlogs(database):
            if unattended_s > RETIRED_AFTER_S and webhooks.duty_of(receiver_id) not in self._duties:
                _log.warning(
                    "The webhook %s is no longer in the feeds file. %d events were not sent to it.",
                    receiver_id,
                    waiting,
                )
                webhooks.forget(database, receiver_id)


def _logging_faults(name: str, work: Callable[[], None]) -> None:
    """Whatever ends a duty, it begins again at the next renewal."""
    try:
        work()
    except UnavailableError as error:
        _log.warning("The background task %s is waiting: %s", name, error)
    except Exception:
        _log.exception("The background task %s failed, and will start again", name)
