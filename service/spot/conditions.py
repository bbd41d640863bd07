"""What acts on a ship, where it is, and the port's rules. Any number may be an array."""

import math
from typing import NamedTuple

from service.allowances.elementary import Flag, Real
from service.allowances.heel import CONSTANT_RESERVE_M, SHALLOW_WATER_DRAG
from service.allowances.motion.hull import VISCOUS_ROLL_DAMPING
from service.allowances.squat import OPEN_WATER, Channel
from service.allowances.waves import PEAK_FACTOR, WORST_ANGLE
from ship_models.findings import Notice
from ship_models.units import SEA_WATER_KG_M3

WAVE_METHODS = ("panel", "jensen")


class ConstantList(NamedTuple):
    reserve_m: Real = CONSTANT_RESERVE_M
    list_deg: Real | None = None


class Wind(NamedTuple):
    speed_m_s: Real
    angle_deg: Real = 90.0
    gust_m_s: Real = math.nan
    """As met on board, from the same angle. NaN where it is not known."""


class Current(NamedTuple):
    speed_m_s: Real
    angle_deg: Real = 90.0
    sudden: Flag = False
    drag_coefficient: Real = SHALLOW_WATER_DRAG


class Turn(NamedTuple):
    """Where it is given in several ways, as by a course-keeping rudder in a bend, the tightest counts."""

    rudder_deg: Real | None = None
    radius_m: Real | None = None
    rate_deg_min: Real | None = None
    published: Flag = False
    rudder_relief: Flag = False


class Tug(NamedTuple):
    pull_t: Real
    angle_deg: Real = 90.0


class Sea(NamedTuple):
    """`angle_deg` is 0 to 180. In a bend the heading sweeps `swing_deg` to either side of it.

    `swell` is a second train of waves, with an angle and a swing of its own.
    """

    height_m: Real
    period_s: Real
    angle_deg: Real = WORST_ANGLE
    swing_deg: Real = 0.0
    swell: "Sea | None" = None


class WaveAllowance(NamedTuple):
    """From the port's own wave system."""

    allowance_m: Real


class Conditions(NamedTuple):
    """None is a condition that was not given."""

    speed_m_s: Real = 0.0
    constant_list: ConstantList = ConstantList()
    wind: Wind | None = None
    current: Current | None = None
    turn: Turn | None = None
    tugs: tuple[Tug, ...] | None = None
    waves: Sea | WaveAllowance | None = None
    drift_deg: Real = 0.0
    """The angle to the water. Where a bend gives more, that counts."""


class Site(NamedTuple):
    depth_m: Real
    water_level_m: Real
    water_density_kg_m3: Real = SEA_WATER_KG_M3
    channel: Channel = OPEN_WATER
    density_is_given: bool = True


class Rules(NamedTuple):
    sounding_m: Real = 0.10
    siltation_m: Real = 0.0
    water_level_error_m: Real = 0.0
    draught_error_m: Real = 0.0
    min_net_ukc_m: Real = 0.5
    min_gross_ratio: Real = 0.10
    min_manoeuvring_m: Real = 0.6
    min_manoeuvring_ratio: Real = 0.05
    touch_probability: Real = 1e-4
    exposure_s: Real = 3600.0
    squat_method: str = "huuska"
    roll_damping: float = VISCOUS_ROLL_DAMPING
    wave_peak_factor: float = PEAK_FACTOR
    wave_method: str = WAVE_METHODS[0]
    wave_spreading_deg: float = 0.0
    swell_spreading_deg: float = 0.0


_IN_WORDS = {
    "constant_list": "the constant list",
    "current.to_deg": "the direction of the current",
    "draught_after_m": "the draught after the stay",
    "site.water_density_kg_m3": "the water density",
    "stay_s": "the length of the stay",
    "turn_radius_m": "the turn radius",
    "water_density_kg_m3": "the water density",
    "waves.from_deg": "the direction of the waves",
    "wind.from_deg": "the direction of the wind",
}


def not_given(field: str, counted_as: str = "none") -> Notice:
    message = f"No value was given for {_IN_WORDS.get(field, f'the {field}')}, so it counts as {counted_as}."
    return Notice("condition_not_given", message, field)
