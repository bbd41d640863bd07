"""Series over time. A series speaks only of the times that it covers: it is never held or extrapolated."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from ship_models.findings import Notice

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
WORSE = {"level_m": -1, "visibility_m": -1}
"""The columns in which less is worse. In every other, more is."""
SEAM_S = 1.0
"""Where one source gives way to another, a row of each lies this far apart."""


def in_words(kind: str) -> str:
    """A kind of series, for messages."""
    return "height of tide" if kind == WATER_LEVEL else kind


def moment(time_s: float) -> str:
    """For messages."""
    return f"{np.datetime64(int(time_s), 's')}Z"


class Sample(NamedTuple):
    """Values at some times. They mean nothing where `known` is false; a bearing is NaN where it is not known."""

    known: NDArray[np.bool_]
    columns: Mapping[str, Array]


@dataclass(frozen=True)
class Series:
    """Values by strictly rising time. A bearing may be NaN: the worst one is then taken."""

    time_s: Array
    columns: Mapping[str, Array]
    caveats: tuple[Notice, ...] = ()

    @classmethod
    def empty(cls, kind: str) -> "Series":
        return cls(np.empty(0), {name: np.empty(0) for name in COLUMNS[kind]})

    def __len__(self) -> int:
        return len(self.time_s)

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_] | slice) -> "Series":
        return Series(self.time_s[rows], {name: values[rows] for name, values in self.columns.items()}, self.caveats)

    def doubted(self, *caveats: Notice) -> "Series":
        return replace(self, caveats=(*self.caveats, *caveats)) if caveats else self

    def column(self, name: str) -> Array:
        """NaN throughout, if the series lacks it."""
        return self.columns[name] if name in self.columns else np.full(len(self), np.nan)

    def around(self, start_s: float, end_s: float, rows_beyond: int = 1) -> "Series":
        """All that is needed to read the series between two times."""
        first, last = self.time_s.searchsorted([start_s, end_s])
        part = self.take(slice(max(first - rows_beyond, 0), last + rows_beyond))
        return replace(part, caveats=tuple(c for c in self.caveats if c.start_s <= end_s and c.end_s >= start_s))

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
        if "swell_height_m" in columns:  # it rises from nothing where a source that knows of no swell ends
            known = ~np.isnan(columns["swell_period_s"])
            columns["swell_height_m"] = np.nan_to_num(columns["swell_height_m"])
            columns["swell_period_s"] = (
                np.interp(self.time_s, self.time_s[known], columns["swell_period_s"][known])
                if known.any()
                else np.ones(len(self))
            )
        return columns

    def at(self, time_s: Array, max_gap_s: float) -> Sample:
        known = self.covers(time_s, max_gap_s)
        if not len(self):
            return Sample(known, {name: np.zeros(np.shape(time_s)) for name in self.columns})
        return Sample(known, {name: np.interp(time_s, self.time_s, values) for name, values in self.continuous.items()})

    def resampled(self, time_s: Array) -> "Series":
        """Rows at these times, on the straight lines between its own."""
        columns = self.at(time_s, math.inf).columns
        return Series(time_s, {n: v % 360 if n in BEARINGS else v for n, v in columns.items()}, self.caveats)

    def outside(self, starts_s: Array, ends_s: Array, max_gap_s: float) -> "Series":
        """What it says of every time but these periods, right up to their edges."""
        seams_s = np.setdiff1d(np.concatenate([starts_s - SEAM_S, ends_s + SEAM_S]), self.time_s)
        whole = merged(self, self.resampled(seams_s[self.covers(seams_s, max_gap_s)]))
        free = list(zip([-math.inf, *(ends_s + SEAM_S)], [*(starts_s - SEAM_S), math.inf], strict=True))
        caveats = tuple(
            caveat._replace(start_s=float(max(caveat.start_s, start_s)), end_s=float(min(caveat.end_s, end_s)))
            for caveat in self.caveats
            for start_s, end_s in free
            if max(caveat.start_s, start_s) <= min(caveat.end_s, end_s)
        )
        return replace(whole.take(~_within(whole.time_s, starts_s, ends_s)), caveats=caveats)


def merged(*parts: Series) -> Series:
    """The rows of several series that share no time."""
    time_s = np.concatenate([part.time_s for part in parts])
    names = dict.fromkeys(name for part in parts for name in part.columns)
    columns = {name: np.concatenate([part.column(name) for part in parts]) for name in names}
    caveats = tuple(dict.fromkeys(caveat for part in parts for caveat in part.caveats))
    return Series(time_s, columns, caveats).take(time_s.argsort())


def steady(kind: str, values: Mapping[str, float], start_s: float, end_s: float, max_gap_s: float) -> Series:
    """The same values throughout. A bearing that is left out is not known."""
    step_s = max_gap_s // 2
    time_s = np.arange(start_s // step_s, end_s // step_s + 2) * step_s
    has_swell = "swell_height_m" in values
    names = (*COLUMNS[kind], *(name for name in OPTIONAL_COLUMNS.get(kind, ()) if name in values or has_swell))
    return Series(time_s, {name: np.full(len(time_s), values.get(name, math.nan)) for name in names})


def _within(time_s: Array, starts_s: Array, ends_s: Array) -> NDArray[np.bool_]:
    """Whether more of the periods have started than ended."""
    return starts_s.searchsorted(time_s, side="right") > ends_s.searchsorted(time_s)


class SeriesId(NamedTuple):
    """`place` is a gauge or a station. It is empty for the weather of the whole port."""

    kind: str
    place: str = ""


@dataclass(frozen=True)
class Forecast:
    """What is expected and what was measured, kept apart. A series that exists but is empty covers no time."""

    expected: Mapping[SeriesId, Series] = field(default_factory=dict)
    measured: Mapping[SeriesId, Series] = field(default_factory=dict)
    fresh_until_s: float = field(default=math.inf, compare=False)
    """When the next part of it goes stale."""
