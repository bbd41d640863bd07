"""How a feed is doing."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

from service.schemas.replies.shapes import Moment

FeedState: TypeAlias = Literal["ok", "waiting", "failing", "stale", "stopped"]


class FeedReply(TypedDict):
    """The state of one feed."""

    id: str
    """The feed's id."""
    source: str
    """The feed's source, as the feeds file names it."""
    kind: str
    """The kind of series that the feed brings, or `ais`."""
    state: FeedState
    """`waiting` has not been tried yet. `failing` could not be fetched. `stale` answers, but with old data. `stopped`
    is not being run by any process.
    """
    failures: int
    """How many attempts in a row have failed."""
    message: NotRequired[str]
    """What is wrong, in words."""
    last_success: NotRequired[Moment]
    """When the feed was last fetched successfully."""
    newest: NotRequired[Moment]
    """The time of the newest row that the feed has brought."""
