"""The arrivals: registering, amending and approving them, and reading them up to date."""

import secrets
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from service.desk.arrivals.alerts import Alerts
from service.desk.arrivals.assessing import AssessmentDraft
from service.desk.arrivals.events import about, call_digest, keep_alerts
from service.desk.arrivals.following import restarted
from service.desk.arrivals.inputs import AssessmentInputs
from service.desk.arrivals.reassessor import TRIES, CheckedArrival, Reassessor
from service.desk.arrivals.views import NOT_STORED, approval_reply, arrival_reply
from service.desk.audit.records import Trigger
from service.desk.port_configs import UNREADABLE, PortConfigs, digest
from service.errors import ChangedMeanwhileError, ConflictError, UnavailableError, VersionNeededError
from service.passage.plan import Plan
from service.passage.under_way.changes import differs_materially
from service.schemas.base import Document
from service.schemas.replies.passage.plan import PlanReply, plan_reply
from service.schemas.replies.traffic.arrivals import ArrivalPageReply, ArrivalReply, HistoryReply
from service.schemas.stored.arrivals import OPEN, AmendmentSchema, ApprovalRequestSchema, amended, checked_arrival
from service.spot.doubts import Verdict
from service.store import arrivals as store
from service.store.ais import AisReport
from service.store.arrival_state import ApprovedPlan
from service.store.arrivals import Arrival
from service.store.audit.assessments import Approval, add_approval, approvals_of, list_assessments
from service.store.database import Database
from service.store.events import add_events, writing_in_turn
from ship_models.findings import TooLittleKnownError
from ship_models.vocabulary import ARRIVAL_DRAUGHTS

PAGE = 100
_AMENDMENT, _APPROVAL = AmendmentSchema(), ApprovalRequestSchema()
_BY_CONTENT = "content:"
_BUSY = "Others are changing this arrival at the same time. Try again."


class IssuedPlan(NamedTuple):
    """The ship's plan in force, and the assessment that has it on record."""

    plan: Plan
    assessment_id: int
    time_s: float
    mmsi: int | None


