"""An assessment for the record: what changed and why, and all that is needed to compute it again."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from service import __version__
from service.desk.arrivals.assessing import AssessmentDraft
from service.desk.arrivals.inputs import INPUT_NAMES
from service.desk.port_configs import digest
from service.schemas.base import Document
from service.schemas.passage.plans import plan_document
from service.schemas.replies.common import fixed
from service.schemas.replies.passage.plan import plan_reply
from service.schemas.replies.traffic.arrivals import AssessmentSummaryReply, ChangeReply, outcome_reply
from service.schemas.times import iso
from service.store.arrival_state import AssessmentResult
from service.store.arrivals import Arrival
from service.store.audit.assessments import NewAssessment

RECORD_FORMAT = 3
"""The first release's records have no number. Those of format 2 have no areas for their restrictions."""


class Trigger(NamedTuple):
    """Why an arrival is being assessed, and by whose key. An act is recorded even if it changes nothing."""

    cause: str
    key_name: str | None
    is_an_act: bool = False


def new_assessment(
    before: Arrival | None,
    after: Arrival,
    port_document: Document,
    series: Sequence[Mapping[str, Any]],
    draft: AssessmentDraft,
    found: AssessmentResult,
    valid_until_s: float,
    trigger: Trigger,
) -> NewAssessment:
    was = before.assessed if before else None
    has_only_time_passed = was is not None and was.found.basis == found.basis and not trigger.is_an_act
    summary: AssessmentSummaryReply = {
        "id": 0,
        "time": iso(found.time_s),
        "cause": "time passed" if has_only_time_passed else trigger.cause,
        "arrival_version": after.version,
        "version": __version__,
        "state": found.state,
        **outcome_reply(found.outcome),  # type: ignore[typeddict-item]  # mypy wants the optional keys too
    }
    if trigger.key_name:
        summary["key"] = trigger.key_name
    if before:
        summary["changes"] = [*_changes(_declared(before), _declared(after)), *_changes_of_outcome(before, found)]
        summary["because"] = _because(was.recorded, found) if was else ["a newer release of Keelroom"]

    inputs: Document = {"format": RECORD_FORMAT, "arrival": after.document, "register": {}, "ais": draft.heard or {}}
    if request := draft.request:
        inputs["register"] = {name: request.declared.values[name] for name in request.declared.sources}
        inputs |= {"request": plan_document(request, port_document), "forecasts": list(series)}
    result = plan_reply(draft.plan, draft.notices, charts=False) if draft.plan else {"error": found.outcome.reason}
    return NewAssessment.of(digest(found.basis), valid_until_s, summary, inputs, result)


def _because(recorded: AssessmentResult, found: AssessmentResult) -> list[str]:
    changed = (key for key, value in found.basis.items() if recorded.basis.get(key) != value)
    return [INPUT_NAMES.get(key, key) for key in changed] or ["the time"]


def _declared(arrival: Arrival) -> Document:
    ship = {f"ship.{name}": value for name, value in arrival.document["ship"].items()}
    return {"status": arrival.status, **ship} | {key: value for key, value in arrival.document.items() if key != "ship"}


def _changes_of_outcome(before: Arrival, found: AssessmentResult) -> Iterator[ChangeReply]:
    if before.assessed:
        yield from _changes(_headline(before.assessed.recorded), _headline(found))
    elif before.assessment:
        yield from _changes({"verdict": before.assessment["verdict"]}, {"verdict": str(found.outcome.verdict)})


def _headline(finding: AssessmentResult) -> Document:
    outcome, window = finding.outcome, finding.outcome.window
    figures = {
        "draught_m": outcome.draught and outcome.draught.value,
        "least_net_ukc_m": outcome.least_net_ukc_m,
        "max_draught_m": outcome.max_draught_m,
    }
    headline: Document = {"verdict": str(outcome.verdict), "state": finding.state, "doubts": outcome.doubt_codes}
    headline |= {name: fixed(round(value, 2)) for name, value in figures.items() if value is not None}
    # An edge where the search began or ended moves with the clock, and is none of the window's own.
    if window and window[0] > outcome.periods[0].start_s:
        headline["window_start"] = iso(window[0])
    if window and window[1] < outcome.periods[-1].end_s:
        headline["window_end"] = iso(window[1])
    return headline


def _changes(before: Document, after: Document) -> Iterator[ChangeReply]:
    for field in before | after:
        if before.get(field) != after.get(field):
            change: ChangeReply = {"field": field}
            if field in before:
                change["before"] = before[field]
            if field in after:
                change["after"] = after[field]
            yield change
