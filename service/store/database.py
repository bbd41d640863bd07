"""Connections, transactions and migrations."""

import logging
import os
import sqlite3
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import orjson
from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, text

from service.errors import UnavailableError
from service.store.write_health import WriteHealth
from ship_models.findings import invalid

_SETTING = "KEELROOM_DATABASE_URL"
_MIGRATION_LOCK = 0x4B45454C
_SQLITE_WAIT_S = 20
_POSTGRES_WAIT_S = 5
_FROZEN_AFTER_S = 8
"""PostgreSQL ends a write that is silent for this long, and frees its locks. It is shorter than a lease."""
_POSTGRES_OPTIONS = {"connect_timeout": "3", "tcp_user_timeout": "10000", "keepalives_idle": "10"}
MOST_CONNECTIONS = 8
"""Of one process to PostgreSQL."""
_NO_RIGHTS = (
    "The database's role lacks rights on its schema or tables. Make it the database's owner, or grant it USAGE and "
    "CREATE on the schema and all rights on the tables and sequences."
)
WRITES_FAIL = "The database cannot store anything new. Check that its disk has room, and is not read-only."
_SQLITE_CANNOT_WRITE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN)
_POSTGRES_CANNOT_WRITE = ("53000", "53100", "58030", "25006")
"""Out of resources, a full disk, an I/O error, and read-only."""
_MEANINGS = {
    "42501": _NO_RIGHTS,
    "3F000": _NO_RIGHTS,  # a schema that may not be used looks like none at all
    "42P01": "The database lacks Keelroom's tables, or its role may not see them.",
    "55P03": "The database is locked by another session. Try again shortly.",
}
"""By PostgreSQL's SQLSTATE: faults of the installation, and not of the code."""
_alembic_in_use = threading.Lock()  # it keeps its context in module globals
_log = logging.getLogger("keelroom")


class CannotWriteError(UnavailableError):
    pass


class Database:
    """Connects when first used, so that the service starts and calculates while the database is unavailable."""

    def __init__(self, url: str, may_migrate: bool = True) -> None:
        self.url = _checked_url(url)
        self._engine = _engine(self.url)
        self._may_migrate = may_migrate
        self._is_current = False
        self._write_health = WriteHealth(self._at_our_revision)

    @property
    def writes_fail(self) -> bool:
        """Whether a write of any worker has failed, and there is still no room. New data may then have been lost."""
        return self._write_health.is_failing()

    @property
    def failed_writes(self) -> int:
        return self._write_health.failures

    @property
    def is_sqlite(self) -> bool:
        return self.url.get_backend_name() == "sqlite"

    @property
    def exists(self) -> bool:
        return not self.is_sqlite or Path(str(self.url.database)).exists()

    def __str__(self) -> str:
        if self.is_sqlite:
            return str(Path(str(self.url.database)).absolute())
        return self.url.set(query={}).render_as_string(hide_password=True)

    def reading(self) -> AbstractContextManager[Connection]:
        return self._at_our_revision(writes=False)

    @contextmanager
    def writing(self, may_pause: bool = False) -> Iterator[Connection]:
        """Once the block ends, the change is on disk. `may_pause` allows slow work between its statements."""
        try:
            with self._at_our_revision(writes=True) as connection:
                if may_pause and not self.is_sqlite:
                    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = '5min'")
                yield connection
        except CannotWriteError:
            self._write_health.note_failure()
            raise
        self._write_health.note_success()

    def close(self) -> None:
        self._engine.dispose()

    def copy_to(self, path: Path) -> None:
        """A consistent copy of a SQLite database, with what is still in its write-ahead log."""
        if not self.is_sqlite:
            raise invalid(_SETTING, "This is a PostgreSQL database: back it up with pg_dump.")
        if path.exists():
            raise invalid(str(path), "This file exists already. Choose another name.")
        try:
            # The copy gets its name only once it is whole and on disk.
            with TemporaryDirectory(prefix=".keelroom-partial-", dir=path.parent) as folder:
                partial = Path(folder, "copy")
                with closing(sqlite3.connect(str(self.url.database))) as source:
                    source.execute("VACUUM INTO ?", [str(partial)])
                with partial.open("r+b") as file:
                    os.fsync(file)
                partial.rename(path)
        except (sqlite3.Error, OSError) as error:
            cause = getattr(error, "strerror", None) or error
            raise invalid(str(path), f"The copy failed, and no file was kept: {cause}.") from None

    def prepare(self) -> None:
        """Bring the tables up to date. The database's own lock lets several processes try at once."""
        if self._is_current:
            return
        with self._transaction(writes=False) as connection:
            if not self.is_sqlite:
                _require_unicode(connection)
            revision = MigrationContext.configure(connection).get_current_revision()
        if revision != _revisions()[0]:
            if not self._may_migrate or revision not in (None, *_revisions()):
                raise _wrong_revision(revision)
            with _alembic_in_use, self._transaction(writes=True) as connection:
                if not self.is_sqlite:
                    connection.exec_driver_sql("SET LOCAL lock_timeout = '60s'")
                    connection.exec_driver_sql("SET LOCAL idle_in_transaction_session_timeout = 0")
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
                config = _alembic_config()
                config.attributes["connection"] = connection
                command.upgrade(config, "head")
        self._is_current = True

    @contextmanager
    def _at_our_revision(self, writes: bool) -> Iterator[Connection]:
        """A newer release may migrate the database at any time, so each transaction looks."""
        self.prepare()
        with self._transaction(writes) as connection:
            if writes and not self.is_sqlite:  # no migration begins between the look and the commit
                connection.exec_driver_sql(
                    f"SELECT pg_advisory_xact_lock_shared({_MIGRATION_LOCK}), "
                    f"set_config('idle_in_transaction_session_timeout', '{_FROZEN_AFTER_S}s', true)"
                )
            revision = connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalar()
            if revision != _revisions()[0]:
                self._is_current = False
                raise _wrong_revision(revision)
            yield connection

    @contextmanager
    def _transaction(self, writes: bool) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                if self.is_sqlite:
                    # A reader that turns writer midway fails at once if another wrote; IMMEDIATE waits its turn.
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")
                yield connection
        except (exc.DBAPIError, exc.TimeoutError) as error:
            cause = getattr(error, "orig", error)
            meaning = _MEANINGS.get(getattr(cause, "sqlstate", ""))
            if not meaning and isinstance(error, exc.IntegrityError | exc.ProgrammingError | exc.DataError):
                raise
            _log.warning("The database is not available: %s", str(cause).strip().partition("\n")[0])
            if writes and _cannot_write(cause):
                raise CannotWriteError(WRITES_FAIL) from error
            raise UnavailableError(meaning or "The database is not available. Try again shortly.") from error


