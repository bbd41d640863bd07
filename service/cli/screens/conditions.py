"""The weather that a passage meets and the limits that apply to it, in a line each."""

from collections.abc import Iterator

from service.formats.verdict_names import VERDICT_NAMES
from service.schemas.replies.passage.conditions import ConditionsReply, LimitReply, WeatherMetReply
from ship_models.units import KNOT_M_S

_LIMITS = {
    "max_loa_m": ("length", "m", 1.0),
    "max_beam_m": ("beam", "m", 1.0),
    "max_fresh_water_draught_m": ("fresh water draught", "m", 1.0),
    "max_wind_m_s": ("wind", "kn", KNOT_M_S),
    "max_gust_m_s": ("gusts", "kn", KNOT_M_S),
    "max_wave_height_m": ("waves", "m", 1.0),
    "max_cross_current_kn": ("cross current", "kn", 1.0),
    "min_visibility_m": ("visibility", "m", 1.0),
}
"""The name, the unit that is shown, and that unit in the port file's."""
_WEATHER_OF = {
    "max_wind_m_s": "wind",
    "max_gust_m_s": "wind",
    "max_wave_height_m": "waves",
    "max_cross_current_kn": "current",
    "min_visibility_m": "visibility",
}


def condition_lines(met: ConditionsReply, verbose: bool) -> Iterator[str]:
    """Without --verbose, a limit on the ship's size is shown only if it is not met."""
    if weather := [_weather_words(each) for each in met["weather"] if each["sources"] != ["none"]]:
        yield f"Worst weather: {', '.join(weather)}"
    sizes = ("max_loa_m", "max_beam_m", "max_fresh_water_draught_m")
    if limits := [each for each in met["limits"] if verbose or each["code"] not in sizes or each["verdict"] != "go"]:
        yield f"Limits: {'; '.join(map(_limit_words, limits))}"


def steps_on_limits(met: ConditionsReply) -> Iterator[str]:
    """Assumed or stated weather is the same on every day, so waiting does not help if it is past a limit."""
    kinds = {_WEATHER_OF.get(each["code"]) for each in met["limits"] if each["verdict"] == "no_go"}
    for weather in (each for each in met["weather"] if each["kind"] in kinds):
        kind, source = weather["kind"], weather["sources"][0]
        if source == "assumed":
            option = " or --wind-kn" * (kind == "wind")
            yield f"give a forecast of the {kind}{option}, because the port's assumed value is past this ship's limit"
        elif source == "stated":
            yield f"plan for a time when the {kind} will be within the limit, and state that value"


def _amount(value: float, unit: str) -> str:
    return f"{round(value, 1 if unit == 'kn' else 2):g} {unit}"


def _weather_words(met: WeatherMetReply) -> str:
    if "speed_m_s" in met:
        amount = _amount(met["speed_m_s"] / KNOT_M_S, "kn")
    else:
        amount = _amount(met["height_m"] if "height_m" in met else round(met["visibility_m"]), "m")
    sources = ", in part ".join("no data" if each == "none" else each for each in met["sources"])
    return f"{met['kind']} {amount} ({sources})"


def _limit_words(met: LimitReply) -> str:
    verdict = "" if met["verdict"] == "go" else f": {VERDICT_NAMES[met['verdict']]}"
    if met["code"] == "daylight_only":
        return f"daylight only{verdict}"
    name, unit, size = _LIMITS[met["code"]]
    value = _amount(met["value"] / size, unit) if "value" in met else "not known"
    estimated = " by estimate" * met.get("estimated", False)
    return f"{name} {value}{estimated} (limit {_amount(met['limit'] / size, unit)}){verdict}"
