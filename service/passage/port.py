"""A port: its routes, rules, limits and gauges."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from service.allowances.squat import OPEN_WATER, Channel
from service.sea.bathymetry.survey import Survey
from service.sea.series import WATER_LEVEL
from service.sea.tide.harmonic import Tide
from service.sea.tide.surge import LOW_PROBABILITY
from service.spot.conditions import Rules, Tug, Turn
from ship_models.findings import invalid

DEFAULT_MAX_GAP_S = 4 * 3600.0
DEFAULT_GAUGE = "default"


class Waypoint(NamedTuple):
    name: str
    lat: float
    lon: float
    turn_radius_m: float | None = None
    abort: bool = False
    """The last place where a ship can turn back."""


class Leg(NamedTuple):
    depth_m: float
    speed_m_s: float
    channel: Channel = OPEN_WATER
    tugs: tuple[Tug, ...] = ()
    gauge: str | None = None
    turn: Turn | None = None
    sudden_current: bool = False
    station: str | None = None
    wave_factor: float = 1.0
    drift_deg: float = 0.0
    min_speed_m_s: float | None = None
    max_speed_m_s: float | None = None
    maintained_depth_m: float | None = None
    proposed: tuple[str, ...] = ()
    """The keys whose values came from a survey's sections, and that nobody has confirmed."""
    zone: str | None = None
    water_density_kg_m3: float | None = None


class Berth(NamedTuple):
    """A criterion that is None is the port's."""

    depth_m: float
    gauge: str | None = None
    min_net_ukc_m: float | None = None
    min_gross_ratio: float | None = None
    wave_factor: float = 0.0


@dataclass(frozen=True)
class Route:
    id: str
    waypoints: tuple[Waypoint, ...]
    legs: tuple[Leg, ...]
    name: str | None = None
    berth: Berth | None = None


class Limits(NamedTuple):
    max_loa_m: float | None = None
    max_beam_m: float | None = None
    max_fresh_water_draught_m: float | None = None
    max_wind_m_s: float | None = None
    max_wave_height_m: float | None = None
    max_cross_current_kn: float | None = None
    max_gust_m_s: float | None = None
    min_visibility_m: float | None = None
    daylight_only: bool = False

    @property
    def given(self) -> list[str]:
        return [
            name for name, value in zip(self._fields, self, strict=True) if value is not None and value is not False
        ]


class RuleSet(NamedTuple):
    """Stricter rules and limits for some ships in some zones. A condition that is empty matches everything."""

    name: str
    zones: tuple[str, ...] = ()
    types: tuple[str, ...] = ()
    min_loa_m: float = 0.0
    min_draught_m: float = 0.0
    direction: str | None = None
    rules: tuple[tuple[str, float], ...] = ()
    """Keys of `Rules`, with their values."""
    limits: Limits = Limits()


class SampleTide(NamedTuple):
    """A made-up sine tide, for a port that is an illustration."""

    mean_m: float
    amplitude_m: float
    period_s: float = 44_714.0

    def level_m(self, time_s: float) -> float:
        return self.mean_m + self.amplitude_m * math.sin(2 * math.pi * time_s / self.period_s)


class Gauge(NamedTuple):
    """How to read this gauge's files. `datum_offset_m` is added to a reading to refer it to chart datum."""

    id: str
    unit: str | None = None
    time_zone: str | None = None
    datum_offset_m: float | None = None
    datum: str | None = None
    sample_tide: SampleTide | None = None
    tide: Tide | None = None
    """On chart datum."""


Steady = dict[str, dict[str, float]]
"""Values that hold at every time, by kind of forecast and column. A direction that is left out is the worst."""


@dataclass(frozen=True)
class Port:
    id: str
    name: str
    routes: tuple[Route, ...]
    time_zone: str = "UTC"
    water_density_kg_m3: float | None = None
    rules: Rules = field(default_factory=Rules)
    limits: Limits = field(default_factory=Limits)
    gauges: tuple[Gauge, ...] = ()
    max_gap_s: float = DEFAULT_MAX_GAP_S
    stale_after_s: float = 24 * 3600.0
    assumed: Steady = field(default_factory=dict)
    illustration: bool = False
    note: str | None = None
    stations: tuple[str, ...] = ()
    chart_datum: str | None = None
    survey: Survey | None = None
    low_probability: float = LOW_PROBABILITY
    almost_non_navigable_m: float = 0.2
    retention_days: float | None = None
    rule_sets: tuple[RuleSet, ...] = ()
    slowing_kn_per_length: float = 1.0
    """Assumption: the most speed that a ship loses in its own length."""
    sets_sounding: bool = False
    """Whether the port gave its own sounding allowance, which then goes before a survey's uncertainty."""
    water_level_stale_after_s: float | None = None

    def forecast_life_s(self, kind: str) -> float:
        """A tide table may be a year old, where a wind forecast may not."""
        return (kind == WATER_LEVEL and self.water_level_stale_after_s) or self.stale_after_s

    @property
    def cross_track_m(self) -> float | None:
        return self.survey.cross_track_m if self.survey else None

    @cached_property
    def gauge_ids(self) -> tuple[str, ...]:
        """The first is the gauge of every leg and series that names none."""
        if self.gauges:
            return tuple(gauge.id for gauge in self.gauges)
        legs = [leg for route in self.routes for leg in route.legs]
        named = tuple(dict.fromkeys(leg.gauge for leg in legs if leg.gauge))
        return named if all(leg.gauge for leg in legs) else (DEFAULT_GAUGE, *named)

    def gauge(self, gauge_id: str | None, field_name: str = "gauge") -> Gauge:
        gauge_id = gauge_id or self.gauge_ids[0]
        if gauge_id not in self.gauge_ids:
            raise invalid(field_name, f"{self.id} has no gauge {gauge_id!r}; it has {', '.join(self.gauge_ids)}.")
        return next((gauge for gauge in self.gauges if gauge.id == gauge_id), Gauge(gauge_id))

    def station(self, station_id: str | None, field_name: str = "station") -> str:
        """Empty for the weather of the whole port."""
        if station_id and station_id not in self.stations:
            listed = ", ".join(self.stations) or "none"
            raise invalid(field_name, f"{self.id} has no station {station_id!r}; it has {listed}.")
        return station_id or ""

    def route(self, route_id: str | None) -> Route:
        for route in self.routes:
            if route_id in (None, route.id):
                return route
        raise invalid("route", f"{self.id} has no route {route_id!r}; it has {', '.join(r.id for r in self.routes)}.")
