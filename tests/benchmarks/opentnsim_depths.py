"""Run in OpenTNSim's own environment: reads a plan request, and prints the seconds that its depth search takes."""

import json
import statistics
import sys
import timeit
from itertools import pairwise
from types import SimpleNamespace

import networkx
import numpy as np
import xarray
from opentnsim.vessel_traffic_service import VesselTrafficService
from shapely import LineString

request = json.load(sys.stdin)
route, level = request["port"]["routes"][0], request["forecast"]["water_level"][0]
nodes = [f"node {number}" for number in range(len(route["waypoints"]))]
times = np.array([time.removesuffix("Z") for time in level["time"]], dtype="datetime64[ns]")
depths_m = [leg["depth_m"] for leg in (*route["legs"], route["legs"][-1])]
water = xarray.Dataset(
    {
        "Water level": (("STATION", "TIME"), np.tile(level["level_m"], (len(nodes), 1))),
        "MBL": (("STATION", "TIME"), np.outer(depths_m, np.ones(len(times)))),
    },
    {"STATION": nodes, "TIME": times},
)
graph = networkx.MultiDiGraph()
graph.add_nodes_from(nodes, Info={})
for a, b in pairwise(nodes):
    graph.add_edge(a, b, geometry=LineString([(0, 0), (0, 1690)]), Info={"length": 1690})

service = VesselTrafficService(water)
start, end = (np.datetime64(request[key].removesuffix("Z")) for key in ("from", "to"))
world = SimpleNamespace(now=int(start.astype(int)), vessel_traffic_service=service)
vessel = SimpleNamespace(env=world, multidigraph=graph, T=request["ship"]["draught_m"], v=4.1, metadata={"ukc": 0.5})


def search():
    return service.provide_minimum_available_water_depth_along_route(vessel, nodes, start, end)


assert len(search()) > 400
print(statistics.median(timeit.repeat(search, number=1, repeat=7)))
