"""Agencies' text formats that are not plain tables: NDBC, NOOS and BODC."""

import re
from collections.abc import Iterator
from datetime import UTC
from itertools import chain

from service.errors import UnreadableError
from service.formats.series.sources.source import SourceTable
from service.formats.tables.grids import Row, spaced
from service.formats.tables.reader import ROWS_ABOVE_HEADINGS, table_of
from service.schemas.replies.port.understood import Nature

_NDBC_FILLERS = {
    **dict.fromkeys(("WDIR", "MWD", "SWD", "WWD"), 999),
    **dict.fromkeys(("WSPD", "GST", "WVHT", "DPD", "SWH", "SWP", "WWH", "WWP", "VIS", "TIDE"), 99),
}
_NDBC_NAMES = {
    "SWH": "swell height",
    "SWP": "swell period",
    "SWD": "swell direction",
    "WWH": "wind wave height",
    "WWP": "wind wave period",
    "WWD": "wind wave direction",
}
_NOOS = re.compile(r"(?:[ \t]*(?:#.*)?\n){1,120}[ \t]*\d{12}[ \t]+\S+[ \t]*(?:\n|$)")
_BODC = re.compile(r"(?im)^[ \t]*Cycle[ \t]+Date[ \t]+Time[ \t]+ASLV")


def from_text(text: str, most_rows: int) -> SourceTable | None:
    if [word.upper() for word in text[:200].split()[:3]] in (["#YY", "MM", "DD"], ["#YYYY", "MM", "DD"]):
        return _from_ndbc(spaced(text, r"\s+"), most_rows)
    if _NOOS.match(text[:20_000]):
        return _from_noos(spaced(text, r"\s+"), most_rows)
    return _from_bodc(spaced(text, r"\s+"), most_rows) if _BODC.search(text[:5000]) else None


def _words(row: Row) -> list[str]:
    return [str(cell) for cell in row.cells]


def _from_ndbc(lines: Iterator[Row], most_rows: int) -> SourceTable:
    names, units = [name.upper() for name in _words(next(lines))], _words(next(lines, Row(0, [""])))
    if len(units) != len(names) or not units[0].startswith("#") or len(names) < 5:
        raise UnreadableError("An NDBC file has a second line that starts with # and gives each column's unit.")
    used = [index for index, name in enumerate(names) if name in _NDBC_FILLERS]
    faults: dict[int, str] = {}
    fillers = [re.compile(rf"{_NDBC_FILLERS[names[index]]}(\.0*)?") for index in used]

    def rows() -> Iterator[Row]:
        for row in lines:
            if (cells := _words(row))[0].startswith("#"):
                continue
            if len(cells) != len(names):
                faults[row.line] = (
                    f"The row has {len(cells)} values for {len(names)} headings. The file may be cut short."
                )
                yield Row(row.line, [cells[0]])
                continue
            values = ["" if filler.fullmatch(cells[i]) else cells[i] for i, filler in zip(used, fillers, strict=True)]
            yield Row(row.line, ["{}-{}-{} {}:{}".format(*cells[:5]), *values])

    headings = [f"{_NDBC_NAMES.get(names[i], names[i])} ({units[i]})" for i in used]
    table = table_of(["time", *headings], rows(), most_rows)._replace(format="text", faults=faults)
    unused = [name for name in names[5:] if name not in _NDBC_FILLERS]
    return SourceTable(table, UTC, "MLLW", nature="observed", agency="NDBC", unused=unused)


def _from_noos(lines: Iterator[Row], most_rows: int) -> SourceTable:
    """Its `Unit` names the quantity, and a level is in metres. Its `SourceTable` is `observed`, or a model's name."""
    keys: dict[str, str] = {}
    titles = []
    for first in lines:
        if not (text := " ".join(_words(first))).startswith("#"):
            break
        key, _, value = (part.strip() for part in text.lstrip("#").partition(":"))
        if key.lower() in ("unit", "source", "location"):
            keys[key.lower()] = value
        else:
            titles.append(Row(first.line, [text]))

    def rows() -> Iterator[Row]:
        for row in chain([first], lines):
            if re.match(r"# ?(unit|location|source|time ?zone)", " ".join(_words(row)), re.IGNORECASE):
                raise UnreadableError(f"Line {row.line} begins a second series. Upload one at a time.")
            yield row

    quantity = keys.get("unit", "value")
    table = table_of(["time", quantity], rows(), most_rows)._replace(above=titles, format="text")
    unit = "m" if quantity.lower().startswith("waterlevel") else None
    nature: Nature = (
        "unstated" if "source" not in keys else "observed" if "observ" in keys["source"].lower() else "forecast"
    )
    return SourceTable(table, unit=unit, nature=nature, agency="NOOS")


def _from_bodc(lines: Iterator[Row], most_rows: int) -> SourceTable:
    """The UK's tide gauge network: metres, GMT, and a letter on each value that is in doubt."""
    titles = []
    for row in lines:
        if (words := _words(row))[0].lower() == "cycle" and len(words) > 3:
            break
        titles += [Row(row.line, [" ".join(words)])] * (words[0].lower() == "datum")
    names = ["sea level" if name.upper().startswith("ASLV") else name for name in words[3:]]

    def rows() -> Iterator[Row]:
        for row in lines:
            if (cells := _words(row))[0].lower() != "number":
                yield Row(
                    row.line, [" ".join(cells[1:3]), *(re.sub(r"(?<=\d)[A-Z]$", "*", cell) for cell in cells[3:])]
                )

    table = table_of(["time", *names], rows(), most_rows)._replace(above=titles[:ROWS_ABOVE_HEADINGS], format="text")
    return SourceTable(table, UTC, unit="m", nature="observed", agency="BODC")
