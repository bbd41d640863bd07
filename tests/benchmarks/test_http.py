import random
import re
import threading
from itertools import count, islice
from pathlib import Path
from statistics import median

import pytest

from tests.benchmarks.load import encoded, seconds_each
from tests.support.ships import Q_FLEX, Q_FLEX_REQUEST, twenty_leg_request

CONNECTIONS = 4


def batch(size, clearance=False):
    chance = random.Random(1)

    def some(low, high):
        return [round(chance.uniform(low, high), 3) for _ in range(size)]

    body = Q_FLEX_REQUEST | {
        "speed_m_s": some(1, 6),
        "wind": {"speed_m_s": some(0, 20), "angle_deg": some(0, 180)},
        "turn": {"rudder_deg": some(0, 35)},
    }
    if clearance:
        site = {
            "depth_m": some(14, 20),
            "water_level_m": some(-1, 1),
            "channel": {"width_m": 250, "trench_height_m": 5},
        }
        body |= {"site": site, "waves": {"height_m": some(0, 2), "period_s": some(4, 14), "angle_deg": some(0, 180)}}
    return encoded(f"/v1/{'clearance' if clearance else 'list-reserve'}/batch", body)


def peak_mb(server):
    return int(re.search(r"VmHWM:\s+(\d+)", Path(f"/proc/{server.workers()[0]}/status").read_text())[1]) / 1000


@pytest.mark.parametrize(
    ("what", "ship"),
    [
        ("the paper's Q-Flex", lambda n: Q_FLEX | {"gm_m": 5 + n / 10_000}),
        ("a ship known only by its capacity", lambda n: {"type": "lng_carrier", "capacity_m3": 210_000 + n}),
        # Up to 185,000 m³ each completion is done twice, to cover Moss tanks.
        ("such a ship that may have Moss tanks", lambda n: {"type": "lng_carrier", "capacity_m3": 150_000 + n}),
    ],
    ids=["given", "capacity", "containment"],
)
def test_one_check(server, bare_request_s, ratio, report, what, ship):
    """Each request is for another ship, so that nothing can be remembered from the last."""
    bodies = [Q_FLEX_REQUEST | {"ship": ship(n)} for n in range(400)]
    requests = [encoded("/v1/list-reserve", body) for body in bodies]
    slower = ratio(
        lambda: seconds_each(server, requests, 400, CONNECTIONS), lambda: bare_request_s(bodies[0], CONNECTIONS)
    )
    report(f"A Δ7 request ÷ a bare request, for {what}", slower)


@pytest.mark.parametrize("clearance", [False, True], ids=["list-reserve", "clearance"])
def test_a_batch(server, ratio, report, clearance):
    single, large = encoded("/v1/list-reserve", Q_FLEX_REQUEST), batch(100_000, clearance)
    slower = ratio(
        lambda: seconds_each(server, [large], 1) / 100_000, lambda: seconds_each(server, [single], 500, CONNECTIONS), 5
    )
    what = "a UKC batch of 100,000 in waves" if clearance else "a Δ7 batch of 100,000"
    report(f"A Δ7 request ÷ one case of {what}", 1 / slower)
    report(f"Peak memory of a worker with {what}", peak_mb(server), " MB", at_most=300)


@pytest.mark.parametrize("waves", [False, True], ids=["calm", "waves"])
def test_a_plan(server, bare_request_s, ratio, report, waves):
    """Each plan is for another draught, so that no wave response can be remembered."""
    ships = (Q_FLEX | {"draught_m": 12.4 + n / 1000} for n in count())

    def plans():
        return [encoded("/v1/passages/plan", twenty_leg_request(72, waves, ship)) for ship in islice(ships, 16)]

    in_requests = ratio(lambda: seconds_each(server, plans(), 16), bare_request_s)
    report(f"A 72-hour plan of 20 legs ÷ a bare request, in {'waves' if waves else 'calm water'}", in_requests)


def test_heavy_work_does_not_starve_the_light(server, benchmark, report):
    heavy = [batch(100_000, clearance=True), encoded("/v1/passages/plan", twenty_leg_request(720, waves=True))]
    light = {"a single check": encoded("/v1/list-reserve", Q_FLEX_REQUEST), "/healthz": encoded("/healthz")}
    heavy_s = seconds_each(server, heavy[:1], 1)
    load = threading.Thread(target=seconds_each, args=(server, heavy, 24, 6))
    waits_s = {name: [] for name in light}

    def probe():
        load.start()
        while load.is_alive():
            for name, request in light.items():
                waits_s[name].append(seconds_each(server, [request], 1))

    benchmark.pedantic(probe, rounds=1)
    for name, waits in waits_s.items():
        report(f"The median wait of {name} behind six heavy requests ÷ a batch", median(waits) / heavy_s)
    report("The longest wait behind six heavy requests ÷ a batch", max(map(max, waits_s.values())) / heavy_s)
    report("Peak memory of a worker with six heavy requests", peak_mb(server), " MB")
