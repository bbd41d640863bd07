"""A wind sea and a swell, from whichever of them and of their total a file has."""

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.series.columns.choice import ColumnSet
from service.formats.series.sheet import Sheet
from service.formats.series.sources.source import OPEN_METEO
from service.formats.series.values.wave_periods import past_the_end, peak_periods_s
from service.formats.series.values.wave_trains import DISTINCT, SIDES, Train, as_two

_PREFIXES = ("", "wind_sea_", "swell_")


def sea_and_swell(sheet: Sheet, track: ColumnSet, values: dict[str, Array], time_s: Array) -> Train:
    whole, sea, swell, second = (_train(sheet, track, values, each, time_s) for each in (*_PREFIXES, "second_swell_"))
    if not second and (column := track.columns.get("second_swell_height_m")):
        sheet.leave(column)  # it has no period, and is named in a warning as one that may add to the sea
    swells = _together(swell, second) if swell and second else swell or second
    if whole and swells and (sea or _is_total(sheet, track, whole, swells)):
        # Past the swell's end the total stands alone.
        ended = past_the_end(sheet, track, swells["height_m"], time_s)
        sea = sea and sea | {"height_m": np.where(ended, np.nan, sea["height_m"])}
        swells["height_m"] = np.where(ended, 0.0, swells["height_m"])
        swells["period_s"] = np.where(ended, whole["period_s"], swells["period_s"])
    columns = _counted_once(sheet, track, values, whole, sea, swells)
    if swell and second:
        columns = _with_both_swells(sheet, track, columns, swell, second, is_alone=not (whole or sea))
    if "swell_height_m" in columns:
        ended = past_the_end(sheet, track, columns["swell_height_m"], time_s)
        columns["height_m"] = np.where(ended, np.nan, columns["height_m"])
    has_a_height = np.any([~np.isnan(each) for name, each in values.items() if name.endswith("height_m")], axis=0)
    if count := int((has_a_height & np.isnan(columns["height_m"])).sum()):
        message = (
            f"{count} rows lack a period or a part of the sea, and are left out. A column's last value is not carried "
            "forward."
        )
        sheet.warn("part_of_the_sea", message)
    return columns


def _counted_once(
    sheet: Sheet,
    track: ColumnSet,
    values: dict[str, Array],
    whole: Train | None,
    sea: Train | None,
    swell: Train | None,
) -> Train:
    heights = {prefix: track.columns.get(f"{prefix}height_m") for prefix in _PREFIXES}
    heights["swell_"] = heights["swell_"] or (track.columns["second_swell_height_m"] if swell else None)
    named = {prefix: f'"{column.heading}"' for prefix, column in heights.items() if column}
    if sea and swell:
        return _made_up_to(whole, sea, swell, sheet, named[""]) if whole else _both(sea, swell)
    if whole and swell:
        return _with_its_swell(sheet, track, whole, swell, named)
    only = whole or sea or swell
    if only is None:
        lacking = "The file holds no wave period." if "period_s" in track.columns else "No column holds period_s."
        raise UnreadableError(f"{lacking} The headings are {sheet.listed(sheet.columns)}.")
    if "swell_" in named and only is not swell:
        if only is sea or (values["swell_height_m"] > only["height_m"]).any():
            remedy = f"Add a column with its period, or give --ignore {named['swell_']}."
            raise UnreadableError(f"The swell, {named['swell_']}, has no period. {remedy}", "ignore")
        _leave_the_swell(sheet, track)
        sheet.warn("column_ignored", f"{named['swell_']} has no period, and is taken as part of {named['']}.")
    elif only is not whole:
        if others := [each for each in sheet.free if each.meaning.aspect == "height" and each.meaning.unknown]:
            raise UnreadableError(
                f"{sheet.listed(others)} may be the rest of the sea. Change its heading to name the wind sea or the "
                "total."
            )
        if len(named) > 1:
            raise UnreadableError(
                f"Each of {', '.join(named.values())} needs a period. Add a column for the period that is missing."
            )
        sheet.warn(
            "part_of_the_sea", f"The file has only {', '.join(named.values())}, and it is taken as the whole sea."
        )
    return only


def _together(first: Train, second: Train) -> Train:
    """The two swells as one, to compare with the total."""
    counts = second["height_m"] > 0
    both_m = np.hypot(np.nan_to_num(first["height_m"]), second["height_m"]).round(6)
    return first | {
        "height_m": np.where(counts, both_m, first["height_m"]),
        "period_s": np.where(counts, np.fmax(first["period_s"], second["period_s"]), first["period_s"]),
    }


