"""The ship at the berth, with its draught at each time."""

from functools import cached_property

import numpy as np

from tests.simulator import hull
from tests.simulator.leg_water import Failure
from tests.simulator.rules import Rules
from tests.simulator.units import HOUR, iso

STEP_S = 5
WAVE_STEPS = 120
"""The wave allowance is asked for every ten minutes, and runs straight between."""


def draught_alongside_m(arrival_m, after_m, stay_s, since_berthing_s):
    if stay_s <= 4 * HOUR:
        return np.full_like(since_berthing_s, max(arrival_m, after_m))
    working_s = [0, stay_s - 2 * HOUR] if after_m > arrival_m else [4 * HOUR, stay_s]
    return np.interp(since_berthing_s, working_s, [arrival_m, after_m])


class Stay:
    def __init__(self, simulator, time_s, draught_m):
        self.simulator, self.time_s, self.draught_m = simulator, time_s, draught_m
        self.scenario = scenario = simulator.scenario
        self.berth, self.leg = scenario.route["berth"], scenario.route["legs"][-1]
        self.outline = hull.alongside(scenario.ship, scenario.points[scenario.route["id"]])
        self.restrictions = [each for each in simulator.seabed.restrictions if each.area.intersects(self.outline)]

    def failures(self, extra_m):
        found = [failure for spare_m, failure in self._controlling_moments if spare_m + extra_m < 0]
        for each in self.restrictions:
            if each.depth_m is None and (closed := each.in_force(self.time_s)).any():
                found.append(Failure("closure at the berth", f"at {iso(self.time_s[closed.argmax()])}"))
        return found

    @cached_property
    def _controlling_moments(self):
        """The least water to spare over each source of a depth. Cargo work may take the ship into a rule set."""
        port, moments = self.scenario.port, []
        thresholds_m = [each.get("min_draught_m", 0) for each in port.get("rule_sets", [])]
        sets_met = np.searchsorted(sorted(thresholds_m), self.draught_m, side="right")
        for count in np.unique(sets_met):
            time_s, draught_m = self.time_s[sets_met == count], self.draught_m[sets_met == count]
            rules = Rules(port, self.leg, self.scenario.ship | {"draught_m": draught_m[0]}, self.scenario.outward)
            moments += self._least_to_spare(time_s, draught_m, rules)
        return moments

    def _depths(self, time_s):
        yield "typed depth", np.full_like(time_s, self.berth["depth_m"])
        yield "survey", np.full_like(time_s, self.simulator.seabed.surveyed_under([self.outline])[0][0])
        for each in self.restrictions:
            if each.depth_m is not None:
                yield "restriction", np.where(each.in_force(time_s), each.depth_m, np.inf)

    def _least_to_spare(self, time_s, draught_m, rules):
        level_m, error_m = self.simulator.sea.level(self.berth.get("gauge", self.leg.get("gauge")), time_s, rules)
        gross_m, net_m, manoeuvring_m = self.simulator.spot_check.needed_alongside(draught_m, rules)
        depths = list(self._depths(time_s))
        waves_m = self._waves_m(time_s, draught_m, np.min([each for _, each in depths], axis=0) + level_m)
        for basis, depth_m in depths:
            water_m = depth_m + level_m
            net_water_m = water_m - error_m - sum(self.simulator.seabed.allowances(basis, time_s, rules))
            spare_m = np.minimum(water_m - gross_m, net_water_m - np.maximum(net_m + waves_m, manoeuvring_m))
            worst = spare_m.argmin()
            detail = f"at {iso(time_s[worst])}, drawing {draught_m[worst]:.2f} m"
            yield spare_m[worst], Failure(f"{basis} at the berth", detail, net_water_m[worst] - draught_m[worst])

    def _waves_m(self, time_s, draught_m, water_m):
        """With no angle, the spot check takes the worst."""
        steps = np.unique(np.r_[0 : len(time_s) : WAVE_STEPS, len(time_s) - 1])
        series = self.simulator.sea.weather("waves", self.leg.get("station"), time_s[steps])
        if not (series and (factor := self.berth.get("wave_factor"))):
            return 0
        waves = {
            name: each * factor if "height" in name else each for name, each in series.items() if "deg" not in name
        }
        allowance_m = self.simulator.spot_check.waves_alongside_m(draught_m[steps], water_m[steps], waves)
        return np.interp(time_s, time_s[steps], allowance_m)
