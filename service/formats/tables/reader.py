"""The one table reader: CSV with any separator, or xlsx, with anything above the headings."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import chain, islice, takewhile
from typing import NamedTuple

from service.errors import TooLargeError, UnreadableError
from service.formats.archives import is_zip
from service.formats.other_formats import refuse_other_format
from service.formats.tables.choices import ColumnNames
from service.formats.tables.grids import Cell, Row, delimited, spaced, text_of, tidied
from service.formats.tables.headings import Heading, heading_of, plain_words, quoted
from service.formats.tables.workbooks import Grid, visible_sheets
from service.formats.text import decoded
from service.formats.units import DEPTH_UNIT_WORDS, UNITS
from ship_models.findings import Notice

MOST_ROWS = 100_000
CELLS_PER_ROW = 30
"""The limit on cells is that on rows, times this."""
ROWS_ABOVE_HEADINGS = 120
_ROWS_TO_THE_DATA = 6
_ROWS_OF_NOTES = 20
_GAPS = (r"\s{2,}", r"\s+")
_TOTALS = ("total", "totals", "sum", "average", "mean")
_NUMERIC = re.compile(r"[-+−]?[\d.,]*\d([eE][-+]?\d+)?")
_UNIT_AND_DATUM = re.compile(rf"({DEPTH_UNIT_WORDS}) (above \D+|[a-z]{{2,4}})")
_OVERFLOW = "There are more values than headings. Check for a comma inside a number, or inside a name without quotes."


class Table(NamedTuple):
    headings: list[Heading]
    lines: Sequence[int]
    columns: list[list[Cell]]
    above: Sequence[Row] = ()
    """What stands above the headings."""
    faults: Mapping[int, str] = {}
    """What is wrong with each line whose values do not fit the headings."""
    notices: tuple[Notice, ...] = ()
    format: str = "a table"

    @property
    def rows(self) -> Iterator[Row]:
        return (Row(line, cells) for line, *cells in zip(self.lines, *self.columns, strict=True))

    @property
    def titles(self) -> str:
        return "; ".join(" ".join(map(str, row.filled))[:300] for row in self.above)

    @property
    def names(self) -> ColumnNames:
        return ColumnNames([heading.text for heading in self.headings])

    def where(self, conditions: str | None) -> "Table":
        table = self
        for index, wanted in self.names.conditions(conditions):
            rows = self.names.rows_with(index, wanted, table.columns[index])
            columns = [[cells[row] for row in rows] for cells in table.columns]
            table = table._replace(lines=[table.lines[row] for row in rows], columns=columns)
        return table


class _Signs(NamedTuple):
    is_known: Callable[[Heading], bool]
    is_data: Callable[[Row], bool]
    width: int
    """The highest number by which an option calls a column; 0 if none does."""


def table_of(names: Sequence[str], rows: Iterable[Row], most_rows: int = MOST_ROWS) -> Table:
    width = len(names)
    columns: list[list[Cell]] = [[] for _ in names]
    lines: list[int] = []
    faults = {}
    rows = iter(rows)
    while block := list(islice(rows, 5000)):
        lines += [row.line for row in block]
        if len(lines) > most_rows or len(lines) * width > most_rows * CELLS_PER_ROW:
            raise _too_large(most_rows)
        for line, cells in block:
            if len(cells) != width:
                if any(cell != "" for cell in cells[width:]):
                    faults[line] = _OVERFLOW
                cells[:] = cells[:width] + [""] * (width - len(cells))
        for column, part in zip(columns, zip(*(row.cells for row in block), strict=True), strict=True):
            column += part
    return Table([heading_of(name) for name in names], lines, columns, faults=faults)


def read_table(
    data: bytes,
    is_known: Callable[[Heading], bool],
    wanted: str,
    encoding: str | None = None,
    *,
    is_data: Callable[[Row], bool] = lambda _: False,
    sheet: str | None = None,
    named: Sequence[str] = (),
    most_rows: int = MOST_ROWS,
) -> Table:
    """The separator, sheet and heading row are those with rows of data beneath; else those with most known headings.

    `named` are the columns that options name. Where they do so by number, the table needs no headings.
    """
    width = max((int(name[1:]) for name in named if re.fullmatch(r"#[0-9]{1,3}", name)), default=0)
    by_heading = {plain_words(name) for name in named if not name.startswith("#")} - {""}
    signs = _Signs(
        lambda heading: is_known(heading) or bool({heading.name, plain_words(heading.text)} & by_heading),
        is_data,
        width,
    )
    notices: list[Notice] = []
    if is_zip(data):
        best, name = _best_sheet(data, signs, sheet, most_rows, notices)
    else:
        text, name = _text(data, encoding, most_rows), "a table"
        best = _best_headed((delimited(text, separator) for separator in ",;\t|"), signs)
        if width and not _fits(best, signs):
            readings = [*(delimited(text, each) for each in ";\t|,"), *(spaced(text, gap) for gap in _GAPS)]
            best = _by_position(readings, signs) or best
        # Spaces separate columns only where nothing else does: they also stand inside headings and times.
        elif best is None or len(best.rows[0].cells) == 1:
            by_spaces = _best_headed((spaced(text, gap) for gap in _GAPS), signs)
            best = by_spaces if by_spaces and (by_spaces.score.known > 1 or by_spaces.score.data_rows) else best
    if best is None:
        raise UnreadableError(f"No row of headings was found. The table needs {wanted}.", "column")
    _, above, (heading_row, *first), rest = best
    names = [heading.text for heading in _headings(heading_row)] or [""] * len(heading_row.cells)
    names += [""] * (min(width, len(heading_row.cells)) - len(names))
    repeated = [heading_row.cells]
    while first and _is_row_of_units(first[0]):
        repeated.append((units := first.pop(0)).cells)
        names = [f"{each} ({unit})" if (unit := str(units(i)).strip("()[]")) else each for i, each in enumerate(names)]
    rows = (row for row in chain(first, rest) if row.cells not in repeated and not _is_total(row))
    return table_of(names, rows, most_rows)._replace(above=above, notices=tuple(notices), format=name)


def _too_large(most_rows: int) -> TooLargeError:
    return TooLargeError(f"The table has more than {most_rows:,} rows or {most_rows * CELLS_PER_ROW:,} cells.")


def _is_row_of_units(row: Row) -> bool:
    """Such as `UTC; cm`, or `dd/mm/yyyy, m CD`."""
    words = [plain_words(str(cell)) for cell in row.filled]
    is_unit = [each in UNITS or bool(_UNIT_AND_DATUM.fullmatch(each)) for each in words]
    return any(is_unit) and all(unit or not re.search(r"\d", each) for unit, each in zip(is_unit, words, strict=True))


def _is_total(row: Row) -> bool:
    """A ship may be called Total too, but then its row has other words."""
    first = row.cells[0] or row.filled[0]
    if not isinstance(first, str) or len(first) > 8 or first.lower().rstrip(":") not in _TOTALS:
        return False
    return not any(str(cell)[0].isalpha() for cell in row.filled[1:])


class _Score(NamedTuple):
    data_rows: int
    known: int
    has_columns: bool
    is_as_wide: bool


class _Headed(NamedTuple):
    score: _Score
    above: list[Row]
    rows: list[Row]
    """From the headings on."""
    rest: Iterator[Row]


def _best_sheet(
    data: bytes, signs: _Signs, choice: str | None, most_rows: int, notices: list[Notice]
) -> tuple[_Headed | None, str]:
    sheets, found = visible_sheets(data, most_rows + ROWS_ABOVE_HEADINGS, most_rows * CELLS_PER_ROW)
    notices += found
    if choice:
        chosen = [each for each in sheets if each[0].strip().casefold() == choice.strip().casefold()]
        chosen = chosen or [each for number, each in enumerate(sheets, 1) if str(number) == choice]
        if not chosen:
            names = quoted(name for name, _ in sheets)
            raise UnreadableError(f'There is no sheet "{choice}". Use --sheet to choose one of {names}.', "sheet")
        sheets = chosen
    headed = {name: each for name, grid in sheets if (each := _headed_sheet(grid, signs))}
    if not headed:
        return None, ""
    scores = {name: (bool(each.score.data_rows), *each.score[1:]) for name, each in headed.items()}
    best = max(scores, key=scores.__getitem__)
    if others := [name for name, score in scores.items() if name != best and (score[0] or score[1] > 1)]:
        message = f'Only the sheet "{best}" is read. For another, use --sheet to choose one of {quoted(others)}.'
        notices.append(Notice("sheet_ignored", message))
    # Its name, and a short sheet of notes, say as much of it as its titles do.
    notes = [grid for name, grid in sheets if name != best and name not in others and len(grid) <= _ROWS_OF_NOTES]
    said = [row for grid in (*notes, [[best]]) for row in tidied(enumerate(grid, 1)) if len(row.filled) <= 2]
    return headed[best]._replace(above=[*headed[best].above, *said]), f'the sheet "{best}" of a workbook'


def _headed_sheet(grid: Grid, signs: _Signs) -> _Headed | None:
    best = _best_headed([tidied(enumerate(grid, 1))], signs)
    return _by_position([tidied(enumerate(grid, 1))], signs) if signs.width and not _fits(best, signs) else best


def _has_a_number(row: Row) -> bool:
    return any(_NUMERIC.fullmatch(text_of(cell)) for cell in row.filled)


def _fits(best: _Headed | None, signs: _Signs) -> bool:
    """Whether these are the headings of columns that options call by number, and neither a title nor a row of data."""
    if best is None or len(best.rows[0].cells) < max(signs.width, 2) or _has_a_number(best.rows[0]):
        return False
    return not any(len(row.cells) >= signs.width and signs.is_data(row) for row in best.above) and (
        bool(best.score.data_rows) or best.score.known > 1
    )


def _by_position(readings: Iterable[Iterator[Row]], signs: _Signs) -> _Headed | None:
    """The table begins at the first row that has a number and enough columns. Words right above it are headings."""
    best = None
    for reading in readings:
        top, rest = _peeked(reading)
        rows = [index for index, row in enumerate(top) if len(row.cells) >= signs.width and str(row(0))[:1] != "#"]
        rows = [index for index in rows if _has_a_number(top[index]) or signs.is_data(top[index])]
        if not rows or (best and len(rows) <= best.score.data_rows):
            continue
        width = Counter(len(top[index].cells) for index in rows).most_common(1)[0][0]
        start = next((index for index in rows if signs.is_data(top[index])), rows[0])
        head = start - 1 - (start > 1 and _is_row_of_units(top[start - 1]) and len(top[start - 2].cells) == width)
        score = _Score(len(rows), 0, True, True)
        if head >= 0 and len(top[head].cells) == width and len(top[head].filled) > 1 and not _has_a_number(top[head]):
            best = _Headed(score, top[:head], top[head:], rest)
        else:
            best = _Headed(score, top[:start], [Row(0, [""] * width), *top[start:]], rest)
    return best


def _best_headed(readings: Iterable[Iterator[Row]], signs: _Signs) -> _Headed | None:
    best = None
    for reading in readings:
        top, rest = _peeked(reading)
        is_data = _until_the_data_runs(map(signs.is_data, top))
        known = [
            0 if data else sum(map(signs.is_known, _headings(row))) for row, data in zip(top, is_data, strict=False)
        ]
        data_rows = _over_data(top[: len(known)], known, is_data)
        for index, row in enumerate(top[: len(known)]):
            # A title may hold a known word too, but it is narrower than the row below it.
            is_as_wide = len(row.filled) >= len(top[min(index + 1, len(top) - 1)].filled)
            score = _Score(data_rows.get(index, 0), known[index], len(row.cells) > 1, is_as_wide)
            if (score.data_rows or score.known) and (best is None or score > best.score):
                best = _Headed(score, top[:index], top[index:], rest)
    return best


def _until_the_data_runs(is_data: Iterable[bool]) -> list[bool]:
    """The headings lie above a run of data, so nothing below it need be looked at."""
    seen: list[bool] = []
    for each in is_data:
        seen.append(each)
        if sum(seen[-_ROWS_TO_THE_DATA:]) == _ROWS_TO_THE_DATA:
            break
    return seen


def _over_data(top: list[Row], known: list[int], is_data: list[bool]) -> dict[int, int]:
    """The nearest row of words above the first run of three rows of data, or else the longest, with its length."""

    def may_head(index: int, width: int) -> bool:
        row = top[index]
        is_words = all(isinstance(cell, str) and not _NUMERIC.fullmatch(cell) for cell in row.filled)
        is_wide = len(row.filled) + (row(0) == "") >= max(width, 2) and not str(row(0)).startswith("#")
        return known[index] > 1 or (is_words and is_wide) or (is_words and known[index] > 0 and len(row.filled) > 1)

    def is_in_the_run(index: int, width: int) -> bool:
        return is_data[index] or not may_head(index, width)

    found: dict[int, int] = {}
    for start in range(1, len(top)):
        if not is_data[start] or is_data[start - 1]:
            continue
        above = takewhile(lambda index: not is_data[index], range(start - 1, max(start - _ROWS_TO_THE_DATA, 0) - 1, -1))
        heads = [index for index in above if may_head(index, len(top[start].filled))]
        while len(heads) > 1 and heads[1] == heads[0] - 1 and _is_row_of_units(top[heads[0]]):
            heads.pop(0)
        if heads:
            below = (i for i in range(start, len(top)) if is_data[i] or top[i].cells != top[heads[0]].cells)
            run = takewhile(partial(is_in_the_run, width=len(top[start].filled)), below)
            found[heads[0]] = min(sum(is_data[index] for index in run), 3)
            if found[heads[0]] == 3:
                break
    # Of two runs as long, the first is a block of particulars such as the station's.
    longest = max(reversed(found), key=found.__getitem__, default=None)
    return {} if longest is None else {longest: found[longest]}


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


def _text(data: bytes, encoding: str | None, most_rows: int) -> str:
    refuse_other_format(data, "a table", "Save it as xlsx or CSV.")
    text = decoded(data, encoding)
    if not text.strip():
        raise UnreadableError("The file is empty.")
    if text.count("\n") > 3 * most_rows or sum(map(text.count, ",;\t|")) > most_rows * CELLS_PER_ROW:
        raise _too_large(most_rows)
    return text
