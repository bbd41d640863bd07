"""Lists of ships, one to a row, with the conditions of each if the table has them."""

import difflib
import re
from collections.abc import Iterator
from typing import NamedTuple

from service.allowances.heel import HARD_OVER_DEG
from service.allowances.waves import FASTEST_KN
from service.errors import UnreadableError
from service.formats.archives import is_zip
from service.formats.tables.headings import Heading, heading_of, plain_words, unit_factor
from service.formats.tables.numbers import NumberReader, is_missing
from service.formats.tables.grids import Cell, Row
from service.formats.tables.reader import read_table
from service.formats.text import guessed_encoding
from service.schemas.base import Document
from service.schemas.checks import LEVELS_M
from service.schemas.fields import UNPRINTABLE
from ship_models.findings import Notice
from ship_models.vocabulary import REPORTABLE, TERMS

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
    "draught_m": "arrival draught, static draught, draught arrival",
    "draught_fore_m": "fore draught, forward draught, draught fwd, draught forward, fwd draught",
    "draught_aft_m": "aft draught",
    "block_coefficient": "cb",
    "waterplane_coefficient": "cw, cwp",
    "kg_m": "vcg",
    "main_power_kw": "power, engine power",
    "windage_area_m2": "windage",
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
_TYPES = {
    "lng_carrier": r"lng( ?c| carrier| tanker)?",
    "lpg_carrier": r"lpg( carrier| tanker)?|vlgc",
    "tanker": r"((crude|oil|crude oil|products?|oil products?|chemical) )?tanker|vlcc",
    "bulk_carrier": r"bulk( carrier|er)?",
    "container_ship": r"container( ?ship| vessel)?",
    "ro_ro": r"ro[ /]?ro( ship)?",
    "cruise_ship": r"cruise( ship)?",
    "membrane": r"(gtt )?(membrane|mark iii|no ?96)",
    "moss": r"moss( rosenberg)?|spherical",
    "type_c": r"(type ?)?c",
}


class _Column(NamedTuple):
    path: str
    measures: str | None = None
    """None for text."""
    low: float = 0
    high: float = 0


def _columns_by_name() -> dict[str, _Column]:
    columns: dict[str, _Column] = {}
    for name in dict.fromkeys((*REPORTABLE, *_ALIASES)):
        column = _Column(f"ship.{name}", *TERMS[name][:3]) if name in TERMS else _Column(f"ship.{name}")
        columns |= dict.fromkeys(filter(None, (heading_of(name).name, *_ALIASES.get(name, "").split(", "))), column)
    for path, (names, measures, low, high) in _CONDITIONS.items():
        columns |= dict.fromkeys(names.split(", "), _Column(path, measures, low, high))
    return columns


_COLUMNS = _columns_by_name()
_SQUEEZED = {name.replace(" ", ""): column for name, column in _COLUMNS.items()}


def _column_of(heading: Heading) -> _Column | None:
    name = f"{heading.name} {plain_words(heading.remark)}".replace("draft", "draught").replace("molded", "moulded")
    return _SQUEEZED.get(name.replace(" ", ""))


class ShipRow(NamedTuple):
    """A request made of one row, or as much of it as could be read and what was wrong."""

    line: int
    request: Document
    fault: str | None = None


class ShipList:
    def __init__(self, data: bytes, encoding: str | None = None) -> None:
        wanted = "headings such as name, type, capacity_m3 and draught_m"
        self._table = read_table(data, lambda heading: _column_of(heading) is not None, wanted, encoding)
        self.notices = [*self._table.notices]
        if not encoding and not is_zip(data) and (guessed := guessed_encoding(data)):
            message = f"The file is not Unicode, and is read as {guessed}. If names look wrong, give --encoding."
            self.notices.append(Notice("encoding_guessed", message))
        self._columns: dict[int, tuple[_Column, float]] = {}
        for index, heading in enumerate(self._table.headings):
            if column := _column_of(heading):
                if any(column == other for other, _ in self._columns.values()):
                    raise UnreadableError(
                        f"Two columns hold {column.path}; the second is {heading.text!r}. Remove one."
                    )
                self._columns[index] = column, _factor(heading, column)
            elif heading.text:
                self._pass_over(heading)
        numeric = [index for index, (column, _) in self._columns.items() if column.measures is not None]
        self._numbers = NumberReader(row(index) for row in self._table.rows for index in numeric)

    def __len__(self) -> int:
        return len(self._table.lines)

    def __iter__(self) -> Iterator[ShipRow]:
        return (self._read(row) for row in self._table.rows if not re.match(r"#(?!\d)", str(row(0))))

    def _pass_over(self, heading: Heading) -> None:
        """A misspelt particular must not quietly turn into an estimate."""
        name = heading.name.replace("draft", "draught")
        particulars = [known for known, column in _COLUMNS.items() if column.measures is not None]
        cutoff = 0.5 if (heading.unit == "m" and len(name) == 2) or name.startswith("gm") else 0.8
        nearest = [] if name == "air draught" else difflib.get_close_matches(name, particulars, n=2, cutoff=cutoff)
        if nearest:
            fields = " or ".join(dict.fromkeys(_COLUMNS[known].path.removeprefix("ship.") for known in nearest))
            if "draught_m" in fields:
                fields = "draught_m, her deepest on arrival, or max_draught_m, her load line"
            raise UnreadableError(
                f"The heading {heading.text!r} is not known. Did you mean {fields}? If not, rename it."
            )
        self.notices.append(Notice("column_ignored", f"The column {heading.text!r} is not used."))

    def _read(self, row: Row) -> ShipRow:
        request: Document = {"ship": {}}
        faults = [self._table.overflow(row)]
        for index, (column, factor) in self._columns.items():
            if is_missing(cell := row(index)):
                continue
            part, _, key = column.path.rpartition(".")
            try:
                if column.measures is None:
                    value: str | float = _word(key, cell)
                else:
                    value = round(self._numbers.read(cell, column.measures, factor, column.low, column.high), 6)
                (request.setdefault(part, {}) if part else request)[key] = value
            except ValueError as error:
                faults.append(f"{self._table.headings[index].text}: {error}.")
        return ShipRow(row.line, request, " ".join(filter(None, faults)) or None)


def _factor(heading: Heading, column: _Column) -> float:
    """A ship's figures are metric unless the heading says otherwise. Wind is as often in knots, so it must say."""
    if heading.unit is None and column.path == "wind.speed_m_s":
        raise UnreadableError(f"The heading {heading.text!r} needs its unit: (m/s) or (kn).")
    factor = unit_factor(heading.unit, column.measures) if heading.unit and column.measures else 1.0
    if factor is None:
        raise UnreadableError(f"The heading {heading.text!r} has a unit that does not fit; it takes {column.measures}.")
    return factor


def _word(key: str, cell: Cell) -> str:
    text = UNPRINTABLE.sub("", f"{cell:.14g}" if isinstance(cell, float) else str(cell))
    if key in ("imo", "mmsi"):
        return re.sub(r"[.,]0+$|[ ,.']", "", text)
    if key == "name":
        return text
    return next((name for name, pattern in _TYPES.items() if re.fullmatch(pattern, plain_words(text))), text)
