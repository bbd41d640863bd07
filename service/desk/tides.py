"""What can be asked of a tide alone: a forecast, a calendar, a fit, and its skill."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from service.desk.calculator import Calculator, WithStored
from service.formats.series.reader import SeriesFile, read_series
from service.formats.tides.constants import datum_not_stated
from service.passage.calendar import Calendar
from service.passage.port import Gauge
from service.schemas.passage.calendar import read_calendar
from service.schemas.port.tides import TideForecastRequestSchema
from service.schemas.replies.passage.calendar import CalendarReply, calendar_reply
from service.schemas.replies.port.tides import SkillReply, TideForecastReply, skill_reply, tide_forecast_reply
from service.schemas.stored.uploads import SeriesOptions
from service.schemas.times import iso
from service.sea.series import WATER_LEVEL, Forecast, Series
from service.sea.tide.astronomy import YEAR_S
from service.sea.tide.correction import Levels, corrected_levels
from service.sea.tide.fitting import fit_tide
from service.sea.tide.harmonic import Tide
from service.sea.tide.record import without_faults
from service.sea.tide.skill import Skill, skill_on
from service.sea.tide.surge import default_allowance_m
from ship_models.findings import Notice, invalid

LARGEST_RECORD_BYTES = 128 * 2**20
MOST_RECORD_ROWS = 1_000_000
"""Ten years of six-minute rows are 877,000."""
LONGEST_RECORD_YEARS = 30
SUSPECT_BIAS_M = 0.3

Progress = Callable[[float], None]
_FORECAST = TideForecastRequestSchema()


def forecast(document: Any) -> TideForecastReply:
    tide, time_s, observed, with_weather, probability, notices = _FORECAST.read(document)
    now_s = max(time_s[0], observed.time_s[-1]) if observed else time_s[0]
    levels = corrected_levels(tide, time_s, observed, now_s, probability, with_weather)
    notices += _about(tide, levels, probability)
    return tide_forecast_reply(time_s, tide.level_m(time_s), levels, probability, notices)


def _about(tide: Tide, levels: Levels, probability: float) -> list[Notice]:
    notices = [] if tide.surge else [_not_fitted(probability)]
    if levels.stuck_since_s is not None:
        message = f"The tide gauge seems stuck since {iso(levels.stuck_since_s)}, so its later readings are not used."
        notices.append(Notice("gauge_stuck", f"{message} Check the gauge, and give a new reading.", "observed"))
    if levels.implausible:
        message = f"The gauge reads {levels.residual_m:.2f} m above the tide, more than ever before. Check its datum."
        notices.append(Notice("level_implausible", message, "observed"))
    return notices


def _not_fitted(probability: float) -> Notice:
    message = (
        f"The tide was not fitted to a record, so its allowance is a default of {default_allowance_m(probability):.2f} "
        "m. A high reading adds no water. Use `keelroom tide fit` to measure this gauge's own allowance."
    )
    return Notice("tide_not_fitted", message, "tide")


def calendar(
    calculator: Calculator, document: Any, stored: WithStored | None, progress: Progress = lambda share: None
) -> CalendarReply:
    request, port_is_stored = read_calendar(document, calculator.ports.__getitem__)
    request = replace(request, declared=calculator.register.fill(request.declared))
    if stored and port_is_stored:
        known = stored(replace(request, end_s=request.start_s + 1))
        # No forecast is used, but weather that the port has had never counts as none.
        had = {*known.forecast.expected, *known.forecast.measured}
        nothing = Forecast({source: Series.empty(source.kind) for source in had if source.kind != WATER_LEVEL})
        request = replace(known, end_s=request.end_s, forecast=nothing)
    return calendar_reply(Calendar(calculator.resolver, request, progress))


def read_record(data: bytes, options: SeriesOptions, tide: Tide | None, progress: Progress) -> SeriesFile:
    """Its `series` is the readings. With no offset of its own it takes that of the tide which it is to try."""
    gauge = Gauge("record", datum_offset_m=0.0, datum=options.datum)
    if tide:
        gauge = gauge._replace(datum_offset_m=tide.datum_offset_m or 0.0, datum=tide.datum)
    file = read_series(WATER_LEVEL, data, replace(options, gauge=gauge), MOST_RECORD_ROWS, progress)
    record = file.series if file.observed is None else file.observed
    if any(notice.code == "half_cosine" for notice in file.notices):
        raise invalid("", "This is a table of high and low waters. A record needs a gauge's readings at even steps.")
    if file.indicative:
        raise invalid("", "These heights come from a model that is not fit for navigation, not from a gauge.")
    if record.time_s[-1] - record.time_s[0] > LONGEST_RECORD_YEARS * YEAR_S:
        span = f"from {iso(record.time_s[0])} to {iso(record.time_s[-1])}"
        raise invalid("", f"The record runs {span}; the limit is {LONGEST_RECORD_YEARS} years.")
    return file._replace(series=record)


def fitted(file: SeriesFile, options: SeriesOptions, progress: Progress) -> tuple[Tide, list[Notice]]:
    tide, notices = fit_tide(file.series, progress)
    datum = file.understood.datum.value if file.understood.datum else options.datum
    if datum is None and options.datum_offset_m is None:
        notices.append(datum_not_stated("record"))
    return replace(tide, datum=datum, datum_offset_m=options.datum_offset_m), [*file.notices, *notices]


def verified(tide: Tide, file: SeriesFile, probability: float, progress: Progress) -> tuple[Skill, SkillReply]:
    record, notices = without_faults(file.series, tide)
    skill = skill_on(tide, record, probability, progress)
    notices += _caveats(tide, record, skill, probability)
    return skill, skill_reply(skill, probability, [*file.notices, *notices])


def _caveats(tide: Tide, record: Series, skill: Skill, probability: float) -> list[Notice]:
    notices = []
    if tide.surge is None:
        notices.append(_not_fitted(probability))
    elif seen := ((record.time_s >= tide.surge.record_start_s) & (record.time_s <= tide.surge.record_end_s)).sum():
        message = f"{seen:,} of {len(record):,} readings were used to fit the tide, so the result looks too good."
        notices.append(Notice("record_seen_before", message))
    if abs(bias_m := skill.alone.score().bias_m) > SUSPECT_BIAS_M:
        message = (
            f"The record differs from the tide by {bias_m:+.2f} m on average. Check that both have the same datum."
        )
        notices.append(Notice("record_off_tide", message))
    return notices
