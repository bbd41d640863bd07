"""How the feeds are doing, for the board and the metrics."""

from service.schemas.replies.port.feeds import FeedReply, FeedState
from service.schemas.times import iso
from service.store.database import Database
from service.store.feeds import FeedRecord, Progress, feed_records

HANDOVER_S = 5
"""A feed is without a holder this long when it passes from one process to another."""


def feed_status(database: Database, port_id: str, now_s: float) -> list[FeedReply]:
    """The port's own feeds, and those of AIS that name no port."""
    return [_reply(record, now_s) for record in feed_records(database) if record.port in (port_id, None)]


def state_of(progress: Progress, now_s: float, unattended_s: float = 0) -> tuple[FeedState, str | None]:
    if unattended_s > HANDOVER_S:
        return "stopped", "No process runs this feed."
    if progress.failures:
        return "failing", progress.message
    if progress.newest_s is None or progress.stale_s is None:
        return "waiting", None
    if now_s > progress.stale_s:
        return "stale", f"Its data ends at {iso(progress.newest_s)}."
    return "ok", None


def _reply(record: FeedRecord, now_s: float) -> FeedReply:
    progress, (state, message) = record.progress, state_of(record.progress, now_s, record.unattended_s)
    reply: FeedReply = {
        "id": record.id,
        "source": record.source,
        "kind": record.kind,
        "state": state,
        "failures": progress.failures,
    }
    if message:
        reply["message"] = message
    if progress.succeeded_s is not None:
        reply["last_success"] = iso(progress.succeeded_s)
    if progress.newest_s is not None:
        reply["newest"] = iso(progress.newest_s)
    return reply
