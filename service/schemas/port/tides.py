"""Reads and writes a tide file, and reads the request for a forecast from one."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import LONGEST_LIST, Choice, Number, Numbers, Part, Several, Text, Time, Times, Whole
from service.schemas.passage.forecasts import SERIES_SCHEMAS, Reading
from service.schemas.spot.checks import DATUM_OFFSETS_M, LEVELS_M
from service.schemas.times import iso
from service.sea.series import WATER_LEVEL, Series
from service.sea.tide.constituents import CONSTITUENTS, known_name
from service.sea.tide.harmonic import Constant, Tide
from service.sea.tide.surge import (
    LEADS_H,
    LOW_PROBABILITY,
    MONTHS,
    MOST_LAGS,
    PROBABILITIES,
    STRONGEST_PARTIAL,
    SurgeModel,
)
from ship_models.findings import Notice, invalid
from ship_models.units import DAY_S

FORMAT = 1
DEFAULT_STEP_S = 600
LONGEST_STEP_S = 31 * 86_400
LONGEST_FORECAST_DAYS = 400
LARGEST_AMPLITUDE_M = 8.0
CHART_DATUM = "chart datum"
LOW_WATER_DATUMS = ("MLLW", "MLW", "MLWS", "LAT", "LLWLT")
"""Charts are drawn to these, so a tide above one of them needs no offset."""


def probability_field() -> Number:
    return Number(
        PROBABILITIES[0],
        PROBABILITIES[-1],
        about="The accepted probability that the height of tide is below its lower bound.",
        default=LOW_PROBABILITY,
    )


class ConstantSchema(Strict):
    """One harmonic constituent."""

    name = Text(12, "The constituent's name, such as M2.", required=True)
    amplitude_m = Number(0, LARGEST_AMPLITUDE_M, "m", "The amplitude.", required=True)
    phase_deg = Number(-360, 360, "degrees", "The phase lag at Greenwich.", required=True)

    def build(self, values: Document) -> Constant:
        if (name := known_name(values["name"])) is None:
            raise refusal("name", f"{values['name']} is not a constituent that Keelroom knows.")
        return Constant(name, values["amplitude_m"], values["phase_deg"])


class SurgeModelSchema(Strict):
    """The statistics of the residual, which is the reading less the tide. `keelroom tide fit` writes them."""

    record_from = Time("The start of the record that was fitted.", required=True)
    record_to = Time("The end of the record that was fitted.", required=True)
    rms_m = Number(0.001, 10, "m", "The root mean square of the residual.", required=True)
    highest_m = Number(0, 30, "m", "The highest residual in the record.", required=True)
    partial_autocorrelations = Numbers(
        -STRONGEST_PARTIAL,
        STRONGEST_PARTIAL,
        about="The residual's partial autocorrelation for each hour of lag.",
        required=True,
    )
    allowances_m = Several(
        Numbers(0, 30, "m"),
        MONTHS,
        MONTHS,
        "The allowance for a probability of 1 %. It has a row for each month, and a column for each of the forecast "
        f"horizons {LEADS_H} in hours. Unit: m.",
        required=True,
    )
    tail_ratios = Several(
        Numbers(0, 20),
        len(PROBABILITIES),
        len(PROBABILITIES),
        f"The allowance as a multiple of that for 1 %. It has a row for each of the probabilities {PROBABILITIES}, "
        "and a column for each forecast horizon.",
        required=True,
    )

    def build(self, values: Document) -> SurgeModel:
        partials = values["partial_autocorrelations"]
        if not 1 <= len(partials) <= MOST_LAGS:
            raise refusal("partial_autocorrelations", f"There must be 1 to {MOST_LAGS} of these.")
        if (1 - partials**2).prod() < 1e-6:
            raise refusal(
                "partial_autocorrelations",
                "These values imply that the surge can be predicted without error, which is impossible.",
            )
        tables = {key: tuple(tuple(row.tolist()) for row in values[key]) for key in ("allowances_m", "tail_ratios")}
        for key, table in tables.items():
            if any(len(row) != len(LEADS_H) for row in table):
                raise refusal(key, f"Each row needs {len(LEADS_H)} numbers, one for each forecast horizon.")
        return SurgeModel(
            tuple(partials.tolist()),
            tables["allowances_m"],
            tables["tail_ratios"],
            values["rms_m"],
            values["highest_m"],
            values["record_from"],
            values["record_to"],
        )


class TideSchema(Strict):
    """The content of a tide file, as `keelroom tide import` and `keelroom tide fit` write it."""

    format = Whole(FORMAT, FORMAT, "The number of the tide file's format.", required=True)
    source = Text(300, "Where the constants came from.")
    datum = Text(20, "The datum of the source's heights, such as MLLW. CD is chart datum.")
    datum_offset_m = Number(*DATUM_OFFSETS_M, "m", "What has already been added to the source's heights.")
    mean_m = Number(*LEVELS_M, "m", "The mean level.", required=True)
    nodal = Choice(
        ("daily", "mid_year"),
        "When the nodal terms are calculated. Use `mid_year` for an agency's constants. Default: `daily`.",
    )
    constants = Several(
        ConstantSchema, 0, len(CONSTITUENTS), "The harmonic constants. The list may be empty.", required=True
    )
    surge = Part(SurgeModelSchema)

    def load(self, data: Any, **_: Any) -> Any:
        if isinstance(data, dict) and type(data.get("format")) is int and data["format"] > FORMAT:
            raise refusal("format", f"This tide file is from a later Keelroom; this one reads format {FORMAT}.")
        return super().load(data)

    def build(self, values: Document) -> Tide:
        del values["format"]
        if twins := [name for name, count in Counter(each.name for each in values["constants"]).items() if count > 1]:
            raise refusal("constants", f"{twins[0]} is listed twice.")
        return Tide(**values)


def on_chart_datum(tide: Tide, gauge_datum: str | None, gauge_offset_m: float | None) -> Tide:
    """A gauge's tide, which takes the gauge's offset as its other files do. An uncertain link is refused."""
    ours, theirs = (tide.datum or "").upper(), (gauge_datum or "").upper()
    if ours in (CHART_DATUM.upper(), "CD"):
        return tide
    if gauge_offset_m is None:
        if ours and ours not in LOW_WATER_DATUMS and tide.datum_offset_m is None:
            raise refusal("tide", f"The tide is above {tide.datum}. Link that to chart datum with datum_offset_m.")
        return tide
    added_m = tide.datum_offset_m
    if ours and ours != theirs and (theirs or gauge_offset_m != (added_m or 0.0)):
        message = f"The tide is above {tide.datum}, and the gauge's offset is not marked as for that datum."
        remedy = f'Set datum = "{tide.datum}" on the gauge, or "datum": "CD" in a tide file that is on chart datum.'
        raise refusal("tide", f"{message} {remedy}")
    if not ours and added_m is not None and gauge_offset_m > added_m:
        message = f"The tide was fitted with an offset of {added_m:g} m, and the gauge's is {gauge_offset_m:g} m."
        remedy = 'Fit it again with the gauge\'s offset, or set "datum": "CD" in a tide file that is on chart datum.'
        raise refusal("tide", f"{message} {remedy}")
    return tide.with_offset(gauge_offset_m)


def tide_document(tide: Tide) -> Document:
    """Nothing is rounded, so that the document reads back as the same tide."""
    about = {"source": tide.source, "datum": tide.datum, "datum_offset_m": tide.datum_offset_m}
    document: Document = {"format": FORMAT} | {key: value for key, value in about.items() if value is not None}
    document |= {"mean_m": tide.mean_m, "nodal": tide.nodal, "constants": [each._asdict() for each in tide.constants]}
    if surge := tide.surge:
        document["surge"] = {
            "record_from": iso(surge.record_start_s),
            "record_to": iso(surge.record_end_s),
            "rms_m": surge.rms_m,
            "highest_m": surge.highest_m,
            "partial_autocorrelations": list(surge.partial_autocorrelations),
            "allowances_m": [list(row) for row in surge.allowances_m],
            "tail_ratios": [list(row) for row in surge.tail_ratios],
        }
    return document


class LevelsSchema(Strict):
    time = Times(required=True)
    level_m = Numbers(*LEVELS_M, "m", "The height of tide, up from the tide's datum.", required=True)

    def build(self, values: Document) -> Reading:
        return SERIES_SCHEMAS[WATER_LEVEL].build(values)


class TideForecastRequest(NamedTuple):
    tide: Tide
    time_s: Array
    observed: Series | None
    forecast: Series | None
    probability: float
    notices: list[Notice]


class TideForecastRequestSchema(Strict):
    tide = Part(TideSchema, required=True)
    observed = Part(LevelsSchema, "The tide gauge's readings, which correct the prediction.")
    forecast = Part(LevelsSchema, "A forecast that includes the weather. It is used in place of the tide.")
    start = Time("The first time to predict.", data_key="from", required=True)
    end = Time("The last time to predict.", data_key="to", required=True)
    step_s = Whole(1, LONGEST_STEP_S, f"The step between the times. Unit: s. Default: {DEFAULT_STEP_S}.")
    low_probability = probability_field()

    def build(self, values: Document) -> TideForecastRequest:
        if values["end"] - values["start"] > LONGEST_FORECAST_DAYS * DAY_S:
            raise refusal("to", f"A forecast may span at most {LONGEST_FORECAST_DAYS} days.")
        time_s = times_s(values["start"], values["end"], values.get("step_s", DEFAULT_STEP_S), LONGEST_LIST)
        given = {key: values[key] for key in ("observed", "forecast") if key in values}
        return TideForecastRequest(
            values["tide"],
            time_s,
            given["observed"].series if "observed" in given else None,
            given["forecast"].series if "forecast" in given else None,
            values.get("low_probability", LOW_PROBABILITY),
            [notice for reading in given.values() for notice in reading.notices],
        )


def times_s(start_s: float, end_s: float, step_s: int, most: int) -> Array:
    """From the start, with the end included if a step falls on it."""
    if end_s < start_s:
        raise invalid("to", "This must not be earlier than from.")
    if (count := int((end_s - start_s) // step_s) + 1) > most:
        raise invalid("step_s", f"That makes {count:,} times; the limit is {most:,}. Take a longer step.")
    return start_s + step_s * np.arange(count, dtype=float)
