"""`keelroom tide`: make a tide file, predict from it, and verify it against a record."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
import numpy as np
from rich.console import Console
from rich.progress import Progress

from service.cli import options, output
from service.desk import tides
from service.formats.documents import json_bytes, parse_json
from service.formats.series.reader import SeriesFile
from service.formats.tables.csv_out import csv_text
from service.formats.tides.constants import ImportOptions, read_constants
from service.formats.tides.picture import skill_svg
from service.schemas.fields import UNPRINTABLE
from service.schemas.port.tides import DEFAULT_STEP_S, LONGEST_STEP_S, TideSchema, tide_document, times_s
from service.schemas.replies.common import warnings_of
from service.schemas.replies.port.tides import SkillReply
from service.schemas.spot.checks import LEVELS_M
from service.schemas.stored.uploads import SeriesOptions
from service.schemas.times import iso, isos, unix_s
from service.sea.series import WATER_LEVEL, Series
from service.sea.tide.astronomy import YEAR_S
from service.sea.tide.harmonic import Tide
from service.sea.tide.surge import LOW_PROBABILITY, PROBABILITIES, default_allowance_m
from ship_models.findings import Notice, invalid

LONGEST_PREDICTION_YEARS = 20
_INNERMOST = re.compile(rb'\[\n[-+\s\d.,e]*\]|\{\n\s*"name"[^{}]*\}')
"""A row of numbers, or a constant: each gets one line of a tide file."""
_OUTPUT = click.Path(path_type=Path, dir_okay=False, allow_dash=True)
_tide_file = click.argument("tide_file", type=options.FILE)
_record = click.argument("record", type=options.FILE)
_output = click.option(
    "--output", "destination", type=_OUTPUT, required=True, help="The tide file to write, or - for standard output."
)


@click.group()
def tide() -> None:
    """Make a tide file, predict from it, or verify it."""


@tide.command("import")
@click.argument("file", type=options.FILE)
@click.option(
    "--datums",
    type=options.FILE,
    help="NOAA's datums.json for the station, which gives the mean level. Use it with --datum.",
)
@click.option("--datum", help="The datum that the heights of tide will be above, such as MLLW.")
@click.option(
    "--mean-m",
    type=click.FloatRange(*LEVELS_M),
    help="The mean level, in metres above --datum. Without --datum, it is above chart datum.",
)
@click.option(
    "--phase-tz",
    help="The time zone of the phases, if the file states none, such as UTC, or +01:00 for one hour east of Greenwich.",
)
@options.listing(
    "--drop", "NAME", "A constituent to leave out, such as SA. For several, repeat the option or put | between them."
)
@options.table_options
@_output
def import_(file: Path, datums: Path | None, destination: Path, **given: Any) -> None:
    """Make a tide file from published harmonic constants.

    FILE is NOAA's harcon.json, or a table in CSV or xlsx. The fields of a table, and of --column, are name,
    amplitude, phase and, optionally, speed. A speed is used to check the constituent's name.
    """
    check_destination(destination, file, datums)
    found, notices = read_constants(
        options.content(file), ImportOptions(datums=options.content(datums) if datums else None, **given)
    )
    _save(replace(found, source=f"Imported from {_name(file)}"), destination, notices)


@tide.command()
@_record
@options.series_file_options(WATER_LEVEL)
@_output
def fit(record: Path, destination: Path, **given: Any) -> None:
    """Make a tide file from a tide gauge's record.

    The tide file holds the harmonic constants, the model that corrects the tide by recent readings, and the
    allowances for its error.

    RECORD needs at least 29 days of readings, at a step of up to six hours. Use three years if you have them. It may
    have up to 1,000,000 rows, 128 MiB and 30 years.
    """
    check_destination(destination, record)
    stated = SeriesOptions(**given)
    file = _read_record(record, stated, None)
    with progress_of("Fitting") as progress:
        found, notices = tides.fitted(file, stated, progress)
    span = f"{iso(file.series.time_s[0])[:10]} to {iso(file.series.time_s[-1])[:10]}"
    _save(replace(found, source=f"Fitted to {_name(record)}, {span}"), destination, notices)


@tide.command()
@_tide_file
@click.option("--from", "start", metavar="TIME", required=True, help="The first time, such as 2027-01-04T00:00Z.")
@click.option(
    "--to",
    "end",
    metavar="TIME",
    required=True,
    help="The last time, at most 20 years after --from. It is included if a step falls on it.",
)
@click.option(
    "--step-s",
    type=click.IntRange(1, LONGEST_STEP_S),
    default=DEFAULT_STEP_S,
    show_default=True,
    help="The time between two heights, in seconds.",
)
@click.option("--extremes", is_flag=True, help="Print every high and low water, instead of regular steps.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of CSV.")
def predict(tide_file: Path, start: str, end: str, step_s: int, extremes: bool, as_json: bool) -> None:
    """Print the predicted height of tide as CSV.

    Times are in UTC, and heights are in metres above the tide file's datum. No reading or weather is used.
    """
    found, start_s, end_s = _tide_in(tide_file), _time_s("from", start), _time_s("to", end)
    if end_s - start_s > LONGEST_PREDICTION_YEARS * YEAR_S:
        raise invalid("to", f"A prediction may span at most {LONGEST_PREDICTION_YEARS} years.")
    time_s = times_s(start_s, end_s, LONGEST_STEP_S if extremes else step_s, tides.MOST_RECORD_ROWS)
    series = found.extremes(start_s, end_s) if extremes else Series(time_s, {"level_m": found.level_m(time_s)})
    columns = {"time": isos(series.time_s), "level_m": series.columns["level_m"].round(4).tolist()}
    if extremes:
        columns["type"] = np.where(series.columns["extreme"] > 0, "high", "low").tolist()
    if as_json:
        output.print_json(columns)
    else:
        click.echo(csv_text(list(columns), zip(*columns.values(), strict=True)), nl=False)


@tide.command()
@_tide_file
@_record
@options.series_file_options(WATER_LEVEL)
@click.option(
    "--low-probability",
    type=click.FloatRange(PROBABILITIES[0], PROBABILITIES[-1]),
    default=LOW_PROBABILITY,
    show_default=True,
    help="The share of readings that may fall below the lower bound of the height of tide.",
)
@click.option("--svg", "--plot", "picture", type=_OUTPUT, help="Also plot the result in this SVG file.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON, which also gives the missed share of each year.")
def verify(
    tide_file: Path, record: Path, low_probability: float, picture: Path | None, as_json: bool, **given: Any
) -> None:
    """Compare a tide file's forecasts with a gauge's record.

    The command forecasts from up to 10,000 hours of RECORD, as a plan would have. For each forecast horizon, and for
    the predicted tide alone, it prints the error, the allowance, and the share of readings below the lower bound.

    RECORD should be later than the record that was fitted. It gets the same datum offset as that record, unless you
    give --datum-offset-m.
    """
    if picture:
        if picture.suffix.lower() != ".svg":
            raise invalid("svg", "The plot is an SVG file, so its name must end in .svg.")
        check_destination(picture, tide_file, record)
    found = _tide_in(tide_file)
    file = _read_record(record, SeriesOptions(**given), found)
    with progress_of("Verifying") as progress:
        skill, reply = tides.verified(found, file, low_probability, progress)
    (output.print_json if as_json else _print_skill)(reply)
    if picture:
        write_whole(picture, skill_svg(skill, _name(tide_file)).encode())


def _print_skill(reply: SkillReply) -> None:
    rows = [
        (
            lead,
            f"{each['cases']:,}",
            *(f"{metres:.3f}" for metres in (each["rms_m"], each["bias_m"], each["allowance_m"])),
            f"{100 * each['missed_share']:.2f} %",
            output.up(each["worst_miss_m"]),
        )
        for lead, each in (
            *((f"{each['lead_h']} h", each) for each in reply["leads"]),
            ("tide alone", reply["tide_alone"]),
        )
    ]
    output.print_table(("Horizon", "Cases", "RMS error, m", "Bias, m", "Allowance, m", "Missed", "Worst miss, m"), rows)
    click.echo(
        "Missed: the share of readings below the lower bound of the height of tide. It should be about "
        f"{100 * reply['low_probability']:g} %."
    )
    output.print_warnings(reply["warnings"])


def _tide_in(path: Path) -> Tide:
    found: Tide = TideSchema().read(parse_json(options.content(path)))
    return found


def _time_s(option: str, text: str) -> float:
    try:
        return unix_s(text)
    except ValueError as error:
        raise invalid(option, str(error)) from None


def _read_record(path: Path, stated: SeriesOptions, to_try: Tide | None) -> SeriesFile:
    data = options.content(path, tides.LARGEST_RECORD_BYTES)
    with progress_of("Reading") as progress:
        file = tides.read_record(data, stated, to_try, progress)
    options.print_understood(file.understood)
    return file


@contextmanager
def progress_of(doing: str, logged: bool = True) -> Iterator[tides.Progress]:
    """A progress bar on a terminal. Elsewhere, one line for each stage, so that a log shows progress."""
    console = Console(stderr=True)
    if not console.is_terminal:
        if logged:
            click.echo(f"{doing}…", err=True)
        yield lambda share: None
        return
    with Progress(console=console, transient=True) as bar:
        task = bar.add_task(doing, total=1)
        yield lambda share: bar.update(task, completed=share)


def _name(path: Path) -> str:
    return UNPRINTABLE.sub(" ", path.name)[:200]


def check_destination(destination: Path, *sources: Path | None) -> None:
    """Refuses a bad destination before the work starts, because the work may take long."""
    if not destination.parent.is_dir():
        raise invalid("output", f"There is no folder {destination.parent}.")
    if destination.exists() and any(each and each.exists() and destination.samefile(each) for each in sources):
        raise invalid("output", f"{destination} is an input of this command. Write to another file.")


def _save(found: Tide, destination: Path, notices: list[Notice]) -> None:
    document = tide_document(found)
    TideSchema().read(document)  # what could not be read back is not written
    output.print_warnings(warnings_of(notices), err=True)
    write_whole(
        destination, _INNERMOST.sub(lambda part: b" ".join(part[0].split()), json_bytes(document, True)) + b"\n"
    )
    datum = "chart datum" if found.datum_offset_m is not None else found.datum or "its datum"
    allowance = f"a default of {default_allowance_m(LOW_PROBABILITY):.2f} m"
    if found.surge:
        first_m, *_, alone_m = np.mean(found.surge.allowances_m, axis=0)
        allowance = f"{first_m:.2f} m one hour after a reading, and {alone_m:.2f} m without readings, on average"
    summary = f"{len(found.constants)} constituents, and a mean level of {found.mean_m:.3f} m above {datum}."
    click.echo(
        f"{summary}\nThe allowance for the tide's error, exceeded 1 % of the time, is {allowance}.",
        err=str(destination) == "-",
    )


def write_whole(path: Path, data: bytes) -> None:
    """Writes the whole file or nothing, because a port may be using the file that it replaces."""
    if str(path) == "-":
        click.echo(data, nl=False)
        return
    try:
        if path.exists() and not path.is_file():  # such as a pipe
            path.write_bytes(data)
            return
        target = path.resolve()
        with TemporaryDirectory(dir=target.parent) as folder:
            draft = Path(folder, target.name)
            draft.write_bytes(data)
            draft.replace(target)
    except OSError as error:
        raise invalid("output", f"{path} cannot be written: {error.strerror}.") from None
