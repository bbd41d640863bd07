"""The latest that AIS has said of each ship.

Each fact is a row with its own time, so that a report which lacks one neither erases it nor makes it look new.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.dialects import postgresql, sqlite

from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import ais_reports

POSITION = "position"


class AisReport(NamedTuple):
    mmsi: int
    part: str
    """position, or the name of the one fact in `document`. The first release wrote all the facts as particulars."""
    imo: int | None
    time_s: int
    document: Document


def keep_reports(database: Database, reports: Iterable[AisReport]) -> None:
    """A report never replaces a later one."""
    latest = {report[:2]: report for report in sorted(reports, key=lambda report: report.time_s)}
    if not latest:
        return
    upsert = sqlite.insert(ais_reports) if database.is_sqlite else postgresql.insert(ais_reports)
    statement = upsert.on_conflict_do_update(
        index_elements=["mmsi", "part", "port"],
        set_={name: upsert.excluded[name] for name in ("imo", "time_s", "document")},
        where=upsert.excluded.time_s >= ais_reports.c.time_s,
    )
    with database.writing() as connection:
        # In one order, so that two feeds at once cannot deadlock.
        connection.execute(statement, [latest[key]._asdict() for key in sorted(latest)])


def reports_of(database: Database, mmsis: Collection[int], imos: Collection[int]) -> list[AisReport]:
    """The oldest first."""
    if not mmsis and not imos:
        return []
    by_imo = select(ais_reports.c.mmsi).where(ais_reports.c.imo.in_(imos))
    query = select(*ais_reports.c[AisReport._fields]).where(
        ais_reports.c.mmsi.in_(mmsis) | ais_reports.c.mmsi.in_(by_imo)
    )
    with database.reading() as connection:
        reports = [AisReport(*row) for row in connection.execute(query)]
    return sorted(reports, key=lambda report: (report.time_s, report.part != "particulars", report.mmsi, report.part))


def last_heard_s(database: Database) -> int | None:
    with database.reading() as connection:
        return connection.execute(select(func.max(ais_reports.c.time_s))).scalar()
