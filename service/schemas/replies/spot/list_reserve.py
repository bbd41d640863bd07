"""The list reserve, with its working."""

import math
from typing import NotRequired, TypeAlias, TypedDict, cast

from service.schemas.replies.common import Closing, QuestionReply, asked, closing, fixed
from service.schemas.replies.spot.ship_models import Particulars, described
from service.spot.conditions import Conditions
from service.spot.list_parts import Component
from service.spot.list_reserve import ListCheck, ListReserve
from ship_models.units import GRAVITY_M_S2

_DEGREES = 180 / math.pi


class ComponentReply(TypedDict):
    """One part of Δ7. Equation numbers are those of the list-reserve paper."""

    reserve_m: float
    equation: str
    heel_deg: NotRequired[float]
    static_heel_deg: NotRequired[float]
    gust_heel_deg: NotRequired[float]
    force_n: NotRequired[float]
    force_t: NotRequired[float]
    lever_m: NotRequired[float]
    moment_t_m: NotRequired[float]
    radius_m: NotRequired[float]


ComponentsReply: TypeAlias = dict[str, ComponentReply]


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
        "components": components(check.best, check.conditions),
        "ship": described(check.ship),
        "ask_for": asked(check.ask_for()),
        **closing(check.notices),
    }


def components(reserve: ListReserve, conditions: Conditions) -> ComponentsReply:
    return {name: _working(component, conditions) for name, component in reserve.components.items()}


def _working(component: Component, conditions: Conditions) -> ComponentReply:
    figures = {f"{name}_deg": angle_rad * _DEGREES for name, angle_rad in component.shown_rad}
    if (lever_m := component.lever_m) is not None:
        figures |= {"heel_deg": component.heel_rad * _DEGREES, "lever_m": lever_m}
        if (force_t := component.force_t) is not None:
            figures |= {"force_n": force_t * 1000 * GRAVITY_M_S2, "force_t": force_t, "moment_t_m": force_t * lever_m}
    if component.acceleration_m_s2 > 1e-12:
        figures["radius_m"] = conditions.speed_m_s**2 / component.acceleration_m_s2
    rounded = {key: fixed(figure) for key, figure in figures.items()}
    return cast(ComponentReply, {"reserve_m": fixed(component.reserve_m), "equation": component.equation, **rounded})
