"""Water level, wind, waves, current and visibility from a file.

Every word that bears on the values is understood, or stops the file. Unit, zone and datum are never guessed.
"""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.asking import OptionNeededError, with_all_else
from service.formats.series.columns.choice import tracks_of
from service.formats.series.columns.qualifiers import account_for_the_rest, find_qualifiers, mark_of
from service.formats.series.columns.times import keep_chosen_rows, keep_readings, read_times, time_columns
from service.formats.series.sheet import Column, Sheet
from service.formats.series.sources.any_file import source_of
from service.formats.series.sources.source import OPEN_METEO
from service.formats.series.values.extremes import SHORTEST_HALF_TIDE_S, looks_like_extremes, through_extremes
from service.formats.series.values.tracks import ColumnSetReader, Rows
from service.formats.tables.reader import MOST_ROWS
from service.schemas.replies.port.understood import Fact, Understood
from service.schemas.stored.uploads import SeriesOptions as SeriesOptions
from service.sea.cleaning import cleaned
from service.sea.series import WATER_LEVEL, Series, moment
from ship_models.findings import Notice

_ROWS_OF_A_TRIAL = 5000
_EVENT = re.compile(r"(?i)sun|moon|quarter")


class SeriesFile(NamedTuple):
    series: Series
    """Each time's best value: measured before forecast, and forecast before astronomical."""
    notices: list[Notice]
    understood: Understood
    observed: Series | None = None
    """The rows or the column that the file says are measured."""
    predicted: Series | None = None
    """All other rows, or the best other column."""
    gauge_offset_m: float | None = None
    """The gauge's offset, if that is what was added."""
    indicative: bool = False
    """Whether these are levels that their source calls unfit for navigation."""
    faults: tuple[str, ...] = ()
    """What is wrong with the first lines or values that were left out. Each also has a `line_skipped` notice."""


