"""What a plan on a survey has to say about it."""

from collections.abc import Iterator

from service.passage.port import Port, Route
from ship_models.findings import Notice


def survey_notices(port: Port, route: Route) -> Iterator[Notice]:
    if port.survey is None:
        return
    if port.survey.grid is None:
        yield Notice("bed_made_up", f"The bed of {port.name} is made up, not surveyed.")
    elif not port.sets_sounding and not port.survey.grid.states_uncertainty:
        message = (
            f"The survey states no uncertainty, so the sounding allowance is the default, {port.rules.sounding_m:g} m. "
            "Build the grid with --uncertainty-m, or set rules.sounding_m."
        )
        yield Notice("survey_uncertainty_not_stated", message, "rules.sounding_m")
    if keys := sorted({key for leg in route.legs for key in leg.proposed} - {"depth_m"}):
        message = f"Nobody has confirmed what the survey proposed for {', '.join(keys)}. Squat and her corridor use it."
        yield Notice("channel_proposed", message, "proposed")
