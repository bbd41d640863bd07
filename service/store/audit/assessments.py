"""Assessments and their approvals."""

from collections.abc import Collection
from functools import partial
from typing import NamedTuple

from sqlalchemy import Connection, insert, select, update

from service.errors import NotFoundError
from service.schemas.base import Document
from service.schemas.replies.traffic.arrivals import AssessmentSummaryReply
from service.store.audit.inputs import joined, keep_parts, read_part, split
from service.store.database import Database
from service.store.tables.arrivals import approvals, arrivals, assessments

LARGEST_ID = 2**63 - 1


class NewAssessment(NamedTuple):
    basis: str
    valid_until_s: int
    summary: AssessmentSummaryReply
    record: Document
    """Its inputs, whose large parts are in `parts`, and its result."""
    parts: dict[str, bytes]

    @classmethod
    def of(
        cls, basis: str, valid_until_s: float, summary: AssessmentSummaryReply, inputs: Document, result: object
    ) -> "NewAssessment":
        parts: dict[str, bytes] = {}
        record = {"inputs": {key: split(value, parts) for key, value in inputs.items()}, "result": result}
        return cls(basis, int(valid_until_s), summary, record, parts)


class AssessmentRecord(NamedTuple):
    arrival_id: str
    summary: AssessmentSummaryReply
    inputs: Document
    result: Document


class Approval(NamedTuple):
    assessment_id: int
    name: str
    key_name: str | None
    time_s: int


def add_assessment(connection: Connection, arrival_id: str, new: NewAssessment) -> AssessmentSummaryReply:
    """It becomes the arrival's current assessment. Returns its summary, with its id."""
    summary = {key: value for key, value in new.summary.items() if key != "id"}
    row = insert(assessments).values(
        arrival_id=arrival_id, basis=new.basis, valid_until_s=new.valid_until_s, summary=summary, record=new.record
    )
    assessment_id = connection.execute(row.returning(assessments.c.id)).scalar_one()
    keep_parts(connection, new.parts, assessment_id)
    connection.execute(update(arrivals).where(arrivals.c.id == arrival_id).values(assessment_id=assessment_id))
    return {**new.summary, "id": assessment_id}


def summary_of(assessment_id: int, stored: Document) -> AssessmentSummaryReply:
    """The first release recorded no doubts."""
    return {"id": assessment_id, **stored, "doubts": stored.get("doubts", [])}  # type: ignore[typeddict-item]


def list_assessments(
    database: Database, arrival_id: str, before: int | None, limit: int
) -> list[AssessmentSummaryReply]:
    """The newest first."""
    these = (assessments.c.arrival_id == arrival_id) & (assessments.c.id < (before or LARGEST_ID))
    query = select(assessments.c.id, assessments.c.summary).where(these).order_by(assessments.c.id.desc()).limit(limit)
    with database.reading() as connection:
        return [summary_of(*row) for row in connection.execute(query)]


def find_assessment(database: Database, assessment_id: int) -> AssessmentRecord:
    query = select(assessments.c.arrival_id, assessments.c.summary, assessments.c.record)
    with database.reading() as connection:
        row = connection.execute(query.where(assessments.c.id == min(assessment_id, LARGEST_ID))).first()
        if row is None:
            raise NotFoundError(f"There is no assessment {assessment_id}.")
        inputs = joined(row.record["inputs"], partial(read_part, connection))
    return AssessmentRecord(row.arrival_id, summary_of(assessment_id, row.summary), inputs, row.record["result"])


def add_approval(connection: Connection, arrival_id: str, approval: Approval) -> None:
    connection.execute(insert(approvals).values(arrival_id=arrival_id, **approval._asdict()))


def approvals_of(database: Database, arrival_id: str, assessment_ids: Collection[int]) -> list[Approval]:
    query = select(*(approvals.c[name] for name in Approval._fields)).order_by(approvals.c.id)
    query = query.where(approvals.c.arrival_id == arrival_id, approvals.c.assessment_id.in_(assessment_ids))
    with database.reading() as connection:
        return [Approval(*row) for row in connection.execute(query)]
