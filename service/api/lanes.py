"""Keeps long calculations from taking every thread of a worker, or all of its memory."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from service.errors import UnavailableError

Result = TypeVar("Result")


class RequestQueue:
    """A few requests run, some more wait, and the rest get 503.

    They run on the queue's own threads. The allocator keeps freed memory by thread, so large arrays on each of a
    worker's threads in turn would add up.
    """

    def __init__(self, running: int, waiting: int) -> None:
        self._threads = ThreadPoolExecutor(running)
        self._admitted = threading.Semaphore(running + waiting)

    def run(self, work: Callable[[], Result]) -> Result:
        if not self._admitted.acquire(blocking=False):
            raise UnavailableError("Too many long calculations are waiting. Try again shortly.")
        try:
            return self._threads.submit(work).result()
        finally:
            self._admitted.release()


def new_lanes() -> dict[str, RequestQueue]:
    """What may raise an alarm has queues of its own, so that it never waits for a calculation.

    Together they hold fewer than a worker's 64 threads, so that single checks and /healthz always find one.
    """
    return {
        "ais": RequestQueue(running=2, waiting=14),
        "uploads": RequestQueue(running=1, waiting=7),
        "plans": RequestQueue(running=2, waiting=16),
        "calendars": RequestQueue(running=1, waiting=7),
        "batches": RequestQueue(running=1, waiting=7),
    }
