"""A station's tide, and its level at any time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

import numpy as np

from service.allowances.elementary import Array
from service.sea.series import Series
from service.sea.tide.astronomy import YEAR_S
from service.sea.tide.constituents import equilibrium, speeds_rad_s
from service.sea.tide.surge import SurgeModel
from ship_models.units import DAY_S

TABLE_STEP_S = 120.0
"""Straight lines over this step are within 0.3 mm of a tide with a range of 14 m."""
STEPS_A_DAY = round(DAY_S / TABLE_STEP_S)
NOAA_M1_RAD = np.radians(20.3)
"""NOAA counts half a year of the perigee's motion twice in M1's argument, and its constants make up for that."""

Nodal = Literal["daily", "mid_year"]


class Constant(NamedTuple):
    """`phase_deg` is the lag behind the equilibrium tide at Greenwich."""

    name: str
    amplitude_m: float
    phase_deg: float


@dataclass(frozen=True)
class Tide:
    """With no constants, it is the mean level of a port with no tide. Only a fit to a record gives a `surge` model.

    `datum` names what its source referred to, and `datum_offset_m` is what has been added to that since.
    """

    mean_m: float
    constants: tuple[Constant, ...] = ()
    nodal: Nodal = "daily"
    surge: SurgeModel | None = None
    source: str | None = None
    datum: str | None = None
    datum_offset_m: float | None = None

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.mean_m, self.constants))

    def with_offset(self, datum_offset_m: float | None) -> "Tide":
        """On chart datum, by a gauge's offset. That takes the place of one that was added before."""
        if datum_offset_m is None:
            return self
        mean_m = self.mean_m + datum_offset_m - (self.datum_offset_m or 0.0)
        return replace(self, mean_m=mean_m, datum_offset_m=datum_offset_m)

    def level_m(self, time_s: Array | float) -> Array:
        """Read from a table of each day, since plan after plan asks about the same few days."""
        steps = np.asarray(time_s, dtype=float) / TABLE_STEP_S
        if not self.constants or not steps.size:
            return np.full(steps.shape, self.mean_m)
        days = np.arange(steps.min() // STEPS_A_DAY, (steps.max() + 1) // STEPS_A_DAY + 1)
        table_m = np.concatenate([_day_m(self, day) for day in days.tolist()])
        rows, share = np.divmod(steps - days[0] * STEPS_A_DAY, 1)
        before = rows.astype(np.intp)
        level_m: Array = table_m[before] + share * (table_m[before + 1] - table_m[before])
        return level_m

    def extremes(self, start_s: float, end_s: float) -> Series:
        return extremes_of(self.level_m, start_s, end_s)


def extremes_of(level_m_at: Callable[[Array], Array], start_s: float, end_s: float) -> Series:
    """Every high and low water. The column `extreme` is 1 for high, −1 for low."""
    time_s = np.arange(start_s // TABLE_STEP_S - 1, end_s // TABLE_STEP_S + 3) * TABLE_STEP_S
    level_m = level_m_at(time_s)
    rise_m = np.diff(level_m)
    # The step that mid-year nodal terms make at New Year is no turn of the tide.
    new_years = np.flatnonzero(np.diff(_years(time_s))[1:]) + 1
    rise_m[new_years] = rise_m[new_years - 1]
    turns = np.flatnonzero(np.diff(rise_m > 0))
    before_m, after_m = rise_m[turns], rise_m[turns + 1]
    turn_s = (time_s[turns + 1] + TABLE_STEP_S * (before_m / (before_m - after_m) - 0.5)).round()
    found = Series(turn_s, {"level_m": level_m[turns + 1], "extreme": np.sign(before_m - after_m)})
    return found.take((turn_s >= start_s) & (turn_s <= end_s))


@lru_cache(maxsize=512)
def _day_m(tide: Tide, day: float) -> Array:
    names, amplitudes_m, phases_deg = zip(*tide.constants, strict=True)
    start_s = np.array([day * DAY_S])
    if tide.nodal == "daily":
        factors, arguments_rad = equilibrium(names, start_s, start_s + DAY_S / 2)
    else:
        factors, arguments_rad = equilibrium(names, start_s, (_years(start_s) + 0.5) * YEAR_S)
        arguments_rad += NOAA_M1_RAD * (np.array(names) == "M1")
    at_midnight_m = factors[0] * amplitudes_m * np.exp(1j * (arguments_rad[0] - np.radians(phases_deg)))
    level_m: Array = tide.mean_m + (_turned_since_midnight(names) @ at_midnight_m).real
    return level_m


@lru_cache(maxsize=20)
def _turned_since_midnight(names: tuple[str, ...]) -> Array:
    turned: Array = np.exp(1j * np.outer(np.arange(STEPS_A_DAY) * TABLE_STEP_S, speeds_rad_s(names)))
    return turned


def _years(time_s: Array) -> Array:
    """Whole calendar years since 1970."""
    return time_s.astype("datetime64[s]").astype("datetime64[Y]").astype(float)
