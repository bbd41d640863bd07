"""The whole call as one timeline: the passage, the stay, the wait, the way back and the way out."""

from dataclasses import dataclass

import numpy as np

from tests.simulator import hull
from tests.simulator.passage import Failure, Passage
from tests.simulator.spot_check import SpotCheck
from tests.simulator.track import arc_radii_m, lay_track
from tests.simulator.units import HOUR, iso
from tests.simulator.water import Sea, Seabed

BERTH_STEP_S = 5
FRESH_WATER_FACTOR = 1.02
"""Every hull sinks at least this much deeper in fresh water."""


def draught_alongside_m(arrival_m, after_m, stay_s, since_berthing_s):
    if stay_s <= 4 * HOUR:
        return np.full_like(since_berthing_s, max(arrival_m, after_m))
    working_s = [0, stay_s - 2 * HOUR] if after_m > arrival_m else [4 * HOUR, stay_s]
    return np.interp(since_berthing_s, working_s, [arrival_m, after_m])


@dataclass
class Stay:
    """The ship at the berth, with its draught at each time."""

    simulator: "Simulator"
    time_s: np.ndarray
    draught_m: np.ndarray

    def failures(self, extra_m):
        scenario, seabed = self.simulator.scenario, self.simulator.seabed
        berth, outline = scenario.route["berth"], hull.alongside(scenario.ship, scenario.points[scenario.route["id"]])
        depths = [("typed depth", berth["depth_m"]), ("survey", seabed.surveyed_under([outline])[0][0])]
        depths += [
            ("restriction", np.where(each.in_force(self.time_s), each.depth_m, np.inf))
            for each in seabed.restrictions
            if each.depth_m is not None and each.area.intersects(outline)
        ]
        gauge = berth.get("gauge", scenario.route["legs"][-1].get("gauge"))
        level_m, error_m = self.simulator.sea.level(gauge, self.time_s)
        gross_need_m, net_need_m = self.simulator.spot_check.needed_alongside(self.draught_m)
        found = []
        for basis, depth_m in depths:
            water_m = depth_m + level_m
            net_water_m = water_m - error_m - sum(seabed.allowances(basis, self.time_s))
            spare_m = np.minimum(water_m - gross_need_m, net_water_m - net_need_m)
            if spare_m[worst := spare_m.argmin()] + extra_m < 0:
                detail = f"at {iso(self.time_s[worst])}, drawing {self.draught_m[worst]:.2f} m"
                found.append(Failure(f"{basis} at the berth", detail, net_water_m[worst] - self.draught_m[worst]))
        return found


@dataclass
class Voyage:
    """Something that the product may call safe."""

    simulator: "Simulator"
    ship: dict
    passages: list[Passage]
    """Where a bend has no radius there are two, and both must pass: through the corners, and on assumed arcs."""
    stay: Stay | None = None

    def failures(self, extra_m=0.0):
        found = [each for passage in self.passages for each in passage.failures(self.ship, extra_m)]
        limit_m = self.simulator.scenario.port.get("limits", {}).get("max_fresh_water_draught_m", np.inf)
        if self.passages and self.ship["draught_m"] * FRESH_WATER_FACTOR > limit_m:
            found.append(Failure("max_fresh_water_draught_m", f"drawing {self.ship['draught_m']:.2f} m"))
        return found + (self.stay.failures(extra_m) if self.stay else [])

    def spare_m(self, most_m=1.28):
        """How much less water would do, to the centimetre. It is negative if the ship needs more."""
        low_m, high_m = -most_m, most_m
        while high_m - low_m > 0.011:
            middle_m = (low_m + high_m) / 2
            fails = any(each.net_ukc_m is not None for each in self.failures(-middle_m))
            low_m, high_m = (low_m, middle_m) if fails else (middle_m, high_m)
        return low_m


