"""Temporary restrictions."""

import math
from typing import Annotated, NotRequired, TypedDict

from service.passage.call import Restriction
from service.schemas.passage.plans import area_document
from service.schemas.replies.common import fixed
from service.schemas.replies.shapes import Moment, VerdictWord, about
from service.schemas.replies.terms import ArrivalId, DistanceOnRoute, PortId, Reason, ReportedShip, RouteId
from service.schemas.stored.arrivals import ETA
from service.schemas.times import iso

_Period = TypedDict(
    "_Period",
    {
        "from": Annotated[Moment, about("When the restriction begins.")],
        "to": NotRequired[Annotated[Moment, about("When the restriction ends. It is left out if there is no end.")]],
    },
)


class RestrictionTermsReply(_Period):
    port: PortId
    route: RouteId
    start_m: DistanceOnRoute
    """Where the stretch starts."""
    end_m: DistanceOnRoute
    """Where the stretch ends."""
    area: list[list[dict[str, float]]]
    """The water that the restriction covers, as outlines of `lat` and `lon` in degrees. It is empty if the place is not
    known.
    """
    closed: bool
    """True for a closure, and false for a reduced depth."""
    depth_m: NotRequired[float]
    """The reduced depth, below chart datum."""
    note: NotRequired[str]
    """Why the restriction is there."""


class RestrictionReply(RestrictionTermsReply):
    """One restriction: a reduced depth or a closure."""

    id: str
    """The restriction's id."""
    posted: Moment
    """When the restriction was posted."""
    posted_by: NotRequired[str]
    """The name of the key that posted it."""
    withdrawn: NotRequired[Moment]
    """When the restriction was withdrawn."""
    withdrawn_by: NotRequired[str]
    """The name of the key that withdrew it."""


class RestrictionListReply(TypedDict):
    """A port's restrictions."""

    restrictions: list[RestrictionReply]
    """The restrictions, in the order in which they were posted."""


class PreviewedArrivalReply(TypedDict):
    """One open arrival, in a dry run."""

    id: ArrivalId
    ship: ReportedShip
    eta: Annotated[Moment, about(ETA)]
    verdict_before: NotRequired[VerdictWord]
    """The verdict without the restriction."""
    verdict: NotRequired[VerdictWord]
    """The verdict with the restriction."""
    reason: NotRequired[Reason]


class RestrictionEffectReply(TypedDict):
    """In a dry run: what the restriction would do. Each open arrival is in one of the lists."""

    port_depth_m: float
    """The least depth that the port file gives for the legs of the stretch."""
    stops: list[PreviewedArrivalReply]
    """The arrivals whose verdict would be worse."""
    unchanged: list[PreviewedArrivalReply]
    """The arrivals whose verdict would not be worse."""
    not_assessed: list[PreviewedArrivalReply]
    """The arrivals that have no plan, or that could not be assessed within 15 seconds."""


class RestrictionReceiptReply(RestrictionTermsReply):
    """The restriction as it was posted, or in a dry run as it would be."""

    id: NotRequired[str]
    """The restriction's id. A dry run has none."""
    posted: NotRequired[Moment]
    """When the restriction was posted."""
    posted_by: NotRequired[str]
    """The name of the key that posted it."""
    dry_run: NotRequired[bool]
    """True if nothing was stored."""
    effect: NotRequired[RestrictionEffectReply]


def terms_reply(restriction: Restriction, port_id: str) -> RestrictionTermsReply:
    reply: RestrictionTermsReply = {
        "port": port_id,
        "route": restriction.route_id,
        "start_m": fixed(restriction.from_m),
        "end_m": fixed(restriction.to_m),
        "from": iso(restriction.start_s),
        "closed": restriction.depth_m is None,
        "area": area_document(restriction.area),
    }
    if math.isfinite(restriction.end_s):
        reply["to"] = iso(restriction.end_s)
    if restriction.depth_m is not None:
        reply["depth_m"] = restriction.depth_m
    if restriction.reason:
        reply["note"] = restriction.reason
    return reply
