"""A ship on a fairway under a forecast: the verdict on any stretch at any time."""

import copy
from collections.abc import Iterator
from typing import Any

import numpy as np

from service.allowances.elementary import Array, Flag, Real, larger
from service.allowances.heel import SHALLOW_WATER_DRAG
from service.passage.call import Restriction
from service.passage.corridor.along import bed_along
from service.passage.corridor.bottom import Bottom
from service.passage.corridor.lanes import Footprint
from service.passage.evaluation.draught_after import doubts_of_her_stay
from service.passage.evaluation.limits import LIMIT_NEEDS, limits_without_data, size_limits, weather_limits
from service.passage.evaluation.metocean import RouteMetocean
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.relative_motion import (
    apparent_wind,
    resolved,
    sea_met,
    speed_over_ground_m_s,
    veered,
    with_set,
)
from service.passage.evaluation.restrictions import on_her_way
from service.passage.evaluation.stretch_table import Stretches, StretchTable
from service.passage.fairway import Fairway
from service.passage.request import LONGEST_PASSAGE_S, PlanRequest, fairway_ahead
from service.sea.daylight import nights
from service.sea.series import COLUMNS, WEATHER, Sample
from service.spot.budget import UkcAssessment, clearance_needs
from service.spot.conditions import Conditions, Current, Rules, Site
from service.spot.doubts import at_times
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import Ship
from ship_models.units import FRESH_WATER_KG_M3, KNOT_M_S, SEA_WATER_KG_M3

LEAST_HEADWAY_M_S = 0.5 * KNOT_M_S
ABEAM_DEG = 90.0

_NO_HEADWAY = Notice("no_headway", "She cannot make headway against the current")
_DARK = Notice("daylight_only", "It is dark, and the port allows the passage in daylight only")
_NOT_COVERED = {
    "wind": Notice("no_wind", "No wind forecast covers the time"),
    "waves": Notice("no_waves", "No wave forecast covers the time"),
    "current": Notice("no_current", "No current forecast covers the time"),
}
_NOT_SURVEYED = "Part of her way has no surveyed depth. Survey it, or declare the leg's maintained_depth_m."


