"""The bed, the restrictions, the height of tide and the weather of a scenario, at any place and time."""

from copy import copy
from dataclasses import dataclass

import numpy as np
import shapely
from rasterio import features
from shapely.ops import substring

from tests.simulator.scenario import DATA_END_S, NO_DATA, NOW_S, Series
from tests.simulator.track import lay_track
from tests.simulator.units import KNOT, YEAR, ahead, iso, seconds

TOLERANCE_S = 10
"""A restriction is taken to be this much shorter at each end, so that no fault rests on the rounding of a time."""
DEFAULT_SOUNDING_M = 0.1
OPEN_WATER_M = 125
"""How far a restriction reaches to each side of a leg that has no channel."""


@dataclass
class Restriction:
    area: shapely.Geometry
    start_s: float
    end_s: float
    depth_m: float | None
    """None for a closure."""

    def in_force(self, time_s):
        return (time_s > self.start_s + TOLERANCE_S) & (time_s < self.end_s - TOLERANCE_S)


class Seabed:
    def __init__(self, scenario):
        self.scenario, self.rules, survey = scenario, scenario.port.get("rules", {}), scenario.survey
        shapes = list(features.shapes(survey.depth_m, transform=survey.transform)) if survey else []
        self.patches = np.array([shapely.geometry.shape(shape) for shape, _ in shapes], dtype=object)
        """Each is a group of cells of one depth."""
        self.patch_depth_m = np.array([depth_m for _, depth_m in shapes])
        self.restrictions = [self._placed(each) for each in scenario.restrictions]
        shapely.prepare([*self.patches, *(each.area for each in self.restrictions)])

    def surveyed_under(self, hulls):
        """For each polygon: the least surveyed depth, the patch that has it, and the gap in the survey, if any."""
        depth_m = np.full(len(hulls), np.inf)
        shoal, gap = np.full(len(hulls), None), np.full(len(hulls), None)
        for patch, patch_m in zip(self.patches, self.patch_depth_m, strict=True):
            over = shapely.intersects(patch, hulls)
            if patch_m == NO_DATA:
                gap[over] = patch
            else:
                over &= patch_m < depth_m
                depth_m[over], shoal[over] = patch_m, patch
        return depth_m, shoal, gap

    def in_own_cells(self, hulls, own, others):
        """Each polygon, less the cells whose centres lie in other legs' water: the manual gives those to that leg."""
        if not (survey := self.scenario.survey) or not others:
            return hulls
        is_own, is_others = (
            features.geometry_mask(areas, survey.depth_m.shape, survey.transform, invert=True)
            for areas in ([own.buffer(0.5)], others)
        )
        foreign = is_others & ~is_own
        shapes = features.shapes(foreign.astype(np.uint8), mask=foreign, transform=survey.transform)
        cells = shapely.union_all([shapely.geometry.shape(shape) for shape, _ in shapes]).buffer(
            0.01, join_style="mitre"
        )
        cells, hulls = cells.intersection(own.buffer(1)), hulls.copy()
        over = shapely.intersects(cells, hulls)
        hulls[over] = shapely.difference(hulls[over], cells)
        return hulls

    def allowances(self, basis, time_s, rules):
        """For sounding and for siltation. The survey's own figures go with its cells, and with no other depth."""
        sounding_m, siltation_m = DEFAULT_SOUNDING_M, rules.tightened("siltation_m", self.rules.get("siltation_m", 0))
        if basis == "survey" and (survey := self.scenario.survey):
            rate = self.scenario.port["survey"].get("siltation_m_per_year", 0)
            sounding_m, siltation_m = survey.uncertainty_m, siltation_m + rate * (time_s - survey.surveyed_s) / YEAR
        sounding_m = rules.tightened("sounding_m", self.rules.get("sounding_m", sounding_m))
        return np.full_like(time_s, sounding_m), np.full_like(time_s, siltation_m)

    def _placed(self, posted):
        [route] = [each for each in self.scenario.port["routes"] if each["id"] == posted["route"]]
        points = self.scenario.points[route["id"]]
        ends_m = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
        parts = []
        for number, leg in enumerate(route["legs"]):
            start_m, end_m = max(posted["start_m"], ends_m[number]), min(posted["end_m"], ends_m[number + 1])
            if start_m < end_m:
                half_m = leg["channel"]["width_m"] / 2 if "channel" in leg else OPEN_WATER_M
                parts.append(substring(shapely.LineString(points), start_m, end_m).buffer(half_m, cap_style="flat"))
        if route is self.scenario.route:  # a wide arc may leave the channel, and the restriction holds there too
            ship = self.scenario.ship
            track = lay_track(points, route["waypoints"], ship["loa_m"])
            within = track.midship[(track.along_m >= posted["start_m"]) & (track.along_m <= posted["end_m"])]
            parts.append(shapely.LineString(within).buffer(ship["beam_m"] / 2, cap_style="flat"))
        period = [seconds(posted[key]) if key in posted else end for key, end in [("from", -np.inf), ("to", np.inf)]]
        return Restriction(shapely.union_all(parts), *period, posted.get("depth_m"))


class Sea:
    def __init__(self, scenario, product):
        self.port, self.series = scenario.port, dict(scenario.forecasts)
        for kind, steady in scenario.port.get("assumed", {}).items():
            self.series[kind, None] = Series(np.array([NOW_S]), {key: [value] for key, value in steady.items()})
        for gauge, tide in scenario.tides.items():
            request = {"tide": tide, "from": iso(NOW_S), "to": iso(DATA_END_S), "step_s": 180}
            reply = product.post("/v1/tides/forecast", request)
            columns = {"level_m": reply["level_m"], "error_m": np.subtract(reply["level_m"], reply["low_m"])}
            self.series["water_level", gauge] = Series(np.array([seconds(each) for each in reply["time"]]), columns)

    def level(self, gauge, time_s, rules):
        """The height of tide, and the allowance for its error."""
        columns = self.series["water_level", gauge or self.port["gauges"][0]["id"]].at(time_s)
        fixed_m = rules.tightened("water_level_error_m", self.port.get("rules", {}).get("water_level_error_m", 0))
        return columns["level_m"], np.maximum(columns.get("error_m", np.zeros_like(time_s)), fixed_m)

    def calm_and_highest(self):
        """The same sea with no weather, and each gauge standing at its highest tide."""
        calm = copy(self)
        calm.series = {}
        for (kind, gauge), series in self.series.items():
            if kind == "water_level":
                highest = np.argmax(series.columns["level_m"])
                columns = {name: [each[highest]] for name, each in series.columns.items()}
                calm.series[kind, gauge] = Series(np.array([NOW_S]), columns)
        return calm

    def current_m_s(self, stations, time_s):
        """East and north."""
        current = self.weather("current", stations, time_s)
        if not current:
            return np.zeros((len(time_s), 2))
        return ahead(np.radians(current["to_deg"])) * (current["speed_kn"] * KNOT)[:, None]

    def weather(self, kind, stations, time_s):
        """The columns of this kind at each time, from that time's station. Empty where the port has none."""
        if (kind, None) not in self.series:
            return {}
        columns = self.series[kind, None].at(time_s)
        for (its_kind, station), series in self.series.items():
            if its_kind == kind and station:
                own = series.at(time_s)
                columns = {name: np.where(stations == station, own[name], columns[name]) for name in columns}
        return columns
