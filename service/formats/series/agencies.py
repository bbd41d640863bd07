"""Agencies' formats that are not plain tables, turned into tables."""

import io
import re
from datetime import UTC, timedelta, timezone, tzinfo
from typing import Any, NamedTuple

from service.errors import TooLargeError, UnreadableError
from service.formats.series.datums import CHART_DATUM
from service.formats.tables.headings import heading_of
from service.formats.tables.reader import MOST_COLUMNS, MOST_ROWS, Cell, Row, Table

_NOAA_LEVELS = {"t": "time", "v": "level", "type": "type", "ty": "type"}
_NOAA_FLOW = {"t": "time", "s": "speed", "d": "direction"}
_NDBC_FILLERS = {"WDIR": 999, "MWD": 999, "WSPD": 99, "WVHT": 99, "DPD": 99, "TIDE": 99}


class Source(NamedTuple):
    """A table, and what its format says of all its rows. In JSON a row's number stands in for its line."""

    table: Table
    zone: tzinfo | None = None
    datum: str | None = None


def from_json(document: Any) -> Source:
    """NOAA CO-OPS, Open-Meteo, Keelroom's own series, or any list of records."""
    if isinstance(document, list):
        return Source(_from_records(document))
    if not isinstance(document, dict):
        raise UnreadableError("This JSON holds no series.")
    if error := document.get("error"):
        message = error.get("message", error) if isinstance(error, dict) else document.get("reason", error)
        raise UnreadableError(f"The file is an agency's error message, not data: {str(message)[:500].strip()}")
    for block in ("minutely_15", "hourly"):
        if isinstance(document.get(block), dict):
            return _from_open_meteo(document, block)
    for key in ("predictions", "data"):
        if isinstance(records := document.get(key), list):
            first = records[0] if records and isinstance(records[0], dict) else {}
            return Source(
                _from_records(records, (_NOAA_LEVELS if "v" in first else _NOAA_FLOW) if "t" in first else None)
            )
    if "time" in document:
        columns = {name: values for name, values in document.items() if name not in ("warnings", "version")}
        return Source(_from_columns(columns), datum=CHART_DATUM if "level_m" in document else None)
    raise UnreadableError("This JSON is none of NOAA CO-OPS, Open-Meteo, a list of records, or {time: [...], ...}.")


def _from_open_meteo(document: dict[str, Any], block: str) -> Source:
    units, offset_s = document.get(f"{block}_units"), document.get("utc_offset_seconds")
    units = units if isinstance(units, dict) else {}
    columns = {f"{name} ({units[name]})" if name in units else name: values for name, values in document[block].items()}
    # Its local times keep one offset throughout, even where the named zone changes its clocks.
    zone = (
        timezone(timedelta(seconds=offset_s)) if isinstance(offset_s, int | float) and abs(offset_s) < 86_400 else None
    )
    return Source(_from_columns(columns), zone, "MSL" if "sea_level_height_msl" in document[block] else None)


def _from_columns(columns: dict[str, Any]) -> Table:
    for name, values in columns.items():
        if not isinstance(values, list):
            raise UnreadableError(
                f"{name[:80]} must be a list. Options such as the gauge go in the query or on the command line."
            )
    if len({len(values) for values in columns.values()}) > 1:
        raise UnreadableError("The lists of times and values differ in length.")
    return _table(list(columns), list(zip(*columns.values(), strict=True)))


def _from_records(records: list[Any], renamed: dict[str, str] | None = None) -> Table:
    if not all(isinstance(record, dict) for record in records):
        raise UnreadableError("Each item of the list must be an object.")
    keys = [key for key in dict.fromkeys(key for record in records for key in record) if not renamed or key in renamed]
    keys = keys[:MOST_COLUMNS]
    names = [renamed[key] for key in keys] if renamed else keys
    return _table(names, [[record.get(key) for key in keys] for record in records[: MOST_ROWS + 1]])


def _table(names: list[str], rows: list[Any]) -> Table:
    if len(rows) > MOST_ROWS:
        raise TooLargeError(f"The series has more than {MOST_ROWS:,} rows.")
    return Table(
        [heading_of(name) for name in names], [Row(n, [_cell(x) for x in row]) for n, row in enumerate(rows, 1)]
    )


def _cell(value: Any) -> Cell:
    if type(value) in (int, float) and abs(value) < 1e15:
        return float(value)
    return "" if value is None else "[…]" if isinstance(value, list | dict) else str(value).strip()


def is_ndbc(text: str) -> bool:
    return [word.upper() for word in text[:200].split()[:3]] in (["#YY", "MM", "DD"], ["#YYYY", "MM", "DD"])


def from_ndbc(text: str) -> Source:
    lines = [(number, line.split()) for number, line in enumerate(io.StringIO(text), 1) if line.strip()]
    names = [name.upper() for name in lines[0][1]]
    if len(lines) < 2 or len(lines[1][1]) != len(names) or not lines[1][1][0].startswith("#"):
        raise UnreadableError("An NDBC file has a second line that starts with # and gives each column's unit.")
    used = [index for index, name in enumerate(names) if name in _NDBC_FILLERS]
    rows = []
    for number, cells in lines[2:]:
        if cells[0].startswith("#"):
            continue
        if len(cells) != len(names):
            raise UnreadableError(
                f"Line {number} has {len(cells)} values for {len(names)} headings. Is the file cut short?"
            )
        values = ["" if re.fullmatch(rf"{_NDBC_FILLERS[names[i]]}(\.0*)?", cells[i]) else cells[i] for i in used]
        rows.append(Row(number, ["{}-{}-{} {}:{}".format(*cells[:5]), *values]))
    if len(rows) > MOST_ROWS:
        raise TooLargeError(f"The series has more than {MOST_ROWS:,} rows.")
    headings = [heading_of(text) for text in ("time", *(f"{names[i]} ({lines[1][1][i]})" for i in used))]
    return Source(Table(headings, rows), UTC)
