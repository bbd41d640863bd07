"""Measurements, a row for each. No forecast touches them, and one that is sent again costs nothing."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, bindparam, delete, func, insert, select, update

from service.allowances.elementary import Array
from service.schemas.base import Document
from service.sea.series import COLUMNS, OPTIONAL_COLUMNS, WORSE, Series, merged
from service.store.database import Database
from service.store.series.holdings import SeriesKey, count_upload
from service.store.tables.series import readings

_AT_ONCE = 5000
_CLOCKS_AGREE_S = 10
_IN_FORCE = readings.c.is_misdated.is_(None)
_IN_THE_PERIOD = (
    *(readings.c[name] == bindparam(name) for name in ("port", "kind", "place")),
    readings.c.time_s.between(bindparam("start"), bindparam("end")),
    _IN_FORCE,
)
_SINCE = (
    select(readings.c.time_s, readings.c.figures, readings.c.gauge_offset_m, readings.c.received_s)
    .where(*_IN_THE_PERIOD, readings.c.received_s >= bindparam("since"))
    .order_by(readings.c.time_s)
)
_OLDER = select(
    func.count(), *(func.coalesce(func.sum(readings.c[name]), 0) for name in ("received_s", "time_s"))
).where(*_IN_THE_PERIOD, readings.c.received_s < bindparam("since"))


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


class _Rows(NamedTuple):
    series: Series
    offset_m: Array
    received_s: Array


class Readings:
    """Reads only the rows that have come since it last read a series, where the rest are shown to be unchanged."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._last: dict[SeriesKey, _Rows] = {}

    def between(self, key: SeriesKey, start_s: float, end_s: float) -> tuple[Series, Array]:
        """And the gauge's offset that was added to each, or NaN."""
        period = {"port": key.port, "kind": key.kind, "place": key.gauge, "start": int(start_s), "end": int(end_s)}
        with self._database.reading() as connection:
            rows = self._brought_up_to_date(connection, key, period)
            rows = rows or _read(key.kind, connection.execute(_SINCE, period | {"since": -1}).all())
        self._last[key] = rows
        return rows.series, rows.offset_m

    def _brought_up_to_date(self, connection: Connection, key: SeriesKey, period: Document) -> _Rows | None:
        if (last := self._last.get(key)) is None or not len(last.series):
            return None
        since_s, time_s = int(last.received_s.max()), last.series.time_s
        kept = (last.received_s < since_s) & (time_s >= period["start"]) & (time_s <= period["end"])
        older = tuple(connection.execute(_OLDER, period | {"since": since_s}).one())
        if older != (kept.sum(), int(last.received_s[kept].sum()), int(time_s[kept].sum())):
            return None
        new = _read(key.kind, connection.execute(_SINCE, period | {"since": since_s}).all())
        series, order = merged(last.series.take(kept), new.series), np.append(time_s[kept], new.series.time_s).argsort()
        read = {
            name: values
            for name, values in series.columns.items()
            if name in COLUMNS[key.kind] or not np.isnan(values).all()
        }
        offset_m, received_s = (
            np.append(old[kept], added)[order] for old, added in zip(last[1:], new[1:], strict=True)
        )
        return _Rows(Series(series.time_s, read), offset_m, received_s)


def _read(kind: str, rows: Sequence[Sequence[Any]]) -> _Rows:
    optional = [name for name in OPTIONAL_COLUMNS.get(kind, ()) if any(name in row[1] for row in rows)]
    columns = {name: np.array([row[1].get(name) for row in rows], dtype=float) for name in (*COLUMNS[kind], *optional)}
    time_s, offset_m, received_s = (np.array([row[place] for row in rows], dtype=float) for place in (0, 2, 3))
    return _Rows(Series(time_s, columns), offset_m, received_s)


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
