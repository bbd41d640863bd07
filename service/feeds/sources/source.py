"""What all sources share: handing a file to the desk, keeping their progress, and backing off."""

import logging
import re
import time
import traceback
from abc import ABC, abstractmethod
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from service.desk.desk import Desk
from service.desk.series.forecasts import CLOCK_SLACK_S
from service.errors import RefusedError
from service.feeds.http import OutsideError, without_secrets
from service.feeds.lease import Lease, back_off_s
from service.schemas.base import Document
from service.schemas.fields import UNPRINTABLE
from service.schemas.port.feeds import Feed
from service.schemas.times import unix_s
from service.store import feeds as store
from service.store.series.holdings import FEED_KEY
from ship_models.findings import InvalidInputError

FIRST_RETRY_S = 60
LONGEST_RETRY_S = 900
OUR_FAULT = "Keelroom failed to process the data. The server's log gives the cause."
_log = logging.getLogger("keelroom")


class FeedBatch(NamedTuple):
    """What one try brought."""

    newest_s: float
    stale_s: float
    warnings: tuple[str, ...] = ()


class FeedSource(ABC):
    def __init__(self, feed: Feed, desk: Desk) -> None:
        self.feed, self.desk = feed, desk
        self.progress = store.Progress()
        self.warnings: tuple[str, ...] = ()
        self._key_name = FEED_KEY + feed.id

    @abstractmethod
    def fetch(self, shift: Lease) -> FeedBatch | None:
        """One try. None if nothing is new."""

    def close(self) -> None:  # noqa: B027
        """Let go of what stays open between tries."""

    def pause_s(self) -> float:
        """From the start of one good try to the next."""
        return self.feed.every_s

    def enrol(self) -> None:
        self.progress = store.enrol(self.desk.database, self.feed)

    def run(self, shift: Lease) -> None:
        self.enrol()
        try:
            while shift.is_on():
                shift.rest(self.try_once(shift))
        finally:
            self.close()

    def try_once(self, shift: Lease) -> float:
        """Returns how long to wait before the next."""
        began, self.progress = time.monotonic(), self.progress.as_of(self.desk.clock())
        try:
            haul = self.fetch(shift)
        except (OutsideError, RefusedError, InvalidInputError) as error:
            return max(self._failed(shift, str(error)), getattr(error, "retry_after_s", 0))
        except Exception:
            _log.error("The feed %s had an internal error: %s", self.feed.id, self._discreet(traceback.format_exc()))
            return self._failed(shift, OUR_FAULT)
        if shift.is_on():
            self._succeeded(haul)
        return self.pause_s() - (time.monotonic() - began)

    def upload(self, data: bytes, written_s: float | None = None, options: Document | None = None) -> FeedBatch:
        """`written_s` dates a forecast, so that an old file is not taken for a new one."""
        feed, now_s = replace(self.feed, upload=self.feed.upload | (options or {})), self.desk.clock()
        send = partial(self.desk.upload_forecast, str(feed.port), feed.kind, data, key_name=self._key_name)
        if feed.measured:
            reply = send(feed.upload, measured=True)
        else:
            query = feed.upload | ({"issued": min(written_s, now_s)} if written_s else {})
            # A file that lies wholly in the past is taken for measurements, which a forecast that has run out is not.
            trial = send(query | {"dry_run": True})
            last_s = unix_s(trial["to"])
            if "forecast" not in trial["stored_as"] and self._was_a_forecast(last_s, written_s):
                return FeedBatch(last_s, last_s)
            reply = send(query)
        warnings = tuple(self._discreet(warning["message"]) for warning in reply["warnings"])
        if "forecast" in reply["stored_as"]:
            return FeedBatch(unix_s(reply["to"]), unix_s(reply["to"]), warnings)
        newest_s = min(unix_s(reply["to"]), now_s)
        return FeedBatch(newest_s, newest_s + feed.stale_after_s, warnings)

    def _was_a_forecast(self, last_s: float, written_s: float | None) -> bool:
        was_written_before = written_s is not None and last_s > written_s + CLOCK_SLACK_S
        came_as_one = int(last_s) == self.progress.newest_s == self.progress.stale_s
        return self.feed.measured is False or was_written_before or came_as_one

    def _succeeded(self, haul: FeedBatch | None) -> None:
        if self.progress.failures:
            _log.warning("The feed %s works again.", self.feed.id)
        progress = self.progress._replace(failures=0, message=None, succeeded_s=int(self.desk.clock()))
        if haul:
            progress = progress._replace(newest_s=int(haul.newest_s), stale_s=int(haul.stale_s))
            self._pass_on(haul.warnings)
        self._keep(progress)

    def _pass_on(self, warnings: tuple[str, ...]) -> None:
        """Nobody reads a feed's replies, so their warnings go to the log: once, and not again with other figures."""
        told = {re.sub(r"\d+", "", warning) for warning in self.warnings}
        for warning in warnings:
            if re.sub(r"\d+", "", warning) not in told:
                _log.warning("The feed %s: %s", self.feed.id, warning)
        self.warnings = warnings

    def _failed(self, shift: Lease, message: str) -> float:
        if not shift.is_on():  # the next holder of the lease reports the feed's state
            return 0
        message = self._printable(message)
        _log.warning("The feed %s failed: %s", self.feed.id, message)
        self._keep(self.progress._replace(failures=self.progress.failures + 1, message=message))
        return self.retry_s()

    def retry_s(self) -> float:
        first_s = min(self.feed.every_s, FIRST_RETRY_S)
        return back_off_s(self.progress.failures, first_s, min(16 * first_s, LONGEST_RETRY_S))

    def _keep(self, progress: store.Progress) -> None:
        self.progress = progress
        store.keep_progress(self.desk.database, self.feed.id, progress)

    def _printable(self, message: str) -> str:
        return UNPRINTABLE.sub(" ", self._discreet(message))[:500]

    def _discreet(self, text: str) -> str:
        return without_secrets(text, self.feed.url or self.feed.base_url, self.feed.key)
