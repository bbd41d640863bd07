"""How each feed has fared. It is kept here so that every worker and replica can show it."""

from collections.abc import Collection
from typing import NamedTuple

from sqlalchemy import delete, insert, select, update

from service.schemas.port.feeds import Feed
from service.store.database import Database, take_turn
from service.store.leases import seconds_left
from service.store.tables.feeds import feed_files, feeds, leases


class Progress(NamedTuple):
    failures: int = 0
    """Failures in a row."""
    message: str | None = None
    succeeded_s: int | None = None
    newest_s: int | None = None
    stale_s: int | None = None
    """When its data will be too old, unless more comes."""

    def as_of(self, now_s: float) -> "Progress":
        """Readings cannot reach into the future. A forecast can, and is stale at its newest row."""
        if self.newest_s is None or self.stale_s is None or self.newest_s == self.stale_s:
            return self
        ahead_s = max(self.newest_s - int(now_s), 0)
        return self._replace(newest_s=self.newest_s - ahead_s, stale_s=self.stale_s - ahead_s)


class FeedRecord(NamedTuple):
    id: str
    port: str | None
    source: str
    kind: str
    stale_after_s: float
    """How old its newest reading may be."""
    progress: Progress
    unattended_s: float
    """Since its lease ran out; negative while a process holds it."""


def duty_of(feed_id: str) -> str:
    return f"feed:{feed_id}"


def enrol(database: Database, feed: Feed) -> Progress:
    """Returns how far the feed had come under its last holder."""
    named = {"port": feed.port, "source": feed.source, "kind": feed.kind, "stale_after_s": feed.stale_after_s}
    ours = feeds.c.id == feed.id
    with database.writing() as connection:
        take_turn(connection, "feeds")
        if not connection.execute(update(feeds).where(ours).values(named)).rowcount:
            connection.execute(insert(feeds).values(id=feed.id, failures=0, **named))
        return Progress(*connection.execute(select(*feeds.c[Progress._fields]).where(ours)).one())


def keep_progress(database: Database, feed_id: str, progress: Progress) -> None:
    with database.writing() as connection:
        connection.execute(update(feeds).where(feeds.c.id == feed_id).values(progress._asdict()))


def feed_records(database: Database) -> list[FeedRecord]:
    with database.reading() as connection:
        rows = connection.execute(select(feeds).order_by(feeds.c.id)).all()
        left_s = seconds_left(connection) if rows else {}
    return [
        FeedRecord(feed_id, port, source, kind, stale_after_s, Progress(*progress), -left_s.get(duty_of(feed_id), 0))
        for feed_id, port, source, kind, stale_after_s, *progress in rows
    ]


def forget(database: Database, feed_id: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(feeds).where(feeds.c.id == feed_id))
        connection.execute(delete(leases).where(leases.c.duty == duty_of(feed_id)))


def files_taken(database: Database, feed_id: str) -> set[str]:
    with database.reading() as connection:
        return set(connection.scalars(select(feed_files.c.stamp).where(feed_files.c.feed_id == feed_id)))


def note_files(database: Database, feed_id: str, taken: Collection[str] = (), gone: Collection[str] = ()) -> None:
    with database.writing() as connection:
        for stamp in (*taken, *gone):
            connection.execute(delete(feed_files).where(feed_files.c.feed_id == feed_id, feed_files.c.stamp == stamp))
        for stamp in taken:
            connection.execute(insert(feed_files).values(feed_id=feed_id, stamp=stamp))
