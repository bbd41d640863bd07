"""Doing one duty, for as long as its lease is held."""

import time
from collections.abc import Callable

_GLANCE_S = 0.25


class Lease:
    def __init__(self, is_on: Callable[[], bool]) -> None:
        self.is_on = is_on

    def rest(self, seconds: float) -> None:
        """It ends early with the lease."""
        until = time.monotonic() + seconds
        while self.is_on() and (left_s := until - time.monotonic()) > 0:
            time.sleep(min(left_s, _GLANCE_S))


def back_off_s(failures: int, first_s: float, longest_s: float) -> float:
    """Twice as long after each failure."""
    return min(first_s * 2.0 ** min(failures - 1, 30), longest_s)
