"""What a plan says about its inputs: what was left out, stated, assumed or corrected."""

import math
from collections.abc import Iterator

import numpy as np

from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.metocean import uses_sample_tide
from service.passage.one_departure import Passage
from service.passage.request import USUAL_STAY_S
from service.passage.seabed.notices import survey_notices
from service.sea.series import COLUMNS, WATER_LEVEL, WEATHER, WORSE, Series, in_words, moment
from service.spot.conditions import not_given
from ship_models.findings import Notice
from ship_models.units import KNOT_M_S

_WORTH_SAYING = {"level_m": 0.1, "speed_m_s": 0.5, "height_m": 0.1, "visibility_m": 200.0}


def input_notices(evaluator: RouteEvaluator) -> Iterator[Notice]:
    port, request, metocean = evaluator.port, evaluator.request, evaluator.metocean
    for kind in request.stated:
        message = f"Your own value for the {in_words(kind)} is used for the whole period, in place of a forecast."
        yield Notice("condition_stated", message, f"stated.{kind}")
    yield from _level_notices(evaluator)
    for (kind, _), (expected, measured, result) in metocean.corrected.items():
        yield from _correction(kind, expected, measured, result)
    for kind in metocean.lacking_a_bearing:
        counted_as = "the worst of ahead, astern and abeam" if kind == "current" else "the worst direction"
        yield not_given(f"{kind}.{COLUMNS[kind][-1]}", f"{counted_as} at the times that lack it")
    if port.illustration:
        yield Notice("illustration", f"{port.name} is only an illustration. These are not the harbour master's rules.")
    yield from (not_given(kind) for kind in WEATHER if kind not in metocean.weather)
    first_s, last_s = request.departures_s
    for kind, forecasts in metocean.assumed.items():
        spans = (series.spans(port.max_gap_s) for series in forecasts)
        if not all(np.any((a <= first_s) & (b >= last_s + evaluator.longest_passage_s)) for a, b in spans):
            message = f"Where no {kind} forecast covers the time, the port's assumed value is used."
            yield Notice("condition_assumed", message, kind)
    if metocean.assumes_gusts:
        message = "The wind forecast gives no gusts, so the port's assumed gusts are used."
        yield Notice("condition_assumed", message, "wind.gust_m_s")
    yield from _path_notices(evaluator)
    if _lacks_a_density(evaluator):
        yield not_given("water_density_kg_m3", "fresh water, in which a ship floats deepest")
    yield from evaluator.loading.notices
    yield from _stay_notices(evaluator)
    yield from survey_notices(port, request.route)
    for each in evaluator.seabed.restrictions:
        what = "closed" if each.depth_m is None else f"only {each.depth_m:g} m deep"
        why = f": {each.reason.rstrip('.')}" if each.reason else ""
        yield Notice("restriction", f"Part of the route is {what} from {moment(each.start_s)}{why}.")


def unstated_properties(passage: Passage) -> Iterator[Notice]:
    """What was taken at its worst. It is worth asking for only when the ship does not pass even so."""
    evaluator = passage.evaluator
    if _lacks_a_density(evaluator):
        message = "The water density is not stated, so fresh water is assumed. Give the density in the port file."
        yield Notice("property_unstated", message, "water_density_kg_m3")
    for kind in evaluator.metocean.lacking_a_bearing:
        met = evaluator.metocean.weather[kind].at(evaluator.places[passage.row], passage.time_s)
        if not np.isnan(met.columns[COLUMNS[kind][-1]]).any():  # it is missing only at other times
            continue
        message = f"The direction of the {kind} is not known, so the worst direction is assumed. Give the direction."
        yield Notice("property_unstated", message, f"{kind}.{COLUMNS[kind][-1]}")


def _lacks_a_density(evaluator: RouteEvaluator) -> bool:
    legs = evaluator.request.route.legs
    return evaluator.port.water_density_kg_m3 is None and not all(leg.water_density_kg_m3 for leg in legs)


