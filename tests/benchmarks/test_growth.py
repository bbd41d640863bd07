"""How time and memory grow with ten times the input."""

import timeit
import tracemalloc
from functools import partial

import pytest
from sqlalchemy import insert, select

from service.app import app_for
from service.desk.desk import Desk
from service.formats.documents import json_bytes
from service.formats.series.reader import SeriesOptions, read_series
from service.formats.ships.ais import read_ais
from service.settings import Settings
from service.store.tables.arrivals import assessments
from tests.support.nmea import position
from tests.support.ships import HOUR, Q_FLEX, Q_FLEX_REQUEST, T0, iso, series, sine, twenty_leg_request


def seconds(work):
    return min(timeit.repeat(work, number=1, repeat=3))


def peak_bytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def a_plan(calculator, scale):
    return partial(calculator.plan, twenty_leg_request(72 * scale))


def a_batch(calculator, scale):
    body = Q_FLEX_REQUEST | {"wind": {"speed_m_s": [n % 2000 / 100 for n in range(10_000 * scale)]}}
    return lambda: json_bytes(calculator.list_reserve_batch(body))


def a_table(_, scale):
    rows = [f"{iso(T0 + 60 * n)};{n % 7}" for n in range(5000 * scale)]
    return partial(
        read_series,
        "water_level",
        "\n".join(["time;level", *rows]).encode(),
        SeriesOptions(unit="cm", datum_offset_m=0),
    )


def an_ais_log(_, scale):
    return partial(read_ais, "\n".join(position(1 + n % 500, 54, 14)[0] for n in range(2000 * scale)).encode())


@pytest.mark.parametrize(
    ("what", "work"),
    [
        ("A plan of 30 days ÷ 3", a_plan),
        ("A batch of 100,000 ÷ 10,000", a_batch),
        ("A table of 50,000 rows ÷ 5,000", a_table),
        ("20,000 AIS sentences ÷ 2,000", an_ais_log),
    ],
    ids=["plan", "batch", "table", "ais"],
)
def test_ten_times_the_size(calculator, ratio, report, what, work):
    small, large = work(calculator, 1), work(calculator, 10)
    report(f"{what}: time", ratio(lambda: seconds(large), lambda: seconds(small), 3))
    # Linear growth gives about 10, and quadratic growth up to 100.
    report(f"{what}: memory", peak_bytes(large) / peak_bytes(small), at_most=15)


def board_with(url, stored):
    desk = Desk(Settings(url, access_log=False), lambda: T0)
    client = app_for(desk).test_client()
    client.put("/v1/ports/tidewater/forecasts/water_level", json=series(120, level_m=sine(1.8, mean=2.2)))
    for n in range(200):
        client.post("/v1/arrivals", json={"ship": Q_FLEX, "port": "tidewater", "eta": iso(T0 + HOUR + 600 * n)})
    copied = [column for column in assessments.c if column.name != "id"]
    with desk.database.writing() as connection:
        for _ in range(stored // 200 - 1):
            connection.execute(insert(assessments).from_select(copied, select(*copied).where(assessments.c.id <= 200)))
    assert len(client.get("/v1/ports/tidewater/board").json["arrivals"]) == 200
    return lambda: seconds(lambda: client.get("/v1/ports/tidewater/board"))


@pytest.mark.parametrize("kind", ["SQLite", "PostgreSQL"])
def test_the_board_with_a_long_history(ratio, report, tmp_path, request, kind):
    urls = [
        f"sqlite:///{tmp_path}/{n}.db" if kind == "SQLite" else request.getfixturevalue("postgres").new_database()
        for n in range(2)
    ]
    slower = ratio(board_with(urls[0], 100_000), board_with(urls[1], 1000))
    report(f"The board with 200 open arrivals, 100,000 assessments ÷ 1,000, {kind}", slower)
