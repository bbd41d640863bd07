"""An arrival: its verdict in force, its position, its alerts and its assessments."""

from typing import Annotated, Any, Literal, NotRequired, TypedDict

from service.passage.timing.windows import Period
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.plan_summary import PlanSummary
from service.passage.under_way.states import Track
from service.schemas.replies.common import VERDICT_WORDS, Closing, DoubtReply, doubts_of, fixed
from service.schemas.replies.passage.conditions import LimitReply, WeatherMetReply, conditions_reply
from service.schemas.replies.passage.one_departure import AbortPointReply, abort_point_reply
from service.schemas.replies.shapes import Moment, VerdictWord, about
from service.schemas.replies.spot.ship_models import ParticularReply
from service.schemas.replies.terms import (
    AlertCode,
    ArrivalId,
    Decision,
    DistanceSailed,
    KeyName,
    Latitude,
    LeastNetUkc,
    Longitude,
    MaximumDraught,
    NetUkc,
    PeriodEnd,
    PeriodStart,
    PortId,
    Reason,
    Release,
    ReportedShip,
    RouteId,
    SafeSpeed,
    ShipState,
    SpeedLimit,
    WaterSpeed,
    Way,
)
from service.schemas.stored.arrivals import ETA, NOTE
from service.schemas.times import iso
from service.spot.doubts import Verdict


class SpellReply(TypedDict):
    """A period of departures with one verdict."""

    start: PeriodStart
    end: PeriodEnd
    verdict: Decision


class OutcomeReply(TypedDict):
    departure: Moment
    """The departure that was assessed. It is the ETA, or the present moment once the ETA has passed or the ship is
    under way.
    """
    verdict: Decision
    reason: Reason
    doubts: list[DoubtReply]
    """The open questions, the most serious first."""
    windows: list[SpellReply]
    """The tidal windows around the departure, which give `go` or `confirm`."""
    closed: list[SpellReply]
    """The other periods, which give `no_go` or `unknown`."""
    ask_for: list[str]
    """The particulars to ask the master for, by their keys in `ship`."""
    warnings: list[str]
    """The codes of the plan's warnings."""
    draught_m: NotRequired[ParticularReply]
    """The draught that was used, with its source."""
    least_net_ukc_m: NotRequired[LeastNetUkc]
    max_draught_m: NotRequired[MaximumDraught]
    abort_point: NotRequired[AbortPointReply]
    limits: NotRequired[list[LimitReply]]
    """Each of the port's limits that applies to the passage."""
    weather: NotRequired[list[WeatherMetReply]]
    """The worst weather of each kind that the passage meets."""


class ChangeReply(TypedDict):
    """One change since the previous assessment."""

    field: str
    """What changed, such as `verdict` or `ship.draught_m`."""
    before: NotRequired[Any]
    """The old value. It is left out if the field is new."""
    after: NotRequired[Any]
    """The new value. It is left out if the field was removed."""


class ApprovalReply(TypedDict):
    """A pilot's approval."""

    assessment_id: int
    """The id of the assessment that was approved."""
    name: str
    """The name of the person who approved it."""
    time: Moment
    """When it was approved."""
    key: NotRequired[KeyName]
    holds: NotRequired[bool]
    """False if the plan in force is worse than the approved plan, or if the ship or its call has been amended since."""


class AssessmentSummaryReply(OutcomeReply):
    """One assessment of an arrival. Within an arrival, it has the `id` and `time` of the latest record, and the figures
    of the time in `checked`.
    """

    id: int
    """The assessment's id."""
    time: Moment
    """When the assessment was recorded."""
    cause: str
    """What caused the assessment, such as `registered`, `amended`, `new forecast`, `restriction` or `AIS`."""
    arrival_version: int
    """The version of the arrival that was assessed."""
    version: Release
    key: NotRequired[KeyName]
    state: NotRequired[ShipState]
    changes: NotRequired[list[ChangeReply]]
    """What changed since the previous assessment."""
    because: NotRequired[list[str]]
    """The inputs that changed since the previous assessment, in words."""
    approvals: NotRequired[list[ApprovalReply]]
    """The approvals of this assessment."""
    current: NotRequired[bool]
    """False if the inputs have changed since these figures were calculated. Use the arrival's own `verdict`."""
    checked: NotRequired[Moment]
    """When these figures were calculated."""
    advice_from: NotRequired[Moment]
    """When the tidal windows, the maximum draught, `ask_for` and the abort point were calculated, if that was earlier
    than `checked`. Getting the single arrival calculates them again.
    """


