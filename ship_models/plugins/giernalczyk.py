"""Main power, electric power and boiler capacity: Giernalczyk, Górski and Kowalczyk, eq. 16 to 33."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

from ship_models.contract import Band, Range, Rule, ShipModel

LARGE_ENGINES = Range("main_power_kw", 5000, 200_000, strict=True)
"""Eq. 24, 29 and 30 go negative for small engines, and the paper states them above 5,000 kW."""


class Regression(NamedTuple):
    equation: int
    intercept: float
    slope: float
    of: str = "main_power_kw"
    ranges: tuple[Range, ...] = ()

    def at(self, value: float) -> float:
        return self.intercept + self.slope * value


_DEADWEIGHT, _DISPLACEMENT = "deadweight_t", "design_displacement_t"
LINES = {
    # main power per kn³, electric power, boiler capacity
    "container_ship": (
        Regression(16, 0.9179, 0.00003412, _DISPLACEMENT),
        Regression(17, 1077, 0.1580),
        Regression(18, 2537, 0.0657),
    ),
    "ro_ro": (
        Regression(19, 1.49042, 0.00003888, _DEADWEIGHT),
        Regression(20, 2432, 0.14944),
        Regression(21, 1382, 0.15265),
    ),
    "cruise_ship": (
        Regression(22, 1.1896, 0.00002051, _DISPLACEMENT),
        Regression(23, 3044, 0.24048, _DISPLACEMENT),
        Regression(24, -4763, 1.15191, ranges=(LARGE_ENGINES,)),
    ),
    "tanker": (
        Regression(25, 2.2215, 0.0000172, _DEADWEIGHT),
        Regression(26, 1225, 0.07443),
        Regression(27, 24981, 2.4289),
    ),
    "lng_carrier": (
        Regression(28, 1.34571, 0.00003091, _DEADWEIGHT),
        Regression(29, -1126, 0.4401, ranges=(LARGE_ENGINES,)),
        Regression(30, -1010, 0.4761, ranges=(LARGE_ENGINES,)),
    ),
    "bulk_carrier": (
        Regression(31, 1.535, 0.0000197, _DEADWEIGHT),
        Regression(32, 812.7, 0.08912),
        Regression(33, 656.6, 0.09145),
    ),
}


def main_power(line: Regression, weight_t: float, speed_kn: float) -> float:
    """Eq. 7: N = (a0 + a1 D) v³, in kW."""
    return line.at(weight_t) * speed_kn**3


def service_speed(line: Regression, weight_t: float, power_kw: float) -> float:
    """Eq. 7 solved for speed, in knots."""
    return math.cbrt(power_kw / line.at(weight_t))


def _rules(ship_type: str) -> Iterator[Rule]:
    propulsion, electric, boiler = LINES[ship_type]
    # The ranges are assumptions: the paper gives correlations, but no spread.
    rule = partial(Rule, method=f"giernalczyk eq. {propulsion.equation}", band=Band.either_way(0.3), types=(ship_type,))
    yield rule("main_power_kw", (propulsion.of, "service_speed_kn"), partial(main_power, propulsion))
    yield rule(
        "service_speed_kn", (propulsion.of, "main_power_kw"), partial(service_speed, propulsion), band=Band(0.1, 0.1)
    )
    for gives, line in (("electric_power_kw", electric), ("boiler_capacity_kg_h", boiler)):
        method = f"giernalczyk eq. {line.equation}"
        yield rule(gives, (line.of,), line.at, method=method, band=Band.either_way(0.45), ranges=line.ranges)


MODEL = ShipModel(
    id="giernalczyk",
    title="Main power, electric power and boiler capacity",
    source="Giernalczyk, Górski and Kowalczyk, Estimation method of ship main propulsion power, onboard power station "
    "electric power and boilers capacity by means of statistics",
    priority=40,
    rules=tuple(rule for ship_type in LINES for rule in _rules(ship_type)),
)
