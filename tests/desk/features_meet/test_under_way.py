"""Where the alerts of a ship under way meet the seabed, the speed and S-129."""

import numpy as np
import pytest

from service.schemas.port.grid_file import grid_bytes
from tests.support import beds
from tests.support.calls import MOORED, SURVEYED, closed_areas, passage, restrict, surveyed
from tests.support.harbour import LENGTH_M, PORT_FILE, codes_of


@pytest.mark.parametrize("kn", [8, 12, 102.3], ids=["as planned", "too fast", "no speed"])
def test_a_closure_ahead_raises_its_alert_whatever_other_alert_holds(port, kn):
    harbour = port()
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500, kn=kn)
    closure = {"route": "in", "start_m": 8000, "end_m": 9000, "closed": True}
    assert harbour.client.post("/v1/ports/bar/restrictions", json=closure).status_code == 201
    assert "unsafe_ahead" in codes_of(harbour.get(path)["alerts"])


@pytest.mark.parametrize(("aside_m", "course"), [(50, 15), (180, 0)], ids=["heading for it", "over it"])
def test_a_ship_under_way_in_unsurveyed_water_gets_an_alert(port, tmp_path, aside_m, course):
    """The survey reaches 100 m to each side. In three minutes at 6 kn and 15° the ship is 144 m further aside."""
    strip = beds.grid(lambda east_m, _: np.where(abs(east_m) < 100, 16, np.nan), 0.1)
    (tmp_path / "strip.grid").write_bytes(grid_bytes(strip))
    harbour = port(whole=SURVEYED)
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500, kn=6)
    harbour.sail(900, aside_m, kn=6, course=course, after_s=130)
    arrival = harbour.get(path)
    assert arrival["verdict"] == "unknown"
    assert codes_of(arrival["alerts"]) == ["clearance_unknown"]


@pytest.mark.parametrize("kn", [8, 12])
def test_a_shoal_further_along_the_same_leg_is_told_to_a_ship_that_is_too_fast(port, kn):
    """10.5 + 1 m of water for 12 m of draught: no speed helps."""
    harbour = port()
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500, kn=kn)
    restrict(harbour, start_m=4000, end_m=4500, depth_m=10.5)
    assert "unsafe_ahead" in codes_of(harbour.get(path)["alerts"])


@pytest.mark.parametrize("kn", [6, 13])
def test_a_shoal_on_its_present_course_is_told_to_a_ship_that_is_too_fast(port, tmp_path, kn):
    """The shoal of 9 m begins 130 m aside, and the ship heads for it."""
    text = SURVEYED.replace("depth_m = 15", "depth_m = 12.8")
    harbour = surveyed(port, tmp_path, lambda x, _: np.where(x > 130, 9, 12.8), text)
    path = harbour.register(0)
    harbour.sail(500, kn=6)
    harbour.sail(900, 40, kn=kn, course=10, after_s=130)
    assert "unsafe_ahead" in codes_of(harbour.get(path)["alerts"])


def test_a_second_approach_is_assessed(port):
    """It waits 12 minutes 200 m off the berth, goes back to sea, and comes in over a bar of 12.8 - 0.5 m."""
    harbour = port()
    harbour.level(1)
    path = harbour.register(0)
    harbour.sail(500)
    harbour.sail(LENGTH_M - 200, after_s=2700, kn=0.2)
    for _ in range(6):
        harbour.sail(LENGTH_M - 200, after_s=120, kn=0.2)
    for along_m, after_s in ((LENGTH_M - 1500, 600), (3000, 1800), (-1000, 1000)):
        harbour.sail(along_m, course=180, after_s=after_s)
    harbour.level(-0.5)
    harbour.sail(500, after_s=900)
    harbour.sail(1000, after_s=120)
    assert codes_of(harbour.get(path)["alerts"]) == ["unsafe_here"]


def test_s129_of_a_go_ship_alongside_has_no_closed_water(port, tmp_path):
    """The survey shows 16 m everywhere. The leg's 10 m is only proposed, so it does not count."""
    text = SURVEYED.replace("depth_m = 15", 'depth_m = 10, proposed = ["depth_m"]')
    harbour = surveyed(port, tmp_path, 16, text)
    path = harbour.register(0)
    harbour.sail(500, kn=6)
    assert (harbour.get(path)["verdict"], closed_areas(harbour, path)) == ("go", 0)
    harbour.sail(2700, kn=2, after_s=800)
    harbour.sail(3005, after_s=200, **MOORED)
    assert (harbour.get(path)["verdict"], closed_areas(harbour, path)) == ("go", 0)


@pytest.mark.parametrize(("edge_m", "aside_m", "course"), [(130, 40, 10), (270, 150, 15)])
def test_s129_marks_the_shoal_ahead(port, tmp_path, edge_m, aside_m, course):
    harbour = surveyed(port, tmp_path, lambda x, _: np.where(x > edge_m, 9, 16))
    path = harbour.register(0)
    harbour.sail(500, kn=6)
    harbour.sail(900, aside_m, kn=6, course=course, after_s=130)
    assert harbour.get(path)["verdict"] == "no_go"
    assert closed_areas(harbour, path)


def test_a_waypoint_shows_the_shallower_of_the_two_legs_under_the_hull(port):
    """The deep leg has less to spare over its own rule, but the ship's stern is still over the bar of 12.8 m."""
    strict = 'rule_sets = [{ name = "Inner", zones = ["inner"], rules = { min_gross_ratio = 0.4 } }]'
    harbour = port(
        whole=(strict + PORT_FILE.format(bar_m=12.8)).replace("depth_m = 16,", 'depth_m = 16, zone = "inner",')
    )
    harbour.level(1)
    assert [point["depth_m"] for point in passage(harbour, 1)["points"] if point.get("name") == "Buoy"] == [12.8]