class AssessmentReply(AssessmentSummaryReply):
    """One recorded assessment, with its full inputs and result."""

    arrival_id: ArrivalId
    inputs: dict[str, Any]
    """All that the assessment was calculated from. Its `request` can be posted to /v1/passages/plan as it is."""
    result: dict[str, Any]
    """The plan, as /v1/passages/plan gives it, or an `error` if no plan could be made."""


class HistoryReply(TypedDict):
    """One page of an arrival's assessments."""

    assessments: list[AssessmentSummaryReply]
    """The assessments, the newest first."""
    next: NotRequired[int]
    """Give this as `before` to get the next page. It is left out on the last page."""


class PositionReply(TypedDict):
    """The ship's position by AIS. On passage it also has the place on the route, and the UKC there while the position
    is fresh.
    """

    lat: Latitude
    lon: Longitude
    time: Moment
    """The time of the AIS report."""
    old: bool
    """True if the report is too old to use. The position then has no UKC."""
    sog_kn: NotRequired[float]
    """The speed over the ground."""
    cog_deg: NotRequired[float]
    """The true course over the ground."""
    heading_deg: NotRequired[float]
    """The true heading."""
    distance_m: NotRequired[DistanceSailed]
    off_track_m: NotRequired[float]
    """The distance from the route's centre line."""
    verdict: NotRequired[VerdictWord]
    """The verdict at this position."""
    doubts: NotRequired[list[DoubtReply]]
    """The arrival's open questions."""
    speed_kn: NotRequired[WaterSpeed]
    net_ukc_m: NotRequired[NetUkc]
    max_speed_kn: NotRequired[SafeSpeed]
    speed_limit_kn: NotRequired[SpeedLimit]


class AcknowledgementReply(TypedDict):
    """Who acknowledged the alert, and when."""

    time: Moment
    """When the alert was acknowledged."""
    by: NotRequired[str]
    """The name of the person who acknowledged it."""
    key: NotRequired[KeyName]


class AlertReply(TypedDict):
    """One alert."""

    code: AlertCode
    message: str
    """What is wrong, and what to do. The wording may change between releases."""
    id: int
    """The alert's id."""
    arrival_id: ArrivalId
    raised: Moment
    """When the alert was raised."""
    active: bool
    """Whether the alert's cause still holds."""
    ended: NotRequired[Moment]
    """When the cause ended."""
    acknowledged: NotRequired[AcknowledgementReply]


class NamedAlertReply(AlertReply):
    """One alert, with the name of its ship."""

    ship: str
    """The ship's name."""


class AlertListReply(TypedDict):
    """An arrival's alerts."""

    alerts: list[AlertReply]
    """Every alert that the arrival has had."""


class ArrivalReply(TypedDict):
    """One arrival, with its verdict in force."""

    id: ArrivalId
    version: int
    """The arrival's version, which each amendment raises by one. It is also the ETag."""
    status: Literal["open", "cancelled", "closed"]
    """An arrival is `open` until an operator cancels or closes it."""
    ship: ReportedShip
    port: PortId
    route: RouteId
    eta: Annotated[Moment, about(ETA)]
    note: NotRequired[Annotated[str, about(NOTE)]]
    direction: NotRequired[Way]
    legs: NotRequired[list[dict[str, Any]]]
    """The ship's own speeds and tugs, as they were registered."""
    constant_list: NotRequired[dict[str, Any]]
    """The constant part of Δ7, as it was registered."""
    stay_s: NotRequired[float]
    """The time alongside."""
    draught_after_m: NotRequired[float]
    """The draught at the end of the stay."""
    state: ShipState
    assessment: AssessmentSummaryReply
    position: NotRequired[PositionReply]
    approval: NotRequired[ApprovalReply]
    twins: NotRequired[list[str]]
    """The ids of the same ship's other open arrivals within a day and in the same direction."""
    doubts: NotRequired[list[DoubtReply]]
    """The open questions that limit the verdict in force."""
    alerts: list[AlertReply]
    """The alerts whose cause still holds. On the board, an alert also stays until it is acknowledged."""
    verdict: NotRequired[Decision]
    """This is the verdict in force, and is left out once the arrival is closed or cancelled."""
    reason: NotRequired[Reason]


class ArrivalPageReply(TypedDict):
    """One page of arrivals."""

    arrivals: list[ArrivalReply]
    """The arrivals, in order of ETA."""
    next: NotRequired[str]
    """Give this as `after` to get the next page. It is left out on the last page."""


class AisReceiptReply(Closing):
    """What the AIS reports changed."""

    ships: int
    """The number of ships that were heard."""
    rejected: int
    """The number of lines that could not be read."""
    arrivals: list[ArrivalReply]
    """The open arrivals whose ships were heard."""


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
