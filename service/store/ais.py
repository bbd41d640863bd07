"""The latest that AIS has said of each ship.

Each fact is a row with its own time, so that a report which lacks one neither erases it nor makes it look new.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from sqlalchemy import ColumnElement, bindparam, func, select, update
from sqlalchemy.dialects import postgresql, sqlite

from service.schemas.base import Document
from service.store.database import Database
from service.store.tables.arrivals import ais_reports

POSITION = "position"
_ALL_PORTS = ""
_CLOCKS_AGREE_S = 2


class AisReport(NamedTuple):
    mmsi: int
    part: str
    """position, or the name of the one fact in `document`. The first release wrote all the facts as particulars."""
    imo: int | None
    time_s: int
    document: Document


def keep_reports(database: Database, reports: Iterable[AisReport], now_s: float, port_id: str | None = None) -> None:
    """A report never replaces a later one. With `port_id` the reports count for that port only.

    What a fast clock has stored of these ships with a time in the future is put back to before these reports.
    """
    latest = {report[:2]: report for report in sorted(reports, key=lambda report: report.time_s)}
    if not latest:
        return
    upsert = sqlite.insert(ais_reports) if database.is_sqlite else postgresql.insert(ais_reports)
    statement = upsert.on_conflict_do_update(
        index_elements=["mmsi", "part", "port"],
        set_={name: upsert.excluded[name] for name in ("imo", "time_s", "document")},
        where=upsert.excluded.time_s >= ais_reports.c.time_s,
    )
    rows = [latest[key]._asdict() | {"port": port_id or _ALL_PORTS} for key in sorted(latest)]
    earliest_s = {each.mmsi: each.time_s for each in sorted(latest.values(), key=lambda each: -each.time_s)}
    is_ahead = ais_reports.c.time_s > int(now_s) + _CLOCKS_AGREE_S
    put_back = update(ais_reports).where(ais_reports.c.mmsi == bindparam("ship"), is_ahead)
    with database.writing() as connection:
        if misdated := earliest_s.keys() & connection.scalars(select(ais_reports.c.mmsi).where(is_ahead)).all():
            connection.execute(put_back, [{"ship": mmsi, "time_s": earliest_s[mmsi] - 1} for mmsi in sorted(misdated)])
        connection.execute(statement, rows)  # in one order, so that two feeds at once cannot deadlock


def reports_of(database: Database, port_id: str, mmsis: Collection[int], imos: Collection[int]) -> list[AisReport]:
    """The oldest first."""
    if not mmsis and not imos:
        return []
    by_imo = select(ais_reports.c.mmsi).where(ais_reports.c.imo.in_(imos), _counts_for(port_id))
    query = select(*ais_reports.c[AisReport._fields]).where(
        ais_reports.c.mmsi.in_(mmsis) | ais_reports.c.mmsi.in_(by_imo), _counts_for(port_id)
    )
    with database.reading() as connection:
        reports = [AisReport(*row) for row in connection.execute(query)]
    return sorted(reports, key=lambda report: (report.time_s, report.part != "particulars", report.mmsi, report.part))


def last_heard_s(database: Database, now_s: float, port_id: str | None = None) -> int | None:
    """A time in the future does not count."""
    query = select(func.max(ais_reports.c.time_s)).where(ais_reports.c.time_s <= int(now_s) + _CLOCKS_AGREE_S)
    with database.reading() as connection:
        return connection.execute(query.where(_counts_for(port_id)) if port_id else query).scalar()


def _counts_for(port_id: str) -> ColumnElement[bool]:
    return ais_reports.c.port.in_((_ALL_PORTS, port_id))
