"""One leg's water, at every step of a passage at which any of the hull is on that leg.

The gauge, the weather, the channel, the tugs, the drift and the rules are the leg's own, even while the hull spans
two. Midships gives only the speed, the course and the radius. Wind and waves are met at the course plus the crab angle.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from tests.simulator import hull
from tests.simulator.rules import Rules, is_dark
from tests.simulator.units import KNOT, ahead, bearing_of, iso, signed, starboard, through_current, to_lon_lat

STRAIGHT_M = 1_000_000
"""The largest radius that the spot check takes."""
LIMIT_TOLERANCE = 0.01
FRESH_WATER_FACTOR = 1.02
"""Every hull sinks at least this much deeper in fresh water."""


@dataclass
class Failure:
    cause: str
    detail: str
    net_ukc_m: float | None = None
    """In the worst case. None where no depth of water would help."""
    place: shapely.Geometry | None = None


class LegWater:
    def __init__(self, passage, number):
        self.passage, self.leg, self.simulator = passage, passage.legs[number], passage.simulator
        self.ship, whole = self.simulator.scenario.ship, passage.track
        reach_m, (start_m, end_m) = self.ship["loa_m"] / 2 - hull.TOLERANCE_M, whole.waypoint_m[number : number + 2]
        steps = (whole.along_m + reach_m > start_m) & (whole.along_m - reach_m < end_m)
        self.track, self.time_s, self.speed_kn = whole.at(steps), passage.time_s[steps], passage.speed_kn[steps]

        self.current_m_s = self.simulator.sea.current_m_s(self.leg.get("station"), self.time_s)
        self.over_ground_m_s, crab = through_current(self.speed_kn * KNOT, self.track.course, self.current_m_s)
        self.heading = self.track.course + crab
        self.angles = hull.angles_to_course(self.ship, self.track, crab, np.radians(self.leg.get("drift_deg", 0)))
        widths_m = [leg.get("channel", {}).get("width_m", np.inf) for leg in passage.legs]
        self.width_m = widths_m[number]
        self.water, self.surveyed_m, self.shoal, self.gap = self.simulator.swept(
            whole, number, steps, self.angles, widths_m
        )
        self.restricted = [
            (each, each.in_force(self.time_s) & shapely.intersects(each.area, self.water))
            for each in self.simulator.seabed.restrictions
        ]

    def failures(self, ship, extra_m):
        rules = Rules(self.simulator.scenario.port, self.leg, ship, self.passage.outward)
        breaches = self._breaches(ship, rules)
        found = [Failure(cause, self._where(np.argmax(steps))) for cause, steps in breaches if np.any(steps)]
        return found + self._too_little_water(ship, rules, extra_m)

    def _weather(self, kind):
        return self.simulator.sea.weather(kind, self.leg.get("station"), self.time_s)

    def _where(self, step):
        along_m, speed_kn = self.track.along_m[step], self.speed_kn[step]
        return f"{along_m:.0f} m from its start at {iso(self.time_s[step])}, at {speed_kn:.1f} kn"

    def _breaches(self, ship, rules):
        """Each rule that does not depend on the water, and the steps that break it."""
        swept_m = np.maximum(*(hull.swept_width_m(ship, angle) for angle in self.angles))
        yield "wider than the channel", swept_m > self.width_m + 2 * hull.TOLERANCE_M
        for restriction, steps in self.restricted:
            if restriction.depth_m is None:
                yield "closure", steps
        if "maintained_depth_m" not in self.leg:
            yield "no survey", shapely.is_geometry(self.gap)
        if rules.daylight_only:
            yield "daylight_only", is_dark(self.time_s, *to_lon_lat(*self.track.midship.T))
        waves = self._waves()
        met = {
            "max_cross_current_kn": abs(np.vecdot(self.current_m_s, starboard(self.track.course))) / KNOT,
            "max_wind_m_s": self._weather("wind").get("speed_m_s", 0),
            "max_wave_height_m": np.hypot(waves.get("height_m", 0), waves.get("swell_height_m", 0)),
            "max_fresh_water_draught_m": ship["draught_m"] * FRESH_WATER_FACTOR,
            "max_beam_m": ship["beam_m"],
        }
        for limit, values in met.items():
            yield limit, values > rules.limit(limit) + LIMIT_TOLERANCE

    def _depths(self):
        """Each source of a depth: its basis, its depth at each step, and the area that has that depth."""
        yield "survey", self.surveyed_m, self.shoal
        if "depth_m" not in self.leg.get("proposed", []):
            yield "typed depth", np.full_like(self.time_s, self.leg["depth_m"]), self.water
        maintained_m = self.leg.get("maintained_depth_m", np.inf)
        yield "maintained depth", np.where(shapely.is_geometry(self.gap), maintained_m, np.inf), self.gap
        for restriction, steps in self.restricted:
            if restriction.depth_m is not None:
                yield "restriction", np.where(steps, restriction.depth_m, np.inf), np.full(len(steps), restriction.area)

    def _too_little_water(self, ship, rules, extra_m):
        """The worst step, if it fails."""
        bases, depths_m, areas = zip(*self._depths(), strict=True)
        depths_m = np.array(depths_m)
        allowances_m = np.array([self.simulator.seabed.allowances(basis, self.time_s, rules) for basis in bases])
        # The shallowest source may not be the one that is shallowest after its allowances, so both are tried.
        counts = depths_m == depths_m.min(axis=0)
        counts[(depths_m - allowances_m.sum(axis=1)).argmin(axis=0), np.arange(len(self.time_s))] = True
        sources, steps = np.nonzero(counts & np.isfinite(depths_m))

        cases = self._conditions(steps)
        level_m, error_m = self.simulator.sea.level(self.leg.get("gauge"), self.time_s[steps], rules)
        cases["site"] = {"depth_m": depths_m[sources, steps], "water_level_m": level_m + extra_m}
        cases["site"] |= {key: self.leg[key] for key in ["channel", "water_density_kg_m3"] if key in self.leg}
        sounding_m, siltation_m = allowances_m[sources, :, steps].T
        cases["rules"] = {"sounding_m": sounding_m, "siltation_m": siltation_m, "water_level_error_m": error_m}
        cases["rules"] |= rules.for_spot_check() | {"exposure_s": np.ptp(self.passage.time_s)}
        go, net_m = self.simulator.spot_check.batch(ship, cases)
        if go.all():
            return []
        worst = np.where(go, np.inf, net_m).argmin()
        source, step = sources[worst], steps[worst]
        detail = f"{self._where(step)}, over {depths_m[source, step]:.2f} m"
        place = areas[source][step].intersection(self.water[step])
        return [Failure(f"{bases[source]} {self._manoeuvre(step)}", detail, net_m[worst] - extra_m, place)]

    def _manoeuvre(self, step):
        if self.track.no_radius[step]:
            return "in a bend with no radius"
        if self.speed_kn[step] not in [leg["speed_kn"] for leg in self.passage.legs]:
            return "while slowing"
        return "in a bend" if self.track.curvature[step] else "on a leg"

    def _from_bow_deg(self, bearing):
        return np.degrees(abs(signed(bearing - self.heading)))

    def _waves(self):
        waves = {}
        for name, values in self._weather("waves").items():
            if name.endswith("from_deg"):
                waves[name.replace("from", "angle")] = self._from_bow_deg(np.radians(values))
            else:
                waves[name] = values * self.leg.get("wave_factor", 1) if name.endswith("height_m") else values
        return waves

    def _conditions(self, steps):
        """The spot check's request at these steps, but for the site and the rules."""
        leg = self.leg
        radius_m = 1 / np.maximum(abs(self.track.curvature), 1 / leg.get("turn", {}).get("radius_m", STRAIGHT_M))
        groups = {"turn": {"radius_m": radius_m}, "waves": self._waves()}
        if wind := self._weather("wind"):
            met = ahead(np.radians(wind["from_deg"])) * wind["speed_m_s"][:, None]
            met += ahead(self.track.course) * self.over_ground_m_s[:, None]
            groups["wind"] = {"speed_m_s": np.hypot(*met.T), "angle_deg": self._from_bow_deg(bearing_of(met))}
        cases = {key: {name: each[steps] for name, each in group.items()} for key, group in groups.items() if group}
        if leg.get("sudden_current"):
            speed_m_s, angle_deg = np.hypot(*self.current_m_s.T), self._from_bow_deg(bearing_of(-self.current_m_s))
            cases["current"] = {"speed_m_s": speed_m_s[steps], "angle_deg": angle_deg[steps], "sudden": True}
        return (
            cases | {key: leg[key] for key in ["tugs", "drift_deg"] if key in leg} | {"speed_kn": self.speed_kn[steps]}
        )
