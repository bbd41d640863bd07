"""Logs, metrics and lanes."""

import json
import re
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from service.api.lanes import Lane
from service.errors import UnavailableError
from tests.support.servers import serve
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


def test_a_full_lane_turns_a_request_away_and_then_opens_again():
    lane, inside, leave = Lane(running=1, waiting=0), threading.Event(), threading.Event()

    occupant = threading.Thread(target=lane.run, args=[lambda: inside.set() or leave.wait(30)])
    occupant.start()
    inside.wait()
    with pytest.raises(UnavailableError):
        lane.run(lambda: "second")
    leave.set()
    occupant.join()
    assert lane.run(lambda: "third") == "third"
