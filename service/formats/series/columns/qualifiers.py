"""The columns that qualify the values: unit, datum, quantity, nature, quality, and whose readings they are."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.series.columns.fields import lone_column
from service.formats.series.columns.quality import is_quality
from service.formats.series.sheet import Column, Sheet
from service.formats.series.wording.meanings import Meaning, meaning_of, measure_of
from service.formats.tables.grids import Cell, text_of
from service.formats.tables.headings import plain_words, quoted
from service.sea.series import WATER_LEVEL

_MOST_KINDS = 12
_ADJUSTMENTS = {"correction", "offset", "setdown", "set down"}
_MARKS = {"h": "high", "l": "low", "ll": "low", "highwater": "high", "lowwater": "low"}
_NATURES = {"obs": "observed", "pre": "astronomical", "gauge": "observed"}


class Qualifiers(NamedTuple):
    units: list[Column]
    datums: list[Column]
    quality: list[Column]
    natures: Column | None
    extremes: Column | None


def find_qualifiers(sheet: Sheet) -> Qualifiers:
    """By heading or by content. A column that names the quantity lends its words to the headings that name none."""
    found: dict[str, list[Column]] = {role: [] for role in ("unit", "datum", "quality", "nature", "extremes")}
    for column in sheet.free:
        role = _role(sheet, column)
        if role == "source" and sheet.source.agency == "REFMAR":  # raw or validated, of the one gauge
            continue
        if role in ("source", "parameter") or (role == "datum" and sheet.kind == WATER_LEVEL):
            _refuse_mixture(sheet, column)
        if role in found:
            found[role].append(column)
        elif role == "parameter":
            _lend_words(sheet, column)
    for role, holds in (("nature", "whether a row is measured or forecast"), ("extremes", "high and low waters")):
        for column in found[role][:1]:
            sheet.use(column, holds)
    for column in found["quality"]:
        sheet.use(column, "quality")
    natures, extremes = (next(iter(found[role]), None) for role in ("nature", "extremes"))
    return Qualifiers(found["unit"], found["datum"], found["quality"], natures, extremes)


def _role(sheet: Sheet, column: Column) -> str | None:
    meaning = column.meaning
    if column in sheet.chosen.values():
        return None
    if not column.labels:  # "missing" and "?" are no values, but they are flags
        return "quality" if any(column.cells) and is_quality(column) else None
    roles = meaning.all("role")
    said = [meaning_of(text_of(cell)) for cell in column.labels] if len(column.labels) <= _MOST_KINDS else []
    is_worded = bool(said) and not column.has_figures
    may_be_marks = is_worded and "quality" not in roles and sheet.kind == WATER_LEVEL and len(sheet.columns) > 2
    if may_be_marks and all(map(mark_of, column.labels)):
        return "extremes"
    if is_worded and all(map(nature_of, column.labels)) and not (meaning.subject and "parameter" in roles):
        return "nature"
    if is_quality(column):
        return "quality"
    holds_values = column.has_figures and (meaning.subject or meaning.aspect or meaning.nature or meaning.has("value"))
    if column is lone_column(sheet):
        return None
    if holds_values and not meaning.has("label") and not (meaning.has("role") and meaning.words[-1].has("label")):
        return None
    for role in ("unit", "datum", "parameter", "source"):
        if role in roles and not (role == "datum" and _is_some_reference(column)):
            return role
    return _role_by_content(column, said) if is_worded and not meaning.aspect else None


def _role_by_content(column: Column, said: list[Meaning]) -> str | None:
    """A remark counts only if every row has the same."""
    roles = column.meaning.all("role")
    if "remark" in roles and len(set(column.cells)) > 1:
        return None
    if all(each.unit and not each.unknown for each in said) and column.labels != ["M"]:
        return "unit"
    if all(map(_names_a_datum, said)):
        return "datum"
    return "parameter" if "kind" in roles and all(map(_names_a_quantity, said)) else None


def _names_a_datum(meaning: Meaning) -> bool:
    """Among other words, as in a sensor's `E1-level-mAOD`, only in capitals or written out."""
    words = [word.text for word in meaning.words if word.has("datum")]
    return bool(words) and (len(meaning.words) == 1 or words[0].isupper() or " " in words[0])


def _names_a_quantity(meaning: Meaning) -> bool:
    return meaning.subject is not None and not meaning.has("extreme")


def _is_some_reference(column: Column) -> bool:
    """A `Ref` may number the rows, and a `Datum` may be a date."""
    is_bare = plain_words(column.wording) in ("ref", "reference") or column.meaning.has("label")
    names_a_datum = any(meaning_of(text_of(cell)).datum for cell in column.labels[:_MOST_KINDS])
    return column.has_figures or (
        is_bare and not names_a_datum and "hoedanigheid" not in column.heading.lower() and len(column.labels) > 1
    )


