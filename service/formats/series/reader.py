"""Water level, wind, waves and current from a file. Unit, time zone and datum are read or asked for, never guessed."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import TooLargeError, UnreadableError
from service.formats.archives import is_zip
from service.formats.documents import looks_like_json, parse_json
from service.formats.series.agencies import Source, from_json, from_ndbc, is_ndbc
from service.formats.series.columns import (
    MEAN_PERIOD,
    QUANTITIES,
    Quantity,
    is_for_another_kind,
    is_reversed,
    is_series_heading,
)
from service.formats.series.datums import CHART_DATUM, datum_named, offset_to_chart_datum_m
from service.formats.series.rows import TimedRows
from service.formats.tables.headings import plain_words, unit_factor
from service.formats.tables.numbers import NumberReader, is_missing
from service.formats.tables.reader import MOST_ROWS, Row, read_table
from service.formats.tables.titles import stated_unit
from service.formats.text import decoded
from service.passage.port import Gauge
from service.schemas.forecasts import Reading
from service.schemas.replies.understood import Understood
from service.schemas.uploads import SeriesOptions as SeriesOptions
from service.sea.cleaning import cleaned, through_extremes
from service.sea.series import BEARINGS, WATER_LEVEL, Series
from ship_models.findings import Notice
from ship_models.units import unit_hint

PEAK_PER_MEAN_PERIOD = 1.2
"""In a JONSWAP sea."""
MOST_EXTREMES = 1500
"""A year's tides, which fill in to nearly as many rows as a series may have."""
_FILLER = re.compile(r"-9{3,}(\.0*)?|-99\.99|9{4,}(\.0*)?")
_COMPASS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_POINTS = {name: 22.5 * index for index, name in enumerate(_COMPASS.split())}
_NO_BEARING = ("calm", "var", "vrb", "variable", "slack")


class SeriesFile(NamedTuple):
    series: Series
    """Each row's best value: measured before forecast, and forecast before astronomical."""
    notices: list[Notice]
    understood: Understood
    observed: Series | None = None
    """The rows or the column that the file says are measured."""
    predicted: Series | None = None
    """All other rows, or the best other column."""
    gauge_offset_m: float | None = None
    """The gauge's offset, if that is what was added."""
    indicative: bool = False
    """Whether these are levels that their source calls unfit for navigation."""


def read_series(
    kind: str,
    data: bytes,
    options: SeriesOptions,
    most_rows: int = MOST_ROWS,
    progress: Callable[[float], None] | None = None,
) -> SeriesFile:
    series, notices, _ = _SeriesReader(kind, _source(data), options).read()
    return SeriesFile(series, notices, Understood("a table", rows=len(series)), predicted=series)


def _source(data: bytes) -> Source:
    if not is_zip(data):
        if looks_like_json(data, b"{["):
            return from_json(parse_json(data))
        text = decoded(data)
        if is_ndbc(text):
            return from_ndbc(text)
        if error := re.search(r"(?im)^\W*error\b.*|^.*no (?:predictions )?data was found.*", text[:500]):
            raise UnreadableError(f"The file is an agency's error message, not data: {error[0].strip()}")
    return Source(read_table(data, is_series_heading, "a heading for the time and one for the values"))


