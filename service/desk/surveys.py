"""What a hydrographer does with a survey. Only this needs the extra `surveys`, so it is imported late."""

import base64
import hashlib
import tomllib
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from service.errors import UnreadableError
from service.formats.routes.reader import RouteFile
from service.formats.surveys.building.merging import Layer, merged
from service.formats.surveys.building.port_file import (
    BuildOptions,
    LegProposal,
    findings,
    interpolated,
    lines_of,
    port_text,
    proposals,
)
from service.formats.surveys.least_depths import LegDepth, least_depths
from service.formats.surveys.opening import open_survey, whereabouts
from service.formats.surveys.rasters import Progress, SurveyFile
from service.formats.surveys.statements import SurveyOptions, datum_named
from service.passage.fairway import measure
from service.schemas.fields import UNPRINTABLE
from service.schemas.port.grid_file import MOST_SOURCES, grid_bytes
from service.schemas.port.ports import MOST_LEGS, PortSchema
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.lattice import Line
from ship_models.findings import Notice, invalid

LARGE_CELLS = 10_000_000
LONGEST_ROUTE_M = 500_000.0

Stages = Callable[[str, bool], Progress]
"""Gives the progress of a named stage, and is told whether that is known to be a large one."""


class RouteDepths(NamedTuple):
    legs: list[LegDepth]
    datum: str | None
    notices: list[Notice]


class BuiltPort(NamedTuple):
    grid: DepthGrid
    grid_file: bytes
    port_file: str
    legs: list[LegProposal]
    notices: list[Notice]


def depths_along(
    path: Path, stated: SurveyOptions, route: RouteFile, half_width_m: float, stages: Stages
) -> RouteDepths:
    lines = _lines([route])
    with ExitStack() as closing:
        survey = open_survey(path, stated, lines, half_width_m, stages(f"Reading {path.name}", False), closing)
        legs = least_depths(survey, lines, half_width_m, stages("Searching the corridor", _is_large(survey)))
    if not any(leg.least for leg in legs):
        place = whereabouts(survey.rasters[0])
        raise UnreadableError(f"{path.name} has no depth within {half_width_m:g} m of the route. It is near {place}.")
    notices = [*route.notices, *survey.notices]
    if any(leg.dry_share > 0.5 for leg in legs):
        message = "Most of a leg's seabed is above the datum. If the leg is under water, set the sign with --positive."
        notices.append(Notice("survey_mostly_dry", message))
    datums = list(dict.fromkeys(raster.datum or "an unstated datum" for raster in survey.rasters))
    if len(datums) > 1:
        message = f"The file's grids are on {' and '.join(datums)}, and each depth is on that of its own grid."
        notices.append(Notice("survey_datums_differ", message))
    return RouteDepths(legs, survey.rasters[0].datum if len(datums) == 1 else None, notices)


def build_port(
    surveys: Sequence[tuple[Path, SurveyOptions]], routes: Sequence[RouteFile], order: BuildOptions, stages: Stages
) -> BuiltPort:
    lines, chart_datum = _lines(routes), datum_named(order.chart_datum)
    if chart_datum is None:
        raise invalid("--chart-datum", "Name the datum of the port's charts and tides, such as LAT or MLLW.")
    if len(surveys) > MOST_SOURCES:
        raise invalid("", f"These are {len(surveys)} surveys; the limit is {MOST_SOURCES}.")
    if order.speed_kn is None and not all(speed for route in routes for speed in route.speeds_kn[1:]):
        raise invalid("--speed-kn", "The route does not give each leg a speed. Give one, and adjust the legs later.")
    with ExitStack() as closing:
        layers = []
        for path, stated in surveys:
            survey = open_survey(path, stated, lines, order.keep_m, stages(f"Reading {path.name}", False), closing)
            with path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
            name = UNPRINTABLE.sub(" ", path.name)[:200]
            layers.append(Layer(name, digest, survey, stated))
        progress = stages("Building the grid", any(_is_large(layer.survey) for layer in layers))
        grid, notices = merged(layers, lines, chart_datum, order.keep_m, progress)
        proposed = [(route, proposals(grid, route, order)) for route in routes]
        legs = [leg for _, each in proposed for leg in each]
        notices += [notice for layer in layers for notice in interpolated(layer.name, layer.survey, lines, legs)]
    notices = [
        *(notice for route in routes for notice in route.notices),
        *(notice for layer in layers for notice in layer.survey.notices),
        *notices,
        *findings(legs),
    ]
    built = BuiltPort(grid, grid_bytes(grid), port_text(order, grid, proposed), legs, notices)
    _check_as_the_server_will(built, order)
    return built


def _check_as_the_server_will(built: BuiltPort, order: BuildOptions) -> None:
    if order.siltation_m_per_year and not built.grid.is_dated:
        raise invalid("--surveyed", "Siltation counts from the day of the survey, which the file does not state.")
    document = tomllib.loads(built.port_file)
    document["survey"]["grid"] = base64.b64encode(built.grid_file).decode()
    PortSchema().read(document)


def _lines(routes: Sequence[RouteFile]) -> list[Line]:
    lines = [line for route in routes for line in lines_of(route)]
    lengths_m = [measure(*start, *end)[0] for start, end in lines[: 5 * MOST_LEGS + 1]]
    if len(lines) > 5 * MOST_LEGS or sum(lengths_m) > LONGEST_ROUTE_M:
        raise invalid("--route", f"The limit is {5 * MOST_LEGS:,} legs and {LONGEST_ROUTE_M / 1000:g} km in all.")
    if min(lengths_m) < 1:
        raise invalid("--route", f"Leg {lengths_m.index(min(lengths_m)) + 1} starts and ends in the same place.")
    return lines


def _is_large(survey: SurveyFile) -> bool:
    return not survey.spots and sum(raster.columns * raster.rows for raster in survey.rasters) > LARGE_CELLS
