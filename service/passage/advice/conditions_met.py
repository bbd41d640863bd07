"""The weather that a plan's passage meets, and how the passage stands against each limit that applies to it."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.evaluation.limits import LIMITS, limits_without_data, weather_value
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.port import Limits
from service.sea.measured import gusts_m_s
from service.sea.series import COLUMNS, WATER_LEVEL, WORSE, Sample, SeriesId
from service.spot.doubts import Verdict, capped
from service.spot.uncertainty import estimated_among
from ship_models.findings import Notice

WeatherSource: TypeAlias = Literal["stated", "forecast", "assumed", "measured", "none"]


class LimitMet(NamedTuple):
    """`code` is the port file's key, and gives the unit. For `daylight_only` the value is 1 in the dark, else 0."""

    code: str
    limit: float
    value: float | None
    """The worst that the passage meets, in the ship's worst case. None if nothing is known of it."""
    verdict: Verdict
    is_estimated: bool = False


class WeatherMet(NamedTuple):
    """The worst of one kind along the passage."""

    kind: str
    sources: tuple[WeatherSource, ...]
    """That of the worst value comes first. "none" stands for a part of the passage that nothing covers."""
    value: float | None = None
    """The speed in m/s, the height of sea and swell after shelter in m, or the visibility in m."""
    gust_m_s: float | None = None
    bearing_deg: float | None = None
    time_s: float | None = None
    station: str = ""
    """Whose forecast it is. Empty for the whole port's."""
    read_s: float | None = None
    """The time of the last reading that corrects it."""


class ConditionsMet(NamedTuple):
    limits: tuple[LimitMet, ...] = ()
    weather: tuple[WeatherMet, ...] = ()


def conditions_met(plan: Plan) -> ConditionsMet:
    """Over every way in which the ship may sail the departure. Of two limits with one code, the tighter is kept."""
    limits: dict[str, list[LimitMet]] = {}
    weather: dict[str, list[WeatherMet]] = {}
    for passage in plan.passages:
        by_kind = passage.evaluator.metocean.weather
        places = passage.evaluator.places[passage.row]
        samples = {kind: by_leg.at(places, passage.time_s) for kind, by_leg in by_kind.items()}
        for limit in _limits_met(passage, samples):
            limits.setdefault(limit.code, []).append(limit)
        for kind in COLUMNS:
            if kind in samples:
                weather.setdefault(kind, []).append(_weather_met(passage, kind, samples))
            elif kind not in (WATER_LEVEL, "visibility") or "min_visibility_m" in limits:
                weather[kind] = [WeatherMet(kind, ("none",))]
    return ConditionsMet(
        tuple(max(limits[code], key=_tightness) for code in Limits._fields if code in limits),
        tuple(max(each, key=_severity) for each in weather.values()),
    )


def _tightness(met: LimitMet) -> tuple[Verdict, float, float]:
    sign = -1 if met.code.startswith("min_") else 1
    return met.verdict, -np.inf if met.value is None else sign * (met.value - met.limit), -sign * met.limit


def _severity(met: WeatherMet) -> float:
    return -np.inf if met.value is None else WORSE.get(COLUMNS[met.kind][0], 1) * met.value


def _limits_met(passage: Passage, samples: dict[str, Sample]) -> Iterator[LimitMet]:
    evaluator, shape = passage.evaluator, passage.time_s.shape
    for applied in evaluator.ship_rules.limits:
        for name in applied.limits.given:
            kind = LIMITS[name].kind if name in LIMITS else None
            if kind and kind not in samples and np.any(applied.holds_on(passage.row)):
                verdict = _without_data(passage, name, samples)
                yield LimitMet(name, float(getattr(applied.limits, name)), None, verdict)
    for check in passage.points.limits:
        applies = np.broadcast_to(check.applies, shape)
        if check.code not in Limits._fields or not applies.any():
            continue
        about, worst = LIMITS.get(check.code), np.broadcast_to(check.worst, shape)
        known, verdict = applies & ~np.isnan(worst), Verdict.GO
        if about and about.kind:
            known = known & samples[about.kind].known
            verdict = max(
                _trust_in(passage, about.kind, applies, samples[about.kind]),
                _without_data(passage, check.code, samples),
            )
        if np.any(known & check.may_fail):
            verdict = max(verdict, Verdict.NO_GO if np.any(known & check.fails) else Verdict.CONFIRM)
        elif about and about.kind and about.gaps_in:  # a wind within the limit says nothing of the gusts
            known = known & ~np.isnan(samples[about.kind].columns.get(about.gaps_in, np.nan))
        pick = np.min if check.code.startswith("min_") else np.max
        value = float(pick(worst[known])) if known.any() else None
        is_estimated = bool(about and estimated_among(evaluator.ship, about.particulars[:1]))
        yield LimitMet(check.code, float(check.limit), value, verdict, is_estimated)


