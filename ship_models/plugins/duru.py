"""Gas carriers from their tank capacity: Duru (2022), tables 2 and 3.

The paper numbers two equations 5, one for power and one for draught.
"""

import math
from functools import partial

from ship_models.contract import Band, Range, Rule, ShipModel
from ship_models.vocabulary import GAS_CARRIERS

LOA_PER_BEAM = 6.17
LOA_PER_DEPTH = 11.19
BEAM_PER_DEPTH = 1.82
DRAUGHT_PEAK_BEAM_M = 43.0
DRAUGHT_PEAK_LOA_M = 287.5

CAPACITIES = Range("capacity_m3", 1000, 275_000)
"""The capacities that go with the paper's lengths and beams."""
DEADWEIGHTS = Range("deadweight_t", 1000, 160_000)
LENGTHS = Range("loa_m", 63, 345)
BEAMS = Range("beam_m", 11, 55)
PHYSICAL_SPEEDS = Range("service_speed_kn", 11, 22, strict=True)
"""The power cubic is negative at 10 kn, and runs away past the speeds of real gas carriers."""


def deadweight(capacity_m3: float) -> float:
    """Eq. 1, in tonnes."""
    return 0.4873 * capacity_m3 + 2652.3


def capacity(deadweight_t: float) -> float:
    """Eq. 1 solved for capacity, in m³."""
    return (deadweight_t - 2652.3) / 0.4873


def beam_from_capacity(capacity_m3: float) -> float:
    """Eq. 2, in metres."""
    return 1.5407 * math.pow(capacity_m3, 0.2828)


def beam_from_deadweight(deadweight_t: float) -> float:
    """Eq. 3, in metres."""
    return 1.2303 * math.pow(deadweight_t, 0.3182)


def beam(capacity_m3: float, deadweight_t: float) -> float:
    """The mean of eq. 2 and 3, as in table 3."""
    return (beam_from_capacity(capacity_m3) + beam_from_deadweight(deadweight_t)) / 2


def power_from_deadweight(speed_kn: float, deadweight_t: float) -> float:
    """Eq. 4, in kW. As printed, it falls with speed."""
    return 38.243 * math.pow(speed_kn / deadweight_t, -0.793)


def power_from_speed(speed_kn: float) -> float:
    """Eq. 5 for power, in kW."""
    return 93.262 * speed_kn**3 - 3557.2 * speed_kn**2 + 45659 * speed_kn - 194203


def power(speed_kn: float, deadweight_t: float) -> float:
    """The mean of eq. 4 and 5, as in table 3."""
    return (power_from_deadweight(speed_kn, deadweight_t) + power_from_speed(speed_kn)) / 2


def depth(loa_m: float, beam_m: float) -> float:
    """The mean of the two form ratios' depths, as in table 3."""
    return (loa_m / LOA_PER_DEPTH + beam_m / BEAM_PER_DEPTH) / 2


def draught_from_beam(beam_m: float) -> float:
    """Eq. 5 for draught, in metres, held at its peak: past it a wider ship would draw less."""
    beam_m = min(beam_m, DRAUGHT_PEAK_BEAM_M)
    return math.exp(-0.001 * beam_m**2 + 0.086 * beam_m + 0.6385)


def draught_from_length(loa_m: float) -> float:
    """Eq. 6, in metres, held at its peak."""
    loa_m = min(loa_m, DRAUGHT_PEAK_LOA_M)
    return math.exp(-2e-5 * loa_m**2 + 0.0115 * loa_m + 0.85)


def design_draught(loa_m: float, beam_m: float) -> float:
    """The mean of eq. 5 and 6, as in table 3."""
    return (draught_from_beam(beam_m) + draught_from_length(loa_m)) / 2


def lpp(loa_m: float) -> float:
    """Eq. 7, in metres."""
    return 0.9644 * loa_m - 2.7074


def loa(lpp_m: float) -> float:
    """Eq. 7 solved for length overall."""
    return (lpp_m + 2.7074) / 0.9644


def max_draught(design_draught_m: float) -> float:
    """Eq. 8, in metres."""
    return 1.0492 * design_draught_m + 0.204


def design_draught_from_max(max_draught_m: float) -> float:
    """Eq. 8 solved for design draught."""
    return (max_draught_m - 0.204) / 1.0492


_rule = partial(Rule, types=GAS_CARRIERS)
_about = Band.either_way

# The lengths' ranges are asymmetric: ships with an upright bow have an Lpp up to 3 % above eq. 7's.
CONVERSIONS = (
    _rule("lpp_m", ("loa_m",), lpp, "duru eq. 7", Band(0.015, 0.035)),
    _rule("loa_m", ("lpp_m",), loa, "duru eq. 7", Band(0.035, 0.015)),
    _rule("max_draught_m", ("design_draught_m",), max_draught, "duru eq. 8", Band(0.05, 0.07)),
    _rule("design_draught_m", ("max_draught_m",), design_draught_from_max, "duru eq. 8", Band(0.07, 0.05)),
)

MODEL = ShipModel(
    id="duru",
    title="Gas carriers by the form factors method",
    source="Duru (2022), Form Factors Method in the Design of Gas Carrier Ships",
    priority=20,
    rules=(
        *CONVERSIONS,
        _rule("deadweight_t", ("capacity_m3",), deadweight, "duru eq. 1", _about(0.25), ranges=(CAPACITIES,)),
        _rule(
            "beam_m",
            ("capacity_m3", "deadweight_t"),
            beam,
            "duru eq. 2, 3",
            _about(0.1),
            ranges=(CAPACITIES,),
            band_covers=("deadweight_t",),
        ),
        _rule("beam_m", ("deadweight_t",), beam_from_deadweight, "duru eq. 3", _about(0.12), ranges=(DEADWEIGHTS,)),
        _rule("beam_m", ("loa_m",), lambda loa_m: loa_m / LOA_PER_BEAM, "duru L/B", _about(0.17), ranges=(LENGTHS,)),
        _rule("loa_m", ("beam_m",), lambda beam_m: beam_m * LOA_PER_BEAM, "duru L/B", _about(0.17), ranges=(BEAMS,)),
        _rule("depth_m", ("loa_m", "beam_m"), depth, "duru L/D, B/D", _about(0.25)),
        _rule(
            "design_draught_m",
            ("loa_m", "beam_m"),
            design_draught,
            "duru eq. 5, 6, held at their peaks",
            _about(0.2),
            ranges=(LENGTHS._replace(high=DRAUGHT_PEAK_LOA_M), BEAMS._replace(high=DRAUGHT_PEAK_BEAM_M)),
        ),
        _rule("capacity_m3", ("deadweight_t",), capacity, "duru eq. 1", _about(0.3)),
        _rule(
            "main_power_kw",
            ("service_speed_kn", "deadweight_t"),
            power,
            "duru eq. 4, 5",
            _about(0.5),
            ranges=(PHYSICAL_SPEEDS,),
        ),
    ),
)
