"""The list reserve, with its working."""

import math
from typing import NotRequired, TypedDict

from service.allowances.elementary import anywhere
from service.schemas.replies.common import Closing, QuestionReply, asked, closing, fixed
from service.schemas.replies.spot.ship_models import Particulars, described
from service.spot.list_reserve import NO_HEEL, Component, Heeling, ListCheck, ListReserve
from service.spot.uncertainty import at_best
from ship_models.ship import Ship
from ship_models.units import GRAVITY_M_S2

COMPONENTS = ListReserve._fields[:5]
_DEGREES = 180 / math.pi


class ComponentReply(TypedDict):
    reserve_m: float
    equation: str
    heel_deg: NotRequired[float]
    static_heel_deg: NotRequired[float]
    force_n: NotRequired[float]
    force_t: NotRequired[float]
    lever_m: NotRequired[float]
    moment_t_m: NotRequired[float]
    radius_m: NotRequired[float]


class ComponentsReply(TypedDict):
    constant: ComponentReply
    wind: ComponentReply
    current: ComponentReply
    turning: ComponentReply
    tugs: ComponentReply


class ListReserveReply(Closing):
    total_m: float
    total_high_m: float
    components: ComponentsReply
    ship: Particulars
    ask_for: list[QuestionReply]


def list_reserve_reply(check: ListCheck) -> ListReserveReply:
    return {
        "total_m": fixed(check.best.total_m),
        "total_high_m": fixed(check.total_high_m),
        "components": components(check.ship, check.heeling, check.best),
        "ship": described(check.ship),
        "ask_for": asked(check.ask_for()),
        **closing(check.notices),
    }


def components(ship: Ship, heeling: Heeling, reserve: ListReserve) -> ComponentsReply:
    """Equation numbers are those of the list-reserve paper."""
    by_curve = heeling.curve is not None
    righting = "GZ curve" if by_curve else "GM"
    constant: ComponentReply = {"reserve_m": fixed(reserve.constant.reserve_m), "equation": "draught sensors' error"}
    if heeling.conditions.constant_list.list_deg is not None:
        constant |= {"heel_deg": fixed(reserve.constant.heel_rad * _DEGREES), "equation": "sensors' error + B/2 sin φ"}
    wind = _working(reserve.wind, f"eq. 1, 4 to 8, by {righting}")
    if reserve.wind is not NO_HEEL:
        wind["static_heel_deg"] = fixed(reserve.wind.static_heel_rad * _DEGREES)
    current = _working(reserve.current, f"½ ρ C L T (v sin γ)² × |KG − T/2|, by {righting}")
    if heeling.conditions.current and reserve.current is NO_HEEL:
        current["equation"] = "a steady current acts at the axis of heel"
    return {
        "constant": constant,
        "wind": wind,
        "current": current,
        "turning": _turning(ship, heeling, reserve.turning, by_curve),
        "tugs": _working(reserve.tugs, f"eq. 18 to 22, by {righting}"),
    }


def _working(component: Component, equation: str, per: float | None = 1.0) -> ComponentReply:
    """`per` is what the component's force is to be multiplied by; None if that is not known."""
    if component is NO_HEEL:
        return {"reserve_m": 0.0, "equation": "none acts"}
    working: ComponentReply = {
        "reserve_m": fixed(component.reserve_m),
        "heel_deg": fixed(component.heel_rad * _DEGREES),
        "lever_m": fixed(component.lever_m),
        "equation": equation,
    }
    if per:
        force_t = component.force_t * per
        working["force_n"] = fixed(force_t * 1000 * GRAVITY_M_S2)
        working["force_t"] = fixed(force_t)
        working["moment_t_m"] = fixed(force_t * component.lever_m)
    return working


def _turning(ship: Ship, heeling: Heeling, component: Component, by_curve: bool) -> ComponentReply:
    turn = heeling.conditions.turn
    if turn is None:
        return _working(component, "")
    equation = "eq. 12, 14, 15, 17 as tabulated" if anywhere(turn.published) else "eq. 16, 17"
    displacement = ship.particulars.get("displacement_t")
    working = _working(
        component, f"{equation}, by {'GZ curve' if by_curve else 'GM'}", displacement.value if displacement else None
    )
    acceleration_m_s2 = heeling.acceleration_m_s2(at_best(ship), turn)
    if acceleration_m_s2 > 1e-12:
        working["radius_m"] = fixed(heeling.conditions.speed_m_s**2 / acceleration_m_s2)
    return working
