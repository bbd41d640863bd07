"""The physics at one place and time. It is all asked of the product's spot check, which knows no route."""

import numpy as np

NO_MARGINS = {"sounding_m": 0, "min_net_ukc_m": 0, "min_gross_ratio": 0}
NO_MANOEUVRING = {"min_manoeuvring_m": 0, "min_manoeuvring_ratio": 0}
DRAUGHT_STEP_M = 0.25


class SpotCheck:
    def __init__(self, scenario, product):
        self.scenario, self.product, self.needs = scenario, product, {}
        self.site = {"water_density_kg_m3": scenario.port["water_density_kg_m3"]}
        self.rules = scenario.port.get("rules", {})
        self.listing = {key: value for key, value in scenario.call.items() if key == "constant_list"}

    def under_way(self, ship, cases):
        """For a batch, whose columns are arrays: whether each case is `go`, and its net UKC in the worst case."""
        body = cases | self.listing | {"site": self.site | cases["site"], "rules": self.rules | cases["rules"]}
        reply = self.product.post("/v1/clearance/batch", _plain(body) | {"ship": ship})
        return np.array(reply["verdict"]) == "go", np.array(reply["net_ukc_low_m"], dtype=float)

    def ship_at(self, draught_m):
        """The scenario's ship, loaded to this draught. It is the deepest that floats in just that much water."""
        if draught_m == self.scenario.ship["draught_m"]:
            return self.scenario.ship
        site = {"depth_m": draught_m + 0.005, "water_level_m": 0, "water_density_kg_m3": 1025}
        body = {"ship": self.scenario.ship, "speed_kn": 0, "site": site, "constant_list": {"reserve_m": 0}}
        ship = self.product.post("/v1/clearance", body | {"rules": NO_MARGINS | NO_MANOEUVRING})["ship_at_max_draught"]
        assert abs(ship["draught_m"] - draught_m) < 0.011, (ship, draught_m)
        return ship | {"draught_m": draught_m}

    def needed_alongside(self, draught_m):
        """The water that each draught needs at the berth: as it is, and after the allowances for bed and tide."""
        steps = np.arange(np.floor(draught_m.min() / DRAUGHT_STEP_M), np.ceil(draught_m.max() / DRAUGHT_STEP_M) + 1)
        known_m = np.unique(np.minimum(steps * DRAUGHT_STEP_M, self.scenario.ship["max_draught_m"] - 0.02).round(2))
        for each in known_m.tolist():
            if each not in self.needs:
                self.needs[each] = self._needed_at_rest(self.ship_at(each))
        over_draught_m = np.array([self.needs[each] for each in known_m]) - known_m[:, None]
        return [draught_m + np.interp(draught_m, known_m, column) for column in over_draught_m.T]

    def _needed_at_rest(self, ship):
        own = {key: value for key, value in self.scenario.route["berth"].items() if key.startswith("min_")}
        rules = self.rules | own | (NO_MANOEUVRING if own else {})
        rules |= {"sounding_m": 0, "siltation_m": 0, "water_level_error_m": 0}
        water_m = ship["draught_m"] + 3
        site = self.site | {"depth_m": water_m, "water_level_m": 0}
        reply = self.product.post(
            "/v1/clearance", {"ship": ship, "speed_kn": 0, "site": site, "rules": rules} | self.listing
        )
        worst_case_m = reply["net_ukc_m"] - reply["net_ukc_low_m"]
        needs = {each["name"]: water_m - each["actual"] + each["required"] + worst_case_m for each in reply["criteria"]}
        return needs.pop("gross"), max(needs.values())


def _plain(value):
    """With lists in place of arrays."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return value.round(4).tolist()
    return value
