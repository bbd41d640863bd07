"""The one table reader: CSV with any separator, or xlsx, with anything above the headings."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import NamedTuple, TypeAlias

from service.errors import TooLargeError, UnreadableError
from service.formats.archives import is_zip
from service.formats.tables.headings import UNITS, Heading, heading_of, plain_words
from service.formats.tables.workbooks import visible_sheets
from service.formats.text import decoded
from ship_models.findings import Notice

MOST_ROWS = 100_000
MOST_COLUMNS = 256
MOST_CELLS = 3_000_000
ROWS_ABOVE_HEADINGS = 60

Cell: TypeAlias = str | float | datetime | date | time | timedelta
"""Text is stripped, and an empty cell is ''."""


class Row(NamedTuple):
    line: int
    cells: list[Cell]

    def __call__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""


class Table(NamedTuple):
    headings: list[Heading]
    rows: list[Row]
    titles: str = ""
    """The text above the headings."""
    notices: tuple[Notice, ...] = ()

    def overflow(self, row: Row) -> str | None:
        if any(cell != "" for cell in row.cells[len(self.headings) :]):
            return "There are more values than headings. Is there a comma inside a number or a name without quotes?"
        return None


def read_table(data: bytes, is_known: Callable[[Heading], bool], wanted: str, encoding: str | None = None) -> Table:
    """The separator, sheet and heading row are those that give the most known headings."""
    notices: list[Notice] = []
    if is_zip(data):
        sheets, notices = visible_sheets(data, MOST_ROWS + ROWS_ABOVE_HEADINGS, MOST_CELLS)
        headed = {
            name: found for name, grid in sheets if (found := _best_headed([_tidied(enumerate(grid, 1))], is_known))
        }
        best = max(headed.values(), key=lambda found: found.score, default=None)
        if len(alike := [name for name, found in headed.items() if best and found.score == best.score]) > 1:
            notices.append(
                Notice("sheet_ignored", f"{len(alike)} sheets hold such a table. Only {alike[0]!r} is read.")
            )
    else:
        text = _text(data, encoding)
        best = _best_headed((_delimited(text, separator) for separator in ",;\t|"), is_known)
        # Spaces separate columns only where nothing else does: they also stand inside headings and times.
        if best is None or len(best.rows[0].cells) == 1:
            spaced = _best_headed((_spaced(text, gap) for gap in (r"\s{2,}", r"\s+")), is_known)
            best = spaced if spaced and spaced.score[0] > 1 else best
    if best is None:
        raise UnreadableError(f"No row of headings was found. The table needs {wanted}.")
    _, above, (heading_row, *first), rest = best
    body = [*first, *islice(rest, MOST_ROWS + 1)]
    if len(body) > MOST_ROWS:
        raise TooLargeError(f"The table has more than {MOST_ROWS:,} rows.")
    headings = _headings(heading_row)
    if body and _is_row_of_units(body[0]):
        units = body.pop(0)
        headings = [
            heading_of(f"{each.text} ({unit})") if (unit := str(units(i)).strip("()[]")) else each
            for i, each in enumerate(headings)
        ]
    rows = [row for row in body if row.cells != heading_row.cells and not _is_total(row)]
    titles = "; ".join(" ".join(map(str, _filled(row)))[:300] for row in above)
    return Table(headings, rows, titles, tuple(notices))


def _is_row_of_units(row: Row) -> bool:
    words = [plain_words(str(cell)) for cell in _filled(row)]
    return any(each in UNITS for each in words) and all(each in UNITS or not re.search(r"\d", each) for each in words)


def _is_total(row: Row) -> bool:
    """A ship may be called Total too, but then her row has other words."""
    words = (str(cell) for cell in row.cells if cell != "")
    is_called_so = next(words).lower().rstrip(":") in ("total", "totals", "sum", "average", "mean")
    return is_called_so and not any(word[0].isalpha() for word in words)


class _Headed(NamedTuple):
    score: tuple[int, bool, bool]
    above: list[Row]
    rows: list[Row]
    """From the headings on."""
    rest: Iterator[Row]


def _best_headed(readings: Iterable[Iterator[Row]], is_known: Callable[[Heading], bool]) -> _Headed | None:
    best = None
    for reading in readings:
        top, rest = _peeked(reading)
        for index, row in enumerate(top):
            known = sum(is_known(heading) for heading in _headings(row))
            # A title may hold a known word too, but it is narrower than the row below it.
            below = top[min(index + 1, len(top) - 1)]
            score = known, len(row.cells) > 1, len(_filled(row)) >= len(_filled(below))
            if known and (best is None or score > best.score):
                best = _Headed(score, top[:index], top[index:], rest)
    return best


def _peeked(rows: Iterator[Row]) -> tuple[list[Row], Iterator[Row]]:
    """The first rows and the rest. A fault among the first is put off: under another separator it may be none."""
    top: list[Row] = []
    try:
        top.extend(islice(rows, ROWS_ABOVE_HEADINGS))
    except UnreadableError as error:
        return top, _raising(error)
    return top, rows


def _raising(error: UnreadableError) -> Iterator[Row]:
    yield from ()
    raise error


def _headings(row: Row) -> list[Heading]:
    last = max((index for index, cell in enumerate(row.cells) if cell != ""), default=-1)
    return [heading_of(cell if isinstance(cell, str) else "") for cell in row.cells[: last + 1]]


def _filled(row: Row) -> list[Cell]:
    return [cell for cell in row.cells if cell != ""]


def _text(data: bytes, encoding: str | None) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise UnreadableError("This is an old or encrypted Excel file. Save it as xlsx or CSV.")
    text = decoded(data, encoding)
    if not text.strip():
        raise UnreadableError("The file is empty.")
    if text.count("\n") > 3 * MOST_ROWS or sum(map(text.count, ",;\t|")) > MOST_CELLS:
        raise TooLargeError(f"The table has more than {MOST_ROWS:,} rows or {MOST_CELLS:,} cells.")
    return text


def _spaced(text: str, gap: str) -> Iterator[Row]:
    lines = enumerate(io.StringIO(text), 1)
    return _tidied((number, re.split(gap, line.strip(), maxsplit=MOST_COLUMNS)) for number, line in lines)


def _delimited(text: str, separator: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)

    def numbered() -> Iterator[tuple[int, list[str]]]:
        line = 1
        try:
            for cells in reader:
                # A quote that is never closed would swallow the rows below it without a word.
                if reader.line_num > line and any(_holds_rows(cell, separator) for cell in cells):
                    raise csv.Error("a quotation mark is never closed")
                yield line, cells
                line = reader.line_num + 1
        except csv.Error as error:
            raise UnreadableError(f"Line {line} cannot be read: {error}.") from None

    return _tidied(numbered())


def _holds_rows(cell: str, separator: str) -> bool:
    lines = cell.splitlines()
    return len(lines) > 1 and (cell.endswith("\n") or len(lines) > 2) and all(separator in line for line in lines[1:])


def _tidied(rows: Iterable[tuple[int, Iterable[Cell]]]) -> Iterator[Row]:
    for line, raw in rows:
        cells = [_tidy(cell) for cell in islice(raw, MOST_COLUMNS)]
        if any(cell != "" for cell in cells):
            yield Row(line, cells)


def _tidy(cell: Cell) -> Cell:
    if isinstance(cell, str):
        text = " ".join(cell.replace("\u200b", "").split())
        return text[2:-1] if text.startswith('="') and text.endswith('"') else text
    return str(cell) if isinstance(cell, bool) else cell
