"""Keeps a key for one port to that port, whether a request names a port in its path, its query or its body."""

from collections.abc import Callable, Mapping
from typing import Any

from service.errors import ForbiddenError
from service.store.database import Database
from service.store.keys import Key
from service.store.owners import port_of_alert, port_of_arrival, port_of_assessment

PORT_OF: dict[str, Callable[[Database, Any], str | None]] = {
    "port_id": lambda _, port_id: port_id,
    "arrival_id": port_of_arrival,
    "assessment_id": port_of_assessment,
    "alert_id": port_of_alert,
}
"""By the first parameter of an endpoint's path. None if there is no such record."""


def require_port(key: Key | None, port_id: str | None) -> None:
    if key and key.port and port_id not in (None, key.port):
        raise ForbiddenError(f"The key {key.name} is for the port {key.port} only.")


def require_path(database: Database, key: Key | None, owner: str | None, path: Mapping[str, Any]) -> None:
    if owner and key and key.port:
        require_port(key, PORT_OF[owner](database, path[owner]))


def require_all_ports(key: Key | None) -> None:
    if key and key.port:
        raise ForbiddenError(f"This request needs a key for all ports, but the key {key.name} is for {key.port} only.")


def owner_in(rule: str) -> str | None:
    """The parameter that says which port a path belongs to. A new kind of record must be added to `PORT_OF`."""
    if "<" not in rule:
        return None
    owner = rule.partition("<")[2].partition(">")[0].rpartition(":")[2]
    if owner not in PORT_OF:
        raise LookupError(f"{rule}: PORT_OF does not say which port {owner} belongs to.")
    return owner
