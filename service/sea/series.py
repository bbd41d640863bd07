"""Series over time. A series speaks only of the times that it covers: it is never held or extrapolated."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array

WATER_LEVEL = "water_level"
COLUMNS = {
    WATER_LEVEL: ("level_m",),
    "wind": ("speed_m_s", "from_deg"),
    "waves": ("height_m", "period_s", "from_deg"),
    "current": ("speed_m_s", "to_deg"),
    "visibility": ("visibility_m",),
}
OPTIONAL_COLUMNS = {"wind": ("gust_m_s",), "waves": ("swell_height_m", "swell_period_s", "swell_from_deg")}
"""A series may lack these, or have NaN in some rows."""
WEATHER = ("wind", "waves", "current")
"""The kinds that act on the ship."""
BEARINGS = ("from_deg", "to_deg", "swell_from_deg")
SEAM_S = 1.0


class Sample(NamedTuple):
    """Values at some times. They mean nothing where `known` is false; a bearing is NaN where it is not known."""

    known: NDArray[np.bool_]
    columns: Mapping[str, Array]


@dataclass(frozen=True)
class Series:
    """Values by strictly rising time. A bearing may be NaN: the worst one is then taken."""

    time_s: Array
    columns: Mapping[str, Array]

    @classmethod
    def empty(cls, kind: str) -> "Series":
        return cls(np.empty(0), {name: np.empty(0) for name in COLUMNS[kind]})

    def __len__(self) -> int:
        return len(self.time_s)

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Series":
        return Series(self.time_s[rows], {name: values[rows] for name, values in self.columns.items()})

    def around(self, start_s: float, end_s: float, rows_beyond: int = 1) -> "Series":
        """All that is needed to read the series between two times."""
        first, last = self.time_s.searchsorted([start_s, end_s])
        return self.take(slice(max(first - rows_beyond, 0), last + rows_beyond))

    @cached_property
    def _spans(self) -> dict[float, tuple[Array, Array]]:
        return {}

    def spans(self, max_gap_s: float) -> tuple[Array, Array]:
        """The starts and ends of the periods that it covers."""
        if max_gap_s not in self._spans:
            padded_s = np.concatenate([[-np.inf], self.time_s, [np.inf]])
            gaps = padded_s[1:] - padded_s[:-1] > max_gap_s
            self._spans[max_gap_s] = self.time_s[gaps[:-1]], self.time_s[gaps[1:]]
        return self._spans[max_gap_s]

    def covers(self, time_s: Array, max_gap_s: float) -> NDArray[np.bool_]:
        return _within(time_s, *self.spans(max_gap_s))

    def claims(self, max_gap_s: float) -> tuple[Array, Array]:
        """The periods in which it outdates an older series.

        One long gap is an outage, which the older series may fill. Two in a row are a coarser series: it cannot be
        read between its rows, but it does contradict the older one there.
        """
        long = np.pad(np.diff(self.time_s) > max_gap_s, 1)
        breaks = np.pad(long[1:-1] & ~long[:-2] & ~long[2:], 1, constant_values=True)[: len(self) + 1]
        return self.time_s[breaks[:-1]], self.time_s[breaks[1:]]

    @cached_property
    def continuous(self) -> dict[str, Array]:
        """The columns, with bearings unwound so that a straight line takes the short way through north."""
        columns = dict(self.columns)
        for name in columns.keys() & BEARINGS:
            known = ~np.isnan(columns[name])
            columns[name] = columns[name].copy()
            columns[name][known] = np.unwrap(columns[name][known], period=360)
        return columns

    def at(self, time_s: Array, max_gap_s: float) -> Sample:
        known = self.covers(time_s, max_gap_s)
        if not len(self):
            return Sample(known, {name: np.zeros(np.shape(time_s)) for name in self.columns})
        return Sample(known, {name: np.interp(time_s, self.time_s, values) for name, values in self.continuous.items()})

    def overlaid(self, newer: "Series", max_gap_s: float) -> "Series":
        """This series with the times that `newer` claims replaced, and every other time as it was."""
        starts, ends = newer.claims(max_gap_s)
        seams_s = np.setdiff1d(np.concatenate([starts - SEAM_S, ends + SEAM_S]), self.time_s)
        at_seams = self.at(seams_s, max_gap_s)
        seams = Series(seams_s, {n: v % 360 if n in BEARINGS else v for n, v in at_seams.columns.items()})
        older = (self, seams.take(at_seams.known))
        parts = [*(part.take(~_within(part.time_s, starts, ends)) for part in older), newer]
        time_s = np.concatenate([part.time_s for part in parts])
        columns = {name: np.concatenate([part.columns[name] for part in parts]) for name in newer.columns}
        return Series(time_s, columns).take(time_s.argsort())


def _within(time_s: Array, starts_s: Array, ends_s: Array) -> NDArray[np.bool_]:
    """Whether more of the periods have started than ended."""
    return starts_s.searchsorted(time_s, side="right") > ends_s.searchsorted(time_s)


@dataclass(frozen=True)
class Forecast:
    """Water levels by gauge, and the weather by kind. A series that exists but is empty covers no time."""

    levels: Mapping[str, Series] = field(default_factory=dict)
    weather: Mapping[str, Series] = field(default_factory=dict)

    def all_series(self) -> list[Series]:
        return [*self.levels.values(), *self.weather.values()]
