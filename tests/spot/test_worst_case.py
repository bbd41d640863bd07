"""The worst case is at least as bad as every corner of the ranges."""

from itertools import product

from hypothesis import given, settings
from hypothesis import strategies as st

from service.spot.budget import UkcAssessment
from service.spot.conditions import Conditions, Current, Rules, Site, Tug, Turn, Wind
from ship_models.ship import DeclaredParticulars, Particular, Ship

FIGURES = {
    "lpp_m": 290,
    "beam_m": 46,
    "draught_m": 11.5,
    "draught_density_kg_m3": 1025,
    "displacement_t": 115_000,
    "block_coefficient": 0.74,
    "waterplane_coefficient": 0.9,
    "gm_m": 4,
    "windage_area_m2": 7000,
    "windage_drag_coefficient": 1,
    "windage_centre_m": 13,
    "towing_point_m": 26,
}
LOADS = {
    "wind": Wind(14, 70, 24),
    "current": Current(0.6, sudden=True),
    "turn": Turn(rudder_deg=15),
    "tugs": (Tug(120),),
}
SITE = Site(15, 0, 1005)


def ship_with(ranges):
    return Ship(
        DeclaredParticulars("lng_carrier", {"draught_m": 11.5}),
        {name: Particular((low + high) / 2, low, high, "estimated", "") for name, (low, high) in ranges.items()},
    )


@settings(max_examples=12)
@given(st.sampled_from([3.0, 17.0]), st.floats(0.02, 0.1))
def test_no_corner_is_worse_than_the_worst_case(kg_m, share):
    """One load at a time, and few open ranges, so that no cautious end hides a wrong one. A KG of 3 m is below KF."""
    figures = FIGURES | {"kg_m": kg_m}
    exact = {name: (value, value) for name, value in figures.items()}
    opened = [(name,) for name in figures if name != "draught_density_kg_m3"]
    opened += [("draught_m", "windage_area_m2", "displacement_t", lever) for lever in ("kg_m", "windage_centre_m")]
    for (load, acting), names in product(LOADS.items(), opened):
        conditions = Conditions(4.0, **{load: acting})
        ranges = {name: (figures[name] * (1 - share), figures[name] * (1 + share)) for name in names}
        worst = UkcAssessment(ship_with(exact | ranges), conditions, SITE, Rules()).worst
        for ends in product(*ranges.values()):
            ship = ship_with(exact | {name: (end, end) for name, end in zip(names, ends, strict=True)})
            corner = UkcAssessment(ship, conditions, SITE, Rules()).best
            assert worst.heels.total_m >= corner.heels.total_m - 1e-12, (load, names, ends)
            assert worst.net_ukc_m <= corner.net_ukc_m + 1e-12, (load, names, ends)
            assert worst.margin_m <= corner.margin_m + 1e-12, (load, names, ends)
