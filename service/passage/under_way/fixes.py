"""A position report, and what makes one hard to believe. The thresholds are assumptions."""

from dataclasses import dataclass

from service.passage.fairway import measure
from ship_models.units import KNOT_M_S

POSITION_OLD_S = 180
"""A ship under way reports every few seconds."""
POSITION_OLD_AT_REST_S = 2 * 180 + 10
"""Moored or at anchor, and at under 3 kn, it reports every three minutes (ITU-R M.1371). One report may be missed."""
REACH_M, REACH_KN = 500.0, 50.0
CLOCKS_AGREE_S, USUAL_DELAY_S = 10, 60
FROZEN_S, FROZEN_WITHIN_M, FROZEN_ABOVE_KN = 600, 50.0, 2.0
LEAP_M, LEAP_KN = 3000.0, 200.0
"""Far past what a late or misdated report explains."""


@dataclass(frozen=True)
class Fix:
    """What AIS gave as not available is None."""

    time_s: float
    lat: float
    lon: float
    sog_kn: float | None = None
    cog_deg: float | None = None
    heading_deg: float | None = None
    status: int | None = None

    def distance_m(self, other: "Fix") -> float:
        return measure(self.lat, self.lon, other.lat, other.lon)[0]


def unmoved_since(first: Fix, last: Fix, fix: Fix) -> Fix:
    """The first of an unbroken run of fixes that give a speed and yet stay in one place."""
    if (fix.sog_kn or 0) < FROZEN_ABOVE_KN or (last.sog_kn or 0) < FROZEN_ABOVE_KN:
        return fix
    is_unbroken = fix.time_s - last.time_s <= POSITION_OLD_S or last.time_s - first.time_s >= FROZEN_S
    return first if is_unbroken and first.distance_m(fix) <= FROZEN_WITHIN_M else fix


def is_within_reach(last: Fix, fix: Fix) -> bool:
    return last.distance_m(fix) <= REACH_M + REACH_KN * KNOT_M_S * (fix.time_s - last.time_s)


def is_a_leap(last: Fix, fix: Fix) -> bool:
    """Reports of one second may have come in one request with no times of their own, and say nothing of speed."""
    elapsed_s = fix.time_s - last.time_s
    return elapsed_s > 0 and last.distance_m(fix) > max(LEAP_M, LEAP_KN * KNOT_M_S * elapsed_s)
