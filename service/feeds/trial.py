"""Tries each feed and webhook once. The data goes through every check of an upload, in a temporary database."""

import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import NamedTuple

from service.desk.desk import Desk
from service.desk.feed_status import state_of
from service.feeds.file import read_feeds_file
from service.feeds.http import OutsideError
from service.feeds.lease import Lease
from service.feeds.runner import source_for
from service.feeds.webhooks import send_test
from service.schemas.port.feeds import AIS, Feed, Webhook
from service.schemas.times import iso
from service.settings import Settings

LISTENING_S = 15.0


class TrialResult(NamedTuple):
    id: str
    state: str
    detail: str
    warnings: tuple[str, ...] = ()


def try_each(settings: Settings) -> list[TrialResult]:
    with tempfile.TemporaryDirectory(prefix="keelroom-check-") as folder, ThreadPoolExecutor(16) as pool:
        desk = Desk(replace(settings, database_url=f"sqlite:///{folder}/check.db", migrate=True), time.time)
        file = read_feeds_file(settings.feeds_file, desk.ports)
        desk.database.prepare()
        tries = [pool.submit(_try_feed, feed, desk) for feed in file.feeds]
        tries += [pool.submit(_try_webhook, webhook) for webhook in file.webhooks]
        outcomes = [each.result() for each in tries]
        desk.database.close()
    return outcomes


def _try_feed(feed: Feed, desk: Desk) -> TrialResult:
    source = source_for(replace(feed, timeout_s=min(feed.timeout_s, LISTENING_S)) if feed.kind == AIS else feed, desk)
    source.enrol()
    source.try_once(Lease(lambda: True))
    source.close()
    state, message = state_of(source.progress, desk.clock())
    newest_s = source.progress.newest_s
    detail = message or (f"The data runs until {iso(newest_s)}." if newest_s else "There is no file to read yet.")
    return TrialResult(feed.id, state, detail, source.warnings)


def _try_webhook(webhook: Webhook) -> TrialResult:
    try:
        send_test(webhook)
    except OutsideError as error:
        return TrialResult(webhook.id, "failing", str(error))
    return TrialResult(webhook.id, "ok", "The receiver accepted a test message.")
