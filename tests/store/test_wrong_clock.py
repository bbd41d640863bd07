"""What was stored while the clock was fast never outranks what comes after the clock is put right."""

import time

import pytest
from sqlalchemy import update

from service.feeds.runner import Runner
from service.schemas.port.feeds import FeedsFile
from service.store import leases
from service.store.ais import AisReport, keep_reports, last_heard_s, reports_of
from service.store.feeds import Progress
from service.store.port_configs import claim_in_force
from service.store.tables.arrivals import port_setups
from service.store.tables.feeds import leases as lease_table
from tests.support.harbour import Harbour, codes_of
from tests.support.servers import wait_until
from tests.support.ships import HOUR, T0, iso, series

READINGS, FORECAST = (f"/v1/ports/bar/{sort}/water_level" for sort in ("observations", "forecasts"))


@pytest.fixture
def harbour(tmp_path, database_url, clock):
    harbour = Harbour(tmp_path, database_url, clock)
    yield harbour
    harbour.desk.database.close()


def read(harbour, time_s, level_m):
    harbour.clock.now_s = time_s
    assert harbour.client.put(READINGS, json={"time": [iso(time_s)], "level_m": [level_m]}).status_code == 200


@pytest.mark.parametrize("fast_s", [600, 400 * 24 * HOUR])
def test_a_reading_is_set_aside_and_counts_again_if_it_is_sent_again(harbour, fast_s):
    read(harbour, T0, 1.0)
    read(harbour, T0 + 60 + fast_s, 1.02)
    read(harbour, T0 + 120, 0.95)
    harbour.clock.now_s = T0 + 120 + fast_s
    assert harbour.board()["observations"][0]["to"] == iso(T0 + 120)
    assert harbour.get(f"{READINGS}?from={iso(T0)}")["level_m"] == [1.0, 0.95]
    read(harbour, T0 + 60 + fast_s, 1.02)
    assert harbour.get(READINGS)["level_m"][-1] == 1.02


@pytest.mark.parametrize("query", ["", f"?issued={iso(T0 - HOUR)}"], ids=["undated", "dated"])
def test_a_later_forecast_of_less_water_counts(harbour, query):
    harbour.clock.now_s = T0 + 600
    harbour.client.put(f"{FORECAST}?issued={iso(T0 + 600)}", json=series(24, level_m=1))
    harbour.clock.now_s = T0
    path = harbour.register()
    assert harbour.get(path)["verdict"] == "go"
    harbour.client.put(FORECAST + query, json=series(24, level_m=-0.5))
    assert (harbour.get(path)["verdict"], harbour.board()["forecasts"][0]["issued"]) == ("no_go", iso(T0))
    harbour.clock.now_s = T0 + 700
    assert harbour.get(path)["verdict"] == "no_go"


def test_a_lease_is_free(desk):
    leases.claim(desk.database, "dead", ["verdicts"], 10)
    with desk.database.writing() as connection:
        connection.execute(update(lease_table).values(until_s=lease_table.c.until_s + 600))
    assert leases.any_free(desk.database, ["verdicts"])
    assert leases.claim(desk.database, "alive", ["verdicts"], 10) == {"verdicts"}


def test_a_feeds_readings_are_put_back_to_the_present_and_its_forecast_is_not():
    readings, forecast = (Progress(newest_s=1600, stale_s=stale_s) for stale_s in (1900, 1600))
    assert readings.as_of(1000) == Progress(newest_s=1000, stale_s=1300)
    assert (readings.as_of(1700), forecast.as_of(1000)) == (readings, forecast)


def test_a_port_claim_is_replaced_at_the_start_with_nobody_asking(harbour):
    harbour.board()
    with harbour.desk.database.writing() as connection:
        connection.execute(update(port_setups).values(started_ns=time.time_ns() + 600 * 10**9))
    restarted = Harbour(harbour.folder, harbour.database_url, harbour.clock, bar_m=11).desk
    runner = Runner(restarted, FeedsFile())
    runner.start()
    try:
        wait_until(lambda: claim_in_force(restarted.database, "bar").started_ns < time.time_ns())
    finally:
        runner.stop()
        restarted.database.close()
    assert codes_of(harbour.board()["warnings"]) == ["port_file_superseded"]


def test_every_ais_report_of_a_ship_is_put_back_before_its_next(desk):
    def keep(time_s, *parts):
        keep_reports(desk.database, [AisReport(1, part, None, int(time_s), {}) for part in parts], time_s)

    keep(T0 + 600, "position", "status")
    assert last_heard_s(desk.database, T0) is None
    keep(T0, "position")
    stored = [(each.part, each.time_s) for each in reports_of(desk.database, "bar", [1], [])]
    assert stored == [("status", T0 - 1), ("position", T0)]


def test_a_forecast_of_much_more_water_is_still_held_against_it(harbour):
    harbour.clock.now_s = T0 + 600
    harbour.client.put(FORECAST, json=series(24, level_m=-0.5))
    harbour.clock.now_s = T0
    reply = harbour.client.put(FORECAST, json=series(24, level_m=2)).json
    assert ("upload_outranked" in codes_of(reply["warnings"]), codes_of(reply["doubts"])) == (
        False,
        ["level_disagrees"],
    )


def test_a_closure_that_was_to_hold_at_once_does(harbour):
    harbour.level(1)
    harbour.clock.now_s = T0 + 3 * HOUR
    harbour.client.post("/v1/ports/bar/restrictions", json={"closed": True})
    harbour.clock.now_s = T0
    assert harbour.get(harbour.register())["verdict"] == "no_go"


def test_an_idle_replica_that_started_by_it_does_not_take_the_port_from_a_later_one(harbour, monkeypatch):
    true_ns = time.time_ns
    with monkeypatch.context() as fast:
        fast.setattr(time, "time_ns", lambda: true_ns() + 600 * 10**9)
        idle = Harbour(harbour.folder, harbour.database_url, harbour.clock, bar_m=14)
    time.sleep(1.1)
    later = Harbour(harbour.folder, harbour.database_url, harbour.clock, bar_m=11)
    assert [codes_of(each.board()["warnings"]) for each in (later, idle)] == [[], ["port_file_superseded"]]
    for each in (idle, later):
        each.desk.database.close()
