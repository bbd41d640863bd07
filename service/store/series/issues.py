"""Forecasts. Each upload is kept whole, and they are laid over each other when read."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from sqlalchemy import Connection, Row, delete, insert, select, update

from service.schemas.base import Document
from service.sea.forecast_runs import Cover, ForecastRun
from service.sea.series import Series
from service.store.database import Database
from service.store.series.holdings import SeriesKey, count_upload
from service.store.tables.series import forecast_issues as issues
from ship_models.findings import Notice

_AT_ONCE = 200


class GaugeLink(NamedTuple):
    """The gauge's entry when the levels were read, and what was added to them: its offset, one given, or nothing."""

    offset_m: float | None
    unit: str | None
    time_zone: str | None
    added: str


class StoredRun(NamedTuple):
    """`link` is None for the weather, and for levels from a database of format 0001."""

    series: Series
    issued_s: float
    is_dated: bool
    link: GaugeLink | None
    is_astronomical: bool = False
    id: int = 0

    def ranked(self, series: Series) -> ForecastRun:
        return ForecastRun(series, self.id, self.is_dated, self.is_astronomical)


def put_back_issues(database: Database, key: SeriesKey, now_s: float, new_issued_s: float) -> None:
    """A time of issue that is still to come is wrong, and would outrank a new forecast. The true one is not known."""
    ahead = update(issues).where(*key.within(issues), issues.c.issued_s > int(max(now_s, new_issued_s)))
    with database.writing() as connection:
        connection.execute(ahead.values(issued_s=int(now_s), is_dated=False))


def add_issue(connection: Connection, key: SeriesKey, issue: StoredRun, now_s: float, key_name: str | None) -> None:
    series = issue.series
    times = {"issued_s": issue.issued_s, "received_s": now_s, "first_s": series.time_s[0], "last_s": series.time_s[-1]}
    row: Document = key._asdict() | {name: int(value) for name, value in times.items()}
    row["series"] = {name: values.tolist() for name, values in {"time_s": series.time_s, **series.columns}.items()}
    row["caveats"] = [[each.code, each.message, each.start_s, each.end_s] for each in series.caveats] or None
    row |= {"is_dated": issue.is_dated, "is_astronomical": issue.is_astronomical}
    link = issue.link and issue.link._asdict()
    connection.execute(insert(issues).values(**row, key_name=key_name, gauge_link=link))
    count_upload(connection, key, False, series, issue.issued_s, key_name, now_s)


def latest_issues(database: Database, key: SeriesKey, ending_s: float, how_many: int = 10) -> list[StoredRun]:
    """Of those that end at this time, the last uploaded first."""
    query = select(issues).where(*key.within(issues), issues.c.last_s == int(ending_s)).order_by(issues.c.id.desc())
    with database.reading() as connection:
        return [_issue(row) for row in connection.execute(query.limit(how_many))]


def doubted_issue(
    database: Database, key: SeriesKey, code: str, issued_by_s: float, reaching_s: float
) -> StoredRun | None:
    """The latest that was issued by then and has rows from this time on, if it has that doubt."""
    query = select(issues).where(
        *key.within(issues), issues.c.issued_s <= int(issued_by_s), issues.c.last_s >= int(reaching_s)
    )
    with database.reading() as connection:
        row = connection.execute(query.order_by(issues.c.issued_s.desc(), issues.c.id.desc()).limit(1)).first()
    return _issue(row) if row and any(each == code for each, *_ in row.caveats or ()) else None


def first_issue_since(database: Database, key: SeriesKey, issued_s: float, reaching_s: float) -> StoredRun | None:
    """Of those that have rows from this time on."""
    query = select(issues).where(
        *key.within(issues), issues.c.issued_s >= int(issued_s), issues.c.last_s >= int(reaching_s)
    )
    with database.reading() as connection:
        row = connection.execute(query.order_by(issues.c.issued_s, issues.c.id).limit(1)).first()
    return _issue(row) if row else None


def issues_for(
    database: Database, key: SeriesKey, start_s: float, end_s: float, max_gap_s: float, without: str | None = None
) -> list[StoredRun]:
    """Those that apply to this period, the oldest first. `without` leaves out those with that doubt."""
    query = (
        select(issues.c.id, issues.c.first_s, issues.c.last_s, issues.c.caveats, issues.c.is_astronomical)
        .where(*key.within(issues))
        .where(issues.c.last_s >= int(start_s - max_gap_s), issues.c.first_s <= int(end_s + max_gap_s))
        .order_by(issues.c.issued_s.desc(), issues.c.id.desc())
    )
    newest_first, cover = [], Cover(max_gap_s)
    with database.reading() as connection:
        for issue_id, first_s, last_s, caveats, is_astronomical in connection.execute(query).all():
            if any(code == without for code, *_ in caveats or ()):
                continue
            # Most older issues lie wholly under a newer one, and need not be unpacked.
            if not cover.hides(
                issue_id, bool(is_astronomical), min(max(first_s, start_s), last_s), max(min(last_s, end_s), first_s)
            ):
                issue = _issue(connection.execute(select(issues).where(issues.c.id == issue_id)).one())
                newest_first.append(issue)
                cover.add(issue.ranked(issue.series))
    return newest_first[::-1]


def link_unlinked(database: Database, key: SeriesKey, link: GaugeLink) -> None:
    """Levels that do not say how they were read are taken as read with the entry that the gauge has when first seen."""
    with database.writing() as connection:
        unlinked = update(issues).where(*key.within(issues), issues.c.gauge_link.is_(None))
        connection.execute(unlinked.values(gauge_link=link._asdict()))


def prune_issues(database: Database, port_id: str, before_s: float, keep: Callable[[list[Document]], None]) -> int:
    old = select(issues).where(
        issues.c.port == port_id, issues.c.last_s < int(before_s), issues.c.received_s < int(before_s)
    )
    count = 0
    while True:
        with database.writing(may_pause=True) as connection:
            if not (rows := connection.execute(old.limit(_AT_ONCE)).all()):
                return count
            keep([{"table": issues.name, **row._asdict()} for row in rows])
            count += connection.execute(delete(issues).where(issues.c.id.in_([row.id for row in rows]))).rowcount


def _issue(row: Row[Any]) -> StoredRun:
    columns = {name: np.array(values, dtype=float) for name, values in row.series.items()}
    caveats = tuple(Notice(code, message, None, start_s, end_s) for code, message, start_s, end_s in row.caveats or ())
    series = Series(columns.pop("time_s"), columns, caveats)
    is_dated = row.issued_s != row.received_s if row.is_dated is None else row.is_dated
    return StoredRun(
        series,
        row.issued_s,
        is_dated,
        row.gauge_link and GaugeLink(**row.gauge_link),
        bool(row.is_astronomical),
        row.id,
    )
