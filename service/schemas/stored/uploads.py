"""What a user may say about a table, in an upload's query, in a feeds file or on the command line."""

from dataclasses import dataclass, fields, replace
from typing import Any

from marshmallow import ValidationError

from service.passage.port import Gauge
from service.schemas.base import Document, Strict
from service.schemas.fields import Choice, Identifier, Number, Switch, Text, Time
from service.schemas.passage.forecasts import GAUGE_ID, STATION_ID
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

    gauge = Identifier(GAUGE_ID)
    station = Identifier(STATION_ID)
    issued = Time("When the forecast was issued. If this is left out, it is now.")
    dry_run = SwitchInQuery("True stores nothing, and replies with what was read.")
    tz = Text(64, "The time zone of a file that states none, such as UTC or Europe/Warsaw.")
    unit = Text(16, "The unit of a file that states none, such as m, cm, ft, m/s or kn.")
    date_order = Choice(DATE_ORDERS, "The order of day, month and year in the file's dates.")
    datum = Text(40, "The datum of the file's heights, such as MLLW. It is checked against the gauge's datum.")
    datum_offset_m = _NumberInQuery(*DATUM_OFFSETS_M, "m", "What to add to each height to refer it to chart datum.")
    column = Text(
        400,
        "The heading of the values, or `#2` for the second column. For several columns, give pairs such as "
        "`from_deg=#3`, separated by `|`.",
    )
    time_column = Text(400, "The heading of the times, or the headings of the date and the time, separated by `|`.")
    time_format = Text(80, "The format of the times: `%d%b%Y:%H%M` as for strptime, or `hours since 1950-01-01`.")
    no_data = _NumberOrText(200, "What stands for a missing value, such as -32.767. Separate several with `|`.")
    sheet = Text(64, "The name or number of the workbook's sheet.")
    axis_deg = _NumberInQuery(
        0, 360, "degrees true", "The bearing that a signed current sets towards when it is positive."
    )
    where = Text(400, "Read only the rows with this value, such as `sensor=radar`. Separate several with `|`.")
    ignore = Text(400, "Headings, or words of a title, that say nothing about the values. Separate several with `|`.")


def series_options(query: Document, gauge: Gauge | None) -> SeriesOptions:
    """The part of a read query that is about the file."""
    given = {field.name: query[field.name] for field in fields(SeriesOptions) if field.name in query}
    return replace(SeriesOptions(**given), gauge=gauge)
