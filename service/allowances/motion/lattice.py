"""Motion in a JONSWAP sea, integrated at the nodes of a lattice as they are needed, and interpolated between them.

Every caller goes through a lattice, so one check, a batch and a window search agree exactly, and nothing jumps.
A node holds √m0 and √m2 for a significant height of 1 m, at each of `PLACES`.
"""

import math
import mmap
import threading
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Real
from service.allowances.waves import PERIODS_S, WORST_ANGLE, jonswap
from ship_models.units import KNOT_M_S

Indices: TypeAlias = NDArray[np.intp]
Roots: TypeAlias = NDArray[np.float32]

PLACES = ("bow", "stern", "bilge", "bilge, across the range of roll periods")
_SWEEPS = np.array([0, 1, 2, 3, 5, 8, 14, 1000])
"""Of how many nodes to either side of its angle a row takes the worst. The last is all of them."""
_NO_SWING_DEG = 0.01
_ROWS_AT_ONCE = 64
_POINTS_AT_ONCE = 1024


class Axes(NamedTuple):
    """Angles are evenly spaced from 0° to 180°, and periods in even ratios across `PERIODS_S`."""

    depths_m: Array
    speeds_kn: Array
    angles: int
    periods: int

    @property
    def angles_deg(self) -> Array:
        return np.linspace(0.0, 180.0, self.angles)


def spectrum_weights(frequencies_rad_s: Array, periods: int, peak_factor: float) -> Array:
    """The variance that each frequency carries, by [frequency, period]."""
    spectra = jonswap(frequencies_rad_s[:, None], np.geomspace(*PERIODS_S, periods), peak_factor)
    weights: Array = spectra * np.gradient(frequencies_rad_s)[:, None]
    weights[weights < 1e-14] = 0  # subnormal numbers would slow every product down
    return weights


def nodes_of(squared: NDArray[Any], corners: int, encounter_rad_s: NDArray[Any], weights: NDArray[Any]) -> Roots:
    """From squared responses by [point, row, frequency]: the bow, the stern, then the corners of each roll sample."""
    # One product for each row, so that its last bits do not depend on the rows that it is computed with.
    spectra = np.concatenate([squared, squared * encounter_rad_s**2]).transpose(1, 0, 2)
    moments = (spectra @ weights).reshape(len(spectra), 2, len(squared), -1)
    moments[:, :, 2], across_bands = moments[:, :, 2 : 2 + corners].max(axis=2), moments[:, :, 2:].max(axis=2)
    places = np.concatenate([moments[:, :, :3], across_bands[:, :, None]], axis=2)
    roots: Roots = np.sqrt(places, dtype=np.float32).transpose(0, 3, 1, 2)
    return roots


