"""The last place where the ship can turn back: when it passes it, and by when it must."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from service.passage.one_departure import Passage
from service.passage.stay import Stay, another_passage
from service.passage.timing.scenarios import Scenario, scenarios_of
from service.passage.timing.windows import Period, periods
from service.spot.doubts import Verdict
from ship_models.findings import Notice


class AbortPoint(NamedTuple):
    """There is no time once the ship is past it, and no latest time outside a tidal window or without a way back."""

    name: str
    distance_m: float
    time_s: float | None = None
    latest_s: float | None = None
    window_outlasts_search: bool = False


def passing_the_abort_point(passage: Passage) -> AbortPoint | None:
    """Without its latest time."""
    path = passage.evaluator.path
    marked = [
        AbortPoint(point.name, float(m))
        for point, m in zip(path.fairway.route.waypoints, path.fairway.waypoint_m, strict=True)
        if point.abort
    ]
    if not marked or marked[-1].distance_m < path.start_m:
        return marked[-1] if marked else None
    return marked[-1]._replace(time_s=_passing_s(passage.scenario, passage.departure_s, marked[-1]))


def abort_point(
    passage: Passage, scenarios: list[Scenario], searched: Callable[[], list[Period]]
) -> tuple[AbortPoint | None, list[Notice]]:
    """The latest time is the last at which both the way on and the way back keep the passage's verdict."""
    point = passing_the_abort_point(passage)
    if point is None or point.time_s is None or passage.verdict > Verdict.CONFIRM:
        return point, []
    found = searched()
    worse = (p.start_s for p in found if p.end_s > passage.departure_s and p.verdict > passage.verdict)
    closes_s = max(next(worse, found[-1].end_s), passage.departure_s)
    if passage.departure_s < found[0].start_s:  # nothing was searched in between
        closes_s = passage.departure_s
    alike = [each for each in scenarios if each.at_actual_speed == passage.scenario.at_actual_speed]
    latest_s = max(min(_passing_s(each, closes_s, point) for each in alike), point.time_s)
    back = _way_back(passage, point, point.time_s, latest_s + 1) if point.distance_m else []
    shut = next((each for each in back if each.verdict > passage.verdict), None)
    if shut is None:
        return point._replace(latest_s=latest_s, window_outlasts_search=closes_s >= found[-1].end_s), []
    if shut.start_s > point.time_s:
        return point._replace(latest_s=shut.start_s), []
    message = (
        f"The ship may be unable to turn back at {point.name}, because the way back is not open. {shut.reason}. "
        "If the ship must be able to turn back, choose another time."
    )
    return point, [Notice("no_way_back", message)]


def _way_back(passage: Passage, point: AbortPoint, first_s: float, last_s: float) -> list[Period]:
    """For a ship that turns at once at the point."""
    evaluator = passage.evaluator
    from_there_m = evaluator.path.fairway.length_m - point.distance_m
    back = another_passage(evaluator, evaluator.ship, first_s, last_s, start_distance_m=from_there_m)
    to_the_berth = Stay(back) if back.request.route.berth and back.request.call.direction == "in" else None
    return periods(scenarios_of(back, to_the_berth), first_s, last_s)


def _passing_s(scenario: Scenario, departure_s: float, point: AbortPoint) -> float:
    return float(scenario.passing_s(departure_s, np.array([point.distance_m]))[0])
