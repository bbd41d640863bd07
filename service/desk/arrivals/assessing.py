"""The one function from which an arrival's verdict, its live position, the board and its S-129 file come."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from service.desk.arrivals.alongside import doubts_of_its_cargo, with_its_stay
from service.desk.arrivals.following import TrackedCall, followed
from service.desk.arrivals.inputs import AssessmentInputs
from service.desk.calculator import Calculator
from service.desk.series.forecasts import Forecasts
from service.errors import NotFoundError, UnavailableError
from service.passage.call import UnderWay
from service.passage.plan import Plan
from service.passage.request import PlanRequest, fairway_for
from service.passage.under_way.advice import Advised, with_advice
from service.passage.under_way.changes import differs_materially
from service.passage.under_way.particulars import doubts_of_its_size, hull_heard, planned_with_ais
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.plan_summary import (
    PlanSummary,
    summarise_verdict,
    summary_without_a_plan,
    with_own_advice,
)
from service.passage.under_way.state_doubts import ETA_LONG_PAST_S, doubts_of_its_state
from service.passage.under_way.states import Track, TrackedRoute
from service.schemas.stored.arrivals import read_arrival
from service.sea.bathymetry.lattice import Position, moved
from service.sea.series import WATER_LEVEL
from service.sea.tide.correction import FRESH_S
from service.spot.doubts import Verdict
from service.store.ais import AisReport
from service.store.arrival_state import ArrivalState
from service.store.arrivals import Arrival
from ship_models.findings import InvalidInputError, Notice
from ship_models.units import KNOT_M_S

SEARCH_BEFORE_S = 24 * 3600
SEARCH_AFTER_S = 48 * 3600
LOOK_SOON_S, LOOK_AGAIN_S, LOOK_ANYWAY_S = 5, 300, 3600
"""For a verdict that may be about to change; for one of the present moment; for one of a later time."""
FADING_STEP_S = 60
_log = logging.getLogger("keelroom")


@dataclass
class AssessmentDraft:
    """It is filled in step by step, so that a failure leaves what was known by then."""

    now_s: float
    track: Track
    outcome: PlanSummary
    place: FairwayPosition | None = None
    place_name: str = ""
    doubts: tuple[Notice, ...] = ()
    """The desk's own."""
    request: PlanRequest | None = None
    """Its ship is as declared and registered. What AIS adds is in `heard`."""
    heard: Mapping[str, float] | None = None
    plan: Plan | None = None
    notices: Sequence[Notice] = ()
    fault: InvalidInputError | NotFoundError | None = None
    carried: Advised | None = None
    """Where the advice in `outcome` is that of an earlier plan."""

    def give_up(self, doubt: Notice) -> None:
        self.plan = self.carried = None
        self.outcome = summary_without_a_plan(self.outcome.departure_s, doubt, self.doubts)

    def note_our_error(self, arrival_id: str) -> None:
        """To be called while the exception is being handled."""
        _log.exception("The arrival %s could not be assessed.", arrival_id)
        self.give_up(Notice("internal_error", "Keelroom could not assess this arrival. Report the error in its log."))


def assess(
    calculator: Calculator,
    forecasts: Forecasts,
    arrival: Arrival,
    given: AssessmentInputs,
    now_s: float,
    others_tracked: Sequence[TrackedCall] = (),
    just_heard: Sequence[AisReport] = (),
    may_carry: bool = False,
) -> AssessmentDraft:
    """Whatever cannot be computed is `unknown` at best. Only the loss of the database raises."""
    track = arrival.assessed.track if arrival.assessed else Track()
    draft = AssessmentDraft(now_s, track, PlanSummary(Verdict.UNKNOWN, "", _departure_s(arrival, track, now_s)))
    draft.doubts = _doubts(arrival, draft, given)
    try:
        declared, call = read_arrival(arrival.document)
        request = PlanRequest(declared, given.config.port, now_s, now_s, arrival.document["route"], call=call)
        beam_m = max(declared.values.get("beam_m", 0), given.ais.figures.get("beam_m", 0))
        way = TrackedRoute(fairway_for(request), beam_m, call.direction == "out")
        draft.track = track = followed(arrival, way, given.ais, just_heard, others_tracked, now_s)
        draft.place = way.place(track.fix) if track.fix and track.seen_as != "expected" else None
        draft.place_name = way.fairway.place_name(draft.place.distance_m) if draft.place else ""
        departure_s = _departure_s(arrival, track, now_s)
        draft.outcome, draft.doubts = (
            replace(draft.outcome, departure_s=departure_s),
            _doubts(arrival, draft, given),
        )

        declared, draft.heard = calculator.register.fill(declared), given.ais.figures
        request = with_its_stay(replace(request, declared=declared), track, way, arrival.eta_s, others_tracked)
        draft.doubts += (*doubts_of_its_size(request, draft.heard), *doubts_of_its_cargo(request, track))
        request = replace(
            request,
            start_s=max(now_s, departure_s - SEARCH_BEFORE_S),
            end_s=departure_s + SEARCH_AFTER_S,
            departure_s=departure_s,
            now_s=now_s,
            restrictions=given.restrictions,
            under_way=_under_way(draft, *given.ais.midship_m),
            doubts=draft.doubts,
            heard_hull=hull_heard(declared, draft.heard),
        )
        draft.request = replace(request, forecast=forecasts.completing(request))
        draft.plan, draft.notices = planned_with_ais(calculator.resolver, draft.request, draft.heard)
        draft.outcome = summarise_verdict(draft.plan, draft.notices, track)
        if may_carry and arrival.assessed and given.has_only_moved_on(arrival.assessed.found.basis):
            _carry_advice(arrival.assessed, draft)
        if not draft.carried:
            draft.outcome = with_own_advice(draft.outcome, draft.plan)
    except (InvalidInputError, NotFoundError) as error:
        draft.fault = error
        draft.give_up(Notice("cannot_assess", str(error)))
    except UnavailableError:
        raise
    except Exception:
        draft.note_our_error(arrival.id)
    return draft


