"""The ship's six coupled motions at its own GM, depth and speed, from the tables of a panel method.

[C − ωe² (M + A) − i ωe (B + Bv)] X = F, with A and B at the frequency of encounter and F at that of the waves.
Nothing restores surge, sway and yaw, so they are eliminated first. Units are L = g = ρ = 1.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from service.allowances.elementary import Array
from service.allowances.motion.hull import BILGE_FROM_MIDSHIPS, Estimate, MotionHull, roll_samples
from service.allowances.motion.kept import KeptLattices
from service.allowances.motion.lattice import Axes, Indices, ResponseLattice, Roots, nodes_of, spectrum_weights
from service.allowances.motion.tables import PAIRS, SHALLOWEST, Coefficients, tables
from service.allowances.waves import FASTEST_KN, PERIODS_S, wave_number_per_m
from ship_models.units import GRAVITY_M_S2, KNOT_M_S

Phasors: TypeAlias = NDArray[np.complex64]

ROLL_GYRADIUS = Estimate(0.375, 0.33, 0.42)
"""Assumption, as a share of the beam, without the added mass. A reported roll period replaces it."""
PITCH_GYRADIUS = 0.25
"""Assumption, as a share of the ship's length. Yaw has the same."""
HULL_FORM_BAND = 1.3
"""The ship's lines are not known. Cw 0.80 for 0.85, at the same Cb, changes a panel solution by −18 to +31 %."""
FOLLOWING_SEA_GAIN = 2.2
"""Per unit of Froude number. Speed enters by the frequency of encounter alone, and that was up to 18 % below a panel
solution with speed terms, in stern-quartering seas at Fn 0.1."""
SHORT_FOLLOWING_BAND = 1.2
"""At speed in short seas from astern, roll can resonate between two nodes. Direct solves were up to 16 % above the
worst case without this."""

_DEPTH_RATIOS = np.array([SHALLOWEST, 1.1, 1.2, 1.3, 1.4, 1.6, 1.8, 2.1, 2.5, 3, 4, 6, 10, 20, 50])
_SPEEDS_KN = np.arange(FASTEST_KN + 1.0)
_ANGLES, _PERIODS = 37, 64
_ANGLES_DEG = np.linspace(0, 180, _ANGLES)
_FROM_AHEAD = np.cos(np.radians(_ANGLES_DEG)).astype(np.float32)
_IS_SHORT = np.interp(np.geomspace(*PERIODS_S, _PERIODS), (7, 9), (1, 0))
_IS_FOLLOWING = np.interp(_ANGLES_DEG, (120, 135), (0, 1))
_IS_FAST = np.interp(_SPEEDS_KN, (8, 10), (0, 1))
_ALONG = np.array([0.5, -0.5, BILGE_FROM_MIDSHIPS, -BILGE_FROM_MIDSHIPS], dtype=np.complex64).reshape(-1, 1, 1)
_FREQUENCIES_RAD_S = (0.14, 4.0)
_ENCOUNTER_STEP = 0.08
_ENCOUNTERS = _ENCOUNTER_STEP * np.arange(96)
_RADIATION = 2 * 2 * len(PAIRS)
_ROLL_STEP = 0.1
_DRY_SHARE = 0.75
"""About this much of the ship's inertia in roll is its own."""
_TOO_QUICK, _TOO_SLOW = (0.25, 0.3), (0.65, 0.75)
"""Assumptions: where the ship's radius of gyration in roll, water and all, stops being a credible share of its beam."""


class RollLoading(NamedTuple):
    gm_m: Estimate
    roll_period_s: float | None
    """As reported, which is in deep water."""
    gyradius: Estimate

    def trust_in_period(self, beam_m: float) -> float:
        """From 1 where the ship's roll period fits some GM of its range, to 0 where no ship could have both."""
        if self.roll_period_s is None:
            return 1.0
        per_root_gm = self.roll_period_s * math.sqrt(GRAVITY_M_S2) / (2 * math.pi * beam_m)
        least, most = per_root_gm * math.sqrt(self.gm_m.low), per_root_gm * math.sqrt(self.gm_m.high)
        return float(min(np.interp(most, _TOO_QUICK, (0, 1)), np.interp(least, _TOO_SLOW, (1, 0))))


