"""Series of water level, wind, waves and current, in and out."""

import math
from typing import ClassVar, NamedTuple

import numpy as np

from service.allowances.waves import PERIODS_S
from service.schemas.base import Document, Strict, refusal
from service.schemas.checks import HIGHEST_WAVES_M, LEVELS_M, STRONGEST_CURRENT_KN, STRONGEST_WIND_KN
from service.schemas.fields import Bearings, Identifier, Number, Numbers, Part, Several, Times, speed_fields
from service.schemas.times import isos
from service.sea.cleaning import cleaned
from service.sea.series import BEARINGS, COLUMNS, WATER_LEVEL, Series
from ship_models.findings import Notice

MOST_GAUGES = 20


class Reading(NamedTuple):
    """A series, and what had to be mended on the way to it."""

    series: Series
    notices: list[Notice]
    gauge: str | None = None


class _SeriesSchema(Strict):
    kind: ClassVar[str]
    time = Times(required=True)

    def build(self, values: Document) -> Reading:
        time_s = values["time"]
        columns = {name: values.get(name, np.full(len(time_s), math.nan)) for name in COLUMNS[self.kind]}
        for name, column in columns.items():
            if len(column) != len(time_s):
                raise refusal("time", f"There are {len(time_s)} times, but {len(column)} values of {name}.")
        return Reading(*cleaned(self.kind, time_s, columns), values.get("gauge"))


class WaterLevelSeriesSchema(_SeriesSchema):
    kind = WATER_LEVEL
    gauge = Identifier("The port's first gauge, if left out")
    level_m = Numbers(*LEVELS_M, "m", "Above chart datum", required=True)


class WindSeriesSchema(_SeriesSchema):
    kind = "wind"
    needs = ("speed_m_s",)
    from_deg = Bearings("Where the wind comes from; the worst, if left out")

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, "True wind", Numbers)


class WaveSeriesSchema(_SeriesSchema):
    kind = "waves"
    height_m = Numbers(0, HIGHEST_WAVES_M, "m", "Significant height", required=True)
    period_s = Numbers(0, PERIODS_S[1], "s", "Peak period", required=True)
    from_deg = Bearings("Where the waves come from; the worst, if left out")

    def build(self, values: Document) -> Reading:
        reading = super().build(values)
        if np.any((values["period_s"] < 1) & (values["height_m"] > 0.1)):
            raise refusal("period_s", "Waves of more than 0.1 m cannot have a period under 1 s.")
        return reading


class CurrentSeriesSchema(_SeriesSchema):
    kind = "current"
    needs = ("speed_m_s",)
    to_deg = Bearings("Where the current sets; abeam, if left out")

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "Of the current", Numbers)


SERIES_SCHEMAS = {
    s.kind: s() for s in (WaterLevelSeriesSchema, WindSeriesSchema, WaveSeriesSchema, CurrentSeriesSchema)
}


class ForecastSchema(Strict):
    """A series that is left out comes from the port's stored forecasts."""

    water_level = Several(WaterLevelSeriesSchema, 0, MOST_GAUGES)
    wind = Part(WindSeriesSchema)
    waves = Part(WaveSeriesSchema)
    current = Part(CurrentSeriesSchema)


def _bearing() -> Number:
    return Number(-360, 360, "degrees true")


class SteadyLevelSchema(Strict):
    level_m = Number(*LEVELS_M, "m", "Above chart datum", required=True)


class SteadyWindSchema(Strict):
    needs = ("speed_m_s",)
    from_deg = _bearing()

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_WIND_KN, "True wind")


class SteadyWavesSchema(Strict):
    height_m = Number(0, HIGHEST_WAVES_M, "m", "Significant height", required=True)
    period_s = Number(1, PERIODS_S[1], "s", "Peak period", required=True)
    from_deg = _bearing()


class SteadyCurrentSchema(Strict):
    needs = ("speed_m_s",)
    to_deg = _bearing()

    class Meta:
        include = speed_fields("speed", "speed_m_s", STRONGEST_CURRENT_KN, "Of the current")


class AssumedSchema(Strict):
    """For times that no forecast covers."""

    wind = Part(SteadyWindSchema)
    waves = Part(SteadyWavesSchema)
    current = Part(SteadyCurrentSchema)


class StatedSchema(AssumedSchema):
    """The user's own values for the whole period, in place of any forecast."""

    water_level = Part(SteadyLevelSchema)


def series_document(series: Series) -> Document:
    """In the form that a request takes, and exact, so that it reads back as the same series."""
    document: Document = {"time": isos(series.time_s)}
    for name, values in series.columns.items():
        document[name] = (
            [None if math.isnan(x) else x for x in values.tolist()] if name in BEARINGS else values.tolist()
        )
    return document
