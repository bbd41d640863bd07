"""The replies are read here as docs/reference/surveys.md tells a page to read them."""

import base64
import zlib

import numpy as np
import pytest
from pytest import approx

from service.app import app_for
from service.desk.desk import Desk
from service.schemas.port.grid_file import grid_bytes
from service.settings import Settings
from tests.support.beds import grid, metres, patch, surveyed_port
from tests.support.ships import HOUR, Q_FLEX, T0, iso, plan_request, series, sine

PORT_FILE = """id = "test"
chart_datum = "LAT"
water_density_kg_m3 = 1025
rules = { min_gross_ratio = 0.2 }
survey = { grid = "test.grid" }
[[routes]]
id = "in"
waypoints = [{ lat = 54, lon = 14 }, { lat = 54.027, lon = 14 }]
legs = [{ depth_m = 1, speed_kn = 6, proposed = ["depth_m"] }]
"""


def cells(chart):
    """East, north, depth, allowance and distance along the route, of each cell that is drawn."""
    found, size = [], chart["tile_cells"]
    row, column = (np.mgrid[:size, :size].reshape(2, -1) + 0.5) / size
    for tile in chart["tiles"]:
        data = zlib.decompress(base64.b64decode(tile["cells"]))
        depth, (_, allowance, along) = np.frombuffer(data, "<i2")[: size**2], np.frombuffer(data, "<u2").reshape(3, -1)
        origin, right, up = (np.array(metres(*corner))[:, None] for corner in tile["corners"])
        places = origin + (right - origin) * column + (up - origin) * row
        values = [
            *places,
            np.where(depth == -32767, np.nan, depth / 100),
            allowance / 100,
            along / 65535 * chart["length_m"],
        ]
        found.append(np.array(values)[:, depth != -32768])
    return np.concatenate(found, axis=1)


def closed(chart, water, below_m):
    east_m, north_m, depth_m, allowance_m, along_m = cells(chart)
    part = np.clip(np.searchsorted(water["boundary_m"], along_m) - 1, 0, len(below_m) - 1)
    is_open = depth_m - np.maximum(allowance_m - np.array(water["allowance_m"])[part], 0) >= np.array(below_m)[part]
    return sorted(zip(east_m[~is_open].round(), north_m[~is_open].round(), strict=True))


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    def depth_m(x, y):
        return patch(200, 2000, np.nan, patch(50, 500, 14.5, 20)(x, y))(x, y)

    folder = tmp_path_factory.mktemp("ports")
    (folder / "test.toml").write_text(PORT_FILE)
    (folder / "test.grid").write_bytes(grid_bytes(grid(depth_m, 0.3, lambda x, y: np.where(abs(x) < 100, T0, 0))))
    desk = Desk(Settings(f"sqlite:///{folder}/keelroom.db", ports_dir=folder, access_log=False), lambda: T0)
    yield app_for(desk).test_client()
    desk.database.close()


def test_the_tiles_hold_the_survey(ours):
    reply = ours.get("/v1/ports/test/chart")
    every = cells(reply.json)
    assert (reply.json["basis"], every.shape[1]) == ("survey", 120 * 420)
    assert reply.json["survey"]["oldest"] == iso(T0)
    assert every[:, np.nanargmin(every[2])] == approx([55, 505, 14.5, 0.3, 505], abs=0.1)
    assert ours.get("/v1/ports/test/chart", headers={"If-None-Match": reply.headers["ETag"]}).status_code == 304


@pytest.mark.parametrize("direction", ["in", "out"])
def test_the_shoal_opens_and_closes_with_the_tide(ours, direction):
    request = plan_request("test", level=series(30, level_m=sine(2))) | {"direction": direction}
    chart = ours.get("/v1/ports/test/chart").json
    own = ours.post("/v1/passages/chart", json=request | {"departure": iso(T0 + 9 * HOUR)}).json
    gap, shoal, by_time = (205, 2005), (55, 505), own["by_time"]
    assert own["verdict"] == "no_go"
    assert closed(chart, own["passing"], own["passing"]["no_go_below_m"]) == [shoal, gap]
    for hours, right in ((4, [gap]), (9, [shoal, gap]), (14, [gap])):
        row = by_time["time"].index(iso(T0 + hours * HOUR))
        assert closed(chart, by_time, by_time["no_go_below_m"][row]) == right
        assert by_time["no_go_below_m"][row][0] == approx(15 - sine(2)(hours * HOUR), abs=0.02)


def test_a_closed_leg_is_shaded_at_its_own_end_when_the_ship_sails_outward(api):
    port = surveyed_port(grid(20), ((0, 0), (0, 1000), (0, 3000)))
    port["routes"][0]["legs"][0] |= {"depth_m": 10, "proposed": []}
    own = api.post("/v1/passages/chart", json=plan_request(port, level=series(30, level_m=0)) | {"direction": "out"})
    passing = own.json["passing"]
    assert passing["boundary_m"][passing["no_go_below_m"].count(99_999)] == approx(1000, abs=0.1)
    assert passing["no_go_below_m"][0] == 99_999


def test_a_port_without_a_survey_has_its_channel_to_scale(api):
    chart = api.get("/v1/ports/swinoujscie/chart").json
    (lat, _), _, (up_lat, _) = chart["tiles"][0]["corners"]
    cell_m = (up_lat - lat) * 111_300 / chart["tile_cells"]
    lengths_m = np.diff([point["distance_m"] for point in chart["waypoints"]])
    right_m2 = sum(leg.get("width_m", 500) * length_m for leg, length_m in zip(chart["legs"], lengths_m, strict=True))
    assert (chart["basis"], cells(chart).shape[1] * cell_m**2) == ("typed", approx(right_m2, rel=0.03))


def test_an_arrival_has_its_chart_on_a_bed_marked_as_made_up(ours):
    arrival = ours.post("/v1/arrivals", json={"ship": Q_FLEX, "port": "tidewater", "eta": iso(T0 + HOUR)}).json
    own = ours.get(f"/v1/arrivals/{arrival['id']}/chart").json
    assert (own["verdict"], own["track"]["time"][0]) == (arrival["verdict"], iso(T0 + HOUR))
    assert ours.get("/v1/ports/tidewater/chart").json["basis"] == "made_up"
