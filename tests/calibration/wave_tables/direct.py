"""The wave allowance of one hull, solved from its own panels with no table and no lattice, and the equations whole."""

import numpy as np
from scipy.interpolate import CubicSpline

from service.allowances.waves import depth_reached_m, jonswap
from ship_models.units import GRAVITY_M_S2
from tests.calibration.wave_tables.hull import port_side
from tests.calibration.wave_tables.solve import hydrostatics, solve

WAVE_NUMBERS = np.array([1, 2.2, 3.6, 5.2, 6.8, 8.6, 10.5, 12.5, 15, 18, 21, 25, 30, 36, 43])
POINTS = ((0.5, 0), (-0.5, 0), (0.3, 0.5), (0.3, -0.5), (-0.3, 0.5), (-0.3, -0.5))


class Direct:
    def __init__(self, ship, depth_m, angles_deg, panels):
        self.ship, self.angles_deg = ship, np.asarray(angles_deg, dtype=float)
        self.length_m, self.depth = ship["lpp_m"], depth_m / ship["lpp_m"]
        self.beam = ship["beam_m"] / self.length_m
        form = ship["block_coefficient"], ship["waterplane_coefficient"]
        offsets = port_side(1 / self.beam, ship["beam_m"] / ship["draught_m"], *form, panels)
        self.statics = hydrostatics(offsets)
        solved = WAVE_NUMBERS[self.depth * WAVE_NUMBERS > 0.1]
        self.k = np.geomspace(solved[0], solved[-1], 500)
        self.frequency = np.sqrt(self.k * np.tanh(self.k * self.depth))
        radiation, excitation = (
            CubicSpline(solved, each)(self.k) for each in solve(offsets, self.depth, solved, self.angles_deg)
        )
        self.radiation, self.excitation = CubicSpline(self.frequency, radiation), excitation

    def _mass_and_stiffness(self, gyradius):
        volume, volume_x, volume_z, area, area_x, area_xx, area_yy = self.statics
        gm = self.ship["gm_m"] / self.length_m
        x, z = volume_x / volume, (volume_z + area_yy) / volume - gm
        mass = [
            [[1, 0, z], [0, 1, -x], [z, -x, 0.25**2 + x**2 + z**2]],
            [[1, -z, x], [-z, (gyradius * self.beam) ** 2 + z**2, -x * z], [x, -x * z, 0.25**2 + x**2]],
        ]
        stiffness = [
            [[0, 0, 0], [0, area, -area_x], [0, -area_x, area_xx + volume_z - volume * z]],
            np.diag([0, volume * gm, 0]),
        ]
        return volume * np.array(mass), np.array(stiffness)

    def _roll_frequency(self, mass, stiffness):
        inertia = mass[1] + self.radiation(self.frequency)[:, 1].real
        unbalanced = self.frequency**2 / np.linalg.inv(inertia)[:, 1, 1] - stiffness[1, 1, 1]
        return self.frequency[np.abs(unbalanced).argmin()]

    def motions(self, speed_m_s=0.0, gyradius=0.375, damping=0.05):
        """By [frequency, angle, system, motion], with the frequencies of encounter."""
        mass, stiffness = self._mass_and_stiffness(gyradius)
        froude = speed_m_s / np.sqrt(GRAVITY_M_S2 * self.length_m)
        encounter = np.abs(self.frequency[:, None] + froude * np.outer(self.k, np.cos(np.radians(self.angles_deg))))
        radiation = self.radiation(np.clip(encounter, *self.frequency[[0, -1]]))
        equations = stiffness - encounter[..., None, None, None] ** 2 * (mass + radiation)
        equations[..., 1, 1, 1] -= 2j * encounter * damping * stiffness[1, 1, 1] / self._roll_frequency(mass, stiffness)
        return np.linalg.solve(equations, self.excitation[..., None])[..., 0], encounter

    def allowances_m(self, periods_s, **conditions):
        """By [period, angle], in a sea of 1 m for an hour, at a probability of 1e-4."""
        motions, encounter = self.motions(**conditions)
        heave, pitch, roll = motions[..., 0, 1], motions[..., 0, 2], motions[..., 1, 1]
        squared = np.abs([heave - x * pitch + y * self.beam * roll for x, y in POINTS]) ** 2
        second = np.sqrt(GRAVITY_M_S2 / self.length_m)
        rad_s = self.frequency * second
        weights = jonswap(rad_s, np.asarray(periods_s)[:, None]) * np.gradient(rad_s)
        m0, m2 = weights @ squared, weights @ (squared * (encounter * second) ** 2)
        return depth_reached_m(m0, 2 * np.pi * np.sqrt(m0 / m2), 3600.0, 1e-4).max(axis=0)
