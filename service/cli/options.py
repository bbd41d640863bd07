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
as_json = click.option("--json", "as_json", is_flag=True, help="Print the whole reply as JSON, as the API gives it.")
verbose = click.option(
    "--verbose",
    "-v",
    is_flag=True,
    help="Also print the details of the calculation, the ship's particulars and every warning.",
)
encoding = click.option("--encoding", help="The text encoding of a table that is not Unicode, such as cp1250.")

_Command = TypeVar("_Command", bound=Callable[..., Any])


def listing(flag: str, metavar: str, about: str) -> Callable[[_Command], _Command]:
    """An option that may be repeated, or have | between its values."""
    return click.option(
        flag, multiple=True, metavar=metavar, help=about, callback=lambda _, __, values: "|".join(values) or None
    )


COLUMN_OPTIONS = {
    "--column": (
        "HEADING",
        "The column that holds the values: its heading, or its number, such as #2. FIELD=HEADING chooses the column "
        "of one field. For several, repeat the option or put | between them.",
    ),
    "--where": (
        "HEADING=VALUE",
        "Read only the rows that have this value in this column, such as sensor=radar. May be repeated.",
    ),
    "--ignore": (
        "HEADING",
        "A column to leave out. For a time series, this may also be words of a heading or a title. May be repeated.",
    ),
    "--no-data": ("VALUE", "A value that means 'missing' in this file, such as -32.767. May be repeated."),
}
_ANY_TABLE = (
    *(listing(flag, *words) for flag, words in COLUMN_OPTIONS.items()),
    click.option("--sheet", help="The sheet of an xlsx workbook to read, by name or number."),
    click.option(
        "--unit",
        help="The unit of the values, if the file states none. Heights: m, dm, cm, mm, ft. Speeds: m/s, kn, km/h, "
        "cm/s, mph, Bft. Visibility: also km, nmi, mi.",
    ),
)
_ANY_SERIES = (
    click.option("--tz", help="The time zone, if the file states none, such as UTC, Europe/Warsaw or +01:00."),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS, case_sensitive=False),
        help="The order of day, month and year, for dates such as 03/04/2027.",
    ),
    listing(
        "--time-column",
        "HEADING",
        "The column that holds the times. If the date and the time have a column each, put | between the two.",
    ),
    click.option(
        "--time-format",
        help='The format of the times, as for Python\'s strptime, such as "%d%b%Y:%H%M", with a space between '
        'columns. It may also be a count, such as "hours since 1950-01-01".',
    ),
    *_ANY_TABLE,
)
_LEVELS = (
    click.option(
        "--datum-offset-m",
        type=click.FloatRange(*DATUM_OFFSETS_M),
        help="Metres to add to each height, to refer it to chart datum. Give 0 if the heights are above chart datum "
        "already. The offset is always added, whatever datum the file states.",
    ),
    click.option(
        "--datum", help="The datum that the heights are above, if the file states none, such as MLLW, NAP or CD."
    ),
)
_CURRENTS = (
    click.option(
        "--axis-deg",
        type=click.FloatRange(0, 360),
        help="For a current with a sign: the direction towards which a positive current sets, in degrees true.",
    ),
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
        raise invalid(str(path), "The file must hold one JSON object or TOML table, with keys such as `ship`.")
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
