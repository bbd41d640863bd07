"""The chart never disagrees with the plan."""

import numpy as np
import pytest

from service.passage.bed.area import area_of
from service.passage.bed.needs import needs_in_passing
from service.spot.doubts import Verdict
from tests.support.beds import grid, metres, surveyed_port
from tests.support.ships import T0, iso, plan_request, series, sine


@pytest.mark.parametrize("direction", ["in", "out"])
def test_her_corridor_has_closed_water_exactly_when_she_may_not_go(calculator, direction):
    random = np.random.default_rng(5)

    def depth_m(x, y):
        return 16 - 1.8 * np.exp(-(((y - 1450) / 150) ** 2)) - 0.2 * random.random(len(x))

    bed = grid(depth_m, lambda x, y: 0.2 + 0.5 * random.random(len(x)), cell_m=40)
    port = surveyed_port(bed, ((0, 0), (0, 1500), (0, 3000)), {"channel": {"width_m": 300}})
    port["routes"][0]["legs"][1]["speed_kn"] = 11
    request, seen = plan_request(port, 13, level=series(20, level_m=sine(1.5))) | {"direction": direction}, set()
    for departure_s in T0 + np.arange(0, 45_000, 1500):
        plan = calculator.planned(request | {"departure": iso(departure_s)})
        area = area_of(plan.request.port, plan.judge.fairway.route, plan.judge.footprint, departure_s)
        east_m, _ = metres(*area.lattice.position(area.column + 0.5, area.row + 0.5))
        spare_m = needs_in_passing(plan).spare_m(area.along_m, area.depths)[np.abs(east_m) <= 170]
        assert (spare_m.min() < -1e-6) == (plan.verdict != Verdict.GO)
        seen.add(plan.verdict)
    assert seen >= {Verdict.GO, Verdict.NO_GO}
