"""The wave allowance: her motion in a JONSWAP sea, and the depth that she reaches with a stated probability.

Motion is integrated at the nodes of a lattice of speed, angle and period, as they are needed, and interpolated
between them. Every caller goes through the lattice, so one check, a batch and a window search agree exactly.
"""

import math
import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import RADIANS_PER_DEGREE, Array, Real, exp, larger, log, sqrt
from service.allowances.ship_motion import MotionHull, encounter, heave_and_pitch, roll
from ship_models.units import GRAVITY_M_S2, KNOT_M_S

PEAK_FACTOR = 3.3
"""Assumption: the mean JONSWAP sea."""
BILGE_FROM_MIDSHIPS = 0.3
"""Assumption: her full beam ends this share of her length from midships."""
PERIODS_S = (2.0, 30.0)
FASTEST_KN = 40
WORST_ANGLE = -1.0
"""Stands for an angle that is not known."""

_ANGLE_STEP_DEG = 2.5
_ANGLES = 73
_SWEEPS = np.array([0, 1, 2, _ANGLES])
"""How many steps of angle to either side a row takes the worst of."""
_ROWS = (FASTEST_KN + 2, len(_SWEEPS), _ANGLES)
_PERIODS = 92
_PERIOD_STEP = math.log(PERIODS_S[1] / PERIODS_S[0]) / (_PERIODS - 1)
_ROLL_PERIOD_STEP = 0.06
_ROWS_AT_ONCE = 48
_FREQUENCIES_RAD_S = np.geomspace(0.13, 2.6, 112)
_USUAL_SECONDS_PER_TOUCH = 3600 / 1e-4


def wave_number_per_m(frequency_rad_s: Real, depth_m: float) -> Real:
    """k from ω² = g k tanh(k h), by Newton's method from Eckart's estimate."""
    deep = frequency_rad_s**2 * depth_m / GRAVITY_M_S2
    kh = deep / np.sqrt(np.tanh(deep))
    for _ in range(2):
        tanh = np.tanh(kh)
        kh = kh - (kh * tanh - deep) / (tanh + kh * (1 - tanh**2))
    number: Real = kh / depth_m
    return number


def jonswap(frequency_rad_s: Array, peak_period_s: Real, peak_factor: float = PEAK_FACTOR) -> Array:
    """Spectral density in m²s for a significant height of 1 m."""

    def shape(x: Array) -> Array:
        peak = np.exp(-((x - 1) ** 2) / (2 * np.where(x <= 1, 0.07, 0.09) ** 2))
        density: Array = x**-5 * np.exp(-1.25 * x**-4) * peak_factor**peak
        return density

    everywhere = np.geomspace(0.3, 30, 2000)
    area = float(np.trapezoid(shape(everywhere), everywhere))
    peak_rad_s = 2 * math.pi / peak_period_s
    return shape(frequency_rad_s / peak_rad_s) / (16 * area * peak_rad_s)


def touch_probability(depth_m: Real, variance_m2: Real, mean_period_s: Real, exposure_s: Real) -> Real:
    """Touches of the bottom as a Poisson process, as in PROTIDE's published method."""
    return 1 - exp(-exposure_s / mean_period_s * exp(-(depth_m**2) / (2 * variance_m2)))


def depth_reached_m(variance_m2: Real, mean_period_s: Real, exposure_s: Real, probability: Real) -> Real:
    """`touch_probability` solved for depth."""
    waves_per_touch = exposure_s / mean_period_s / -log(1 - probability)
    return sqrt(2 * variance_m2 * log(larger(waves_per_touch, 1.0)))


class Rolling(NamedTuple):
    """The bands of her roll period and GM. Roll peaks at resonance, which may lie anywhere inside them."""

    shortest_s: float
    longest_s: float
    lowest_gm_m: float
    highest_gm_m: float

    def samples(self) -> tuple[Array, Array]:
        count = 1 + math.ceil(math.log(self.longest_s / self.shortest_s) / _ROLL_PERIOD_STEP)
        shares = np.linspace(0, 1, count).reshape(-1, 1, 1)
        gm_m = self.lowest_gm_m * (self.highest_gm_m / self.lowest_gm_m) ** shares
        return gm_m, self.longest_s * (self.shortest_s / self.longest_s) ** shares


class Motion(NamedTuple):
    """Of one point of the keel."""

    variance_m2: Array
    mean_period_s: Array


@lru_cache(maxsize=8)
def _spectrum_weights(peak_factor: float) -> Array:
    periods_s = np.geomspace(*PERIODS_S, _PERIODS)
    weights: Array = (
        jonswap(_FREQUENCIES_RAD_S[:, None], periods_s, peak_factor) * np.gradient(_FREQUENCIES_RAD_S)[:, None]
    )
    return weights


