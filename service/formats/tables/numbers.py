"""Numbers as people write them."""

import math
import re
from collections.abc import Iterable

from service.formats.tables.grids import Cell
from service.formats.tables.headings import unit_factor
from ship_models.units import FOOT_M

MISSING = frozenset(
    ["", "-", "--", "---", "–", "—", "?", ".", "mm", "na", "n/a", "#n/a", "nan", "null", "none", "unknown", "tba"]
)
_NO_READING = re.compile(
    r"[-–—?.*/_#x ]+|n[./]?[advm]\.?|k\.? ?a\.?|#(nv|value!|div/0!|ref!|num!)|[-+]?(nan|inf(inity)?)|nil|<na>"
    r"|miss(ing)?|no ?data|no value|not available|unavailable|gap|void|err(or)?|nvt|brak|fehlt",
    re.IGNORECASE,
)
_SIGNS = str.maketrans({"−": "-", "–": "-", "‒": "-", "’": "'"})
_NUMBER = re.compile(r"([-+]?) ?([0-9][0-9., ']*?|[.,][0-9]+)([eE][-+]?[0-9]{1,3})? ?([^0-9.,' ][^.,]{0,11})?")
_FEET_AND_INCHES = re.compile(r"""([0-9]{1,4}) ?(?:['′’]|ft)[ -]?((?:1[01]|0?[0-9])(?:\.[0-9]+)?) ?(?:["″”]|''|in)""")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:([., '])[0-9]{3})(?:\1[0-9]{3})*")


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in MISSING


def is_no_reading(cell: Cell) -> bool:
    """A logger has more ways to say so. In a list of ships these would be names, or faults."""
    return is_missing(cell) or (isinstance(cell, str) and bool(_NO_READING.fullmatch(cell)))


def _readings(digits: str) -> dict[str, float]:
    """The value that the digits have under each decimal mark that they allow."""
    readings = {}
    for mark in ".,":
        whole, _, fraction = digits.partition(mark)
        if (fraction.isdigit() or not fraction) and (whole.isdigit() or not whole or _GROUPED.fullmatch(whole)):
            readings[mark] = float(f"{re.sub('[^0-9]', '', whole) or 0}.{fraction or 0}")
    return readings


class NumberReader:
    """Reads 1,234 by what is possible for the quantity, else by the table's other numbers, else not at all."""

    def __init__(self, cells: Iterable[Cell]) -> None:
        self._cells = cells
        self._marks: set[str] | None = None

    def read(self, cell: Cell, measures: str, factor: float, low: float, high: float) -> float:
        """In the unit `measures`, which the column's is `factor` of. A ValueError has words for the user."""
        if isinstance(cell, int | float):
            values = {".": float(cell)}
        elif measures == "m" and (imperial := _FEET_AND_INCHES.fullmatch(str(cell))):
            return (int(imperial[1]) + float(imperial[2]) / 12) * FOOT_M
        else:
            match = _NUMBER.fullmatch(cell.translate(_SIGNS)) if isinstance(cell, str) and len(cell) < 50 else None
            if match is None or not (readings := _readings(match[2])):
                raise ValueError(f"{str(cell)[:40]!r} is not a number")
            scale = float(f"{match[1]}1{match[3] or ''}")
            values = {mark: value * scale for mark, value in readings.items()}
            if match[4]:
                factor = unit_factor(match[4], measures) or math.nan
                if math.isnan(factor):
                    raise ValueError(f"{cell!r} is not a number{f' in a unit such as {measures}' if measures else ''}")
        if math.isnan(factor):
            raise LookupError("no unit")
        values = {mark: value * factor for mark, value in values.items()}
        possible = {value for value in values.values() if low <= value <= high} or {
            values.get(".", 0) or values.get(",", 0)
        }
        if len(possible) == 1:
            return possible.pop()
        if len(marks := self._decimal_marks()) == 1:
            return values[next(iter(marks))]
        raise ValueError(f"{cell!r} may have a decimal mark or a thousands separator: write it without the separator")

    def _decimal_marks(self) -> set[str]:
        if self._marks is None:
            texts = (cell.lstrip("-+−") for cell in self._cells if isinstance(cell, str) and len(cell) < 50)
            readings = (_readings(text) for text in texts if re.fullmatch(r"[0-9][0-9.,]*", text))
            self._marks = {mark for reading in readings if len(reading) == 1 for mark in reading}
        return self._marks
