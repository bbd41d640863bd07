"""Whether she stays afloat at the berth, while her draught changes evenly from that on arrival to that afterwards.

She is judged at rest and in shelter: no squat, waves or heel but her constant list.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, anywhere
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.point_verdicts import ESTIMATES
from service.passage.port import Berth
from service.sea.series import Sample
from service.spot.budget import ROUNDING, UkcAssessment
from service.spot.conditions import Conditions, Site
from service.spot.doubts import Verdict, capped, verdict_of
from service.spot.uncertainty import across_bands, at_best
from ship_models.findings import Notice

_TOO_SHALLOW = Notice("berth", "Too little clearance at the berth during her stay")
_TOO_SHALLOW_TO_LEAVE = Notice("berth", "Too little clearance at the berth")
_NO_LEVEL = Notice("no_water_level", "No water level covers her whole stay at the berth")


class StayVerdicts(NamedTuple):
    """For each time of arrival. `cause` indexes `causes`, and a margin means nothing where the verdict is unknown."""

    verdicts: NDArray[np.int8]
    budget_verdicts: NDArray[np.int8]
    margin_m: Array
    margin_low_m: Array
    doubts: list[Notice]
    cause: NDArray[np.intp]
    causes: list[Notice]


class ControllingMoment(NamedTuple):
    time_s: float
    level_m: float
    draught_m: float
    net_ukc_m: float


class BerthStay:
    def __init__(self, evaluator: RouteEvaluator, berth: Berth) -> None:
        request, ship, port = evaluator.request, evaluator.ship, evaluator.port
        self.berth, self.stay_s, self._max_gap_s = berth, request.stay_s, port.max_gap_s
        self._levels = evaluator.metocean.at_gauge(
            berth.gauge or request.route.legs[-1].gauge or port.gauge_ids[0]
        ).series
        rules = evaluator.rules_at(Sample(np.ones(len(self._levels), dtype=bool), self._levels.columns))
        own = {name: getattr(berth, name) for name in ("min_net_ukc_m", "min_gross_ratio")}
        rules = rules._replace(**{name: value for name, value in own.items() if value is not None})
        if own != dict.fromkeys(own):  # the port has said what she needs while she is not manoeuvring
            rules = rules._replace(min_manoeuvring_m=0.0, min_manoeuvring_ratio=0.0)
        site = Site(berth.depth_m, self._levels.columns["level_m"], evaluator.density_kg_m3)
        assessment = UkcAssessment(ship, Conditions(constant_list=request.call.constant_list), site, rules)
        self._on_arrival = self._afterwards = assessment.best, assessment.worst
        after_m = request.call.draught_after_m if self.stay_s else None
        self._draughts_m = ship["draught_m"], after_m or ship["draught_m"]
        if after_m:
            best, worst = ({**bands, "draught_m": (after_m, after_m)} for bands in (at_best(ship), across_bands(ship)))
            self._afterwards = assessment.budget(best), assessment.budget(worst)

    def stays(self, earliest_s: Array, latest_s: Array) -> StayVerdicts:
        """For arrivals at any time between these."""
        until_s = latest_s + self.stay_s
        starts_s, ends_s = self._levels.spans(self._max_gap_s)
        known = np.append(-np.inf, ends_s)[starts_s.searchsorted(earliest_s, side="right")] >= until_s
        best_m, worst_m = (self._least_margin_m(end, earliest_s, latest_s) for end in (0, 1))
        # The rows that there are still show a failure.
        budget = np.select(
            [best_m < -ROUNDING, ~known, worst_m < -ROUNDING], [Verdict.NO_GO, Verdict.UNKNOWN, Verdict.CONFIRM]
        )
        doubts = [
            doubt._replace(where=(doubt.start_s <= until_s) & (doubt.end_s >= earliest_s))
            for doubt in self._levels.caveats
        ]
        doubts = [doubt for doubt in doubts if anywhere(doubt.where)]
        verdicts = capped(budget.astype(np.int8), doubts)
        causes = [ESTIMATES, _NO_LEVEL, _TOO_SHALLOW if self.stay_s else _TOO_SHALLOW_TO_LEAVE]
        cause = np.maximum(budget - Verdict.CONFIRM, 0)
        for doubt in doubts:
            cause[doubt.where & (verdicts == verdict_of(doubt))] = len(causes)
            causes.append(doubt._replace(where=True))
        return StayVerdicts(
            verdicts, budget.astype(np.int8), best_m, np.minimum(best_m, worst_m), doubts, cause, causes
        )

    def tightest(self, arrival_s: float) -> ControllingMoment | None:
        """The moment with the least net clearance, of those that the levels cover."""
        rows_s, until_s = self._levels.time_s, arrival_s + self.stay_s
        time_s = np.concatenate([[arrival_s], rows_s[(rows_s > arrival_s) & (rows_s < until_s)], [until_s]])
        time_s = time_s[self._levels.covers(time_s, self._max_gap_s)]
        if not len(time_s):
            return None
        share = (time_s - arrival_s) / max(self.stay_s, 1)
        first_m, last_m = (
            np.interp(time_s, rows_s, each[0].net_ukc_m) for each in (self._on_arrival, self._afterwards)
        )
        net_m = first_m + share * (last_m - first_m)
        row = int(net_m.argmin())
        level_m = np.interp(time_s[row], rows_s, self._levels.columns["level_m"])
        draught_m = np.interp(share[row], (0, 1), self._draughts_m)
        return ControllingMoment(float(time_s[row]), float(level_m), float(draught_m), float(net_m[row]))

    def _least_margin_m(self, end: int, earliest_s: Array, latest_s: Array) -> Array:
        """Her margin falls or rises evenly with her draught, so with that slope added it is a minimum over a range."""
        if not len(self._levels):
            return np.full(len(earliest_s), np.inf)
        rows_s, margin_m = self._levels.time_s, np.asarray(self._on_arrival[end].margin_m)
        slope_m_s = np.min(self._afterwards[end].margin_m - margin_m) / max(self.stay_s, 1)
        sloped_m, until_s = margin_m + slope_m_s * (rows_s - rows_s[0]), latest_s + self.stay_s
        least_m = _least_between(sloped_m, rows_s.searchsorted(earliest_s), rows_s.searchsorted(until_s))
        for time_s in (earliest_s, until_s):
            known = self._levels.covers(time_s, self._max_gap_s)
            least_m = np.minimum(least_m, np.where(known, np.interp(time_s, rows_s, sloped_m), np.inf))
        margins_m: Array = least_m - slope_m_s * ((latest_s if slope_m_s > 0 else earliest_s) - rows_s[0])
        return margins_m


def _least_between(values: Array, first: NDArray[np.intp], end: NDArray[np.intp]) -> Array:
    """The least of each slice, from the least of every run of 1, 2, 4 and so on."""
    least, run = np.full(len(first), np.inf), 1
    while (long_enough := end - first >= run).any():
        least[long_enough] = np.minimum(values[first[long_enough]], values[end[long_enough] - run])
        values, run = np.minimum(values[:-run], values[run:]), 2 * run
    return least
