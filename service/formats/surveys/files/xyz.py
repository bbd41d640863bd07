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
from service.formats.surveys.rasters import Progress, without_fills
from service.formats.surveys.statements import sign_named, unit_named
from service.formats.text import marked_encoding
from service.formats.units import lengths_named

LARGEST_BYTES = 1024 * 2**20
_CHUNK_CHARACTERS = 4 * 2**20
_MOST_TITLE_LINES = 100
_NUMBER = r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]+)?"
_HEADINGS = (r"x|e|east\w*|lon\w*", r"y|n|north\w*|lat\w*", r"z|depth\w*|elev\w*|height\w*|sounding\w*")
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


def layout_of(path: Path) -> XyzLayout:
    if path.stat().st_size > LARGEST_BYTES:
        raise TooLargeError(f"The limit for soundings as text is {LARGEST_BYTES // 2**20:,} MiB.")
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
                return _titled(XyzLayout(first, delimiter, (0, 1, 2), len(_cells(line, delimiter))), above)
    raise UnreadableError(
        "This is no S-102, BAG or GeoTIFF file, nor text with x, y and a depth on a line, without thousands separators."
    )


def _holds_numbers(line: str, delimiter: str | None, fewest: int) -> bool:
    cells = _cells(line, delimiter)
    count = sum(bool(re.fullmatch(_NUMBER, cell)) and not cell.endswith(",") for cell in cells)
    return count >= fewest and 2 * count >= len(cells) and not line.startswith("#")


def _titled(layout: XyzLayout, titles: list[str]) -> XyzLayout:
    """The last lines may be headings, and a row of their units. Any other may give the unit of the depths."""
    units = _cells(titles[-1], layout.delimiter) if titles else []
    has_units = len(units) == layout.width and bool(lengths_named(units[min(2, len(units) - 1)])) and _is_units(units)
    titles = titles[:-1] if has_units else titles
    layout, labels = _headed(layout, titles[-1] if titles else "")
    clauses = [clause for title in titles[: -1 if layout.has_headings else None] for clause in re.split(r"[;,]", title)]
    labels += [clause for clause in clauses if _OF_DEPTHS.search(clause) and not _OF_POSITIONS.search(clause)]
    return layout._replace(unit=unit_named(*labels, units[layout.columns[2]] if has_units else None))


def _is_units(cells: list[str]) -> bool:
    return all(re.fullmatch(r"(?i)\W*(\w{1,3}|deg\w*|feet|met\w+|us.?ft|fathoms?)?\W*", cell) for cell in cells) and (
        cells[0].strip("()[]").lower() not in ("x", "e", "lon", "y", "n", "lat")
    )


def _headed(layout: XyzLayout, line: str) -> tuple[XyzLayout, list[str]]:
    """And the heading of the depths, if there is one."""
    cells = _cells(re.sub(r"\s+(?=[(\[])", "", line), layout.delimiter)
    firsts = [(re.findall("[a-z]+", cell.lower()) or [""])[0] for cell in cells]
    found = [[i for i, word in enumerate(firsts) if re.fullmatch(pattern, word)] for pattern in _HEADINGS]
    if len(cells) != layout.width or not (found[0] and found[1]):
        return layout, []
    rest = [index for index in range(layout.width) if index not in (found[0][0], found[1][0])]
    if len(depths := found[2] or rest) > 1:
        listed = ", ".join(f'"{cells[index]}"' for index in depths)
        raise UnreadableError(f"Several of its columns could be the depth: {listed}. Keep one.")
    columns = found[0][0], found[1][0], depths[0]
    return layout._replace(columns=columns, positive=sign_named(firsts[depths[0]]), has_headings=True), [
        cells[depths[0]]
    ]


def rows_of(path: Path, layout: XyzLayout, progress: Progress) -> Iterator[Array]:
    """A few thousand lines at a time, as x, y and z. A line whose depth is a fill value is left out."""
    size_bytes, first = path.stat().st_size, layout.title_lines + 1
    with _opened(path) as file:
        for _ in range(layout.title_lines):
            file.readline(10_000)
        while text := file.read(_CHUNK_CHARACTERS):
            text = _plain(text + file.readline(10_000))
            lines = (text if layout.delimiter == "," else text.replace(",", ".")).split("\n")
            rows = _numbers(lines, layout, first)
            yield rows[np.isfinite(rows[:, :2]).all(axis=1) & ~np.isnan(without_fills(rows[:, 2]))]
            first += len(lines) - 1
            progress(os.lseek(file.fileno(), 0, os.SEEK_CUR) / size_bytes)


def _numbers(lines: list[str], layout: XyzLayout, first: int) -> Array:
    kept = {number: line for number, line in enumerate(lines, first) if line.strip(" \t;,")[:1] not in ("", "#")}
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
