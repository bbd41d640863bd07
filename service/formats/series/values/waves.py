"""A wind sea and a swell, from whichever of them and of their total a file has."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.errors import UnreadableError
from service.formats.series.columns.choice import ColumnSet
from service.formats.series.sheet import Sheet
from service.formats.series.sources.source import OPEN_METEO
from service.formats.series.values.cells import range_of
from service.formats.series.wording.meanings import period_among

PEAK_PER_PERIOD = {"significant": 1.05, "energy": 1.11, "mean": 1.2, "crossing": 1.29}
"""In a JONSWAP sea with a peak enhancement of 3.3."""
_LONGER = 1.2
"""A swell with this many times the period of the whole sea is hidden by it, and is taken apart."""
_PREFIXES = ("", "wind_sea_", "swell_")
_SIDES = ("height_m", "period_s", "from_deg")

Train: TypeAlias = dict[str, Array]
"""Columns by their names."""


def sea_and_swell(sheet: Sheet, track: ColumnSet, values: dict[str, Array], time_s: Array) -> Train:
    whole, sea, swell = (_train(sheet, track, values, prefix, time_s) for prefix in _PREFIXES)
    if second := _train(sheet, track, values, "second_swell_", time_s):
        swell = _as_one(sheet, track, swell, second) if swell else second
    elif column := track.columns.get("second_swell_height_m"):
        sheet.leave(column)  # it has no period, and is named in a warning as one that may add to the sea
    heights = {prefix: track.columns.get(f"{prefix}height_m") for prefix in _PREFIXES}
    heights["swell_"] = heights["swell_"] or (track.columns["second_swell_height_m"] if second else None)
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
            remedy = f"Add a column of it, or give --ignore {named['swell_']}."
            raise UnreadableError(f"The swell, {named['swell_']}, has no period. {remedy}", "ignore")
        _leave_the_swell(sheet, track)
        sheet.warn("column_ignored", f"{named['swell_']} has no period, and is taken as part of {named['']}.")
    elif only is not whole:
        if others := [each for each in sheet.free if each.meaning.aspect == "height" and each.meaning.unknown]:
            raise UnreadableError(
                f"{sheet.listed(others)} may be the rest of the sea. Head it as the wind sea or the total."
            )
        if len(named) > 1:
            raise UnreadableError(f"Not each of {', '.join(named.values())} has its period. Add a column of it.")
        sheet.warn(
            "part_of_the_sea", f"The file has only {', '.join(named.values())}, and it is taken as the whole sea."
        )
    return only


def _as_one(sheet: Sheet, track: ColumnSet, first: Train, second: Train) -> Train:
    """With the energy of both, the longer period, and the worst direction."""
    heading = track.columns["second_swell_height_m"].heading
    sheet.warn(
        "swell_added", f'"{heading}" counts as one with the first swell, at the longer period and from any side.'
    )
    first_m, second_m = np.nan_to_num(first["height_m"]), np.nan_to_num(second["height_m"])
    counts = second_m > 0
    return {
        "height_m": np.where(counts, np.hypot(first_m, second_m).round(6), first["height_m"]),
        "period_s": np.where(counts, np.maximum(first["period_s"], second["period_s"]), first["period_s"]),
        "from_deg": np.where(counts, np.nan, first["from_deg"]),
    }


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
        sheet.warn("swell_split", f"{total} is more than the wind sea and the swell make. The rest counts as swell.")
    swell_m = np.where(is_short, _without(whole["height_m"], sea["height_m"]), swell["height_m"])
    lacking = np.isnan(sea["height_m"])
    sea = {side: np.where(lacking, whole[side], sea[side]) for side in _SIDES}
    return _both(sea, swell | {"height_m": np.where(lacking, np.nan, swell_m)})


def _leave_the_swell(sheet: Sheet, track: ColumnSet) -> None:
    for field, column in track.columns.items():
        if "swell_" in field:
            sheet.leave(column)


def _is_total(sheet: Sheet, track: ColumnSet) -> bool:
    return track.columns["height_m"].meaning.has("whole") or sheet.source.agency == OPEN_METEO


def _with_its_swell(sheet: Sheet, track: ColumnSet, whole: Train, swell: Train, named: dict[str, str]) -> Train:
    """A significant height is that of the whole sea, and must not count beside its own swell."""
    if not _is_total(sheet, track) or _exceeds(swell["height_m"], whole["height_m"]).any():
        if track.columns["height_m"].meaning.subject:
            remedy = "If it is the whole sea, head it as the total or significant height."
            sheet.warn(
                "swell_added", f"{named['']} is taken as the wind sea, with {named['swell_']} beside it. {remedy}"
            )
        return _both(whole, swell)
    if not (swell["period_s"] > _LONGER * whole["period_s"]).any():
        _leave_the_swell(sheet, track)
        sheet.warn("column_ignored", f"{named['swell_']} is part of {named['']}, and is not counted again.")
        return whole
    sheet.warn("swell_split", f"{named['']} holds {named['swell_']}. The wind sea is what remains without it.")
    swell["height_m"] = np.minimum(swell["height_m"], whole["height_m"])
    return _both(whole | {"height_m": _without(whole["height_m"], swell["height_m"])}, swell)


def _both(sea: Train, swell: Train) -> Train:
    absent = np.isnan(swell["height_m"])
    return sea | {f"swell_{side}": np.where(absent, np.nan, swell[side]) for side in _SIDES}


def _train(sheet: Sheet, track: ColumnSet, values: dict[str, Array], prefix: str, time_s: Array) -> Train | None:
    """With its peak period. None if it has no height or no period."""
    height, period, bearing = (prefix + side for side in _SIDES)
    if prefix == "wind_sea_" and "height_m" not in values:
        period, bearing = (name if name in values else name.removeprefix(prefix) for name in (period, bearing))
    if height not in values or period not in values or np.isnan(values[period]).all():
        return None
    column = track.columns[period]
    kind = (
        period_among(column.meaning.words)
        or sheet.titles.period()
        or ("mean" if sheet.source.agency == OPEN_METEO else "peak")
    )
    period_s = values[period]
    if factor := PEAK_PER_PERIOD.get(kind):
        name = "zero-crossing" if kind == "crossing" else kind
        sheet.warn(
            "period_converted", f'"{column.heading}" has {name} periods; the peak is taken as {factor} times that.'
        )
        period_s = np.minimum(period_s * factor, range_of("waves", period).high).round(6)
    # A buoy reports some heights without a period. Dropping those rows could drop the highest waves.
    known = ~np.isnan(period_s)
    order = time_s[known].argsort()
    period_s = np.where(known, period_s, np.interp(time_s, time_s[known][order], period_s[known][order]))
    return {
        "height_m": values[height],
        "period_s": period_s,
        "from_deg": values.get(bearing, np.full(len(time_s), np.nan)),
    }