def _path_notices(evaluator: RouteEvaluator) -> Iterator[Notice]:
    path, waypoints = evaluator.path, evaluator.path.fairway.route.waypoints
    if names := [waypoints[bend.waypoint].name for bend in path.water.assumed_bends]:
        yield not_given("turn_radius_m", f"a sharp corner or an arc of five ship lengths at {', '.join(names)}")
    for bend in path.fairway.bends:
        name, _, _, typed_m, _ = waypoints[bend.waypoint]
        if typed_m and math.isfinite(bend.radius_m) and bend.radius_m < typed_m:
            message = (
                f"The turn radius of {typed_m:g} m at {name} does not fit between its waypoints, so "
                f"{bend.radius_m:.0f} m is used. Correct the radius or the waypoints."
            )
            yield Notice("turn_radius_does_not_fit", message, "turn_radius_m")
    for distance_m, speed_m_s, planned_m_s in path.speeds.late:
        name = waypoints[np.abs(path.fairway.waypoint_m[1:] - distance_m - path.hull.length_m / 2).argmin() + 1].name
        message = (
            f"The ship has no room to slow to {planned_m_s / KNOT_M_S:.1f} kn before {name}, so it is assessed at "
            f"{speed_m_s / KNOT_M_S:.1f} kn there. Lower the speed on the leg before."
        )
        yield Notice("speed_change_does_not_fit", message, "legs")


def _level_notices(evaluator: RouteEvaluator) -> Iterator[Notice]:
    for gauge_id, levels in evaluator.metocean.gauges.items():
        tide, readings = levels.evidence.tide, levels.evidence.readings
        if WATER_LEVEL not in evaluator.request.stated and uses_sample_tide(
            evaluator.port.gauge(gauge_id), evaluator.request.forecast
        ):
            yield Notice("sample_forecast", f"The tide at {gauge_id} is a made-up sample, not a forecast.")
        elif WATER_LEVEL not in evaluator.request.stated and not (tide and tide.surge):
            allowance = (
                "a cautious default" if tide else f"the port's fixed {evaluator.port.rules.water_level_error_m:g} m"
            )
            message = (
                f"The tide gauge {gauge_id} has no fitted tide, so the allowance for an error in the height of tide is "
                f"{allowance}. The port can test that allowance with `keelroom hindcast`, or fit a tide with "
                "`keelroom tide fit`."
            )
            yield Notice("tide_not_fitted", message, "water_level")
        if levels.borrowed_m <= -_WORTH_SAYING["level_m"]:
            message = (
                f"The tide gauge {gauge_id} has no recent readings, and another gauge reads {-levels.borrowed_m:.2f} m "
                "less than expected. The height of tide is lowered at both gauges."
            )
            yield Notice("corrected_by_measurement", message, "water_level")
        if levels.residual_m is not None and levels.residual_m <= -_WORTH_SAYING["level_m"]:
            message = (
                f"At {moment(readings.time_s[-1])} the tide gauge {gauge_id} read {-levels.residual_m:.2f} m less than "
                "expected. Later heights of tide are lowered. The correction fades with the forecast horizon."
            )
            yield Notice("corrected_by_measurement", message, "water_level")


def _correction(kind: str, expected: Series, measured: Series, result: Series) -> Iterator[Notice]:
    name = COLUMNS[kind][0]
    if not len(measured):
        return
    if not len(expected):
        message = (
            f"The port has readings of the {kind} but no forecast, so later values are not known. "
            "Upload a forecast, or give the port an assumed value."
        )
        yield Notice("measured_without_forecast", message, kind)
        return
    later = result.take(result.time_s >= measured.time_s[-1])
    worse = WORSE.get(name, 1) * (later.columns[name] - expected.resampled(later.time_s).columns[name])
    if worse.max() >= _WORTH_SAYING[name]:
        message = (
            f"At {moment(measured.time_s[-1])} the reading of the {kind} was worse than expected. "
            "The difference is added to later values, and fades with the forecast horizon."
        )
        yield Notice("corrected_by_measurement", message, kind)


def _stay_notices(evaluator: RouteEvaluator) -> Iterator[Notice]:
    call, berth = evaluator.request.call, evaluator.request.route.berth
    if berth and call.direction == "in":
        if call.stay_s is None:
            yield not_given("stay_s", f"{USUAL_STAY_S / 3600:g} hours")
        if call.draught_after_m is None:
            yield not_given("draught_after_m", "the draught on arrival")
    elif call.stay_s is not None or call.draught_after_m is not None:
        why = "The route has no berth" if call.direction == "in" else "The ship is outward bound"
        yield Notice("stay_not_checked", f"{why}, so the stay alongside is not checked.", "stay_s")
