"""Arrivals, and the state of each, which is written over and so does not grow."""

import zlib
from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from sqlalchemy import Connection, LargeBinary, Row, insert, select, tuple_, type_coerce, update

from service.errors import NotFoundError
from service.schemas.base import Document
from service.schemas.replies.traffic.arrivals import AssessmentSummaryReply
from service.schemas.stored.arrivals import OPEN, is_outward
from service.store.arrival_state import ArrivalState, read_state, state_document
from service.store.audit.assessments import summary_of
from service.store.database import Database
from service.store.tables.arrivals import ais_reports, arrivals, assessments, standings


class Arrival(NamedTuple):
    id: str
    version: int
    status: str
    port: str
    eta_s: int
    document: Document
    request_key: str | None
    request_digest: str
    assessment: AssessmentSummaryReply | None = None
    revision: int = 0
    """How often the arrival's state has been written."""
    assessed: ArrivalState | None = None
    """None for an arrival of the first release that has not been looked at since."""

    @property
    def is_outward(self) -> bool:
        return is_outward(self.document)

    @property
    def entered_s(self) -> float | None:
        return self.assessed.track.entered_s if self.assessed else None


_FEW_SHIPS = 50
_MMSI, _IMO = (arrivals.c.document[("ship", key)].as_integer() for key in ("mmsi", "imo"))
_OWN = Arrival._fields[:8]
_WHOLE = (
    select(*(arrivals.c[name] for name in _OWN), assessments.c.id.label("assessment_id"), assessments.c.summary)
    .add_columns(standings.c.revision, type_coerce(standings.c.standing, LargeBinary))
    .join(assessments, assessments.c.id == arrivals.c.assessment_id)
    .outerjoin(standings, standings.c.arrival_id == arrivals.c.id)
)


def _arrival(row: Row[Any]) -> Arrival:
    assessed = row.standing and read_state(zlib.decompress(row.standing))
    return Arrival._make((*row[:8], summary_of(row.assessment_id, row.summary), row.revision or 0, assessed))


def find_arrival(database: Database, arrival_id: str) -> Arrival:
    with database.reading() as connection:
        is_an_id = arrival_id.isascii() and arrival_id.isalnum()
        row = connection.execute(_WHOLE.where(arrivals.c.id == arrival_id)).first() if is_an_id else None
    if row is None:
        raise NotFoundError("There is no such arrival.")
    return _arrival(row)


def find_by_request(database: Database, request_key: str) -> Arrival | None:
    with database.reading() as connection:
        row = connection.execute(_WHOLE.where(arrivals.c.request_key == request_key)).first()
    return _arrival(row) if row else None


def list_arrivals(
    database: Database,
    port_id: str | None,
    status: str | None,
    after: tuple[int, str] | None = None,
    limit: int | None = None,
) -> list[Arrival]:
    """By ETA. `after` is the ETA and id of the last one on the page before."""
    query = _WHOLE.order_by(arrivals.c.eta_s, arrivals.c.id).limit(limit)
    if port_id:
        query = query.where(arrivals.c.port == port_id)
    if status:
        query = query.where(arrivals.c.status == status)
    if after:
        query = query.where(tuple_(arrivals.c.eta_s, arrivals.c.id) > after)
    with database.reading() as connection:
        return [_arrival(row) for row in connection.execute(query)]


def open_and_maybe_heard(database: Database, port_id: str | None, mmsis: Collection[int]) -> list[Arrival]:
    """By ETA: at least those that have one of these MMSIs, or an IMO number that AIS gives to one."""
    query = _WHOLE.where(arrivals.c.status == OPEN).order_by(arrivals.c.eta_s, arrivals.c.id)
    if port_id:
        query = query.where(arrivals.c.port == port_id)
    if len(mmsis) <= _FEW_SHIPS:
        query = query.where(_MMSI.in_(mmsis) | _IMO.in_(select(ais_reports.c.imo).where(ais_reports.c.mmsi.in_(mmsis))))
    with database.reading() as connection:
        return [_arrival(row) for row in connection.execute(query)]


def open_calls(database: Database, port_id: str, ships: Sequence[Document]) -> list[tuple[str, int, Document]]:
    """The id, ETA and document of at least the open arrivals of these ships, without the cost of their states."""
    query = select(arrivals.c.id, arrivals.c.eta_s, arrivals.c.document).order_by(arrivals.c.eta_s, arrivals.c.id)
    if len(ships) <= _FEW_SHIPS:
        mmsis, imos = ([ship[key] for ship in ships if key in ship] for key in ("mmsi", "imo"))
        query = query.where(_MMSI.in_(mmsis) | _IMO.in_(imos))
    with database.reading() as connection:
        rows = connection.execute(query.where(arrivals.c.status == OPEN, arrivals.c.port == port_id))
        return [(arrival_id, eta_s, document) for arrival_id, eta_s, document in rows]


def put_arrival(connection: Connection, before: Arrival | None, after: Arrival) -> bool:
    """Write the arrival and its state, unless another writer came first. The connection must have the turn."""
    columns = dict(zip(_OWN, after, strict=False))
    if before is None:
        if connection.execute(select(arrivals.c.id).where(arrivals.c.request_key == after.request_key)).first():
            return False
        connection.execute(insert(arrivals).values(columns))
    else:
        seen = select(arrivals.c.version, standings.c.revision).outerjoin(standings).where(arrivals.c.id == before.id)
        row = connection.execute(seen).first()
        if row is None or (row.version, row.revision or 0) != (before.version, before.revision):
            return False
        if after.version != before.version:
            connection.execute(update(arrivals).where(arrivals.c.id == after.id).values(columns))
    values = {"revision": after.revision, "standing": after.assessed and state_document(after.assessed)}
    if before and before.revision:
        connection.execute(update(standings).where(standings.c.arrival_id == after.id).values(values))
    else:
        connection.execute(insert(standings).values(arrival_id=after.id, **values))
    return True
