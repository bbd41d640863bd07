"""The queries of the stored things."""

import re
from typing import Any

from marshmallow import ValidationError

from service.schemas.arrivals import STATUSES
from service.schemas.base import Document, Strict, refusal
from service.schemas.checks import DATUM_OFFSETS_M
from service.schemas.fields import Choice, Identifier, Number, Text, Time, Whole

LARGEST_PAGE = 500
DATE_ORDERS = ("dmy", "mdy", "ymd")


class _NumberInQuery(Number):
    def deserialize(self, value: Any, *_: Any, **__: Any) -> Any:
        try:
            return super().deserialize(float(value))
        except ValueError:
            raise ValidationError("This must be a number.") from None


def _page_size() -> Whole:
    return Whole(1, LARGEST_PAGE, "How many to a page; 100 if left out")


class ArrivalQuerySchema(Strict):
    port = Identifier()
    status = Choice((*STATUSES, "all"), "open, if left out")
    limit = _page_size()
    after = Text(64, "The `next` of the page before")

    def build(self, values: Document) -> Document:
        if "after" in values:
            cursor = re.fullmatch(r"([0-9]{1,11})-([a-z0-9]+)", values["after"])
            if cursor is None:
                raise refusal("after", "This must be the `next` of an earlier page.")
            values["after"] = int(cursor[1]), cursor[2]
        return values


class AssessmentQuerySchema(Strict):
    limit = _page_size()
    before = Whole(1, 10**12 - 1, "The `next` of the page before")


class UploadQuerySchema(Strict):
    """Unit, zone and datum are for a file that does not state them, in place of the gauge's entry in the port file."""

    gauge = Identifier()
    issued = Time(metadata={"description": "When the forecast was issued; now, if left out"})
    tz = Text(64, "Such as UTC or Europe/Warsaw")
    unit = Text(16, "Such as m, cm, ft, m/s or kn")
    date_order = Choice(DATE_ORDERS)
    datum_offset_m = _NumberInQuery(*DATUM_OFFSETS_M, "m", "Added to each level")
    column = Text(200, "The heading of the values, where several could be meant")


class SeriesQuerySchema(Strict):
    gauge = Identifier()
    start = Time(data_key="from")
    end = Time(data_key="to")
