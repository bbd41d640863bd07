"""The chart never disagrees with the plan."""

from dataclasses import replace

import numpy as np
import pytest

from service.passage.advice.required_depths import needs_by_time, needs_in_passing, plan_area
from service.passage.call import UnderWay
from service.passage.plan import Plan
from service.spot.doubts import Verdict
from tests.support.beds import grid, metres, place, surveyed_port
from tests.support.ships import T0, iso, plan_request, series, sine


@pytest.mark.parametrize("direction", ["in", "out"])
def test_the_ships_corridor_has_closed_water_exactly_when_it_may_not_go(calculator, direction):
    random = np.random.default_rng(5)

    def depth_m(x, y):
        return 16 - 1.8 * np.exp(-(((y - 1450) / 150) ** 2)) - 0.2 * random.random(len(x))

    bed = grid(depth_m, lambda x, y: 0.2 + 0.5 * random.random(len(x)), cell_m=40)
    port = surveyed_port(bed, ((0, 0), (0, 1500), (0, 3000)), {"channel": {"width_m": 300}})
    port["routes"][0]["legs"][1]["speed_kn"] = 11
    request, seen = plan_request(port, 13, level=series(20, level_m=sine(1.5))) | {"direction": direction}, set()
    for departure_s in T0 + np.arange(0, 45_000, 1500):
        plan = calculator.planned(request | {"departure": iso(departure_s)})
        area = plan_area(plan)
        east_m, _ = metres(*area.lattice.position(area.column + 0.5, area.row + 0.5))
        spare_m = needs_in_passing(plan).spare_m(area.along_m, area.depths)[np.abs(east_m) <= 170]
        assert (spare_m.min() < -1e-6) == (plan.verdict != Verdict.GO)
        seen.add(plan.verdict)
    assert seen >= {Verdict.GO, Verdict.NO_GO}


def test_the_slider_follows_the_ships_real_speed(calculator):
    request = calculator.planned(
        plan_request(surveyed_port(grid(14.2, cell_m=40)), 2, level=series(9, level_m=0))
    ).request
    for speed_m_s, verdict in ((3.09, Verdict.GO), (7.0, Verdict.NO_GO)):
        plan = Plan(calculator.resolver, replace(request, under_way=UnderWay(1000, *place(0, 1000), speed_m_s)))
        is_closed = needs_by_time(plan, np.array([T0])).depth_m.max() > 14.2
        assert (plan.verdict, is_closed) == (verdict, verdict == Verdict.NO_GO)
