"""Which columns hold the values. Every word of such a column's heading must be understood."""

import re
from typing import NamedTuple

from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.series.columns.fields import fields_of
from service.formats.series.sheet import ONE_READING_A_ROW, SUBJECTS, Column, Sheet
from service.formats.series.wording.datums import datum_called
from service.formats.series.wording.meanings import Meaning, Word, period_among
from service.formats.tables.headings import quoted
from service.sea.series import COLUMNS, WATER_LEVEL

_LEADING = {
    "waves": ("height_m", "wind_sea_height_m", "swell_height_m"),
    **dict.fromkeys(("wind", "current"), ("speed_m_s", "east_m_s")),
}
_NATURE_RANKS = {"verified": 0, "observed": 1, "total": 2, None: 3, "forecast": 4, "astronomical": 6}
_TIDE_RANK = 5
"""A bare "tide" beside a forecast is the astronomical one."""
_ONE_SIDE = re.compile(r"\b(hw|lw|(high|low) (water|tide))\b", re.IGNORECASE)
_PERIOD_RANKS = ("peak", None, "significant", "energy", "mean", "crossing")
_HAVE_A_HEIGHT = {
    *("surf", "breaker", "wake", "wash", "runup", "overtopping", "mast", "masthead", "antenna", "ceiling", "crane"),
    *("wall", "dike", "dyke", "levee", "weir", "gate", "barrier", "ramp", "gangway", "platform", "ship", "vessel"),
}
"""Before "height", these say of what it is. Any other name is taken for a place, with a warning."""
SPARE = "other_"
"""The prefix of the field for a second kind of period, which is used in the rows that lack the best kind."""


class ColumnSet(NamedTuple):
    """The columns of one series in the file, by what each holds. The main column comes first."""

    columns: dict[str, Column]
    nature: str | None

    @property
    def leading(self) -> Column:
        return next(iter(self.columns.values()))


def tracks_of(sheet: Sheet) -> list[ColumnSet]:
    """The best first: measured before forecast, and forecast before astronomical."""
    fields = fields_of(sheet)
    names = _LEADING.get(sheet.kind, COLUMNS[sheet.kind][:1])
    chosen = dict(sheet.chosen)
    if main := chosen.pop("", None):
        chosen[fields[main] if fields.get(main) in names[:2] else names[0]] = main
    fields = {each: field for each, field in fields.items() if field not in chosen and each not in chosen.values()}
    fields |= {each: field for field, each in chosen.items()}
    if name := next((each for each in names if each in chosen), None):
        leaders = [chosen[name]]
    else:
        name, leaders = _leaders(sheet, fields, names)
    tracks = []
    for leader in leaders:
        _check_words(sheet, leader, len(leaders) == 1)
        others = {each: field for each, field in fields.items() if field != name}
        tracks.append(ColumnSet({name: leader} | _companions(sheet, leader, others), leader.meaning.nature))
    return tracks


def _leaders(sheet: Sheet, fields: dict[Column, str], names: tuple[str, ...]) -> tuple[str, list[Column]]:
    filled = {each: field for each, field in fields.items() if each.has_figures}
    filled = filled if set(filled.values()) & set(names) else fields
    name = next((name for name in names if name in filled.values()), None)
    if name is None:
        options = [column for column in sheet.free if column.has_figures] or sheet.columns
        if sheet.kind == WATER_LEVEL and all(_ONE_SIDE.search(each.heading) for each in options):
            raise UnreadableError(
                f"{sheet.listed(options)} hold only high waters or only low waters. {ONE_READING_A_ROW}"
            )
        message = (
            f"No column holds {names[0]}. Give a column that heading, or use --column to choose one of "
            f"{sheet.listed(options)}."
        )
        raise OptionNeededError(message, "column", sheet.name_of(options[0]))
    candidates = [each for each, field in filled.items() if field == name]
    # A column that only has a unit, or is the height of something unknown, ranks below a clearly named one.
    for is_weak in (_is_vague, _is_bare, _is_aloft):
        candidates = [each for each in candidates if not is_weak(each.meaning)] or candidates
    candidates.sort(key=_rank)
    if sheet.kind != WATER_LEVEL:
        named = {_rank(each) for each in candidates if each.meaning.subject}
        candidates = [each for each in candidates if each.meaning.subject or _rank(each) not in named]
    if len({*map(_rank, candidates)}) < len(candidates):
        message = f"Several columns may hold the values. Use --column to choose one of {sheet.listed(candidates)}."
        raise OptionNeededError(message, "column", sheet.name_of(candidates[0]))
    if not any(each.meaning.subject for each in candidates) and (line := sheet.titles.other_subject()):
        raise UnreadableError(
            f'The title "{line}" names something other than {sheet.kind.replace("_", " ")}. If a column does hold '
            f"that quantity, use --column to choose it: {sheet.listed(candidates)}.",
            "column",
        )
    return name, candidates


