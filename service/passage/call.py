"""What is particular to one call: the ship's own choices, where it is, and the port's restrictions."""

import math
from dataclasses import replace
from typing import Literal, NamedTuple, TypeAlias

from service.passage.port import Route
from service.sea.bathymetry.lattice import Position
from service.spot.conditions import ConstantList, Tug
from ship_models.findings import invalid
from ship_models.units import KNOT_M_S

Direction: TypeAlias = Literal["in", "out"]

MANOEUVRING_M_S, MANOEUVRING_M = 3 * KNOT_M_S, 1000.0


class OwnLeg(NamedTuple):
    """None leaves the port's value."""

    speed_m_s: float | None = None
    tugs: tuple[Tug, ...] | None = None


class Call(NamedTuple):
    """`legs` are in the route's order, whichever way the ship sails."""

    direction: Direction = "in"
    legs: tuple[OwnLeg, ...] = ()
    constant_list: ConstantList = ConstantList()
    stay_s: float | None = None
    draught_after_m: float | None = None


Outline: TypeAlias = tuple[Position, ...]
"""The corners of a convex piece of water, in their order."""
Area: TypeAlias = tuple[Outline, ...]


class Restriction(NamedTuple):
    """A reduced depth, or without one a closure. Its `area` is empty if its place is not known.

    The route and the distances from its first waypoint say how it was posted. Only the area counts.
    """

    route_id: str
    from_m: float
    to_m: float
    start_s: float
    end_s: float = math.inf
    depth_m: float | None = None
    reason: str = ""
    area: Area = ()


class UnderWay(NamedTuple):
    """A ship's fix, at midships. `distance_m` is along the route as the ship sails it."""

    distance_m: float
    lat: float
    lon: float
    over_ground_m_s: float | None = None
    heading_deg: float | None = None
    course_deg: float | None = None


class Hull(NamedTuple):
    """What another source, such as AIS, says of the ship's size. The limits apply to the larger of the two sizes."""

    loa_m: float = 0.0
    beam_m: float = 0.0


def as_sailed(route: Route, call: Call) -> Route:
    """The route with the ship's own speeds and tugs, and backwards if it is outward bound."""
    legs = list(route.legs)
    if call.legs and len(call.legs) != len(legs):
        raise invalid("legs", f"Give one object for each of the {len(legs)} legs of {route.id}, not {len(call.legs)}.")
    for index, own in enumerate(call.legs):
        slowest_m_s, fastest_m_s = legs[index].min_speed_m_s or 0.0, legs[index].max_speed_m_s or math.inf
        if own.speed_m_s is not None and not slowest_m_s - 1e-6 <= own.speed_m_s <= fastest_m_s + 1e-6:
            word, limit_m_s = ("least", slowest_m_s) if own.speed_m_s < slowest_m_s else ("most", fastest_m_s)
            raise invalid(f"legs.{index}", f"The port allows at {word} {limit_m_s / KNOT_M_S:.1f} kn on this leg.")
        legs[index] = legs[index]._replace(**{key: value for key, value in own._asdict().items() if value is not None})
    order = -1 if call.direction == "out" else 1
    return replace(route, waypoints=route.waypoints[::order], legs=tuple(legs[::order]))


def is_manoeuvring(over_ground_m_s: float | None, from_inner_end_m: float) -> bool:
    """So slow and so near its berth, a ship stops, swings and goes astern as a matter of course."""
    return over_ground_m_s is not None and over_ground_m_s < MANOEUVRING_M_S and from_inner_end_m <= MANOEUVRING_M


class CargoTimes(NamedTuple):
    """What AIS and amendments have shown of the cargo work."""

    draught_at_s: float | None = None
    """When it had the draught that it gives, if that was not on arrival."""
    loaded_by_s: float | None = None
    """The end of the stay that its loading was paced for. A longer stay does not slow the loading down."""
    loading_from_s: float | None = None
    """The earliest time at which it can have come alongside and begun to load, if AIS did not show it berthing."""
