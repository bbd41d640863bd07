"""From solved cases to the file that the package ships."""

import itertools

import numpy as np
from scipy.interpolate import CubicSpline

from service.allowances.motion import tables
from tests.calibration.wave_tables.grid import ANGLES_DEG, DEPTH_RATIOS, HULLS, WAVE_NUMBERS

LEAST_KH = 0.1
"""The Green function is unsound in longer waves. They take over 40 s to pass in 5 m of water, and no sea has them."""
NO_FORCE_AT = 56.0
"""Assumption: the k L at which the waves have become too short to move the ship."""
STORED_WAVE_NUMBERS = (0.0, *WAVE_NUMBERS, NO_FORCE_AT)


def packed(case, solution):
    """One case as it is stored: its hydrostatics, and its coefficients by [k L, figure, real or imaginary]."""
    length_over_beam, beam_over_draught, *_, depth_ratio = case
    statics = tables.Hydrostatics(*solution["hydrostatics"])
    of_statics, of_radiation, of_excitation = tables.scales(length_over_beam, beam_over_draught)
    sound = np.array(WAVE_NUMBERS) * depth_ratio / (length_over_beam * beam_over_draught) >= LEAST_KH
    known = np.array(WAVE_NUMBERS)[sound]

    matrices = solution["radiation"][sound]
    rows, columns = np.array(tables.PAIRS).T
    radiation = ((matrices + matrices.swapaxes(2, 3)) / 2)[..., rows, columns].reshape(len(known), -1) / of_radiation

    forces = solution["excitation"][sound].reshape(len(known), len(ANGLES_DEG), 6)
    risen = np.broadcast_to(
        [0, statics.area, -statics.area_x, 0, 0, 0], forces[:1].shape
    )  # an endless wave lifts the hull
    forces = np.concatenate([risen, forces, 0 * risen]) / of_excitation
    forces = forces.swapaxes(1, 2).reshape(len(forces), -1)

    forces = np.array([np.interp(STORED_WAVE_NUMBERS, [0, *known, NO_FORCE_AT], each) for each in forces.T]).T
    read_at = np.minimum(np.array(STORED_WAVE_NUMBERS) / statics.effective_length, NO_FORCE_AT)
    forces = CubicSpline(STORED_WAVE_NUMBERS, forces)([*read_at[:-1], NO_FORCE_AT])
    figures = np.column_stack([*(np.interp(STORED_WAVE_NUMBERS, known, each) for each in radiation.T), forces])
    return statics / of_statics, np.stack([figures.real, figures.imag], axis=-1)


def write_tables(solution_of, path):
    by_depth = [
        [packed(case := (*hull, ratio), solution_of(case)) for hull in itertools.product(*HULLS)]
        for ratio in DEPTH_RATIOS
    ]
    np.savez_compressed(
        path,
        format=tables.FORMAT,
        **{f"axis_{at}": axis for at, axis in enumerate(HULLS)},
        depth_ratios=DEPTH_RATIOS,
        wave_numbers=STORED_WAVE_NUMBERS,
        angles_deg=ANGLES_DEG,
        hydrostatics=np.array([statics for statics, _ in by_depth[0]], dtype=np.float32),
        coefficients=np.array([[figures for _, figures in hulls] for hulls in by_depth], dtype=np.float16),
    )
