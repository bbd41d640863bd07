"""Events, alerts and approvals."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from service.desk.arrivals import reassessor
from service.store.events import add_events, events_after, writing_in_turn
from service.store.keys import create_key
from tests.support.harbour import codes_of
from tests.support.ships import HOUR, T0, iso


def test_a_change_of_verdict_is_stored_with_nobody_reading(any_harbour):
    """The level falls through the ship's limit some four hours on, while it is overdue."""
    harbour = any_harbour
    harbour.level(lambda t: max(1.5 - t / (4 * HOUR), -1))
    arrival_id = harbour.register().split("/")[-1]
    for hours in (2, 3, 7, 7, 8):
        harbour.clock.now_s = T0 + hours * HOUR
        harbour.desk.refresh()
    stored = events_after(harbour.desk.database, 0, 100)
    assert [(event.type, event.time_s) for event in stored] == [
        ("arrival.verdict_changed", T0 + 7 * HOUR),
        ("arrival.window_closed", T0 + 7 * HOUR),
        ("arrival.alert", T0 + 7 * HOUR),
    ]
    data = harbour.events()[0]["data"]
    assert (data["arrival_id"], data["previous_verdict"], data["verdict"]) == (arrival_id, "go", "no_go")
    assert data["reason"].startswith("Too little")


def test_a_change_and_its_event_are_stored_together_or_not_at_all(any_harbour, monkeypatch):
    path = any_harbour.register()
    with monkeypatch.context() as patch:
        patch.setattr(reassessor, "add_events", lambda *_: 1 / 0)
        assert any_harbour.amend(path, ship={"draught_m": 13}).status_code == 500
    assert (any_harbour.get(path)["version"], len(any_harbour.history(path)), any_harbour.events()) == (1, 1, [])


def test_replicas_that_all_notice_a_change_tell_it_once(any_harbour, replicas):
    path = any_harbour.register()
    others = [replicas(any_harbour.database_url) for _ in range(3)]
    any_harbour.sail(2000)
    any_harbour.clock.now_s += 200
    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(lambda replica: replica.get(path)["state"], others)) == {"lost"}
    assert [event["type"].removeprefix("arrival.") for event in any_harbour.events()] == [
        *("state_changed", "verdict_changed", "state_changed", "alert"),
    ]


def test_paging_loses_no_event_of_a_slow_writer(any_harbour):
    """The slow one has its id first. If the quick one could commit before it, a reader would pass that id."""
    database, has_its_id, may_commit = any_harbour.desk.database, threading.Event(), threading.Event()

    def write(name):
        with writing_in_turn(database) as connection:
            add_events(connection, [(name, {})], T0, "bar")
            if name == "slow":
                has_its_id.set()
                may_commit.wait(10)

    slow, quick = (threading.Thread(target=write, args=[name]) for name in ("slow", "quick"))
    slow.start()
    has_its_id.wait(10)
    quick.start()
    quick.join(0.3)
    first = any_harbour.get("/v1/events")
    may_commit.set()
    slow.join()
    quick.join()
    second = any_harbour.get(f"/v1/events?after={first['last']}&limit=1")
    third = any_harbour.get(f"/v1/events?after={second['next']}")
    assert [event["type"] for page in (first, second, third) for event in page["events"]] == ["slow", "quick"]
    assert "next" not in third


def test_an_alert_stays_on_the_board_until_it_is_acknowledged(any_harbour):
    harbour, path = any_harbour, any_harbour.register()
    for kn in (15, 8, 15, 8):
        harbour.sail(2000, kn=kn)
    (arrival,), (waiting,) = harbour.board()["arrivals"], harbour.board()["alerts"]
    assert (arrival["verdict"], codes_of(arrival["alerts"]), harbour.get(path)["alerts"]) == ("go", ["too_fast"], [])
    assert (waiting["ship"], waiting["active"], len(harbour.events("arrival.alert"))) == ("Example", False, 2)

    def acknowledge(role, **body):
        key = create_key(harbour.desk.database, f"{role}-{len(body)}", role, T0)
        harbour.client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {key}"
        return harbour.client.post(f"/v1/alerts/{waiting['id']}/acknowledgement", json=body)

    assert acknowledge("pilot").status_code == 403
    on_record = {"time": iso(harbour.clock()), "by": "Night watch", "key": "operator-1"}
    assert acknowledge("operator", name="Night watch").json["acknowledged"] == on_record
    assert acknowledge("operator").json["acknowledged"] == on_record
    assert (harbour.board()["alerts"], harbour.board()["arrivals"][0]["alerts"]) == ([], [])
    harbour.sail(2000, kn=15)
    harbour.amend(path, status="closed")
    assert codes_of(harbour.board()["alerts"]) == ["too_fast"]
    assert ["acknowledged" in alert for alert in harbour.get(f"{path}/alerts")["alerts"]] == [True, False]


def approve(harbour, path, assessment_id=None):
    body = {"assessment_id": assessment_id or harbour.get(path)["assessment"]["id"], "name": "Duty pilot"}
    return harbour.client.post(f"{path}/approval", json=body)


def test_only_the_ships_latest_assessment_can_be_approved_and_only_if_it_is_open(any_harbour):
    path = any_harbour.register()
    any_harbour.level(-0.5)
    assert [approve(any_harbour, path, number).status_code for number in (1, 2)] == [409, 409]
    any_harbour.level(1)
    frozen = {"assessment_id": 3, "name": "Duty pilot", "time": iso(T0)}
    assert [approve(any_harbour, path).json["approval"] for _ in range(2)] == [frozen | {"holds": True}] * 2
    assert (any_harbour.history(path)[-1]["approvals"], len(any_harbour.events("arrival.approved"))) == ([frozen], 1)


@pytest.mark.parametrize(
    ("level_m", "changes", "words"),
    [
        (1.45, {"note": "Tugs ordered"}, None),
        (2.0, {"eta": iso(T0 + 2 * HOUR)}, None),
        (1.2, {}, "net UKC has fallen by 0.3"),
        (-0.5, {}, "GO has become NO GO"),
        (1.7, {"ship": {"draught_m": 12.1}}, "from 12.00 m to 12.10 m"),
        (1.5, {"ship": {"imo": 9_000_001}}, "been amended"),
        (1.5, {"ship": {"draught_m": 11.9}}, None),
        (1.5, {"legs": [{"speed_kn": 6}, {}]}, "been amended"),
    ],
)
def test_what_falls_short_of_an_approval_is_an_alert_and_an_event(harbour, level_m, changes, words):
    harbour.level(1.5)
    path = harbour.register()
    approve(harbour, path)
    harbour.level(level_m)
    arrival = harbour.amend(path, **changes).json
    told = [event["data"]["message"] for event in harbour.events("arrival.alert")]
    assert (arrival["approval"]["holds"], [words in message for message in told]) == (not words, [True] * bool(words))
    if words and arrival["verdict"] == "go":
        assert (approve(harbour, path).json["approval"]["holds"], harbour.get(path)["alerts"]) == (True, [])
