"""The ports' stored forecasts and measurements, as routes, feeds and plans use them."""

import math
from collections.abc import Callable, Collection

import numpy as np

from service import __version__
from service.desk.series.stored import StoredSeries, link_of
from service.desk.series.uploads import CLOCK_SLACK_S, UploadParts, held_against_the_store, is_astronomical, parts_of
from service.errors import NotFoundError
from service.formats.series.reader import read_series
from service.passage.evaluation.metocean import (
    BEFORE_A_READING_S,
    LONGEST_LOOK_BACK_S,
    forecast_needed_from_s,
    levels_at,
)
from service.passage.port import Port
from service.passage.request import PlanRequest
from service.schemas.base import Document
from service.schemas.passage.plans import LONGEST_HORIZON_DAYS
from service.schemas.replies.common import closing, warnings_of
from service.schemas.replies.port.series import (
    HeldSeriesReply,
    LevelsReply,
    SourceReply,
    StoredSeriesReply,
    UploadReply,
    caveats_of,
    gauge_levels_reply,
    rows_reply,
    source_reply,
)
from service.schemas.replies.port.understood import understood_reply
from service.schemas.stored.uploads import series_options
from service.schemas.times import iso
from service.sea.measured import WEATHER_FADE_S
from service.sea.series import COLUMNS, WATER_LEVEL, WEATHER, Forecast, Series, SeriesId, in_words, merged, moment
from service.sea.tide.correction import HISTORY_S
from service.store.database import Database
from service.store.feeds import feed_records
from service.store.series.holdings import FEED_KEY, SeriesHeader, SeriesKey, holdings, lock_series
from service.store.series.issues import StoredRun, add_issue, latest_issues, prune_issues, put_back_issues
from service.store.series.readings import add_readings, prune_readings
from ship_models.findings import Notice, invalid
from ship_models.units import DAY_S

__all__ = ["CLOCK_SLACK_S", "Forecasts", "lacks_nothing"]


