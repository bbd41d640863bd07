"""Seeded random ports that combine the features.

Depths lie around the ship's critical depth, at which it passes on about half of the tide. So most ports have a tidal
window, and any one feature may decide where it ends.
"""

import random

import numpy as np
import shapely
from rasterio import Affine, features

from tests.simulator.scenario import DATA_END_S, FIRST_S, NO_DATA, NOW_S, Scenario, Series, Survey
from tests.simulator.track import lay_track
from tests.simulator.units import HOUR, MINUTE, ahead, iso, starboard, to_lon_lat

CELL_M = 10
TIDE_S = 44_714
HULLS = [
    # The design, the range of draughts, the block coefficient and KG.
    (
        {"type": "lng_carrier", "containment": "membrane", "loa_m": 300, "beam_m": 48, "depth_m": 26},
        9.4,
        12.4,
        0.75,
        17,
    ),
    ({"type": "tanker", "loa_m": 250, "beam_m": 44, "depth_m": 21}, 10.5, 14.2, 0.81, 12.5),
    ({"type": "tanker", "loa_m": 183, "beam_m": 32.2, "depth_m": 18}, 8.5, 11.6, 0.79, 10.3),
]


class Dice(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def between(self, low, high, digits=2):
        return round(self.uniform(low, high), digits)

    def side(self):
        return self.choice([-1, 1])


def random_scenario(seed, first_keys_only=False):
    """`first_keys_only` leaves out the keys that release 1.0.0 cannot read. The rest of the port stays the same."""
    dice = Dice(seed)
    ship, draughts_m = _ship(dice)
    points = _waypoints(dice)
    gauges = ["outer", "inner"][: dice.choice([1, 2])]
    route = _route(dice, points, gauges)
    scenario = Scenario(_port(dice, route, gauges), {route["id"]: points}, ship, seed=seed)
    scenario.call = _call(dice, scenario, draughts_m)
    mean_m, amplitude_m = dice.between(1.5, 2.5), dice.between(0.6, 1.8)
    weather = _weather(dice, route)
    if dice.chance(0.3):
        _give_tides(dice, scenario, mean_m, amplitude_m, weather)
    else:
        _give_forecasts(dice, scenario, mean_m, amplitude_m, weather)

    after_m = scenario.call.get("draught_after_m", 0)
    deepest_m = max(ship["draught_m"], after_m)
    allowances_m = 0.5 + 0.5 * ("waves" in weather) + 0.5 * bool(scenario.tides)
    sailing_m = deepest_m if dice.chance(0.7) else ship["draught_m"]
    critical_m = 1.08 * sailing_m + allowances_m - mean_m + dice.uniform(0, 0.6) * amplitude_m
    afloat_m = 1.1 * deepest_m + allowances_m - mean_m + amplitude_m
    for leg in route["legs"]:
        leg["depth_m"] = round(critical_m + dice.choice([0, 0.3, 1, 2.5]) + dice.uniform(0, 0.3), 2)
    if "berth" in route:
        route["berth"]["depth_m"] = round(afloat_m + dice.uniform(-1.1, 1.2), 2)
    if dice.chance(0.65):
        _give_survey(dice, scenario, critical_m, afloat_m)
    if dice.chance(0.45):
        _give_restrictions(dice, scenario, critical_m)
    if after_m > ship["draught_m"] and dice.chance(0.15):
        scenario.port["limits"]["max_fresh_water_draught_m"] = round(after_m + dice.uniform(-0.2, 0.6), 2)
    if "berth" in route and dice.chance(0.25):
        end_m = int(shapely.LineString(points).length) - dice.randint(0, 100)
        stretch = {"route": "main", "start_m": end_m - dice.randint(50, 200), "end_m": end_m}
        scenario.restrictions.append(stretch | {"depth_m": round(afloat_m + dice.uniform(-1.2, 0.3), 2)})
    if not first_keys_only:
        _give_local_water(dice, route, weather)
        if dice.chance(0.5):
            _give_rule_sets(dice, scenario, weather)
    return scenario


def _give_local_water(dice, route, weather):
    for leg in route["legs"]:
        if dice.chance(0.2):
            leg["water_density_kg_m3"] = dice.choice([1000, 1010, 1025])
    if "berth" in route and "waves" in weather and dice.chance(0.7):
        route["berth"]["wave_factor"] = dice.between(0.2, 0.8)


def _give_rule_sets(dice, scenario, weather):
    """Each condition may or may not match, and a value may be laxer than the port's, which must change nothing."""
    ship, legs = scenario.ship, scenario.route["legs"]
    for leg in legs:
        if leg is legs[0] or dice.chance(0.8):
            leg["zone"] = dice.choice(["sea", "harbour"])
    draughts_m = [ship["draught_m"], scenario.call.get("draught_after_m", ship["draught_m"])]

    def some(probability, options):
        return {key: value for key, value in options.items() if dice.chance(probability)}

    scenario.port["rule_sets"] = []
    for number in range(dice.randint(1, 3)):
        conditions = some(0.6, {"zones": [dice.choice([leg["zone"] for leg in legs if "zone" in leg])]})
        conditions |= some(0.25, {"types": [dice.choice(["tanker", "lng_carrier"])]})
        conditions |= some(0.25, {"min_loa_m": dice.choice([200, 250, 280]), "direction": dice.choice(["in", "out"])})
        conditions |= some(0.35, {"min_draught_m": dice.between(min(draughts_m) - 0.5, max(draughts_m) + 0.5)})
        criteria = {"min_net_ukc_m": dice.between(0.3, 1.1), "min_gross_ratio": dice.between(0.06, 0.15)}
        allowances = ["sounding_m", "siltation_m", "water_level_error_m", "draught_error_m"]
        rules = dict([dice.choice(list(criteria.items()))]) | some(0.2, {"min_manoeuvring_m": dice.between(0.4, 1.1)})
        rules |= some(0.2, {key: dice.between(0.05, 0.3) for key in allowances})
        limits = some(
            0.1, {"daylight_only": True, "max_fresh_water_draught_m": round(max(draughts_m) + dice.uniform(0, 0.7), 2)}
        )
        limits |= some(0.04, {"max_beam_m": 45}) | _weather_limits(dice, weather)
        scenario.port["rule_sets"].append({"name": f"Set {number}", "rules": rules, "limits": limits} | conditions)


def _ship(dice):
    design, lightest_m, deepest_m, block, kg_m = dice.choice(HULLS)
    draught_m, lpp_m, beam_m = dice.between(lightest_m, deepest_m), 0.96 * design["loa_m"], design["beam_m"]
    metacentre_m = 0.53 * draught_m + 0.082 * beam_m**2 / draught_m
    ship = design | {"lpp_m": lpp_m, "draught_m": draught_m, "max_draught_m": deepest_m + 0.6}
    ship["gm_m"] = round(metacentre_m - kg_m, 2)
    if dice.chance(0.7):
        ship["displacement_t"] = round(1.025 * block * lpp_m * beam_m * draught_m)
    return ship, (lightest_m, deepest_m)


def _waypoints(dice):
    points, course = [np.zeros(2)], dice.uniform(0, 2 * np.pi)
    for _ in range(dice.randint(2, 4)):
        points.append(points[-1] + ahead(course) * dice.choice([dice.uniform(650, 900), dice.uniform(900, 2200)]))
        course += dice.side() * np.radians(dice.choice([dice.uniform(2, 15), dice.uniform(15, 45)]))
    return np.array(points)


def waypoints_at(points):
    return [{"name": f"WP {n}", "lat": lat, "lon": lon} for n, (lon, lat) in enumerate(map(to_lon_lat, *points.T))]


def _route(dice, points, gauges):
    waypoints = waypoints_at(points)
    for waypoint in waypoints[1:-1]:
        if dice.chance(0.65):
            waypoint["turn_radius_m"] = dice.choice([900, 1500, 2500, 6000])
    if dice.chance(0.5):
        dice.choice(waypoints[1:-1])["abort"] = True
    count = len(points) - 1
    speed_kn, legs, first_inner = dice.between(7, 12, 1), [], dice.randint(1, count - 1)
    for number in range(count):
        place = {"gauge": gauges[-1], "station": "inner"} if number >= first_inner else {"station": "outer"}
        legs.append(_leg(dice, speed_kn) | place)
        speed_kn = round(min(max(speed_kn + dice.choice([0, -1, -2, -4, 2]), 5), 13), 1)
    route = {"id": "main", "waypoints": waypoints, "legs": legs}
    if dice.chance(0.55):
        route["berth"] = dice.choice([{}, {}, {"min_net_ukc_m": 0.3, "min_gross_ratio": 0.05}, {"gauge": gauges[0]}])
    return route


def _leg(dice, speed_kn):
    leg = {"speed_kn": speed_kn}
    if dice.chance(0.6):
        leg["channel"] = {"width_m": dice.choice([140, 200, 260, 320, 400]), "side_slope": dice.choice([3, 6])}
        if dice.chance(0.8):
            leg["channel"]["trench_height_m"] = dice.between(1, 6)
    options = [
        (0.4, {"min_speed_kn": max(speed_kn - 3, 4), "max_speed_kn": speed_kn + 2}),
        (0.2, {"drift_deg": dice.between(1, 5)}),
        (0.15, {"tugs": [{"pull_t": dice.between(30, 80), "angle_deg": 60}]}),
        (0.1, {"turn": {"radius_m": dice.choice([1200, 3000])}}),
        (0.1, {"sudden_current": True}),
        (0.3, {"wave_factor": dice.between(0.3, 0.9)}),
    ]
    for probability, keys in options:
        if dice.chance(probability):
            leg |= keys
    return leg


def _port(dice, route, gauges):
    rules = {"sounding_m": 0.2, "siltation_m": 0.1, "water_level_error_m": 0.1, "min_gross_ratio": 0.07}
    return {
        "id": "random",
        "chart_datum": "LAT",
        "water_density_kg_m3": dice.choice([1025, 1025, 1012, 1000]),
        "stale_after_s": 7 * 24 * HOUR,
        "rules": {key: value for key, value in rules.items() if dice.chance(0.3)},
        "limits": {},
        "stations": [{"id": "outer"}, {"id": "inner"}],
        "gauges": [{"id": gauge, "datum_offset_m": 0} for gauge in gauges],
        "routes": [route],
    }


def _call(dice, scenario, draughts_m):
    call = {"direction": "out" if dice.chance(0.3) else "in"}
    if dice.chance(0.3):
        call["legs"] = [
            {"speed_kn": round(leg["speed_kn"] + dice.uniform(-1, 2), 1)} if dice.chance(0.6) else {}
            for leg in scenario.route["legs"]
        ]
    if dice.chance(0.15):
        call["constant_list"] = {"list_deg": dice.between(0.1, 0.6)}
    if "berth" in scenario.route and (call["direction"] == "in" or dice.chance(0.3)):
        call["stay_s"] = dice.choice([3, 6, 9, 14, 20]) * HOUR
        if dice.chance(0.75):
            call["draught_after_m"] = dice.between(*draughts_m)
    return call


def _weather(dice, route):
    """The usual value of each column, by kind."""
    weather = {}
    if dice.chance(0.55):
        weather["current"] = {"speed_kn": dice.between(0.4, 1.8), "to_deg": dice.between(0, 360)}
    if dice.chance(0.55):
        weather["wind"] = {"speed_m_s": dice.between(4, 14), "from_deg": dice.between(0, 360)}
    if dice.chance(0.35):
        weather["waves"] = {"height_m": dice.between(0.3, 1), "period_s": dice.between(5, 9)}
        weather["waves"]["from_deg"] = dice.between(0, 360)
        if dice.chance(0.3):
            swell = {"swell_height_m": dice.between(0.1, 0.3), "swell_period_s": dice.between(10, 13)}
            weather["waves"] |= swell | {"swell_from_deg": dice.between(0, 360)}
    return weather


def _give_tides(dice, scenario, mean_m, amplitude_m, weather):
    """Harmonic tides and assumed weather, as the calendar needs."""
    phase_deg = dice.between(0, 330)
    for gauge in scenario.port["gauges"]:
        constants = [
            {"name": "M2", "amplitude_m": amplitude_m, "phase_deg": phase_deg + dice.between(0, 20)},
            {"name": "K1", "amplitude_m": 0.12, "phase_deg": phase_deg},
        ]
        scenario.tides[gauge["id"]] = {"format": 1, "mean_m": mean_m + dice.between(-0.1, 0.1), "constants": constants}
        gauge["tide"] = f"{gauge['id']}.json"
    scenario.port["assumed"] = weather


def _give_forecasts(dice, scenario, mean_m, amplitude_m, weather):
    def swing(time_s, period_s, phase=None):
        return np.sin(2 * np.pi * (time_s - NOW_S) / period_s + (dice.uniform(0, 7) if phase is None else phase))

    time_s, phase = np.arange(NOW_S, DATA_END_S + 1, 10 * MINUTE), dice.uniform(0, 7)
    surge_m = dice.uniform(0, 0.4) * swing(time_s, 50 * HOUR)
    for gauge in scenario.port["gauges"]:
        tide_m = amplitude_m * dice.uniform(0.9, 1.1) * swing(time_s, TIDE_S, phase + dice.uniform(0, 0.35))
        scenario.forecasts["water_level", gauge["id"]] = Series(
            time_s, {"level_m": (mean_m + tide_m + surge_m).round(3)}
        )

    time_s = np.arange(NOW_S, DATA_END_S + 1, HOUR)
    places = [(kind, None) for kind in weather] + [(kind, "inner") for kind in weather if dice.chance(0.25)]
    for kind, station in places:
        period_s, columns = TIDE_S if kind == "current" else dice.uniform(15, 40) * HOUR, {}
        for name, usual in weather[kind].items():
            spread = 50 if name.endswith("_deg") else usual * (0.1 if "period" in name else 0.35)
            columns[name] = (usual + spread * swing(time_s, period_s)).round(2)
        scenario.forecasts[kind, station] = Series(time_s, columns)
    scenario.port["limits"] |= _weather_limits(dice, weather)


def _weather_limits(dice, weather):
    limits = [
        ("current", "speed_kn", "max_cross_current_kn"),
        ("wind", "speed_m_s", "max_wind_m_s"),
        ("waves", "height_m", "max_wave_height_m"),
    ]
    return {
        limit: round(weather[kind][column] * dice.uniform(0.9, 1.3), 2)
        for kind, column, limit in limits
        if kind in weather and dice.chance(0.3)
    }


def _give_survey(dice, scenario, critical_m, afloat_m):
    route, loa_m = scenario.route, scenario.ship["loa_m"]
    points = scenario.points[route["id"]]
    keys = scenario.port["survey"] = {"grid": "random.grid"}
    if dice.chance(0.55):
        keys["cross_track_m"] = dice.choice([15, 25, 40, 60])
    if dice.chance(0.3):
        keys["siltation_m_per_year"] = dice.between(0.05, 0.3)
    maintained = {"maintained_depth_m": round(critical_m + dice.uniform(0, 1), 2)} if dice.chance(0.4) else {}
    for leg in route["legs"]:
        leg |= maintained | ({"proposed": ["depth_m"]} if dice.chance(0.75) else {})

    track = lay_track(points, route["waypoints"], loa_m)
    widths_m = np.array([leg.get("channel", {}).get("width_m", 250) for leg in route["legs"]])
    corridor_m = widths_m / 2
    if "cross_track_m" in keys:
        corridor_m = np.full(len(widths_m), scenario.ship["beam_m"] / 2 + keys["cross_track_m"])

    def beside_track(low_m, high_m):
        """From so far inside the edge of the corridor to so far outside it."""
        step = dice.randrange(len(track.leg))
        aside_m = corridor_m[track.leg[step]] + dice.uniform(low_m, high_m)
        return shapely.Point(track.midship[step] + starboard(track.course[step]) * dice.side() * aside_m)

    def by_waypoint():
        return shapely.Point(dice.choice(points[1:]) + ahead(dice.uniform(0, 7)) * dice.uniform(0, 0.65 * loa_m))

    floor_m = max(critical_m + dice.uniform(1, 3), afloat_m + 0.5)
    dredged = shapely.MultiLineString([points, track.midship]).buffer(widths_m.max() / 2 + dice.uniform(30, 120))
    shapes = [(dredged, floor_m)]
    shapes += [(beside_track(-60, 0).buffer(dice.uniform(30, 200)), floor_m + 4) for _ in range(dice.randint(0, 2))]
    for _ in range(dice.randint(0, 2)):  # shoals
        shapes.append((beside_track(-100, 0).buffer(dice.uniform(30, 150)), critical_m + dice.uniform(0, 0.8)))
    for _ in range(dice.randint(2, 6)):  # rocks that the tide covers
        place = by_waypoint() if dice.chance(0.4) else beside_track(-25, 45)
        shapes.append((place.buffer(7.5), critical_m + dice.uniform(-0.6, 0.4)))
    if "berth" in route and dice.chance(0.35):
        under_hull = shapely.LineString(points).interpolate(-dice.uniform(10, loa_m))
        shapes.append((under_hull.buffer(7.5), afloat_m + dice.uniform(-1, 0.4)))
    if dice.chance(0.25):  # a rock that no tide covers
        shapes.append((beside_track(10, 70).buffer(7.5), critical_m - 4))
    if dice.chance(0.5 if maintained else 0.15):
        shapes.append((beside_track(-40 if maintained else 10, 70).buffer(dice.uniform(8, 20)), NO_DATA))

    west, south, east, north = np.round(np.array(shapely.LineString(points).buffer(600).bounds) / CELL_M).astype(int)
    transform = Affine(CELL_M, 0, west * CELL_M, 0, -CELL_M, north * CELL_M)
    outside_m = critical_m - 3 if dice.chance(0.4) else floor_m
    depth_m = features.rasterize(shapes, (north - south, east - west), outside_m, transform=transform, dtype="float32")
    surveyed_s = NOW_S - dice.randint(10, 500) * 24 * HOUR
    scenario.survey = Survey(depth_m.round(2), transform, dice.between(0.1, 0.35), surveyed_s)


def _give_restrictions(dice, scenario, critical_m):
    axis = shapely.LineString(scenario.points["main"])
    for _ in range(dice.randint(1, 2)):
        start_m = dice.choice([dice.uniform(0, axis.length - 400), axis.length - dice.uniform(80, 400)])
        stretch = {"start_m": round(start_m), "end_m": int(min(start_m + dice.uniform(50, 900), axis.length - 1))}
        scenario.restrictions.append({"route": "main"} | stretch | _restriction(dice, critical_m))
    if dice.chance(0.3):
        middle = np.array(axis.interpolate(dice.uniform(0.1, 0.9), normalized=True).coords[0])
        points = scenario.points["ferry"] = middle + np.outer([-400, 400], ahead(dice.uniform(0, 7)))
        leg = {"depth_m": 20, "speed_kn": 8}
        scenario.port["routes"].append({"id": "ferry", "waypoints": waypoints_at(points), "legs": [leg]})
        stretch = {"start_m": dice.choice([100, 420]), "end_m": 700}
        scenario.restrictions[-1] = {"route": "ferry"} | stretch | _restriction(dice, critical_m)
    scenario.renamed = dice.chance(0.15)


def _restriction(dice, critical_m):
    start_s = FIRST_S + dice.randint(0, 20 * 60) * MINUTE
    period = {"from": iso(start_s), "to": iso(start_s + dice.randint(20, 300) * MINUTE)}
    if dice.chance(0.3):
        return {"closed": True} | period
    return {"depth_m": round(critical_m + dice.uniform(-0.6, 2.5), 2)} | (period if dice.chance(0.6) else {})
