"""The stored form of an arrival's state, declared apart from the classes that hold it in memory.

The names and the order of the fields below are the format. A new field goes last and has a default. Any other change
needs a new `FORMAT`, and a reader for the old one.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import msgspec

from service.errors import UnavailableError
from service.passage.advice.abort_point import AbortPoint
from service.passage.advice.conditions_met import ConditionsMet, LimitMet, WeatherMet, WeatherSource
from service.passage.call import CargoTimes
from service.passage.timing.windows import Period
from service.passage.under_way.advice import Advised
from service.passage.under_way.alarms import Prospect
from service.passage.under_way.fixes import Fix
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.plan_summary import LiveFigures, PlanSummary
from service.passage.under_way.states import State, Track
from service.spot.doubts import Verdict
from service.store.audit.assessments import Approval
from ship_models.findings import Notice
from ship_models.ship import Particular, Source

FORMAT = 1
"""A state that has no number is of format 1."""


@dataclass(frozen=True)
class AssessmentResult:
    """A plan's summary, and a digest of each input that it rests on."""

    basis: dict[str, str]
    time_s: float
    state: State
    outcome: PlanSummary


@dataclass(frozen=True)
class ApprovedPlan:
    approval: Approval
    outcome: PlanSummary
    call: str
    """A digest of the ship, of its route and of how it sails."""


@dataclass(frozen=True)
class ArrivalState:
    """It holds while the basis of `found` is unchanged, and until `valid_until_s`."""

    found: AssessmentResult
    valid_until_s: float
    track: Track
    place: FairwayPosition | None
    recorded: AssessmentResult
    """What the latest assessment holds, from which `found` differs in nothing that matters."""
    approved: ApprovedPlan | None = None
    prospect: Prospect = None
    carried: Advised | None = None
    """Of the plan that the advice in `found` comes from, if that is an earlier one."""


class _StoredFix(msgspec.Struct):
    time_s: float
    lat: float
    lon: float
    sog_kn: float | None = None
    cog_deg: float | None = None
    heading_deg: float | None = None
    status: int | None = None


class _StoredTrack(msgspec.Struct):
    seen_as: State
    fix: _StoredFix | None
    status: int | None
    status_s: float
    entered_s: float | None
    reached_m: float
    is_off_course: bool
    unmoved_since: _StoredFix | None
    has_leapt: bool
    berthed_s: float | None = None
    set_aside: _StoredFix | None = None
    cargo: tuple[float | None, ...] = ()
    """The time of the draught, the end of the loading's stay, and the earliest start of loading."""


class _StoredPlace(NamedTuple):
    distance_m: float
    to_go_m: float
    off_track_m: float
    leg: int
    aside_m: float
    beyond_m: float
    is_within_width: bool


class _StoredLive(msgspec.Struct):
    verdict: int
    budget_verdict: int
    speed_kn: float | None
    net_ukc_m: float | None
    max_speed_kn: float | None
    limit_kn: float | None
    place: str = ""
    danger: str = ""


class _StoredAbort(NamedTuple):
    name: str
    distance_m: float
    time_s: float | None
    latest_s: float | None
    window_outlasts_search: bool


class _StoredLimit(NamedTuple):
    code: str
    limit: float
    value: float | None
    verdict: int
    is_estimated: bool


class _StoredWeather(NamedTuple):
    kind: str
    sources: tuple[WeatherSource, ...]
    value: float | None
    gust_m_s: float | None
    bearing_deg: float | None
    time_s: float | None
    station: str
    read_s: float | None


class _StoredSummary(msgspec.Struct):
    verdict: int
    reason: str
    departure_s: float
    doubts: list[tuple[str, str, float | None, float | None]]
    """Code, message, start and end."""
    spells: list[tuple[float, float, int]]
    """Start, end and verdict."""
    draught: tuple[float, float, float, Source, str] | None
    """Value, low, high, source and method."""
    least_net_ukc_m: float | None
    max_draught_m: float | None
    ask_for: tuple[str, ...]
    warnings: tuple[str, ...]
    here: _StoredLive | None
    abort: _StoredAbort | None
    limits: tuple[_StoredLimit, ...] = ()
    weather: tuple[_StoredWeather, ...] = ()
    danger: str = ""
    closed_ahead: str = ""
    leg_margins_m: tuple[float, ...] = ()
    berth_margin_m: float | None = None


class _StoredResult(msgspec.Struct):
    basis: dict[str, str]
    time_s: float
    state: State
    outcome: _StoredSummary


class _StoredApproval(msgspec.Struct):
    approval: tuple[int, str, str | None, int]
    """Assessment, name, key and time."""
    outcome: _StoredSummary
    call: str


class _StoredArrivalState(msgspec.Struct):
    found: _StoredResult
    valid_until_s: float
    track: _StoredTrack
    place: _StoredPlace | None
    recorded: _StoredResult
    approved: _StoredApproval | None
    format: int = 1
    prospect: Prospect = None
    carried: tuple[float, tuple[float, ...], float | None] | None = None
    """Time, margins and maximum draught."""


_DECODER = msgspec.json.Decoder(_StoredArrivalState)


