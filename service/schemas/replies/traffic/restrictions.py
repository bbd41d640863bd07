"""Temporary restrictions."""

import math
from typing import Any, NotRequired, TypedDict

from service.passage.call import Restriction
from service.schemas.passage.plans import area_document
from service.schemas.replies.common import fixed
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.times import iso

_Period = TypedDict("_Period", {"from": Moment, "to": NotRequired[Moment]})


class RestrictionTermsReply(_Period):
    port: str
    route: str
    start_m: float
    end_m: float
    area: list[list[dict[str, float]]]
    closed: bool
    depth_m: NotRequired[float]
    note: NotRequired[str]


class RestrictionReply(RestrictionTermsReply):
    """Distances are from the route's first waypoint, whichever way a ship sails it. Without `to` it has no end.

    `area` is the water that it covers, as outlines of `lat` and `lon`. It is empty if the place is not known.
    """

    id: str
    posted: Moment
    posted_by: NotRequired[str]
    withdrawn: NotRequired[Moment]
    withdrawn_by: NotRequired[str]


class RestrictionListReply(TypedDict):
    restrictions: list[RestrictionReply]


class PreviewedArrivalReply(TypedDict):
    """`verdict` and `reason` are those with the restriction."""

    id: str
    ship: dict[str, Any]
    eta: Moment
    verdict_before: NotRequired[VerdictWord]
    verdict: NotRequired[VerdictWord]
    reason: NotRequired[str]


class RestrictionEffectReply(TypedDict):
    """Each open arrival is in one list: `stops` if its verdict would be worse.

    `port_depth_m` is the least depth that the port file gives for the legs of that stretch.
    """

    port_depth_m: float
    stops: list[PreviewedArrivalReply]
    unchanged: list[PreviewedArrivalReply]
    not_assessed: list[PreviewedArrivalReply]


class RestrictionReceiptReply(RestrictionTermsReply):
    """A restriction as it was posted, with its `id`; or, with `dry_run`, as it would be."""

    id: NotRequired[str]
    posted: NotRequired[Moment]
    posted_by: NotRequired[str]
    dry_run: NotRequired[bool]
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
