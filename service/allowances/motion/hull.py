"""What the ship's motion depends on."""

import math
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import Array

VISCOUS_ROLL_DAMPING = 0.05
"""Assumption: μ, as a share of critical damping."""
BILGE_FROM_MIDSHIPS = 0.3
"""Assumption: the ship's full beam ends this share of its length from midships."""
_STRIDE_GROWTH = 1.15
"""Ever less of any sea reaches a roll period as it grows, so the search lengthens its stride on that side."""


class MotionHull(NamedTuple):
    lpp_m: float
    beam_m: float
    draught_m: float
    block: float
    waterplane: float
    roll_damping: float = VISCOUS_ROLL_DAMPING


class Estimate(NamedTuple):
    best: float
    low: float
    high: float


def roll_samples(gm_m: Estimate, inertia: Estimate, weight: float, step: float) -> tuple[Array, Array]:
    """Pairs of GM and a measure of inertia: the best estimates first, then out to both ends of the ship's roll period.

    Roll peaks at resonance, which may lie anywhere between. The logarithm of its period changes by half that of GM,
    and by `weight` times that of `inertia`. The samples lie `step` apart in it, and move smoothly with the bands.
    """
    samples = [(gm_m.best, inertia.best)]
    for end_gm_m, end_inertia, growth in ((gm_m.high, inertia.low, 1.0), (gm_m.low, inertia.high, _STRIDE_GROWTH)):
        gm_ratio, inertia_ratio = end_gm_m / gm_m.best, end_inertia / inertia.best
        reach = abs(math.log(gm_ratio)) / 2 + weight * abs(math.log(inertia_ratio))
        gone, stride = 0.0, step
        while gone < reach:
            gone, stride = gone + stride, stride * growth
            share = min(gone / reach, 1.0)
            samples.append((gm_m.best * gm_ratio**share, inertia.best * inertia_ratio**share))
    gms_m, inertias = np.array(samples).T
    return gms_m, inertias
