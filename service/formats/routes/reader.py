"""Routes from RTZ 1.0 to 1.2, RTZP and GPX. Elements are matched by local name: real files use any namespace."""

import math
import re
from collections import Counter
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from service.errors import TooLargeError, UnreadableError
from service.formats.archives import is_zip, members
from service.formats.other_formats import format_of
from service.formats.text import decoded, guessed_encoding
from service.passage.port import Waypoint
from service.schemas.fields import UNPRINTABLE
from ship_models.findings import Notice
from ship_models.units import NAUTICAL_MILE_M

LARGEST_XML_BYTES = 4 * 2**20
MOST_WAYPOINTS = 10_000


class RouteFile(NamedTuple):
    name: str
    waypoints: list[Waypoint]
    speeds_kn: list[float | None]
    """On the leg that arrives at each waypoint: that of the schedule, else the highest that the file allows."""
    notices: list[Notice]
    format: str = "GPX"
    scheduled: frozenset[int] = frozenset()
    """The waypoints whose speed is the schedule's."""


def read_route(data: bytes) -> RouteFile:
    root = _parse(_unpacked(data) if is_zip(data) else data)
    readers = {"route": _rtz, "gpx": _gpx}
    if _name(root) not in readers:
        raise UnreadableError(f"This XML is a <{_name(root)[:40]}>, not an RTZ route or a GPX file.")
    route = readers[_name(root)](root)
    if any("\ufffd" in point.name for point in route.waypoints):
        message = "A waypoint's name has a byte that is not valid in the file's encoding. The byte is shown as �."
        route.notices.append(Notice("encoding_guessed", message))
    if len(route.waypoints) < 2:
        raise UnreadableError(f"A route needs at least two waypoints, and the file has {len(route.waypoints)}.")
    if len(route.waypoints) > MOST_WAYPOINTS:
        raise TooLargeError(f"The route has more than {MOST_WAYPOINTS:,} waypoints.")
    return route


def _unpacked(data: bytes) -> bytes:
    files = members(data)
    routes = [body for name, body in files.items() if name.lower().endswith(".rtz") and "__MACOSX" not in name]
    for ending, kind in (("workbook.xml", "an xlsx workbook"), (".kml", "KMZ")):
        if not routes and any(name.endswith(ending) for name in files):
            raise _not_a_route(kind)
    if len(routes) != 1:
        raise UnreadableError(f"An RTZP archive must hold one .rtz file, but this one holds {len(routes)}.")
    return routes[0]


def _not_a_route(kind: str) -> UnreadableError:
    return UnreadableError(
        f"This file is {kind}, which Keelroom cannot read as a route. Export the route as RTZ or GPX."
    )


def _parse(data: bytes) -> Element:
    if len(data) > LARGEST_XML_BYTES:
        raise TooLargeError(f"The route file is larger than {LARGEST_XML_BYTES // 2**20} MiB.")
    if (kind := format_of(data)) not in (None, "XML"):
        raise _not_a_route(str(kind))
    # A file that was saved again often still declares UTF-8, so only another declaration is believed.
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']((?:iso|windows|cp|latin)[\w-]*)""", data, re.IGNORECASE)
    encoding = declared[1].decode() if declared and guessed_encoding(data) else None  # or it was saved as Unicode since
    text = re.sub(r"^\s*<\?xml[^>]*>", "", decoded(data, encoding))
    if not text.strip():
        raise UnreadableError("The file is empty.")
    if not text.lstrip().startswith("<") and not re.search(r"<[\w:]*(gpx|route)\b", text):
        raise _not_a_route("a table (CSV)" if re.search(r"\d[,;\t|]|[,;\t|] ?-?\d", text) else "plain text")
    try:
        root: Element = fromstring(text)
    except DefusedXmlException:
        raise UnreadableError(
            "The XML declares entities, which are not allowed in a route file. Remove the declarations."
        ) from None
    except (ParseError, ValueError) as error:
        raise UnreadableError(f"This is not well-formed XML: {error}.") from None
    return root


def _name(element: Element) -> str:
    return element.tag.rpartition("}")[2].lower()


def _children(parent: Element | None, name: str) -> list[Element]:
    return [] if parent is None else [child for child in parent if _name(child) == name]


