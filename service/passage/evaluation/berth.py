"""Whether the ship stays afloat at the berth, over the seabed there, while its loading changes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array, Flag, Real, anywhere, least_between
from service.passage.evaluation.evaluator import RouteEvaluator
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.stay_verdicts import StayVerdicts
from service.passage.loading import Loading
from service.spot.budget import ROUNDING
from ship_models.findings import Notice
from ship_models.ship import Ship

_BERTH = np.zeros(1, dtype=np.intp)
_FAR_M = 1e6
"""Stands for a margin that is not known, since an infinite one cannot be interpolated."""


class ControllingMoment(NamedTuple):
    time_s: float
    level_m: float
    depth_m: float
    draught_m: float
    net_ukc_m: float


class BerthStay:
    """`evaluator` is that of the ship alongside. Between two of `times_s` every figure runs straight."""

    def __init__(self, evaluator: RouteEvaluator, loading: Loading, times_s: Array) -> None:
        self._evaluator, self._loading, self._times_s = evaluator, loading, times_s
        self._request = evaluator.request
        self._on_arrival = self._afterwards = self._as(loading.on_arrival)
        if loading.afterwards is not loading.on_arrival:
            self._afterwards = self._as(loading.afterwards)

    def with_loading(self, loading: Loading) -> "BerthStay":
        return BerthStay(self._evaluator, loading, self._times_s)

    def end_s(self, at_berth_s: Array) -> Array:
        """Of the stay of a ship that comes alongside then; or, once it has, that is still there then."""
        return np.maximum(self._berthing_s(at_berth_s) + self._request.stay_s, at_berth_s)

    def verdicts(self, earliest_s: Array, latest_s: Array) -> StayVerdicts:
        until_s, points = self.end_s(latest_s), self._on_arrival
        cargo_s = self._berthing_s(earliest_s if self._loading.is_loading else latest_s)
        best_m, worst_m = (self._least_margin_m(is_worst, earliest_s, until_s, cargo_s) for is_worst in (False, True))

        def during(where: Flag) -> Flag:
            if np.ndim(where) == 0 or not anywhere(where):
                return bool(anywhere(where))
            return (
                self._least(-np.broadcast_to(where, self._times_s.shape).astype(float), earliest_s, until_s) < -ROUNDING
            )

        once_loaded = self._afterwards.assessment.wave_doubts if self._afterwards is not points else []
        when = " during the stay" if self._request.stay_s else ""
        too_shallow = f"Too little UKC at the berth{when}" + "".join(f" for {name}" for name in points.tightened_by[:1])
        causes = [
            *(
                each._replace(message=f"{each.message}, and this includes the berth", where=during(each.where))
                for each in points.barred
            ),
            Notice("berth", too_shallow, where=best_m < -ROUNDING),
            *(
                each._replace(message=f"{each.message} at the berth", where=during(each.where))
                for each in points.missing
            ),
            *(doubt._replace(where=during(doubt.where)) for doubt in (*points.doubts, *once_loaded)),
            Notice("estimates", f"{too_shallow} in the worst case", where=worst_m < -ROUNDING),
        ]
        best_m, worst_m = (np.where(each_m > _FAR_M / 2, np.inf, each_m) for each_m in (best_m, worst_m))
        return StayVerdicts(causes, best_m, np.minimum(best_m, worst_m))

    def afloat_until_s(self, from_s: Array) -> Array:
        """When the ship as it will leave first lacks water or is in a closure; infinite if the data shows none."""
        starts_s, ends_s = self._unsafe_s
        until_s: Array = np.maximum(np.append(starts_s, np.inf)[ends_s.searchsorted(from_s)], from_s)
        return until_s

    def is_safe_between(self, from_s: float, until_s: float) -> bool:
        """For the ship as it will leave, on data that covers the whole time."""
        span_s = np.array([from_s]), np.array([until_s])
        is_known = self._least(self._afterwards.known.astype(float), *span_s)[0] == 1
        return bool(until_s <= from_s or (is_known and self.afloat_until_s(span_s[0])[0] >= until_s))

    def controlling_moment(self, at_berth_s: float) -> ControllingMoment | None:
        """That with the least net UKC, of those that the data covers."""
        rows_s, loading = self._times_s, self._loading
        cargo_s, until_s = float(self._berthing_s(np.array(at_berth_s))), float(self.end_s(np.array(at_berth_s)))
        time_s = np.concatenate([[at_berth_s], rows_s, cargo_s + np.array(loading.cargo_work_s), [until_s]])
        time_s = time_s[(time_s >= at_berth_s) & (time_s <= until_s)]

        def then(values: Real | Flag) -> Array:
            return np.asarray(np.interp(time_s, rows_s, np.broadcast_to(values, rows_s.shape)))

        share = np.array([loading.share_done(each_s - cargo_s) for each_s in time_s.tolist()])
        first_m, last_m = (then(each.assessment.best.net_ukc_m) for each in (self._on_arrival, self._afterwards))
        net_m = np.where(then(self._on_arrival.known) == 1, first_m + share * (last_m - first_m), np.inf)
        row, site = int(net_m.round(6).argmin()), self._on_arrival.assessment.site
        if np.isinf(net_m[row]):
            return None
        at_s, level_m, depth_m = (float(each[row]) for each in (time_s, then(site.water_level_m), then(site.depth_m)))
        return ControllingMoment(at_s, level_m, depth_m, loading.draught_m(at_s - cargo_s), float(net_m[row]))

    @property
    def depth_m(self) -> float:
        """Before any restriction."""
        return float(np.min(self._evaluator.depths.bottom(_BERTH).depth_m))

    def _as(self, ship: Ship) -> PointVerdicts:
        return self._evaluator.with_ship(ship).at(_BERTH, self._times_s)

    @cached_property
    def _during_cargo_work(self) -> tuple[PointVerdicts, PointVerdicts]:
        """Both ends under the rule sets of the deeper one, since a margin jumps where a set begins to apply."""
        if not any(each.min_draught_m for each in self._request.port.rule_sets):
            return self._on_arrival, self._afterwards
        ends = [self._evaluator.with_ship(ship) for ship in (self._loading.on_arrival, self._loading.afterwards)]
        ends[0].ship_rules = ends[1].ship_rules = ends[self._loading.is_loading].ship_rules
        return ends[0].at(_BERTH, self._times_s), ends[1].at(_BERTH, self._times_s)

    def _berthing_s(self, at_berth_s: Array) -> Array:
        berthed_s = self._request.berthed_s
        return np.full_like(at_berth_s, berthed_s) if self._request.has_berthed else at_berth_s

    def _margin_m(self, points: PointVerdicts, is_worst: bool) -> Array:
        return np.where(
            points.known, points.assessment.margin_low_m if is_worst else points.assessment.best.margin_m, _FAR_M
        )

    @cached_property
    def _unsafe_s(self) -> tuple[Array, Array]:
        """The starts and ends of the times at which the ship as it will leave is not safe here."""
        margin_m, times_s = self._margin_m(self._afterwards, is_worst=True) + ROUNDING, self._times_s
        for closure in self._afterwards.barred:
            margin_m = np.where(closure.where, -_FAR_M, margin_m)
        step = np.flatnonzero(np.diff(margin_m < 0))
        crossings_s = times_s[step] + np.diff(times_s)[step] * margin_m[step] / (margin_m[step] - margin_m[step + 1])
        edges_s = np.concatenate([times_s[:1][margin_m[:1] < 0], crossings_s, times_s[-1:][margin_m[-1:] < 0]])
        return edges_s[::2], edges_s[1::2]

    def _least_margin_m(self, is_worst: bool, from_s: Array, until_s: Array, cargo_s: Array) -> Array:
        """During cargo work the margin falls or rises evenly, so with that slope added it is a minimum over a range."""
        before_m, after_m = (self._margin_m(each, is_worst) for each in (self._on_arrival, self._afterwards))
        if self._afterwards is self._on_arrival:
            return self._least(before_m, from_s, until_s)
        begins_s, ends_s = self._loading.cargo_work_s
        least_m = np.minimum(
            self._least(before_m, from_s, np.minimum(cargo_s + begins_s, until_s)),
            self._least(after_m, np.maximum(cargo_s + ends_s, from_s), until_s),
        )
        if ends_s > begins_s and (known := self._on_arrival.known).any():
            before_m, after_m = (self._margin_m(each, is_worst) for each in self._during_cargo_work)
            slope_m_s, zero_s = (after_m - before_m)[known].min() / (ends_s - begins_s), self._times_s[0]
            span_s = np.maximum(cargo_s + begins_s, from_s), np.minimum(cargo_s + ends_s, until_s)
            sloped_m = self._least(before_m + slope_m_s * (self._times_s - zero_s), *span_s)
            least_m = np.minimum(least_m, sloped_m - slope_m_s * (cargo_s + begins_s - zero_s))
        return least_m

    def _least(self, values: Array, from_s: Array, until_s: Array) -> Array:
        """Between each pair of times; infinite for a pair that is the wrong way round."""
        times_s = self._times_s
        least = least_between(values, times_s.searchsorted(from_s), times_s.searchsorted(until_s))
        least = np.minimum(least, np.minimum(np.interp(from_s, times_s, values), np.interp(until_s, times_s, values)))
        return np.where(until_s >= from_s, least, np.inf)
