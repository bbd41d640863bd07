"""Arrivals and their amendments."""

from typing import Any

from marshmallow import ValidationError, fields

from service.schemas.base import Document, Strict
from service.schemas.fields import Choice, Identifier, Part, Text, Time, Whole
from service.schemas.ships import ShipSchema
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

OPEN = "open"
STATUSES = (OPEN, "cancelled", "closed")
_SHIP_KEYS = frozenset(ShipSchema().fields)


class ArrivalRequestSchema(Strict):
    """`eta` is when she reaches the route's first waypoint."""

    ship = Part(ShipSchema, required=True)
    port = Identifier(required=True)
    route = Identifier()
    eta = Time(required=True)
    note = Text(1000)


class _ShipChanges(fields.Dict):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, dict):
            raise ValidationError("This must be an object.")
        return value


class AmendmentSchema(Strict):
    """Only what changes. Within `ship`, null removes a particular."""

    version = Whole(1, 2**31 - 1, "The version that you saw, unless the If-Match header gives it")
    ship = _ShipChanges()
    route = Identifier()
    eta = Time()
    note = Text(1000)
    status = Choice(STATUSES)


def amended(document: Document, changes: Document) -> Document:
    """The arrival's document with an amendment merged in. It still has to pass `ArrivalRequestSchema`."""
    ship, ship_changes = document["ship"], changes.get("ship", {})
    # A new draught replaces the old one, in whichever way either was given.
    if ship_changes.get("draught_m") is not None:
        ship = {key: value for key, value in ship.items() if key not in ARRIVAL_DRAUGHTS}
    elif any(ship_changes.get(key) is not None for key in ARRIVAL_DRAUGHTS):
        ship = {key: value for key, value in ship.items() if key != "draught_m"}
    ship = {key: value for key, value in (ship | ship_changes).items() if value is not None or key not in _SHIP_KEYS}
    return document | {key: changes[key] for key in ("route", "eta", "note") if key in changes} | {"ship": ship}
