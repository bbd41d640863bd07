"""The ship's speed along the route. A leg's speed holds while any of the hull is on it, and slowing takes distance."""

import math
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from ship_models.units import KNOT_M_S

SAME_SPEED_M_S = 0.06 * KNOT_M_S
"""AIS gives a speed in tenths of a knot."""
_STEP_M_S = 1 * KNOT_M_S


class LateSlowing(NamedTuple):
    """The bow reaches a slower leg while the ship is still too fast for it."""

    distance_m: float
    """Of midships."""
    speed_m_s: float
    planned_m_s: float


class SpeedProfile(NamedTuple):
    """Through the water, by where midships is. Between two boundaries it runs straight, by at most a knot."""

    boundary_m: Array
    entry_m_s: Array
    exit_m_s: Array
    late: tuple[LateSlowing, ...] = ()

    def over(self, start_m: Array, end_m: Array) -> tuple[Array, Array]:
        """At both ends of spans that cross no boundary."""
        step = np.clip(self.boundary_m.searchsorted((start_m + end_m) / 2, side="right") - 1, 0, len(self.exit_m_s) - 1)
        slope = (self.exit_m_s - self.entry_m_s)[step] / np.diff(self.boundary_m)[step]
        first, last = (self.entry_m_s[step] + slope * (at_m - self.boundary_m[step]) for at_m in (start_m, end_m))
        return first, last

    def slowing_to_m_s(self, distance_m: float) -> float:
        """The speed at which the slowing that is going on here ends; the speed here, if there is none."""
        step = min(int(self.boundary_m.searchsorted(distance_m, side="right")) - 1, len(self.exit_m_s) - 1)
        while step + 1 < len(self.exit_m_s) and self.entry_m_s[step] > self.exit_m_s[step] >= self.entry_m_s[step + 1]:
            step += 1
        return float(self.exit_m_s[step])


def speed_profile(
    waypoint_m: Array,
    speeds_m_s: Sequence[float],
    length_m: float,
    slowing_per_s: float,
    start: tuple[float, float] | None = None,
) -> SpeedProfile:
    """`slowing_per_s` is the speed lost in a metre. `start` is the place and speed of a ship under way."""
    start_m, speed_m_s = start or (0.0, speeds_m_s[0])
    runs = _runs(waypoint_m, speeds_m_s, length_m / 2, start_m)
    steps: list[tuple[float, float, float]] = []
    late = []
    for number, (first_m, last_m, allowed_m_s) in enumerate(runs):
        if speed_m_s > allowed_m_s + (SAME_SPEED_M_S if start else 1e-9):
            late.append(LateSlowing(first_m, speed_m_s, allowed_m_s))
        next_m_s = runs[number + 1][2] if number + 1 < len(runs) else allowed_m_s
        # A run's own speed counts at its start, even where there is no room to lose it again.
        entry_m_s = max(speed_m_s, allowed_m_s) if number else speed_m_s
        knots_m = [
            first_m + (entry_m_s - allowed_m_s) / slowing_per_s,
            last_m - (allowed_m_s - next_m_s) / slowing_per_s,
        ]
        at_m = np.unique(np.clip([first_m, *knots_m, last_m], first_m, last_m))
        wanted_m_s = np.minimum(allowed_m_s, min(next_m_s, allowed_m_s) + slowing_per_s * (last_m - at_m))
        made_m_s = np.maximum(wanted_m_s, entry_m_s - slowing_per_s * (at_m - first_m))
        for (a_m, a_m_s), (b_m, b_m_s) in pairwise(zip(at_m.tolist(), made_m_s.round(12).tolist(), strict=True)):
            count = max(math.ceil((a_m_s - b_m_s) / _STEP_M_S - 1e-6), 1)
            speeds = np.linspace(a_m_s, b_m_s, count + 1).tolist()
            steps += [
                (a_m + (b_m - a_m) * n / count, speeds[n], speeds[n + 1]) for n in range(count) if b_m - a_m > 1e-6
            ]
        speed_m_s = float(made_m_s[-1])
    starts_m, entry, exit_ = map(np.array, zip(*steps, strict=True))
    return SpeedProfile(np.append(starts_m, waypoint_m[-1]), entry, exit_, tuple(late))


def _runs(
    waypoint_m: Array, speeds_m_s: Sequence[float], reach_m: float, start_m: float
) -> list[tuple[float, float, float]]:
    """Start, end and speed of each run of midships over which the slowest leg under the hull has one speed."""
    edges_m = np.concatenate([[start_m], waypoint_m[1:-1] - reach_m, waypoint_m[1:-1] + reach_m, waypoint_m[-1:]])
    edges_m = np.unique(np.clip(edges_m, start_m, waypoint_m[-1]))
    middle_m = (edges_m[1:] + edges_m[:-1])[:, None] / 2
    is_under = (waypoint_m[:-1] - reach_m < middle_m) & (middle_m < waypoint_m[1:] + reach_m)
    allowed_m_s = np.where(is_under, speeds_m_s, np.inf).min(axis=1).tolist()
    runs, first = [], 0
    for speed_m_s, same in groupby(allowed_m_s):
        last = first + len(list(same))
        runs.append((float(edges_m[first]), float(edges_m[last]), speed_m_s))
        first = last
    return runs


def change_of_speed_s(before_m_s: Array, after_m_s: Array, length_m: float, slowing_per_s: float) -> Array:
    """How much longer a ship takes than if it changed its speed at once, at the waypoint."""
    slower, faster = np.minimum(before_m_s, after_m_s), np.maximum(before_m_s, after_m_s)
    slowing_s = (np.log(before_m_s / slower) - (before_m_s - slower) / before_m_s) / slowing_per_s
    delay_s: Array = slowing_s + length_m / 2 * (1 / slower - 1 / faster)
    return delay_s