def _is_vague(meaning: Meaning) -> bool:
    return not (meaning.subject or meaning.nature) and bool(meaning.unknown or meaning.has("role"))


def _is_bare(meaning: Meaning) -> bool:
    return not (meaning.subject or meaning.nature or meaning.aspect or meaning.has("value"))


def _is_aloft(meaning: Meaning) -> bool:
    return meaning.first("aloft") not in (None, "10")


def _rank(column: Column) -> int:
    meaning = column.meaning
    if meaning.nature is None and meaning.has("tide") and not meaning.has("role"):
        return _TIDE_RANK
    return _NATURE_RANKS[meaning.nature]


def _companions(sheet: Sheet, leader: Column, fields: dict[Column, str]) -> dict[str, Column]:
    def preference(column: Column) -> tuple[object, ...]:
        meaning = column.meaning
        period = period_among(meaning.words) if meaning.aspect == "period" else None
        is_elsewhere = meaning.first("aloft") != leader.meaning.first("aloft")
        is_unlike = meaning.nature != leader.meaning.nature
        return bool(meaning.unknown), is_unlike, _PERIOD_RANKS.index(period), is_elsewhere, not meaning.subject

    found: dict[str, Column] = {}
    for column in sorted((each for each in fields if each.labels), key=preference):
        natures = {leader.meaning.nature, column.meaning.nature} - {None, "total"}
        if len(natures) <= 1 and _fills_in_for(column, found.get(fields[column])):
            found.setdefault(SPARE + fields[column], column)
        if column in sheet.chosen.values():
            found[fields[column]] = column
            continue
        if fields[column] in found or (len(natures) > 1 and fields[column] != "surge_m"):
            continue
        if not column.meaning.unknown or (fields[column] == "surge_m" and column.has_figures):
            found[fields[column]] = column
        elif fields[column] == "period_s":
            raise _not_understood(column, column.meaning.unknown)
        else:
            words = quoted(word.text for word in column.meaning.unknown)
            sheet.warn("column_ignored", f'The column "{column.heading}" is not used, as {words} is not understood.')
    return found


def _fills_in_for(column: Column, best: Column | None) -> bool:
    if best is None or column.meaning.aspect != "period" or column.meaning.unknown:
        return False
    has_gaps = len(best.labels) < len(set(best.cells))
    return has_gaps and period_among(column.meaning.words) != period_among(best.meaning.words)


def datum_in(column: Column, gauges_datum: str | None) -> tuple[str | None, list[Word]]:
    """Its datum, which need not be a known one, and the words that remain unknown."""
    meaning = column.meaning
    words = [word for word in meaning.words if word.tags != {}]
    of_the_gauge = datum_called(gauges_datum).split() if gauges_datum else []
    named: list[Word] = []
    for index, word in enumerate(words[1:] if meaning.datum is None else (), 1):
        before, after = words[index - 1], words[min(index + 1, len(words) - 1)]
        is_led = before.has("above") or (before in named and before.in_brackets == word.in_brackets)
        if word.tags is None:
            follows_the_unit = before.has("unit") and before.in_brackets == word.in_brackets and word.text[0].isupper()
            is_initials = word.text.isupper() and len(word.text) > 1 and not column.heading.isupper() and meaning.unit
            is_its_name = follows_the_unit or is_initials or word.text.upper() in of_the_gauge
            is_a_datum = is_its_name or (is_led and (not word.is_number or before in named))
        else:
            is_a_datum = (word.has("spot") or word("role") == "source") and (is_led or after("role") == "datum")
        if is_a_datum:
            named.append(word)
    datum = meaning.datum or " ".join(word.text for word in named).upper() or None
    return datum, [word for word in meaning.unknown if word not in named]


