"""Maximum squat in metres. All formulas are second-hand, after PIANC Report 121."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from service.allowances.elementary import (
    RADIANS_PER_DEGREE,
    Flag,
    Real,
    anywhere,
    asin,
    atan,
    larger,
    sin,
    smaller,
    sqrt,
    where,
)
from ship_models.units import GRAVITY_M_S2, KNOT_M_S

MIDSHIP_COEFFICIENT = 0.98
LARGEST_FROUDE = 0.99
LARGEST_BLOCKAGE = 0.95
"""These two keep the numbers finite where the verdict is already no_go."""
LARGEST_TESTED_DRIFT_DEG = 8.0
PIVOT_FROM_MIDSHIPS = 1 / 3
"""Assumption: in a steady turn, the water meets the ship end-on at this share of its length forward of midships."""

_K1_CUBICS = {
    (-1.0, 0.3): (0.46, 15.85, 124.06, -380.04),
    (0.3, 0.5): (0.21, 28.20, -53.17, 87.97),
    (0.5, 0.7): (1.10, -5.55, 167.76, -417.72),
    (0.7, math.nextafter(1, 0)): (0.82, 6.11, 16.90, -70.86),
}
"""Huuska's K1 by trench height / depth, as in the Finnish Transport Infrastructure Agency's calculator."""
_K1_TURNS_DOWN_AT = 0.25


class Channel(NamedTuple):
    """A cross-section. A trench of infinite height is a canal; an infinite width is open water."""

    width_m: Real
    side_slope: Real = 0.0
    trench_height_m: Real = np.inf


OPEN_WATER = Channel(np.inf, 0.0, 0.0)


@dataclass
class Flow:
    """A hull moving through a cross-section, with the ratios that the methods share."""

    lpp_m: float
    beam_m: float
    draught_m: float
    block: float
    speed_m_s: Real
    depth_m: Real
    channel: Channel = OPEN_WATER
    drift_deg: Real = 0.0

    def __post_init__(self) -> None:
        # Aground, the formulas have no meaning; they are read as if the ship's keel just touched.
        self.depth_m = larger(self.depth_m, self.draught_m)
        self.confined: Flag = self.channel.width_m < np.inf
        self.long_wave_speed_m_s = sqrt(GRAVITY_M_S2 * self.depth_m)
        self.froude = self.speed_m_s / self.long_wave_speed_m_s
        self.depth_ratio = self.depth_m / self.draught_m
        self.blockage: Real = 0.0
        self.trench_ratio: Real = 0.0
        if anywhere(self.confined):
            area_m2 = (self.channel.width_m + self.channel.side_slope * self.depth_m) * self.depth_m
            self.blockage = smaller(MIDSHIP_COEFFICIENT * self.beam_m * self.draught_m / area_m2, LARGEST_BLOCKAGE)
            self.trench_ratio = smaller(self.channel.trench_height_m / self.depth_m, 1.0)

    @property
    def fullness(self) -> float:
        return self.block * self.beam_m / self.lpp_m


def critical_speed_m_s(flow: Flow) -> Real:
    """Römisch's critical speed. In a trench, open water and canal are blended by trench height (assumption)."""
    open_water = 0.58 * sqrt(sqrt(sqrt(flow.depth_ratio * (flow.lpp_m / flow.beam_m)))) * flow.long_wave_speed_m_s
    if not anywhere(flow.confined):
        return open_water
    banks = flow.channel.side_slope * flow.depth_m / flow.channel.width_m
    mean_depth_share = (1 + banks) / (1 + 2 * banks)
    schijf = 2 * sin(asin(1 - flow.blockage) / 3)
    canal = schijf * sqrt(schijf * mean_depth_share) * flow.long_wave_speed_m_s
    return open_water + flow.trench_ratio * (canal - open_water)


def squat_icorels(flow: Flow) -> Real:
    froude_squared = smaller(flow.froude, LARGEST_FROUDE) ** 2
    volume_per_length_squared_m = flow.fullness * flow.draught_m
    return 2.4 * volume_per_length_squared_m * froude_squared / sqrt(1 - froude_squared)


def huuska_channel_factor(flow: Flow) -> Real:
    """Ks."""
    if not anywhere(flow.confined):
        return 1.0
    held = smaller(flow.blockage, _K1_TURNS_DOWN_AT)
    k1: Real = 1.0
    for (above, up_to), (a0, a1, a2, a3) in _K1_CUBICS.items():
        if anywhere(here := (flow.trench_ratio > above) & (flow.trench_ratio <= up_to)):
            k1 = where(here, larger(a0 + held * (a1 + held * (a2 + held * a3)), 1.0), k1)
    return larger(7.45 * flow.blockage / k1 + 0.76, 1.0)


def squat_huuska(flow: Flow) -> Real:
    return squat_icorels(flow) * huuska_channel_factor(flow)


def squat_barrass(flow: Flow) -> Real:
    confinement = smaller(larger(5.74 * flow.blockage**0.76, 1.0), 2.0)
    return confinement * flow.block * (flow.speed_m_s / KNOT_M_S) ** 2 / 100


