"""The surge model, run from every hour of a record."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.gauge import nearest
from service.sea.tide.harmonic import Tide
from service.sea.tide.surge import Autoregression
from ship_models.units import HOUR_S


class Hours(NamedTuple):
    """Every hour of a record, with NaN for the residual of one that was not read."""

    time_s: Array
    residual_m: Array


def hours_of(tide: Tide, record: Series) -> Hours:
    time_s = np.arange(record.time_s[0], record.time_s[-1] + 1, HOUR_S)
    return Hours(time_s, nearest(record.time_s, record.columns["level_m"] - tide.level_m(record.time_s), time_s))


def hindcast(
    process: Autoregression, residual_m: Array, leads_h: Sequence[int], progress: Callable[[float], None]
) -> tuple[Array, Array]:
    """The residual foretold from each hour, and its widening: a column for each lead, and NaN from an hour not read."""
    pasts_m = sliding_window_view(np.pad(residual_m, (process.lags - 1, 0), constant_values=np.nan), process.lags)
    leads = np.array(leads_h)
    ahead_m, widening = np.full((2, len(residual_m), len(leads)), np.nan)
    # Hours whose past has the same holes share their weights.
    alike: dict[bytes, list[int]] = {}
    for hour in np.flatnonzero(~np.isnan(residual_m)).tolist():
        alike.setdefault(np.isnan(pasts_m[hour]).tobytes(), []).append(hour)
    for done, hours in enumerate(alike.values()):
        past_m = pasts_m[hours, ::-1]
        weights, widening[hours] = process.weights_without(np.isnan(past_m[0]), leads)
        ahead_m[hours] = np.nan_to_num(past_m, copy=False) @ weights.T
        progress(done / len(alike))
    return ahead_m, widening


def later(values: Array, lead_h: int) -> Array:
    """For each hour, the value this much later."""
    return np.append(values, np.full(lead_h, np.nan))[lead_h:]
