"""The lower bound of the height of tide, forecast from every whole hour, against what the gauge read later."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.desk.desk import Desk
from service.hindcast.records import ReadingsRecord
from service.passage.call import Call
from service.passage.evaluation.metocean import levels_at
from service.passage.port import Port
from service.passage.request import PlanRequest
from service.sea.series import WATER_LEVEL, Series, SeriesId, merged
from service.sea.tide.gauge import SAME_M, nearest
from service.spot.doubts import Verdict, at_times, capped
from ship_models.ship import DeclaredParticulars
from ship_models.units import HOUR_S

LEADS_S = (3600, 10_800, 21_600, 43_200)
_ANY_SHIP = DeclaredParticulars("lng_carrier", {})
"""The height of tide does not depend on the ship."""


class LevelScore(NamedTuple):
    """`allowance_m` is the mean of that which was used. `unflagged_share` counts only misses with no doubt."""

    cases: int
    missed_share: float
    unflagged_share: float
    worst_miss_m: float
    given_away_m: float
    allowance_m: float
    allowance_needed_m: float


class LevelCases(NamedTuple):
    """For one gauge and horizon. `time_s` is that of the later reading, and `level_m` the height of tide."""

    gauge: str
    lead_s: int
    time_s: Array
    read_m: Array
    level_m: Array
    allowance_m: Array
    is_doubted: NDArray[np.bool_]

    @property
    def counted_on_m(self) -> Array:
        return self.level_m - self.allowance_m

    @property
    def spare_m(self) -> Array:
        """Under zero, it is a miss."""
        spare_m = self.read_m - self.counted_on_m
        return np.where(np.abs(spare_m) < SAME_M, 0.0, spare_m)

    def take(self, rows: NDArray[np.bool_]) -> "LevelCases":
        return LevelCases(self.gauge, self.lead_s, *(column[rows] for column in self[2:]))  # type: ignore[arg-type]

    def score(self, low_probability: float) -> LevelScore | None:
        """None without a case."""
        if not len(spare_m := self.spare_m):
            return None
        needed_m = np.quantile(self.level_m - self.read_m, 1 - low_probability, method="inverted_cdf")
        return LevelScore(
            cases=len(spare_m),
            missed_share=float((spare_m < 0).mean()),
            unflagged_share=float(((spare_m < 0) & ~self.is_doubted).mean()),
            worst_miss_m=max(0.0, -float(spare_m.min())),
            given_away_m=float(spare_m.mean()),
            allowance_m=float(self.allowance_m.mean()),
            allowance_needed_m=max(0.0, float(needed_m)),
        )


def readings_at(gauge: str, records: list[ReadingsRecord], end_s: float) -> Series:
    """Of several readings for one time, the lowest."""
    own = (record.rows for record in records if record.source == SeriesId(WATER_LEVEL, gauge))
    rows = merged(Series.empty(WATER_LEVEL), *own)
    rows = rows.take(np.lexsort((rows.columns["level_m"], rows.time_s)))
    return rows.take((np.diff(rows.time_s, prepend=-np.inf) > 0) & (rows.time_s <= end_s))


class LevelTrials:
    """The desk is told only the times of the later readings, never their values."""

    def __init__(self, desk: Desk, port: Port, readings: dict[str, Series], start_s: float, end_s: float) -> None:
        self._desk, self._port, self._readings = desk, port, readings
        hours_s = np.arange(math.ceil(start_s / HOUR_S), end_s // HOUR_S + 1) * HOUR_S
        wanted_s = hours_s[:, None] + LEADS_S
        later_s = np.full((len(readings), *wanted_s.shape), np.nan)
        for index, rows in enumerate(readings.values()):
            if len(rows):
                later_s[index] = np.where(wanted_s <= end_s, nearest(rows.time_s, rows.time_s, wanted_s), np.nan)
        is_tried = ~np.isnan(later_s).all(axis=(0, 2))
        self._hours_s, self._later_s, self._tried = hours_s[is_tried], later_s[:, is_tried], 0
        """By gauge, hour and horizon, as are the results. NaN where there is no case."""
        self._level_m, self._allowance_m = np.full((2, *self._later_s.shape), np.nan)
        self._is_doubted = np.zeros(self._later_s.shape, dtype=bool)

    @property
    def next_s(self) -> float:
        return float(self._hours_s[self._tried]) if self._tried < len(self._hours_s) else math.inf

    def work(self) -> None:
        port, now_s = self._port, self._desk.clock()
        if now_s < self.next_s:
            return
        span_s = now_s, now_s + LEADS_S[-1] + HOUR_S
        request = PlanRequest(_ANY_SHIP, port, *span_s, now_s=now_s, call=Call(direction="out"))
        forecast = self._desk.forecasts.completing(request)
        for index, gauge in enumerate(self._readings):
            leads = np.flatnonzero(~np.isnan(self._later_s[index, self._tried]))
            cases = index, self._tried, leads
            series, time_s = levels_at(port, gauge, forecast, span_s, now_s).series, self._later_s[cases]
            known, columns = series.at(time_s, port.max_gap_s)
            self._level_m[cases] = np.where(known, columns["level_m"], np.nan)
            self._allowance_m[cases] = np.maximum(port.rules.water_level_error_m, columns.get("error_m", 0.0))
            self._is_doubted[cases] = capped(Verdict.GO, (at_times(each, time_s) for each in series.caveats)) > 0
        self._tried += 1

    def results(self) -> list[LevelCases]:
        results = []
        for index, (gauge, rows) in enumerate(self._readings.items()):
            for column, lead_s in enumerate(LEADS_S):
                cases = index, np.flatnonzero(~np.isnan(self._level_m[index, :, column])), column
                time_s = self._later_s[cases]
                read_m = rows.columns["level_m"][rows.time_s.searchsorted(time_s)]
                planned = self._level_m[cases], self._allowance_m[cases], self._is_doubted[cases]
                results.append(LevelCases(gauge, lead_s, time_s, read_m, *planned))
        return results
