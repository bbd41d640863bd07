"""Wind, waves and current as a moving ship meets them."""

import numpy as np

from service.allowances.elementary import RADIANS_PER_DEGREE, Array, Real
from service.allowances.heel import oblique_wind_factor
from service.allowances.waves import WORST_ANGLE
from service.passage.fairway import signed_angle
from service.sea.measured import VEER
from service.sea.series import Sample
from service.spot.conditions import Sea, Wind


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


def with_set(current: Sample, course_deg: Array, unstated_deg: float) -> Sample:
    """The current, setting at this angle to her course wherever its direction is not known."""
    to_deg = current.columns["to_deg"]
    if not (unknown := np.isnan(to_deg)).any():
        return current
    return Sample(current.known, {**current.columns, "to_deg": np.where(unknown, course_deg + unstated_deg, to_deg)})


def veered(sample: Sample, share: float) -> Sample:
    """With each direction this share of the way to the one that was read."""
    columns = sample.columns
    turned = {
        name: columns[name] + share * columns[veer] for name, veer in VEER.items() if {name, veer} <= columns.keys()
    }
    return Sample(sample.known, {**columns, **turned})


def sea_met(waves: Sample, heading_deg: Array, swing_deg: Array, factor: Array) -> Sea:
    def train(prefix: str) -> Sea:
        angle_deg = np.abs(signed_angle(waves.columns.get(f"{prefix}from_deg", np.nan) - heading_deg))
        height_m, period_s = waves.columns[f"{prefix}height_m"], np.maximum(waves.columns[f"{prefix}period_s"], 1.0)
        sheltered_m = height_m if (factor == 1).all() else height_m * factor
        return Sea(sheltered_m, period_s, np.nan_to_num(angle_deg, nan=WORST_ANGLE), swing_deg)

    return train("")._replace(swell=train("swell_") if "swell_height_m" in waves.columns else None)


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
