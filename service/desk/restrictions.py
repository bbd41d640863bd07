"""Posting and withdrawing temporary restrictions."""

import math
import secrets
from collections.abc import Callable
from typing import cast

from service.errors import ConflictError
from service.passage.call import Restriction
from service.passage.port import Port
from service.passage.seabed.restrictions import relabelled
from service.schemas.replies.traffic.restrictions import RestrictionReply, terms_reply
from service.schemas.stored.restrictions import from_stored, read_restriction, stored_document
from service.schemas.times import iso
from service.store import restrictions as store
from service.store.database import Database
from service.store.events import add_events, writing_in_turn
from service.store.restrictions import StoredRestriction

MOST_IN_FORCE = 100


class Restrictions:
    def __init__(self, database: Database, clock: Callable[[], float]) -> None:
        self._database, self._clock = database, clock

    def post(self, port: Port, body: object, key_name: str | None) -> tuple[RestrictionReply, bool]:
        """The restriction, and whether it is new. The same again counts as a retry."""
        now_s = self._clock()
        restriction = read_restriction(body, port, now_s)
        held = store.list_restrictions(self._database, port.id, now_s)
        for stored in held:
            if _from_now(_restriction(stored), now_s) == _from_now(restriction, now_s):
                return _reply(stored, port), False
        if len(held) >= MOST_IN_FORCE:
            raise ConflictError(f"A port may have {MOST_IN_FORCE} restrictions at once. Withdraw one first.")
        end_s = int(restriction.end_s) if math.isfinite(restriction.end_s) else None
        stored = StoredRestriction(
            secrets.token_hex(8), port.id, end_s, stored_document(restriction), int(now_s), key_name
        )
        with writing_in_turn(self._database) as connection:
            store.add_restriction(connection, stored)
            add_events(connection, [("restriction.posted", _reply(stored, port))], now_s, port.id)
        return _reply(stored, port), True

    def withdraw(self, port: Port, restriction_id: str, key_name: str | None) -> RestrictionReply:
        with writing_in_turn(self._database) as connection:
            stored, now_s = store.find_restriction(connection, port.id, restriction_id), self._clock()
            if stored.withdrawn_s is None:
                stored = store.withdraw(connection, restriction_id, key_name, now_s)
                add_events(connection, [("restriction.withdrawn", _reply(stored, port))], now_s, port.id)
        return _reply(stored, port)

    def listed(self, port: Port, past_too: bool = False) -> list[RestrictionReply]:
        after_s = None if past_too else self._clock()
        return [_reply(stored, port) for stored in store.list_restrictions(self._database, port.id, after_s)]

    def in_force(self, port_id: str, after_s: float) -> tuple[Restriction, ...]:
        held = store.list_restrictions(self._database, port_id, after_s)
        return tuple(_in_force(stored, self._clock()) for stored in held)


def _in_force(stored: StoredRestriction, now_s: float) -> Restriction:
    """One that began as it was posted holds now, even if a fast clock has put that moment in the future."""
    restriction = _restriction(stored)
    return restriction._replace(start_s=0) if now_s < int(restriction.start_s) <= stored.posted_s else restriction


def _restriction(stored: StoredRestriction) -> Restriction:
    return from_stored(stored.document, stored.end_s)


def _from_now(restriction: Restriction, now_s: float) -> Restriction:
    return restriction._replace(start_s=max(restriction.start_s, now_s))


def _reply(stored: StoredRestriction, port: Port) -> RestrictionReply:
    terms = terms_reply(relabelled(_restriction(stored), port), stored.port)
    reply = cast(RestrictionReply, {"id": stored.id, **terms, "posted": iso(stored.posted_s)})
    if stored.posted_by:
        reply["posted_by"] = stored.posted_by
    if stored.withdrawn_s is not None:
        reply["withdrawn"] = iso(stored.withdrawn_s)
    if stored.withdrawn_by:
        reply["withdrawn_by"] = stored.withdrawn_by
    return reply
