"""The units of length that a label or a title names, in the languages of the usual files."""

import re

_PATTERNS = {
    "us-ft": r"us.?(?:survey)?.?f(?:t|oot|eet)|f(?:t|oot).?us",
    "ft": r"ft|foot|feet|pieds?|pies|p[ée]s|piedi|fu(?:ß|ss)|voet|fot|st[oó]p[ay]?",
    "fathom": r"fathoms?|fms?|brasses?|faden|vadem|brazas?",
    "cm": r"cm|[cz]ent[ií]m[eè]t\w+",
    "dm": r"dm|de[cz][ií]m[eè]t\w+",
    "mm": r"mm|millim[eè]t\w+",
    "m": r"m|m[eè]t(?:er|re|ro)[ns]?|metri",
}
_ANY = re.compile("|".join(rf"(?<![^\W_])({pattern})(?![^\W_])" for pattern in _PATTERNS.values()), re.IGNORECASE)
_A_FIGURE_OR_A_DATE = re.compile(r"(?i)[\d.,]+ ?[a-z]+|\w*[-/.:]?\b(?:yy|yyyy|dd|hh)\b\S*|\bmm[-/.:]\S+")


def lengths_named(text: str) -> set[str]:
    """Not that of a figure, as in "5 m grid", nor the MM of a date's layout."""
    names = list(_PATTERNS)
    return {names[(match.lastindex or 1) - 1] for match in _ANY.finditer(_A_FIGURE_OR_A_DATE.sub(" ", text))}
