"""Real servers, killed, reloaded and cut off from their database."""

import itertools
import os
import re
import signal
import sys
import threading
import time
from contextlib import contextmanager, suppress

import pytest
import requests

from service.schemas.times import iso
from tests.support.harbour import PORT_FILE
from tests.support.servers import serve, wait_until
from tests.support.shared import ROOT
from tests.support.ships import HOUR, Q_FLEX, Q_FLEX_REQUEST, plan_request, series, straight_port

NOW_S = time.time() // 1
ARRIVAL = {"ship": Q_FLEX, "port": "swinoujscie", "eta": iso(NOW_S + 5 * HOUR)}
LEVELS = "/v1/ports/swinoujscie/forecasts/water_level"


@contextmanager
def writers(server):
    """Three clients that register arrivals, for a minute at most. Yields those that the server has acknowledged."""
    acknowledged, stop, numbers, deadline = [], threading.Event(), itertools.count(), time.monotonic() + 60

    def write():
        while not stop.wait(0.05) and time.monotonic() < deadline:
            with suppress(requests.RequestException):
                reply = requests.post(
                    f"{server.url}/v1/arrivals", json=ARRIVAL | {"note": str(next(numbers))}, timeout=20
                )
                if reply.status_code == 201:
                    acknowledged.append(reply.json())

    threads = [threading.Thread(target=write) for _ in range(3)]
    for thread in threads:
        thread.start()
    try:
        yield acknowledged
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def wait_for_more(acknowledged):
    target = len(acknowledged) + 6
    wait_until(lambda: len(acknowledged) >= target)


def assert_all_kept(server, acknowledged):
    for arrival in acknowledged:
        kept = server.call("GET", f"/v1/assessments/{arrival['assessment']['id']}").json()
        assert (kept["arrival_id"], kept["inputs"]["arrival"]["note"]) == (arrival["id"], arrival["note"])
        assert server.call("GET", f"/v1/arrivals/{arrival['id']}").json()["note"] == arrival["note"]


def test_a_killed_worker_a_reload_and_sigkill_lose_no_acknowledged_write(start_server, database_url):
    server = start_server(KEELROOM_DATABASE_URL=database_url)
    with writers(server) as acknowledged:
        wait_for_more(acknowledged)
        os.kill(server.workers()[0], signal.SIGKILL)
        wait_for_more(acknowledged)
        before = set(server.workers())
        server.process.send_signal(signal.SIGHUP)
        wait_until(lambda: before.isdisjoint(server.workers()))
        wait_for_more(acknowledged)
        server.kill()
    assert_all_kept(start_server(KEELROOM_DATABASE_URL=database_url), acknowledged)


def test_two_instances_on_one_postgresql_agree(start_server, postgres):
    url = postgres.new_database()
    one, other = (start_server(KEELROOM_DATABASE_URL=url, wait=False) for _ in range(2))
    one.wait()
    other.wait()
    one.call("PUT", LEVELS.replace("water_level", "wind"), json=series(24, start_s=NOW_S, speed_kn=3))
    path = one.call("POST", "/v1/arrivals", json=ARRIVAL).headers["Location"]
    for level_m, verdict in ((0, "go"), (-1, "no_go")):
        other.call("PUT", LEVELS, json=series(24, start_s=NOW_S, level_m=level_m))
        assert one.call("GET", path).json()["verdict"] == verdict
        assert one.call("GET", path).json() == other.call("GET", path).json()
    assert [each.call("PATCH", path, json={"version": 1, "note": "late"}).status_code for each in (one, other)] == [
        200,
        412,
    ]


@pytest.mark.parametrize("with_key", [False, True])
def test_when_the_database_stops_the_calculations_go_on_and_all_recovers(start_server, postgres, keelroom, with_key):
    url = postgres.new_database()
    secret = (
        keelroom("keys", "create", "ukc", "--role", "pilot", KEELROOM_DATABASE_URL=url).stdout.strip()
        if with_key
        else ""
    )
    server = start_server(KEELROOM_DATABASE_URL=url)
    inline = plan_request(straight_port({"depth_m": 16, "speed_kn": 8}), level=series(30, level_m=0))

    headers = {"Authorization": f"Bearer {secret}"}

    def statuses():
        calls = [
            ("GET", "/healthz", None),
            ("POST", "/v1/list-reserve", Q_FLEX_REQUEST),
            ("POST", "/v1/passages/plan", inline),
        ]
        calls += [
            ("GET", "/readyz", None),
            ("GET", "/v1/arrivals", None),
            ("POST", "/v1/passages/plan", plan_request("tidewater")),
        ]
        return [server.call(method, path, json=body, headers=headers).status_code for method, path, body in calls]

    assert statuses() == [200] * 6
    postgres.stop()
    try:
        assert statuses() == [200, 200, 200, 503, 503, 503]
        assert server.call("POST", "/v1/list-reserve", json=Q_FLEX_REQUEST).status_code == (401 if with_key else 200)
    finally:
        postgres.start()
    assert statuses() == [200] * 6


