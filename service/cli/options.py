"""Arguments that several commands share."""

from pathlib import Path
from typing import Any

import click

from service.formats.documents import parse_document
from service.formats.text import read_file
from service.schemas.base import Document
from ship_models.findings import invalid

FILE = click.Path(path_type=Path, dir_okay=False, allow_dash=True)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the whole reply, as the API gives it.")
encoding = click.option("--encoding", help="Of a table that is not Unicode, such as cp1250.")


def content(path: Path) -> bytes:
    return read_file(Path("/dev/stdin") if str(path) == "-" else path)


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
