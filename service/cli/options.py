"""Arguments that several commands share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import click

from service.formats.documents import parse_document
from service.formats.text import LARGEST_FILE_BYTES, read_file
from service.schemas.base import Document
from service.schemas.fields import UNPRINTABLE
from service.schemas.replies.port.understood import Understood
from service.schemas.spot.checks import DATUM_OFFSETS_M
from service.schemas.stored.uploads import DATE_ORDERS
from service.sea.series import WATER_LEVEL
from ship_models.findings import invalid

FILE = click.Path(path_type=Path, dir_okay=False, allow_dash=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the whole reply, as the API gives it.")
verbose = click.option("--verbose", "-v", is_flag=True, help="Add the working, the particulars and every warning.")
encoding = click.option("--encoding", help="Of a table that is not Unicode, such as cp1250.")

_Command = TypeVar("_Command", bound=Callable[..., Any])


def listing(flag: str, metavar: str, about: str) -> Callable[[_Command], _Command]:
    """An option that may be repeated, or have | between its values."""
    return click.option(
        flag, multiple=True, metavar=metavar, help=about, callback=lambda _, __, values: "|".join(values) or None
    )


COLUMN_OPTIONS = {
    "--column": ("HEADING", "The column of the values, by heading or as #2; or FIELD=HEADING. Repeat it, or use |."),
    "--where": ("HEADING=VALUE", "Read only these rows."),
    "--ignore": ("HEADING", "A column to leave out. For a series, also words of a heading or a title."),
    "--no-data": ("VALUE", "What stands for a missing value, such as -32.767."),
}
_ANY_TABLE = (
    *(listing(flag, *words) for flag, words in COLUMN_OPTIONS.items()),
    click.option("--sheet", help="Of a workbook, by name or number."),
    click.option("--unit", help="The unit, if the file states none: m, cm, ft; m/s, kn, km/h, Bft."),
)
_ANY_SERIES = (
    click.option("--tz", help="The time zone, if the file states none: UTC, Europe/Warsaw, +01:00."),
    click.option(
        "--date-order", type=click.Choice(DATE_ORDERS, case_sensitive=False), help="For dates such as 03/04/2027."
    ),
    listing("--time-column", "HEADING", "The column of the times; or those of date and time, with | between them."),
    click.option("--time-format", help='Such as "%d%b%Y:%H%M", as for strptime; or "hours since 1950-01-01".'),
    *_ANY_TABLE,
)
_LEVELS = (
    click.option(
        "--datum-offset-m",
        type=click.FloatRange(*DATUM_OFFSETS_M),
        help="Added to each level, to refer it to chart datum; 0 if it already is.",
    ),
    click.option("--datum", help="What the levels are above, if the file does not say: MLLW, NAP, CD."),
)
_CURRENTS = (
    click.option("--axis-deg", type=click.FloatRange(0, 360), help="Where a signed current sets when it is positive."),
)


def table_options(command: _Command) -> _Command:
    """The command gets them under the names of `TableOptions`."""
    for option in reversed(_ANY_TABLE):
        command = option(command)
    return command


def series_file_options(kind: str) -> Callable[[_Command], _Command]:
    """The options for a file of this kind. The command gets them under the names of `SeriesOptions`."""

    def decorate(command: _Command) -> _Command:
        for option in reversed((*_ANY_SERIES, *{WATER_LEVEL: _LEVELS, "current": _CURRENTS}.get(kind, ()))):
            command = option(command)
        return command

    return decorate


def print_understood(understood: Understood) -> None:
    """On standard error, so that standard output stays the result alone."""
    for sentence in understood.sentences():
        click.echo(UNPRINTABLE.sub(" ", sentence), err=True)


def content(path: Path, largest_bytes: int = LARGEST_FILE_BYTES) -> bytes:
    return read_file(Path("/dev/stdin") if str(path) == "-" else path, largest_bytes)


def document_in(path: Path | None) -> Document:
    document = parse_document(content(path)) if path else {}
    if not isinstance(document, dict):
        raise invalid(str(path), "This must be an object.")
    return document


def with_particulars(ship: Any, words: tuple[str, ...]) -> Any:
    """A ship with words such as beam_m=50 laid over it. A word without '=' is its type."""
    given: Document = {}
    for word in words:
        key, _, text = word.rpartition("=")
        try:
            given[key or "type"] = text if key == "name" else float(text)
        except ValueError:
            given[key or "type"] = text
    return ship | given if isinstance(ship, dict) else ship
