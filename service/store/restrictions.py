"""Temporary restrictions. One that is withdrawn stays on record."""

from typing import NamedTuple

from sqlalchemy import Connection, insert, select, update

from service.errors import NotFoundError
from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import restrictions


class StoredRestriction(NamedTuple):
    id: str
    port: str
    end_s: int | None
    document: Document
    posted_s: int
    posted_by: str | None
    withdrawn_s: int | None = None
    withdrawn_by: str | None = None


def add_restriction(connection: Connection, restriction: StoredRestriction) -> None:
    connection.execute(insert(restrictions).values(restriction._asdict()))


def find_restriction(connection: Connection, port_id: str, restriction_id: str) -> StoredRestriction:
    query = select(restrictions).where(restrictions.c.port == port_id, restrictions.c.id == restriction_id)
    row = connection.execute(query).first() if restriction_id.isascii() and restriction_id.isalnum() else None
    if row is None:
        raise NotFoundError("This port has no such restriction.")
    return StoredRestriction(*row)


def withdraw(connection: Connection, restriction_id: str, key_name: str | None, now_s: float) -> StoredRestriction:
    row = update(restrictions).where(restrictions.c.id == restriction_id)
    row = row.values(withdrawn_s=int(now_s), withdrawn_by=key_name)
    return StoredRestriction._make(connection.execute(row.returning(restrictions)).one())


def list_restrictions(database: Database, port_id: str, in_force_after_s: float | None) -> list[StoredRestriction]:
    """As they were posted. Without a time, also those that have ended or been withdrawn."""
    query = select(restrictions).where(restrictions.c.port == port_id)
    if in_force_after_s is not None:
        has_not_ended = restrictions.c.end_s.is_(None) | (restrictions.c.end_s >= int(in_force_after_s))
        query = query.where(restrictions.c.withdrawn_s.is_(None), has_not_ended)
    with database.reading() as connection:
        rows = connection.execute(query.order_by(restrictions.c.posted_s, restrictions.c.id))
        return [StoredRestriction(*row) for row in rows]
