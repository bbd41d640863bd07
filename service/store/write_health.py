"""Whether writes fail, as on a full disk.

A write that succeeds proves little, since a lease can be renewed in place while nothing new fits. So only a trial
write that needs room ends a failure.
"""

import logging
import random
import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from mmap import mmap

from sqlalchemy import Connection, select, update

from service.errors import UnavailableError
from service.store.tables.health import write_health

LOOK_EVERY_S = 1.0
_TRIAL_BYTES = 2**18
_log = logging.getLogger("keelroom")


class WriteHealth:
    """A server's workers share a failure through memory. Other processes see a mark in the database, if it fits."""

    def __init__(self, transaction: Callable[[bool], AbstractContextManager[Connection]]) -> None:
        self._transaction = transaction
        self._counts = memoryview(mmap(-1, 16)).cast("Q")  # the failures, and how many of them are over
        self._is_marked = False
        self._look_at = 0.0
        self._looking = threading.Lock()

    @property
    def failures(self) -> int:
        return self._counts[0]

    def note_failure(self) -> None:
        self._counts[0] += 1
        self._look_at = time.monotonic() + LOOK_EVERY_S
        with suppress(UnavailableError), self._transaction(True) as connection:  # it is logged
            connection.execute(update(write_health).values(is_failing=True))

    def note_success(self) -> None:
        if self._has_failed():
            self._look_at = 0

    def is_failing(self) -> bool:
        if time.monotonic() >= self._look_at and self._looking.acquire(blocking=False):
            try:
                with suppress(UnavailableError):  # it is logged, and what was known stands
                    self._look()
            finally:
                self._look_at = time.monotonic() + LOOK_EVERY_S
                self._looking.release()
        return self._has_failed()

    def _has_failed(self) -> bool:
        return self._is_marked or self._counts[0] != self._counts[1]

    def _look(self) -> None:
        failures = self.failures
        with self._transaction(False) as connection:
            self._is_marked = bool(connection.scalar(select(write_health.c.is_failing)))
        if self._has_failed():
            with self._transaction(True) as connection:  # random, so that it cannot be compressed
                connection.execute(update(write_health).values(ballast=random.randbytes(_TRIAL_BYTES)))
            with self._transaction(True) as connection:
                connection.execute(update(write_health).values(ballast=None, is_failing=False))
            self._is_marked, self._counts[1] = False, failures
            _log.warning("The database accepts writes again.")
