"""Where the moon and the sun stand, and how the moon's node changes each tide.

Schureman, Manual of Harmonic Analysis and Prediction of Tides (1958): table 1, and the formulas by their numbers.
"""

import numpy as np

from service.allowances.elementary import Array
from ship_models.units import DAY_S, HOUR_S

YEAR_S = 365.2425 * DAY_S
CENTURY_H = 36_525 * 24
EPOCH_S = -25_567.5 * DAY_S
"""Noon at Greenwich on 31 December 1899."""

AT_EPOCH_DEG = np.array([0.0, 270.437422, 279.696678, 334.328019, 281.220833])
DEG_PER_CENTURY = np.array([15.0 * CENTURY_H, 481_267.892, 36_000.768925, 4069.032206, 1.719175])
"""The terms in the square of the time are left out: in this century they reach 0.04° at most."""
SPEEDS_DEG_H = DEG_PER_CENTURY / CENTURY_H
"""Of T, the mean sun's hour angle, and of the mean longitudes s (moon), h (sun), p and p1 (their perigees)."""

OBLIQUITY_RAD = np.radians(23.452294)
MOON_INCLINATION_RAD = np.radians(5.145376)

NODAL_KINDS = ("MM", "MF", "O1", "J1", "OO1", "M1", "M1C", "K1", "M2", "L2", "K2", "M3")
"""The node acts on every other constituent as on one of these, or on several."""


def angles_deg(time_s: Array) -> Array:
    """T, s, h, p and p1, in a row for each time."""
    centuries = _centuries(time_s)[:, None]
    angles: Array = (AT_EPOCH_DEG + DEG_PER_CENTURY * centuries) % 360
    return angles


def nodal_terms(time_s: Array) -> tuple[Array, Array]:
    """The factor f and the angle u in radians: a row for each time, and a column for each of `NODAL_KINDS`."""
    sin, cos = np.sin, np.cos
    centuries = _centuries(time_s)
    node = np.radians(259.182533 - 1934.142397 * centuries)
    omega, i = OBLIQUITY_RAD, MOON_INCLINATION_RAD
    tilt = np.arccos(cos(omega) * cos(i) - sin(omega) * sin(i) * cos(node))  # I, of the moon's orbit to the equator
    nu = np.arcsin(sin(i) * sin(node) / sin(tilt))
    xi = node - np.arctan2(sin(omega) * sin(node) / sin(tilt), cos(node) * cos(nu) + sin(node) * sin(nu) * cos(omega))
    perigee = np.radians(angles_deg(time_s)[:, 3])
    p = perigee - xi  # 191
    f_o1 = sin(tilt) * cos(tilt / 2) ** 2 / 0.3800  # 75
    f_m2 = cos(tilt / 2) ** 4 / 0.9154  # 78
    q = np.arctan2(0.483 * sin(p), cos(p))  # 203
    l2 = 1 - 6 * np.tan(tilt / 2) ** 2 * np.exp(2j * p)  # 1/Ra and −R: 213, 214
    k1 = sin(2 * tilt) * np.exp(1j * nu) + 0.3347  # 224, 227
    k2 = sin(tilt) ** 2 * np.exp(2j * nu) + 0.0727  # 232, 235
    terms = {
        "MM": ((2 / 3 - sin(tilt) ** 2) / 0.5021, 0 * nu),  # 73
        "MF": (sin(tilt) ** 2 / 0.1578, -2 * xi),  # 74
        "O1": (f_o1, 2 * xi - nu),
        "J1": (sin(2 * tilt) / 0.7214, -nu),  # 76
        "OO1": (sin(tilt) * sin(tilt / 2) ** 2 / 0.0164, -2 * xi - nu),  # 77
        "M1": (f_o1 * np.sqrt(2.310 + 1.435 * cos(2 * p)), xi - nu + q - perigee),  # 197, 207
        "M1C": ((1 - 10 * sin(tilt / 2) ** 2 + 15 * sin(tilt / 2) ** 4) * cos(tilt / 2) ** 2 / 0.5873, xi - nu),  # 144
        "K1": (np.sqrt(0.8965) * np.abs(k1), -np.angle(k1)),
        "M2": (f_m2, 2 * xi - 2 * nu),
        "L2": (f_m2 * np.abs(l2), 2 * xi - 2 * nu + np.angle(l2)),  # 215
        "K2": (np.sqrt(19.0444) * np.abs(k2), -np.angle(k2)),
        "M3": (cos(tilt / 2) ** 6 / 0.8758, 3 * xi - 3 * nu),  # 149
    }
    factors, angles = zip(*(terms[kind] for kind in NODAL_KINDS), strict=True)
    return np.column_stack(factors), np.column_stack(angles)


def _centuries(time_s: Array) -> Array:
    return (time_s - EPOCH_S) / (CENTURY_H * HOUR_S)
