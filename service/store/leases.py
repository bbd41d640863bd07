"""Which process does which duty. A lease that is not renewed runs out, and another process takes it."""

import time
from collections.abc import Collection

from sqlalchemy import Connection, insert, select, update

from service.store.database import Database, take_turn
from service.store.tables.feeds import leases


def _now_s(connection: Connection) -> float:
    """Replicas' clocks may differ, so leases go by the database's."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def seconds_left(connection: Connection) -> dict[str, float]:
    """By duty; negative for a lease that has run out."""
    now_s = _now_s(connection)
    return {duty: until_s - now_s for duty, until_s in connection.execute(select(leases.c.duty, leases.c.until_s))}


def any_free(database: Database, duties: Collection[str]) -> bool:
    with database.reading() as connection:
        left_s = seconds_left(connection)
    return any(left_s.get(duty, 0) <= 0 for duty in duties)


def claim(database: Database, holder: str, duties: Collection[str], lease_s: float) -> set[str]:
    """Renews the holder's leases and takes the free ones. Returns those that it then holds."""
    with database.writing() as connection:
        take_turn(connection, "leases")
        now_s = _now_s(connection)
        for duty in set(duties) - set(connection.scalars(select(leases.c.duty))):
            connection.execute(insert(leases).values(duty=duty, holder=holder, until_s=now_s))
        open_to_us = leases.c.duty.in_(duties) & ((leases.c.holder == holder) | (leases.c.until_s <= now_s))
        connection.execute(update(leases).where(open_to_us).values(holder=holder, until_s=now_s + lease_s))
        return set(connection.scalars(select(leases.c.duty).where(leases.c.holder == holder)))


def release(database: Database, holder: str) -> None:
    with database.writing() as connection:
        take_turn(connection, "leases")
        connection.execute(update(leases).where(leases.c.holder == holder).values(until_s=_now_s(connection)))
