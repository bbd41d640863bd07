"""The request for a calendar: a plan's, for a longer time and without anything that is known only on the day."""

from collections.abc import Callable
from typing import Any

from service.passage.port import Port
from service.passage.request import PlanRequest
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice
from service.schemas.passage.calls import call_of
from service.schemas.passage.plans import SearchSchema
from service.schemas.port.tides import LONGEST_FORECAST_DAYS
from ship_models.units import DAY_S


class CalendarRequestSchema(SearchSchema):
    def build(self, values: Document) -> Document:
        if values["end"] - values["start"] > LONGEST_FORECAST_DAYS * DAY_S:
            raise refusal("to", f"A calendar may span at most {LONGEST_FORECAST_DAYS} days.")
        return super().build(values)


class CalendarQuerySchema(Strict):
    format = Choice(("json", "csv"), "The form of the reply. If it is left out, the Accept header decides.")


_SCHEMA = CalendarRequestSchema()


def read_calendar(document: Any, port_named: Callable[[str], Port]) -> tuple[PlanRequest, bool]:
    """The request, and whether it names the port by its id."""
    values = _SCHEMA.read(document)
    port_is_stored = isinstance(values["port"], str)
    port = port_named(values["port"]) if port_is_stored else values["port"]
    request = PlanRequest(
        values["ship"],
        port,
        values["start"],
        values["end"],
        values.get("route"),
        stated=values.get("stated", {}),
        call=call_of(values),
    )
    return request, port_is_stored
