"""A stored series as it stands today: on the gauge's present offset, and with the doubts that its age brings."""

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from service.passage.port import Port
from service.sea.cleaning import cleaned
from service.sea.forecast_runs import in_force
from service.sea.plausibility import dropped_spikes, sudden_rises
from service.sea.series import WATER_LEVEL, Series, in_words, moment
from service.store.database import Database
from service.store.series.holdings import SeriesHeader, SeriesKey
from service.store.series.issues import GaugeLink, StoredRun, issues_for, link_unlinked
from service.store.series.readings import Readings
from ship_models.findings import Notice

_SHARED_S = 6 * 3600
"""Periods are widened to whole multiples of this, so that the plans of one moment share their reading."""
_DATUM_CHANGED = (
    "The tide gauge's datum offset, unit or time zone has changed, and the stored heights cannot be converted. "
    "Upload them again."
)


def link_of(port: Port, key: SeriesKey, added: str) -> GaugeLink | None:
    """`added` is gauge, given or nothing."""
    if key.kind != WATER_LEVEL:
        return None
    gauge = port.gauge(key.gauge)
    return GaugeLink(gauge.datum_offset_m, gauge.unit, gauge.time_zone, added)


def laid_over(kind: str, issues: Iterable[StoredRun], present: GaugeLink | None, max_gap_s: float) -> Series:
    return in_force(kind, [each.ranked(_on_present_datum(each, present)) for each in issues], max_gap_s)


def _on_present_datum(issue: StoredRun, present: GaugeLink | None) -> Series:
    series, then = issue.series, issue.link
    if present is None or then is None or then.added == "nothing" or then[:3] == present[:3]:
        return series
    if (
        then.added == "gauge"
        and then[1:3] == present[1:3]
        and then.offset_m is not None
        and present.offset_m is not None
    ):
        return replace(
            series, columns={"level_m": (series.columns["level_m"] + present.offset_m - then.offset_m).round(6)}
        )
    return series.doubted(Notice("datum_changed", _DATUM_CHANGED, None, *series.time_s[[0, -1]].tolist()))


class StoredSeries:
    """What it has read is kept for as long as the series has had no further upload."""

    def __init__(self, database: Database) -> None:
        self._database, self._readings = database, Readings(database)
        self._expected = lru_cache(maxsize=128)(self._read_expected)
        self._measured = lru_cache(maxsize=64)(self._read_measured)

    def expected(
        self, port: Port, held: SeriesHeader, start_s: float, end_s: float, now_s: float
    ) -> tuple[Series, float]:
        """And when the next part of it goes stale. It is empty where it misses the period."""
        wide_s = start_s // _SHARED_S * _SHARED_S, (end_s // _SHARED_S + 1) * _SHARED_S
        series, issued_s = self._expected(held, *wide_s, link_of(port, held.key, "given"), port.max_gap_s)
        series = series.around(start_s - port.max_gap_s, end_s + port.max_gap_s, rows_beyond=2)
        life_s = port.forecast_life_s(held.key.kind)
        stale_s = {c: issued_s[c.message] + life_s for c in series.caveats if c.code == "forecast_stale"}
        caveats = tuple(c for c in series.caveats if stale_s.get(c, -math.inf) < now_s)
        fresh_until_s = min((time_s + 1 for time_s in stale_s.values() if time_s >= now_s), default=math.inf)
        return replace(series, caveats=caveats), fresh_until_s

    def measured(self, port: Port, held: SeriesHeader, start_s: float, end_s: float) -> Series:
        link = link_of(port, held.key, "gauge")
        return self._measured(held, start_s, min(end_s, held.last_s), link and link.offset_m)

    def _read_expected(
        self, held: SeriesHeader, start_s: float, end_s: float, present: GaugeLink | None, max_gap_s: float
    ) -> tuple[Series, dict[str, float]]:
        """Each row bears the caveat that it will have once it is stale."""
        issues = issues_for(self._database, held.key, start_s - max_gap_s, end_s + max_gap_s, max_gap_s)
        if present and any(issue.link is None for issue in issues):
            link_unlinked(self._database, held.key, present)
        issued_s = {}
        for place, issue in enumerate(issues):
            message = (
                f"The forecast of the {in_words(held.key.kind)}{f' at {held.key.gauge}' * bool(held.key.gauge)} is "
                f"out of date. It was issued at {moment(issue.issued_s)}. Upload a newer one."
            )
            issued_s[message] = issue.issued_s
            series = issue.series.doubted(
                Notice("forecast_stale", message, None, *issue.series.time_s[[0, -1]].tolist())
            )
            if present and issue.link is None:
                series = series.doubted(*sudden_rises(series))
            issues[place] = issue._replace(series=series.around(start_s - max_gap_s, end_s + max_gap_s, rows_beyond=8))
        return laid_over(held.key.kind, issues, present, max_gap_s), issued_s

    def _read_measured(self, held: SeriesHeader, start_s: float, end_s: float, offset_m: float | None) -> Series:
        """Readings come one at a time, so a spike or a leap shows only here, among the others."""
        series, added_m = self._readings.between(held.key, start_s, end_s)
        columns = dict(series.columns)
        if offset_m is not None:
            columns["level_m"] = (columns["level_m"] + np.nan_to_num(offset_m - added_m)).round(6)
        series, notices = cleaned(held.key.kind, series.time_s, columns)
        return (
            series.doubted(*sudden_rises(series), *dropped_spikes(notices)) if held.key.kind == WATER_LEVEL else series
        )
