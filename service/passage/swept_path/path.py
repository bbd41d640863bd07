"""One ship's way along one route."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from service.passage.fairway import Bends, Fairway, TrackPoint
from service.passage.request import PlanRequest, fairway_for
from service.passage.swept_path.lanes import HullSize, Lanes, corridor, through
from service.passage.swept_path.speeds import SpeedProfile, speed_profile
from service.sea.bathymetry.lattice import Position
from ship_models.findings import invalid
from ship_models.ship import Ship
from ship_models.units import KNOT_M_S

ASSUMED_RADIUS_LENGTHS = 5.0
"""Assumption, for a bend that has no radius: a turn that a large ship can make in shallow water."""
_LOA_PER_LPP = 1.06
"""Assumption, for a ship whose length overall no model gives."""


class Reach(NamedTuple):
    """Where midships is while any of the hull is over one leg's water, on the track or on an assumed arc."""

    leg: int
    start_m: float
    end_m: float
    is_assumed: bool


@dataclass(frozen=True, eq=False)
class SweptWater:
    """What the hull covers on the whole route, whatever its speed."""

    fairway: Fairway
    hull: HullSize
    cross_track_m: float | None

    @cached_property
    def assumed_bends(self) -> Bends:
        return self.fairway.assumed_bends(ASSUMED_RADIUS_LENGTHS * self.hull.length_m)

    @property
    def corridor(self) -> Lanes:
        return corridor(self.fairway, self.hull, self.cross_track_m)

    @cached_property
    def bend_lanes(self) -> Lanes:
        return self._through(self.fairway.bends, is_assumed=False)

    @cached_property
    def assumed_lanes(self) -> Lanes:
        return self._through(self.assumed_bends, is_assumed=True)

    @property
    def lanes(self) -> Lanes:
        return self.corridor + self.bend_lanes + self.assumed_lanes

    @cached_property
    def reaches(self) -> tuple[Reach, ...]:
        """Those of the legs in their order, and then those of the assumed arcs."""
        marks_m, half_m = self.fairway.waypoint_m.tolist(), self.hull.length_m / 2
        legs = [
            Reach(leg, max(marks_m[leg] - half_m, 0.0), min(marks_m[leg + 1] + half_m, marks_m[-1]), False)
            for leg in range(len(marks_m) - 1)
        ]
        arcs = (
            Reach(leg.leg, max(leg.start_m, start_m), min(leg.end_m, end_m), True)
            for start_m, end_m in map(self.fairway.span_m, self.assumed_bends)
            for leg in legs
        )
        return (*legs, *(reach for reach in arcs if reach.end_m > reach.start_m))

    def nearest_track(self, position: Position, about_m: float) -> tuple[TrackPoint, Bends]:
        """Of the ways through a bend that are checked, the one that a ship here is following."""
        fairway = self.fairway
        assumed = {bend.waypoint: bend for bend in self.assumed_bends}
        ways = dict.fromkeys(
            [fairway.bends, tuple(assumed.get(bend.waypoint, bend) for bend in fairway.bends), fairway.corners]
        )
        found = ((fairway.abreast(position, about_m, bends), bends) for bends in ways)
        return min(found, key=lambda each: round(abs(each[0].to_starboard_m)))

    def _through(self, bends: Bends, is_assumed: bool) -> Lanes:
        return tuple(
            lane for bend in bends for lane in through(self.fairway, bend, self.hull, self.cross_track_m, is_assumed)
        )


@dataclass(frozen=True, eq=False)
class SweptPath:
    """What is left of it from `start_m`. Distances still count from where the route begins."""

    water: SweptWater
    speeds: SpeedProfile
    slowing_per_s: float
    """The most speed that the ship loses in a metre."""
    start_m: float = 0.0

    @property
    def fairway(self) -> Fairway:
        return self.water.fairway

    @property
    def hull(self) -> HullSize:
        return self.water.hull

    @property
    def leg(self) -> int:
        """That of midships, at the start."""
        return int(self.fairway.leg_at(np.array(self.start_m)))

    def at_speeds(self, speeds_m_s: Sequence[float], present_m_s: float) -> "SweptPath":
        """With another speed for each leg, for a ship that makes `present_m_s` at the start."""
        start = self.start_m, present_m_s
        speeds = speed_profile(self.fairway.waypoint_m, speeds_m_s, self.hull.length_m, self.slowing_per_s, start)
        return replace(self, speeds=speeds)


def hull_size(ship: Ship, at_its_largest: bool = True) -> HullSize:
    known = {name: each.high if at_its_largest else each.value for name, each in ship.particulars.items()}
    return HullSize(known.get("loa_m") or _LOA_PER_LPP * known["lpp_m"], known["beam_m"], known["lpp_m"])


def swept_path(request: PlanRequest, ship: Ship) -> SweptPath:
    fairway = fairway_for(request)
    path = _whole(fairway, hull_size(ship), request.port.cross_track_m, request.port.slowing_kn_per_length)
    if request.start_distance_m >= fairway.length_m:
        raise invalid("start_distance_m", f"The route is only {fairway.length_m:.0f} m long.")
    start_m = request.start_distance_m
    if request.has_berthed:
        start_m = fairway.length_m
    elif fix := request.under_way:
        about_m = min(fix.distance_m, fairway.length_m)
        start_m = path.water.nearest_track(Position(fix.lat, fix.lon), about_m)[0].distance_m
    return replace(path, start_m=max(min(start_m, fairway.length_m - 1), 0.0)) if start_m else path


@lru_cache(maxsize=1024)
def swept_water(fairway: Fairway, hull: HullSize, cross_track_m: float | None) -> SweptWater:
    return SweptWater(fairway, hull, cross_track_m)


@lru_cache(maxsize=1024)
def _whole(fairway: Fairway, hull: HullSize, cross_track_m: float | None, slowing_kn_per_length: float) -> SweptPath:
    slowing_per_s = slowing_kn_per_length * KNOT_M_S / hull.length_m
    speeds_m_s = [leg.speed_m_s for leg in fairway.route.legs]
    speeds = speed_profile(fairway.waypoint_m, speeds_m_s, hull.length_m, slowing_per_s)
    return SweptPath(swept_water(fairway, hull, cross_track_m), speeds, slowing_per_s)
