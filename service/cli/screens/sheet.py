"""The checks of a sheet of ships, a row each."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from service.cli.output import down, table_lines, up
from service.cli.screens import findings
from service.formats.tables.csv_out import csv_text
from service.formats.verdict_names import VERDICT_NAMES
from service.schemas.base import Document
from ship_models.answers import IN_THEIR_WORDS

_RESTS_ON_GM = {"total_m": up, "total_high_m": up, "net_ukc_m": down, "net_ukc_low_m": down}
_ROUNDED = _RESTS_ON_GM | {"max_draught_m": down}
_KEYS = ("line", "name", "verdict", *_ROUNDED, "ask_for", "warnings", "error", "doubts")
_HEADINGS = {
    "line": "Line",
    "name": "Ship",
    "verdict": "Verdict",
    "total_m": "List reserve Δ7, m",
    "total_high_m": "Worst case, m",
    "net_ukc_m": "Net UKC, m",
    "net_ukc_low_m": "Worst case, m",
    "max_draught_m": "Maximum draught, m",
    "ask_for": "Ask the master for",
    "error": "Error",
}


def sheet_csv(results: Sequence[Document]) -> str:
    keys = _keys_of(results)
    return csv_text(keys, [[_cell(result, key) for key in keys] for result in results])


def sheet_lines(results: Sequence[Document], verbose: bool) -> Iterator[str]:
    """The open questions follow the table in full, and then each warning once, with the lines that it is for."""
    keys = [key for key in _keys_of(results) if key in _HEADINGS]
    rows = [[_worded(result, key) for key in keys] for result in results]
    yield from table_lines([_HEADINGS[key] for key in keys], rows)
    lines_of: dict[str, list[int]] = {}
    for result in results:
        doubts = result.get("doubts", ())
        yield from (f"Line {result['line']}: {line}" for line in findings.doubt_lines(doubts))
        warnings = findings.without_doubts(result.get("warnings", ()), doubts)
        shown = (each for each in warnings if verbose or each["code"] not in findings.LESSER_WARNINGS)
        messages = [each["message"] for each in shown if not findings.counts_as_zero(each)]
        for message in dict.fromkeys([*messages, *findings.zero_lines(warnings)]):
            lines_of.setdefault(message, []).append(result["line"])
    for message, lines in lines_of.items():
        where = f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines))}"
        yield f"Warning ({'every ship' if len(lines) == len(results) > 1 else where}): {message}"


def _keys_of(results: Sequence[Document]) -> list[str]:
    """Only the columns that any of the ships has."""
    return [key for key in _KEYS if any(result.get(key) if key == "doubts" else key in result for result in results)]


def _lacks_gm(result: Document, key: str) -> bool:
    return key in _RESTS_ON_GM and key in result and findings.needs_gm(result["warnings"], result.get("verdict"))


def _cell(result: Document, key: str) -> object:
    if key not in result or _lacks_gm(result, key):
        return ""
    if key == "ask_for":
        return " ".join(each["field"] for each in result[key][:2])
    if key in ("warnings", "doubts"):
        return " ".join(dict.fromkeys(each["code"] for each in result[key]))
    return Decimal(_ROUNDED[key](result[key])) if key in _ROUNDED else result[key]


def _worded(result: Document, key: str) -> object:
    if _lacks_gm(result, key):
        return findings.GM_IS_NEEDED
    if key == "ask_for":
        return ", ".join(IN_THEIR_WORDS.get(each["field"], each["field"]) for each in result.get(key, ())[:2])
    if key == "verdict" and key in result:
        return VERDICT_NAMES[result[key]]
    return _cell(result, key)
