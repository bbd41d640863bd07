"""Arrivals' standings, alerts, approvals and events; restrictions; inputs stored once; and pruning."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

_SERIAL = sa.BigInteger().with_variant(sa.Integer, "sqlite")
_ID, _NAME, _SECONDS = sa.String(32), sa.String(64), sa.BigInteger
_NOT_PRUNING = "NOT EXISTS (SELECT 1 FROM prunings WHERE is_running)"


def _columns(nullable: bool = False, **types: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name, kind in types.items()]


def _serial() -> sa.Column[int]:
    return sa.Column("id", _SERIAL, primary_key=True)


def _arrival_id(**options: Any) -> sa.Column[str]:
    return sa.Column("arrival_id", _ID, sa.ForeignKey("arrivals.id"), nullable=False, **options)


def upgrade() -> None:
    op.create_table(
        "standings", _arrival_id(primary_key=True), *_columns(revision=sa.BigInteger, standing=sa.LargeBinary)
    )
    op.create_table("inputs", sa.Column("digest", _ID, primary_key=True), *_columns(content=sa.LargeBinary))
    op.create_table(
        "input_uses",
        sa.Column("digest", _ID, primary_key=True),
        *_columns(first_assessment_id=sa.BigInteger, last_assessment_id=sa.BigInteger),
    )
    op.create_table(
        "approvals",
        _serial(),
        _arrival_id(index=True),
        *_columns(assessment_id=sa.BigInteger, name=sa.String(200), time_s=_SECONDS),
        *_columns(nullable=True, key_name=_NAME),
    )
    op.create_table(
        "alerts",
        _serial(),
        _arrival_id(index=True),
        *_columns(code=sa.String(40), message=sa.Text, raised_s=_SECONDS),
        sa.Column("acknowledged_s", _SECONDS, index=True),
        *_columns(nullable=True, ended_s=_SECONDS, acknowledged_by=sa.String(200), key_name=_NAME),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "events",
        _serial(),
        *_columns(type=sa.String(40), time_s=_SECONDS, port=_NAME, data=sa.JSON),
        *_columns(nullable=True, arrival_id=_ID),
        sa.Index("events_by_arrival", "arrival_id", "id"),
        sqlite_autoincrement=True,
    )
    op.create_table(
        "restrictions",
        sa.Column("id", _ID, primary_key=True),
        sa.Column("port", _NAME, nullable=False, index=True),
        *_columns(document=sa.JSON, posted_s=_SECONDS),
        *_columns(nullable=True, end_s=_SECONDS, posted_by=_NAME, withdrawn_s=_SECONDS, withdrawn_by=_NAME),
    )
    op.create_table(
        "port_setups",
        sa.Column("port", _NAME, primary_key=True),
        *_columns(digest=_NAME, started_ns=sa.BigInteger, document=sa.LargeBinary),
    )
    op.create_table(
        "prunings",
        _serial(),
        *_columns(time_s=_SECONDS, port=_NAME, before_s=_SECONDS, archive=sa.Text, is_running=sa.Boolean),
    )
    _guard_the_audit_trail()


def _guard_the_audit_trail() -> None:
    """A row may be deleted only by a transaction that has entered itself in `prunings`."""
    if op.get_bind().dialect.name == "sqlite":
        for table in ("assessments", "inputs", "approvals"):
            for action, condition in (("update", ""), ("delete", f"WHEN {_NOT_PRUNING}")):
                op.execute(f"DROP TRIGGER IF EXISTS {table}_no_{action}")
                op.execute(
                    f"CREATE TRIGGER {table}_no_{action} BEFORE {action} ON {table} {condition} "
                    f"BEGIN SELECT RAISE(ABORT, '{table} are append-only'); END"
                )
        return
    op.execute(
        "CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN "
        f"IF TG_OP <> 'DELETE' OR {_NOT_PRUNING} THEN "
        "RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' are append-only'; END IF; RETURN NULL; END $$"
    )
    for table in ("inputs", "approvals"):
        op.execute(
            f"CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
