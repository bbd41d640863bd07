"""What a file of harmonic constants states: NOAA's `harcon.json`, or a table."""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.documents import looks_like_json, parse_json
from service.formats.tables.choices import NoData, names_in
from service.formats.tables.headings import Heading, plain_words, unit_factor
from service.formats.tables.numbers import NumberReader, is_missing
from service.formats.tables.reader import Table, read_table
from service.formats.tables.zones import fixed_offset_h, zone_in
from service.formats.units import lengths_named
from service.schemas.port.tides import LARGEST_AMPLITUDE_M
from service.schemas.stored.uploads import TableOptions

_HEADINGS = {
    "name": r"(\w+ent )?name|(tidal |harmonic )?constituents?|const|component|symbol|naam|onde",
    "amplitude": r"amplitude|ampl?|h|a",
    "phase": r"(\w+ )?(phase|fase|pha|g)( .*)?",
    "speed": r"(angular )?speed( .*)?",
}
_BY_NUMBER = '--column "name=#1|amplitude=#2|phase=#3"'
_ABOUT_PHASES = r"(?i)\b(?:phase[ns]?|fase[ns]?|(?:time ?|zeit|tijd)zone)\b(?:[^;.]|\.\d)*"


class StatedValue(NamedTuple):
    """One constituent. `place` is where a message points to."""

    place: str
    name: str
    amplitude_m: float
    phase_deg: float
    speed_deg_h: float | None


class ConstantsFile(NamedTuple):
    """`zone_h` is how far east of Greenwich the phases' clock is, if the file says."""

    rows: list[StatedValue]
    zone_h: float | None
    titles: str = ""
    not_greenwich: str | None = None
    """Words that say that the phases are on some other clock, without saying which."""


def read_source(data: bytes, options: TableOptions, dropped: Callable[[str], bool]) -> ConstantsFile:
    if looks_like_json(data, or_a_list=True):
        return _from_noaa(parse_json(data), options.unit, dropped)
    wanted = f"headings for name, amplitude and phase, or an option such as {_BY_NUMBER}"
    table = read_table(
        data, lambda each: bool(_role(each)), wanted, sheet=options.sheet, named=names_in(options.column)
    )
    return _from_table(table.where(options.where), options, dropped)


def metres_per(stated: Any, option: str | None, of_what: str) -> float:
    factors = {unit_factor(str(each), "m") for each in (stated, option) if each}
    if not factors:
        raise OptionNeededError(
            f"The file does not state the unit of its {of_what}. Give it with --unit.", "unit", "mm"
        )
    if len(factors) > 1:
        raise UnreadableError(f"The file's {of_what} are in {str(stated)[:20]}, but --unit says {option}.", "unit")
    if (factor := factors.pop()) is None:
        raise UnreadableError(f"{str(stated or option)[:20]!r} is not a unit of length.", "unit")
    return factor


def number_in(entry: dict[str, Any], key: str, place: str) -> float:
    value = entry.get(key)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e6:
        raise UnreadableError(f"{place}: {key} must be a number.")
    return float(value)


def _from_noaa(document: Any, unit: str | None, dropped: Callable[[str], bool]) -> ConstantsFile:
    entries = document.get("HarmonicConstituents") if isinstance(document, dict) else None
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise UnreadableError("This JSON is not NOAA's harcon.json: it has no list of HarmonicConstituents.")
    factor = metres_per(document.get("units"), unit, "amplitudes")
    phase_key = "phase_GMT" if any("phase_GMT" in each for each in entries) else "phase_local"
    rows = []
    for number, entry in enumerate(entries, 1):
        name = str(entry.get("name", ""))[:20]
        if dropped(name):
            continue
        place = f"Constituent {number} ({name})"
        amplitude_m, phase_deg = number_in(entry, "amplitude", place) * factor, number_in(entry, phase_key, place)
        speed_deg_h = number_in(entry, "speed", place) if "speed" in entry else None
        rows.append(StatedValue(place, name, amplitude_m, phase_deg, speed_deg_h))
    return ConstantsFile(rows, 0.0 if phase_key == "phase_GMT" else None)


def _role(heading: Heading) -> str | None:
    if "#" in heading.text:
        return None
    return next((role for role, pattern in _HEADINGS.items() if re.fullmatch(pattern, heading.name)), None)


