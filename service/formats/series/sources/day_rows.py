"""Tide tables that have a day's high and low waters in one row."""

import re
from itertools import islice

from service.formats.series.wording.meanings import meaning_of, words_of
from service.formats.tables.grids import Cell, text_of
from service.formats.tables.headings import heading_of
from service.formats.tables.moments import moment_text, shape_of
from service.formats.tables.numbers import is_no_reading
from service.formats.tables.reader import Table

_COUNTING = re.compile(
    r"(?i)(?<![\d.,])(?<!navd )[1-6](st|nd|rd|th|e)?(?![\d.,]*\d)|\b(first|second|third|fourth|fifth)\b|#"
)
_HALF_DAY = re.compile(r"(?i)\b(?:(?P<am>a\.?m|morning)|p\.?m|afternoon|evening)\b")
_TIME_AND_HEIGHT = re.compile(r"(\d\d?:\d\d(?: ?[AaPp][Mm])?)[ /(]+([-−]?[\d.,]+(?: ?[a-z]+)?)\)?")
_MARK = re.compile(r"(?i)h|l|hw|lw|hh|ll|high|low")


def one_tide_a_row(table: Table) -> Table:
    """Any other table stays as it is. The first time and height keep their columns, and the others move below them."""
    if not any(_shape(cells) == "date" for cells in table.columns):
        return table
    wide = _with_heights_apart(table)
    headings = [heading.text for heading in wide.headings]
    has_halves = any((found := _HALF_DAY.search(text)) and found["am"] for text in headings)
    plain = [_plain(text, has_halves) for text in headings]
    groups: dict[tuple[str | None, str], list[int]] = {}
    for index, (cells, (wording, _)) in enumerate(zip(wide.columns, plain, strict=True)):
        groups.setdefault((_shape(cells, wording), wording.lower()), []).append(index)
    clocks, heights, marks = (
        max((found for (shape, _), found in groups.items() if shape == wanted), key=len, default=[])
        for wanted in ("clock", "figure", "mark")
    )
    # A tide under another heading, or in another unit, would be lost.
    others = [found for (shape, _), found in groups.items() if shape == "clock" and found != clocks]
    is_whole = not any(_shape(cells) == "figure" for found in others for cells in wide.columns[found[0] + 1 :][:1])
    pairs = list(zip(clocks, heights, strict=False))
    sides = [{plain[index][1] for index in pair} - {""} for pair in pairs]
    if not 1 < len(clocks) == len(heights) or not is_whole or any(len(side) > 1 for side in sides):
        return table
    marks = marks if len(marks) == len(clocks) else []
    halves = _halves(wide, pairs) if has_halves else [""] * len(pairs)
    moved = {*clocks[1:], *heights[1:], *marks}
    lines, rows = [], []
    for line, cells in wide.rows:
        tides = [
            n for n, (clock, height) in enumerate(pairs) if not all(map(is_no_reading, (cells[clock], cells[height])))
        ]
        if not any(re.search(r"\d", text_of(cells[index])) for pair in pairs for index in pair):
            lines.append(line)
            rows.append([*cells, ""])  # a remark, or a date alone
            continue
        for number in tides:
            clock, height = pairs[number]
            row = ["" if index in moved else cell for index, cell in enumerate(cells)]
            row[clocks[0]] = f"{moment_text([cells[clock]])}{halves[number]}" if halves[number] else cells[clock]
            row[heights[0]] = cells[height]
            lines.append(line)
            rows.append([*row, cells[marks[number]] if marks else "".join(sides[number])])
    names = ["" if index in moved else text for index, text in enumerate(headings)]
    names[clocks[0]], names[heights[0]] = plain[clocks[0]][0] or "Time", plain[heights[0]][0]
    if not meaning_of(names[heights[0]]).aspect:
        names[heights[0]] = f"Height {names[heights[0]]}".strip()
    return wide._replace(
        headings=[*map(heading_of, names), heading_of("Type" if marks or any(sides) else "")],
        lines=lines,
        columns=[list(cells) for cells in zip(*rows, strict=True)],
        format=f"{table.format}, with a day's tides in each row",
    )


def _sample(cells: list[Cell]) -> list[Cell]:
    return [*islice((cell for cell in cells if not is_no_reading(cell)), 12)]


def _shape(cells: list[Cell], heading: str = "") -> str | None:
    """What most of its first cells are. 0600 is a time only under such a heading."""

    def shape(cell: Cell) -> str | None:
        if found := shape_of(cell):
            return "date" if re.search(r"[ t]00:00(:00)?$", moment_text([cell])) else found
        if re.match(r"[-+−]?[.,]?\d", text_of(cell)):
            return "clock" if meaning_of(heading).has("time") else "figure"
        return "mark" if _MARK.fullmatch(text_of(cell)) else None

    shapes = [*filter(None, map(shape, _sample(cells)))]
    return max(shapes, key=shapes.count, default=None)


def _plain(heading: str, has_halves: bool) -> tuple[str, str]:
    """The heading without the words that tell one tide from another; and `high` or `low`, if it says so."""
    text = _COUNTING.sub(" ", re.sub(r"\.\d$", "", heading).replace("_", " "))
    text = _HALF_DAY.sub(" ", text) if has_halves else text  # alone, PM is the French for high water
    side = ""
    for word in words_of(text):
        if mark := word("extreme"):
            text, side = re.sub(re.escape(word.text), " ", text, count=1), mark
    return " ".join(re.sub(r"\(\s*\)|\[\s*\]", " ", text).split()), side


def _halves(table: Table, pairs: list[tuple[int, int]]) -> list[str]:
    """What each column's times need after them: nothing if they run to 24 hours, or have their own AM and PM."""
    texts = [moment_text([cell]) for clock, _ in pairs for cell in table.columns[clock]]
    if any(re.match(r"(1[3-9]|2\d|00?)[:.h]?\d\d|.*[ap]\.?m", text) for text in texts):
        return [""] * len(pairs)
    found = (_HALF_DAY.search(" ".join(table.headings[index].text for index in pair)) for pair in pairs)
    return [" am or pm" if half is None else " am" if half["am"] else " pm" for half in found]


def _with_heights_apart(table: Table) -> Table:
    """A cell such as `07:12 0.8` becomes two."""
    headings, columns = [], []
    for heading, cells in zip(table.headings, table.columns, strict=True):
        if not any(_TIME_AND_HEIGHT.fullmatch(str(cell)) and not shape_of(cell) for cell in _sample(cells)):
            headings.append(heading)
            columns.append(cells)
            continue
        matches = [_TIME_AND_HEIGHT.fullmatch(str(cell)) for cell in cells]
        half = _HALF_DAY.search(heading.text)
        headings += [heading_of(f"Time {half[0] if half else ''}"), heading]
        columns += [[match[n] if match else cell for match, cell in zip(matches, cells, strict=True)] for n in (1, 2)]
    return table._replace(headings=headings, columns=columns)
