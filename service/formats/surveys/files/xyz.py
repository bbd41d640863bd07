"""Soundings as text: an easting, a northing and a depth on each line."""

import io
import os
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import TooLargeError, UnreadableError
from service.formats.other_formats import refuse_other_format
from service.formats.surveys.rasters import Fills, Progress
from service.formats.surveys.statements import SurveyOptions, sign_named, unit_named
from service.formats.tables.choices import ColumnNames, NoData
from service.formats.text import marked_encoding
from service.formats.units import lengths_named
from ship_models.findings import Notice

LARGEST_BYTES = 1024 * 2**20
_CHUNK_CHARACTERS = 4 * 2**20
_MOST_TITLE_LINES = 100
_NUMBER = r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?"
_HEADINGS = {"x": r"x|e|east\w*|lon\w*", "y": r"y|n|north\w*|lat\w*", "depth": r"z|(depth|elev|height|sounding)\w*"}
_A_DEPTH = re.compile(
    r"depth|sounding|elev|height|profon|tiefe|diepte|\b(z|corr(ected)?|red(uced)?|shoal\w*|least|final)\b"
)
_NO_DEPTH = re.compile(r"tid[ea]|uncert|tvu|std|error|accura|quality|sensor|transducer|antenna|heave|\b(id|no|count)\b")
_OF_DEPTHS = re.compile(r"(?i)depth|sounding|elev|height|vertical|\bz\b|profond|tiefe|diepte|\bunits?\b")
_OF_POSITIONS = re.compile(r"(?i)horizontal|coordinate|position|easting|northing|plane|utm|\bx\b|\bxy\b")


class XyzLayout(NamedTuple):
    title_lines: int
    delimiter: str | None
    """None is any white space."""
    columns: tuple[int, ...]
    width: int
    positive: str | None = None
    unit: str | None = None
    has_headings: bool = False
    where: tuple[tuple[int, str], ...] = ()
    no_data: str | None = None
    question: str = ""
    """What the user must say of its columns."""
    notices: tuple[Notice, ...] = ()


def layout_of(path: Path, stated: SurveyOptions) -> XyzLayout:
    if path.stat().st_size > LARGEST_BYTES:
        raise TooLargeError(f"The limit for soundings as text is {LARGEST_BYTES // 2**20:,} MiB.")
    with path.open("rb") as raw:
        refuse_other_format(raw.read(1000), "a survey", "Export it as S-102, BAG, GeoTIFF or XYZ.")
    with _opened(path) as file:
        lines = [_plain(line) for line in islice(iter(lambda: file.readline(10_000), ""), _MOST_TITLE_LINES)]
    for number, line in enumerate(lines):
        for delimiter in (";", "\t", None, ","):
            if _holds_numbers(line, delimiter, 3):
                # A damaged sounding must not pass for a title.
                first = number
                while first and _holds_numbers(lines[first - 1], delimiter, 2):
                    first -= 1
                above = [each.lstrip("#/ ") for each in lines[:first] if each.strip(" \t\n;,")]
                return _titled(XyzLayout(first, delimiter, (0, 1, 2), len(_cells(line, delimiter))), above, stated)
    raise UnreadableError(
        "The file is not S-102, BAG or GeoTIFF, nor text with x, y and a depth on each line, without thousands "
        "separators."
    )


def _holds_numbers(line: str, delimiter: str | None, fewest: int) -> bool:
    cells = _cells(line, delimiter)
    count = sum(bool(re.fullmatch(_NUMBER, cell)) and not cell.endswith(",") for cell in cells)
    return count >= fewest and 2 * count >= len(cells) and not line.startswith("#")


def _titled(layout: XyzLayout, titles: list[str], stated: SurveyOptions) -> XyzLayout:
    """The last lines may be headings, and a row of their units. Any other may give the unit of the depths."""
    units = _cells(titles[-1], layout.delimiter) if titles else []
    has_units = len(units) == layout.width and bool(lengths_named(units[min(2, len(units) - 1)])) and _is_units(units)
    titles = titles[:-1] if has_units else titles
    layout, labels = _headed(layout, titles[-1] if titles else "", stated)
    clauses = [clause for title in titles[: -1 if layout.has_headings else None] for clause in re.split(r"[;,]", title)]
    labels += [clause for clause in clauses if _OF_DEPTHS.search(clause) and not _OF_POSITIONS.search(clause)]
    return layout._replace(unit=unit_named(*labels, units[layout.columns[2]] if has_units else None))


def _is_units(cells: list[str]) -> bool:
    return all(re.fullmatch(r"(?i)\W*(\w{1,3}|deg\w*|feet|met\w+|us.?ft|fathoms?)?\W*", cell) for cell in cells) and (
        cells[0].strip("()[]").lower() not in ("x", "e", "lon", "y", "n", "lat")
    )


