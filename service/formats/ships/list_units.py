"""The units of a ship list that stand in a title or in a column, and not in the headings."""

import re
from collections.abc import Callable, Iterable, Iterator

from service.errors import UnreadableError
from service.formats.tables.headings import plain_words, unit_factor
from service.formats.units import UNITS

_CLAUSES = re.compile(r"[;,](?!\d)|\.\s")
_SPELLINGS = "|".join(sorted((re.escape(unit) for unit in UNITS), key=len, reverse=True))
_UNIT = re.compile(
    rf"(?<!\d )\b(?:(?:in|units?) (?:decimal )?({_SPELLINGS})|(feet|ft|metres|meters|long tons)|(imperial))(?![\w/])"
)
_SPEAKS_OF_UNITS = re.compile(
    r"(^units?|\b(dimensions?|measurements?|figures|values|lengths?|dra(ugh|f)ts?|masse)( are| is| given| shown)* in)"
    r" (?!metric|si\b|bold|italics|brackets|red)[a-z]"
)
_SCALED = re.compile(r"\bin (thousands|hundreds|tenths|1000s?|000s?)\b")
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
    """A statement about this field goes before one about all, and that before one about "lengths"."""
    own, general, of_lengths = set(), set(), set()
    for about, unit in _statements(lines):
        if unit_factor(unit, measures) is None:
            continue
        is_about = None if _FOR_THE_REST.search(about) else fields_named(about)
        if is_about is None:
            general.add(unit)
        elif is_about(path):
            own.add(unit)
        elif "lengths" in about:
            of_lengths.add(unit)
    units = own or general or of_lengths
    if len({UNITS[unit] for unit in units}) > 1:
        found = ", ".join(sorted(units))
        raise UnreadableError(f"The titles give more than one unit for {path}: {found}. State it in the heading.")
    return min(units, default=None)


def _statements(lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each unit, after the words that come before it."""
    for line in lines:
        about = ""
        for clause in _CLAUSES.split(line[:400]):
            words, start = plain_words(clause), 0
            names_one = _UNIT.search(words) or re.search(rf"\b({_SPELLINGS})$", words)
            if _SCALED.search(words) or (_SPEAKS_OF_UNITS.search(words) and not names_one):
                raise UnreadableError(f'The unit in the title "{line}" is not understood. State it in the headings.')
            for match in _UNIT.finditer(words):
                yield f"{about} {words[start : match.start()]}", match[1] or match[2] or "ft"
                about, start = "", match.end()
            about += f" {words}" * (not start and fields_named(words) is not None)  # "LOA, beam and draft in feet"
