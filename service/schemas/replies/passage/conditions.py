"""The limits that apply to a passage, and the weather that it meets."""

from typing import NotRequired, TypedDict

from service.passage.advice.conditions_met import ConditionsMet, LimitMet, WeatherMet, WeatherSource
from service.schemas.replies.common import VERDICT_WORDS, fixed
from service.schemas.replies.shapes import Moment, VerdictWord
from service.schemas.times import iso


class LimitReply(TypedDict):
    """`code` is the port file's key, and gives the unit. `value` is the worst that the passage meets, if any is known.

    It is `estimated` if it is the worst case of an estimate. For `daylight_only` the limit is true, and the value says
    whether the whole passage is in daylight.
    """

    code: str
    value: NotRequired[float | bool]
    limit: float | bool
    verdict: VerdictWord
    estimated: NotRequired[bool]


class WeatherMetReply(TypedDict):
    """The worst of one kind that the passage meets, and when. `height_m` is of sea and swell together, after shelter.

    The first of `sources` gave that value, and `none` means that nothing covers some of the passage. `station` names
    the forecast, unless it is the whole port's. `last_reading` is the time of the last reading that corrects it.
    """

    kind: str
    sources: list[WeatherSource]
    speed_m_s: NotRequired[float]
    gust_m_s: NotRequired[float]
    height_m: NotRequired[float]
    visibility_m: NotRequired[float]
    from_deg: NotRequired[float]
    to_deg: NotRequired[float]
    time: NotRequired[Moment]
    station: NotRequired[str]
    last_reading: NotRequired[Moment]


class ConditionsReply(TypedDict):
    limits: list[LimitReply]
    weather: list[WeatherMetReply]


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
