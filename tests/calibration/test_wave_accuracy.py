"""The wave allowance against a reference that was computed elsewhere, and the tables against the script behind them."""

import capytaine
import numpy as np
from pytest import approx

from service.allowances.motion import tables
from tests.calibration import wave_accuracy
from tests.calibration.wave_tables import grid, solve
from tests.calibration.wave_tables.hull import Panels, port_side
from tests.calibration.wave_tables.pack import packed
from tests.support.shared import ROOT, reference


def test_against_the_reference_wherever_waves_matter(calculator):
    ship, cases = wave_accuracy.reference_cases(reference("waves/shallow-water-motion.csv"))
    matter = cases["allowance_m"] >= wave_accuracy.MATTERS_M
    best, high = (
        each[matter] / cases["allowance_m"][matter] for each in wave_accuracy.against_reference(calculator, ship, cases)
    )
    assert 0.8 <= best.min() <= best.max() <= 1.3
    assert high.min() >= 1


def test_the_docs_show_todays_wave_table(calculator):
    cases = wave_accuracy.reference_cases(reference("waves/shallow-water-motion.csv"))
    assert wave_accuracy.table(calculator, *cases) in (ROOT / "docs/methods/measurements.md").read_text()


def test_against_a_direct_solve_between_the_nodes(calculator):
    hull = wave_accuracy.BETWEEN_NODES["Aframax tanker, laden"]
    assert np.abs(wave_accuracy.errors_against_direct(calculator, *hull, grid.PANELS, (0, 9))).max() < 0.1


def test_the_shipped_tables_come_from_the_script():
    case = 6.4, 3.7, 0.72, 1.15, 1.4
    hull, depth = divmod(grid.CASES.index(case), len(grid.DEPTH_RATIOS))
    statics, coefficients = packed(case, grid.solved(*case))
    assert tables.tables().hydrostatics[hull] == approx(statics, rel=1e-5)
    assert tables.tables().coefficients[depth, hull] == approx(coefficients.ravel(), rel=3e-3, abs=1e-3)
    assert len(tables.FILE.read_bytes()) < 8e6


def test_the_halved_problem_gives_what_capytaines_own_solver_does():
    """To 1 %: these few panels are warped, and Capytaine splits the mirror image of one along its other diagonal."""
    offsets, depth, k, scale = port_side(6, 3.5, 0.75, 0.85, Panels(10, 2, 1)), 0.07, 6.0, solve.SCALE_M
    (radiation,), ((excitation,),) = solve.solve(offsets, depth, np.array([k]), np.array([50.0]))

    mesh = capytaine.ReflectionSymmetricMesh(solve.mesh_of(offsets), plane="xOz")
    body = capytaine.FloatingBody(mesh, capytaine.rigid_body_dofs(rotation_center=(0, 0, 0)))
    solver = capytaine.BEMSolver(green_function=solve.green_function(), method="direct")
    water = {"body": body, "wavenumber": k / scale, "water_depth": depth * scale, "rho": 1, "g": 1}
    levers = {"Surge": 1, "Heave": 1, "Pitch": scale, "Sway": 1, "Roll": scale, "Yaw": scale}

    waves = capytaine.DiffractionProblem(**water, wave_direction=np.radians(130))
    diffracted, incident = solver.solve(waves).forces, capytaine.bem.airy_waves.froude_krylov_force(waves)
    expected = [(diffracted[name] + incident[name]) / (scale**2 * lever) for name, lever in levers.items()]
    assert excitation.ravel() == approx(expected, rel=0.01)
    for at, (name, lever) in enumerate(levers.items()):
        moved = solver.solve(capytaine.RadiationProblem(**water, radiating_dof=name))
        expected = (moved.added_mass[name] + 1j * moved.radiation_damping[name] / moved.omega) / (scale**3 * lever**2)
        assert radiation[at // 3, at % 3, at % 3] == approx(expected, rel=0.01)
