"""The depth that a ship needs along its way, and so the water that is closed to it: for the chart and S-129 alike."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.advice.live_clearance import LOOK_AHEAD_S
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.seabed.area import ChartArea, area_of
from service.passage.seabed.bottom import CHARTED, SILTED, Bottom, Depths, typed_ceiling_m
from service.passage.swept_path.sections import Rows
from service.spot.doubts import Verdict

SLICE_M = 50.0
MOST_SLICES = 400
_BOTTOMLESS = Bottom(10_000.0, 0.0, 0.0)
_NONE_M = -1e6


class RequiredDepths(NamedTuple):
    """The last axis counts the parts of the route between the boundaries, which are distances as the ship sails."""

    boundary_m: Array
    allowance_m: Array
    """For the survey tolerance and siltation, as far as `depth_m` holds them."""
    depth_m: Array
    """Charted, in the worst case. Infinite where no depth is known to be enough."""
    ceiling_m: Array
    """A typed or restricted depth, which no cell is taken to exceed."""
    at_best: NDArray[np.int8]
    """The verdict over any seabed, with the doubts."""

    def part_at(self, along_m: Array) -> NDArray[np.intp]:
        return np.clip(self.boundary_m.searchsorted(along_m, side="right") - 1, 0, len(self.allowance_m) - 1)

    def spare_m(self, along_m: Array, depths: Depths) -> Array:
        """The water that each cell has beyond the need. One without a depth has none at all."""
        part, known = self.part_at(along_m), np.isfinite(depths[CHARTED])
        depth_m = np.minimum(depths[CHARTED], depths[SILTED] + self.allowance_m[part])
        return np.where(known, np.minimum(depth_m, self.ceiling_m[part]), -np.inf) - self.depth_m[part]

    def below_m(self, spare_m: float) -> Array:
        """The depth under which a cell has less than this to spare."""
        return np.where(self.ceiling_m < self.depth_m + spare_m, np.inf, self.depth_m + spare_m)


class _Needs(NamedTuple):
    """Of some points. The last axis counts them."""

    depth_m: Array
    allowance_m: Array
    ceiling_m: Array
    at_best: NDArray[np.int8]


class _Sum:
    """The needs of points on the path, laid on the parts of the route. Any first axis counts times."""

    def __init__(self, plan: Plan, boundary_m: Array, times: tuple[int, ...] = ()) -> None:
        self._boundary_m, self._path, shape = boundary_m, plan.evaluator.path, (*times, len(boundary_m) - 1)
        self._most_m, self._net_m, self._spare_m = (
            np.full(shape, _NONE_M),
            np.full(shape, _NONE_M),
            np.full(shape, np.inf),
        )
        self.at_best = np.zeros(shape, dtype=np.int8)

    def add(self, needs: _Needs, legs: Rows, start_m: Array, end_m: Array, passes: NDArray[np.bool_]) -> None:
        """Each point stands for midships between two distances, and the bow and the stern carry its need further.

        A point that `passes` closes no water that it was not over. What is typed, or closed, stays in its own place.
        """
        marks_m, half_m, edges_m = self._path.fairway.waypoint_m, self._path.hull.length_m / 2, self._boundary_m
        low = np.clip(edges_m.searchsorted(marks_m[legs] + 1e-6) - 1, 0, len(edges_m) - 2)
        high = np.maximum(edges_m.searchsorted(marks_m[legs + 1] - 1e-6), low + 1)
        own_first = np.clip(edges_m.searchsorted(start_m + 1e-6) - 1, low, high - 1)
        own_end = np.clip(edges_m.searchsorted(end_m - 1e-6), own_first + 1, high)
        inner = edges_m.searchsorted(start_m - half_m), edges_m.searchsorted(end_m + half_m, side="right") - 1
        outer = edges_m.searchsorted(start_m - half_m - SLICE_M) - 1, edges_m.searchsorted(end_m + half_m + SLICE_M)
        first, end = (np.clip(np.where(passes, a, b), low, high) for a, b in zip(inner, outer, strict=True))
        is_over_it = ~passes | ((end_m > marks_m[legs]) & (start_m < marks_m[legs + 1]))
        first, end = (
            np.where(is_over_it, np.minimum(first, own_first), first),
            np.where(is_over_it, np.maximum(end, own_end), end),
        )
        is_open = np.isfinite(needs.depth_m)
        most_m, net_m = (np.where(is_open, m, _NONE_M) for m in (needs.depth_m, needs.depth_m - needs.allowance_m))
        spare_m = np.where(is_open, needs.ceiling_m - most_m, -np.inf)
        for n in range(len(legs)):
            under, own = np.s_[..., first[n] : end[n]], np.s_[..., own_first[n] : own_end[n]]
            self._most_m[under] = np.maximum(self._most_m[under], most_m[..., n, None])
            self._net_m[under] = np.maximum(self._net_m[under], net_m[..., n, None])
            self._spare_m[own] = np.minimum(self._spare_m[own], spare_m[..., n, None])
            self.at_best[own] = np.maximum(self.at_best[own], needs.at_best[..., n, None])

    def result(self) -> RequiredDepths:
        is_closed, most_m = np.isneginf(self._spare_m), np.maximum(self._most_m, 0.0)
        allowance_m = (self._most_m - self._net_m).reshape(-1, len(self._boundary_m) - 1)
        # One allowance stands for all times. The least is the safe one, since a cell's own excess is taken off it.
        allowance_m = np.where((self._most_m > _NONE_M).reshape(allowance_m.shape), allowance_m, np.inf).min(axis=0)
        depth_m, ceiling_m = np.where(is_closed, np.inf, most_m), np.where(is_closed, 0.0, most_m + self._spare_m)
        return RequiredDepths(
            self._boundary_m, np.nan_to_num(allowance_m, posinf=0.0), depth_m, ceiling_m, self.at_best
        )


def plan_area(plan: Plan) -> ChartArea:
    """The cells around the whole swept path, and as far aside as a shoal that the ship is heading for."""
    path, fix, aside_m = plan.evaluator.path, plan.request.under_way, 0.0
    if fix and plan.here and plan.here.ahead:
        run_m = (fix.over_ground_m_s or 0.0) * LOOK_AHEAD_S + path.hull.length_m
        aside_m = path.fairway.locate(fix.lat, fix.lon).off_track_m + run_m
    return area_of(plan.request.port, path.water, plan.passage.time_s.max(), most_crab_deg(plan), aside_m)


def most_crab_deg(plan: Plan) -> float:
    return float(math.ceil(max(np.max(passage.points.crab_deg) for passage in plan.passages)))


def needs_by_time(plan: Plan, times_s: Array) -> RequiredDepths:
    """At each place, were the ship there at each of these times: a row for each time. By its worst way of sailing."""
    total = _Sum(plan, _boundaries_m(plan, np.empty(0)), (len(times_s),))
    for evaluator in (scenario.evaluator for scenario in plan.scenarios):
        sections, rows = evaluator.sections, evaluator.sections.on_the_track
        needs, _ = _needs(evaluator, rows, times_s[:, None])
        total.add(
            needs, sections.leg[rows], sections.start_m[rows], sections.end_m[rows], np.ones(len(rows), dtype=bool)
        )
    return total.result()


def needs_in_passing(plan: Plan) -> RequiredDepths:
    """At each place while any of the hull is over it, by the worst way in which the ship may sail the departure."""
    path = plan.evaluator.path
    count = min(math.ceil((path.fairway.length_m - path.start_m) / SLICE_M), MOST_SLICES)
    marks_m = np.linspace(path.start_m, path.fairway.length_m, count + 1)
    total = _Sum(plan, boundary_m := _boundaries_m(plan, marks_m))
    for passage in plan.passages:
        _add_slices(total, passage, marks_m)
        _add_failures(total, passage)
    stay, length_m = plan.passage.stay, path.hull.length_m
    if stay and plan.stay and plan.stay.berth:
        is_outward = plan.request.call.direction == "out"
        at_the_berth = boundary_m[:-1] < length_m if is_outward else boundary_m[1:] > boundary_m[-1] - length_m
        total.at_best[at_the_berth] = np.maximum(total.at_best[at_the_berth], stay.verdicts[0])
    if plan.here and plan.here.verdict > plan.passage.verdict:
        near = boundary_m[:-1] < path.start_m + length_m / 2
        total.at_best[near] = np.maximum(total.at_best[near], plan.here.verdict)
    return total.result()


def _boundaries_m(plan: Plan, more_m: Array) -> Array:
    """From the stern, which is still over the water just behind the ship."""
    path, sections = plan.evaluator.path, plan.evaluator.sections
    stern_m = max(path.start_m - path.hull.length_m / 2, 0.0)
    edges_m = np.concatenate([[stern_m], path.fairway.waypoint_m, sections.start_m, sections.end_m, more_m])
    return np.unique(np.maximum(edges_m, stern_m).round(6))


def _add_slices(total: _Sum, passage: Passage, marks_m: Array) -> None:
    sections = passage.evaluator.sections
    marks_m = np.concatenate([[-np.inf, np.inf], marks_m])
    edges_m = [np.unique(np.clip(marks_m, sections.start_m[row], sections.end_m[row])) for row in sections.on_the_track]
    rows = np.repeat(sections.on_the_track, [len(each) - 1 for each in edges_m])
    start_m, end_m = np.concatenate([each[:-1] for each in edges_m]), np.concatenate([each[1:] for each in edges_m])
    times_s = np.array([passage.scenario.passing_s(passage.departure_s, each_m) for each_m in (start_m, end_m)])
    needs, passes = _needs(passage.evaluator, rows, times_s)
    depth_m, allowance_m, ceiling_m, at_best = needs
    worst = _Needs(depth_m.max(axis=0), allowance_m.min(axis=0), ceiling_m.min(axis=0), at_best.max(axis=0))
    total.add(worst, sections.leg[rows], start_m, end_m, np.asarray(passes.all(axis=0)))


def _add_failures(total: _Sum, passage: Passage) -> None:
    """A section is as shallow as its shallowest cell, so where that fails, the need holds for all of its water."""
    failing, sections = np.flatnonzero(passage.points.budget_verdicts), passage.evaluator.sections
    failing = failing[np.argsort(passage.margin_m[failing], kind="stable")]
    failing = failing[np.unique(passage.row[failing], return_index=True)[1]]
    if len(failing):
        rows, (needs, _) = (
            passage.row[failing],
            _needs(passage.evaluator, passage.row[failing], passage.time_s[failing]),
        )
        at_m, never = passage.distance_m[failing], np.zeros(len(rows), dtype=bool)
        total.add(needs, sections.leg[rows], at_m, at_m, never)
        of_cells = needs._replace(
            depth_m=np.where(np.isinf(needs.depth_m), _NONE_M, needs.depth_m),
            ceiling_m=np.full(len(rows), np.inf),
            at_best=0 * needs.at_best,
        )
        if passage.evaluator.seabed.survey:
            total.add(of_cells, sections.leg[rows], sections.start_m[rows], sections.end_m[rows], never)


def _needs(evaluator: RouteEvaluator, rows: Rows, time_s: Array) -> tuple[_Needs, NDArray[np.bool_]]:
    """And where the plan's own seabed passes."""
    own, deep = evaluator.at(rows, time_s), evaluator.at(rows, time_s, bottom=_BOTTOMLESS)
    depth_m, passes = evaluator.least_depth_m(rows, time_s), own.assessment.budget_verdicts == Verdict.GO
    # The search is good to a centimetre, and must not close water that the plan itself found open.
    depth_m = np.where(passes, np.minimum(depth_m, own.assessment.site.depth_m), depth_m)
    depth_m = np.where(deep.budget_verdicts >= Verdict.UNKNOWN, np.inf, depth_m)
    legs, berth = evaluator.path.fairway.route.legs, evaluator.berth and evaluator.request.route.berth
    typed_m = np.array([berth.depth_m if berth else typed_ceiling_m(leg) for leg in legs], dtype=float)
    ceiling_m = np.fmin(deep.assessment.site.depth_m, typed_m[evaluator.sections.leg[rows]])
    bottom = evaluator.depths.bottom(rows, own.crab_deg)
    found = np.broadcast_arrays(depth_m, bottom.sounding_m + bottom.siltation_m, ceiling_m, deep.verdicts)
    return _Needs(*found), np.broadcast_to(passes, depth_m.shape)
