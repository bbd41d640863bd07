"""What the lines round a table state about its figures: their unit, zone, datum and more."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from service.formats.series.wording.meanings import Word, meaning_of, measure_of, period_among, words_of
from service.formats.series.wording.title_zones import zone_in_title
from service.formats.series.wording.vocabulary import GAUGE_ZERO
from service.formats.tables.grids import Row, text_of
from service.formats.tables.moments import moment_text, shape_of
from service.formats.tables.zones import ZoneWords, zone_in

_CLAUSES = re.compile(r"[;|]|,(?!\d)|\.\s| and | - ")
_SCALED = re.compile(r"(?i)\b(scal(e|ing)[ _]factor|multipl(y|ied|ier)|divided?)\b\D{0,20}(?!1(\.0*)?(?![\d.]))\d")
_HORIZONTAL = re.compile(r"horizontal|geodetic|wgs|etrs|nad ?83|ed ?50|osgb|epsg", re.IGNORECASE)
_FRACTION = re.compile(r"tenths?|hundredths?|thousandths?")
_NO_UNITS = ("metric", "si", "bold", "italics", "brackets", "red", "blue", "green", "grey", "order")
_FILLER = re.compile(r"(?:missing|fill|no ?data|null|invalid|absent)[a-z _]*[:= ]+(-?\d[\d.]*)", re.IGNORECASE)
_LEGEND = re.compile(r"\b(\w{1,3}) ?[=:] ?([^\W\d][^,;=:\d]*)")


class TitleStatement(NamedTuple):
    """A statement and its line. The value is None where the line speaks of the matter but is not understood."""

    value: str | None
    line: str


def title_lines(rows: Sequence[Row]) -> Iterator[str]:
    """A row of keys above a row of their values gives a line for each pair."""
    index = 0
    while index < len(rows):
        keys, below = rows[index], rows[index + 1] if index + 1 < len(rows) else None
        texts = [text_of(cell) for cell in keys.filled]
        is_keys = not re.search(r"\d", "".join(texts)) and any(map(_is_key, texts[1:]))
        if below and is_keys and len(below.filled) == len(texts) and (len(texts) > 2 or not zone_in(texts[1])[0]):
            yield from (f"{key}: {text_of(value)}" for key, value in zip(texts, below.filled, strict=True))
            index += 1
        else:
            yield (": " if len(texts) == 2 and _is_key(texts[0]) else ", ").join(texts)
        index += 1


def _is_key(text: str) -> bool:
    words = words_of(text)
    is_plain = not any(word.has("datum") or word.has("unit") for word in words) and ":" not in text.rstrip(":")
    return is_plain and len(words) <= 3 and any(word.has("role") or word.has("time") for word in words)


class Titles:
    def __init__(self, lines: Iterable[str], subjects: frozenset[str]) -> None:
        """`subjects` are those of the series: a clause about something else does not count."""
        self.lines = [text for line in dict.fromkeys(lines) if (text := line[:400].strip("#%*- \t"))]
        self._subjects = subjects

    @cached_property
    def _clauses(self) -> list[tuple[str, tuple[Word, ...]]]:
        found = []
        for line in self.lines:
            for clause in _CLAUSES.split(line):
                subjects = set(meaning_of(clause).all("subject"))
                if not subjects or subjects & self._subjects or not self._is_about_another(clause):
                    found.append((line, words_of(clause)))
        return found

    @staticmethod
    def _is_about_another(clause: str) -> bool:
        """Such as "wave heights in feet", but not "Bridge Pier: heights in feet"."""
        said = takewhile(lambda word: not word.has("above"), words_of(clause.rpartition(":")[2]))
        return any(word.has("subject") for word in said) or meaning_of(clause).has("role")

    def units(self, measures: str, of_gusts: bool) -> list[TitleStatement]:
        """Gusts may have a unit of their own."""
        said: dict[bool, list[TitleStatement]] = {True: [], False: []}
        for line, words in self._clauses:
            is_of_gusts = any(word("aspect") == "gust" for word in words)
            said[is_of_gusts] += [TitleStatement(unit or None, line) for unit in _units(words, measures)]
        return said[of_gusts] or said[not of_gusts]

    def scaled(self) -> str | None:
        """A line that says that the figures must be multiplied or divided."""
        return next((line for line in self.lines if _SCALED.search(line)), None)

    def datums(self) -> list[TitleStatement]:
        clauses = [(line, words) for line, words in self._clauses if not _HORIZONTAL.search(_joined(words))]
        return [TitleStatement(datum, line) for line, words in clauses if (datum := _datum(line, words))]

    def downward(self) -> str | None:
        """A line that says that the values count down from something."""
        for line, words in self._clauses:
            for index, word in enumerate(words[1:], 1):
                before = words[index - 1]
                is_of_values = before.has("unit") or before("sign") == "1" or _is_of_values([before])
                if word.has("below") and is_of_values and not any(each.is_number for each in words):
                    return line
        return None

    def zones(self) -> list[ZoneWords]:
        return [said._replace(text=line) for line in self.lines if (said := zone_in_title(line))]

    def nature(self) -> str | None:
        natures = {word("nature") for _, words in self._clauses for word in words} - {None}
        natures = {"observed" if nature == "verified" else nature for nature in natures}
        is_a_label = any(re.search(r"(?i)\b(measured|recorded) (in|to|relative)\b", line) for line in self.lines)
        return natures.pop() if len(natures) == 1 and not is_a_label else None

    def other_subject(self) -> str | None:
        """A line that names another quantity, where none names that of the series."""
        named = {}
        for line in self.lines:
            for clause in _CLAUSES.split(line):
                meaning = meaning_of(clause)
                if meaning.subject in self._subjects:
                    return None
                is_plain = meaning.subject not in ("other", "current", "level") or meaning.has("sure") or meaning.aspect
                if meaning.subject and is_plain and meaning.words[0]("role") not in ("source", "place"):
                    named[line] = meaning.subject
        return next(iter(named), None)

    def sense(self) -> str | None:
        """Whether the directions are those from which, or to which."""
        lines = [words for _, words in self._clauses if any(word("aspect") == "direction" for word in words)]
        senses = {word("sense") for words in lines for word in words if word.text.lower() != "to"} - {None}
        return senses.pop() if len(senses) == 1 else None

    def period(self) -> str | None:
        """Which kind of wave period is meant."""
        lines = [words for _, words in self._clauses if any(word("aspect") == "period" for word in words)]
        return period_among(word for words in lines for word in words)

    def several_stations(self) -> list[str]:
        """The lines, if two such as `Station: North` have one key."""
        by_key: dict[str, list[str]] = {}
        for line in self.lines:
            key = re.split("[:,=]", line)[0]
            if key != line and meaning_of(key).first("role") == "source":
                by_key.setdefault(key.lower(), []).append(line)
        return next((lines for lines in by_key.values() if len(lines) > 1), [])

    def strange(self) -> list[str]:
        """The lines in which no word is known: a place's name, or another language."""
        worded = (line for line in self.lines if not re.fullmatch(r"(?i)sheet ?\d*|[\W\d]*", line))
        return [line for line in worded if not any(word.tags for word in words_of(line)) and not zone_in_title(line)]

    def fillers(self) -> set[str]:
        return {match[1].rstrip(".") for line in self.lines for match in _FILLER.finditer(line)}

    @cached_property
    def legend(self) -> dict[str, str]:
        """The words for codes, from such as `1 = good, 2 = bad`."""
        return {code.lower(): words.strip() for line in self.lines for code, words in _LEGEND.findall(line)}


