"""A ship sailing one track from one departure time, step by step.

Each step has the gauge, the station, the channel, the tugs and the shelter of the leg that the midship is on. Wind
and waves are met at the course plus the crab angle.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from tests.simulator import hull
from tests.simulator.track import speeds_along
from tests.simulator.units import KNOT, ahead, bearing_of, iso, signed, starboard

STRAIGHT_M = 1_000_000
"""The largest radius that the spot check takes."""
LIMIT_TOLERANCE = 0.01


@dataclass
class Failure:
    cause: str
    detail: str
    net_ukc_m: float | None = None
    """In the worst case. None where no depth of water would help."""
    place: shapely.Geometry | None = None


class Passage:
    def __init__(self, simulator, track, legs, departure_s, in_corner):
        """`legs` are in the order of sailing. `in_corner` says which steps are by a bend that has no radius."""
        self.simulator, self.track, self.legs, self.in_corner = simulator, track, legs, in_corner
        self.port, ship = simulator.scenario.port, simulator.scenario.ship
        self.stations = self._of_legs(lambda leg: leg.get("station"))
        self.speed_kn, self.speeds_fit = speeds_along(track, [leg["speed_kn"] for leg in legs], ship["loa_m"])

        self.time_s = np.full_like(track.along_m, departure_s)
        for _ in range(4):  # the times depend on the current, and the current on the times
            pace = 1 / self._over_ground(track.leg_course)[0]
            self.time_s = departure_s + np.r_[0, np.cumsum(np.diff(track.along_m) * (pace[1:] + pace[:-1]) / 2)]
        self.over_ground_m_s, crab = self._over_ground(track.course)
        self.heading = track.course + crab

        self.drift_deg = self._of_legs(lambda leg: float(leg.get("drift_deg", 0)))
        self.angles = hull.angles_to_course(ship, track, crab, np.radians(self.drift_deg))
        reach_m, along_m = ship["loa_m"] / 2 - hull.TOLERANCE_M, track.along_m[:, None]
        self.over_leg = (along_m + reach_m > track.waypoint_m[:-1]) & (along_m - reach_m < track.waypoint_m[1:])
        narrowest_m = self._least_under_hull([_width_m(leg) for leg in legs])
        self.water, *self.surveyed = simulator.swept(track, self.angles, narrowest_m)
        self.restricted = [
            (each, each.in_force(self.time_s) & shapely.intersects(each.area, self.water))
            for each in simulator.seabed.restrictions
        ]

    def time_at(self, along_m):
        return float(np.interp(along_m, self.track.along_m, self.time_s))

    def failures(self, ship, extra_m):
        """What forbids this passage for the ship at this loading, with so much more water everywhere."""
        found = [Failure(cause, self._where(np.argmax(steps))) for cause, steps in self._breaches() if np.any(steps)]
        return found + self._too_little_water(ship, extra_m)

    def _of_legs(self, value):
        return np.array([value(leg) for leg in self.legs])[self.track.leg]

    def _least_under_hull(self, value_of_leg):
        return np.where(self.over_leg, value_of_leg, np.inf).min(axis=1)

    def _weather(self, kind):
        return self.simulator.sea.weather(kind, self.stations, self.time_s)

    def _current_m_s(self):
        current = self._weather("current")
        if not current:
            return np.zeros_like(self.track.midship)
        return ahead(np.radians(current["to_deg"])) * (current["speed_kn"] * KNOT)[:, None]

    def _over_ground(self, course):
        """The speed that the ship makes good on this course, and the crab angle that holds it there."""
        current = self._current_m_s()
        crab = -np.arcsin(np.vecdot(current, starboard(course)) / (self.speed_kn * KNOT))
        return self.speed_kn * KNOT * np.cos(crab) + np.vecdot(current, ahead(course)), crab

    def _where(self, step):
        along_m, speed_kn = self.track.along_m[step], self.speed_kn[step]
        return f"{along_m:.0f} m from its start at {iso(self.time_s[step])}, at {speed_kn:.1f} kn"

    def _breaches(self):
        """Each rule that does not depend on the water, and the steps that break it."""
        swept_m = np.maximum(*(hull.swept_width_m(self.simulator.scenario.ship, angle) for angle in self.angles))
        yield "wider than the channel", swept_m > self._of_legs(_width_m) + 2 * hull.TOLERANCE_M
        for restriction, steps in self.restricted:
            if restriction.depth_m is None:
                yield "closure", steps
        yield "no survey", self._in_gap() & self._of_legs(lambda leg: "maintained_depth_m" not in leg)
        waves = self._waves()
        met = {
            "max_cross_current_kn": abs(np.vecdot(self._current_m_s(), starboard(self.track.course))) / KNOT,
            "max_wind_m_s": self._weather("wind").get("speed_m_s", 0),
            "max_wave_height_m": np.hypot(waves.get("height_m", 0), waves.get("swell_height_m", 0)),
        }
        for limit, values in met.items():
            yield limit, values > self.port.get("limits", {}).get(limit, np.inf) + LIMIT_TOLERANCE

    def _in_gap(self):
        return shapely.is_geometry(self.surveyed[2])

    def _depths(self):
        """Each source of a depth: its basis, its depth at each step, and the area that has that depth."""
        surveyed_m, shoal, gap = self.surveyed
        yield "survey", surveyed_m, shoal
        typed_m = [np.inf if "depth_m" in leg.get("proposed", []) else leg["depth_m"] for leg in self.legs]
        yield "typed depth", self._least_under_hull(typed_m), self.water
        maintained_m = self._of_legs(lambda leg: leg.get("maintained_depth_m", np.inf))
        yield "maintained depth", np.where(self._in_gap(), maintained_m, np.inf), gap
        for restriction, steps in self.restricted:
            if restriction.depth_m is not None:
                yield "restriction", np.where(steps, restriction.depth_m, np.inf), np.full(len(steps), restriction.area)

    def _too_little_water(self, ship, extra_m):
        """The worst step of each leg, if it fails."""
        bases, depths_m, areas = zip(*self._depths(), strict=True)
        depths_m = np.array(depths_m)
        allowances_m = np.array([self.simulator.seabed.allowances(basis, self.time_s) for basis in bases])
        # The shallowest source may not be the one that is shallowest after its allowances, so both are tried.
        counts = (depths_m == depths_m.min(axis=0)) & np.isfinite(depths_m)
        counts[(depths_m - allowances_m.sum(axis=1)).argmin(axis=0), np.arange(len(self.time_s))] = True
        found = []
        for number, leg in enumerate(self.legs):
            sources, steps = np.nonzero(counts & (self.track.leg == number))
            cases = self._conditions(leg, steps)
            level_m, error_m = self.simulator.sea.level(leg.get("gauge"), self.time_s[steps])
            cases["site"] = {"depth_m": depths_m[sources, steps], "water_level_m": level_m + extra_m}
            cases["site"] |= {key: leg[key] for key in ["channel"] if key in leg}
            sounding_m, siltation_m = allowances_m[sources, :, steps].T
            cases["rules"] = {"sounding_m": sounding_m, "siltation_m": siltation_m, "water_level_error_m": error_m}
            cases["rules"]["exposure_s"] = self.time_s[-1] - self.time_s[0]
            go, net_m = self.simulator.spot_check.under_way(ship, cases)
            if not go.all():
                worst = np.where(go, np.inf, net_m).argmin()
                source, step = sources[worst], steps[worst]
                detail = f"{self._where(step)}, over {depths_m[source, step]:.2f} m"
                place = areas[source][step].intersection(self.water[step])
                found.append(Failure(f"{bases[source]} {self._manoeuvre(step)}", detail, net_m[worst] - extra_m, place))
        return found

    def _manoeuvre(self, step):
        if self.in_corner[step]:
            return "in a bend with no radius"
        if abs(self.speed_kn[step] - self.legs[self.track.leg[step]]["speed_kn"]) > 0.01:
            return "while slowing"
        return "in a bend" if self.track.curvature[step] else "on a leg"

    def _from_bow_deg(self, bearing):
        return np.degrees(abs(signed(bearing - self.heading)))

    def _waves(self):
        factor, waves = self._of_legs(lambda leg: leg.get("wave_factor", 1)), {}
        for name, values in self._weather("waves").items():
            if name.endswith("from_deg"):
                waves[name.replace("from", "angle")] = self._from_bow_deg(np.radians(values))
            else:
                waves[name] = values * factor if name.endswith("height_m") else values
        return waves

    def _conditions(self, leg, steps):
        """The spot check's request at these steps of this leg, but for the site and the rules."""
        radius_m = 1 / np.maximum(abs(self.track.curvature), 1 / leg.get("turn", {}).get("radius_m", STRAIGHT_M))
        groups = {"turn": {"radius_m": radius_m}, "waves": self._waves()}
        if wind := self._weather("wind"):
            met = ahead(np.radians(wind["from_deg"])) * wind["speed_m_s"][:, None]
            met += ahead(self.track.course) * self.over_ground_m_s[:, None]
            groups["wind"] = {"speed_m_s": np.hypot(*met.T), "angle_deg": self._from_bow_deg(bearing_of(met))}
        cases = {key: {name: each[steps] for name, each in group.items()} for key, group in groups.items() if group}
        if leg.get("sudden_current"):
            current = self._current_m_s()
            angle_deg = self._from_bow_deg(bearing_of(-current))
            cases["current"] = {"speed_m_s": np.hypot(*current[steps].T), "angle_deg": angle_deg[steps], "sudden": True}
        tugs = {key: leg[key] for key in ["tugs"] if key in leg}
        return cases | tugs | {"speed_kn": self.speed_kn[steps], "drift_deg": self.drift_deg[steps]}


def _width_m(leg):
    return leg.get("channel", {}).get("width_m", np.inf)
