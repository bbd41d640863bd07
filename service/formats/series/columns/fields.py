"""Which field of a series each column could hold, by its heading and by those beside it."""

from service.formats.series.columns.quality import is_quality
from service.formats.series.sheet import SUBJECTS, Column, Sheet
from service.formats.series.wording.meanings import Meaning, measure_of
from service.formats.tables.grids import text_of
from service.sea.series import WATER_LEVEL

_SEAS = {"waves": "", "wind_sea": "wind_sea_", "swell": "swell_"}
_FLOWS = ("wind", "current")
_FIELDS = {
    # (subject, aspect): what it holds
    ("level", "height"): "level_m",
    ("surge", "height"): "surge_m",
    ("visibility", "height"): "visibility_m",
    ("wind", "gust"): "gust_m_s",
    ("wind", "direction"): "from_deg",
    ("current", "direction"): "to_deg",
    **{(subject, aspect): f"{aspect}_m_s" for subject in _FLOWS for aspect in ("speed", "east", "north")},
    **{
        (subject, aspect): prefix + name
        for subject, prefix in _SEAS.items()
        for aspect, name in (("height", "height_m"), ("period", "period_s"), ("direction", "from_deg"))
    },
}
_RIVALS = {"level": {*_SEAS}, "wind": {"current"}, "current": {"wind"}}
"""The subjects that a bare "Height" or "Speed" may be about instead."""
_WORST_CASES = (("visibility", "low"), ("current", "high"))
"""The only least and greatest values that may stand for the quantity itself."""


def fields_of(sheet: Sheet) -> dict[Column, str]:
    own = "level" if sheet.kind == WATER_LEVEL else sheet.kind
    wanted = SUBJECTS[sheet.kind] | ({"surge"} if own == "level" else set())
    bare_subject = _subject_of_bare_columns(sheet, own)
    fields = {}
    subjects = {column: _subject(column.meaning, bare_subject) for column in sheet.free}
    for column, subject in subjects.items():
        meaning = column.meaning
        if subject is None and meaning.aspect in ("direction", "period"):
            subject = _of_its_neighbour(column, subjects) or own
        if subject is None or subject not in wanted or _is_about_something_else(subject, meaning):
            continue
        if (
            _is_a_switch(column)
            and not sheet.chosen
            and any(each.has_figures and not _is_a_switch(each) for each in sheet.free)
        ):
            sheet.warn("column_ignored", f'"{column.heading}" holds codes such as 0 and 1, not values. It is not used.')
        elif field := _field(subject, meaning):
            fields[column] = field
    if not fields and (lone := lone_column(sheet)) and not (lone.meaning.subject or lone.meaning.aspect):
        fields[lone] = "level_m"
    return fields


def lone_column(sheet: Sheet) -> Column | None:
    """The only figures in a table of levels. They are often headed by the name of their place or sensor."""
    found = [each for each in sheet.free if each.has_figures and not _is_a_switch(each) and not is_quality(each)]
    if sheet.kind != WATER_LEVEL or len(found) != 1:
        return None
    meaning = found[0].meaning
    is_something_else = meaning.has("label") or meaning.has("time") or set(meaning.all("role")) - {"source"}
    is_named = meaning.unit or not all(word.has("role") for word in meaning.words)
    is_named = is_named or any("." in text_of(cell) for cell in found[0].labels[:9])
    return found[0] if is_named and not is_something_else else None


def _is_a_switch(column: Column) -> bool:
    """Such as `Verified` over ones and zeros."""
    meaning = column.meaning
    if not meaning.nature or meaning.unit or not 0 < len(column.labels) < 4:
        return False
    codes = {*map(text_of, column.labels)}
    return codes <= {"0", "1", *["2"] * (meaning.nature == "verified")} or codes == {"0.0", "1.0"}


def _subject(meaning: Meaning, bare_subject: str) -> str | None:
    if meaning.subject:
        return meaning.subject
    if meaning.aspect in ("direction", "period"):
        return "current" if meaning.first("hint") == "current" else None
    is_of_values = meaning.aspect or meaning.nature or meaning.has("value") or meaning.datum or meaning.unit
    return bare_subject if is_of_values else None


def _of_its_neighbour(column: Column, subjects: dict[Column, str | None]) -> str | None:
    """A bare "Direction" or "Period" belongs to the last column before it that can have one, or else to the next."""
    possible = (*_SEAS, *_FLOWS) if column.meaning.aspect == "direction" else tuple(_SEAS)
    others = [each for each, subject in subjects.items() if subject in possible]
    nearest = min(others, key=lambda each: (each.index > column.index, abs(each.index - column.index)), default=None)
    return subjects[nearest] if nearest else None


def _subject_of_bare_columns(sheet: Sheet, own: str) -> str:
    """A `Height` beside a `Period` is of waves, and a `Speed` beside a `Gust` is of wind."""
    meanings = [column.meaning for column in sheet.free]
    led = {each.subject for each in meanings if each.subject and each.aspect in (None, "height", "speed")}
    hinted = {subject for each in meanings if (subject := each.subject or each.first("hint"))} - led
    rivals = _RIVALS.get(own, set())
    return min(hinted & rivals) if hinted & rivals and own not in hinted and not led & rivals else own


def _is_about_something_else(subject: str, meaning: Meaning) -> bool:
    """Such as a gauge's number, the time of the tide, a depth, or the height of the quay."""
    roles = meaning.all("role")
    if (meaning.has("label") or meaning.has("time")) and not (meaning.aspect or meaning.has("sure")):
        return True
    if meaning.first("true") == "bad":  # the level's error
        return True
    if "place" in roles:
        return subject == "level" or not (meaning.subject or meaning.aspect)
    is_a_bare_height = subject == "level" and meaning.aspect and not (meaning.subject or meaning.nature)
    return bool(is_a_bare_height) and (meaning.has("spot") or "source" in roles)


def _field(subject: str, meaning: Meaning) -> str | None:
    aspect = meaning.aspect or ("speed" if subject in _FLOWS else "height")
    is_greatest = meaning.first("extreme") == "high" or meaning.first("period") == "peak"
    if subject in _SEAS and not meaning.aspect and measure_of(meaning.unit) == "s":
        aspect = "period"
    elif subject == "current" and (meaning.has("signed") or meaning.has("sign")):
        aspect = "speed"
    elif meaning.has("stream") and aspect == "direction":
        return f"{meaning.first('stream')}_deg"
    elif (subject, aspect) == ("wind", "speed") and is_greatest:
        return "gust_m_s"
    if meaning.has("extreme") and aspect != "gust" and (subject, meaning.first("extreme")) not in _WORST_CASES:
        return None
    field = _FIELDS.get((subject, aspect))
    is_second = subject == "swell" and (meaning.has("second") or any(word.text == "2" for word in meaning.words))
    return f"second_{field}" if field and is_second else field
