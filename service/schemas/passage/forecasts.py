"""Series of water level, wind, waves and current, in and out."""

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
from service.schemas.spot.checks import HIGHEST_WAVES_M, LEVELS_M, STRONGEST_CURRENT_KN, STRONGEST_WIND_KN
from service.schemas.times import iso, isos
from service.sea.cleaning import cleaned
from service.sea.plausibility import sudden_rises
from service.sea.series import COLUMNS, OPTIONAL_COLUMNS, WATER_LEVEL, Series
from service.spot.doubts import AT_BEST
from ship_models.findings import Notice

FARTHEST_VISIBILITY_M = 1_000_000
MOST_DOUBTS = 2000
MOST_GAUGES = 20


class Reading(NamedTuple):
    """A series, and what had to be mended on the way to it."""

    series: Series
    notices: list[Notice]
    place: str | None = None
    """Its gauge or station."""


class DoubtSchema(Strict):
    code = Choice(AT_BEST, required=True)
    message = Text(2000, required=True)
    start_s = Time(data_key="start")
    end_s = Time(data_key="end")

    def build(self, values: Document) -> Notice:
        return Notice(**values)


class _SeriesSchema(Strict):
    kind: ClassVar[str]
    time = Times(required=True)
    doubts = Several(DoubtSchema, 0, MOST_DOUBTS)
    cleaned = Switch(
        metadata={"description": "As in a recorded assessment: it has been checked, and is taken as it is"}
    )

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
    kind = WATER_LEVEL
    gauge = Identifier("The port's first gauge, if left out")
    level_m = Numbers(*LEVELS_M, "m", "Above chart datum", required=True)


class _WeatherSeriesSchema(_SeriesSchema):
    station = Identifier("The whole port, if left out")


class WindSeriesSchema(_WeatherSeriesSchema):
    kind = "wind"
    needs = ("speed_m_s",)
    from_deg = Bearings("Where the wind comes from; the worst, if left out")

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, "True wind", Numbers) | speed_fields(
            "gust", "gust_m_s", STRONGEST_WIND_KN, "True wind", NumbersWithGaps
        )


class WaveSeriesSchema(_WeatherSeriesSchema):
    kind = "waves"
    height_m = Numbers(0, HIGHEST_WAVES_M, "m", "Significant height; of the wind sea, beside a swell", required=True)
    period_s = Numbers(0, PERIODS_S[1], "s", "Peak period", required=True)
    from_deg = Bearings("Where the waves come from; the worst, if left out")
    swell_height_m = NumbersWithGaps(0, HIGHEST_WAVES_M, "m", "Significant height")
    swell_period_s = NumbersWithGaps(0, PERIODS_S[1], "s", "Peak period")
    swell_from_deg = Bearings("Where the swell comes from; the worst, if left out")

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
    to_deg = Bearings("Where the current sets; the worst of ahead, astern and abeam, if left out")

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "Of the current", Numbers)


class VisibilitySeriesSchema(_WeatherSeriesSchema):
    kind = "visibility"
    visibility_m = Numbers(0, FARTHEST_VISIBILITY_M, "m", required=True)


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


class ForecastSchema(Strict):
    """What is left out comes from the port's stored series. The weather is one series, or one for each station."""

    water_level = Several(WaterLevelSeriesSchema, 0, MOST_GAUGES)
    wind = OneOrSeveral(WindSeriesSchema, 0, MOST_GAUGES + 1)
    waves = OneOrSeveral(WaveSeriesSchema, 0, MOST_GAUGES + 1)
    current = OneOrSeveral(CurrentSeriesSchema, 0, MOST_GAUGES + 1)
    visibility = OneOrSeveral(VisibilitySeriesSchema, 0, MOST_GAUGES + 1)


def _refuse_half_a_swell(values: Document) -> None:
    if any(key.startswith("swell_") for key in values):
        for key in ("swell_height_m", "swell_period_s"):
            if key not in values:
                raise refusal(key, "A swell needs both its height and its period.")


def _bearing() -> Number:
    return Number(-360, 360, "degrees true")


class SteadyLevelSchema(Strict):
    level_m = Number(*LEVELS_M, "m", "Above chart datum", required=True)


class SteadyWindSchema(Strict):
    needs = ("speed_m_s",)
    from_deg = _bearing()

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, "True wind") | speed_fields(
            "gust", "gust_m_s", STRONGEST_WIND_KN, "True wind"
        )


class SteadyWavesSchema(Strict):
    height_m = Number(0, HIGHEST_WAVES_M, "m", "Significant height", required=True)
    period_s = Number(1, PERIODS_S[1], "s", "Peak period", required=True)
    from_deg = _bearing()
    swell_height_m = Number(0, HIGHEST_WAVES_M, "m", "Significant height")
    swell_period_s = Number(1, PERIODS_S[1], "s", "Peak period")
    swell_from_deg = _bearing()

    def build(self, values: Document) -> Document:
        _refuse_half_a_swell(values)
        return values


class SteadyCurrentSchema(Strict):
    needs = ("speed_m_s",)
    to_deg = _bearing()

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "Of the current")


class SteadyVisibilitySchema(Strict):
    visibility_m = Number(0, FARTHEST_VISIBILITY_M, "m", required=True)


class AssumedSchema(Strict):
    """For times that no forecast covers."""

    wind = Part(SteadyWindSchema)
    waves = Part(SteadyWavesSchema)
    current = Part(SteadyCurrentSchema)
    visibility = Part(SteadyVisibilitySchema)


class StatedSchema(AssumedSchema):
    """The user's own values for the whole period, in place of any forecast."""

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
    """With its doubts, and marked so that it is not cleaned a second time."""
    doubts = {"doubts": [doubt_document(caveat) for caveat in series.caveats]} if series.caveats else {}
    return series_document(series) | doubts | {"cleaned": True}


def doubt_document(doubt: Notice) -> Document:
    times = {
        key: iso(time_s) for key, time_s in (("start", doubt.start_s), ("end", doubt.end_s)) if math.isfinite(time_s)
    }
    return {"code": doubt.code, "message": doubt.message, **times}
