"""Which survey a result is based on."""

from typing import NotRequired, TypedDict

from service.passage.port import Port
from service.passage.seabed.bottom import grid_of
from service.passage.seabed.notices import dates_along
from service.schemas.replies.shapes import Moment
from service.schemas.times import iso
from service.sea.bathymetry.grid import SurveySource


class SurveySourceReply(TypedDict):
    """One survey file that the depth grid was built from."""

    name: str
    """The file's name."""
    sha256: NotRequired[str]
    """The SHA-256 digest of the file."""
    datum: NotRequired[str]
    """The datum of the file's depths."""
    datum_offset_m: NotRequired[float]
    """The offset that was applied to refer the file's depths to chart datum."""


class SurveyReply(TypedDict):
    """The survey that the result is based on."""

    id: str
    """A digest, which changes when any depth of the grid does."""
    made_up: bool
    """True if the seabed is made up, and not surveyed."""
    datum: str
    """The datum of the grid's depths."""
    cell_m: float
    """The size of a cell."""
    sources: list[SurveySourceReply]
    """The files that the grid was built from, the newest first."""
    oldest: NotRequired[Moment]
    """The date of the oldest survey along the routes."""
    newest: NotRequired[Moment]
    """The date of the newest survey along the routes."""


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
