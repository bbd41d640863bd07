"""The particulars of a ship: their names, units and the values that any real ship lies within."""

from typing import Literal, NamedTuple

GAS_CARRIERS = ("lng_carrier", "lpg_carrier")
DEADWEIGHT_CARRIERS = ("tanker", "bulk_carrier")
SHIP_TYPES = (*GAS_CARRIERS, *DEADWEIGHT_CARRIERS, "container_ship", "ro_ro", "cruise_ship", "general_cargo", "other")
BUILT_M3 = {"membrane": (0, 500_000), "moss": (18_000, 185_000), "type_c": (0, 40_000)}
"""Assumptions: the sizes of LNG carrier that each tank type is built in. Dong's Moss ships end at 177,700 m³."""
CONTAINMENTS = tuple(BUILT_M3)
SIZES = ("capacity_m3", "deadweight_t", "loa_m", "lpp_m", "beam_m")
TANK_NAMES: dict[str | None, str] = {"membrane": "membrane", "moss": "Moss", "type_c": "type C"}

LOWEST_GM_M = 0.15
"""The IMO intact-stability minimum. No estimate's range reaches below it."""


class Term(NamedTuple):
    """`design` terms belong to the hull, `arrival` terms to one voyage; `working` terms are never reported."""

    unit: str
    low: float
    high: float
    group: Literal["design", "arrival", "working"]
    meaning: str


TERMS = {
    "capacity_m3": Term("m³", 300, 500_000, "design", "Cargo tank capacity"),
    "deadweight_t": Term("t", 200, 600_000, "design", "Deadweight at the load line"),
    "lightweight_t": Term("t", 50, 120_000, "design", "Lightweight"),
    "design_displacement_t": Term("t", 250, 720_000, "design", "Displacement at the load line"),
    "loa_m": Term("m", 20, 500, "design", "Length overall"),
    "lpp_m": Term("m", 18, 490, "design", "Length between perpendiculars"),
    "beam_m": Term("m", 4, 80, "design", "Beam"),
    "depth_m": Term("m", 1.5, 45, "design", "Moulded depth"),
    "design_draught_m": Term("m", 1, 30, "design", "Design draught"),
    "max_draught_m": Term("m", 1, 30, "design", "Draught at the summer load line"),
    "service_speed_kn": Term("kn", 4, 40, "design", "Service speed"),
    "main_power_kw": Term("kW", 100, 200_000, "design", "Main propulsion power"),
    "electric_power_kw": Term("kW", 20, 150_000, "design", "Total electric power"),
    "boiler_capacity_kg_h": Term("kg/h", 50, 400_000, "design", "Total boiler capacity"),
    "towing_point_m": Term("m", 1, 60, "design", "Height of the towing point above the keel"),
    "draught_m": Term("m", 0.5, 30, "arrival", "Deepest static draught"),
    "draught_fore_m": Term("m", 0.5, 30, "arrival", "Draught forward"),
    "draught_aft_m": Term("m", 0.5, 30, "arrival", "Draught aft"),
    "draught_mid_m": Term("m", 0.5, 30, "arrival", "Draught amidships, for hog and sag"),
    "draught_density_kg_m3": Term("kg/m³", 990, 1050, "arrival", "Water density for the draught, where it was read"),
    "displacement_t": Term("t", 50, 720_000, "arrival", "Displacement on arrival"),
    "block_coefficient": Term("", 0.3, 1, "arrival", "Block coefficient on arrival"),
    "waterplane_coefficient": Term("", 0.4, 1, "arrival", "Waterplane coefficient on arrival"),
    "kg_m": Term("m", 0.5, 45, "arrival", "Centre of gravity above the keel (KG), not corrected for free surface"),
    "kg_error_m": Term("m", 0, 20, "arrival", "Possible error of KG and GM, either way"),
    "gm_m": Term("m", 0.01, 40, "arrival", "Metacentric height (GM), corrected for free surface"),
    "roll_period_s": Term("s", 2, 150, "arrival", "Natural roll period"),
    "windage_area_m2": Term("m²", 10, 30_000, "arrival", "Side windage area, above the water"),
    "windage_drag_coefficient": Term("", 0.1, 3, "arrival", "Windage drag coefficient, of the whole side area"),
    "windage_centre_m": Term("m", 0.2, 50, "arrival", "Height of the windage centre, above the water"),
    "mean_draught_m": Term("m", 0.5, 30, "working", "Mean draught along the keel"),
    "design_block_coefficient": Term("", 0.3, 1, "working", "Block coefficient at the load line"),
    "cubic_module_m3": Term("m³", 100, 2_000_000, "working", "Cubic module, Lpp × beam × depth"),
    "kb_m": Term("m", 0.1, 25, "working", "Centre of buoyancy above the keel (KB)"),
    "bm_m": Term("m", 0.05, 1000, "working", "Metacentric radius (BM)"),
    "km_m": Term("m", 0.2, 1000, "working", "Metacentre above the keel (KM)"),
}

REPORTABLE = tuple(name for name, term in TERMS.items() if term.group != "working")
ARRIVAL_DRAUGHTS = ("draught_m", "draught_fore_m", "draught_aft_m", "draught_mid_m")


def in_words(name: str) -> str:
    """A particular as a sentence names it, such as "moulded depth" for `depth_m`."""
    meaning = TERMS[name].meaning.partition(", ")[0]
    return meaning[0].lower() + meaning[1:]
