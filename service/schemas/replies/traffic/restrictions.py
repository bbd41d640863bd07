"""Temporary restrictions."""

from typing import NotRequired, TypedDict

from service.schemas.replies.shapes import Moment

_Period = TypedDict("_Period", {"from": Moment, "to": NotRequired[Moment]})


class RestrictionReply(_Period):
    """Distances are from the route's first waypoint, whichever way a ship sails it. Without `to` it has no end.

    `area` is the water that it covers, as outlines of `lat` and `lon`. It is empty if the place is not known.
    """

    id: str
    port: str
    route: str
    start_m: float
    end_m: float
    area: list[list[dict[str, float]]]
    closed: bool
    depth_m: NotRequired[float]
    note: NotRequired[str]
    posted: Moment
    posted_by: NotRequired[str]
    withdrawn: NotRequired[Moment]
    withdrawn_by: NotRequired[str]


class RestrictionListReply(TypedDict):
    restrictions: list[RestrictionReply]
