"""The peak period of a wave train in each row, from whichever periods a file has."""

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.formats.series.columns.choice import SPARE, ColumnSet
from service.formats.series.sheet import Column, Sheet
from service.formats.series.sources.source import OPEN_METEO
from service.formats.series.values.cells import range_of
from service.formats.series.wording.meanings import period_among
from ship_models.units import HOUR_S

PEAK_PER_PERIOD = {"significant": 1.05, "energy": 1.11, "mean": 1.2, "crossing": 1.29}
"""In a JONSWAP sea with a peak enhancement of 3.3."""
_LONGEST_LAPSE_S = HOUR_S
"""A column that stops no earlier than this before the file's end has missed a value, and has not ended."""


def peak_periods_s(sheet: Sheet, track: ColumnSet, values: dict[str, Array], field: str, time_s: Array) -> Array:
    """NaN where no period is known. The field must have at least one value."""
    period_s = _as_peak(sheet, track.columns[field], values[field])
    if spare := track.columns.get(SPARE + field):
        lacking = np.isnan(period_s) & ~np.isnan(values[SPARE + field])
        if not lacking.any():
            sheet.leave(spare)
        else:
            derived_s = _as_peak(sheet, spare, values[SPARE + field])
            # A buoy's mean period hides a long swell that its last peak period showed.
            least_s = _between(period_s, time_s) if are_readings(sheet, track) else derived_s
            period_s = np.where(lacking, np.fmax(derived_s, least_s), period_s)
    # Some heights come without a period. Dropping those rows could drop the highest waves.
    outside = past_the_end(sheet, track, period_s, time_s) | past_the_end(sheet, track, period_s, -time_s)
    return np.where(outside, np.nan, _between(period_s, time_s))


def are_readings(sheet: Sheet, track: ColumnSet) -> bool:
    return sheet.source.nature == "observed" or track.nature in ("observed", "verified")


def past_the_end(sheet: Sheet, track: ColumnSet, column: Array, time_s: Array) -> NDArray[np.bool_]:
    """The rows after a column's last value. A reading is never among them, as no other source would show its height."""
    last_s = time_s[~np.isnan(column)].max(initial=-np.inf)
    is_a_lapse = time_s.max() - last_s <= _LONGEST_LAPSE_S and sheet.source.agency != OPEN_METEO
    return time_s > (np.inf if is_a_lapse or are_readings(sheet, track) else last_s)


def _as_peak(sheet: Sheet, column: Column, period_s: Array) -> Array:
    kind = (
        period_among(column.meaning.words)
        or sheet.titles.period()
        or ("mean" if sheet.source.agency == OPEN_METEO else "peak")
    )
    if not (factor := PEAK_PER_PERIOD.get(kind)):
        return period_s
    name = "zero-crossing" if kind == "crossing" else kind
    sheet.warn(
        "period_converted",
        f'"{column.heading}" has {name} periods, so the peak period is taken as {factor} times each value.',
    )
    peak_s: Array = np.minimum(period_s * factor, range_of("waves", "period_s").high).round(6)
    return peak_s


def _between(period_s: Array, time_s: Array) -> Array:
    known = ~np.isnan(period_s)
    order = time_s[known].argsort()
    return np.where(known, period_s, np.interp(time_s, time_s[known][order], period_s[known][order]))
