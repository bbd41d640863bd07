"""A forecast corrected by what was measured. Only an unfavourable difference counts, and it fades with the lead.

The lead counts from the last reading and not from the present, so a source that goes silent improves nothing.
"""

import numpy as np

from service.allowances.elementary import Array
from service.sea.plausibility import excess
from service.sea.series import BEARINGS, COLUMNS, SEAM_S, WATER_LEVEL, WORSE, Series
from service.sea.tide.correction import FADE_S

WEATHER_FADE_S = 12 * 3600.0
"""Assumption: a difference in the weather fades to 1/e in this time."""
RECENT_S = 3600.0
SEAM_FADE_S = 6 * 3600.0
OTHER_DIRECTION_DEG = 45.0
OTHER_DIRECTION_S = 6 * 3600.0
"""Assumption: for this long after a reading that far off the forecast's direction, the direction is not known."""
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
    if kind == "waves":
        expected, measured = _in_like_parts(expected, measured)
    time_s = np.union1d(expected.time_s, measured.time_s)
    foreseen, seen = expected.resampled(time_s), measured.resampled(time_s)
    is_foreseen, is_seen = expected.covers(time_s, max_gap_s), measured.covers(time_s, max_gap_s)
    lead_s = time_s - measured.time_s[-1]
    fading = np.exp(-np.abs(lead_s) / (FADE_S if kind == WATER_LEVEL else WEATHER_FADE_S)) * (lead_s >= 0)
    columns = {}
    for name in expected.columns:
        values = np.where(is_foreseen, foreseen.columns[name], seen.column(name))
        size = _GOES_WITH.get(name, COLUMNS[kind][0] if name in BEARINGS else None)
        if name not in measured.columns or (size and not _is_noticeable(size, expected, measured)):
            columns[name] = values
        elif name in BEARINGS:
            off_deg = (measured.columns[name][-1] - values[lead_s.searchsorted(0) :][:2] + 180) % 360 - 180
            differs = (np.abs(off_deg) > OTHER_DIRECTION_DEG).any()
            columns[name] = np.where(differs & (lead_s >= 0) & (lead_s <= OTHER_DIRECTION_S), np.nan, values)
        else:
            sign = WORSE.get(name, 1)
            then = np.where(is_seen, sign * (seen.columns[name] - values), 0)
            since = _carried(expected, measured, name, time_s, max_gap_s) * fading
            columns[name] = values + sign * np.fmax(np.fmax(then, since), 0)
    if "visibility_m" in columns:
        columns["visibility_m"] = np.maximum(columns["visibility_m"], 0)
    return Series(time_s, columns, (*expected.caveats, *measured.caveats))


def present_excess(expected: Series, measured: Series, name: str, max_gap_s: float) -> float:
    """By how much the readings are worse than expected. One good reading does not outweigh the hour before it."""
    recent = measured.take((measured.time_s >= measured.time_s[-1] - RECENT_S) & ~np.isnan(measured.columns[name]))
    if not len(recent):
        return 0.0
    worse, slack = excess(expected, name, recent.time_s, recent.columns[name], max_gap_s)
    worse = np.sign(worse) * np.maximum(np.abs(worse) - slack, 0)
    return float(np.nan_to_num(max(worse[-1], np.median(worse))))


def _carried(expected: Series, measured: Series, name: str, time_s: Array, max_gap_s: float) -> Array:
    """The present excess, as it stands against the forecast of each later time.

    A later issue that has come down to the gauge must not be lowered again. One that has leapt away from it must.
    """
    last_s = measured.time_s[-1]
    seams = np.flatnonzero((np.diff(expected.time_s) <= SEAM_S) & (expected.time_s[:-1] >= last_s))
    worsens = WORSE.get(name, 1) * np.nan_to_num(np.diff(expected.continuous[name])[seams])
    seams_s = expected.time_s[seams + 1]
    worsens *= np.where(worsens > 0, 1, np.exp(-(seams_s - last_s) / SEAM_FADE_S))
    explained: Array = np.append(0, worsens.cumsum())[seams_s.searchsorted(time_s, side="right")]
    return present_excess(expected, measured, name, max_gap_s) - explained


def _is_noticeable(size: str, expected: Series, measured: Series) -> bool:
    foreseen = np.interp(measured.time_s[-1], expected.time_s, expected.continuous[size])
    return bool(measured.columns[size][-1] >= max(NOTICEABLE[size], foreseen / 2))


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
