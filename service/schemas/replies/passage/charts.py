"""What a page needs to draw a route's depths."""

import base64
import math
import zlib
from typing import Literal, NotRequired, TypedDict

import numpy as np

from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.passage.seabed.area import ChartArea, area_of
from service.passage.seabed.bottom import CHARTED, SILTED
from service.passage.seabed.notices import survey_notices
from service.passage.swept_path.lanes import USUAL_HULL
from service.passage.swept_path.path import swept_water
from service.schemas.replies.common import Closing, closing, fixed
from service.schemas.replies.port.surveys import SurveyReply, survey_reply
from service.schemas.replies.terms import (
    DistanceOnRoute,
    Latitude,
    Longitude,
    PortId,
    RouteId,
    RouteLength,
    WaypointName,
)

TILE_CELLS = 64
DRAWN_HALF_WIDTH_M = 2000.0
NOT_DRAWN, NOT_SURVEYED = -32768, -32767


class ChartWaypointReply(TypedDict):
    """One waypoint of the route."""

    name: WaypointName
    lat: Latitude
    lon: Longitude
    distance_m: DistanceOnRoute


class ChartLegReply(TypedDict):
    """One leg of the route."""

    depth_m: float
    """The leg's depth in the port file, below chart datum."""
    width_m: NotRequired[float]
    """The channel's width at the bottom. It is left out for open water."""


class ChartTileReply(TypedDict):
    """One square tile of depths."""

    corners: list[list[float]]
    """Three corners, each as latitude and longitude in degrees: the start of the first row, the end of the first row,
    and the start of the row after the last.
    """
    cells: str
    """Three planes of little-endian 16-bit numbers, row by row, compressed with zlib and encoded as base64. The first
    is the signed depth in centimetres, where -32768 is outside the chart and -32767 is not surveyed. The second is the
    survey tolerance plus siltation, in centimetres. The third is the distance from the route's first waypoint, where
    65535 is the route's length.
    """


class ChartReply(Closing):
    """The depths along a route."""

    port: PortId
    route: RouteId
    length_m: RouteLength
    basis: Literal["survey", "made_up", "typed"]
    """Where the depths are from: a `survey`, a `made_up` seabed, or the depths that are `typed` in the port file."""
    survey: NotRequired[SurveyReply]
    waypoints: list[ChartWaypointReply]
    """The route's waypoints, in inward order."""
    legs: list[ChartLegReply]
    """The route's legs, in inward order."""
    tile_cells: int
    """The number of cells along each side of a tile."""
    tiles: list[ChartTileReply]
    """The depths along the route."""


def chart_reply(port: Port, route: Route, time_s: float) -> ChartReply:
    """The allowances include the siltation up to `time_s`."""
    fairway, survey = fairway_of(route), survey_reply(port)
    legs: list[ChartLegReply] = [
        {"depth_m": leg.depth_m, "width_m": float(leg.channel.width_m)}
        if math.isfinite(leg.channel.width_m)
        else {"depth_m": leg.depth_m}
        for leg in route.legs
    ]
    water = swept_water(fairway, USUAL_HULL, port.cross_track_m)
    end = closing(survey_notices(port, route))
    reply: ChartReply = {
        "port": port.id,
        "route": route.id,
        "length_m": fixed(fairway.length_m),
        "basis": "typed" if survey is None else "made_up" if survey["made_up"] else "survey",
        "waypoints": [
            {"name": point.name, "lat": point.lat, "lon": point.lon, "distance_m": fixed(distance_m)}
            for point, distance_m in zip(route.waypoints, fairway.waypoint_m, strict=True)
        ],
        "legs": legs,
        "tile_cells": TILE_CELLS,
        "tiles": _tiles(area_of(port, water, time_s, half_width_m=DRAWN_HALF_WIDTH_M), fairway.length_m),
        "warnings": end["warnings"],
        "version": end["version"],
    }
    if survey:
        reply["survey"] = survey
    return reply


def _tiles(area: ChartArea, length_m: float) -> list[ChartTileReply]:
    known = np.isfinite(area.depths[CHARTED])
    depth_m, silted_m = (np.where(known, area.depths[row], 0) for row in (CHARTED, SILTED))
    values = [
        np.where(known, np.floor(depth_m * 100 + 1e-6).clip(-32_000, 32_000), NOT_SURVEYED),
        np.ceil((depth_m - silted_m) * 100 - 1e-6).clip(0, 65_535),
        np.round(area.along_m / length_m * 65_535),
    ]
    left, low = area.column // TILE_CELLS, area.row // TILE_CELLS
    _, firsts, tile = np.unique(low * (np.ptp(left) + 1) + left, return_index=True, return_inverse=True)
    planes = np.zeros((len(firsts), 3, TILE_CELLS, TILE_CELLS), dtype="<i2")
    planes[:, 0] = NOT_DRAWN
    planes[tile, :, area.row % TILE_CELLS, area.column % TILE_CELLS] = np.array(values, dtype=np.int32).T
    columns, rows = left[firsts, None] + np.array([0.0, 1, 0]), low[firsts, None] + np.array([0.0, 0, 1])
    corners = np.stack(area.lattice.position(columns * TILE_CELLS, rows * TILE_CELLS), axis=-1).round(7).tolist()
    return [
        {"corners": places, "cells": base64.b64encode(zlib.compress(cells.tobytes())).decode()}
        for places, cells in zip(corners, planes, strict=True)
    ]
