"""The port's limits on a ship's size and on the weather. A limit with nothing to hold against it is a doubt."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Flag, Real, larger
from service.passage.call import Hull
from service.passage.port import Limits
from service.sea.series import Sample
from service.spot.budget import ROUNDING, sinkage_m
from service.spot.uncertainty import Bands, across_bands, at_best, estimated_among
from ship_models.findings import Notice
from ship_models.ship import Ship
from ship_models.units import FRESH_WATER_KG_M3

LIMITED_PARTICULARS = {
    "max_fresh_water_draught_m": ("draught_m", "block_coefficient"),
    "max_beam_m": ("beam_m",),
    "max_loa_m": ("loa_m",),
}
LIMIT_NEEDS = {"max_loa_m": "loa_m", "max_fresh_water_draught_m": "waterplane_coefficient"}
_WORDS = {
    "max_loa_m": "She is longer than the port's limit of {:g} m",
    "max_beam_m": "She is wider than the port's limit of {:g} m",
    "max_fresh_water_draught_m": "Her fresh-water draught is past the port's limit of {:g} m",
    "max_wind_m_s": "The wind is above the port's limit of {:g} m/s",
    "max_wave_height_m": "The waves are above the port's limit of {:g} m",
    "max_cross_current_kn": "The cross current is above the port's limit of {:g} kn",
    "max_gust_m_s": "The gusts are above the port's limit of {:g} m/s",
    "min_visibility_m": "The visibility is under the port's limit of {:g} m",
}
_WEATHER_LIMITS = {  # limit: the kind of series, what is asked for, and the column that may have gaps
    "max_wind_m_s": ("wind", "wind", None),
    "max_wave_height_m": ("waves", "waves", None),
    "max_cross_current_kn": ("current", "current", None),
    "max_gust_m_s": ("wind", "gusts", "gust_m_s"),
    "min_visibility_m": ("visibility", "visibility", "visibility_m"),
}


class LimitCheck(NamedTuple):
    """How far a value is within its limit, at best estimates and at their worst. NaN is neither within nor past."""

    words: str
    limit: float
    room: Real
    room_at_worst: Real

    @property
    def fails(self) -> Flag:
        return self.room < -ROUNDING

    @property
    def may_fail(self) -> Flag:
        return self.room_at_worst < -ROUNDING


def size_limits(limits: Limits, ship: Ship, heard: Hull | None) -> dict[str, LimitCheck]:
    held = {}
    for name, particulars in reversed(LIMITED_PARTICULARS.items()):
        if (limit_m := getattr(limits, name)) is None:
            continue
        best_m, worst_m = _size_m(name, at_best(ship)), _size_m(name, across_bands(ship))
        heard_m = getattr(heard, particulars[0], 0.0)
        guessed = ", going by an estimate" if estimated_among(ship, particulars[:1]) else ""
        words = _WORDS[name].format(limit_m) + (", going by AIS" if heard_m > best_m else guessed)
        held[name] = LimitCheck(words, limit_m, limit_m - larger(best_m, heard_m), limit_m - larger(worst_m, heard_m))
    return held


def _size_m(limit: str, bands: Bands) -> Real:
    if limit == "max_fresh_water_draught_m":
        return bands["draught_m"][1] + sinkage_m(bands, FRESH_WATER_KG_M3)
    return bands[limit.removeprefix("max_")][1]


def weather_limits(
    limits: Limits, weather: Mapping[str, Sample], wave_factor: Real, across_kn: Real
) -> dict[str, LimitCheck]:
    held = {}
    for name, (kind, _, _) in _WEATHER_LIMITS.items():
        if (limit := getattr(limits, name)) is None or kind not in weather:
            continue
        columns = weather[kind].columns
        if name == "min_visibility_m":
            room = columns["visibility_m"] - limit
        elif name == "max_wave_height_m":
            room = limit - wave_factor * np.hypot(columns["height_m"], columns.get("swell_height_m", 0.0))
        elif name == "max_gust_m_s":  # a gust is never less than the wind
            room = limit - np.fmax(columns["speed_m_s"], columns.get("gust_m_s", np.nan))
        else:
            room = limit - (across_kn if kind == "current" else columns["speed_m_s"])
        held[name] = LimitCheck(_WORDS[name].format(limit), limit, room, room)
    return held


def limits_without_data(limits: Limits, weather: Mapping[str, Sample]) -> Iterator[Notice]:
    for name, (kind, what, column) in _WEATHER_LIMITS.items():
        if getattr(limits, name) is None or (kind in weather and not column):
            continue
        where: Flag = np.isnan(weather[kind].columns.get(column, np.nan)) if column and kind in weather else True
        message = (
            f"Nothing is known of the {what}, which the port limits by {name}. Upload or state a {kind} forecast"
            f"{' with gusts' * (what == 'gusts')}, or give the port an assumed value."
        )
        yield Notice("limit_without_data", message, where=where)
