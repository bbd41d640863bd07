"""The latest AIS particulars and position of each ship."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from sqlalchemy import func, select
from sqlalchemy.dialects import postgresql, sqlite

from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import ais_reports


class AisReport(NamedTuple):
    mmsi: int
    part: str
    """particulars or position."""
    imo: int | None
    time_s: int
    document: Document


def keep_reports(database: Database, reports: Sequence[AisReport], draught_holds_s: int) -> None:
    """A report never replaces a later one, and one without a draught does not replace one whose draught holds."""
    if not reports:
        return
    upsert = sqlite.insert(ais_reports) if database.is_sqlite else postgresql.insert(ais_reports)
    held, new = (row.document["draught_m"].as_float() for row in (ais_reports.c, upsert.excluded))
    later_by_s = upsert.excluded.time_s - ais_reports.c.time_s
    statement = upsert.on_conflict_do_update(
        index_elements=["mmsi", "part"],
        set_={name: upsert.excluded[name] for name in ("imo", "time_s", "document")},
        where=(later_by_s >= 0) & (held.is_(None) | new.is_not(None) | (later_by_s > draught_holds_s)),
    )
    with database.writing() as connection:
        # In one order, so that two feeds at once cannot deadlock.
        connection.execute(statement, [report._asdict() for report in sorted(reports, key=lambda report: report[:2])])


def reports_of(database: Database, mmsis: Collection[int], imos: Collection[int]) -> list[AisReport]:
    """The oldest first."""
    if not mmsis and not imos:
        return []
    by_imo = select(ais_reports.c.mmsi).where(ais_reports.c.imo.in_(imos))
    query = select(ais_reports).where(ais_reports.c.mmsi.in_(mmsis) | ais_reports.c.mmsi.in_(by_imo))
    with database.reading() as connection:
        return [AisReport(*row) for row in connection.execute(query.order_by(ais_reports.c.time_s))]


def last_heard_s(database: Database) -> int | None:
    with database.reading() as connection:
        return connection.execute(select(func.max(ais_reports.c.time_s))).scalar()