class Seakeeping:
    """One ship's lattice. A row is a speed in whole knots, a sweep and an angle, and holds every period."""

    def __init__(self, hull: MotionHull, rolling: Rolling, peak_factor: float) -> None:
        self._hull = hull
        self._gm_m, self._roll_periods_s = rolling.samples()
        self._weights = _spectrum_weights(peak_factor)
        # The last two axes: bow or bilge; standard deviation or waves per second.
        self._nodes = np.empty((0, _PERIODS, 2, 2), dtype=np.float32)
        self._places = np.full(math.prod(_ROWS), -1)
        self._growing = threading.RLock()

    def motion(
        self, speed_m_s: Real, angle_deg: Real, height_m: Real, period_s: Real, swing_deg: Real = 0.0
    ) -> tuple[Motion, Motion]:
        """At the bow and at the bilge, for the worst angle within `swing_deg` of `angle_deg`.

        `angle_deg` is 0 to 180 from the bow, or `WORST_ANGLE`.
        """
        is_unknown = angle_deg == WORST_ANGLE
        angle = np.where(is_unknown, 0, np.asarray(angle_deg) / _ANGLE_STEP_DEG)
        sweep = np.where(
            is_unknown, len(_SWEEPS) - 1, _SWEEPS.searchsorted(np.asarray(swing_deg) / _ANGLE_STEP_DEG - 0.2)
        )
        period = np.log(np.clip(period_s, *PERIODS_S) / PERIODS_S[0]) / _PERIOD_STEP
        shape = np.broadcast_shapes(np.shape(speed_m_s), angle.shape, sweep.shape, np.shape(height_m), period.shape)
        total = np.zeros((*shape, 4), dtype=np.float32)
        angles, periods = _either_side(angle), _either_side(period)
        for knots, speed_weight in _either_side(np.asarray(speed_m_s) / KNOT_M_S):
            for column, angle_weight in angles:
                first = self._placed((knots * len(_SWEEPS) + sweep) * _ANGLES + column) * _PERIODS
                flat_nodes, row_weight = self._nodes.reshape(-1, 4), speed_weight * angle_weight
                for index, period_weight in periods:
                    total += (row_weight * period_weight)[..., None] * flat_nodes.take(first + index, axis=0)
        deviations_m, rates = (np.moveaxis(total[..., first::2], -1, 0).astype(float, order="C") for first in (0, 1))
        bow, bilge = map(Motion, (deviations_m * height_m) ** 2, 1 / rates)
        return bow, bilge

    def _placed(self, rows: NDArray[np.intp]) -> NDArray[np.intp]:
        """Where in `_nodes` these rows are, once any that are missing have been computed."""
        places = np.asarray(self._places[rows])
        if places.min() >= 0:
            return places
        with self._growing:
            missing = np.flatnonzero(np.bincount(np.asarray(rows)[places < 0]))
            knots, sweeps, columns = np.unravel_index(missing, _ROWS)
            for sweep in np.unique(sweeps)[::-1]:
                new = np.flatnonzero((sweeps == sweep) & (self._places[missing] < 0))
                for some in np.split(new, range(_ROWS_AT_ONCE, len(new), _ROWS_AT_ONCE)) if len(new) else ():
                    at = knots[some, None], columns[some, None]
                    nodes = self._worst_within(*at, _SWEEPS[sweep]) if sweep else self._integrate(*at)
                    self._nodes = np.concatenate([self._nodes, nodes], dtype=np.float32)
                    self._places[missing[some]] = np.arange(len(self._nodes) - len(some), len(self._nodes))
        return np.asarray(self._places[rows])

    def _worst_within(self, knots: NDArray[np.intp], columns: NDArray[np.intp], reach: int) -> NDArray[np.float32]:
        neighbours = np.clip(columns + np.arange(-reach if reach < _ANGLES else 0, reach + 1), 0, _ANGLES - 1)
        places = self._placed(knots * len(_SWEEPS) * _ANGLES + neighbours)
        angles = self._nodes[places]
        severity = angles[..., 0] ** 2 * np.log(angles[..., 1] * _USUAL_SECONDS_PER_TOUCH)
        return np.take_along_axis(angles, severity.argmax(axis=1)[:, None, ..., None], axis=1)[:, 0]

    def _integrate(self, knots: NDArray[np.intp], columns: NDArray[np.intp]) -> Array:
        hull = self._hull
        sea = encounter(
            _FREQUENCIES_RAD_S, knots.astype(float) * KNOT_M_S, (180 - columns * _ANGLE_STEP_DEG) * RADIANS_PER_DEGREE
        )
        heave, pitch = heave_and_pitch(hull, sea)
        bow = heave**2 + (pitch * (hull.lpp_m / 2)) ** 2
        shoulder = np.sqrt(heave**2 + (pitch * (BILGE_FROM_MIDSHIPS * hull.lpp_m)) ** 2)
        bilge = (shoulder + roll(hull, sea, self._gm_m, self._roll_periods_s) * (hull.beam_m / 2)) ** 2
        nodes = np.empty((len(knots), _PERIODS, 2, 2))
        for at, response in enumerate((bow[None], bilge)):
            m0, m2 = response @ self._weights, (response * sea.frequency_rad_s**2) @ self._weights
            resonant = m0.argmax(axis=0)[None]
            m0, m2 = (np.take_along_axis(moment, resonant, axis=0)[0] + 1e-30 for moment in (m0, m2))
            nodes[:, :, at, 0] = np.sqrt(m0)
            nodes[:, :, at, 1] = np.sqrt(m2 / m0) / (2 * math.pi)
        return nodes


def _either_side(position: Array) -> list[tuple[NDArray[np.intp], NDArray[np.float32]]]:
    """The nodes below and above, with their weights. A position on a node needs no other."""
    position = np.asarray(np.round(position, 9))
    below = np.asarray(np.floor(position)).astype(np.intp)
    share = np.asarray(position - below, dtype=np.float32)
    if not share.any():
        return [(below, np.asarray(1 - share))]
    return [(below, np.asarray(1 - share)), (np.asarray(below + (share > 0)), share)]


seakeeping = lru_cache(maxsize=6)(Seakeeping)
