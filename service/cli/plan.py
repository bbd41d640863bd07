"""`keelroom plan`."""

from datetime import datetime
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click

from service.cli import options, output
from service.cli.levels import LevelsFile, water_level_options
from service.cli.requests import passage_options, plan_request
from service.cli.screens.plan import PlanScreen
from service.desk.desk import Desk
from service.schemas.passage.forecasts import checked_document
from service.sea.series import WATER_LEVEL
from service.settings import Settings
from ship_models.findings import invalid

_PLAN_SPAN_S = 48 * 3600


@click.command()
@click.argument("file", type=options.FILE)
@passage_options
@click.option("--to", "end", metavar="TIME", help="The end of the period to search.  [default: 48 hours after --from]")
@click.option(
    "--departure",
    metavar="TIME",
    help="The time at which the ship starts the passage that is shown in detail. With no offset, it is in the "
    "port's time zone.  [default: the first time that is GO]",
)
@water_level_options
@options.as_json
@options.verbose
def plan(file: Path, levels: LevelsFile | None, as_json: bool, verbose: bool, **given: Any) -> None:
    """Find the tidal windows in which a ship may enter or leave.

    FILE is a plan request in JSON or TOML, or - for standard input. It needs only the ship, because the options give
    the rest. An option overrides the same key in the file. Forecasts that the file leaves out come from the
    database, if there is one.

    The answer gives places by the nearest waypoint, and times in the port's time zone. With --verbose, it lists
    every period and every waypoint. The exit code is 0 for every verdict.
    """
    request = plan_request(file, _PLAN_SPAN_S, **given)
    desk = Desk(Settings.from_environment())
    port = request.get("port")
    if given["departure"]:
        request["departure"] = _with_an_offset(given["departure"], _zone_of(port, desk))
    if levels:
        if not isinstance(port, str) or "forecast" in request or "observed" in request:
            raise click.UsageError(
                "To use --water-level, name the port by its id, and remove `forecast` and `observed` from FILE."
            )
        request |= {key: {WATER_LEVEL: [checked_document(each)]} for key, each in levels.read(desk.ports[port]).items()}
    reply = desk.plan(request) if desk.database.exists else desk.calculator.plan(request)
    if as_json:
        output.print_json(reply)
    else:
        output.print_lines(PlanScreen(reply, _zone_of(port, desk), verbose).lines())


def _zone_of(port: object, desk: Desk) -> str:
    """A port that is left out or malformed is refused later, with the rest of the request."""
    if isinstance(port, str):
        return desk.ports[port].time_zone
    return str(port.get("time_zone", "UTC")) if isinstance(port, dict) else "UTC"


def _with_an_offset(text: str, zone: str) -> str:
    """A time with no offset is by the port's clock, as the answer's times are."""
    try:
        moment, clock = datetime.fromisoformat(text), ZoneInfo(zone)
    except (ValueError, OSError, ZoneInfoNotFoundError):  # the schema names the fault
        return text
    if moment.tzinfo:
        return text
    moment = moment.replace(tzinfo=clock)
    if moment.utcoffset() != moment.replace(fold=1).utcoffset():
        raise invalid("--departure", "The port's clocks change at this time. Add its offset, such as +01:00.")
    return moment.isoformat()
