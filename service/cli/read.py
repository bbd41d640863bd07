"""`keelroom read`: what Keelroom makes of a file."""

import sys
from pathlib import Path
from typing import Any

import click

from service.cli import options
from service.cli.output import print_json, print_warnings
from service.desk.fleet import listed_ships
from service.formats.routes.port_skeleton import port_skeleton
from service.formats.routes.reader import read_route
from service.formats.series.reader import SeriesOptions, read_series
from service.formats.ships.ais import read_ais
from service.formats.ships.lists import ShipList
from service.schemas.checks import DATUM_OFFSETS_M
from service.schemas.forecasts import series_document
from service.schemas.replies.common import warnings_of
from service.schemas.ships import ship_document
from service.schemas.times import iso
from service.schemas.uploads import DATE_ORDERS
from service.sea.series import COLUMNS, WATER_LEVEL
from ship_models.findings import invalid

_file = click.argument("file", type=options.FILE)


@click.group()
def read() -> None:
    """Read a file as an upload would, and print it as JSON."""


@read.command()
@_file
@options.encoding
def ships(file: Path, encoding: str | None) -> None:
    """A list of ships, in CSV or xlsx. A bad row is reported and left out; the exit code is then 2."""
    table = ShipList(options.content(file), encoding)
    listed = list(listed_ships(table))
    if not listed:
        raise invalid("", "The sheet has headings, but no ships.")
    print_warnings(warnings_of(table.notices), err=True)
    print_json([ship_document(each.report) for each in listed if each.report])
    faults = [f"Error: line {each.line}: {each.fault}" for each in listed if each.fault]
    if faults:
        click.echo("\n".join(faults), err=True)
        sys.exit(2)


def _series_command(kind: str) -> click.Command:
    @click.command(kind.replace("_", "-"), help=f"A series of {kind.replace('_', ' ')}, oldest first and in UTC.")
    @_file
    @click.option("--tz", help="The time zone, if the file states none: UTC, Europe/Warsaw, +01:00.")
    @click.option("--unit", help="The unit, if the file states none: m, cm, ft; m/s, kn, km/h.")
    @click.option(
        "--date-order", type=click.Choice(DATE_ORDERS, case_sensitive=False), help="For dates such as 03/04/2027."
    )
    @click.option("--column", help="The heading of the values, where several could be meant.")
    def command(file: Path, **given: Any) -> None:
        reading = read_series(kind, options.content(file), SeriesOptions(**given))
        print_json(series_document(reading.series) | {"warnings": warnings_of(reading.notices)})

    if kind == WATER_LEVEL:
        about = "Added to each level, to refer it to chart datum; 0 if it already is."
        command.params.append(
            click.Option(["--datum-offset-m"], type=click.FloatRange(*DATUM_OFFSETS_M), required=True, help=about)
        )
    return command


for _kind in COLUMNS:
    read.add_command(_series_command(_kind))


@read.command()
@_file
def ais(file: Path) -> None:
    """AIS sentences: the latest particulars and position of each ship."""
    log = read_ais(options.content(file))
    heard = []
    for mmsi in log.particulars | log.positions:
        ship: dict[str, object] = {"mmsi": mmsi}
        for report in filter(None, (log.particulars.get(mmsi), log.positions.get(mmsi))):
            ship |= {name: value for name, value in report.values.items() if name != "status"} | (
                {"time": iso(report.time_s)} if report.time_s else {}
            )
        heard.append(ship)
    print_json({"ships": heard, "rejected": log.rejected})


@read.command()
@_file
@click.option("--port-file", "port_id", metavar="ID", help="Print the skeleton of a port file with this id instead.")
def route(file: Path, port_id: str | None) -> None:
    """A route, in RTZ, RTZP or GPX."""
    found = read_route(options.content(file))
    print_warnings(warnings_of(found.notices), err=True)
    if port_id:
        click.echo(port_skeleton(found, port_id), nl=False)
    else:
        waypoints = [
            {key: value for key, value in point._asdict().items() if value is not None} for point in found.waypoints
        ]
        print_json({"name": found.name, "waypoints": waypoints})
