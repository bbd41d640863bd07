"""Where a route is too shallow for a ship at every tide, so that no other day would help."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from service.allowances.elementary import Array
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.timing.windows import Period
from service.sea.tide.harmonic import Tide
from service.spot.budget import ROUNDING, UkcAssessment
from service.spot.doubts import Verdict
from ship_models.findings import Notice
from ship_models.units import DAY_S, NAUTICAL_MILE_M

TOO_SHALLOW = "too_shallow_at_every_tide"
_YEAR_DAYS, _TIDE_STEP_S = 366, 900.0
_DEPTHS = {"survey": "surveyed", "maintained": "maintained", "typed": "port's", "restriction": "restricted"}


def bank_notices(evaluator: RouteEvaluator, periods: Sequence[Period]) -> list[Notice]:
    """For a ship that has no tidal window, and would have none in calm weather on the highest tide."""
    if evaluator.berth or any(period.verdict <= Verdict.CONFIRM for period in periods):
        return []
    calm, rows = evaluator.at_its_best(), evaluator.sections.on_the_track
    points = calm.at(rows, highest_tide_s(calm)[rows])
    if not (points.known & (points.assessment.best.margin_m < -ROUNDING)).any():
        return []
    own, gauges = points.assessment, calm.metocean.levels
    tides = [calm.metocean.gauges[gauge].evidence.tide for gauge in gauges.places]
    gauge, day = gauges.of_leg[calm.places[rows]], int(calm.request.start_s // DAY_S)
    of_the_year_m = np.array([_highest_of_a_year_m(tide, day) if tide else -np.inf for tide in tides])
    level_m = np.maximum(own.site.water_level_m, of_the_year_m[gauge])
    best = UkcAssessment(calm.ship, own.conditions, own.site._replace(water_level_m=level_m), own.rules).best
    short_m = np.where(points.known, -best.margin_m, 0.0)
    worst = int(short_m.argmax())
    if short_m[worst] <= ROUNDING:
        return []
    others = len(set(calm.sections.leg[rows][short_m > ROUNDING].tolist())) - 1
    tide, when, remedy = "tide", "tide of the next 12 months", "Reduce the draught"
    if not tides[gauge[worst]]:
        tide, when, remedy = "height of tide that is known", "known height", "Reduce the draught, wait for more water"
    message = (
        f"The route is too shallow for the ship at every {tide}. {depth_and_place(calm, points, worst)} "
        f"The UKC there is {np.ceil(short_m[worst] * 100) / 100:.2f} m short, even in calm weather and at the highest "
        f"{when}, {level_m[worst]:.2f} m. "
        + (f"{others} more {'leg is' if others == 1 else 'legs are'} too shallow. " if others else "")
        + f"{remedy}, or ask the port to check the depth and the route there."
    )
    return [Notice(TOO_SHALLOW, message)]


def highest_tide_s(evaluator: RouteEvaluator) -> Array:
    """For each section, when its gauge has the most water that a plan may count on."""
    levels, (first_s, _) = evaluator.metocean.levels, evaluator.request.departures_s
    times_s = []
    for series in levels.series:
        time_s = np.append(first_s, series.time_s[series.time_s > first_s])
        known, columns = series.at(time_s, levels.max_gap_s)
        times_s.append(time_s[np.where(known, columns["level_m"] - columns.get("error_m", 0.0), -np.inf).argmax()])
    highest_s: Array = np.array(times_s)[levels.of_leg[evaluator.places]]
    return highest_s


def depth_and_place(evaluator: RouteEvaluator, points: PointVerdicts, row: int) -> str:
    """A sentence on the seabed of one section. `points` has one for each section on the track."""
    fairway, leg = evaluator.path.fairway, int(evaluator.sections.leg[row])
    depth_m = float(np.asarray(points.assessment.site.depth_m)[row])
    basis, position = evaluator.depths.source(row, 0.0, depth_m)
    start, end = fairway.route.waypoints[leg : leg + 2]
    place = f"between {start.name} and {end.name}"
    if position:
        along_m, off_m, _ = fairway.locate(*position)
        past_nm = max(along_m - fairway.waypoint_m[leg], 0.0) / NAUTICAL_MILE_M
        place += f", {past_nm:.1f} NM past {start.name} and {off_m:.0f} m from the route"
        place += f", at {position.lat:.5f}, {position.lon:.5f}"
    survey = evaluator.port.survey
    kind = "made-up" if basis == "survey" and survey and survey.made_up else _DEPTHS[basis]
    return f"The {kind} depth is {np.floor(round(depth_m * 100, 6)) / 100:.2f} m {place}."


@lru_cache(maxsize=64)
def _highest_of_a_year_m(tide: Tide, first_day: int) -> float:
    return float(tide.level_m(np.arange(first_day * DAY_S, (first_day + _YEAR_DAYS) * DAY_S, _TIDE_STEP_S)).max())
