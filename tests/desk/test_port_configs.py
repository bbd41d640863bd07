"""Replicas with different port files."""

from sqlalchemy import update

from service.store.tables.arrivals import port_setups
from tests.support.harbour import SHIP, codes_of
from tests.support.ships import HOUR, T0, iso

PLAN = {"ship": SHIP, "port": "bar", "from": iso(T0), "to": iso(T0 + 6 * HOUR)}


def test_all_judge_by_the_file_of_the_one_that_started_last(any_harbour, replicas):
    old, path = any_harbour, any_harbour.register()
    new = replicas(old.database_url, bar_m=11)
    for _ in range(3):
        assert [replica.get(path)["verdict"] for replica in (new, old)] == ["no_go", "no_go"]
        old.clock.now_s += 400
        old.level(1)
    assert old.client.post("/v1/passages/plan", json=PLAN).json["passage"]["verdict"] == "no_go"
    assert [each["verdict"] for each in old.history(path)] == ["go", "no_go"]
    assert [codes_of(replica.board()["warnings"]) for replica in (old, new)] == [["port_file_superseded"], []]

    rolled_back = replicas(old.database_url)
    assert [replica.get(path)["verdict"] for replica in (rolled_back, new, old)] == ["go"] * 3
    assert len(old.events("arrival.verdict_changed")) == 2


def test_an_older_replica_that_was_idle_does_not_take_over(harbour, replicas):
    idle, new = replicas(bar_m=14), replicas(bar_m=11)
    path = new.register()
    assert idle.get(path)["verdict"] == "no_go"


def test_a_claim_from_a_wrong_clock_does_not_keep_an_old_file_in_force(harbour, replicas):
    path = harbour.register()
    with harbour.desk.database.writing() as connection:
        connection.execute(update(port_setups).values(started_ns=2**62))
    assert [replica.get(path)["verdict"] for replica in (replicas(bar_m=11), harbour)] == ["no_go", "no_go"]


def test_a_replica_that_cannot_read_the_file_in_force_writes_nothing(harbour):
    path = harbour.register()
    with harbour.desk.database.writing() as connection:
        connection.execute(update(port_setups).values(digest="newer", document={"id": "bar", "a_newer_key": 1}))
    arrival = harbour.get(path)
    assert (arrival["verdict"], codes_of(arrival["doubts"])) == ("unknown", ["port_files_differ"])
    assert (harbour.amend(path, note="Late").status_code, len(harbour.history(path))) == (503, 1)
