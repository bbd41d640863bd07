"""Lists of ships, one to a row, with the conditions of each if the table has them."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from service.errors import UnreadableError
from service.formats.archives import is_zip
from service.formats.ships.list_headings import (
    DRAUGHT,
    FIELDS,
    ListColumn,
    column_of,
    holds_units,
    is_draught_of_another_call,
    is_present_draught,
    near_miss,
    outranks_a_plain_draught,
)
from service.formats.ships.list_units import fields_named, unit_in_titles
from service.formats.ships.type_names import containment_named, type_named
from service.formats.tables.choices import NoData, names_in
from service.formats.tables.grids import Cell, Row, text_of
from service.formats.tables.headings import plain_words, unit_factor
from service.formats.tables.moments import shape_of
from service.formats.tables.numbers import NumberReader, is_missing
from service.formats.tables.reader import read_table
from service.formats.text import guessed_encoding
from service.formats.units import UNITS
from service.schemas.base import Document
from service.schemas.fields import UNPRINTABLE
from service.schemas.replies.port.understood import Fact, Understood, UsedColumn
from service.schemas.stored.uploads import TableOptions
from ship_models.findings import Notice
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

_SYSTEMS = {"metric": "m", "si": "m", "imperial": "ft"}


class ShipRow(NamedTuple):
    """A request made of one row, or as much of it as could be read and what was wrong."""

    line: int
    request: Document
    fault: str | None = None


class _Used(NamedTuple):
    column: ListColumn
    unit: Fact | None
    units_at: int | None = None
    """The column that gives each row's unit."""


