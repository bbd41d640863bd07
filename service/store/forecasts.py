"""Forecasts. Each upload is kept whole, and they are laid over each other when read."""

from functools import reduce
from typing import NamedTuple

import numpy as np
from sqlalchemy import func, insert, select

from service.sea.series import Series
from service.store.database import Database
from service.store.tables.series import forecast_issues as issues


class SeriesKey(NamedTuple):
    """`gauge` is empty for the weather."""

    port: str
    kind: str
    gauge: str = ""


class Holding(NamedTuple):
    """What is stored of one series. `uploads` only grows, so it tells whether anything has changed."""

    key: SeriesKey
    uploads: int
    issued_s: int
    first_s: int
    last_s: int


def add_issue(
    database: Database, key: SeriesKey, series: Series, issued_s: float, now_s: float, key_name: str | None
) -> None:
    times = {"issued_s": issued_s, "received_s": now_s, "first_s": series.time_s[0], "last_s": series.time_s[-1]}
    packed = {name: values.tolist() for name, values in {"time_s": series.time_s, **series.columns}.items()}
    row = key._asdict() | {name: int(value) for name, value in times.items()} | {"key_name": key_name, "series": packed}
    with database.writing() as connection:
        connection.execute(insert(issues).values(row))


def holdings(database: Database, port_id: str) -> list[Holding]:
    series = issues.c.kind, issues.c.gauge
    totals = func.count(), func.max(issues.c.issued_s), func.min(issues.c.first_s), func.max(issues.c.last_s)
    with database.reading() as connection:
        rows = connection.execute(
            select(*series, *totals).where(issues.c.port == port_id).group_by(*series).order_by(*series)
        )
        return [Holding(SeriesKey(port_id, kind, gauge), *figures) for kind, gauge, *figures in rows]


def stored_series(database: Database, key: SeriesKey, start_s: float, end_s: float, max_gap_s: float) -> Series:
    """For each time, the latest issue that covers it."""
    query = (
        select(issues.c.id, issues.c.first_s, issues.c.last_s)
        .where(issues.c.port == key.port, issues.c.kind == key.kind, issues.c.gauge == key.gauge)
        .where(issues.c.last_s >= int(start_s - max_gap_s), issues.c.first_s <= int(end_s + max_gap_s))
        .order_by(issues.c.issued_s.desc(), issues.c.id.desc())
    )
    newest_first: list[Series] = []
    covered: list[tuple[float, float]] = []
    with database.reading() as connection:
        for issue_id, first_s, last_s in connection.execute(query).all():
            # Most older issues lie wholly under a newer one, and need not be unpacked.
            if any(
                a <= max(first_s, start_s) and min(last_s, end_s) <= b
                for a, b in covered
                if a <= last_s and first_s <= b
            ):
                continue
            packed = connection.execute(select(issues.c.series).where(issues.c.id == issue_id)).scalar_one()
            columns = {name: np.array(values, dtype=float) for name, values in packed.items()}
            newest_first.append(Series(columns.pop("time_s"), columns).around(start_s, end_s, rows_beyond=2))
            covered += zip(*newest_first[-1].claims(max_gap_s), strict=True)
    if not newest_first:
        return Series.empty(key.kind)
    return reduce(lambda older, newer: older.overlaid(newer, max_gap_s), reversed(newest_first))
