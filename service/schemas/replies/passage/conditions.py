"""The limits that apply to a passage, and the weather that it meets."""

from typing import NotRequired, TypedDict

from service.passage.advice.conditions_met import ConditionsMet, LimitMet, WeatherMet, WeatherSource
from service.schemas.replies.common import VERDICT_WORDS, fixed
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.replies.terms import LastReading, LimitCode
from service.schemas.times import iso


class LimitReply(TypedDict):
    """One limit that applies to the passage. Where the port and a rule set have the same limit, this is the one with
    the least to spare.
    """

    code: LimitCode
    value: NotRequired[float | bool]
    """The worst value that the passage meets. It is left out if none is known. For `daylight_only`, it is whether the
    whole passage is in daylight.
    """
    limit: float | bool
    """The limit. For `daylight_only` it is true."""
    verdict: VerdictWord
    """The verdict that this limit gives by itself."""
    estimated: NotRequired[bool]
    """True if `value` is the worst case of an estimate."""


class WeatherMetReply(TypedDict):
    """The worst weather of one kind that the passage meets."""

    kind: str
    """`wind`, `waves`, `current` or `visibility`. Visibility is listed only if the port limits it."""
    sources: list[WeatherSource]
    """Where the values along the passage are from. The first source gave the worst value. `none` means that nothing
    covers part of the passage.
    """
    speed_m_s: NotRequired[float]
    """The speed of the true wind, or of the current."""
    gust_m_s: NotRequired[float]
    """The speed of the gusts."""
    height_m: NotRequired[float]
    """The significant height of sea and swell together, after the leg's `wave_factor`."""
    visibility_m: NotRequired[float]
    """The visibility."""
    from_deg: NotRequired[float]
    """The true bearing that the wind or the waves come from."""
    to_deg: NotRequired[float]
    """The true bearing that the current sets towards."""
    time: NotRequired[Moment]
    """When the ship meets it."""
    station: NotRequired[str]
    """The weather station's id. It is left out for the whole port's forecast."""
    last_reading: NotRequired[LastReading]


class ConditionsReply(TypedDict):
    limits: list[LimitReply]
    """Each of the port's limits that applies to the passage."""
    weather: list[WeatherMetReply]
    """The worst weather of each kind that the passage meets."""


def conditions_reply(met: ConditionsMet) -> ConditionsReply:
    return {"limits": [*map(_limit_reply, met.limits)], "weather": [*map(_weather_reply, met.weather)]}


def _limit_reply(met: LimitMet) -> LimitReply:
    is_daylight = met.code == "daylight_only"
    reply: LimitReply = {
        "code": met.code,
        "limit": True if is_daylight else fixed(met.limit),
        "verdict": VERDICT_WORDS[met.verdict],
    }
    if met.value is not None:
        reply["value"] = not met.value if is_daylight else fixed(met.value)
    if met.is_estimated:
        reply["estimated"] = True
    return reply


def _weather_reply(met: WeatherMet) -> WeatherMetReply:
    reply: WeatherMetReply = {"kind": met.kind, "sources": list(met.sources)}
    if met.value is None or met.time_s is None:
        return reply
    if met.kind == "waves":
        reply["height_m"] = fixed(met.value)
    elif met.kind == "visibility":
        reply["visibility_m"] = fixed(met.value)
    else:
        reply["speed_m_s"] = fixed(met.value)
    if met.gust_m_s is not None:
        reply["gust_m_s"] = fixed(met.gust_m_s)
    if met.bearing_deg is not None:
        reply["to_deg" if met.kind == "current" else "from_deg"] = fixed(met.bearing_deg)
    reply["time"] = iso(met.time_s // 1)
    if met.station and "forecast" in met.sources:
        reply["station"] = met.station
    if met.read_s is not None:
        reply["last_reading"] = iso(met.read_s)
    return reply