def _check_words(sheet: Sheet, column: Column, is_alone: bool) -> None:
    meaning, gauge = column.meaning, sheet.options.gauge
    if meaning.has("below") and sheet.kind == WATER_LEVEL:
        raise UnreadableError(
            f'The column "{column.heading}" cannot be used. Give the values as heights above their datum.'
        )
    if sheet.kind == WATER_LEVEL and _ONE_SIDE.search(column.heading):
        raise UnreadableError(f'"{column.heading}" holds only high waters or only low waters. {ONE_READING_A_ROW}')
    is_level = sheet.kind == WATER_LEVEL
    unknown = datum_in(column, gauge.datum if gauge else None)[1] if is_level else list(meaning.unknown)
    if column in sheet.chosen.values():
        if unknown or (meaning.subject and meaning.subject not in SUBJECTS[sheet.kind]):
            words = quoted(word.text for word in unknown) or "its quantity"
            sheet.warn(
                "words_not_understood", f'"{column.heading}" is read as you chose, and Keelroom ignores {words}.'
            )
    elif is_level and is_alone and _is_only_a_name(meaning):
        message = f'"{column.heading}" names no quantity. It is read as the water level at that place or sensor.'
        sheet.warn("words_not_understood", message)
    elif unknown and is_alone and _names_a_place(meaning, unknown, is_level):
        place = " ".join(word.text for word in unknown)
        sheet.warn("words_not_understood", f'In "{column.heading}", "{place}" is taken as the name of a place.')
    elif unknown:
        raise _not_understood(column, unknown, f', or choose the column (--column "{sheet.name_of(column)}")')


def _is_only_a_name(meaning: Meaning) -> bool:
    """As in "Dover (m)" or "Radar 2"."""
    if meaning.subject or meaning.aspect or meaning.nature or meaning.has("value"):
        return False
    names = [word for word in meaning.words if not (word.has("unit") or word.has("datum") or word.has("above"))]
    return bool(names) and not any(_may_bear_on_the_values(word, meaning) for word in meaning.unknown)


def _may_bear_on_the_values(word: Word, meaning: Meaning) -> bool:
    """As a unit, a scale or a datum would."""
    is_a_unit = word.in_brackets and not (meaning.unit and word.text.istitle())
    is_odd = re.search(r"(?i)chart|kart|null?$|zero|datum|\d[.,]\d|^(x1|10)0+$|tenths|hundredths", word.text)
    return bool(word.tags is not None or is_a_unit or is_odd)


def _names_a_place(meaning: Meaning, unknown: list[Word], is_level: bool) -> bool:
    """As in "Water level at Dover", where the quantity is beyond doubt without it."""
    if any(word.in_brackets or _may_bear_on_the_values(word, meaning) for word in unknown):
        return False
    first = meaning.words.index(unknown[0])
    is_at = first > 0 and meaning.words[first - 1].text.lower() in ("at", "bij")
    is_capitalised = all(word.text.istitle() or re.search(r"\d", word.text) for word in unknown)
    if is_at:
        return is_capitalised
    if meaning.subject != "level":
        is_of_a_thing = first == 0 and unknown[-1].text.lower() in _HAVE_A_HEIGHT
        is_plain = meaning.unit and not is_of_a_thing if meaning.aspect else first == 0 and meaning.nature
        return is_capitalised and bool(is_plain) and is_level and not meaning.subject
    # A word after the quantity may be its unit or its datum, unless it is plainly a name.
    is_leading = meaning.words[: len(unknown)] == tuple(unknown)
    return is_leading or (is_capitalised and bool(meaning.unit or meaning.has("sure")))


def _not_understood(column: Column, unknown: tuple[Word, ...] | list[Word], otherwise: str = "") -> UnreadableError:
    words = [*dict.fromkeys(word.text for word in unknown)]
    if any(word.is_number and not word.text.isdigit() for word in unknown):
        return UnreadableError(
            f'The heading "{column.heading}" has {quoted(words)}, so its figures are scaled. Give their true unit '
            "with --unit, such as dm or dm/s. Also give --ignore with the scale and the unit that the heading states."
        )
    return OptionNeededError(
        f'In the heading "{column.heading}", {quoted(words)} is not understood. It may be another quantity, or a unit '
        f'or a datum. If it changes nothing, give --ignore "{"|".join(words)}"{otherwise}.',
        "ignore",
        "|".join(words),
    )
