"""Which columns hold the time, which rows are readings, and when each was taken."""

import re
from collections.abc import Callable
from datetime import datetime, tzinfo
from itertools import islice

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.asking import OptionNeededError
from service.formats.series.columns.zone import settled_zone, zone_of_heading
from service.formats.series.sheet import MOST_SKIPS_NAMED, ONE_READING_A_ROW, Column, Sheet
from service.formats.series.values.extremes import by_rhythm
from service.formats.series.wording.meanings import meaning_of
from service.formats.tables.choices import parts_of, plain_number
from service.formats.tables.grids import Cell, text_of
from service.formats.tables.headings import plain_words, quoted
from service.formats.tables.moments import Moments, in_zone, moment_text, read_moments, shape_of
from service.formats.tables.reader import ROWS_ABOVE_HEADINGS
from service.formats.tables.time_formats import rewriter
from service.formats.tables.zones import zone_in, zone_named
from service.schemas.replies.port.understood import Fact
from service.sea.series import WATER_LEVEL
from ship_models.units import DAY_S

_PARTS = ("year|yyyy|yy|yr|jahr|jaar|annee", "month|mm|mo|mon|monat|maand|mois", "day|dd|dy|tag|dag|jour")
_CLOCK_PARTS = ("hour|hh|hr|stunde|uur|heure", "minute|min|mm|mn|mi|minuut")
_DATE_NAMES = re.compile(r"\b(date|day|datum|data|waarnemingdatum)\b")
_ENDS_WITH_THE_CLOCK = re.compile(r"[ t][0-9][0-9:.]{2,11}( ?[ap]m)?$")
_DIGIT = re.compile(r"\d")
_EACH_ITS_OWN = Fact("each time's own", "cells")
_ROWS_PER_DOUBTFUL_TIME = 8


def time_columns(sheet: Sheet) -> list[Column]:
    """One with date and time; or a date's and a time's; or those of year, month and day, and then of the time."""
    if parts_of(sheet.options.time_column):
        found = [sheet.columns[sheet.names.index(name, "time_column")] for name in parts_of(sheet.options.time_column)]
    else:
        found = _by_content(sheet) or _in_parts(sheet) or _by_heading(sheet)
    for column in found:
        sheet.use(column, "time")
    return found


def _shape(column: Column) -> str | None:
    sample = [*islice((cell for cell in column.cells if cell != ""), 12)]
    shapes = [shape for cell in sample if (shape := shape_of(cell))]
    if not shapes or len(shapes) * 2 < len(sample):
        return None
    # A spreadsheet shows midnight as a bare date, and a column of dates as midnights.
    is_midnights = len(sample) > 1 and all(re.search(r"[ t]00:00(:00)?$", moment_text([cell])) for cell in sample)
    return "date" if is_midnights else max(set(shapes), key=lambda shape: (shape == "moment", shapes.count(shape)))


def _is_headed_so(column: Column) -> bool:
    return column.meaning.has("time") or plain_words(column.wording) in ("t", "datum", "data", "utc")


def _by_content(sheet: Sheet) -> list[Column]:
    shapes = {each: _shape(each) for each in sheet.free if not each.meaning.has("issue")}
    shapes = {each: shape for each, shape in shapes.items() if _is_headed_so(each) or not each.meaning.has("label")}

    def best(shape: str) -> list[Column]:
        found = [column for column in shapes if shapes[column] == shape]
        return [column for column in found if _is_headed_so(column)] or found

    moments, dates, clocks = best("moment"), best("date"), best("clock")
    # 0600 and 6.00 are times only under such a heading.
    clocks = clocks or [each for each in shapes if not shapes[each] and each.meaning.has("time") and each.has_figures]
    if dates and clocks and not any(map(_is_headed_so, moments)):
        if minutes := [each for each in sheet.free if re.fullmatch(r"minutes?|min", plain_words(each.wording))]:
            raise UnreadableError(
                f"The minutes are in a separate column, {sheet.listed(minutes)}. Name the columns with --time-column, "
                'and give their format with --time-format, such as "%Y-%m-%d %H %M".'
            )
        return [dates[0], _only_one(sheet, clocks)]
    return [_only_one(sheet, moments)] if moments else dates[:1] if not _in_parts(sheet) else []


