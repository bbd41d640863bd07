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
    reserve_m: float


class DensityReply(ReserveReply):
    read_in_kg_m3: float
    site_kg_m3: float
    equation: str


class HeelReply(ReserveReply):
    components: ComponentsReply


class SquatMethodReply(TypedDict):
    squat_m: float
    in_range: bool
    outside: list[str]


class SquatReply(ReserveReply):
    """Every method's squat includes `drift_factor`."""

    method: str
    froude_number: float
    blockage: float
    critical_speed_kn: float
    drift_deg: float
    drift_factor: float
    methods: dict[str, SquatMethodReply]


class MotionReply(TypedDict):
    significant_m: float
    mean_period_s: float


class WaveMotionReply(ReserveReply):
    """`reserve_high_m` is the unfavourable end. `bilge` is the worst of its four corners."""

    method: str
    reserve_high_m: NotRequired[float]
    touch_probability: NotRequired[float]
    exposure_s: NotRequired[float]
    bow: NotRequired[MotionReply]
    stern: NotRequired[MotionReply]
    bilge: NotRequired[MotionReply]


class AllowancesReply(TypedDict):
    sounding: ReserveReply
    siltation: ReserveReply
    water_level_error: ReserveReply
    draught_error: ReserveReply
    density: DensityReply
    list: HeelReply
    squat: SquatReply
    waves: WaveMotionReply


def allowances_reply(assessment: UkcAssessment) -> AllowancesReply:
    """For a judgement of a single point, on best estimates."""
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
    sources = {"her own response table": seaway.own_share > 0, _ESTIMATES[rules.wave_method]: seaway.own_share < 1}
    reply: WaveMotionReply = {
        "reserve_m": fixed(reserve_m),
        "reserve_high_m": fixed(np.maximum(reserve_m, assessment.worst.allowances.waves)),
        "method": ", giving way to ".join(source for source, is_used in sources.items() if is_used),
        "touch_probability": float(rules.touch_probability),
        "exposure_s": fixed(rules.exposure_s),
    }
    if places:
        reply["bow"], reply["stern"], reply["bilge"] = map(_motion, *places)
    return reply


def _motion(variance_m2: float, mean_period_s: float) -> MotionReply:
    return {"significant_m": fixed(2 * np.sqrt(variance_m2)), "mean_period_s": fixed(mean_period_s)}
