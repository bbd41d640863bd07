"""Access keys. Only a digest is stored: a key is 256 random bits, so it needs no slow hash."""

import hashlib
import secrets
from typing import NamedTuple

from sqlalchemy import insert, select, update
from sqlalchemy.exc import IntegrityError

from service.errors import ConflictError, NotFoundError
from service.store.database import Database
from service.store.tables.keys import access_keys

ROLES = ("read", "pilot", "operator")
"""Each may do all that the ones before it may."""


class Key(NamedTuple):
    name: str
    role: str
    digest: str
    created_s: int
    revoked_s: int | None
    port: str | None
    """None for all ports."""


def digest_of(secret: str) -> str:
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def create_key(database: Database, name: str, role: str, now_s: float, port_id: str | None = None) -> str:
    secret = f"kr_{secrets.token_urlsafe(32)}"
    try:
        with database.writing() as connection:
            connection.execute(
                insert(access_keys).values(
                    name=name, role=role, digest=digest_of(secret), created_s=int(now_s), port=port_id
                )
            )
    except IntegrityError:
        raise ConflictError(
            f"A key named {name} exists or once existed. Choose another name, because the audit trail needs each name "
            "to mean one key."
        ) from None
    return secret


def revoke_key(database: Database, name: str, now_s: float) -> None:
    in_force = (access_keys.c.name == name) & access_keys.c.revoked_s.is_(None)
    with database.writing() as connection:
        if not connection.execute(update(access_keys).where(in_force).values(revoked_s=int(now_s))).rowcount:
            raise NotFoundError(f"There is no valid key named {name}. Run `keelroom keys list` to see the names.")


def all_keys(database: Database) -> list[Key]:
    with database.reading() as connection:
        return [Key(*row) for row in connection.execute(select(access_keys).order_by(access_keys.c.name))]
