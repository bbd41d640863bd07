"""Wind, waves and current as a moving ship meets them."""

from typing import NamedTuple

import numpy as np

from service.allowances.elementary import RADIANS_PER_DEGREE, Array, Real, anywhere
from service.allowances.heel import oblique_wind_factor
from service.allowances.waves import WORST_ANGLE
from service.passage.fairway import signed_angle
from service.sea.measured import VEER, gusts_m_s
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


class Stream(NamedTuple):
    """The current against a course, with `across_m_s` to starboard. `crab_deg` turns the bow up into it."""

    along_m_s: Array
    across_m_s: Array
    crab_deg: Real = 0.0
    most_across_m_s: Real = 0.0
    most_crab_deg: Real = 0.0
    """The most on any course that the ship swings through."""


def stream_met(
    current: Sample, course_deg: Array, swing_deg: Array | None = None, speed_m_s: Array | None = None
) -> Stream:
    """Without a swing and a speed through the water, only its two parts."""
    rate_m_s = current.columns["speed_m_s"]
    along_m_s, across_m_s = resolved(rate_m_s, current.columns["to_deg"], course_deg)
    if swing_deg is None or speed_m_s is None:
        return Stream(along_m_s, across_m_s)
    most_m_s = _most_within(np.abs(across_m_s), np.abs(along_m_s), rate_m_s, swing_deg)
    crab_deg, most_deg = (
        np.arcsin(np.clip(each / np.maximum(speed_m_s, 1e-6), -1, 1)) / RADIANS_PER_DEGREE
        for each in (across_m_s, most_m_s)
    )
    return Stream(along_m_s, across_m_s, -crab_deg, most_m_s, most_deg)


def _most_within(part: Array, other_part: Array, size: Array, swing_deg: Array) -> Array:
    """The most that one part of a vector becomes while the axes turn this far either way."""
    if not swing_deg.any():
        return part
    swing = swing_deg * RADIANS_PER_DEGREE
    return np.where(
        (other_part <= size * np.sin(swing)) & (part > 0), size, part * np.cos(swing) + other_part * np.sin(swing)
    )


def with_set(current: Sample, course_deg: Array, unstated_deg: float) -> Sample:
    """The current, setting at this angle to the course wherever its direction is not known."""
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


def sea_met(waves: Sample, heading_deg: Real, swing_deg: Real, factor: Array) -> Sea:
    def train(prefix: str) -> Sea:
        angle_deg = np.abs(signed_angle(np.subtract(waves.columns.get(f"{prefix}from_deg", np.nan), heading_deg)))
        height_m, period_s = waves.columns[f"{prefix}height_m"], np.maximum(waves.columns[f"{prefix}period_s"], 1.0)
        sheltered_m = height_m if (factor == 1).all() else height_m * factor
        return Sea(sheltered_m, period_s, np.nan_to_num(angle_deg, nan=WORST_ANGLE), swing_deg)

    return train("")._replace(swell=train("swell_") if "swell_height_m" in waves.columns else None)


def speed_over_ground_m_s(speed_m_s: Array, along_m_s: Array, across_m_s: Real) -> Array:
    """The ship steers up into the cross current to stay on the line."""
    over_ground_m_s: Array = np.sqrt(np.maximum(speed_m_s**2 - across_m_s**2, 0)) + along_m_s
    return over_ground_m_s


def apparent_wind(true: Sample, course_deg: Array, swing_deg: Array, crab_deg: Real, over_ground_m_s: Array) -> Wind:
    """The worst on any course that the ship swings through, with its bow anywhere up to its crab angle."""
    speed_m_s, from_deg = true.columns["speed_m_s"], true.columns["from_deg"]
    wind = _met(speed_m_s, from_deg, course_deg, swing_deg, crab_deg, over_ground_m_s)
    if (gust_m_s := gusts_m_s(true.columns)) is None:
        return wind
    gust = _met(gust_m_s, from_deg, course_deg, swing_deg, crab_deg, over_ground_m_s)
    # A gust comes from further aft. It is given as the speed that would press as hard from the wind's own angle.
    share = oblique_wind_factor(gust.angle_deg) / np.maximum(oblique_wind_factor(wind.angle_deg), 1e-6)
    return wind._replace(gust_m_s=gust.speed_m_s * np.sqrt(share))


def _met(
    speed_m_s: Array, from_deg: Array, course_deg: Array, swing_deg: Array, crab_deg: Real, over_ground_m_s: Array
) -> Wind:
    ahead_m_s, abeam_m_s = resolved(speed_m_s, from_deg, course_deg)
    angle_deg = np.abs(np.arctan2(abeam_m_s, ahead_m_s + over_ground_m_s) / RADIANS_PER_DEGREE - crab_deg / 2)
    if swing_deg.any() or anywhere(crab_deg != 0):
        sweep_deg = swing_deg + np.abs(crab_deg) / 2
        angle_deg = np.minimum(np.maximum(90.0, angle_deg - sweep_deg), angle_deg + sweep_deg)
    ahead_m_s = _most_within(ahead_m_s, np.abs(abeam_m_s), speed_m_s, swing_deg)
    squared = speed_m_s**2 + over_ground_m_s * (over_ground_m_s + 2 * ahead_m_s)
    wind = Wind(np.sqrt(np.maximum(squared, 0)), angle_deg)
    if not (unknown := np.isnan(from_deg)).any():
        return wind
    # With the ship's own speed added, the worst wind is forward of the beam: try the bow sector.
    worst = np.zeros(np.shape(wind.speed_m_s))
    for angle in np.radians(np.arange(20, 91, 5)):
        ahead_m_s, abeam_m_s = speed_m_s * np.cos(angle) + np.abs(over_ground_m_s), speed_m_s * np.sin(angle)
        met_deg = np.minimum(np.arctan2(abeam_m_s, ahead_m_s) / RADIANS_PER_DEGREE + np.abs(crab_deg), 90)
        worst = np.maximum(worst, (ahead_m_s**2 + abeam_m_s**2) * oblique_wind_factor(met_deg))
    return Wind(np.where(unknown, np.sqrt(worst), wind.speed_m_s), np.where(unknown, 90.0, wind.angle_deg))
