"""Keeping arrivals up to date. A change, its record, its alerts and its events are written in one transaction."""

import math
import time
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

from service.desk.arrivals.assessing import AssessmentDraft, assess, valid_until_s
from service.desk.arrivals.events import events_between, keep_alerts
from service.desk.arrivals.following import TrackedCall
from service.desk.arrivals.inputs import AssessmentInputs, InputLoader
from service.desk.audit.records import Trigger, new_assessment
from service.desk.calculator import Calculator
from service.desk.series.forecasts import Forecasts
from service.errors import UnavailableError
from service.passage.under_way.alarms import prospect_after
from service.passage.under_way.changes import differs_materially
from service.passage.under_way.fixes import CLOCKS_AGREE_S
from service.passage.under_way.states import Track
from service.schemas.stored.arrivals import OPEN
from service.store.ais import AisReport
from service.store.arrival_state import ArrivalState, AssessmentResult
from service.store.arrivals import Arrival, find_arrival, put_arrival
from service.store.audit.assessments import NewAssessment, add_assessment
from service.store.claims import Claims
from service.store.database import CannotWriteError, Database
from service.store.events import add_events, writing_in_turn

REASSESSING_BUDGET_S = 5.0
"""One request spends at most this on catching up. What is left shows as unknown, and the next request goes on."""
TRIES = 5
PATIENCE_S, _GLANCE_S = 1.0, 0.01
"""For so long another's claim on an arrival is respected. A frozen worker must not hold back its verdict."""


class CheckedArrival(NamedTuple):
    arrival: Arrival
    given: AssessmentInputs | None = None
    """None once the arrival is closed or cancelled."""
    is_current: bool = False


