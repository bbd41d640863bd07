"""All that an arrival's verdict rests on, besides the clock."""

from collections.abc import Sequence
from typing import NamedTuple

from service.desk.arrivals.ais_matching import AisMatch, ais_matches
from service.desk.port_configs import PortConfigs, PortConfigVersion, digest
from service.desk.restrictions import Restrictions
from service.desk.series.forecasts import Forecasts
from service.passage.call import Restriction
from service.passage.request import USUAL_STAY_S
from service.schemas.base import Document
from service.schemas.stored.arrivals import is_outward
from service.store.arrivals import Arrival, open_calls
from service.store.database import Database
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

SAME_CALL_S = 24 * 3600
"""The same ship twice within a day, in the same direction, is more often a mistake than two calls."""
_SERIES, _POSITION, _ARRIVAL, _PARTICULARS = (
    "forecasts or measurements",
    "her position",
    "her arrival",
    "her AIS particulars",
)
"""Keys of a basis. Stored states hold them, so they cannot be reworded."""
INPUT_NAMES = {_POSITION: "the ship's position", _ARRIVAL: "the arrival", _PARTICULARS: "the ship's AIS particulars"}
"""For those whose key is not what a user reads."""


class OtherCall(NamedTuple):
    """Another open arrival of the same ship at the same port."""

    id: str
    eta_s: int
    is_same_direction: bool
    is_twin: bool
    stay_s: float
    draught_m: float
    """The deepest that it declares, or zero."""


class AssessmentInputs(NamedTuple):
    config: PortConfigVersion
    restrictions: tuple[Restriction, ...]
    ais: AisMatch
    other_calls: list[OtherCall]
    basis: dict[str, str]
    """For each input, a text that changes when it does. It is the same on all replicas."""

    def has_only_moved_on(self, earlier: dict[str, str]) -> bool:
        """Whether nothing but the ship's position and the tide gauges' readings has changed since that basis."""
        was, now = (
            basis | {_POSITION: "", _SERIES: basis.get(_SERIES, "").partition(" ")[2]}
            for basis in (earlier, self.basis)
        )
        return was == now


class _PortInputs(NamedTuple):
    config: PortConfigVersion
    restrictions: tuple[Restriction, ...]
    calls: dict[tuple[str, int], list[tuple[str, int, Document]]]
    basis: dict[str, str]


class InputLoader:
    def __init__(
        self, database: Database, configs: PortConfigs, forecasts: Forecasts, restrictions: Restrictions
    ) -> None:
        self._database, self._configs, self._forecasts, self._restrictions = database, configs, forecasts, restrictions

    def of(self, arrivals: Sequence[Arrival], now_s: float) -> dict[str, AssessmentInputs]:
        """By arrival. They are read before the series are, so that an upload in between shows as a change."""
        ships = [arrival.document["ship"] for arrival in arrivals]
        ports = {port_id: self._at(port_id, ships, now_s) for port_id in {arrival.port for arrival in arrivals}}
        seen = ais_matches(self._database, arrivals)
        return {arrival.id: _inputs(arrival, ports[arrival.port], seen[arrival.id]) for arrival in arrivals}

    def _at(self, port_id: str, ships: list[Document], now_s: float) -> _PortInputs:
        config, restrictions = self._configs.in_force(port_id), self._restrictions.in_force(port_id, now_s)
        basis = {"the port file": config.digest[:16], "restrictions": _short([repr(each) for each in restrictions])}
        if config.read:
            basis[_SERIES] = "{} {}".format(*self._forecasts.revisions(config.read))
        elif config.is_unreadable:
            basis[_SERIES] = "not known"
        calls: dict[tuple[str, int], list[tuple[str, int, Document]]] = {}
        for call in open_calls(self._database, port_id, ships):
            for identity in _identities(call[2]):
                calls.setdefault(identity, []).append(call)
        return _PortInputs(config, restrictions, calls, basis)


def _inputs(arrival: Arrival, port: _PortInputs, ais: AisMatch) -> AssessmentInputs:
    others = {}
    for identity in _identities(arrival.document):
        for other_id, eta_s, document in port.calls.get(identity, ()):
            if other_id != arrival.id:
                is_same = is_outward(document) == arrival.is_outward
                is_twin = is_same and abs(eta_s - arrival.eta_s) < SAME_CALL_S
                others[other_id] = OtherCall(
                    other_id,
                    eta_s,
                    is_same,
                    is_twin,
                    stay_s_of(document),
                    max(draughts_m(document).values(), default=0.0),
                )
    basis = port.basis | {
        _ARRIVAL: str(arrival.version),
        _PARTICULARS: _short([ais.figures, ais.conflict, ais.midship_m]),
        _POSITION: _short([tuple(report) for report in ais.motion]),
    }
    if arrival.is_outward:  # they say when it comes alongside
        basis["the ship's other arrivals"] = _short(sorted(map(tuple, others.values())))
    return AssessmentInputs(port.config, port.restrictions, ais, list(others.values()), basis)


def stay_s_of(document: Document) -> float:
    return USUAL_STAY_S if document.get("stay_s") is None else float(document["stay_s"])


def draughts_m(document: Document) -> dict[str, float]:
    return {key: document["ship"][key] for key in ARRIVAL_DRAUGHTS if key in document["ship"]}


def _identities(document: Document) -> list[tuple[str, int]]:
    return [(key, document["ship"][key]) for key in ("imo", "mmsi") if key in document["ship"]]


def _short(value: object) -> str:
    return digest(value)[:16]