def _carry_advice(before: ArrivalState, draft: AssessmentDraft) -> None:
    """What goes on record has advice of its own."""
    was, distance_m = before.found.outcome, draft.place.distance_m if draft.place else -math.inf
    advised = before.carried or Advised(before.found.time_s, was.margins_m, was.max_draught_m)
    if before.found.state == draft.track.state(draft.now_s):
        outcome = with_advice(draft.outcome, was, advised, draft.now_s, distance_m)
        if outcome and not differs_materially(before.recorded.outcome, outcome):
            draft.outcome, draft.carried = outcome, advised


def valid_until_s(arrival: Arrival, draft: AssessmentDraft) -> float:
    """The first time at which the clock alone may change the ship's verdict."""
    now_s, outcome = draft.now_s, draft.outcome
    times_s = [now_s + (LOOK_AGAIN_S if outcome.departure_s == now_s else LOOK_ANYWAY_S)]
    times_s += [arrival.eta_s, arrival.eta_s + ETA_LONG_PAST_S, draft.track.fresh_until_s + 1]
    if draft.carried and outcome.departure_s == now_s:
        times_s.append(now_s + FADING_STEP_S)
    if draft.plan:
        times_s += [draft.plan.holds_until_s, *_fading_s(draft.plan.request, now_s)]
    elif not draft.fault:
        times_s.append(now_s + LOOK_SOON_S)
    if outcome.periods and outcome.departure_s == now_s:
        # Periods end on whole minutes and on the safe side, so within that minute the verdict may change.
        first = outcome.periods[0]
        times_s.append(first.end_s if first.verdict == outcome.verdict else now_s + LOOK_SOON_S)
    return min((time_s for time_s in times_s if time_s > now_s), default=math.inf)


def _fading_s(request: PlanRequest, now_s: float) -> Iterator[float]:
    """A gauge that has gone silent loses its credit by degrees."""
    for source, readings in request.forecast.measured.items():
        if source.kind == WATER_LEVEL and len(readings) and now_s < readings.time_s[-1] + FRESH_S[1]:
            yield max(float(readings.time_s[-1]) + FRESH_S[0], now_s + FADING_STEP_S)


def _departure_s(arrival: Arrival, track: Track, now_s: float) -> float:
    return max(float(arrival.eta_s), now_s) if track.seen_as == "expected" else now_s


def _doubts(arrival: Arrival, draft: AssessmentDraft, given: AssessmentInputs) -> tuple[Notice, ...]:
    was_unsafe = _was_unsafe(arrival, draft)
    doubts = [*doubts_of_its_state(draft.track, draft.place, draft.place_name, arrival.eta_s, draft.now_s, was_unsafe)]
    if _has_leapt_from_danger(arrival, draft):
        message = "The AIS position has jumped further than the ship can sail. Ask the pilot for the position."
        doubts.append(Notice("position_implausible", message))
    if conflict := given.ais.conflict:
        doubts.append(
            Notice(
                "identity_conflict",
                f"{conflict} Ask the master which is right, then amend the arrival or have the AIS corrected.",
            )
        )
    return tuple(doubts)


def _was_unsafe(arrival: Arrival, draft: AssessmentDraft) -> bool:
    before = arrival.assessed
    if before is None or before.track.fix != draft.track.fix:
        return False
    if before.track.is_fresh(before.found.time_s):
        return before.found.outcome.verdict == Verdict.NO_GO
    return "unsafe_when_last_seen" in before.found.outcome.doubt_codes


def _has_leapt_from_danger(arrival: Arrival, draft: AssessmentDraft) -> bool:
    """If the rest of the ship's passage was open from the fix before, it matters little which of the two is wrong."""
    before = arrival.assessed
    if before is None or before.track.seen_as == "expected" or not draft.track.has_leapt:
        return False
    return before.found.outcome.verdict == Verdict.NO_GO or "position_implausible" in before.found.outcome.doubt_codes


def _under_way(draft: AssessmentDraft, ahead_m: float, to_starboard_m: float) -> UnderWay | None:
    """Whatever the ship's state, the plan is for sailing on from its last fix. The bed is sought under its midship."""
    fix, place = draft.track.fix, draft.place
    if fix is None or place is None:
        return None
    speed_m_s = None if fix.sog_kn is None else fix.sog_kn * KNOT_M_S
    midship, heading_deg = Position(fix.lat, fix.lon), fix.cog_deg if fix.heading_deg is None else fix.heading_deg
    if heading_deg is not None:
        midship = moved(moved(midship, heading_deg, ahead_m), heading_deg + 90, to_starboard_m)
    return UnderWay(place.distance_m, float(midship.lat), float(midship.lon), speed_m_s, fix.heading_deg, fix.cog_deg)