def _from_table(table: Table, options: TableOptions, dropped: Callable[[str], bool]) -> ConstantsFile:
    chosen = table.names.chosen(options.column, _HEADINGS, "")
    if (main := chosen.pop("", None)) is not None:
        chosen[_role(table.headings[main]) or "amplitude"] = main
    taken = table.names.ignored(options.ignore) | set(chosen.values())
    columns = {role: chosen[role] if role in chosen else _column(table, role, taken) for role in _HEADINGS}
    name, amplitude, phase, speed = columns.values()
    if name is None or amplitude is None or phase is None:
        absent = " or the ".join(role for role, column in columns.items() if column is None and role != "speed")
        raise UnreadableError(
            f"The table has no column for the {absent}. Name the columns, as in {_BY_NUMBER}.", "column"
        )
    if re.search(r"\brad(ians?)?\b", plain_words(table.headings[phase].text)):
        raise UnreadableError("The phases must be in degrees, not radians.")
    factor = metres_per(table.headings[amplitude].unit or _unit_stated(table), options.unit, "amplitudes")
    numbers = NumberReader(cell for row in table.rows for cell in row.cells)
    rows, no_data = [], NoData(options.no_data)
    for row in table.rows:
        called = str(row(name))[:20]
        if dropped(called):
            continue
        place = f"Line {row.line} ({called})"
        try:
            if overflow := table.faults.get(row.line):
                raise ValueError(overflow.rstrip("."))
            if row(amplitude) in no_data or row(phase) in no_data:
                raise ValueError("the row has no data (--no-data). To leave it out, give --drop")
            amplitude_m = numbers.read(row(amplitude), "m", factor, -LARGEST_AMPLITUDE_M, LARGEST_AMPLITUDE_M)
            phase_deg = 0.0 if is_mean(called) else numbers.read(row(phase), "deg", 1, -360, 360)
            if is_mean(called) and not is_missing(row(phase)) and numbers.read(row(phase), "deg", 1, -360, 360):
                raise ValueError("the mean level has a phase; give its sign with its amplitude instead")
            has_speed = speed is not None and not is_missing(row(speed)) and row(speed) not in no_data
            speed_deg_h = numbers.read(row(speed or 0), "", 1, 0, 200) if has_speed else None
        except ValueError as error:
            raise UnreadableError(f"{place}: {error}.") from None
        rows.append(StatedValue(place, called, amplitude_m, phase_deg, speed_deg_h))
    about_phases = [table.headings[phase].text, *re.findall(_ABOUT_PHASES, table.titles)]
    if epochs := next((text for text in about_phases if re.search(r"(?i)kappa|κ|local epoch", text)), None):
        raise UnreadableError(f'"{epochs}": these are local epochs, which depend on the longitude. Give the phases g.')
    other = (text for text in about_phases if re.search(r"(?i)local|lst|zone\D{0,9}[-+]?0*[1-9]", text))
    return ConstantsFile(rows, _phase_zone_h(about_phases), table.titles, next(other, None))


def _unit_stated(table: Table) -> str | None:
    """By a column of units, or else by a title that speaks of the amplitudes or of units."""
    columns = [
        index
        for index, heading in enumerate(table.headings)
        if re.fullmatch(r"units?|unite|einheit|eenheid", heading.name)
    ]
    texts = [str(row(index)) for row in table.rows for index in columns]
    for subject in (r"amplitudes?n?", r"units?|unités?|einheit|eenheid|heights?"):
        texts = texts or [
            text for text in re.findall(rf"(?i)\b(?:{subject})\b[^;,.]*", table.titles) if lengths_named(text)
        ]
    units = {"ft" if unit == "us-ft" else unit for text in texts for unit in lengths_named(text)}
    if len(units) > 1:
        raise UnreadableError(f"The file gives its amplitudes in {' and in '.join(sorted(units))}. Correct it.")
    return units.pop() if units else None


def is_mean(name: str) -> bool:
    return name.upper() in ("Z0", "ZO", "A0")


def _column(table: Table, role: str, taken: set[int]) -> int | None:
    found = [index for index, heading in enumerate(table.headings) if _role(heading) == role and index not in taken]
    if role == "phase":
        found = [index for index in found if _zone_stated_h(table.headings[index].text) is not None] or found
    if len(found) > 1:
        first, second = (table.headings[index].text for index in found[:2])
        choice = f"{role}={table.names.name_of(found[0])}"
        message = f'Both {first!r} and {second!r} could be the {role}. Choose one, as in --column "{choice}".'
        raise OptionNeededError(message, "column", choice)
    return found[0] if found else None


def _zone_stated_h(text: str) -> float | None:
    """Constants know no summer time. Beside a phase, "west" is a side of Greenwich and no zone."""
    said = zone_in(re.sub(r"(?i)greenwich( mean time)?", "UTC", re.sub(r"\b[Ww]est\b", "", text)))[0]
    return fixed_offset_h(said.zone) if said and said.says == "zone" else None


def _phase_zone_h(about_phases: list[str]) -> float | None:
    """Phases that are called local have no zone but a stated one."""
    zones_h = {zone_h for text in about_phases if (zone_h := _zone_stated_h(text)) is not None}
    if len(zones_h) > 1:
        raise UnreadableError("The heading of the phases and the title state different time zones.")
    is_local = re.search(r"(?i)local|lst", " ".join(about_phases))
    return next((zone_h for zone_h in zones_h if zone_h or not is_local), None)
