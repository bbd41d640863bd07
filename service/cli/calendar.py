"""`keelroom calendar`."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo

import click

from service.cli import options, output
from service.cli.requests import passage_options, plan_request
from service.cli.screens.findings import doubt_lines
from service.cli.tide import progress_of
from service.desk import tides
from service.desk.desk import Desk
from service.formats.tides.calendar_csv import calendar_csv
from service.formats.verdict_names import VERDICT_NAMES
from service.schemas.replies.passage.calendar import CalendarReply, CalendarTideReply
from service.settings import Settings
from ship_models.units import DAY_S

DEFAULT_DAYS = 30


@click.command()
@click.argument("file", type=options.FILE)
@passage_options
@click.option(
    "--to",
    "end",
    metavar="TIME",
    help=f"The end of the calendar, at most 400 days after --from.  [default: {DEFAULT_DAYS} days after --from]",
)
@options.as_json
@click.option("--csv", "as_csv", is_flag=True, help="Print CSV, with a row for each tide and times in UTC.")
def calendar(file: Path, as_json: bool, as_csv: bool, **given: Any) -> None:
    """List the maximum draught and the tidal window of each tide.

    FILE is a plan request in JSON or TOML. It needs only the ship, because the options give the rest. An option
    overrides the same key in the file.

    The calendar uses the predicted tide, the port's restrictions, and the weather that the port assumes or that you
    state. It uses no forecast and no reading, so run `keelroom plan` in the last days before the passage.
    """
    if as_json and as_csv:
        raise click.UsageError("Give --json or --csv, not both.")
    request, desk = plan_request(file, DEFAULT_DAYS * DAY_S, **given), Desk(Settings.from_environment())
    stored = partial(desk.with_stored, lambda: None) if desk.database.exists else None
    with progress_of("Assessing", logged=False) as progress:
        reply = tides.calendar(desk.calculator, request, stored, progress)
    if as_json:
        output.print_json(reply)
        return
    if as_csv:
        click.echo(calendar_csv(reply), nl=False)
    else:
        _print_tides(reply)
    click.echo("\n".join([reply["basis"], *doubt_lines(reply["doubts"])]), err=as_csv)
    said = {reply["basis"], *(doubt["message"] for doubt in reply["doubts"])}
    lacking = [each for each in reply["warnings"] if each["code"] == "weather_not_stated"]
    others = [each for each in reply["warnings"] if each["message"] not in said and each not in lacking]
    output.print_warnings(others, err=as_csv)
    for each in lacking:
        option = " Or add an option such as --wind-kn 20." if each.get("field") == "stated.wind" else ""
        click.echo(f"First step: {each['message']}{option}", err=as_csv)


def _lacking(tide: CalendarTideReply) -> str:
    return "unknown" if tide["verdict"] == "unknown" else "none"


def _print_tides(reply: CalendarReply) -> None:
    def local(time: str, form: str = "%a %H:%M") -> str:
        return format(datetime.fromisoformat(time).astimezone(ZoneInfo(reply["time_zone"])), form)

    rows = [
        (
            local(tide["high_water"], "%a %d %b %Y %H:%M %Z"),
            output.down(tide["level_m"]),
            f"{tide['max_draught_m']:.2f}" if "max_draught_m" in tide else _lacking(tide),
            local(tide["departure"]) if "max_draught_m" in tide else "",
            f"{local(tide['window']['start'])} to {local(tide['window']['end'])}"
            if "window" in tide
            else _lacking(tide),
            VERDICT_NAMES[tide["verdict"]],
            tide.get("reason", ""),
        )
        for tide in reply["tides"]
    ]
    window = f"Tidal window at {reply['draught_m']:.2f} m draught"
    output.print_table(
        ("High water", "Height of tide, m", "Maximum draught, m", "Start passage at", window, "Verdict", "Reason"), rows
    )
