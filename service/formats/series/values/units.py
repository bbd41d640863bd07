"""The unit and the datum of a column of values: from its heading, another column, a title, the option or the gauge."""

from service.errors import UnreadableError
from service.formats.series.columns.choice import datum_in
from service.formats.series.columns.qualifiers import Qualifiers
from service.formats.series.sheet import Column, Sheet
from service.formats.series.wording.datums import datum_called
from service.formats.series.wording.meanings import meaning_of, measure_of
from service.formats.tables.grids import text_of
from service.formats.tables.headings import plain_words, quoted
from service.formats.units import UNITS
from service.schemas.replies.port.understood import Fact
from service.sea.series import WATER_LEVEL

_NO_DATUM = ("nvt", "niet van toepassing")


def unit_named(text: str, measures: str) -> str | None:
    meaning = meaning_of(text)
    return meaning.unit if measure_of(meaning.unit) == measures and not meaning.unknown else None


def column_of_units(column: Column, qualifiers: Qualifiers, measures: str) -> Column | None:
    """The nearest that follows it, of those that could be its own."""
    fitting = [each for each in qualifiers.units if unit_named(text_of(each.labels[0]), measures)]
    fitting = fitting or [
        each for each in qualifiers.units if not meaning_of(text_of(each.labels[0])).unit or len(qualifiers.units) == 1
    ]
    own = [each for each in fitting if each.meaning.subject in (None, column.meaning.subject)]
    return min(own, key=lambda each: (each.index < column.index, abs(each.index - column.index)), default=None)


def unit_of(sheet: Sheet, column: Column, field: str, measures: str, leaders: Fact | None) -> Fact | None:
    """`leaders` is the unit of the column that this one goes with, as a gust does with its wind."""
    meaning, options = column.meaning, sheet.options
    if line := sheet.titles.scaled():
        raise UnreadableError(
            f'The title "{line}" says that the figures are scaled. Convert them to true values, or give --ignore '
            f'"{line}".',
            "ignore",
        )
    stated = Fact(meaning.unit, "heading") if meaning.unit else None
    if measures in ("deg", "s"):
        stated = stated or Fact(measures, "default")
    stated = stated or _from_titles(sheet, measures, field == "gust_m_s")
    if not stated and (usual := meaning.first("usual_unit") or sheet.source.unit):
        stated = Fact(usual, "format")
    unit = stated or leaders or (Fact(options.unit, "option") if options.unit else None)
    if not unit and sheet.kind == WATER_LEVEL and options.gauge and options.gauge.unit:
        unit = Fact(options.gauge.unit, "gauge")
    if unit is None:
        return None
    spelling = unit_named(unit.value, measures)
    if spelling is None or (spelling not in UNITS and sheet.kind != "wind"):
        raise UnreadableError(f'"{column.heading}": {unit.value[:20]!r} is not a unit of {field}.', "unit")
    if stated and measures in ("m", "m/s"):
        note_overruled(sheet, spelling, measures)
    return Fact(spelling, unit.origin)


def note_overruled(sheet: Sheet, spelling: str, measures: str) -> None:
    given = sheet.options.unit
    if given and UNITS.get(unit_named(given, measures) or "", ()) != UNITS.get(spelling, ()):
        sheet.warn("option_overruled", f"The file states its unit, {spelling}, so {given} is not used.")


def _from_titles(sheet: Sheet, measures: str, of_gusts: bool) -> Fact | None:
    said = sheet.titles.units(measures, of_gusts)
    units = {UNITS.get(each.value): each.value for each in said if each.value}
    if len(units) > 1 or any(each.value is None for each in said):
        lines = [*dict.fromkeys(each.line for each in said)]
        raise UnreadableError(
            f"The unit in {quoted(lines)} is not understood. State the unit in the column's heading. Or give the unit "
            f'with --unit, and add --ignore "{lines[-1]}".',
            "ignore",
        )
    return Fact(units.popitem()[1], "title") if units else None


def datum_of(sheet: Sheet, column: Column, qualifiers: Qualifiers) -> Fact | None:
    options = sheet.options
    if line := sheet.titles.downward():
        message = f'Give the values as heights above their datum, or give --ignore "{line}".'
        raise UnreadableError(f'The title "{line}" says that the values are measured downwards. {message}', "ignore")
    named = datum_in(column, options.gauge.datum if options.gauge else None)[0]
    said = [Fact(named, "heading")] if named else []
    for each in qualifiers.datums:
        if plain_words(text := text_of(each.labels[0])) not in _NO_DATUM and (name := datum_called(text)):
            sheet.use(each, "datum")
            said.append(Fact(name, "column"))
    for each in qualifiers.units:
        said += [Fact(datum, "column")] if (datum := meaning_of(text_of(each.labels[0])).datum) else []
    said = said or [Fact(each.value, "title") for each in sheet.titles.datums() if each.value]
    if not said and sheet.source.datum:
        said = [Fact(sheet.source.datum, "format")]
    given = Fact(datum_called(options.datum), "option") if options.datum else None
    if len(names := {each.value for each in said}) > 1 and options.datum_offset_m is None:
        if given and given.value in names:
            return given
        message = "Choose one with --datum, or give --datum-offset-m."
        raise UnreadableError(f"The file names more than one datum: {quoted(sorted(names))}. {message}", "datum")
    if said and given and given.value != said[0].value:
        sheet.warn("option_overruled", f"The file states its datum, {said[0].value}, so {options.datum} is not used.")
    return said[0] if said else given
