"""Which survey a result rests on."""

from typing import NotRequired, TypedDict

from service.passage.port import Port
from service.passage.seabed.bottom import grid_of
from service.passage.seabed.notices import dates_along
from service.schemas.replies.shapes import Moment
from service.schemas.times import iso
from service.sea.bathymetry.grid import SurveySource


class SurveySourceReply(TypedDict):
    name: str
    sha256: NotRequired[str]
    datum: NotRequired[str]
    datum_offset_m: NotRequired[float]


class SurveyReply(TypedDict):
    """`id` changes with any depth of the grid. The sources are the newest first. The dates are along the routes."""

    id: str
    made_up: bool
    datum: str
    cell_m: float
    sources: list[SurveySourceReply]
    oldest: NotRequired[Moment]
    newest: NotRequired[Moment]


def survey_reply(port: Port) -> SurveyReply | None:
    survey, grid = port.survey, grid_of(port)
    if survey is None or grid is None:
        return None
    reply: SurveyReply = {
        "id": grid.digest,
        "made_up": survey.made_up,
        "datum": grid.datum,
        "cell_m": round(grid.lattice.cell_m, 2),
        "sources": [_source_reply(source) for source in grid.sources],
    }
    if survey.grid and (dates_s := dates_along(grid, port.routes, survey.surveyed_s)):
        reply["oldest"], reply["newest"] = map(iso, dates_s)
    return reply


def _source_reply(source: SurveySource) -> SurveySourceReply:
    reply: SurveySourceReply = {"name": source.name}
    if source.sha256:
        reply["sha256"] = source.sha256
    if source.datum:
        reply["datum"] = source.datum
    if source.datum_offset_m:
        reply["datum_offset_m"] = source.datum_offset_m
    return reply
