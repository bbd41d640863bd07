"""Which series a port has, and whether one has changed."""

from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, insert, select, update

from service.sea.series import Series, SeriesId
from service.store.database import Database, take_turn
from service.store.tables import series as tables

FEED_KEY = "feed:"
"""A feed uploads under this and its id."""


class SeriesKey(NamedTuple):
    """`gauge` is the place: a gauge, a station, or empty for the weather of the whole port."""

    port: str
    kind: str
    gauge: str = ""

    @property
    def source(self) -> SeriesId:
        return SeriesId(self.kind, self.gauge)

    def within(self, table: Table) -> tuple[ColumnElement[bool], ...]:
        place = table.c["place" if "place" in table.c else "gauge"]
        return table.c.port == self.port, table.c.kind == self.kind, place == self.gauge


class SeriesHeader(NamedTuple):
    """`uploads` only grows, so it tells whether anything has changed. `key_name` made the last."""

    key: SeriesKey
    is_measured: bool
    uploads: int
    issued_s: int
    first_s: int
    last_s: int
    key_name: str | None


def holdings(database: Database, port_id: str) -> list[SeriesHeader]:
    table = tables.holdings
    with database.reading() as connection:
        rows = connection.execute(select(table).where(table.c.port == port_id)).all()
    return sorted(SeriesHeader(SeriesKey(*row[:3]), *row[3:]) for row in rows)


def lock_series(connection: Connection, key: SeriesKey) -> None:
    """Uploads to one series take turns."""
    take_turn(connection, "series " + " ".join(key))


def count_upload(
    connection: Connection,
    key: SeriesKey,
    is_measured: bool,
    series: Series,
    issued_s: float,
    key_name: str | None,
    now_s: float,
    last_s: int | None = None,
) -> None:
    """`last_s` is where the stored rows end, if some have been set aside."""
    table = tables.holdings
    this = *key.within(table), table.c.is_measured == is_measured
    issued, first, last = int(issued_s), int(series.time_s[0]), int(series.time_s[-1])
    if held := connection.execute(select(table).where(*this)).first():
        if is_measured and (held.key_name or "").startswith(FEED_KEY) and not (key_name or "").startswith(FEED_KEY):
            key_name = held.key_name  # an upload by hand must not end the watch on a feed that has gone silent
        times = {
            "issued_s": max(min(held.issued_s, int(now_s)), issued),
            "first_s": min(held.first_s, first),
            "last_s": max(held.last_s, last) if last_s is None else last_s,
        }
        connection.execute(update(table).where(*this).values(uploads=held.uploads + 1, key_name=key_name, **times))
    else:
        connection.execute(insert(table).values((*key, is_measured, 1, issued, first, last, key_name)))
