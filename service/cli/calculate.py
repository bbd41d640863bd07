"""`keelroom check`, `ship` and `plan`."""

import re
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import click
from rich.console import Console
from rich.progress import track

from service.cli import options, output
from service.cli.screens.check import clearance_lines, list_reserve_lines
from service.cli.screens.plan import PlanScreen
from service.cli.screens.sheet import sheet_csv, sheet_lines
from service.cli.screens.ship import ship_lines
from service.desk.calculator import Calculator
from service.desk.desk import Desk, calculator_for
from service.desk.fleet import check_document, check_row
from service.formats.archives import is_zip
from service.formats.documents import looks_like_json, parse_document
from service.formats.responses import read_responses
from service.formats.series.reader import SeriesOptions, read_series
from service.formats.ships.lists import ShipList
from service.formats.text import decoded, read_file
from service.schemas.base import Document
from service.schemas.forecasts import series_document
from service.schemas.replies.common import warnings_of
from service.schemas.times import iso, unix_s
from service.sea.series import WATER_LEVEL
from service.settings import Settings
from ship_models.findings import invalid

_LONG_SHEET_ROWS = 200
_verbose = click.option("--verbose", "-v", is_flag=True, help="Add the working, her particulars and every warning.")


@click.command()
@click.argument("file", type=options.FILE)
@options.as_json
@click.option("--csv", "as_csv", is_flag=True, help="For a sheet: print CSV.")
@click.option(
    "--conditions", type=options.FILE, help="For a sheet: a request whose wind, site and so on hold for every row."
)
@options.encoding
@_verbose
def check(
    file: Path, as_json: bool, as_csv: bool, conditions: Path | None, encoding: str | None, verbose: bool
) -> None:
    """The list reserve, or the clearance if FILE has a site.

    FILE is a request in JSON or TOML, or a sheet of ships in CSV or xlsx. A bad row is reported and does not stop
    the others; the exit code is then 2.
    """
    calculator, data = calculator_for(Settings.from_environment()), options.content(file)
    if _is_sheet(file, data):
        shared = options.document_in(conditions)
        shared.pop("ship", None)
        form = "json" if as_json else "csv" if as_csv else "table"
        _check_sheet(calculator, ShipList(data, encoding), shared, form, verbose)
    elif as_csv or conditions:
        raise click.UsageError("--csv and --conditions are for a sheet of ships.")
    else:
        reply: Any = check_document(calculator, _with_responses(parse_document(data), file))
        if as_json:
            output.print_json(reply)
        else:
            output.print_lines((clearance_lines if "verdict" in reply else list_reserve_lines)(reply, verbose))


def _with_responses(request: Any, file: Path) -> Any:
    """In a file, her response table may be the name of another file, beside it."""
    ship = request.get("ship") if isinstance(request, dict) else None
    if not isinstance(ship, dict) or not isinstance(name := ship.get("responses"), str) or "\n" in name:
        return request
    return request | {"ship": ship | {"responses": read_responses(read_file(file.parent / name)).text}}


def _is_sheet(file: Path, data: bytes) -> bool:
    if is_zip(data) or file.suffix.lower() in (".csv", ".tsv", ".xlsx", ".xls"):
        return True
    if file.suffix.lower() in (".json", ".toml") or looks_like_json(data):
        return False
    return not re.search(r"(?m)^\s*(\[ship\]|ship\s*[=.])", decoded(data))


def _check_sheet(calculator: Calculator, ships: ShipList, shared: Document, form: str, verbose: bool) -> None:
    output.print_warnings(warnings_of(ships.notices), err=True)
    rows = track(ships, "Checking", len(ships), console=Console(stderr=True), disable=len(ships) < _LONG_SHEET_ROWS)
    results = [check_row(calculator, row, shared) for row in rows]
    if not results:
        raise invalid("", "The sheet has headings, but no ships.")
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
    reply = calculator_for(Settings.from_environment()).estimate(_with_responses(request, first))
    if as_json:
        output.print_json(reply)
    else:
        output.print_lines(ship_lines(reply))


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
@click.option("--direction", type=click.Choice(["in", "out"]), help="Out sails the route backwards.  [default: in]")
@click.option("--speeds-kn", metavar="10,,6", help="Her own, a leg each in the route's order. A gap leaves the port's.")
@click.option("--list-deg", type=float, help="A list that she is known to have.")
@click.option("--stay-h", type=float, help="Her time alongside, through which she must keep her clearance.")
@click.option("--draught-after-m", type=float, help="Her draught at the end of the stay.")
@options.as_json
@_verbose
def plan(file: Path, water_level: Path | None, as_json: bool, verbose: bool, **given: Any) -> None:
    """Find the windows in which she may come in, or leave.

    FILE is a plan request in JSON or TOML. It needs only the ship, since the options give the rest. Forecasts that it
    leaves out come from the database, if there is one.
    """
    request = _plan_request(_with_responses(options.document_in(file), file), **given)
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
        zone = port.get("time_zone", "UTC") if isinstance(port, dict) else desk.ports[reply["port"]].time_zone
        output.print_lines(PlanScreen(reply, zone, verbose).lines())


def _plan_request(
    document: Document, speeds_kn: str | None, list_deg: float | None, stay_h: float | None, **given: Any
) -> Document:
    """The options go before the file."""
    given |= {"from": given.pop("start"), "to": given.pop("end"), "stay_s": stay_h and stay_h * 3600}
    if list_deg is not None and isinstance(own := document.get("constant_list", {}), dict):
        given["constant_list"] = own | {"list_deg": list_deg}
    if speeds_kn is not None:
        given["legs"] = _legs(speeds_kn.split(","), document.get("legs"))
    request = document | {key: value for key, value in given.items() if value not in (None, "")}
    request.setdefault("from", iso(time.time() // 60 * 60))
    with suppress(ValueError):  # the schema names the fault
        request.setdefault("to", iso(unix_s(request["from"]) + 48 * 3600))
    return request


def _legs(speeds_kn: list[str], legs: Any) -> list[Document]:
    """The file's legs keep their tugs."""
    legs = [{} for _ in speeds_kn] if legs is None else legs
    if not isinstance(legs, list) or len(legs) != len(speeds_kn) or not all(isinstance(leg, dict) for leg in legs):
        raise invalid("legs", f"--speeds-kn has {len(speeds_kn)} legs, so FILE must have as many objects, or none.")
    for leg, text in zip(legs, speeds_kn, strict=True):
        if text.strip():
            leg.pop("speed_m_s", None)
            try:
                leg["speed_kn"] = float(text)
            except ValueError:
                raise invalid("--speeds-kn", f"{text!r} is not a number.") from None
    return legs
