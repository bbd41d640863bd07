"""A forecast of the weather, corrected by readings. Only a difference for the worse counts, and it fades with time.

The forecast horizon counts from the last reading, not from the present, so a silent source improves nothing.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import reduce

import numpy as np

from service.allowances.elementary import Array
from service.sea.excess import explained, present_excess
from service.sea.plausibility import excess
from service.sea.series import BEARINGS, COLUMNS, WORSE, Series, merged

WEATHER_FADE_S = 12 * 3600.0
"""Assumption: a difference in the weather fades to 1/e in this time."""
OTHER_DIRECTION_DEG = 45.0
OTHER_DIRECTION_S = 6 * 3600.0
"""Assumption: for this long after a reading that far off the forecast's direction, the direction is not known."""
SAME_DIRECTION_DEG = 5.0
VEER = {"from_deg": "veer_deg", "to_deg": "veer_deg", "swell_from_deg": "swell_veer_deg"}
"""By how much the direction that was read differs from a bearing. Which is the worse depends on the ship's course."""
READ_GUST = "read_gust_m_s"
"""What readings show of the gusts where the forecast has none. It can close the port, but is no forecast of them."""
LONGEST_BRIDGE_S = 24 * 3600.0
NOTICEABLE = {"speed_m_s": 0.25, "height_m": 0.2, "swell_height_m": 0.1}
"""Below these, a direction or a period means little."""
_GOES_WITH = {
    "period_s": "height_m",
    "swell_period_s": "swell_height_m",
    "swell_from_deg": "swell_height_m",
}


def corrected(kind: str, expected: Series, measured: Series, max_gap_s: float) -> Series:
    """Where nothing is expected, the readings stand for their own times and no others."""
    if not len(measured):
        return expected
    if not len(expected):
        return measured.doubted(*expected.caveats)
    if kind == "visibility":  # fog does not lift sooner because a clearer day was foreseen
        foreseen, seen = (_each_column(np.log1p, each) for each in (expected, measured))
        return _each_column(
            lambda values: np.expm1(values).clip(0).round(3), _corrected(kind, foreseen, seen, max_gap_s)
        )
    if kind == "waves":
        expected, measured = _in_like_parts(expected, measured)
    result = _corrected(kind, expected, measured, max_gap_s)
    return _with_read_gusts(result, expected, measured, max_gap_s) if "gust_m_s" in measured.columns else result


def gusts_m_s(wind: Mapping[str, Array]) -> Array | None:
    """The strongest that a wind's columns give, with NaN where they give none; None if they never do."""
    found = [wind[name] for name in ("gust_m_s", READ_GUST) if name in wind]
    return reduce(np.fmax, found) if found else None


def with_assumed_gusts(forecast: Series, assumed: Mapping[str, float]) -> Series:
    """Where a forecast of the wind has no gusts. They rise with a wind that is stronger than the assumed one."""
    stronger_m_s = np.maximum(forecast.columns["speed_m_s"] - assumed["speed_m_s"], 0)
    own_m_s = forecast.column("gust_m_s")
    filled_m_s = np.where(np.isnan(own_m_s), assumed["gust_m_s"] + stronger_m_s, own_m_s)
    return replace(forecast, columns={**forecast.columns, "gust_m_s": filled_m_s})


def over_assumed(kind: str, forecast: Series, assumed: Series, max_gap_s: float) -> Series:
    """The forecast, and the assumed values where it has none. Worse weather does not end with its rows."""
    bridge_s, filled = max(LONGEST_BRIDGE_S, max_gap_s), assumed
    for start_s, end_s in zip(*forecast.spans(bridge_s), strict=True):
        rows = forecast.take((forecast.time_s >= start_s) & (forecast.time_s <= end_s))
        filled = corrected(kind, filled, replace(rows, caveats=()), bridge_s)
    leading, columns = COLUMNS[kind][0], {n: v for n, v in filled.columns.items() if n not in VEER.values()}
    is_worse = np.abs(columns[leading] - assumed.columns[leading][0]) > NOTICEABLE.get(leading, 0)
    for name in columns.keys() & BEARINGS:
        columns[name] = np.where(is_worse | (name not in assumed.columns), np.nan, assumed.column(name)[0])
    return merged(Series(filled.time_s, columns).outside(*forecast.spans(max_gap_s), max_gap_s), forecast)


def _each_column(function: Callable[[Array], Array], series: Series) -> Series:
    return replace(series, columns={name: function(values) for name, values in series.columns.items()})


