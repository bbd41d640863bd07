"""Logs, metrics and lanes."""

import json
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from service.api.lanes import RequestQueue
from service.app import app_for
from service.desk.calculator import Calculator
from service.desk.desk import Desk
from service.desk.ports import BUNDLED
from service.errors import UnavailableError
from service.settings import Settings
from tests.support.nmea import position
from tests.support.servers import serve, wait_until
from tests.support.ships import Q_FLEX_REQUEST, series

CLEARANCE = Q_FLEX_REQUEST | {"site": {"depth_m": 14.5, "water_level_m": 0}}


def test_metrics_add_up_over_workers_and_logs_are_json_without_keys(start_server, keelroom):
    secret = keelroom("keys", "create", "feed", "--role", "operator").stdout.strip()
    server = start_server(serve("--workers", "3"))
    headers = {"Authorization": f"Bearer {secret}", "Connection": "close"}
    with ThreadPoolExecutor(6) as pool:
        list(
            pool.map(
                lambda _: requests.post(f"{server.url}/v1/clearance", json=CLEARANCE, headers=headers, timeout=30),
                range(60),
            )
        )
    server.call(
        "POST",
        "/v1/clearance/batch",
        json=CLEARANCE | {"site": {"depth_m": [10, 11, 20], "water_level_m": 0}},
        headers=headers,
    )
    server.call("PUT", "/v1/ports/tidewater/forecasts/wind", json=series(1, speed_kn=3), headers=headers)
    traced = server.call("GET", f"/v1/arrivals/{secret}?key={secret}", headers=headers | {"X-Request-Id": "trace-1"})
    for _ in range(4):
        metrics = server.call("GET", "/metrics", headers=headers).text
        assert 'keelroom_requests_total{method="POST",route="/v1/clearance",status="200"} 60.0' in metrics
    assert 'keelroom_verdicts_total{route="/v1/clearance",verdict="go"} 60.0' in metrics
    assert 'keelroom_verdicts_total{route="/v1/clearance/batch",verdict="no_go"} 2.0' in metrics
    assert re.search(r'keelroom_forecast_age_seconds\{gauge="",kind="wind",port="tidewater"\} \d', metrics)

    log = server.log.read_text()
    (line,) = [entry for entry in map(json.loads, log.splitlines()) if entry.get("request_id") == "trace-1"]
    assert (traced.headers["X-Request-Id"], line["status"], line["key_name"]) == ("trace-1", 404, "feed")
    assert secret not in log


def test_a_retired_gauge_leaves_the_metrics(tmp_path):
    def client(gauge):
        port = (BUNDLED / "tidewater.toml").read_text().replace('id = "bar"', f'id = "{gauge}"')
        (tmp_path / "ours.toml").write_text(port)
        return app_for(Desk(Settings(f"sqlite:///{tmp_path}/keelroom.db", tmp_path, access_log=False))).test_client()

    before = client("old")
    before.put("/v1/ports/tidewater/forecasts/water_level", json=series(1, level_m=1))
    assert 'gauge="old"' in before.get("/metrics").text
    assert 'gauge="old"' not in client("new").get("/metrics").text


def test_without_the_bundled_ports_an_empty_folder_gives_a_warning_and_no_port(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("KEELROOM_PORTS_DIR", str(tmp_path))
    monkeypatch.setenv("KEELROOM_BUNDLED_PORTS", "false")
    client = app_for(Desk(Settings.from_environment())).test_client()
    assert "holds no .toml port file" in caplog.text
    assert client.get("/v1/ports").json["ports"] == []
    assert client.get("/v1/ports/swinoujscie/board").status_code == 404


def test_a_full_lane_turns_a_request_away_and_then_opens_again():
    lane, inside, leave = RequestQueue(running=1, waiting=0), threading.Event(), threading.Event()

    occupant = threading.Thread(target=lane.run, args=[lambda: inside.set() or leave.wait(30)])
    occupant.start()
    inside.wait()
    with pytest.raises(UnavailableError):
        lane.run(lambda: "second")
    leave.set()
    occupant.join()
    assert lane.run(lambda: "third") == "third"


def test_ais_and_readings_pass_while_calculations_fill_their_queues(tmp_path, monkeypatch):
    app, leave = app_for(Desk(Settings(f"sqlite:///{tmp_path}/keelroom.db", access_log=False))), threading.Event()
    running = []
    monkeypatch.setattr("service.desk.tides.calendar", lambda *_: running.append(1) or (leave.wait(30) and {}))
    for name in ("plan", "clearance_batch"):
        monkeypatch.setattr(Calculator, name, lambda *_: running.append(1) or (leave.wait(30) and {}))
    with ThreadPoolExecutor(6) as pool:
        paths = ["/v1/passages/calendar", "/v1/passages/plan", "/v1/clearance/batch"] * 2
        calculations = [pool.submit(app.test_client().post, path, json={}) for path in paths]
        wait_until(lambda: len(running) >= 4)
        client, readings = app.test_client(), series(1, start_s=time.time() // 1 - 7200, level_m=1)
        assert client.post("/v1/ais", data=position(538_000_001, 55, 3)[0]).status_code == 200
        assert client.put("/v1/ports/tidewater/observations/water_level", json=readings).status_code == 200
        assert not any(each.done() for each in calculations)
        leave.set()
