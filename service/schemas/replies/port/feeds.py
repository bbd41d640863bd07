"""How a feed is doing."""

from typing import Literal, NotRequired, TypeAlias, TypedDict

from service.schemas.replies.shapes import Moment

FeedState: TypeAlias = Literal["ok", "waiting", "failing", "stale", "stopped"]


class FeedReply(TypedDict):
    """`waiting` has not been tried yet. `stale` answers, but with old data. `stopped` is run by no process."""

    id: str
    source: str
    kind: str
    state: FeedState
    failures: int
    message: NotRequired[str]
    last_success: NotRequired[Moment]
    newest: NotRequired[Moment]