def _only_one(sheet: Sheet, columns: list[Column]) -> Column:
    """Several are the same times in different zones only if their headings say so."""
    zones = {column: zone_of_heading(column.wording)[0] for column in columns}
    plain = [each for each in columns if not zone_of_heading(each.wording)[1]]
    if len(columns) == 1 or all(each.cells == columns[0].cells for each in columns):
        return columns[0]
    if len(plain) == 1:
        return plain[0]
    if stated := [column for column in plain if (said := zones[column]) and said.says == "zone"]:
        return stated[0]
    if plain and all(map(_is_headed_so, plain)) and len({plain_words(each.wording) for each in plain}) == len(plain):
        return plain[0]
    if sum(each.meaning.aspect == "height" for each in sheet.free) >= len(columns):
        raise UnreadableError(f"There are {len(columns)} columns of times. {ONE_READING_A_ROW}")
    message = f"Several columns may hold the time. Use --time-column to choose one of {sheet.listed(columns)}."
    raise OptionNeededError(message, "time_column", sheet.name_of(columns[0]))


def _in_parts(sheet: Sheet) -> list[Column]:
    found: list[Column] = []
    for names in (*_PARTS, *_CLOCK_PARTS):
        named = (each for each in sheet.free if re.match(rf"({names})\b", plain_words(each.wording)))
        if (column := next((each for each in named if each not in found), None)) is None:
            break
        found.append(column)
    if len(found) == len(_PARTS):
        found += [each for each in sheet.free if _shape(each) == "clock"][:1]
    return found if len(found) > len(_PARTS) else []


def _by_heading(sheet: Sheet) -> list[Column]:
    """Its cells are no times, and the refusal that follows says which."""
    if found := [each for each in sheet.free if _is_headed_so(each) and not each.meaning.has("issue")]:
        return found[:2] if _DATE_NAMES.search(plain_words(found[0].wording)) else found[:1]
    if leads := [each for each in sheet.free if re.search(r"\b(lead|step|horizon)\b", plain_words(each.wording))]:
        raise UnreadableError(
            f"{sheet.listed(leads)} is a forecast horizon, counted from another time. Give each row the time at which "
            "it is valid."
        )
    if issued := [each for each in sheet.free if _shape(each) == "moment"]:
        return [_only_one(sheet, issued)]
    message = f"No column holds the time. Use --time-column to choose one of {sheet.listed(sheet.columns)}."
    raise UnreadableError(message, "time_column")


def keep_readings(sheet: Sheet, when: list[Column]) -> None:
    """A remark has words where the time should be, and a row of readings never has. Remarks count as titles."""
    first, timed = sheet.columns[0].cells, when[-1].cells
    kept: list[int] = []
    remarks, faults = [], {}
    for row, line in enumerate(sheet.lines):
        start = str(first[row])[:1]
        is_timed = _DIGIT.search(str(timed[row])) or _DIGIT.search(str(when[0].cells[row]))
        is_alone = (
            start.isalpha() and len(sheet.columns) > 1 and all(each.cells[row] == "" for each in sheet.columns[1:])
        )
        if start == "#" or not is_timed or is_alone:
            remarks.append(row)
            if start != "#" and any(plain_number(text_of(each.cells[row])) is not None for each in sheet.free):
                sheet.lost.append(sheet.positions[row])
        else:
            if fault := sheet.source.table.faults.get(line):
                faults[len(kept)] = f"Line {line}: {fault}"
            kept.append(row)
    for row in remarks[:MOST_SKIPS_NAMED]:
        sheet.skip(f"Line {sheet.lines[row]} has no time.", "It is skipped.")
    texts = {tuple(text_of(each.cells[row]) for each in sheet.columns if each.cells[row] != ""): row for row in remarks}
    worded = {cells: row for cells, row in texts.items() if re.search(r"[^\W\d]{2}", " ".join(cells))}
    if len(worded) > ROWS_ABOVE_HEADINGS:
        raise UnreadableError(
            f"More than {ROWS_ABOVE_HEADINGS} lines have words and no time, from line {sheet.lines[remarks[0]]} on."
        )
    for cells, row in worded.items():
        if kept and row < kept[-1] and len(cells) > 1 and meaning_of(cells[0]).has("time") and cells[0][0] != "#":
            raise UnreadableError(f"Line {sheet.lines[row]} begins a second table. Upload one at a time.")
    for title in sheet.source.table.above:
        if (
            len(title.filled) > 1
            and shape_of(title.filled[0]) == "moment"
            and re.fullmatch(r"[-\d.,]+", text_of(title.filled[1]))
        ):
            raise UnreadableError(f"Line {title.line} is a reading above the headings. Upload one table at a time.")
    sheet.titles = sheet.titles_with(", ".join(cells) for cells in worded)
    if worded and (stations := sheet.titles.several_stations()):
        raise UnreadableError(f"The file mixes stations or sensors: {quoted(stations)}. Upload one at a time.")
    sheet.take(kept)
    sheet.leave_out(faults)


