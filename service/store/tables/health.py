"""The table of the database's own health."""

from sqlalchemy import Boolean, Column, LargeBinary, Table

from service.store.tables.base import metadata

# Its one row is changed in place, which a full disk often still allows.
write_health = Table(
    "write_health",
    metadata,
    Column("is_failing", Boolean, nullable=False),
    Column("ballast", LargeBinary),
)
