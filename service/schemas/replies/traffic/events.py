"""Events, as the API lists them and as a webhook carries them."""

from collections.abc import Mapping
from typing import Annotated, Any, NotRequired, TypedDict

from service.schemas.replies.shapes import Moment, about
from service.schemas.times import iso

_DATA = """What happened. An arrival's event has `arrival_id` and `port`, and these keys, by its type:

- `arrival.verdict_changed`: `verdict`, `previous_verdict`, `reason`, `doubts`, `assessment_id`.
- `arrival.window_closed`: `eta`, `reason`, `assessment_id`, and any `next_window`. An expected ship was `go` or
  `confirm` and no longer is, although it was not amended.
- `arrival.state_changed`: `state`, `previous_state`, `assessment_id`.
- `arrival.alert`: `alert_id`, `code`, `message`, `assessment_id`.
- `arrival.acknowledged`: `alert_id`, `time`, `by`, `key`.
- `arrival.approved`: `assessment_id`, `name`, `time`, `key`.

For `restriction.posted` and `restriction.withdrawn`, it is the restriction."""


class EventBody(TypedDict):
    type: str
    """The type of event. The description of `data` lists the types."""
    timestamp: Moment
    """When it happened."""
    data: Annotated[dict[str, Any], about(_DATA)]


class EventReply(EventBody):
    """One event."""

    id: int
    """The event's id. A later event has a higher id."""


class EventPageReply(TypedDict):
    """One page of events."""

    events: list[EventReply]
    """The events, the oldest first."""
    last: int
    """Give this as `after` to get what happens later. No event is then missed."""
    next: NotRequired[int]
    """The same as `last`, but only if more events are already waiting."""


def event_body(kind: str, time_s: float, data: Mapping[str, Any]) -> EventBody:
    return {"type": kind, "timestamp": iso(time_s), "data": dict(data)}
