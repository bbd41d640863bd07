"""--water-level: a file of heights of tide, for a command that runs without an upload."""

from collections.abc import Callable
from dataclasses import fields
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple

import click

from service.cli import options, output
from service.desk.series.uploads import checked
from service.formats.series.reader import SeriesOptions, read_series
from service.passage.port import Port
from service.schemas.replies.common import warnings_of
from service.sea.series import WATER_LEVEL, Series


class LevelsFile(NamedTuple):
    path: Path
    stated: dict[str, Any]

    def read(self, port: Port) -> dict[str, Series]:
        """The `forecast`, and any `observed` readings that correct it for the same times and for later times."""
        reading = SeriesOptions(**self.stated, gauge=port.gauge(None))
        file = read_series(WATER_LEVEL, options.content(self.path), reading)
        output.print_warnings(warnings_of(file.notices), err=True)
        parts = {"forecast": file.series}
        if file.observed and file.predicted and file.predicted.time_s[0] <= file.observed.time_s[-1]:
            parts = {"forecast": file.predicted, "observed": file.observed}
        return {key: checked(WATER_LEVEL, file, each) for key, each in parts.items()}


def water_level_options(command: Callable[..., None]) -> Callable[..., None]:
    """The command gets the file and the options for reading it as one argument, `levels`, which may be None."""

    @wraps(command)
    def with_levels(water_level: Path | None, **given: Any) -> None:
        stated = {each.name: given.pop(each.name) for each in fields(SeriesOptions) if each.name in given}
        if not water_level and (stray := [name for name, value in stated.items() if value is not None]):
            raise click.UsageError(f"--{stray[0].replace('_', '-')} applies only to the file of --water-level.")
        command(levels=LevelsFile(water_level, stated) if water_level else None, **given)

    return click.option(
        "--water-level",
        type=options.FILE,
        help="A file of heights of tide at the port's first tide gauge. It is read with that gauge's unit, time zone "
        "and datum, or with the options from --tz to --datum. A column of readings corrects a column of predictions.",
    )(options.series_file_options(WATER_LEVEL)(with_levels))
