"""An arrival: its verdict in force, its position, its alerts and its assessments."""

from typing import Any, Literal, NotRequired, TypedDict

from service.passage.timing.windows import Period
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.plan_summary import PlanSummary
from service.passage.under_way.states import State, Track
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, doubts_of, fixed
from service.schemas.replies.passage.conditions import LimitReply, WeatherMetReply, conditions_reply
from service.schemas.replies.passage.one_departure import AbortPointReply, abort_point_reply
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.spot.ship_models import ParticularReply
from service.schemas.times import iso
from service.spot.doubts import Verdict


class SpellReply(TypedDict):
    start: Moment
    end: Moment
    verdict: VerdictWord


class OutcomeReply(TypedDict):
    departure: Moment
    verdict: VerdictWord
    reason: str
    doubts: list[DoubtReply]
    windows: list[SpellReply]
    closed: list[SpellReply]
    ask_for: list[str]
    warnings: list[str]
    draught_m: NotRequired[ParticularReply]
    least_net_ukc_m: NotRequired[float]
    max_draught_m: NotRequired[float]
    abort_point: NotRequired[AbortPointReply]
    limits: NotRequired[list[LimitReply]]
    weather: NotRequired[list[WeatherMetReply]]


class ChangeReply(TypedDict):
    """`before` is left out for what is new, and `after` for what has gone."""

    field: str
    before: NotRequired[Any]
    after: NotRequired[Any]


class ApprovalReply(TypedDict):
    assessment_id: int
    name: str
    time: Moment
    key: NotRequired[str]
    holds: NotRequired[bool]


class AssessmentSummaryReply(OutcomeReply):
    """`changes` are those since the assessment before, and `because` names the inputs that changed between the two."""

    id: int
    time: Moment
    cause: str
    arrival_version: int
    version: str
    key: NotRequired[str]
    state: NotRequired[State]
    changes: NotRequired[list[ChangeReply]]
    because: NotRequired[list[str]]
    approvals: NotRequired[list[ApprovalReply]]
    current: NotRequired[bool]
    checked: NotRequired[Moment]
    advice_from: NotRequired[Moment]


class AssessmentReply(AssessmentSummaryReply):
    arrival_id: str
    inputs: dict[str, Any]
    result: dict[str, Any]


class HistoryReply(TypedDict):
    assessments: list[AssessmentSummaryReply]
    next: NotRequired[int]


class PositionReply(TypedDict):
    """As AIS gave it; once the ship is on passage, against its route; and while it is fresh, with the UKC there.

    `max_speed_kn` is what the UKC allows. `speed_limit_kn` is the port's, and may be lower.
    """

    lat: float
    lon: float
    time: Moment
    old: bool
    sog_kn: NotRequired[float]
    cog_deg: NotRequired[float]
    heading_deg: NotRequired[float]
    distance_m: NotRequired[float]
    off_track_m: NotRequired[float]
    verdict: NotRequired[VerdictWord]
    doubts: NotRequired[list[DoubtReply]]
    speed_kn: NotRequired[float]
    net_ukc_m: NotRequired[float]
    max_speed_kn: NotRequired[float]
    speed_limit_kn: NotRequired[float]


class AcknowledgementReply(TypedDict):
    time: Moment
    by: NotRequired[str]
    key: NotRequired[str]


class AlertReply(TypedDict):
    """`active` is whether its cause still holds."""

    code: str
    message: str
    id: int
    arrival_id: str
    raised: Moment
    active: bool
    ended: NotRequired[Moment]
    acknowledged: NotRequired[AcknowledgementReply]


class NamedAlertReply(AlertReply):
    ship: str


class AlertListReply(TypedDict):
    alerts: list[AlertReply]


