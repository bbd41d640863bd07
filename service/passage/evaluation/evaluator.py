"""A ship on its swept path, over the seabed, under a forecast: the verdict on any section at any time."""

import copy
import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from service.allowances.elementary import Array, Flag, Real, larger, magnitude
from service.allowances.heel import SHALLOW_WATER_DRAG
from service.passage.evaluation.limits import (
    LIMIT_NEEDS,
    LimitCheck,
    limit_checks,
    limits_without_data,
    ship_sizes,
    swept_width_check,
)
from service.passage.evaluation.metocean import RouteMetocean
from service.passage.evaluation.point_verdicts import PointVerdicts
from service.passage.evaluation.relative_motion import (
    Stream,
    apparent_wind,
    sea_met,
    speed_over_ground_m_s,
    stream_met,
    veered,
    with_set,
)
from service.passage.evaluation.rule_sets import ShipRules, sets_for
from service.passage.loading import Loading
from service.passage.port import Berth, Limits
from service.passage.request import LONGEST_PASSAGE_S, PlanRequest, fairway_for
from service.passage.seabed.bottom import Bottom
from service.passage.seabed.seabed import Seabed, SectionDepths
from service.passage.swept_path.lanes import HullSize, Lane
from service.passage.swept_path.path import SweptPath, hull_size, swept_path
from service.passage.swept_path.sections import Rows, Sections, at_rest, sections_of
from service.sea.daylight import nights
from service.sea.series import WEATHER, Sample
from service.spot.budget import UkcAssessment, clearance_needs, drift_of
from service.spot.conditions import Conditions, Current, Rules, Sea, Site, Tug, Turn, Wind
from service.spot.doubts import at_times
from ship_models.findings import Notice
from ship_models.resolver import Resolver
from ship_models.ship import Ship
from ship_models.units import FRESH_WATER_KG_M3, HOUR_S, KNOT_M_S, SEA_WATER_KG_M3

LEAST_HEADWAY_M_S = 0.5 * KNOT_M_S
ABEAM_DEG = 90.0

_NO_HEADWAY = Notice("no_headway", "The ship cannot make headway against the current")
_NOT_COVERED = {
    "wind": Notice("no_wind", "No wind forecast covers this time"),
    "waves": Notice("no_waves", "No wave forecast covers this time"),
    "current": Notice("no_current", "No current forecast covers this time"),
}
_UNDER_WAY_ONLY = {"min_manoeuvring_m": 0.0, "min_manoeuvring_ratio": 0.0}


