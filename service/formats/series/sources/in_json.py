"""NOAA CO-OPS, Open-Meteo, Keelroom's own series, or any list of records."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

from service.errors import UnreadableError
from service.formats.series.sources.rijkswaterstaat import from_rijkswaterstaat
from service.formats.series.sources.source import OPEN_METEO, SourceTable, agency_error, fixed_zone, json_table
from service.formats.series.wording.vocabulary import CHART_DATUM
from service.formats.tables.grids import MOST_COLUMNS
from service.formats.tables.reader import ROWS_ABOVE_HEADINGS, Table
from service.schemas.base import Document
from service.schemas.replies.port.understood import Nature

_NOAA_NAMES = {"t": "time", "d": "direction", "dr": "compass direction", "g": "gust", "b": "bin", "q": "quality"}
_NOAA_FLAGS_OF_A_SENSOR = 3
"""Visibility, temperatures and pressure have three flags; a level has four, or two."""


def from_json(document: Any, kind: str, most_rows: int) -> SourceTable:
    if isinstance(document, list):
        return SourceTable(_from_records(document, most_rows))
    if not isinstance(document, dict):
        raise UnreadableError("This JSON holds no series.")
    if error := document.get("error") or document.get("errorMsg") or document.get("errors"):
        raise agency_error(error.get("message", error) if isinstance(error, dict) else document.get("reason", error))
    if "Succesvol" in document or "WaarnemingenLijst" in document:
        return from_rijkswaterstaat(document, most_rows)
    if blocks := [block for block in ("minutely_15", "hourly") if isinstance(document.get(block), dict)]:
        return _from_open_meteo(document, blocks[0], most_rows)._replace(unused=blocks[1:])
    lists = dict(islice(_lists_of_records(document), 20))
    key = next((key for key in ("predictions", "data") if key in lists), next(iter(lists), None))
    if key in ("predictions", "data") or (key and len(lists) == 1 and not isinstance(document.get("time"), list)):
        return _from_list(document, key, lists[key], kind, most_rows)._replace(unused=[*lists.keys() - {key}])
    if "time" in document:
        columns = {name: values for name, values in document.items() if name not in ("warnings", "version")}
        table = _from_columns(columns, most_rows)
        return SourceTable(table, datum=CHART_DATUM if "level_m" in document else None)
    raise UnreadableError(
        "This JSON is not in a known agency's format, and is neither a list of records nor {time: [...], ...}."
    )


def _lists_of_records(document: Document, depth: int = 2) -> Iterator[tuple[str, list[Any]]]:
    for key, value in document.items():
        if isinstance(value, list) and (key in ("predictions", "data") or (value and isinstance(value[0], dict))):
            yield from [(key, value)] * (key != "warnings")
        elif isinstance(value, dict) and depth > 1:
            yield from _lists_of_records(value, depth - 1)


def _statements(document: Document, depth: int = 5, about: str = "") -> Iterator[str]:
    """What stands beside the records is read as a table's titles are."""
    for key, value in document.items():
        if isinstance(value, dict) and depth > 1:
            yield from _statements(value, depth - 1, key if key.lower() in ("unit", "units", "datum") else "")
        elif isinstance(value, str | int | float) and (about or key not in ("name", "id", "copyright")):
            yield f"{about}: {value}" if about and key == "name" else f"{about} {key}: {value}".strip()


def _from_list(document: Document, key: str, records: list[Any], kind: str, most_rows: int) -> SourceTable:
    titles = [*islice(_statements(document), ROWS_ABOVE_HEADINGS)]
    first = records[0] if records and isinstance(records[0], dict) else {}
    is_predicted = key == "predictions" or "current_predictions" in document
    if "t" not in first or not first.keys() & {"v", "s"}:
        return SourceTable(
            _from_records(records, most_rows, {}, titles), nature="astronomical" if is_predicted else "unstated"
        )
    names = _NOAA_NAMES | ({"s": "sigma", "v": "level"} if "v" in first else {"s": "speed"})
    if "v" in first and len(str(first.get("f", "")).split(",")) == _NOAA_FLAGS_OF_A_SENSOR:
        names["v"] = "visibility" if kind == "visibility" else "v, of a weather sensor"
    elif kind == "visibility" and not first.keys() & {"f", "q", "s"} and not is_predicted:
        names["v"] = "visibility"
    is_measured = bool(first.keys() & {"f", "q", "s"})
    nature: Nature = "astronomical" if is_predicted else "observed" if is_measured else "unstated"
    return SourceTable(_from_records(records, most_rows, names, titles), nature=nature, agency="NOAA CO-OPS")


def _from_open_meteo(document: Document, block: str, most_rows: int) -> SourceTable:
    units = document.get(f"{block}_units")
    units = units if isinstance(units, dict) else {}
    columns = {f"{name} ({units[name]})" if name in units else name: values for name, values in document[block].items()}
    # Its local times keep one offset throughout, even where the named zone changes its clocks.
    zone = fixed_zone(document.get("utc_offset_seconds"))
    return SourceTable(_from_columns(columns, most_rows), zone, nature="forecast", agency=OPEN_METEO)


def _from_columns(columns: Document, most_rows: int) -> Table:
    for name, values in columns.items():
        if not isinstance(values, list):
            raise UnreadableError(
                f"{name[:80]} must be a list. Options such as the gauge go in the query or on the command line."
            )
    if len({len(values) for values in columns.values()}) > 1:
        raise UnreadableError("The lists of times and values differ in length.")
    return json_table(list(columns), zip(*columns.values(), strict=True), most_rows)


def _flat(record: Document) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        inner = value.items() if isinstance(value, dict) else [("", value)]
        yield from ((f"{key} {name}".strip(), each) for name, each in inner)


def _from_records(
    records: list[Any], most_rows: int, names: dict[str, str] | None = None, titles: list[str] | None = None
) -> Table:
    if not all(isinstance(record, dict) for record in records):
        raise UnreadableError("Each item of the list must be an object.")
    if records and any(isinstance(value, dict) for value in records[0].values()):
        records = [dict(_flat(record)) for record in records[: most_rows + 1]]
    keys = list(dict.fromkeys(key for record in records for key in record))[:MOST_COLUMNS]
    rows = ([record.get(key) for key in keys] for record in records)
    return json_table([(names or {}).get(key, key) for key in keys], rows, most_rows, titles or ())
