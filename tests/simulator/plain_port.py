"""A port that can be worked out on paper, for the tests of the simulator itself.

The route runs 2,000 m north to an abort point, and then 2,000 m on. The ship is 300 by 48 m, and draws 12 m. At 6 kn
its least water is set by the gross criterion: 13.2 m.
"""

import numpy as np
from rasterio import Affine

from tests.simulator.random_ports import CELL_M, TIDE_S, waypoints_at
from tests.simulator.scenario import DATA_END_S, NOW_S, Scenario, Series, Survey
from tests.simulator.units import MINUTE, ahead

SHIP = {"type": "lng_carrier", "containment": "membrane", "loa_m": 300, "lpp_m": 288, "beam_m": 48}
SHIP |= {"draught_m": 12, "max_draught_m": 13, "displacement_t": 128_000, "gm_m": 4}
TIMES_S = np.arange(NOW_S, DATA_END_S + 1, 10 * MINUTE)


def plain_port(
    legs=({}, {}),
    turn_deg=0,
    bend=None,
    berth=None,
    tide_m=0,
    rock=None,
    current_kn=0,
    *,
    cross_track_m=15,
    waves=None,
    rule_sets=(),
    **facts,
):
    """`rock` is the south-west corner of one cell of 9 m, in a survey of 20 m. The current sets east."""
    points = np.array([[0, 0], [0, 2000], [0, 2000] + 2000 * ahead(np.radians(turn_deg))])
    waypoints = waypoints_at(points)
    waypoints[1] |= {"abort": True} | (bend or {})
    route = {"id": "main", "waypoints": waypoints, "legs": [{"depth_m": 20, "speed_kn": 6} | leg for leg in legs]}
    port = {"id": "plain", "chart_datum": "LAT", "water_density_kg_m3": 1025, "stale_after_s": 7 * 86_400}
    port |= {"gauges": [{"id": "pier", "datum_offset_m": 0}], "routes": [route | ({"berth": berth} if berth else {})]}
    scenario = Scenario(port, {"main": points}, SHIP, **facts)
    level_m = tide_m * np.sin(2 * np.pi * (TIMES_S - NOW_S) / TIDE_S)
    scenario.forecasts["water_level", "pier"] = Series(TIMES_S, {"level_m": level_m.round(3)})
    if current_kn:
        port.setdefault("assumed", {})["current"] = {"speed_kn": current_kn, "to_deg": 90}
    if waves:
        port.setdefault("assumed", {})["waves"] = waves
    if rule_sets:
        port["rule_sets"] = rule_sets
    if rock:
        depth_m = np.full((500, 250), 20, dtype="float32")
        depth_m[(4500 - rock[1]) // CELL_M - 1, (rock[0] + 500) // CELL_M] = 9
        scenario.survey = Survey(depth_m, Affine(CELL_M, 0, -500, 0, -CELL_M, 4500), 0.1, NOW_S - 86_400)
        port["survey"] = {"grid": "plain.grid"} | ({"cross_track_m": cross_track_m} if cross_track_m else {})
    return scenario
