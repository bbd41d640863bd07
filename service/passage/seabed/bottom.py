"""What a cell's depth counts for in a port: the survey, less its uncertainty, less the silt since."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from service.allowances.elementary import Array, Flag, Real
from service.passage.port import Leg, Port
from service.passage.seabed.made_up import made_up_grid
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.lattice import Indices
from service.sea.bathymetry.survey import YEAR_S, Survey
from ship_models.units import DAY_S

CHARTED, SOUNDED, SILTED = range(3)
Depths = Array
"""Three rows: as charted, less the sounding allowance, and less siltation too. Infinite where nothing is known.

The least of each row over some cells is as safe as the worst of them for every criterion, and no safer.
"""


class Bottom(NamedTuple):
    """The seabed that counts for a ship somewhere. The allowances take the place of those in the port's rules."""

    depth_m: Real
    sounding_m: Real
    siltation_m: Real
    no_data: Flag = False
    """Some of it has no depth at all, so the rest says only how much water there may be at best."""

    @classmethod
    def of(cls, least: Depths, no_data: Flag) -> "Bottom":
        charted_m, sounded_m, silted_m = least
        return cls(charted_m, (charted_m - sounded_m).round(9), (sounded_m - silted_m).round(9), no_data)


def declared_depths(depth_m: float | None, sounding_m: float, siltation_m: float) -> Depths:
    """A depth that the port itself states, with the allowances of its rules."""
    depth_m = np.inf if depth_m is None else depth_m
    return np.array([depth_m, depth_m - sounding_m, depth_m - sounding_m - siltation_m])


class SurveyedBed(NamedTuple):
    """A port's survey on one day."""

    survey: Survey
    grid: DepthGrid
    sounding_m: float
    sets_sounding: bool
    siltation_m: float
    silted_until_s: float

    def declared(self, depth_m: float | None) -> Depths:
        return declared_depths(depth_m, self.sounding_m, self.siltation_m)

    def surveyed(self, column: Indices, row: Indices) -> Depths:
        depth_m, uncertainty_m, surveyed_s = self.grid.at(column, row)
        sounding_m = self.sounding_m if self.sets_sounding else np.nan_to_num(uncertainty_m, nan=self.sounding_m)
        age_s = self.silted_until_s - np.nan_to_num(surveyed_s, nan=self.survey.surveyed_s or 0.0)
        siltation_m = self.siltation_m + self.survey.siltation_m_per_year * np.maximum(age_s, 0) / YEAR_S
        depths = np.array([depth_m, depth_m - sounding_m, depth_m - sounding_m - siltation_m])
        return np.where(np.isnan(depth_m), np.inf, depths)

    def filled(self, depths: Depths, maintained_m: float | None, where: NDArray[np.bool_] | bool = True) -> Depths:
        """With a maintained depth, if there is one, in the gaps."""
        return np.where(np.isinf(depths) & where, self.declared(maintained_m)[:, None], depths)

    def under_typed(self, least: Depths, leg: Leg) -> Depths:
        """The least depths of some cells, each no more than the leg's own. That also stands in where they have none."""
        ceiling, typed = (
            self.declared(m).reshape(3, *[1] * (least.ndim - 1)) for m in (typed_ceiling_m(leg), leg.depth_m)
        )
        return np.where(np.isinf(least), typed, np.minimum(least, ceiling))


def typed_ceiling_m(leg: Leg) -> float | None:
    """A depth that the port has typed counts where it is the shallower. One proposed from the survey does not."""
    return None if "depth_m" in leg.proposed else leg.depth_m


def grid_of(port: Port) -> DepthGrid | None:
    if port.survey is None:
        return None
    return port.survey.grid or made_up_grid(port.routes)


def bed_of(port: Port, time_s: float) -> SurveyedBed | None:
    """Silt is counted to the end of the day, so that one day's calculations share their work."""
    survey, grid = port.survey, grid_of(port)
    if survey is None or grid is None:
        return None
    until_s = math.ceil(time_s / DAY_S) * DAY_S if survey.siltation_m_per_year else 0.0
    rules = port.rules
    return SurveyedBed(survey, grid, float(rules.sounding_m), port.sets_sounding, float(rules.siltation_m), until_s)
