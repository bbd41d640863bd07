"""The lines that every new port file has. What only the port can know is commented out, with no value."""

import json
from collections.abc import Iterator

from service.formats.routes.reader import RouteFile
from service.passage.fairway import fairway_of
from service.passage.port import Route
from service.spot.conditions import Rules
from ship_models.findings import Notice

OF_THE_PORT = (
    '# time_zone = "UTC"  # for showing times, such as America/New_York',
    "# water_density_kg_m3 = 1025  # if left out, fresh water is assumed",
)
LEAST_CROSS_TRACK_M = 10
"""Assumption: no ship can be relied on to keep closer to its route, so a smaller allowance is never advised."""
_RULES = {
    "min_net_ukc_m": "the required net UKC, after every allowance",
    "min_gross_ratio": "the required gross UKC, as a share of the draught",
    "min_manoeuvring_m": "the required manoeuvrability margin",
    "min_manoeuvring_ratio": "the same margin, as a share of the draught",
    "siltation_m": "taken off every depth",
    "water_level_error_m": "taken off every height of tide, unless a tide file's own allowance is larger",
    "draught_error_m": "added to every draught",
}
_LIMITS = """
# [limits]  # a limit on the weather needs a forecast of it, or an assumed value
# max_loa_m =
# max_beam_m =
# max_fresh_water_draught_m =
# max_wind_kn =
# max_wave_height_m =
# max_cross_current_kn =
# min_visibility_m =
# daylight_only = true

# [[rule_sets]]  # stricter rules for some ships, or for the legs that have zone = "outer"
# name = "Gas carriers"
# types = ["lng_carrier"]
# zones = ["outer"]
# rules = { min_gross_ratio = 0.15 }

# [assumed]  # for the calendar, and for times with no forecast: give the worst in which ships still sail
# wind = { speed_kn = }
# waves = { height_m = , period_s = }
# current = { speed_kn = }
# visibility = { visibility_m = }
"""


def quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


def route_lines(route: RouteFile, route_id: str) -> Iterator[str]:
    """All of a route but its legs."""
    yield from ("", "[[routes]]", f"id = {quoted(route_id)}", "waypoints = [")
    lacking = _bends_without_a_radius(route)
    for index, point in enumerate(route.waypoints):
        is_bend = point.turn_radius_m and 0 < index < len(route.waypoints) - 1
        radius = f", turn_radius_m = {point.turn_radius_m}" if is_bend else ""
        hint = f"  # a bend of {lacking[index]:.0f} degrees: add turn_radius_m = " if index in lacking else ""
        yield f"  {{ name = {quoted(point.name)}, lat = {point.lat}, lon = {point.lon}{radius} }},{hint}".rstrip()
    yield from (
        "]",
        "# berth = { depth_m = }  # at the end of the route; if left out, the stay alongside is not checked",
    )


def closing_lines(chart_datum: str | None = None) -> Iterator[str]:
    """The rules, limits, assumed weather and gauge."""
    yield from ("", "# [rules]  # these are the defaults")
    yield from (f"# {key} = {getattr(Rules(), key):g}  # {about}" for key, about in _RULES.items())
    yield "# sounding_m =  # the survey tolerance; it replaces the uncertainty that a survey states"
    yield from _LIMITS.splitlines()
    yield from ("", "# [[gauges]]", '# id = "harbour"')
    yield f"# datum = {quoted(chart_datum) if chart_datum else ''}  # the datum of the gauge's readings and tide file"
    yield f"# datum_offset_m =  # added to those heights, to refer them to {chart_datum or 'chart datum'}; it may be 0"
    yield '# unit = "m"  # of the gauge\'s files, if they do not state one'
    yield '# time_zone = "UTC"  # of the gauge\'s files, if they state none, or only "local time"'
    yield '# tide = "tide.json"  # from `keelroom tide import` or `keelroom tide fit`'


def bend_notices(route: RouteFile) -> Iterator[Notice]:
    if bends := _bends_without_a_radius(route):
        named = ", ".join(f"{route.waypoints[index].name} ({swing_deg:.0f}°)" for index, swing_deg in bends.items())
        message = (
            f"The route gives no turn radius at {named}. The swept path must then include the corner itself, with the "
            "bow beyond the waypoint, which can close a narrow channel. Add turn_radius_m to each of these waypoints "
            "in the port file."
        )
        yield Notice("turn_radius_not_given", message, "turn_radius_m")


def _bends_without_a_radius(route: RouteFile) -> dict[int, float]:
    """The change of course in degrees, by waypoint."""
    bends = fairway_of(Route("", tuple(route.waypoints), ())).assumed_bends(1.0)
    return {bend.waypoint: abs(bend.swing_deg) for bend in bends}
