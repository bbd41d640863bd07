"""Text as rows of cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import NamedTuple, TypeAlias

from service.errors import UnreadableError

MOST_COLUMNS = 256

Cell: TypeAlias = str | float | datetime | date | time | timedelta
"""Text is stripped, and an empty cell is ''."""


def text_of(cell: Cell) -> str:
    return f"{cell:.14g}" if isinstance(cell, float) else str(cell)


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def __call__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> list[Cell]:
        return [cell for cell in self.cells if cell != ""]


def lines_of(text: str) -> Iterator[str]:
    """A megabyte at a time: StringIO would hold four bytes for each letter of the whole."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + 2**20) + 1 or len(text)
        yield from io.StringIO(text[start:end])
        start = end


def spaced(text: str, gap: str) -> Iterator[Row]:
    lines = enumerate(lines_of(text), 1)
    return tidied((number, re.split(gap, line.strip(), maxsplit=MOST_COLUMNS)) for number, line in lines)


def delimited(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(lines_of(text), delimiter=separator, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        line = 1
        try:
            for cells in reader:
                # A quote that is never closed would swallow the rows below it without a warning.
                if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                    raise csv.Error("a quotation mark is never closed")
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise UnreadableError(f"Line {line} cannot be read: {error}.") from None

    return tidied(numbered())


def _holds_rows(cell: str, separator: str) -> bool:
    lines = cell.splitlines()
    return len(lines) > 1 and (cell.endswith("\n") or len(lines) > 2) and all(separator in line for line in lines[1:])


def tidied(rows: Iterable[tuple[int, Iterable[Cell]]]) -> Iterator[Row]:
    seen: dict[str, Cell] = {}

    def tidy(cell: Cell) -> Cell:
        if not isinstance(cell, str):
            return str(cell) if isinstance(cell, bool) else cell
        if (known := seen.get(cell)) is not None:
            return known
        text = " ".join(cell.replace("\u200b", "").split())
        text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
        if len(cell) < 12:  # values and flags recur, and then share their memory
            seen[cell] = text
        return text

    for line, raw in rows:
        cells = list(map(tidy, islice(raw, MOST_COLUMNS)))
        if cells.count("") < len(cells):
            yield Row(line, cells)
