"""The endpoints of events and alerts."""

from functools import partial

from flask_smorest import Blueprint

from service.api.call import ApiRequest
from service.api.endpoint import Endpoint, parameter
from service.formats.documents import parse_json
from service.schemas.replies.traffic.arrivals import AlertReply
from service.schemas.replies.traffic.events import EventPageReply
from service.schemas.stored.events import AcknowledgementRequestSchema, EventQuerySchema

blueprint = Blueprint("Events", __name__, description="What has changed, and what an operator must acknowledge.")
endpoint = partial(Endpoint, blueprint, uses_store=True)

_QUERY, _ACKNOWLEDGEMENT = EventQuerySchema(), AcknowledgementRequestSchema()


@endpoint("GET /v1/events", EventPageReply, query=EventQuerySchema)
def list_events(call: ApiRequest) -> EventPageReply:
    """List the events

    The oldest is first. To miss none, ask again with `after` set to the reply's `last`.
    """
    return call.desk.events(call.query(_QUERY))


@endpoint(
    "POST /v1/alerts/<int:alert_id>/acknowledgement",
    AlertReply,
    AcknowledgementRequestSchema,
    {"name": "Night watch"},
    parameters=(parameter("alert_id", "path", "The alert's id.", type="integer"),),
    role="operator",
)
def acknowledge_alert(call: ApiRequest, alert_id: int) -> AlertReply:
    """Acknowledge an alert

    The alert leaves the board when it is acknowledged and its cause has ended. Only the first acknowledgement is
    recorded.
    """
    name = _ACKNOWLEDGEMENT.read(parse_json(call.body() or b"{}")).get("name")
    return call.desk.alerts.acknowledge(alert_id, name, call.key_name)
