"""Wind and current as a speed and a bearing, from components or from a signed speed along an axis."""

import re

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.series.columns.choice import Track
from service.formats.series.sheet import Sheet
from service.formats.series.values.cells import POINTS

_BEARING = rf"(\d{{1,3}}(?:\.\d+)?|\b(?:{'|'.join(POINTS)})\b)"
_TO_THE_BEARING = r"(?:\W|direction|dir|axis|is|sets?|setting|to|towards?|the|along|values?|speeds?|flood|ebb|ve\b)*?"
_AXES = {
    name: re.compile(rf"(?:{words}){_TO_THE_BEARING}{_BEARING}", re.IGNORECASE)
    for name, words in (("positive", r"positive|\+ ?ve|\+(?= ?=| to)|axis|along"), ("flood", "flood"), ("ebb", "ebb"))
}
_EBB_IS_POSITIVE = re.compile(
    r"(?i)(positive|\+ ?ve|\+)\W*(is |on |for |the )*ebb|ebb\W*(is )?(positive|\+ ?ve)|negative\W*(is )?flood|flood\W*(is )?negative"
)


def speed_and_bearing(sheet: Sheet, track: Track, values: dict[str, Array]) -> dict[str, Array]:
    bearing = "from_deg" if sheet.kind == "wind" else "to_deg"
    if "speed_m_s" not in values:
        if "north_m_s" not in values:
            raise UnreadableError(f'"{track.leading.heading}" is one component, and no column has the northward one.')
        to_deg = np.degrees(np.arctan2(values["east_m_s"], values["north_m_s"]))
        speed_m_s = np.hypot(values["east_m_s"], values["north_m_s"])
        result = {"speed_m_s": speed_m_s, bearing: (to_deg + 180 * (bearing == "from_deg")) % 360}
    else:
        result = {
            "speed_m_s": values["speed_m_s"],
            bearing: values.get(bearing, np.full_like(values["speed_m_s"], np.nan)),
        }
        if sheet.kind == "current":
            result = _along_its_axis(sheet, track, values) or result
    if "gust_m_s" in values and not np.isnan(values["gust_m_s"]).all():
        result["gust_m_s"] = np.maximum(values["gust_m_s"], result["speed_m_s"])
    return result


def _along_its_axis(sheet: Sheet, track: Track, values: dict[str, Array]) -> dict[str, Array] | None:
    speed_m_s = values["speed_m_s"]
    is_signed = bool((speed_m_s < 0).any())
    if "to_deg" in values and not is_signed and sheet.options.axis_deg is None:
        return None
    text = "; ".join([track.leading.wording, *sheet.titles.lines])
    stated: dict[str, Array | float] = {
        name: POINTS[match[1].upper()] if match[1].isalpha() else float(match[1])
        for name, pattern in _AXES.items()
        if (match := pattern.search(text))
    } | {name: values[f"{name}_deg"] for name in ("flood", "ebb") if f"{name}_deg" in values}
    ahead, astern = ("ebb", "flood") if _EBB_IS_POSITIVE.search(text) else ("flood", "ebb")
    positive_deg = stated.get("positive", stated.get(ahead, stated[astern] + 180 if astern in stated else None))
    if positive_deg is None:
        positive_deg = sheet.options.axis_deg
    elif sheet.options.axis_deg is not None and np.any(positive_deg != sheet.options.axis_deg):
        sheet.warn("option_overruled", f"The file states its axis, so {sheet.options.axis_deg:g}° is not used.")
    if positive_deg is None:
        if not is_signed:
            return None
        line = sheet.lines[int((speed_m_s < 0).argmax())]
        remedy = "Give the true bearing to which a positive one sets (--axis-deg)."
        raise UnreadableError(
            f"Line {line}, {track.leading.heading}: the current is signed, and no axis is stated. {remedy}", "axis_deg"
        )
    negative_deg = stated.get(astern, positive_deg + 180)
    if (
        not is_signed
        and not track.leading.meaning.has("sign")
        and "flood_deg" not in values
        and sheet.options.axis_deg is None
        and "positive" not in stated
    ):
        return None  # rates without a sign do not say which stream runs
    return {"speed_m_s": np.abs(speed_m_s), "to_deg": np.where(speed_m_s < 0, negative_deg, positive_deg) % 360}
