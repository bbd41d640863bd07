"""The swept path cut into sections, along which nothing changes but the time.

A section is one leg's water, for as long as midships runs from `start_m` to `end_m`. While the hull spans two legs it
is in a section of each. The leg gives the section its figures; midships gives it its speed, course and radius.
"""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Real
from service.allowances.heel import tug_force_t
from service.allowances.squat import OPEN_WATER, Channel
from service.passage.fairway import Bends, Fairway
from service.passage.port import Leg
from service.passage.swept_path.path import SweptPath
from service.spot.conditions import Tug, Turn

Rows: TypeAlias = NDArray[np.intp]
"""Indexes of sections."""
Cuts: TypeAlias = tuple[tuple[float, ...], ...]
"""For each reach of the path, where the seabed under the hull changes."""

SWING_PER_SECTION_DEG = 15.0
"""Each section of a bend meets the worst wind, waves and current of all the courses that it sweeps through."""


class _Cut(NamedTuple):
    reach: int
    start_m: float
    end_m: float
    course_deg: float
    swing_deg: float = 0.0
    radius_m: float = math.inf
    whole_m: tuple[float, float] | None = None
    """Of a part that a restriction has cut off: the section whose speeds it keeps."""


class Sections:
    """Arrays with a value for each section. Those on the track come first, by leg; those on assumed arcs last."""

    def __init__(self, path: SweptPath, cuts: Sequence[_Cut], legs: Sequence[Leg], is_at_rest: bool = False) -> None:
        self.reach, self.start_m, self.end_m, self.course_deg, self.swing_deg, bend_m = map(
            np.array, zip(*(cut[:-1] for cut in cuts), strict=True)
        )
        self.leg: Rows = np.array([reach.leg for reach in path.water.reaches])[self.reach]
        self.is_assumed: NDArray[np.bool_] = self.reach >= len(legs)
        whole_m = np.array([cut.whole_m or (cut.start_m, cut.end_m) for cut in cuts]).T
        speeds_m_s = np.array(path.speeds.over(*whole_m)) * (not is_at_rest)
        self.speed_m_s: Array = speeds_m_s.max(axis=0)
        self.slowest_m_s: Array = speeds_m_s.min(axis=0)

        def of_legs(values: list[Real]) -> Array:
            return np.array(values, dtype=float)[self.leg]

        self.wave_factor = of_legs([each.wave_factor for each in legs])
        self.drift_deg = of_legs([each.drift_deg for each in legs])
        self.sudden = np.array([each.sudden_current for each in legs])[self.leg]
        self._tug_force_t = of_legs([sum(float(tug_force_t(*tug)) for tug in each.tugs) for each in legs])
        confined = any(each.channel != OPEN_WATER for each in legs)
        self._channels = np.array([each.channel for each in legs])[self.leg].T if confined else None

        turns = [each.turn or Turn() for each in legs]
        self._rudder_deg = of_legs([turn.rudder_deg or 0.0 for turn in turns])
        self._rate_deg_min = of_legs([turn.rate_deg_min or 0.0 for turn in turns])
        self._radius_m = np.minimum(bend_m, of_legs([turn.radius_m or np.inf for turn in turns]))
        self._turn_options = np.array([(turn.published, turn.rudder_relief) for turn in turns])[self.leg].T
        self._has_rudder, self._has_tugs = self._rudder_deg.any(), self._tug_force_t.any()
        self._has_rate = self._rate_deg_min.any()
        self._turns = self._has_rudder or self._has_rate or np.isfinite(self._radius_m).any()

    def __len__(self) -> int:
        return len(self.leg)

    @property
    def every(self) -> Rows:
        return np.arange(len(self))

    @property
    def on_the_track(self) -> Rows:
        return np.flatnonzero(~self.is_assumed)

    @property
    def middle_m(self) -> Array:
        middle_m: Array = (self.start_m + self.end_m) / 2
        return middle_m

    def channel(self, rows: Rows) -> Channel:
        return OPEN_WATER if self._channels is None else Channel(*self._channels[:, rows])

    def turn(self, rows: Rows) -> Turn | None:
        if not self._turns:
            return None
        rudder_deg = self._rudder_deg[rows] if self._has_rudder else None
        rate_deg_min = self._rate_deg_min[rows] if self._has_rate else None
        return Turn(rudder_deg, self._radius_m[rows], rate_deg_min, *self._turn_options[:, rows])

    def tugs(self, rows: Rows) -> tuple[Tug, ...]:
        return (Tug(self._tug_force_t[rows]),) if self._has_tugs else ()


