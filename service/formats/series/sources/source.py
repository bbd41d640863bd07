"""A table, and what its format says of all its rows."""

import math
from collections.abc import Iterable, Sequence
from datetime import timedelta, timezone, tzinfo
from typing import Any, NamedTuple

from service.errors import UnreadableError
from service.formats.tables.grids import MOST_COLUMNS, Cell, Row
from service.formats.tables.reader import Table, table_of
from service.schemas.replies.port.understood import Nature

OPEN_METEO = "Open-Meteo"


class SourceTable(NamedTuple):
    """In JSON a row's number stands in for its line."""

    table: Table
    zone: tzinfo | None = None
    datum: str | None = None
    unit: str | None = None
    nature: Nature = "unstated"
    date_order: str | None = None
    agency: str | None = None
    unused: Sequence[str] = ()
    """What the format has, and the table leaves out."""


def agency_error(message: object) -> UnreadableError:
    return UnreadableError(f"The file is an agency's error message, not data: {str(message)[:500].strip()}")


def fixed_zone(offset_s: object) -> tzinfo | None:
    if isinstance(offset_s, int | float) and abs(offset_s) < 86_399:
        return timezone(timedelta(seconds=offset_s))
    return None


def json_table(
    names: Sequence[str], rows: Iterable[Sequence[Any]], most_rows: int, titles: Iterable[str] = ()
) -> Table:
    numbered = (Row(number, [*map(_cell, row[:MOST_COLUMNS])]) for number, row in enumerate(rows, 1))
    table = table_of(names[:MOST_COLUMNS], numbered, most_rows) if names else Table([], [], [])
    return table._replace(above=[Row(0, [title]) for title in titles], format="JSON")


def _cell(value: Any) -> Cell:
    if type(value) is float or (type(value) is int and abs(value) < 1e300):
        return float(value) if math.isfinite(value) else ""
    return "" if value is None else "[…]" if isinstance(value, list | dict) else str(value).strip()
