"""Each allowance of a budget, with its working."""

from typing import NotRequired, TypedDict

import numpy as np

from service.allowances import squat
from service.schemas.replies.common import fixed
from service.schemas.replies.spot.list_reserve import ComponentsReply, components
from service.spot.budget import SquatResult, UkcAssessment
from ship_models.units import KNOT_M_S

_ESTIMATES = {
    "panel": "six coupled motions at this depth, from panel solutions of similar hulls",
    "jensen": "Jensen, Mansour and Olsen (2004) over a JONSWAP spectrum; deep water",
}


class ReserveReply(TypedDict):
    """One allowance."""

    reserve_m: float
    """The allowance, on best estimates."""


class DensityReply(ReserveReply):
    """The fresh water allowance: how far the ship sinks in water that is less dense. Denser water gives no credit."""

    read_in_kg_m3: float
    """The density of the water in which the draught was read."""
    site_kg_m3: float
    """The density of the water at this place."""
    equation: str
    """The formula."""


class HeelReply(ReserveReply):
    """The list reserve Δ7."""

    components: ComponentsReply


class SquatMethodReply(TypedDict):
    """The squat by one formula."""

    squat_m: float
    """The squat, including `drift_factor`."""
    in_range: bool
    """Whether the ship and the channel are within the formula's stated range."""
    outside: list[str]
    """Each way in which they are outside that range, in words."""


class SquatReply(ReserveReply):
    """The squat."""

    method: str
    """The formula that gives the allowance."""
    froude_number: float
    """The depth Froude number: the speed through the water divided by √(g h)."""
    blockage: float
    """The share of the channel's cross-section that the ship fills."""
    critical_speed_kn: float
    """The critical speed. At or above it, the verdict is `no_go`."""
    drift_deg: float
    """The drift angle that was used."""
    drift_factor: float
    """The factor by which drift increases the squat."""
    methods: dict[str, SquatMethodReply]
    """The squat by every formula, for comparison."""


class MotionReply(TypedDict):
    """The vertical motion of one point of the keel."""

    significant_m: float
    """The significant amplitude."""
    mean_period_s: float
    """The mean period."""


class WaveMotionReply(ReserveReply):
    """The wave allowance."""

    method: str
    """Where the ship's motion comes from, in words."""
    reserve_high_m: NotRequired[float]
    """The allowance in the worst case."""
    touch_probability: NotRequired[float]
    """The probability that the keel goes deeper than the allowance during `exposure_s`."""
    exposure_s: NotRequired[float]
    """The time that the ship spends in the waves."""
    bow: NotRequired[MotionReply]
    """The motion at the bow."""
    stern: NotRequired[MotionReply]
    """The motion at the stern."""
    bilge: NotRequired[MotionReply]
    """The motion at the worst of the four corners of the bilge."""


class AllowancesReply(TypedDict):
    """Each allowance of the UKC budget, with its working."""

    sounding: ReserveReply
    """The survey tolerance."""
    siltation: ReserveReply
    """The allowance for siltation since the survey."""
    water_level_error: ReserveReply
    """The allowance for error in the height of tide."""
    draught_error: ReserveReply
    """The allowance for error in the draught."""
    density: DensityReply
    list: HeelReply
    squat: SquatReply
    waves: WaveMotionReply


def allowances_reply(assessment: UkcAssessment) -> AllowancesReply:
    """For an assessment of a single point, on best estimates."""
    best, reserves = assessment.best, assessment.best.allowances
    return {
        "sounding": {"reserve_m": fixed(reserves.sounding)},
        "siltation": {"reserve_m": fixed(reserves.siltation)},
        "water_level_error": {"reserve_m": fixed(reserves.water_level_error)},
        "draught_error": {"reserve_m": fixed(reserves.draught_error)},
        "density": {
            "reserve_m": fixed(reserves.density),
            "read_in_kg_m3": assessment.ship["draught_density_kg_m3"],
            "site_kg_m3": float(assessment.site.water_density_kg_m3),
            "equation": "T (Cb/Cw)(ρ_read/ρ_site − 1)",
        },
        "list": {
            "reserve_m": fixed(reserves.list),
            "components": components(best.heels, assessment.conditions),
        },
        "squat": _squat(assessment.rules.squat_method, best.squatting),
        "waves": _waves(assessment),
    }


def _squat(chosen: str, squatting: SquatResult) -> SquatReply:
    flow = squatting.flow
    methods: dict[str, SquatMethodReply] = {}
    for name, method in squat.METHODS.items():
        faults = squat.outside_range(method, flow)
        methods[name] = {"squat_m": fixed(squat.squat_m(name, flow)), "in_range": not faults, "outside": faults}
    return {
        "reserve_m": fixed(squatting.squat_m),
        "method": chosen,
        "froude_number": fixed(flow.froude),
        "blockage": fixed(flow.blockage),
        "critical_speed_kn": fixed(squatting.critical_speed_m_s / KNOT_M_S),
        "drift_deg": fixed(flow.drift_deg),
        "drift_factor": fixed(squat.drift_factor(flow)),
        "methods": methods,
    }


def _waves(assessment: UkcAssessment) -> WaveMotionReply:
    seaway, rules, (reserve_m, places) = assessment.seaway, assessment.rules, assessment.best.motions
    if seaway is None:
        method = "the port's own wave system" if assessment.conditions.waves else "none acts"
        return {"reserve_m": fixed(reserve_m), "method": method}
    sources = {
        "the ship's own response table": seaway.own_share > 0,
        _ESTIMATES[rules.wave_method]: seaway.own_share < 1,
    }
    reply: WaveMotionReply = {
        "reserve_m": fixed(reserve_m),
        "reserve_high_m": fixed(np.maximum(reserve_m, assessment.worst.allowances.waves)),
        "method": ", blended with ".join(source for source, is_used in sources.items() if is_used),
        "touch_probability": float(rules.touch_probability),
        "exposure_s": fixed(rules.exposure_s),
    }
    if places:
        reply["bow"], reply["stern"], reply["bilge"] = map(_motion, *places)
    return reply


def _motion(variance_m2: float, mean_period_s: float) -> MotionReply:
    return {"significant_m": fixed(2 * np.sqrt(variance_m2)), "mean_period_s": fixed(mean_period_s)}
