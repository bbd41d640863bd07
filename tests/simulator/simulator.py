"""The whole call as one timeline: the passage, the stay, the wait, the way back and the way out."""

from copy import copy
from dataclasses import dataclass

import numpy as np

from tests.simulator import hull
from tests.simulator.passage import Passage
from tests.simulator.spot_check import SpotCheck
from tests.simulator.stay import STEP_S, Stay, draught_alongside_m
from tests.simulator.track import lay_track
from tests.simulator.units import HOUR
from tests.simulator.water import Sea, Seabed


@dataclass
class Voyage:
    """Something that the product may call safe."""

    ship: dict
    passages: list[Passage]
    """Where a bend has no radius there are two, and both must pass: through the corners, and on assumed arcs."""
    stay: Stay | None = None

    def failures(self, extra_m=0.0):
        found = [each for passage in self.passages for each in passage.failures(self.ship, extra_m)]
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
        voyage = Voyage(ship, self._passages(departure_s, legs, outward=False))
        if "berth" in scenario.route:
            since_s = np.arange(0.0, self.stay_s + 1, STEP_S)
            draught_m = draught_alongside_m(ship["draught_m"], after_m, self.stay_s, since_s)
            voyage.stay = Stay(self, voyage.passages[0].time_s[-1] + since_s, draught_m)
        return voyage

    def wait(self, start_s, end_s):
        """Alongside, after the cargo work."""
        time_s = np.r_[np.arange(start_s, end_s, STEP_S), end_s]
        return Voyage(self.ship_after, [], Stay(self, time_s, np.full_like(time_s, self.ship_after["draught_m"])))

    def way_out(self, departure_s):
        """After the stay, at the port's speeds."""
        return self._outward(departure_s, self.ship_after, self.scenario.route["legs"])

    def way_back(self, time_s):
        """From the abort point to the route's start, at the port's speeds and the draught on arrival."""
        [abort] = [number for number, each in enumerate(self.scenario.route["waypoints"]) if each.get("abort")]
        return Voyage(self.scenario.ship, self._passages(time_s, self.scenario.route["legs"][:abort], outward=True))

    def calm_and_highest(self):
        calm = copy(self)
        calm.sea = self.sea.calm_and_highest()
        return calm

    def swept(self, track, number, steps, angles, widths_m):
        """A leg's water that the hull may cover at each step, and the survey there. Only a current changes it."""
        key = (track.midship.tobytes(), number, np.array(angles).tobytes())
        if key not in self._swept:
            cross_track_m = self.scenario.port.get("survey", {}).get("cross_track_m")
            water = hull.swept_water(self.scenario.ship, track, number, steps, angles, widths_m, cross_track_m)
            legs = [hull.water_of_leg(track, each) for each in range(len(widths_m))]
            surveyed = self.seabed.in_own_cells(water, legs.pop(number), legs)
            self._swept[key] = (water, *self.seabed.surveyed_under(surveyed))
        return self._swept[key]

    def _outward(self, departure_s, ship, legs):
        voyage = Voyage(ship, self._passages(departure_s, legs, outward=True))
        if "berth" in self.scenario.route:
            voyage.stay = Stay(self, np.array([float(departure_s)]), np.array([ship["draught_m"]]))
        return voyage

    def _passages(self, departure_s, legs, outward):
        """Along these legs, which are the route's first, in either direction."""
        route, loa_m, order = self.scenario.route, self.scenario.ship["loa_m"], -1 if outward else 1
        points = self.scenario.points[route["id"]][: len(legs) + 1][::order]
        waypoints = route["waypoints"][: len(legs) + 1][::order]
        all_typed = all("turn_radius_m" in each for each in waypoints[1:-1])
        tracks = [lay_track(points, waypoints, loa_m, arcs) for arcs in ([False] if all_typed else [False, True])]
        return [Passage(self, track, legs[::order], departure_s, outward) for track in tracks]
