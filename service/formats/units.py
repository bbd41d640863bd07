"""The one table of units, with their spellings in the languages of the usual files."""

import re

from ship_models.units import FOOT_M, KNOT_M_S, NAUTICAL_MILE_M

_SPELLINGS = {
    # (what it measures, in the project's unit; how many of those it is): its name, and then its other spellings
    ("m", 1.0): "m, metre, metres, meter, meters, mtr, mtrs, metern, metros, metri, mètre, mètres",
    ("m", 0.1): "dm, decimetre, decimetres, decimeter, decimeters, dezimeter, décimètres, decimetros, decímetros",
    ("m", 0.01): "cm, centimetre, centimetres, centimeter, centimeters, zentimeter, zentimetern, centimètres, "
    "centimetros, centímetros, centimetri",
    ("m", 0.001): "mm, millimetre, millimetres, millimeter, millimeters, millimetern, millimètres, millimetri",
    ("m", FOOT_M): "ft, feet, foot, fuss, fuß, pied, pieds, voet, pies, pés, piedi, fot, stopy, stóp",
    ("m", 1200 / 3937): "us-ft, us ft, usft, ftus, ft us, foot us, us foot, us feet, us survey ft, us survey foot, "
    "us survey feet",
    ("m", 6 * FOOT_M): "fathom, fathoms, fm, fms, brasse, brasses, faden, vadem, braza, brazas",
    ("m", FOOT_M / 12): "inch, inches",
    ("m", 3 * FOOT_M): "yd, yards",
    ("m", 1000.0): "km, kilometres, kilometers",
    ("m", NAUTICAL_MILE_M): "nm, nmi, nautical miles, nautical mile",
    ("m", 5280 * FOOT_M): "mi, miles, statute miles",
    ("m/s", 1.0): "m/s, m s, mps, ms, ms 1, m s 1, m/sec, metres per second, meters per second, metres/second, "
    "meters/second",
    ("m/s", 0.1): "dm/s",
    ("m/s", 0.01): "cm/s, cm s, cm/sec, cm s 1",
    ("m/s", 0.001): "mm/s",
    ("m/s", FOOT_M): "ft/s, fps, feet per second",
    ("m/s", KNOT_M_S): "kn, kt, kts, knot, knots, knoten, knopen, noeuds, nudos",
    ("m/s", 1 / 3.6): "km/h, km h, kmh, kph, km/hr, kmph",
    ("m/s", 0.44704): "mph, mp/h, miles per hour",
    ("t", 1.0): "t, mt, tonne, tonnes, metric tons",
    ("t", 1.0160469): "lt, long tons",
    ("m³", 1.0): "m3, cbm, cu m",
    ("m²", 1.0): "m2, sqm",
    ("kg/m³", 1.0): "kg/m3, kg m3",
    ("kg/m³", 1000.0): "t/m3, t m3",
    ("kg/h", 1.0): "kg/h, kg h",
    ("kW", 1.0): "kw",
    ("kW", 1000.0): "mw",
    ("s", 1.0): "s, sec, secs, seconds",
    ("deg", 1.0): "deg, °, degt, degree, degrees, degrees true, graad, graden, grad",
}
UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split(", ")}
DEPTH_UNITS_M = {name: UNITS[name][1] for name in ("m", "dm", "cm", "mm", "ft", "us-ft", "fathom")}
_DEPTH_UNIT_OF = {spelling: name for name in DEPTH_UNITS_M for spelling in _SPELLINGS[UNITS[name]].split(", ")}
DEPTH_UNIT_WORDS = "|".join(sorted(_DEPTH_UNIT_OF, key=len, reverse=True))
"""As a pattern."""
_A_FIGURE_OR_A_DATE = re.compile(r"(?i)[\d.,]+ ?[a-z]+|\w*[-/.:]?\b(?:yy|yyyy|dd|hh)\b\S*|\bmm[-/.:]\S+")


def lengths_named(text: str) -> set[str]:
    """The units of depth in a label or a title. Not that of a figure, as in "5 m grid", nor the MM of a date."""
    words = re.sub(r"[\W_]+", " ", _A_FIGURE_OR_A_DATE.sub(" ", text).lower())
    return {_DEPTH_UNIT_OF[spelling] for spelling in re.findall(rf"\b({DEPTH_UNIT_WORDS})\b", words)}
