"""An arrival is one timeline: its passage, its stay and its departure, under restrictions that keep their place."""

import pytest
from pytest import approx

from tests.support.harbour import LENGTH_M, MMSI, codes_of
from tests.support.nmea import particulars
from tests.support.ships import HOUR, T0, iso, series

BALLAST = {"draught_m": 9.4, "gm_m": 8}
RESTRICTIONS = "/v1/ports/bar/restrictions"


def with_a_berth(depth_m):
    return lambda text: f"{text}berth = {{ depth_m = {depth_m} }}\n"


def renamed(text):
    return text.replace('id = "in"', 'id = "main"')


def extended_to_seaward(text):
    text = text.replace("waypoints = [", 'waypoints = [{ name = "Far", lat = 53.9, lon = 14.0 },')
    return text.replace("legs = [", "legs = [{ depth_m = 30, speed_kn = 8 },")


def moved_east(text):
    return text.replace("lon = 14.0", "lon = 14.02")


@pytest.mark.parametrize(
    ("edit", "route", "start_m", "verdict"),
    [
        (renamed, "main", 7000, "no_go"),
        (extended_to_seaward, "in", 7000 + 11_130, "no_go"),
        (moved_east, "in", 7000, "go"),
    ],
)
def test_a_closure_keeps_its_place_when_the_port_file_changes(replicas, edit, route, start_m, verdict):
    before = replicas()
    before.level(1)
    assert before.client.post(RESTRICTIONS, json={"start_m": 7000, "end_m": 7500, "closed": True}).status_code == 201
    after = replicas(edit=edit)
    path = after.register()
    (listed,) = after.get(RESTRICTIONS)["restrictions"]
    assert (after.get(path)["verdict"], listed["route"], listed["start_m"]) == (verdict, route, approx(start_m, abs=2))
    if verdict == "no_go":
        closed = [point for point in after.get(f"{path}/plan")["passage"]["points"] if point["verdict"] == "no_go"]
        assert all(54.061 < point["lat"] < 54.069 for point in closed)


def berthed(harbour, **call):
    path = harbour.register(0, BALLAST, stay_s=20 * HOUR, draught_after_m=12.2, **call)
    harbour.sail(5000)
    harbour.sail(LENGTH_M - 150, kn=0, after_s=1500, status=5)
    return path


def test_the_stay_counts_from_the_real_berthing_time(replicas):
    """After 18 hours the ship draws 12.2 m, and needs 13.42 m."""
    harbour = replicas(bar_m=16, edit=with_a_berth(13.2))
    harbour.level(1, hours=100)
    path, berthed_s = berthed(harbour), harbour.clock()
    harbour.clock.now_s += 18 * HOUR
    harbour.level(1, hours=100)
    harbour.sail(LENGTH_M - 150, kn=0, status=5)
    harbour.hear(*particulars(MMSI, draught=12.2, to_bow=150, to_stern=150))
    arrival, berth = harbour.get(path), harbour.get(f"{path}/plan")["passage"]["berth"]
    assert (arrival["verdict"], arrival["assessment"]["draught_m"]["value"], arrival["alerts"]) == ("go", 12.2, [])
    assert (berth["start"], berth["end"]) == (iso(berthed_s), iso(berthed_s + 20 * HOUR))
    harbour.level(0.1, hours=100)
    assert (harbour.get(path)["verdict"], codes_of(harbour.get(path)["alerts"])) == ("no_go", ["unsafe_at_berth"])


def test_a_ship_alongside_has_the_berths_depth_and_not_the_last_legs(replicas):
    harbour = replicas(
        bar_m=16,
        edit=lambda text: with_a_berth(16)(
            text.replace("depth_m = 16, speed_kn = 8, max", "depth_m = 9, speed_kn = 8, max")
        ),
    )
    harbour.level(0, hours=100)
    arrival = harbour.get(berthed(harbour))
    assert arrival["position"]["verdict"] == "go"
    assert arrival["position"]["net_ukc_m"] == approx(16 - 9.4 - 0.15, abs=0.011)


def test_an_arrival_that_is_amended_to_outward_leaves_at_its_loaded_draught(replicas):
    harbour = replicas(edit=with_a_berth(16))
    harbour.level(0, hours=100)
    path = harbour.register(1, BALLAST, stay_s=20 * HOUR, draught_after_m=12.2)
    amended = harbour.amend(path, direction="Out").json
    assert (amended["direction"], amended["verdict"]) == ("out", "no_go")
    assert amended["assessment"]["draught_m"]["value"] == 12.2


