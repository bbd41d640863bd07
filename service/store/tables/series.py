"""The tables of forecasts and measurements."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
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
    Column("is_dated", Boolean),
    Column("is_astronomical", Boolean),
    Column("gauge_link", JSON(none_as_null=True)),
    Column("caveats", JSON(none_as_null=True)),
    Index("forecast_issues_by_series", "port", "kind", "gauge", "last_s", "first_s", "issued_s"),
)

readings = Table(
    "readings",
    metadata,
    Column("port", String(64), primary_key=True),
    Column("kind", String(16), primary_key=True),
    Column("place", String(64), primary_key=True),
    Column("time_s", BigInteger, primary_key=True, autoincrement=False),
    Column("figures", JSON, nullable=False),
    Column("gauge_offset_m", Double),
    Column("received_s", BigInteger, nullable=False),
    Column("key_name", String(64)),
    Column("is_misdated", Boolean),
)

# One row for each series, so that asking what has changed costs the same after a year as after a day.
holdings = Table(
    "series_holdings",
    metadata,
    Column("port", String(64), primary_key=True),
    Column("kind", String(16), primary_key=True),
    Column("place", String(64), primary_key=True),
    Column("is_measured", Boolean, primary_key=True),
    Column("uploads", BigInteger, nullable=False),
    Column("issued_s", BigInteger, nullable=False),
    Column("first_s", BigInteger, nullable=False),
    Column("last_s", BigInteger, nullable=False),
    Column("key_name", String(64)),
)
