"""A column's cells as numbers in the project's units, with NaN for each that is missing, a filler or flagged."""

import math
import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.series.columns.qualifiers import Qualifiers
from service.formats.series.sheet import Column, Sheet
from service.formats.series.values import fillers
from service.formats.series.values.units import column_of_units, note_overruled, unit_named, unit_of
from service.formats.series.wording.axes import POINTS
from service.formats.series.wording.vocabulary import BEAUFORT
from service.formats.tables.choices import NoData
from service.formats.tables.grids import Cell, text_of
from service.formats.tables.numbers import NumberReader, is_no_reading
from service.formats.units import UNITS
from service.schemas.passage.forecasts import FARTHEST_VISIBILITY_M
from service.schemas.replies.port.understood import Fact
from service.schemas.spot.checks import HIGHEST_WAVES_M, LEVELS_M, STRONGEST_CURRENT_KN, STRONGEST_WIND_KN
from ship_models.units import KNOT_M_S, unit_hint

_CLEAREST_DAY_M = 50_000
"""Nines that would make a longer visibility than this are a filler."""
BEAUFORT_TOPS_M_S = (0.2, 1.5, 3.3, 5.4, 7.9, 10.7, 13.8, 17.1, 20.7, 24.4, 28.4, 32.6, 36.9)
"""WMO's scale. Force 12 has no top there, and takes that of the extended scale."""
_NO_BEARING = ("calm", "var", "vrb", "variable", "slack")
_LETTERED = re.compile(r"[-+−]?[\d.,]*\d ?([A-Za-ln-z*?!#])")
_FORCE = re.compile(r"(?i)(?:f|force|bft)? ?(?:\d\d? ?(?:[-–/]|to|or) ?)?(\d|1[012])(?:\.0)? ?(?:bft|bf)?")


class ValueRange(NamedTuple):
    measures: str
    low: float
    high: float


class _OutOfRangeError(ValueError):
    def __init__(self, cell: Cell, value: float, limits: ValueRange) -> None:
        span = f"{limits.low:.4g} to {limits.high:.4g} {limits.measures}"
        super().__init__(f"{text_of(cell)} gives {value:.6g}, outside {span}")
        self.value, self.hint = value, unit_hint(value, *limits)


def range_of(kind: str, field: str) -> ValueRange:
    if field.endswith("_deg"):
        return ValueRange("deg", -360, 360)
    if field.endswith("_m_s"):
        strongest = (STRONGEST_WIND_KN if kind == "wind" else STRONGEST_CURRENT_KN) * KNOT_M_S
        return ValueRange("m/s", 0 if kind == "wind" and field in ("speed_m_s", "gust_m_s") else -strongest, strongest)
    if field.endswith("period_s"):
        return ValueRange("s", 0, 30)
    if kind == "visibility":
        return ValueRange("m", 0, FARTHEST_VISIBILITY_M)
    return ValueRange("m", 0, HIGHEST_WAVES_M) if kind == "waves" else ValueRange("m", *LEVELS_M)