@pytest.mark.parametrize(("low_m", "verdict", "alerts"), [(-1, "confirm", ["unsafe_at_berth"]), (-0.7, "go", [])])
def test_an_outward_ship_that_will_lack_water_before_it_sails_gets_an_alert(replicas, low_m, verdict, alerts):
    harbour = replicas(edit=with_a_berth(14))
    levels = series(24, 600, level_m=lambda t: min(1, low_m + abs(t - 4 * HOUR) / (1.5 * HOUR)))
    harbour.client.put("/v1/ports/bar/forecasts/water_level", json=levels)
    arrival = harbour.get(harbour.register(9, direction="out"))
    assert (arrival["verdict"], codes_of(arrival["alerts"]), arrival["eta"]) == (verdict, alerts, iso(T0 + 9 * HOUR))


def lie_alongside(harbour, hours, level_m=1):
    harbour.clock.now_s += hours * HOUR
    harbour.level(level_m, hours=100)
    harbour.sail(LENGTH_M - 150, kn=0, status=5)


@pytest.mark.parametrize("hours", [16, 22])
def test_a_draught_given_alongside_is_that_of_the_present(replicas, hours):
    """The discharge is late. At 11.9 m the ship is aground in 11.6 m of water."""
    harbour = replicas(bar_m=16, edit=with_a_berth(12.6))
    harbour.level(1, hours=100)
    path = harbour.register(0, stay_s=20 * HOUR, draught_after_m=9)
    harbour.sail(5000)
    harbour.sail(LENGTH_M - 150, kn=0, after_s=1500, status=5)
    lie_alongside(harbour, hours, -1)
    assert harbour.get(path)["verdict"] == "go"
    harbour.amend(path, ship={"draught_m": 11.9})
    arrival = harbour.get(path)
    assert (arrival["verdict"], arrival["assessment"]["draught_m"]["value"]) == ("no_go", 11.9)
    record = harbour.get(f"/v1/assessments/{arrival['assessment']['id']}")
    assert (
        harbour.client.post("/v1/passages/plan", json=record["inputs"]["request"]).json["passage"]["verdict"] == "no_go"
    )


def test_a_longer_stay_does_not_unload_the_ship(replicas):
    harbour = replicas(bar_m=16, edit=with_a_berth(13.2))
    harbour.level(1, hours=100)
    path = berthed(harbour)
    lie_alongside(harbour, 19)
    assert harbour.amend(path, stay_s=60 * HOUR).json["assessment"]["draught_m"]["value"] == 12.2


def test_the_berth_counts_until_the_stern_has_cleared_it(replicas):
    harbour = replicas(bar_m=16, edit=with_a_berth(11))
    harbour.level(1)
    harbour.register(0, direction="out")
    verdicts = [harbour.sail(LENGTH_M - m, kn=4, course=180, after_s=60)["arrivals"][0]["verdict"] for m in (400, 500)]
    assert verdicts == ["no_go", "go"]


def test_the_heading_decides_how_much_of_a_canal_the_ship_sweeps(replicas):
    """At 35° a hull of 300 by 48 m sweeps 211 m."""
    harbour = replicas(bar_m=18, edit=lambda text: text.replace("width_m = 300", "width_m = 120"))
    harbour.level(1)
    harbour.register(0)
    assert [harbour.sail(2000, heading=each)["arrivals"][0]["verdict"] for each in (0, 35)] == ["go", "no_go"]


def test_a_ship_beside_its_track_meets_the_closure_of_another_route(replicas):
    """That closure lies from 137 to 387 m east of the track."""
    waypoints = "[{ lat = 54.05, lon = 14.004 }, { lat = 54.1, lon = 14.004 }]"
    east = f'[[routes]]\nid = "east"\nwaypoints = {waypoints}\nlegs = [{{ depth_m = 16, speed_kn = 8 }}]\n'
    harbour = replicas(bar_m=16, edit=lambda text: text + east)
    harbour.level(1)
    harbour.register(0)
    harbour.client.post(RESTRICTIONS, json={"route": "east", "start_m": 2000, "end_m": 3000, "closed": True})
    rows = [harbour.sail(*at, after_s=100)["arrivals"][0] for at in ((7000, 0), (7100, 150), (8000, 150))]
    assert [codes_of(row["alerts"]) for row in rows] == [[], ["unsafe_ahead"], ["unsafe_here"]]