class Forecasts:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database, self._clock, self._stored = database, clock, StoredSeries(database)

    def upload(
        self, port: Port, kind: str, data: bytes, query: Document, key_name: str | None, measured: bool = False
    ) -> UploadReply:
        key, now_s = _series_key(port, kind, query), self._clock()
        issued_s = query.get("issued", now_s) // 1
        if issued_s > now_s + CLOCK_SLACK_S:
            raise invalid("issued", "This time is in the future, so later forecasts could not replace this one.")
        file = read_series(kind, data, series_options(query, port.gauge(key.gauge) if kind == WATER_LEVEL else None))
        parts, issue = parts_of(kind, file, measured, now_s), None
        notices = [*file.notices, *parts.notices]
        if parts.forecast is not None:
            added = "gauge" if file.gauge_offset_m is not None else "given" if "datum_offset_m" in query else "nothing"
            issue = StoredRun(
                parts.forecast, issued_s, "issued" in query, link_of(port, key, added), is_astronomical(file)
            )
            if not query.get("dry_run"):
                put_back_issues(self._database, key, now_s, issued_s)
            issue, effects = held_against_the_store(self._database, port, key, issue)
            notices += effects + [Notice(code, message, kind) for code, message, *_ in issue.series.caveats]
        first_s, last_s = file.series.time_s[[0, -1]].tolist()
        reply: UploadReply = {
            "kind": kind,
            "issued": iso(issued_s),
            "from": iso(first_s),
            "to": iso(last_s),
            "rows": len(file.series),
            "stored_as": [],
            "understood": understood_reply(file.understood),
            "doubts": caveats_of(issue.series) if issue else [],
            "warnings": warnings_of(notices),
            "version": __version__,
        }
        named: SourceReply = reply
        named.update(source_reply(key.source))
        if issue:
            reply["stored_as"].append("forecast")
        if parts.measured:
            reply["stored_as"].append("observations")
        if query.get("dry_run"):
            beneath = self._expected(port, key, first_s, last_s).around(first_s, last_s)
            return {**reply, "dry_run": True, "series": rows_reply(file.series), "in_force": rows_reply(beneath)}
        self._store(key, issue, parts, now_s, key_name)
        return reply

    def series(self, port: Port, kind: str, query: Document, measured: bool = False) -> StoredSeriesReply:
        key = _series_key(port, kind, query)
        start_s, end_s = self._period(query, 7 * DAY_S if measured else 0, LONGEST_HORIZON_DAYS * DAY_S)
        if not measured:
            series = self._expected(port, key, start_s, end_s).around(start_s, end_s)
        elif held := self._held(port, key, is_measured=True):
            series = self._stored.measured(port, held, start_s, end_s)
        else:
            series = Series.empty(kind)
        return {**rows_reply(series), "doubts": caveats_of(series), **closing([])}

    def levels(self, port: Port, query: Document) -> LevelsReply:
        """What a plan would use at one gauge."""
        gauge, now_s = port.gauge(query.get("gauge")).id, self._clock()
        span_s = self._period(query, DAY_S / 2, 2.5 * DAY_S)
        forecast = self._completed(port, Forecast(), *span_s, now_s)
        levels = levels_at(port, gauge, forecast, span_s, now_s)
        reply = gauge_levels_reply(gauge, levels, float(port.rules.water_level_error_m), *span_s)
        return {**reply, "now": iso(now_s), **closing([])}

    def holdings(self, port: Port, is_measured: bool | None = False) -> list[SeriesHeader]:
        """None for both sorts. What is stored of a retired gauge or station is left out."""
        return [
            held
            for held in holdings(self._database, port.id)
            if is_measured in (None, held.is_measured) and _is_in_use(port, held)
        ]

    def revisions(self, port: Port) -> tuple[int, int]:
        """Of the tide gauges' readings, and of all other series. They grow with every upload that changes anything."""
        held = holdings(self._database, port.id)
        of_gauges = sum(each.uploads for each in held if each.is_measured and each.key.kind == WATER_LEVEL)
        return of_gauges, sum(each.uploads for each in held) - of_gauges

    def status(self, port: Port, measured: bool = False) -> list[HeldSeriesReply]:
        """Each stored series with its age. A forecast is stale when it is too old, or has run out."""
        now_s = self._clock()
        return [
            {
                **source_reply(held.key.source),
                "issued": iso(held.issued_s),
                "from": iso(held.first_s),
                "to": iso(held.last_s),
                "stale": now_s > self._stale_s(port, held),
            }
            for held in self.holdings(port, measured)
        ]

    def completing(self, request: PlanRequest) -> Forecast:
        """The request's own series, and the stored ones for the rest. Readings correct a stated value too."""
        now_s = self._clock() if request.now_s is None else request.now_s
        return self._completed(request.port, request.forecast, *request.data_span_s, now_s, _kinds_given(request))

    def prune(self, port: Port, before_s: float, keep: Callable[[list[Document]], None]) -> int:
        """Hands the rows to `keep`, and removes them. The last readings of each series stay, as they still count."""
        count = prune_issues(self._database, port.id, before_s, keep)
        for held in holdings(self._database, port.id):
            if held.is_measured:
                count += prune_readings(self._database, held.key, min(before_s, held.last_s - HISTORY_S), keep)
        return count

    def _completed(
        self,
        port: Port,
        own: Forecast,
        start_s: float,
        end_s: float,
        now_s: float,
        kinds_given: Collection[str] = (),
    ) -> Forecast:
        """A stored series that misses the period comes back empty, so that it counts as run out and not as calm."""
        expected, measured, fresh_until_s = dict(own.expected), dict(own.measured), math.inf
        stored = holdings(self._database, port.id)
        wanted = [held for held in stored if _is_in_use(port, held)]
        for held in (held for held in wanted if held.is_measured):
            has_tide = held.key.kind == WATER_LEVEL and port.gauge(held.key.gauge).tide is not None
            history_s = (
                HISTORY_S if has_tide else BEFORE_A_READING_S if held.key.kind == WATER_LEVEL else 4 * WEATHER_FADE_S
            )
            series = self._stored.measured(port, held, min(start_s, min(held.last_s, end_s) - history_s), end_s)
            silent_s = self._feed_silent_s(held)
            if silent_s < now_s:
                series = series.doubted(_silence(held, now_s))
            fresh_until_s = min(fresh_until_s, math.inf if silent_s < now_s else silent_s + 1)
            if own_rows := own.measured.get(held.key.source):
                series = merged(series, own_rows.take(~np.isin(own_rows.time_s, series.time_s)))
            measured[held.key.source] = series
        for held in (held for held in wanted if not held.is_measured and held.key.kind not in kinds_given):
            if (source := held.key.source) not in expected:
                # A station's readings correct the whole port's forecast, and the other way round.
                read = (rows for at, rows in measured.items() if at == source or at.kind == source.kind != WATER_LEVEL)
                from_s = min((forecast_needed_from_s(start_s, rows) for rows in read), default=start_s)
                if held.key.kind in port.assumed:  # its last rows outlast it
                    from_s = max(min(from_s, held.last_s), start_s - LONGEST_LOOK_BACK_S)
                expected[source], stale_s = self._stored.expected(port, held, from_s, end_s, now_s)
                fresh_until_s = min(fresh_until_s, stale_s)
        # Renaming or removing a station must not turn its weather into a calm.
        for kind in {held.key.kind for held in stored} - {WATER_LEVEL, *kinds_given}:
            if all(source.kind != kind for source in (*expected, *measured)):
                expected[SeriesId(kind)] = Series.empty(kind)
        return Forecast(expected, measured, fresh_until_s)

    def _store(
        self, key: SeriesKey, issue: StoredRun | None, parts: UploadParts, now_s: float, key_name: str | None
    ) -> None:
        if issue and (key_name or "").startswith(FEED_KEY):
            issue = _unless_repeated(issue, latest_issues(self._database, key, issue.series.time_s[-1]))
        with self._database.writing() as connection:
            lock_series(connection, key)
            if issue:
                add_issue(connection, key, issue, now_s, key_name)
            if parts.measured:
                add_readings(connection, key, parts.measured, now_s, key_name)

    def _held(self, port: Port, key: SeriesKey, is_measured: bool) -> SeriesHeader | None:
        return next((held for held in self.holdings(port, is_measured) if held.key == key), None)

    def _expected(self, port: Port, key: SeriesKey, start_s: float, end_s: float) -> Series:
        held = self._held(port, key, is_measured=False)
        return self._stored.expected(port, held, start_s, end_s, self._clock())[0] if held else Series.empty(key.kind)

    def _stale_s(self, port: Port, held: SeriesHeader) -> float:
        if held.is_measured:
            return min(held.last_s + port.stale_after_s, self._feed_silent_s(held))
        return min(held.issued_s + port.forecast_life_s(held.key.kind), held.last_s)

    def _feed_silent_s(self, held: SeriesHeader) -> float:
        """When readings that a feed should go on bringing count as missing. Others are not waited for."""
        if not (held.key_name or "").startswith(FEED_KEY):
            return math.inf
        feeds = (feed for feed in feed_records(self._database) if FEED_KEY + feed.id == held.key_name)
        return next((held.last_s + feed.stale_after_s for feed in feeds), math.inf)

    def _period(self, query: Document, back_s: float, length_s: float) -> tuple[float, float]:
        start_s = query.get("start", min(query.get("end", math.inf), self._clock() // 1) - back_s)
        end_s = query.get("end", start_s + length_s)
        if not 0 <= end_s - start_s <= LONGEST_HORIZON_DAYS * DAY_S:
            raise invalid("to", f"This must be after from, by at most {LONGEST_HORIZON_DAYS} days.")
        return start_s, end_s


def _is_in_use(port: Port, held: SeriesHeader) -> bool:
    return held.key.gauge in (port.gauge_ids if held.key.kind == WATER_LEVEL else ("", *port.stations))


def _kinds_given(request: PlanRequest) -> set[str]:
    """For the whole port."""
    return {*request.stated, *(kind for kind, place in request.forecast.expected if not place)}


def lacks_nothing(request: PlanRequest) -> bool:
    """Whether the request gives every series that acts on a ship."""
    given = _kinds_given(request)
    has_levels = all(SeriesId(WATER_LEVEL, gauge) in request.forecast.expected for gauge in request.port.gauge_ids)
    return given >= set(WEATHER) and (has_levels or WATER_LEVEL in given)


def _silence(held: SeriesHeader, now_s: float) -> Notice:
    """A reading would say little of a passage more than a day ahead."""
    message = (
        f"The feed has brought no reading of the {in_words(held.key.kind)} since {moment(held.last_s)}. "
        "Check the feed, or upload a new reading."
    )
    return Notice("measurements_stale", message, None, held.last_s, (now_s // 3600 + 1) * 3600 + DAY_S)


def _unless_repeated(issue: StoredRun, earlier: list[StoredRun]) -> StoredRun | None:
    """A feed that fetches the same forecast again has learnt nothing, and must not make it fresh.

    If another came in between, a cache may have served the older one. It keeps its first time of issue, so that the
    worse of the two counts.
    """
    same = [each for each in earlier if each.link == issue.link and _repeats(issue.series, each.series)]
    if same and same[0] is earlier[0]:
        return None
    return issue._replace(issued_s=same[-1].issued_s) if same and not issue.is_dated else issue


def _repeats(new: Series, old: Series) -> bool:
    tail = old.take(old.time_s >= new.time_s[0])
    same = (np.array_equal(values, tail.column(name), equal_nan=True) for name, values in new.columns.items())
    return np.array_equal(new.time_s, tail.time_s) and all(same)


def _series_key(port: Port, kind: str, query: Document) -> SeriesKey:
    if kind not in COLUMNS:
        raise NotFoundError(f"There is no such kind of forecast. The kinds are {', '.join(COLUMNS)}.", "kind")
    if kind == WATER_LEVEL:
        if "station" in query:
            raise invalid("station", "A height of tide belongs to a tide gauge, not to a weather station.")
        return SeriesKey(port.id, kind, port.gauge(query.get("gauge")).id)
    if query.get("gauge"):
        raise invalid("gauge", "Only a height of tide belongs to a tide gauge. Use station for weather.")
    return SeriesKey(port.id, kind, port.station(query.get("station")))
