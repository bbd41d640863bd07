"""Asking for events, and acknowledging an alert."""

from service.schemas.base import Strict
from service.schemas.fields import Identifier, Whole
from service.schemas.stored.names import PersonName
from service.schemas.stored.queries import LARGEST_PAGE


class EventQuerySchema(Strict):
    after = Whole(0, 10**12 - 1, "The `last` of the page before; from the oldest, if left out")
    limit = Whole(1, LARGEST_PAGE, "How many to a page; 100 if left out")
    port = Identifier()
    arrival = Identifier("An arrival's id")


class AcknowledgementRequestSchema(Strict):
    name = PersonName(about="Who acknowledges it; the key's name, if left out")