def mark_of(cell: Cell) -> str | None:
    """`high` or `low`, for such as H, LW, HighWater and "1st high tide"."""
    if (text := plain_words(text_of(cell))) in _MARKS:
        return _MARKS[text]
    marks = meaning_of(text_of(cell).rstrip("12")).all("extreme")
    return marks[0] if len(marks) == 1 else None


def nature_of(cell: Cell) -> str | None:
    meaning = meaning_of(text_of(cell))
    return _NATURES.get(plain_words(text_of(cell))) or (None if meaning.unknown else meaning.nature)


def _lend_words(sheet: Sheet, column: Column) -> None:
    sheet.use(column, "the quantity")
    words = sheet.without_ignored(text_of(column.labels[0]))
    for other in sheet.free:
        meaning = other.meaning
        is_bare = not meaning.subject and not meaning.aspect and (meaning.has("value") or meaning.nature)
        if other.has_figures and (is_bare or (meaning.has("tide") and meaning.nature)):
            other.wording = f"{other.wording}; {words}"


def _refuse_mixture(sheet: Sheet, column: Column) -> None:
    labels = {plain_words(text_of(cell)): text_of(cell) for cell in column.labels}
    if len(labels) > 1:
        choices = quoted(f"{sheet.name_of(column)}={label}" for label in labels.values())
        what = "stations or sensors" if "source" in column.meaning.all("role") else "series"
        raise OptionNeededError(
            f'The file mixes {len(labels)} {what}, as its column "{column.heading}" shows. Upload one at a time: use '
            f'--where to choose one of {choices}. If they are all the same, give --ignore "{sheet.name_of(column)}".',
            "where",
            f"{sheet.name_of(column)}={next(iter(labels.values()))}",
        )


def _may_add_to_the_values(sheet: Sheet, column: Column) -> bool:
    """Such as a second swell, a correction to the tide, or a height whose name is not known."""
    meaning = column.meaning
    if not column.has_figures or sheet.kind not in (WATER_LEVEL, "waves") or meaning.aspect in ("period", "direction"):
        return False
    if sheet.kind == "waves":
        is_a_further_one = (
            meaning.subject == "other" or meaning.has("second") or any(w.is_number for w in meaning.words)
        )
        return "swell" in meaning.all("subject") and is_a_further_one
    words = {word.text.lower() for word in meaning.words}
    is_a_height = measure_of(meaning.unit) == "m" and meaning.subject in (None, "level", "wind", "other")
    return is_a_height and bool(meaning.unknown or meaning.subject == "wind" or words & _ADJUSTMENTS)


def account_for_the_rest(sheet: Sheet, time_s: Array, values: Array) -> None:
    """A column that is not known may still say whose readings the rows are: as the values zigzag, or share times."""
    times = time_s.tolist()
    distinct = len(set(times))
    zigzags = bool((np.diff(values)[:-1] * np.diff(values)[1:] < 0).sum() * 2 > len(values) - 2)
    is_dense = np.ptp(time_s) < 3 * 3600 * (len(times) - 1)  # high and low waters take turns too
    for column in sheet.free:
        meaning = column.meaning
        if _may_add_to_the_values(sheet, column):
            sheet.warn(
                "column_ignored",
                f'The column "{column.heading}" is not used. Check that its values need not be added to those that '
                "are used.",
            )
        is_understood = (
            meaning.subject or meaning.aspect or meaning.nature or meaning.has("time") or meaning.has("stream")
        )
        if is_understood or meaning.unit or "remark" in meaning.all("role") or not 1 < len(column.labels) < len(times):
            continue
        if sheet.source.agency or (sheet.kind == "current" and "kind" in meaning.all("role")):
            continue
        splits_times = distinct < len(times) and len(set(zip(times, column.cells, strict=True))) == len(times)
        changes = sum(a != b for a, b in pairwise(column.cells))
        takes_turns = (
            "" not in column.cells and len(column.labels) <= 3 and changes >= len(times) - 1 and is_dense and zigzags
        )
        if (splits_times and len(column.labels) <= len(times) - distinct + 1) or (
            takes_turns and not column.has_figures
        ):
            choices = quoted(f"{sheet.name_of(column)}={text_of(label)}" for label in column.labels)
            raise UnreadableError(
                f'The column "{column.heading}" seems to name several sensors or places. Use --where to choose one of '
                f'{choices}, or give --ignore "{sheet.name_of(column)}".',
                "where",
            )
        if not column.has_figures or (len(column.labels) <= 3 and not meaning.has("role") and len(times) > 6):
            found = quoted(map(text_of, column.labels[:4]))
            sheet.warn(
                "column_ignored", f'The column "{column.heading}" is not understood, and not used. It has {found}.'
            )