def test_it_starts_before_its_database_does(start_server, postgres):
    url = postgres.new_database()
    postgres.stop()
    try:
        server = start_server(KEELROOM_DATABASE_URL=url)
        assert server.call("GET", "/readyz").status_code == 503
    finally:
        postgres.start()
    assert server.call("POST", "/v1/arrivals", json=ARRIVAL).status_code == 201


def test_a_backup_restores_with_its_audit_trail(start_server, database_url, keelroom, tmp_path, request):
    server = start_server(KEELROOM_DATABASE_URL=database_url)
    arrival = server.call("POST", "/v1/arrivals", json=ARRIVAL | {"note": "kept"}).json()
    if database_url.startswith("sqlite"):
        assert keelroom("backup", tmp_path / "copy.db").exit_code == 0
        restored_url = f"sqlite:///{tmp_path}/copy.db"
    else:
        postgres = request.getfixturevalue("postgres")
        postgres.run("pg_dump", "--format=custom", "--file=keelroom.dump", database_url)
        restored_url = postgres.new_database()
        postgres.run("pg_restore", "--no-owner", f"--dbname={restored_url}", "keelroom.dump")
    server.kill()
    restored = start_server(KEELROOM_DATABASE_URL=restored_url)
    assert_all_kept(restored, [arrival])
    assert restored.call("POST", "/v1/arrivals", json=ARRIVAL).status_code == 201
    assert keelroom("replay", 1, KEELROOM_DATABASE_URL=restored_url).exit_code == 0


@pytest.mark.parametrize(
    "command",
    [
        serve("--workers", "1"),
        [sys.executable, "-m", "gunicorn", "-c", ROOT / "deploy/gunicorn.conf.py", "-w", "1", "-b", "127.0.0.1:{port}"],
    ],
    ids=["serve", "gunicorn"],
)
def test_port_files_are_read_only_at_a_reload_and_a_wrong_one_stops_nothing(start_server, tmp_path, command):
    file = tmp_path / "bar.toml"
    file.write_text(PORT_FILE.format(bar_m=12.8))
    server = start_server(command, KEELROOM_PORTS_DIR=str(tmp_path))

    def depth_after(bar_m, pid, signal_number):
        file.write_text(PORT_FILE.format(bar_m=bar_m))
        before = set(server.workers())
        os.kill(pid, signal_number)
        wait_until(lambda: before.isdisjoint(server.workers()))
        port = wait_until(lambda: server.call("GET", "/v1/ports/bar").json())
        return port["definition"]["routes"][0]["legs"][0]["depth_m"]

    assert depth_after(14, server.workers()[0], signal.SIGKILL) == 12.8
    assert depth_after("1x", server.workers()[0], signal.SIGKILL) == 12.8
    assert depth_after("1x", server.process.pid, signal.SIGHUP) == 12.8
    assert re.search("The reload was refused.*bar.toml", server.log.read_text())
    assert depth_after(11, server.process.pid, signal.SIGHUP) == 11


def test_a_sigterm_that_comes_before_a_worker_has_its_handlers_is_not_lost(start_server, tmp_path):
    """The hook stands for a loaded machine. If the signal were lost, the server would stop only after ten minutes."""
    (tmp_path / "slow.py").write_text(
        (ROOT / "deploy/gunicorn.conf.py").read_text()
        + "import signal, time\ngraceful_timeout = 600\n"
        + "def post_fork(arbiter, worker):\n    os.kill(os.getppid(), signal.SIGTERM)\n    time.sleep(2)\n"
    )
    command = [sys.executable, "-m", "gunicorn", "-c", "slow.py", "-w", "1", "-b", "127.0.0.1:{port}"]
    assert start_server(command, wait=False).process.wait(30) == 0
