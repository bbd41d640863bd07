"""The table of access keys."""

from sqlalchemy import (
    BigInteger,
    Column,
    String,
    Table,
)

from service.store.tables.base import metadata

access_keys = Table(
    "access_keys",
    metadata,
    Column("name", String(64), primary_key=True),
    Column("role", String(16), nullable=False),
    Column("digest", String(64), nullable=False, unique=True),
    Column("created_s", BigInteger, nullable=False),
    Column("revoked_s", BigInteger),
    Column("port", String(64)),
)