class ArrivalReply(TypedDict):
    """`verdict` is the one in force, and is left out once the arrival is closed or cancelled."""

    id: str
    version: int
    status: Literal["open", "cancelled", "closed"]
    ship: dict[str, Any]
    port: str
    route: str
    eta: Moment
    note: NotRequired[str]
    direction: NotRequired[Literal["in", "out"]]
    legs: NotRequired[list[dict[str, Any]]]
    constant_list: NotRequired[dict[str, Any]]
    stay_s: NotRequired[float]
    draught_after_m: NotRequired[float]
    state: State
    assessment: AssessmentSummaryReply
    position: NotRequired[PositionReply]
    approval: NotRequired[ApprovalReply]
    twins: NotRequired[list[str]]
    doubts: NotRequired[list[DoubtReply]]
    alerts: list[AlertReply]
    verdict: NotRequired[VerdictWord]
    reason: NotRequired[str]


class ArrivalPageReply(TypedDict):
    arrivals: list[ArrivalReply]
    next: NotRequired[str]


class AisReceiptReply(Closing):
    ships: int
    rejected: int
    arrivals: list[ArrivalReply]


def outcome_reply(outcome: PlanSummary) -> OutcomeReply:
    met = conditions_reply(outcome.conditions)
    reply: OutcomeReply = {
        "departure": iso(outcome.departure_s),
        "verdict": VERDICT_WORDS[outcome.verdict],
        "reason": outcome.reason,
        "doubts": doubts_of(outcome.doubts),
        "windows": [_spell(spell) for spell in outcome.periods if spell.verdict <= Verdict.CONFIRM],
        "closed": [_spell(spell) for spell in outcome.periods if spell.verdict > Verdict.CONFIRM],
        "ask_for": list(outcome.ask_for),
        "warnings": list(outcome.warnings),
        "limits": met["limits"],
        "weather": met["weather"],
    }
    if outcome.draught:
        value, low, high, source, method = outcome.draught
        reply["draught_m"] = {
            "value": fixed(value),
            "low": fixed(low),
            "high": fixed(high),
            "source": source,
            "method": method,
        }
    if outcome.least_net_ukc_m is not None:
        reply["least_net_ukc_m"] = fixed(outcome.least_net_ukc_m)
    if outcome.max_draught_m is not None:
        reply["max_draught_m"] = fixed(outcome.max_draught_m)
    if outcome.abort:
        reply["abort_point"] = abort_point_reply(outcome.abort)
    return reply


def position_reply(
    track: Track, place: FairwayPosition | None, outcome: PlanSummary, now_s: float
) -> PositionReply | None:
    if (fix := track.fix) is None:
        return None
    reply: PositionReply = {"lat": fix.lat, "lon": fix.lon, "time": iso(fix.time_s), "old": not track.is_fresh(now_s)}
    if fix.sog_kn is not None:
        reply["sog_kn"] = fix.sog_kn
    if fix.cog_deg is not None:
        reply["cog_deg"] = fix.cog_deg
    if fix.heading_deg is not None:
        reply["heading_deg"] = fix.heading_deg
    if place is None:
        return reply
    reply["distance_m"], reply["off_track_m"] = round(place.distance_m), round(place.off_track_m)
    if reply["old"]:
        return reply
    here = outcome.here
    reply["verdict"] = VERDICT_WORDS[here.verdict if here else max(outcome.verdict, Verdict.UNKNOWN)]
    reply["doubts"] = doubts_of(outcome.doubts)
    if here and here.speed_kn is not None:
        reply["speed_kn"] = round(here.speed_kn, 1)
    if here and here.net_ukc_m is not None:
        reply["net_ukc_m"] = fixed(here.net_ukc_m)
    if here and here.max_speed_kn is not None:
        reply["max_speed_kn"] = here.max_speed_kn
    if here and here.limit_kn:
        reply["speed_limit_kn"] = fixed(here.limit_kn)
    return reply


def _spell(spell: Period) -> SpellReply:
    return {"start": iso(spell.start_s), "end": iso(spell.end_s), "verdict": VERDICT_WORDS[spell.verdict]}
