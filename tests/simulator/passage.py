"""A ship sailing one track from one departure time, step by step."""

import numpy as np

from tests.simulator.leg_water import LegWater
from tests.simulator.track import speeds_along
from tests.simulator.units import KNOT, through_current


class Passage:
    def __init__(self, simulator, track, legs, departure_s, outward):
        """`legs` are in the order of sailing."""
        self.simulator, self.track, self.legs, self.outward = simulator, track, legs, outward
        loa_m = simulator.scenario.ship["loa_m"]
        self.speed_kn, self.speeds_fit = speeds_along(track, [leg["speed_kn"] for leg in legs], loa_m)

        stations = np.array([leg.get("station") for leg in legs])[track.leg]
        self.time_s = np.full_like(track.along_m, departure_s)
        for _ in range(4):  # the times depend on the current, and the current on the times
            current = simulator.sea.current_m_s(stations, self.time_s)
            pace = 1 / through_current(self.speed_kn * KNOT, track.leg_course, current)[0]
            self.time_s = departure_s + np.r_[0, np.cumsum(np.diff(track.along_m) * (pace[1:] + pace[:-1]) / 2)]
        self.over_ground_m_s, crab = through_current(self.speed_kn * KNOT, track.course, current)
        self.heading = track.course + crab
        self.waters = [LegWater(self, number) for number in range(len(legs))]

    def time_at(self, along_m):
        return float(np.interp(along_m, self.track.along_m, self.time_s))

    def failures(self, ship, extra_m):
        """What forbids this passage for the ship at this loading, with so much more water everywhere."""
        return [each for water in self.waters for each in water.failures(ship, extra_m)]
