"""The checks of a sheet of ships, a row each."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from service.cli.output import down, table_lines, up
from service.cli.screens import findings
from service.formats.tables.csv_out import csv_text
from service.schemas.base import Document
from ship_models.answers import IN_THEIR_WORDS

_RESTS_ON_GM = {"total_m": up, "total_high_m": up, "net_ukc_m": down, "net_ukc_low_m": down}
_ROUNDED = _RESTS_ON_GM | {"max_draught_m": down}
_KEYS = ("line", "name", "verdict", *_ROUNDED, "ask_for", "warnings", "error", "doubts")


def sheet_csv(results: Sequence[Document]) -> str:
    keys = _keys_of(results)
    return csv_text(keys, [[_cell(result, key) for key in keys] for result in results])


def sheet_lines(results: Sequence[Document], verbose: bool) -> Iterator[str]:
    """The doubts follow the table in full, since each says what would settle it."""
    keys = [key for key in _keys_of(results) if key != "doubts"]
    yield from table_lines(keys, [[_worded(result, key, verbose) for key in keys] for result in results])
    for result in results:
        yield from (f"Line {result['line']}: {line}" for line in findings.doubt_lines(result.get("doubts", ())))


def _keys_of(results: Sequence[Document]) -> list[str]:
    """Only the columns that any of the ships has."""
    return [key for key in _KEYS if any(result.get(key) if key == "doubts" else key in result for result in results)]


def _lacks_gm(result: Document, key: str) -> bool:
    return key in _RESTS_ON_GM and key in result and findings.needs_her_gm(result["warnings"], result.get("verdict"))


def _cell(result: Document, key: str) -> object:
    if key not in result or _lacks_gm(result, key):
        return ""
    if key == "ask_for":
        return " ".join(each["field"] for each in result[key][:2])
    if key in ("warnings", "doubts"):
        return " ".join(dict.fromkeys(each["code"] for each in result[key]))
    return Decimal(_ROUNDED[key](result[key])) if key in _ROUNDED else result[key]


def _worded(result: Document, key: str, verbose: bool) -> object:
    if _lacks_gm(result, key):
        return findings.GM_IS_NEEDED
    if key == "ask_for":
        return ", ".join(IN_THEIR_WORDS.get(each["field"], each["field"]) for each in result.get(key, ())[:2])
    if key == "warnings" and not verbose:
        codes = dict.fromkeys(each["code"] for each in result.get(key, ()))
        return " ".join(code for code in codes if code not in findings.LESSER_WARNINGS)
    return _cell(result, key)
