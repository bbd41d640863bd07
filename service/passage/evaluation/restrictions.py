"""Where on her own way the port's temporary restrictions lie. Water that two routes share is restricted for both."""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from service.passage.call import Restriction
from service.passage.fairway import fairway_of
from service.passage.port import Route
from service.passage.request import PlanRequest

SAME_WATER_M = 100.0
"""Another route is in the restricted water within this of the channel's edge, or of the axis in open water."""
_STEP_M = 50.0
_MOST_STEPS = 4000


def on_her_way(request: PlanRequest, half_length_m: float) -> Iterator[Restriction]:
    """Those of the plan's period, with the distances at which any of her length is in them, as she sails."""
    first_s, last_s = request.data_span_s
    route, length_m = request.route, fairway_of(request.route).length_m
    routes = {each.id: each for each in request.port.routes}
    for each in request.restrictions:
        if each.end_s < first_s or each.start_s > last_s or each.route_id not in routes:
            continue
        span_m = each.from_m, each.to_m
        for from_m, to_m in (span_m,) if each.route_id == route.id else _shared(route, routes[each.route_id], *span_m):
            if request.call.direction == "out":
                from_m, to_m = length_m - to_m, length_m - from_m
            yield each._replace(route_id=route.id, from_m=from_m - half_length_m, to_m=to_m + half_length_m)


@lru_cache(maxsize=256)
def _shared(route: Route, other: Route, from_m: float, to_m: float) -> tuple[tuple[float, float], ...]:
    hers, theirs = fairway_of(route), fairway_of(other)
    along_m = np.linspace(from_m, to_m, min(math.ceil((to_m - from_m) / _STEP_M), _MOST_STEPS) + 1)
    step_m = max(_STEP_M, (to_m - from_m) / _MOST_STEPS)
    met_m = []
    for lat, lon, stretch in zip(*theirs.position(along_m), theirs.stretch_at(along_m), strict=True):
        width_m = float(other.legs[theirs.stretch_leg[stretch]].channel.width_m)
        reach_m = SAME_WATER_M + (width_m / 2 if width_m < 5000 else 0)
        fix = hers.locate(lat, lon)
        if fix.off_track_m <= reach_m:
            met_m.append(fix.distance_m)
    at_m = np.sort(met_m)
    runs = np.split(at_m, np.flatnonzero(np.diff(at_m) > 4 * step_m) + 1)
    return tuple((float(run[0] - SAME_WATER_M), float(run[-1] + SAME_WATER_M)) for run in runs if len(run))
