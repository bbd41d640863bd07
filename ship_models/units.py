"""Constants, and the units that people mix up."""

GRAVITY_M_S2 = 9.81
HOUR_S = 3600.0
DAY_S = 86_400.0
NAUTICAL_MILE_M = 1852
KNOT_M_S = NAUTICAL_MILE_M / 3600
FOOT_M = 0.3048
SEA_WATER_KG_M3 = 1025.0
FRESH_WATER_KG_M3 = 1000.0

_MISTAKEN_FOR = {
    "m": (("feet", FOOT_M), ("centimetres", 0.01), ("millimetres", 0.001)),
    "t": (("kilograms", 0.001), ("thousands of tonnes", 1000.0)),
    "m²": (("square feet", FOOT_M**2),),
    "m³": (("cubic feet", FOOT_M**3), ("thousands of cubic metres", 1000.0)),
    "kg/m³": (("t/m³ (a specific gravity)", 1000.0),),
    "kW": (("watts", 0.001), ("megawatts", 1000.0)),
    "m/s": (("knots", KNOT_M_S), ("km/h", 1 / 3.6)),
    "": (("per cent", 0.01),),
}


def unit_hint(value: float, unit: str, low: float, high: float) -> str:
    """A sentence on the other unit in which `value` would lie between `low` and `high`, or nothing."""
    for other_unit, factor in _MISTAKEN_FOR.get(unit, ()):
        if low <= value * factor <= high:
            meant = f"{value * factor:.6g} {unit}".strip()
            return f" The value may be in {other_unit}, which would be {meant}."
    return ""
