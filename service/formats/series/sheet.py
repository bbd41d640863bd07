"""A file of levels or weather while it is being read: its columns, and the account of what was made of them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from service.errors import UnreadableError
from service.formats.series.sources.source import SourceTable
from service.formats.series.wording.axes import without_axes
from service.formats.series.wording.meanings import Meaning, meaning_of
from service.formats.series.wording.titles import Titles, title_lines
from service.formats.tables.choices import parts_of
from service.formats.tables.grids import Cell
from service.formats.tables.numbers import is_no_reading
from service.schemas.replies.port.understood import Fact, Nature, UsedColumn
from service.schemas.stored.uploads import SeriesOptions
from service.sea.series import COLUMNS, OPTIONAL_COLUMNS, WATER_LEVEL
from ship_models.findings import Notice

SUBJECTS = {
    WATER_LEVEL: frozenset({"level"}),
    "wind": frozenset({"wind"}),
    "waves": frozenset({"waves", "wind_sea", "swell"}),
    "current": frozenset({"current"}),
    "visibility": frozenset({"visibility"}),
}
_MORE_FIELDS = {
    WATER_LEVEL: ("surge_m",),
    "wind": ("gust_m_s", "east_m_s", "north_m_s"),
    "waves": OPTIONAL_COLUMNS["waves"],
    "current": ("east_m_s", "north_m_s"),
}
ONE_READING_A_ROW = "Give each high and low water a time and a height, under the same headings for all."
MOST_SKIPS_NAMED = 5
_MAY_BE_A_STATEMENT = re.compile(r"(?![\x00-\u024f])\w|: *[A-Z]{2,4}$")
"""Another script than the Latin, or a key with an abbreviation. Other unknown titles are mostly places."""
_FIGURE = re.compile(r"[-+−–<>≥≤ ]*[.,]?\d|[Ff] ?\d")


@dataclass(eq=False)
class Column:
    index: int
    heading: str
    wording: str
    """The heading without the words that the user said to ignore, and with those that other columns add to it."""
    cells: Sequence[Cell]

    @property
    def meaning(self) -> Meaning:
        return meaning_of(self.wording)

    @cached_property
    def labels(self) -> list[Cell]:
        """Each value that it has, once."""
        return [cell for cell in dict.fromkeys(self.cells) if not is_no_reading(cell)]

    @cached_property
    def has_figures(self) -> bool:
        return any(isinstance(cell, int | float) or _FIGURE.match(str(cell)) for cell in islice(self.labels, 50))

    def take(self, rows: Sequence[int]) -> None:
        self.cells = [self.cells[row] for row in rows]
        for name in ("labels", "has_figures"):
            vars(self).pop(name, None)


class Sheet:
    def __init__(self, kind: str, source: SourceTable, options: SeriesOptions) -> None:
        self.kind, self.source, self.options = kind, source, options
        self.notices = [*source.table.notices]
        self.lines = source.table.lines
        self.positions: Sequence[int] = range(len(self.lines))
        """Of its rows in the table."""
        self.lost: list[int] = []
        """The positions of the readings that are left out for want of a time."""
        self.faults: list[str] = []
        """What is wrong with each line or value that is left out."""
        self.names = source.table.names
        self._to_ignore = parts_of(options.ignore)
        self.columns = [
            Column(index, heading.text, self._wording(heading.text), cells)
            for index, (heading, cells) in enumerate(zip(source.table.headings, source.table.columns, strict=True))
        ]
        self._ignored = {self.columns[index] for index in self.names.ignored(options.ignore)}
        chosen = self.names.chosen(options.column, (*COLUMNS[kind], *_MORE_FIELDS.get(kind, ())), "")
        self.chosen = {field: self.columns[index] for field, index in chosen.items()}
        """The columns that the user named. That of the values may be under the field ''."""
        self._used: dict[Column, UsedColumn] = {}
        self.titles = self.titles_with([])
        if unread := next(filter(_MAY_BE_A_STATEMENT.search, self.titles.strange()), None):
            self.warn(
                "words_not_understood",
                f'The title "{unread}" is not understood. Check whether it states a unit, a time zone or a datum.',
            )

    def titles_with(self, remarks: Iterable[str]) -> Titles:
        lines = (*title_lines(self.source.table.above), *remarks)
        return Titles(map(self.without_ignored, lines), SUBJECTS[self.kind])

    def _wording(self, heading: str) -> str:
        return self.without_ignored(without_axes(heading) if self.kind == "current" else heading)

    def without_ignored(self, text: str) -> str:
        for words in self._to_ignore:
            text = re.sub(rf"(?<![^\W_]){re.escape(words)}(?![^\W_])", " ", text, flags=re.IGNORECASE)
        return text

    def warn(self, code: str, message: str) -> None:
        self.notices.append(Notice(code, message, self.kind))

    def skip(self, fault: str, outcome: str) -> None:
        self.faults.append(fault)
        self.warn("line_skipped", f"{fault} {outcome}")

    def use(self, column: Column, holds: str, unit: Fact | None = None, nature: Nature = "unstated") -> None:
        self._used.setdefault(column, UsedColumn(column.heading, holds, unit, nature))

    def leave(self, column: Column) -> None:
        self._used.pop(column, None)

    @property
    def free(self) -> list[Column]:
        """The columns that nothing has been made of yet."""
        return [column for column in self.columns if column not in self._used and column not in self._ignored]

    @property
    def used(self) -> tuple[UsedColumn, ...]:
        return tuple(self._used[column] for column in self.columns if column in self._used)

    @property
    def unused(self) -> tuple[str, ...]:
        left = (self.name_of(each) for each in self.columns if each not in self._used and (each.heading or each.labels))
        return (*left, *self.source.unused, *self.titles.strange()[:5])

    def take(self, rows: Sequence[int]) -> None:
        if len(rows) < len(self.lines):
            self.lines = [self.lines[row] for row in rows]
            self.positions = [self.positions[row] for row in rows]
            for column in self.columns:
                column.take(rows)

    def tolerate(self, faults: Sequence[str], outcome: str) -> None:
        """A few bad rows stop nothing. Many mean that the file is not what it is taken for."""
        if len(faults) > min(max(2, len(self.lines) // 10), max(len(self.lines) - 1, 0) // 2):
            raise UnreadableError(faults[0])
        for fault in faults[:MOST_SKIPS_NAMED]:
            self.skip(fault, outcome)
        if len(faults) > MOST_SKIPS_NAMED:
            self.warn(
                "line_skipped", f"{len(faults) - MOST_SKIPS_NAMED} more rows or values with such errors are left out."
            )

    def leave_out(self, faults: Mapping[int, str]) -> list[int]:
        """Returns the rows that are kept."""
        self.tolerate([faults[row] for row in sorted(faults)], "The row is left out.")
        self.lost += [self.positions[row] for row in faults]
        kept = [row for row in range(len(self.lines)) if row not in faults]
        self.take(kept)
        return kept

    def name_of(self, column: Column) -> str:
        return self.names.name_of(column.index)

    def listed(self, columns: Iterable[Column]) -> str:
        return self.names.listed(column.index for column in columns)
