"""A ship on its way: its state, its live clearance, and what silence may not do."""

import pytest
from pytest import approx

from service.desk.arrivals import assessing
from tests.support.harbour import LENGTH_M, MMSI, SHIP, codes_of, fix
from tests.support.nmea import position
from tests.support.ships import HOUR, T0, iso


def summary(arrival):
    return arrival["state"], arrival["verdict"], codes_of(arrival["alerts"])


def test_the_ships_live_clearance_is_that_of_a_spot_check(harbour, calculator):
    path = harbour.register()
    (arrival,) = harbour.sail(3000, 40, kn=7)["arrivals"]
    site = {"depth_m": 12.8, "water_level_m": 1, "channel": {"width_m": 300, "side_slope": 5, "trench_height_m": 2}}
    spot = calculator.clearance({"ship": SHIP, "speed_kn": 7, "site": site | {"water_density_kg_m3": 1025}})
    here = arrival["position"]
    assert (here["distance_m"], here["off_track_m"]) == (approx(3000, abs=2), approx(40, abs=1))
    assert (here["net_ukc_m"], here["max_speed_kn"]) == (spot["net_ukc_m"], spot["max_speed_kn"])
    assert (summary(arrival), arrival["assessment"]["departure"]) == (("under_way", "go", []), iso(T0 + 10))
    assert harbour.get(path) == arrival


def test_an_ordinary_passage_is_go_from_end_to_end(harbour):
    path = harbour.register(hours=0.2)
    harbour.sail(-4000)
    assert summary(harbour.get(path)) == ("expected", "go", [])
    harbour.clock.now_s += 600
    assert (summary(harbour.get(path)), harbour.get(path)["position"]["old"]) == (("expected", "go", []), True)
    for along_m in (-500, 100, 3000, 5600, 9000):
        assert summary(harbour.sail(along_m, 40, after_s=170)["arrivals"][0]) == ("under_way", "go", [])
    assert summary(harbour.sail(LENGTH_M - 20, kn=0.2, after_s=170)["arrivals"][0]) == ("arrived", "go", [])
    harbour.clock.now_s += HOUR
    assert (summary(harbour.get(path)), codes_of(harbour.get(path)["doubts"])) == (
        ("arrived", "unknown", []),
        ["passage_over"],
    )


@pytest.mark.parametrize(
    ("report", "expected"),
    [
        ({"aside_m": 600}, ("off_fairway", "unknown", ["off_fairway"])),
        ({"course": 100}, ("under_way", "unknown", ["off_course"])),
        ({"kn": 0.2}, ("stopped", "unknown", ["stopped"])),
        ({"course": 180}, ("turned_back", "unknown", ["turned_back"])),
        ({"kn": 0, "status": 6}, ("aground", "no_go", ["aground", "stopped"])),
        ({"status": 2}, ("under_way", "unknown", ["not_under_command"])),
        ({"kn": 102.3, "course": 360}, ("under_way", "unknown", ["clearance_unknown"])),
        ({"kn": 15}, ("under_way", "no_go", ["too_fast"])),
    ],
)
def test_each_mishap_is_told_and_ends_by_a_new_fix_alone(harbour, report, expected):
    path = harbour.register()
    harbour.sail(2000)
    assert summary(harbour.sail(2100, **report)["arrivals"][0]) == expected
    harbour.clock.now_s += 2 * HOUR
    assert harbour.get(path)["verdict"] == expected[1]
    assert summary(harbour.sail(2200)["arrivals"][0]) == ("under_way", "go", [])


@pytest.mark.parametrize(
    ("course", "expected"),
    [(70, ("under_way", "no_go", ["off_course", "unsafe_here"])), (180, ("expected", "unknown", []))],
)
def test_in_the_fairway_the_ship_is_not_go_on_its_eta_whatever_its_course(harbour, course, expected):
    harbour.level(lambda t: min(-0.5 + t / (4 * HOUR), 1))
    harbour.register(hours=8)
    assert summary(harbour.sail(2000, course=course)["arrivals"][0]) == expected
    assert summary(harbour.sail(-3000, course=180, after_s=1200)["arrivals"][0]) == ("expected", "go", [])


