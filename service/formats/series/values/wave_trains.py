"""Three wave trains as two, since a series holds one sea and one swell."""

from typing import TypeAlias

import numpy as np

from service.allowances.elementary import Array

Train: TypeAlias = dict[str, Array]
"""Columns by their names."""
SIDES = ("height_m", "period_s", "from_deg")
DISTINCT = 1.2
"""A train with this many times the period of another would be hidden in it."""
_STEEPEST = 12
"""A large ship's motion has a variance that grows with up to about this power of the period."""
_USUAL = 6
_NEGLIGIBLE = 0.002
"""A train with less than this share of the usual variance does not affect the direction."""
_SAME_DIRECTION_DEG = 10


def as_two(sea: Train, first: Train, second: Train) -> tuple[Train, Train]:
    """The sea and the swell. Each row's longest train stays apart if it is distinct; else the nearest two merge."""
    sides = np.array([[train[side] for train in (sea, first, second)] for side in SIDES])
    is_absent = ~(sides[0] > 0)
    sides[:2, is_absent] = 0
    order = sides[1].argsort(axis=0, kind="stable")
    short, middle, long = np.take_along_axis(sides, order[None], axis=1).swapaxes(0, 1)
    longest_merges = (short[0] > 0) & (long[1] <= DISTINCT * middle[1]) & (long[1] * short[1] < middle[1] ** 2)
    shorter = np.where(longest_merges, short, _merged(short, middle))
    longer = np.where(longest_merges, _merged(middle, long), long)
    # A wind sea that is the longest train, and was not merged, keeps its name.
    sea_is_longer = (order[2] == 0) & ~longest_merges
    pair = np.where(sea_is_longer, [longer, shorter], [shorter, longer])
    pair[:, 1] = np.where(pair[:, 0] > 0, pair[:, 1], [sea["period_s"], first["period_s"]])
    return dict(zip(SIDES, pair[0], strict=True)), dict(zip(SIDES, pair[1], strict=True))


def _merged(a: Array, b: Array) -> Array:
    """With the energy of both, at a period that moves a ship as much as the two do. NaN is the worst direction."""
    height_m, period_s, from_deg = np.stack([a, b], axis=1)
    energy = height_m**2
    mean_power = (energy * period_s**_STEEPEST).sum(axis=0) / np.maximum(energy.sum(axis=0), 1e-12)
    motion = energy * period_s**_USUAL
    share = motion[1] / np.maximum(motion.sum(axis=0), 1e-12)
    apart_deg = (from_deg[1] - from_deg[0] + 180) % 360 - 180
    bearing_deg = np.select(
        [share <= _NEGLIGIBLE, share >= 1 - _NEGLIGIBLE, np.abs(apart_deg) <= _SAME_DIRECTION_DEG],
        [from_deg[0], from_deg[1], (from_deg[0] + share * apart_deg) % 360],
        np.nan,
    )
    merged = np.hypot(*height_m), mean_power ** (1 / _STEEPEST), bearing_deg
    return np.array(merged).round(6)
