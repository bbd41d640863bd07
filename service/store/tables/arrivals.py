"""The tables of arrivals, their assessments, and what AIS says of them."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    ForeignKey,
    Index,
    Integer,
    String,
    Table,
)

from service.store.tables.base import SERIAL, PackedJson, metadata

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
