"""What a file's levels are measured from, and what must be added to refer them to chart datum."""

import re

from service.errors import UnreadableError
from service.formats.tables.headings import plain_words
from service.passage.port import Gauge

CHART_DATUM = "chart datum"
_DATUMS = {
    CHART_DATUM: r"chart datum|a?cd",
    "NAP": r"nap|normaal amsterdams peil",
    "MSL": r"msl|mean sea level",
    "MLLW": r"mllw|mean lower low water",
    "LAT": r"lat|lowest astronomical tide",
    "ODN": r"odn|aod|ordnance datum",
    "NAVD88": r"navd ?(88)?",
    "NHN": r"nhn",
    "TAW": r"taw",
}
_REFERRED_TO = r"(?:datum(?: is)?|(?:heights?|levels?|metres|meters|feet|m|cm|ft) (?:are )?(?:above|relative to))"


def datum_named(heading: str, titles: str) -> str | None:
    """A title counts only where it refers the levels to the datum: it may name one for other reasons."""
    # "Chart datum is 2.1 m above ODN" compares two datums, and says nothing of the levels.
    titles = re.sub(r"\d (m|cm|ft|metres|meters|feet)\b", "", plain_words(titles))
    for words, lead in ((plain_words(heading), ""), (titles, f"{_REFERRED_TO} ")):
        if named := [name for name, pattern in _DATUMS.items() if re.search(rf"\b{lead}({pattern})\b", words)]:
            return named[0]
    return None


def offset_to_chart_datum_m(datum: str | None, gauge: Gauge) -> float:
    if datum == CHART_DATUM:
        return 0.0
    if gauge.datum_offset_m is None:
        message = "Nothing links these levels to chart datum. Give datum_offset_m, here or in the port file."
        raise UnreadableError(message, "datum_offset_m")
    if datum and datum != (gauge.datum or "").upper():
        message = f"The file's levels are above {datum}, and the gauge's offset is not marked as for that datum."
        raise UnreadableError(
            f'{message} Give datum_offset_m, or set datum = "{datum}" on the gauge.', "datum_offset_m"
        )
    return gauge.datum_offset_m
