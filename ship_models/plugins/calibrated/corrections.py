"""The fitted coefficients. `make accuracy` fits them again, and a test fails if these differ from its result."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ship_models.contract import Band


class Correction(NamedTuple):
    """real ≈ paper × factor × size^slope, and × moss for a Moss ship.

    `spread` is the half-width of the range. Small gas carriers scatter more, and have `small_spread`.
    """

    factor: float
    spread: float
    slope: float = 0.0
    moss: float = 1.0
    small_spread: float = 0.0

    def apply(self, published: float, size: float = 1.0, containment: str | None = None) -> float:
        return published * self.factor * math.pow(size, self.slope) * (self.moss if containment == "moss" else 1.0)

    def band(self, small: bool = False) -> Band:
        spread = self.small_spread if small else self.spread
        return Band(spread / (1 + spread), spread)


Corrections = Mapping[tuple[str, str], Correction]

FITTED: Corrections = {
    ("lng_carrier", "loa_m"): Correction(factor=1.049, spread=0.065, slope=0.048, small_spread=0.061),
    ("lng_carrier", "beam_m"): Correction(factor=0.999, spread=0.056, moss=1.081, small_spread=0.172),
    ("lng_carrier", "depth_m"): Correction(factor=1.013, spread=0.248, small_spread=0.202),
    ("lng_carrier", "max_draught_m"): Correction(factor=0.951, spread=0.108, slope=0.189, small_spread=0.152),
    ("lpg_carrier", "loa_m"): Correction(factor=1.001, spread=0.063, small_spread=0.13),
    ("lpg_carrier", "beam_m"): Correction(factor=0.968, spread=0.05, small_spread=0.11),
    ("lpg_carrier", "depth_m"): Correction(factor=0.998, spread=0.259, small_spread=0.455),
    ("lpg_carrier", "max_draught_m"): Correction(factor=0.952, spread=0.144, small_spread=0.327),
    ("deadweight_carrier", "loa_m"): Correction(factor=1.0, spread=0.05),
    ("deadweight_carrier", "beam_m"): Correction(factor=1.0, spread=0.109),
    ("deadweight_carrier", "depth_m"): Correction(factor=1.0, spread=0.081),
    ("deadweight_carrier", "max_draught_m"): Correction(factor=1.0, spread=0.093),
}
