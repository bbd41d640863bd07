"""The limits on a ship's size and on the weather. A limit with nothing to hold against it is a doubt."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Flag, Real, larger, where
from service.passage.call import Hull
from service.passage.evaluation.rule_sets import AppliedLimits
from service.passage.swept_path.sections import Rows
from service.sea.measured import gusts_m_s
from service.sea.series import Sample
from service.spot.budget import ROUNDING, sinkage_m
from service.spot.uncertainty import Bands, across_bands, at_best, estimated_among
from ship_models.findings import Notice
from ship_models.ship import Ship
from ship_models.units import FRESH_WATER_KG_M3, KNOT_M_S


class Limit(NamedTuple):
    """On `particulars`, or on a `kind` of series. `words` has places for "is" or "may be", and for the limit."""

    words: str
    unit: str = ""
    particulars: tuple[str, ...] = ()
    kind: str | None = None
    what: str = ""
    """What is asked for when nothing is known of it."""
    gaps_in: str | None = None
    """The column that a series of that kind may lack."""

    def amount(self, value: float) -> str:
        """A port may state its wind limits in either unit."""
        in_knots = f" ({round(value / KNOT_M_S, 1):g} kn)" if self.unit == "m/s" else ""
        return f"{round(value, 2):g} {self.unit}{in_knots}"


LIMITS = {
    "max_loa_m": Limit("The ship {} longer than {}", "m", ("loa_m",)),
    "max_beam_m": Limit("The ship {} wider than {}", "m", ("beam_m",)),
    "max_fresh_water_draught_m": Limit("The fresh water draught {} over {}", "m", ("draught_m", "block_coefficient")),
    "max_wind_m_s": Limit("The wind {} above {}", "m/s", kind="wind", what="wind"),
    "max_wave_height_m": Limit("The wave height {} above {}", "m", kind="waves", what="waves"),
    "max_cross_current_kn": Limit("The cross current {} above {}", "kn", kind="current", what="current"),
    "max_gust_m_s": Limit("The gust speed {} above {}", "m/s", kind="wind", what="gusts", gaps_in="gust_m_s"),
    "min_visibility_m": Limit(
        "The visibility {} under {}", "m", kind="visibility", what="visibility", gaps_in="visibility_m"
    ),
}
LIMIT_NEEDS = {"max_loa_m": "loa_m", "max_fresh_water_draught_m": "waterplane_coefficient"}
TOO_NARROW = "channel_too_narrow"


class LimitCheck(NamedTuple):
    """A value against its limit, at best estimates and in the worst case. NaN is neither within it nor past it."""

    code: str
    words: str
    """With a place for "is" or "may be"."""
    limit: Real
    value: Real
    worst: Real
    applies: Flag = True
    is_certain: bool = True

    @property
    def room(self) -> Real:
        return self._room(self.value)

    @property
    def room_at_worst(self) -> Real:
        return self._room(self.worst)

    @property
    def fails(self) -> Flag:
        return self.room < -ROUNDING if self.is_certain else False

    @property
    def may_fail(self) -> Flag:
        return self.room_at_worst < -ROUNDING

    def _room(self, value: Real) -> Real:
        room = value - self.limit if self.code.startswith("min_") else self.limit - value
        return room if self.applies is True else where(self.applies, room, np.inf)


def ship_sizes(names: set[str], ship: Ship, heard: Hull | None) -> dict[str, tuple[float, float, str]]:
    """For each of these limits that is on the ship: its best estimate, its worst case, and where that comes from."""
    sizes = {}
    for name in (name for name in names if name in LIMITS and LIMITS[name].particulars):
        best_m, worst_m = _size_m(name, at_best(ship)), _size_m(name, across_bands(ship))
        heard_m = getattr(heard, LIMITS[name].particulars[0], 0.0)
        guessed = ", by an estimate" if estimated_among(ship, LIMITS[name].particulars[:1]) else ""
        sizes[name] = max(best_m, heard_m), max(worst_m, heard_m), ", according to AIS" if heard_m > best_m else guessed
    return sizes


def _size_m(limit: str, bands: Bands) -> float:
    if limit == "max_fresh_water_draught_m":
        return bands["draught_m"][1] + float(sinkage_m(bands, FRESH_WATER_KG_M3))
    return bands[limit.removeprefix("max_")][1]


def weather_value(name: str, weather: Mapping[str, Sample], wave_factor: Real, across_kn: Real) -> Real:
    columns = weather[LIMITS[name].kind or ""].columns
    if name == "max_wave_height_m":
        return wave_factor * np.hypot(columns["height_m"], columns.get("swell_height_m", 0.0))
    if name == "max_gust_m_s":  # a gust is never less than the wind
        gust_m_s = gusts_m_s(columns)
        return columns["speed_m_s"] if gust_m_s is None else np.fmax(columns["speed_m_s"], gust_m_s)
    if name == "max_cross_current_kn":
        return across_kn
    return columns[{"max_wind_m_s": "speed_m_s", "min_visibility_m": "visibility_m"}[name]]


def limit_checks(
    applied: Sequence[AppliedLimits],
    rows: Rows,
    sizes: Mapping[str, tuple[float, float, str]],
    weather: Mapping[str, Sample],
    wave_factor: Real,
    across_kn: Real,
) -> Iterator[LimitCheck]:
    for each in applied:
        for name, about in LIMITS.items():
            if (limit := getattr(each.limits, name)) is None or (about.kind and about.kind not in weather):
                continue
            value: Real
            worst: Real
            if about.kind:
                value = worst = weather_value(name, weather, wave_factor, across_kn)
                source = ""
            else:
                value, worst, source = sizes[name]
            owner = "the port's limit" if each.sections is None else "the limit"
            limit_words = f"{owner} of {about.amount(limit)}"
            limit_words += "" if each.sections is None else f" in {each.owner}"
            words = about.words.format("{}", limit_words) + source
            yield LimitCheck(name, words, limit, value, worst, each.holds_on(rows), each.is_certain)


def swept_width_check(width_m: Real, half_swept_m: Real, half_swept_at_worst_m: Real) -> LimitCheck:
    words = "The ship's swept path {} wider than the channel"
    return LimitCheck(TOO_NARROW, words, width_m, 2 * half_swept_m, 2 * larger(half_swept_m, half_swept_at_worst_m))


def limits_without_data(
    applied: Sequence[AppliedLimits], rows: Rows, weather: Mapping[str, Sample]
) -> Iterator[Notice]:
    for each in applied:
        for name, (_, _, _, kind, what, column) in LIMITS.items():
            if kind is None or getattr(each.limits, name) is None or (kind in weather and not column):
                continue
            lacking: Flag = np.isnan(weather[kind].columns.get(column, np.nan)) if column and kind in weather else True
            message = (
                f"There is no data on the {what}, and {each.owner} has a limit on that. Upload a {kind} forecast"
                f"{' with gusts' * (what == 'gusts')}, enter a value, or give the port an assumed value."
            )
            yield Notice("limit_without_data", message, f"limits.{name}", where=lacking & each.holds_on(rows))
