"""The desk of the demonstration, which moves its own ships and reads its own gauge."""

import time
from collections.abc import Callable

from service.demo.sea import adjusted
from service.demo.traffic import advance
from service.desk.desk import Desk
from service.schemas.replies.traffic.board import BoardReply
from service.settings import Settings


class DemoDesk(Desk):
    def __init__(self, settings: Settings, clock: Callable[[], float] = time.time) -> None:
        super().__init__(settings, clock, adjusted=adjusted)

    def refresh(self) -> None:
        advance(self)
        super().refresh()

    def board(self, port_id: str, key_name: str | None) -> BoardReply:
        advance(self)
        return super().board(port_id, key_name)


def desk_for(settings: Settings) -> Desk:
    return DemoDesk(settings) if settings.demo else Desk(settings)
