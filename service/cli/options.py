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
sheet = click.option("--sheet", help="Of a workbook, by name or number.")

_Command = TypeVar("_Command", bound=Callable[..., Any])
_ANY_SERIES = (
    click.option("--tz", help="The time zone, if the file states none: UTC, Europe/Warsaw, +01:00."),
    click.option("--unit", help="The unit, if the file states none: m, cm, ft; m/s, kn, km/h, Bft."),
    click.option(
        "--date-order", type=click.Choice(DATE_ORDERS, case_sensitive=False), help="For dates such as 03/04/2027."
    ),
    click.option("--column", help="The heading of the values, where several could be meant or its words are unknown."),
    click.option("--time-column", help="The heading of the times; or of date and time, with | between them."),
    click.option("--where", metavar="HEADING=VALUE", help="Only these rows; several with | between them."),
    click.option("--ignore", help="Headings, or words of a title, that say nothing of the values; with | between."),
    sheet,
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
    """A ship with words such as beam_m=50 laid over it. A word without '=' is her type."""
    given: Document = {}
    for word in words:
        key, _, text = word.rpartition("=")
        try:
            given[key or "type"] = text if key == "name" else float(text)
        except ValueError:
            given[key or "type"] = text
    return ship | given if isinstance(ship, dict) else ship
