"""Proportions that keep a completed ship in one piece. They move estimates only, never a reported value."""

import math
from typing import NamedTuple

from ship_models.vocabulary import DEADWEIGHT_CARRIERS, GAS_CARRIERS, LOWEST_GM_M, SHIP_TYPES

DEEPEST_DRAUGHT_PER_DEPTH = 0.9
"""Assumption: a ship keeps a tenth of its depth as freeboard."""
LEAST_GM_PER_BEAM = 0.02


class Proportion(NamedTuple):
    """`particular` lies between `least` and `most` times `other`. Where two conflict, the later one wins."""

    particular: str
    other: str
    least: float = 0.0
    most: float = math.inf
    types: tuple[str, ...] = SHIP_TYPES
    from_other: float = 0.0
    """It holds only where `other` is at least this."""


PROPORTIONS = (
    Proportion("lpp_m", "loa_m", most=0.995),
    Proportion("loa_m", "lpp_m", least=1.005),
    Proportion("beam_m", "loa_m", 1 / 9, 1 / 3.5),
    Proportion("loa_m", "beam_m", least=3.5, types=tuple(each for each in SHIP_TYPES if each != "other")),
    Proportion("depth_m", "beam_m", 1 / 2.8, 1 / 1.3),
    *(
        Proportion("depth_m", draught, least=1 / DEEPEST_DRAUGHT_PER_DEPTH)
        for draught in ("design_draught_m", "max_draught_m", "draught_m")
    ),
    *(
        Proportion(draught, "depth_m", most=DEEPEST_DRAUGHT_PER_DEPTH)
        for draught in ("design_draught_m", "max_draught_m", "draught_m")
    ),
    Proportion("max_draught_m", "mean_draught_m", least=1),
    Proportion("max_draught_m", "design_draught_m", least=1),
    Proportion("design_draught_m", "max_draught_m", 0.7, 1),
    Proportion("draught_m", "max_draught_m", most=1),
    # A small ship is heavy for what it carries.
    Proportion("deadweight_t", "displacement_t", least=0.6, types=DEADWEIGHT_CARRIERS),
    Proportion("deadweight_t", "displacement_t", least=0.8, types=DEADWEIGHT_CARRIERS, from_other=35_000),
    Proportion("design_displacement_t", "displacement_t", least=0.98, types=GAS_CARRIERS),
    Proportion("deadweight_t", "design_displacement_t", most=0.9, types=DEADWEIGHT_CARRIERS),
    Proportion("deadweight_t", "design_displacement_t", 0.45, 0.76, GAS_CARRIERS),
    Proportion("design_displacement_t", "deadweight_t", 1 / 0.8, 1 / 0.45, GAS_CARRIERS),
    Proportion("design_displacement_t", "lightweight_t", least=1.5),
    Proportion("waterplane_coefficient", "block_coefficient", least=1.02),
    Proportion("kg_m", "draught_m", least=0.25),
    Proportion("gm_m", "beam_m", least=LEAST_GM_PER_BEAM),
)

BELIEVABLE = {
    "block_coefficient": (0.45, 0.92),
    "design_block_coefficient": (0.45, 0.92),
    "waterplane_coefficient": (0.55, 0.99),
    "gm_m": (LOWEST_GM_M, 40.0),
}
"""Narrower than the vocabulary's limits: a ship may report a value out there, but we do not guess one."""
