"""Keelroom's calculations, without a server.

Each function takes the API's request as a dict, and returns the API's reply as a dict. None of them uses a database,
writes a file or logs anything. Bad input raises `InvalidInputError`, whose `problems` each name a `field`.

>>> import keelroom
>>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
>>> keelroom.list_reserve({"ship": ship, "constant_list": {"list_deg": 1}})["total_m"]
0.3292
"""

from collections.abc import Mapping
from typing import Any

from service import __version__
from service.desk.calculator import Calculator
from service.library.calling import answer, plan_now
from service.schemas.replies.passage.plan import PlanReply
from service.schemas.replies.spot.batches import ClearanceBatchReply, ListReserveBatchReply
from service.schemas.replies.spot.clearance import ClearanceReply
from service.schemas.replies.spot.list_reserve import ListReserveReply
from service.schemas.replies.spot.ship_models import EstimateReply
from ship_models.findings import InvalidInputError

__all__ = [
    "InvalidInputError",
    "__version__",
    "clearance",
    "clearance_batch",
    "estimate_ship",
    "list_reserve",
    "list_reserve_batch",
    "plan",
]


def list_reserve(request: Mapping[str, Any]) -> ListReserveReply:
    """The list reserve Δ7 and its five parts, in metres, as from `POST /v1/list-reserve`.

    `total_m` is the best estimate, and `total_high_m` is the worst case.

    >>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
    >>> reply = list_reserve({"ship": ship, "wind": {"speed_m_s": 15}})
    >>> reply["components"]["constant"]["reserve_m"]
    0.05
    """
    return answer(Calculator.list_reserve, request)


def list_reserve_batch(request: Mapping[str, Any]) -> ListReserveBatchReply:
    """Δ7 for many cases of one ship, as from `POST /v1/list-reserve/batch`.

    A number outside `ship` may be a list or an array. All of them must have the same length.

    >>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
    >>> list_reserve_batch({"ship": ship, "constant_list": {"list_deg": [0, 1]}})["total_m"]
    [0.05, 0.3292]
    """
    return answer(Calculator.list_reserve_batch, request)


def clearance(request: Mapping[str, Any]) -> ClearanceReply:
    """The UKC budget and the verdict for one place and one moment, as from `POST /v1/clearance`.

    >>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
    >>> reply = clearance({"ship": ship, "speed_kn": 6, "site": {"depth_m": 12, "water_level_m": 1}})
    >>> reply["verdict"], reply["gross_ukc_m"]
    ('go', 2.0)
    """
    return answer(Calculator.clearance, request)


def clearance_batch(request: Mapping[str, Any]) -> ClearanceBatchReply:
    """The UKC and the verdict for many cases of one ship, as from `POST /v1/clearance/batch`.

    >>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
    >>> clearance_batch({"ship": ship, "speed_kn": 6, "site": {"depth_m": 12, "water_level_m": [0, 1]}})["verdict"]
    ['no_go', 'go']
    """
    return answer(Calculator.clearance_batch, request)


def plan(request: Mapping[str, Any]) -> PlanReply:
    """The tidal windows, and one passage in full, as from `POST /v1/passages/plan`.

    `port` is the id of a bundled port or of one in KEELROOM_PORTS_DIR, or the port itself as a dict. The forecasts,
    readings and restrictions that a server has stored are not used: put them in the request.

    >>> ship = {"type": "tanker", "beam_m": 32, "draught_m": 11}
    >>> reply = plan({"ship": ship, "port": "tidewater", "from": "2040-01-04T00:00Z", "to": "2040-01-05T00:00Z"})
    >>> reply["passage"]["verdict"]
    'go'
    """
    return answer(plan_now, request, with_ports=True)


def estimate_ship(request: Mapping[str, Any]) -> EstimateReply:
    """A ship's particulars, each with its source and its range, as from `POST /v1/ships/estimate`.

    >>> reply = estimate_ship({"ship": {"type": "lng_carrier", "capacity_m3": 174_000}})
    >>> reply["ship"]["beam_m"]["source"]
    'estimated'
    """
    return answer(Calculator.estimate, request)
