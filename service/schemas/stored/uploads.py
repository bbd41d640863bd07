"""What a user may say about a table, in an upload's query, in a feeds file or on the command line."""

from dataclasses import dataclass, fields, replace
from typing import Any

from marshmallow import ValidationError

from service.passage.port import Gauge
from service.schemas.base import Document, Strict
from service.schemas.fields import Choice, Identifier, Number, Switch, Text, Time
from service.schemas.spot.checks import DATUM_OFFSETS_M

DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True, kw_only=True)
class TableOptions:
    """For any table: a series, a list of ships, constants or soundings."""

    column: str | None = None
    where: str | None = None
    ignore: str | None = None
    no_data: str | None = None
    sheet: str | None = None
    unit: str | None = None


@dataclass(frozen=True, kw_only=True)
class SeriesOptions(TableOptions):
    """For what the file does not state. The gauge's entry stands in for an option that is not given."""

    tz: str | None = None
    date_order: str | None = None
    time_column: str | None = None
    time_format: str | None = None
    datum: str | None = None
    datum_offset_m: float | None = None
    axis_deg: float | None = None
    gauge: Gauge | None = None


class _NumberInQuery(Number):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            return super().deserialize(float(value))
        except ValueError:
            raise ValidationError("This must be a number.") from None


class _NumberOrText(Text):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return super().deserialize(str(value) if type(value) in (int, float) else value)


class SwitchInQuery(Switch):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        return super().deserialize({"true": True, "false": False}.get(str(value).lower()))


class UploadQuerySchema(Strict):
    """Unit, zone and datum are for a file that does not state them, in place of the gauge's entry in the port file."""

    gauge = Identifier()
    station = Identifier("Where the weather was measured or forecast")
    issued = Time(metadata={"description": "When the forecast was issued; now, if left out"})
    dry_run = SwitchInQuery(metadata={"description": "Read the file and reply, but store nothing"})
    tz = Text(64, "Such as UTC or Europe/Warsaw")
    unit = Text(16, "Such as m, cm, ft, m/s or kn")
    date_order = Choice(DATE_ORDERS)
    datum = Text(40, "What the levels are above, such as MLLW; checked against the gauge's datum")
    datum_offset_m = _NumberInQuery(*DATUM_OFFSETS_M, "m", "Added to each level")
    column = Text(400, "The heading of the values, or #2 for the second column; or pairs such as from_deg=#3, with |")
    time_column = Text(400, "The heading of the times; or of the date and of the time, with | between them")
    time_format = Text(80, "Such as %d%b%Y:%H%M, as for strptime; or such as hours since 1950-01-01")
    no_data = _NumberOrText(200, "What stands for a missing value, such as -32.767; several with | between them")
    sheet = Text(64, "Of a workbook, by name or number")
    axis_deg = _NumberInQuery(0, 360, "degrees true", "Where a signed current sets when it is positive")
    where = Text(400, "Only the rows with this value, such as sensor=radar; several with | between them")
    ignore = Text(400, "Headings, or words of a title, that say nothing of the values; with | between them")


def series_options(query: Document, gauge: Gauge | None) -> SeriesOptions:
    """The part of a read query that is about the file."""
    given = {field.name: query[field.name] for field in fields(SeriesOptions) if field.name in query}
    return replace(SeriesOptions(**given), gauge=gauge)