class Arrivals:
    def __init__(
        self,
        database: Database,
        configs: PortConfigs,
        reassessor: Reassessor,
        alerts: Alerts,
        clock: Callable[[], float],
    ) -> None:
        self._database, self._configs, self._reassessor, self._alerts, self._clock = (
            database,
            configs,
            reassessor,
            alerts,
            clock,
        )

    def register(self, body: Any, idempotency_key: str | None, key_name: str | None) -> tuple[ArrivalReply, bool]:
        """The arrival, and whether it is new. Without a key, the same content is a retry while the arrival is open."""
        document, eta_s = checked_arrival(body, self._configs.port)
        content = digest(document)
        request_key = f"key:{digest([key_name, idempotency_key])}" if idempotency_key else _BY_CONTENT + content
        while (arrival := store.find_by_request(self._database, request_key)) is None:
            new = Arrival(secrets.token_hex(8), 1, OPEN, document["port"], eta_s, document, request_key, content)
            if stored := self._act(None, new, Trigger("registered", key_name, is_an_act=True)):
                return self.views([stored], key_name)[0], True
        if arrival.request_digest != content:
            raise ConflictError("This Idempotency-Key was used for a different arrival.")
        return self.views([arrival], key_name)[0], False

    def amend(self, arrival_id: str, body: Any, seen_version: int | None, key_name: str | None) -> ArrivalReply:
        changes = _AMENDMENT.read(body)
        seen_version, status = changes.get("version", seen_version), changes.get("status", OPEN)
        for _ in range(TRIES):
            before = self._amendable(arrival_id, seen_version)
            after = before._replace(version=before.version + 1, status=status)
            # An arrival can be closed even when its port or route has since been removed.
            if changes.keys() - {"version", "status"}:
                document, eta_s = checked_arrival(amended(before.document, body), self._configs.port)
                has_a_draught = not set(ARRIVAL_DRAUGHTS).isdisjoint(body.get("ship") or ())
                after = restarted(before, after._replace(document=document, eta_s=eta_s), has_a_draught, self._clock())
            if status != OPEN and (before.request_key or "").startswith(_BY_CONTENT):
                after = after._replace(request_key=None)
            if stored := self._act(before, after, Trigger("amended" if status == OPEN else status, key_name, True)):
                return self.views([stored], key_name)[0]
        raise UnavailableError(_BUSY)

    def approve(self, arrival_id: str, body: Any, key_name: str | None) -> ArrivalReply:
        assessment_id, name = _APPROVAL.read(body)
        for _ in range(TRIES):
            before, draft = self._in_force(arrival_id, Trigger("data changed", key_name))
            arrival, assessed = before.arrival, before.arrival.assessed
            assert arrival.assessment
            assert assessed
            assert before.given
            if assessed.approved and assessed.approved.approval[:2] == (assessment_id, name):
                return self._replies([before])[0]
            if arrival.assessment["id"] != assessment_id:
                message = (
                    f"The arrival's latest assessment is number {arrival.assessment['id']}. Read it, then approve it."
                )
                raise ConflictError(message, "assessment_id")
            if assessed.found.outcome.verdict > Verdict.CONFIRM:
                label = assessed.found.outcome.verdict.label
                raise ConflictError(f"The verdict is {label}. Only GO or TO CONFIRM can be approved.")
            approval = Approval(assessment_id, name, key_name, int(draft.now_s))
            assessed = replace(
                assessed, approved=ApprovedPlan(approval, assessed.recorded.outcome, call_digest(arrival))
            )
            after = arrival._replace(assessed=assessed, revision=arrival.revision + 1)
            with writing_in_turn(self._database) as connection:
                if not store.put_arrival(connection, arrival, after):
                    continue
                add_approval(connection, arrival_id, approval)
                keep_alerts(connection, after, before.given, draft.now_s)
                new_events = [("arrival.approved", about(after) | {**approval_reply(approval)})]
                add_events(connection, new_events, draft.now_s, arrival.port, arrival_id)
            return self._replies([before._replace(arrival=after)])[0]
        raise UnavailableError(_BUSY)

    def get(self, arrival_id: str, key_name: str | None) -> ArrivalReply:
        """With advice of the present moment."""
        arrival, trigger = store.find_arrival(self._database, arrival_id), Trigger("data changed", key_name)
        return self._replies(self._reassessor.over([arrival], trigger, may_carry=False))[0]

    def page(self, query: Document, key_name: str | None) -> ArrivalPageReply:
        status, limit = query.get("status", OPEN), query.get("limit", PAGE)
        found = store.list_arrivals(
            self._database, query.get("port"), None if status == "all" else status, query.get("after"), limit + 1
        )
        page: ArrivalPageReply = {"arrivals": self.views(found[:limit], key_name)}
        if len(found) > limit:
            page["next"] = f"{found[limit - 1].eta_s}-{found[limit - 1].id}"
        return page

    def open_ones(self, port_id: str | None) -> list[Arrival]:
        return store.list_arrivals(self._database, port_id, OPEN)

    def history(self, arrival_id: str, query: Document, key_name: str | None) -> HistoryReply:
        self.get(arrival_id, key_name)
        limit = query.get("limit", PAGE)
        found = list_assessments(self._database, arrival_id, query.get("before"), limit + 1)
        by_id = {summary["id"]: summary for summary in found[:limit]}
        for approval in approvals_of(self._database, arrival_id, by_id):
            by_id[approval.assessment_id].setdefault("approvals", []).append(approval_reply(approval))
        history: HistoryReply = {"assessments": found[:limit]}
        if len(found) > limit:
            history["next"] = found[limit - 1]["id"]
        return history

    def views(
        self,
        arrivals: Sequence[Arrival],
        key_name: str | None,
        cause: str = "data changed",
        just_heard: Sequence[AisReport] = (),
        for_the_board: bool = False,
    ) -> list[ArrivalReply]:
        """The arrivals as replies, each open one assessed again first if it needs that."""
        return self._replies(self._reassessor.over(arrivals, Trigger(cause, key_name), just_heard), for_the_board)

    def plan_in_force(self, arrival_id: str, key_name: str | None) -> Plan:
        return _plan_of(self._in_force(arrival_id, Trigger("data changed", key_name))[1])

    def plan_reply(self, arrival_id: str, key_name: str | None) -> PlanReply:
        _, draft = self._in_force(arrival_id, Trigger("data changed", key_name))
        return plan_reply(_plan_of(draft), draft.notices, charts=True)

    def issue(self, arrival_id: str, key_name: str | None, form: str = "S-129") -> IssuedPlan:
        """A plan that leaves the port is acted on, so the inputs that it rests on are recorded."""
        checked, draft = self._in_force(arrival_id, Trigger(f"{form} issued", key_name), on_record=True)
        arrival, given = checked.arrival, checked.given
        assert arrival.assessment
        assert arrival.assessed
        assert given
        recorded = arrival.assessed.recorded
        time_s = recorded.time_s if recorded.outcome.departure_s == draft.outcome.departure_s else draft.now_s
        return IssuedPlan(_plan_of(draft), arrival.assessment["id"], time_s, next(iter(given.ais.mmsis), None))

    def _in_force(
        self, arrival_id: str, trigger: Trigger, on_record: bool = False
    ) -> tuple[CheckedArrival, AssessmentDraft]:
        """The arrival is assessed again and any difference is stored, so that its plan and its verdict agree."""
        if self._database.writes_fail:
            raise UnavailableError(NOT_STORED.message)
        for _ in range(TRIES):
            arrival = store.find_arrival(self._database, arrival_id)
            if arrival.status != OPEN:
                raise ConflictError(f"This arrival is {arrival.status}, so it has no current plan.")
            given = self._inputs_of(arrival)
            draft, assessed = self._reassessor.assess(arrival, given), arrival.assessed
            is_on_record = assessed is not None and assessed.recorded.basis == given.basis
            trigger = trigger._replace(is_an_act=on_record and not is_on_record and draft.plan is not None)
            seen = self._reassessor.as_stored(arrival, given, may_carry=False)
            agrees = assessed is not None and not differs_materially(assessed.found.outcome, draft.outcome)
            if seen.is_current and agrees and not trigger.is_an_act:
                return seen, draft
            if stored := self._reassessor.settle(arrival, arrival, given, draft, trigger):
                return CheckedArrival(stored, given, True), draft
        raise UnavailableError(_BUSY)

    def _amendable(self, arrival_id: str, seen_version: int | None) -> Arrival:
        arrival = store.find_arrival(self._database, arrival_id)
        if seen_version is None:
            raise VersionNeededError("Say which version you are amending, in If-Match or as version.", "version")
        if seen_version != arrival.version:
            raise ChangedMeanwhileError("Someone else has amended this arrival. Look at it again first.", "version")
        if arrival.status != OPEN:
            raise ConflictError(
                f"This arrival is {arrival.status}, and cannot be amended. Register a new one.", "status"
            )
        return arrival

    def _act(self, before: Arrival | None, after: Arrival, trigger: Trigger) -> Arrival | None:
        """A declaration that is impossible is refused, unless AIS may yet fix the fault."""
        given = self._inputs_of(after)
        draft = self._reassessor.assess(after, given)
        is_declared_anew = before is None or before.document != after.document
        if draft.fault and is_declared_anew and not self._may_wait(after, given, draft):
            raise draft.fault
        return self._reassessor.settle(before, after, given, draft, trigger)

    def _may_wait(self, arrival: Arrival, given: AssessmentInputs, draft: AssessmentDraft) -> bool:
        """Whether AIS may bring what is missing, or caused the fault."""
        if isinstance(draft.fault, TooLittleKnownError):
            return not arrival.document["ship"].keys().isdisjoint(("imo", "mmsi"))
        unheard = given._replace(ais=given.ais._replace(figures={}))
        return bool(draft.heard) and self._reassessor.assess(arrival, unheard).fault is None

    def _inputs_of(self, arrival: Arrival) -> AssessmentInputs:
        given = self._reassessor.inputs_of(arrival)
        if given.config.is_unreadable:
            raise UnavailableError(UNREADABLE)
        return given

    def _replies(self, checked: Sequence[CheckedArrival], for_the_board: bool = False) -> list[ArrivalReply]:
        alerts = self._alerts.by_arrival([each.arrival.id for each in checked], passed_too=for_the_board)
        now_s, writes_fail = self._clock(), self._database.writes_fail
        return [arrival_reply(each, alerts.get(each.arrival.id, []), now_s, writes_fail) for each in checked]


def _plan_of(draft: AssessmentDraft) -> Plan:
    if draft.plan is None:
        raise ConflictError(f"This arrival has no plan. {draft.outcome.reason}")
    return draft.plan