def speed_gain(froude: ArrayLike, angle_deg: Array) -> Array:
    """What the equations' missing speed terms add: nothing forward of the beam, and all of it from 120° aft."""
    gain: Array = 1 + FOLLOWING_SEA_GAIN * np.asarray(froude) * np.minimum(np.maximum(angle_deg - 90, 0) / 30, 1)
    return gain


@lru_cache(maxsize=8)
def _spectra(roll_damping: float, peak_factor: float) -> tuple[Array, NDArray[np.float32]]:
    """Frequencies no further apart than the roll resonance is wide, and their weights."""
    count = math.ceil(math.log(_FREQUENCIES_RAD_S[1] / _FREQUENCIES_RAD_S[0]) / min(roll_damping, 0.05))
    frequencies_rad_s = np.geomspace(*_FREQUENCIES_RAD_S, count)
    return frequencies_rad_s, spectrum_weights(frequencies_rad_s, _PERIODS, peak_factor).astype(np.float32)


@cache
def _angle_weights() -> NDArray[np.float32]:
    return tables().angles_deg.weights(_ANGLES_DEG)


class Equations:
    """Of one hull and loading. What depends on depth alone is worked out once for each depth of the lattice."""

    def __init__(self, hull: MotionHull, loading: RollLoading, peak_factor: float) -> None:
        self._hull, self._coefficients = hull, Coefficients(hull)
        self._second = math.sqrt(GRAVITY_M_S2 / hull.lpp_m)
        frequencies_rad_s, weights = _spectra(hull.roll_damping, peak_factor)
        # Shorter waves than the tables hold do not move the ship.
        count = frequencies_rad_s.searchsorted(math.sqrt(tables().wave_numbers.nodes[-1]) * self._second)
        self._frequencies, self._weights = frequencies_rad_s[:count] / self._second, weights[:count]

        statics = self._coefficients.hydrostatics
        gms_m, gyradii = roll_samples(loading.gm_m, loading.gyradius, _DRY_SHARE, _ROLL_STEP)
        trust = loading.trust_in_period(hull.beam_m)
        if loading.roll_period_s and trust < 1:  # the best estimate keeps to the period, and the band doubts it
            gms_m, gyradii = roll_samples(loading.gm_m, ROLL_GYRADIUS, _DRY_SHARE, _ROLL_STEP)
            gms_m, gyradii = np.append(gms_m[0], gms_m), np.append(gyradii[0], gyradii)
        gms = gms_m[:, None] / hull.lpp_m
        self._xg = statics.volume_x / statics.volume
        self._zg = (statics.volume_z + statics.area_yy) / statics.volume - gms
        self._roll_stiffness = statics.volume * gms
        self._roll_inertia = statics.volume * (gyradii[:, None] * hull.beam_m / hull.lpp_m) ** 2
        if loading.roll_period_s:
            reported = self._inertia_for(2 * math.pi / (loading.roll_period_s * self._second))
            self._roll_inertia = np.vstack([reported[:1], (trust * reported + (1 - trust) * self._roll_inertia)[1:]])

        depths = len(_DEPTH_RATIOS)
        self._prepared: set[int] = set()
        self._wave_numbers = np.empty((depths, count), dtype=np.float32)
        self._excitation = np.empty((6, depths, _ANGLES, count), dtype=np.complex64)
        self._terms = np.empty((5 + 3 * len(gms), depths, len(_ENCOUNTERS)), dtype=np.complex64)

    def integrate(self, depths: Indices, speeds: Indices, columns: Indices) -> Roots:
        if new := sorted(set(depths.tolist()) - self._prepared):
            self._prepare(new)
        froude = (_SPEEDS_KN[speeds] * KNOT_M_S / (self._hull.lpp_m * self._second)).astype(np.float32)
        doppler = self._wave_numbers[depths] * (froude * _FROM_AHEAD[columns])[:, None]
        encounter = np.abs(self._frequencies.astype(np.float32) + doppler)
        heave, pitch, roll = self._motions(depths, encounter, self._excitation[:, depths, columns])

        points = np.empty((2 + 4 * len(roll), *heave.shape), dtype=np.complex64)
        ends_and_shoulders = heave - _ALONG * pitch
        lift = (roll * (self._hull.beam_m / self._hull.lpp_m / 2))[:, None]
        points[:2], bilges = ends_and_shoulders[:2], points[2:].reshape(-1, 2, 2, *heave.shape)
        np.add(ends_and_shoulders[2:], lift, out=bilges[:, 0])
        np.subtract(ends_and_shoulders[2:], lift, out=bilges[:, 1])
        nodes = nodes_of(points.real**2 + points.imag**2, 4, encounter * self._second, self._weights)
        gain = speed_gain(froude, _ANGLES_DEG[columns]).astype(np.float32)
        gained: Roots = nodes * gain[:, None, None, None]
        may_resonate = (_IS_FAST[speeds] * _IS_FOLLOWING[columns])[:, None] * _IS_SHORT
        gained[..., -1] *= 1 + (SHORT_FOLLOWING_BAND - 1) * may_resonate[..., None]
        return gained

    def _motions(self, depths: Indices, encounter: NDArray[np.float32], forces: Phasors) -> tuple[Phasors, ...]:
        """Heave and pitch by [row, frequency], and roll by [sample, row, frequency]."""
        position = np.minimum(encounter / _ENCOUNTER_STEP, len(_ENCOUNTERS) - 1.001)
        below = np.floor(position)
        at = below.astype(np.intp) + (depths * len(_ENCOUNTERS))[:, None]
        known = self._terms.reshape(len(self._terms), -1)
        terms = known.take(at, axis=1)
        terms += (known.take(at + 1, axis=1) - terms) * (position - below).astype(np.complex64)
        z33, z35, z55, surge_in_heave, surge_in_pitch = terms[:5]
        z44, sway_in_roll, yaw_in_roll = terms[5:].reshape(3, -1, *encounter.shape)

        f1, f3, f5, f2, f4, f6 = forces
        f3, f5 = f3 - surge_in_heave * f1, f5 - surge_in_pitch * f1
        inverse = 1 / (z33 * z55 - z35 * z35)
        roll = (f4 - sway_in_roll * f2 - yaw_in_roll * f6) / z44
        return (z55 * f3 - z35 * f5) * inverse, (z33 * f5 - z35 * f3) * inverse, roll

    def _prepare(self, depths: list[int]) -> None:
        count, ratios = len(self._frequencies), _DEPTH_RATIOS[depths]
        frequencies = np.concatenate([self._frequencies, np.maximum(_ENCOUNTERS, 0.01)])
        depths_m = ratios[:, None] * self._hull.draught_m
        wave_numbers = np.asarray(wave_number_per_m(frequencies * self._second, depths_m)) * self._hull.lpp_m
        spline = tables().wave_numbers
        read_at = wave_numbers.copy()
        read_at[:, :count] *= self._coefficients.hydrostatics.effective_length
        weights = spline.weights(np.minimum(read_at, spline.nodes[-1]))
        stored = np.array([self._coefficients.at(ratio) for ratio in ratios.tolist()])

        forces = (weights[:, :count] @ stored[..., _RADIATION:]).view(np.complex64).reshape(len(depths), count, 6, -1)
        forces = np.ascontiguousarray(forces.transpose(2, 0, 3, 1))
        self._excitation[:, depths] = (_angle_weights() @ forces.view(np.float32)).view(np.complex64)
        self._wave_numbers[depths] = wave_numbers[:, :count]

        radiation = (weights[:, count:] @ stored[..., :_RADIATION]).view(np.complex64).transpose(2, 0, 1)
        self._terms[:5, depths] = self._vertical_terms(radiation[:6])
        added, *couplings = self._in_roll(radiation[6:].reshape(6, -1))
        inertia, frequency = self._roll_inertia + added, np.tile(_ENCOUNTERS, len(depths))
        viscous = 2 * self._hull.roll_damping * np.sqrt(self._roll_stiffness * np.abs(inertia.real))
        z44 = self._roll_stiffness - frequency * (frequency * inertia + 1j * viscous)
        self._terms[5:, depths] = np.reshape([z44, *couplings], (-1, len(depths), len(_ENCOUNTERS)))
        self._prepared.update(depths)

    def _vertical_terms(self, radiation: Phasors) -> list[Phasors]:
        """The equations of heave and pitch, and the shares of the surge force that pass into them."""
        statics, xg, zg = self._coefficients.hydrostatics, self._xg, float(self._zg[0, 0])
        mass, squared = statics.volume, (_ENCOUNTERS**2).astype(np.float32)
        own = mass * np.array([1, 0, zg, 1, -xg, PITCH_GYRADIUS**2 + xg**2 + zg**2], dtype=np.float32)
        n11, n13, n15, n33, n35, n55 = radiation + own[:, None, None]
        in_heave, in_pitch = n13 / n11, n15 / n11
        return [
            statics.area - squared * (n33 - n13 * in_heave),
            -statics.area_x - squared * (n35 - n13 * in_pitch),
            statics.area_xx + statics.volume_z - mass * zg - squared * (n55 - n15 * in_pitch),
            in_heave,
            in_pitch,
        ]

    def _in_roll(self, radiation: Phasors) -> tuple[Phasors, Phasors, Phasors]:
        """What roll's inertia gains with sway and yaw free, and the shares of their forces that pass into roll."""
        mass, xg, zg = self._coefficients.hydrostatics.volume, self._xg, self._zg.astype(np.float32)
        a22, a24, a26, a44, a46, a66 = radiation
        n22, n26, n66 = a22 + mass, a26 + mass * xg, a66 + mass * (PITCH_GYRADIUS**2 + xg**2)
        n24, n46 = a24 - mass * zg, a46 - mass * xg * zg
        inverse = 1 / (n22 * n66 - n26 * n26)
        sway, yaw = (n66 * n24 - n26 * n46) * inverse, (n22 * n46 - n26 * n24) * inverse
        return a44 + mass * zg**2 - sway * n24 - yaw * n46, sway, yaw

    def _inertia_for(self, natural_frequency: float) -> Array:
        """The ship's own inertia in roll, if this is its frequency in deep water."""
        spline = tables().wave_numbers
        weights = spline.weights([min(natural_frequency**2, spline.nodes[-1])])
        radiation = (weights @ self._coefficients.at(math.inf)[:, :_RADIATION]).view(np.complex64).T
        inertia: Array = self._roll_stiffness / natural_frequency**2 - self._in_roll(radiation[6:])[0].real
        return inertia


_equations = lru_cache(maxsize=10)(Equations)
"""They are several times the size of a lattice, and are needed only while it grows."""
LATTICES = KeptLattices()


def panel_lattice(hull: MotionHull, loading: RollLoading, peak_factor: float) -> ResponseLattice:
    def integrate(depths: Indices, speeds: Indices, columns: Indices) -> Roots:
        return _equations(hull, loading, peak_factor).integrate(depths, speeds, columns)

    axes = Axes(_DEPTH_RATIOS * hull.draught_m, _SPEEDS_KN, _ANGLES, _PERIODS)
    return LATTICES.get((hull, loading, peak_factor), lambda: ResponseLattice(axes, integrate))
