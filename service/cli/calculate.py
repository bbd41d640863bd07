"""`keelroom check` and `ship`. They import no database code, which would double the time that they take."""

import re
import sys
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import track

from service.cli import options, output
from service.cli.requests import with_responses
from service.cli.screens.check import clearance_lines, list_reserve_lines
from service.cli.screens.sheet import sheet_csv, sheet_lines
from service.cli.screens.ship import ship_lines
from service.desk.calculator import Calculator
from service.desk.configured import calculator_for
from service.desk.fleet import check_document, check_row
from service.formats.archives import is_zip
from service.formats.documents import looks_like_json, parse_document
from service.formats.ships.lists import ShipList
from service.formats.text import decoded
from service.schemas.base import Document
from service.schemas.replies.common import warnings_of
from service.schemas.stored.uploads import TableOptions
from service.settings import Settings
from ship_models.findings import invalid

_LONG_SHEET_ROWS = 200


@click.command()
@click.argument("file", type=options.FILE)
@options.as_json
@click.option("--csv", "as_csv", is_flag=True, help="For a list of ships: print CSV, with a row for each ship.")
@click.option(
    "--conditions",
    type=options.FILE,
    help="For a list of ships: a request file whose wind, site and other conditions apply to every row.",
)
@options.encoding
@options.table_options
@options.verbose
def check(
    file: Path,
    as_json: bool,
    as_csv: bool,
    conditions: Path | None,
    encoding: str | None,
    verbose: bool,
    **given: Any,
) -> None:
    """Calculate the list reserve Δ7, or the UKC at one place.

    FILE is a request in JSON or TOML, or - for standard input. With a `site`, the answer is the UKC budget and a
    verdict. Without one, it is the list reserve. Reserves are rounded up and clearances down, to the centimetre. The
    exit code is 0 for every verdict.

    FILE may also be a list of ships in CSV or xlsx. A row may give its own speed, wind, wind angle, rudder, water
    depth and water level. A bad row is reported and the other rows are still checked, but the exit code is then 2.
    """
    calculator, data = calculator_for(Settings.from_environment()), options.content(file)
    if _is_sheet(file, data):
        shared = options.document_in(conditions)
        shared.pop("ship", None)
        form = "json" if as_json else "csv" if as_csv else "table"
        _check_sheet(calculator, ShipList(data, encoding, TableOptions(**given)), shared, form, verbose)
    elif as_csv or conditions or any(given.values()):
        raise click.UsageError(
            "FILE is a single request. Use --csv, --conditions, --sheet and the column options only with a list of "
            "ships."
        )
    else:
        reply: Any = check_document(calculator, with_responses(parse_document(data), file))
        if as_json:
            output.print_json(reply)
        else:
            output.print_lines((clearance_lines if "verdict" in reply else list_reserve_lines)(reply, verbose))


def _is_sheet(file: Path, data: bytes) -> bool:
    if is_zip(data) or file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls"):
        return True
    if file.suffix.lower() in (".json", ".toml") or looks_like_json(data):
        return False
    return not re.search(r"(?m)^\s*(\[ship\]|ship\s*[=.])", decoded(data))


def _check_sheet(calculator: Calculator, ships: ShipList, shared: Document, form: str, verbose: bool) -> None:
    output.print_warnings(warnings_of(ships.notices), err=True)
    if verbose:
        options.print_understood(ships.understood)
    rows = track(ships, "Checking", len(ships), console=Console(stderr=True), disable=len(ships) < _LONG_SHEET_ROWS)
    results = [check_row(calculator, row, shared) for row in rows]
    if not results:
        raise invalid("", "The list has headings, but no ships. Add a row for each ship.")
    if form == "json":
        output.print_json(results)
    elif form == "csv":
        click.echo(sheet_csv(results), nl=False)
    else:
        output.print_lines(sheet_lines(results, verbose))
    failed = [result for result in results if "error" in result]
    for result in failed:
        click.echo(f"Error: line {result['line']}: {result['error']}", err=True)
    sys.exit(2 if failed else 0)


@click.command()
@click.argument("particulars", nargs=-1, required=True)
@click.option(
    "--model",
    "models",
    multiple=True,
    help="Use only this ship model, exactly as published, such as duru or kristensen. Repeat the option for several.",
)
@options.as_json
def ship(particulars: tuple[str, ...], models: tuple[str, ...], as_json: bool) -> None:
    """Estimate a ship's particulars from those that are known.

    PARTICULARS are the ship's type and any of the API's ship fields, or a JSON or TOML file that holds a ship. Each
    estimate is printed with its range and its method. For example:

    \b
        keelroom ship lng_carrier capacity_m3=174000 containment=membrane
    """
    first = Path(particulars[0])
    from_file = "=" not in particulars[0] and (bool(first.suffix) or first.is_file())
    document = options.document_in(first if from_file else None)
    request = {"ship": options.with_particulars(document.get("ship", document), particulars[from_file:])}
    if chosen := list(models) or document.get("models"):
        request["models"] = chosen
    reply = calculator_for(Settings.from_environment()).estimate(with_responses(request, first))
    if as_json:
        output.print_json(reply)
    else:
        output.print_lines(ship_lines(reply))
