"""S-102's quality coverage, from edition 2.2: a table of surveys, and a grid that says which one each cell is from."""

from typing import Any, NamedTuple

import h5py
import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.formats.surveys.files.hdf5 import text
from service.formats.surveys.rasters import AT_95_PERCENT
from service.formats.surveys.statements import day_in

_DATES = ("surveyDateRange.dateEnd", "surveyDateRange.dateStart")
_UNCERTAINTY_TYPES = ("typeOfBathymetricEstimationUncertainty", "bathymetricUncertaintyType")
"""As editions 3.0 and 2.2 name it."""
_STANDARD_DEVIATIONS = (1, 2, 4)
"""Raw, CUBE and historical. 3 is a product uncertainty, and 0 unknown."""


class Quality(NamedTuple):
    """Each array has an entry for each survey, and a last one for the cells that name none of them."""

    cells: h5py.Dataset
    ids: NDArray[np.int64]
    surveyed_s: Array
    """The day on which it ended. One without a date counts as the oldest in the file."""
    to_95_percent: Array
    is_interpolated: NDArray[np.bool_] | None
    """None if the table does not say."""
    is_full: NDArray[np.bool_]

    def entries(self, row: slice, column: slice) -> NDArray[np.intp]:
        block = self.cells[row, column]
        number = block[block.dtype.names[0]] if block.dtype.names else block
        nearest = np.minimum(self.ids.searchsorted(number), len(self.ids) - 1)
        return np.where(self.ids[nearest] == number, nearest, -1)


def quality_of(table: NDArray[Any], cells: h5py.Dataset) -> Quality:
    table, names = table[table["id"].argsort()], table.dtype.names or ()

    def has(name: str, *values: int) -> NDArray[np.bool_]:
        return np.append(np.isin(table[name], values), False) if name in names else np.zeros(len(table) + 1, bool)

    days = (filter(None, (day_in(text(row[key])) for key in _DATES if key in names)) for row in table)
    days_s = np.array([*(next(each, np.nan) for each in days), np.nan])
    is_deviation = np.any([has(name, *_STANDARD_DEVIATIONS) for name in _UNCERTAINTY_TYPES], axis=0)
    return Quality(
        cells,
        table["id"].astype(np.int64),
        np.where(np.isnan(days_s), np.fmin.reduce(days_s), days_s),
        np.where(is_deviation, AT_95_PERCENT, 1.0),
        has("bathyCoverage", 0) if "bathyCoverage" in names else None,
        has("fullSeafloorCoverageAchieved", 1),
    )
