"""A calendar of tides."""

from typing import NotRequired, TypedDict

from service.passage.calendar import Calendar, TideRow, best_period
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of, fixed
from service.schemas.replies.passage.one_departure import PeriodReply, period_reply
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.replies.terms import DraughtLimitedBy, MaximumDraught, PortId, ReasonUnlessGo, RouteId, Way
from service.schemas.times import iso
from service.spot.doubts import Verdict


class CalendarTideReply(TypedDict):
    """One tide. Where there is no tide, it is one day."""

    high_water: Moment
    """The time of high water, at the controlling point's tide gauge."""
    level_m: float
    """The height of tide at high water, up from chart datum."""
    allowance_m: float
    """The allowance for error in that height of tide."""
    max_draught_m: NotRequired[MaximumDraught]
    limited_by: NotRequired[DraughtLimitedBy]
    departure: Moment
    """The departure at which the ship can have the maximum draught."""
    verdict: VerdictWord
    """The best verdict of this tide, at the ship's own draught."""
    reason: NotRequired[ReasonUnlessGo]
    window: NotRequired[PeriodReply]
    """The longest tidal window that has that verdict."""
    windows: list[PeriodReply]
    """All the tidal windows of this tide, at the ship's own draught."""


class CalendarReply(Closing):
    """The maximum draught and the tidal windows of each tide."""

    port: PortId
    route: RouteId
    direction: Way
    time_zone: str
    """The port's time zone. The times of this reply are in UTC."""
    draught_m: float
    """The ship's own draught, which the verdicts and the tidal windows are for."""
    basis: str
    """Which tide and which weather the calendar is based on, in words."""
    tides: list[CalendarTideReply]
    """The tides, in order of time."""
    doubts: list[DoubtReply]
    """The open questions that affect any of the tides."""
    ship: Particulars


def calendar_reply(calendar: Calendar) -> CalendarReply:
    request, ship = calendar.request, calendar.evaluator.ship
    return {
        "port": request.port.id,
        "route": request.route.id,
        "direction": request.call.direction,
        "time_zone": request.port.time_zone,
        "draught_m": fixed(ship["draught_m"]),
        "basis": calendar.basis.message,
        "tides": [_tide_reply(row) for row in calendar.rows],
        "doubts": doubts_of(calendar.doubts),
        "ship": described(ship),
        **closing(calendar.notices()),
    }


def _tide_reply(row: TideRow) -> CalendarTideReply:
    best = best_period(row.periods)
    reply: CalendarTideReply = {
        "high_water": iso(row.slot.high_water_s),
        "level_m": fixed(row.slot.level_m),
        "allowance_m": fixed(row.allowance_m),
        "departure": iso(row.departure_s),
        "verdict": VERDICT_WORDS[best.verdict],
        "windows": [period_reply(period) for period in row.periods if period.verdict <= Verdict.CONFIRM],
    }
    if row.deepest:
        reply["max_draught_m"], reply["limited_by"] = row.deepest.draught_m, row.deepest.limited_by
    if best.verdict <= Verdict.CONFIRM:
        reply["window"] = period_reply(best)
    if best.cause:
        reply["reason"] = best.reason
    return reply
