"""Hydrodynamic coefficients of parametric hulls, which `make wave-tables` computes with Capytaine.

Units are L = g = ρ = 1, about midships at the waterline, and time goes as exp(−iωt). There are two systems of three
motions: surge, heave and pitch; sway, roll and yaw. As stored, each figure is divided by the power of B/L and T/L
that takes most of the hull's proportions out of it.
"""

import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.allowances.motion.hull import MotionHull
from service.allowances.motion.spline import Spline
from ship_models.plugins.kristensen import waterplane_coefficient

FORMAT = 1
FILE = files(__package__) / "tables.npz"
RANGES = {"L/B": (4.5, 9.2), "B/T": (1.9, 7.5), "Cb": (0.5, 0.9), "flare": (0.2, 1.6)}
"""A little past the outermost hulls. The flare is Cw − Cb, over that of Kristensen's usual hull."""
SHALLOWEST = 1.05
"""h/T."""
PAIRS = ((0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2))
"""The entries of a symmetric matrix that are stored."""
_USUAL_GYRADIUS = 0.26


class Hydrostatics(NamedTuple):
    volume: float
    volume_x: float
    volume_z: float
    area: float
    area_x: float
    area_xx: float
    area_yy: float

    @property
    def effective_length(self) -> float:
        """The waterplane's radius of gyration, over a usual one. The forces swing with k L times this.

        They are stored by that product, which lines up their zeros from one hull to the next.
        """
        return math.sqrt(self.area_xx / self.area) / _USUAL_GYRADIUS


class Tables(NamedTuple):
    hulls: tuple[Spline, ...]
    depth_ratios: Array
    wave_numbers: Spline
    angles_deg: Spline
    hydrostatics: NDArray[np.float32]
    """By [hull, figure]."""
    coefficients: NDArray[np.float32]
    """By [depth, hull, k L × figure × real or imaginary]: A + iB/ω by system and pair, then F by motion and angle."""


@cache
def tables() -> Tables:
    with FILE.open("rb") as file, np.load(file) as stored:
        if stored["format"] != FORMAT:
            raise RuntimeError(f"The wave tables are of format {stored['format']}, not {FORMAT}")
        depths, hulls = stored["coefficients"].shape[:2]
        return Tables(
            tuple(Spline(np.log(stored[f"axis_{at}"]) if at < 2 else stored[f"axis_{at}"]) for at in range(4)),
            stored["depth_ratios"],
            Spline(stored["wave_numbers"]),
            Spline(stored["angles_deg"]),
            stored["hydrostatics"],
            stored["coefficients"].astype(np.float32).reshape(depths, hulls, -1),
        )


def scales(length_over_beam: float, beam_over_draught: float) -> tuple[Array, Array, Array]:
    """What the stored hydrostatics, radiation and excitation are to be multiplied by."""
    beam = 1 / length_over_beam
    draught = beam / beam_over_draught
    levers = ((1, 1, 1), (1, beam, 1))
    return (
        beam * np.array([draught, draught, draught**2, 1, 1, 1, beam**2]),
        beam**2 * np.array([system[one] * system[other] for system in levers for one, other in PAIRS]),
        beam * np.array(levers).ravel(),
    )


def proportions(hull: MotionHull) -> dict[str, float]:
    flare = (hull.waterplane - hull.block) / (waterplane_coefficient(hull.block) - hull.block)
    return {"L/B": hull.lpp_m / hull.beam_m, "B/T": hull.beam_m / hull.draught_m, "Cb": hull.block, "flare": flare}


def outside_tables(hull: MotionHull) -> list[str]:
    faults = []
    for name, ratio in proportions(hull).items():
        low, high = RANGES[name]
        if not low <= ratio <= high:
            unusual = f"Cw {hull.waterplane:.2f} is unusual for Cb {hull.block:.2f}"
            faults.append(unusual if name == "flare" else f"{name} {ratio:.3g} is not within {low:g} to {high:g}")
    return faults


class Coefficients:
    """The tables at one hull's proportions, or at the nearest that they reach."""

    def __init__(self, hull: MotionHull) -> None:
        self._tables = tables()
        held = [min(max(ratio, RANGES[name][0]), RANGES[name][1]) for name, ratio in proportions(hull).items()]
        self.draught = 1 / (held[0] * held[1])
        self._weights = np.ones(1, dtype=np.float32)
        for axis, at in zip(self._tables.hulls, (math.log(held[0]), math.log(held[1]), *held[2:]), strict=True):
            self._weights = (self._weights[:, None] * axis.weights(at)).ravel()
        of_statics, of_radiation, of_excitation = scales(*held[:2])
        self.hydrostatics = Hydrostatics(*(self._weights @ self._tables.hydrostatics * of_statics).tolist())
        angles = len(self._tables.angles_deg.nodes)
        self._scales = np.concatenate([of_radiation, of_excitation.repeat(angles)], dtype=np.float32).repeat(2)
        self._at_nodes: dict[int, NDArray[np.float32]] = {}

    def at(self, depth_ratio: float) -> NDArray[np.float32]:
        """By [k L, figure × real or imaginary]. They go as coth k(h − T), which is as 1/(h − T) near the bed."""
        ratios = self._tables.depth_ratios
        deeper = int(ratios.searchsorted(depth_ratio))
        if ratios[deeper] == depth_ratio:
            return self._at_node(deeper)
        gaps = (np.array([ratios[deeper - 1], depth_ratio, ratios[deeper]]) - 1) * self.draught
        shallow, here, deep = 1 / np.tanh(np.maximum(self._tables.wave_numbers.nodes, 0.1) * gaps[:, None])
        share = ((here - deep) / (shallow - deep + 1e-12)).astype(np.float32)[:, None]
        between: NDArray[np.float32] = self._at_node(deeper - 1) * share + self._at_node(deeper) * (1 - share)
        return between

    def _at_node(self, depth: int) -> NDArray[np.float32]:
        if depth not in self._at_nodes:
            mixed = self._weights @ self._tables.coefficients[depth]
            self._at_nodes[depth] = mixed.reshape(-1, len(self._scales)) * self._scales
        return self._at_nodes[depth]
