"""Verdicts are exact and immediate. Alerts are raised once for each thing that the VTS must act on."""

import pytest

from tests.support.harbour import LENGTH_M, codes_of, fix
from tests.support.ships import HOUR


def announced(harbour):
    return [event["data"]["code"] for event in harbour.events("arrival.alert")]


def acknowledge_all(harbour):
    for alert in harbour.board()["alerts"]:
        assert harbour.client.post(f"/v1/alerts/{alert['id']}/acknowledgement", json={}).status_code == 200


def approve(harbour, path):
    body = {"assessment_id": harbour.get(path)["assessment"]["id"], "name": "Pilot"}
    assert harbour.client.post(f"{path}/approval", json=body).status_code == 200


@pytest.mark.parametrize(("clear_s", "alerts"), [(1790, 1), (1810, 2)])
def test_a_cause_that_returns_within_half_an_hour_is_the_same_alert(harbour, clear_s, alerts):
    path = harbour.register(0)
    harbour.sail(1000, status=2)
    acknowledge_all(harbour)
    harbour.sail(1040)
    (arrival,) = harbour.sail(4000, after_s=clear_s, status=2)["arrivals"]
    assert (arrival["verdict"], codes_of(arrival["alerts"])) == ("unknown", ["not_under_command"])
    assert announced(harbour) == codes_of(harbour.get(f"{path}/alerts")["alerts"]) == ["not_under_command"] * alerts
    assert len(harbour.board()["alerts"]) == alerts - 1


def test_a_risk_of_grounding_is_announced_each_time(harbour):
    harbour.register(0)
    for along_m in (1000, 1080):
        harbour.sail(along_m, kn=14)
        acknowledge_all(harbour)
        harbour.sail(along_m + 40)
    assert announced(harbour).count("too_fast") == 2


@pytest.mark.parametrize("after_s", [0, 10])
def test_one_corrupt_fix_is_set_aside_and_refreshes_nothing(harbour, after_s):
    path = harbour.register(0)
    harbour.sail(1000)
    (arrival,) = harbour.sail(1040, aside_m=773_610, after_s=after_s)["arrivals"]
    assert (arrival["state"], arrival["verdict"], announced(harbour)) == ("under_way", "go", [])
    harbour.clock.now_s += 181 - after_s
    assert harbour.get(path)["state"] == "lost"


@pytest.mark.parametrize(("aside_m", "state"), [(740, "off_fairway"), (780, "under_way")])
def test_the_reach_of_a_fix_is_500_m_beyond_50_knots(harbour, aside_m, state):
    """In ten seconds that is 757 m. A second fix there confirms it."""
    harbour.register(0)
    harbour.sail(1000)
    assert harbour.sail(1000, aside_m)["arrivals"][0]["state"] == state
    assert harbour.sail(1040, aside_m)["arrivals"][0]["state"] == "off_fairway"


def test_the_status_of_a_fix_that_is_set_aside_counts(harbour):
    harbour.register(0)
    harbour.sail(1000)
    assert harbour.sail(1040, 90_000, kn=0, status=6)["arrivals"][0]["verdict"] == "no_go"


@pytest.mark.parametrize("direction", ["in", "out"])
@pytest.mark.parametrize(("kn", "off_deg"), [(0.2, 0), (2, 90), (2.9, 180)])
def test_a_ship_that_manoeuvres_near_its_berth_raises_nothing_and_is_still_checked(harbour, direction, kn, off_deg):
    path, course = harbour.register(0, direction=direction), 0 if direction == "in" else 180
    harbour.sail(LENGTH_M - 700, kn=4, course=course)
    (arrival,) = harbour.sail(LENGTH_M - 700, kn=kn, course=(course + off_deg) % 360)["arrivals"]
    assert (arrival["verdict"], announced(harbour)) == ("go", [])
    harbour.level(-4)
    assert "unsafe_here" in codes_of(harbour.get(path)["alerts"])


@pytest.mark.parametrize(
    ("to_go_m", "kn", "course", "alert"), [(1100, 0.2, 0, "stopped"), (700, 3, 180, "turned_back")]
)
def test_further_out_or_faster_it_is_not_manoeuvring(harbour, to_go_m, kn, course, alert):
    harbour.register(0)
    harbour.sail(LENGTH_M - to_go_m)
    harbour.sail(LENGTH_M - to_go_m, kn=kn, course=course)
    assert announced(harbour) == [alert]


@pytest.mark.parametrize(("kn", "status", "fresh_s"), [(0, 5, 370), (3, 5, 180), (0, 0, 180)])
def test_a_moored_ship_may_report_every_three_minutes(harbour, kn, status, fresh_s):
    path = harbour.register(0)
    harbour.sail(LENGTH_M - 100)
    harbour.sail(LENGTH_M - 20, kn=kn, status=status)
    for later_s, verdict in ((fresh_s, "go"), (1, "unknown")):
        harbour.clock.now_s += later_s
        assert harbour.get(path)["verdict"] == verdict


def test_an_approval_does_not_repeat_another_alert(harbour):
    path = harbour.register(0)
    harbour.sail(1000)
    approve(harbour, path)
    harbour.clock.now_s += 200
    assert not harbour.get(path)["approval"]["holds"]
    harbour.sail(1800, kn=14)
    assert announced(harbour) == ["position_old", "too_fast"]
    harbour.amend(path, ship={"gm_m": 3})
    assert announced(harbour)[2:] == ["approval_not_met"]


@pytest.mark.parametrize(("hours", "alerts"), [(5.9, ["no_longer_go"]), (6.1, [])])
def test_an_expected_ship_that_closes_near_its_eta_raises_an_alert(harbour, hours, alerts):
    path = harbour.register(hours)
    harbour.level(-0.5)
    assert codes_of(harbour.get(path)["alerts"]) == alerts
    harbour.clock.now_s += HOUR
    harbour.level(1)
    assert (harbour.get(path)["alerts"], announced(harbour)) == ([], alerts)


def test_a_ship_that_never_was_go_raises_none(harbour):
    harbour.level(-0.5)
    path = harbour.register(2)
    harbour.level(-0.6)
    assert (harbour.get(path)["verdict"], announced(harbour)) == ("no_go", [])


def test_a_report_from_a_fast_clock_neither_stays_fresh_nor_outranks_true_ones(harbour):
    path = harbour.register(0)
    harbour.sail(1000, after_s=600)
    harbour.clock.now_s -= 590
    assert harbour.get(path)["state"] == "lost"
    (arrival,) = harbour.hear(*fix(1040, kn=0, status=6))["arrivals"]
    assert (arrival["state"], arrival["verdict"]) == ("aground", "no_go")
