"""The hulls and depths of the tables, and one case of them."""

import itertools
import math

import numpy as np

from ship_models.plugins.kristensen import waterplane_coefficient
from tests.calibration.wave_tables.hull import Panels, port_side
from tests.calibration.wave_tables.solve import hydrostatics, solve

PANELS = Panels(along=20, bottom=4, side=2)
"""240 on the whole hull. At h/T 1.1 the motion is up to 5 % below that with 792."""
WAVE_NUMBERS = (0.7, 1.7, 3.0, 4.5, 6.1, 7.8, 9.6, 11.5, 13.7, 16.2, 19.0, 22.5, 27.0, 33.0, 43.0)
"""k L. The forces swing with k L cos θ, so depths and hulls are far more alike at equal k L than at equal frequency."""
ANGLES_DEG = (0, 18, 34, 47, 58, 67, 75, 82.5, 90, 97.5, 105, 113, 122, 133, 146, 162, 180)
"""From the bow, and closest where cos θ changes fastest."""
DEPTH_RATIOS = (1.05, 1.1, 1.2, 1.4, 1.8, 3.0, math.inf)

HULLS = ((4.8, 6.4, 8.6), (2.0, 2.7, 3.7, 5.1, 7.0), (0.55, 0.72, 0.87), (0.55, 1.15))
"""L/B, B/T, Cb, and the flare, which is Cw − Cb over that of Kristensen's usual hull."""
CASES = list(itertools.product(*HULLS, DEPTH_RATIOS))


def solved(length_over_beam, beam_over_draught, block, flare, depth_ratio):
    waterplane = block + flare * (waterplane_coefficient(block) - block)
    offsets = port_side(length_over_beam, beam_over_draught, block, waterplane, PANELS)
    depth = depth_ratio / (length_over_beam * beam_over_draught)
    radiation, excitation = solve(offsets, depth, np.array(WAVE_NUMBERS), np.array(ANGLES_DEG))
    return {"hydrostatics": hydrostatics(offsets), "radiation": radiation, "excitation": excitation}
