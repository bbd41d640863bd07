"""The tables of forecasts and measurements."""

from sqlalchemy import (
    BigInteger,
    Column,
    Index,
    String,
    Table,
)

from service.store.tables.base import SERIAL, PackedJson, metadata

forecast_issues = Table(
    "forecast_issues",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("port", String(64), nullable=False),
    Column("kind", String(16), nullable=False),
    Column("gauge", String(64), nullable=False),
    Column("issued_s", BigInteger, nullable=False),
    Column("received_s", BigInteger, nullable=False),
    Column("first_s", BigInteger, nullable=False),
    Column("last_s", BigInteger, nullable=False),
    Column("key_name", String(64)),
    Column("series", PackedJson, nullable=False),
    Index("forecast_issues_by_series", "port", "kind", "gauge", "last_s", "first_s", "issued_s"),
)
