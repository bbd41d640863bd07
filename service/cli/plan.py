"""`keelroom plan`."""

from pathlib import Path
from typing import Any

import click

from service.cli import options, output
from service.cli.requests import passage_options, plan_request
from service.cli.screens.plan import PlanScreen
from service.desk.desk import Desk
from service.desk.series.uploads import checked
from service.formats.series.reader import SeriesOptions, read_series
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.passage.forecasts import checked_document
from service.schemas.replies.common import warnings_of
from service.sea.series import WATER_LEVEL
from service.settings import Settings

_PLAN_SPAN_S = 48 * 3600


@click.command()
@click.argument("file", type=options.FILE)
@passage_options
@click.option("--to", "end", metavar="TIME", help="The end of the period to search.  [default: 48 hours after --from]")
@click.option(
    "--departure",
    metavar="TIME",
    help="The time at which the ship starts the passage that is shown in detail.  [default: the first time that is GO]",
)
@click.option(
    "--water-level",
    type=options.FILE,
    help="A file of heights of tide at the port's first tide gauge. It is read with that gauge's unit, time zone and "
    "datum. A column of readings corrects a column of predictions.",
)
@options.as_json
@options.verbose
def plan(file: Path, water_level: Path | None, as_json: bool, verbose: bool, **given: Any) -> None:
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
    if water_level:
        if not isinstance(port, str) or "forecast" in request or "observed" in request:
            raise click.UsageError(
                "To use --water-level, name the port by its id, and remove `forecast` and `observed` from FILE."
            )
        request |= _levels_in(water_level, desk.ports[port])
    reply = desk.plan(request) if desk.database.exists else desk.calculator.plan(request)
    if as_json:
        output.print_json(reply)
    else:
        zone = port.get("time_zone", "UTC") if isinstance(port, dict) else desk.ports[reply["port"]].time_zone
        output.print_lines(PlanScreen(reply, zone, verbose).lines())


def _levels_in(path: Path, port: Port) -> Document:
    """The file's readings correct its predictions for the same times, and for later times."""
    file = read_series(WATER_LEVEL, options.content(path), SeriesOptions(gauge=port.gauge(None)))
    output.print_warnings(warnings_of(file.notices), err=True)
    parts = {"forecast": file.series}
    if file.observed and file.predicted and file.predicted.time_s[0] <= file.observed.time_s[-1]:
        parts = {"forecast": file.predicted, "observed": file.observed}
    return {key: {WATER_LEVEL: [checked_document(checked(WATER_LEVEL, file, each))]} for key, each in parts.items()}
