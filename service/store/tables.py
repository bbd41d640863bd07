"""The tables as they are today. Times are Unix seconds, because SQLite drops UTC offsets."""

import zlib
from typing import Any

import orjson
from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Dialect,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    String,
    Table,
)
from sqlalchemy.types import TypeDecorator

SERIAL = BigInteger().with_variant(Integer, "sqlite")
metadata = MetaData()


class PackedJson(TypeDecorator[Any]):
    """JSON compressed with zlib. An assessment shrinks to about a sixth."""

    impl = LargeBinary
    cache_ok = True

    def process_bind_param(self, value: Any, dialect: Dialect) -> bytes:
        return zlib.compress(orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY), 3)

    def process_result_value(self, value: Any, dialect: Dialect) -> Any:
        return orjson.loads(zlib.decompress(value))


access_keys = Table(
    "access_keys",
    metadata,
    Column("name", String(64), primary_key=True),
    Column("role", String(16), nullable=False),
    Column("digest", String(64), nullable=False, unique=True),
    Column("created_s", BigInteger, nullable=False),
    Column("revoked_s", BigInteger),
)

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

arrivals = Table(
    "arrivals",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("version", Integer, nullable=False),
    Column("status", String(16), nullable=False),
    Column("port", String(64), nullable=False),
    Column("eta_s", BigInteger, nullable=False),
    Column("document", JSON, nullable=False),
    Column("request_key", String(80), unique=True),
    Column("request_digest", String(64), nullable=False),
    Column("assessment_id", BigInteger),
    Index("arrivals_by_eta", "status", "port", "eta_s", "id"),
)

assessments = Table(
    "assessments",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("arrival_id", String(32), ForeignKey("arrivals.id"), nullable=False),
    Column("basis", String(64), nullable=False),
    Column("valid_until_s", BigInteger, nullable=False),
    Column("summary", JSON, nullable=False),
    Column("record", PackedJson, nullable=False),
    Index("assessments_by_arrival", "arrival_id", "id"),
)

ais_reports = Table(
    "ais_reports",
    metadata,
    Column("mmsi", Integer, primary_key=True, autoincrement=False),
    Column("part", String(16), primary_key=True),
    Column("imo", Integer, index=True),
    Column("time_s", BigInteger, nullable=False, index=True),
    Column("document", JSON, nullable=False),
)
