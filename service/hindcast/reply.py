"""A hindcast as JSON."""

from typing import TypedDict

from service.hindcast.calls import CallHistory
from service.hindcast.levels import LevelCases
from service.hindcast.replay import Hindcast
from service.schemas.replies.common import VERDICT_WORDS, Closing, closing, fixed
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.times import iso


class LevelScoreReply(TypedDict):
    """A figure is null if there are no cases."""

    gauge: str
    lead_s: int
    cases: int
    missed_share: float | None
    worst_miss_m: float
    given_away_m: float | None
    allowance_needed_m: float | None


class VerdictChangeReply(TypedDict):
    time: Moment
    verdict: VerdictWord


class RaisedAlertReply(TypedDict):
    time: Moment
    code: str


class CallHistoryReply(TypedDict):
    verdicts: list[VerdictChangeReply]
    alerts: list[RaisedAlertReply]


class HindcastReply(Closing):
    levels: list[LevelScoreReply]
    calls: list[CallHistoryReply]


def hindcast_reply(result: Hindcast) -> HindcastReply:
    return {
        "levels": [_level_reply(cases, result.port.low_probability) for cases in result.levels],
        "calls": [_call_reply(history) for history in result.calls],
        **closing(result.notices),
    }


def _level_reply(cases: LevelCases, low_probability: float) -> LevelScoreReply:
    score = cases.score(low_probability)
    return {
        "gauge": cases.gauge,
        "lead_s": cases.lead_s,
        "cases": len(cases.time_s),
        "missed_share": score.missed_share if score else None,
        "worst_miss_m": fixed(score.worst_miss_m) if score else 0.0,
        "given_away_m": fixed(score.given_away_m) if score else None,
        "allowance_needed_m": fixed(score.allowance_needed_m) if score else None,
    }


def _call_reply(history: CallHistory) -> CallHistoryReply:
    return {
        "verdicts": [{"time": iso(each.time_s), "verdict": VERDICT_WORDS[each.verdict]} for each in history.verdicts],
        "alerts": [{"time": iso(each.time_s), "code": each.code} for each in history.alerts],
    }
