"""A calendar of tides."""

from typing import NotRequired, TypedDict

from service.passage.calendar import Calendar, TideRow, best_period
from service.passage.call import Direction
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, closing, doubts_of, fixed
from service.schemas.replies.passage.one_departure import PeriodReply, period_reply
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.spot.ship_models import Particulars, described
from service.schemas.times import iso
from service.spot.doubts import Verdict
from service.spot.maxima import DraughtLimit


class CalendarTideReply(TypedDict):
    """`departure` carries `max_draught_m`. The verdict and the windows are at her own draught."""

    high_water: Moment
    level_m: float
    allowance_m: float
    max_draught_m: NotRequired[float]
    limited_by: NotRequired[DraughtLimit]
    departure: Moment
    verdict: VerdictWord
    reason: NotRequired[str]
    window: NotRequired[PeriodReply]
    windows: list[PeriodReply]


class CalendarReply(Closing):
    """`basis` says what it rests on."""

    port: str
    route: str
    direction: Direction
    time_zone: str
    draught_m: float
    basis: str
    tides: list[CalendarTideReply]
    doubts: list[DoubtReply]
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
