"""A plan: its windows, and one passage in full."""

from collections.abc import Iterable
from typing import Annotated, NotRequired, TypedDict

from service import __version__
from service.passage.plan import Plan
from service.schemas.replies.common import Closing, DoubtReply, QuestionReply, asked, doubts_of, warnings_of
from service.schemas.replies.passage.one_departure import PassageReply, PeriodReply, passage_reply, period_reply
from service.schemas.replies.port.series import GaugeLevelsReply, gauge_levels_reply
from service.schemas.replies.port.surveys import SurveyReply, survey_reply
from service.schemas.replies.spot.batches import column
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.replies.terms import NET_UKC, WORST_NET_UKC, PortId, RouteId, Way
from service.spot.doubts import Verdict, is_a_doubt
from ship_models.findings import Notice


class SpeedCurveReply(TypedDict):
    """Net UKC against speed, at the controlling point."""

    speed_kn: list[float]
    """The speeds through the water. The other lists have one value for each speed."""
    net_ukc_m: Annotated[list[float], NET_UKC]
    net_ukc_low_m: Annotated[list[float], WORST_NET_UKC]
    limit_m: list[float]
    """The net UKC below which the first of the three criteria fails."""


class PlanChartsReply(TypedDict):
    """The data for charts. It is there only if the request has `charts: true`."""

    water_level: list[GaugeLevelsReply]
    """The height of tide at each tide gauge."""
    speed: NotRequired[SpeedCurveReply]


class PlanReply(Closing):
    """The tidal windows, and one passage in full."""

    port: PortId
    route: RouteId
    direction: Way
    windows: list[PeriodReply]
    """The tidal windows: the periods of departures that give `go` or `confirm`."""
    closed: list[PeriodReply]
    """The other periods, which give `no_go` or `unknown`."""
    passage: PassageReply
    doubts: list[DoubtReply]
    """The open questions of the passage, and those that decide any other period."""
    ship: Particulars
    ask_for: list[QuestionReply]
    """The particulars to ask the master for, to increase the worst-case net UKC."""
    survey: NotRequired[SurveyReply]
    charts: NotRequired[PlanChartsReply]


def plan_reply(plan: Plan, notices: Iterable[Notice], charts: bool) -> PlanReply:
    request = plan.request
    deciding = [period.cause for period in plan.periods if period.cause and is_a_doubt(period.cause)]
    reply: PlanReply = {
        "port": request.port.id,
        "route": request.route.id,
        "direction": request.call.direction,
        "windows": [period_reply(period) for period in plan.periods if period.verdict <= Verdict.CONFIRM],
        "closed": [period_reply(period) for period in plan.periods if period.verdict > Verdict.CONFIRM],
        "passage": passage_reply(plan),
        "doubts": doubts_of([*plan.doubts, *deciding]),
        "ship": described(plan.evaluator.ship),
        "ask_for": asked(plan.questions),
        "warnings": warnings_of([*notices, *plan.notices()]),
        "version": __version__,
    }
    if survey := survey_reply(request.port):
        reply["survey"] = survey
    if charts:
        reply["charts"] = _charts(plan)
    return reply


def _charts(plan: Plan) -> PlanChartsReply:
    """What the pilot's page draws besides the passage."""
    evaluator, passage = plan.evaluator, plan.passage
    first_s, last_s = plan.request.departures_s
    period_s, error_m = (
        (first_s, last_s + evaluator.path.fairway.still_water_time_s),
        float(evaluator.port.rules.water_level_error_m),
    )
    gauges = evaluator.metocean.gauges.items()
    charts: PlanChartsReply = {
        "water_level": [
            gauge_levels_reply(gauge, levels, error_m, *period_s) for gauge, levels in gauges if levels.series
        ]
    }
    if passage.points.known[passage.controlling]:
        speeds_kn, assessment = passage.speed_curve()
        net_m, margin_m = (
            column(values, len(speeds_kn)) for values in (assessment.best.net_ukc_m, assessment.best.margin_m)
        )
        charts["speed"] = {
            "speed_kn": speeds_kn.tolist(),
            "net_ukc_m": net_m.tolist(),
            "net_ukc_low_m": column(assessment.net_ukc_low_m, len(speeds_kn)).tolist(),
            "limit_m": column(net_m - margin_m, len(speeds_kn)).tolist(),
        }
    return charts
