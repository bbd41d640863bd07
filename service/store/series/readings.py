"""Measurements, a row for each. No forecast touches them, and one that is sent again costs nothing."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from service.allowances.elementary import Array
from service.schemas.base import Document
from service.sea.series import COLUMNS, OPTIONAL_COLUMNS, WORSE, Series
from service.store.database import Database
from service.store.series.holdings import SeriesKey, count_upload
from service.store.tables.series import readings

_AT_ONCE = 5000
_CLOCKS_AGREE_S = 10
_IN_FORCE = readings.c.is_misdated.is_(None)


class Measured(NamedTuple):
    """`may_improve` lets a row replace a stored one that is worse. Only what is known to be measured may."""

    series: Series
    gauge_offset_m: float | None
    may_improve: bool


def add_readings(connection: Connection, key: SeriesKey, new: Measured, now_s: float, key_name: str | None) -> int:
    """How many rows were new or revised."""
    series, leading = new.series, COLUMNS[key.kind][0]
    has_set_aside = _set_aside_the_future(connection, key, now_s)
    period = readings.c.time_s.between(int(series.time_s[0]), int(series.time_s[-1]))
    stored = {row.time_s: row for row in connection.execute(select(readings).where(*key.within(readings), period))}
    shared = {"port": key.port, "kind": key.kind, "place": key.gauge, "gauge_offset_m": new.gauge_offset_m}
    shared |= {"received_s": int(now_s), "key_name": key_name}
    rows = []
    for time_s, *values in zip(*(each.tolist() for each in (series.time_s, *series.columns.values())), strict=True):
        figures = {name: value for name, value in zip(series.columns, values, strict=True) if not math.isnan(value)}
        if (old := stored.get(int(time_s))) and not old.is_misdated:
            is_same = (old.figures, old.gauge_offset_m) == (figures, new.gauge_offset_m)
            if is_same or not (
                new.may_improve or WORSE.get(leading, 1) * (figures[leading] - old.figures[leading]) > 0
            ):
                continue
        rows.append(shared | {"time_s": int(time_s), "figures": figures})
    if revised := [{"at_s": row["time_s"]} for row in rows if row["time_s"] in stored]:
        connection.execute(
            delete(readings).where(*key.within(readings), readings.c.time_s == bindparam("at_s")), revised
        )
    if rows:
        connection.execute(insert(readings), rows)
    if rows or has_set_aside:
        newest = select(func.max(readings.c.time_s)).where(*key.within(readings), _IN_FORCE)
        last_s = connection.scalar(newest) if has_set_aside else None
        count_upload(connection, key, True, series, now_s, key_name, now_s, last_s)
    return len(rows)


def _set_aside_the_future(connection: Connection, key: SeriesKey, now_s: float) -> bool:
    """A reading that was both made and received in the future came while the clock was fast.

    It would pass for the newest, now or when its time comes. It is kept, and counts again if it is sent again.
    """
    ahead = readings.c.time_s > int(now_s), readings.c.received_s > int(now_s) + _CLOCKS_AGREE_S
    statement = update(readings).where(*key.within(readings), *ahead, _IN_FORCE).values(is_misdated=True)
    return connection.execute(statement).rowcount > 0


def readings_between(database: Database, key: SeriesKey, start_s: float, end_s: float) -> tuple[Series, Array]:
    """And the gauge's offset that was added to each, or NaN."""
    query = select(readings.c.time_s, readings.c.figures, readings.c.gauge_offset_m).order_by(readings.c.time_s)
    with database.reading() as connection:
        rows = connection.execute(
            query.where(*key.within(readings), _IN_FORCE, readings.c.time_s.between(int(start_s), int(end_s)))
        ).all()
    optional = [name for name in OPTIONAL_COLUMNS.get(key.kind, ()) if any(name in row[1] for row in rows)]
    columns = {
        name: np.array([row[1].get(name) for row in rows], dtype=float) for name in (*COLUMNS[key.kind], *optional)
    }
    return Series(np.array([row[0] for row in rows], dtype=float), columns), np.array(
        [row[2] for row in rows], dtype=float
    )


def prune_readings(database: Database, key: SeriesKey, before_s: float, keep: Callable[[list[Document]], None]) -> int:
    old = select(readings).where(*key.within(readings), readings.c.time_s < int(before_s)).order_by(readings.c.time_s)
    count = 0
    while True:
        with database.writing(may_pause=True) as connection:
            if not (rows := connection.execute(old.limit(_AT_ONCE)).all()):
                return count
            keep([{"table": readings.name, **row._asdict()} for row in rows])
            kept = readings.c.time_s.in_([row.time_s for row in rows])
            count += connection.execute(delete(readings).where(*key.within(readings), kept)).rowcount
