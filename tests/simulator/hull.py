"""The hull as a polygon, and the water that it may cover at each step of a track."""

import numpy as np
import shapely

from tests.simulator.units import ahead, bearing_of, signed, starboard

TOLERANCE_M = 0.5
"""The hull is drawn this much smaller all round, so that no fault rests on the rounding of a position."""
OPEN_WATER_M = 100
FAR_M = 500
"""No corridor reaches so far from its leg."""


def corners(ship, midship, heading):
    """Four for each step."""
    forward = ahead(heading) * (ship["loa_m"] / 2 - TOLERANCE_M)
    aside = starboard(heading) * (ship["beam_m"] / 2 - TOLERANCE_M)
    return np.stack([midship + a * forward + b * aside for a, b in [(1, 1), (1, -1), (-1, -1), (-1, 1)]], axis=-2)


def swept_width_m(ship, angle):
    """Across the course, of a hull that lies at this angle to it."""
    return ship["loa_m"] * abs(np.sin(angle)) + ship["beam_m"] * np.cos(angle)


def angles_to_course(ship, track, crab, leg_drift):
    """Two for each step. In a bend the bow points inward. A leg's own drift may be to either side."""
    bend_drift = np.arctan(ship["lpp_m"] * track.curvature / 3)
    return [crab + np.where(leg_drift > abs(bend_drift), side * leg_drift, bend_drift) for side in (-1, 1)]


def swept_water(ship, whole, number, steps, angles, widths_m, cross_track_m):
    """One polygon for each of these steps: the hull at both angles, anywhere that it may be to either side of the
    track, as far as it is in the water of this leg. `widths_m` are the channels, and infinite in open water.
    """
    width_m = widths_m[number]
    track, in_channel = whole.at(steps), cross_track_m is None and np.isfinite(width_m)
    hull = np.concatenate([corners(ship, track.midship, track.course + angle) for angle in angles], axis=1)
    room_m = np.full(len(hull), OPEN_WATER_M if cross_track_m is None else cross_track_m, dtype=float)
    if in_channel:
        reach_m = shapely.distance(shapely.points(hull), whole.line(ship["loa_m"])).max(axis=1)
        room_m = np.maximum(width_m / 2 - reach_m - TOLERANCE_M, 0)
    aside = (starboard(track.course) * room_m[:, None])[:, None]
    water = shapely.convex_hull(shapely.linestrings(np.concatenate([hull - aside, hull + aside], axis=1)))

    if in_channel:  # with no radius the hull stays in the channel, unless the assumed arc does not fit there
        axis, bend = shapely.LineString(whole.points), abs(track.along_m[:, None] - whole.waypoint_m).argmin(axis=1)
        outside = shapely.distance(shapely.points(track.midship), axis) + ship["beam_m"] / 2 > width_m / 2
        kept = track.no_radius & ~np.isin(bend, bend[outside & track.no_radius])
        water[kept] = _within(_channel(whole.points, np.minimum(widths_m, width_m)), water[kept])
    return _within(water_of_leg(whole, number), water)


def _channel(points, widths_m):
    """The outside of a corner is as wide as the narrower leg, since a hull that is there lies in both."""
    legs = shapely.buffer(
        shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)), widths_m / 2, cap_style="flat"
    )
    bends = shapely.buffer(shapely.points(points[1:-1]), np.minimum(widths_m[:-1], widths_m[1:]) / 2)
    return shapely.union_all([*legs, *bends]).buffer(-TOLERANCE_M)


def _within(area, polygons):
    shapely.prepare(area)
    crossing = ~shapely.contains(area, polygons)
    polygons[crossing] = shapely.intersection(polygons[crossing], area)
    return polygons


def water_of_leg(track, number):
    """What is abeam of the leg, or on its side of the line that halves a bend. Nothing past the route's ends counts."""
    courses = bearing_of(np.diff(track.points, axis=0))
    across = starboard(np.r_[courses[0], courses[:-1] + signed(np.diff(courses)) / 2, courses[-1]]) * FAR_M
    ends, across = track.points[number : number + 2], across[number : number + 2]
    own = track.at((track.along_m > track.waypoint_m[number]) & (track.along_m < track.waypoint_m[number + 1]))
    abeam = starboard(own.course[[0, -1]]) * FAR_M
    parts = [
        shapely.multipoints([*middle - side, *middle + side])
        for middle, side in [(ends, across), (own.midship[[0, -1]], abeam)]
    ]
    return shapely.union_all(shapely.convex_hull(parts)).buffer(-TOLERANCE_M)


def alongside(ship, points):
    """On the axis, along the route's last ship length."""
    last = points[-1] - points[-2]
    heading = np.arctan2(*last)
    return shapely.Polygon(corners(ship, points[-1] - ahead(heading) * ship["loa_m"] / 2, heading))
