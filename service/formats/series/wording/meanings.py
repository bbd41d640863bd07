"""What a heading means, word by word."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from service.formats.series.wording.vocabulary import BEAUFORT, TAGS
from service.formats.units import UNITS

_LONGEST_FROM = {phrase.split()[0]: len(phrase.split()) for phrase in sorted(TAGS, key=lambda each: each.count(" "))}
"""The most words in a phrase that begins with this one."""
_TOKEN = re.compile(r"\d+[.,]\d+|\d+|[^\W\d_][^\W_]*|[+°%()\[\]]")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_LETTERS = str.maketrans({"ł": "l", "Ł": "L", "ø": "o", "Ø": "O", "ß": "ss", "º": "°"})
_NATURES = ("verified", "observed", "total", "forecast", "astronomical")
_SAME_SUBJECT = {
    # Two subjects in one heading, and the one that it is about: "swell wave height", "current wind speed"
    frozenset(pair): pair[0]
    for pair in (
        ("swell", "waves"),
        ("wind_sea", "waves"),
        ("surge", "level"),
        ("surge", "wind"),
        ("wind", "current"),
        ("waves", "current"),
        ("visibility", "current"),
    )
}


class Word(NamedTuple):
    """`tags` is None for a word that is not known."""

    text: str
    tags: dict[str, str] | None
    in_brackets: bool = False

    def has(self, tag: str) -> bool:
        return self.tags is not None and tag in self.tags

    def __call__(self, tag: str) -> str | None:
        return self.tags.get(tag) if self.tags else None

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit()


_END = Word(" ", {})


@lru_cache(maxsize=1024)
def words_of(text: str) -> tuple[Word, ...]:
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text[:400].translate(_LETTERS)))
    plain = re.sub(r"""[(\[] ?(['′’"″]) ?[)\]]""", lambda mark: "(ft)" if mark[1] in "'′’" else "(inch)", plain)
    plain = re.sub(r"(?<=[a-z])['’]s\b", "", plain)
    tokens: list[tuple[str, bool]] = []
    in_brackets = False
    for token in _TOKEN.findall(plain):
        if token in "()[]":
            in_brackets = token in "(["
        else:
            tokens += [(part, in_brackets) for part in _parts(token)]
    words, start = [], 0
    while start < len(tokens):
        for length in range(min(_LONGEST_FROM.get(tokens[start][0].lower(), 1), len(tokens) - start), 0, -1):
            phrase = " ".join(token for token, _ in tokens[start : start + length])
            if phrase.lower() in TAGS:
                break
        words.append(Word(phrase, TAGS.get(phrase.lower()), tokens[start][1]))
        start += length
    return tuple(words)


def _parts(token: str) -> list[str]:
    """Words that were written as one: waterLevel, mCD, windspeed, speed10m."""
    lowered = token.lower()
    if lowered in TAGS or len(token) > 40:
        return [token]
    if len(humps := _HUMP.split(token)) > 1:
        return [part for hump in humps for part in _parts(hump)]
    if (numbered := re.fullmatch(r"(\D+)(\d+)(m?)", token)) and numbered[1].lower() in TAGS:
        return [part for part in numbered.groups() if part]
    for cut in range(1, len(token)):
        first, second = TAGS.get(lowered[:cut]), TAGS.get(lowered[cut:])
        if first is None or second is None:
            continue
        if ("unit" in first and "datum" in second) or 3 <= cut <= len(token) - 3:
            return [token[:cut], token[cut:]]
    return [token]


class Meaning(NamedTuple):
    words: tuple[Word, ...]
    subject: str | None
    aspect: str | None
    nature: str | None
    unit: str | None
    datum: str | None
    unknown: tuple[Word, ...]
    """The words that are not known, or that contradict another."""

    def has(self, tag: str) -> bool:
        return any(word.has(tag) for word in self.words)

    def all(self, tag: str) -> list[str]:
        return list(dict.fromkeys(value for word in self.words if (value := word(tag))))

    def first(self, tag: str) -> str | None:
        return next(iter(self.all(tag)), None)


def period_among(words: Iterable[Word]) -> str | None:
    """A "mean zero-crossing period" is of the second kind."""
    kinds = {kind for word in words if (kind := word("period"))}
    return min(kinds - {"mean"} or kinds, default=None)


def measure_of(unit: str | None) -> str | None:
    return "m/s" if unit == BEAUFORT else UNITS[unit][0] if unit else None


@lru_cache(maxsize=1024)
def meaning_of(text: str) -> Meaning:
    words = _in_context(words_of(text))
    said = Meaning(words, None, None, None, None, None, ())
    unknown = [word for word in words if word.tags is None]
    units, datums = said.all("unit"), said.all("datum")
    if len({UNITS.get(unit) for unit in units}) > 1:
        unknown += [word for word in words if word.has("unit")]
    if len(datums) > 1:
        unknown += [word for word in words if word.has("datum")]
    unit = units[0] if units else None
    aspect = next((each for each in ("gust", "east", "north") if each in said.all("aspect")), said.first("aspect"))
    if aspect in (None, "speed") and (measure_of(unit) == "deg" or (not aspect and said.has("sense") and not datums)):
        aspect = "direction" if measure_of(unit) in (None, "deg") else aspect
    natures = sorted(said.all("nature"), key=_NATURES.index)
    if {"verified", "observed"} & set(natures) and {"forecast", "astronomical"} & set(natures):
        unknown += [word for word in words if word.has("nature")]  # observed less predicted, perhaps
    nature = "astronomical" if natures == ["forecast", "astronomical"] and "astro" in text.lower() else None
    nature = nature or next(iter(natures), None)
    return Meaning(words, _subject(said, aspect, unit), aspect, nature, unit, said.first("datum"), tuple(unknown))


def _subject(said: Meaning, aspect: str | None, unit: str | None) -> str | None:
    subjects = set(said.all("subject"))
    is_moving = aspect in ("speed", "direction", "east", "north") or measure_of(unit) == "m/s"
    if subjects == {"current", "level"} or (subjects == {"level"} and said.has("tide")):
        return "current" if is_moving else "level"
    if len(subjects) > 1:
        return _SAME_SUBJECT.get(frozenset(subjects), "other")
    return next(iter(subjects), None)


def _in_context(words: tuple[Word, ...]) -> tuple[Word, ...]:
    """The few words whose meaning hangs on their neighbours."""
    result = list(words)
    subjects = {word("subject") for word in words}
    is_of_a_flow = bool(subjects & {"wind", "current"}) or any(word("aspect") == "speed" for word in words)
    is_a_direction = any(word("aspect") == "direction" for word in words)
    seconds = ("s", "sec") if is_of_a_flow or is_a_direction else ()
    for index, (word, after) in enumerate(zip(words, (*words[1:], _END), strict=False)):
        lowered = word.text.lower()
        is_a_span = after.text.lower() in ("min", "minute", "minutes", "h", "hour", *seconds)
        if lowered == "tens" and is_a_direction:
            result[index] = word._replace(tags={})
        elif word.is_number and is_a_span and (is_a_direction or not _is_a_scale(words[index : index + 4])):
            # It is the span of a mean, or of a gust.
            result[index : index + 2] = word._replace(tags={}), after._replace(tags={})
        elif lowered.isdigit() and after("unit") == "m" and is_of_a_flow:
            result[index : index + 2] = word._replace(tags={"aloft": word.text}), after._replace(tags={})
        elif _numbers_a_sensor(word, after):
            result[index] = word._replace(tags={})
        elif (
            lowered == "in" and index and (after is _END or after.has("datum") or after.in_brackets < word.in_brackets)
        ):
            result[index] = word._replace(tags={"unit": "inch"})
        elif lowered in ("u", "to", "from") and after.has("datum"):
            result[index] = word._replace(tags={"above": ""})
        elif (
            lowered in ("east", "north")
            and is_of_a_flow
            and (index or after.has("aspect") or after("subject") == "current")
            and not after.has("spot")
        ):
            result[index] = word._replace(tags={"aspect": lowered})
        elif _is_in_a_name(words, index, after):
            result[index] = word._replace(tags=None)
        elif lowered == "pressure":  # beside a level, it is the kind of sensor
            is_a_sensor = "level" in subjects or (after("role") == "source" and measure_of(words[-1]("unit")) == "m")
            result[index] = word._replace(tags={} if is_a_sensor else {"subject": "other"})
        elif lowered == "w" and len(subjects - {None}) > 1:  # the German for level, and the Polish for "in"
            result[index] = word._replace(tags={})
    return tuple(result)


def _is_in_a_name(words: tuple[Word, ...], index: int, after: Word) -> bool:
    """As in Tower Bridge, Lower Dock and Miles Point."""
    text = words[index].text
    if text.lower() == "sill":  # but a sill also has a height, a level and a depth of its own
        others = (word for word in words if word is not words[index] and word("role") != "source")
        return not any(word.has(tag) for word in others for tag in ("aspect", "subject", "above", "role"))
    if text == "Bridge":
        return index > 0 and words[index - 1].tags is None
    return (
        text in ("Upper", "Lower", "Sun", "Miles")
        and after.text.istitle()
        and (after.tags is None or after.has("spot"))
    )


def _is_a_scale(words: tuple[Word, ...]) -> bool:
    """Such as "(10s of knots)"."""
    unit = next((word for word in words[2:] if word.text.lower() != "of"), _END)
    is_round = words[0].text in ("10", "100", "1000") and words[1].text.lower() == "s"
    return is_round and unit.has("unit") and words[0].in_brackets and unit.in_brackets


def _numbers_a_sensor(word: Word, after: Word) -> bool:
    return (
        word.text in "123456789"
        and len(word.text) == 1
        and not word.in_brackets
        and (after.in_brackets or not after.has("unit"))
    )
