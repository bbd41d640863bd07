"""Since when a ship lies at the inner end of its route, by AIS and by its other calls."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from service.desk.arrivals.ais_matching import THIS_VOYAGE_S
from service.desk.arrivals.following import TrackedCall
from service.passage.request import USUAL_STAY_S, PlanRequest
from service.passage.under_way.states import Track, TrackedRoute, berthing_time_s
from ship_models.findings import Notice


def with_its_stay(
    request: PlanRequest, track: Track, way: TrackedRoute, eta_s: float, others: Sequence[TrackedCall]
) -> PlanRequest:
    """For a ship that has arrived, or that waits to sail."""
    if way.is_outward and track.seen_as == "expected":
        return replace(request, berthed_s=_waits_from_s(request, track, way, eta_s, others))
    if way.is_outward or track.seen_as != "arrived":
        return request
    seen_s, cargo = berthing_time_s(track, way), track.cargo
    if seen_s == track.entered_s:  # first heard at the berth, it may have been loading since it was due there
        cargo = cargo._replace(loading_from_s=min(seen_s, eta_s + way.fairway.still_water_time_s // 1))
    return replace(request, berthed_s=seen_s, cargo=cargo)


def doubts_of_its_cargo(request: PlanRequest, track: Track) -> Iterator[Notice]:
    after_m = request.call.draught_after_m or 0.0
    if track.seen_as != "arrived" and track.cargo.loading_from_s and after_m > (request.declared.draught_m or after_m):
        message = "The ship has been at its berth, and may have loaded since it reported its draught."
        yield Notice("draught_not_given", f"{message} Ask the master for the draught.")


def _waits_from_s(
    request: PlanRequest, track: Track, way: TrackedRoute, eta_s: float, others: Sequence[TrackedCall]
) -> float:
    """An outward ship is taken to lie at its berth for its stay, unless something shows when it came there."""
    now_s = request.present_s
    departure_s = max(eta_s, now_s)
    since_s = departure_s - (request.call.stay_s or USUAL_STAY_S)
    before = max((each for each in others if each.call.eta_s < eta_s), key=lambda each: each.call.eta_s, default=None)
    if before is None:
        return min(since_s, now_s) if _is_at_the_inner_end(track, way, eta_s, now_s) else since_s
    if before.call.is_same_direction:
        return since_s
    # The inward arrival checks its own stay. No time after that may go unchecked, and none before it counts.
    due_s = max(before.call.eta_s, now_s) + way.fairway.still_water_time_s // 1
    berthed_s = before.track.berthed_s or (now_s if before.track.entered_s else due_s)
    return min(max(since_s, berthed_s), berthed_s + before.call.stay_s, departure_s)


def _is_at_the_inner_end(track: Track, way: TrackedRoute, eta_s: float, now_s: float) -> bool:
    """Of an outward ship, by a fix of this voyage."""
    if track.fix is None or not (track.is_fresh(now_s) or track.fix.time_s >= eta_s - THIS_VOYAGE_S):
        return False
    place = way.place(track.fix)
    return max(place.distance_m, place.off_track_m) <= way.berthing_m
