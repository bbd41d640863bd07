"""`keelroom survey`: depths from a survey, and a port from surveys and a route."""

import importlib.util
import math
import re
import shlex
import time
from collections.abc import Callable, Sequence
from datetime import UTC, date, datetime
from itertools import pairwise
from pathlib import Path
from typing import Any

import click

from service.cli import options
from service.cli.output import down, print_json, print_table, print_warnings
from service.errors import UnavailableError
from service.formats.routes.port_entries import bend_notices
from service.formats.routes.reader import read_route
from service.formats.surveys.statements import SurveyOptions
from service.formats.units import DEPTH_UNITS_M
from service.schemas.fields import Identifier
from service.schemas.replies.common import closing, fixed, warnings_of
from ship_models.findings import invalid

_EXTRA = ("h5py", "pyproj", "rasterio")
_QUIET_S = 2.0
_PROGRESS_STEPS = 5
_SURVEY = click.Path(path_type=Path, dir_okay=False)


class _Number(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(number := super().convert(value, param, ctx)):
            self.fail("This must be a number.", param, ctx)
        return number


def _day_s(text: str) -> float:
    day = date.fromisoformat(text)
    if day > datetime.now(UTC).date():
        raise ValueError(f"{text} is in the future")
    return datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()


def _statement(flag: str, name: str, kind: Any, metavar: str, about: str) -> Callable[[Any], Any]:
    """An option whose value is for every survey that does not state its own, or as FILE=VALUE for one."""

    def read(ctx: click.Context, param: click.Parameter, words: Sequence[str]) -> list[tuple[str, Any]]:
        pairs = [("", word) if word.startswith("+") else word.rpartition("=")[::2] for word in words]
        if flag in options.COLUMN_OPTIONS:  # their values hold = too, so a file is told by the dot in its name
            found = [re.fullmatch(r"(?s)(?:([^=|]*\.[A-Za-z]\w*)=)?(.*)", word) for word in words]
            pairs = [(each[1] or "", each[2]) for each in found if each]
            pairs = [(file, "|".join(text for other, text in pairs if other == file)) for file, _ in pairs]
        return [(file, click.types.convert_type(kind).convert(text, param, ctx)) for file, text in pairs]

    return click.option(flag, name, multiple=True, metavar=f"[FILE=]{metavar}", callback=read, help=about)


def _reading_options(command: Any) -> Any:
    for option in (
        *(_statement(flag, flag[2:].replace("-", "_"), str, *words) for flag, words in options.COLUMN_OPTIONS.items()),
        _statement(
            "--reach-m",
            "reach_m",
            _Number(0, 100),
            "M",
            "For an XYZ file: how far around a sounding its depth is used, in metres.  [default: 25]",
        ),
        _statement(
            "--origin",
            "origin",
            click.Choice(["centre", "corner"]),
            "centre|corner",
            "For an S-102 file: whether the grid's origin is the centre of a cell, as the standard says, or its "
            "corner. If the file's own bounds suggest the corner, the default is the shallower depth of the two.",
        ),
        _statement(
            "--unit", "unit", click.Choice(list(DEPTH_UNITS_M)), "|".join(DEPTH_UNITS_M), "The unit of the depths."
        ),
        _statement(
            "--positive",
            "positive",
            click.Choice(["down", "up"]),
            "down|up",
            "Give down if the values are depths, and up if they are heights.",
        ),
        _statement(
            "--crs",
            "crs",
            str,
            "CODE",
            "The coordinate system, such as EPSG:32617. For a system in feet, check which foot it uses: the wrong "
            "one can move a sounding by 4 m.",
        ),
    ):
        command = option(command)
    return command


def _stated(paths: Sequence[Path], given: dict[str, list[tuple[str, Any]]]) -> list[tuple[Path, SurveyOptions]]:
    names = [name for path in paths for name in (path.name, str(path))]
    if strays := [file for pairs in given.values() for file, _ in pairs if file and file not in names]:
        raise invalid(
            strays[0], f"An option names this file, but the surveys are: {', '.join(path.name for path in paths)}."
        )
    surveys = []
    for path in paths:
        own = {key: value for key, pairs in given.items() for file, value in pairs if file in (path.name, str(path))}
        shared = {key: value for key, pairs in given.items() for file, value in pairs if not file}
        surveys.append((path, SurveyOptions(**shared | own, overriding=frozenset(own), alone=len(paths) == 1)))
    return surveys


def _stage(words: str, is_large: bool) -> Callable[[float], None]:
    """Shows progress, except for a small job that ends quickly."""
    started_s, shown = time.monotonic(), -1

    def show(share: float) -> None:
        nonlocal shown
        step = math.floor(share * _PROGRESS_STEPS + 1e-9)
        if step > shown and (is_large or time.monotonic() - started_s > _QUIET_S):
            shown = step
            click.echo(f"{words}: {share:.0%}", err=True)

    return show


def _share(share: float) -> float:
    return math.ceil(round(share * 1e4, 6)) / 1e4


def _need_the_extra() -> None:
    if missing := [name for name in _EXTRA if importlib.util.find_spec(name) is None]:
        raise UnavailableError(f"Reading surveys needs {', '.join(missing)}. Run: pip install 'keelroom[surveys]'")


@click.group()
def survey() -> None:
    """Take depths from surveys in S-102, BAG, GeoTIFF or XYZ.

    These commands need an extra: pip install 'keelroom[surveys]'
    """


@survey.command()
@click.argument("file", metavar="SURVEY", type=_SURVEY)
@click.option("--route", type=options.FILE, required=True, help="The route, in RTZ, RTZP or GPX.")
@click.option(
    "--half-width-m",
    type=_Number(0, 5000),
    required=True,
    help="How far to each side of the route to look, in metres. This corridor has round ends.",
)
@_reading_options
@click.option("--json", "as_json", is_flag=True, help="Print the legs as JSON.")
def depths(file: Path, route: Path, half_width_m: float, as_json: bool, **given: Any) -> None:
    """Print the least depth on each leg of a route.

    SURVEY is an S-102, BAG, GeoTIFF or XYZ file. It may be gzipped, or alone in a zip file. The depths are below the
    survey's own datum, and no allowance is taken off.

    An option supplies what the survey does not state. Written as FILE=VALUE, the option overrides what that file
    states. The fields of --column are x, y and depth.
    """
    _need_the_extra()
    from service.desk.surveys import depths_along

    found = read_route(options.content(route))
    result = depths_along(*_stated([file], given)[0], found, half_width_m, _stage)
    legs: list[dict[str, Any]] = [
        {
            "least_depth_m": leg.least and fixed(leg.least.depth_m),
            "lat": leg.least and round(leg.least.position.lat, 6),
            "lon": leg.least and round(leg.least.position.lon, 6),
            "no_data_share": _share(leg.no_data_share),
        }
        | ({"interpolated_share": _share(leg.interpolated_share)} if leg.interpolated_share else {})
        for leg in result.legs
    ]
    if as_json:
        print_json({"legs": legs} | ({"datum": result.datum} if result.datum else {}) | closing(result.notices))
        return
    click.echo(f"Depths below {result.datum or 'the datum of the survey'}, within {half_width_m:g} m of the route:")
    shares = {"no_data_share": "No data"}
    if any(leg.interpolated_share for leg in result.legs):
        shares["interpolated_share"] = "Interpolated"
    rows = [
        (
            f"{start.name} to {end.name}",
            "none" if leg["lat"] is None else down(leg["least_depth_m"]),
            "" if leg["lat"] is None else f"{leg['lat']:.6f}, {leg['lon']:.6f}",
            *(f"{math.ceil(leg.get(key, 0) * 1000 - 1e-9) / 10:g} %" for key in shares),
        )
        for (start, end), leg in zip(pairwise(found.waypoints), legs, strict=True)
    ]
    print_table(("Leg", "Least depth, m", "At", *shares.values()), rows)
    print_warnings(warnings_of(result.notices))


@survey.command()
@click.argument("files", metavar="SURVEY...", type=_SURVEY, nargs=-1, required=True)
@click.option(
    "--route",
    "routes",
    type=options.FILE,
    multiple=True,
    required=True,
    help="A route of the port, in RTZ, RTZP or GPX. Repeat the option for each further route.",
)
@click.option("--id", "port_id", required=True, help="The id of the port. The command writes ID.toml and ID.grid.")
@click.option(
    "--chart-datum",
    required=True,
    help="The datum of the port's charts and heights of tide, such as LAT or MLLW. Each survey must be on this "
    "datum, or have --datum-offset-m.",
)
@click.option(
    "--speed-kn",
    type=_Number(0.5, 40),
    help="The speed on every leg, in knots.  [default: the highest speeds that the route file gives]",
)
@click.option(
    "--cross-track-m",
    type=_Number(0, 1000),
    help="The cross-track allowance to each side of the ship, in metres.  [default: the ship may be anywhere in the "
    "channel]",
)
@click.option(
    "--siltation-m-per-year",
    type=_Number(0, 10),
    help="How fast the seabed rises, in metres a year, counted from the date of the survey.",
)
@click.option(
    "--keep-m",
    type=_Number(300, 2000),
    default=500,
    help="How far the depth grid reaches to each side of a route, in metres.  [default: 500]",
)
@click.option(
    "--output",
    type=click.Path(path_type=Path, file_okay=False),
    default=".",
    help="The folder to write both files to.  [default: the current folder]",
)
@click.option(
    "--grid-only",
    is_flag=True,
    help="After a new survey: replace the depth grid, and leave the port file as it is. Give all the surveys and "
    "routes again, and then reload the server.",
)
@_reading_options
@_statement("--datum", "datum", str, "NAME", "The datum that the survey's depths are below.")
@_statement(
    "--datum-offset-m",
    "datum_offset_m",
    _Number(-5000, 5000),
    "M",
    "Metres to add to the depths, to refer them to chart datum. The offset is negative if chart datum is the lower "
    "datum.",
)
@_statement(
    "--surveyed",
    "surveyed_s",
    _day_s,
    "DATE",
    "The date of the survey, such as 2026-06-16. Where surveys overlap, the newest is used.",
)
@_statement(
    "--coverage",
    "coverage",
    click.Choice(["full", "partial"]),
    "full|partial",
    "Give full if the survey searched the whole seabed, and partial for a grid that was filled in between survey "
    "lines.",
)
@_statement(
    "--uncertainty-m",
    "uncertainty_m",
    _Number(0.01, 5),
    "M",
    "The uncertainty of the depths, in metres, at 95 % confidence.",
)
def build(files: Sequence[Path], routes: Sequence[Path], output: Path, grid_only: bool, **given: Any) -> None:
    """Write a port file and its depth grid from surveys and routes.

    Each SURVEY is an S-102, BAG, GeoTIFF or XYZ file. It may be gzipped, or alone in a zip file. The width and the
    banks of each leg's channel are proposed from cross-sections of the survey.

    An option that shows [FILE=] applies to every survey that does not state the value itself. Written as FILE=VALUE,
    it applies to that file only, and overrides what the file states. The fields of --column are x, y and depth.
    """
    _need_the_extra()
    from service.desk.surveys import build_port
    from service.formats.surveys.building.port_file import BuildOptions

    order = BuildOptions(**{key: given.pop(key) for key in BuildOptions._fields})
    if not re.fullmatch(Identifier.PATTERN, order.port_id):
        raise invalid("--id", "An id is made of letters, digits, '-', '_' and '.'.")
    port_path, grid_path = output / f"{order.port_id}.toml", output / f"{order.port_id}.grid"
    if port_path.exists() and not grid_only:
        raise invalid(
            str(port_path), "This file exists already. Remove it, or add --grid-only to replace only the depth grid."
        )
    if grid_only and (order.cross_track_m, order.siltation_m_per_year) != (None, None):
        raise invalid(
            "--grid-only",
            f"This option does not change {port_path}. Set the cross-track allowance and the siltation in that file.",
        )
    order = order._replace(speed_kn=1.0) if grid_only else order
    found = [read_route(options.content(each)) for each in routes]
    built = build_port(_stated(files, given), found, order, _stage)
    written = {grid_path: built.grid_file} | ({} if grid_only else {port_path: built.port_file.encode()})
    for path, content in written.items():
        _write(path, content)
    size = f"{len(built.grid.keys):,} cells of {built.grid.lattice.cell_m:.3g} m, {len(built.grid_file) / 1000:.0f} kB"
    click.echo(
        f"Wrote {' and '.join(map(str, written))}: {size}. These channel dimensions are proposals, so check them:"
    )
    rows = [
        (
            leg.name,
            *([f"{each:g}" for each in leg.channel] if math.isfinite(leg.channel.width_m) else ["open water", "", ""]),
            f"{leg.half_width_m:.0f}",
            down(least.depth_m) if (least := leg.corridor.least) else "none",
            f"{least.position.lat:.6f}, {least.position.lon:.6f}" if least else "",
        )
        for leg in built.legs
    ]
    print_table(
        ("Leg", "Width, m", "Slope", "Trench height, m", "Half-width searched, m", "Least depth, m", "At"), rows
    )
    bends = [] if grid_only else [notice for route in found for notice in bend_notices(route)]
    print_warnings(warnings_of([*built.notices, *bends]))
    first = "" if grid_only else f"fill in {port_path}, then "
    folder = shlex.quote(str(output))
    click.echo(f"Next: {first}run KEELROOM_PORTS_DIR={folder} keelroom port check {order.port_id}")


def _write(path: Path, content: bytes) -> None:
    """Writes the whole file or nothing, because a server may be reading the folder."""
    partial = path.with_name(f"{path.name}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial.write_bytes(content)
        partial.replace(path)
    except OSError as error:
        raise invalid(str(path), f"This cannot be written: {error.strerror}.") from None
