"""On which line of a TOML or JSON file a key stands. Their parsers do not say."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from service.errors import RefusedError, UnavailableError
from ship_models.findings import InvalidInputError, Problem

_HEADER = re.compile(r"""\s*\[\[?\s*["']?([^]."'\s]+)""")
_BETWEEN_ITEMS = re.compile(r"[\s,]*")


@contextmanager
def refused_at(place: Callable[[str], str]) -> Iterator[None]:
    """Puts the place of its field before each refusal."""
    try:
        yield
    except UnavailableError:
        raise
    except InvalidInputError as error:
        raise InvalidInputError(*(Problem(place(each.field), str(each)) for each in error.problems)) from None
    except RefusedError as error:
        raise InvalidInputError(Problem(place(error.field), str(error))) from None


def toml_place(path: Path, text: str, field: str) -> str:
    """`field` is such as `from` or `forecasts.2.issued`. For a key that is missing, the line is that of its table."""
    name, index, key = [*field.split("."), "", ""][:3]
    lines = text.split("\n")
    headers = [(row, match[1]) for row, line in enumerate(lines) if (match := _HEADER.match(line))]
    tables = [row for row, each in headers if each == name]
    if tables:
        first = tables[min(int(index), len(tables) - 1) if index.isdigit() else 0]
    else:
        first, key = 0, name
    end = next((row for row, _ in headers if row > first or not tables), len(lines))
    assignment = re.compile(rf"""\s*["']?{re.escape(key)}["']?\s*[=.]""")
    return f"{path}, line {next((row for row in range(first, end) if assignment.match(lines[row])), first) + 1}"


def json_items(text: str) -> Iterator[tuple[int, str]]:
    """The first line and the text of each item of a list, which must be well formed."""
    decoder, line, counted, end = json.JSONDecoder(), 1, 0, text.index("[") + 1
    while (gap := _BETWEEN_ITEMS.match(text, end)) and text[start := gap.end()] != "]":
        line, counted = line + text.count("\n", counted, start), start
        end = decoder.raw_decode(text, start)[1]
        yield line, text[start:end]


def json_place(path: Path, first_line: int, item: str, field: str) -> str:
    position = 0
    for key in field.split("."):
        if match := re.compile(rf'"{re.escape(key)}"\s*:').search(item, position):
            position = match.start()
    line = first_line + item.count("\n", 0, position)
    return f"{path}, line {line}"