class ShipList:
    def __init__(self, data: bytes, encoding: str | None = None, options: TableOptions | None = None) -> None:
        self._options = options = options or TableOptions()
        wanted = 'headings such as name, type and draught_m, or an option such as --column "name=#1|draught_m=#2"'
        self._table = read_table(
            data,
            lambda each: bool(column_of(each)),
            wanted,
            encoding,
            sheet=options.sheet,
            named=names_in(options.column),
        )
        if options.unit and plain_words(options.unit) not in UNITS:
            raise UnreadableError(f"{options.unit[:20]!r} is not a known unit. Give one such as m or ft.", "unit")
        self._no_data = NoData(options.no_data)
        self._refusals: list[str] = []
        self.notices = [*self._table.notices]
        self._headings = self._table.headings
        self._rows = [row for row in self._table.where(options.where).rows if not self._is_remark(row)]
        remarks = [*self._table.above, *filter(self._is_remark, self._table.rows)]
        self._titles = [" ".join(map(str, row.filled)) for row in remarks[:200]]
        names = self._table.names
        self._ignored = names.ignored(options.ignore) | {index for index, _ in names.conditions(options.where)}
        chosen = {index: FIELDS[field] for field, index in names.chosen(options.column, FIELDS, "draught_m").items()}
        known = {
            index: column_of(each)
            for index, each in enumerate(self._headings)
            if index not in names.ignored(options.ignore)
        }
        self._ignored |= {index for index, column in known.items() if column in chosen.values()}
        columns = {
            index: column
            for index, column in known.items()
            if column and column not in chosen.values() and index not in chosen
        }
        self._present = [index for index in columns if is_present_draught(self._headings[index])]
        self._units = self._columns_of_units()
        self._used: dict[int, _Used] = {}
        for index, column in sorted((columns | chosen).items()):
            try:
                self._use(index, column)
            except UnreadableError as error:
                self._refusals.append(str(error))
                self._ignored.add(index)
        self._unused = self._account_for_the_rest()
        if self._refusals:
            raise UnreadableError(" ".join(dict.fromkeys(self._refusals)))
        self._note_encoding(data, encoding)
        numeric = [index for index, used in self._used.items() if used.column.measures is not None]
        self._numbers = NumberReader(row(index) for row in self._rows for index in numeric)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[ShipRow]:
        return map(self._read, self._rows)

    @property
    def understood(self) -> Understood:
        columns = (
            UsedColumn(self._name(index), used.column.path.removeprefix("ship."), used.unit)
            for index, used in self._used.items()
        )
        return Understood(self._table.format, tuple(columns), self._unused, len(self))

    def _name(self, index: int) -> str:
        return self._headings[index].text or f"#{index + 1}"

    @staticmethod
    def _is_remark(row: Row) -> bool:
        """A comment, or a lone sentence on the units below the table."""
        first = str(row(0))
        return bool(
            re.match(r"#(?!\d)", first) or (len(row.filled) == 1 and re.search(r"(?i) in (feet|ft|met\w+)\b", first))
        )

    def _use(self, index: int, column: ListColumn) -> None:
        heading = self._headings[index]
        twins = [other for other, used in self._used.items() if used.column == column]
        if twins and index not in self._present and not set(twins) <= set(self._present):
            raise UnreadableError(
                f"Two columns hold {column.path}. The second is {heading.text!r}. Choose one with --column."
            )
        if column.path == DRAUGHT and self._present and index not in self._present:
            present = [self._headings[each] for each in self._present]
            message = f"The draught is the deeper of those under {present[0].text!r} and {heading.text!r}."
            if own := next((each for each in present if outranks_a_plain_draught(each)), None):
                message = (
                    f"The draught is taken from {own.text!r}, even where {heading.text!r} is deeper. That second "
                    "column is used only in rows that have no other draught."
                )
            self.notices.append(Notice("column_ignored", message))
        if not column.measures:
            self._used[index] = _Used(column, None)
        elif heading.unit:
            if unit_factor(heading.unit, column.measures) is None:
                raise UnreadableError(
                    f"The heading {heading.text!r} has a unit that does not fit. Use a unit such as {column.measures}."
                )
            self._used[index] = _Used(column, Fact(heading.unit, "heading"))
        elif (units_at := self._units_of(index, column.path, column.measures)) is not None:
            self._used[index] = _Used(column, Fact(f"that under {self._headings[units_at].text!r}", "column"), units_at)
        elif unit := unit_in_titles(self._titles, column.path, column.measures):
            self._used[index] = _Used(column, Fact(unit, "title"))
        elif self._options.unit and unit_factor(self._options.unit, column.measures):
            self._used[index] = _Used(column, Fact(self._options.unit, "option"))
        elif column.path == "wind.speed_m_s":  # as often in knots, where a ship's figures are metric
            raise UnreadableError(f"The heading {heading.text!r} needs its unit: (m/s) or (kn).")
        else:
            self._used[index] = _Used(column, Fact(column.measures, "default"))

    def _columns_of_units(self) -> dict[int, list[str]]:
        """With the units that each has. A "Unit" may also be a part of the company."""
        found = {}
        for index, heading in enumerate(self._headings):
            cells = (
                []
                if column_of(heading) or index in self._ignored
                else [row(index) for row in self._rows[:50] if not is_missing(row(index))]
            )
            known = [each for each in map(_spelling, cells) if each in UNITS]
            is_headed_so = holds_units(heading) and (known or all(str(cell).islower() for cell in cells))
            if cells and (
                is_headed_so or (len(known) == len(cells) and set(known) & {"ft", "feet", "metres", "meters"})
            ):
                found[index] = known
        return found

    def _units_of(self, index: int, path: str, measures: str) -> int | None:
        """The column of units that names this field; else the next that names none; else the first such."""
        bare, own = [], []
        for at, known in self._units.items():
            heading = self._headings[at]
            if not (any(unit_factor(each, measures) for each in known) if known else measures == "m"):
                continue
            is_about = fields_named(heading.text)
            if is_about and is_about(path):
                own.append(at)
            elif is_about is None or (len(self._units) == 1 and "length" in heading.name):  # of all lengths
                bare.append(at)
        return next(iter(own or [at for at in bare if at > index] or bare), None)

    def _account_for_the_rest(self) -> tuple[str, ...]:
        taken = {*self._used, *(used.units_at for used in self._used.values())}
        unused = [
            index
            for index, heading in enumerate(self._headings)
            if index not in taken and (heading.text or any(row(index) != "" for row in self._rows))
        ]
        has_a_draught = any(used.column.path.removeprefix("ship.") in ARRIVAL_DRAUGHTS for used in self._used.values())
        for index in (each for each in unused if each not in self._ignored):
            heading, name = self._headings[index], self._table.names.name_of(index)
            if has_a_draught and is_draught_of_another_call(heading):
                message = (
                    f"The column {heading.text!r} is assumed to be for another call. It is not used, even where it is "
                    "deeper."
                )
                self.notices.append(Notice("column_ignored", message))
                continue
            has_figures = any(_is_a_figure(row(index)) for row in self._rows)
            if not holds_units(heading) and (doubt := near_miss(heading, has_figures)):
                self._refusals.append(f'{doubt} If so, give --column "FIELD={name}". If not, give --ignore "{name}".')
            self.notices.append(Notice("column_ignored", f"The column {self._name(index)!r} is not used."))
        return tuple(map(self._name, unused))

    def _note_encoding(self, data: bytes, encoding: str | None) -> None:
        if not encoding and not is_zip(data) and (guessed := guessed_encoding(data)):
            message = f"The file is not Unicode, and is read as {guessed}. If names look wrong, give --encoding."
            self.notices.append(Notice("encoding_guessed", message))
        elif line := next((row.line for row in self._rows if "\ufffd" in "".join(map(str, row.cells))), None):
            message = f"Line {line} has a byte that is not valid in the file's encoding. The byte is shown as �."
            self.notices.append(Notice("encoding_guessed", f"{message} Check the name, or give --encoding."))

    def _read(self, row: Row) -> ShipRow:
        request: Document = {"ship": {}}
        faults = [self._table.faults.get(row.line)]
        draughts_m = {}
        for index, used in self._used.items():
            if is_missing(row(index)) or row(index) in self._no_data:
                continue
            part, _, key = used.column.path.rpartition(".")
            try:
                value = _word(key, row(index)) if used.column.measures is None else self._figure(row, index, used)
            except ValueError as error:
                faults.append(f"{self._name(index)}: {error}.")
                continue
            if index in self._present and value == 0:  # as AIS says "not available"
                continue
            (request.setdefault(part, {}) if part else request)[key] = value
            if used.column.path == DRAUGHT:
                draughts_m[index] = value
        if present := [index for index in draughts_m if index in self._present]:
            counted = present if any(outranks_a_plain_draught(self._headings[each]) for each in present) else draughts_m
            request["ship"]["draught_m"] = max(draughts_m[index] for index in counted)
        return ShipRow(row.line, request, " ".join(filter(None, faults)) or None)

    def _figure(self, row: Row, index: int, used: _Used) -> float:
        _, measures, low, high = used.column
        factor: float | None = 1.0
        if used.units_at is not None:
            factor = unit_factor(_spelling(row(used.units_at)), measures or "")
        elif used.unit and used.unit.origin != "default":
            factor = unit_factor(used.unit.value, measures or "")
        if factor is None:
            raise ValueError(f"its unit, {str(row(used.units_at or 0))[:20]!r}, is not one such as {measures}")
        return round(self._numbers.read(row(index), measures or "", factor, low, high), 6)


def _is_a_figure(cell: Cell) -> bool:
    return bool(re.match(r"(?i)(\W|abt|about|ca|approx)*\d", str(cell))) and not shape_of(cell)


def _spelling(cell: Cell) -> str:
    words = plain_words(str(cell))
    return _SYSTEMS.get(words, words)


def _word(key: str, cell: Cell) -> str:
    text = UNPRINTABLE.sub("", text_of(cell))
    if key in ("imo", "mmsi"):
        return re.sub(r"[.,]0+$|[ ,.']", "", text)
    return type_named(text) if key == "type" else containment_named(text) if key == "containment" else text