def read_state(data: bytes) -> ArrivalState:
    stored = _DECODER.decode(data)
    if stored.format > FORMAT:
        raise UnavailableError(
            f"An arrival is stored in format {stored.format}, which a newer Keelroom wrote. Upgrade this installation."
        )
    approved = None
    if each := stored.approved:
        approved = ApprovedPlan(Approval(*each.approval), _read_summary(each.outcome), each.call)
    found, recorded = (
        AssessmentResult(each.basis, each.time_s, each.state, _read_summary(each.outcome))
        for each in (stored.found, stored.recorded)
    )
    place = FairwayPosition(*stored.place) if stored.place else None
    return ArrivalState(
        found,
        stored.valid_until_s,
        _read_track(stored.track),
        place,
        recorded,
        approved,
        stored.prospect,
        Advised(*stored.carried) if stored.carried else None,
    )


def state_document(state: ArrivalState) -> Any:
    approved = None
    if each := state.approved:
        by = each.approval
        approved = _StoredApproval(
            (by.assessment_id, by.name, by.key_name, by.time_s), _summary(each.outcome), each.call
        )
    found, recorded = (
        _StoredResult(each.basis, each.time_s, each.state, _summary(each.outcome))
        for each in (state.found, state.recorded)
    )
    place = None
    if at := state.place:
        place = _StoredPlace(
            at.distance_m, at.to_go_m, at.off_track_m, at.leg, at.aside_m, at.beyond_m, at.is_within_width
        )
    stored = _StoredArrivalState(
        found,
        state.valid_until_s,
        _track(state.track),
        place,
        recorded,
        approved,
        FORMAT,
        state.prospect,
        state.carried,
    )
    return msgspec.to_builtins(stored)


def _read_fix(fix: _StoredFix | None) -> Fix | None:
    return Fix(fix.time_s, fix.lat, fix.lon, fix.sog_kn, fix.cog_deg, fix.heading_deg, fix.status) if fix else None


def _fix(fix: Fix | None) -> _StoredFix | None:
    if fix is None:
        return None
    return _StoredFix(fix.time_s, fix.lat, fix.lon, fix.sog_kn, fix.cog_deg, fix.heading_deg, fix.status)


def _read_track(track: _StoredTrack) -> Track:
    return Track(
        track.seen_as,
        _read_fix(track.fix),
        track.status,
        track.status_s,
        track.entered_s,
        track.reached_m,
        track.is_off_course,
        _read_fix(track.unmoved_since),
        track.has_leapt,
        track.berthed_s,
        _read_fix(track.set_aside),
        CargoTimes(*track.cargo),
    )


def _track(track: Track) -> _StoredTrack:
    return _StoredTrack(
        track.seen_as,
        _fix(track.fix),
        track.status,
        track.status_s,
        track.entered_s,
        track.reached_m,
        track.is_off_course,
        _fix(track.unmoved_since),
        track.has_leapt,
        track.berthed_s,
        _fix(track.set_aside),
        track.cargo,
    )


def _read_summary(stored: _StoredSummary) -> PlanSummary:
    here = None
    if live := stored.here:
        verdicts = Verdict(live.verdict), Verdict(live.budget_verdict)
        here = LiveFigures(
            *verdicts, live.speed_kn, live.net_ukc_m, live.max_speed_kn, live.limit_kn, live.place, live.danger
        )
    return PlanSummary(
        Verdict(stored.verdict),
        stored.reason,
        stored.departure_s,
        tuple(
            Notice(code, message, None, start_s or -math.inf, end_s or math.inf)
            for code, message, start_s, end_s in stored.doubts
        ),
        tuple(Period(start_s, end_s, Verdict(verdict)) for start_s, end_s, verdict in stored.spells),
        Particular(*stored.draught) if stored.draught else None,
        stored.least_net_ukc_m,
        stored.max_draught_m,
        stored.ask_for,
        stored.warnings,
        here,
        AbortPoint(*stored.abort) if stored.abort else None,
        ConditionsMet(
            tuple(LimitMet(m.code, m.limit, m.value, Verdict(m.verdict), m.is_estimated) for m in stored.limits),
            tuple(WeatherMet(*each) for each in stored.weather),
        ),
        stored.danger or stored.reason.rstrip("."),
        stored.closed_ahead,
        stored.leg_margins_m,
        stored.berth_margin_m,
    )


def _summary(summary: PlanSummary) -> _StoredSummary:
    here, abort, draught = None, None, summary.draught
    if live := summary.here:
        verdicts = int(live.verdict), int(live.budget_verdict)
        here = _StoredLive(
            *verdicts, live.speed_kn, live.net_ukc_m, live.max_speed_kn, live.limit_kn, live.place, live.danger
        )
    if point := summary.abort:
        abort = _StoredAbort(point.name, point.distance_m, point.time_s, point.latest_s, point.window_outlasts_search)
    return _StoredSummary(
        int(summary.verdict),
        summary.reason,
        summary.departure_s,
        [(each.code, each.message, _time(each.start_s), _time(each.end_s)) for each in summary.doubts],
        [(float(each.start_s), float(each.end_s), int(each.verdict)) for each in summary.periods],
        (draught.value, draught.low, draught.high, draught.source, draught.method) if draught else None,
        summary.least_net_ukc_m,
        summary.max_draught_m,
        summary.ask_for,
        summary.warnings,
        here,
        abort,
        tuple(
            _StoredLimit(m.code, m.limit, m.value, int(m.verdict), m.is_estimated) for m in summary.conditions.limits
        ),
        tuple(
            _StoredWeather(m.kind, m.sources, m.value, m.gust_m_s, m.bearing_deg, m.time_s, m.station, m.read_s)
            for m in summary.conditions.weather
        ),
        summary.danger,
        summary.closed_ahead,
        summary.leg_margins_m,
        summary.berth_margin_m,
    )


def _time(time_s: float) -> float | None:
    return float(time_s) if math.isfinite(time_s) else None