def _headed(layout: XyzLayout, line: str, stated: SurveyOptions) -> tuple[XyzLayout, list[str]]:
    """And the heading of the depths, if there is one."""
    splits = (_cells(re.sub(r"\s+(?=[(\[])", "", line), layout.delimiter), re.split(r"\s{2,}", line.strip()))
    cells = next((each for each in splits if len(each) == layout.width), [""] * layout.width)
    names = ColumnNames(cells)
    words = [" ".join(re.findall("[a-z]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", cell).lower())) for cell in cells]
    columns = names.chosen(stated.column, _HEADINGS, "depth")
    where = tuple(names.conditions(stated.where))
    free = [i for i in range(layout.width) if i not in {*names.ignored(stated.ignore), *columns.values()}]
    found = {
        role: [i for i in free if re.fullmatch(rf"({pattern})( .*)?", words[i])] for role, pattern in _HEADINGS.items()
    }
    has_positions = all(role in columns or found[role] for role in "xy")
    for role in (role for role in "xy" if role not in columns and free):
        columns[role] = found[role][0] if has_positions else free[0]
        free = [index for index in free if index != columns[role]]
    depths = [i for i in free if _A_DEPTH.search(words[i]) and not _NO_DEPTH.search(words[i])]
    depths = [columns["depth"]] if "depth" in columns else depths or (free if has_positions else free[:1])
    if len(columns.keys() & {"x", "y"}) < 2 or not depths:
        raise UnreadableError("The options leave too few columns for x, y and the depth.")
    question = ""
    if len(depths) > 1:
        question = f"Several columns could be the depth: {names.listed(depths)}. Choose one with --column."
    elif layout.width > 3 and not any(cells) and len(_A_DEPTH.findall(line.lower())) > 1 and "depth" not in columns:
        question = (
            f'The line "{line.strip()[:80]}" shows that several columns could be the depth. Choose one, as in '
            '--column "#3".'
        )
    used = columns["x"], columns["y"], depths[0]
    rest = [index for index in free if index not in used]
    message = f"Of its {layout.width} columns, {names.listed(used)} are taken as x, y and the depth. Not used: "
    notices = (Notice("survey_columns_assumed", f"{message}{names.listed(rest)}."),) * bool(rest and not stated.column)
    has_headings = any(cells) and bool(has_positions or stated.column or _A_DEPTH.search(words[depths[0]]))
    layout = layout._replace(columns=used, where=where, no_data=stated.no_data, question=question, notices=notices)
    if not has_headings:
        return layout, []
    return layout._replace(positive=sign_named(words[depths[0]]), has_headings=True), [cells[depths[0]]]


def rows_of(path: Path, layout: XyzLayout, fills: Fills, progress: Progress) -> Iterator[Array]:
    """A few thousand lines at a time, as x, y and z. A line whose depth is a fill value is left out."""
    size_bytes, first = path.stat().st_size, layout.title_lines + 1
    with _opened(path) as file:
        for _ in range(layout.title_lines):
            file.readline(10_000)
        while text := file.read(_CHUNK_CHARACTERS):
            text = _plain(text + file.readline(10_000))
            lines = (text if layout.delimiter == "," else text.replace(",", ".")).split("\n")
            rows = _numbers(lines, layout, first)
            yield rows[np.isfinite(rows[:, :2]).all(axis=1) & ~np.isnan(fills.removed(rows[:, 2]))]
            first += len(lines) - 1
            progress(os.lseek(file.fileno(), 0, os.SEEK_CUR) / size_bytes)


def _numbers(lines: list[str], layout: XyzLayout, first: int) -> Array:
    kept = {number: line for number, line in enumerate(lines, first) if line.strip(" \t;,")[:1] not in ("", "#")}
    for index, wanted in layout.where:
        kept = {
            number: line for number, line in kept.items() if _cell(line, layout, index).casefold() == wanted.casefold()
        }
    if layout.no_data:
        no_data = NoData(layout.no_data)
        kept = {number: line for number, line in kept.items() if _cell(line, layout, layout.columns[2]) not in no_data}
    if not kept:
        return np.empty((0, 3))
    for number, line in kept.items():
        # A decimal comma among commas, or a space inside a number, would move the depth to another column.
        if len(line.rstrip(" \t;,").split(layout.delimiter)) > layout.width and not layout.has_headings:
            raise UnreadableError(f"Line {number} has more columns than the first: {line[:60]!r}.")
    try:
        return np.loadtxt(kept.values(), delimiter=layout.delimiter, usecols=layout.columns, ndmin=2)
    except ValueError:
        number = next((number for number, line in kept.items() if not _is_sounding(line, layout)), first)
        raise UnreadableError(f"Line {number} is not a sounding: {kept.get(number, '')[:60]!r}.") from None


def _is_sounding(line: str, layout: XyzLayout) -> bool:
    cells = _cells(line, layout.delimiter)
    return len(cells) > max(layout.columns) and all(
        re.fullmatch(f"{_NUMBER}|(?i:nan)", cells[i]) for i in layout.columns
    )


def _cell(line: str, layout: XyzLayout, index: int) -> str:
    return "".join(_cells(line, layout.delimiter)[index : index + 1])


def _cells(line: str, delimiter: str | None) -> list[str]:
    return [cell.strip() for cell in line.strip(" \n").rstrip("\t;,").split(delimiter)]


def _plain(text: str) -> str:
    for odd, plain in (('"', ""), ("\ufeff", ""), ("\x1a", ""), ("−", "-"), ("\xa0", " ")):
        text = text.replace(odd, plain)
    return text


def _opened(path: Path) -> io.TextIOWrapper:
    with path.open("rb") as file:
        encoding = marked_encoding(file.read(200))
    return path.open(encoding=encoding or "utf-8", errors="replace")
