"""What a cell's depth counts for in a port: the survey, less its uncertainty, less the silt since."""

import math
from enum import StrEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array
from service.passage.corridor.made_up import made_up_grid
from service.passage.port import Leg, Port
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.lattice import Indices, Position
from service.sea.bathymetry.survey import YEAR_S, Survey
from ship_models.units import DAY_S

CHARTED, SOUNDED, SILTED = range(3)
Depths = Array
"""Three rows: as charted, less the sounding allowance, and less siltation too. Infinite where nothing is known.

The least of each row over some cells is as safe as the worst of them for every criterion, and no safer.
"""


class Basis(StrEnum):
    """Where a depth came from."""

    SURVEY = "survey"
    MAINTAINED = "maintained"
    TYPED = "typed"


class Bottom(NamedTuple):
    """The bed that counts for a ship somewhere. The allowances take the place of those in the port's rules."""

    depth_m: float
    sounding_m: float
    siltation_m: float
    no_data: bool
    """Some of it has no depth at all, so the rest says only how much water there may be at best."""
    basis: Basis
    position: Position | None
    """Of the cell with this depth. A typed depth has none."""


class Bed(NamedTuple):
    """A port's survey on one day."""

    survey: Survey
    grid: DepthGrid
    sounding_m: float
    sets_sounding: bool
    siltation_m: float
    silted_until_s: float

    def declared(self, depth_m: float | None) -> Depths:
        """A depth that the port itself states, with the allowances of its rules."""
        if depth_m is None:
            return np.full(3, np.inf)
        return np.array([depth_m, depth_m - self.sounding_m, depth_m - self.sounding_m - self.siltation_m])

    def surveyed(self, column: Indices, row: Indices) -> Depths:
        depth_m, uncertainty_m, surveyed_s = self.grid.at(column, row)
        sounding_m = self.sounding_m if self.sets_sounding else np.nan_to_num(uncertainty_m, nan=self.sounding_m)
        age_s = self.silted_until_s - np.nan_to_num(surveyed_s, nan=self.survey.surveyed_s or 0.0)
        siltation_m = self.siltation_m + self.survey.siltation_m_per_year * np.maximum(age_s, 0) / YEAR_S
        depths = np.array([depth_m, depth_m - sounding_m, depth_m - sounding_m - siltation_m])
        return np.where(np.isnan(depth_m), np.inf, depths)

    def filled(self, depths: Depths, leg: Leg, in_corridor: NDArray[np.bool_] | bool = True) -> Depths:
        """With the leg's maintained depth, if it has one, in the gaps of its corridor."""
        return np.where(np.isinf(depths) & in_corridor, self.declared(leg.maintained_depth_m)[:, None], depths)

    def ceiling(self, leg: Leg) -> Depths:
        return self.declared(typed_ceiling_m(leg))

    def bottom(self, least: Depths, no_data: bool, leg: Leg, column: int, row: int) -> Bottom:
        """From the least depths of some cells on a leg, and the cell that has the least charted one."""
        typed = self.declared(leg.depth_m) if np.isinf(least[CHARTED]) else self.ceiling(leg)
        charted_m, sounded_m, silted_m = np.minimum(least, typed).tolist()
        basis, position = Basis.TYPED, None
        if least[CHARTED] <= typed[CHARTED]:
            cell = np.array([column]), np.array([row])
            basis = Basis.MAINTAINED if np.isnan(self.grid.at(*cell).depth_m[0]) else Basis.SURVEY
            position = Position(*(each.item() for each in self.grid.lattice.position(cell[0] + 0.5, cell[1] + 0.5)))
        allowances_m = round(charted_m - sounded_m, 9), round(sounded_m - silted_m, 9)
        return Bottom(charted_m, *allowances_m, no_data, basis, position)


def typed_ceiling_m(leg: Leg) -> float | None:
    """A depth that the port has typed counts where it is the shallower. One proposed from the survey does not."""
    return None if "depth_m" in leg.proposed else leg.depth_m


def grid_of(port: Port) -> DepthGrid | None:
    if port.survey is None:
        return None
    return port.survey.grid or made_up_grid(port.routes)


def bed_of(port: Port, time_s: float) -> Bed | None:
    """Silt is counted to the end of the day, so that one day's calculations share their work."""
    survey, grid = port.survey, grid_of(port)
    if survey is None or grid is None:
        return None
    until_s = math.ceil(time_s / DAY_S) * DAY_S if survey.siltation_m_per_year else 0.0
    return Bed(survey, grid, float(port.rules.sounding_m), port.sets_sounding, float(port.rules.siltation_m), until_s)
