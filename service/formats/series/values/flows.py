"""Wind and current as a speed and a bearing, from components or from a signed speed along an axis."""

import re

import numpy as np

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.series.columns.choice import ColumnSet
from service.formats.series.sheet import Column, Sheet
from service.formats.series.wording.axes import axes_in, is_ebb_positive
from service.formats.tables.grids import text_of

_TENS = r"(?i)(?<![a-z\d])(10 ?['’]?s|tens)(?![a-z])"
_TENS_OF_DEGREES = re.compile(rf"{_TENS}[ _]*(of[ _])?(deg|°)")


def in_degrees(sheet: Sheet, column: Column, bearings: Array) -> Array:
    """Weather services code a direction from 1 to 36, with 0 for calm and 99 for variable."""
    lines = [column.wording, *filter(_TENS_OF_DEGREES.search, sheet.titles.lines)]
    said = next((line for line in lines if re.search(_TENS, line)), None)
    if said is None or ((bearings > 36) & (bearings != 99)).any():
        return bearings
    if not any(map(_TENS_OF_DEGREES.search, lines)):
        sheet.warn("column_ignored", f'"{said}" may be in tens of degrees, so the worst direction is taken.')
        return np.full_like(bearings, np.nan)
    return np.where((bearings > 0) & (bearings <= 36), 10 * bearings % 360, np.nan)


def speed_and_bearing(sheet: Sheet, track: ColumnSet, values: dict[str, Array]) -> dict[str, Array]:
    bearing = "from_deg" if sheet.kind == "wind" else "to_deg"
    if "speed_m_s" not in values:
        if "north_m_s" not in values:
            raise UnreadableError(
                f'"{track.leading.heading}" is the eastward component, but no column holds the northward component.'
            )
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


def _along_its_axis(sheet: Sheet, track: ColumnSet, values: dict[str, Array]) -> dict[str, Array] | None:
    """None if the speeds have no sign: rates alone do not say which stream runs."""
    speed_m_s, option = values["speed_m_s"], sheet.options.axis_deg
    text = "; ".join([track.leading.heading, *sheet.titles.lines])
    in_columns = {name: values[f"{name}_deg"] for name in ("flood", "ebb") if f"{name}_deg" in values}
    stated: dict[str, Array | float] = {**axes_in(text), **in_columns}
    is_negative = speed_m_s < 0
    phases = [each for each in sheet.free if "ebb" in {text_of(cell).lower() for cell in each.labels[:9]}]
    if phases and not is_negative.any() and "to_deg" not in values and (stated or option is not None):
        is_negative = np.array([(text_of(cell).lower() == "ebb") != is_ebb_positive(text) for cell in phases[0].cells])
        sheet.use(phases[0], "flood or ebb")
    is_said_to_be_signed = (
        is_ebb_positive(text)
        or "positive" in stated
        or in_columns
        or option is not None
        or track.leading.meaning.has("sign")
    )
    if not is_negative.any() and ("to_deg" in values or not is_said_to_be_signed):
        return None
    ahead, astern = ("ebb", "flood") if is_ebb_positive(text) else ("flood", "ebb")
    positive_deg = stated.get("positive", stated.get(ahead, stated[astern] + 180 if astern in stated else option))
    if positive_deg is None:
        if not is_negative.any():
            return None
        raise UnreadableError(
            f"Line {sheet.lines[int(is_negative.argmax())]}, {track.leading.heading}: the current has a sign, but no "
            "axis is stated. Use --axis-deg to give the true bearing towards which a positive current sets.",
            "axis_deg",
        )
    if option is not None and np.any(positive_deg != option):
        sheet.warn("option_overruled", f"The file states its axis, so {option:g}° is not used.")
    to_deg = np.where(is_negative, stated.get(astern, positive_deg + 180), positive_deg) % 360
    return {"speed_m_s": np.abs(speed_m_s), "to_deg": to_deg}
