"""Feeds and webhooks."""

from alembic import op
from sqlalchemy import BigInteger, Column, Double, ForeignKey, Integer, LargeBinary, String, Text

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "leases",
        Column("duty", String(200), primary_key=True),
        Column("holder", String(32), nullable=False),
        Column("until_s", Double, nullable=False),
    )
    op.create_table(
        "feeds",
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
    op.create_table(
        "feed_files",
        Column("feed_id", String(128), ForeignKey("feeds.id", ondelete="CASCADE"), primary_key=True),
        Column("stamp", String(64), primary_key=True),
    )
    op.create_table(
        "webhook_receivers",
        Column("id", String(128), primary_key=True),
        Column("last_event_id", BigInteger, nullable=False),
    )
    op.create_table(
        "webhook_deliveries",
        Column("receiver_id", String(128), ForeignKey("webhook_receivers.id", ondelete="CASCADE"), primary_key=True),
        Column("event_id", BigInteger, primary_key=True, autoincrement=False),
        Column("subject", String(64), nullable=False),
        Column("time_s", BigInteger, nullable=False),
        Column("message_id", String(64), nullable=False),
        Column("body", LargeBinary, nullable=False),
    )
    op.create_index("webhook_deliveries_by_subject", "webhook_deliveries", ["receiver_id", "subject", "event_id"])
