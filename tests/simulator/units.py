"""Units, times and the plane on which the simulator works: metres east and north of one origin."""

from datetime import UTC, datetime

import numpy as np
from pyproj import Transformer

KNOT = 1852 / 3600
MINUTE, HOUR, YEAR = 60, 3600, 365.25 * 86_400
PLANE = "+proj=tmerc +lat_0=20 +lon_0=-40 +k=1 +datum=WGS84 +units=m"
"""Within 10 km of the origin, its north is true to 0.04° and its distances to 2 cm."""

to_lon_lat = Transformer.from_crs(PLANE, 4326, always_xy=True).transform
to_plane = Transformer.from_crs(4326, PLANE, always_xy=True).transform


def iso(time_s):
    return datetime.fromtimestamp(round(time_s), UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


def seconds(text):
    return datetime.fromisoformat(text).timestamp()


def ahead(bearing):
    """The unit vector along a bearing in radians."""
    return np.stack([np.sin(bearing), np.cos(bearing)], axis=-1)


def starboard(bearing):
    return ahead(bearing + np.pi / 2)


def bearing_of(vector):
    return np.arctan2(vector[..., 0], vector[..., 1])


def through_current(speed_m_s, course, current_m_s):
    """The speed that a ship makes good on this course, and the crab angle that holds it there."""
    crab = -np.arcsin(np.vecdot(current_m_s, starboard(course)) / speed_m_s)
    return speed_m_s * np.cos(crab) + np.vecdot(current_m_s, ahead(course)), crab


def signed(angle):
    """The same angle, between −π and π."""
    return (angle + np.pi) % (2 * np.pi) - np.pi
