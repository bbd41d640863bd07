"""Arrivals and their assessments. The two are always written together."""

from typing import Any, NamedTuple

from sqlalchemy import Connection, Row, insert, select, tuple_, update
from sqlalchemy.exc import IntegrityError

from service.errors import NotFoundError
from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import arrivals, assessments

LARGEST_ID = 2**63 - 1


class Assessment(NamedTuple):
    """It holds while what it was made from, its `basis`, is unchanged, and until `valid_until_s`."""

    basis: str
    valid_until_s: int
    summary: Document


class Arrival(NamedTuple):
    id: str
    version: int
    status: str
    port: str
    eta_s: int
    document: Document
    request_key: str | None
    request_digest: str
    assessment_id: int | None = None
    assessment: Assessment | None = None


_WITH_ASSESSMENT = select(arrivals, assessments.c.basis, assessments.c.valid_until_s, assessments.c.summary).join(
    assessments, assessments.c.id == arrivals.c.assessment_id
)


def _arrival(row: Row[Any]) -> Arrival:
    return Arrival._make((*row[:-3], Assessment._make(row[-3:])))


def _columns(arrival: Arrival) -> Document:
    return {name: value for name, value in arrival._asdict().items() if name != "assessment"}


def find_arrival(database: Database, arrival_id: str) -> Arrival:
    with database.reading() as connection:
        row = (
            connection.execute(_WITH_ASSESSMENT.where(arrivals.c.id == arrival_id)).first()
            if arrival_id.isalnum()
            else None
        )
    if row is None:
        raise NotFoundError("There is no such arrival.")
    return _arrival(row)


def find_by_request(database: Database, request_key: str) -> Arrival | None:
    with database.reading() as connection:
        row = connection.execute(_WITH_ASSESSMENT.where(arrivals.c.request_key == request_key)).first()
    return _arrival(row) if row else None


def list_arrivals(
    database: Database,
    port_id: str | None,
    status: str | None,
    after: tuple[int, str] | None = None,
    limit: int | None = None,
) -> list[Arrival]:
    """By ETA. `after` is the ETA and id of the last one on the page before."""
    query = _WITH_ASSESSMENT.order_by(arrivals.c.eta_s, arrivals.c.id).limit(limit)
    if port_id:
        query = query.where(arrivals.c.port == port_id)
    if status:
        query = query.where(arrivals.c.status == status)
    if after:
        query = query.where(tuple_(arrivals.c.eta_s, arrivals.c.id) > after)
    with database.reading() as connection:
        return [_arrival(row) for row in connection.execute(query)]


def add_arrival(database: Database, arrival: Arrival, assessment: Assessment, record: Document) -> Arrival | None:
    """None if the same request has just been stored by someone else."""
    try:
        with database.writing() as connection:
            connection.execute(insert(arrivals).values(_columns(arrival)))
            return _append(connection, arrival, assessment, record)
    except IntegrityError:
        return None


def replace_arrival(
    database: Database, before: Arrival, after: Arrival, assessment: Assessment, record: Document
) -> Arrival | None:
    """None if someone else came first. An amendment yields only to another; a reassessment, to any change."""
    unchanged = (arrivals.c.id == before.id) & (arrivals.c.version == before.version)
    if after.version == before.version:
        unchanged &= arrivals.c.assessment_id == before.assessment_id
    with database.writing() as connection:
        if not connection.execute(update(arrivals).where(unchanged).values(_columns(after))).rowcount:
            return None
        return _append(connection, after, assessment, record)


def _append(connection: Connection, arrival: Arrival, assessment: Assessment, record: Document) -> Arrival:
    row = insert(assessments).values(arrival_id=arrival.id, record=record, **assessment._asdict())
    assessment_id = connection.execute(row.returning(assessments.c.id)).scalar_one()
    connection.execute(update(arrivals).where(arrivals.c.id == arrival.id).values(assessment_id=assessment_id))
    return arrival._replace(assessment_id=assessment_id, assessment=assessment)


def list_assessments(database: Database, arrival_id: str, before: int | None, limit: int) -> list[Document]:
    """Summaries, the newest first."""
    these = (assessments.c.arrival_id == arrival_id) & (assessments.c.id < (before or LARGEST_ID))
    query = select(assessments.c.id, assessments.c.summary).where(these).order_by(assessments.c.id.desc()).limit(limit)
    with database.reading() as connection:
        return [{"id": assessment_id, **summary} for assessment_id, summary in connection.execute(query)]


def find_assessment(database: Database, assessment_id: int) -> Document:
    """The summary with the full inputs and result."""
    query = select(assessments.c.arrival_id, assessments.c.summary, assessments.c.record)
    with database.reading() as connection:
        row = connection.execute(query.where(assessments.c.id == min(assessment_id, LARGEST_ID))).first()
    if row is None:
        raise NotFoundError(f"There is no assessment {assessment_id}.")
    return {"id": assessment_id, "arrival_id": row.arrival_id, **row.summary, **row.record}
