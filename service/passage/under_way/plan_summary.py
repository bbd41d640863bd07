"""What is kept of a plan between one look at an arrival and the next."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from service.passage.advice.abort_point import AbortPoint
from service.passage.advice.conditions_met import ConditionsMet, conditions_met
from service.passage.advice.live_clearance import LiveUkc
from service.passage.one_departure import Passage
from service.passage.plan import Plan
from service.passage.port import Leg
from service.passage.timing.windows import Period
from service.passage.under_way.states import Track
from service.spot.doubts import Verdict, capped, reason_of, verdict_of
from ship_models.findings import Notice
from ship_models.ship import Particular
from ship_models.units import KNOT_M_S

MOST_QUESTIONS = 3


@dataclass(frozen=True)
class LiveFigures:
    """Where the ship is, at its speed through the water."""

    verdict: Verdict
    budget_verdict: Verdict
    speed_kn: float | None = None
    net_ukc_m: float | None = None
    max_speed_kn: float | None = None
    limit_kn: float | None = None
    """The port's, on this leg."""
    place: str = ""
    danger: str = ""
    """Why it is not go here, as the start of an alert."""


@dataclass(frozen=True)
class PlanSummary:
    verdict: Verdict
    reason: str
    departure_s: float
    doubts: tuple[Notice, ...] = ()
    periods: tuple[Period, ...] = ()
    """Empty if there is no plan."""
    draught: Particular | None = None
    least_net_ukc_m: float | None = None
    max_draught_m: float | None = None
    ask_for: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    here: LiveFigures | None = None
    abort: AbortPoint | None = None
    conditions: ConditionsMet = field(default_factory=ConditionsMet)
    danger: str = ""
    """The reason, as the start of an alert."""
    closed_ahead: str = ""
    """Likewise, for a ship under way whose passage would be no_go even if it slowed down."""
    leg_margins_m: tuple[float, ...] = ()
    berth_margin_m: float | None = None
    """By how much each remaining leg, and the stay, meet every criterion in the worst case, if that is known."""

    @property
    def margins_m(self) -> tuple[float, ...]:
        return self.leg_margins_m if self.berth_margin_m is None else (*self.leg_margins_m, self.berth_margin_m)

    @property
    def doubt_codes(self) -> list[str]:
        return sorted({doubt.code for doubt in self.doubts})

    @property
    def window(self) -> tuple[float, float] | None:
        """The run of open departures that holds this departure, or else the first after it."""
        runs: list[tuple[float, float]] = []
        for spell in self.periods:
            if spell.verdict <= Verdict.CONFIRM:
                runs.append((runs.pop()[0] if runs and runs[-1][1] == spell.start_s else spell.start_s, spell.end_s))
        return next((run for run in runs if run[1] > self.departure_s), None)


def summarise_verdict(plan: Plan, notices: Iterable[Notice], track: Track) -> PlanSummary:
    """Without the advice, which takes most of the work."""
    passage = plan.passage
    is_bed_known = track.seen_as != "off_fairway" or plan.evaluator.seabed.survey is not None
    leg = plan.evaluator.path.fairway.route.legs[plan.evaluator.path.leg]
    # Of a ship that declared a draught, and whose AIS says more, it would be untrue to say that it gave none.
    has_declared = any(doubt.code == "deeper_than_declared" for doubt in plan.doubts)
    doubts = [doubt for doubt in plan.doubts if not (has_declared and doubt.code == "draught_not_given")]
    berth_m = float(passage.stay.margin_low_m[0]) if passage.stay else math.inf
    value, low, high, source, method = plan.evaluator.ship.particulars["draught_m"]
    return PlanSummary(
        plan.verdict,
        plan.reason,
        float(passage.departure_s),
        tuple(doubts),
        (),
        Particular(_finite(value), _finite(low), _finite(high), source, method),
        _finite(np.min(passage.points.assessment.best.net_ukc_m))
        if is_bed_known and passage.points.known.all()
        else None,
        warnings=tuple(sorted({notice.code for notice in (*notices, *plan.verdict_notices())})),
        here=_clearance(plan.here, leg, is_bed_known and track.seen_as != "turned_back") if plan.here else None,
        conditions=conditions_met(plan),
        danger=plan.explanation.danger,
        closed_ahead=closed.danger if (closed := plan.closed_ahead) else "",
        leg_margins_m=_leg_margins_m(passage) if is_bed_known and passage.points.known.all() else (),
        berth_margin_m=berth_m if math.isfinite(berth_m) else None,
    )


def _leg_margins_m(passage: Passage) -> tuple[float, ...]:
    margin_m = np.broadcast_to(passage.points.assessment.margin_low_m, passage.leg.shape)
    return tuple(round(_finite(margin_m[passage.leg == leg].min()), 3) for leg in np.unique(passage.leg))


def with_own_advice(summary: PlanSummary, plan: Plan) -> PlanSummary:
    return replace(
        summary,
        periods=tuple(Period(period.start_s, period.end_s, period.verdict) for period in plan.periods),
        max_draught_m=_finite(plan.deepest.draught_m) if plan.deepest else None,
        ask_for=tuple(question.field for question in plan.questions[:MOST_QUESTIONS]),
        warnings=tuple(sorted({*summary.warnings, *(notice.code for notice in plan.notices())})),
        abort=plan.abort_point,
    )


def summary_without_a_plan(departure_s: float, why: Notice, others: Sequence[Notice]) -> PlanSummary:
    doubts = [why, *others]
    gravest = max(doubts, key=lambda doubt: verdict_of(doubt))
    verdict = Verdict(int(capped(Verdict.UNKNOWN, doubts)))
    return PlanSummary(verdict, gravest.message, departure_s, tuple(doubts), danger=reason_of(gravest))


def _clearance(here: LiveUkc, leg: Leg, has_figures: bool) -> LiveFigures:
    """Beside the channel only a survey gives the seabed. The ship's motion is known only if it holds its course."""
    if not has_figures:
        return LiveFigures(here.verdict, Verdict.UNKNOWN, place=here.place)
    speed_kn = None if here.speed_m_s is None else here.speed_m_s / KNOT_M_S
    limit_kn = leg.max_speed_m_s and leg.max_speed_m_s / KNOT_M_S
    speed_kn, net_ukc_m, max_speed_kn, limit_kn = (
        None if each is None else _finite(each) for each in (speed_kn, here.net_ukc_m, here.max_speed_kn, limit_kn)
    )
    danger = here.explanation.danger if here.cause else ""
    return LiveFigures(
        here.verdict, here.budget_verdict, speed_kn, net_ukc_m, max_speed_kn, limit_kn, here.place, danger
    )


def _finite(number: float | np.floating) -> float:
    """Stored as JSON, NaN would come back as a missing value."""
    if not math.isfinite(number):
        raise ArithmeticError(f"A figure of the plan is {number}.")
    return float(number)
