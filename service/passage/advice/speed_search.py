"""The speeds, within each leg's range, that leave one departure the most water.

Leg by leg, it keeps the best way to reach each waypoint at each time. It only proposes: a plan checks what it finds.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.port import Leg
from service.passage.swept_path.speeds import SAME_SPEED_M_S, change_of_speed_s
from service.passage.timing.scenarios import Scenario
from service.spot.doubts import Verdict
from ship_models.units import KNOT_M_S

SPEEDS_PER_LEG = 9
TIMES_PER_WAYPOINT = 60
SAMPLE_EVERY_M = 1000.0
MOST_SAMPLES_PER_LEG = 12
PER_VERDICT_M = 100.0
"""No margin makes up for a worse verdict."""


def has_a_range(leg: Leg) -> bool:
    return leg.min_speed_m_s is not None or leg.max_speed_m_s is not None


def better_speeds_m_s(scenario: Scenario, departure_s: float, how_many: int = 3) -> Iterator[Array]:
    """The best first, with a speed for each leg as sailed. The ship keeps its own wherever that is as good."""
    legs = scenario.evaluator.path.fairway.route.legs
    own_m_s = np.array([leg.speed_m_s for leg in legs])
    paths_m_s, scores_m = _search(scenario, departure_s, [_choices_m_s(leg) for leg in legs])
    for speeds_m_s, score_m in zip(paths_m_s[:how_many], scores_m, strict=False):
        for leg in np.flatnonzero(speeds_m_s != own_m_s):
            nearer_m_s = np.where(np.arange(len(legs)) == leg, own_m_s, speeds_m_s)
            if _search(scenario, departure_s, list(nearer_m_s[:, None]))[1][0] >= score_m:
                speeds_m_s = nearer_m_s
        if (speeds_m_s != own_m_s).any():
            yield speeds_m_s


def _choices_m_s(leg: Leg) -> Array:
    """In tenths of a knot."""
    slowest = math.ceil((leg.min_speed_m_s or leg.speed_m_s) / KNOT_M_S * 10 - 1e-6)
    fastest = math.floor((leg.max_speed_m_s or leg.speed_m_s) / KNOT_M_S * 10 + 1e-6)
    tenths = np.linspace(slowest, fastest, SPEEDS_PER_LEG if fastest > slowest else 0).round()
    tenths = tenths[np.abs(tenths / 10 - leg.speed_m_s / KNOT_M_S) > 1e-6]
    return np.union1d(tenths / 10 * KNOT_M_S, [leg.speed_m_s])


def _search(scenario: Scenario, departure_s: float, choices_m_s: list[Array]) -> tuple[Array, Array]:
    """A row of speeds for each way that was kept, and its score, the best first."""
    legs = scenario.evaluator.path.fairway.route.legs
    paths_m_s, time_s, score_m, change = np.empty((1, 0)), np.array([departure_s]), np.array([np.inf]), np.zeros(1)
    for leg, speeds_m_s in enumerate(choices_m_s):
        way, speed_m_s = np.repeat(np.arange(len(time_s)), len(speeds_m_s)), np.tile(speeds_m_s, len(time_s))
        before_m_s = paths_m_s[way, -1] if leg else speed_m_s
        time_s, here_m = _sailed(scenario, leg, time_s[way], before_m_s, speed_m_s)
        paths_m_s, score_m = np.column_stack([paths_m_s[way], speed_m_s]), np.minimum(score_m[way], here_m)
        change = change[way] + np.abs(speed_m_s - legs[leg].speed_m_s)
        if leg == len(legs) - 1 and scenario.stay and scenario.evaluator.request.call.direction == "in":
            stays = scenario.stay.verdicts(time_s, time_s)
            score_m = np.minimum(score_m, _score_m(stays.verdicts, stays.margin_low_m))
        best_first = np.lexsort((change, -score_m))
        slot = ((time_s - time_s.min()) / max(np.ptp(time_s), 1) * TIMES_PER_WAYPOINT).round()
        kept = best_first[np.sort(np.unique(slot[best_first], return_index=True)[1])]
        paths_m_s, time_s, score_m, change = paths_m_s[kept], time_s[kept], score_m[kept], change[kept]
    return paths_m_s, score_m


def _sailed(scenario: Scenario, leg: int, time_s: Array, before_m_s: Array, speed_m_s: Array) -> tuple[Array, Array]:
    """When each way leaves the leg, and its least score along it. One with no room to slow for the leg scores least."""
    evaluator, path, sections = scenario.evaluator, scenario.evaluator.path, scenario.evaluator.sections
    first_m, last_m = np.maximum(path.fairway.waypoint_m[leg : leg + 2], path.start_m).tolist()
    if first_m == last_m:  # it is behind the ship
        return time_s, np.full(len(time_s), np.inf)
    times_s = [time_s + change_of_speed_s(before_m_s, speed_m_s, path.hull.length_m, path.slowing_per_s)]
    steps = min(math.ceil((last_m - first_m) / SAMPLE_EVERY_M), MOST_SAMPLES_PER_LEG)
    for _ in range(steps):
        times_s.append(
            times_s[-1] + (last_m - first_m) / steps / evaluator.over_ground_m_s(np.array(leg), times_s[-1], speed_m_s)
        )
    knots_m, own = np.linspace(first_m, last_m, steps + 1), np.flatnonzero(sections.leg == leg)
    knot, holding = np.nonzero((sections.start_m[own] < knots_m[:, None]) & (knots_m[:, None] < sections.end_m[own]))
    rows = np.concatenate([own, own, own[holding]])
    place = (np.concatenate([sections.start_m[own], sections.end_m[own], knots_m[knot]]) - first_m) / (
        knots_m[1] - first_m
    )
    step, passing_s = np.clip(place, 0, steps - 1).astype(int), np.array(times_s)
    points = evaluator.at(
        rows[:, None], passing_s[step] + (place - step)[:, None] * np.diff(passing_s, axis=0)[step], speed_m_s
    )
    score_m = _score_m(points.verdicts, np.asarray(points.draught_margin_m())).min(axis=0)
    room_m = (
        path.fairway.waypoint_m[leg]
        - path.fairway.waypoint_m[max(leg - 1, 0)]
        - path.hull.length_m * (1 if leg > 1 else 0.5)
    )
    fits = before_m_s - speed_m_s <= max(room_m, 0) * path.slowing_per_s + SAME_SPEED_M_S
    return times_s[-1], np.where(fits, score_m, score_m - PER_VERDICT_M * len(Verdict))


def _score_m(verdicts: NDArray[np.int8], margin_m: Array) -> Array:
    """To the centimetre, so that of two ways that are as good the one nearer the ship's own speeds wins."""
    score_m: Array = np.floor(100 * np.clip(margin_m, -40, 40)) / 100 - PER_VERDICT_M * (verdicts - Verdict.GO)
    return score_m
