"""A port's `survey`."""

import base64
import binascii
from datetime import UTC, date, datetime
from functools import lru_cache
from typing import Any

from marshmallow import ValidationError, fields

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Identifier, Number, Switch
from service.schemas.port.grid_file import read_grid
from service.sea.bathymetry.grid import DepthGrid
from service.sea.bathymetry.survey import Survey

LARGEST_GRID_BYTES = 12_000_000
ROUTE_ID = "The route's id. If it is left out, it is the port's first route."


class GridContent(fields.String):
    def __init__(self) -> None:
        about = "The depth grid's file, as base64. A port file gives the file's name instead."
        super().__init__(metadata={"description": about, "contentEncoding": "base64"})

    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        if not isinstance(value, str) or len(value) > LARGEST_GRID_BYTES * 4 / 3:
            raise ValidationError(f"This must be a depth grid of at most {LARGEST_GRID_BYTES / 1e6:g} MB, as base64.")
        return _grid_in(value)


@lru_cache(maxsize=8)
def _grid_in(text: str) -> DepthGrid:
    try:
        return read_grid(base64.b64decode(text, validate=True))
    except (binascii.Error, ValueError):
        raise ValidationError(
            "In a request, this must be the content of the grid's file as base64, not its name."
        ) from None


class Day(fields.Date):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            day = value if isinstance(value, date) else date.fromisoformat(value)
        except (TypeError, ValueError):
            raise ValidationError("This must be a date such as 2026-06-16.") from None
        return datetime(day.year, day.month, day.day, tzinfo=UTC).timestamp()


class SurveySchema(Strict):
    """The port's survey. Give either `grid` or `made_up`."""

    grid = GridContent()
    made_up = Switch("True makes up a seabed from the legs, in place of a grid. Only an illustration may do so.")
    cross_track_m = Number(
        0,
        1000,
        "m",
        "The cross-track allowance, on each side of the swept path. If it is left out, the ship may use the whole "
        "channel.",
    )
    siltation_m_per_year = Number(
        0, 10, "m a year", "The rate of siltation. It counts from the day on which each cell was surveyed."
    )
    surveyed = Day(metadata={"description": "The date of the survey, for the cells that have no date in the grid."})

    def build(self, values: Document) -> Survey:
        if values.pop("made_up", False) == ("grid" in values):
            raise refusal("grid", "Give either a grid or made_up = true.")
        survey = Survey(surveyed_s=values.pop("surveyed", None), **values)
        is_dated = survey.surveyed_s is not None or (survey.grid is not None and survey.grid.is_dated)
        if survey.siltation_m_per_year and not is_dated:
            raise refusal("surveyed", "Siltation counts from the survey's date, which the grid lacks. Give it here.")
        return survey


class ChartQuerySchema(Strict):
    route = Identifier(ROUTE_ID)


def same_datum(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


def check_survey(survey: Survey, chart_datum: str | None, illustration: bool) -> None:
    """Refuses a survey that does not belong in its port."""
    if survey.grid is None:
        if not illustration:
            raise refusal("survey.made_up", "Only a port with illustration = true may have a made-up seabed.")
    elif chart_datum is None:
        raise refusal(
            "chart_datum", f"A port with a survey names its chart datum here. The grid's is {survey.grid.datum}."
        )
    elif not same_datum(chart_datum, survey.grid.datum):
        message = (
            f"The grid's depths are below {survey.grid.datum}, but the port's tides are above {chart_datum}. "
            f"Build the grid again with --chart-datum {chart_datum} and --datum-offset-m."
        )
        raise refusal("survey.grid", message)
