"""`keelroom check`, `ship` and `plan`."""

import re
import sys
import time
from contextlib import suppress
from pathlib import Path

import click
from rich.console import Console
from rich.progress import track

from service.cli import options, output
from service.desk.calculator import Calculator
from service.desk.desk import Desk, calculator_for
from service.desk.fleet import check_document, check_row
from service.formats.archives import is_zip
from service.formats.documents import looks_like_json, parse_document
from service.formats.series.reader import SeriesOptions, read_series
from service.formats.ships.lists import ShipList
from service.formats.tables.csv_out import csv_text
from service.formats.text import decoded
from service.schemas.base import Document
from service.schemas.forecasts import series_document
from service.schemas.replies.common import warnings_of
from service.schemas.times import iso, unix_s
from service.sea.series import WATER_LEVEL
from service.settings import Settings
from ship_models.findings import invalid

_LONG_SHEET_ROWS = 200


@click.command()
@click.argument("file", type=options.FILE)
@options.as_json
@click.option("--csv", "as_csv", is_flag=True, help="For a sheet: print CSV.")
@click.option(
    "--conditions", type=options.FILE, help="For a sheet: a request whose wind, site and so on hold for every row."
)
@options.encoding
def check(file: Path, as_json: bool, as_csv: bool, conditions: Path | None, encoding: str | None) -> None:
    """The list reserve, or the clearance if FILE has a site.

    FILE is a request in JSON or TOML, or a sheet of ships in CSV or xlsx. A bad row is reported and does not stop
    the others; the exit code is then 2.
    """
    calculator, data = calculator_for(Settings.from_environment()), options.content(file)
    if _is_sheet(file, data):
        shared = options.document_in(conditions)
        shared.pop("ship", None)
        _check_sheet(calculator, ShipList(data, encoding), shared, "json" if as_json else "csv" if as_csv else "table")
    elif as_csv or conditions:
        raise click.UsageError("--csv and --conditions are for a sheet of ships.")
    else:
        (output.print_json if as_json else output.print_check)(check_document(calculator, parse_document(data)))


def _is_sheet(file: Path, data: bytes) -> bool:
    if is_zip(data) or file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls"):
        return True
    if file.suffix.lower() in (".json", ".toml") or looks_like_json(data):
        return False
    return not re.search(r"(?m)^\s*(\[ship\]|ship\s*[=.])", decoded(data))


def _check_sheet(calculator: Calculator, ships: ShipList, shared: Document, form: str) -> None:
    output.print_warnings(warnings_of(ships.notices), err=True)
    rows = track(ships, "Checking", len(ships), console=Console(stderr=True), disable=len(ships) < _LONG_SHEET_ROWS)
    results = [check_row(calculator, row, shared) for row in rows]
    if not results:
        raise invalid("", "The sheet has headings, but no ships.")
    if form == "json":
        output.print_json(results)
    elif form == "csv":
        click.echo(csv_text(*output.sheet_rows(results)), nl=False)
    else:
        output.print_table(*output.sheet_rows(results))
    failed = [result for result in results if "error" in result]
    for result in failed:
        click.echo(f"Error: line {result['line']}: {result['error']}", err=True)
    sys.exit(2 if failed else 0)


@click.command()
@click.argument("particulars", nargs=-1, required=True)
@click.option("--model", "models", multiple=True, help="Use only this model, exactly as published. May be repeated.")
@options.as_json
def ship(particulars: tuple[str, ...], models: tuple[str, ...], as_json: bool) -> None:
    """Estimate a ship from what is known of her.

    PARTICULARS are her type and any of the API's fields, or a JSON or TOML file that has a ship:

    \b
        keelroom ship lng_carrier capacity_m3=174000 containment=membrane
    """
    first = Path(particulars[0])
    from_file = "=" not in particulars[0] and (bool(first.suffix) or first.is_file())
    document = options.document_in(first if from_file else None)
    request = {"ship": options.with_particulars(document.get("ship", document), particulars[from_file:])}
    if chosen := list(models) or document.get("models"):
        request["models"] = chosen
    reply = calculator_for(Settings.from_environment()).estimate(request)
    (output.print_json if as_json else output.print_ship)(reply)


@click.command()
@click.argument("file", type=options.FILE)
@click.option("--port", help="The port's id.")
@click.option("--route", help="The route's id.  [default: the port's first]")
@click.option("--from", "start", help="Such as 2027-01-04T00:00Z.  [default: now]")
@click.option("--to", "end", help="[default: 48 hours after --from]")
@click.option("--departure", help="The passage to show.  [default: the first go]")
@click.option(
    "--water-level",
    type=options.FILE,
    help="A file of levels at the port's first gauge, read as that gauge's entry says.",
)
@options.as_json
def plan(file: Path, water_level: Path | None, as_json: bool, **given: str | None) -> None:
    """Find the entry windows.

    FILE is a plan request in JSON or TOML. It needs only the ship, since the options give the rest. Forecasts that it
    leaves out come from the database, if there is one.
    """
    keys = {"start": "from", "end": "to"}
    request = options.document_in(file) | {keys.get(name, name): value for name, value in given.items() if value}
    request.setdefault("from", iso(time.time() // 60 * 60))
    with suppress(ValueError):  # the schema names the fault
        request.setdefault("to", iso(unix_s(request["from"]) + 48 * 3600))
    desk = Desk(Settings.from_environment())
    port = request.get("port")
    if water_level:
        if not isinstance(port, str) or "forecast" in request:
            raise click.UsageError(
                "--water-level is for a port that is named by its id, and a FILE without a forecast."
            )
        reading = read_series(
            WATER_LEVEL, options.content(water_level), SeriesOptions(gauge=desk.ports[port].gauge(None))
        )
        output.print_warnings(warnings_of(reading.notices), err=True)
        request["forecast"] = {WATER_LEVEL: [series_document(reading.series)]}
    reply = desk.plan(request) if desk.database.exists else desk.calculator.plan(request)
    if as_json:
        output.print_json(reply)
    else:
        output.print_plan(
            reply, port.get("time_zone", "UTC") if isinstance(port, dict) else desk.ports[reply["port"]].time_zone
        )
