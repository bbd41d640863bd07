"""A long record of a gauge: thinned to hours, and rid of its spikes and stuck spells."""

from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.gauge import stuck_rows
from service.sea.tide.harmonic import Tide
from ship_models.findings import Notice
from ship_models.units import DAY_S, HOUR_S

ENOUGH_DAYS = 350
LONGEST_STEP_H = 6
SPIKE_M = 0.5
SPIKE_STEPS = 8.0
"""A spike stands 0.5 m off its neighbours' median residual, and eight times as far as the residual usually steps."""
NEIGHBOURS = 3
SHIFT_BLOCK_S = 91 * DAY_S
SHIFT_M = 0.35


def step_s(record: Series) -> float:
    return float(np.median(np.diff(record.time_s)))


def days_read(record: Series) -> float:
    """Its length, less its gaps."""
    steps_s = np.diff(record.time_s)
    return float(np.where(steps_s > (LONGEST_STEP_H + 0.5) * HOUR_S, HOUR_S, steps_s).sum() + HOUR_S) / DAY_S


def hourly(record: Series) -> Series:
    """The reading nearest to each hour. It is not averaged, since a live gauge's latest reading is not either."""
    hours = (record.time_s - record.time_s[0]) / HOUR_S
    whole = np.floor(hours + 0.5)
    order = np.lexsort((np.abs(hours - whole), whole))
    return record.take(order[np.diff(whole[order], prepend=-1) > 0])


def without_faults(record: Series, tide: Tide) -> tuple[Series, list[Notice]]:
    tide_m = tide.level_m(record.time_s)
    stuck = stuck_rows(record, tide_m)
    notices = [Notice("stuck_readings_dropped", _left_out(record, stuck, "the gauge was stuck"))] if stuck.any() else []
    record, tide_m = record.take(~stuck), tide_m[~stuck]
    spikes = _spikes(record.columns["level_m"] - tide_m)
    if spikes.any():
        notices.append(Notice("spike_dropped", _left_out(record, spikes, "they are spikes")))
    return record.take(~spikes), notices


def level_shifts(record: Series, tide: Tide) -> list[Notice]:
    """A gauge that was moved, or a record joined from two datums, gives a mean level that was never true."""
    if days_read(record) < 2 * ENOUGH_DAYS:  # the seasonal tides of so short a record would take up the shift
        tide = replace(tide, constants=tuple(each for each in tide.constants if each.name not in ("SA", "SSA")))
    residual_m = record.columns["level_m"] - tide.level_m(record.time_s)
    firsts = np.flatnonzero(np.diff((record.time_s - record.time_s[0]) // SHIFT_BLOCK_S, prepend=-1))
    whole = np.diff(firsts, append=len(record)) * step_s(record) > SHIFT_BLOCK_S / 3
    medians_m = np.array([np.median(block) for block in np.split(residual_m, firsts[1:])])[whole]
    if not whole.any() or np.ptp(medians_m) <= SHIFT_M:
        return []
    lowest, highest = (
        np.datetime64(int(time_s), "s").astype("datetime64[D]")
        for time_s in record.time_s[firsts[whole][[medians_m.argmin(), medians_m.argmax()]]]
    )
    message = (
        f"The three months from {highest} are {np.ptp(medians_m):.2f} m above those from {lowest}. If the gauge or "
        "its datum was changed, fit only the readings since."
    )
    return [Notice("mean_level_shifts", message)]


def _spikes(residual_m: Array) -> NDArray[np.bool_]:
    if len(residual_m) <= 2 * NEIGHBOURS:
        return np.zeros(len(residual_m), dtype=bool)
    around_m = np.median(sliding_window_view(np.pad(residual_m, NEIGHBOURS, "reflect"), 2 * NEIGHBOURS + 1), axis=1)
    usual_step_m = 1.4826 * np.median(np.abs(np.diff(residual_m)))  # a standard deviation that spikes do not inflate
    spikes: NDArray[np.bool_] = np.abs(residual_m - around_m) > max(SPIKE_M, SPIKE_STEPS * usual_step_m)
    return spikes


def _left_out(record: Series, rows: NDArray[np.bool_], why: str) -> str:
    first = np.datetime64(int(record.time_s[rows][0]), "s")
    return f"{rows.sum():,} of {len(record):,} readings are left out, because {why}. The first is at {first}Z."
