"""The ship's track, brought up to date with what AIS has said."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from service.desk.arrivals.ais_matching import AisMatch, fix_of
from service.desk.arrivals.inputs import OtherCall, draughts_m, stay_s_of
from service.passage.call import CargoTimes
from service.passage.under_way.states import Track, TrackedRoute, advanced
from service.schemas.base import Document
from service.store.ais import POSITION, AisReport
from service.store.arrivals import Arrival
from ship_models.findings import invalid

ANOTHER_VOYAGE_S = 12 * 3600
"""A fix that was made longer than this before both the ETA and the present cannot be the start of this passage."""


class TrackedCall(NamedTuple):
    """Another call of the same ship, which its position may belong to."""

    call: OtherCall
    track: Track


def followed(
    arrival: Arrival,
    way: TrackedRoute,
    ais: AisMatch,
    just_heard: Sequence[AisReport],
    others_tracked: Sequence[TrackedCall],
    now_s: float,
) -> Track:
    track = arrival.assessed.track.put_back(now_s) if arrival.assessed else Track()
    for report in ais.trail(_mmsi_to_follow(ais, way), just_heard):
        if report.part != POSITION:
            track = track.with_status(report.document["status"], report.time_s)
        elif report.time_s >= min(arrival.eta_s, now_s) - ANOTHER_VOYAGE_S:
            track = advanced(track, fix_of(report), _way_among(others_tracked, way, arrival.eta_s, report.time_s))
        elif fix_of(report) != track.fix:  # a fix that has counted does not stop counting by growing old
            track = advanced(track, fix_of(report), way._replace(may_begin_moving=False, may_begin_at_rest=False))
    return track


def restarted(before: Arrival, after: Arrival, names_a_draught: bool, now_s: float) -> Arrival:
    """An amendment keeps the track, unless it names another ship, or sends a ship out again after it has arrived."""
    if after.assessed is None:
        return after
    was, now, track = before.document, after.document, after.assessed.track
    may_have_loaded = _is_loading(was) and (before.is_outward or track.seen_as == "arrived")
    if may_have_loaded and now.get("draught_after_m") is None and not names_a_draught:
        raise invalid(
            "draught_after_m",
            f"The ship may have loaded to {was['draught_after_m']:g} m. Give its present draught in the same "
            "amendment, or the draught with which it will leave.",
        )
    key = "mmsi" if "mmsi" in was["ship"] else "imo"  # the one that the ship has been followed by
    is_another_ship = key in was["ship"] and now["ship"].get(key, was["ship"][key]) != was["ship"][key]
    has_turned = before.is_outward != after.is_outward and track.seen_as == "arrived"
    if is_another_ship or has_turned:
        return after._replace(assessed=replace(after.assessed, track=Track()))
    # A client may send the old draught again with another change. That must not take cargo off a loading ship.
    is_present = draughts_m(was) != draughts_m(now) or (names_a_draught and not _is_loading(now))
    cargo = _cargo(track, was, now, is_present, now_s)
    return after._replace(assessed=replace(after.assessed, track=replace(track, cargo=cargo)))


def _is_loading(document: Document) -> bool:
    after_m = document.get("draught_after_m") or 0.0
    return after_m > max(draughts_m(document).values(), default=after_m)


def _cargo(track: Track, was: Document, now: Document, has_a_present_draught: bool, now_s: float) -> CargoTimes:
    """A draught that is given alongside is that of the present. Nothing else takes back cargo that is on board."""
    if track.seen_as != "arrived":
        return CargoTimes() if has_a_present_draught else track.cargo
    if has_a_present_draught:
        return CargoTimes(draught_at_s=now_s // 1, loading_from_s=track.cargo.loading_from_s)
    if stay_s_of(was) == stay_s_of(now):
        return track.cargo
    ends_s = (track.berthed_s or track.entered_s or now_s) + stay_s_of(was)
    return track.cargo._replace(loaded_by_s=min(ends_s, track.cargo.loaded_by_s or ends_s))


def _mmsi_to_follow(ais: AisMatch, way: TrackedRoute) -> int:
    """Of two ships that match, the one nearer the route."""
    positions = [report for report in ais.motion if report.part == POSITION]
    if len(positions) > 1:
        positions.sort(key=lambda report: way.place(fix_of(report)).off_track_m)
    return positions[0].mmsi if positions else next(iter(ais.mmsis), 0)


def _way_among(others_tracked: Iterable[TrackedCall], way: TrackedRoute, eta_s: float, time_s: float) -> TrackedRoute:
    """A position belongs to the call whose ETA is nearest. A wrong ETA never hides a ship that has only one call."""
    way = way._replace(is_due=eta_s <= time_s)
    for call, track in others_tracked:
        if call.is_twin:
            continue
        is_nearer, is_over = abs(call.eta_s - time_s) < abs(eta_s - time_s), track.seen_as == "arrived"
        has_begun = track.entered_s is not None and not is_over
        if is_nearer or has_begun:
            way = way._replace(may_begin_at_rest=False)
        if is_nearer and not is_over and (call.is_same_direction or has_begun):
            way = way._replace(may_begin_moving=False)
    return way
