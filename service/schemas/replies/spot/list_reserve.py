"""The list reserve, with its working."""

import math
from typing import Annotated, NotRequired, TypeAlias, TypedDict, cast

from service.schemas.replies.common import Closing, QuestionReply, asked, closing, fixed
from service.schemas.replies.shapes import about
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.replies.terms import LIST_RESERVE, PART_NAMES, WORST_LIST_RESERVE
from service.spot.conditions import Conditions
from service.spot.list_parts import Component
from service.spot.list_reserve import ListCheck, ListReserve
from ship_models.units import GRAVITY_M_S2

_DEGREES = 180 / math.pi


class ComponentReply(TypedDict):
    """One part of Δ7."""

    reserve_m: float
    """How far this part lowers the bilge: half the beam times the sine of the heel."""
    equation: str
    """The formula. Equation numbers are those of the list-reserve paper by Drwięga, Gucma and Gralak."""
    heel_deg: NotRequired[float]
    """The heel that counts. For the wind it is twice the static heel, or the gust's heel if that is larger."""
    static_heel_deg: NotRequired[float]
    """The heel in the mean wind."""
    gust_heel_deg: NotRequired[float]
    """The static heel in the given gust."""
    force_n: NotRequired[float]
    """The heeling force."""
    force_t: NotRequired[float]
    """The same force, in tonnes-force."""
    lever_m: NotRequired[float]
    """The lever of the force. It is measured from the point at half the draught."""
    moment_t_m: NotRequired[float]
    """The heeling moment."""
    radius_m: NotRequired[float]
    """The radius of the turn."""


ComponentsReply: TypeAlias = Annotated[
    dict[str, ComponentReply], about(f"The five parts of Δ7, each with its working: {PART_NAMES}.")
]


class ListReserveReply(Closing):
    """The list reserve Δ7, with its working."""

    total_m: Annotated[float, LIST_RESERVE]
    total_high_m: Annotated[float, WORST_LIST_RESERVE]
    components: ComponentsReply
    ship: Particulars
    ask_for: list[QuestionReply]
    """The particulars to ask the master for, to reduce the worst-case Δ7."""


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
