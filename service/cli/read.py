"""`keelroom read`: how Keelroom understands a file."""

import sys
from pathlib import Path
from typing import Any

import click

from service.cli import options
from service.cli.output import print_json, print_warnings
from service.desk.configured import calculator_for
from service.desk.fleet import listed_ships
from service.errors import UnreadableError
from service.formats.routes.port_skeleton import port_skeleton
from service.formats.routes.reader import read_route
from service.formats.series.reader import read_series
from service.formats.ships.ais import read_ais
from service.formats.ships.lists import ShipList
from service.passage.port import Gauge
from service.schemas.passage.forecasts import series_document
from service.schemas.replies.common import warnings_of
from service.schemas.spot.ships import ship_document
from service.schemas.stored.uploads import SeriesOptions, TableOptions
from service.schemas.times import iso
from service.sea.series import COLUMNS, WATER_LEVEL
from service.settings import Settings
from ship_models.findings import invalid

_FOR_THE_DESK = ("status", "midship_ahead_m", "midship_to_starboard_m")
_file = click.argument("file", type=options.FILE)


@click.group()
def read() -> None:
    """Show how Keelroom understands a file.

    Each command reads FILE as an upload would, stores nothing, and prints the result as JSON. On standard error, it
    says which columns, unit, time zone and datum it used, and what it did not use. FILE may be - for standard input.
    """


@read.command()
@_file
@options.encoding
@options.table_options
def ships(file: Path, encoding: str | None, **given: Any) -> None:
    """Read a list of ships in CSV or xlsx.

    A bad row is reported and left out, and the exit code is then 2.
    """
    table = ShipList(options.content(file), encoding, TableOptions(**given))
    listed = list(listed_ships(table, file.parent))
    if not listed:
        raise invalid("", "The list has headings, but no ships. Add a row for each ship.")
    options.print_understood(table.understood)
    print_warnings(warnings_of(table.notices), err=True)
    print_json([ship_document(each.declared) for each in listed if each.declared])
    faults = [f"Error: line {each.line}: {each.fault}" for each in listed if each.fault]
    if faults:
        click.echo("\n".join(faults), err=True)
        sys.exit(2)


def _series_command(kind: str) -> click.Command:
    @click.command(
        kind.replace("_", "-"),
        help=f"Read a time series of {kind.replace('_', ' ')}.\n\nThe result is in UTC, with the oldest time first. "
        "FILE may be CSV, xlsx or an agency's own format, and may be gzipped. A unit, time zone or datum that "
        "the file states overrides the option, with a warning.",
    )
    @_file
    @options.series_file_options(kind)
    def command(file: Path, port: str | None = None, gauge: str | None = None, **given: Any) -> None:
        found = read_series(kind, options.content(file), SeriesOptions(**given, gauge=_gauge(port, gauge)))
        options.print_understood(found.understood)
        print_json(series_document(found.series) | {"warnings": warnings_of(found.notices)})

    if kind == WATER_LEVEL:
        command.params += [
            click.Option(
                ["--port"],
                help="Take the unit, time zone and datum offset from this port's tide gauge, as an upload does.",
            ),
            click.Option(["--gauge"], help="The id of the tide gauge.  [default: the port's first]"),
        ]
    return command


def _gauge(port: str | None, gauge: str | None) -> Gauge | None:
    if gauge and not port:
        raise click.UsageError("--gauge needs --port.")
    return calculator_for(Settings.from_environment()).ports[port].gauge(gauge) if port else None


for _kind in COLUMNS:
    read.add_command(_series_command(_kind))


@read.command()
@_file
def ais(file: Path) -> None:
    """Read AIS sentences, and print each ship's latest data.

    The data are the particulars and the position, from message types 1, 2, 3, 5, 18, 19 and 24. FILE may be gzipped.
    """
    log = read_ais(options.content(file))
    if not log.sentences:
        raise UnreadableError(
            "The file holds no AIS sentence with a correct checksum. A sentence starts like this: !AIVDM,1,1,,A,"
        )
    heard = []
    for mmsi in log.particulars | log.positions:
        ship: dict[str, object] = {"mmsi": mmsi}
        for declared in filter(None, (log.particulars.get(mmsi), log.positions.get(mmsi))):
            ship |= declared.values | ({"time": iso(declared.time_s)} if declared.time_s else {})
        heard.append({name: value for name, value in ship.items() if name not in _FOR_THE_DESK})
    timeless = sum(declared.time_s is None for declared in log.reports)
    no_fix = sum(declared.part == "position" and "lat" not in declared.values for declared in log.reports)
    click.echo(
        f"Read as AIS: {len(log.reports):,} reports in {log.sentences:,} sentences; {log.rejected:,} rejected.\nTimes "
        f"are in UTC. {timeless:,} of the reports have no time, and an upload treats those as received now.\nNot "
        f"used: message types other than 1, 2, 3, 5, 18, 19 and 24, and {no_fix:,} positions that are not a true fix.",
        err=True,
    )
    print_warnings(warnings_of(log.notices), err=True)
    print_json({"ships": heard, "rejected": log.rejected})


@read.command()
@_file
@click.option(
    "--port-file",
    "port_id",
    metavar="ID",
    help="Print the outline of a port file with this id, instead of the waypoints.",
)
def route(file: Path, port_id: str | None) -> None:
    """Read a route in RTZ, RTZP or GPX."""
    found = read_route(options.content(file))
    speeds = sum(speed is not None for speed in found.speeds_kn[1:])
    click.echo(
        f"Read as {found.format}: {len(found.waypoints):,} waypoints, in degrees on WGS 84.\nLegs with a speed: "
        f"{speeds}, of which {len(found.scheduled - {0})} take it from the schedule.\nNot used: everything but names, "
        "positions, turn radii and speeds.",
        err=True,
    )
    print_warnings(warnings_of(found.notices), err=True)
    if port_id:
        click.echo(port_skeleton(found, port_id), nl=False)
    else:
        waypoints = [
            {"name": point.name, "lat": point.lat, "lon": point.lon}
            | ({"turn_radius_m": point.turn_radius_m} if point.turn_radius_m else {})
            for point in found.waypoints
        ]
        print_json({"name": found.name, "waypoints": waypoints})
