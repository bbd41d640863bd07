"""The nights at a place: from sunset to sunrise, by the sun's upper limb with the usual refraction."""

import math

from astral.julian import julianday_to_juliancentury
from astral.sun import eq_of_time, sun_declination

from ship_models.units import DAY_S

HORIZON_DEG = -0.833
_JULIAN_DAY_OF_1970 = 2_440_587.5


def nights(lat: float, lon: float, start_s: float, end_s: float) -> list[tuple[float, float]]:
    """Every night that touches the period. In a polar night they follow each other without a break."""
    days = range(math.floor(start_s / DAY_S) - 2, math.ceil(end_s / DAY_S) + 2)
    found = [(_sun_at_horizon_s(lat, lon, day, 1), _sun_at_horizon_s(lat, lon, day + 1, -1)) for day in days]
    return [(sets_s, rises_s) for sets_s, rises_s in found if start_s <= rises_s and sets_s < min(end_s, rises_s)]


def _sun_at_horizon_s(lat: float, lon: float, day: int, side: int) -> float:
    """When it sets, for side 1, or rises, for −1. The second pass takes the sun's place at that very time."""
    time_s = mean_noon_s = (day + 0.5 - lon / 360) * DAY_S
    for _ in range(2):
        century = julianday_to_juliancentury(_JULIAN_DAY_OF_1970 + time_s / DAY_S)
        latitude, declination = math.radians(lat), math.radians(sun_declination(century))
        cosine = (math.sin(math.radians(HORIZON_DEG)) - math.sin(latitude) * math.sin(declination)) / (
            math.cos(latitude) * math.cos(declination)
        )
        # Without a day or a night, neighbours overlap by a minute, so that no sliver is left between them.
        half_day_s = -60.0 if cosine >= 1 else DAY_S / 2 + 60 if cosine <= -1 else math.acos(cosine) / math.tau * DAY_S
        time_s = mean_noon_s - 60 * eq_of_time(century) + side * half_day_s
    return float(round(time_s))