def keep_chosen_rows(sheet: Sheet) -> list[Column]:
    """Returns the columns that chose them."""
    conditions = sheet.names.conditions(sheet.options.where)
    for index, wanted in conditions:
        sheet.take(sheet.names.rows_with(index, wanted, sheet.columns[index].cells))
    return [sheet.columns[index] for index, _ in conditions]


def read_times(sheet: Sheet, when: list[Column], progress: Callable[[float], None]) -> tuple[Array, Fact]:
    """A row whose time cannot be told is taken out of the sheet."""
    texts = _in_layout(sheet, when, sheet.options.time_format) if sheet.options.time_format else _texts(when)
    if len(when) == 2 and not sheet.options.time_format:
        texts = _with_their_clocks(sheet, when, texts)
    for column in sheet.free:
        words = {text_of(cell).lower() for cell in column.labels[:3]}
        if words and words <= {"am", "pm"}:
            sheet.use(column, "time")
            texts = [f"{text} {text_of(half).lower()}" for text, half in zip(texts, column.cells, strict=True)]
    zones = next((each for each in sheet.free if _holds_zones(each) and not _is_a_period(sheet, each)), None)
    if zones:
        sheet.use(zones, "time zone")
    if zones and len(zones.labels) > 1:
        texts = [_with_zone(text, text_of(zone)) for text, zone in zip(texts, zones.cells, strict=True)]
    order = sheet.options.date_order or _order_in(when[0].wording) or sheet.source.date_order
    moments = read_moments(texts, sheet.lines.__getitem__, order, progress)
    for row in (np.flatnonzero(np.diff(moments.clock_s) < -DAY_S / 2) + 1).tolist() if len(when) == 2 else ():
        if when[0].cells[row] == "":
            raise UnreadableError(f"Line {sheet.lines[row]} seems to begin a new day, and has no date. Add it.")
    if moments.order_assumed and not re.search(r"datum|tijd|zeit|data|czas", when[0].heading.lower()):
        sheet.warn(
            "date_order_assumed", f'"{texts[0]}" is read day-first. If the month is first, give --date-order mdy.'
        )
    kept = sheet.leave_out(moments.faults)
    moments, texts = Moments(moments.clock_s[kept], moments.offset_s[kept], {}), [texts[row] for row in kept]
    if not (bare := np.flatnonzero(np.isnan(moments.offset_s)).tolist()):
        return moments.clock_s - moments.offset_s, _EACH_ITS_OWN
    place = f"Line {sheet.lines[bare[0]]}: {texts[bare[0]][:40]!r}"
    try:
        zone, fact = settled_zone(sheet, when, zones, moments.clock_s, place)
    except OptionNeededError:
        if len(bare) > 1 or len(texts) < 3:
            raise
        kept = sheet.leave_out({bare[0]: f"{place} lacks the time zone that the other rows have."})
        return (moments.clock_s - moments.offset_s)[kept], _EACH_ITS_OWN
    return _in_repeated_hour(sheet, zone, *in_zone(moments, zone, sheet.lines.__getitem__)), fact


def _in_repeated_hour(sheet: Sheet, zone: tzinfo, early_s: Array, late_s: Array) -> Array:
    """A high or low water is placed by the rhythm of the tide. Another row is left out, if the file has many."""
    faults = {}
    for row in np.flatnonzero(early_s != late_s).tolist():
        shown = f"{datetime.fromtimestamp(early_s[row], zone):%Y-%m-%d %H:%M}"
        if sheet.kind == WATER_LEVEL and (time_s := by_rhythm(np.delete(early_s, row), early_s[row], late_s[row])):
            which = "first" if time_s == early_s[row] else "second"
            sheet.warn(
                "zone_unclear",
                f"{shown} occurs twice in {zone}, because the clocks go back. The times of the other tides show that "
                f"it is the {which}.",
            )
            early_s[row] = time_s
            continue
        faults[row] = (
            f"Line {sheet.lines[row]}: {shown} occurs twice in {zone}, because the clocks go back, and the rows do "
            "not show which is meant. Add its UTC offset, or check that the file uses summer time."
        )
    if len(faults) * _ROWS_PER_DOUBTFUL_TIME > len(early_s):
        raise UnreadableError(faults[min(faults)])
    return early_s[sheet.leave_out(faults)]