def _joined(words: Iterable[Word]) -> str:
    return " ".join(word.text for word in words)


def _is_of_values(words: Iterable[Word]) -> bool:
    return any(word.has(tag) for word in words for tag in ("value", "aspect", "subject", "nature"))


def _units(words: tuple[Word, ...], measures: str) -> Iterator[str]:
    """'' for a unit that is spoken of and not known."""
    has_key = any(word("role") == "unit" for word in words[:3])
    lowered = [word.text.lower() for word in words]
    if has_key and {"english", "imperial"} & set(lowered):
        yield from ["ft"] * (measures == "m")
        return
    is_scaled = any(_FRACTION.fullmatch(text) for text in lowered)
    for index, word in enumerate(words):
        leads = words[max(index - 3, 0) : index]
        is_led = bool(leads) and (lowered[index - 1] in ("in", "en", "w") or leads[-1]("role") == "unit")
        if word.has("unit") and measure_of(word("unit")) == measures:
            if leads and leads[-1].is_number and word.in_brackets == leads[-1].in_brackets:
                # "In 0.1 m" is a unit, and "5 m above the quay" is a distance.
                yield from [""] * any(each.text.lower() == "in" or each("role") == "unit" for each in leads[-2:])
            elif is_led or has_key or word.in_brackets or _is_plainly_a_unit(word, words):
                yield "" if is_scaled else word("unit") or ""
        elif is_led and word.tags is None and not word.is_number and not any(each.has("unit") for each in words):
            is_a_noun = word.text.islower() or leads[0].has("value")  # "Werte in Ellen", but not "Levels in Rotterdam"
            ends_it = index + 1 == len(words) or words[index + 1].has("above")
            if lowered[index] not in _NO_UNITS and (has_key or (_is_of_values(leads) and is_a_noun and ends_it)):
                yield ""


