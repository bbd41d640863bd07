"""The depth that a ship needs along her way, and so the water that is closed to her: for the chart and S-129 alike."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.corridor.bottom import CHARTED, SILTED, Basis, Bottom, Depths, typed_ceiling_m
from service.passage.corridor.lanes import USUAL_HULL, Footprint
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.plan import Plan
from service.passage.timing.scenarios import Scenario
from service.spot.doubts import Verdict

SLICE_M = 50.0
MOST_SLICES = 400
_BOTTOMLESS = Bottom(10_000.0, 0.0, 0.0, False, Basis.TYPED, None)


_Found = tuple[Array, Array, NDArray[np.int8]]
"""The last three fields of `RequiredDepths`."""


class RequiredDepths(NamedTuple):
    """The last axis counts the parts of her way between the boundaries, which are distances as she sails."""

    boundary_m: Array
    allowance_m: Array
    """For sounding and siltation, as far as `depth_m` holds them."""
    depth_m: Array
    """Charted, at the unfavourable ends of her estimates. Infinite where no depth is known to be enough."""
    ceiling_m: Array
    """A typed or restricted depth, which no cell is taken to exceed."""
    at_best: NDArray[np.int8]
    """The verdict over any bed, with the doubts."""

    def part_at(self, along_m: Array) -> NDArray[np.intp]:
        return np.clip(self.boundary_m.searchsorted(along_m, side="right") - 1, 0, len(self.allowance_m) - 1)

    def spare_m(self, along_m: Array, depths: Depths) -> Array:
        """The water that each cell has beyond her need. One without a depth has none at all."""
        part, known = self.part_at(along_m), np.isfinite(depths[CHARTED])
        depth_m = np.minimum(depths[CHARTED], depths[SILTED] + self.allowance_m[part])
        return np.where(known, np.minimum(depth_m, self.ceiling_m[part]), -np.inf) - self.depth_m[part]

    def below_m(self, spare_m: float) -> Array:
        """The depth under which a cell has less than this to spare."""
        return np.where(self.ceiling_m < self.depth_m + spare_m, np.inf, self.depth_m + spare_m)


def hull_of(plan: Plan) -> Footprint:
    """A plan on typed depths may have done without her length."""
    if plan.evaluator.footprint:
        return plan.evaluator.footprint
    known = plan.evaluator.ship.particulars
    length = known.get("loa_m") or known.get("lpp_m")
    return Footprint(length.high if length else USUAL_HULL.length_m, known["beam_m"].high)


def passing_s(scenario: Scenario, departure_s: float, distance_m: Array) -> Array:
    fairway, timetable = scenario.evaluator.fairway, scenario.timetable
    stretch = fairway.stretch_at(distance_m)
    entered_s = timetable.passing_s(np.array([departure_s]))[stretch, 0]
    return timetable.after(stretch, entered_s, distance_m - fairway.boundary_m[stretch])


def needs_by_time(plan: Plan, times_s: Array) -> RequiredDepths:
    """On each stretch, were she there at each of these times: a row for each time. By her worst way of sailing."""
    evaluator = plan.evaluator
    stretch = np.arange(len(evaluator.speed_m_s))
    found = [_needs(scenario.evaluator, stretch, times_s[:, None]) for scenario in plan.scenarios]
    return RequiredDepths(evaluator.fairway.boundary_m, _allowance_m(evaluator), *_worst(found, axis=0))


def needs_in_passing(plan: Plan) -> RequiredDepths:
    """At each place while any of her is over it, by the worst way in which she may sail the plan's departure."""
    fairway, half_m = plan.evaluator.fairway, hull_of(plan).length_m / 2
    start_m, end_m = fairway.boundary_m[[0, -1]]
    count = min(math.ceil((end_m - start_m) / SLICE_M), MOST_SLICES)
    boundary_m = np.union1d(fairway.boundary_m, np.linspace(start_m, end_m, count + 1))
    stretch = fairway.stretch_at((boundary_m[1:] + boundary_m[:-1]) / 2)
    found = []
    for scenario in plan.scenarios:
        time_s = passing_s(scenario, plan.passage.departure_s, boundary_m)
        found.append(_needs(scenario.evaluator, stretch, np.array([time_s[:-1], time_s[1:]])))
    depth_m, ceiling_m, at_best = _worst(found, axis=(0, 1))
    allowance_m = _allowance_m(plan.evaluator)[stretch]
    if plan.request.port.survey:
        farthest_m = np.maximum(boundary_m[1:, None] - boundary_m[:-1], boundary_m[1:] - boundary_m[:-1, None])
        under_her = (farthest_m <= half_m) | np.eye(len(stretch), dtype=bool)
        # Her bow and stern carry her need to the parts around; what is typed, or closed, stays in its own place.
        is_open = np.isfinite(depth_m)
        most_m, net_m = (
            np.where(under_her & is_open, each, -1e6).max(axis=1) for each in (depth_m, depth_m - allowance_m)
        )
        ceiling_m = np.where(is_open, ceiling_m + most_m - np.where(is_open, depth_m, 0), ceiling_m)
        depth_m, allowance_m = np.where(is_open, most_m, np.inf), np.where(is_open, most_m - net_m, allowance_m)
    if plan.verdict > plan.passage.points.verdicts.max():
        # The cause lies off her way: under her where she is, or at the berth.
        is_here = plan.request.call.direction == "out" or (plan.here and plan.here.verdict == plan.verdict)
        near = boundary_m[:-1] < start_m + half_m if is_here else boundary_m[1:] > end_m - half_m
        at_best[near] = plan.verdict
    return RequiredDepths(boundary_m, allowance_m, depth_m, ceiling_m, at_best)


def _worst(found: list[_Found], axis: int | tuple[int, ...]) -> _Found:
    depth_m, ceiling_m, at_best = map(np.array, zip(*found, strict=True))
    return depth_m.max(axis=axis), ceiling_m.min(axis=axis), at_best.max(axis=axis)


def _allowance_m(evaluator: RouteEvaluator) -> Array:
    allowance_m: Array = evaluator.table.sounding_m + evaluator.table.siltation_m
    return allowance_m


def _needs(evaluator: RouteEvaluator, stretch: NDArray[np.intp], time_s: Array) -> _Found:
    shape = np.broadcast_shapes(stretch.shape, time_s.shape)
    own, deep = evaluator.at(stretch, time_s), evaluator.at(stretch, time_s, bottom=_BOTTOMLESS)
    depth_m = evaluator.least_depth_m(stretch, time_s)
    # The search is good to a centimetre, and must not close water that the plan itself found open.
    depth_m = np.where(own.assessment.budget_verdicts, depth_m, np.minimum(depth_m, own.assessment.site.depth_m))
    depth_m = np.where(deep.budget_verdicts >= Verdict.UNKNOWN, np.inf, depth_m)
    typed_m = np.array([typed_ceiling_m(leg) for leg in evaluator.fairway.route.legs], dtype=float)
    ceiling_m = np.fmin(deep.assessment.site.depth_m, typed_m[evaluator.fairway.stretch_leg[stretch]])
    return np.broadcast_to(depth_m, shape), np.broadcast_to(ceiling_m, shape), np.broadcast_to(deep.verdicts, shape)