def _in_layout(sheet: Sheet, when: list[Column], layout: str) -> list[str]:
    """The cells of several columns are joined by spaces. A date that is printed once holds for the rows below it."""
    rewrite, texts, faults = rewriter(layout), [], {}
    first: Cell = ""
    for row, cells in enumerate(zip(*(each.cells for each in when), strict=True)):
        first = first if cells[0] == "" and len(cells) > 1 else cells[0]
        text = " ".join(moment_text([cell]) for cell in (first, *cells[1:]))
        try:
            texts.append(rewrite(text))
        except (ValueError, OverflowError):
            faults[row] = f'Line {sheet.lines[row]}: {text[:40]!r} does not fit the time format "{layout}".'
    sheet.leave_out(faults)
    return texts


def _with_their_clocks(sheet: Sheet, when: list[Column], texts: list[str]) -> list[str]:
    """A date without its time of day is not midnight. With no figure beside it, it only heads its day."""
    blank = {row for row, cell in enumerate(when[1].cells) if cell == ""}
    if not 0 < len(blank) < len(texts):
        return texts
    valued = {row for row in blank for each in sheet.free if plain_number(text_of(each.cells[row])) is not None}
    kept = [row for row in range(len(texts)) if row in valued or row not in blank]
    sheet.take(kept)
    faults = {new: f"Line {sheet.lines[new]} has no time of day." for new, row in enumerate(kept) if row in valued}
    return [texts[kept[row]] for row in sheet.leave_out(faults)]


def _texts(when: list[Column]) -> list[str]:
    if len(when) == 1:
        return [cell.lower() if isinstance(cell, str) else moment_text([cell]) for cell in when[0].cells]
    if len(when) == len(_PARTS):
        message = 'Give the format of these three columns with --time-format, such as "%Y-%m-%d %H %M".'
        raise UnreadableError(message, "time_format")
    if len(when) > 2:
        return [
            _from_parts([moment_text([cell]) for cell in cells])
            for cells in zip(*(each.cells for each in when), strict=True)
        ]
    texts, day = [], when[0].cells[0]
    is_of_hours = bool(re.match(rf"({_CLOCK_PARTS[0]})\b", plain_words(when[1].wording)))
    for date, clock in zip(when[0].cells, when[1].cells, strict=True):
        day = date or day  # a tide table prints each date once
        # A spreadsheet drops the zeros of 0005.
        is_a_count = isinstance(clock, int | float) and 24 < clock <= 2400 and clock == int(clock)
        dated = re.sub(r"[ T]00:00(:00)?$", "", day) if isinstance(day, str) and ":" in day else day
        if is_of_hours and text_of(clock).isdigit() and len(text_of(clock)) < 3:
            clock = f"{text_of(clock)}:00"
        texts.append(moment_text([dated, f"{clock:04.0f}" if is_a_count else clock]))
    return texts


def _from_parts(parts: list[str]) -> str:
    clock = parts[3] if ":" in parts[3] else f"{parts[3]}:{''.join(parts[4:5]).zfill(2)}"
    return f"{parts[0].rjust(3, '0').rjust(4, '2')}-{parts[1]}-{parts[2]} {clock}"


def _holds_zones(column: Column) -> bool:
    if plain_words(column.wording) == "zone":  # of the port, perhaps
        return any(not text.istitle() or zone_in(text)[0] for text in map(text_of, column.labels[:9]))
    if column.meaning.first("role") == "zone" or plain_words(column.wording) == "tz":
        return bool(column.labels)
    is_of_zones = all(
        isinstance(cell, str) and len(cell) > 2 and cell[0].isalpha() and zone_named(cell) for cell in column.labels[:9]
    )
    return (
        bool(column.labels)
        and is_of_zones
        and not column.meaning.has("role")
        and not column.meaning.aspect
        and not column.meaning.subject
    )


def _is_a_period(sheet: Sheet, column: Column) -> bool:
    """Tz is the zero-crossing period too. An offset has a sign or a colon, or stays the same."""
    if column.meaning.aspect != "period" or not any(re.fullmatch(r"[\d.,]+", text_of(each)) for each in column.labels):
        return False
    has_waves = sheet.kind == "waves" or sum(each.meaning.subject == "waves" for each in sheet.columns) > 1
    return len(column.labels) > 2 or (
        has_waves and (len(column.labels) > 1 or "Tz" in column.heading or "." in text_of(column.labels[0]))
    )


def _with_zone(text: str, zone: str) -> str:
    return f"{text} {zone.lower().replace(' ', '')}".strip() if _ENDS_WITH_THE_CLOCK.search(text) else text


def _order_in(heading: str) -> str | None:
    layout = re.search(r"(dd?[-./]mm?|mm?[-./]dd?)[-./](yy|jj)", heading.lower())
    return None if layout is None else "dmy" if layout[0][0] == "d" else "mdy"
