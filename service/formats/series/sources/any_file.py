"""Which format a file of levels or weather is in."""

import re

from service.formats.archives import gunzipped, is_zip
from service.formats.documents import parse_json
from service.formats.other_formats import JSON, format_of
from service.formats.series.sources.day_rows import one_tide_a_row
from service.formats.series.sources.in_json import from_json
from service.formats.series.sources.in_text import from_text
from service.formats.series.sources.source import OPEN_METEO, SourceTable, agency_error, fixed_zone
from service.formats.series.wording.meanings import meaning_of
from service.formats.tables.choices import names_in
from service.formats.tables.grids import Row
from service.formats.tables.headings import Heading
from service.formats.tables.moments import shape_of
from service.formats.tables.reader import CELLS_PER_ROW, Table, read_table
from service.formats.text import decoded
from service.schemas.stored.uploads import SeriesOptions
from service.sea.series import WATER_LEVEL

_ERROR = re.compile(r"(?im)^\W*error\b(?! *(?:value|code|flag)).*|^.*no (?:predictions )?data was found.*")
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*( ?\S{1,4})?")
_YEAR_MONTH_DAY = re.compile(r"(?:^|\|)(19|2[01])\d\d(\.0)?(\|[0-3]?\d(\.0)?){2}\|")


def source_of(kind: str, data: bytes, options: SeriesOptions, most_rows: int) -> SourceTable:
    data = gunzipped(data, 5 * CELLS_PER_ROW * most_rows)
    other = format_of(data)
    if other == JSON:
        return from_json(parse_json(data), kind, most_rows)
    if not is_zip(data) and not other:
        text = decoded(data)
        if source := from_text(text, most_rows):
            return source
        if error := _ERROR.search(text[:500]):
            raise agency_error(error[0])
        del text
    wanted = 'headings for the time and the values, or options such as --time-column "#1" --column "#2"'
    named = names_in(options.column, options.time_column)
    table = read_table(data, _is_known, wanted, is_data=_is_data, sheet=options.sheet, named=named, most_rows=most_rows)
    return _of_its_agency(one_tide_a_row(table) if kind == WATER_LEVEL else table)


def _is_known(heading: Heading) -> bool:
    if not re.search(r"[^\W\d]", heading.text):
        return False
    meaning = meaning_of(heading.text[:48])
    is_about_a_series = any(map(meaning.has, ("time", "role", "value", "aspect", "nature", "subject")))
    return heading.name == "utc" or (is_about_a_series and len(meaning.unknown) < 4)


def _is_data(row: Row) -> bool:
    """A time and a figure, or a time that starts its row. A title such as `From, 2027-01-04` is neither."""
    filled = row.filled[:60]
    shapes = [shape_of(cell) for cell in filled]
    if not any(shapes):
        return bool(_YEAR_MONTH_DAY.search("|".join(map(str, filled[:8]))))
    others = (cell for cell, shape in zip(filled, shapes, strict=True) if not shape)
    has_figure = any(not isinstance(cell, str) or _NUMBER.fullmatch(cell) for cell in others)
    return len(row.cells) > 1 and (has_figure or shapes[0] == "moment" or shapes[:2] == ["date", "clock"])


def _of_its_agency(table: Table) -> SourceTable:
    """Some agencies' CSV files leave unsaid what their format fixes."""
    headings = [heading.text.lower().lstrip("# ") for heading in table.headings]
    if len(table.above) > 1 and "utc_offset_seconds" in table.above[0].cells:
        offset = str(table.above[1](table.above[0].cells.index("utc_offset_seconds")))
        if re.fullmatch(r"-?\d{1,5}(\.0)?", offset):
            return SourceTable(
                table._replace(above=()), fixed_zone(float(offset)), nature="forecast", agency=OPEN_METEO
            )
    if headings == ["date", "valeur", "source"]:
        return SourceTable(table, nature="observed", date_order="dmy", agency="REFMAR")
    if headings[0] == "date time" and ("sigma" in headings or "gust" in headings or "bin" in headings):
        return SourceTable(table, nature="observed", agency="NOAA CO-OPS")
    return SourceTable(table)
