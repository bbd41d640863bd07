"""Ports on made-up grids, laid out in metres east and north of one origin."""

import base64
from itertools import pairwise

import numpy as np
from geographiclib.geodesic import Geodesic

from service.schemas.port.grid_file import grid_bytes
from service.sea.bathymetry.grid import DepthGrid, Soundings, SurveySource
from service.sea.bathymetry.lattice import Lattice, Position

ORIGIN = Position(54.0, 14.0)
NORTH_M = Geodesic.WGS84.Inverse(54, 14, 54.01, 14)["s12"] * 100
EAST_M = Geodesic.WGS84.Inverse(54.005, 14, 54.005, 14.01)["s12"] * 100
"""In a degree."""


def place(east_m, north_m):
    return Position(ORIGIN.lat + north_m / NORTH_M, ORIGIN.lon + east_m / EAST_M)


def metres(lat, lon):
    return (lon - ORIGIN.lon) * EAST_M, (lat - ORIGIN.lat) * NORTH_M


def grid(depth_m, uncertainty_m=np.nan, surveyed_s=np.nan, cell_m=10, box=(-600, -600, 600, 3600)):
    """Each value is a number, or a function of the east and north of the cells' centres."""
    west, south, east, north = box
    columns, rows = (east - west) // cell_m, (north - south) // cell_m
    column, row = Lattice.fitting_points(columns, rows)
    lattice = Lattice.fitted(columns, rows, *place(west + column * cell_m, south + row * cell_m))
    keys = np.arange(columns * rows)
    x, y = west + (keys % columns + 0.5) * cell_m, south + (keys // columns + 0.5) * cell_m
    values = [(each(x, y) if callable(each) else each) + 0 * x for each in (depth_m, uncertainty_m, surveyed_s)]
    return DepthGrid.of(lattice, keys, Soundings(*values), "LAT", (SurveySource("test.xyz"),))


def patch(east_m, north_m, inside, outside):
    """One value in the cell of 10 m that has this south-west corner, and another elsewhere."""
    return lambda x, y: np.where((abs(x - east_m - 5) < 5) & (abs(y - north_m - 5) < 5), inside, outside)


def surveyed_port(depth_grid, track=((0, 0), (0, 3000)), leg=None, survey=None, radius_m=None, **port):
    waypoints = [place(*point)._asdict() for point in track]
    for waypoint in waypoints[1:-1] if radius_m else []:
        waypoint["turn_radius_m"] = radius_m
    legs = [{"depth_m": 10, "speed_kn": 6, "proposed": ["depth_m"]} | (leg or {}) for _ in pairwise(track)]
    return {
        "id": "test",
        "chart_datum": "LAT",
        "water_density_kg_m3": 1025,
        "survey": {"grid": base64.b64encode(grid_bytes(depth_grid)).decode()} | (survey or {}),
        "routes": [{"id": "in", "waypoints": waypoints, "legs": legs}],
        **port,
    }