def squat_yoshimura(flow: Flow) -> Real:
    shallowness = 1 / flow.depth_ratio
    return_flow_m_s = flow.speed_m_s / (1 - flow.blockage)
    form = (0.7 + 1.5 * shallowness) * flow.fullness + 15 * shallowness * flow.fullness**3
    return form * return_flow_m_s**2 / GRAVITY_M_S2


def squat_eryuzlu(flow: Flow) -> Real:
    width_ratio = flow.channel.width_m / flow.beam_m
    width_factor = where(width_ratio < 9.61, 3.1 / sqrt(width_ratio), 1.0)
    draught_froude = flow.speed_m_s / sqrt(GRAVITY_M_S2 * flow.draught_m)
    return 0.298 * flow.depth_m * flow.depth_ratio * draught_froude**2.289 * flow.depth_ratio**-2.972 * width_factor


def squat_roemisch(flow: Flow) -> Real:
    speed_ratio = smaller(flow.speed_m_s / critical_speed_m_s(flow), 1.0)
    speed_factor = 8 * speed_ratio**2 * ((speed_ratio - 0.5) ** 4 + 0.0625)
    form_factor = max((10 * flow.fullness) ** 2, 1.0)
    return speed_factor * form_factor * 0.155 * sqrt(flow.depth_ratio) * flow.draught_m


class Method(NamedTuple):
    formula: Callable[[Flow], Real]
    stated_range: Mapping[str, tuple[float, float]]
    waters: tuple[str, ...] = ("open water", "trench", "canal")


RATIOS: dict[str, Callable[[Flow], Real]] = {
    "Fn": lambda flow: flow.froude,
    "Cb": lambda flow: flow.block,
    "h/T": lambda flow: flow.depth_ratio,
    "B/T": lambda flow: flow.beam_m / flow.draught_m,
    "L/B": lambda flow: flow.lpp_m / flow.beam_m,
    "L/T": lambda flow: flow.lpp_m / flow.draught_m,
    "S": lambda flow: flow.blockage,
    "V/Vcr": lambda flow: flow.speed_m_s / critical_speed_m_s(flow),
}
_ICORELS_RANGE = {
    "Fn": (0, 0.7),
    "Cb": (0.6, 0.8),
    "h/T": (1.1, 2),
    "B/T": (2.19, 3.5),
    "L/B": (5.5, 8.5),
    "L/T": (16.1, 20.2),
}
METHODS = {
    "huuska": Method(squat_huuska, _ICORELS_RANGE),
    "icorels": Method(squat_icorels, _ICORELS_RANGE, ("open water",)),
    "barrass": Method(squat_barrass, {"h/T": (1.1, 1.4), "Cb": (0.5, 0.85), "S": (0.1, 0.25)}),
    "yoshimura": Method(squat_yoshimura, {"Cb": (0.55, 0.8), "h/T": (1.2, np.inf)}),
    "eryuzlu": Method(squat_eryuzlu, {"Cb": (0.8, 1), "h/T": (1.1, 2.5)}, ("open water", "trench")),
    "roemisch": Method(squat_roemisch, {"h/T": (1.19, 2.25), "V/Vcr": (0, 1)}),
}
ENVELOPE = "envelope"


def drift_in_bend_deg(lpp_m: float, curvature_per_m: Real) -> Real:
    """At midships, as the ship swings about its pivot point."""
    return atan(PIVOT_FROM_MIDSHIPS * lpp_m * curvature_per_m) / RADIANS_PER_DEGREE


def drift_factor(flow: Flow) -> Real:
    """Squat with drift over that on a straight course: 1 + (T/h)(L sin β / B)² (assumption).

    Drift turns L sin β of the side to the flow, beside the beam. The hull fills T/h of the water that has to pass it.
    """
    if not anywhere(flow.drift_deg > 0):
        return 1.0
    return 1 + (flow.lpp_m / flow.beam_m * sin(flow.drift_deg * RADIANS_PER_DEGREE)) ** 2 / flow.depth_ratio


def squat_m(method: str, flow: Flow) -> Real:
    if method == ENVELOPE:
        return reduce(larger, (each.formula(flow) for each in METHODS.values())) * drift_factor(flow)
    return METHODS[method].formula(flow) * drift_factor(flow)


def outside_range(method: Method, flow: Flow) -> list[str]:
    """Each way in which the flow, or any element of it, lies outside the method's stated range."""
    faults = []
    for name, (low, high) in method.stated_range.items():
        ratio = np.asarray(RATIOS[name](flow))
        if name == "S":  # open water has no blockage to be out of range
            ratio = ratio[ratio > 0]
        if ratio.size and ratio.min() < low:
            faults.append(f"{name} {ratio.min():.3g} is below {low:g}")
        elif ratio.size and ratio.max() > high:
            faults.append(f"{name} {ratio.max():.3g} is above {high:g}")
    waters = {"trench": flow.confined & (flow.trench_ratio < 1), "canal": flow.trench_ratio >= 1}
    return faults + [
        f"not made for a {kind}" for kind, here in waters.items() if kind not in method.waters and anywhere(here)
    ]
