"""A temporary restriction: a reduced depth or a closure, for a stretch and a period."""

import math

from service.passage.call import Restriction
from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.passage.seabed.restrictions import placed
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Number, Switch, Text, Time
from service.schemas.spot.checks import depth_field
from service.schemas.stored.uploads import SwitchInQuery
from service.sea.bathymetry.lattice import Position
from ship_models.findings import invalid

STORED_FORMAT = 2


def _distance(end: str) -> Number:
    about = f"The {end} of the stretch, from the route's first waypoint. If it is left out, it is the route's {end}."
    return Number(0, 4_000_000, "m", about)


class RestrictionRequestSchema(Strict):
    """Give either `depth_m` or `closed`."""

    route = Identifier(
        "The id of the route that the distances are along. It is required if the port has more than one."
    )
    start_m = _distance("start")
    end_m = _distance("end")
    start_waypoint = Text(about="The name of the waypoint where the stretch starts, in place of `start_m`.")
    end_waypoint = Text(about="The name of the waypoint where the stretch ends, in place of `end_m`.")
    start = Time("When the restriction begins. If this is left out, it begins now.", data_key="from")
    end = Time("When the restriction ends. If this is left out, it lasts until it is withdrawn.", data_key="to")
    depth_m = depth_field("The reduced depth, which never makes the water deeper.", required=False)
    closed = Switch("True closes the stretch to all ships.")
    note = Text(1000, "Why the restriction is there.")

    def build(self, values: Document) -> Document:
        if ("depth_m" in values) == values.get("closed", False):
            raise refusal("depth_m", "Give either a reduced depth_m, or closed: true.")
        for end in ("start", "end"):
            if {f"{end}_m", f"{end}_waypoint"} <= values.keys():
                raise refusal(f"{end}_m", f"Give {end}_m or {end}_waypoint, not both.")
        return values


class RestrictionQuerySchema(Strict):
    status = Choice(
        ("in_force", "all"), "`in_force`, the default, lists those that have not ended and have not been withdrawn."
    )


class RestrictionPostQuerySchema(Strict):
    dry_run = SwitchInQuery("True stores nothing, and replies with the restriction's area and its effect.")


_SCHEMA = RestrictionRequestSchema()


def read_restriction(document: object, port: Port, now_s: float) -> Restriction:
    values = _SCHEMA.read(document)
    if "route" not in values and len(port.routes) > 1:
        raise invalid(
            "route", f"The port has several routes. Give one of {', '.join(route.id for route in port.routes)}."
        )
    route = port.route(values.get("route"))
    length_m = fairway_of(route).length_m
    from_m, to_m = _distance_m(route, values, "start", 0.0), _distance_m(route, values, "end", length_m)
    if to_m <= from_m:
        raise invalid("end_m", "The stretch must end further along the route than it starts.")
    start_s, end_s = values.get("start", now_s // 1), values.get("end", math.inf)
    if end_s <= max(start_s, now_s):
        raise invalid("to", "This must be later than from, and not yet past.")
    return placed(
        Restriction(route.id, from_m, to_m, start_s, end_s, values.get("depth_m"), values.get("note", "")), port
    )


def stored_document(restriction: Restriction) -> Document:
    """The stored form. Its end has a column of its own."""
    return {
        "format": STORED_FORMAT,
        "route_id": restriction.route_id,
        "from_m": restriction.from_m,
        "to_m": restriction.to_m,
        "start_s": restriction.start_s,
        "depth_m": restriction.depth_m,
        "reason": restriction.reason,
        "area": [[[lat, lon] for lat, lon in outline] for outline in restriction.area],
    }


def from_stored(document: Document, end_s: float | None) -> Restriction:
    """Format 1 has no number and no area."""
    place = document["route_id"], document["from_m"], document["to_m"]
    area = tuple(tuple(Position(lat, lon) for lat, lon in outline) for outline in document.get("area", ()))
    end_s = math.inf if end_s is None else end_s
    return Restriction(*place, document["start_s"], end_s, document["depth_m"], document["reason"], area)


def _distance_m(route: Route, values: Document, end: str, otherwise_m: float) -> float:
    fairway, names = fairway_of(route), [waypoint.name for waypoint in route.waypoints]
    if (name := values.get(f"{end}_waypoint")) is not None:
        if names.count(name) != 1:
            raise invalid(f"{end}_waypoint", f"This must name just one of {', '.join(names)}.")
        return float(fairway.waypoint_m[names.index(name)])
    distance_m: float = values.get(f"{end}_m", otherwise_m)
    if distance_m > fairway.length_m + 1:
        raise invalid(f"{end}_m", f"The route is only {fairway.length_m:.0f} m long.")
    return min(distance_m, fairway.length_m)
