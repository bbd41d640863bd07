"""Which rows of a table are readings, when each was taken, and whether they are high and low waters."""

import re
from datetime import tzinfo
from itertools import pairwise

from service.errors import UnreadableError
from service.formats.series.columns import role_of
from service.formats.tables.headings import plain_words
from service.formats.tables.moments import moment_text, unix_times, zone_named
from service.formats.tables.reader import Cell, Row, Table
from service.formats.tables.titles import bare_offset, stated_zone
from service.sea.series import WATER_LEVEL
from ship_models.findings import Notice

_EXTREMES = {**dict.fromkeys(("h", "hh", "hw", "high"), 1.0), **dict.fromkeys(("l", "ll", "lw", "low"), -1.0)}
_ENDS_WITH_THE_CLOCK = re.compile(r"[ t][0-9][0-9:.]{2,11}( ?[ap]m)?$")
_MOST_SKIPS_NAMED = 5


class TimedRows:
    def __init__(self, table: Table, kind: str) -> None:
        self._table, self._kind = table, kind
        self.heading_list = ", ".join(repr(heading.text[:40]) for heading in table.headings[:12])
        self.roles = {role: index for index, h in reversed(list(enumerate(table.headings))) if (role := role_of(h))}
        self.notices: list[Notice] = []
        self._when = self._time_columns()
        self.rows = self._data_rows()
        self.extremes = self._extremes() if kind == WATER_LEVEL else None

    def times_s(self, own: tzinfo | None, option: str | None, gauges: str | None, order: str | None) -> list[float]:
        """The zones are the format's own, the user's and the gauge's."""
        texts = []
        day: Cell = ""
        for row in self.rows:
            cells = [row(column) for column in self._when]
            if len(cells) == 2:  # a tide table prints each date once
                day = cells[0] = cells[0] or day
            half, zone = (self._text(row, role) for role in ("half", "zone"))
            text = f"{moment_text(cells)} {half}".strip()
            is_added = zone and "/" not in zone and _ENDS_WITH_THE_CLOCK.search(text) and zone_named(zone)
            texts.append(f"{text} {zone}" if is_added else text)
        return unix_times(texts, [row.line for row in self.rows], self._zone(own, option, gauges), order)

    def _text(self, row: Row, role: str) -> str:
        return str(row(self.roles[role])).lower() if role in self.roles else ""

    def _note(self, code: str, message: str) -> None:
        self.notices.append(Notice(code, message, self._kind))

    def _time_columns(self) -> list[int]:
        for roles in (("moment",), ("date", "time"), ("time",), ("date",)):
            if all(role in self.roles for role in roles):
                return [self.roles[role] for role in roles]
        raise UnreadableError(f"No column holds the time. Head it 'time'; the headings are {self.heading_list}.")

    def _data_rows(self) -> list[Row]:
        rows = []
        for row in self._table.rows:
            first = str(row(0))
            # A remark or a total has words where the time should be, and a row of readings never has.
            if (
                first.startswith("#")
                or not re.search(r"\d", "".join(str(row(column)) for column in self._when))
                or (first[:1].isalpha() and len(self._table.headings) > 1 and all(cell == "" for cell in row.cells[1:]))
            ):
                self._note("line_skipped", f"Line {row.line} has no time, and is skipped.")
            elif fault := self._table.overflow(row):
                raise UnreadableError(f"Line {row.line}: {fault}")
            else:
                rows.append(row)
        del self.notices[_MOST_SKIPS_NAMED:]
        for role in ("station", "parameter"):
            if role in self.roles and len(names := {plain_words(self._text(row, role)) for row in rows} - {""}) > 1:
                raise UnreadableError(f"The file mixes {len(names)} values of {role}. Upload one at a time.")
        return rows

    def _extremes(self) -> list[float] | None:
        """1 for high water and -1 for low. Under an unknown heading, only marks that alternate count."""
        for column in range(len(self._table.headings)):
            if not all(_mark(row(column)) for row in self.rows):
                continue
            marks = [_mark(row(column)) for row in self.rows]
            if self.roles.get("extreme") == column or {a * b for a, b in pairwise(marks)} == {-1}:
                self.roles["extreme"] = column
                return marks
        return None

    def _zone(self, stated: tzinfo | None, option: str | None, gauges: str | None) -> tzinfo | None:
        for heading in (self._table.headings[column] for column in self._when):
            stated = stated or zone_named(heading.remark) or zone_named(heading.name.split()[-1])
        if len(in_column := {self._text(row, "zone") for row in self.rows}) == 1:
            stated = stated or zone_named(in_column.pop())
        stated = stated or stated_zone(self._table.titles)
        name = option or gauges
        given = zone_named(name) if name else None
        if name and given is None:
            raise UnreadableError(f"{name!r} is no known time zone. Give one such as UTC or Europe/Warsaw.", "tz")
        if stated and option and stated != given:
            self._note("option_overruled", f"The file states its time zone, {stated}, so {name} is not used.")
        if not stated and (offset := bare_offset(self._table.titles)):
            message = f"The title's zone, {offset}, may be east or west of Greenwich."
            if not option:
                raise UnreadableError(f"{message} Give the zone (--tz), such as UTC+1.", "tz")
            self._note("zone_unclear", f"{message} The times are read as {option}.")
        return stated or given


def _mark(cell: Cell) -> float:
    return _EXTREMES.get(str(cell).lower().removesuffix(" tide").removesuffix(" water"), 0.0)
