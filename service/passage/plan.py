"""When she may come in: the windows of a period, and one passage in full."""

import math
from dataclasses import dataclass, field

import numpy as np

from service.passage.fairway import fairway_of
from service.passage.judging.route_judge import LONGEST_PASSAGE_S, RouteJudge
from service.passage.one_departure import Passage
from service.passage.port import Port, Steady
from service.passage.timing.timetable import STEP_S, Timetable
from service.passage.timing.windows import Period, periods
from service.sea.series import BEARINGS, COLUMNS, WATER_LEVEL, WEATHER, Forecast, Series
from service.spot import clearance
from service.spot.conditions import not_given
from service.spot.doubts import Verdict
from ship_models.findings import Notice, invalid
from ship_models.resolver import Resolver
from ship_models.ship import Report

_SAMPLE_STEP_S = 600.0
_CANDIDATE_DEPARTURES = 145


@dataclass(frozen=True)
class PlanRequest:
    report: Report
    port: Port
    start_s: float
    end_s: float
    route_id: str | None = None
    departure_s: float | None = None
    forecast: Forecast = field(default_factory=Forecast)
    stated: Steady = field(default_factory=dict)
    """The user's own values, in place of any forecast."""
    start_distance_m: float = 0.0

    @property
    def departures_s(self) -> tuple[float, float]:
        """The first and last departure that the plan looks at."""
        departure_s = self.start_s if self.departure_s is None else self.departure_s
        return min(self.start_s, departure_s), max(self.end_s, departure_s)

    @property
    def data_span_s(self) -> tuple[float, float]:
        """No time outside this span can change the plan."""
        first_s, last_s = self.departures_s
        return first_s, last_s + LONGEST_PASSAGE_S + STEP_S


def voyage_of(resolver: Resolver, request: PlanRequest) -> tuple[RouteJudge, list[Notice]]:
    fairway = fairway_of(request.port.route(request.route_id))
    if request.start_distance_m >= fairway.length_m:
        raise invalid("start_distance_m", f"The route is only {fairway.length_m:.0f} m long.")
    if request.start_distance_m:
        fairway = fairway.onward_from(request.start_distance_m)
    forecast, notices = _forecast_in_force(request)
    return RouteJudge(resolver, request.report, request.port, fairway, forecast), notices


class Plan:
    def __init__(self, resolver: Resolver, request: PlanRequest) -> None:
        self.request = request
        self.voyage, self._forecast_notices = voyage_of(resolver, request)
        timetable = Timetable(self.voyage, *request.departures_s)
        self.periods = periods(self.voyage, timetable, request.start_s, request.end_s)
        departure_s = request.departure_s
        if departure_s is None:
            departure_s = _default_departure_s(self.voyage, timetable, self.periods)
        self.passage = Passage(self.voyage, timetable, departure_s)
        self.deepest = self.passage.deepest(resolver)

    def notices(self) -> list[Notice]:
        port, voyage = self.request.port, self.voyage
        known = self.passage.outlook.known.all()
        notices = clearance.method_notices(self.passage.outlook.judgement) if known else list(voyage.ship.notices)
        notices += self._forecast_notices
        if port.illustration:
            notices.append(Notice("illustration", f"{port.name} is an illustration, not the harbour master's rules."))
        notices += [not_given(kind) for kind in WEATHER if kind not in voyage.kinds]
        for kind in port.assumed:
            series = voyage.forecast.weather.get(kind, Series.empty(kind))
            starts_s, ends_s = series.spans(port.max_gap_s)
            first_s, last_s = self.request.departures_s
            if not np.any((starts_s <= first_s) & (ends_s >= last_s + voyage.longest_passage_s)):
                message = f"Where no {kind} forecast covers the time, the port's assumed value is used."
                notices.append(Notice("condition_assumed", message, kind))
        if bends := voyage.fairway.bends_without_radius:
            notices.append(not_given("turn_radius_m", f"no turn at {', '.join(bends)}"))
        if port.water_density_kg_m3 is None:
            notices.append(not_given("water_density_kg_m3", "sea water, 1025 kg/m³"))
        return notices + (clearance.search_notices(self.deepest) if known else [])


def _forecast_in_force(request: PlanRequest) -> tuple[Forecast, list[Notice]]:
    port, notices = request.port, []
    first_s, last_s = request.data_span_s
    levels = {gauge: series.around(first_s, last_s) for gauge, series in request.forecast.levels.items()}
    weather = {kind: series.around(first_s, last_s) for kind, series in request.forecast.weather.items()}
    for kind, values in request.stated.items():
        time_s = np.arange(first_s, last_s + port.max_gap_s, port.max_gap_s / 2)
        columns = {name: np.full(len(time_s), values.get(name, math.nan)) for name in COLUMNS[kind]}
        if kind == WATER_LEVEL:
            levels = dict.fromkeys(port.gauge_ids, Series(time_s, columns))
        else:
            weather[kind] = Series(time_s, columns)
        message = f"The {kind.replace('_', ' ')} is as you stated it, for the whole period, and not from a forecast."
        notices.append(Notice("condition_stated", message, f"stated.{kind}"))
    for gauge in port.gauges:
        if gauge.sample_tide and gauge.id not in levels:
            time_s = np.arange(first_s // _SAMPLE_STEP_S, last_s // _SAMPLE_STEP_S + 2) * _SAMPLE_STEP_S
            levels[gauge.id] = Series(time_s, {"level_m": np.array([gauge.sample_tide.level_m(t) for t in time_s])})
            notices.append(Notice("sample_forecast", f"The tide at {gauge.id} is a made-up sample, not a forecast."))
    for kind, series in weather.items():
        if any(np.isnan(series.columns[name]).any() for name in series.columns.keys() & BEARINGS):
            counted_as = "abeam" if kind == "current" else "the worst direction"
            notices.append(not_given(f"{kind}.{COLUMNS[kind][-1]}", counted_as))
    return Forecast(levels, weather), notices


def _default_departure_s(voyage: RouteJudge, timetable: Timetable, found: list[Period]) -> float:
    """The first go; else the departure with the most water among those with the best verdict."""
    verdicts = {period.verdict for period in found}
    best = next(each for each in (Verdict.GO, Verdict.CONFIRM, Verdict.NO_GO, Verdict.UNKNOWN) if each in verdicts)
    eligible = [period for period in found if period.verdict == best]
    if best in (Verdict.GO, Verdict.UNKNOWN):
        return eligible[0].start_s
    step_s = 60 * math.ceil(sum(period.end_s - period.start_s for period in eligible) / _CANDIDATE_DEPARTURES / 60)
    departures_s = np.concatenate([np.arange(period.start_s, period.end_s, step_s) for period in eligible])
    passing_s = timetable.passing_s(departures_s)
    outlook = voyage.outlook(np.arange(len(passing_s) - 1)[:, None], (passing_s[1:] + passing_s[:-1]) / 2)
    margin_m = np.where(outlook.known, outlook.judgement.best.margin_m, -np.inf).min(axis=0)
    return float(departures_s[margin_m.round(2).argmax()])