def _child(parent: Element | None, name: str) -> Element | None:
    return next(iter(_children(parent, name)), None)


def _attribute(name: str, *elements: Element | None) -> str:
    """From the first of the elements that has it."""
    return next((value for each in elements if each is not None and (value := each.get(name))), "")


def _label(text: str | None) -> str:
    return UNPRINTABLE.sub("", " ".join((text or "").split()))[:200]


def _number(text: str, what: str, limit: float) -> float:
    try:
        value = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        value = math.nan
    if not abs(value) <= limit:
        raise UnreadableError(f"{what} is {text[:40]!r}, not a number within ±{limit:g}.")
    return value


def _waypoint(number: int, name: str | None, position: Element | None, radius_nm: str = "") -> Waypoint:
    lat = _number(_attribute("lat", position), f"The latitude of waypoint {number}", 90)
    lon = _number(_attribute("lon", position), f"The longitude of waypoint {number}", 180)
    radius_m = _number(radius_nm or "0", f"The radius of waypoint {number}", 50) * NAUTICAL_MILE_M
    return Waypoint(_label(name) or f"WP {number}", lat, lon, round(radius_m, 1) if radius_m > 0 else None)


def _rtz(root: Element) -> RouteFile:
    listing = _child(root, "waypoints")
    default, elements = _child(listing, "defaultwaypoint"), _children(listing, "waypoint")
    if twins := [key for key, count in Counter(each.get("id") for each in elements).items() if key and count > 1]:
        raise UnreadableError(f"Two waypoints have the duplicate id {twins[0][:20]}. Give each waypoint its own id.")
    waypoints, speeds_kn, scheduled = [], [], _scheduled_speeds(root)
    for number, element in enumerate(elements, 1):
        waypoints.append(
            _waypoint(number, element.get("name"), _child(element, "position"), _attribute("radius", element, default))
        )
        legs = _child(element, "leg"), _child(default, "leg")
        speed = scheduled.get(element.get("id", "")) or _attribute("speedMax", *legs)
        speeds_kn.append(_number(speed, f"The speed of the leg to waypoint {number}", 100) if speed else None)
    name = _label(_attribute("routeName", _child(root, "routeinfo")))
    on_schedule = frozenset(index for index, each in enumerate(elements) if each.get("id") in scheduled)
    return RouteFile(name, waypoints, speeds_kn, [], "RTZ", on_schedule)


def _scheduled_speeds(root: Element) -> dict[str, str]:
    """By waypoint id, from the first schedule that has any."""
    return next(filter(None, map(_speeds_in, _children(_child(root, "schedules"), "schedule"))), {})


def _speeds_in(schedule: Element) -> dict[str, str]:
    """What was set by hand goes before what was calculated."""
    parts = (_child(schedule, "calculated"), _child(schedule, "manual"))
    # RTZ 1.0 spells it sheduleElement.
    elements = [
        each for part in parts for name in ("scheduleelement", "sheduleelement") for each in _children(part, name)
    ]
    speeds = ((each.get("waypointId", ""), each.get("speed", "")) for each in elements)
    return {key: speed for key, speed in speeds if key and speed.strip(" 0.,")}


def _gpx(root: Element) -> RouteFile:
    """Its first route; else its first track; else its loose waypoints."""
    candidates = [(route, _children(route, "rtept")) for route in _children(root, "rte")]
    for track in _children(root, "trk"):
        candidates.append((track, [point for part in _children(track, "trkseg") for point in _children(part, "trkpt")]))
    loose = next(iter(_children(root, "metadata")), root), _children(root, "wpt")
    candidates = [each for each in candidates if each[1]] or [loose]
    holder, points = candidates[0]
    waypoints = [_waypoint(number, _text_of(point, "name"), point) for number, point in enumerate(points, 1)]
    several = Notice("several_routes", f"The file holds {len(candidates)} routes and tracks; the first is used.")
    return RouteFile(
        _label(_text_of(holder, "name")), waypoints, [None] * len(points), [several] * (len(candidates) > 1)
    )


def _text_of(parent: Element, name: str) -> str | None:
    child = _child(parent, name)
    return None if child is None else child.text
