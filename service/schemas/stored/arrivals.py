"""Arrivals and their amendments."""

from collections.abc import Callable
from typing import Any

from marshmallow import ValidationError, fields

from service.passage.call import Call
from service.passage.port import Port
from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Part, Text, Time, Whole
from service.schemas.passage.calls import CALL_KEYS, CallSchema, call_of
from service.schemas.port.surveys import ROUTE_ID
from service.schemas.spot.ships import CallingShipSchema, ship_document
from service.schemas.stored.names import PersonName
from service.schemas.times import iso
from ship_models.ship import DeclaredParticulars
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

OPEN = "open"
STATUSES = (OPEN, "cancelled", "closed")
ETA = "When the ship reaches the route's first waypoint. Outward bound, it is when the ship leaves the last."
NOTE = "Free text, which the board shows with the arrival."
_SHIP_CHANGES = (
    "The particulars that change, with the keys of a ship. Null removes one. A new draught does not change a "
    "reported displacement or GM, so amend those with it."
)
_SHIP_KEYS = frozenset(CallingShipSchema().fields)


class ArrivalRequestSchema(CallSchema):
    """An expected ship. With an IMO number or MMSI, it may be registered with too little known. It is then `unknown`
    until AIS fills the gaps.
    """

    ship = Part(CallingShipSchema, required=True)
    port = Identifier("The port's id.", required=True)
    route = Identifier(ROUTE_ID)
    eta = Time(ETA, required=True)
    note = Text(1000, NOTE)


class _ShipChanges(fields.Dict):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, dict):
            raise ValidationError("This must be an object.")
        return value


class AmendmentSchema(CallSchema):
    """Only what changes. Null removes a particular within `ship`, or a key of the call, such as `stay_s`."""

    version = Whole(1, 2**31 - 1, "The version of the arrival that you saw. Give it here or in the If-Match header.")
    ship = _ShipChanges(metadata={"description": _SHIP_CHANGES})
    route = Identifier("The id of the new route.")
    eta = Time(ETA)
    note = Text(1000, NOTE)
    status = Choice(
        STATUSES, "`cancelled` and `closed` end the arrival, and cannot be undone. They need the role operator."
    )

    def load(self, data: Any, **options: Any) -> Any:
        removed = {key: None for key in CALL_KEYS if isinstance(data, dict) and key in data and data[key] is None}
        rest = {key: value for key, value in data.items() if key not in removed} if removed else data
        return super().load(rest, **options) | removed


class ApprovalRequestSchema(Strict):
    assessment_id = Whole(1, 10**12 - 1, "The id of the assessment that you have seen.", required=True)
    name = PersonName(about="The name of the person who approves it.", required=True)

    def build(self, values: Document) -> tuple[int, str]:
        if not values["name"]:
            raise refusal("name", "An approval needs a name with at least one visible letter or digit.")
        return values["assessment_id"], values["name"]


_ARRIVAL = ArrivalRequestSchema()


def checked_arrival(body: Any, port_named: Callable[[str], Port]) -> tuple[Document, int]:
    """The arrival's document and its ETA. The document has one fixed form, so that a retry is known by its content."""
    values = _ARRIVAL.read(body)
    route = port_named(values["port"]).route(values.get("route"))
    document = {
        "ship": ship_document(values["ship"]),
        "port": values["port"],
        "route": route.id,
        "eta": iso(values["eta"]),
    }
    return document | {key: _as_parsed(body[key], values[key]) for key in ("note", *CALL_KEYS) if key in body}, int(
        values["eta"]
    )


def _as_parsed(sent: Any, parsed: Any) -> Any:
    """A word is stored as it was understood. Numbers are read strictly, so they are the same either way."""
    return parsed if isinstance(parsed, str) else sent


def is_outward(document: Document) -> bool:
    """An earlier release stored the direction as it was typed."""
    return str(document.get("direction")).strip().casefold() == "out"


def read_arrival(document: Document) -> tuple[DeclaredParticulars, Call]:
    values = _ARRIVAL.read(document)
    return values["ship"], call_of(values)


def amended(document: Document, changes: Document) -> Document:
    """The arrival's document with an amendment merged in. It still has to pass `ArrivalRequestSchema`."""
    ship, ship_changes = document["ship"], changes.get("ship", {})
    # A new draught replaces the old one, in whichever way either was given.
    if ship_changes.get("draught_m") is not None:
        ship = {key: value for key, value in ship.items() if key not in ARRIVAL_DRAUGHTS}
    elif ends := [key for key in ("draught_fore_m", "draught_aft_m") if ship_changes.get(key) is not None]:
        replaced = ARRIVAL_DRAUGHTS if len(ends) == 2 else ("draught_m",)
        ship = {key: value for key, value in ship.items() if key not in replaced}
    ship = {key: value for key, value in (ship | ship_changes).items() if value is not None or key not in _SHIP_KEYS}
    merged = document | {key: changes[key] for key in ("route", "eta", "note", *CALL_KEYS) if key in changes}
    return {key: value for key, value in merged.items() if value is not None} | {"ship": ship}
