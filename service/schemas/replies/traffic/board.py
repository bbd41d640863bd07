"""All that the traffic board shows of one port."""

from typing import NotRequired, TypedDict

from service.schemas.replies.common import Closing
from service.schemas.replies.port.feeds import FeedReply
from service.schemas.replies.port.ports import PortSummaryReply
from service.schemas.replies.port.series import HeldSeriesReply
from service.schemas.replies.shapes import Moment
from service.schemas.replies.terms import ServerTime
from service.schemas.replies.traffic.arrivals import ArrivalReply, NamedAlertReply
from service.schemas.replies.traffic.restrictions import RestrictionReply


class AisStatusReply(TypedDict):
    """The latest AIS report of any ship. It is left out if there has been none."""

    time: Moment
    """The time of the report."""
    stale: bool
    """True if no report has come for three minutes."""


class BoardReply(Closing):
    """All that the traffic board shows of one port."""

    port: PortSummaryReply
    arrivals: list[ArrivalReply]
    """The open arrivals."""
    alerts: list[NamedAlertReply]
    """The latest 200 alerts that have not been acknowledged, including those of closed arrivals."""
    restrictions: list[RestrictionReply]
    """The restrictions that are in force or yet to begin."""
    forecasts: list[HeldSeriesReply]
    """The stored forecasts, with their age."""
    observations: list[HeldSeriesReply]
    """The stored series of readings, with their age."""
    feeds: list[FeedReply]
    """The state of the port's feeds."""
    ais: NotRequired[AisStatusReply]
    now: ServerTime
