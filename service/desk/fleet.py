"""Ship lists: the fleet register, and a check for each row of a sheet."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from service.desk.calculator import Calculator
from service.errors import RefusedError
from service.formats.responses import read_responses
from service.formats.ships.lists import ShipList, ShipRow
from service.formats.text import read_file
from service.schemas.base import Document
from service.schemas.spot.ships import ShipSchema
from ship_models.findings import InvalidInputError, invalid
from ship_models.plausibility import refuse_impossible
from ship_models.register import FleetRegister
from ship_models.ship import DeclaredParticulars

_SHIP = ShipSchema()


class ListedShip(NamedTuple):
    line: int
    declared: DeclaredParticulars | None
    fault: str | None = None


def listed_ships(ships: ShipList, folder: Path | None = None) -> Iterator[ListedShip]:
    """`folder` is the list's own, where the response tables that it names are found."""
    for row in ships:
        try:
            if row.fault:
                raise invalid("", row.fault)
            declared = _SHIP.read(_with_responses(row.request["ship"], folder))
            if not (declared.values or declared.imo or declared.type):
                raise invalid("", "The row gives no particular of a ship.")
            refuse_impossible(declared)
            yield ListedShip(row.line, declared)
        except InvalidInputError as error:
            yield ListedShip(row.line, None, str(error))


def _with_responses(ship: Document, folder: Path | None) -> Document:
    if "responses" not in ship:
        return ship
    if folder is None:
        raise invalid("responses", "Only the fleet register and `keelroom read ships` take a response table's file.")
    try:
        return ship | {"responses": read_responses(read_file(folder / ship["responses"])).text}
    except (RefusedError, InvalidInputError) as error:
        raise invalid("responses", f"{ship['responses']}: {error}") from None


def read_register(path: Path | None) -> FleetRegister:
    """Any wrong row refuses the file: that ship would otherwise be estimated without a word."""
    if path is None:
        return FleetRegister()
    known: dict[int, DeclaredParticulars] = {}
    try:
        ships = ShipList(read_file(path))
        for line, declared, fault in listed_ships(ships, path.parent):
            if declared is None or declared.imo is None or declared.imo in known:
                raise invalid(f"{path}, line {line}", fault or "Each ship needs its own IMO number.")
            # A fleet table's plain "draught" is that of the load line, not of any one voyage.
            load_line = {"max_draught_m": declared.values["draught_m"]} if "draught_m" in declared.values else {}
            known[declared.imo] = replace(declared, values={**load_line, **declared.values})
    except RefusedError as error:
        raise invalid(str(path), str(error)) from None
    for notice in ships.notices:
        logging.getLogger("keelroom").warning("The fleet register %s: %s", path, notice.message)
    return FleetRegister(known.values())


def check_document(calculator: Calculator, request: Document) -> Document:
    """A clearance if the request has a site, else a list reserve."""
    has_a_site = isinstance(request, dict) and "site" in request
    return {**calculator.clearance(request)} if has_a_site else {**calculator.list_reserve(request)}


def check_row(calculator: Calculator, row: ShipRow, shared: Document) -> Document:
    """`shared` is a request for all rows. What the row itself gives goes before it."""
    request = dict(shared)
    for key, value in row.request.items():
        common = shared.get(key)
        request[key] = (
            _without_twins(common, value) | value if isinstance(value, dict) and isinstance(common, dict) else value
        )
    if "speed_kn" in row.request:
        request.pop("speed_m_s", None)
    head = {"line": row.line, "name": row.request["ship"].get("name", "")}
    try:
        _with_responses(row.request["ship"], None)
        return head | ({"error": row.fault} if row.fault else check_document(calculator, request))
    except InvalidInputError as error:
        return head | {"error": str(error)}


def _without_twins(common: Document, own: Document) -> Document:
    return {key: value for key, value in common.items() if not (key == "speed_kn" and "speed_m_s" in own)}
