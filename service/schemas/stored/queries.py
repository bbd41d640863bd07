"""The query parameters of arrivals, assessments and series."""

import re

from service.schemas.base import Document, Strict, refusal
from service.schemas.fields import Choice, Identifier, Text, Time, Whole
from service.schemas.passage.forecasts import GAUGE_ID, STATION_ID
from service.schemas.stored.arrivals import STATUSES

LARGEST_PAGE = 500


def page_size_field() -> Whole:
    return Whole(1, LARGEST_PAGE, "The most items on one page. Default: 100.")


class ArrivalQuerySchema(Strict):
    port = Identifier("Only the arrivals at the port with this id.")
    status = Choice((*STATUSES, "all"), "Only the arrivals with this status. Default: `open`.")
    limit = page_size_field()
    after = Text(64, "The `next` of the previous page.")
    start = Time("The earliest ETA to list.", data_key="from")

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
    limit = page_size_field()
    before = Whole(1, 10**12 - 1, "The `next` of the previous page.")


class LevelsQuerySchema(Strict):
    gauge = Identifier(GAUGE_ID)
    start = Time("The start of the period. The endpoint's description gives the default.", data_key="from")
    end = Time("The end of the period, at most 31 days after its start.", data_key="to")


class SeriesQuerySchema(LevelsQuerySchema):
    station = Identifier(STATION_ID)
