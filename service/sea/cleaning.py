"""From rows as they came to a series that can be trusted: in order, once each, and without spikes."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.series import BEARINGS, WATER_LEVEL, WORSE, Series, moment
from ship_models.findings import Notice

JUMP_M = 0.3
JUMP_M_PER_S = 2.5 / 3600
"""Assumption: a level that changes by more than 0.3 m plus 2.5 m an hour has jumped."""
LONGEST_SPIKE_S = 1800.0


def cleaned(kind: str, time_s: Array, columns: Mapping[str, Array]) -> tuple[Series, list[Notice]]:
    series, notices = Series(time_s, columns), []
    if (np.diff(time_s) <= 0).any():
        series, conflicting = _once_each(series.take(time_s.argsort()))
        if conflicting.any():
            message = f"{_when(series, conflicting)} has two different values. The worse one is used."
            notices.append(Notice("conflicting_duplicates", message, kind))
    if kind == WATER_LEVEL:
        spikes = _spikes(series)
        if spikes.any():
            message = (
                f"The height at {_when(series, spikes)} rises faster than a tide can, so it is dropped as a spike."
            )
            notices.append(Notice("spike_dropped", message, kind, *series.time_s[spikes][[-1, -1]].tolist()))
            series = series.take(~spikes)
        jumps = np.append(0, _jumps(series))
        for drops, rows in ((True, jumps < 0), (False, jumps > 0)):
            if rows.any():
                verb = "drops" if drops else "rises"
                message = (
                    f"The height {verb} suddenly at {_when(series, rows)}. It may be real, so it is kept. Check it."
                )
                notices.append(Notice("sudden_drop" if drops else "sudden_rise", message, kind))
    return _with_swell_throughout(series), notices


def _with_swell_throughout(series: Series) -> Series:
    """A swell does not stop for the rows that leave it out."""
    if "swell_height_m" not in series.columns:
        return series
    known = ~np.isnan(series.columns["swell_height_m"] + series.column("swell_period_s"))
    if known.all() or not known.any():
        return series
    filled = {
        name: np.interp(series.time_s, series.time_s[known], series.columns[name][known])
        for name in ("swell_height_m", "swell_period_s")
    }
    return Series(series.time_s, {**series.columns, **filled})


def _once_each(series: Series) -> tuple[Series, NDArray[np.bool_]]:
    """Of several rows for one time: the lowest level, the strongest and longest weather, and the worst direction."""
    firsts = np.flatnonzero(np.diff(series.time_s, prepend=-np.inf))
    conflicting = np.zeros(len(firsts), dtype=bool)
    columns = {}
    for name, values in series.columns.items():
        least, most = np.fmin.reduceat(values, firsts), np.fmax.reduceat(values, firsts)
        conflicting |= least < most
        columns[name] = np.where(least < most, np.nan, least) if name in BEARINGS else least if name in WORSE else most
    return Series(series.time_s[firsts], columns), conflicting


def _jumps(series: Series) -> Array:
    """Between each row and the next: 1 for a jump up, −1 for a jump down, else 0."""
    change_m = np.diff(series.columns["level_m"])
    jumps: Array = np.sign(change_m) * (np.abs(change_m) > JUMP_M + JUMP_M_PER_S * np.diff(series.time_s))
    return jumps


def _spikes(series: Series) -> NDArray[np.bool_]:
    """Rows that a jump up leads to and a jump down soon leaves, or that end the series."""
    time_s, level_m = series.time_s, series.columns["level_m"]
    jumps = _jumps(series)
    spikes = np.zeros(len(series), dtype=bool)
    at = np.flatnonzero(jumps).tolist()
    before_drop_m = -np.inf
    for here, following in zip(at, [*at[1:], None], strict=False):
        first = here + 1
        if jumps[here] < 0:
            before_drop_m = -np.inf if spikes[here] else level_m[here]
            continue
        # The way back from a sudden drop is no spike.
        if not abs(level_m[first] - before_drop_m) <= 2 * JUMP_M:
            if following is None:
                spikes[first] = first == len(series) - 1
            elif jumps[following] < 0 and time_s[following] - time_s[first] <= LONGEST_SPIKE_S:
                spikes[first : following + 1] = True
        before_drop_m = -np.inf
    return spikes


def _when(series: Series, rows: NDArray[np.bool_]) -> str:
    return moment(series.time_s[rows][0]) + (f" (and {rows.sum() - 1} more)" if rows.sum() > 1 else "")
