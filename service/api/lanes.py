"""Keeps long calculations from taking every thread of a worker, or all of its memory."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from service.errors import UnavailableError


class Lane:
    """A few requests run, some more wait with their bodies unread, and the rest are told to come back."""

    def __init__(self, running: int, waiting: int) -> None:
        self._running = threading.Semaphore(running)
        self._admitted = threading.Semaphore(running + waiting)

    @contextmanager
    def turn(self) -> Iterator[None]:
        if not self._admitted.acquire(blocking=False):
            raise UnavailableError("Too many long calculations are waiting. Try again shortly.")
        try:
            with self._running:
                yield
        finally:
            self._admitted.release()


def new_lanes() -> dict[str, Lane]:
    """Together they hold fewer than a worker's 32 threads, so that single checks and /healthz always find one."""
    return {"batches": Lane(running=1, waiting=7), "plans": Lane(running=2, waiting=16)}
