"""The ship's motion from its own response table."""

from functools import lru_cache

import numpy as np

from service.allowances.elementary import Array, Real, larger, smaller
from service.allowances.motion.hull import BILGE_FROM_MIDSHIPS
from service.allowances.motion.lattice import Axes, Indices, ResponseLattice, Roots, nodes_of, spectrum_weights
from service.allowances.waves import wave_number_per_m
from ship_models.responses import Responses
from ship_models.units import KNOT_M_S

DRAUGHT_TOLERANCE = 0.02
GM_TOLERANCE = 0.05
"""Assumptions: a table holds within these shares of the draught and the GM that it states."""
FADE = 0.01
"""Over this share of the draught, GM or depth past its limit, a table gives way to the estimate without a jump."""

_ANGLES, _PERIODS = 73, 64
_FREQUENCIES_RAD_S = np.geomspace(0.14, 4.0, 240)


def share_within(value: Real, low: float, high: float) -> Real:
    """1 from `low` to `high`, and 0 from a little past them."""
    past = larger(1 - value / low, value / high - 1)
    return smaller(larger(1 - (past - 1e-9) / FADE, 0.0), 1.0)


def _linear(at: Array, nodes: tuple[float, ...]) -> Array:
    """Weights by [place, node]. Past an end, its node holds."""
    return np.array([np.interp(at, nodes, only) for only in np.eye(len(nodes))]).T


@lru_cache(maxsize=4)
def own_lattice(table: Responses, lpp_m: float, beam_m: float, peak_factor: float) -> ResponseLattice:
    """Each point's motion is interpolated, not the phasors, which may turn far from one row to the next."""
    axes = Axes(np.zeros(1), np.array(table.speeds_kn), _ANGLES, _PERIODS)
    heave, roll, pitch = table.motions
    ends = [heave + along * lpp_m * pitch for along in (-0.5, 0.5)]
    shoulders = [heave + along * BILGE_FROM_MIDSHIPS * lpp_m * pitch for along in (-1, 1)]
    squared = np.abs([*ends, *(each + side * beam_m / 2 * roll for each in shoulders for side in (-1, 1))]) ** 2
    squared = squared @ _linear(_FREQUENCIES_RAD_S, table.frequencies_rad_s).T
    by_angle = _linear(axes.angles_deg, table.angles_deg)
    weights = spectrum_weights(_FREQUENCIES_RAD_S, _PERIODS, peak_factor)
    wave_numbers = wave_number_per_m(_FREQUENCIES_RAD_S, table.depths_m[0])

    def integrate(_: Indices, speeds: Indices, columns: Indices) -> Roots:
        rows = np.stack(
            [by_angle[column] @ squared[:, speed] for speed, column in zip(speeds, columns, strict=True)], 1
        )
        closing_m_s = axes.speeds_kn[speeds] * KNOT_M_S * np.cos(np.radians(axes.angles_deg[columns]))
        return nodes_of(rows, 4, _FREQUENCIES_RAD_S + closing_m_s[:, None] * wave_numbers, weights)

    return ResponseLattice(axes, integrate)