def _cannot_write(cause: object) -> bool:
    sqlite_code = getattr(cause, "sqlite_errorcode", 0) & 0xFF  # the higher bits give details
    return sqlite_code in _SQLITE_CANNOT_WRITE or getattr(cause, "sqlstate", "") in _POSTGRES_CANNOT_WRITE


def take_turn(connection: Connection, name: str) -> None:
    """Wait until no other transaction holds this name, and hold it to the end. SQLite's writers take turns anyway."""
    if connection.dialect.name != "sqlite":
        connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": zlib.crc32(name.encode())})


def _alembic_config() -> Config:
    config = Config()
    config.set_main_option("script_location", "service.store:migrations")
    return config


@cache
def _revisions() -> tuple[str, ...]:
    """This release's own first."""
    return tuple(script.revision for script in ScriptDirectory.from_config(_alembic_config()).walk_revisions())


def _wrong_revision(revision: str | None) -> UnavailableError:
    if revision in (None, *_revisions()):
        return UnavailableError("The database is not up to date. Run: keelroom migrate")
    return UnavailableError(
        f"The database is at revision {revision}, which a newer Keelroom wrote. Upgrade this installation."
    )


def _require_unicode(connection: Connection) -> None:
    encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
    if encoding != "UTF8":
        raise UnavailableError(
            f"The database's encoding is {encoding}, and ships' names need UTF8. Make one with "
            "`createdb --encoding=UTF8 --template=template0`, and restore a dump of this one into it."
        )


def _checked_url(url: str) -> URL:
    try:
        parsed = make_url(url)
    except (exc.ArgumentError, ValueError):
        raise invalid(
            _SETTING, "This must be a URL such as sqlite:///keelroom.db or postgresql://user@host/name."
        ) from None
    if parsed.get_backend_name() in ("postgres", "postgresql"):
        query = {**_POSTGRES_OPTIONS, **parsed.query, "client_encoding": "utf8"}
        return parsed.set(drivername="postgresql+psycopg", query=query)
    if parsed.get_backend_name() != "sqlite" or parsed.database in (None, "", ":memory:"):
        raise invalid(_SETTING, "This must name a SQLite file or a PostgreSQL database.")
    return parsed.set(drivername="sqlite")


def _engine(url: URL) -> Engine:
    json = {"json_serializer": lambda value: orjson.dumps(value).decode(), "json_deserializer": orjson.loads}
    if url.get_backend_name() == "sqlite":
        engine = create_engine(
            url, connect_args={"timeout": _SQLITE_WAIT_S}, max_overflow=-1, hide_parameters=True, **json
        )
        event.listen(engine, "connect", _configure_sqlite)
        return engine
    pool = {"pool_size": MOST_CONNECTIONS // 2, "max_overflow": MOST_CONNECTIONS // 2, "pool_timeout": 10}
    try:
        engine = create_engine(url, pool_pre_ping=True, hide_parameters=True, **pool, **json)
    except ImportError:
        raise invalid(_SETTING, "PostgreSQL needs the extra: pip install '.[postgres]'.") from None
    event.listen(engine, "connect", _configure_postgres)
    return engine


def _configure_postgres(connection: Any, _: Any) -> None:
    connection.execute(f"SET lock_timeout = '{_POSTGRES_WAIT_S}s'")
    # A replica that freezes while it reads must not block a migration for good.
    connection.execute("SET idle_in_transaction_session_timeout = '5min'")
    connection.commit()


def _configure_sqlite(connection: sqlite3.Connection, _: Any) -> None:
    connection.isolation_level = None  # the driver's own BEGIN would leave the migrations' DDL outside the transaction
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA synchronous = FULL")
    deadline = time.monotonic() + _SQLITE_WAIT_S
    while True:
        try:
            connection.execute("PRAGMA journal_mode = WAL")
            return
        except sqlite3.OperationalError as error:  # the switch to WAL does not wait for a lock by itself
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)
