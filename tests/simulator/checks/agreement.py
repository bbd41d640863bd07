"""Agreement: the live check, the chart and the S-129 file say what the plan says."""

import base64
import zlib
from contextlib import contextmanager
from xml.etree import ElementTree

import numpy as np
import shapely
from pyais import encode_dict

from tests.simulator.checks.trial import longest, middle, span
from tests.simulator.units import KNOT, iso, to_lon_lat, to_plane

MMSI = 538_000_001
FIXES = 6
CLEAR_M = 0.05
"""AIS rounds a speed to 0.1 kn, so the plan that is sailed has this much to spare. A marked place lacks as much."""
NEAR_M = 10
"""A mark may lie one cell from its place."""
NOT_CHARTED, NOT_SURVEYED = -32768, -32767


def check(trial):
    if closed := [span(each) for each in trial.plan["closed"] if each["verdict"] == "no_go"]:
        start_s, end_s = longest(closed)
        # Near a window, few places are closed, so that a mark is no accident.
        _marks(trial, start_s + (middle(start_s, end_s) - start_s) // 360 * 60)
    if trial.go_windows:
        _sail(trial, middle(*longest(trial.go_windows)))


@contextmanager
def _arrival(trial, eta_s):
    scenario, product = trial.scenario, trial.product
    body = {"ship": scenario.ship | {"mmsi": MMSI}, "port": scenario.port["id"], "route": scenario.route["id"]}
    path = product.send("POST", "/v1/arrivals", json=body | scenario.call | {"eta": iso(eta_s)}).location
    yield path
    product.send("PATCH", path, json={"version": product.get(path)["version"], "status": "cancelled"})


def _sail(trial, departure_s):
    """It moves the product's clock on, so it comes last."""
    shown, product = trial.plan_at(departure_s)["passage"], trial.product
    detail = f"Departing {iso(departure_s)}"
    trial.expect(shown["verdict"] == "go", "agreement", "passage in a go window", shown["verdict"], f"{detail}.")
    voyage = trial.simulator.call(departure_s)
    if shown["verdict"] != "go" or voyage.failures():
        return
    margins_m = [each["margin_m"] - each["net_ukc_m"] + each["net_ukc_low_m"] for each in shown["points"]]
    if min(*margins_m, shown.get("berth", {}).get("margin_m", np.inf)) < CLEAR_M:
        return
    passage = voyage.passages[trial.scenario.seed % len(voyage.passages)]
    track = passage.track
    places_m = np.r_[np.linspace(0.01, 0.97, FIXES) * track.along_m[-1], track.waypoint_m[1:-1] - 40]
    with _arrival(trial, departure_s) as path:
        for step in np.unique(np.searchsorted(track.along_m, places_m)):
            product.now_s = round(passage.time_s[step])
            product.send("POST", "/v1/ais", data=_fix(passage, step))
            arrival = product.get(path)
            codes = ", ".join(sorted({each["code"] for each in arrival["alerts"] + arrival["doubts"]}))
            where = f"{detail}, {track.along_m[step]:.0f} m from its start: {arrival['reason']}"
            agrees = arrival["verdict"] == "go" or (
                codes == "off_fairway" and _leaves_the_channel(trial, passage, step)
            )
            trial.expect(agrees, "agreement", "AIS fix", f"{arrival['verdict']} ({codes})", where)


def _leaves_the_channel(trial, passage, step):
    """An assumed arc may. The port has not said that a ship can sail there, so the VTS is rightly told."""
    track = passage.track
    aside_m = shapely.distance(shapely.Point(track.midship[step]), shapely.LineString(track.points))
    width_m = passage.legs[track.leg[step]].get("channel", {}).get("width_m", np.inf)
    return track.no_radius[step] and aside_m + trial.scenario.ship["beam_m"] / 2 > width_m / 2


def _fix(passage, step):
    lon, lat = to_lon_lat(*passage.track.midship[step])
    report = {"type": 1, "mmsi": MMSI, "status": 0, "lat": lat, "lon": lon}
    report["speed"] = round(passage.over_ground_m_s[step] / KNOT, 1) + 0.001  # pyais cuts off, and does not round
    report["course"] = round(np.degrees(passage.track.course[step]), 1) % 360
    report["heading"] = round(np.degrees(passage.heading[step])) % 360
    return "\n".join(encode_dict(report, sentence_type="VDM"))


def _marks(trial, departure_s):
    voyage = trial.simulator.call(departure_s)
    failures = [each for each in voyage.passages[0].failures(voyage.ship, CLEAR_M) if each.place]
    if not failures:
        return
    worst = min(failures, key=lambda each: each.net_ukc_m)
    place = worst.place.buffer(NEAR_M)
    detail = f"Departing {iso(departure_s)}, the ship fails {worst.detail}."
    with _arrival(trial, departure_s) as path:
        dataset = ElementTree.fromstring(trial.product.send("GET", f"{path}/s129").data)
        plan_area = shapely.union_all(_areas(dataset, "UnderKeelClearancePlanArea")).buffer(NEAR_M)
        swept = np.concatenate([each.water for each in voyage.passages[0].waters])
        covered = (shapely.covers(plan_area, swept) | shapely.is_empty(swept)).all()
        trial.expect(covered, "agreement", "S-129 plan area", "misses the swept path", f"Departing {iso(departure_s)}.")
        areas = _areas(dataset, "UnderKeelClearanceNonNavigableArea")
        trial.expect(shapely.intersects(place, areas).any(), "agreement", "S-129 mark", worst.cause, detail)
        chart = trial.product.get(f"{trial.product.port_path}/chart?route={trial.scenario.route['id']}")
        cells = _closed_cells(chart, trial.product.get(f"{path}/chart")["passing"])
        trial.expect(shapely.contains_xy(place, *cells).any(), "agreement", "chart mark", worst.cause, detail)


def _areas(dataset, feature):
    def ring(element):
        lat, lon = np.array(element.find(".//{*}posList").text.split(), dtype=float).reshape(-1, 2).T
        return np.transpose(to_plane(lon, lat))

    def polygon(patch):
        return shapely.Polygon(ring(patch.find("{*}exterior")), [ring(each) for each in patch.findall("{*}interior")])

    return [polygon(each) for each in dataset.findall(".//{*}" + feature + "//{*}PolygonPatch")]


def _closed_cells(chart, passing):
    """The east and north of the centres of the cells that a page shades as closed, by the rule in the manual."""
    size, centres = chart["tile_cells"], [np.empty((0, 2))]
    for tile in chart["tiles"]:
        planes = np.frombuffer(zlib.decompress(base64.b64decode(tile["cells"])), "<u2").reshape(3, size, size)
        depth_cm, along_m = planes[0].view("<i2"), planes[2] / 65535 * chart["length_m"]
        part = np.searchsorted(passing["boundary_m"][1:-1], along_m, side="right")
        depth_m = depth_cm / 100 - np.maximum(planes[1] / 100 - np.take(passing["allowance_m"], part), 0)
        closed = (depth_cm == NOT_SURVEYED) | (depth_m < np.take(passing["no_go_below_m"], part))
        row, column = (np.array(np.nonzero(closed & (depth_cm != NOT_CHARTED))) + 0.5) / size
        first, row_end, column_end = (np.array(to_plane(lon, lat)) for lat, lon in tile["corners"])
        centres.append(first + np.outer(column, row_end - first) + np.outer(row, column_end - first))
    return np.concatenate(centres).T
