"""Events. Each is written with the change that it tells of, and their ids become visible in order."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import Connection, func, insert, select

from service.store.database import Database, take_turn
from service.store.tables.arrivals import events


class Event(NamedTuple):
    id: int
    type: str
    time_s: int
    port: str
    arrival_id: str | None
    data: Mapping[str, Any]


@contextmanager
def writing_in_turn(database: Database) -> Iterator[Connection]:
    """A transaction that may add events.

    PostgreSQL hands out ids before the commit, so a reader could pass an id that is yet to appear. These transactions
    therefore run one at a time, as all of SQLite's do.
    """
    with database.writing() as connection:
        take_turn(connection, "events")
        yield connection


def add_events(
    connection: Connection,
    news: Iterable[tuple[str, Mapping[str, Any]]],
    time_s: float,
    port_id: str,
    arrival_id: str | None = None,
) -> None:
    """`news` has the type and the data of each. The connection must come from `writing_in_turn`."""
    for kind, data in news:
        row = {"type": kind, "time_s": int(time_s), "port": port_id, "arrival_id": arrival_id, "data": data}
        connection.execute(insert(events), row)


def events_after(
    database: Database, after_id: int, limit: int, port_id: str | None = None, arrival_id: str | None = None
) -> list[Event]:
    """The oldest first."""
    query = select(events).where(events.c.id > after_id).order_by(events.c.id).limit(limit)
    if port_id:
        query = query.where(events.c.port == port_id)
    if arrival_id:
        query = query.where(events.c.arrival_id == arrival_id)
    with database.reading() as connection:
        return [Event(*row) for row in connection.execute(query)]


def last_event_id(database: Database) -> int:
    with database.reading() as connection:
        return connection.execute(select(func.max(events.c.id))).scalar() or 0
