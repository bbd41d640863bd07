"""Reads and writes series of the height of tide, wind, waves, current and visibility."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from service.allowances.waves import PERIODS_S
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import (
    Bearings,
    Choice,
    Identifier,
    Number,
    Numbers,
    NumbersWithGaps,
    OneOrSeveral,
    Part,
    Several,
    Switch,
    Text,
    Time,
    Times,
    speed_fields,
)
from service.schemas.spot.checks import (
    HIGHEST_WAVES_M,
    LEVELS_M,
    STRONGEST_CURRENT_KN,
    STRONGEST_WIND_KN,
    SWELL_HEIGHT,
    SWELL_PERIOD,
    WAVE_HEIGHT,
    WAVE_PERIOD,
)
from service.schemas.times import iso, isos
from service.sea.cleaning import cleaned
from service.sea.plausibility import sudden_rises
from service.sea.series import COLUMNS, OPTIONAL_COLUMNS, WATER_LEVEL, Series
from service.spot.doubts import AT_BEST
from ship_models.findings import Notice

FARTHEST_VISIBILITY_M = 1_000_000
MOST_DOUBTS = 2000
MOST_GAUGES = 20
GAUGE_ID = "The tide gauge's id, for a height of tide. If it is left out, it is the port's first gauge."
STATION_ID = "The weather station's id. If it is left out, the series is for the whole port."
_LEVEL = "The height of tide, up from chart datum."
_WIND, _GUST = "The mean speed of the true wind.", "The speed of the true wind's gusts."
_CURRENT, _VISIBILITY = "The speed of the current.", "The visibility."
_WIND_FROM = "The bearing that the wind comes from. Where it is not given, the worst bearing counts."
_WAVES_FROM = "The bearing that the waves come from. Where it is not given, the worst bearing counts."
_SWELL_FROM = "The bearing that the swell comes from. Where it is not given, the worst bearing counts."
_CURRENT_TO = (
    "The bearing that the current sets towards. Where it is not given, the worst of ahead, astern and abeam counts."
)


class Reading(NamedTuple):
    """A series, and the warnings about what was corrected in it."""

    series: Series
    notices: list[Notice]
    place: str | None = None
    """Its gauge or station."""


class DoubtSchema(Strict):
    """An open question, which limits the verdict."""

    code = Choice(AT_BEST, "The code of the open question.", required=True)
    message = Text(2000, "What is uncertain, and how to answer it.", required=True)
    start_s = Time("When it begins to apply. If this is left out, it has no start.", data_key="start")
    end_s = Time("When it ceases to apply. If this is left out, it has no end.", data_key="end")

    def build(self, values: Document) -> Notice:
        return Notice(**values)


class _SeriesSchema(Strict):
    kind: ClassVar[str]
    time = Times(required=True)
    doubts = Several(DoubtSchema, 0, MOST_DOUBTS, "The open questions about this series, as in a recorded assessment.")
    cleaned = Switch("True in a recorded assessment: spikes and duplicates have already been removed. Default: false.")

    def build(self, values: Document) -> Reading:
        time_s, place = values["time"], values.get("gauge") or values.get("station")
        names = (*COLUMNS[self.kind], *(name for name in OPTIONAL_COLUMNS.get(self.kind, ()) if name in values))
        columns = {name: values.get(name, np.full(len(time_s), math.nan)) for name in names}
        for name, column in columns.items():
            if len(column) != len(time_s):
                raise refusal("time", f"There are {len(time_s)} times, but {len(column)} values of {name}.")
        if values.get("cleaned") and (np.diff(time_s) > 0).all():
            return Reading(Series(time_s, columns, values.get("doubts", ())), [], place)
        series, notices = cleaned(self.kind, time_s, columns)
        rises = sudden_rises(series) if self.kind == WATER_LEVEL else ()
        return Reading(series.doubted(*values.get("doubts", ()), *rises), notices, place)


class WaterLevelSeriesSchema(_SeriesSchema):
    """The height of tide at one tide gauge."""

    kind = WATER_LEVEL
    gauge = Identifier(GAUGE_ID)
    level_m = Numbers(*LEVELS_M, "m", _LEVEL, required=True)


class _WeatherSeriesSchema(_SeriesSchema):
    station = Identifier(STATION_ID)


class WindSeriesSchema(_WeatherSeriesSchema):
    kind = "wind"
    needs = ("speed_m_s",)
    from_deg = Bearings(_WIND_FROM)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, _WIND, Numbers) | speed_fields(
            "gust", "gust_m_s", STRONGEST_WIND_KN, _GUST, NumbersWithGaps
        )


class WaveSeriesSchema(_WeatherSeriesSchema):
    kind = "waves"
    height_m = Numbers(0, HIGHEST_WAVES_M, "m", WAVE_HEIGHT, required=True)
    period_s = Numbers(0, PERIODS_S[1], "s", WAVE_PERIOD, required=True)
    from_deg = Bearings(_WAVES_FROM)
    swell_height_m = NumbersWithGaps(0, HIGHEST_WAVES_M, "m", SWELL_HEIGHT)
    swell_period_s = NumbersWithGaps(0, PERIODS_S[1], "s", SWELL_PERIOD)
    swell_from_deg = Bearings(_SWELL_FROM)

    def build(self, values: Document) -> Reading:
        _refuse_half_a_swell(values)
        reading = super().build(values)
        for prefix in ("", "swell_")[: 1 + ("swell_height_m" in values)]:
            too_short = ~(reading.series.columns[f"{prefix}period_s"] >= 1)
            if np.any(too_short & (reading.series.columns[f"{prefix}height_m"] > 0.1)):
                raise refusal(f"{prefix}period_s", "Waves of more than 0.1 m cannot have a period under 1 s.")
        return reading


class CurrentSeriesSchema(_WeatherSeriesSchema):
    kind = "current"
    needs = ("speed_m_s",)
    to_deg = Bearings(_CURRENT_TO)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, _CURRENT, Numbers)


class VisibilitySeriesSchema(_WeatherSeriesSchema):
    kind = "visibility"
    visibility_m = Numbers(0, FARTHEST_VISIBILITY_M, "m", _VISIBILITY, required=True)


SERIES_SCHEMAS = {
    schema.kind: schema()
    for schema in (
        WaterLevelSeriesSchema,
        WindSeriesSchema,
        WaveSeriesSchema,
        CurrentSeriesSchema,
        VisibilitySeriesSchema,
    )
}


def _by_station(schema: type[Strict], what: str) -> OneOrSeveral:
    return OneOrSeveral(schema, 0, MOST_GAUGES + 1, f"{what}: one series, or a list with one for each station.")


class ForecastSchema(Strict):
    """Series by kind. If the port is named by its id, a server uses its stored series for what is left out."""

    water_level = Several(
        WaterLevelSeriesSchema, 0, MOST_GAUGES, "The height of tide: a list with one series for each tide gauge."
    )
    wind = _by_station(WindSeriesSchema, "The wind")
    waves = _by_station(WaveSeriesSchema, "The waves")
    current = _by_station(CurrentSeriesSchema, "The current")
    visibility = _by_station(VisibilitySeriesSchema, "The visibility")


def _refuse_half_a_swell(values: Document) -> None:
    if any(key.startswith("swell_") for key in values):
        for key in ("swell_height_m", "swell_period_s"):
            if key not in values:
                raise refusal(key, "A swell needs both its height and its period.")


def _bearing(about: str) -> Number:
    return Number(-360, 360, "degrees true", about)


class SteadyLevelSchema(Strict):
    """A steady height of tide."""

    level_m = Number(*LEVELS_M, "m", _LEVEL, required=True)


class SteadyWindSchema(Strict):
    """A steady wind."""

    needs = ("speed_m_s",)
    from_deg = _bearing(_WIND_FROM)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, _WIND) | speed_fields(
            "gust", "gust_m_s", STRONGEST_WIND_KN, _GUST
        )


class SteadyWavesSchema(Strict):
    """Steady waves."""

    height_m = Number(0, HIGHEST_WAVES_M, "m", WAVE_HEIGHT, required=True)
    period_s = Number(1, PERIODS_S[1], "s", WAVE_PERIOD, required=True)
    from_deg = _bearing(_WAVES_FROM)
    swell_height_m = Number(0, HIGHEST_WAVES_M, "m", SWELL_HEIGHT)
    swell_period_s = Number(1, PERIODS_S[1], "s", SWELL_PERIOD)
    swell_from_deg = _bearing(_SWELL_FROM)

    def build(self, values: Document) -> Document:
        _refuse_half_a_swell(values)
        return values


class SteadyCurrentSchema(Strict):
    """A steady current."""

    needs = ("speed_m_s",)
    to_deg = _bearing(_CURRENT_TO)

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, _CURRENT)


class SteadyVisibilitySchema(Strict):
    """A steady visibility."""

    visibility_m = Number(0, FARTHEST_VISIBILITY_M, "m", _VISIBILITY, required=True)


class AssumedSchema(Strict):
    """The weather that the port assumes at times that no forecast covers. An assumed value can give `go`, so assume the
    worst that the port allows.
    """

    wind = Part(SteadyWindSchema)
    waves = Part(SteadyWavesSchema)
    current = Part(SteadyCurrentSchema)
    visibility = Part(SteadyVisibilitySchema)


class StatedSchema(AssumedSchema):
    """Your own steady values for the whole period, in place of any forecast."""

    water_level = Part(SteadyLevelSchema)


def series_document(series: Series) -> Document:
    """In the form that a request takes, and exact, so that it reads back as the same series."""
    document: Document = {"time": isos(series.time_s)}
    for name, values in series.columns.items():
        document[name] = (
            [None if math.isnan(x) else x for x in values.tolist()] if np.isnan(values).any() else values.tolist()
        )
    return document


def checked_document(series: Series) -> Document:
    """The series with its doubts, marked so that it is not cleaned a second time."""
    doubts = {"doubts": [doubt_document(caveat) for caveat in series.caveats]} if series.caveats else {}
    return series_document(series) | doubts | {"cleaned": True}


def doubt_document(doubt: Notice) -> Document:
    times = {
        key: iso(time_s) for key, time_s in (("start", doubt.start_s), ("end", doubt.end_s)) if math.isfinite(time_s)
    }
    return {"code": doubt.code, "message": doubt.message, **times}
