"""A tide and its surge model, from a gauge's record."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.constituents import CONSTITUENTS, equilibrium
from service.sea.tide.harmonic import Constant, Tide
from service.sea.tide.record import ENOUGH_DAYS, LONGEST_STEP_H, days_read, hourly, level_shifts, step_s, without_faults
from service.sea.tide.surge_fitting import fit_surge
from ship_models.findings import Notice, invalid
from ship_models.units import HOUR_S

FEWEST_DAYS = 29
"""Of readings. A month parts N2 from M2, and holds two spring tides."""
RAYLEIGH = 0.9
"""Two constituents are told apart once one has gained this much of a turn on the other."""
LEAST_NEW_SHARE = 0.5
"""Of a constituent, at the times that were read, this much must be unlike all those chosen before it."""
SMALLEST_M = 0.0005
LEAST_WEATHER_M = 0.015
_ROWS_AT_ONCE = 5000

Progress = Callable[[float], None]


def fit_tide(record: Series, progress: Progress = lambda share: None) -> tuple[Tide, list[Notice]]:
    """Least squares, with no trend. A first fit shows the record's faults, and the second is made without them."""
    _check_length(record)
    first = _harmonic_fit(hourly(record), lambda share: progress(0.3 * share))
    record, notices = without_faults(record, first)
    days = _check_length(record)
    tide = _harmonic_fit(hourly(record), lambda share: progress(0.3 + 0.3 * share))
    surge, surge_notices = fit_surge(tide, record, lambda share: progress(0.6 + 0.4 * share))
    notices += level_shifts(record, tide)
    if days < ENOUGH_DAYS:
        message = (
            f"The record is short: {days:.0f} days of readings give {len(tide.constants)} of {len(CONSTITUENTS)} "
            "constituents, and do not show every season. The allowances are widened. Fit again with a year or more."
        )
        notices.append(Notice("short_record", message))
    if surge.rms_m < LEAST_WEATHER_M:
        message = (
            f"The tide fits this record to {1000 * surge.rms_m:.0f} mm, so the record is probably a prediction. "
            "It cannot show the real error, so the tide gets the default allowance."
        )
        return tide, [*notices, Notice("record_without_weather", message)]
    return replace(tide, surge=surge), notices + surge_notices


def _check_length(record: Series) -> float:
    if len(record) > FEWEST_DAYS and (step_h := round(step_s(record) / HOUR_S)) > LONGEST_STEP_H:
        raise invalid("", f"The readings are {step_h} hours apart. A fit needs one every {LONGEST_STEP_H} hours.")
    days = days_read(record)
    if days < FEWEST_DAYS:
        raise invalid(
            "", f"The record is too short: it has {days:.1f} days of readings, and a fit needs {FEWEST_DAYS}."
        )
    return days


def _harmonic_fit(record: Series, progress: Progress) -> Tide:
    names = _resolved(float(np.ptp(record.time_s)))
    normal, moments = np.zeros((2 * len(names) + 1,) * 2), np.zeros(2 * len(names) + 1)
    for first in range(0, len(record), _ROWS_AT_ONCE):
        part = record.take(slice(first, first + _ROWS_AT_ONCE))
        design = _design(names, part.time_s)
        normal += design.T @ design
        moments += design.T @ part.columns["level_m"]
        progress(first / len(record))
    columns = _independent(normal)
    solution = np.zeros(len(moments))
    solution[columns] = np.linalg.solve(normal[np.ix_(columns, columns)], moments[columns])
    found_m = solution[1::2] + 1j * solution[2::2]
    constants = tuple(
        Constant(name, round(float(abs(each)), 5), round(float(np.angle(each, deg=True) % 360), 2))
        for name, each in zip(names, found_m, strict=True)
        if abs(each) >= SMALLEST_M
    )
    return Tide(round(float(solution[0]), 4), constants)


def _resolved(span_s: float) -> list[str]:
    """The constituents that a record of this length tells from the mean level, and from every larger one."""
    speeds_deg_h, names = [0.0], []
    for name, constituent in CONSTITUENTS.items():
        if min(abs(constituent.speed_deg_h - each) for each in speeds_deg_h) * span_s / HOUR_S >= RAYLEIGH * 360:
            speeds_deg_h.append(constituent.speed_deg_h)
            names.append(name)
    return names


def _design(names: Sequence[str], time_s: Array) -> Array:
    """A column of ones, then a cosine and a sine for each constituent."""
    factors, arguments_rad = equilibrium(names, time_s, time_s)
    design = np.ones((len(time_s), 2 * len(names) + 1))
    design[:, 1::2], design[:, 2::2] = factors * np.cos(arguments_rad), factors * np.sin(arguments_rad)
    return design


def _independent(normal: Array) -> list[int]:
    """The columns that the times of the readings tell apart. Long gaps, or a coarse step, make some look alike."""
    columns, unexplained = [], normal / normal[0, 0]
    for pair in [[0], *([column, column + 1] for column in range(1, len(normal), 2))]:
        own = unexplained[np.ix_(pair, pair)]
        if np.linalg.eigvalsh(own)[0] >= LEAST_NEW_SHARE * np.diag(normal)[pair].mean() / normal[0, 0]:
            columns += pair
            unexplained = unexplained - unexplained[:, pair] @ np.linalg.solve(own, unexplained[pair])
    return columns