def _without_data(passage: Passage, name: str, samples: dict[str, Sample]) -> Verdict:
    doubts = limits_without_data(passage.evaluator.ship_rules.limits, passage.row, samples)
    return _at_best(doubt for doubt in doubts if doubt.field == f"limits.{name}")


def _trust_in(passage: Passage, kind: str, where: NDArray[np.bool_], sample: Sample) -> Verdict:
    """The best verdict that a series can support at these points."""
    if kind != "visibility" and not sample.known[where].all():
        return Verdict.UNKNOWN
    places, time_s = passage.evaluator.places[passage.row][where], passage.time_s[where]
    return _at_best(passage.evaluator.metocean.weather[kind].doubts(places, time_s))


def _at_best(doubts: Iterable[Notice]) -> Verdict:
    return Verdict(int(np.max(capped(Verdict.GO, doubts))))


def _weather_met(passage: Passage, kind: str, samples: dict[str, Sample]) -> WeatherMet:
    evaluator, (known, columns), (leading, *_, bearing) = passage.evaluator, samples[kind], COLUMNS[kind] * 2
    values: Array = columns[leading]
    if kind == "waves":
        shelter = evaluator.sections.wave_factor[passage.row]
        values = np.asarray(weather_value("max_wave_height_m", samples, shelter, 0.0))
    known = known & ~np.isnan(values)
    if not known.any():
        return WeatherMet(kind, ("none",))
    worst = int(np.where(known, WORSE.get(leading, 1) * values, -np.inf).argmax())
    by_leg = evaluator.metocean.weather[kind]
    station_of = by_leg.of_leg[evaluator.places[passage.row]]
    sources = np.full(known.shape, "none", dtype=object)
    for index, station in enumerate(by_leg.places):
        here = known & (station_of == index)
        sources[here] = _sources(passage, _series_for(passage, kind, station)[0], passage.time_s[here])
    forecast, read_s = _series_for(passage, kind, by_leg.places[station_of[worst]])
    gust_m_s = gusts_m_s(columns)
    has_gusts = gust_m_s is not None and (gust_m_s[known] > 0).any()
    # With a swell, one direction would stand for two seas.
    has_a_bearing = bearing != leading and "swell_height_m" not in columns and not np.isnan(columns[bearing][worst])
    return WeatherMet(
        kind,
        tuple(dict.fromkeys([sources[worst], *sources])),
        float(values[worst]),
        float(np.asarray(weather_value("max_gust_m_s", samples, 1.0, 0.0))[known].max()) if has_gusts else None,
        float(columns[bearing][worst] % 360) if has_a_bearing else None,
        float(passage.time_s[worst]),
        forecast.place,
        read_s,
    )


def _series_for(passage: Passage, kind: str, station: str) -> tuple[SeriesId, float | None]:
    """The forecast that a station's legs use, and the time of the last reading that corrects it."""
    metocean = passage.evaluator.metocean
    forecast, read_at = metocean.sources_of(kind, station)
    return forecast, max((float(s) for each in read_at for s in metocean.corrected[each][1].time_s[-1:]), default=None)


def _sources(passage: Passage, forecast: SeriesId, time_s: Array) -> NDArray[np.str_] | str:
    """Of values that are known."""
    request = passage.evaluator.request
    if forecast.kind in request.stated:
        return "stated"
    expected = request.forecast.expected.get(forecast)
    otherwise = "assumed" if forecast.kind in request.port.assumed else "measured"
    return np.where(expected.covers(time_s, request.port.max_gap_s), "forecast", otherwise) if expected else otherwise
