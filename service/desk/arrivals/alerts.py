"""Alerts, as an operator sees and acknowledges them."""

from collections import defaultdict
from collections.abc import Callable, Collection

from service.schemas.base import Document
from service.schemas.replies.traffic.arrivals import AlertReply, NamedAlertReply
from service.schemas.times import iso
from service.store import alerts as store
from service.store.alerts import StoredAlert
from service.store.database import Database
from service.store.events import add_events, writing_in_turn


class Alerts:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database, self._clock = database, clock

    def by_arrival(self, arrival_ids: Collection[str], passed_too: bool) -> dict[str, list[AlertReply]]:
        """The active ones; and with `passed_too`, after them those that still wait to be acknowledged."""
        found = defaultdict(list)
        for alert in sorted(store.alerts_of(self._database, arrival_ids), key=lambda alert: alert.ended_s is not None):
            if passed_too or alert.ended_s is None:
                found[alert.arrival_id].append(_reply(alert))
        return found

    def ever_of(self, arrival_id: str) -> list[AlertReply]:
        return [_reply(alert) for alert in store.alerts_of(self._database, [arrival_id], over_too=True)]

    def unacknowledged(self, port_id: str) -> list[NamedAlertReply]:
        return [
            {**_reply(alert), "ship": name_of(document["ship"])}
            for alert, document in store.unacknowledged(self._database, port_id)
        ]

    def acknowledge(self, alert_id: int, name: str | None, key_name: str | None) -> AlertReply:
        with writing_in_turn(self._database) as connection:
            (alert, port_id), now_s = store.find_alert(connection, alert_id), self._clock()
            if alert.acknowledged_s is None:
                alert = store.acknowledge(connection, alert_id, name, key_name, now_s)
                data = {"arrival_id": alert.arrival_id, "port": port_id, "alert_id": alert.id}
                new_events = [("arrival.acknowledged", data | {**_reply(alert)["acknowledged"]})]
                add_events(connection, new_events, now_s, port_id, alert.arrival_id)
        return _reply(alert)


def name_of(ship: Document) -> str:
    numbers = (f"{key.upper()} {ship[key]}" for key in ("imo", "mmsi") if key in ship)
    return str(ship.get("name") or next(numbers, "Unnamed ship"))


def _reply(alert: StoredAlert) -> AlertReply:
    reply: AlertReply = {
        "code": alert.code,
        "message": alert.message,
        "id": alert.id,
        "arrival_id": alert.arrival_id,
        "raised": iso(alert.raised_s),
        "active": alert.ended_s is None,
    }
    if alert.ended_s is not None:
        reply["ended"] = iso(alert.ended_s)
    if alert.acknowledged_s is not None:
        reply["acknowledged"] = {"time": iso(alert.acknowledged_s)}
        if alert.acknowledged_by:
            reply["acknowledged"]["by"] = alert.acknowledged_by
        if alert.key_name:
            reply["acknowledged"]["key"] = alert.key_name
    return reply
