"""Finding what is past a port's retention period, reading it out, and removing it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from sqlalchemy import ColumnElement, Connection, Table, delete, exists, func, insert, select, update

from service.schemas.base import Document
from service.schemas.stored.arrivals import OPEN
from service.schemas.times import unix_s
from service.store.audit.inputs import joined, read_part
from service.store.database import Database
from service.store.events import writing_in_turn
from service.store.tables import arrivals as tables
from service.store.tables.arrivals import arrivals, assessments, events, input_uses, inputs, prunings, restrictions

BATCH = 500
"""Rows to a transaction, so that the service can write in between."""
_OF_AN_ARRIVAL = (tables.approvals, tables.alerts, tables.standings, assessments)


class Expired(NamedTuple):
    arrival_ids: Sequence[str]
    event_ids: Sequence[int]
    restriction_ids: Sequence[str]


def expired(database: Database, port_id: str, before_s: float) -> Expired:
    """An arrival is removed whole, once it is closed or cancelled and both that time and its ETA are old enough."""
    # SQLite would hand out the highest id again, so the assessment that has it stays.
    newest = select(func.max(assessments.c.id)).scalar_subquery() if database.is_sqlite else 0
    ended = select(arrivals.c.id, assessments.c.summary).join(assessments, assessments.c.id == arrivals.c.assessment_id)
    ended = ended.where(arrivals.c.port == port_id, arrivals.c.status != OPEN, arrivals.c.eta_s < int(before_s))
    told = select(events.c.id).where(events.c.port == port_id, events.c.time_s < int(before_s)).order_by(events.c.id)
    has_ended = (restrictions.c.end_s < int(before_s)) | (restrictions.c.withdrawn_s < int(before_s))
    with database.reading() as connection:
        rows = connection.execute(ended.where(arrivals.c.assessment_id != newest).order_by(arrivals.c.assessment_id))
        return Expired(
            [arrival_id for arrival_id, summary in rows if unix_s(summary["time"]) < before_s],
            connection.scalars(told).all(),
            connection.scalars(select(restrictions.c.id).where(restrictions.c.port == port_id, has_ended)).all(),
        )


def rows_of(database: Database, old: Expired) -> Iterator[tuple[str, Document]]:
    """Each row with its table's name. An input comes once, before the first assessment that needs it."""
    given: set[str] = set()
    for arrival_id in old.arrival_ids:
        with database.reading() as connection:
            rows = _rows(connection, arrivals, arrivals.c.id == arrival_id)
            for table in _OF_AN_ARRIVAL:
                rows += _rows(connection, table, table.c.arrival_id == arrival_id)
            parts = _parts_in(connection, [row["record"]["inputs"] for _, row in rows if "record" in row], given)
        yield from ((inputs.name, {"digest": digest, "content": content}) for digest, content in parts.items())
        yield from rows
    for table, ids in _batches(old):
        with database.reading() as connection:
            rows = _rows(connection, table, table.c.id.in_(ids))
        yield from rows


def remove(database: Database, old: Expired, port_id: str, before_s: float, archive: str, now_s: float) -> None:
    entry = insert(prunings).values(
        time_s=int(now_s), port=port_id, before_s=int(before_s), archive=archive, is_running=False
    )
    with database.writing() as connection:
        pruning_id = connection.execute(entry.returning(prunings.c.id)).scalar_one()
    for arrival_id in old.arrival_ids:
        with _pruning(database, pruning_id) as connection:
            for table in _OF_AN_ARRIVAL:
                connection.execute(delete(table).where(table.c.arrival_id == arrival_id))
            connection.execute(delete(arrivals).where(arrivals.c.id == arrival_id))
    for table, ids in _batches(old):
        with database.writing() as connection:
            connection.execute(delete(table).where(table.c.id.in_(ids)))
    users = assessments.c.id.between(input_uses.c.first_assessment_id, input_uses.c.last_assessment_id)
    while True:
        with _pruning(database, pruning_id) as connection:
            unused = connection.scalars(select(input_uses.c.digest).where(~exists().where(users)).limit(BATCH)).all()
            for table in (input_uses, inputs):
                connection.execute(delete(table).where(table.c.digest.in_(unused)))
        if len(unused) < BATCH:
            return


@contextmanager
def _pruning(database: Database, pruning_id: int) -> Iterator[Connection]:
    """The audit trail's triggers let this transaction delete, and no other, since no other sees the flag."""
    flag = update(prunings).where(prunings.c.id == pruning_id)
    with writing_in_turn(database) as connection:
        connection.execute(flag.values(is_running=True))
        yield connection
        connection.execute(flag.values(is_running=False))


def _batches(old: Expired) -> Iterator[tuple[Table, Sequence[Any]]]:
    for table, ids in ((events, old.event_ids), (restrictions, old.restriction_ids)):
        yield from ((table, ids[first : first + BATCH]) for first in range(0, len(ids), BATCH))


def _rows(connection: Connection, table: Table, condition: ColumnElement[bool]) -> list[tuple[str, Document]]:
    found = connection.execute(select(table).where(condition).order_by(*table.primary_key))
    return [(table.name, row._asdict()) for row in found]


def _parts_in(connection: Connection, documents: list[Document], given: set[str]) -> Document:
    parts: Document = {}

    def part(digest: str) -> Any:
        if digest in given:
            return {}
        given.add(digest)
        parts[digest] = read_part(connection, digest)
        return parts[digest]

    joined(documents, part)
    return parts