def read_series(
    kind: str,
    data: bytes,
    options: SeriesOptions,
    most_rows: int = MOST_ROWS,
    progress: Callable[[float], None] | None = None,
    *,
    raw: bool = False,
) -> SeriesFile:
    """`progress` is told the share of the work that is done.

    With `raw`, no row is compared with its neighbours: spikes stay, and a time may come twice.
    """
    report = progress or (lambda _: None)
    report(0)
    source = source_of(kind, data, options, most_rows)
    report(0.4)

    def read_a_sample(trial: SeriesOptions) -> None:
        sheet = Sheet(kind, source, trial)
        sheet.take(range(0, len(sheet.lines), len(sheet.lines) // _ROWS_OF_A_TRIAL + 1))
        _read(sheet, most_rows, lambda _: None, raw)

    try:
        return _read(Sheet(kind, source, options), most_rows, report, raw)
    except OptionNeededError as error:
        raise with_all_else(error, read_a_sample, options) from None


def _read(sheet: Sheet, most_rows: int, report: Callable[[float], None], raw: bool) -> SeriesFile:
    kind = sheet.kind
    if not sheet.lines:
        raise _no_values(sheet)
    when = time_columns(sheet)
    keep_readings(sheet, when)
    choosing = keep_chosen_rows(sheet)
    if not sheet.lines:
        raise _no_values(sheet)
    time_s, zone = read_times(sheet, when, lambda share: report(0.5 + 0.35 * share))
    qualifiers = find_qualifiers(sheet)
    reader = ColumnSetReader(sheet, qualifiers, tracks_of(sheet), time_s)
    parts = [rows for rows in reader.read() if rows.present.any()]
    if not parts:
        raise _no_values(sheet)
    for column in choosing:
        sheet.use(column, "which rows are read")
    account_for_the_rest(sheet, time_s, next(iter(parts[0].columns.values())))
    series, observed, predicted = _Joiner(sheet, time_s, qualifiers.extremes, parts, most_rows, raw).three_ways(parts)
    datum, offset = reader.links[0] if reader.links else (None, None)
    understood = Understood(
        format=f"{sheet.source.table.format} from {sheet.source.agency}"
        if sheet.source.agency
        else sheet.source.table.format,
        columns=sheet.used,
        unused=sheet.unused,
        rows=len(time_s) + len(sheet.lost),
        rows_missing=int((~np.any([rows.present for rows in parts], axis=0)).sum()) + len(sheet.lost),
        zone=zone,
        datum=datum,
        offset=Fact(f"{offset.metres:g} m", offset.origin) if offset else None,
    )
    gauge_offset_m = next((each.metres for _, each in reader.links if each.origin == "gauge"), None)
    is_modelled = sheet.source.agency == OPEN_METEO or any("sea_level_height_msl" in rows.heading for rows in parts)
    report(1)
    notices = [*dict.fromkeys(sheet.notices)]
    indicative = is_modelled and kind == WATER_LEVEL
    return SeriesFile(series, notices, understood, observed, predicted, gauge_offset_m, indicative, tuple(sheet.faults))


def _no_values(sheet: Sheet) -> UnreadableError:
    causes = [notice.message for notice in sheet.notices if notice.code in ("rows_flagged", "filler_skipped")]
    return UnreadableError(" ".join([f"The file holds no value of {sheet.kind.replace('_', ' ')}.", *causes[:2]]))


def _lost_s(sheet: Sheet, time_s: Array, present: NDArray[np.bool_]) -> Array:
    """When the readings without a value were taken, and about when those without a time. A sunrise is no reading."""
    is_lost = ~present
    for column in sheet.free if sheet.kind == WATER_LEVEL and is_lost.any() else ():
        events = {cell for cell in column.labels if _EVENT.search(str(cell))}
        is_lost &= [cell not in events for cell in column.cells]
    return np.append(time_s[is_lost], np.interp(sheet.lost, sheet.positions, time_s))


class _Joiner:
    """One series from several: each time takes its value from the first that has one."""

    def __init__(
        self, sheet: Sheet, time_s: Array, marks: Column | None, parts: list[Rows], most_rows: int, raw: bool
    ) -> None:
        self._sheet, self._time_s, self._most_rows, self._raw = sheet, time_s, most_rows, raw
        self._lost_s = _lost_s(sheet, time_s, np.any([rows.present for rows in parts], axis=0))
        self._is_high = None
        if marks:
            heights = {cell: float(mark_of(cell) == "high") for cell in marks.labels}
            self._is_high = np.array([heights.get(cell, np.nan) for cell in marks.cells])

    def three_ways(self, parts: list[Rows]) -> tuple[Series, Series | None, Series | None]:
        """All of them; those that are measured; the others."""
        taken = self._taken(parts)
        if len(used := [rows.heading for rows, rows_taken in zip(parts, taken, strict=True) if rows_taken.any()]) > 1:
            what = "level" if self._sheet.kind == WATER_LEVEL else "value"
            self._sheet.warn("columns_mixed", f"Each {what} comes from {', else '.join(used)}.")
        observed = [rows for rows in parts if rows.nature == "observed"]
        predicted = [rows for rows in parts if rows.nature != "observed"]
        if (
            len(predicted) > 1
            and predicted[0].nature == "unstated"
            and (predicted[0].present & predicted[1].present).any()
        ):
            self._sheet.warn(
                "column_preferred",
                f'"{predicted[0].heading}" is used in preference to "{predicted[1].heading}". To use the other, give '
                "--column.",
            )
        series = self._joined(parts)
        if not observed or not predicted:
            return series, series if observed else None, None if observed else series
        return series, self._joined(observed), self._joined(predicted)

    def _taken(self, parts: list[Rows]) -> list[NDArray[np.bool_]]:
        taken, covered_s = [], np.empty(0)
        for rows in parts:
            taken.append(rows.present & ~np.isin(self._time_s, covered_s))
            covered_s = np.append(covered_s, self._time_s[taken[-1]])
        return taken

    def _joined(self, parts: list[Rows]) -> Series:
        sheet, taken = self._sheet, self._taken(parts)
        absent = np.full(len(self._time_s), np.nan)
        columns = {
            name: np.concatenate(
                [rows.columns.get(name, absent)[each] for rows, each in zip(parts, taken, strict=True)]
            )
            for name in dict.fromkeys(name for rows in parts for name in rows.columns)
        }
        rows_taken = np.concatenate([np.flatnonzero(each) for each in taken])
        time_s = self._time_s[rows_taken]
        if self._raw:
            series, notices = Series(time_s, columns).take(time_s.argsort(kind="stable")), list[Notice]()
        else:
            series, notices = cleaned(sheet.kind, time_s, columns)
        sheet.notices += notices
        if sheet.kind != WATER_LEVEL:
            return series
        is_high = self._marks(series, rows_taken)
        # A row that is lost, or dropped as a spike, may have been a high or low water.
        lost_s = np.setdiff1d(np.append(self._lost_s, self._time_s[rows_taken]), series.time_s)
        is_broken = np.diff(lost_s.searchsorted(series.time_s)) > 0
        if is_high is None and not looks_like_extremes(series, is_broken):
            return series
        message = "a table of high and low waters. The heights between them are interpolated along a half cosine."
        sheet.warn(
            "half_cosine",
            f"From its times and heights, this seems to be {message}" if is_high is None else f"This is {message}",
        )
        if is_broken.any():
            after = moment(series.time_s[is_broken.argmax()])
            sheet.skip(f"A high or low water is missing after {after}.", "Nothing is filled in there.")
        return through_extremes(series, is_high, is_broken, self._most_rows)

    def _marks(self, series: Series, rows: NDArray[np.intp]) -> Array | None:
        """Whether each is a high water, if all are marked and lie as far apart as tides do."""
        if self._is_high is None or np.isnan(self._is_high[rows]).any():
            return None
        if len(series) > 1 and np.median(np.diff(series.time_s)) < SHORTEST_HALF_TIDE_S:
            return None
        return np.isin(series.time_s, self._time_s[rows][self._is_high[rows] == 1]).astype(float)
