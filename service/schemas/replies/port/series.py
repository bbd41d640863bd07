"""Stored series: what an upload did, what is held, and the level at a gauge."""

from typing import Literal, NotRequired, TypedDict, cast

import numpy as np

from service.allowances.elementary import Array
from service.schemas.passage.forecasts import series_document
from service.schemas.replies.common import Closing, DoubtReply, doubts_of, fixed
from service.schemas.replies.port.understood import UnderstoodReply
from service.schemas.replies.shapes import Moment
from service.schemas.times import iso, isos
from service.sea.levels import GaugeLevels
from service.sea.series import WATER_LEVEL, Series, SeriesId

READINGS_SHOWN_S = 24 * 3600


class RowsReply(TypedDict):
    """The columns of its kind. Null is a bearing, gust or swell that is not known."""

    time: list[Moment]
    level_m: NotRequired[list[float]]
    speed_m_s: NotRequired[list[float]]
    gust_m_s: NotRequired[list[float | None]]
    height_m: NotRequired[list[float]]
    period_s: NotRequired[list[float]]
    from_deg: NotRequired[list[float | None]]
    to_deg: NotRequired[list[float | None]]
    swell_height_m: NotRequired[list[float | None]]
    swell_period_s: NotRequired[list[float | None]]
    swell_from_deg: NotRequired[list[float | None]]
    visibility_m: NotRequired[list[float]]


class StoredSeriesReply(RowsReply, Closing):
    doubts: list[DoubtReply]


class SourceReply(TypedDict):
    kind: str
    gauge: NotRequired[str]
    station: NotRequired[str]


_Extent = TypedDict("_Extent", {"issued": Moment, "from": Moment, "to": Moment})


class HeldSeriesReply(SourceReply, _Extent):
    """For measurements, `issued` is when the last of them came in."""

    stale: bool


class UploadReply(SourceReply, _Extent, Closing):
    """`doubts` are those that the upload brings. A dry run adds what was read, and the series in force beneath it."""

    rows: int
    stored_as: list[Literal["forecast", "observations"]]
    understood: UnderstoodReply
    doubts: list[DoubtReply]
    dry_run: NotRequired[bool]
    series: NotRequired[RowsReply]
    in_force: NotRequired[RowsReply]


class GaugeLevelsReply(TypedDict):
    """`level_m` is what a budget uses, and `low_m` that less the allowance for its error.

    `expected_m` is the forecast, or else the tide, before the gauge corrects it. `residual_m` is the last reading less
    the expected level.
    """

    gauge: str
    max_gap_s: float
    time: list[Moment]
    level_m: list[float]
    low_m: list[float]
    expected_m: NotRequired[list[float]]
    tide_m: NotRequired[list[float]]
    observed: NotRequired[RowsReply]
    residual_m: NotRequired[float]
    read_at: NotRequired[Moment]
    doubts: list[DoubtReply]


class LevelsReply(GaugeLevelsReply, Closing):
    now: Moment


def rows_reply(series: Series) -> RowsReply:
    return cast(RowsReply, series_document(series))


def caveats_of(series: Series) -> list[DoubtReply]:
    return doubts_of(series.caveats)


def source_reply(source: SeriesId) -> SourceReply:
    if source.kind == WATER_LEVEL:
        return {"kind": source.kind, "gauge": source.place}
    return {"kind": source.kind, "station": source.place} if source.place else {"kind": source.kind}


def gauge_levels_reply(
    gauge: str, levels: GaugeLevels, fixed_error_m: float, start_s: float, end_s: float
) -> GaugeLevelsReply:
    def listed(values: Array) -> list[float]:
        numbers: list[float] = values.round(4).tolist()
        return numbers

    series, (tide, _, readings, max_gap_s, *_) = levels.series.around(start_s, end_s), levels.evidence
    level_m = series.columns["level_m"]
    reply: GaugeLevelsReply = {
        "gauge": gauge,
        "max_gap_s": max_gap_s,
        "time": isos(series.time_s),
        "level_m": listed(level_m),
        "low_m": listed(level_m - np.fmax(series.column("error_m"), fixed_error_m)),
        "doubts": caveats_of(series),
    }
    if len(levels.expected):
        known, expected = levels.expected.at(series.time_s, max_gap_s)
        reply["expected_m"] = listed(np.where(known, expected["level_m"], level_m))
    if tide:
        reply["tide_m"] = listed(tide.level_m(series.time_s))
    if len(readings):
        reply["observed"] = rows_reply(
            readings.take(readings.time_s >= min(start_s, readings.time_s[-1] - READINGS_SHOWN_S))
        )
        reply["read_at"] = iso(readings.time_s[-1])
    if levels.residual_m is not None:
        reply["residual_m"] = fixed(levels.residual_m)
    return reply
