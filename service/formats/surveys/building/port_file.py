"""The port file that goes with a new grid, and what its reader should know before trusting it."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from service.allowances.squat import OPEN_WATER, Channel
from service.errors import UnreadableError
from service.formats.routes.port_entries import LEAST_CROSS_TRACK_M, OF_THE_PORT, closing_lines, quoted, route_lines
from service.formats.routes.reader import RouteFile
from service.formats.surveys.building.sections import TOE_M, Corridor, corridor_of, proposed_channel
from service.formats.surveys.least_depths import least_depths
from service.formats.surveys.rasters import SurveyFile, leg_segments
from service.formats.tables.headings import plain_words
from service.passage.swept_path.lanes import USUAL_HULL, half_width_m
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.lattice import Line, Position
from ship_models.findings import Notice


class BuildOptions(NamedTuple):
    """What the port's builder asks for."""

    port_id: str
    chart_datum: str
    keep_m: float
    speed_kn: float | None = None
    cross_track_m: float | None = None
    siltation_m_per_year: float | None = None


class LegProposal(NamedTuple):
    name: str
    channel: Channel
    half_width_m: float
    corridor: Corridor


def lines_of(route: RouteFile) -> list[Line]:
    return list(pairwise(Position(point.lat, point.lon) for point in route.waypoints))


def proposals(grid: DepthGrid, route: RouteFile, order: BuildOptions) -> list[LegProposal]:
    legs = []
    for (start, end), leg in zip(pairwise(route.waypoints), leg_segments(grid.lattice, lines_of(route)), strict=True):
        channel = proposed_channel(grid, leg, order.keep_m)
        half_m = half_width_m(channel, USUAL_HULL.beam_m / 2, order.cross_track_m)
        legs.append(LegProposal(f"{start.name} to {end.name}", channel, half_m, corridor_of(grid, leg, half_m)))
    surveyed = [leg.corridor for leg in legs if leg.corridor.least]
    if not surveyed:
        raise UnreadableError("No survey has a depth in the route's corridor.")
    if all(corridor.is_dry for corridor in surveyed):
        raise UnreadableError("The route would lie on dry land. Check --positive, --datum-offset-m and the route.")
    return legs


def findings(legs: Sequence[LegProposal]) -> Iterator[Notice]:
    for name, _, _, corridor in legs:
        if corridor.no_data_share:
            message = (
                f"{name}: {math.ceil(corridor.no_data_share * 100)} % of the corridor has no depth, so no plan over "
                "it can be GO. Add a survey, or give the leg a maintained_depth_m."
            )
            yield Notice("survey_has_gaps", message)
        if corridor.least and _is_fouled(corridor):
            message = (
                f"{name}: plans will use a depth of {corridor.least.depth_m:.2f} m for a large ship, although the "
                f"route itself has {corridor.axis_depth_m:.2f} m. The seabed rises {corridor.clear_m:.0f} m from "
                "the route."
            )
            yield Notice("survey_shoal_in_corridor", message)
    if clear_m := [leg.corridor.clear_m for leg in legs if _is_fouled(leg.corridor)]:
        beam_m = USUAL_HULL.beam_m
        room_m = math.floor(min(clear_m) - 0.5 - beam_m / 2)
        remedy = (
            f"if ships do keep so close to the route, set cross_track_m = {room_m} under [survey] in the port file. "
            f"That keeps a ship with a beam of {beam_m:g} m clear of them"
            if room_m >= LEAST_CROSS_TRACK_M
            else f"accept only narrower ships. The route is too near them for a ship with a beam of {beam_m:g} m"
        )
        message = f"Those shoals now limit the draught of the whole port. Move the route away from them. Or, {remedy}."
        yield Notice("survey_shoal_in_corridor", message)


def interpolated(name: str, survey: SurveyFile, lines: Sequence[Line], legs: Sequence[LegProposal]) -> Iterator[Notice]:
    """The share of each corridor that a survey itself marks as interpolated."""
    if survey.spots or not any(raster.coverage for raster in survey.rasters):
        return
    for line, leg in zip(lines, legs, strict=True):
        if share := least_depths(survey, [line], leg.half_width_m, lambda _: None)[0].interpolated_share:
            message = f"{name} marks {math.ceil(share * 100)} % of the corridor as interpolated, and not measured."
            yield Notice("survey_interpolated", f"{leg.name}: {message}")


def _is_fouled(corridor: Corridor) -> bool:
    return corridor.least is not None and corridor.least.depth_m < corridor.axis_depth_m - TOE_M


def port_text(order: BuildOptions, grid: DepthGrid, routes: Sequence[tuple[RouteFile, list[LegProposal]]]) -> str:
    lines = [
        f"# Built from {', '.join(source.name for source in grid.sources)}. See docs/reference/port-file.md.",
        f"# Fill in what is commented out, then run `keelroom port check {order.port_id}`.",
        "# The keys under a leg's `proposed` came from the survey. Check the channel, then remove its keys there.",
        "# Keep depth_m in that list. Otherwise depth_m is used wherever it is shallower than the survey.",
        f"id = {quoted(order.port_id)}",
        f"chart_datum = {quoted(grid.datum)}",
        *OF_THE_PORT,
        "",
        "[survey]",
        f"grid = {quoted(f'{order.port_id}.grid')}",
        _setting("cross_track_m", order.cross_track_m, "if left out, a ship may be anywhere in the channel"),
        _setting(
            "siltation_m_per_year", order.siltation_m_per_year, "if left out, the seabed stays as it was surveyed"
        ),
    ]
    taken: list[str] = []
    for route, legs in routes:
        route_id = re.sub("[^a-z0-9]+", "-", plain_words(route.name))[:60].strip("-") or "inbound"
        taken.append(f"{route_id}-{len(taken) + 1}" if route_id in taken else route_id)
        lines += route_lines(route, taken[-1])
        least_m = min(leg.corridor.least.depth_m for leg in legs if leg.corridor.least)
        for leg, speed_kn in zip(legs, route.speeds_kn[1:], strict=True):
            lines += ["", *_leg(leg, order.speed_kn or speed_kn or 0.0, least_m)]
    return "\n".join([*lines, *closing_lines(grid.datum)]) + "\n"


def _leg(leg: LegProposal, speed_kn: float, otherwise_m: float) -> Iterator[str]:
    yield f"[[routes.legs]]  # {leg.name}"
    if least := leg.corridor.least:
        place = f"{least.position.lat:.6f}, {least.position.lon:.6f}"
        yield f"depth_m = {max(least.depth_m, -20):.2f}  # the least within {leg.half_width_m:.0f} m, at {place}"
    else:
        yield f"depth_m = {max(otherwise_m, -20):.2f}  # not surveyed: the least of the other legs"
    yield f"speed_kn = {speed_kn:g}"
    section = {} if leg.channel == OPEN_WATER else leg.channel._asdict()
    if section:
        yield f"channel = {{ {', '.join(f'{key} = {value:g}' for key, value in section.items())} }}"
    yield f"proposed = {json.dumps(['depth_m', *section])}"


def _setting(key: str, value: float | None, otherwise: str) -> str:
    return f"# {key} =  # {otherwise}" if value is None else f"{key} = {value:g}"
