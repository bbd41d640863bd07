"""Stored series: what an upload did, what is held, and the level at a gauge."""

from typing import Annotated, Literal, NotRequired, TypedDict, cast

import numpy as np

from service.allowances.elementary import Array
from service.schemas.passage.forecasts import series_document
from service.schemas.replies.common import Closing, DoubtReply, doubts_of, fixed
from service.schemas.replies.port.understood import UnderstoodReply
from service.schemas.replies.shapes import Moment, about
from service.schemas.replies.terms import GaugeId, LastReading, Residual, RowTimes, SeriesKind, ServerTime
from service.schemas.times import iso, isos
from service.sea.levels import GaugeLevels
from service.sea.series import WATER_LEVEL, Series, SeriesId

READINGS_SHOWN_S = 24 * 3600


class RowsReply(TypedDict):
    """A series, with the columns of its kind. Null is a bearing, gust or swell that is not known."""

    time: RowTimes
    level_m: NotRequired[list[float]]
    """The height of tide, up from chart datum."""
    speed_m_s: NotRequired[list[float]]
    """The speed of the true wind, or of the current."""
    gust_m_s: NotRequired[list[float | None]]
    """The speed of the gusts."""
    height_m: NotRequired[list[float]]
    """The significant wave height. Beside a swell, it is that of the wind sea alone."""
    period_s: NotRequired[list[float]]
    """The peak period of the waves."""
    from_deg: NotRequired[list[float | None]]
    """The true bearing that the wind or the waves come from."""
    to_deg: NotRequired[list[float | None]]
    """The true bearing that the current sets towards."""
    swell_height_m: NotRequired[list[float | None]]
    """The significant height of the swell."""
    swell_period_s: NotRequired[list[float | None]]
    """The peak period of the swell."""
    swell_from_deg: NotRequired[list[float | None]]
    """The true bearing that the swell comes from."""
    visibility_m: NotRequired[list[float]]
    """The visibility."""


class StoredSeriesReply(RowsReply, Closing):
    """A stored series, with the columns of its kind. Null is a bearing, gust or swell that is not known."""

    doubts: list[DoubtReply]
    """The open questions about the series."""


class SourceReply(TypedDict):
    kind: SeriesKind
    gauge: NotRequired[GaugeId]
    station: NotRequired[str]
    """The weather station's id. It is left out for the whole port's weather."""


_Extent = TypedDict(
    "_Extent",
    {
        "issued": Annotated[Moment, about("When the forecast was issued, or when the last reading came in.")],
        "from": Annotated[Moment, about("The time of the first row.")],
        "to": Annotated[Moment, about("The time of the last row.")],
    },
)


class HeldSeriesReply(SourceReply, _Extent):
    """One stored series."""

    stale: bool
    """True if the series is too old, or has run out."""


class UploadReply(SourceReply, _Extent, Closing):
    """What was read from the file, and how it was stored."""

    rows: int
    """The number of rows that were read."""
    stored_as: list[Literal["forecast", "observations"]]
    """How the rows are stored. A file may hold both a forecast and readings."""
    understood: UnderstoodReply
    doubts: list[DoubtReply]
    """The open questions that this upload raises."""
    dry_run: NotRequired[bool]
    """True if nothing was stored."""
    series: NotRequired[RowsReply]
    """In a dry run: the series that was read."""
    in_force: NotRequired[RowsReply]
    """In a dry run: the forecast that is now in force for the same period."""


class GaugeLevelsReply(TypedDict):
    """The height of tide at one tide gauge."""

    gauge: GaugeId
    max_gap_s: float
    """The longest gap between rows that may be interpolated."""
    time: RowTimes
    level_m: list[float]
    """The height of tide that the UKC budget uses, up from chart datum."""
    low_m: list[float]
    """Its lower bound: `level_m` less the allowance for its error."""
    expected_m: NotRequired[list[float]]
    """The forecast, or else the predicted tide, before the readings correct it."""
    tide_m: NotRequired[list[float]]
    """The predicted astronomical tide."""
    observed: NotRequired[RowsReply]
    """The gauge's readings."""
    residual_m: NotRequired[Residual]
    read_at: NotRequired[LastReading]
    doubts: list[DoubtReply]
    """The open questions about the height of tide."""


class LevelsReply(GaugeLevelsReply, Closing):
    """The height of tide that a plan would use at one tide gauge."""

    now: ServerTime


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
