"""Reading a series from text, for the tests of the readers."""

import io

from openpyxl import Workbook

from service.formats.series.reader import read_series
from service.schemas.passage.forecasts import series_document
from service.schemas.stored.uploads import SeriesOptions

PLAIN = {"tz": "UTC", "unit": "m", "datum_offset_m": 0}


def read_file(data, kind="water_level", **options):
    return read_series(kind, data.encode() if isinstance(data, str) else data, SeriesOptions(**options))


def read(data, kind="water_level", **options):
    """The series as a document, and the codes of its warnings."""
    file = read_file(data, kind, **options)
    return series_document(file.series), {notice.code for notice in file.notices}


def hourly(head, *rows, day="2027-07-14"):
    """A table whose rows begin with the hours from midnight on."""
    return "\n".join([head, *(f"{day} {hour:02}:00,{row}" for hour, row in enumerate(rows))])


def workbook(*rows):
    book, file = Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()