@lru_cache(maxsize=1024)
def sections_of(path: SweptPath, bed_cuts: Cuts = (), restriction_cuts: Cuts = ()) -> Sections:
    cuts: list[_Cut] = []
    speed_cuts_m = path.speeds.boundary_m.tolist()
    for number, (_, start_m, end_m, is_assumed) in enumerate(path.water.reaches):
        start_m, bends = max(start_m, path.start_m), path.water.assumed_bends if is_assumed else path.fairway.bends
        if end_m - start_m > 1e-6:
            bends = tuple(b for b in bends if (span_m := path.fairway.span_m(b))[0] < end_m and span_m[1] > start_m)
            edges_m = [*speed_cuts_m, *(bed_cuts[number] if bed_cuts else ())]
            edges_m += [at_m for bend in bends for at_m in path.fairway.span_m(bend)]
            inner_m = sorted({round(at_m, 6) for at_m in edges_m if start_m + 1e-5 < at_m < end_m - 1e-5})
            for span_m in pairwise([start_m, *inner_m, end_m]):
                for cut in _by_course(path.fairway, bends, number, *span_m):
                    cuts += _parted(cut, restriction_cuts[number]) if restriction_cuts else [cut]
    return Sections(path, cuts, path.fairway.route.legs)


def at_rest(path: SweptPath, leg: int, wave_factor: float) -> Sections:
    """One section for a ship at the berth, where only the waves reach it."""
    fairway = path.fairway
    cut = _Cut(leg, max(fairway.length_m - 1, 0.0), fairway.length_m, float(fairway.course_deg[leg]))
    return Sections(path, [cut], [Leg(0.0, 0.0, wave_factor=wave_factor)] * len(fairway.course_deg), is_at_rest=True)


def _parted(cut: _Cut, edges_m: Sequence[float]) -> Iterator[_Cut]:
    """The parts keep the courses and speeds of the whole, so that a restriction can never improve a verdict."""
    inner_m = sorted({round(at_m, 6) for at_m in edges_m if cut.start_m + 1e-5 < at_m < cut.end_m - 1e-5})
    for start_m, end_m in pairwise([cut.start_m, *inner_m, cut.end_m]):
        yield cut._replace(start_m=start_m, end_m=end_m, whole_m=(cut.start_m, cut.end_m))


def _by_course(fairway: Fairway, bends: Bends, reach: int, start_m: float, end_m: float) -> Iterator[_Cut]:
    middle_m = (start_m + end_m) / 2
    bend = next((each for each in bends if abs(middle_m - fairway.waypoint_m[each.waypoint]) < each.tangent_m), None)
    if bend is None:
        leg = int(fairway.waypoint_m.searchsorted(middle_m)) - 1
        yield _Cut(reach, start_m, end_m, float(fairway.course_deg[leg]))
        return
    turn_deg_m, begins_m = bend.swing_deg / (2 * bend.tangent_m), fairway.span_m(bend)[0]
    count = math.ceil(abs(turn_deg_m) * (end_m - start_m) / SWING_PER_SECTION_DEG)
    step_m = (end_m - start_m) / count
    for first_m in (start_m + n * step_m for n in range(count)):
        course_deg = float(fairway.course_deg[bend.waypoint - 1]) + turn_deg_m * (first_m + step_m / 2 - begins_m)
        yield _Cut(reach, first_m, first_m + step_m, course_deg, abs(turn_deg_m) * step_m / 2, bend.radius_m)
