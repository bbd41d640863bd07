"""Who is doing a piece of work, so that others need not repeat it. A claim is a hint: nothing's safety rests on it."""

import threading
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from sqlalchemy import func, select

from service.store.database import MOST_CONNECTIONS, Database


class Claims:
    """Among the threads of a process; and on PostgreSQL, among all processes."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._holders: dict[str, object] = {}
        # A claim holds a connection while its work needs another, so claims must not take them all.
        self._connections = threading.Semaphore(MOST_CONNECTIONS // 4)

    @contextmanager
    def trying(self, name: str) -> Iterator[bool]:
        """Whether the work is ours. It never waits."""
        ours = object()
        if self._holders.setdefault(name, ours) is not ours:
            yield False
            return
        with ExitStack() as held:
            held.callback(self._holders.pop, name)
            if self._database.is_sqlite or not self._connections.acquire(blocking=False):
                yield True
                return
            held.callback(self._connections.release)
            connection = held.enter_context(self._database.reading())
            yield bool(connection.scalar(select(func.pg_try_advisory_xact_lock(2**32 + zlib.crc32(name.encode())))))
