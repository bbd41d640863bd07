"""The access keys, kept in memory so that a calculation neither waits for the database nor fails with it."""

import threading
import time

from service.errors import UnavailableError
from service.store.database import Database
from service.store.keys import Key, all_keys

REFRESH_S = 1.0


class Keyring:
    """Keys by digest, revoked ones too: revoking the last key must not open the service."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._keys: dict[str, Key] | None = None
        self._due = 0.0
        self._refreshing = threading.Lock()

    def fresh(self) -> dict[str, Key]:
        self._keys = {key.digest: key for key in all_keys(self._database)}
        return self._keys

    def recent(self) -> dict[str, Key] | None:
        """The keys as last read; None if they never could be."""
        if time.monotonic() >= self._due and self._refreshing.acquire(blocking=False):
            try:
                self.fresh()
            except UnavailableError:
                pass
            finally:
                self._due = time.monotonic() + REFRESH_S
                self._refreshing.release()
        return self._keys
