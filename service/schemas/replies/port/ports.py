"""Ports and their routes."""

from typing import NotRequired, TypedDict

from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.schemas.base import Document
from service.schemas.replies.common import Closing
from service.schemas.replies.port.feeds import FeedReply
from service.schemas.replies.port.series import HeldSeriesReply
from service.schemas.replies.terms import (
    DistanceOnRoute,
    Latitude,
    Longitude,
    PortId,
    RouteId,
    RouteLength,
    WaypointName,
)
from ship_models.units import KNOT_M_S


class WaypointReply(TypedDict):
    """One waypoint."""

    name: WaypointName
    lat: Latitude
    lon: Longitude
    distance_m: DistanceOnRoute
    abort: NotRequired[bool]
    """True at the abort point."""


class RouteLegReply(TypedDict):
    """One leg."""

    speed_kn: float
    """The port's usual speed on the leg, through the water."""
    tugs: int
    """The number of tugs on the leg."""


class RouteReply(TypedDict):
    """One route of the port."""

    id: RouteId
    name: str
    """The route's name."""
    length_m: RouteLength
    waypoints: list[WaypointReply]
    """The waypoints, in inward order."""
    legs: list[RouteLegReply]
    """The legs, in inward order."""
    has_berth: bool
    """Whether the route ends at a berth, so that the stay is assessed."""


class PortSummaryReply(TypedDict):
    """One port, with its routes."""

    id: PortId
    name: str
    """The port's name."""
    time_zone: str
    """The time zone in which pages and commands show times."""
    illustration: bool
    """True if the port is an illustration, and does not have the harbour master's rules."""
    note: NotRequired[str]
    """The port file's note."""
    gauges: list[str]
    """The ids of the tide gauges."""
    stations: list[str]
    """The ids of the weather stations."""
    routes: list[RouteReply]
    """The port's routes."""


class PortListReply(Closing):
    """The ports."""

    ports: list[PortSummaryReply]
    """The ports that the key may see."""


class PortDetailReply(PortSummaryReply, Closing):
    """One port, and the state of its data."""

    definition: Document
    """The port as its file has it."""
    forecasts: list[HeldSeriesReply]
    """The stored forecasts, with their age."""
    observations: list[HeldSeriesReply]
    """The stored series of readings, with their age."""
    feeds: list[FeedReply]
    """The state of the port's feeds."""


def port_summary(port: Port) -> PortSummaryReply:
    summary: PortSummaryReply = {
        "id": port.id,
        "name": port.name,
        "time_zone": port.time_zone,
        "illustration": port.illustration,
        "gauges": list(port.gauge_ids),
        "stations": list(port.stations),
        "routes": [_route(route) for route in port.routes],
    }
    if port.note:
        summary["note"] = port.note
    return summary


def _route(route: Route) -> RouteReply:
    fairway, waypoints = fairway_of(route), []
    for point, distance_m in zip(route.waypoints, fairway.waypoint_m.round(1).tolist(), strict=True):
        waypoint: WaypointReply = {"name": point.name, "lat": point.lat, "lon": point.lon, "distance_m": distance_m}
        if point.abort:
            waypoint["abort"] = True
        waypoints.append(waypoint)
    return {
        "id": route.id,
        "name": route.name or route.id,
        "length_m": round(fairway.length_m, 1),
        "waypoints": waypoints,
        "legs": [{"speed_kn": round(leg.speed_m_s / KNOT_M_S, 2), "tugs": len(leg.tugs)} for leg in route.legs],
        "has_berth": route.berth is not None,
    }