def _corrected(kind: str, expected: Series, measured: Series, max_gap_s: float) -> Series:
    time_s = np.union1d(expected.time_s, measured.time_s)
    foreseen, seen = expected.resampled(time_s), measured.resampled(time_s)
    is_foreseen, is_seen = expected.covers(time_s, max_gap_s), measured.covers(time_s, max_gap_s)
    columns: dict[str, Array] = {}
    for name in expected.columns:
        values = np.where(is_foreseen, foreseen.columns[name], 0 if name in VEER.values() else seen.column(name))
        columns.setdefault(name, values)
        # Each column counts from its own last reading: a sensor may go silent while the others go on.
        own = measured.take(~np.isnan(measured.column(name)))
        if not len(own):
            continue
        lead_s = time_s - own.time_s[-1]
        fading = np.exp(-np.abs(lead_s) / WEATHER_FADE_S) * (lead_s >= 0)
        weight = _weight(_GOES_WITH.get(name, COLUMNS[kind][0] if name in BEARINGS else None), expected, own)
        if name in BEARINGS:
            then_deg = expected.resampled(np.maximum(own.time_s[-1:], expected.time_s[0])).columns[name][0]
            veer_deg = weight * float(np.nan_to_num((own.columns[name][-1] - then_deg + 180) % 360 - 180))
            if abs(veer_deg) > OTHER_DIRECTION_DEG:
                columns[name] = np.where((lead_s >= 0) & (lead_s <= OTHER_DIRECTION_S), np.nan, values)
            elif abs(veer_deg) > SAME_DIRECTION_DEG:
                columns[VEER[name]] = veer_deg * fading
        else:
            sign = WORSE.get(name, 1)
            then = np.where(is_seen, sign * (seen.columns[name] - values), 0)
            present = present_excess(own.time_s, excess_beyond_a_gap(expected, own, name, max_gap_s))
            since = (present - explained(expected, name, own.time_s[-1], time_s)) * fading
            columns[name] = values + sign * weight * np.fmax(np.fmax(then, since), 0)
    if "gust_m_s" in columns:  # the gusts rise with the wind
        with_the_wind = foreseen.columns["gust_m_s"] + columns["speed_m_s"] - foreseen.columns["speed_m_s"]
        columns["gust_m_s"] = np.maximum(columns["gust_m_s"], np.where(is_foreseen, with_the_wind, 0))
    return Series(time_s, columns, (*expected.caveats, *measured.caveats))


def _with_read_gusts(result: Series, expected: Series, measured: Series, max_gap_s: float) -> Series:
    """They are corrected as if the forecast had said that the gusts are no stronger than the wind."""
    if not (is_lacking := np.isnan(result.column("gust_m_s"))).any():
        return result
    steady_wind = Series(expected.time_s, dict.fromkeys(("speed_m_s", "gust_m_s"), expected.columns["speed_m_s"]))
    read_m_s = _corrected("wind", steady_wind, measured, max_gap_s).columns["gust_m_s"]
    read_m_s = np.fmax(np.where(is_lacking, np.nan_to_num(read_m_s), 0), result.column(READ_GUST))
    return replace(result, columns={**result.columns, READ_GUST: read_m_s})


def excess_beyond_a_gap(expected: Series, measured: Series, name: str, max_gap_s: float) -> Array:
    """Of each reading, less what its distance in time from the expected rows could explain."""
    worse, slack = excess(expected, name, measured.time_s, measured.columns[name], max_gap_s)
    beyond: Array = np.nan_to_num(np.sign(worse) * np.maximum(np.abs(worse) - slack, 0))
    return beyond


def _weight(size: str | None, expected: Series, measured: Series) -> float:
    """A period or direction that was read counts in full from half the size that was foreseen, and less below that."""
    if size is None:
        return 1.0
    read, foreseen = (
        measured.columns[size][-1],
        np.interp(measured.time_s[-1], expected.time_s, expected.continuous[size]),
    )
    return float(read / max(read, foreseen / 2)) if read >= NOTICEABLE[size] else 0.0


def _in_like_parts(expected: Series, measured: Series) -> tuple[Series, Series]:
    """A swell that was not foreseen counts from nothing. A sea that was measured whole is parted as it was foreseen."""
    if "swell_height_m" in measured.columns:
        last = {name: values[-1] for name, values in measured.continuous.items()} | {"swell_height_m": 0.0}
        swell = {
            name: np.where(np.isnan(expected.column("swell_height_m")), last.get(name, np.nan), expected.column(name))
            for name in ("swell_height_m", "swell_period_s", "swell_from_deg")
        }
        return Series(expected.time_s, {**expected.columns, **swell}, expected.caveats), measured
    if "swell_height_m" not in expected.columns:
        return expected, measured
    parts = dict(expected.resampled(measured.time_s).columns)
    whole_m = np.hypot(parts["height_m"], parts["swell_height_m"])
    swell_share = parts["swell_height_m"] / np.maximum(whole_m, 1e-9)
    swell_leads = parts["swell_height_m"] > parts["height_m"]
    parts["height_m"] = measured.columns["height_m"] * np.sqrt(np.maximum(1 - swell_share**2, 0))
    parts["swell_height_m"] = measured.columns["height_m"] * swell_share
    for name in ("period_s", "from_deg"):
        parts[name] = np.where(swell_leads, parts[name], measured.columns[name])
        parts[f"swell_{name}"] = np.where(swell_leads, measured.columns[name], parts.get(f"swell_{name}", np.nan))
    return expected, Series(measured.time_s, parts, measured.caveats)