class Simulator:
    def __init__(self, scenario, product):
        self.scenario, self.seabed = scenario, Seabed(scenario)
        self.sea, self.spot_check = Sea(scenario, product), SpotCheck(scenario, product)
        self.stay_s = scenario.call.get("stay_s", 24 * HOUR)
        self.ship_after = self.spot_check.ship_at(scenario.call.get("draught_after_m", scenario.ship["draught_m"]))
        self._swept = {}

    def call(self, departure_s, ship=None, own_legs=None):
        """The scenario's passage with its stay; or the same for another loading on arrival, or at other speeds."""
        scenario, ship = self.scenario, ship or self.scenario.ship
        after_m = scenario.call.get("draught_after_m", ship["draught_m"])
        own_legs = own_legs or scenario.call.get("legs", [{}] * len(scenario.route["legs"]))
        legs = [leg | own for leg, own in zip(scenario.route["legs"], own_legs, strict=True)]
        if scenario.outward:
            return self._outward(departure_s, self.ship_after if after_m > ship["draught_m"] else ship, legs)
        voyage = Voyage(self, ship, self._passages(departure_s, legs, outward=False))
        if "berth" in scenario.route:
            since_s = np.arange(0.0, self.stay_s + 1, BERTH_STEP_S)
            draught_m = draught_alongside_m(ship["draught_m"], after_m, self.stay_s, since_s)
            voyage.stay = Stay(self, voyage.passages[0].time_s[-1] + since_s, draught_m)
        return voyage

    def wait(self, start_s, end_s):
        """Alongside, after the cargo work."""
        time_s = np.r_[np.arange(start_s, end_s, BERTH_STEP_S), end_s]
        return Voyage(self, self.ship_after, [], Stay(self, time_s, np.full_like(time_s, self.ship_after["draught_m"])))

    def way_out(self, departure_s):
        """After the stay, at the port's speeds."""
        return self._outward(departure_s, self.ship_after, self.scenario.route["legs"])

    def way_back(self, time_s):
        """From the abort point to the route's start, at the port's speeds and the draught on arrival."""
        [abort] = [number for number, each in enumerate(self.scenario.route["waypoints"]) if each.get("abort")]
        return Voyage(
            self, self.scenario.ship, self._passages(time_s, self.scenario.route["legs"][:abort], outward=True)
        )

    def swept(self, track, angles, width_m):
        """The water that the hull may cover at each step, and the survey under it. With no current it never changes."""
        key = (track.midship.tobytes(), np.array(angles).tobytes())
        if key not in self._swept:
            cross_track_m = self.scenario.port.get("survey", {}).get("cross_track_m")
            water = hull.swept_water(self.scenario.ship, track, angles, width_m, cross_track_m)
            self._swept[key] = (water, *self.seabed.surveyed_under(water))
        return self._swept[key]

    def _outward(self, departure_s, ship, legs):
        voyage = Voyage(self, ship, self._passages(departure_s, legs, outward=True))
        if "berth" in self.scenario.route:
            voyage.stay = Stay(self, np.array([float(departure_s)]), np.array([ship["draught_m"]]))
        return voyage

    def _passages(self, departure_s, legs, outward):
        """Along these legs, which are the route's first, in either direction."""
        route, loa_m, order = self.scenario.route, self.scenario.ship["loa_m"], -1 if outward else 1
        points = self.scenario.points[route["id"]][: len(legs) + 1][::order]
        waypoints = route["waypoints"][: len(legs) + 1][::order]
        typed_m = [each.get("turn_radius_m", 0) for each in waypoints]
        corners = [number for number in range(1, len(legs)) if not typed_m[number]]
        passages = []
        for radii_m in [typed_m, arc_radii_m(waypoints, loa_m)] if corners else [typed_m]:
            track = lay_track(points, radii_m, loa_m)
            nearest = abs(track.along_m[:, None] - track.waypoint_m).argmin(axis=1)
            turning = (track.curvature != 0) | (abs(track.along_m - track.waypoint_m[nearest]) < loa_m / 2)
            passages.append(Passage(self, track, legs[::order], departure_s, np.isin(nearest, corners) & turning))
        return passages
