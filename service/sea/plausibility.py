"""Levels that are higher than a sea could make them, by their own rows or by what was known before."""

from collections.abc import Iterable, Iterator

import numpy as np

from service.allowances.elementary import Array
from service.sea.cleaning import JUMP_M, JUMP_M_PER_S
from service.sea.series import SEAM_S, WORSE, Series, moment
from ship_models.findings import Notice

LARGEST_REVISION_M = 1.5
"""Assumption: a forecast that is this much higher than the last may be on the wrong datum or in another unit."""
PLAIN_REVISION_M = 0.5
RECOVERY_M_PER_S = 0.25 / 3600
"""Assumption: how fast the water comes back after a negative surge."""
LONGEST_HUMP_S = 3 * 3600.0
HUMP_M_PER_S = 0.7 / 3600
"""Assumption: a hump rises and falls faster than this plus twice the series' usual rate. No tide is over so soon."""
_ROWS_FOR_A_USUAL_RATE = 8
_SETTLED_BY = "Check the values, and upload them again."


def sudden_rises(levels: Series) -> list[Notice]:
    """What follows a jump up until it falls back, a hump, and rows at either end that stand above the rest."""
    if len(levels) < 2:
        return []
    time_s, level_m = levels.time_s, levels.columns["level_m"]
    step_s, change_m = np.diff(time_s), np.diff(level_m)
    if np.abs(change_m).max() <= JUMP_M:
        return []
    rates_m_s = np.abs(change_m) / step_s
    usual_m_s = np.quantile(rates_m_s, 0.75) if len(levels) >= _ROWS_FOR_A_USUAL_RATE else None
    jump_m_s = max(JUMP_M_PER_S, 1.5 * (usual_m_s or 0))
    hump_m_s = jump_m_s if usual_m_s is None else min(jump_m_s, HUMP_M_PER_S + 2 * usual_m_s)
    spans: list[tuple[float, float]] = []
    for rate_m_s, longest_s in ((jump_m_s, np.inf), (hump_m_s, LONGEST_HUMP_S)):
        found = _raised(time_s, level_m, np.flatnonzero(np.abs(change_m) > JUMP_M + rate_m_s * step_s).tolist())
        spans += [(start_s, end_s) for start_s, end_s in found if end_s - start_s <= longest_s]
    message = "The height of tide rises at {} faster than the sea can. " + _SETTLED_BY
    return [Notice("level_implausible", message.format(moment(a)), None, a, b) for a, b in sorted(set(spans))]


def dropped_spikes(notices: Iterable[Notice]) -> list[Notice]:
    """A gauge's readings keep the doubt of a spike, though the spike itself is gone."""
    message = "The tide gauge's reading of {} is impossible, so it is not used. Check the gauge."
    spikes = (each for each in notices if each.code == "spike_dropped")
    return [Notice("level_implausible", message.format(moment(s.end_s)), None, s.start_s, s.end_s) for s in spikes]


def _raised(time_s: Array, level_m: Array, jumps: list[int]) -> Iterator[tuple[float, float]]:
    """From the row before each jump up to the row after the drop that undoes it."""
    risen_at: int | None = None
    dropped_from_m = -np.inf
    for row in jumps:
        if level_m[row + 1] > level_m[row]:
            # The way back from a sudden drop is no rise.
            if risen_at is None and level_m[row + 1] > dropped_from_m + 2 * JUMP_M:
                risen_at = row
        elif risen_at is not None:
            if level_m[row + 1] < (level_m[risen_at] + level_m[row]) / 2:
                yield float(time_s[risen_at]), float(time_s[row + 1])
                risen_at, dropped_from_m = None, -np.inf
        elif row == jumps[0] and time_s[row + 1] - time_s[0] <= LONGEST_HUMP_S and _stays_down(level_m, row, jumps):
            yield float(time_s[0]), float(time_s[row + 1])
        else:
            dropped_from_m = max(dropped_from_m, level_m[row])
    if risen_at is not None:
        yield float(time_s[risen_at]), float(time_s[-1])


def _stays_down(level_m: Array, row: int, jumps: list[int]) -> bool:
    """Else it is the dip that is odd, and not the rows before it."""
    return all(level_m[later + 1] < level_m[later] for later in jumps[1:3]) or row == 0


def leaps_back(newer: Series, ends_s: Array, older: Series) -> Iterator[Notice]:
    """Where a lower forecast ends, the sea does not return to the older one at once."""
    for end_s in ends_s[np.isin(ends_s + SEAM_S, older.time_s)].tolist():
        before_m, after_m = (each.columns["level_m"][each.time_s.searchsorted(end_s)] for each in (newer, older))
        if after_m - before_m > PLAIN_REVISION_M:
            message = (
                f"A forecast ends at {moment(end_s)}, {after_m - before_m:.1f} m below the older one after it. "
                "Upload a longer forecast."
            )
            yield Notice(
                "level_implausible", message, None, end_s + SEAM_S, end_s + (after_m - before_m) // RECOVERY_M_PER_S
            )


def excess(series: Series, name: str, time_s: Array, values: Array, max_gap_s: float) -> tuple[Array, Array]:
    """By how much these values are worse than the series says, and how much of that a gap in time could explain.

    A time that the series does not cover is held against its next row, or else its last.
    """
    own = series.continuous[name]
    known = series.covers(time_s, max_gap_s)
    row = np.minimum(series.time_s.searchsorted(time_s), len(series) - 1)
    step_s = np.diff(series.time_s)
    steepest = np.fmax.reduce(np.abs(np.diff(own))[step_s >= 30] / step_s[step_s >= 30], initial=0)
    span = np.fmax.reduce(own) - np.fmin.reduce(own)
    slack = np.where(known, 0, np.minimum(steepest * np.abs(series.time_s[row] - time_s), span))
    return WORSE.get(name, 1) * (values - np.where(known, np.interp(time_s, series.time_s, own), own[row])), slack


def rises_above(newer: Series, before: Series, max_gap_s: float, what: str) -> list[Notice]:
    """Where a newer series has far more water than was expected. Past the older one, the last comparison stands."""
    if not len(before):
        return []
    shortfall_m, slack_m = excess(before, "level_m", newer.time_s, newer.columns["level_m"], max_gap_s)
    compared = before.covers(newer.time_s, max_gap_s)
    if not compared.any():
        compared[np.abs(newer.time_s - before.time_s[-1]).argmin()] = True
    rise_m = np.interp(newer.time_s, newer.time_s[compared], (-shortfall_m - slack_m)[compared])
    edges = np.flatnonzero(np.diff(rise_m > LARGEST_REVISION_M, prepend=False, append=False)).reshape(-1, 2)
    message = (
        f"The height of tide is up to {rise_m.max():.1f} m above {what}. Check its datum and unit and upload it again, "
        "or upload a gauge reading that confirms it."
    )
    return [
        Notice("level_disagrees", message, None, *newer.time_s[[max(first - 1, 0), min(end, len(newer) - 1)]].tolist())
        for first, end in edges
    ]