class RouteEvaluator:
    """Every verdict on a route comes from `at`: a window's, a passage's, and that of a ship where she is."""

    def __init__(self, resolver: Resolver, request: PlanRequest) -> None:
        self.request, self.port, fairway = request, request.port, fairway_ahead(request)
        self.metocean = RouteMetocean(request, fairway.route.legs)
        self.kinds = tuple(self.metocean.weather)
        # A density that the port does not state is the worst plausible one.
        self.density_kg_m3 = self.port.water_density_kg_m3 or FRESH_WATER_KG_M3
        self.unstated_set_deg, self.veer_share = ABEAM_DEG, 0.0
        self.table = StretchTable(fairway, self.port.rules)
        self.resolver, self.needs = resolver, self._needs()
        self._take_ship(resolver.complete(request.declared, self.needs))
        self._stay_doubts = list(doubts_of_her_stay(resolver, request))
        self.footprint: Footprint | None = None
        self.restrictions: list[Restriction] = []
        if self.port.survey or request.restrictions:
            self.footprint = self.table.footprint(self.ship)
            self.restrictions = list(on_her_way(request, self.footprint.length_m / 2))
            bed = bed_along(fairway, self.port, self.footprint, request.departures_s[1] + LONGEST_PASSAGE_S)
            cuts_m = [*(bed.boundary_m if bed else ()), *(m for r in self.restrictions for m in (r.from_m, r.to_m))]
            self.table = StretchTable(fairway.cut_at(np.array(cuts_m)), self.port.rules, bed)
        self.nights = self._nights() if self.port.limits.daylight_only else None
        self._take_speeds(self.table.speed_m_s)

    @property
    def fairway(self) -> Fairway:
        return self.table.fairway

    def with_ship(self, ship: Ship) -> "RouteEvaluator":
        other = copy.copy(self)
        other._take_ship(ship)
        return other

    def with_speeds(self, speed_m_s: Array) -> "RouteEvaluator":
        """One for each stretch, and the same along a leg."""
        other = copy.copy(self)
        other._take_speeds(speed_m_s)
        return other

    def with_unstated_set(self, angle_deg: float) -> "RouteEvaluator":
        return self._with(unstated_set_deg=angle_deg)

    def with_veer(self, share: float) -> "RouteEvaluator":
        return self._with(veer_share=share)

    def without_waves(self) -> "RouteEvaluator":
        return self._with(kinds=tuple(kind for kind in self.kinds if kind != "waves"))

    def at(
        self, stretch: Stretches, time_s: Array, speed_m_s: Array | None = None, bottom: Bottom | None = None
    ) -> PointVerdicts:
        """The arguments broadcast against each other. The speed and the bed are the stretch's unless they are given."""
        speed, table = self.speed_m_s[stretch] if speed_m_s is None else speed_m_s, self.table
        weather = {kind: self._sample(kind, stretch, time_s) for kind in self.kinds}
        levels = self.metocean.levels.at(self.fairway.stretch_leg[stretch], time_s)
        rules = self.rules_at(levels)
        if bottom:
            rules = rules._replace(sounding_m=bottom.sounding_m, siltation_m=bottom.siltation_m)
        elif table.is_surveyed:
            rules = rules._replace(sounding_m=table.sounding_m[stretch], siltation_m=table.siltation_m[stretch])
        depth_m, barred = self._restricted(stretch, time_s, bottom.depth_m if bottom else table.depth_m[stretch])
        site = Site(depth_m, levels.columns["level_m"], self.density_kg_m3, table.channel(stretch))
        assessment = UkcAssessment(self.ship, self._conditions(stretch, speed, weather), site, rules)
        across_m_s: Real = 0.0
        if current := weather.get("current"):
            along_m_s, across_m_s = self._stream(stretch, current)
            over_ground_m_s = speed_over_ground_m_s(speed, along_m_s, across_m_s)
            is_held = (across_m_s > speed) | (over_ground_m_s < np.minimum(LEAST_HEADWAY_M_S, speed))
            barred.append(_NO_HEADWAY._replace(where=is_held))
        if self.nights is not None:
            sets_s, rises_s = self.nights
            barred.append(
                _DARK._replace(where=sets_s.searchsorted(time_s, side="right") > rises_s.searchsorted(time_s))
            )
        limits = self._sizes | weather_limits(
            self.port.limits, weather, table.wave_factor[stretch], across_m_s / KNOT_M_S
        )
        doubts = list(self._doubts(stretch, time_s, weather, bottom.no_data if bottom else table.no_data[stretch]))
        return PointVerdicts(assessment, limits, barred, list(self._missing(stretch, levels, weather)), doubts)

    def rules_at(self, levels: Sample) -> Rules:
        """A predicted tide brings its own allowance for error, unless the port's fixed one is larger."""
        if "error_m" not in levels.columns:
            return self.rules
        return self.rules._replace(
            water_level_error_m=larger(self.rules.water_level_error_m, levels.columns["error_m"])
        )

    def changes_s(self) -> list[float]:
        """The times at which something other than a series begins or ends."""
        caveats = [caveat for series in self.metocean.all_series() for caveat in series.caveats]
        spans = [
            (each.start_s, each.end_s) for group in (caveats, self.request.doubts, self.restrictions) for each in group
        ]
        return [*(time_s for span in spans for time_s in span), *(() if self.nights is None else self.nights.ravel())]

    def least_depth_m(self, stretch: Stretches, time_s: Array) -> Array:
        """The charted depth that she needs at her unfavourable ends, to a centimetre; NaN where data is missing."""
        own = self.at(stretch, time_s)
        conditions, site, rules = own.assessment.conditions, own.assessment.site, own.assessment.rules
        low_m = np.broadcast_to(self.ship["draught_m"] - site.water_level_m, own.known.shape)
        span_m = 2 * self.ship["draught_m"] + 10
        while span_m > 0.01:
            span_m /= 2
            fails = UkcAssessment(self.ship, conditions, site._replace(depth_m=low_m + span_m), rules).budget_verdicts
            low_m = np.where(fails, low_m + span_m, low_m)
        return np.where(own.known, low_m + span_m, np.nan)

    def over_ground_m_s(self, stretch: Stretches, time_s: Array, speed_m_s: Array | None = None) -> Array:
        """Never quite zero, so that even a passage that fails has times."""
        speed = self.speed_m_s[stretch] if speed_m_s is None else speed_m_s
        if "current" not in self.kinds:
            return speed + np.zeros(np.shape(time_s))
        stream = self._stream(stretch, self._sample("current", stretch, time_s))
        return np.maximum(speed_over_ground_m_s(speed, *stream), LEAST_HEADWAY_M_S)

    def through_water_m_s(self, stretch: Stretches, time_s: Array, over_ground_m_s: float) -> Array:
        if "current" not in self.kinds:
            return np.full(np.shape(time_s), over_ground_m_s)
        along_m_s, across_m_s = self._stream(stretch, self._sample("current", stretch, time_s))
        return np.hypot(over_ground_m_s - along_m_s, across_m_s)

    def _with(self, **changes: Any) -> "RouteEvaluator":
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _take_ship(self, ship: Ship) -> None:
        self.ship, self._sizes = ship, size_limits(self.port.limits, ship, self.request.heard_hull)

    def _take_speeds(self, speed_m_s: Array) -> None:
        """The waves have as long to make her touch as she would take with the strongest current against her."""
        currents = self.metocean.weather["current"].series if "current" in self.kinds else ()
        current_m_s = max((series.columns["speed_m_s"].max(initial=0) for series in currents), default=0.0)
        slowest_m_s = np.maximum(speed_m_s - current_m_s, LEAST_HEADWAY_M_S)
        self.speed_m_s = speed_m_s
        self.longest_passage_s = min(float(np.sum(np.diff(self.fairway.boundary_m) / slowest_m_s)), LONGEST_PASSAGE_S)
        self.rules = self.port.rules._replace(exposure_s=self.longest_passage_s)

    def _needs(self) -> frozenset[str]:
        """What she needs depends on which conditions there are, not on their values."""
        one = np.ones(1)
        any_weather = {kind: Sample(one > 0, dict.fromkeys(COLUMNS[kind], one)) for kind in self.kinds}
        conditions = self._conditions(np.arange(len(self.table)), self.table.speed_m_s, any_weather)
        needs = clearance_needs(self.request.declared, conditions, Site(0.0, 0.0, self.density_kg_m3))
        needs |= {name for limit, name in LIMIT_NEEDS.items() if getattr(self.port.limits, limit) is not None}
        return needs | {"loa_m"} if self.port.survey or self.request.restrictions else needs

    def _nights(self) -> Array:
        """A row of sunsets and a row of sunrises. It is night while it is night at either end of the route."""
        ends = self.fairway.route.waypoints[0], self.fairway.route.waypoints[-1]
        found = [night for end in ends for night in nights(end.lat, end.lon, *self.request.data_span_s)]
        return np.sort(np.reshape(found, (-1, 2)).T)

    def _sample(self, kind: str, stretch: Stretches, time_s: Array) -> Sample:
        sample = self.metocean.weather[kind].at(self.fairway.stretch_leg[stretch], time_s)
        sample = veered(sample, self.veer_share) if self.veer_share else sample
        return with_set(sample, self.table.course_deg[stretch], self.unstated_set_deg) if kind == "current" else sample

    def _stream(self, stretch: Stretches, current: Sample) -> tuple[Array, Array]:
        """The current along and across her course."""
        columns = current.columns
        along, across = resolved(columns["speed_m_s"], columns["to_deg"], self.table.course_deg[stretch])
        return along, np.abs(across)

    def _conditions(self, stretch: Stretches, speed_m_s: Array, weather: dict[str, Sample]) -> Conditions:
        table, heading_deg = self.table, self.fairway.heading_deg[stretch]
        wind = current = sea = None
        over_ground_m_s = speed_m_s
        if sample := weather.get("current"):
            over_ground_m_s = speed_over_ground_m_s(speed_m_s, *self._stream(stretch, sample))
            if table.sudden.any():
                angle_deg = sample.columns["to_deg"] - heading_deg
                # Where the density is not stated, she floats as in fresh water and is pushed as by salt.
                drag = SHALLOW_WATER_DRAG * (self.port.water_density_kg_m3 or SEA_WATER_KG_M3) / self.density_kg_m3
                current = Current(sample.columns["speed_m_s"], angle_deg, table.sudden[stretch], drag)
        if sample := weather.get("wind"):
            wind = apparent_wind(sample, heading_deg, over_ground_m_s)
        if sample := weather.get("waves"):
            sea = sea_met(sample, heading_deg, self.fairway.swing_deg[stretch], table.wave_factor[stretch])
        drift_deg = table.drift_deg[stretch] if table.drift_deg.any() else 0.0
        own_list = self.request.call.constant_list
        return Conditions(speed_m_s, own_list, wind, current, table.turn(stretch), table.tugs(stretch), sea, drift_deg)

    def _restricted(self, stretch: Stretches, time_s: Array, depth_m: Real) -> tuple[Real, list[Notice]]:
        """The depth that is left, and the closures."""
        closures: list[Notice] = []
        for each in self.restrictions:
            middle_m = self.fairway.middle_m[stretch]
            here = (
                (middle_m >= each.from_m) & (middle_m <= each.to_m) & (time_s >= each.start_s) & (time_s <= each.end_s)
            )
            if each.depth_m is None:
                words = "The port has closed the fairway" + (f" ({each.reason.rstrip('.')})" if each.reason else "")
                closures.append(Notice("closed", words, where=here))
            else:
                depth_m = np.where(here, np.minimum(depth_m, each.depth_m), depth_m)
        return depth_m, closures

    def _missing(self, stretch: Stretches, levels: Sample, weather: dict[str, Sample]) -> Iterator[Notice]:
        gauges = self.metocean.levels
        if not levels.known.all():
            for index, gauge in enumerate(gauges.places):
                words = "No water level covers the time" + (f" at gauge {gauge}" if len(gauges.places) > 1 else "")
                where = gauges.serves(index, self.fairway.stretch_leg[stretch]) & ~levels.known
                yield Notice("no_water_level", words, where=where)
        yield from (_NOT_COVERED[kind]._replace(where=~weather[kind].known) for kind in WEATHER if kind in weather)

    def _doubts(self, stretch: Stretches, time_s: Array, weather: dict[str, Sample], no_data: Flag) -> Iterator[Notice]:
        yield from (at_times(doubt, time_s) for doubt in self.request.doubts)
        yield from self._stay_doubts
        yield Notice("bed_not_surveyed", _NOT_SURVEYED, where=no_data)
        for by_leg in (self.metocean.levels, *(self.metocean.weather[kind] for kind in self.kinds)):
            yield from by_leg.doubts(self.fairway.stretch_leg[stretch], time_s)
        yield from limits_without_data(self.port.limits, weather)
