"""Ports and their routes."""

from typing import NotRequired, TypedDict

from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.schemas.base import Document
from service.schemas.replies.common import Closing
from service.schemas.replies.port.feeds import FeedReply
from service.schemas.replies.port.series import HeldSeriesReply
from ship_models.units import KNOT_M_S


class WaypointReply(TypedDict):
    name: str
    lat: float
    lon: float
    distance_m: float
    abort: NotRequired[bool]


class RouteLegReply(TypedDict):
    speed_kn: float
    tugs: int


class RouteReply(TypedDict):
    id: str
    name: str
    length_m: float
    waypoints: list[WaypointReply]
    legs: list[RouteLegReply]
    has_berth: bool


class PortSummaryReply(TypedDict):
    id: str
    name: str
    time_zone: str
    illustration: bool
    note: NotRequired[str]
    gauges: list[str]
    stations: list[str]
    routes: list[RouteReply]


class PortListReply(Closing):
    ports: list[PortSummaryReply]


class PortDetailReply(PortSummaryReply, Closing):
    """`definition` is the port as its file has it."""

    definition: Document
    forecasts: list[HeldSeriesReply]
    observations: list[HeldSeriesReply]
    feeds: list[FeedReply]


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
