"""The options that every table takes: which columns hold what, which rows count, and what stands for no value."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from service.errors import UnreadableError
from service.formats.tables.grids import Cell, text_of
from service.formats.tables.headings import heading_of, plain_words, quoted

_PLAIN_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.ASCII | re.IGNORECASE)


def parts_of(option: str | None) -> list[str]:
    return [part.strip() for part in (option or "").split("|") if part.strip()]


def names_in(*options: str | None) -> list[str]:
    """The columns that these options name, without what each holds."""
    return [re.sub(r"^[\w.]+ ?= ?", "", part) for option in options for part in parts_of(option)]


def plain_number(text: str) -> float | None:
    text = text.replace("−", "-").replace(",", ".")
    return float(text) if _PLAIN_NUMBER.fullmatch(text) else None


class NoData:
    """The cells that the user says are missing values, however their number is written."""

    def __init__(self, option: str | None) -> None:
        self._texts = {part.casefold() for part in parts_of(option)}
        self.numbers = {number for text in self._texts if (number := plain_number(text)) is not None}

    def __contains__(self, cell: Cell) -> bool:
        text = text_of(cell).casefold()
        return bool(self._texts) and (text in self._texts or plain_number(text) in self.numbers)


@dataclass(frozen=True)
class ColumnNames:
    """An option calls a column by its heading, or by its number, such as #3."""

    headings: Sequence[str]

    def called(self, name: str, exactly: bool = False) -> list[int]:
        name, numbered = name.strip(), list(enumerate(self.headings))
        found = [index for index, text in numbered if name in (text, f"#{index + 1}")]
        if found or not (plain := plain_words(name)) or re.fullmatch(r"#\d+", name):
            return found
        found = [index for index, text in numbered if plain == plain_words(text)]
        return found or [index for index, text in numbered if not exactly and plain == heading_of(text).name]

    def name_of(self, index: int) -> str:
        text = self.headings[index]
        return text if text and "|" not in text and self.called(text) == [index] else f"#{index + 1}"

    def listed(self, indexes: Iterable[int] | None = None) -> str:
        return quoted(map(self.name_of, range(len(self.headings)) if indexes is None else indexes))

    def index(self, name: str, option: str) -> int:
        if not (found := self.called(name)):
            flag = option.replace("_", "-")
            raise UnreadableError(
                f'There is no column "{name}". Use --{flag} to choose one of {self.listed()}.', option
            )
        return found[0]

    def ignored(self, option: str | None) -> set[int]:
        return {index for name in parts_of(option) for index in self.called(name, exactly=True)}

    def chosen(self, option: str | None, fields: Collection[str], main: str) -> dict[str, int]:
        """The column of each field, from pairs such as `phase=#3`. A name alone is for the field `main`."""
        if option and (whole := self.called(option, exactly=True)) and not re.match(r"[\w.]+=#", option):
            return {main: whole[0]}
        chosen: dict[str, int] = {}
        for part in parts_of(option):
            field, equals, name = (each.strip() for each in part.partition("="))
            if not equals or (field not in fields and self.called(part)):
                field, name = main, part
            elif field not in fields:
                raise UnreadableError(f'"{field}" is not a field. Use one of {", ".join(fields)}.', "column")
            index = self.index(name, "column")
            if field in chosen or index in chosen.values():
                remedy = f'Give each field its own column, such as "{[*fields][-1]}=#3".'
                raise UnreadableError(f'"{part}" (--column) repeats a field or a column. {remedy}', "column")
            chosen[field] = index
        return chosen

    def conditions(self, where: str | None) -> list[tuple[int, str]]:
        """Each column, with the text that a row must have there."""
        pairs = [part.rpartition("=") for part in parts_of(where)]
        if stray := next((wanted for _, equals, wanted in pairs if not equals), None):
            raise UnreadableError(f'"{stray}" must be a heading and a value, such as sensor=radar.', "where")
        return [(self.index(name, "where"), wanted.strip()) for name, _, wanted in pairs]

    def rows_with(self, index: int, wanted: str, cells: Sequence[Cell]) -> list[int]:
        rows = [row for row, cell in enumerate(cells) if text_of(cell).casefold() == wanted.casefold()]
        if not rows:
            found = quoted(text_of(cell) for cell in dict.fromkeys(cells) if cell != "")
            raise UnreadableError(
                f'No row has "{wanted}" under "{self.name_of(index)}". The column has only {found}.', "where"
            )
        return rows
