"""All that the traffic board shows of one port."""

from typing import NotRequired, TypedDict

from service.schemas.replies.common import Closing
from service.schemas.replies.port.feeds import FeedReply
from service.schemas.replies.port.ports import PortSummaryReply
from service.schemas.replies.port.series import HeldSeriesReply
from service.schemas.replies.shapes import Moment
from service.schemas.replies.traffic.arrivals import ArrivalReply, NamedAlertReply
from service.schemas.replies.traffic.restrictions import RestrictionReply


class AisStatusReply(TypedDict):
    time: Moment
    stale: bool


class BoardReply(Closing):
    """`alerts` are those that wait to be acknowledged. Here an arrival has them too, even if their cause has passed."""

    port: PortSummaryReply
    arrivals: list[ArrivalReply]
    alerts: list[NamedAlertReply]
    restrictions: list[RestrictionReply]
    forecasts: list[HeldSeriesReply]
    observations: list[HeldSeriesReply]
    feeds: list[FeedReply]
    ais: NotRequired[AisStatusReply]
    now: Moment
