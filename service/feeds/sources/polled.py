"""A source that is asked over HTTP: an agency, or any address."""

import math

from service.errors import RefusedError, UnavailableError
from service.feeds.http import HttpRequest, OutsideError, exchange
from service.feeds.lease import Lease
from service.feeds.sources.agencies import AGENCIES
from service.feeds.sources.source import FeedBatch, FeedSource
from ship_models.findings import InvalidInputError

OVERLAP_H = 6
"""Readings come late, and are revised."""
LONGEST_CATCHING_UP_H = 8 * 24
"""The correction of a tide by its gauge looks back a week."""


class Polled(FeedSource):
    _etag: str | None = None
    _was_refused = False

    def fetch(self, shift: Lease) -> FeedBatch | None:
        ask = self._ask()
        if self._etag and ask.body is None:
            ask = ask._replace(headers={**ask.headers, "If-None-Match": self._etag})
        answer = exchange(ask, self.feed.timeout_s)
        if not shift.is_on() or (answer.status == 304 and self._etag):
            return None
        if answer.status not in (200, 203, 204):
            complaint = " ".join(answer.body[:4096].decode(errors="replace").split())
            is_page = complaint.startswith("<")
            raise OutsideError(f"HTTP {answer.status}. {'' if is_page else complaint}".strip(), answer.retry_after_s)
        if not answer.body.strip():
            raise OutsideError("The reply is empty: it has no data for this period.")
        try:
            haul = self.upload(answer.body, answer.time_s("Last-Modified"))
        except (RefusedError, InvalidInputError) as error:
            self._was_refused = not self._was_refused and not isinstance(error, UnavailableError)
            raise
        etag = answer.headers.get("ETag", "")
        self._etag, self._was_refused = etag if etag.isascii() else None, False
        return haul

    def _ask(self) -> HttpRequest:
        feed, now_s = self.feed, self.desk.clock()
        if feed.source in AGENCIES:
            return AGENCIES[feed.source].ask(feed, now_s, self._hours_back(now_s))
        if not feed.key:
            return HttpRequest(feed.url)
        return HttpRequest(
            feed.url, {feed.key_header: feed.key} if feed.key_header else {"Authorization": f"Bearer {feed.key}"}
        )

    def _hours_back(self, now_s: float) -> int:
        """Far enough to fill an outage. If that is refused, the next try is short: one bad old row must not block."""
        if not self.feed.measured or self._was_refused:
            return OVERLAP_H
        missed_h = math.floor((now_s - (self.progress.newest_s or 0)) / 3600)
        return min(OVERLAP_H + max(missed_h, 0), LONGEST_CATCHING_UP_H)
