"""A file of levels or weather while it is being read: its columns, and the account of what was made of them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

from service.errors import UnreadableError
from service.formats.series.sources.source import SourceTable
from service.formats.series.wording.axes import without_axes
from service.formats.series.wording.meanings import Meaning, meaning_of
from service.formats.series.wording.titles import Titles, title_lines
from service.formats.tables.grids import Cell
from service.formats.tables.headings import heading_of, plain_words, quoted
from service.formats.tables.numbers import is_no_reading
from service.schemas.replies.port.understood import Fact, Nature, UsedColumn
from service.schemas.stored.uploads import SeriesOptions
from service.sea.series import WATER_LEVEL
from ship_models.findings import Notice

SUBJECTS = {
    WATER_LEVEL: frozenset({"level"}),
    "wind": frozenset({"wind"}),
    "waves": frozenset({"waves", "wind_sea", "swell"}),
    "current": frozenset({"current"}),
    "visibility": frozenset({"visibility"}),
}
ONE_READING_A_ROW = "Several readings in one row are not read: give each high and low water a row of its own."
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


def text_of(cell: Cell) -> str:
    return f"{cell:.14g}" if isinstance(cell, float) else str(cell)


class Sheet:
    def __init__(self, kind: str, source: SourceTable, options: SeriesOptions) -> None:
        self.kind, self.source, self.options = kind, source, options
        self.notices = [*source.table.notices]
        self.lines = source.table.lines
        self._to_ignore = [each.strip() for each in (options.ignore or "").split("|") if each.strip()]
        self.columns = [
            Column(index, heading.text, self._wording(heading.text), cells)
            for index, (heading, cells) in enumerate(zip(source.table.headings, source.table.columns, strict=True))
        ]
        self._ignored = {column for each in self._to_ignore for column in self._called(each, exactly=True)}
        self._used: dict[Column, UsedColumn] = {}
        self.titles = self.titles_with([])
        if unread := next(filter(_MAY_BE_A_STATEMENT.search, self.titles.strange()), None):
            self.warn(
                "words_not_understood", f'The title "{unread}" is not understood. Does it give a unit, zone or datum?'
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
            for column in self.columns:
                column.take(rows)

    def name_of(self, column: Column) -> str:
        """What an option may call it: its heading, or its number where that would not do."""
        is_its_own = column.heading and "|" not in column.heading and self._called(column.heading) == [column]
        return column.heading if is_its_own else f"#{column.index + 1}"

    def listed(self, columns: Iterable[Column]) -> str:
        return quoted(self.name_of(column) for column in columns)

    def column_called(self, name: str, option: str) -> Column:
        if not (found := self._called(name)):
            flag = option.replace("_", "-")
            raise UnreadableError(
                f'There is no column "{name}". Choose one (--{flag}) of {self.listed(self.columns)}.', option
            )
        return found[0]

    def _called(self, name: str, exactly: bool = False) -> list[Column]:
        name = name.strip()
        found = [each for each in self.columns if name in (each.heading, f"#{each.index + 1}")]
        if found or not (plain := plain_words(name)):
            return found
        found = [each for each in self.columns if plain == plain_words(each.heading)]
        return found or [each for each in self.columns if not exactly and plain == heading_of(each.heading).name]
