"""The physics at one place and time. It is all asked of the product's spot check, which knows no route."""

import numpy as np

NO_MARGINS = {"sounding_m": 0, "min_net_ukc_m": 0, "min_gross_ratio": 0}
NO_MANOEUVRING = {"min_manoeuvring_m": 0, "min_manoeuvring_ratio": 0}
DRAUGHT_STEP_M = 0.25


class SpotCheck:
    def __init__(self, scenario, product):
        self.scenario, self.product, self.needs, self.ships = scenario, product, {}, {}
        self.site = {"water_density_kg_m3": scenario.port["water_density_kg_m3"]}
        last_leg = scenario.route["legs"][-1]
        self.berth_site = {key: last_leg.get(key, value) for key, value in self.site.items()}
        self.listing = {key: value for key, value in scenario.call.items() if key == "constant_list"}

    def batch(self, ship, cases):
        """The columns are arrays. Whether each case is `go`, and its net UKC in the worst case."""
        body = cases | self.listing | {"site": self.site | cases["site"]}
        reply = self.product.post("/v1/clearance/batch", _plain(body) | {"ship": ship})
        return np.array(reply["verdict"]) == "go", np.array(reply["net_ukc_low_m"], dtype=float)

    def ship_at(self, draught_m):
        """The scenario's ship, loaded to this draught. It is the deepest that floats in just that much water."""
        if draught_m == self.scenario.ship["draught_m"]:
            return self.scenario.ship
        if draught_m not in self.ships:
            self.ships[draught_m] = self._loaded_to(draught_m)
        return self.ships[draught_m]

    def _loaded_to(self, draught_m):
        site = {"depth_m": draught_m + 0.005, "water_level_m": 0, "water_density_kg_m3": 1025}
        body = {"ship": self.scenario.ship, "speed_kn": 0, "site": site, "constant_list": {"reserve_m": 0}}
        ship = self.product.post("/v1/clearance", body | {"rules": NO_MARGINS | NO_MANOEUVRING})["ship_at_max_draught"]
        assert abs(ship["draught_m"] - draught_m) < 0.011, (ship, draught_m)
        return ship | {"draught_m": draught_m}

    def needed_alongside(self, draught_m, rules):
        """The water that each draught needs at the berth in calm, for the gross, net and manoeuvring criteria."""
        own = {key: value for key, value in self.scenario.route["berth"].items() if key.startswith("min_")}
        rules = rules.for_spot_check() | own | (NO_MANOEUVRING if own else {}) | {"sounding_m": 0}
        known_m = self._draughts_around(draught_m)
        over_draught_m = np.array([self._needed_at_rest(each, rules) for each in known_m.tolist()]) - known_m[:, None]
        return [draught_m + np.interp(draught_m, known_m, column) for column in over_draught_m.T]

    def waves_alongside_m(self, draught_m, water_m, waves):
        """The wave allowance in the worst case: what the waves take off the net UKC."""
        known_m, allowance_m = self._draughts_around(draught_m), np.zeros_like(draught_m)
        for each, unit in zip(known_m.tolist(), np.eye(len(known_m)), strict=True):
            weight = np.interp(draught_m, known_m, unit)
            if (near := weight > 0).any():
                site = {"depth_m": np.maximum(water_m[near] - draught_m[near], 0.3) + each, "water_level_m": 0}
                calm = {"speed_kn": 0, "site": self.berth_site | site}
                rough = calm | {"waves": {name: column[near] for name, column in waves.items()}}
                calm_m, rough_m = (self.batch(self.ship_at(each), cases)[1] for cases in (calm, rough))
                allowance_m[near] += weight[near] * (calm_m - rough_m)
        return allowance_m

    def _draughts_around(self, draught_m):
        steps = np.arange(np.floor(draught_m.min() / DRAUGHT_STEP_M), np.ceil(draught_m.max() / DRAUGHT_STEP_M) + 1)
        return np.unique(np.minimum(steps * DRAUGHT_STEP_M, self.scenario.ship["max_draught_m"] - 0.02).round(2))

    def _needed_at_rest(self, draught_m, rules):
        if (key := (draught_m, *rules.values())) not in self.needs:
            water_m = draught_m + 3
            site = self.berth_site | {"depth_m": water_m, "water_level_m": 0}
            body = {"ship": self.ship_at(draught_m), "speed_kn": 0, "site": site, "rules": rules}
            reply = self.product.post("/v1/clearance", body | self.listing)
            worst_case_m = reply["net_ukc_m"] - reply["net_ukc_low_m"]
            spare_m = {each["name"]: each["actual"] - each["required"] for each in reply["criteria"]}
            self.needs[key] = [water_m - spare_m[name] + worst_case_m for name in ("gross", "net", "manoeuvring")]
        return self.needs[key]


def _plain(value):
    """With lists in place of arrays."""
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return value.round(4).tolist()
    return value
