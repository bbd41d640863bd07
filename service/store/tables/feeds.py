"""The tables of feeds and webhooks."""

from sqlalchemy import BigInteger, Column, Double, ForeignKey, Index, Integer, LargeBinary, String, Table, Text

from service.store.tables.base import metadata

leases = Table(
    "leases",
    metadata,
    Column("duty", String(200), primary_key=True),
    Column("holder", String(32), nullable=False),
    Column("until_s", Double, nullable=False),
)

feeds = Table(
    "feeds",
    metadata,
    Column("id", String(128), primary_key=True),
    Column("port", String(64)),
    Column("source", String(32), nullable=False),
    Column("kind", String(16), nullable=False),
    Column("stale_after_s", Double, nullable=False),
    Column("failures", Integer, nullable=False),
    Column("message", Text),
    Column("succeeded_s", BigInteger),
    Column("newest_s", BigInteger),
    Column("stale_s", BigInteger),
)

feed_files = Table(
    "feed_files",
    metadata,
    Column("feed_id", String(128), ForeignKey("feeds.id", ondelete="CASCADE"), primary_key=True),
    Column("stamp", String(64), primary_key=True),
)

receivers = Table(
    "webhook_receivers",
    metadata,
    Column("id", String(128), primary_key=True),
    Column("last_event_id", BigInteger, nullable=False),
)

deliveries = Table(
    "webhook_deliveries",
    metadata,
    Column("receiver_id", String(128), ForeignKey("webhook_receivers.id", ondelete="CASCADE"), primary_key=True),
    Column("event_id", BigInteger, primary_key=True, autoincrement=False),
    Column("subject", String(64), nullable=False),
    Column("time_s", BigInteger, nullable=False),
    Column("message_id", String(64), nullable=False),
    Column("body", LargeBinary, nullable=False),
    Index("webhook_deliveries_by_subject", "receiver_id", "subject", "event_id"),
)
