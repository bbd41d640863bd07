"""How far the mean level stands above a datum: from NOAA's `datums.json`, or from a table's title."""

import re
from typing import Any

from service.errors import UnreadableError
from service.formats.documents import parse_json
from service.formats.tables.headings import unit_factor
from service.formats.tides.sources import metres_per, number_in
from service.formats.units import DEPTH_UNIT_WORDS

_NUMBER = r"[-+]?\d+(?:[.,]\d+)?"
_LISTED = re.compile(rf"(?i)\b({DEPTH_UNIT_WORDS}) above station datum:(.*)")
_MEAN = re.compile(
    rf"\b(?i:mean (?:sea )?level):? ({_NUMBER}) ?({DEPTH_UNIT_WORDS}) "
    r"(?:above )?((?i:chart datum)|[A-Z]{2}[A-Z0-9]*)\b"
)


def noaa_datums_m(data: bytes, unit: str | None) -> dict[str, float]:
    document: Any = parse_json(data)
    entries = document.get("datums") if isinstance(document, dict) else None
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise UnreadableError("The file of --datums is not NOAA's datums.json: it has no list of datums.", "datums")
    factor = metres_per(document.get("units") or unit, None, "datums")
    entries = [*entries, {"name": "LAT", "value": document.get("LAT")}]
    # NOAA lists ranges and intervals among them, which are no levels.
    levels = [each for each in entries if each.get("name") not in ("GT", "MN", "DHQ", "DLQ", "HWI", "LWI")]
    return {
        str(each.get("name")).upper(): number_in(each, "value", f"Datum {str(each.get('name'))[:20]}") * factor
        for each in levels
        if each.get("value") is not None
    }


def titled_datums_m(titles: str) -> dict[str, float]:
    """From `metres above station datum: MSL 1.749, MLLW 1.064`, or from `mean level +0.09 m NAP`."""
    if listed := _LISTED.search(titles):
        pairs = re.findall(rf"\b([A-Z]{{2}}[A-Z0-9]*) ({_NUMBER})", listed[2])
        return {name: _metres(number, listed[1]) for name, number in pairs}
    if mean := _MEAN.search(titles):
        return {mean[3].upper(): 0.0, "MSL": _metres(mean[1], mean[2])}
    return {}


def mean_above_m(datums_m: dict[str, float], datum: str | None) -> tuple[float, str]:
    """And the datum's name, which may be left out where there is only one."""
    others = [name for name in datums_m if name != "MSL"]
    if "MSL" not in datums_m:
        raise UnreadableError("The datums do not give the mean level, MSL. Give it with --mean-m.", "mean_m")
    name = datum.upper() if datum else others[0] if len(others) == 1 else None
    if name is None or name not in datums_m:
        cause = f"There is no datum {datum!r}" if datum else "The mean level needs a datum"
        raise UnreadableError(f"{cause}. Give --datum, one of {', '.join(datums_m)[:200]}; or --mean-m.", "datum")
    return datums_m["MSL"] - datums_m[name], name


def _metres(number: str, unit: str) -> float:
    return float(number.replace(",", ".")) * (unit_factor(unit, "m") or 1.0)
