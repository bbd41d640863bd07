"""The doubts that a ship's state raises. Each says what is wrong, where, and what to do."""

from collections.abc import Iterator

from service.passage.under_way.fixes import FROZEN_S
from service.passage.under_way.placing import FairwayPosition
from service.passage.under_way.states import BERTHING_M, NOT_UNDER_COMMAND, Track
from service.sea.series import moment
from ship_models.findings import Notice

ETA_LONG_PAST_S = 12 * 3600
"""Assumption: about a tide."""


def doubts_of_its_state(
    track: Track, place: FairwayPosition | None, place_name: str, eta_s: float, now_s: float, was_unsafe: bool
) -> Iterator[Notice]:
    """`was_unsafe` is whether the ship was no_go at its last fix. Silence must not improve that verdict."""
    where = f" {place_name}" if place_name else ""
    if track.state(now_s) == "aground":
        message = f"The ship's AIS reports that it is aground{where}. Call the pilot."
        yield Notice("reported_aground", f"{message} Only an AIS report with another status ends this.")
    if track.is_off_course:
        way = "against" if track.seen_as == "expected" else "across"
        yield Notice("off_course", f"The ship is in the channel{where}, and heads {way} its route. Call the pilot.")
    if track.seen_as == "expected":
        if now_s >= eta_s + ETA_LONG_PAST_S:
            message = (
                f"The ETA passed more than {ETA_LONG_PAST_S // 3600} hours ago, and the ship has not been seen on its "
                "route. Amend the ETA, or close the arrival."
            )
            yield Notice("eta_long_past", message)
    elif track.seen_as == "arrived":
        if not track.is_fresh(now_s) or place is None or max(place.off_track_m, place.to_go_m) > BERTHING_M:
            message = "The ship has reached the end of its route, and is no longer assessed. Close the arrival."
            yield Notice("passage_over", message)
    else:
        yield from _doubts_on_passage(track, place, where, now_s, was_unsafe)


def _doubts_on_passage(
    track: Track, place: FairwayPosition | None, where: str, now_s: float, was_unsafe: bool
) -> Iterator[Notice]:
    if not track.is_fresh(now_s):
        last = f" It was last seen{where} at {moment(track.fix.time_s)}." if track.fix else ""
        yield Notice("position_lost", f"The ship's AIS reports have stopped.{last} Call the pilot.")
        if was_unsafe:
            message = "The verdict was NO GO at the ship's last AIS report. Call the pilot."
            yield Notice("unsafe_when_last_seen", f"{message} Only a new position can change the verdict.")
    if track.seen_as == "off_fairway":
        how_far = f", {place.off_track_m:.0f} m from the planned track" if place else ""
        yield Notice("off_fairway", f"The ship is outside the channel{where}{how_far}. Call the pilot.")
    elif track.seen_as == "stopped":
        yield Notice("stopped", f"The ship has stopped in the channel{where}. Call the pilot.")
    elif track.seen_as == "turned_back":
        remedy = "If it will try again later, cancel this arrival and register a new one."
        yield Notice("turned_back", f"The ship has turned back, and is now{where or ' off its route'}. {remedy}")
    if track.is_frozen:
        message = f"The ship's AIS reports a speed, but its position{where} has not moved for {FROZEN_S // 60} minutes."
        yield Notice("position_implausible", f"{message} Ask the pilot for the position.")
    if track.status == NOT_UNDER_COMMAND:
        message = f"The ship's AIS reports that it is not under command{where}. Call the pilot."
        yield Notice("not_under_command", message)
