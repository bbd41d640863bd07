"""One port and one call at it, as plain facts. The product and the simulator are each given the same ones."""

from dataclasses import dataclass, field

import numpy as np
from rasterio import Affine

from tests.simulator.units import HOUR, iso, seconds

NOW_S = seconds("2024-03-04T00:00:00Z")
"""In the past, since `keelroom survey build` holds a survey's date against the real clock."""
FIRST_S, LAST_S = NOW_S + HOUR, NOW_S + 14 * HOUR
"""The departures that are searched: a little more than one tide."""
DATA_END_S = NOW_S + 86 * HOUR
"""Past the last departure, the longest stay and the 48 hours in which the ship should leave."""
NO_DATA = -9999.0


@dataclass
class Survey:
    depth_m: np.ndarray
    """Rows from the north, with `NO_DATA` in the gaps."""
    transform: Affine
    uncertainty_m: float
    surveyed_s: float


@dataclass
class Series:
    time_s: np.ndarray
    columns: dict[str, np.ndarray]
    """Bearings do not wrap at north, so every column runs straight between its rows."""

    def at(self, time_s):
        return {name: np.interp(time_s, self.time_s, values) for name, values in self.columns.items()}

    def document(self):
        columns = {name: values % 360 if name.endswith("_deg") else values for name, values in self.columns.items()}
        return {"time": [iso(each) for each in self.time_s]} | {name: each.tolist() for name, each in columns.items()}


@dataclass
class Scenario:
    port: dict
    """The keys of the port file. The ship sails the first route."""
    points: dict[str, np.ndarray]
    """The waypoints of each route, on the plane."""
    ship: dict
    call: dict = field(default_factory=dict)
    forecasts: dict[tuple[str, str | None], Series] = field(default_factory=dict)
    """By kind, and by gauge or station."""
    tides: dict[str, dict] = field(default_factory=dict)
    """The tide file of each gauge, in a port that has no forecasts."""
    survey: Survey | None = None
    restrictions: list[dict] = field(default_factory=list)
    renamed: bool = False
    """The routes had other ids when the restrictions were posted."""
    seed: int = 0

    @property
    def route(self):
        return self.port["routes"][0]

    @property
    def outward(self):
        return self.call.get("direction") == "out"

    def request(self, **changes):
        """The body of a plan or a calendar."""
        search = {"port": self.port["id"], "route": self.route["id"], "from": iso(FIRST_S), "to": iso(LAST_S)}
        return {"ship": self.ship} | search | self.call | changes
