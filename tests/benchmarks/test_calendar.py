"""A year's calendar against three-day plans of the same ship and port."""

import time
import tracemalloc

import pytest

from service.desk import tides
from service.formats.documents import json_bytes
from service.schemas.port.tides import tide_document
from service.schemas.times import iso
from tests.support.ships import Q_FLEX, T0, straight_port, twenty_leg_request
from tests.support.tides import DAY, fitted_tide

LEGS = {"depth_m": 13.5, "speed_kn": 9}, {"depth_m": 12.2, "speed_kn": 6}
WIND = {"wind": {"speed_kn": 20, "from_deg": 250}}
WAVES = {"waves": {"height_m": 1, "period_s": 8, "from_deg": 300}}


def with_a_berth(port):
    port["routes"][0]["berth"] = {"depth_m": 14}
    return port


def twenty_legs(**keys):
    port = twenty_leg_request(1)["port"]
    for leg in port["routes"][0]["legs"]:
        leg["depth_m"] -= 2
    return port | keys


PORTS = {
    "two legs": lambda: straight_port(*LEGS),
    "two legs and a berth": lambda: with_a_berth(straight_port(*LEGS)),
    "Tidewater, surveyed": lambda: "tidewater",
    "20 legs in wind": lambda: twenty_legs(assumed=WIND),
    "20 legs in wind and waves": lambda: twenty_legs(assumed=WIND | WAVES),
}


def seconds(work):
    start_s = time.process_time()
    json_bytes(work())
    return time.process_time() - start_s


@pytest.mark.parametrize("name", PORTS)
def test_a_years_calendar(calculator, ratio, report, name):
    if isinstance(port := PORTS[name](), dict):
        port |= {"gauges": [{"id": "pier", "tide": tide_document(fitted_tide())}]}
    request = {"ship": Q_FLEX | {"max_draught_m": 15}, "port": port, "from": iso(T0)}

    def a_year():
        return tides.calendar(calculator, request | {"to": iso(T0 + 365 * DAY)}, None)

    def a_plan_s():
        return min(seconds(lambda: calculator.plan(request | {"to": iso(T0 + 3 * DAY)})) for _ in range(5))

    report(f"A year's calendar ÷ a three-day plan, {name}", ratio(lambda: seconds(a_year), a_plan_s, 3))
    tracemalloc.start()
    a_year()
    peak_mb = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    report(f"Peak traced memory of a year's calendar, {name}", peak_mb, " MB", at_most=300)
