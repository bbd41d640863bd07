"""Alerts. One is over when its cause has passed and an operator has acknowledged it."""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, insert, select, update

from service.errors import NotFoundError
from service.schemas.base import Document
from service.store.audit.assessments import LARGEST_ID
from service.store.database import Database
from service.store.tables.arrivals import alerts, arrivals
from ship_models.findings import Notice

MOST_WAITING = 200
"""Where nobody acknowledges alerts, the board must not grow with them."""
_IS_NOT_OVER = alerts.c.ended_s.is_(None) | alerts.c.acknowledged_s.is_(None)


class StoredAlert(NamedTuple):
    id: int
    arrival_id: str
    code: str
    message: str
    raised_s: int
    ended_s: int | None
    acknowledged_s: int | None
    acknowledged_by: str | None
    key_name: str | None


def set_alerts(
    connection: Connection,
    arrival_id: str,
    present: Sequence[Notice],
    now_s: float,
    is_news: Callable[[StoredAlert], bool],
) -> list[StoredAlert]:
    """Make these the arrival's active alerts, and return those that are to be announced.

    `is_news` is asked of an ended alert whose cause has returned. If it is, and was acknowledged, a new one is raised.
    """
    wanted = alerts.c.ended_s.is_(None) | alerts.c.code.in_([alert.code for alert in present])
    latest = {each.code: each for each in _where(connection, (alerts.c.arrival_id == arrival_id) & wanted)}
    for code in latest.keys() - {alert.code for alert in present}:
        connection.execute(update(alerts).where(alerts.c.id == latest[code].id).values(ended_s=int(now_s)))
    raised = []
    for code, message, *_ in present:
        before = latest.get(code)
        is_announced = before is None or (before.ended_s is not None and is_news(before))
        if before is None or (is_announced and before.acknowledged_s is not None):
            row = insert(alerts).values(arrival_id=arrival_id, code=code, message=message, raised_s=int(now_s))
            raised.append(StoredAlert._make(connection.execute(row.returning(alerts)).one()))
        elif before.ended_s is not None or before.message != message:
            connection.execute(update(alerts).where(alerts.c.id == before.id).values(message=message, ended_s=None))
            if is_announced:
                raised.append(before._replace(message=message, ended_s=None))
    return raised


def alerts_of(database: Database, arrival_ids: Collection[str], over_too: bool = False) -> list[StoredAlert]:
    """The oldest first."""
    if not arrival_ids:
        return []
    theirs = alerts.c.arrival_id.in_(arrival_ids)
    with database.reading() as connection:
        return _where(connection, theirs if over_too else theirs & _IS_NOT_OVER)


def unacknowledged(database: Database, port_id: str) -> list[tuple[StoredAlert, Document]]:
    """Each with its arrival's document, whether the arrival is open or not. The oldest first, of the newest so many."""
    query = select(alerts, arrivals.c.document).join(arrivals).order_by(alerts.c.id.desc()).limit(MOST_WAITING)
    with database.reading() as connection:
        rows = connection.execute(query.where(alerts.c.acknowledged_s.is_(None), arrivals.c.port == port_id))
        return [(StoredAlert(*row[:-1]), row.document) for row in rows][::-1]


def find_alert(connection: Connection, alert_id: int) -> tuple[StoredAlert, str]:
    """With the id of its port."""
    query = select(alerts, arrivals.c.port).join(arrivals).where(alerts.c.id == min(alert_id, LARGEST_ID))
    row = connection.execute(query).first()
    if row is None:
        raise NotFoundError(f"There is no alert {alert_id}.")
    return StoredAlert(*row[:-1]), row.port


def acknowledge(
    connection: Connection, alert_id: int, name: str | None, key_name: str | None, now_s: float
) -> StoredAlert:
    row = update(alerts).where(alerts.c.id == alert_id)
    row = row.values(acknowledged_s=int(now_s), acknowledged_by=name or key_name, key_name=key_name)
    return StoredAlert._make(connection.execute(row.returning(alerts)).one())


def _where(connection: Connection, condition: ColumnElement[bool]) -> list[StoredAlert]:
    return [StoredAlert(*row) for row in connection.execute(select(alerts).where(condition).order_by(alerts.c.id))]
