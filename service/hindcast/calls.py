"""The port's operator: registers each call, acknowledges each alert, closes the call, and notes what was shown."""

import math
from collections import deque
from dataclasses import dataclass, field
from typing import NamedTuple

from service.desk.desk import Desk
from service.hindcast.lines import refused_at
from service.hindcast.records import CallRecord
from service.spot.doubts import Verdict
from service.store.arrivals import Arrival
from ship_models.units import DAY_S, HOUR_S

REGISTERED_BEFORE_S = 6 * HOUR_S
CLOSED_AFTER_S = DAY_S
"""After the ETA and the stay. A ship that is still under way then is followed to the end of its route."""
CLOSED_WHEN_OVER_S = HOUR_S
"""After the service has begun to ask for it. A ship at its berth that is heard again within this time stays open."""


class VerdictChange(NamedTuple):
    time_s: float
    verdict: Verdict
    reason: str


class RaisedAlert(NamedTuple):
    time_s: float
    code: str
    message: str


@dataclass
class CallHistory:
    call: CallRecord
    verdicts: list[VerdictChange] = field(default_factory=list)
    alerts: list[RaisedAlert] = field(default_factory=list)
    over_since_s: float = math.inf

    @property
    def verdict_at_eta(self) -> Verdict:
        """Or the nearest to it that the study has. The call must have been registered."""
        earlier = (each for each in reversed(self.verdicts) if each.time_s <= self.call.eta_s)
        return next(earlier, self.verdicts[0]).verdict

    @property
    def closing_s(self) -> float:
        stay_s = float(self.call.body.get("stay_s", 0))
        return min(self.call.eta_s + CLOSED_AFTER_S, self.over_since_s + CLOSED_WHEN_OVER_S) + stay_s


class Operator:
    def __init__(self, desk: Desk, port_id: str, calls: list[CallRecord], start_s: float) -> None:
        self._desk, self._port_id = desk, port_id
        self.histories = [CallHistory(call) for call in calls]
        times_s = (max(call.eta_s - REGISTERED_BEFORE_S, start_s) for call in calls)
        self._waiting = deque(sorted((time_s, index) for index, time_s in enumerate(times_s)))
        self._open: dict[str, CallHistory] = {}
        self._look_s = math.inf

    @property
    def has_open_calls(self) -> bool:
        return bool(self._open)

    @property
    def next_s(self) -> float:
        """When there is something to do, though no record arrives."""
        return min(self._waiting[0][0] if self._waiting else math.inf, self._look_s)

    def work(self) -> None:
        desk, now_s = self._desk, self._desk.clock()
        while self._waiting and self._waiting[0][0] <= now_s:
            index = self._waiting.popleft()[1]
            history = self.histories[index]
            with refused_at(history.call.place):
                reply, _ = desk.arrivals.register(history.call.body, str(index), None)
            self._open[reply["id"]] = history
        if not self._open:
            return
        desk.refresh()
        while alerts := desk.alerts.unacknowledged(self._port_id):
            for alert in alerts:
                self._open[alert["arrival_id"]].alerts.append(RaisedAlert(now_s, alert["code"], alert["message"]))
                desk.alerts.acknowledge(alert["id"], None, None)
        arrivals = desk.arrivals.open_ones(self._port_id)
        self._look_s = min(self._noted(arrival, arrivals, now_s) for arrival in arrivals)

    def _noted(self, arrival: Arrival, all_open: list[Arrival], now_s: float) -> float:
        """When to look at it again. The service itself says until when a verdict holds."""
        assert arrival.assessed
        history, found = self._open[arrival.id], arrival.assessed.found
        if not history.verdicts or history.verdicts[-1].verdict != found.outcome.verdict:
            history.verdicts.append(VerdictChange(now_s, found.outcome.verdict, found.outcome.reason))
        is_over = "passage_over" in found.outcome.doubt_codes
        history.over_since_s = min(history.over_since_s, now_s) if is_over else math.inf
        comes_again = found.state == "arrived" and any(_repeats(later, arrival) for later in all_open)
        if comes_again or (now_s >= history.closing_s and found.state != "under_way"):
            self._desk.arrivals.amend(arrival.id, {"status": "closed"}, arrival.version, None)
            del self._open[arrival.id]
            return math.inf
        closing_s = history.closing_s if history.closing_s > now_s else math.inf
        return max(float(math.ceil(min(arrival.assessed.valid_until_s, closing_s, now_s + DAY_S))), now_s + 1)


def _repeats(later: Arrival, arrival: Arrival) -> bool:
    """Whether the same ship comes the same way again, as a ferry does. Both calls would follow that passage."""
    ship, other = arrival.document["ship"], later.document["ship"]
    is_same_ship = any(key in ship and ship[key] == other.get(key) for key in ("mmsi", "imo"))
    ways = {each.document.get("direction", "in").strip().lower() for each in (later, arrival)}
    return is_same_ship and len(ways) == 1 and later.eta_s > arrival.eta_s