class _SeriesReader:
    def __init__(self, kind: str, source: Source, options: SeriesOptions) -> None:
        self._kind, self._source, self._options = kind, source, options
        self._gauge = options.gauge or Gauge("")
        self._headings = source.table.headings
        self._timed = TimedRows(source.table, kind)
        self._rows, self._roles = self._timed.rows, self._timed.roles
        self._notices = [*source.table.notices]
        self._title_units = {q.measures: stated_unit(source.table.titles, q.measures) for q in QUANTITIES[kind]}
        self._numbers = NumberReader(
            cell for row in self._rows for i, cell in enumerate(row.cells) if i not in self._roles.values()
        )

    def read(self) -> Reading:
        leading, *others = QUANTITIES[self._kind]
        values = self._values(leading)
        present = ~np.isnan(values)
        if not present.any():
            raise UnreadableError(f"The file holds no value of {self._kind.replace('_', ' ')}.")
        # Rows without a value still help to settle the date order and the repeated hour.
        options = self._options
        time_s = np.array(self._timed.times_s(self._source.zone, options.tz, self._gauge.time_zone, options.date_order))
        columns = {leading.column: values} | {quantity.column: self._values(quantity) for quantity in others}
        if "period_s" in columns:
            self._fill_periods(time_s, columns["period_s"])
        if extremes := self._timed.extremes:
            columns["extreme"] = np.array(extremes)
        series, notices = cleaned(
            self._kind, time_s[present], {name: column[present] for name, column in columns.items()}
        )
        if extremes:
            if len(series) > MOST_EXTREMES:
                raise TooLargeError(f"A table of high and low waters may have at most {MOST_EXTREMES:,} rows.")
            series = through_extremes(series)
            self._note(
                "half_cosine", "This is a table of high and low waters. The levels between them follow a half cosine."
            )
        return Reading(series, [*self._timed.notices, *dict.fromkeys(self._notices), *notices])

    def _note(self, code: str, message: str) -> None:
        self._notices.append(Notice(code, message, self._kind))

    def _columns(self, quantity: Quantity) -> list[int]:
        """The best first."""
        free = {
            i: heading for i, heading in enumerate(self._headings) if i not in self._roles.values() and heading.text
        }
        is_leading = quantity is QUANTITIES[self._kind][0]
        if is_leading and self._options.column:
            wanted = plain_words(self._options.column)
            if found := [i for i, heading in free.items() if wanted in (heading.name, plain_words(heading.text))]:
                return found[:1]
            raise UnreadableError(
                f"There is no column {self._options.column!r}, only {self._timed.heading_list}.", "column"
            )
        ranked = sorted((rank, i) for i, heading in free.items() if (rank := quantity.rank(heading)) is not None)
        ranked = [(rank, i) for rank, i in ranked if not is_for_another_kind(self._kind, self._headings, i)]
        if is_leading and len({rank for rank, _ in ranked}) < len(ranked):
            raise UnreadableError(
                f"Several columns may hold the values. Choose one (--column) of {self._timed.heading_list}."
            )
        if not ranked and self._kind == WATER_LEVEL and len(free) == 1 and not is_series_heading(*free.values()):
            return list(free)
        if not ranked and quantity.column not in BEARINGS:
            raise UnreadableError(
                f"No column holds {quantity.column}. Head one so; the headings are {self._timed.heading_list}."
            )
        return [index for _, index in (ranked if self._kind == WATER_LEVEL else ranked[:1])]

    def _values(self, quantity: Quantity) -> Array:
        """Each row's value from the best column that has one; NaN where none has."""
        columns = self._columns(quantity)
        for heading in (self._headings[column] for column in columns):
            if re.search(r"(?i)\b(below|bft|beaufort)\b", heading.text):
                message = "Give levels as heights above their datum, and wind in m/s or knots."
                raise UnreadableError(f"The column {heading.text!r} cannot be used. {message}")
        offset_m = self._datum_offset_m(columns) if self._kind == WATER_LEVEL else 0.0
        values = np.full(len(self._rows), math.nan)
        used = set()
        for index, row in enumerate(self._rows):
            for column in columns:
                if not is_missing(row(column)) and not self._is_filler(row, column):
                    values[index] = self._value(quantity, row, column, offset_m)
                    used.add(column)
                    break
        if columns and is_reversed(quantity, self._headings[columns[0]]):
            values = (values + 180) % 360
        if len(used) > 1:
            names = ", else ".join(self._headings[column].text for column in columns if column in used)
            self._note("columns_mixed", f"Each level comes from {names}.")
        if columns and self._headings[columns[0]].name == MEAN_PERIOD and self._source.zone:
            self._note(
                "period_converted",
                f"The file has mean periods; the peak is taken as {PEAK_PER_MEAN_PERIOD} times that.",
            )
            values = np.minimum(values * PEAK_PER_MEAN_PERIOD, quantity.high)
        return values.round(6)

    def _is_filler(self, row: Row, column: int) -> bool:
        if filler := _FILLER.fullmatch(str(row(column)).replace("−", "-")):
            self._note("filler_skipped", f"{filler[0]} is taken as a missing value.")
        return bool(filler)

    def _value(self, quantity: Quantity, row: Row, column: int, offset_m: float) -> float:
        cell, place = row(column), f"Line {row.line}, {self._headings[column].text}"
        if quantity.measures == "deg" and str(cell).upper() in _POINTS:
            return _POINTS[str(cell).upper()]
        if quantity.measures == "deg" and str(cell).lower() in _NO_BEARING:
            return math.nan
        factor = self._factor(quantity, row, column)
        try:
            value = self._numbers.read(
                cell, quantity.measures, factor, quantity.low - offset_m, quantity.high - offset_m
            )
        except ValueError as error:
            raise UnreadableError(f"{place}: {error}.") from None
        except LookupError:
            example = "m, cm or ft" if quantity.measures == "m" else "m/s, kn or km/h"
            raise UnreadableError(
                f"{place}: the file states no unit. Give the unit (--unit), such as {example}.", "unit"
            ) from None
        if not quantity.low <= value + offset_m <= quantity.high:
            hint = unit_hint(value, quantity.measures, quantity.low - offset_m, quantity.high - offset_m)
            limits = f"{quantity.low:.4g} to {quantity.high:.4g} {quantity.measures}"
            raise UnreadableError(
                f"{place}: {cell} gives {value + offset_m:.6g}, outside {limits}. Check the unit.{hint}"
            )
        return value + offset_m

    def _factor(self, quantity: Quantity, row: Row, column: int) -> float:
        """NaN if nothing gives the unit; the cell itself still may."""
        heading = self._headings[column]
        if quantity.measures in ("deg", "s"):
            return 1.0
        stated = heading.unit or (str(row(self._roles["unit"])) if "unit" in self._roles else None)
        stated = stated or self._title_units[quantity.measures]
        unit = stated or self._options.unit or (self._gauge.unit if self._kind == WATER_LEVEL else None)
        if unit is None:
            return math.nan
        factor = unit_factor(unit, quantity.measures)
        if factor is None:
            raise UnreadableError(
                f"Line {row.line}, {heading.text}: {unit[:20]!r} is no unit of {quantity.column}.", "unit"
            )
        if stated and self._options.unit and unit_factor(self._options.unit, quantity.measures) != factor:
            self._note("option_overruled", f"The file states its unit, {stated}, so {self._options.unit} is not used.")
        return factor

    def _datum_offset_m(self, columns: list[int]) -> float:
        if self._options.datum_offset_m is not None:
            return self._options.datum_offset_m
        said = [self._headings[column].text for column in columns]
        said += [str(row(self._roles["parameter"])) for row in self._rows[:1] if "parameter" in self._roles]
        named = datum_named(" ".join(said), self._source.table.titles)
        if named == CHART_DATUM and self._gauge.datum_offset_m:
            self._note(
                "option_overruled", "The file's levels are above chart datum, so the gauge's offset is not added."
            )
        return offset_to_chart_datum_m(self._source.datum or named, self._gauge)

    def _fill_periods(self, time_s: Array, period_s: Array) -> None:
        """A buoy reports some heights without a period. Dropping those rows could drop the highest waves."""
        known = ~np.isnan(period_s)
        if not known.any():
            raise UnreadableError("The file holds no wave period.")
        order = time_s[known].argsort()
        period_s[:] = np.where(known, period_s, np.interp(time_s, time_s[known][order], period_s[known][order]))
