"""Asking for events, and acknowledging an alert."""

from service.schemas.base import Strict
from service.schemas.fields import Identifier, Whole
from service.schemas.stored.names import PersonName
from service.schemas.stored.queries import page_size_field


class EventQuerySchema(Strict):
    after = Whole(
        0, 10**12 - 1, "The `last` of the previous page. If it is left out, the list begins with the oldest event."
    )
    limit = page_size_field()
    port = Identifier("Only the events of the port with this id.")
    arrival = Identifier("Only the events of the arrival with this id.")


class AcknowledgementRequestSchema(Strict):
    name = PersonName(about="The name of the person who acknowledges it. If it is left out, it is the key's name.")
