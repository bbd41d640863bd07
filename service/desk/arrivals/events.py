"""What others are told of an arrival: its alerts, and the events between one stored state and the next."""

from collections.abc import Iterator, Sequence

from sqlalchemy import Connection

from service.desk.arrivals.inputs import AssessmentInputs
from service.desk.port_configs import digest
from service.passage.call import MANOEUVRING_M
from service.passage.under_way.alarms import GROUNDING_RISKS, SAME_ALERT_S, alerts_of, beyond_its_alerts, no_longer_go
from service.passage.under_way.changes import has_left_the_window, shortfalls
from service.passage.under_way.particulars import DRAUGHT_STEP_M
from service.schemas.base import Document
from service.schemas.passage.calls import CALL_KEYS
from service.schemas.replies.common import doubts_of
from service.schemas.stored.arrivals import OPEN
from service.schemas.times import iso
from service.spot.doubts import Verdict
from service.store.alerts import StoredAlert, set_alerts
from service.store.arrival_state import ArrivalState
from service.store.arrivals import Arrival
from ship_models.findings import Notice
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

APPROVAL_NOT_MET = "approval_not_met"
NewEvent = tuple[str, Document]


def call_digest(arrival: Arrival) -> str:
    """The ship's draught is left out, since a lighter ship does not fall short."""
    ship = {key: value for key, value in arrival.document["ship"].items() if key not in ("name", *ARRIVAL_DRAUGHTS)}
    return digest([ship, *(arrival.document.get(key) for key in ("route", *CALL_KEYS))])[:16]


def keep_alerts(connection: Connection, arrival: Arrival, given: AssessmentInputs, now_s: float) -> list[NewEvent]:
    """Store the alerts that hold now, and give the events of those that are news."""
    assessed = arrival.assessed
    assert assessed

    def is_news(ended: StoredAlert) -> bool:
        assert ended.ended_s is not None
        is_approved_since = assessed.approved and assessed.approved.approval.time_s >= ended.ended_s
        if ended.code in GROUNDING_RISKS or (ended.code == APPROVAL_NOT_MET and is_approved_since):
            return True
        return abs(now_s - ended.ended_s) > SAME_ALERT_S

    present = _alerts_about(arrival, assessed, given) if arrival.status == OPEN else []
    return [
        ("arrival.alert", about(arrival) | {"alert_id": alert.id, "code": alert.code, "message": alert.message})
        for alert in set_alerts(connection, arrival.id, present, now_s, is_news)
    ]


def short_of_approval(arrival: Arrival, alerts: Sequence[Notice] = ()) -> list[str]:
    """How what is in force falls short of what was approved, but for what these alerts already say."""
    assert arrival.assessed
    found, approved = arrival.assessed.found, arrival.assessed.approved
    if approved is None or found.state == "arrived":
        return []
    short = list(shortfalls(approved.outcome, beyond_its_alerts(found.outcome, approved.outcome, alerts)))
    if approved.call != call_digest(arrival):
        short.append("the ship's particulars, its route or its passage have been amended")
    if found.state == "expected" and has_left_the_window(approved.outcome, found.outcome.departure_s):
        short.append("the ship's time is outside the approved tidal window")
    return short


def _alerts_about(arrival: Arrival, assessed: ArrivalState, given: AssessmentInputs) -> list[Notice]:
    found, approved = assessed.found, assessed.approved
    alerts = alerts_of(found.outcome, found.state, _is_at_the_berth(arrival, assessed))
    came_in_m = [
        call.draught_m for call in given.other_calls if not call.is_same_direction and call.eta_s < arrival.eta_s
    ]
    is_explained = any(given.ais.figures.get("draught_m", 0) < each_m + DRAUGHT_STEP_M - 1e-6 for each_m in came_in_m)
    if arrival.is_outward and found.state == "expected" and is_explained:
        # AIS shows the draught on arrival until the discharge is over. The doubt stays, and nobody need act on it yet.
        alerts = [alert for alert in alerts if alert.code != "deeper_than_declared"]
    if approved and (short := short_of_approval(arrival, alerts)):
        _, name, key_name, _ = approved.approval
        with_key = f" with the access key {key_name}" if key_name else ""
        message = f"The approved plan no longer holds: {'; '.join(short)}. Tell {name}, who approved it{with_key}."
        alerts.append(Notice(APPROVAL_NOT_MET, message))
    is_said = any(alert.code in (APPROVAL_NOT_MET, *GROUNDING_RISKS) for alert in alerts)
    if assessed.prospect == "closed_late" and found.outcome.verdict == Verdict.NO_GO and not is_said:
        alerts.insert(0, no_longer_go(found.outcome))
    return alerts


def _is_at_the_berth(arrival: Arrival, assessed: ArrivalState) -> bool:
    """A ship that has gone silent is still there. One that has been heard far from the berth has sailed."""
    state, place = assessed.found.state, assessed.place
    if arrival.is_outward:
        return state == "expected"
    return state == "arrived" and (place is None or max(place.to_go_m, place.off_track_m) <= MANOEUVRING_M)


def about(arrival: Arrival) -> Document:
    """What every event of an arrival says."""
    assert arrival.assessment
    return {"arrival_id": arrival.id, "port": arrival.port, "assessment_id": arrival.assessment["id"]}


def events_between(before: Arrival | None, after: Arrival) -> Iterator[NewEvent]:
    if before is None or before.assessment is None or after.assessed is None or after.status != OPEN:
        return
    found, outcome = after.assessed.found, after.assessed.found.outcome
    if before.assessed:
        state, verdict = before.assessed.found.state, before.assessed.found.outcome.verdict
    else:
        state, verdict = "expected", Verdict[before.assessment["verdict"].upper()]
    # No change is told while the ship is alongside, so the verdict is told anew if it sails on.
    is_news = found.state != "arrived" if state == "arrived" else outcome.verdict != verdict
    if is_news:
        change = {"verdict": str(outcome.verdict), "previous_verdict": str(verdict), "reason": outcome.reason}
        doubts = doubts_of(outcome.doubts)
        yield "arrival.verdict_changed", about(after) | change | {"doubts": doubts}
    is_unchanged = before.version == after.version and state == found.state == "expected"
    if is_unchanged and outcome.periods and verdict <= Verdict.CONFIRM < outcome.verdict:
        closed = about(after) | {"eta": iso(after.eta_s), "reason": outcome.reason}
        if window := outcome.window:
            closed["next_window"] = {"start": iso(window[0]), "end": iso(window[1])}
        yield "arrival.window_closed", closed
    if found.state != state:
        yield "arrival.state_changed", about(after) | {"state": found.state, "previous_state": state}
