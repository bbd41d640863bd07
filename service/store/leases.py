"""Which process does which duty. A lease that is not renewed runs out, and another process takes it."""

import time
from collections.abc import Collection

from sqlalchemy import Connection, insert, select, update

from service.store.database import Database, take_turn
from service.store.tables.feeds import leases

LONGEST_LEASE_S = 61
"""A lease that ends later than this was written by a wrong clock, and counts as run out."""


def _now_s(connection: Connection) -> float:
    """Replicas' clocks may differ, so leases go by the database's."""
    if connection.dialect.name == "sqlite":
        return time.time()
    return float(connection.exec_driver_sql("SELECT extract(epoch FROM clock_timestamp())").scalar_one())


def seconds_left(connection: Connection) -> dict[str, float]:
    """By duty; negative for a lease that has run out."""
    now_s = _now_s(connection)
    rows = connection.execute(select(leases.c.duty, leases.c.until_s - now_s))
    return {duty: left_s if left_s <= LONGEST_LEASE_S else -LONGEST_LEASE_S for duty, left_s in rows}


def any_free(database: Database, duties: Collection[str]) -> bool:
    with database.reading() as connection:
        left_s = seconds_left(connection)
    return any(left_s.get(duty, 0) <= 0 for duty in duties)


def claim(database: Database, holder: str, duties: Collection[str], lease_s: float) -> set[str]:
    """Renews the holder's leases and takes the free ones. Returns those that it then holds."""
    with database.writing() as connection:
        take_turn(connection, "leases")
        now_s, left_s = _now_s(connection), seconds_left(connection)
        for duty in set(duties) - left_s.keys():
            connection.execute(insert(leases).values(duty=duty, holder=holder, until_s=now_s))
        free = [duty for duty in duties if left_s.get(duty, 0) <= 0]
        open_to_us = leases.c.duty.in_(free) | (leases.c.duty.in_(duties) & (leases.c.holder == holder))
        connection.execute(update(leases).where(open_to_us).values(holder=holder, until_s=now_s + lease_s))
        return set(connection.scalars(select(leases.c.duty).where(leases.c.holder == holder)))


def release(database: Database, holder: str) -> None:
    with database.writing() as connection:
        take_turn(connection, "leases")
        connection.execute(update(leases).where(leases.c.holder == holder).values(until_s=_now_s(connection)))
