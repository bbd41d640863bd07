"""All that an arrival's verdict rests on, besides the clock."""

from collections.abc import Sequence
from typing import NamedTuple

from service.desk.arrivals.sightings import Sighting, sightings
from service.desk.restrictions import Restrictions
from service.desk.series.forecasts import Forecasts
from service.desk.setups import Setup, Setups, digest
from service.passage.call import Restriction
from service.schemas.base import Document
from service.store.arrivals import Arrival, open_calls
from service.store.database import Database

SAME_CALL_S = 24 * 3600
"""The same ship twice within a day, in the same direction, is more often a mistake than two calls."""


class OtherCall(NamedTuple):
    """Another open arrival of the same ship at the same port."""

    id: str
    eta_s: int
    is_same_direction: bool
    is_twin: bool


class Situation(NamedTuple):
    setup: Setup
    restrictions: tuple[Restriction, ...]
    sighting: Sighting
    other_calls: list[OtherCall]
    basis: dict[str, str]
    """For each input, by its name in plain words, a text that changes when it does. It is the same on all replicas."""


class _AtThePort(NamedTuple):
    setup: Setup
    restrictions: tuple[Restriction, ...]
    calls: dict[tuple[str, int], list[tuple[str, int, Document]]]
    basis: dict[str, str]


class Situations:
    def __init__(self, database: Database, setups: Setups, forecasts: Forecasts, restrictions: Restrictions) -> None:
        self._database, self._setups, self._forecasts, self._restrictions = database, setups, forecasts, restrictions

    def of(self, arrivals: Sequence[Arrival], now_s: float) -> dict[str, Situation]:
        """By arrival. They are read before the series are, so that an upload in between shows as a change."""
        ports = {port_id: self._at(port_id, now_s) for port_id in {arrival.port for arrival in arrivals}}
        seen = sightings(self._database, arrivals)
        return {arrival.id: _situation(arrival, ports[arrival.port], seen[arrival.id]) for arrival in arrivals}

    def _at(self, port_id: str, now_s: float) -> _AtThePort:
        setup, restrictions = self._setups.in_force(port_id), self._restrictions.in_force(port_id, now_s)
        basis = {"the port file": setup.digest[:16], "restrictions": _short([repr(each) for each in restrictions])}
        if setup.read:
            basis["forecasts or measurements"] = str(self._forecasts.revision(setup.read))
        elif setup.is_unreadable:
            basis["forecasts or measurements"] = "not known"
        calls: dict[tuple[str, int], list[tuple[str, int, Document]]] = {}
        for call in open_calls(self._database, port_id):
            for identity in _identities(call[2]):
                calls.setdefault(identity, []).append(call)
        return _AtThePort(setup, restrictions, calls, basis)


def _situation(arrival: Arrival, port: _AtThePort, sighting: Sighting) -> Situation:
    others = {}
    for identity in _identities(arrival.document):
        for other_id, eta_s, document in port.calls.get(identity, ()):
            if other_id != arrival.id:
                is_same = document.get("direction", "in") == arrival.document.get("direction", "in")
                is_twin = is_same and abs(eta_s - arrival.eta_s) < SAME_CALL_S
                others[other_id] = OtherCall(other_id, eta_s, is_same, is_twin)
    basis = port.basis | {
        "her arrival": str(arrival.version),
        "her AIS particulars": _short([sighting.figures, sighting.conflict, sighting.midship_m]),
        "her position": _short([tuple(report) for report in sighting.motion]),
    }
    return Situation(port.setup, port.restrictions, sighting, list(others.values()), basis)


def _identities(document: Document) -> list[tuple[str, int]]:
    return [(key, document["ship"][key]) for key in ("imo", "mmsi") if key in document["ship"]]


def _short(value: object) -> str:
    return digest(value)[:16]
