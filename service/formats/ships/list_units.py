"""The units of a ship list that stand in a title or in a column, and not in the headings."""

import re
from collections.abc import Callable, Iterable

from service.errors import UnreadableError
from service.formats.tables.headings import UNITS, plain_words

_CLAUSES = re.compile(r"[;,](?!\d)|\.\s")
_SPELLINGS = "|".join(sorted((re.escape(unit) for unit in UNITS), key=len, reverse=True))
_UNIT = re.compile(
    rf"(?<!\d )\b(?:(?:in|units?) (?:decimal )?({_SPELLINGS})|(feet|ft|metres|meters|long tons)|(imperial))(?![\w/])"
)
_SPEAKS_OF_UNITS = re.compile(
    r"\b(units?|(dimensions?|measurements?|figures|values|lengths?|draughts?|drafts?)( are| is| given| shown)* in)"
    r" (?!metric|si\b|bold|italics|brackets|red)[a-z]"
)
_SUBJECTS = {
    "draught": r"dra(ugh|f)ts?",
    "loa|lpp": r"lengths?|loa|lbp|lpp",
    "beam": r"beams?|breadths?|widths?",
    "depth": r"depths?",
    "level": r"tides?",
    "wind": r"wind",
}
_FOR_THE_REST = re.compile(r"\b(dimensions?|measurements?|others?|rest|else)\b")


def fields_named(text: str) -> Callable[[str], bool] | None:
    """Which fields these words are about; None if they name none."""
    named = [field for field, words in _SUBJECTS.items() if re.search(rf"\b({words})\b", plain_words(text))]
    return (lambda path: bool(re.search("|".join(named), path))) if named else None


def unit_in_titles(lines: Iterable[str], path: str, measures: str) -> str | None:
    """A clause about this field goes before one about all."""
    own, general = set(), set()
    for line in lines:
        for clause in _CLAUSES.split(line[:400]):
            words, start = plain_words(clause), 0
            if (
                _SPEAKS_OF_UNITS.search(words)
                and not _UNIT.search(words)
                and not re.search(rf"\b({_SPELLINGS})$", words)
            ):
                raise UnreadableError(f'The unit in the title "{line}" is not understood. State it in the headings.')
            for match in _UNIT.finditer(words):
                about, start = words[start : match.start()], match.end()
                unit = match[1] or match[2] or "ft"
                if UNITS[unit][0] != ("m/s" if measures == "kn" else measures) or (
                    unit == "inches" and "feet" in about
                ):
                    continue
                is_about = None if _FOR_THE_REST.search(about) else fields_named(about)
                if is_about is None:
                    general.add(unit)
                elif is_about(path):
                    own.add(unit)
    units = own or general
    if len({UNITS[unit] for unit in units}) > 1:
        raise UnreadableError(
            f"The titles give more than one unit for {path}: {', '.join(sorted(units))}. State it in the heading."
        )
    return next(iter(units), None)
