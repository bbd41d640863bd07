"""The port file in force. Every replica uses the same one: that of the process which started last."""

import hashlib
import logging
import time
from pathlib import Path
from typing import Any, NamedTuple

import orjson

from service import __version__
from service.desk.calculator import Calculator
from service.errors import NotFoundError, UnavailableError
from service.passage.port import Port
from service.schemas.base import Document
from service.schemas.port.ports import PortSchema
from service.store import port_configs as store
from service.store.database import Database
from service.store.port_configs import Claim
from ship_models.findings import InvalidInputError, Notice

UNREADABLE = "Another replica has a port file that this one cannot read. Finish the upgrade."
_log = logging.getLogger("keelroom")


def digest(value: Any) -> str:
    return hashlib.sha256(orjson.dumps(value, option=orjson.OPT_SORT_KEYS)).hexdigest()


class PortConfigVersion(NamedTuple):
    """`digest` covers the release, the ship models and the fleet register too."""

    digest: str
    document: Document
    """Empty if there is no such port."""
    read: Port | None = None
    is_own: bool = True
    if_missing: str = "The replica that started last has no file for this port."

    @property
    def is_unreadable(self) -> bool:
        return bool(self.document) and self.read is None

    @property
    def port(self) -> Port:
        if self.is_unreadable:
            raise UnavailableError(UNREADABLE)
        if self.read is None:
            raise NotFoundError(self.if_missing, "port")
        return self.read

    @property
    def notices(self) -> list[Notice]:
        message = (
            "This replica's port file, fleet register or release is not that of the one that started last, whose port "
            "file is in force. Give all replicas the same files, and restart them."
        )
        return [] if self.is_own else [Notice("port_file_superseded", message)]


class PortConfigs:
    def __init__(self, database: Database, calculator: Calculator, fleet_file: Path | None) -> None:
        self._database, self._ports, self._started_ns = database, calculator.ports, time.time_ns()
        self._started_monotonic_ns = time.monotonic_ns()
        fleet = hashlib.sha256(fleet_file.read_bytes()).hexdigest() if fleet_file else None
        self._software = [__version__, [model.id for model in calculator.resolver.models], fleet]
        self._own: dict[str, PortConfigVersion] = {}
        self._others: dict[str, PortConfigVersion] = {}
        self._claimed: set[str] = set()

    def port(self, port_id: str) -> Port:
        return self.in_force(port_id).port

    def in_force(self, port_id: str, may_claim: bool = True) -> PortConfigVersion:
        """Without `may_claim` nothing is written, so that a calculation on the side changes nothing for the rest."""
        # If the clock has been put back since the start, so is the start. The second allows for rounding and drift.
        age_ns = time.monotonic_ns() - self._started_monotonic_ns
        self._started_ns = min(self._started_ns, time.time_ns() - max(age_ns - 10**9, 0))
        own = self._own_config(port_id)
        held = store.claim_in_force(self._database, port_id) if own.document or _is_an_id(port_id) else None
        if held is None and not own.document:
            return own
        if held is None or self._outranks(port_id, held):
            if may_claim:
                claim = Claim(own.digest, self._started_ns)
                if not store.replace_claim(self._database, port_id, held, claim, own.document):
                    return self.in_force(port_id)
                self._claimed.add(port_id)
            return own
        return own if held.digest == own.digest else self._other_config(port_id, held)

    def _outranks(self, port_id: str, held: Claim) -> bool:
        """A claim from the future came from a wrong clock. Each process claims once, so two can never take turns."""
        return port_id not in self._claimed and not self._started_ns <= held.started_ns <= time.time_ns()

    def _own_config(self, port_id: str) -> PortConfigVersion:
        if port_id not in self._own:
            try:
                port = self._ports[port_id]
            except NotFoundError as error:
                return PortConfigVersion(digest(None), {}, if_missing=str(error))
            document = self._ports.document(port_id)
            self._own[port_id] = PortConfigVersion(digest([self._software, document]), document, port)
        return self._own[port_id]

    def _other_config(self, port_id: str, held: Claim) -> PortConfigVersion:
        other = self._others.get(port_id)
        if other is None or other.digest != held.digest:
            _log.warning("For the port %s, this replica uses the file of one that started later.", port_id)
            other = PortConfigVersion(*store.document_in_force(self._database, port_id), is_own=False)
            try:
                other = other._replace(read=PortSchema().read(other.document) if other.document else None)
            except InvalidInputError as error:
                _log.error("That port file cannot be read here: %s", error)
            self._others[port_id] = other
        return other


def _is_an_id(text: str) -> bool:
    return len(text) <= 64 and text.isascii() and text.isprintable()
