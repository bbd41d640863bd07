"""One hull at one depth, by Capytaine's Green function and the direct boundary integral equation.

Units are L = g = ρ = 1, and time goes as exp(−iωt). Symmetry splits each problem in two: surge, heave and pitch;
sway, roll and yaw. Every motion and heading shares one pair of matrices, which is many times faster than posing them
to Capytaine's solver one by one; a test shows that the two agree.
"""

import fcntl
from functools import cache
from pathlib import Path

import capytaine
import numpy as np
from capytaine.tools.cache_on_disk import cache_directory

from tests.calibration.wave_tables.hull import lid

SCALE_M = 100.0
"""Capytaine's tolerances are in metres, so the hull is solved at a ship's size."""
MIRROR = np.array([1, -1, 1])
LID_FROM = 0.6
"""The share of the first irregular frequency's ω² from which the hull has a lid."""


@cache
def green_function():
    with Path(cache_directory(), "keelroom.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # the first process to come writes Capytaine's own tabulation
        # The default decomposition fails in long waves, and FinGreen3D is wrong close to the bed.
        return capytaine.Delhommeau(finite_depth_prony_decomposition_method="fortran")


def mesh_of(*grids):
    vertices, faces = [], []
    for grid in grids:
        index = sum(map(len, vertices)) + np.arange(grid[..., 0].size).reshape(grid.shape[:2])
        faces.append(np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], -1).reshape(-1, 4))
        vertices.append(grid.reshape(-1, 3) * SCALE_M)
    return capytaine.Mesh(np.concatenate(vertices), np.concatenate(faces).tolist(), auto_clean=False, auto_check=False)


def hydrostatics(offsets):
    """∇, its moments in x and z, the waterplane's area, its moment, and its second moments in x and y.

    They are summed over the panels as the pressures are, so that the hull follows a long wave exactly.
    """
    mesh = mesh_of(offsets)
    x, y, z = mesh.faces_centers.T / SCALE_M
    plan = -2 * mesh.faces_normals[:, 2] * mesh.faces_areas / SCALE_M**2
    across = 2 * mesh.faces_normals[:, 1] * mesh.faces_areas / SCALE_M**2
    along = 2 * mesh.faces_normals[:, 0] * mesh.faces_areas / SCALE_M**2
    volume = across @ y
    return np.array(
        [
            volume,
            -plan @ (x * z),
            (across * y) @ z,
            plan.sum(),
            plan @ x,
            plan @ x**2 + (along * x) @ z - (across * y) @ z,
            plan @ y**2,
        ]
    )


def _influence(mesh, depth, wave_number):
    """The single and double layers of the port side, for the symmetric and for the antisymmetric motions."""
    points = np.concatenate([mesh.faces_centers, mesh.faces_centers * MIRROR])
    single, double = green_function().evaluate(
        points, mesh, water_depth=depth * SCALE_M, wavenumber=wave_number / SCALE_M, adjoint_double_layer=False
    )
    count = mesh.nb_faces
    return [
        ((single[:count] + sign * single[count:]) / SCALE_M, double[:count] + sign * double[count:]) for sign in (1, -1)
    ]


def _incident(centres, normals, depth, wave_number, angles_rad):
    """The pressure under a wave of unit amplitude from starboard, and its gradient along the normals."""
    travel = np.array([-np.cos(angles_rad), np.sin(angles_rad)])
    z = centres[:, 2:]
    direct, reflected = np.exp(wave_number * z), np.exp(-wave_number * (z + 2 * depth))
    wave = np.exp(1j * wave_number * centres[:, :2] @ travel) / (1 + np.exp(-2 * wave_number * depth))
    slope = 1j * (normals[:, :2] @ travel) * (direct + reflected) + normals[:, 2:] * (direct - reflected)
    return wave * (direct + reflected), wave * wave_number * slope


def solve(offsets, depth, wave_numbers, angles_deg):
    """A + iB/ω by [wave number, system, force, motion], and F by [wave number, angle, system, force]."""
    bare, lidded = mesh_of(offsets), mesh_of(offsets, lid(offsets))
    centres, normals, areas = bare.faces_centers / SCALE_M, bare.faces_normals, bare.faces_areas / SCALE_M**2
    modes = np.hstack([normals, np.cross(centres, normals)])
    across = np.pi / (2 * offsets[..., 1].max())
    irregular = across / np.tanh(across * -offsets[..., 2].min())
    radiation = np.empty((len(wave_numbers), 2, 3, 3), complex)
    excitation = np.empty((len(wave_numbers), len(angles_deg), 2, 3), complex)
    for at, k in enumerate(wave_numbers):
        mesh = lidded if k * np.tanh(k * depth) > LID_FROM * irregular else bare
        port, starboard = (
            _incident(centres * side, normals * side, depth, k, np.radians(angles_deg)) for side in (1, MIRROR)
        )
        for system, (sign, (single, double)) in enumerate(zip((1, -1), _influence(mesh, depth, k), strict=True)):
            own = modes[:, system::2]
            pressure, gradient = ((here + sign * there) / 2 for here, there in zip(port, starboard, strict=True))
            flows = np.hstack([own, -gradient])
            potentials = np.linalg.solve(double, single[:, : len(areas)] @ flows)[: len(areas)]
            forces = -2 * (own * areas[:, None]).T
            radiation[at, system] = forces @ potentials[:, :3]
            excitation[at, :, system] = (forces @ (pressure + potentials[:, 3:])).T
    return radiation, excitation
