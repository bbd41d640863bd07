"""The levels and the weather that a plan meets on each leg: stated, forecast or assumed, and corrected by readings."""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag
from service.passage.port import Gauge, Port
from service.passage.request import PlanRequest
from service.sea.levels import GaugeLevels, LevelInputs, levels_in_force
from service.sea.measured import VEER, corrected, over_assumed, with_assumed_gusts
from service.sea.series import BEARINGS, COLUMNS, WATER_LEVEL, Forecast, Sample, Series, SeriesId, steady
from service.spot.doubts import at_times
from ship_models.findings import Notice

Span: TypeAlias = tuple[float, float]

BEFORE_A_READING_S = 26 * 3600.0
"""So much of a forecast's past is held against the readings."""
LONGEST_LOOK_BACK_S = 7 * 86_400.0
_SAMPLE_STEP_S = 600.0
_WHERE_NOT_KNOWN = dict.fromkeys((*BEARINGS, "gust_m_s", "visibility_m"), np.nan)


def forecast_needed_from_s(start_s: float, readings: Series | None) -> float:
    if not readings:
        return start_s
    return max(min(start_s, float(readings.time_s[-1]) - BEFORE_A_READING_S), start_s - LONGEST_LOOK_BACK_S)


class SeriesByLeg(NamedTuple):
    """The series of one kind. `of_leg` indexes them for each leg in the port's order, and lastly for the berth."""

    series: tuple[Series, ...]
    places: tuple[str, ...]
    of_leg: NDArray[np.intp]
    max_gap_s: float

    def at(self, leg: NDArray[np.intp], time_s: Array) -> Sample:
        """Where it is not known, a value is zero, or NaN if zero would pass for a statement."""
        names = dict.fromkeys(name for series in self.series for name in series.columns)
        first = self.series[0].at(time_s, self.max_gap_s)
        if len(self.series) == 1 and first.known.all():
            return first
        known: NDArray[np.bool_] = np.zeros(np.shape(time_s), dtype=bool)
        columns = {name: np.full(known.shape, _WHERE_NOT_KNOWN.get(name, 0.0)) for name in names}
        for index, series in enumerate(self.series):
            sample = series.at(time_s, self.max_gap_s) if index else first
            here = sample.known & self.serves(index, leg)
            known = known | here
            for name in names:
                columns[name] = np.where(here, sample.columns.get(name, columns[name]), columns[name])
        return Sample(known, columns)

    def serves(self, index: int, leg: NDArray[np.intp]) -> Flag:
        return self.of_leg[leg] == index if len(self.series) > 1 else True

    def doubts(self, leg: NDArray[np.intp], time_s: Array) -> Iterator[Notice]:
        for index, series in enumerate(self.series):
            for doubt in series.caveats:
                yield at_times(doubt._replace(where=self.serves(index, leg)), time_s)


def levels_at(
    port: Port, gauge_id: str, forecast: Forecast, span_s: Span, now_s: float, stated: Mapping[str, float] | None = None
) -> GaugeLevels:
    def others() -> list[LevelInputs]:
        read = (each.place for each, rows in forecast.measured.items() if each.kind == WATER_LEVEL and len(rows))
        return [_level_inputs(port, place, forecast, span_s, now_s, stated) for place in read if place != gauge_id]

    return levels_in_force(
        _level_inputs(port, gauge_id, forecast, span_s, now_s, stated)._replace(others=others), *span_s
    )


