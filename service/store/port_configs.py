"""For each port, the port file that every replica uses for its assessments."""

from typing import NamedTuple

from sqlalchemy import select
from sqlalchemy.dialects import postgresql, sqlite

from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import port_setups


class Claim(NamedTuple):
    """The digest of a process's setup, and when that process started."""

    digest: str
    started_ns: int


def claim_in_force(database: Database, port_id: str) -> Claim | None:
    query = select(port_setups.c.digest, port_setups.c.started_ns).where(port_setups.c.port == port_id)
    with database.reading() as connection:
        row = connection.execute(query).first()
    return Claim(*row) if row else None


def document_in_force(database: Database, port_id: str) -> tuple[str, Document]:
    """With its digest. It is empty if the port has been removed."""
    query = select(port_setups.c.digest, port_setups.c.document).where(port_setups.c.port == port_id)
    with database.reading() as connection:
        digest, document = connection.execute(query).one()
    return digest, document


def replace_claim(database: Database, port_id: str, seen: Claim | None, claim: Claim, document: Document) -> bool:
    """False if the claim in force is no longer the one that was seen."""
    upsert = sqlite.insert(port_setups) if database.is_sqlite else postgresql.insert(port_setups)
    statement = upsert.values(port=port_id, document=document, **claim._asdict()).on_conflict_do_update(
        index_elements=["port"],
        set_={name: upsert.excluded[name] for name in ("digest", "started_ns", "document")},
        where=port_setups.c.started_ns == (seen.started_ns if seen else -1),
    )
    with database.writing() as connection:
        return connection.execute(statement.returning(port_setups.c.port)).first() is not None
