"""Wind and current as a moving ship meets them."""

import numpy as np

from service.allowances.elementary import RADIANS_PER_DEGREE, Array, Real
from service.allowances.heel import oblique_wind_factor
from service.sea.series import Sample
from service.spot.conditions import Wind


def resolved(speed: Array, bearing_deg: Array, heading_deg: Array) -> tuple[Array, Array]:
    """A vector's parts along a heading and across it; all across where its bearing is not known."""
    # By the angle-sum identity, so that the sines are taken per time and per stretch, not per pair of them.
    bearing, heading = bearing_deg * RADIANS_PER_DEGREE, heading_deg * RADIANS_PER_DEGREE
    north, east, ahead_north, ahead_east = (
        speed * np.cos(bearing),
        speed * np.sin(bearing),
        np.cos(heading),
        np.sin(heading),
    )
    along, across = north * ahead_north + east * ahead_east, east * ahead_north - north * ahead_east
    if (unknown := np.isnan(bearing)).any():
        return np.where(unknown, 0.0, along), np.where(unknown, speed, across)
    return along, across


def speed_over_ground_m_s(speed_m_s: Array, along_m_s: Array, across_m_s: Real) -> Array:
    """She steers up into the cross current to stay on the line."""
    over_ground_m_s: Array = np.sqrt(np.maximum(speed_m_s**2 - across_m_s**2, 0)) + along_m_s
    return over_ground_m_s


def apparent_wind(true: Sample, heading_deg: Array, over_ground_m_s: Array) -> Wind:
    speed_m_s, from_deg = true.columns["speed_m_s"], true.columns["from_deg"]
    ahead_m_s, abeam_m_s = resolved(speed_m_s, from_deg, heading_deg)
    ahead_m_s = ahead_m_s + over_ground_m_s
    wind = Wind(np.sqrt(ahead_m_s**2 + abeam_m_s**2), np.arctan2(abeam_m_s, ahead_m_s) / RADIANS_PER_DEGREE)
    if not (unknown := np.isnan(from_deg)).any():
        return wind
    # With her own speed added, the worst wind is forward of the beam: try the bow sector, and take the strongest.
    worst = np.zeros(np.shape(wind.speed_m_s))
    for angle in np.radians(np.arange(20, 91, 5)):
        ahead_m_s, abeam_m_s = speed_m_s * np.cos(angle) + np.abs(over_ground_m_s), speed_m_s * np.sin(angle)
        factor = oblique_wind_factor(np.arctan2(abeam_m_s, ahead_m_s) / RADIANS_PER_DEGREE)
        worst = np.maximum(worst, (ahead_m_s**2 + abeam_m_s**2) * factor)
    return Wind(np.where(unknown, np.sqrt(worst), wind.speed_m_s), np.where(unknown, 90.0, wind.angle_deg))
