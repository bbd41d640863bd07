"""Readings that NOAA flags as changing fast or as past an expected limit. So are fog, a squall and a falling sea."""

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.formats.series.sheet import Sheet
from service.sea.series import WORSE

_ORDINARY = {"level_m": 0.0, "visibility_m": 5000.0}
"""Where every reading is flagged: chart datum, and the visibility at which mist begins. For the rest it is a calm."""


def keep_only_the_dangerous(sheet: Sheet, unusual: NDArray[np.bool_], values: dict[str, Array], time_s: Array) -> None:
    """Such a row counts if it is worse than the line between the unflagged readings around it."""
    unusual = unusual & ~np.isnan(next(iter(values.values())))
    is_worse = np.zeros_like(unusual)
    for field in (field for field in values if field.endswith(("_m", "_m_s"))):
        column, good = values[field], np.flatnonzero(~unusual & ~np.isnan(values[field]))
        good = good[time_s[good].argsort()]
        around = np.interp(time_s, time_s[good], column[good]) if len(good) else _ORDINARY.get(field, 0.0)
        is_worse |= (column - around) * WORSE.get(field, 1) > 0
    for column in values.values():
        column[unusual & ~is_worse] = np.nan
    for rows, outcome in (
        (unusual & is_worse, "They are worse than the readings around them, so they are used."),
        (unusual & ~is_worse, "They are taken as missing."),
    ):
        if rows.any():
            flagged = f"The file flags {rows.sum()} of the values as changing fast or as past an expected limit."
            sheet.warn("rows_flagged", f"{flagged} {outcome}")
