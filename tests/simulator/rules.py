"""The rules and limits that hold for one ship in one leg's water: the port's own, tightened by its rule sets."""

import numpy as np

from tests.simulator.units import HOUR

DEFAULTS = {"min_net_ukc_m": 0.5, "min_gross_ratio": 0.1, "min_manoeuvring_m": 0.6, "min_manoeuvring_ratio": 0.05}


class Rules:
    def __init__(self, port, leg, ship, outward):
        self.port = port
        self.sets = [each for each in port.get("rule_sets", []) if _matches(each, leg, ship, outward)]

    def tightened(self, key, own):
        """Every rule of a random port is stricter when it is larger."""
        for each in self.sets:
            own = np.maximum(own, each.get("rules", {}).get(key, 0))
        return own

    def for_spot_check(self):
        """All but the allowances for the bed and the tide, which depend on the place and the time."""
        own = DEFAULTS | {"draught_error_m": 0}
        return {key: float(self.tightened(key, self.port.get("rules", {}).get(key, own[key]))) for key in own}

    def limit(self, key):
        return min(each.get("limits", {}).get(key, np.inf) for each in [self.port, *self.sets])

    @property
    def daylight_only(self):
        return any(each.get("limits", {}).get("daylight_only") for each in [self.port, *self.sets])


def _matches(rule_set, leg, ship, outward):
    direction = "out" if outward else "in"
    return (
        leg.get("zone") in rule_set.get("zones", [leg.get("zone")])
        and ship["type"] in rule_set.get("types", [ship["type"]])
        and ship["loa_m"] >= rule_set.get("min_loa_m", 0)
        and ship["draught_m"] >= rule_set.get("min_draught_m", 0)
        and direction == rule_set.get("direction", direction)
    )


def is_dark(time_s, lon, lat):
    """By the Astronomical Almanac's short formulas. The sun sets at −0.83°, and −1° leaves under a minute's grace."""
    days = (time_s - 946_728_000) / (24 * HOUR)
    anomaly, tilt, lat = np.radians(357.529 + 0.98560028 * days), np.radians(23.436), np.radians(lat)
    longitude = np.radians(280.459 + 0.98564736 * days + 1.915 * np.sin(anomaly) + 0.02 * np.sin(2 * anomaly))
    declination = np.arcsin(np.sin(tilt) * np.sin(longitude))
    ascension = np.arctan2(np.cos(tilt) * np.sin(longitude), np.cos(longitude))
    hour_angle = np.radians(280.46062 + 360.98564737 * days + lon) - ascension
    height = np.sin(lat) * np.sin(declination) + np.cos(lat) * np.cos(declination) * np.cos(hour_angle)
    return height < np.sin(np.radians(-1))
