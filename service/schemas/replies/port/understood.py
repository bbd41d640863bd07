"""How a file was read: its columns, unit, time zone and datum, where each came from, and what was not used."""

from collections.abc import Iterator
from typing import Literal, NamedTuple, NotRequired, TypeAlias, TypedDict

Origin: TypeAlias = Literal["heading", "title", "column", "cells", "format", "option", "gauge", "default"]
Nature: TypeAlias = Literal["observed", "forecast", "astronomical", "unstated"]

_ORIGINS: dict[Origin, str] = {
    "heading": "from the heading",
    "title": "from a title",
    "column": "from a column",
    "cells": "from the cells",
    "format": "by the format",
    "option": "from the option",
    "gauge": "from the gauge",
    "default": "by default",
}


class Fact(NamedTuple):
    value: str
    origin: Origin

    def __str__(self) -> str:
        return f"{self.value} ({_ORIGINS[self.origin]})"


class UsedColumn(NamedTuple):
    """`holds` is a field's name, such as level_m, or a role, such as time or quality."""

    heading: str
    holds: str
    unit: Fact | None = None
    nature: Nature = "unstated"


class Understood(NamedTuple):
    format: str
    columns: tuple[UsedColumn, ...] = ()
    unused: tuple[str, ...] = ()
    rows: int = 0
    rows_missing: int = 0
    zone: Fact | None = None
    datum: Fact | None = None
    offset: Fact | None = None
    """What was added to each level."""

    def sentences(self) -> Iterator[str]:
        missing = f", {self.rows_missing:,} of them without a usable value" if self.rows_missing else ""
        yield f"Read as {self.format}: {self.rows:,} {'row' if self.rows == 1 else 'rows'}{missing}."
        for heading, holds, unit, nature in self.columns:
            what = "the height of tide" if holds == "level_m" else holds
            details = [what, *([nature] if nature != "unstated" else []), *([f"in {unit}"] if unit else [])]
            yield f'"{heading}" holds {", ".join(details)}.'
        # A file itself gives no offset. It can only say that its heights are above chart datum already.
        offset = self.offset if self.offset and self.offset.origin in ("option", "gauge") else None
        for name, fact in (("Time zone", self.zone), ("Datum", self.datum), ("Added to each height", offset)):
            if fact:
                yield f"{name}: {fact}."
        if self.unused:
            yield "Not used: " + ", ".join(f'"{heading}"' for heading in self.unused) + "."


class FactReply(TypedDict):
    """One fact about the file, and where it was found."""

    value: str
    """The fact, as text."""
    origin: Origin
    """Where it was found: in the file, in an `option` of the upload, in the port file's `gauge`, or by `default`."""


class UsedColumnReply(TypedDict):
    """One column that was used."""

    heading: str
    """The column's heading in the file."""
    holds: str
    """What the column holds: a field such as `level_m`, or a role such as `time`."""
    nature: Nature
    """Whether the file says that the values are observed, forecast or astronomical."""
    unit: NotRequired[FactReply]
    """The column's unit."""


class UnderstoodReply(TypedDict):
    """How the file was read."""

    format: str
    """The file's format."""
    rows: int
    """The number of rows in the file."""
    rows_missing: int
    """How many of the rows have no usable value."""
    columns: list[UsedColumnReply]
    """The columns that were used."""
    unused: list[str]
    """The headings of the columns that were not used."""
    zone: NotRequired[FactReply]
    """The time zone of the file's times."""
    datum: NotRequired[FactReply]
    """The datum of the file's levels."""
    offset: NotRequired[FactReply]
    """What was added to each level."""
    summary: list[str]
    """The same facts, as sentences."""


def understood_reply(understood: Understood) -> UnderstoodReply:
    reply: UnderstoodReply = {
        "format": understood.format,
        "rows": understood.rows,
        "rows_missing": understood.rows_missing,
        "columns": [_column_reply(column) for column in understood.columns],
        "unused": list(understood.unused),
        "summary": list(understood.sentences()),
    }
    if understood.zone:
        reply["zone"] = _fact_reply(understood.zone)
    if understood.datum:
        reply["datum"] = _fact_reply(understood.datum)
    if understood.offset:
        reply["offset"] = _fact_reply(understood.offset)
    return reply


def _column_reply(column: UsedColumn) -> UsedColumnReply:
    reply: UsedColumnReply = {"heading": column.heading, "holds": column.holds, "nature": column.nature}
    if column.unit:
        reply["unit"] = _fact_reply(column.unit)
    return reply


def _fact_reply(fact: Fact) -> FactReply:
    return {"value": fact.value, "origin": fact.origin}
