"""The hull as a polygon, and the water that it may cover at each step of a track."""

import numpy as np
import shapely

from tests.simulator.units import ahead, starboard

TOLERANCE_M = 0.5
"""The hull is drawn this much smaller all round, so that no fault rests on the rounding of a position."""
OPEN_WATER_M = 100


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


def swept_water(ship, track, angles, width_m, cross_track_m):
    """One polygon for each step: the hull at both angles, anywhere that it may be to either side of the track.

    `width_m` is that of the narrowest channel under the hull, and infinite in open water.
    """
    hull = np.concatenate([corners(ship, track.midship, track.course + angle) for angle in angles], axis=1)
    room_m = np.full(len(hull), OPEN_WATER_M if cross_track_m is None else cross_track_m, dtype=float)
    if cross_track_m is None:
        confined = np.isfinite(width_m)
        reach_m = shapely.distance(shapely.points(hull[confined]), track.line(ship["loa_m"])).max(axis=1)
        room_m[confined] = np.maximum(width_m[confined] / 2 - reach_m - TOLERANCE_M, 0)
    aside = (starboard(track.course) * room_m[:, None])[:, None]
    water = shapely.convex_hull(shapely.linestrings(np.concatenate([hull - aside, hull + aside], axis=1)))

    for end, outward in [(0, -1), (-1, 1)]:  # nothing past the route's ends counts
        near = abs(track.along_m - track.along_m[end]) < ship["loa_m"]
        edge = track.midship[end] - ahead(track.course[end]) * outward * TOLERANCE_M
        beyond = shapely.LineString([edge, edge + ahead(track.course[end]) * outward * 1000])
        water[near] = shapely.difference(water[near], beyond.buffer(1000, cap_style="flat"))
    return water


def alongside(ship, points):
    """On the axis, along the route's last ship length."""
    last = points[-1] - points[-2]
    heading = np.arctan2(*last)
    return shapely.Polygon(corners(ship, points[-1] - ahead(heading) * ship["loa_m"] / 2, heading))
