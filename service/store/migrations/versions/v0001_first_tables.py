"""The first tables, with the triggers that keep the audit trail append-only."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _required(**types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in types.items()]


def upgrade() -> None:
    serial, seconds, name = sa.BigInteger().with_variant(sa.Integer, "sqlite"), sa.BigInteger, sa.String(64)
    op.create_table(
        "access_keys",
        *_required(name=name, role=sa.String(16), digest=name, created_s=seconds),
        sa.Column("revoked_s", seconds),
        sa.PrimaryKeyConstraint("name"),
        sa.UniqueConstraint("digest"),
    )
    op.create_table(
        "forecast_issues",
        sa.Column("id", serial, primary_key=True),
        *_required(port=name, kind=sa.String(16), gauge=name),
        *_required(issued_s=seconds, received_s=seconds, first_s=seconds, last_s=seconds),
        sa.Column("key_name", name),
        *_required(series=sa.LargeBinary),
        sa.Index("forecast_issues_by_series", "port", "kind", "gauge", "last_s", "first_s", "issued_s"),
    )
    op.create_table(
        "arrivals",
        sa.Column("id", sa.String(32), primary_key=True),
        *_required(version=sa.Integer, status=sa.String(16), port=name, eta_s=seconds, document=sa.JSON),
        sa.Column("request_key", sa.String(80), unique=True),
        *_required(request_digest=name),
        sa.Column("assessment_id", sa.BigInteger),
        sa.Index("arrivals_by_eta", "status", "port", "eta_s", "id"),
    )
    op.create_table(
        "assessments",
        sa.Column("id", serial, primary_key=True),
        sa.Column("arrival_id", sa.String(32), sa.ForeignKey("arrivals.id"), nullable=False),
        *_required(basis=name, valid_until_s=seconds, summary=sa.JSON, record=sa.LargeBinary),
        sa.Index("assessments_by_arrival", "arrival_id", "id"),
    )
    op.create_table(
        "ais_reports",
        sa.Column("mmsi", sa.Integer, primary_key=True, autoincrement=False),
        sa.Column("part", sa.String(16), primary_key=True),
        sa.Column("imo", sa.Integer, index=True),
        sa.Column("time_s", seconds, nullable=False, index=True),
        *_required(document=sa.JSON),
    )
    if op.get_bind().dialect.name == "sqlite":
        for action in ("UPDATE", "DELETE"):
            op.execute(
                f"CREATE TRIGGER assessments_no_{action.lower()} BEFORE {action} ON assessments "
                "BEGIN SELECT RAISE(ABORT, 'assessments are append-only'); END"
            )
    else:
        op.execute(
            "CREATE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS "
            "$$ BEGIN RAISE EXCEPTION 'assessments are append-only'; END $$"
        )
        op.execute(
            "CREATE TRIGGER assessments_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON assessments "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
