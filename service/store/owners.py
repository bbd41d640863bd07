"""Which port a stored record belongs to."""

from sqlalchemy import Table, select

from service.store.audit.assessments import LARGEST_ID
from service.store.database import Database
from service.store.tables.arrivals import alerts, arrivals, assessments


def port_of_arrival(database: Database, arrival_id: str) -> str | None:
    if not (arrival_id.isascii() and arrival_id.isalnum()):
        return None
    with database.reading() as connection:
        return connection.execute(select(arrivals.c.port).where(arrivals.c.id == arrival_id)).scalar()


def port_of_assessment(database: Database, assessment_id: int) -> str | None:
    return _port_of(database, assessments, assessment_id)


def port_of_alert(database: Database, alert_id: int) -> str | None:
    return _port_of(database, alerts, alert_id)


def _port_of(database: Database, table: Table, row_id: int) -> str | None:
    query = select(arrivals.c.port).where(arrivals.c.id == table.c.arrival_id, table.c.id == min(row_id, LARGEST_ID))
    with database.reading() as connection:
        return connection.execute(query).scalar()