def _level_inputs(
    port: Port, gauge_id: str, forecast: Forecast, span_s: Span, now_s: float, stated: Mapping[str, float] | None
) -> LevelInputs:
    gauge, source = port.gauge(gauge_id), SeriesId(WATER_LEVEL, gauge_id)
    readings = forecast.measured.get(source, Series.empty(WATER_LEVEL))
    needed_s = forecast_needed_from_s(span_s[0], readings), span_s[1]
    if gauge.sample_tide and not stated and uses_sample_tide(gauge, forecast):
        time_s = np.arange(needed_s[0] // _SAMPLE_STEP_S, needed_s[1] // _SAMPLE_STEP_S + 2) * _SAMPLE_STEP_S
        expected = Series(time_s, {"level_m": np.array([gauge.sample_tide.level_m(t) for t in time_s])})
    else:
        expected = _expected(forecast, source, stated, needed_s, port.max_gap_s)
    return LevelInputs(None if stated else gauge.tide, expected, readings, port.max_gap_s, port.low_probability, now_s)


def uses_sample_tide(gauge: Gauge, forecast: Forecast) -> bool:
    return bool(gauge.sample_tide) and gauge.tide is None and SeriesId(WATER_LEVEL, gauge.id) not in forecast.expected


def _expected(
    forecast: Forecast, source: SeriesId, stated: Mapping[str, float] | None, span_s: Span, max_gap_s: float
) -> Series:
    if stated:
        return steady(source.kind, stated, *span_s, max_gap_s)
    series = forecast.expected.get(source, Series.empty(source.kind))
    return series.around(span_s[0] - max_gap_s, span_s[1] + max_gap_s, rows_beyond=2)


class RouteMetocean:
    """`weather` lacks a kind that the port has never had, and that nobody states or assumes."""

    def __init__(self, request: PlanRequest) -> None:
        legs, berth = request.route.legs, request.route.berth
        self._request, self._port, self._span_s = request, request.port, request.data_span_s
        self.gauges: dict[str, GaugeLevels] = {}
        self.assumed: dict[str, list[Series]] = {}
        """The forecasts round which an assumed value is used."""
        self.assumes_gusts = False
        self.corrected: dict[SeriesId, tuple[Series, Series, Series]] = {}
        """What was expected, what was measured, and the result."""
        gauges = [leg.gauge or self._port.gauge_ids[0] for leg in legs]
        gauges.append(berth.gauge if berth and berth.gauge else gauges[-1])
        self.levels = self._by_leg(gauges, {gauge: self.at_gauge(gauge).series for gauge in gauges})
        self.weather: dict[str, SeriesByLeg] = {}
        sources = (*request.forecast.expected, *request.forecast.measured)
        had = {*(source.kind for source in sources), *request.stated, *self._port.assumed} - {WATER_LEVEL}
        if all(
            each.min_visibility_m is None for each in (self._port.limits, *(s.limits for s in self._port.rule_sets))
        ):
            had.discard("visibility")
        stations = [leg.station or "" for leg in (*legs, legs[-1])]
        for kind in (kind for kind in COLUMNS if kind in had):
            self.weather[kind] = self._by_leg(stations, {each: self._weather(kind, each) for each in set(stations)})

    def all_series(self) -> list[Series]:
        return [series for by_leg in (self.levels, *self.weather.values()) for series in by_leg.series]

    @cached_property
    def lacking_a_bearing(self) -> list[str]:
        return [
            kind
            for kind, by_leg in self.weather.items()
            for name in COLUMNS[kind]
            if name in BEARINGS and any(_lacks(series, name, COLUMNS[kind][0]) for series in by_leg.series)
        ]

    @cached_property
    def veer_deg(self) -> float:
        """The most by which a direction that was read differs from the one that is expected."""
        columns = (series.columns.get(name) for series in self.all_series() for name in set(VEER.values()))
        return max((float(np.abs(each).max(initial=0)) for each in columns if each is not None), default=0.0)

    def at_gauge(self, gauge_id: str) -> GaugeLevels:
        if gauge_id not in self.gauges:
            request = self._request
            self.gauges[gauge_id] = levels_at(
                self._port, gauge_id, request.forecast, self._span_s, request.present_s, request.stated.get(WATER_LEVEL)
            )
        return self.gauges[gauge_id]

    def _by_leg(self, places: list[str], series: Mapping[str, Series]) -> SeriesByLeg:
        order = tuple(dict.fromkeys(places))
        of_leg = np.array([order.index(place) for place in places])
        return SeriesByLeg(tuple(series[place] for place in order), order, of_leg, self._port.max_gap_s)

    def sources_of(self, kind: str, station: str) -> tuple[SeriesId, list[SeriesId]]:
        """The forecast for a station's legs, and the places whose readings correct it.

        A station's own, else the whole port's. A leg that names none falls back to the first station.
        """
        forecast = self._request.forecast
        nearest_first = [
            SeriesId(kind, place) for place in ((station, "") if station else ("", *self._port.stations[:1]))
        ]
        source = next((each for each in nearest_first if each in forecast.expected), nearest_first[0])
        # Readings from a place with a forecast of its own say how good that one is, and not this one.
        return source, [
            each
            for each in nearest_first
            if each in forecast.measured and (each == source or each not in forecast.expected)
        ]

    def _weather(self, kind: str, station: str) -> Series:
        forecast, max_gap_s = self._request.forecast, self._port.max_gap_s
        source, read_at = self.sources_of(kind, station)
        first_s = min(
            (forecast_needed_from_s(self._span_s[0], forecast.measured[each]) for each in read_at),
            default=self._span_s[0],
        )
        needed_s = first_s, self._span_s[1]
        series = _expected(forecast, source, self._request.stated.get(kind), needed_s, max_gap_s)
        if (values := self._port.assumed.get(kind)) and kind not in self._request.stated:
            self.assumed.setdefault(kind, []).append(series)
            if "gust_m_s" in values and np.isnan(series.column("gust_m_s")).any():
                series, self.assumes_gusts = with_assumed_gusts(series, values), True
            since_s = max(series.time_s.min(initial=first_s), first_s - LONGEST_LOOK_BACK_S)
            series = over_assumed(kind, series, steady(kind, values, since_s, self._span_s[1], max_gap_s), max_gap_s)
        for each in read_at:
            expected, series = series, corrected(kind, series, forecast.measured[each], max_gap_s)
            self.corrected[each] = expected, forecast.measured[each], series
        return series.around(*self._span_s)


def _lacks(series: Series, bearing: str, size: str) -> bool:
    return bool(np.isnan(series.columns[bearing]).any() and series.columns[size].any())
