"""Measurements, stored apart from forecasts; how each forecast was read; and one row for each series."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def _series() -> list[sa.Column[Any]]:
    sizes = {"port": 64, "kind": 16, "place": 64}
    return [sa.Column(name, sa.String(size), primary_key=True) for name, size in sizes.items()]


def upgrade() -> None:
    added: dict[str, Any] = {
        "is_dated": sa.Boolean(),
        "is_astronomical": sa.Boolean(),
        "gauge_link": sa.JSON(),
        "caveats": sa.JSON(),
    }
    for name, kind in added.items():
        op.add_column("forecast_issues", sa.Column(name, kind))
    op.create_table(
        "readings",
        *_series(),
        sa.Column("time_s", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("figures", sa.JSON, nullable=False),
        sa.Column("gauge_offset_m", sa.Double),
        sa.Column("received_s", sa.BigInteger, nullable=False),
        sa.Column("key_name", sa.String(64)),
    )
    op.create_table(
        "series_holdings",
        *_series(),
        sa.Column("is_measured", sa.Boolean, primary_key=True),
        *(sa.Column(name, sa.BigInteger, nullable=False) for name in ("uploads", "issued_s", "first_s", "last_s")),
        sa.Column("key_name", sa.String(64)),
    )
    op.execute(
        "INSERT INTO series_holdings (port, kind, place, is_measured, uploads, issued_s, first_s, last_s) "
        "SELECT port, kind, gauge, FALSE, count(*), max(issued_s), min(first_s), max(last_s) "
        "FROM forecast_issues GROUP BY port, kind, gauge"
    )
