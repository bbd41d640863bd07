"""The parametric hull of the tables, of unit length: x forward from midships, y to port, z up from the waterline.

The sectional areas and the waterline are power curves in each half. The hull has U-shaped sections forward, and a
bottom that rises to a wide stern, so that its centre of flotation lies aft of its centre of buoyancy as in real ships.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from service.allowances.squat import MIDSHIP_COEFFICIENT

FLARE_FORE_AND_AFT = (0.5, 1.5)
"""Assumption: most of the waterplane's excess over the sectional areas lies aft."""


class Panels(NamedTuple):
    """On one side: along the hull, across the bottom, and up the side."""

    along: int
    bottom: int
    side: int


def buoyancy_centre(prismatic):
    """Forward of midships, as a share of the length: the usual design line of 19.4 Cp − 13.5 per cent."""
    return (19.4 * prismatic - 13.5) / 100


def _curve(x, fore, aft):
    """1 − |2x|ⁿ in each half, with n such that the straight-sided figure has that half's fullness."""

    def half(ends, fullness):
        power = brentq(lambda n: np.trapezoid(1 - ends**n, ends) - fullness, 0.2, 2000)
        return 1 - np.abs(2 * x) ** power

    ends = 2 * x[len(x) // 2 :]
    return np.where(x > 0, half(ends, fore), half(ends, aft))


def _areas_and_breadths(x, block, waterplane):
    prismatic = block / MIDSHIP_COEFFICIENT

    def centre(shift):
        areas = _curve(x, prismatic + shift, prismatic - shift)
        return np.trapezoid(areas * x, x) / np.trapezoid(areas, x)

    room = min(0.2, 0.7 * (1 - prismatic))
    wanted = min(buoyancy_centre(prismatic), centre(room))
    shift = brentq(lambda s: centre(s) - wanted, -room, room)
    halves = np.array([prismatic + shift, prismatic - shift])

    def widened(ratio):
        return 1 - (1 - halves) * ratio ** np.array(FLARE_FORE_AND_AFT)

    ratio = brentq(lambda r: widened(r).mean() - waterplane, 1e-3, 1.0)
    fullest = 1 - (x[-1] - x[-2]) * 1.05  # the last panel still has to close the hull
    fore, aft = widened(ratio)
    spilt = max(fore - fullest, 0) - max(aft - fullest, 0)
    return MIDSHIP_COEFFICIENT * _curve(x, *halves), _curve(x, fore - spilt, aft + spilt)


def _section(fullness, panels):
    """From the keel to the waterline, of unit half-breadth and depth: a box at a fullness of 1, and a V at ½."""
    across = np.sin(np.linspace(0, np.pi / 2, panels.bottom + 1))
    up = 1 - np.cos(np.linspace(0, np.pi / 2, panels.side + 1))[1:]
    corner = fullness  # the figure through (c, c) has the area c
    y = np.concatenate([across * corner, corner + up * (1 - corner)])
    z = np.concatenate([-1 + across * (1 - corner), -corner + up * corner])
    return y, z


def port_side(length_over_beam, beam_over_draught, block, waterplane, panels):
    """The offsets, by station from the stern and by point from the keel."""
    even = np.linspace(-1, 1, panels.along + 1)
    x = (0.4 * even + 0.6 * np.sin(even * np.pi / 2)) / 2
    areas, breadths = _areas_and_breadths(x, block, waterplane)
    fullness = areas[1:-1] / breadths[1:-1]
    fullness = np.concatenate([fullness[:1], fullness, fullness[-1:]])
    depths = np.where(x < 0, (fullness / MIDSHIP_COEFFICIENT) ** (2 / 3), 1.0)
    beam = 1 / length_over_beam
    offsets = []
    for station, breadth, depth, share in zip(x, breadths, depths, fullness / depths, strict=True):
        y, z = _section(share, panels)
        offsets.append(
            np.column_stack([np.full_like(y, station), y * breadth * beam / 2, z * depth * beam / beam_over_draught])
        )
    return np.array(offsets)


def lid(offsets, strips=2):
    """The waterplane, as a grid like `port_side`. Panels there remove the irregular frequencies."""
    waterline = offsets[:, -1]
    return np.stack([waterline * (1, share, 0) for share in np.linspace(0, 1, strips + 1)], axis=1)