class Reassessor:
    """Every read checks that a stored state rests on the present data, so a missed update leaves no old verdict."""

    def __init__(
        self,
        database: Database,
        calculator: Calculator,
        forecasts: Forecasts,
        loaded_inputs: InputLoader,
        clock: Callable[[], float],
    ) -> None:
        self._database, self._calculator, self._forecasts = database, calculator, forecasts
        self._loader, self._clock = loaded_inputs, clock
        self._claims = Claims(database)

    def over(
        self,
        arrivals: Sequence[Arrival],
        trigger: Trigger,
        just_heard: Sequence[AisReport] = (),
        hurry: bool = True,
        may_carry: bool = True,
    ) -> list[CheckedArrival]:
        """The arrivals in their order, each open one assessed again first if it needs it: the most urgent first.

        One that someone else is assessing is left to the end, by when it is most often done.
        """
        live = sorted((arrival for arrival in arrivals if arrival.status == OPEN), key=_urgency)
        loaded_inputs, started = self._loader.of(live, self._clock()), time.monotonic()
        checked = {arrival.id: CheckedArrival(arrival) for arrival in arrivals}
        checked |= {arrival.id: self.as_stored(arrival, loaded_inputs[arrival.id], may_carry) for arrival in live}
        waiting = deque((checked[arrival.id], math.inf) for arrival in live if not checked[arrival.id].is_current)
        has_waited = False
        while waiting and not (hurry and time.monotonic() > started + REASSESSING_BUDGET_S):
            seen, patient_until = waiting.popleft()
            with self._claims.trying(seen.arrival.id) as is_ours:
                if is_ours or time.monotonic() > patient_until:
                    if has_waited or not self._database.is_sqlite:
                        seen = self._read_again(seen, may_carry)
                    checked[seen.arrival.id] = self._caught_up(seen, trigger, just_heard, may_carry)
                else:
                    time.sleep(_GLANCE_S if math.isfinite(patient_until) else 0)
                    again = seen, min(patient_until, time.monotonic() + PATIENCE_S)
                    waiting.insert(len(waiting) if _urgency(seen.arrival)[0] else min(len(waiting), 1), again)
            has_waited = True
        return list(checked.values())

    def inputs_of(self, arrival: Arrival) -> AssessmentInputs:
        return self._loader.of([arrival], self._clock())[arrival.id]

    def assess(
        self, arrival: Arrival, given: AssessmentInputs, just_heard: Sequence[AisReport] = (), may_carry: bool = False
    ) -> AssessmentDraft:
        others = [(call, find_arrival(self._database, call.id)) for call in given.other_calls if not call.is_twin]
        others_tracked = [
            TrackedCall(call, other.assessed.track if other.assessed else Track()) for call, other in others
        ]
        return assess(
            self._calculator, self._forecasts, arrival, given, self._clock() // 1, others_tracked, just_heard, may_carry
        )

    def settle(
        self, before: Arrival | None, after: Arrival, given: AssessmentInputs, draft: AssessmentDraft, trigger: Trigger
    ) -> Arrival | None:
        """Store the result of an assessment. None if someone else came first."""
        try:
            assessed, record = self._drafted(before, after, given, draft, trigger)
        except UnavailableError:
            raise
        except Exception:
            draft.note_our_error(after.id)
            draft.request = None
            assessed, record = self._drafted(before, after, given, draft, trigger)
        after = after._replace(assessed=assessed, revision=after.revision + 1)
        with writing_in_turn(self._database) as connection:
            if not put_arrival(connection, before, after):
                return None
            if record:
                after = after._replace(assessment=add_assessment(connection, after.id, record))
            new_events = [*events_between(before, after), *keep_alerts(connection, after, given, draft.now_s)]
            add_events(connection, new_events, draft.now_s, after.port, after.id)
        return after

    def as_stored(self, arrival: Arrival, given: AssessmentInputs, may_carry: bool) -> CheckedArrival:
        assessed = arrival.assessed
        holds = assessed and assessed.found.basis == given.basis and (may_carry or not assessed.carried)
        holds = assessed and holds and assessed.found.time_s - CLOCKS_AGREE_S <= self._clock() < assessed.valid_until_s
        return CheckedArrival(arrival, given, bool(holds))

    def _read_again(self, seen: CheckedArrival, may_carry: bool, has_new_inputs: bool = False) -> CheckedArrival:
        arrival = find_arrival(self._database, seen.arrival.id)
        if arrival.status != OPEN:
            return CheckedArrival(arrival)
        if arrival.revision == seen.arrival.revision and not has_new_inputs:
            return seen
        return self.as_stored(arrival, self.inputs_of(arrival), may_carry)

    def _caught_up(
        self, seen: CheckedArrival, trigger: Trigger, just_heard: Sequence[AisReport], may_carry: bool
    ) -> CheckedArrival:
        for _ in range(TRIES):
            arrival, given = seen.arrival, seen.given
            if seen.is_current or given is None or given.config.is_unreadable:
                break
            try:
                stored = self.settle(
                    arrival, arrival, given, self.assess(arrival, given, just_heard, may_carry), trigger
                )
            except CannotWriteError:  # it is logged and counted, and the reply shows it as a doubt
                break
            # The start of the ship's passage can bring in an AIS draught that seemed too early for it.
            if stored and stored.entered_s == arrival.entered_s:
                return CheckedArrival(stored, given, True)
            seen = self._read_again(seen, may_carry, has_new_inputs=True)
        return seen

    def _drafted(
        self, before: Arrival | None, after: Arrival, given: AssessmentInputs, draft: AssessmentDraft, trigger: Trigger
    ) -> tuple[ArrivalState, NewAssessment | None]:
        """An assessment is recorded when someone acts on the arrival, or when its outcome changes materially."""
        found = AssessmentResult(given.basis, draft.now_s, draft.track.state(draft.now_s), draft.outcome)
        until_s, was = valid_until_s(after, draft), after.assessed
        approved, prospect = was.approved if was else None, None
        if was and found.state == "expected":
            verdicts = was.found.outcome.verdict, found.outcome.verdict
            prospect = prospect_after(was.prospect, *verdicts, after.eta_s - draft.now_s)
        if was and not trigger.is_an_act and not _is_material(was.recorded, found):
            return ArrivalState(
                found, until_s, draft.track, draft.place, was.recorded, approved, prospect, draft.carried
            ), None
        series = self._forecasts.status(given.config.port) if draft.request else []
        record = new_assessment(before, after, given.config.document, series, draft, found, until_s, trigger)
        return ArrivalState(found, until_s, draft.track, draft.place, found, approved, prospect), record


def _is_material(recorded: AssessmentResult, found: AssessmentResult) -> bool:
    if recorded.state != found.state:
        return True
    # A new port file or restriction is on record with every arrival, whatever its effect.
    is_under_new_rules = any(
        recorded.basis.get(name) != found.basis[name] for name in ("the port file", "restrictions")
    )
    return found.state != "arrived" and (is_under_new_rules or differs_materially(recorded.outcome, found.outcome))


def _urgency(arrival: Arrival) -> tuple[bool, int]:
    """Under way first, then by ETA."""
    return arrival.assessed is None or arrival.assessed.found.state == "expected", arrival.eta_s
