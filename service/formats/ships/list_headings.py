"""What each column of a ship list holds, told by its heading."""

import difflib
import re
from typing import NamedTuple

from service.allowances.heel import HARD_OVER_DEG
from service.allowances.waves import FASTEST_KN
from service.formats.tables.headings import Heading, heading_of, plain_words
from service.schemas.spot.checks import LEVELS_M
from ship_models.vocabulary import REPORTABLE, TERMS

DRAUGHT = "ship.draught_m"
_DRAUGHT_WORDS = re.compile(r"draft|tiefgang|diepgang|calado|zanurzenie|tirant d eau")
_PRESENT = re.compile(
    r"\b(current|actual|present|arrival|arriving|static|reported|declared|sailing|departure|voyage|today s|todays|today"
    r"|outbound|outward|now|latest|last|live|ais|deepest|aktueller|actuele)\b"
)
_HARMLESS_DRAUGHTS = re.compile(r"\b(air|ballast|light|lightship|tropical|winter|date|time|source|updated|survey)\b")
_ALIASES = {
    "name": "name, ship, vessel, ship name, vessel name",
    "type": "type, ship type, vessel type",
    "containment": "containment, containment system, tank type",
    "imo": "imo, imo number, imo no, imo nr",
    "mmsi": "mmsi, mmsi number",
    "capacity_m3": "cargo capacity, tank capacity, gas capacity, cbm",
    "deadweight_t": "dwt, summer dwt, sdwt, summer deadweight",
    "lightweight_t": "lwt, ldt, lightship",
    "loa_m": "length, length overall, length oa, l o a",
    "lpp_m": "lbp, length between perpendiculars, length bp",
    "beam_m": "breadth, width, breadth moulded, moulded breadth",
    "depth_m": "moulded depth, depth moulded, hull depth",
    "max_draught_m": "maximum draught, summer draught, scantling draught, draught max, draught summer",
    "design_draught_m": "draught design",
    "draught_fore_m": "fore draught, forward draught, draught fwd, draught forward, fwd draught, tf, tfp",
    "draught_aft_m": "aft draught, ta, tap",
    "draught_mid_m": "mid draught, midship draught, midships draught, draught midships, draught amidships",
    "block_coefficient": "cb",
    "waterplane_coefficient": "cw, cwp",
    "kg_m": "vcg",
    "main_power_kw": "power, engine power",
    "windage_area_m2": "windage",
    "responses": "response table",
}
_CONDITIONS = {
    # where it goes in a request: its headings, what it measures, its range
    "speed_kn": ("speed", "kn", 0, FASTEST_KN),
    "wind.speed_m_s": ("wind, wind speed", "m/s", 0, 80),
    "wind.angle_deg": ("wind angle", "deg", -360, 360),
    "turn.rudder_deg": ("rudder, rudder angle", "deg", -HARD_OVER_DEG, HARD_OVER_DEG),
    "site.depth_m": ("water depth, site depth, charted depth, channel depth, fairway depth", "m", -20, 100),
    "site.water_level_m": ("water level, tide, tide height, tide level, height of tide", "m", *LEVELS_M),
}


class ListColumn(NamedTuple):
    path: str
    measures: str | None = None
    """None for text."""
    low: float = 0
    high: float = 0


def _columns_by_name() -> dict[str, ListColumn]:
    columns: dict[str, ListColumn] = {}
    for name in dict.fromkeys((*REPORTABLE, *_ALIASES)):
        column = ListColumn(f"ship.{name}", *TERMS[name][:3]) if name in TERMS else ListColumn(f"ship.{name}")
        columns |= dict.fromkeys(filter(None, (heading_of(name).name, *_ALIASES.get(name, "").split(", "))), column)
    for path, (names, measures, low, high) in _CONDITIONS.items():
        columns |= dict.fromkeys(names.split(", "), ListColumn(path, measures, low, high))
    return columns


_COLUMNS = _columns_by_name()
FIELDS = {column.path.removeprefix("ship."): column for column in _COLUMNS.values()}
_SQUEEZED = {name.replace(" ", ""): column for name, column in _COLUMNS.items()}


def _name(heading: Heading) -> str:
    name = f"{heading.name} {plain_words(heading.remark)}".replace("molded", "moulded")
    return _DRAUGHT_WORDS.sub("draught", name).removesuffix(" in" if heading.unit == "ft" else "").strip()


def is_present_draught(heading: Heading) -> bool:
    """The draught on this voyage, by its own word. A plain "draught" beside it may be the design draught."""
    if _name(heading) == "deepest":
        return True
    rest, found = _PRESENT.subn(" ", re.sub(r"(?<=\w)draught", " draught", _name(heading)))
    return found > 0 and set(rest.split()) - {"on", "at", "max", "maximum"} == {"draught"}


def outranks_a_plain_draught(heading: Heading) -> bool:
    """Any other, such as one from AIS or for the departure, says nothing against a deeper plain one."""
    name = _name(heading)
    is_of_this_arrival = re.search(r"current|actu|aktuell|present|arriv|static|reported|declared|today|\bnow\b", name)
    return bool(is_of_this_arrival) and not re.search(r"departure|sailing|outbound|outward|last|\bais", name)


def is_draught_of_another_call(heading: Heading) -> bool:
    name = re.sub(r"(?<=\w)draught", " draught", _name(heading))
    return "draught" in name and bool(re.search(r"\b(next|previous|prev|prior|former|earlier)\b", name))


def column_of(heading: Heading) -> ListColumn | None:
    return _COLUMNS["draught"] if is_present_draught(heading) else _SQUEEZED.get(_name(heading).replace(" ", ""))


def holds_units(heading: Heading) -> bool:
    return bool(re.search(r"\b(units?|uom)\b", heading.name))


def near_miss(heading: Heading, has_figures: bool) -> str | None:
    """A misspelt particular must not quietly turn into an estimate, nor any draught be passed over."""
    name = _DRAUGHT_WORDS.sub("draught", heading.name)
    if not has_figures or ("draught" in name and _HARMLESS_DRAUGHTS.search(_name(heading).replace("draught", " "))):
        return None
    particulars = [known for known, column in _COLUMNS.items() if column.measures is not None]
    cutoff = 0.5 if (heading.unit == "m" and len(name) == 2) or name.startswith("gm") else 0.8
    # ETA is one letter from Ta, the draught aft, and is no misspelling of it.
    particulars = [known for known in particulars if len(known) > 2 or cutoff == 0.5]
    nearest = difflib.get_close_matches(name, particulars, n=2, cutoff=cutoff)
    fields = " or ".join(dict.fromkeys(_COLUMNS[known].path.removeprefix("ship.") for known in nearest))
    if "draught" in name or "draught" in fields:
        fields = "draught_m, the deepest on arrival, or max_draught_m, the load line"
    return f"The heading {heading.text!r} is not known. Did you mean {fields}?" if fields else None
