"""The tables of arrivals: their state, their audit trail, their events, and what AIS says of them."""

from sqlalchemy import JSON, BigInteger, Boolean, Column, ForeignKey, Index, Integer, LargeBinary, String, Table, Text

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

standings = Table(
    "standings",
    metadata,
    Column("arrival_id", String(32), ForeignKey("arrivals.id"), primary_key=True),
    Column("revision", BigInteger, nullable=False),
    Column("standing", PackedJson, nullable=False),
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

inputs = Table(
    "inputs",
    metadata,
    Column("digest", String(32), primary_key=True),
    Column("content", LargeBinary, nullable=False),
)

# Apart from `inputs`, so that using a depth grid again does not write it again.
input_uses = Table(
    "input_uses",
    metadata,
    Column("digest", String(32), primary_key=True),
    Column("first_assessment_id", BigInteger, nullable=False),
    Column("last_assessment_id", BigInteger, nullable=False),
)

approvals = Table(
    "approvals",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("arrival_id", String(32), ForeignKey("arrivals.id"), nullable=False, index=True),
    Column("assessment_id", BigInteger, nullable=False),
    Column("name", String(200), nullable=False),
    Column("key_name", String(64)),
    Column("time_s", BigInteger, nullable=False),
)

alerts = Table(
    "alerts",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("arrival_id", String(32), ForeignKey("arrivals.id"), nullable=False, index=True),
    Column("code", String(40), nullable=False),
    Column("message", Text, nullable=False),
    Column("raised_s", BigInteger, nullable=False),
    Column("ended_s", BigInteger),
    Column("acknowledged_s", BigInteger, index=True),
    Column("acknowledged_by", String(200)),
    Column("key_name", String(64)),
    sqlite_autoincrement=True,
)

events = Table(
    "events",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("type", String(40), nullable=False),
    Column("time_s", BigInteger, nullable=False),
    Column("port", String(64), nullable=False),
    Column("arrival_id", String(32)),
    Column("data", JSON, nullable=False),
    Index("events_by_arrival", "arrival_id", "id"),
    sqlite_autoincrement=True,
)

restrictions = Table(
    "restrictions",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("port", String(64), nullable=False, index=True),
    Column("end_s", BigInteger),
    Column("document", JSON, nullable=False),
    Column("posted_s", BigInteger, nullable=False),
    Column("posted_by", String(64)),
    Column("withdrawn_s", BigInteger),
    Column("withdrawn_by", String(64)),
)

port_setups = Table(
    "port_setups",
    metadata,
    Column("port", String(64), primary_key=True),
    Column("digest", String(64), nullable=False),
    Column("started_ns", BigInteger, nullable=False),
    Column("document", PackedJson, nullable=False),
)

prunings = Table(
    "prunings",
    metadata,
    Column("id", SERIAL, primary_key=True),
    Column("time_s", BigInteger, nullable=False),
    Column("port", String(64), nullable=False),
    Column("before_s", BigInteger, nullable=False),
    Column("archive", Text, nullable=False),
    Column("is_running", Boolean, nullable=False),
)

ais_reports = Table(
    "ais_reports",
    metadata,
    Column("mmsi", Integer, primary_key=True, autoincrement=False),
    Column("part", String(16), primary_key=True),
    Column("imo", Integer, index=True),
    Column("time_s", BigInteger, nullable=False, index=True),
    Column("document", JSON, nullable=False),
    Column("port", String(64), primary_key=True, server_default=""),
)
