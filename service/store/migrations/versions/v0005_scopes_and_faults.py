"""Keys and AIS reports for one port, readings from a wrong clock, and the mark of a failed write."""

from alembic import op
from sqlalchemy import JSON, BigInteger, Boolean, Column, Integer, LargeBinary, String

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.add_column("access_keys", Column("port", String(64)))
    op.add_column("readings", Column("is_misdated", Boolean))
    op.create_table(
        "write_health",
        Column("is_failing", Boolean, nullable=False),
        Column("ballast", LargeBinary),
    )
    op.execute("INSERT INTO write_health (is_failing) VALUES (false)")

    # SQLite cannot change a primary key, so the table is built anew.
    op.create_table(
        "ais_reports_by_port",
        Column("mmsi", Integer, primary_key=True, autoincrement=False),
        Column("part", String(16), primary_key=True),
        Column("imo", Integer),
        Column("time_s", BigInteger, nullable=False),
        Column("document", JSON, nullable=False),
        Column("port", String(64), primary_key=True, server_default=""),
    )
    columns = "mmsi, part, imo, time_s, document"
    op.execute(f"INSERT INTO ais_reports_by_port ({columns}) SELECT {columns} FROM ais_reports")
    op.drop_table("ais_reports")
    op.rename_table("ais_reports_by_port", "ais_reports")
    for name in ("imo", "time_s"):
        op.create_index(f"ix_ais_reports_{name}", "ais_reports", [name])