def _is_plainly_a_unit(word: Word, words: tuple[Word, ...]) -> bool:
    """Not the MM of a date's layout, nor the first word of Miles Point."""
    is_in_a_name = word.text.istitle() and word is not words[-1] and not words[words.index(word) + 1].has("above")
    if is_in_a_name or re.search(r"(?i)\b(yy|yyyy|hh|dd)\b", _joined(words)):
        return False
    is_alone = len(words) == 1 and len(word.text) > 1
    return is_alone or _is_of_values(words) or any(each.has("datum") for each in words) or word("unit") == "feet"


def _datum(line: str, words: tuple[Word, ...]) -> str | None:
    """Only where the levels are referred to it: "chart datum is 2.1 m above ODN" compares two datums."""
    figure = next((index for index, word in enumerate(words) if word.is_number), len(words))
    for index, word in enumerate(words[:figure]):
        is_of_levels = _is_of_values(words[:index]) or any(
            each.has("unit") or each.text == "data" for each in words[:index]
        )
        rest = [each for each in words[index + 1 : figure] if each.tags != {} and not each.has("label")]
        known = next((each("datum") for each in rest if each.has("datum")), None)
        is_key = word("role") == "datum" and (known or word.text.lower() not in ("ref", "reference"))
        if is_key or (word.has("above") and word.text != "+" and (is_of_levels or not index)):
            strange = [each for each in rest if _could_name_a_datum(each)]
            strange = [each for each in strange if each.text.lower() not in ("information", "info")]
            if known or (strange and not (is_key and _is_a_date(line))):
                return known or _joined(strange).upper()
            if (
                is_key
                and index + 1 == figure < len(words)
                and words[figure + 1 :][:1]
                and words[figure + 1].has("unit")
            ):
                return GAUGE_ZERO  # a level of its own, such as "Datum: 2.5 m below ODN"
        elif word.has("datum") and _is_that_of_the_levels(words, index, figure, is_of_levels):
            return word("datum")
    return None


def _could_name_a_datum(word: Word) -> bool:
    return word.tags is None or word.has("spot") or word("role") == "source" or word("subject") == "other"


def _is_that_of_the_levels(words: tuple[Word, ...], index: int, figure: int, is_of_levels: bool) -> bool:
    """A datum with no introducing word, as in "Tide heights (m CD)", but not "MHWS 5.2 m"."""
    word = words[index]
    is_an_ordinary_word = word.text.lower() in ("lat", "hat", "od", "pn") and not word.text.isupper()
    is_compared = figure < len(words) and (figure == index + 1 or any(each.has("unit") for each in words[figure:][:2]))
    is_compared = is_compared and not any(each.in_brackets for each in words[index : figure + 1])
    return not is_an_ordinary_word and not is_compared and (is_of_levels or len(words) == figure < 4)


def _is_a_date(line: str) -> bool:
    """Datum is the German and Dutch for date."""
    return any(shape_of(moment_text([part])) for part in re.findall(r"\d[\d./-]+\d", line))
