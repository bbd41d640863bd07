"""Each receiver's queue. Events are its outbox: they are copied here in order, and stay until they are accepted."""

import secrets
from collections.abc import Callable
from typing import NamedTuple

from sqlalchemy import delete, func, insert, select, update

from service.store.database import Database, take_turn
from service.store.events import Event, events_after
from service.store.leases import seconds_left
from service.store.tables.arrivals import events
from service.store.tables.feeds import deliveries, leases, receivers

_AT_ONCE = 500


class Delivery(NamedTuple):
    event_id: int
    subject: str
    """The arrival's id, or the port's. The messages of one subject go in order."""
    message_id: str
    body: bytes


class Backlog(NamedTuple):
    receiver_id: str
    waiting: int
    oldest_s: int | None
    unattended_s: float


def duty_of(receiver_id: str) -> str:
    return f"webhook:{receiver_id}"


def enrol(database: Database, receiver_id: str, since_s: float) -> None:
    """A receiver that is not known yet gets the events from `since_s` on."""
    with database.writing() as connection:
        take_turn(connection, "webhooks")
        if connection.scalar(select(receivers.c.id).where(receivers.c.id == receiver_id)) is None:
            before = select(events.c.id).where(events.c.time_s < int(since_s)).order_by(events.c.id.desc()).limit(1)
            connection.execute(insert(receivers).values(id=receiver_id, last_event_id=connection.scalar(before) or 0))


def enqueue(database: Database, receiver_id: str, port_id: str | None, body_of: Callable[[Event], bytes]) -> None:
    ours = receivers.c.id == receiver_id
    with database.reading() as connection:
        last_id = connection.execute(select(receivers.c.last_event_id).where(ours)).scalar_one()
    if not (news := events_after(database, last_id, _AT_ONCE)):
        return
    rows = [
        {
            "receiver_id": receiver_id,
            "event_id": event.id,
            "subject": event.arrival_id or event.port,
            "time_s": event.time_s,
            # A restored database uses event ids again, and a receiver would drop those as repeats.
            "message_id": f"evt_{event.id}_{secrets.token_hex(8)}",
            "body": body_of(event),
        }
        for event in news
        if port_id in (None, event.port)
    ]
    move_on = update(receivers).where(ours, receivers.c.last_event_id == last_id).values(last_event_id=news[-1].id)
    with database.writing() as connection:
        if connection.execute(move_on).rowcount and rows:
            connection.execute(insert(deliveries), rows)


def first_of_each_subject(database: Database, receiver_id: str) -> list[Delivery]:
    """The oldest first."""
    ours = deliveries.c.receiver_id == receiver_id
    firsts = select(func.min(deliveries.c.event_id)).where(ours).group_by(deliveries.c.subject)
    query = select(*deliveries.c[Delivery._fields]).where(ours, deliveries.c.event_id.in_(firsts))
    with database.reading() as connection:
        return [Delivery(*row) for row in connection.execute(query.order_by(deliveries.c.event_id))]


def delivered(database: Database, receiver_id: str, event_id: int) -> None:
    with database.writing() as connection:
        connection.execute(
            delete(deliveries).where(deliveries.c.receiver_id == receiver_id, deliveries.c.event_id == event_id)
        )


def backlogs(database: Database) -> list[Backlog]:
    """Events that are not queued yet count too, or a receiver that no process serves would look well."""
    found = []
    with database.reading() as connection:
        left_s = seconds_left(connection)
        for receiver_id, last_id in connection.execute(select(receivers).order_by(receivers.c.id)).all():
            queued = select(func.count(), func.min(deliveries.c.time_s)).where(deliveries.c.receiver_id == receiver_id)
            unseen = select(func.count(), func.min(events.c.time_s)).where(events.c.id > last_id)
            counts, times_s = zip(*(connection.execute(query).one() for query in (queued, unseen)), strict=True)
            oldest_s = min((time_s for time_s in times_s if time_s is not None), default=None)
            found.append(Backlog(receiver_id, sum(counts), oldest_s, -left_s.get(duty_of(receiver_id), 0)))
    return found


def forget(database: Database, receiver_id: str) -> None:
    with database.writing() as connection:
        connection.execute(delete(receivers).where(receivers.c.id == receiver_id))
        connection.execute(delete(leases).where(leases.c.duty == duty_of(receiver_id)))
