"""Rijkswaterstaat's OphalenWaarnemingen reply: a list of series, each with its own quantity, unit and datum."""

from collections import Counter
from typing import Any

from service.errors import UnreadableError
from service.formats.series.sources.source import SourceTable, agency_error, json_table
from service.formats.tables.grids import MOST_COLUMNS
from service.schemas.base import Document

_USABLE_CODES = ("", "0", "00", "10", "20", "25", "30", "40")
"""Its codes for normal and for interpolated values, by its clients' word. 99 is a gap."""
_NOT_APPLICABLE = ("", "NVT")


def from_rijkswaterstaat(document: Document, most_rows: int) -> SourceTable:
    """A column for each quantity and process, so that a wind's speed and direction meet in one row."""
    if document.get("Succesvol") is False:
        raise agency_error(document.get("Foutmelding", "The reply does not report success."))
    headings: dict[str, int] = {}
    repeats: Counter[tuple[str, str, int]] = Counter()
    rows: dict[tuple[str, str, int], dict[int, Any]] = {}
    for series in _objects(document.get("WaarnemingenLijst")):
        column = 2 * headings.setdefault(_heading(series.get("AquoMetadata")), len(headings))
        place = _text(series, "Locatie", "Code")
        for reading in _objects(series.get("MetingenLijst")):
            time = _text(reading, "Tijdstip")
            # A second value for one time gets a row of its own, so that the worse is used.
            repeats[place, time, column] += 1
            quality = _text(reading, "WaarnemingMetadata", "Kwaliteitswaardecode") or _text(
                reading, "WaarnemingMetadata", "KwaliteitswaardecodeLijst"
            )
            row = rows.setdefault((place, time, repeats[place, time, column]), {})
            row[column] = _at(reading, "Meetwaarde", "Waarde_Numeriek")
            row[column + 1] = "good" if quality in _USABLE_CODES else "bad"
    if not rows:
        raise UnreadableError("Rijkswaterstaat's reply holds no readings.")
    names = [name for heading in headings for name in (heading, "quality")][: MOST_COLUMNS - 2]
    cells = ([time, place, *map(row.get, range(len(names)))] for (place, time, _), row in rows.items())
    return SourceTable(json_table(["Tijdstip", "Locatie", *names], cells, most_rows), agency="Rijkswaterstaat")


def _heading(about: Any) -> str:
    quantity = _text(about, "Grootheid", "Code") or "waarde"
    unit, datum = _text(about, "Eenheid", "Code"), _text(about, "Hoedanigheid", "Code")
    is_above_something = quantity.startswith(("WATHT", "waarde")) and datum not in _NOT_APPLICABLE
    words = (quantity, _text(about, "ProcesType"), f"({unit})" * bool(unit), f"t.o.v. {datum}" * is_above_something)
    return " ".join(filter(None, words))


def _objects(items: Any) -> list[Document]:
    if not isinstance(items, list | None) or not all(isinstance(item, dict) for item in items or ()):
        raise UnreadableError("Rijkswaterstaat's WaarnemingenLijst and MetingenLijst must be lists of objects.")
    return items or []


def _at(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value[0] if isinstance(value, list) and len(value) == 1 else value


def _text(value: Any, *keys: str) -> str:
    found = _at(value, *keys)
    return "" if found is None else str(found)[:80]
