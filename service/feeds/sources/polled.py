"""A source that is asked over HTTP: an agency, or any address."""

import logging
import math

from service.errors import RefusedError, UnavailableError
from service.feeds.http import HttpReply, HttpRequest, OutsideError, exchange
from service.feeds.lease import Lease
from service.feeds.sources.agencies import AGENCIES
from service.feeds.sources.source import FeedBatch, FeedSource
from service.schemas.base import Document
from ship_models.findings import InvalidInputError

OVERLAP_H = 6
"""Readings come late, and are revised."""
LONGEST_CATCHING_UP_H = 8 * 24
"""The correction of a tide by its gauge looks back a week."""
_FAILURES = (OutsideError, RefusedError, InvalidInputError)


class Polled(FeedSource):
    """A catch-up request may fail only because it is long, so the next one is short. The gap gets one more try."""

    _etag: str | None = None
    _long_one_failed = False
    _gap_from_s: float | None = None

    def fetch(self, shift: Lease) -> FeedBatch | None:
        if self._gap_from_s is not None:
            hours, self._gap_from_s = self._hours_back(self._gap_from_s), None
            try:
                return self._fetch(shift, hours)
            except _FAILURES as error:
                if getattr(error, "retry_after_s", 0):
                    raise
                message = "The feed %s cannot fetch the last %d hours, so a gap remains: %s"
                logging.getLogger("keelroom").warning(message, self.feed.id, hours, self._printable(str(error)))
        newest_s, is_short = self.progress.newest_s or 0, self._long_one_failed
        hours = OVERLAP_H if is_short else self._hours_back(newest_s)
        try:
            haul = self._fetch(shift, hours)
        except _FAILURES as error:
            self._long_one_failed = hours > OVERLAP_H and not isinstance(error, UnavailableError)
            raise
        self._long_one_failed, self._gap_from_s = False, newest_s if is_short else None
        return haul

    def _fetch(self, shift: Lease, hours_back: int) -> FeedBatch | None:
        ask = self._ask(hours_back)
        if self._etag and ask.body is None:
            ask = ask._replace(headers={**ask.headers, "If-None-Match": self._etag})
        answer = exchange(ask, self.feed.timeout_s)
        if answer.status == 304 and self._etag:
            return None
        body, options = _body_of(answer), self._options()
        if not shift.is_on():
            return None
        haul = self.upload(body, answer.time_s("Last-Modified"), options)
        etag = answer.headers.get("ETag", "")
        self._etag = etag if etag.isascii() else None
        return haul

    def _options(self) -> Document:
        agency = AGENCIES.get(self.feed.source)
        if agency is None or agency.describe is None:
            return {}
        ask, options_from = agency.describe
        return options_from(_body_of(exchange(ask(self.feed), self.feed.timeout_s)), self.feed)

    def _ask(self, hours_back: int) -> HttpRequest:
        feed = self.feed
        if feed.source in AGENCIES:
            return AGENCIES[feed.source].ask(feed, self.desk.clock(), hours_back)
        if not feed.key:
            return HttpRequest(feed.url)
        return HttpRequest(
            feed.url, {feed.key_header: feed.key} if feed.key_header else {"Authorization": f"Bearer {feed.key}"}
        )

    def _hours_back(self, newest_s: float) -> int:
        """Far enough to fill an outage."""
        if not self.feed.measured or self.feed.source not in AGENCIES:
            return OVERLAP_H
        missed_h = math.floor((self.desk.clock() - newest_s) / 3600)
        return min(OVERLAP_H + max(missed_h, 0), LONGEST_CATCHING_UP_H)


def _body_of(answer: HttpReply) -> bytes:
    if answer.status not in (200, 203, 204):
        complaint = " ".join(answer.body[:4096].decode(errors="replace").split())
        is_page = complaint.startswith("<")
        raise OutsideError(f"HTTP {answer.status}. {'' if is_page else complaint}".strip(), answer.retry_after_s)
    if not answer.body.strip():
        raise OutsideError("The reply is empty, so it has no data for this period.")
    return answer.body
