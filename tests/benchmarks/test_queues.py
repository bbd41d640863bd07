"""What may raise an alarm must not wait for a long calculation on the same worker."""

import time
from concurrent.futures import ThreadPoolExecutor

import requests

from tests.benchmarks.busy_port import ship
from tests.support.nmea import position
from tests.support.ships import HOUR, iso, series

PORT, YEAR_S = "/v1/ports/tidewater", 365 * 24 * HOUR


def test_an_ais_report_behind_two_calendars(server, report):
    now_s, calling = time.time() // 1, ship(0)
    levels = series(24, start_s=now_s - HOUR, level_m=3)
    assert server.call("PUT", f"{PORT}/forecasts/water_level", json=levels).ok
    assert server.call("POST", "/v1/arrivals", json={"ship": calling, "port": "tidewater", "eta": iso(now_s)}).ok

    def seconds(method, path, **options):
        started_s = time.perf_counter()
        reply = requests.request(method, server.url + path, timeout=300, proxies={"http": ""}, **options)
        assert reply.ok, reply.text
        return time.perf_counter() - started_s

    def ais_report_s(step):
        return seconds("POST", "/v1/ais", data=position(calling["mmsi"], 55.0012, 3.007 + step / 1e5, 11, 73)[0])

    def reading_s(step):
        rows = {"time": [iso(now_s - HOUR + 60 * step)], "level_m": [3 - step % 2 / 100]}
        return seconds("PUT", f"{PORT}/observations/water_level", json=rows)

    ais_report_s(0)
    year = {"port": "tidewater", "from": iso(now_s), "to": iso(now_s + YEAR_S)}
    waits_s = []
    with ThreadPoolExecutor(2) as pool:
        calendars = [
            pool.submit(seconds, "POST", "/v1/passages/calendar", json=year | {"ship": ship(n)}) for n in (1, 2)
        ]
        while not all(each.done() for each in calendars):
            time.sleep(0.2)
            step = len(waits_s) + 1
            waits_s.append((ais_report_s(step), reading_s(step % 60)))
    calendars_s = max(each.result() for each in calendars)
    ais_s, upload_s = map(max, zip(*waits_s, strict=True))
    report("An AIS report's longest wait behind two calendars ÷ their time", ais_s / calendars_s)
    report("A gauge reading's longest wait behind two calendars ÷ their time", upload_s / calendars_s)
    report("The time of those calendars", calendars_s, unit=" s")