class RouteEvaluator:
    """Every verdict of a call comes from `at`: a tidal window's, a passage's, the berth's and the live UKC."""

    def __init__(self, resolver: Resolver, request: PlanRequest, metocean: RouteMetocean | None = None) -> None:
        """The passages of one call share its `metocean`."""
        self.resolver, self.request, self.port = resolver, request, request.port
        self.metocean = metocean or RouteMetocean(request)
        self.kinds = tuple(self.metocean.weather)
        self.unstated_set_deg, self.veer_share = ABEAM_DEG, 0.0
        self.berth: Berth | None = None
        """Only in the evaluator of a ship alongside."""
        self.has_limits = True
        self._askew_deg: float | None = None
        self._is_manoeuvring = False
        self.needs = self._needs()
        self.loading = Loading(resolver, request, self.needs)
        self.ship = self.loading.ship
        path = swept_path(request, self.ship)
        self.seabed = Seabed(request, path.water, "current" in self.kinds)
        self._take_path(path)

    def with_ship(self, ship: Ship) -> "RouteEvaluator":
        """The same hull, loaded otherwise or better known."""
        other = copy.copy(self)
        other._take_ship(ship)
        return other

    def with_speeds(self, speeds_m_s: Sequence[float], present_m_s: float) -> "RouteEvaluator":
        """One for each leg, for a ship that makes `present_m_s` where it is."""
        other = copy.copy(self)
        other._take_path(self.path.at_speeds(speeds_m_s, present_m_s))
        return other

    def with_unstated_set(self, angle_deg: float) -> "RouteEvaluator":
        return self._with(unstated_set_deg=angle_deg)

    def with_veer(self, share: float) -> "RouteEvaluator":
        return self._with(veer_share=share)

    def as_seen(self, askew_deg: float | None, is_manoeuvring: bool) -> "RouteEvaluator":
        """For where the ship is. Its heading is a fact, and goes before the crab angle that the current would give.

        A ship that is manoeuvring need not make headway, and swings in a basin that the route does not describe.
        """
        return self._with(_askew_deg=0.0 if is_manoeuvring else askew_deg, _is_manoeuvring=is_manoeuvring)

    def also_in(self, lanes: Sequence[Lane], half_width_m: float) -> "RouteEvaluator":
        """With the restrictions on some water that need not follow the route."""
        return self._with(depths=self.depths.also_under(self.seabed.restrictions_in(lanes, half_width_m)))

    def without_waves(self) -> "RouteEvaluator":
        return self._with(kinds=tuple(kind for kind in self.kinds if kind != "waves"))

    def at_its_best(self) -> "RouteEvaluator":
        """In calm daylight, with only the restrictions that have no end."""
        return self._with(kinds=(), nights=np.empty((2, 0)), depths=self.depths.for_good())

    def alongside(self, typed: Berth | None) -> "RouteEvaluator":
        """For the ship at rest: no squat, no limits, no heel but its constant list, and only the berth's waves.

        On a route that has no berth, the ship lies on the last leg's seabed and in that leg's waves.
        """
        last = self.request.route.legs[-1]
        berth = typed or Berth(last.depth_m, wave_factor=last.wave_factor)
        request, kinds = self.request, ("waves",) if berth.wave_factor and "waves" in self.kinds else ()
        other = self._with(berth=berth, kinds=kinds, has_limits=False)
        sections = at_rest(self.path, request.route_leg(len(request.route.legs) - 1), berth.wave_factor)
        other._take_sections(sections, self.seabed.at_the_berth(berth) if typed else self.seabed.along(sections))
        own = {
            name: value for name in ("min_net_ukc_m", "min_gross_ratio") if (value := getattr(berth, name)) is not None
        }
        # A berth with criteria of its own has said what a ship needs while it is not manoeuvring.
        other._berth_rules = own | _UNDER_WAY_ONLY if own else {}
        other.rules = self.port.rules._replace(exposure_s=max(request.stay_s, HOUR_S), **other._berth_rules)
        other.places = np.array([len(request.route.legs)])
        other._take_ship(self.ship)
        return other

    def at(
        self, rows: Rows, time_s: Array, speed_m_s: Array | None = None, bottom: Bottom | None = None
    ) -> PointVerdicts:
        """The arguments broadcast against each other. The speed and the bottom are the section's unless given."""
        sections, speed = self.sections, self.sections.speed_m_s[rows] if speed_m_s is None else speed_m_s
        weather = {
            kind: self._sample(kind, self.places[rows], sections.course_deg[rows], time_s) for kind in self.kinds
        }
        levels, stream, barred = self.metocean.levels.at(self.places[rows], time_s), None, []
        if current := weather.get("current"):
            slowest_m_s = sections.slowest_m_s[rows] if speed_m_s is None else speed_m_s
            stream = stream_met(current, sections.course_deg[rows], sections.swing_deg[rows], slowest_m_s)
            is_held = stream.most_across_m_s > slowest_m_s
            is_held |= speed_over_ground_m_s(slowest_m_s, *stream[:2]) < np.minimum(LEAST_HEADWAY_M_S, slowest_m_s)
            barred += [] if self._is_manoeuvring else [_NO_HEADWAY._replace(where=is_held)]
        crab_deg = stream.most_crab_deg if stream else 0.0
        bottom, closures = self.depths.restricted(rows, time_s, crab_deg, bottom or self.depths.bottom(rows, crab_deg))
        rules = self.rules_at(levels)
        if self.seabed.survey:
            rules = rules._replace(sounding_m=bottom.sounding_m)
        rules, worst_rules = self.ship_rules.tightened(rules, rows)
        if self.seabed.survey:  # the silt since the survey comes on top of the port's allowance, or of a rule set's
            silt_m = bottom.siltation_m - self.rules.siltation_m
            rules = rules._replace(siltation_m=rules.siltation_m + silt_m)
            worst_rules = worst_rules and worst_rules._replace(siltation_m=worst_rules.siltation_m + silt_m)
        conditions = self._conditions(rows, speed, weather, stream)
        site = Site(bottom.depth_m, levels.columns["level_m"], self._density_kg_m3(rows), sections.channel(rows))
        applied = self.ship_rules.limits if self.has_limits else []
        across_kn = stream.most_across_m_s / KNOT_M_S if stream else 0.0
        limits = [
            *limit_checks(applied, rows, self._sizes, weather, sections.wave_factor[rows], across_kn),
            *self._swept_width(conditions, site, crab_deg),
            *self._darkness(rows, time_s),
        ]
        return PointVerdicts(
            UkcAssessment(self.ship, conditions, site, rules, worst_rules),
            limits,
            [*closures, *barred],
            list(self._missing(rows, levels, weather)),
            [*self._doubts(rows, time_s), *limits_without_data(applied, rows, weather)],
            bottom.no_data,
            crab_deg,
            [doubt._replace(where=on_it[rows]) for doubt, on_it in self._assumed_arcs if on_it[rows].any()],
            lambda code, is_certain: self.ship_rules.deciding(
                code, rules if is_certain else worst_rules or rules, rows, is_certain
            ),
        )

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
        groups = caveats, self.request.doubts, self.seabed.doubts, self.depths.restrictions
        times_s = [time_s for group in groups for each in group for time_s in (each.start_s, each.end_s)]
        return [*times_s, *(self.nights.ravel() if self.has_limits else ())]

    def least_depth_m(self, rows: Rows, time_s: Array) -> Array:
        """The charted depth that the ship needs in its worst case, to a centimetre; NaN where data is missing."""
        own = self.at(rows, time_s)
        each, site = own.assessment, own.assessment.site
        low_m = np.broadcast_to(self.ship["draught_m"] - site.water_level_m, own.known.shape)
        span_m = 2 * self.ship["draught_m"] + 10
        while span_m > 0.01:
            span_m /= 2
            deeper = site._replace(depth_m=low_m + span_m)
            fails = UkcAssessment(self.ship, each.conditions, deeper, each.rules, each.worst_rules).budget_verdicts
            low_m = np.where(fails, low_m + span_m, low_m)
        return np.where(own.known, low_m + span_m, np.nan)

    def over_ground_m_s(self, leg: Rows, time_s: Array, speed_m_s: Array) -> Array:
        """Along a leg. Never quite zero, so that even a passage that fails has times."""
        if "current" not in self.kinds:
            return speed_m_s + np.zeros(np.shape(time_s))
        stream = self._stream_along(leg, self.path.fairway.course_deg[leg], time_s)
        return np.maximum(speed_over_ground_m_s(speed_m_s, *stream[:2]), LEAST_HEADWAY_M_S)

    def current_veers(self, rows: Rows, time_s: Array) -> Flag:
        """In each step between two of these times."""
        to_deg = self.metocean.weather["current"].at(self.places[rows], time_s).columns["to_deg"]
        veers: Flag = np.abs(np.diff(np.broadcast_to(to_deg, time_s.shape))) > 1e-9
        return veers

    def through_water_m_s(self, time_s: float, over_ground_m_s: float, course_deg: float) -> float:
        """Of the ship where its path starts."""
        if "current" not in self.kinds:
            return over_ground_m_s
        along_m_s, across_m_s, *_ = self._stream_along(np.array(self.path.leg), np.array(course_deg), np.array(time_s))
        return float(np.hypot(over_ground_m_s - along_m_s, across_m_s))

    def _with(self, **changes: Any) -> "RouteEvaluator":
        other = copy.copy(self)
        vars(other).update(changes)
        return other

    def _take_path(self, path: SweptPath) -> None:
        """The waves have as long to make the ship touch as it would take with the strongest current against it."""
        currents = self.metocean.weather["current"].series if "current" in self.kinds else ()
        current_m_s = max((series.columns["speed_m_s"].max(initial=0) for series in currents), default=0.0)
        speeds, self.path = path.speeds, path
        slowest_m_s = np.maximum((speeds.entry_m_s + speeds.exit_m_s) / 2 - current_m_s, LEAST_HEADWAY_M_S)
        lengths_m = np.diff(np.maximum(speeds.boundary_m, path.start_m))
        self.longest_passage_s = min(float(np.sum(lengths_m / slowest_m_s)), LONGEST_PASSAGE_S)
        self.rules = self.port.rules._replace(exposure_s=self.longest_passage_s)
        self._berth_rules: dict[str, Any] = {}
        sections = sections_of(path, *self.seabed.cuts)
        self._take_sections(sections, self.seabed.along(sections))
        self._take_ship(self.ship)

    def _take_sections(self, sections: Sections, depths: SectionDepths) -> None:
        self.sections, self.depths, legs = sections, depths, self.path.fairway.route.legs
        self.places: Rows = sections.leg if self.request.call.direction == "in" else len(legs) - 1 - sections.leg
        """Of each section, its leg's place in the port's route; past the last for the berth."""
        self._zones = [legs[leg].zone for leg in sections.leg.tolist()] if self.port.rule_sets else []
        stated = [leg.water_density_kg_m3 or self.port.water_density_kg_m3 or math.nan for leg in legs]
        self._stated_density_kg_m3 = np.array(stated)[sections.leg] if len(set(stated)) > 1 else stated[0]
        self._assumed_arcs = [
            (
                _radius_needed(self.path.fairway.route.waypoints[bend.waypoint].name, bend.radius_m),
                sections.is_assumed
                & (abs(sections.middle_m - self.path.fairway.waypoint_m[bend.waypoint]) < bend.tangent_m),
            )
            for bend in self.path.water.assumed_bends
        ]

    def _take_ship(self, ship: Ship) -> None:
        self.ship, self.ship_rules = ship, ShipRules(self.request, ship, self._zones, tuple(self._berth_rules))
        limited = {name for each in self.ship_rules.limits for name in each.limits.given}
        self._sizes = ship_sizes(limited, ship, self.request.heard_hull)
        self._hulls: tuple[HullSize, HullSize] = hull_size(ship, at_its_largest=False), hull_size(ship)

    @cached_property
    def nights(self) -> Array:
        """A row of sunsets and a row of sunrises. It is night while it is night at either end of the route."""
        if not any(each.daylight_only for each in self._possible_limits()):
            return np.empty((2, 0))
        first, *_, last = self.request.route.waypoints
        return _nights(((first.lat, first.lon), (last.lat, last.lon)), *self.request.data_span_s)

    def _possible_limits(self) -> list[Limits]:
        return [self.port.limits, *(each.limits for each in sets_for(self.request))]

    def _needs(self) -> frozenset[str]:
        """What the ship needs depends on which conditions there are, not on their values."""
        request, fairway = self.request, fairway_for(self.request)
        legs, turns = fairway.route.legs, [leg.turn for leg in fairway.route.legs if leg.turn]
        rudder_deg = next((turn.rudder_deg for turn in turns if turn.rudder_deg), None)
        bends = any(math.isfinite(bend.radius_m) for bend in fairway.bends) or fairway.assumed_bends(math.inf)
        conditions = Conditions(
            constant_list=request.call.constant_list,
            wind=Wind(1.0) if "wind" in self.kinds else None,
            current=Current(1.0, sudden=any(leg.sudden_current for leg in legs)) if "current" in self.kinds else None,
            turn=Turn(rudder_deg, 1.0) if turns or bends else None,
            tugs=(Tug(1.0),) if any(leg.tugs for leg in legs) else (),
            waves=Sea(1.0, 1.0) if "waves" in self.kinds else None,
        )
        lightest_kg_m3 = min(
            leg.water_density_kg_m3 or self.port.water_density_kg_m3 or FRESH_WATER_KG_M3 for leg in legs
        )
        needs = clearance_needs(request.declared, conditions, Site(0.0, 0.0, lightest_kg_m3))
        needs |= {LIMIT_NEEDS[name] for each in self._possible_limits() for name in each.given if name in LIMIT_NEEDS}
        has_a_length = self.port.survey or request.restrictions or any(each.min_loa_m for each in sets_for(request))
        return needs | {"loa_m"} if has_a_length else needs

    def _density_kg_m3(self, rows: Rows, unstated_kg_m3: float = FRESH_WATER_KG_M3) -> Real:
        """A density that the port does not state is the worst plausible one."""
        stated = self._stated_density_kg_m3
        if isinstance(stated, float):
            return unstated_kg_m3 if math.isnan(stated) else stated
        return np.where(np.isnan(stated[rows]), unstated_kg_m3, stated[rows])

    def _sample(self, kind: str, places: Rows, course_deg: Array, time_s: Array) -> Sample:
        sample = self.metocean.weather[kind].at(places, time_s)
        sample = veered(sample, self.veer_share) if self.veer_share else sample
        return with_set(sample, course_deg, self.unstated_set_deg) if kind == "current" else sample

    def _stream_along(self, leg: Rows, course_deg: Array, time_s: Array) -> Stream:
        places = leg if self.request.call.direction == "in" else len(self.request.route.legs) - 1 - leg
        return stream_met(self._sample("current", places, course_deg, time_s), course_deg)

    def _conditions(
        self, rows: Rows, speed_m_s: Array, weather: dict[str, Sample], stream: Stream | None
    ) -> Conditions:
        sections = self.sections
        course_deg, swing_deg = sections.course_deg[rows], sections.swing_deg[rows]
        wind = current = sea = None
        over_ground_m_s, crab_deg = speed_m_s, stream.crab_deg if stream else 0.0
        if stream:
            over_ground_m_s = speed_over_ground_m_s(speed_m_s, *stream[:2])
            if sections.sudden.any():
                # Where the density is not stated, the ship floats as in fresh water and is pushed as by salt.
                drag = SHALLOW_WATER_DRAG * self._density_kg_m3(rows, SEA_WATER_KG_M3) / self._density_kg_m3(rows)
                current = Current(stream.most_across_m_s, ABEAM_DEG, sections.sudden[rows], drag)
        if sample := weather.get("wind"):
            wind = apparent_wind(sample, course_deg, swing_deg, crab_deg, over_ground_m_s)
        if sample := weather.get("waves"):
            # A ship that is moored may lie either way round, and not along the route.
            heading_deg = np.nan if self.berth else course_deg + crab_deg / 2
            # Through a bend the crab angle changes too.
            range_deg = swing_deg + (stream.most_crab_deg if stream else 0.0) - magnitude(crab_deg) / 2
            sea = sea_met(sample, heading_deg, range_deg, sections.wave_factor[rows])
        drift_deg = sections.drift_deg[rows] if sections.drift_deg.any() else 0.0
        own_list = self.request.call.constant_list
        return Conditions(speed_m_s, own_list, wind, current, sections.turn(rows), sections.tugs(rows), sea, drift_deg)

    def _swept_width(self, conditions: Conditions, site: Site, crab_deg: Real) -> Iterator[LimitCheck]:
        best, worst = self._hulls
        if np.min(site.channel.width_m) < 2 * worst.corner_m:
            halves_m = [
                hull.half_swept_m(
                    drift_of(conditions, hull.lpp_m) + crab_deg if self._askew_deg is None else self._askew_deg
                )
                for hull in dict.fromkeys((best, worst))
            ]
            yield swept_width_check(site.channel.width_m, halves_m[0], halves_m[-1])

    def _darkness(self, rows: Rows, time_s: Array) -> Iterator[LimitCheck]:
        for each in self.ship_rules.limits if self.has_limits else ():
            if each.limits.daylight_only:
                sets_s, rises_s = self.nights
                dark = (sets_s.searchsorted(time_s, side="right") > rises_s.searchsorted(time_s)).astype(float)
                words = f"It {{}} dark, and {each.owner} allows the passage in daylight only"
                yield LimitCheck("daylight_only", words, 0.0, dark, dark, each.holds_on(rows), each.is_certain)

    def _missing(self, rows: Rows, levels: Sample, weather: dict[str, Sample]) -> Iterator[Notice]:
        gauges = self.metocean.levels
        if not levels.known.all():
            for index, gauge in enumerate(gauges.places):
                words = "The height of tide is not known for this time" + (
                    f" at gauge {gauge}" if len(gauges.places) > 1 else ""
                )
                where: Flag = gauges.serves(index, self.places[rows]) & ~levels.known
                yield Notice("no_water_level", words, where=where)
        yield from (_NOT_COVERED[kind]._replace(where=~weather[kind].known) for kind in WEATHER if kind in weather)

    def _doubts(self, rows: Rows, time_s: Array) -> Iterator[Notice]:
        yield from (at_times(doubt, time_s) for doubt in (*self.request.doubts, *self.seabed.doubts))
        yield from self.loading.doubts
        for by_leg in (self.metocean.levels, *(self.metocean.weather[kind] for kind in self.kinds)):
            yield from by_leg.doubts(self.places[rows], time_s)


@lru_cache(maxsize=64)
def _nights(places: tuple[tuple[float, float], ...], first_s: float, last_s: float) -> Array:
    found = [night for lat, lon in places for night in nights(lat, lon, first_s, last_s)]
    return np.sort(np.reshape(found, (-1, 2)).T)


def _radius_needed(waypoint: str, radius_m: float) -> Notice:
    message = (
        f"The bend at {waypoint} has no turn radius, and an assumed radius of {radius_m:.0f} m does not give GO. "
        "Give the radius in the port file."
    )
    return Notice("turn_radius_needed", message, "turn_radius_m")