class CellReader:
    def __init__(self, sheet: Sheet, qualifiers: Qualifiers, time_s: Array) -> None:
        self._sheet, self._qualifiers, self._time_s = sheet, qualifiers, time_s
        columns = sheet.free
        self._numbers = NumberReader(cell for column in columns for cell in column.labels)
        self._no_data = NoData(sheet.options.no_data)
        self._declared = {float(text) for text in sheet.titles.fillers() if re.fullmatch(r"-?\d+(\.\d+)?", text)}

    def read(self, column: Column, field: str, offset_m: float, leaders: Fact | None) -> tuple[Array, Fact | None]:
        """The values with the offset added, and their unit. Each distinct cell is read once."""
        sheet = self._sheet
        limits = range_of(sheet.kind, field)
        limits = ValueRange(limits.measures, limits.low - offset_m, limits.high - offset_m)
        units, unit = self._units(column, field, limits.measures, leaders)
        absent = {cell for cell in column.labels if cell in self._no_data} if sheet.options.no_data else set()
        marks = _marks(column, limits.measures) - absent
        faults: dict[Cell, ValueError] = {}
        known: dict[tuple[Cell, str | None], float] = {}
        skipped, suspects = set(), set()
        for key in dict.fromkeys(zip(column.cells, units, strict=True)):
            cell, spelling = key
            if cell in absent:
                known[key] = math.nan
                continue
            text = text_of(cell).replace("−", "-").replace(",", ".")
            try:
                value = math.nan if is_no_reading(cell) or cell in marks else self._number(cell, spelling, limits)
                known[key] = self._checked(value, cell, text, field, limits)
            except (ValueError, LookupError) as error:
                known[key] = math.nan
                if not fillers.is_usual_filler(text):
                    if not isinstance(error, ValueError):
                        raise self._unit_needed(column, cell, limits.measures) from None
                    faults[cell] = error
                    continue
            if math.isnan(known[key]) and not is_no_reading(cell) and cell not in marks and text[-1].isdigit():
                skipped.add(text)
            elif fillers.could_be_either(text):
                suspects.add(cell)
        values = np.fromiter(map(known.__getitem__, zip(column.cells, units, strict=True)), float, len(units))
        if faults:
            self._tolerate(column, faults, values, limits.measures, field == "level_m" and set(units) <= {"m", "ft"})
        for text in sorted(skipped)[:5]:
            sheet.warn("filler_skipped", f"{text} is taken as a missing value.")
        if marks:
            count = sum(cell in marks for cell in column.cells)
            example = f'as "{text_of(min(marks, key=str))}" does'
            message = f'{count} of the values under "{column.heading}" have a quality flag, {example}.'
            sheet.warn("rows_flagged", f"{message} They are taken as missing.")
        if suspects:
            self._drop_suspects(column, field, values, suspects)
        return values + offset_m, unit or (Fact("each cell's own", "cells") if column.labels else None)

    def _units(
        self, column: Column, field: str, measures: str, leaders: Fact | None
    ) -> tuple[list[str | None], Fact | None]:
        sheet = self._sheet
        own = column_of_units(column, self._qualifiers, measures) if measures in ("m", "m/s") else None
        if own is None or column.meaning.unit:
            unit = unit_of(sheet, column, field, measures, leaders)
            if (
                own
                and unit
                and any(
                    UNITS.get(unit_named(text_of(each), measures) or unit.value) != UNITS.get(unit.value)
                    for each in own.labels
                )
                and len(sheet.free) < 3
            ):
                message = f'The heading "{column.heading}" and the column "{own.heading}" give different units.'
                raise UnreadableError(
                    f'{message} Give --ignore "{sheet.name_of(own)}" if the heading is right.', "ignore"
                )
            return [unit.value if unit else None] * len(column.cells), unit
        sheet.use(own, "unit")
        spellings = {cell: unit_named(text_of(cell), measures) for cell in own.labels}
        faults = {
            cell: f"Line {sheet.lines[own.cells.index(cell)]}, {own.heading}: {text_of(cell)[:20]!r} is not a unit of "
            f"{field}."
            for cell, spelling in spellings.items()
            if spelling is None
        }
        if faults and (len(faults) == len(spellings) or sum(cell in faults for cell in own.cells) > 1):
            raise UnreadableError(next(iter(faults.values())), "unit")
        sheet.tolerate([*faults.values()], "The value is left out.")
        column.cells = ["" if unit in faults else cell for cell, unit in zip(column.cells, own.cells, strict=True)]
        spellings = {cell: spelling for cell, spelling in spellings.items() if spelling}
        for spelling in filter(None, spellings.values()):
            note_overruled(sheet, spelling, measures)
        # A unit that is written once holds for the rows that leave it out.
        usual = next(iter(spellings.values())) if len(set(spellings.values())) == 1 else None
        names = ", ".join(dict.fromkeys(filter(None, spellings.values())))
        return [spellings.get(cell, usual) for cell in own.cells], Fact(names, "column")

    def _number(self, cell: Cell, spelling: str | None, limits: ValueRange) -> float:
        text = text_of(cell)
        if limits.measures == "deg" and text.upper() in POINTS:
            return POINTS[text.upper()]
        if limits.measures == "deg" and re.fullmatch(
            "[NOSWZE]{1,3}", text.upper()
        ):  # O is east in some languages, west in others
            self._sheet.warn(
                "words_not_understood", f'The compass point "{text}" is not known, so the worst direction is assumed.'
            )
            return math.nan
        if text.lower() in _NO_BEARING:
            return 0.0 if limits.measures == "m/s" and text.lower() in ("calm", "slack") else math.nan
        if (
            self._sheet.kind == "wind"
            and limits.measures == "m/s"
            and (spelling == BEAUFORT or text.lower().endswith("bft"))
        ):
            if not (force := _FORCE.fullmatch(text)):
                raise ValueError(f"{text[:20]!r} is not a Beaufort force from 0 to 12")
            return BEAUFORT_TOPS_M_S[int(force[1])]
        if self._sheet.kind == "visibility" and isinstance(cell, str):
            if text[0] in "<≤":
                return 0.0
            cell = text.strip(">≥=+ ")
        if self._sheet.kind == "wind" and isinstance(cell, str):
            cell = text.removeprefix("G")  # as a gust is reported
        factor = UNITS[spelling][1] if spelling else math.nan
        value = self._numbers.read(cell, limits.measures, factor, limits.low, limits.high)
        return math.nan if spelling and any(math.isclose(value, each * factor) for each in self._declared) else value

    def _checked(self, value: float, cell: Cell, text: str, field: str, limits: ValueRange) -> float:
        # 9999 m is how a clear day is reported, and 99.99° is a bearing.
        is_real = (field == "visibility_m" and value == 9999) or (limits.measures == "deg" and 0 < value < 100)
        if math.isnan(value) or (fillers.is_sure_filler(text) and not is_real):
            return math.nan
        if not limits.low <= value <= limits.high:
            raise _OutOfRangeError(cell, value, limits)
        if field == "visibility_m" and value > _CLEAREST_DAY_M and fillers.could_be_either(text):
            return math.nan
        return value

    def _tolerate(
        self, column: Column, faults: dict[Cell, ValueError], values: Array, measures: str, has_decimals: bool
    ) -> None:
        """A value past the limit is a bad row only if it stands apart. Otherwise the unit is wrong, or it is real."""
        lines = dict(zip(reversed(column.cells), reversed(self._sheet.lines), strict=True))
        name = column.heading or self._sheet.name_of(column)
        said = {cell: f"Line {lines[cell]}, {name}: {error}." for cell, error in faults.items()}
        good = np.abs(values[~np.isnan(values)])
        may_be_centimetres = has_decimals and not any(re.search("[.,]", text_of(cell)) for cell in column.labels)

        largest = good.max(initial=0)
        for cell, error in faults.items():
            hint = ""
            is_in_doubt = not len(good) and 2 * sum(each in faults for each in column.cells) > len(values)
            if isinstance(error, _OutOfRangeError):
                hint = f" Check the unit.{error.hint}"
                is_near = abs(error.value) < 2 * largest and (len(faults) > 2 or abs(error.value) >= largest)
                is_in_doubt = len(good) <= len(faults) or may_be_centimetres or (is_near and measures != "deg")
            if is_in_doubt:
                raise UnreadableError(f"{said[cell]}{hint} If it stands for a missing value, give --no-data.")
        self._sheet.tolerate([*said.values()], "This value is left out in every row that has it.")

    def _unit_needed(self, column: Column, cell: Cell, measures: str) -> UnreadableError:
        place = f"Line {self._sheet.lines[column.cells.index(cell)]}, {column.heading or self._sheet.name_of(column)}"
        example = (
            "m/s, kn or km/h"
            if measures == "m/s"
            else "m, km or nmi"
            if self._sheet.kind == "visibility"
            else "m, cm or ft"
        )
        return UnreadableError(
            f"{place}: the file states no unit. Give the unit with --unit, such as {example}.", "unit"
        )

    def _drop_suspects(self, column: Column, field: str, values: Array, suspects: set[Cell]) -> None:
        if self._sheet.kind == "wind":  # a squall of 9.9 m/s is real
            suspects = {cell for cell in suspects if text_of(cell).startswith("99")}
        is_suspect = np.array([cell in suspects for cell in column.cells]) & ~np.isnan(values)
        if field in ("level_m", "surge_m"):
            apart = fillers.levels_apart(self._time_s, values, is_suspect)
        elif field.endswith(("height_m", "_m_s")):
            apart = fillers.weather_apart(np.abs(values), is_suspect)
        else:
            return
        for cell, count in Counter(column.cells[row] for row in np.flatnonzero(apart).tolist()).items():
            message = f"{text_of(cell)} is far from the values around it, in {count} of the rows, and is taken as"
            if field == "level_m" and not text_of(cell).startswith(("-", "−")):
                self._sheet.warn("spike_dropped", f"{message} a missing value or a spike.")
            else:
                self._sheet.warn("filler_skipped", f"{message} a missing value.")
        values[apart] = math.nan


def _marks(column: Column, measures: str) -> set[Cell]:
    """The cells with a flag glued to the number. A letter that every cell has, and that is a unit, is no flag."""
    lettered = {
        cell: match[1] for cell in column.labels if isinstance(cell, str) and (match := _LETTERED.fullmatch(cell))
    }
    is_bare_anywhere = any(
        text_of(cell)[-1].isdigit() and not fillers.is_usual_filler(text_of(cell)) for cell in column.labels
    )
    return {
        cell
        for cell, letter in lettered.items()
        if not unit_named(letter, measures) or (is_bare_anywhere and letter.isupper())
    }
