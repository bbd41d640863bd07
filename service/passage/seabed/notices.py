"""What a plan on a survey has to say about it."""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from service.passage.fairway import fairway_of
from service.passage.port import Port, Route
from service.passage.swept_path.lanes import USUAL_HULL, corridor
from service.sea.bathymetry.grid import DepthGrid
from ship_models.findings import Notice


@lru_cache(maxsize=16)
def dates_along(grid: DepthGrid, routes: tuple[Route, ...], otherwise_s: float | None) -> tuple[float, float] | None:
    """Of the oldest and the newest cell under a ship on the routes. The banks beside them may be a century older."""
    lanes = [lane for route in routes for lane in corridor(fairway_of(route), USUAL_HULL, 0.0)]
    parts = [
        grid.at(*part.touching(lane.half_width_m(USUAL_HULL))) for lane in lanes for part in lane.segments(grid.lattice)
    ]
    dates_s = np.concatenate([part.surveyed_s[~np.isnan(part.depth_m)] for part in parts])
    dates_s = dates_s[~np.isnan(dates_s)] if otherwise_s is None else np.nan_to_num(dates_s, nan=otherwise_s)
    return (float(dates_s.min()), float(dates_s.max())) if len(dates_s) else None


def survey_notices(port: Port, route: Route) -> Iterator[Notice]:
    if port.survey is None:
        return
    if port.survey.grid is None:
        yield Notice("bed_made_up", f"The seabed of {port.name} is made up, not surveyed.")
    elif not port.sets_sounding and not port.survey.grid.states_uncertainty:
        message = (
            f"The survey states no uncertainty, so the survey tolerance is the default, {port.rules.sounding_m:g} m. "
            "Build the grid with --uncertainty-m, or set rules.sounding_m."
        )
        yield Notice("survey_uncertainty_not_stated", message, "rules.sounding_m")
    if keys := sorted({key for leg in route.legs for key in leg.proposed} - {"depth_m"}):
        what = ", ".join(dict.fromkeys(key.removesuffix("_m").replace("_", " ") for key in keys))
        message = (
            f"Some values of the channel were proposed from the survey, and the port has not confirmed them: {what}. "
            "Squat and the swept path depend on them. Check them, then remove them from `proposed` in the port file."
        )
        yield Notice("channel_proposed", message, "proposed")
