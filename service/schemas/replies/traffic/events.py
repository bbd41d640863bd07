"""Events, as the API lists them and as a webhook carries them."""

from collections.abc import Mapping
from typing import Any, NotRequired, TypedDict

from service.schemas.replies.shapes import Moment
from service.schemas.times import iso


class EventBody(TypedDict):
    type: str
    timestamp: Moment
    data: dict[str, Any]


class EventReply(EventBody):
    id: int


class EventPageReply(TypedDict):
    """`next` is left out on the last page. `last` is the `after` with which to ask for what happens later."""

    events: list[EventReply]
    last: int
    next: NotRequired[int]


def event_body(kind: str, time_s: float, data: Mapping[str, Any]) -> EventBody:
    return {"type": kind, "timestamp": iso(time_s), "data": dict(data)}
