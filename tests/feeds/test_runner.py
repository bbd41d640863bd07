"""Leases, and real servers that run the feeds and are killed."""

import json
import socket
import sys
import time

import pytest
from sqlalchemy import update
from standardwebhooks import Webhook as Verifier

from service.app import app_for
from service.desk.feed_status import feed_status
from service.feeds import runner
from service.feeds.runner import Runner
from service.schemas.port.feeds import Feed, FeedsFile
from service.schemas.times import iso
from service.store import leases
from service.store.events import events_after
from service.store.feeds import duty_of, enrol
from service.store.tables.feeds import leases as lease_table
from tests.support.outside import Says
from tests.support.servers import KEELROOM, serve, wait_until
from tests.support.ships import HOUR, Q_FLEX, series

SECRET = "whsec_MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"


def age_the_leases(database, seconds):
    with database.writing() as connection:
        connection.execute(update(lease_table).values(until_s=lease_table.c.until_s - seconds))


def test_a_lease_has_one_holder_until_it_runs_out_or_is_handed_back(desk):
    database = desk.database
    assert leases.claim(database, "one", ["a"], 60) == {"a"}
    assert leases.claim(database, "two", ["a", "b"], 60) == {"b"}
    assert not leases.any_free(database, ["a", "b"])
    age_the_leases(database, 61)
    assert leases.claim(database, "two", ["a", "b"], 60) == {"a", "b"}
    assert leases.claim(database, "one", ["a"], 60) == set()
    leases.release(database, "two")
    assert leases.claim(database, "one", ["a"], 60) == {"a"}


def test_of_two_runners_one_polls_and_the_other_takes_over(desk, outside, monkeypatch):
    monkeypatch.setattr(runner, "RENEW_EVERY_S", 0.05)
    server = outside(Says(series(6, speed_kn=5)))
    one, other = (
        Runner(desk, FeedsFile((Feed("url", "wind", "met", "tidewater", 0.1, url=f"{server.url}/{name}"),)))
        for name in ("one", "other")
    )
    try:
        one.start()
        wait_until(lambda: server.seen)
        other.start()
        wait_until(lambda: len(server.seen) > 4)
        assert {seen.path for seen in server.seen} == {"/one"}
        one.stop()
        wait_until(lambda: server.seen[-1].path == "/other")
    finally:
        one.stop()
        other.stop()


def test_a_feed_that_nobody_runs_shows_as_stopped_and_goes_once_it_has_left_the_file(site):
    database = site.desk.database
    leases.claim(database, "dead", [duty_of("old")], 10)
    enrol(database, Feed("url", "wind", "old", "ours"))
    age_the_leases(database, HOUR)
    assert [feed["state"] for feed in feed_status(database, "ours", 0)] == ["stopped"]
    tidier = Runner(site.desk, FeedsFile())
    tidier.start()
    try:
        wait_until(lambda: feed_status(database, "ours", 0) == [])
    finally:
        tidier.stop()


def test_a_falling_level_reaches_the_receiver_in_order_across_a_sigkill(site, outside, start_server):
    now_s = time.time() // 1
    agency, receiver = outside(Says(series(24, start_s=now_s - HOUR, level_m=1.5))), outside(Says(status=503))

    def changes():
        bodies = [Verifier(SECRET).verify(seen.body, seen.headers) for seen in receiver.seen]
        return [body["data"] for body in bodies if body["type"] == "arrival.verdict_changed"]

    with socket.create_server(("127.0.0.1", 0)) as mute:  # it takes connections, and never answers
        urls = f"http://127.0.0.1:{mute.getsockname()[1]}", receiver.url
        feed = {"port": "ours", "source": "url", "kind": "water_level", "url": agency.url, "every_s": 1}
        site.write(feed, webhooks=[{"url": url, "secret_env": "SECRET", "timeout_s": 60} for url in urls])
        server = start_server(**site.variables, SECRET=SECRET)
        wait_until(lambda: server.call("GET", "/v1/ports/ours").json()["forecasts"])
        arrival = server.call(
            "POST", "/v1/arrivals", json={"ship": Q_FLEX, "port": "ours", "eta": iso(now_s + 3 * HOUR)}
        ).json()
        assert arrival["verdict"] == "go"
        agency.answer = Says(series(24, start_s=now_s - HOUR, level_m=-1.5))
        wait_until(lambda: "no_go" in server.call("GET", "/v1/events").text and receiver.seen)
        server.kill()

        age_the_leases(site.desk.database, runner.LEASE_S)  # in place of waiting
        receiver.answer, receiver.seen = Says(), []
        successor = start_server([*KEELROOM, "feeds", "run"], wait=False, **site.variables, SECRET=SECRET)
        wait_until(lambda: changes() and changes()[-1]["verdict"] == "no_go")
    last = changes()[-1]
    assert (last["arrival_id"], last["previous_verdict"], bool(last["reason"])) == (arrival["id"], "go", True)
    event_ids = [int(seen.headers["webhook-id"].split("_")[1]) for seen in receiver.seen]
    assert event_ids == sorted(event_ids)
    successor.process.terminate()
    assert successor.process.wait(30) == 0
    assert leases.any_free(site.desk.database, ["verdicts"])
    logs = server.log.read_text() + successor.log.read_text()
    assert SECRET[6:] not in logs
    assert "error" not in {json.loads(line)["level"] for line in logs.splitlines()}


@pytest.mark.parametrize(
    "command",
    [
        serve("--workers", "1"),
        [sys.executable, "-m", "gunicorn", "--preload", "-b", "127.0.0.1:{port}", "service.app:create_app()"],
    ],
    ids=["serve", "preload"],
)
def test_verdicts_are_kept_current_with_no_feeds_file_and_nobody_reading(site, clock, start_server, command):
    """The ship was registered ten days ago, on a forecast that was fresh then."""
    now_s = time.time() // 1
    clock.now_s, client = now_s - 240 * HOUR, app_for(site.desk).test_client()
    client.put("/v1/ports/ours/forecasts/water_level", json=series(24, start_s=now_s, level_m=1.5))
    arrival = client.post("/v1/arrivals", json={"ship": Q_FLEX, "port": "ours", "eta": iso(now_s + 3 * HOUR)}).json
    assert arrival["verdict"] == "go"
    server = start_server(command, **site.variables | {"KEELROOM_FEEDS_FILE": ""})
    wait_until(
        lambda: any(event.data.get("previous_verdict") == "go" for event in events_after(site.desk.database, 0, 99))
    )
    server.process.terminate()
    server.http.close()
    server.process.wait(60)
    assert leases.any_free(site.desk.database, ["verdicts"])
