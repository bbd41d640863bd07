"""The cells of an xlsx workbook."""

import io
import re
from collections.abc import Sequence
from datetime import date, time, timedelta
from typing import TypeAlias

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from service.errors import TooLargeError, UnreadableError
from service.formats.archives import members
from service.formats.units import UNITS
from ship_models.findings import Notice

Grid: TypeAlias = Sequence[Sequence[str | float | date | time | timedelta]]
MOST_SHEETS = 20
_UNCALCULATED = re.compile(rb"""<c r="(\w{1,12})"(?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>""")
_OTHER_UNITS = "|".join(name for name, (measures, size) in UNITS.items() if measures in ("m", "m/s") and size != 1)
_UNIT_IN_A_FORMAT = re.compile(rf'(?i)formatCode="[^"]*[0#][^"]*?(?:&quot;) ?({_OTHER_UNITS})(?![\w/])')


def visible_sheets(data: bytes, most_rows: int, most_cells: int) -> tuple[list[tuple[str, Grid]], list[Notice]]:
    parts = members(data)
    if not any(name.endswith("workbook.xml") for name in parts):
        raise UnreadableError("This archive is not an xlsx workbook. Save the table as xlsx or CSV.")
    notices = []
    for content in parts.values():
        _refuse_sprawl(content, most_rows, most_cells)
        if cell := _UNCALCULATED.search(content):
            message = f"Formulas such as that in {cell[1].decode()} have no stored result, and count as empty."
            notices = [Notice("formula_not_calculated", f"{message} Open the workbook and save it again.")]
    styles = b"".join(content for name, content in parts.items() if name.endswith("styles.xml")).decode(
        errors="replace"
    )
    if shown_unit := _UNIT_IN_A_FORMAT.search(styles):
        message = f'A number format shows "{shown_unit[1]}", which is not read. Give the unit in the heading.'
        notices.append(Notice("words_not_understood", message))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        return [(n, book.get_sheet_by_name(n).to_python(skip_empty_area=False)) for n in shown[:MOST_SHEETS]], notices
    except BaseException as error:  # a panic in the Rust reader is no Exception
        if isinstance(error, KeyboardInterrupt | SystemExit):
            raise
        raise UnreadableError(f"The workbook is damaged: {error}.") from None


def _refuse_sprawl(sheet: bytes, most_rows: int, most_cells: int) -> None:
    """The reader allocates the whole rectangle, so one cell in a far corner would take gigabytes."""
    rows = columns = 0
    for letters, digits in re.findall(rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]+)(\d{1,9})[^>]*(?<!/)>""", sheet):
        rows = max(rows, int(digits))
        columns = max(columns, sum(26**power * (letter % 32) for power, letter in enumerate(letters[:4][::-1])))
        if rows > most_rows or rows * columns > most_cells:
            raise TooLargeError(f"A sheet spans more than {most_rows:,} rows or {most_cells:,} cells.")
