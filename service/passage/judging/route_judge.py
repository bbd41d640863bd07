"""A ship on a fairway under a forecast: the verdict on any stretch at any time."""

import copy
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag, Real
from service.allowances.heel import tug_force_t
from service.allowances.squat import OPEN_WATER, Channel
from service.allowances.waves import WORST_ANGLE
from service.passage.fairway import Fairway, signed_angle
from service.passage.judging.point_verdicts import Cause, PointVerdicts
from service.passage.judging.relative_motion import apparent_wind, resolved, speed_over_ground_m_s
from service.passage.port import Port
from service.sea.series import BEARINGS, COLUMNS, WATER_LEVEL, WEATHER, Forecast, Sample, Series
from service.spot.budget import Judgement, clearance_needs, sinkage_m
from service.spot.conditions import Conditions, Current, Sea, Site, Tug, Turn
from service.spot.doubts import Verdict
from service.spot.uncertainty import Bands, across_bands, at_best
from ship_models.resolver import Resolver
from ship_models.ship import Report, Ship
from ship_models.units import FRESH_WATER_KG_M3, KNOT_M_S, SEA_WATER_KG_M3

LONGEST_PASSAGE_S = 48 * 3600.0
LEAST_HEADWAY_M_S = 0.5 * KNOT_M_S
Stretches = NDArray[np.intp]

_LIMIT_NEEDS = {"max_loa_m": "loa_m", "max_fresh_water_draught_m": "waterplane_coefficient"}
_MISSING_WORDS = {"wind": "wind", "waves": "wave", "current": "current"}


