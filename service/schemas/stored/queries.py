"""The queries of the stored things."""

import re

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Text, Time, Whole
from service.schemas.stored.arrivals import STATUSES

LARGEST_PAGE = 500


def _page_size() -> Whole:
    return Whole(1, LARGEST_PAGE, "How many to a page; 100 if left out")


class ArrivalQuerySchema(Strict):
    port = Identifier()
    status = Choice((*STATUSES, "all"), "open, if left out")
    limit = _page_size()
    after = Text(64, "The `next` of the page before")
    start = Time(data_key="from", metadata={"description": "The earliest ETA"})

    def build(self, values: Document) -> Document:
        if "after" not in values and "start" in values:
            values["after"] = int(values["start"]), ""
        elif "after" in values:
            cursor = re.fullmatch(r"([0-9]{1,11})-([a-z0-9]+)", values["after"])
            if cursor is None:
                raise refusal("after", "This must be the `next` of an earlier page.")
            values["after"] = int(cursor[1]), cursor[2]
        return values


class AssessmentQuerySchema(Strict):
    limit = _page_size()
    before = Whole(1, 10**12 - 1, "The `next` of the page before")


class LevelsQuerySchema(Strict):
    gauge = Identifier()
    start = Time(data_key="from")
    end = Time(data_key="to")


class SeriesQuerySchema(LevelsQuerySchema):
    station = Identifier()
