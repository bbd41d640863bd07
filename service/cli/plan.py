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
@click.option("--to", "end", help="[default: 48 hours after --from]")
@click.option("--departure", help="The passage to show.  [default: the first go]")
@click.option(
    "--water-level",
    type=options.FILE,
    help="A file of levels at the port's first gauge, read as that gauge's entry says.",
)
@options.as_json
@options.verbose
def plan(file: Path, water_level: Path | None, as_json: bool, verbose: bool, **given: Any) -> None:
    """Find the tidal windows in which the ship may come in, or leave.

    FILE is a plan request in JSON or TOML. It needs only the ship, since the options give the rest. Forecasts that it
    leaves out come from the database, if there is one.
    """
    request = plan_request(file, _PLAN_SPAN_S, **given)
    desk = Desk(Settings.from_environment())
    port = request.get("port")
    if water_level:
        if not isinstance(port, str) or "forecast" in request or "observed" in request:
            raise click.UsageError(
                "--water-level is for a port that is named by its id, and a FILE without a forecast or observations."
            )
        request |= _levels_in(water_level, desk.ports[port])
    reply = desk.plan(request) if desk.database.exists else desk.calculator.plan(request)
    if as_json:
        output.print_json(reply)
    else:
        zone = port.get("time_zone", "UTC") if isinstance(port, dict) else desk.ports[reply["port"]].time_zone
        output.print_lines(PlanScreen(reply, zone, verbose).lines())


def _levels_in(path: Path, port: Port) -> Document:
    """What the file says was measured corrects what it predicts for the same times, and for those after."""
    file = read_series(WATER_LEVEL, options.content(path), SeriesOptions(gauge=port.gauge(None)))
    output.print_warnings(warnings_of(file.notices), err=True)
    parts = {"forecast": file.series}
    if file.observed and file.predicted and file.predicted.time_s[0] <= file.observed.time_s[-1]:
        parts = {"forecast": file.predicted, "observed": file.observed}
    return {key: {WATER_LEVEL: [checked_document(checked(WATER_LEVEL, file, each))]} for key, each in parts.items()}