def test_off_the_fairway_the_ship_is_not_given_its_clearance(harbour):
    harbour.register()
    (arrival,) = harbour.sail(2000, 600)["arrivals"]
    here = arrival["position"]
    assert "least_net_ukc_m" not in arrival["assessment"]
    assert (here["verdict"], here.keys() & {"net_ukc_m", "max_speed_kn"}) == ("unknown", set())


def test_silence_does_not_hand_the_ship_back_to_its_eta(any_harbour, replicas):
    """The ship's ETA meets high water, and it has come early."""
    harbour = any_harbour
    harbour.level(lambda t: min(-0.5 + t / (4 * HOUR), 1))
    path = harbour.register(hours=8)
    assert harbour.get(path)["verdict"] == "go"
    assert summary(harbour.sail(2000)["arrivals"][0]) == ("under_way", "no_go", ["unsafe_here"])
    for silent_s in (200, 8 * HOUR):
        harbour.clock.now_s += silent_s
        arrival = replicas(harbour.database_url).get(path)
        assert summary(arrival) == ("lost", "no_go", ["position_old"])
        assert (arrival["position"]["old"], "net_ukc_m" in arrival["position"]) == (True, False)
    assert harbour.amend(path, eta=iso(T0 + 10 * HOUR)).json["verdict"] == "no_go"


def test_a_ship_that_is_lost_on_its_approach_stays_lost(harbour):
    path = harbour.register(hours=20)
    harbour.sail(-500)
    harbour.clock.now_s += 15 * HOUR
    assert summary(harbour.get(path)) == ("lost", "unknown", ["position_old"])


def test_a_position_that_has_frozen_is_doubted_until_it_moves(harbour):
    harbour.register()
    verdicts = [harbour.sail(2000, after_s=150)["arrivals"][0]["verdict"] for _ in range(5)]
    assert verdicts == ["go"] * 4 + ["unknown"]
    assert summary(harbour.sail(2000, after_s=400)["arrivals"][0]) == ("under_way", "unknown", ["position_implausible"])
    assert harbour.sail(2100)["arrivals"][0]["verdict"] == "go"


def test_a_leap_off_the_bar_is_believed_when_the_next_fix_bears_it_out(harbour):
    harbour.level(-0.5)
    path = harbour.register()
    harbour.sail(1000)
    harbour.sail(9000)
    harbour.level(-0.5)
    assert summary(harbour.get(path)) == ("under_way", "no_go", ["unsafe_here", "position_implausible"])
    assert summary(harbour.sail(9050, kn=10)["arrivals"][0]) == ("under_way", "go", ["over_speed_limit"])


def test_a_slow_ship_on_the_ebb_is_judged_at_its_own_speed(harbour):
    """At 8 kn the ship is off the bar in 19 minutes. At 2 kn it takes 74, by when the level is below zero."""
    harbour.level(lambda t: max(1.3 - 1.2 * t / HOUR, -1))
    harbour.register()
    assert harbour.sail(1000)["arrivals"][0]["verdict"] == "go"
    (slow,) = harbour.sail(1010, kn=2)["arrivals"]
    assert (summary(slow), slow["position"]["verdict"]) == (("under_way", "no_go", ["unsafe_ahead"]), "go")
    assert "to turn back is Buoy" in slow["alerts"][0]["message"]


def test_a_wrong_eta_does_not_hide_the_ship_but_its_next_call_is_left_alone(harbour):
    harbour.level(1, hours=240)
    first = harbour.register(hours=72)
    second = harbour.register(hours=200)
    harbour.sail(2000)
    assert [harbour.get(path)["state"] for path in (first, second)] == ["under_way", "expected"]
    harbour.sail(LENGTH_M - 100)
    harbour.sail(LENGTH_M, kn=0)
    assert [harbour.get(path)["state"] for path in (first, second)] == ["arrived", "expected"]


def test_an_eta_long_past_is_an_alert_until_it_is_amended(harbour):
    path = harbour.register()
    harbour.clock.now_s += 14 * HOUR
    assert summary(harbour.get(path)) == ("expected", "confirm", ["eta_long_past"])
    assert summary(harbour.amend(path, eta=iso(T0 + 15 * HOUR)).json) == ("expected", "go", [])