class ResponseLattice:
    """A row is a depth, a speed, a sweep and an angle, and holds every period."""

    def __init__(self, axes: Axes, integrate: Callable[[Indices, Indices, Indices], Roots]) -> None:
        """`integrate` takes the depth, speed and angle of some rows, and gives them by [row, period, moment, place]."""
        self.axes, self._integrate = axes, integrate
        self._shape = len(axes.depths_m), len(axes.speeds_kn), len(_SWEEPS), axes.angles
        self._nodes = np.zeros((1, axes.periods, 2, len(PLACES)), dtype=np.float32)  # place 0 marks a missing row
        # Few rows are ever used, and mapped pages take no memory until they are written.
        self._places = np.frombuffer(mmap.mmap(-1, 4 * math.prod(self._shape), access=mmap.ACCESS_COPY), dtype=np.int32)
        self._growing = threading.RLock()
        self._spread: tuple[tuple[float, ResponseLattice], ...] = ()

    @property
    def nbytes(self) -> int:
        """About: most pages of `_places` are never touched."""
        return self._nodes.nbytes + self._places.nbytes // 8 + sum(each.nbytes for _, each in self._spread)

    def roots(self, depth_m: Real, speed_m_s: Real, angle_deg: Real, swing_deg: Real, period_s: Real) -> Roots:
        """By [moment, place, *points], for the worst angle within `swing_deg` of `angle_deg`, or of `WORST_ANGLE`."""
        axes, (_, speeds, sweeps, angles) = self.axes, self._shape
        is_unknown = angle_deg == WORST_ANGLE
        period = np.log(np.maximum(period_s, PERIODS_S[0]) / PERIODS_S[0]) / math.log(PERIODS_S[1] / PERIODS_S[0])
        positions = (
            np.interp(depth_m, axes.depths_m, np.arange(len(axes.depths_m))),
            np.interp(speed_m_s / KNOT_M_S, axes.speeds_kn, np.arange(speeds)),
            np.where(is_unknown, sweeps - 1, 0),
            np.maximum(angle_deg, 0) * ((angles - 1) / 180),
            np.minimum(period, 1) * (axes.periods - 1),
        )
        shape = np.broadcast(*positions, swing_deg).shape
        points = np.empty((len(positions), *shape))
        for at, position in enumerate(positions):
            points[at] = position
        points = points.reshape(len(positions), -1)
        swings = np.broadcast_to(np.where(is_unknown, 0, swing_deg), shape).ravel()
        roots = np.empty((2 * len(PLACES), points.shape[1]), dtype=np.float32)
        for first in range(0, points.shape[1], _POINTS_AT_ONCE):
            some = slice(first, first + _POINTS_AT_ONCE)
            roots[:, some] = self._over_swings(points[:, some], swings[some]).T
        return roots.reshape(2, len(PLACES), *shape)

    def spread(self, spreading_deg: float) -> "ResponseLattice":
        """For a short-crested sea, whose direction is normally distributed with this standard deviation."""
        if spreading_deg < 0.01:
            return self
        if known := dict(self._spread).get(spreading_deg):
            return known
        angles_deg = self.axes.angles_deg
        all_round_deg = np.concatenate([angles_deg, 360 - angles_deg[1:-1]])
        off_deg = (all_round_deg - angles_deg[:, None] + 180) % 360 - 180
        density = np.exp(-((off_deg / spreading_deg) ** 2) / 2)
        shares = density[:, : len(angles_deg)].copy()
        shares[:, 1:-1] += density[:, len(angles_deg) :]  # the ship is the same to port and to starboard
        shares /= shares.sum(axis=1, keepdims=True)

        def integrate(depths: Indices, speeds: Indices, columns: Indices) -> Roots:
            every_angle = self._unswept(depths[:, None], speeds[:, None], np.arange(len(angles_deg)))
            roots: Roots = np.sqrt(np.einsum("ra,ra...->r...", shares[columns], every_angle**2), dtype=np.float32)
            return roots

        spread = ResponseLattice(self.axes, integrate)
        self._spread = (*self._spread[-1:], (spreading_deg, spread))  # a sea's and a swell's
        return spread

    def _over_swings(self, positions: Array, swing_deg: Array) -> Roots:
        """Between nodes the motion runs straight, so the worst of a range is at one of its ends or on a node inside."""
        swings = np.flatnonzero(swing_deg > _NO_SWING_DEG)
        if not len(swings):
            return self._between_nodes(positions)
        last, angle = self.axes.angles - 1, positions[3, swings]
        low, high = (np.clip(angle + side * swing_deg[swings] * last / 180, 0, last) for side in (-1, 1))
        has_nodes = np.ceil(low) <= np.floor(high)
        first_node, last_node = np.ceil(low)[has_nodes], np.floor(high)[has_nodes]
        low_end, high_end, inside = positions.copy(), positions[:, swings], positions[:, swings[has_nodes]]
        low_end[3, swings], high_end[3], inside[3] = low, high, np.ceil((first_node + last_node) / 2)
        inside[2] = _SWEEPS.searchsorted(inside[3] - first_node)
        # Looked up together, so that the rows that are missing are integrated together.
        found = self._between_nodes(np.concatenate([low_end, high_end, inside], axis=1))
        roots, at_high, at_inside = np.split(found, np.cumsum([len(swing_deg), len(swings)]))
        at_high[has_nodes] = np.maximum(at_high[has_nodes], at_inside)
        roots[swings] = np.maximum(roots[swings], at_high)
        return roots

    def _between_nodes(self, positions: Array) -> Roots:
        """A position on a node needs no other, so a leg's own speed and a single depth cost nothing more."""
        below = (positions + 1e-9).astype(np.intp)
        shares = np.maximum(positions - below, 0).astype(np.float32)
        is_between = shares > 1e-8
        rows, weights = np.ravel_multi_index(tuple(below[:4]), self._shape)[None], np.ones_like(shares[:1])
        for axis in np.flatnonzero(is_between[:4].any(axis=1)):
            rows = np.concatenate([rows, rows + is_between[axis] * math.prod(self._shape[axis + 1 :])])
            weights = np.concatenate([weights * (1 - shares[axis]), weights * shares[axis]])
        at = self._placed(rows) * self.axes.periods + below[4]
        at = np.concatenate([at, at + is_between[4]])
        weights = np.concatenate([weights * (1 - shares[4]), weights * shares[4]])
        corners = self._nodes.reshape(-1, 2 * len(PLACES)).take(at, axis=0)
        roots: Roots = np.einsum("cp,cpf->pf", weights, corners)
        return roots

    def _placed(self, rows: Indices) -> NDArray[np.int32]:
        """Where in `_nodes` these rows are, once any that are missing have been computed."""
        places = self._places.take(rows)
        if places.min() > 0:
            return places
        with self._growing:
            is_missing = np.zeros(len(self._places), dtype=bool)
            is_missing[rows[places == 0]] = True
            missing = np.flatnonzero(is_missing)
            sweeps = missing // self.axes.angles % len(_SWEEPS)
            for sweep in sorted(set(sweeps.tolist()), reverse=True):
                new = missing[(sweeps == sweep) & (self._places[missing] == 0)]
                chunks = [
                    self._computed(new[at : at + _ROWS_AT_ONCE], sweep) for at in range(0, len(new), _ROWS_AT_ONCE)
                ]
                self._nodes = np.concatenate([self._nodes, *chunks])
                self._places[new] = np.arange(len(self._nodes) - len(new), len(self._nodes))
        return self._places.take(rows)

    def _computed(self, rows: Indices, sweep: int) -> Roots:
        depths, speeds, _, columns = np.unravel_index(rows, self._shape)
        if not sweep:
            return self._integrate(depths, speeds, columns)
        last = self.axes.angles - 1
        steps = np.arange(-_SWEEPS[sweep], _SWEEPS[sweep] + 1) if _SWEEPS[sweep] < last else np.arange(-last, last + 1)
        beside = self._unswept(depths[:, None], speeds[:, None], np.clip(columns[:, None] + steps, 0, last))
        worst: Roots = beside.max(axis=1)
        return worst

    def _unswept(self, depths: Indices, speeds: Indices, columns: Indices) -> Roots:
        places = self._placed(np.asarray(np.ravel_multi_index((depths, speeds, 0, columns), self._shape)))
        return self._nodes[places]
