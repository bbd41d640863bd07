"""A tide's forecast, and its skill on a record."""

from typing import NotRequired, TypedDict

import numpy as np

from service import __version__
from service.allowances.elementary import Array
from service.schemas.replies.common import Closing, DoubtReply, closing, doubts_of, fixed, warnings_of
from service.schemas.replies.shapes import Column, Moment
from service.schemas.replies.terms import LastReading, Residual, RowTimes
from service.schemas.times import iso, isos
from service.sea.tide.correction import Levels
from service.sea.tide.skill import Skill, SkillTrial
from service.spot.doubts import doubts_among
from ship_models.findings import Notice


class TideForecastReply(Closing):
    """The predicted height of tide, and its lower bound."""

    time: RowTimes
    level_m: Column
    """The best estimate of the height of tide, up from the tide's datum."""
    low_m: Column
    """The lower bound of the height of tide."""
    tide_m: Column
    """The astronomical tide alone."""
    low_probability: float
    """The probability that the height of tide is below its lower bound."""
    residual_m: NotRequired[Residual]
    read_at: NotRequired[LastReading]
    credited: bool
    """Whether readings above the prediction are allowed to raise the height of tide."""
    doubts: list[DoubtReply]
    """The open questions about the readings or the forecast."""


class TrialReply(TypedDict):
    """`years` has the missed share of each calendar year."""

    cases: int
    rms_m: float
    bias_m: float
    allowance_m: float
    missed_share: float
    worst_miss_m: float
    years: dict[str, float]


class LeadReply(TrialReply):
    lead_h: int


class SkillReply(Closing):
    start: Moment
    end: Moment
    low_probability: float
    leads: list[LeadReply]
    tide_alone: TrialReply


def tide_forecast_reply(
    time_s: Array, tide_m: Array, levels: Levels, probability: float, notices: list[Notice]
) -> TideForecastReply:
    reply: TideForecastReply = {
        "time": isos(time_s),
        "level_m": levels.best_m.round(4),
        "low_m": levels.low_m.round(4),
        "tide_m": tide_m.round(4),
        "low_probability": probability,
        "credited": levels.credited,
        "doubts": doubts_of(doubts_among(notices)),
        "warnings": warnings_of(notices),
        "version": __version__,
    }
    if levels.residual_m is not None and levels.read_at_s is not None:
        reply["residual_m"], reply["read_at"] = fixed(levels.residual_m), iso(levels.read_at_s)
    return reply


def skill_reply(skill: Skill, probability: float, notices: list[Notice]) -> SkillReply:
    return {
        "start": iso(skill.alone.time_s[0]),
        "end": iso(skill.alone.time_s[-1]),
        "low_probability": probability,
        "leads": [{"lead_h": lead_h, **_trial_reply(trial)} for lead_h, trial in skill.by_lead_h.items()],
        "tide_alone": _trial_reply(skill.alone),
        **closing(notices),
    }


def _trial_reply(trial: SkillTrial) -> TrialReply:
    years = trial.time_s.astype("datetime64[s]").astype("datetime64[Y]")
    missed = {str(year): fixed(trial.take(years == year).score().missed_share) for year in np.unique(years)}
    score = trial.score()
    return {
        "cases": score.cases,
        "rms_m": fixed(score.rms_m),
        "bias_m": fixed(score.bias_m),
        "allowance_m": fixed(score.allowance_m),
        "missed_share": fixed(score.missed_share),
        "worst_miss_m": fixed(score.worst_miss_m),
        "years": missed,
    }