def test_a_ship_that_is_registered_twice_is_followed_on_both(harbour):
    paths = [harbour.register(hours) for hours in (1, 3)]
    first, second = harbour.sail(2000)["arrivals"]
    assert (first["twins"], first["state"], second["state"]) == ([paths[1].split("/")[-1]], "under_way", "under_way")


def test_the_ships_whole_trail_counts_when_it_comes_in_one_request(harbour):
    harbour.register()
    (arrival,) = harbour.hear(*fix(-4000, course=180, time_s=T0), *fix(2000, time_s=T0 - 900))["arrivals"]
    assert arrival["state"] == "turned_back"


@pytest.mark.parametrize("ahead_s", [200, HOUR])
def test_a_time_in_the_future_does_not_block_true_reports(harbour, ahead_s):
    harbour.register()
    harbour.hear(*fix(2000, time_s=T0 + ahead_s))
    assert harbour.sail(2100, 600, time_s=T0 - 5)["arrivals"][0]["state"] == "off_fairway"


def test_what_is_no_fix_keeps_nobody_fresh(harbour):
    path = harbour.register()
    harbour.sail(2000)
    for second in (61, 62, 63):
        harbour.sail(2100, after_s=70, second=second)
    assert harbour.get(path)["state"] == "lost"
    assert harbour.sail(2200, second=60)["arrivals"][0]["state"] == "under_way"
    assert harbour.hear(*position(MMSI, 91, 181, status=6))["arrivals"][0]["state"] == "aground"
    assert codes_of(harbour.hear(*fix(2000, time_s=T0 + HOUR))["warnings"]) == ["ais_time_ahead"]
    assert harbour.client.post("/v1/ais", data="hello").status_code == 400


def test_an_outward_ship_is_followed_from_the_berth(harbour):
    inward, outward = harbour.register(hours=0), harbour.register(hours=6, direction="out")
    for along_m, kn in ((2000, 8), (9000, 0.2), (LENGTH_M - 100, 2), (LENGTH_M, 0)):
        harbour.sail(along_m, kn=kn, after_s=300)
        assert harbour.get(outward)["state"] == "expected"
    harbour.sail(LENGTH_M - 1000, course=180, after_s=6 * HOUR)
    leaving = harbour.get(outward)
    assert (summary(leaving), leaving["position"]["distance_m"]) == (("under_way", "go", []), approx(1000, abs=3))
    assert summary(harbour.get(inward))[::2] == ("arrived", [])
    harbour.sail(3000, kn=15, course=180, after_s=300)
    assert summary(harbour.get(outward)) == ("under_way", "no_go", ["too_fast"])
    harbour.sail(-500, course=180, after_s=170)
    assert harbour.get(outward)["state"] == "arrived"


def test_the_abort_point_is_shown_until_the_ship_has_passed_it(harbour):
    """The buoy is 5,565 m along, which takes 1,352 s at 8 kn."""
    path = harbour.register()
    abort = harbour.get(path)["assessment"]["abort_point"]
    assert (abort["name"], abort["time"], abort["passed"]) == ("Buoy", iso(T0 + HOUR + 1352), False)
    assert harbour.sail(6000)["arrivals"][0]["assessment"]["abort_point"]["passed"]


@pytest.mark.parametrize("broken", ["assessing.planned_with_ais", "assessing.followed", "records.plan_reply"])
def test_an_error_of_our_own_is_logged_and_gives_unknown(harbour, monkeypatch, caplog, broken):
    path = harbour.register()
    with monkeypatch.context() as patch:
        folder = "audit" if broken.startswith("records") else "arrivals"
        patch.setattr(f"service.desk.{folder}.{broken}", lambda *_, **__: 1 / 0)
        (arrival,) = harbour.sail(2000)["arrivals"]
        assert (arrival["verdict"], codes_of(arrival["doubts"])) == ("unknown", ["internal_error"])
        assert "internal_error" in codes_of(arrival["alerts"])
    assert "ZeroDivisionError" in caplog.text
    harbour.clock.now_s += assessing.LOOK_SOON_S
    assert summary(harbour.get(path)) == ("under_way", "go", [])
