"""The last place where she can turn back: when she passes it, and by when she must."""

from typing import NamedTuple

import numpy as np

from service.passage.one_departure import Passage
from service.passage.timing.scenarios import Scenario
from service.passage.timing.windows import Period
from service.spot.doubts import Verdict


class AbortPoint(NamedTuple):
    """There is no time once she is past it, and no latest time outside a window."""

    name: str
    distance_m: float
    time_s: float | None = None
    latest_s: float | None = None
    window_outlasts_search: bool = False


def abort_point(passage: Passage, scenarios: list[Scenario], periods: list[Period]) -> AbortPoint | None:
    """The latest time is that of the last departure in her window, before her verdict would get worse."""
    fairway = passage.evaluator.fairway
    marked = [
        (point.name, float(m))
        for point, m in zip(fairway.route.waypoints, fairway.waypoint_m, strict=True)
        if point.abort
    ]
    if not marked:
        return None
    name, distance_m = marked[-1]
    if distance_m < fairway.boundary_m[0]:
        return AbortPoint(name, distance_m)
    boundary = np.abs(fairway.boundary_m - distance_m).argmin()

    def passing_s(scenario: Scenario, departure_s: float) -> float:
        return float(scenario.timetable.passing_s(np.array([departure_s]))[boundary, 0])

    point = AbortPoint(name, distance_m, passing_s(passage.scenario, passage.departure_s))
    if passage.verdict > Verdict.CONFIRM:
        return point
    worse = (p.start_s for p in periods if p.end_s > passage.departure_s and p.verdict > passage.verdict)
    closes_s = max(next(worse, periods[-1].end_s), passage.departure_s)
    if passage.departure_s < periods[0].start_s:  # nothing was searched in between
        closes_s = passage.departure_s
    alike = [each for each in scenarios if each.at_actual_speed == passage.scenario.at_actual_speed]
    latest_s = max(min(passing_s(each, closes_s) for each in alike), point.time_s or 0)
    return point._replace(latest_s=latest_s, window_outlasts_search=closes_s >= periods[-1].end_s)
