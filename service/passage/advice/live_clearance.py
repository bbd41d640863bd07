"""A ship under way, judged where she is: at her real speed, and over the bed that she is really over."""

import math
from typing import NamedTuple

import numpy as np

from service.passage.call import UnderWay
from service.passage.corridor.under import bed_under
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.one_departure import safe_speeds_kn
from service.passage.request import fairway_for
from service.passage.timing.scenarios import actual_speed_m_s
from service.sea.bathymetry.lattice import Position
from service.spot.doubts import Verdict, capped, verdict_of
from ship_models.findings import Notice

_NO_SPEED = Notice("speed_unknown", "Her speed is not known. A report that gives it settles this.")


class LiveUkc(NamedTuple):
    """`speed_m_s` is through the water. The safe speed follows the budget, whatever the doubts."""

    verdict: Verdict
    budget_verdict: Verdict
    cause: Notice | None
    doubts: list[Notice]
    speed_m_s: float | None
    depth_m: float
    net_ukc_m: float | None
    max_speed_kn: float | None


def live_clearance(evaluators: list[RouteEvaluator], fix: UnderWay, time_s: float) -> LiveUkc:
    """By the worst of these judges."""
    found = (_here(evaluator, fix, time_s) for evaluator in evaluators)
    return max(found, key=lambda here: (here.verdict, here.budget_verdict, here.speed_m_s or 0))


def _here(evaluator: RouteEvaluator, fix: UnderWay, time_s: float) -> LiveUkc:
    point, speed_m_s, bottom = (np.zeros(1, dtype=np.intp), np.array([time_s])), actual_speed_m_s(evaluator), None
    if evaluator.footprint:
        midship = Position(fix.lat, fix.lon)
        bottom = bed_under(
            fairway_for(evaluator.request), evaluator.port, evaluator.footprint, midship, fix.heading_deg, time_s
        )
    points = evaluator.at(*point, None if speed_m_s is None else np.array([speed_m_s]), bottom)
    verdict, cause, doubts = Verdict(points.verdicts[0]), points.cause_at(0), points.doubts
    if speed_m_s is None and all(doubt.code != _NO_SPEED.code for doubt in doubts):
        doubts, cause = [*doubts, _NO_SPEED], cause if verdict >= verdict_of(_NO_SPEED) else _NO_SPEED
        verdict = Verdict(int(capped(verdict, [_NO_SPEED])))
    safe_kn = float(safe_speeds_kn(evaluator, *point, bottom)[0])
    return LiveUkc(
        verdict,
        Verdict(points.budget_verdicts[0]),
        cause if verdict > Verdict.GO else None,
        doubts,
        speed_m_s,
        float(np.min(points.assessment.site.depth_m)),
        float(np.min(points.assessment.best.net_ukc_m)) if points.known[0] and speed_m_s is not None else None,
        None if math.isnan(safe_kn) else safe_kn,
    )