def _with_both_swells(
    sheet: Sheet, track: ColumnSet, columns: Train, first: Train, second: Train, is_alone: bool
) -> Train:
    """Takes apart what `_together` joined. Whatever the total has added goes to the first swell."""
    if not is_alone and "swell_height_m" not in columns:
        return columns
    swell_m = columns["height_m" if is_alone else "swell_height_m"]
    counts = (second["height_m"] > 0) & (swell_m > 0) & ~np.isnan(columns["height_m"])
    second_m = np.fmin(second["height_m"], swell_m)
    first = first | {"height_m": _without(swell_m, second_m)}
    first["period_s"] = np.where(first["period_s"] > 0, first["period_s"], second["period_s"])
    if is_alone:
        columns = _both(columns, columns | {"height_m": np.where(np.isnan(swell_m), np.nan, 0.0)})
    sea = columns | {"height_m": 0 * swell_m} if is_alone else columns
    heading = track.columns["second_swell_height_m"].heading
    if (counts & (sea["height_m"] > 0)).any():
        message = "is a third wave train. Two of the three are merged, and a distinct long swell is kept separate."
        sheet.warn("swell_added", f'"{heading}" {message}')
    parted = _both(*as_two(sea, first, second | {"height_m": second_m}))
    return {name: np.where(counts, parted[name], columns[name]) for name in columns}


def _exceeds(height_m: Array, other_m: Array) -> NDArray[np.bool_]:
    """By more than rounding explains."""
    return height_m > 1.1 * other_m + 0.05


def _without(whole_m: Array, part_m: Array) -> Array:
    """Heights add as their squares do."""
    rest_m: Array = np.sqrt(np.maximum(whole_m**2 - np.nan_to_num(part_m) ** 2, 0)).round(6)
    return rest_m


def _made_up_to(whole: Train, sea: Train, swell: Train, sheet: Sheet, total: str) -> Train:
    """What the total has beyond these two is further swells. A row without a wind sea takes the total."""
    is_short = _exceeds(whole["height_m"], np.hypot(sea["height_m"], np.nan_to_num(swell["height_m"])))
    if is_short.any():
        sheet.warn(
            "swell_split", f"{total} is more than the wind sea and the swell together. The rest is treated as swell."
        )
    swell_m = np.where(is_short, _without(whole["height_m"], sea["height_m"]), swell["height_m"])
    lacking = np.isnan(sea["height_m"])
    sea = {side: np.where(lacking, whole[side], sea[side]) for side in SIDES}
    # The swell stays where the total's own period would hide it.
    is_hidden = swell["period_s"] > DISTINCT * whole["period_s"]
    swell_m = np.where(lacking, np.where(is_hidden, swell["height_m"], 0 * swell["height_m"]), swell_m)
    sea["height_m"] = np.where(lacking, _without(whole["height_m"], swell_m), sea["height_m"])
    return _both(sea, swell | {"height_m": swell_m})


def _leave_the_swell(sheet: Sheet, track: ColumnSet) -> None:
    for field, column in track.columns.items():
        if "swell_" in field:
            sheet.leave(column)


def _is_total(sheet: Sheet, track: ColumnSet, whole: Train, swell: Train) -> bool:
    is_said_to_be = track.columns["height_m"].meaning.has("whole") or sheet.source.agency == OPEN_METEO
    return is_said_to_be and not _exceeds(swell["height_m"], whole["height_m"]).any()


def _with_its_swell(sheet: Sheet, track: ColumnSet, whole: Train, swell: Train, named: dict[str, str]) -> Train:
    """A significant height is that of the whole sea, and must not count beside its own swell."""
    if not _is_total(sheet, track, whole, swell):
        if track.columns["height_m"].meaning.subject:
            remedy = "If it is the whole sea, change its heading to total or significant wave height."
            sheet.warn(
                "swell_added", f"{named['']} is taken as the wind sea, with {named['swell_']} beside it. {remedy}"
            )
        return _both(whole, swell)
    if not (swell["period_s"] > DISTINCT * whole["period_s"]).any():
        _leave_the_swell(sheet, track)
        sheet.warn("column_ignored", f"{named['swell_']} is part of {named['']}, and is not counted again.")
        return whole
    sheet.warn("swell_split", f"{named['']} includes {named['swell_']}. The wind sea is calculated as the remainder.")
    swell["height_m"] = np.minimum(swell["height_m"], whole["height_m"])
    return _both(whole | {"height_m": _without(whole["height_m"], swell["height_m"])}, swell)


def _both(sea: Train, swell: Train) -> Train:
    absent = np.isnan(swell["height_m"])
    return sea | {f"swell_{side}": np.where(absent, np.nan, swell[side]) for side in SIDES}


def _train(sheet: Sheet, track: ColumnSet, values: dict[str, Array], prefix: str, time_s: Array) -> Train | None:
    """With its peak period. None if it has no height or no period."""
    height, period, bearing = (prefix + side for side in SIDES)
    if prefix == "wind_sea_" and "height_m" not in values:
        period, bearing = (name if name in values else name.removeprefix(prefix) for name in (period, bearing))
    if height not in values or period not in values or np.isnan(values[period]).all():
        return None
    period_s = peak_periods_s(sheet, track, values, period, time_s)
    is_known = ~np.isnan(period_s) | (values[height] == 0)
    return {
        "height_m": np.where(is_known, values[height], np.nan),
        "period_s": np.where(is_known, np.nan_to_num(period_s, nan=1.0), np.nan),
        "from_deg": values.get(bearing, np.full(len(time_s), np.nan)),
    }