class RouteJudge:
    def __init__(self, resolver: Resolver, report: Report, port: Port, fairway: Fairway, forecast: Forecast) -> None:
        self.port, self.fairway, self.forecast = port, fairway, forecast
        self.density_kg_m3 = port.water_density_kg_m3 or SEA_WATER_KG_M3
        self.kinds = tuple(kind for kind in WEATHER if kind in forecast.weather or kind in port.assumed)

        legs = [fairway.route.legs[leg] for leg in fairway.stretch_leg]
        self.speed_m_s: Array = np.array([leg.speed_m_s for leg in legs])
        self.depth_m = np.array([leg.depth_m for leg in legs])
        self._course_deg = fairway.course_deg[fairway.stretch_leg]
        self._sudden = np.array([leg.sudden_current for leg in legs])
        self._tug_force_t = np.array([sum(tug_force_t(*tug) for tug in leg.tugs) for leg in legs], dtype=float)
        self._channels = (
            np.array([leg.channel for leg in legs]).T if any(leg.channel != OPEN_WATER for leg in legs) else None
        )
        turns = [leg.turn or Turn() for leg in legs]
        self._rudder_deg = np.array([turn.rudder_deg or 0.0 for turn in turns])
        self._rate_deg_min = np.array([turn.rate_deg_min or 0.0 for turn in turns])
        self._radius_m = np.minimum(fairway.radius_m, np.array([turn.radius_m or np.inf for turn in turns]))
        self._turns = self._rudder_deg.any() or self._rate_deg_min.any() or np.isfinite(self._radius_m).any()
        self._turn_options = np.array([(turn.published, turn.rudder_relief) for turn in turns]).T
        gauges = [leg.gauge or port.gauge_ids[0] for leg in legs]
        self.gauges = tuple(dict.fromkeys(gauges))
        self._gauge = np.array([self.gauges.index(gauge) for gauge in gauges])

        self.longest_passage_s = self._longest_passage_s()
        self.rules = port.rules._replace(exposure_s=self.longest_passage_s)

        # What she needs depends on which conditions there are, not on their values.
        any_weather = {
            kind: Sample(np.ones(1, dtype=bool), dict.fromkeys(COLUMNS[kind], np.ones(1))) for kind in self.kinds
        }
        conditions = self._conditions(np.arange(len(legs)), self.speed_m_s, any_weather)
        self.needs = clearance_needs(report, conditions, Site(0.0, 0.0, self.density_kg_m3))
        self.needs |= {name for limit, name in _LIMIT_NEEDS.items() if getattr(port.limits, limit) is not None}
        self.ship = resolver.complete(report, self.needs)

    def with_ship(self, ship: Ship) -> "RouteJudge":
        other = copy.copy(self)
        other.ship = ship
        return other

    def without_waves(self) -> "RouteJudge":
        other = copy.copy(self)
        other.kinds = tuple(kind for kind in self.kinds if kind != "waves")
        return other

    def outlook(self, stretch: Stretches, time_s: Array, speed_m_s: Array | None = None) -> PointVerdicts:
        """The arguments broadcast against each other. The speed is the leg's unless it is given."""
        speed = self.speed_m_s[stretch] if speed_m_s is None else speed_m_s
        weather = self._weather(time_s)
        level_m, missing = self._levels(stretch, time_s)
        missing += [
            Cause(f"no_{kind}", f"No {_MISSING_WORDS[kind]} forecast covers the time", Verdict.UNKNOWN, ~sample.known)
            for kind, sample in weather.items()
        ]
        channel = OPEN_WATER if self._channels is None else Channel(*self._channels[:, stretch])
        site = Site(self.depth_m[stretch], level_m, self.density_kg_m3, channel)
        judgement = Judgement(self.ship, self._conditions(stretch, speed, weather), site, self.rules)
        no_headway: Flag = False
        across_m_s: Real = 0.0
        if current := weather.get("current"):
            along_m_s, across_m_s = self._stream(stretch, current)
            over_ground_m_s = speed_over_ground_m_s(speed, along_m_s, across_m_s)
            no_headway = (across_m_s > speed) | (over_ground_m_s < np.minimum(LEAST_HEADWAY_M_S, speed))
        return PointVerdicts(judgement, dict(self._limits(weather, across_m_s)), no_headway, missing)

    def over_ground_m_s(self, stretch: Stretches, time_s: Array) -> Array:
        """Never quite zero, so that even a passage that fails has times."""
        speed_m_s = self.speed_m_s[stretch]
        if "current" not in self.kinds:
            return speed_m_s + np.zeros(np.shape(time_s))
        stream = self._stream(stretch, self._sample("current", time_s))
        return np.maximum(speed_over_ground_m_s(speed_m_s, *stream), LEAST_HEADWAY_M_S)

    def through_water_m_s(self, stretch: Stretches, time_s: Array, over_ground_m_s: float) -> Array:
        if "current" not in self.kinds:
            return np.full(np.shape(time_s), over_ground_m_s)
        along_m_s, across_m_s = self._stream(stretch, self._sample("current", time_s))
        return np.hypot(over_ground_m_s - along_m_s, across_m_s)

    def _longest_passage_s(self) -> float:
        """With the strongest current against her all the way."""
        series = self.forecast.weather.get("current") or Series.empty("current")
        current_m_s = series.columns["speed_m_s"].max(
            initial=self.port.assumed.get("current", {}).get("speed_m_s", 0.0)
        )
        slowest_m_s = np.maximum(self.speed_m_s - current_m_s, LEAST_HEADWAY_M_S)
        return min(float(np.sum(np.diff(self.fairway.boundary_m) / slowest_m_s)), LONGEST_PASSAGE_S)

    def _sample(self, kind: str, time_s: Array) -> Sample:
        """The series where it covers the time, else the port's assumed value, else nothing."""
        known, columns = (self.forecast.weather.get(kind) or Series.empty(kind)).at(time_s, self.port.max_gap_s)
        if known.all():
            return Sample(known, columns)
        assumed = self.port.assumed.get(kind)
        otherwise = {name: (assumed or {}).get(name, np.nan if name in BEARINGS else 0.0) for name in COLUMNS[kind]}
        values = {name: np.where(known, columns[name], value) for name, value in otherwise.items()}
        return Sample(known | (assumed is not None), values)

    def _weather(self, time_s: Array) -> dict[str, Sample]:
        return {kind: self._sample(kind, time_s) for kind in self.kinds}

    def _levels(self, stretch: Stretches, time_s: Array) -> tuple[Array, list[Cause]]:
        level_m: Array = np.zeros(np.shape(time_s))
        missing = []
        for index, gauge in enumerate(self.gauges):
            series = self.forecast.levels.get(gauge) or Series.empty(WATER_LEVEL)
            known, columns = series.at(time_s, self.port.max_gap_s)
            here = self._gauge[stretch] == index if len(self.gauges) > 1 else np.True_
            level_m = np.where(here, columns["level_m"], level_m)
            words = "No water level covers the time" + (f" at gauge {gauge}" if len(self.gauges) > 1 else "")
            missing.append(Cause("no_water_level", words, Verdict.UNKNOWN, here & ~known))
        return level_m, missing

    def _stream(self, stretch: Stretches, current: Sample) -> tuple[Array, Array]:
        """The current along and across her course. One with no direction is taken abeam."""
        along, across = resolved(current.columns["speed_m_s"], current.columns["to_deg"], self._course_deg[stretch])
        return along, np.abs(across)

    def _conditions(self, stretch: Stretches, speed_m_s: Array, weather: dict[str, Sample]) -> Conditions:
        heading_deg = self.fairway.heading_deg[stretch]
        wind = current = sea = turn = None
        over_ground_m_s = speed_m_s
        if sample := weather.get("current"):
            over_ground_m_s = speed_over_ground_m_s(speed_m_s, *self._stream(stretch, sample))
            if self._sudden.any():
                angle_deg = np.nan_to_num(sample.columns["to_deg"] - heading_deg, nan=90)
                current = Current(sample.columns["speed_m_s"], angle_deg, self._sudden[stretch])
        if sample := weather.get("wind"):
            wind = apparent_wind(sample, heading_deg, over_ground_m_s)
        if sample := weather.get("waves"):
            angle_deg = np.abs(signed_angle(sample.columns["from_deg"] - heading_deg))
            period_s = np.maximum(sample.columns["period_s"], 1.0)
            sea = Sea(
                sample.columns["height_m"],
                period_s,
                np.nan_to_num(angle_deg, nan=WORST_ANGLE),
                self.fairway.swing_deg[stretch],
            )
        if self._turns:
            rudder_deg = self._rudder_deg[stretch] if self._rudder_deg.any() else None
            turn = Turn(
                rudder_deg, self._radius_m[stretch], self._rate_deg_min[stretch], *self._turn_options[:, stretch]
            )
        tugs = (Tug(self._tug_force_t[stretch]),) if self._tug_force_t.any() else ()
        return Conditions(speed_m_s, wind=wind, current=current, turn=turn, tugs=tugs, waves=sea)

    def _limits(self, weather: dict[str, Sample], across_m_s: Real) -> Iterator[tuple[str, tuple[float, Real, Real]]]:
        best, worst = at_best(self.ship), across_bands(self.ship)
        of_the_weather = {
            "max_wind_m_s": weather["wind"].columns["speed_m_s"] if "wind" in weather else 0.0,
            "max_wave_height_m": weather["waves"].columns["height_m"] if "waves" in weather else 0.0,
            "max_cross_current_kn": across_m_s / KNOT_M_S,
        }
        for name, limit in self.port.limits._asdict().items():
            if limit is None:
                continue
            if name in of_the_weather:
                yield name, (limit, of_the_weather[name], of_the_weather[name])
            else:
                yield name, (limit, _limited_size_m(name, best), _limited_size_m(name, worst))


def _limited_size_m(limit: str, bands: Bands) -> Real:
    if limit == "max_fresh_water_draught_m":
        return bands["draught_m"][1] + sinkage_m(bands, FRESH_WATER_KG_M3)
    return bands[limit.removeprefix("max_")][1]
