"""The start of a port file, from a route."""

import re
from itertools import pairwise

from service.formats.routes.port_entries import OF_THE_PORT, closing_lines, quoted, route_lines
from service.formats.routes.reader import RouteFile
from service.formats.tables.headings import plain_words


def port_skeleton(route: RouteFile, port_id: str) -> str:
    """A port file that is refused until its depths are filled in: a route file knows none."""
    lines = [
        "# Fill in each depth_m and speed_kn, and the values that are commented out. See docs/reference/port-file.md.",
        f"id = {quoted(port_id)}",
        f"name = {quoted(route.name or port_id)}",
        *OF_THE_PORT,
        *route_lines(route, re.sub("[^a-z0-9]+", "-", plain_words(route.name))[:64].strip("-") or "inbound"),
    ]
    for index, (start, end) in enumerate(pairwise(route.waypoints), 1):
        speed_kn, whose = (
            route.speeds_kn[index],
            "from the route's schedule" if index in route.scheduled else "the highest that the route allows",
        )
        speed = f"speed_kn = {speed_kn:g}  # {whose}" if speed_kn else "# speed_kn ="
        lines += ["", f"[[routes.legs]]  # {start.name} to {end.name}", "# depth_m =", speed]
    return "\n".join([*lines, *closing_lines()]) + "\n"
