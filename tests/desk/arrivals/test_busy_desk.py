"""Each change is assessed once and the most urgent ship first. The verdict is never carried over."""

import random
import threading
from collections import Counter

import pytest
from pytest import approx

from service.desk.arrivals import reassessor
from service.store.database import Database
from tests.support.harbour import MMSI, SHIP, codes_of
from tests.support.ships import HOUR, iso


@pytest.fixture
def assessed(monkeypatch):
    """The arrival and the thread of each assessment."""
    calls, assess = [], reassessor.assess

    def noted(calculator, forecasts, arrival, *others):
        calls.append((f"/v1/arrivals/{arrival.id}", threading.current_thread().name))
        return assess(calculator, forecasts, arrival, *others)

    monkeypatch.setattr(reassessor, "assess", noted)
    return calls


def read_the_gauge(harbour, level_m):
    harbour.clock.now_s += 60
    body = {"time": [iso(harbour.clock())], "level_m": [level_m]}
    assert harbour.client.put("/v1/ports/bar/observations/water_level", json=body).status_code == 200


def test_ships_under_way_come_first_then_the_others_by_eta(harbour, assessed):
    late, soon = (harbour.register(hours, {"mmsi": MMSI + hours}) for hours in (5, 2))
    sailing = harbour.register(9)
    harbour.sail(1000)
    assessed.clear()
    read_the_gauge(harbour, 0.9)
    harbour.desk.refresh()
    harbour.board()
    assert [path for path, _ in assessed] == [sailing, soon, late]


def test_two_workers_share_the_assessing_and_do_not_repeat_it(replicas, database_url, assessed, monkeypatch):
    monkeypatch.setattr(reassessor, "PATIENCE_S", 60)
    first = replicas(database_url)
    # On SQLite only the threads of one process know of each other's claims.
    second = first if first.desk.database.is_sqlite else replicas(database_url)
    first.level(1)
    paths = [first.register(3, {"mmsi": MMSI + number}) for number in range(12)]
    first.clock.now_s += HOUR + 1
    assessed.clear()
    both_have_one, noted = threading.Barrier(2, timeout=60), reassessor.assess

    def together(*arguments):
        if all(name != threading.current_thread().name for _, name in assessed):
            both_have_one.wait()
        return noted(*arguments)

    monkeypatch.setattr(reassessor, "assess", together)
    workers = [threading.Thread(target=each.desk.refresh) for each in (first, second)]
    for work in (threading.Thread.start, threading.Thread.join):
        for worker in workers:
            work(worker)
    assert Counter(path for path, _ in assessed) == Counter(paths)
    assert {name for _, name in assessed} == {worker.name for worker in workers}


def test_a_frozen_workers_claim_holds_back_no_verdict(harbour, monkeypatch):
    monkeypatch.setattr(reassessor, "PATIENCE_S", 0.02)
    path = harbour.register()
    with harbour.desk._reassessor._claims.trying(path.rpartition("/")[2]):
        harbour.level(-0.5)
        assert harbour.get(path)["verdict"] == "no_go"


def test_advice_is_carried_over_a_small_change_and_says_so(harbour):
    path, registered_s = harbour.register(), harbour.clock()
    before_m = harbour.get(path)["assessment"]["max_draught_m"]
    read_the_gauge(harbour, 0.97)
    (carried,) = (each["assessment"] for each in harbour.board()["arrivals"])
    assert (carried["advice_from"], carried["max_draught_m"]) == (
        iso(registered_s),
        approx(before_m - 0.029, abs=0.002),
    )
    assert "advice_from" not in harbour.get(path)["assessment"]
    read_the_gauge(harbour, 0.9)
    assert "advice_from" not in harbour.board()["arrivals"][0]["assessment"]


def test_the_board_has_the_verdict_of_a_fresh_plan_whatever_is_carried(harbour):
    chance, level_m, seen = random.Random(7), 0.5, Counter()
    harbour.register(2)
    eta = harbour.board()["arrivals"][0]["eta"]
    for _ in range(30):
        read_the_gauge(harbour, level_m := level_m - chance.uniform(0, 0.04))
        (row,) = harbour.board()["arrivals"]
        body = {"ship": SHIP, "port": "bar", "from": eta, "to": iso(harbour.clock() + 3 * HOUR), "departure": eta}
        fresh = harbour.client.post("/v1/passages/plan", json=body).json["passage"]
        assert row["verdict"] == fresh["verdict"]
        assert row["assessment"]["max_draught_m"] == approx(fresh["max_draught_m"], abs=0.05)
        seen.update([row["verdict"], "advice_from" in row["assessment"]])
    assert seen.keys() >= {"go", "no_go", True, False}


def test_while_writes_fail_nothing_is_go(harbour, monkeypatch):
    path = harbour.register()
    monkeypatch.setattr(Database, "writes_fail", True)
    (row,) = harbour.board()["arrivals"]
    assert (row["verdict"], codes_of(row["doubts"])) == ("unknown", ["writes_fail"])
    assert harbour.client.get(f"{path}/s129").status_code == 503
    body = {"ship": SHIP, "port": "bar", "from": row["eta"], "to": iso(harbour.clock() + 3 * HOUR)}
    assert harbour.client.post("/v1/passages/plan", json=body).json["passage"]["verdict"] == "unknown"
