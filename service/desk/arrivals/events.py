"""What others are told of an arrival: her alerts, and the events between one standing and the next."""

from collections.abc import Iterator

from service.desk.port_configs import digest
from service.passage.under_way.alarms import alerts_of
from service.passage.under_way.changes import has_left_the_window, shortfalls
from service.schemas.base import Document
from service.schemas.passage.calls import CALL_KEYS
from service.schemas.replies.common import doubts_of
from service.schemas.stored.arrivals import OPEN
from service.schemas.times import iso
from service.spot.doubts import Verdict
from service.store.alerts import StoredAlert
from service.store.arrival_state import ArrivalState
from service.store.arrivals import Arrival
from ship_models.findings import Notice
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

APPROVAL_NOT_MET = "approval_not_met"
NewEvent = tuple[str, Document]


def call_digest(arrival: Arrival) -> str:
    """Her draught is left out, since a lighter ship does not fall short."""
    ship = {key: value for key, value in arrival.document["ship"].items() if key not in ("name", *ARRIVAL_DRAUGHTS)}
    return digest([ship, *(arrival.document.get(key) for key in ("route", *CALL_KEYS))])[:16]


def alerts_about(arrival: Arrival, assessed: ArrivalState) -> list[Notice]:
    found, approved = assessed.found, assessed.approved
    alerts = alerts_of(found.outcome, found.state, found.state == ("expected" if arrival.is_outward else "arrived"))
    if approved is None or found.state == "arrived":
        return alerts
    short = list(shortfalls(approved.outcome, found.outcome))
    if approved.call != call_digest(arrival):
        short.append("the ship, her route or the way she is to sail it has been amended")
    if found.state == "expected" and has_left_the_window(approved.outcome, found.outcome.departure_s):
        short.append("her time is outside the window that was approved")
    if short:
        _, name, key_name, _ = approved.approval
        name = f"{name} (key {key_name})" if key_name else name
        alerts.append(Notice(APPROVAL_NOT_MET, f"This falls short of what {name} approved: {'; '.join(short)}."))
    return alerts


def about(arrival: Arrival) -> Document:
    """What every event of hers says."""
    assert arrival.assessment
    return {"arrival_id": arrival.id, "port": arrival.port, "assessment_id": arrival.assessment["id"]}


def alert_event(arrival: Arrival, alert: StoredAlert) -> NewEvent:
    return "arrival.alert", about(arrival) | {"alert_id": alert.id, "code": alert.code, "message": alert.message}


def events_between(before: Arrival | None, after: Arrival) -> Iterator[NewEvent]:
    if before is None or before.assessment is None or after.assessed is None or after.status != OPEN:
        return
    found, outcome = after.assessed.found, after.assessed.found.outcome
    if before.assessed:
        state, verdict = before.assessed.found.state, before.assessed.found.outcome.verdict
    else:
        state, verdict = "expected", Verdict[before.assessment["verdict"].upper()]
    if outcome.verdict != verdict and not state == found.state == "arrived":
        change = {"verdict": str(outcome.verdict), "previous_verdict": str(verdict), "reason": outcome.reason}
        doubts = doubts_of(outcome.doubts)
        yield "arrival.verdict_changed", about(after) | change | {"doubts": doubts}
    is_as_she_was = before.version == after.version and state == found.state == "expected"
    if is_as_she_was and outcome.periods and verdict <= Verdict.CONFIRM < outcome.verdict:
        closed = about(after) | {"eta": iso(after.eta_s), "reason": outcome.reason}
        if window := outcome.window:
            closed["next_window"] = {"start": iso(window[0]), "end": iso(window[1])}
        yield "arrival.window_closed", closed
    if found.state != state:
        yield "arrival.state_changed", about(after) | {"state": found.state, "previous_state": state}
